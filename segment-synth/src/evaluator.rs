//! Runs an object on concrete states, with no solver.

use crate::circuit::{TRUE, Wire};
use crate::lowering::{Builder, Wires};
use crate::object::{Call, Object, Segment, State};

/// A circuit whose inputs are states and then numbers, with a truth and a state as its outputs.
struct Program<'o>(Builder<'o>, Wire, Wires);

impl<'o> Program<'o> {
    fn new(object: &'o Object, build: impl FnOnce(&mut Builder<'o>) -> (Wire, Wires)) -> Self {
        let mut builder = Builder::new(object);
        let (truth, state) = build(&mut builder);
        builder.circuit.keep_only(
            state
                .iter()
                .flat_map(|value| [value.wire, value.is_none])
                .chain([truth]),
        );
        Self(builder, truth, state)
    }

    fn run(&self, states: &[&State], numbers: &[i64]) -> Option<Vec<i64>> {
        let mut inputs = Vec::with_capacity(self.0.circuit.inputs.len());
        states
            .iter()
            .for_each(|state| self.0.push_inputs(state, &mut inputs));
        inputs.extend(numbers);
        self.0
            .circuit
            .run(Some(&inputs).filter(|inputs| inputs.len() == self.0.circuit.inputs.len())?)
    }
}

/// An object within one of its segments. Numbers have 64 bits here, as in generated code.
pub struct Evaluator<'o> {
    contains: Program<'o>,
    merge: Program<'o>,
    transactions: Vec<Program<'o>>,
}

impl std::fmt::Debug for Evaluator<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Evaluator").finish_non_exhaustive()
    }
}

impl<'o> Evaluator<'o> {
    /// An evaluator for `segment`, which is one of `object`.
    pub fn new(object: &'o Object, segment: &Segment) -> Self {
        let two = |builder: &mut Builder<'o>| (builder.state(), builder.state());
        let transaction = |at| {
            Program::new(object, |builder| {
                let (state, params) = (builder.state(), builder.params(at));
                builder.apply(at, &state, &params)
            })
        };
        Self {
            contains: Program::new(object, |builder| {
                let (state, agreed) = two(builder);
                (
                    builder.is_inside(&segment.condition, &state, &agreed),
                    Vec::new(),
                )
            }),
            merge: Program::new(object, |builder| {
                let (a, b) = two(builder);
                (TRUE, builder.merge(&a, &b))
            }),
            transactions: (0..object.transactions.len()).map(transaction).collect(),
        }
    }

    /// Whether a state is valid and in the segment; none on overflow.
    pub fn contains(&self, agreed: &State, state: &State) -> Option<bool> {
        Some(self.contains.run(&[state, agreed], &[])?[self.contains.1] != 0)
    }

    /// The merge of two states of the object.
    pub fn merge(&self, a: &State, b: &State) -> State {
        Builder::read(
            &self.merge.2,
            &self
                .merge
                .run(&[a, b], &[])
                .expect("a merge has no arithmetic"),
        )
    }

    /// The state after a call, valid or not. The inner none is for a call that gives no state, and the
    /// outer for overflow.
    pub fn apply(&self, state: &State, call: &Call) -> Option<Option<State>> {
        let program = self.transactions.get(call.transaction)?;
        let values = program.run(&[state], &call.arguments)?;
        Some((values[program.1] != 0).then(|| Builder::read(&program.2, &values)))
    }
}
