//! C99: a header with the functions of a `txk_segment_object`.

use super::{Body, Language, NameError, check_name, field_names, identifiers, param_names};
use crate::circuit::{Circuit, Gate, Wire};
use crate::expr::Sort;
use crate::lowering::Wires;
use crate::object::{Field, Object, Segment};

/// `@` stands for the object's name throughout.
const HELPERS: &str = "static inline int @__add(int64_t a, int64_t b, int64_t *sum) {
    if (b > 0 ? a > INT64_MAX - b : a < INT64_MIN - b) return 0;
    *sum = a + b;
    return 1;
}

static inline int @__sub(int64_t a, int64_t b, int64_t *difference) {
    if (b < 0 ? a > INT64_MAX + b : a < INT64_MIN + b) return 0;
    *difference = a - b;
    return 1;
}

static inline int @__mul(int64_t a, int64_t b, int64_t *product) {
#ifdef __GNUC__
    return !__builtin_mul_overflow(a, b, product);
#else
    if (a > 0 ? (b > 0 ? a > INT64_MAX / b : b < INT64_MIN / a) : (b > 0 ? a < INT64_MIN / b : a != 0 && b < INT64_MAX / a)) return 0;
    *product = a * b;
    return 1;
#endif
}

static inline int64_t @__len(uint64_t set) {
    int64_t len = 0;
    for (; set; set &= set - 1) len++;
    return len;
}

static inline int64_t @__top(uint64_t set) {
    int64_t bit = 0;
    while (set >>= 1) bit++;
    return bit;
}
";

struct C;

impl Language for C {
    fn field(state: &str, name: &str, field: &Field) -> [String; 2] {
        match field.sort() {
            Sort::Number if field.is_optional() => [
                format!("{state}->{name}.value"),
                format!("({state}->{name}.is_some == 0)"),
            ],
            Sort::Bool => [format!("({state}->{name} != 0)"), String::new()],
            _ => [format!("{state}->{name}"), String::new()],
        }
    }

    fn constant(sort: Sort, value: i64) -> String {
        match sort {
            Sort::Number if value == i64::MIN => "INT64_MIN".into(),
            Sort::Number if value < 0 => format!("(-INT64_C({}))", -value),
            Sort::Number => format!("INT64_C({value})"),
            Sort::Bool => value.to_string(),
            Sort::Set => format!("UINT64_C({value:#x})"),
        }
    }

    fn declare(name: &str, circuit: &Circuit, wire: Wire, of: &dyn Fn(Wire) -> String) -> String {
        let ((gate, sort), [least, most]) = (
            circuit.gates[wire],
            [circuit.universe.0, circuit.universe.1].map(|end| Self::constant(Sort::Number, end)),
        );
        let checked = |op, a, b| {
            format!(
                "int64_t {name}; if (!@__{op}({}, {}, &{name})) return -1;",
                of(a),
                of(b)
            )
        };
        let value = match gate {
            Gate::Input(..) | Gate::Constant(..) => of(wire),
            Gate::Add(a, b) => return checked("add", a, b),
            Gate::Sub(a, b) => return checked("sub", a, b),
            Gate::Mul(a, b) => return checked("mul", a, b),
            Gate::Div(a, by) => format!("{0} / INT64_C({by}) - ({0} % INT64_C({by}) < 0)", of(a)),
            Gate::Less(a, b) => format!("{} < {}", of(a), of(b)),
            Gate::Equal(a, b) => format!("{} == {}", of(a), of(b)),
            Gate::And(a, b) => format!("{} & {}", of(a), of(b)),
            Gate::Or(a, b) => format!("{} | {}", of(a), of(b)),
            Gate::Without(a, b) if sort == Sort::Set => format!("{} & ~{}", of(a), of(b)),
            Gate::Without(a, b) => format!("{} && !{}", of(a), of(b)),
            Gate::If(condition, a, b) => format!("{} ? {} : {}", of(condition), of(a), of(b)),
            Gate::Single(a) => format!(
                "{0} >= {least} && {0} <= {most} ? UINT64_C(1) << ({0} - {least}) : 0",
                of(a)
            ),
            Gate::Len(a) => format!("@__len({})", of(a)),
            Gate::Greatest(a) => format!("{least} + @__top({})", of(a)),
            Gate::Least(a) => format!("{least} + @__top({0} & (0 - {0}))", of(a)),
        };
        format!(
            "const {} {name} = {value};",
            match sort {
                Sort::Number => "int64_t",
                Sort::Bool => "int",
                Sort::Set => "uint64_t",
            }
        )
    }
}

/// Stores a state in `*next`, which may be one that it was computed from.
fn store(body: &Body<'_, C>, state: &Wires, indent: usize) -> String {
    let value = |(field, value): (&Field, &crate::lowering::Value)| match field.is_optional() {
        true => format!(
            "{{{}, !{}}}",
            body.name(value.wire),
            body.name(value.is_none)
        ),
        false => body.name(value.wire),
    };
    let values: Vec<_> = body
        .builder
        .object
        .fields
        .iter()
        .zip(state)
        .map(value)
        .collect();
    format!(
        "{0:indent$}const @_state result = {{{1}}};\n{0:indent$}*(@_state *)next = result;\n",
        "",
        values.join(", ")
    )
}

fn types(object: &Object, kinds: &[String]) -> String {
    let field = |(field, name): (&Field, String)| match field.sort() {
        Sort::Number if field.is_optional() => {
            format!("    struct {{ int64_t value, is_some; }} {name}; /* None is all zeros. */\n")
        }
        Sort::Number => format!("    int64_t {name};\n"),
        Sort::Bool => format!("    int64_t {name}; /* 0 or 1 */\n"),
        Sort::Set => format!(
            "    uint64_t {name}; /* Bit 0 stands for {}. */\n",
            object.universe.0
        ),
    };
    let kind = |(at, kind): (usize, &String)| {
        format!(
            "    {kind} = {at}{} /* ({}) */\n",
            if at + 1 < kinds.len() { "," } else { "" },
            param_names(object, at).join(", ")
        )
    };
    format!(
        "typedef struct @_state {{\n{}}} @_state;\n\n/* The transactions, each with its parameters. */\nenum {{\n{}}};\n\ntypedef struct @_txn {{\n    int64_t kind;\n    int64_t params[{}];\n}} @_txn;\n",
        object
            .fields
            .iter()
            .zip(field_names(object))
            .map(field)
            .collect::<String>(),
        kinds.iter().enumerate().map(kind).collect::<String>(),
        object
            .transactions
            .iter()
            .map(|transaction| transaction.params.len())
            .fold(1, usize::max),
    )
}

/// A header whose names start with `name`. Included after `txkit.h`, it has `NAME_object()` too.
pub fn c(object: &Object, segments: &[Segment], name: &str) -> Result<String, NameError> {
    check_name(name)?;
    let upper = name.to_ascii_uppercase();
    let kinds: Vec<_> = identifiers(object.transactions(), str::to_ascii_uppercase)
        .iter()
        .map(|kind| format!("{upper}_TXN_{kind}"))
        .collect();
    let mut start = Body::<C>::new(object);
    let (constant, (merge, merged), (validity, is_valid)) = (
        start.builder.constant(&object.start),
        Body::merge(object),
        Body::<C>::test(object, None),
    );
    let apply = |(at, kind): (usize, &String)| {
        let (body, gives_state, next) = Body::apply(object, at, |at| format!("txn->params[{at}]"));
        format!(
            "    case {kind}: {{\n{}        if (!{}) return 0;\n{}        return 1;\n    }}\n",
            body.statements(&next, Some(gives_state), 8),
            body.name(gives_state),
            store(&body, &next, 8)
        )
    };
    let contains = |(at, segment): (usize, &Segment)| {
        let (body, holds) = Body::<C>::test(object, Some(segment));
        format!(
            "    /* {} */\n    case {at}: {{\n{}        return {};\n    }}\n",
            object.condition_text(segment),
            body.statements(&[], Some(holds), 8),
            body.name(holds)
        )
    };
    let allows = |(at, segment): (usize, &Segment)| {
        format!(
            "    case {at}: return 0{};\n",
            segment
                .transactions
                .iter()
                .map(|&at| format!(" || txn->kind == {}", kinds[at]))
                .collect::<String>()
        )
    };
    let text = format!(
        "/* Written by `txkit segment synth`, for an object whose invariant is: {invariant}
 * The functions that answer yes or no give 1 or 0, and -1 on overflow. */
#ifndef {upper}_SEGMENTS_H
#define {upper}_SEGMENTS_H

#include <stdint.h>

{types}
{HELPERS}
static inline void @_start(void *context, void *next) {{
    (void)context;
{start}}}

static inline void @_merge(void *context, void *next, const void *from) {{
    const @_state *state = (const @_state *)next, *other = (const @_state *)from;
    (void)context;
{merge}{merged}}}

static inline int32_t @_apply(void *context, const void *from, const void *call, void *next) {{
    const @_state *state = (const @_state *)from;
    const @_txn *txn = (const @_txn *)call;
    (void)context, (void)state;
    switch (txn->kind) {{
{apply}    default: return 0;
    }}
}}

static inline int32_t @_is_valid(void *context, const void *from) {{
    const @_state *state = (const @_state *)from;
    (void)context, (void)state;
{validity}    return {is_valid};
}}

static inline int32_t @_contains(void *context, int32_t segment, const void *base, const void *from) {{
    const @_state *agreed = (const @_state *)base, *state = (const @_state *)from;
    (void)context, (void)agreed, (void)state;
    switch (segment) {{
{contains}    default: return 0;
    }}
}}

static inline int32_t @_segment(void *context, const void *agreed) {{
{preference}    return -1;
}}

static inline int32_t @_allows(void *context, int32_t segment, const void *call) {{
    const @_txn *txn = (const @_txn *)call;
    (void)context, (void)txn;
    switch (segment) {{
{allows}    default: return 0;
    }}
}}

#ifdef TXK_SEGMENT_MAX_REPLICAS
static inline txk_segment_object @_object(void) {{
    const txk_segment_object object = {{
        sizeof(txk_segment_object), 0, sizeof(@_state), sizeof(@_txn),
        @_start, @_merge, @_apply, @_is_valid, @_segment, @_allows, @_contains,
    }};
    return object;
}}
#endif

#endif
",
        invariant = object.invariant.text(object),
        types = types(object, &kinds),
        start = store(&start, &constant, 4),
        merge = merge.statements(&merged, None, 4),
        merged = store(&merge, &merged, 4),
        apply = kinds.iter().enumerate().map(apply).collect::<String>(),
        validity = validity.statements(&[], Some(is_valid), 4),
        is_valid = validity.name(is_valid),
        contains = segments.iter().enumerate().map(contains).collect::<String>(),
        preference = object.preference(segments).iter().map(|at| format!("    if (@_contains(context, {at}, agreed, agreed) == 1) return {at};\n")).collect::<String>(),
        allows = segments.iter().enumerate().map(allows).collect::<String>(),
    );
    Ok(text.replace('@', name))
}
