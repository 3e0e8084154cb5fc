//! An object: its fields, invariant, transactions and segments.

use std::fmt;

use serde_json::{Value as Json, json};

use crate::expr::{Expr, Op, Sort};
use crate::parser::{self, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Number {
        is_natural: bool,
        is_optional: bool,
    },
    Bool,
    /// The least and the greatest number that it can hold.
    Set(i64, i64),
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    /// Whether a merge takes the greater: `max`, `or` and `union`.
    pub(crate) rises: bool,
}

impl Field {
    pub(crate) fn sort(&self) -> Sort {
        match self.kind {
            Kind::Number { .. } => Sort::Number,
            Kind::Bool => Sort::Bool,
            Kind::Set(..) => Sort::Set,
        }
    }

    pub(crate) fn is_optional(&self) -> bool {
        matches!(
            self.kind,
            Kind::Number {
                is_optional: true,
                ..
            }
        )
    }

    pub(crate) fn merge(&self) -> Op {
        let (up, down) = match self.sort() {
            Sort::Number => (Op::Max, Op::Min),
            Sort::Bool => (Op::Or, Op::And),
            Sort::Set => (Op::Union, Op::Intersection),
        };
        if self.rises { up } else { down }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Param {
    pub(crate) name: String,
    pub(crate) range: (i64, i64),
}

#[derive(Clone, Debug)]
pub(crate) struct Transaction {
    pub(crate) name: String,
    pub(crate) params: Vec<Param>,
    /// Fields and their new values.
    pub(crate) assignments: Vec<(usize, Expr)>,
    pub(crate) weight: f64,
}

/// A value for each field: a number or none, 0 or 1, or a set's bits counted from the least number
/// that any set of the object can hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct State(pub(crate) Vec<Option<i64>>);

/// A transaction with values for its parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// Its position in the file.
    pub transaction: usize,
    /// In the order of the file.
    pub arguments: Vec<i64>,
}

impl Call {
    /// The call with these parts.
    pub fn new(transaction: usize, arguments: Vec<i64>) -> Self {
        Self {
            transaction,
            arguments,
        }
    }
}

/// A condition on top of the object's invariant, and the transactions that may run under it.
#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub(crate) condition: Expr,
    pub(crate) transactions: Vec<usize>,
}

impl Segment {
    /// The positions of its transactions in the file.
    pub fn transactions(&self) -> &[usize] {
        &self.transactions
    }
}

/// What is wrong with a text, and where. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
#[non_exhaustive]
pub struct SyntaxError {
    /// The line.
    pub line: usize,
    /// The character in that.
    pub column: usize,
    /// What is wrong.
    pub cause: String,
}

impl SyntaxError {
    pub(crate) fn new(text: &str, (offset, cause): parser::Fault) -> Self {
        let before = text.char_indices().take_while(|&(at, _)| at < offset);
        let (line, column) = before.fold((1, 1), |(line, column), (_, letter)| {
            if letter == '\n' {
                (line + 1, 1)
            } else {
                (line, column + 1)
            }
        });
        Self {
            line,
            column,
            cause,
        }
    }
}

/// A replicated object. It is parsed from the text of an object file.
#[derive(Clone)]
pub struct Object {
    pub(crate) fields: Vec<Field>,
    pub(crate) start: State,
    pub(crate) invariant: Expr,
    pub(crate) transactions: Vec<Transaction>,
    pub(crate) segments: Vec<Segment>,
    /// The least and the greatest number that any set can hold.
    pub(crate) universe: (i64, i64),
}

impl Object {
    /// The state that replicas begin in.
    pub fn start(&self) -> &State {
        &self.start
    }

    /// The file's own segments.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The names of its transactions.
    pub fn transactions(&self) -> impl ExactSizeIterator<Item = &str> {
        self.transactions
            .iter()
            .map(|transaction| &*transaction.name)
    }

    /// The segment of the whole invariant, with all transactions.
    pub fn whole(&self) -> Segment {
        Segment {
            condition: Expr::Bool(true),
            transactions: (0..self.transactions.len()).collect(),
        }
    }

    pub(crate) fn scope(&self) -> Scope<'_> {
        Scope {
            fields: &self.fields,
            params: &[],
            has_agreed: true,
        }
    }

    /// A segment with this condition and those of the named transactions that exist.
    pub fn segment(&self, condition: &str, transactions: &[&str]) -> Result<Segment, SyntaxError> {
        let condition = parser::parse(condition, Sort::Bool, self.scope())
            .map_err(|fault| SyntaxError::new(condition, fault))?;
        Ok(Segment {
            condition,
            transactions: (0..self.transactions.len())
                .filter(|&at| transactions.contains(&&*self.transactions[at].name))
                .collect(),
        })
    }

    /// A segment's condition, as it is written in a file.
    pub fn condition_text(&self, segment: &Segment) -> String {
        segment.condition.text(self)
    }

    pub(crate) fn weight(&self, segment: &Segment) -> f64 {
        segment
            .transactions
            .iter()
            .map(|&at| self.transactions[at].weight)
            .sum()
    }

    /// The positions of segments, best first: a replica runs in the first that contains the agreed state.
    /// That is one with the most weight, and of those, the earliest.
    pub fn preference(&self, segments: &[Segment]) -> Vec<usize> {
        let mut order: Vec<_> = (0..segments.len()).collect();
        order.sort_by(|&a, &b| {
            self.weight(&segments[b])
                .total_cmp(&self.weight(&segments[a]))
        });
        order
    }

    pub(crate) fn elements(&self, bits: i64) -> impl Iterator<Item = i64> {
        (0..64)
            .filter(move |bit| bits >> bit & 1 != 0)
            .map(|bit| self.universe.0 + bit)
    }

    pub(crate) fn literal(&self, state: &State, at: usize) -> Expr {
        match (state.0[at], self.fields[at].sort()) {
            (None, _) => Expr::None,
            (Some(number), Sort::Number) => Expr::Number(number),
            (Some(truth), Sort::Bool) => Expr::Bool(truth != 0),
            (Some(bits), Sort::Set) => Expr::Set(self.elements(bits).map(Expr::Number).collect()),
        }
    }

    /// As `x = 1, s = {2, 3}`.
    pub fn state_text(&self, state: &State) -> String {
        (0..self.fields.len())
            .map(|at| {
                format!(
                    "{} = {}",
                    self.fields[at].name,
                    self.literal(state, at).text(self)
                )
            })
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// As `bid(amount = 3)`.
    pub fn call_text(&self, call: &Call) -> String {
        let Transaction { name, params, .. } = &self.transactions[call.transaction];
        let arguments: Vec<_> = params
            .iter()
            .zip(&call.arguments)
            .map(|(param, argument)| format!("{} = {argument}", param.name))
            .collect();
        if arguments.is_empty() {
            name.clone()
        } else {
            format!("{name}({})", arguments.join(", "))
        }
    }

    /// As a JSON object, with sets as arrays.
    pub fn state_json(&self, state: &State) -> Json {
        let value = |field: &Field, value: Option<i64>| match field.sort() {
            Sort::Number => json!(value),
            Sort::Bool => json!(value == Some(1)),
            Sort::Set => self.elements(value.unwrap_or(0)).collect(),
        };
        self.fields
            .iter()
            .zip(&state.0)
            .map(|(field, &found)| (field.name.clone(), value(field, found)))
            .collect()
    }

    /// The inverse of [`state_json`](Self::state_json). Fields that are left out have their start values.
    pub fn state_from_json(&self, json: &Json) -> Result<State, StateError> {
        self.read_state(json).map_err(StateError)
    }

    fn read_state(&self, json: &Json) -> Result<State, String> {
        let mut state = self.start.clone();
        for (name, value) in json
            .as_object()
            .ok_or("a state is a JSON object, such as {\"x\": 3}")?
        {
            let at = self
                .fields
                .iter()
                .position(|field| field.name == *name)
                .ok_or(format!("there is no field \"{name:.40}\""))?;
            state.0[at] = self.fields[at].value(value, self.universe.0)?;
        }
        Ok(state)
    }
}

/// Why some JSON is not a state of an object.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct StateError(String);

impl Field {
    pub(crate) fn value(&self, json: &Json, base: i64) -> Result<Option<i64>, String> {
        let (value, wanted) = match self.kind {
            _ if json.is_null() && self.is_optional() => return Ok(None),
            Kind::Number {
                is_natural: true, ..
            } => (
                json.as_i64().filter(|&number| number >= 0),
                "a whole number from 0".into(),
            ),
            Kind::Number { .. } => (json.as_i64(), "a whole number".into()),
            Kind::Bool => (json.as_bool().map(i64::from), "true or false".into()),
            Kind::Set(least, most) => {
                let add = |bits: i64, element: &Json| {
                    Some(
                        bits | 1
                            << (element
                                .as_i64()
                                .filter(|number| (least..=most).contains(number))?
                                - base),
                    )
                };
                (
                    json.as_array()
                        .and_then(|elements| elements.iter().try_fold(0, add)),
                    format!("a list of numbers from {least} to {most}"),
                )
            }
        };
        value
            .map(Some)
            .ok_or(format!("{} needs {wanted}", self.name))
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Object")
            .field("invariant", &self.invariant.text(self))
            .finish_non_exhaustive()
    }
}
