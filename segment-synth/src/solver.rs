//! Asks Z3, as a subprocess, whether a wire of a circuit can be true.

use std::io;
use std::time::Duration;

use easy_smt::{Context, ContextBuilder, Response, SExpr, SExprData};

use crate::circuit::{Circuit, Gate, Wire};
use crate::expr::Sort;

/// A witness with numbers up to this is preferred.
const SMALL: i64 = 9;

/// Why the solver cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolverError {
    /// The program cannot be started.
    #[error("cannot run the solver \"{0}\": {1}; install Z3, which on Debian is `apt install z3`")]
    Missing(String, io::Error),
    /// It ended, or its answer was not understood.
    #[error("the solver failed: {0}")]
    Failed(#[from] io::Error),
}

pub(crate) enum Answer {
    /// With the value of every wire, as the evaluator has found it from the solver's inputs.
    Possible(Vec<i64>),
    Impossible,
    Unknown,
}

/// A running Z3. Its numbers are unbounded.
pub struct Solver {
    smt: Context,
}

impl Solver {
    /// Starts `program`, such as `z3`. A question that takes longer than `timeout` has no answer.
    pub fn start(program: &str, timeout: Duration) -> Result<Self, SolverError> {
        let timeout = format!("-t:{}", timeout.as_millis().clamp(1, u32::MAX.into()));
        let smt = ContextBuilder::new()
            .solver(program)
            .solver_args(["-smt2", "-in", &timeout])
            .build();
        Ok(Self {
            smt: smt.map_err(|error| SolverError::Missing(program.into(), error))?,
        })
    }

    fn call(&self, name: &str, arguments: &[SExpr]) -> SExpr {
        self.smt.list([&[self.smt.atom(name)], arguments].concat())
    }

    fn number(&self, number: i64) -> SExpr {
        let size = self.smt.numeral(number.unsigned_abs());
        if number < 0 {
            self.call("-", &[size])
        } else {
            size
        }
    }

    fn term(&self, circuit: &Circuit, gate: Gate, sort: Sort) -> SExpr {
        let ((least, most), smt) = (circuit.universe, &self.smt);
        let (wire, width) = (
            |wire: Wire| smt.atom(format!("w{wire}")),
            (most - least + 1) as usize,
        );
        let bits = |bits: i64| smt.atom(format!("#b{:0width$b}", bits as u64));
        let has = |set: Wire, number: i64| {
            smt.eq(
                smt.extract((number - least) as i32, (number - least) as i32, wire(set)),
                smt.atom("#b1"),
            )
        };
        let last_of = |set: Wire, numbers: &mut dyn Iterator<Item = i64>| {
            numbers.fold(self.number(least), |other, number| {
                smt.ite(has(set, number), self.number(number), other)
            })
        };
        let binary = |name, a, b| self.call(name, &[wire(a), wire(b)]);
        match (gate, sort) {
            (Gate::Input(_, at), _) => smt.atom(format!("i{at}")),
            (Gate::Constant(_, value), Sort::Number) => self.number(value),
            (Gate::Constant(_, value), Sort::Bool) => smt.atom((value != 0).to_string()),
            (Gate::Constant(_, value), Sort::Set) => bits(value),
            (Gate::Add(a, b), _) => binary("+", a, b),
            (Gate::Sub(a, b), _) => binary("-", a, b),
            (Gate::Mul(a, b), _) => binary("*", a, b),
            (Gate::Div(a, by), _) => self.call("div", &[wire(a), self.number(by)]),
            (Gate::Less(a, b), _) => binary("<", a, b),
            (Gate::Equal(a, b), _) => binary("=", a, b),
            (Gate::And(a, b), Sort::Set) => binary("bvand", a, b),
            (Gate::Or(a, b), Sort::Set) => binary("bvor", a, b),
            (Gate::Without(a, b), Sort::Set) => {
                self.call("bvand", &[wire(a), self.call("bvnot", &[wire(b)])])
            }
            (Gate::And(a, b), _) => binary("and", a, b),
            (Gate::Or(a, b), _) => binary("or", a, b),
            (Gate::Without(a, b), _) => smt.and(wire(a), smt.not(wire(b))),
            (Gate::If(condition, a, b), _) => smt.ite(wire(condition), wire(a), wire(b)),
            (Gate::Single(a), _) => (least..=most).fold(bits(0), |other, number| {
                smt.ite(
                    smt.eq(wire(a), self.number(number)),
                    bits(1 << (number - least)),
                    other,
                )
            }),
            (Gate::Len(a), _) => self.call(
                "+",
                &(least..=most)
                    .map(|number| smt.ite(has(a, number), self.number(1), self.number(0)))
                    .collect::<Vec<_>>(),
            ),
            (Gate::Greatest(a), _) => last_of(a, &mut (least..=most)),
            (Gate::Least(a), _) => last_of(a, &mut (least..=most).rev()),
        }
    }

    /// The values of `names` in the last model. `Context::get_value` panics if the answer is an error.
    fn values(&mut self, names: &[SExpr]) -> io::Result<Vec<SExpr>> {
        if names.is_empty() {
            return Ok(Vec::new());
        }
        self.smt
            .raw_send(self.call("get-value", &[self.smt.list(names.into())]))?;
        let answer = self.smt.raw_recv()?;
        let value = |(&pair, &name)| match self.smt.get(pair) {
            SExprData::List(&[found, value]) if found == name => Some(value),
            _ => None,
        };
        let values = match self.smt.get(answer) {
            SExprData::List(pairs) if pairs.len() == names.len() => {
                pairs.iter().zip(names).map(value).collect()
            }
            _ => None,
        };
        values.ok_or_else(|| {
            let text = self.smt.display(answer).to_string();
            io::Error::other(format!("it gave {text:.200} in place of a model"))
        })
    }

    /// The inputs of the last model; none if one does not fit in 64 bits.
    fn model(&mut self, count: usize) -> io::Result<Option<Vec<i64>>> {
        let names: Vec<_> = (0..count)
            .map(|at| self.smt.atom(format!("i{at}")))
            .collect();
        let values = self.values(&names)?;
        let parse = |value: SExpr| match &*self
            .smt
            .display(value)
            .to_string()
            .replace(['(', ')', ' '], "")
        {
            truth @ ("true" | "false") => Some(i64::from(truth == "true")),
            bits if bits.starts_with('#') => {
                u64::from_str_radix(bits.get(2..)?, if bits.starts_with("#x") { 16 } else { 2 })
                    .ok()
                    .map(|bits| bits as i64)
            }
            number => number.parse().ok(),
        };
        Ok(values.into_iter().map(parse).collect())
    }

    /// Only "unsat" is a proof, and a model counts only if the evaluator agrees with it.
    pub(crate) fn solve(&mut self, circuit: &Circuit, goal: Wire) -> Result<Answer, SolverError> {
        self.smt.push()?;
        let mut bounds = vec![self.smt.true_()];
        for (at, &wire) in circuit.inputs.iter().enumerate() {
            let sort = match circuit.gates[wire].1 {
                Sort::Number => self.smt.int_sort(),
                Sort::Bool => self.smt.bool_sort(),
                Sort::Set => self
                    .smt
                    .bit_vec_sort(self.number(circuit.universe.1 - circuit.universe.0 + 1)),
            };
            let input = self.smt.declare_const(format!("i{at}"), sort)?;
            bounds.extend(
                (circuit.gates[wire].1 == Sort::Number)
                    .then(|| self.call("<=", &[self.number(-SMALL), input, self.number(SMALL)])),
            );
        }
        // Each run of gates that do not depend on each other is one `let`, which keeps the nesting low.
        let (mut levels, mut depths) = (Vec::<Vec<SExpr>>::new(), vec![0; circuit.gates.len()]);
        for wire in circuit.needed([goal]) {
            let (gate, sort) = circuit.gates[wire];
            depths[wire] = gate
                .operands()
                .into_iter()
                .map(|operand| depths[operand] + 1)
                .max()
                .unwrap_or(0);
            levels.resize(levels.len().max(depths[wire] + 1), Vec::new());
            levels[depths[wire]]
                .push(self.call(&format!("w{wire}"), &[self.term(circuit, gate, sort)]));
        }
        let claim = levels
            .into_iter()
            .rfold(self.smt.atom(format!("w{goal}")), |body, level| {
                self.call("let", &[self.smt.list(level), body])
            });
        self.smt.assert(claim)?;
        let answer = match self.smt.check()? {
            Response::Unsat => Answer::Impossible,
            Response::Unknown => Answer::Unknown,
            Response::Sat => {
                let mut inputs = self.model(circuit.inputs.len())?;
                let is_small = |inputs: &Vec<i64>| {
                    inputs.iter().zip(&circuit.inputs).all(|(value, &wire)| {
                        circuit.gates[wire].1 == Sort::Set || (-SMALL..=SMALL).contains(value)
                    })
                };
                if !inputs.as_ref().is_some_and(is_small) {
                    self.smt.assert(self.call("and", &bounds))?;
                    if self.smt.check()? == Response::Sat {
                        inputs = self.model(circuit.inputs.len())?;
                    }
                }
                inputs
                    .and_then(|inputs| circuit.run(&inputs))
                    .filter(|values| values[goal] != 0)
                    .map_or(Answer::Unknown, Answer::Possible)
            }
        };
        self.smt.pop()?;
        Ok(answer)
    }
}

impl std::fmt::Debug for Solver {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").finish_non_exhaustive()
    }
}
