//! Rust: a type that implements `segment_core::Object`.

use super::{Body, Language, NameError, check_name, field_names, identifiers, param_names};
use crate::circuit::{Circuit, Gate, Wire};
use crate::expr::Sort;
use crate::lowering::{Builder, Wires};
use crate::object::{Field, Object, Segment};

struct Rust;

impl Language for Rust {
    fn field(state: &str, name: &str, field: &Field) -> [String; 2] {
        [
            format!(
                "{state}.{name}{}",
                if field.is_optional() {
                    ".unwrap_or(0)"
                } else {
                    ""
                }
            ),
            format!("{state}.{name}.is_none()"),
        ]
    }

    fn constant(sort: Sort, value: i64) -> String {
        match sort {
            Sort::Number => format!("{value}_i64"),
            Sort::Bool => (value != 0).to_string(),
            Sort::Set => format!("{value:#x}_u64"),
        }
    }

    fn declare(name: &str, circuit: &Circuit, wire: Wire, of: &dyn Fn(Wire) -> String) -> String {
        let ((least, most), checked) = (circuit.universe, |op, a, b| {
            format!("i64::checked_{op}({}, {}).ok_or(Overflow)?", of(a), of(b))
        });
        let value = match circuit.gates[wire].0 {
            Gate::Input(..) | Gate::Constant(..) => of(wire),
            Gate::Add(a, b) => checked("add", a, b),
            Gate::Sub(a, b) => checked("sub", a, b),
            Gate::Mul(a, b) => checked("mul", a, b),
            Gate::Div(a, by) => format!("i64::div_euclid({}, {by})", of(a)),
            Gate::Less(a, b) => format!("{} < {}", of(a), of(b)),
            Gate::Equal(a, b) => format!("{} == {}", of(a), of(b)),
            Gate::And(a, b) => format!("{} & {}", of(a), of(b)),
            Gate::Or(a, b) => format!("{} | {}", of(a), of(b)),
            Gate::Without(a, b) => format!("{} & !{}", of(a), of(b)),
            Gate::If(condition, a, b) => {
                format!("if {} {{ {} }} else {{ {} }}", of(condition), of(a), of(b))
            }
            Gate::Single(a) => format!(
                "if ({least}..={most}).contains(&{0}) {{ 1_u64 << ({0} - {least}_i64) }} else {{ 0 }}",
                of(a)
            ),
            Gate::Len(a) => format!("i64::from({}.count_ones())", of(a)),
            Gate::Greatest(a) => format!("{least} + i64::from(({} | 1).ilog2())", of(a)),
            Gate::Least(a) => format!("{least} + i64::from({}.trailing_zeros() % 64)", of(a)),
        };
        format!("let {name} = {value};")
    }
}

fn camel(name: &str) -> String {
    name.split('_')
        .flat_map(|word| {
            word.chars()
                .take(1)
                .map(|first| first.to_ascii_uppercase())
                .chain(word.chars().skip(1))
        })
        .collect()
}

fn literal(body: &Body<'_, Rust>, state: &Wires) -> String {
    let object = body.builder.object;
    let field = |((field, name), value): ((&Field, String), &crate::lowering::Value)| match field
        .is_optional()
    {
        true => format!(
            "{name}: (!{}).then_some({})",
            body.name(value.is_none),
            body.name(value.wire)
        ),
        false => format!("{name}: {}", body.name(value.wire)),
    };
    format!(
        "State {{ {} }}",
        object
            .fields
            .iter()
            .zip(field_names(object))
            .zip(state)
            .map(field)
            .collect::<Vec<_>>()
            .join(", ")
    )
}

fn state_type(object: &Object) -> String {
    let kind = |field: &Field| match field.sort() {
        Sort::Number if field.is_optional() => "Option<i64>",
        Sort::Number => "i64",
        Sort::Bool => "bool",
        Sort::Set => "u64",
    };
    let each = |line: &dyn Fn(&str, &str) -> String| {
        object
            .fields
            .iter()
            .zip(field_names(object))
            .map(|(field, name)| line(&name, kind(field)))
            .collect::<String>()
    };
    format!(
        "    /// What a replica holds. In a set, bit 0 stands for {least}.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct State {{
{fields}    }}

    impl Wire for State {{
        const BYTES: usize = 0{bytes};

        fn encode(&self, out: &mut Writer<'_>) {{
{encode}        }}

        fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {{
            Ok(Self {{{decode} }})
        }}
    }}
",
        least = object.universe.0,
        fields = each(&|name, kind| format!("        pub {name}: {kind},\n")),
        bytes = each(&|_, kind| format!(" + <{kind}>::BYTES")),
        encode = each(&|name, _| format!("            self.{name}.encode(out);\n")),
        decode = each(&|name, _| format!(" {name}: Wire::decode(input)?,")),
    )
}

/// A variant, with what `param` makes of each of its fields.
fn variant(object: &Object, at: usize, param: impl Fn(usize) -> String) -> String {
    let (name, params) = (
        identifiers(object.transactions(), camel).swap_remove(at),
        param_names(object, at),
    );
    let fields: Vec<_> = params
        .iter()
        .enumerate()
        .map(|(at, name)| format!("{name}: {}", param(at)))
        .collect();
    if fields.is_empty() {
        name
    } else {
        format!("{name} {{ {} }}", fields.join(", "))
    }
}

fn bound(at: usize) -> String {
    format!("p{at}")
}

fn txn_type(object: &Object) -> String {
    let each = |line: &dyn Fn(usize) -> String| {
        (0..object.transactions.len()).map(line).collect::<String>()
    };
    let params = |at: usize| 0..object.transactions[at].params.len();
    format!(
        "    /// A transaction, with its parameters.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum Txn {{
{variants}    }}

    impl Wire for Txn {{
        const BYTES: usize = {bytes};

        fn encode(&self, out: &mut Writer<'_>) {{
            match *self {{
{encode}            }}
        }}

        fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {{
            match input.u8()? {{
{decode}                _ => Err(DecodeError::Invalid(\"transaction\")),
            }}
        }}
    }}
",
        variants = each(&|at| format!("        {},\n", variant(object, at, |_| "i64".into()))),
        bytes = 1 + 8
            * (0..object.transactions.len())
                .map(|at| params(at).len())
                .max()
                .unwrap_or(0),
        encode = each(&|at| format!(
            "                Self::{} => {{ out.u8({at});{} }}\n",
            variant(object, at, bound),
            params(at)
                .map(|at| format!(" p{at}.encode(out);"))
                .collect::<String>()
        )),
        decode = each(&|at| format!(
            "                {at} => Ok(Self::{}),\n",
            variant(object, at, |_| "Wire::decode(input)?".into())
        )),
    )
}

/// A file that has a module `name`, with the types `Object`, `State` and `Txn`.
pub fn rust(object: &Object, segments: &[Segment], name: &str) -> Result<String, NameError> {
    check_name(name)?;
    let mut start = Body::<Rust>::new(object);
    let (constant, (merge, merged), (validity, is_valid)) = (
        Builder::constant(&mut start.builder, &object.start),
        Body::merge(object),
        Body::<Rust>::test(object, None),
    );
    let apply = |at| {
        let (body, gives_state, next) = Body::apply(object, at, bound);
        let (statements, indent) = (body.statements(&next, Some(gives_state), 20), "");
        format!(
            "{indent:16}Txn::{} => {{\n{statements}{indent:20}if {} {{ Ok({}) }} else {{ Err(Overflow) }}\n{indent:16}}}\n",
            variant(object, at, bound),
            body.name(gives_state),
            literal(&body, &next)
        )
    };
    let contains = |(at, segment): (usize, &Segment)| {
        let ((body, holds), indent) = (Body::<Rust>::test(object, Some(segment)), "");
        format!(
            "{indent:16}// {}\n{indent:16}{at} => {{\n{}{indent:20}Ok({})\n{indent:16}}}\n",
            object.condition_text(segment),
            body.statements(&[], Some(holds), 20),
            body.name(holds)
        )
    };
    let allows = |(at, segment): (usize, &Segment)| {
        let patterns: Vec<_> = segment
            .transactions
            .iter()
            .map(|&at| format!("Txn::{}", variant(object, at, |_| "_".into())))
            .collect();
        if patterns.is_empty() {
            String::new()
        } else {
            format!(
                "{:16}{at} => matches!(txn, {}),\n",
                "",
                patterns.join(" | ")
            )
        }
    };
    Ok(format!(
        "// Written by `txkit segment synth`.

/// An object whose invariant is `{invariant}`.
#[rustfmt::skip]
#[allow(clippy::all, missing_docs, nonstandard_style, unreachable_pub, unused, unused_comparisons)]
pub mod {name} {{
    use segment_core::{{DecodeError, Overflow, Reader, Wire, Writer}};

{state}
{txn}
    /// What to give to `Replica::new`.
    #[derive(Clone, Copy, Debug)]
    pub struct Object;

    impl segment_core::Object for Object {{
        type State = State;
        type Txn = Txn;

        fn start(&self) -> State {{
            {start}
        }}

        #[inline]
        fn merge(&self, state: &mut State, other: &State) {{
{merge}            *state = {merged};
        }}

        #[inline]
        fn apply(&self, state: &State, txn: &Txn) -> Result<State, Overflow> {{
            match *txn {{
{apply}            }}
        }}

        #[inline]
        fn is_valid(&self, state: &State) -> Result<bool, Overflow> {{
{validity}            Ok({is_valid})
        }}

        fn segment(&self, agreed: &State) -> Option<u16> {{
            {preference:?}.into_iter().find(|&segment| self.contains(segment, agreed, agreed) == Ok(true))
        }}

        #[inline]
        fn allows(&self, segment: u16, txn: &Txn) -> bool {{
            match segment {{
{allows}                _ => false,
            }}
        }}

        #[inline]
        fn contains(&self, segment: u16, agreed: &State, state: &State) -> Result<bool, Overflow> {{
            match segment {{
{contains}                _ => Ok(false),
            }}
        }}
    }}
}}
",
        invariant = object.invariant.text(object),
        name = identifiers([name].into_iter(), str::to_string).concat(),
        state = state_type(object),
        txn = txn_type(object),
        start = literal(&start, &constant),
        merge = merge.statements(&merged, None, 12),
        merged = literal(&merge, &merged),
        apply = (0..object.transactions.len()).map(apply).collect::<String>(),
        validity = validity.statements(&[], Some(is_valid), 12),
        is_valid = validity.name(is_valid),
        preference = object.preference(segments),
        allows = segments.iter().enumerate().map(allows).collect::<String>(),
        contains = segments.iter().enumerate().map(contains).collect::<String>(),
    ))
}
