//! Writes an object and its segments as code for `segment-core`.

mod c;
mod rust;

pub use c::c;
pub use rust::rust;

use crate::circuit::{Circuit, Gate, Wire};
use crate::expr::Sort;
use crate::lowering::{Builder, Wires};
use crate::object::{Field, Object, Segment};

/// The keywords of Rust, C and C++ that a name could be, and some macros of C. Those of `<stdint.h>` are known by their endings.
const KEYWORDS: &str = "abstract alignas alignof and and_eq as asm async auto await become bitand bitor bool box break case catch char class compl \
concept const consteval constexpr constinit continue crate decltype default delete do double dyn else enum explicit export extern false final float fn for \
friend gen goto if impl in inline int let linux long loop macro match mod move mut mutable namespace new noexcept not not_eq NULL nullptr offsetof operator or \
or_eq override priv private protected pub public ref register requires restrict return self Self short signed sizeof static struct super switch template this \
throw trait true try type typedef typeid typename typeof union unix unsafe unsigned unsized use using virtual void volatile thread_local static_assert static_cast const_cast dynamic_cast reinterpret_cast co_await co_return co_yield typeof_unqual where while xor xor_eq yield";

/// The name for generated code is not one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "\"{0:.80}\" cannot name an object; use an ASCII letter, and up to 63 more letters, digits and underscores"
)]
pub struct NameError(String);

fn check_name(name: &str) -> Result<(), NameError> {
    let is_name = name.len() <= 64
        && name.starts_with(|letter: char| letter.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_name {
        Ok(())
    } else {
        Err(NameError(name.into()))
    }
}

/// The names in `style`, with underscores added to any that is a keyword or is taken.
fn identifiers<'n>(names: impl Iterator<Item = &'n str>, style: fn(&str) -> String) -> Vec<String> {
    names.fold(Vec::new(), |mut taken, name| {
        let mut name = style(name);
        while taken.contains(&name)
            || ["_MAX", "_MIN", "_t"].iter().any(|end| name.ends_with(end))
            || KEYWORDS.split(' ').any(|keyword| keyword == name)
        {
            name.push('_');
        }
        taken.push(name);
        taken
    })
}

/// How a language spells a circuit.
trait Language {
    /// The expressions for a field's inputs: its value, and whether it is `None`.
    fn field(state: &str, name: &str, field: &Field) -> [String; 2];
    fn constant(sort: Sort, value: i64) -> String;
    /// Declares `name` as the result of a gate that is no input or constant.
    fn declare(name: &str, circuit: &Circuit, wire: Wire, of: &dyn Fn(Wire) -> String) -> String;
}

/// A function's body in the making.
struct Body<'o, L> {
    builder: Builder<'o>,
    /// The expression of each input.
    inputs: Vec<String>,
    language: std::marker::PhantomData<L>,
}

fn field_names(object: &Object) -> Vec<String> {
    identifiers(
        object.fields.iter().map(|field| &*field.name),
        str::to_string,
    )
}

fn param_names(object: &Object, transaction: usize) -> Vec<String> {
    identifiers(
        object.transactions[transaction]
            .params
            .iter()
            .map(|param| &*param.name),
        str::to_string,
    )
}

impl<'o, L: Language> Body<'o, L> {
    fn new(object: &'o Object) -> Self {
        Self {
            builder: Builder::new(object),
            inputs: Vec::new(),
            language: std::marker::PhantomData,
        }
    }

    fn state(&mut self, variable: &str) -> Wires {
        for (field, name) in self
            .builder
            .object
            .fields
            .iter()
            .zip(field_names(self.builder.object))
        {
            self.inputs.extend(
                L::field(variable, &name, field)
                    .into_iter()
                    .take(1 + usize::from(field.is_optional())),
            );
        }
        self.builder.state()
    }

    fn merge(object: &'o Object) -> (Self, Wires) {
        let mut body = Self::new(object);
        let (state, other) = (body.state("state"), body.state("other"));
        let merged = body.builder.merge(&state, &other);
        (body, merged)
    }

    fn apply(
        object: &'o Object,
        transaction: usize,
        param: impl Fn(usize) -> String,
    ) -> (Self, Wire, Wires) {
        let mut body = Self::new(object);
        let (state, params) = (body.state("state"), body.builder.params(transaction));
        body.inputs.extend((0..params.len()).map(param));
        let (gives_state, next) = body.builder.apply(transaction, &state, &params);
        (body, gives_state, next)
    }

    /// For a segment's condition, or with none, for the invariant.
    fn test(object: &'o Object, segment: Option<&Segment>) -> (Self, Wire) {
        let mut body = Self::new(object);
        let (state, agreed) = (body.state("state"), body.state("agreed"));
        let holds = match segment {
            Some(segment) => body.builder.holds(&segment.condition, &state, &agreed),
            None => body
                .builder
                .is_inside(&crate::expr::Expr::Bool(true), &state, &agreed),
        };
        (body, holds)
    }

    fn name(&self, wire: Wire) -> String {
        match self.builder.circuit.gates[wire].0 {
            Gate::Input(_, at) => self.inputs[at].clone(),
            Gate::Constant(sort, value) => L::constant(sort, value),
            _ => format!("v{wire}"),
        }
    }

    /// The lines that compute the fields of `state`, and `more`.
    fn statements(
        &self,
        state: &[crate::lowering::Value],
        more: Option<Wire>,
        indent: usize,
    ) -> String {
        let (circuit, outputs) = (
            &self.builder.circuit,
            state
                .iter()
                .flat_map(|value| [value.wire, value.is_none])
                .chain(more),
        );
        let gates = circuit
            .needed(outputs)
            .into_iter()
            .filter(|&wire| !circuit.gates[wire].0.operands().is_empty());
        gates
            .map(|wire| {
                format!(
                    "{:indent$}{}\n",
                    "",
                    L::declare(&self.name(wire), circuit, wire, &|wire| self.name(wire))
                )
            })
            .collect()
    }
}
