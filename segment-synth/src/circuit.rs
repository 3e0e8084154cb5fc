//! Straight-line programs over numbers, truths and bit sets. The solver, the evaluator and the
//! generated code all start from these.

use std::collections::HashMap;

use crate::expr::Sort;

/// The position of a gate.
pub(crate) type Wire = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Gate {
    /// With its position among the inputs.
    Input(Sort, usize),
    Constant(Sort, i64),
    Add(Wire, Wire),
    Sub(Wire, Wire),
    Mul(Wire, Wire),
    Div(Wire, i64),
    Less(Wire, Wire),
    Equal(Wire, Wire),
    /// On truths, or bit by bit.
    And(Wire, Wire),
    Or(Wire, Wire),
    /// The first, without the second.
    Without(Wire, Wire),
    If(Wire, Wire, Wire),
    /// The set of one number; empty if that is outside the universe.
    Single(Wire),
    Len(Wire),
    /// Of an empty set, these are the universe's least number.
    Greatest(Wire),
    Least(Wire),
}

impl Gate {
    pub(crate) fn operands(self) -> Vec<Wire> {
        match self {
            Self::Input(..) | Self::Constant(..) => vec![],
            Self::Div(a, _)
            | Self::Single(a)
            | Self::Len(a)
            | Self::Greatest(a)
            | Self::Least(a) => vec![a],
            Self::Add(a, b)
            | Self::Sub(a, b)
            | Self::Mul(a, b)
            | Self::Less(a, b)
            | Self::Equal(a, b)
            | Self::And(a, b)
            | Self::Or(a, b)
            | Self::Without(a, b) => vec![a, b],
            Self::If(a, b, c) => vec![a, b, c],
        }
    }
}

pub(crate) const FALSE: Wire = 0;
pub(crate) const TRUE: Wire = 1;

#[derive(Clone)]
pub(crate) struct Circuit {
    pub(crate) gates: Vec<(Gate, Sort)>,
    known: HashMap<Gate, Wire>,
    pub(crate) inputs: Vec<Wire>,
    pub(crate) universe: (i64, i64),
}

impl Circuit {
    pub(crate) fn new(universe: (i64, i64)) -> Self {
        let mut circuit = Self {
            gates: Vec::new(),
            known: HashMap::new(),
            inputs: Vec::new(),
            universe,
        };
        [0, 1]
            .into_iter()
            .for_each(|truth| _ = circuit.constant(Sort::Bool, truth));
        circuit
    }

    pub(crate) fn input(&mut self, sort: Sort) -> Wire {
        let wire = self.gate(Gate::Input(sort, self.inputs.len()));
        self.inputs.push(wire);
        wire
    }

    pub(crate) fn constant(&mut self, sort: Sort, value: i64) -> Wire {
        self.gate(Gate::Constant(sort, value))
    }

    pub(crate) fn not(&mut self, truth: Wire) -> Wire {
        self.gate(Gate::Without(TRUE, truth))
    }

    pub(crate) fn all(&mut self, truths: impl IntoIterator<Item = Wire>) -> Wire {
        truths
            .into_iter()
            .fold(TRUE, |all, truth| self.gate(Gate::And(all, truth)))
    }

    pub(crate) fn any(&mut self, truths: impl IntoIterator<Item = Wire>) -> Wire {
        truths
            .into_iter()
            .fold(FALSE, |any, truth| self.gate(Gate::Or(any, truth)))
    }

    /// Adds a gate, unless a wire has its value already.
    pub(crate) fn gate(&mut self, gate: Gate) -> Wire {
        let sort = match gate {
            Gate::And(TRUE, a)
            | Gate::And(a, TRUE)
            | Gate::Or(FALSE, a)
            | Gate::Or(a, FALSE)
            | Gate::Without(a, FALSE)
            | Gate::If(TRUE, a, _)
            | Gate::If(FALSE, _, a) => return a,
            Gate::And(FALSE, _)
            | Gate::And(_, FALSE)
            | Gate::Without(FALSE, _)
            | Gate::Without(_, TRUE) => return FALSE,
            Gate::Or(TRUE, _) | Gate::Or(_, TRUE) => return TRUE,
            Gate::And(a, b) | Gate::Or(a, b) | Gate::If(_, a, b) if a == b => return a,
            Gate::Equal(a, b) if a == b => return TRUE,
            Gate::Less(a, b) if a == b => return FALSE,
            Gate::Without(a, b) if a == b => return self.constant(self.gates[a].1, 0),
            Gate::Input(sort, _) | Gate::Constant(sort, _) => sort,
            Gate::Less(..) | Gate::Equal(..) => Sort::Bool,
            Gate::And(a, _) | Gate::Or(a, _) | Gate::Without(a, _) | Gate::If(_, a, _) => {
                self.gates[a].1
            }
            Gate::Single(_) => Sort::Set,
            _ => Sort::Number,
        };
        let constant = |wire: Wire| {
            if let Gate::Constant(_, value) = self.gates[wire].0 {
                Some(value)
            } else {
                None
            }
        };
        let operands = gate.operands();
        if !operands.is_empty()
            && operands.iter().all(|&wire| constant(wire).is_some())
            && let Some(value) = self.compute(gate, |wire| constant(wire).unwrap_or(0))
        {
            return self.constant(sort, value);
        }
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push((gate, sort));
            self.gates.len() - 1
        })
    }

    /// None on overflow.
    #[inline]
    fn compute(&self, gate: Gate, of: impl Fn(Wire) -> i64) -> Option<i64> {
        let (least, most) = self.universe;
        Some(match gate {
            Gate::Input(..) => return None,
            Gate::Constant(_, value) => value,
            Gate::Add(a, b) => of(a).checked_add(of(b))?,
            Gate::Sub(a, b) => of(a).checked_sub(of(b))?,
            Gate::Mul(a, b) => of(a).checked_mul(of(b))?,
            Gate::Div(a, by) => of(a).div_euclid(by),
            Gate::Less(a, b) => (of(a) < of(b)).into(),
            Gate::Equal(a, b) => (of(a) == of(b)).into(),
            Gate::And(a, b) => of(a) & of(b),
            Gate::Or(a, b) => of(a) | of(b),
            Gate::Without(a, b) => of(a) & !of(b),
            Gate::If(condition, a, b) => of(if of(condition) != 0 { a } else { b }),
            Gate::Single(a) if (least..=most).contains(&of(a)) => 1 << (of(a) - least),
            Gate::Single(_) => 0,
            Gate::Len(a) => of(a).count_ones().into(),
            Gate::Greatest(a) => least + i64::from((of(a) as u64 | 1).ilog2()),
            Gate::Least(a) => least + i64::from(of(a).trailing_zeros() % 64),
        })
    }

    /// The value of every wire, or none on overflow.
    pub(crate) fn run(&self, inputs: &[i64]) -> Option<Vec<i64>> {
        let mut values = Vec::with_capacity(self.gates.len());
        for &(gate, _) in &self.gates {
            values.push(if let Gate::Input(_, at) = gate {
                inputs[at]
            } else {
                self.compute(gate, |wire| values[wire])?
            });
        }
        Some(values)
    }

    /// Disarms the gates that `outputs` do not depend on, which could overflow for nothing.
    pub(crate) fn keep_only(&mut self, outputs: impl IntoIterator<Item = Wire>) {
        let needed = self.needed(outputs);
        for (wire, (gate, sort)) in self.gates.iter_mut().enumerate() {
            if needed.binary_search(&wire).is_err() {
                *gate = Gate::Constant(*sort, 0);
            }
        }
    }

    /// The wires that `outputs` depend on, in order.
    pub(crate) fn needed(&self, outputs: impl IntoIterator<Item = Wire>) -> Vec<Wire> {
        let mut is_needed = vec![false; self.gates.len()];
        outputs.into_iter().for_each(|wire| is_needed[wire] = true);
        for wire in (0..self.gates.len()).rev() {
            if is_needed[wire] {
                self.gates[wire]
                    .0
                    .operands()
                    .into_iter()
                    .for_each(|operand| is_needed[operand] = true);
            }
        }
        (0..self.gates.len())
            .filter(|&wire| is_needed[wire])
            .collect()
    }
}
