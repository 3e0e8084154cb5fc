//! The meaning of expressions, states, merges and transactions, as circuits.
//!
//! Where Python would raise an error, as for arithmetic on `None`, a value is *undefined*. Such a
//! transaction aborts, and such a condition does not hold.

use crate::circuit::{Circuit, FALSE, Gate, TRUE, Wire};
use crate::expr::{Expr, Op, Sort};
use crate::object::{Kind, Object, State};

#[derive(Clone, Copy)]
pub(crate) struct Value {
    /// 0 for `None`.
    pub(crate) wire: Wire,
    /// For a set: whether it also has elements that no field can hold. Those are not told apart, so
    /// whatever depends on which they are is undefined.
    pub(crate) is_none: Wire,
    is_defined: Wire,
}

/// A value for each field.
pub(crate) type Wires = Vec<Value>;

#[derive(Clone, Copy)]
struct Names<'n> {
    state: &'n [Value],
    agreed: &'n [Value],
    params: &'n [Wire],
}

#[derive(Clone)]
pub(crate) struct Builder<'o> {
    pub(crate) object: &'o Object,
    pub(crate) circuit: Circuit,
}

fn plain(wire: Wire) -> Value {
    Value {
        wire,
        is_none: FALSE,
        is_defined: TRUE,
    }
}

impl<'o> Builder<'o> {
    pub(crate) fn new(object: &'o Object) -> Self {
        Self {
            object,
            circuit: Circuit::new(object.universe),
        }
    }

    fn gate(&mut self, gate: Gate) -> Wire {
        self.circuit.gate(gate)
    }

    /// New inputs: for each field its value, and for an optional one, whether it is `None`.
    pub(crate) fn state(&mut self) -> Wires {
        let input = |field: &crate::object::Field| Value {
            wire: self.circuit.input(field.sort()),
            is_none: if field.is_optional() {
                self.circuit.input(Sort::Bool)
            } else {
                FALSE
            },
            is_defined: TRUE,
        };
        self.object.fields.iter().map(input).collect()
    }

    pub(crate) fn push_inputs(&self, state: &State, inputs: &mut Vec<i64>) {
        for (field, value) in self.object.fields.iter().zip(&state.0) {
            inputs.push(value.unwrap_or(0));
            inputs.extend(field.is_optional().then_some(i64::from(value.is_none())));
        }
    }

    pub(crate) fn read(state: &[Value], values: &[i64]) -> State {
        State(
            state
                .iter()
                .map(|value| (values[value.is_none] == 0).then_some(values[value.wire]))
                .collect(),
        )
    }

    pub(crate) fn constant(&mut self, state: &State) -> Wires {
        let constant = |(field, value): (&crate::object::Field, &Option<i64>)| Value {
            is_none: value.is_none().into(),
            ..plain(self.circuit.constant(field.sort(), value.unwrap_or(0)))
        };
        self.object
            .fields
            .iter()
            .zip(&state.0)
            .map(constant)
            .collect()
    }

    fn is_empty(&mut self, set: Wire) -> Wire {
        let zero = self.circuit.constant(self.circuit.gates[set].1, 0);
        self.gate(Gate::Equal(set, zero))
    }

    /// Whether each value is one that its field can hold.
    pub(crate) fn is_typed(&mut self, state: &[Value]) -> Wire {
        let mut conditions = Vec::new();
        for (field, value) in self.object.fields.iter().zip(state) {
            conditions.push(value.is_defined);
            match field.kind {
                Kind::Number {
                    is_natural,
                    is_optional,
                } => {
                    let zero = self.circuit.constant(Sort::Number, 0);
                    let (is_negative, is_zero) = (
                        if is_natural {
                            self.gate(Gate::Less(value.wire, zero))
                        } else {
                            FALSE
                        },
                        if is_optional {
                            self.is_empty(value.wire)
                        } else {
                            FALSE
                        },
                    );
                    let is_wrong = [
                        is_negative,
                        self.gate(Gate::Without(value.is_none, is_zero)),
                    ];
                    conditions.extend(is_wrong.map(|is_wrong| self.circuit.not(is_wrong)));
                }
                Kind::Set(least, most) => {
                    let allowed = self.circuit.constant(
                        Sort::Set,
                        ((u64::MAX >> (63 - (most - least))) << (least - self.object.universe.0))
                            as i64,
                    );
                    let outside = self.gate(Gate::Without(value.wire, allowed));
                    conditions.extend([self.is_empty(outside), self.circuit.not(value.is_none)]);
                }
                Kind::Bool => {}
            }
        }
        self.circuit.all(conditions)
    }

    pub(crate) fn holds(&mut self, condition: &Expr, state: &[Value], agreed: &[Value]) -> Wire {
        let value = self.value(
            condition,
            Names {
                state,
                agreed,
                params: &[],
            },
        );
        self.gate(Gate::And(value.is_defined, value.wire))
    }

    /// Whether it is a valid state that meets `condition`.
    pub(crate) fn is_inside(
        &mut self,
        condition: &Expr,
        state: &[Value],
        agreed: &[Value],
    ) -> Wire {
        let parts = [
            self.is_typed(state),
            self.holds(&self.object.invariant, state, agreed),
            self.holds(condition, state, agreed),
        ];
        self.circuit.all(parts)
    }

    pub(crate) fn merge(&mut self, a: &[Value], b: &[Value]) -> Wires {
        self.object
            .fields
            .iter()
            .zip(a.iter().zip(b))
            .map(|(field, (&a, &b))| self.binary(field.merge(), a, b))
            .collect()
    }

    pub(crate) fn is_same(&mut self, a: &[Value], b: &[Value]) -> Wire {
        let fields: Vec<_> = a
            .iter()
            .zip(b)
            .map(|(&a, &b)| self.binary(Op::Eq, a, b).wire)
            .collect();
        self.circuit.all(fields)
    }

    pub(crate) fn choose(&mut self, condition: Wire, a: &[Value], b: &[Value]) -> Wires {
        a.iter()
            .zip(b)
            .map(|(&a, &b)| self.pick(condition, a, b))
            .collect()
    }

    /// New inputs, one for each parameter.
    pub(crate) fn params(&mut self, transaction: usize) -> Vec<Wire> {
        self.object.transactions[transaction]
            .params
            .iter()
            .map(|_| self.circuit.input(Sort::Number))
            .collect()
    }

    /// Whether the transaction gives a state at all, and that state.
    pub(crate) fn apply(
        &mut self,
        transaction: usize,
        state: &[Value],
        params: &[Wire],
    ) -> (Wire, Wires) {
        let (transaction, mut next, mut conditions) = (
            &self.object.transactions[transaction],
            state.to_vec(),
            Vec::new(),
        );
        for (param, &wire) in transaction.params.iter().zip(params) {
            let [least, most] = [param.range.0, param.range.1]
                .map(|end| plain(self.circuit.constant(Sort::Number, end)));
            conditions.extend([
                self.binary(Op::Le, least, plain(wire)).wire,
                self.binary(Op::Le, plain(wire), most).wire,
            ]);
        }
        for (at, expr) in &transaction.assignments {
            next[*at] = self.value(
                expr,
                Names {
                    state,
                    agreed: &[],
                    params,
                },
            );
        }
        conditions.push(self.is_typed(&next));
        let next = next
            .into_iter()
            .zip(&self.object.fields)
            .map(|(value, field)| Value {
                is_none: if field.is_optional() {
                    value.is_none
                } else {
                    FALSE
                },
                ..plain(value.wire)
            });
        (self.circuit.all(conditions), next.collect())
    }

    fn pick(&mut self, condition: Wire, a: Value, b: Value) -> Value {
        let [wire, is_none, is_defined] = [
            (a.wire, b.wire),
            (a.is_none, b.is_none),
            (a.is_defined, b.is_defined),
        ]
        .map(|(a, b)| self.gate(Gate::If(condition, a, b)));
        Value {
            wire,
            is_none,
            is_defined,
        }
    }

    /// `None` is below every number, false below true, and a set below its supersets.
    fn is_at_most(&mut self, a: Value, b: Value) -> Wire {
        if self.circuit.gates[a.wire].1 != Sort::Number {
            let extra = self.gate(Gate::Without(a.wire, b.wire));
            let is_within = self.is_empty(extra);
            return self.gate(Gate::Without(is_within, a.is_none));
        }
        let is_greater = self.gate(Gate::Less(b.wire, a.wire));
        let is_greater = self.gate(Gate::Or(is_greater, b.is_none));
        let is_greater = self.gate(Gate::Without(is_greater, a.is_none));
        self.circuit.not(is_greater)
    }

    fn binary(&mut self, op: Op, a: Value, b: Value) -> Value {
        let mut is_defined = self.gate(Gate::And(a.is_defined, b.is_defined));
        let mut is_none = FALSE;
        if self.circuit.gates[b.wire].1 == Sort::Set {
            let is_vague = match op {
                Op::Union => FALSE,
                Op::In | Op::NotIn => {
                    let single = self.gate(Gate::Single(a.wire));
                    let is_unfit = [self.is_empty(single), a.is_none];
                    self.circuit.any(is_unfit)
                }
                _ => a.is_none,
            };
            let is_vague = self.gate(Gate::And(is_vague, b.is_none));
            is_defined = self.gate(Gate::Without(is_defined, is_vague));
            is_none = match op {
                Op::Union => self.gate(Gate::Or(a.is_none, b.is_none)),
                Op::Sub => a.is_none,
                _ => FALSE,
            };
        }
        let wire = match op {
            Op::And | Op::Or => {
                // The second is not evaluated if the first decides.
                let decides = if op == Op::Or {
                    a.wire
                } else {
                    self.circuit.not(a.wire)
                };
                let second = self.gate(Gate::Or(decides, b.is_defined));
                is_defined = self.gate(Gate::And(a.is_defined, second));
                self.gate(if op == Op::Or {
                    Gate::Or(a.wire, b.wire)
                } else {
                    Gate::And(a.wire, b.wire)
                })
            }
            Op::Eq => {
                let parts = [
                    self.gate(Gate::Equal(a.wire, b.wire)),
                    self.gate(Gate::Equal(a.is_none, b.is_none)),
                ];
                self.circuit.all(parts)
            }
            Op::Ne | Op::NotIn => {
                let opposite = self
                    .binary(if op == Op::Ne { Op::Eq } else { Op::In }, a, b)
                    .wire;
                self.circuit.not(opposite)
            }
            Op::Le => self.is_at_most(a, b),
            Op::Lt => {
                let (is_at_most, is_at_least) = (self.is_at_most(a, b), self.is_at_most(b, a));
                self.gate(Gate::Without(is_at_most, is_at_least))
            }
            Op::Ge | Op::Gt => {
                return self.binary(if op == Op::Ge { Op::Le } else { Op::Lt }, b, a);
            }
            Op::In => {
                let single = self.gate(Gate::Single(a.wire));
                let common = self.gate(Gate::And(single, b.wire));
                let is_absent = [self.is_empty(common), a.is_none];
                let is_absent = self.circuit.any(is_absent);
                self.circuit.not(is_absent)
            }
            Op::Union => self.gate(Gate::Or(a.wire, b.wire)),
            Op::Intersection => self.gate(Gate::And(a.wire, b.wire)),
            Op::Sub if self.circuit.gates[a.wire].1 == Sort::Set => {
                self.gate(Gate::Without(a.wire, b.wire))
            }
            Op::Max | Op::Min => {
                let takes_second = if op == Op::Max {
                    self.is_at_most(a, b)
                } else {
                    self.is_at_most(b, a)
                };
                return Value {
                    is_defined,
                    ..self.pick(takes_second, b, a)
                };
            }
            Op::Add | Op::Sub | Op::Mul | Op::Div => {
                let has_none = self.gate(Gate::Or(a.is_none, b.is_none));
                is_defined = self.gate(Gate::Without(is_defined, has_none));
                self.gate(match (op, self.circuit.gates[b.wire].0) {
                    (Op::Add, _) => Gate::Add(a.wire, b.wire),
                    (Op::Sub, _) => Gate::Sub(a.wire, b.wire),
                    (Op::Div, Gate::Constant(_, by)) => Gate::Div(a.wire, by),
                    _ => Gate::Mul(a.wire, b.wire),
                })
            }
        };
        Value {
            wire,
            is_none,
            is_defined,
        }
    }

    fn value(&mut self, expr: &Expr, names: Names<'_>) -> Value {
        let zero = plain(self.circuit.constant(Sort::Number, 0));
        match expr {
            Expr::Number(number) => plain(self.circuit.constant(Sort::Number, *number)),
            Expr::Bool(truth) => plain((*truth).into()),
            Expr::None => Value {
                is_none: TRUE,
                ..zero
            },
            Expr::Field(at) => names.state[*at],
            Expr::Agreed(at) => names.agreed[*at],
            Expr::Param(at) => plain(names.params[*at]),
            Expr::Binary(op, sides) => match (op, self.value(&sides[0], names), &sides[1]) {
                // Such numbers need not be ones that a set can hold.
                (Op::In | Op::NotIn, number, Expr::Set(elements)) => elements.iter().fold(
                    Value {
                        is_defined: number.is_defined,
                        ..plain((*op == Op::NotIn).into())
                    },
                    |all, element| {
                        let element = self.value(element, names);
                        let test = self.binary(
                            if *op == Op::In { Op::Eq } else { Op::Ne },
                            number,
                            element,
                        );
                        self.binary(if *op == Op::In { Op::Or } else { Op::And }, all, test)
                    },
                ),
                (_, left, right) => {
                    let right = self.value(right, names);
                    self.binary(*op, left, right)
                }
            },
            Expr::If(parts) => {
                let [condition, a, b] = parts.each_ref().map(|part| self.value(part, names));
                let picked = self.pick(condition.wire, a, b);
                Value {
                    is_defined: self.gate(Gate::And(condition.is_defined, picked.is_defined)),
                    ..picked
                }
            }
            Expr::Set(elements) => elements.iter().fold(
                plain(self.circuit.constant(Sort::Set, 0)),
                |set, element| {
                    let element = self.value(element, names);
                    let wire = self.gate(Gate::Single(element.wire));
                    let is_unfit = [self.is_empty(wire), element.is_none];
                    let is_unfit = self.circuit.any(is_unfit);
                    let empty = self.circuit.constant(Sort::Set, 0);
                    let single = Value {
                        wire: self.gate(Gate::If(element.is_none, empty, wire)),
                        is_none: is_unfit,
                        is_defined: element.is_defined,
                    };
                    self.binary(Op::Union, set, single)
                },
            ),
            Expr::Extreme(op, set) if matches!(&**set, Expr::Set(elements) if !elements.is_empty()) =>
            {
                let elements = if let Expr::Set(elements) = &**set {
                    &elements[..]
                } else {
                    &[]
                };
                let values: Vec<_> = elements
                    .iter()
                    .map(|element| self.value(element, names))
                    .collect();
                values
                    .into_iter()
                    .reduce(|best, next| self.binary(*op, best, next))
                    .unwrap_or(zero)
            }
            Expr::Not(operand)
            | Expr::Neg(operand)
            | Expr::Len(operand)
            | Expr::Extreme(_, operand) => {
                let operand = self.value(operand, names);
                let result = match expr {
                    Expr::Not(_) => plain(self.circuit.not(operand.wire)),
                    Expr::Neg(_) => return self.binary(Op::Sub, zero, operand),
                    Expr::Extreme(op, _) => {
                        let (is_empty, wire) = (
                            self.is_empty(operand.wire),
                            self.gate(if *op == Op::Max {
                                Gate::Greatest(operand.wire)
                            } else {
                                Gate::Least(operand.wire)
                            }),
                        );
                        Value {
                            is_none: is_empty,
                            ..self.pick(is_empty, zero, plain(wire))
                        }
                    }
                    _ => plain(self.gate(Gate::Len(operand.wire))),
                };
                Value {
                    is_defined: self.gate(Gate::Without(operand.is_defined, operand.is_none)),
                    ..result
                }
            }
        }
    }
}
