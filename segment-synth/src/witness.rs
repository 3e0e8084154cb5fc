//! Verdicts, and the executions that refute them.

use serde_json::{Value as Json, json};

use crate::object::{Call, Object, State};

/// Whether a property holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Verdict<W = Witness> {
    /// It is proved.
    Yes,
    /// It fails, as the evaluator has confirmed on this witness.
    No(W),
    /// Neither was found.
    Unknown,
}

impl<W> Verdict<W> {
    /// None if it is unknown.
    pub fn holds(&self) -> Option<bool> {
        match self {
            Self::Yes => Some(true),
            Self::No(_) => Some(false),
            Self::Unknown => None,
        }
    }

    /// The witness of a "no".
    pub fn witness(&self) -> Option<&W> {
        if let Self::No(witness) = self {
            Some(witness)
        } else {
            None
        }
    }
}

/// Where a state of a witness comes from. Earlier states are named by their positions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The agreed state, which comes first.
    Start,
    /// Any state of the segment.
    Given,
    /// A call on that state, repeated this many times.
    Call(usize, Call, u64),
    /// The merge of those two.
    Merge(usize, usize),
}

/// States of a segment, each with its origin, and last a merge that is outside it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Witness(pub(crate) Vec<(Origin, State)>);

impl Witness {
    /// Its states.
    pub fn steps(&self) -> &[(Origin, State)] {
        &self.0
    }

    /// The two states whose merge is outside.
    pub fn pair(&self) -> [&State; 2] {
        let sides = if let Some((Origin::Merge(a, b), _)) = self.0.last() {
            [*a, *b]
        } else {
            [0; 2]
        };
        sides.map(|at| &self.0[at].1)
    }

    /// A line for each state.
    pub fn lines(&self, object: &Object) -> Vec<String> {
        let origin = |origin: &Origin| match origin {
            Origin::Start => "the agreed state".into(),
            Origin::Given => "a state".into(),
            Origin::Call(from, call, 1) => format!("{} on s{from}", object.call_text(call)),
            Origin::Call(from, call, times) => {
                format!("{} {times} times on s{from}", object.call_text(call))
            }
            Origin::Merge(a, b) => format!("the merge of s{a} and s{b}"),
        };
        self.0
            .iter()
            .enumerate()
            .map(|(at, step)| format!("s{at}, {}: {}", origin(&step.0), object.state_text(&step.1)))
            .collect()
    }

    /// `states`, the pair; `merged`; and `steps`, each with its `state` and any origin.
    pub fn json(&self, object: &Object) -> Json {
        let step = |(origin, state): &(Origin, State)| match origin {
            Origin::Start | Origin::Given => json!({ "state": object.state_json(state) }),
            Origin::Call(from, call, times) => {
                json!({ "state": object.state_json(state), "from": from, "transaction": object.transactions[call.transaction].name, "arguments": call.arguments, "times": times })
            }
            Origin::Merge(a, b) => json!({ "state": object.state_json(state), "merge": [a, b] }),
        };
        let merged = self.0.last().map(|last| object.state_json(&last.1));
        json!({ "states": self.pair().map(|state| object.state_json(state)), "merged": merged, "steps": self.0.iter().map(step).collect::<Vec<_>>() })
    }
}
