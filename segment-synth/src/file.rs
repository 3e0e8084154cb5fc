//! Reads an object file.

use std::str::FromStr;

use serde_json::Value as Json;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::evaluator::Evaluator;
use crate::expr::{Expr, Sort};
use crate::object::{Field, Kind, Object, Param, Segment, State, SyntaxError, Transaction};
use crate::parser::{self, Fault, Scope, WORDS};

/// The longest object file.
pub const MAX_FILE_BYTES: usize = 1 << 20;
/// Of fields, of transactions, of a transaction's parameters and of segments.
const MAX_COUNT: usize = 64;

type Value<'t> = Spanned<DeValue<'t>>;

fn fault<T>(value: &Spanned<T>, cause: impl Into<String>) -> Fault {
    (value.span().start, cause.into())
}

fn table<'v, 't>(value: &'v Value<'t>, keys: &[&str]) -> Result<&'v DeTable<'t>, Fault> {
    let table = value
        .get_ref()
        .as_table()
        .ok_or(fault(value, "expected a table"))?;
    match table
        .keys()
        .find(|key| !keys.is_empty() && !keys.contains(&&**key.get_ref()))
    {
        Some(key) => Err(fault(
            key,
            format!(
                "unknown key \"{:.40}\"; expected {}",
                key.get_ref(),
                keys.join(", ")
            ),
        )),
        None if table.len() > MAX_COUNT => Err(fault(
            value,
            format!("there are more than the limit of {MAX_COUNT} entries"),
        )),
        None => Ok(table),
    }
}

fn required<'v, 't>(value: &'v Value<'t>, key: &str) -> Result<&'v Value<'t>, Fault> {
    value
        .get_ref()
        .get(key)
        .ok_or(fault(value, format!("\"{key}\" is missing")))
}

/// The entries of a table whose keys are names.
fn named<'v, 't>(value: &'v Value<'t>) -> Result<Vec<(String, &'v Value<'t>)>, Fault> {
    let check = |name: &Spanned<std::borrow::Cow<'t, str>>| match &**name.get_ref() {
        text if text.len() <= 64
            && text.starts_with(|letter: char| letter.is_ascii_alphabetic())
            && text
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') =>
        {
            Ok(text.into())
        }
        _ => Err(fault(
            name,
            "a name is an ASCII letter and up to 63 more letters, digits and underscores",
        )),
    };
    table(value, &[])?
        .iter()
        .map(|(name, value)| Ok((check(name)?, value)))
        .collect()
}

fn json(value: &Value<'_>) -> Json {
    match value.get_ref() {
        DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
            .map_or("too large".into(), Json::from),
        DeValue::Float(number) => number
            .as_str()
            .parse::<f64>()
            .map_or("not a number".into(), Json::from),
        DeValue::Boolean(truth) => (*truth).into(),
        DeValue::Array(elements) => elements.iter().map(json).collect(),
        DeValue::String(text) if text == "None" => Json::Null,
        other => other.as_str().unwrap_or_default().into(),
    }
}

fn range(value: &Value<'_>) -> Result<(i64, i64), Fault> {
    let ends: Option<Vec<_>> = json(value)
        .as_array()
        .and_then(|ends| ends.iter().map(Json::as_i64).collect());
    match ends.as_deref() {
        Some(&[least, most]) if least <= most => Ok((least, most)),
        _ => Err(fault(
            value,
            "expected a range such as [1, 9], lowest first",
        )),
    }
}

fn field(name: String, value: &Value<'_>) -> Result<Field, Fault> {
    table(value, &["type", "merge", "start", "of", "optional"])?;
    if WORDS.contains(&&*name) {
        return Err(fault(
            value,
            format!("\"{name}\" is a word of expressions, and cannot name a field"),
        ));
    }
    let (kind, merge, get) = (required(value, "type")?, required(value, "merge")?, |key| {
        value.get_ref().get(key)
    });
    let is_optional = get("optional").map_or(Ok(false), |optional| {
        optional
            .get_ref()
            .as_bool()
            .ok_or(fault(optional, "expected true or false"))
    })?;
    let (kind, merges) = match kind.get_ref().as_str() {
        Some(name @ ("int" | "nat")) => (
            Kind::Number {
                is_natural: name == "nat",
                is_optional,
            },
            ["max", "min"],
        ),
        Some("bool") => (Kind::Bool, ["or", "and"]),
        Some("set") => (
            range(required(value, "of")?).map(|(least, most)| Kind::Set(least, most))?,
            ["union", "intersection"],
        ),
        _ => {
            return Err(fault(
                kind,
                "a type is \"int\", \"nat\", \"bool\" or \"set\"",
            ));
        }
    };
    if let Some(misplaced) = get("of")
        .filter(|_| !matches!(kind, Kind::Set(..)))
        .or(get("optional").filter(|_| is_optional && merges[0] != "max"))
    {
        return Err(fault(
            misplaced,
            "only a set has \"of\", and only a number can be optional",
        ));
    }
    let merge = merges
        .iter()
        .position(|name| merge.get_ref().as_str() == Some(name))
        .ok_or(fault(
            merge,
            format!("this type merges by \"{}\" or \"{}\"", merges[0], merges[1]),
        ));
    Ok(Field {
        name,
        kind,
        rises: merge? == 0,
    })
}

struct Source<'t>(&'t str);

impl Source<'_> {
    fn expr(&self, value: &Value<'_>, sort: Sort, scope: Scope<'_>) -> Result<Expr, Fault> {
        let text = value
            .get_ref()
            .as_str()
            .ok_or(fault(value, "expected an expression in quotes"))?;
        // With escapes in the string, offsets in it are not those in the file.
        let start = self.0[value.span()]
            .find(text)
            .map(|skipped| value.span().start + skipped);
        parser::parse(text, sort, scope).map_err(|(offset, cause)| {
            (
                start.map_or(value.span().start, |start| start + offset),
                cause,
            )
        })
    }

    fn transaction(
        &self,
        name: String,
        value: &Value<'_>,
        scope: Scope<'_>,
    ) -> Result<Transaction, Fault> {
        table(value, &["set", "params", "weight"])?;
        let param = |(name, value): (String, &Value<'_>)| match WORDS.contains(&&*name)
            || scope.fields.iter().any(|field| field.name == name)
        {
            true => Err(fault(
                value,
                format!("\"{name}\" is taken, and cannot name a parameter"),
            )),
            false => Ok(Param {
                name,
                range: range(value)?,
            }),
        };
        let params = value
            .get_ref()
            .get("params")
            .map_or(Ok(Vec::new()), named)?
            .into_iter()
            .map(param)
            .collect::<Result<Vec<_>, _>>()?;
        let assignment = |(name, value): (String, &Value<'_>)| {
            let at = scope
                .fields
                .iter()
                .position(|field| field.name == name)
                .ok_or(fault(value, format!("there is no field \"{name}\"")))?;
            Ok((
                at,
                self.expr(
                    value,
                    scope.fields[at].sort(),
                    Scope {
                        params: &params,
                        ..scope
                    },
                )?,
            ))
        };
        let assignments = named(required(value, "set")?)?
            .into_iter()
            .map(assignment)
            .collect::<Result<_, Fault>>()?;
        let weight = |weight| {
            json(weight)
                .as_f64()
                .filter(|weight| (0.0..=1e15).contains(weight))
                .ok_or(fault(weight, "a weight is a number from 0 to 1e15"))
        };
        Ok(Transaction {
            name,
            assignments,
            weight: value.get_ref().get("weight").map_or(Ok(1.0), weight)?,
            params,
        })
    }

    fn segment(&self, value: &Value<'_>, object: &Object) -> Result<Segment, Fault> {
        let names =
            table(value, &["invariant", "transactions"]).and(required(value, "transactions"))?;
        let position = |name: &Value<'_>| {
            object
                .transactions()
                .position(|known| name.get_ref().as_str() == Some(known))
                .ok_or(fault(name, "there is no such transaction"))
        };
        let mut transactions = names
            .get_ref()
            .as_array()
            .ok_or(fault(names, "expected a list of names"))?
            .iter()
            .map(position)
            .collect::<Result<Vec<_>, _>>()?;
        transactions.sort_unstable();
        transactions.dedup();
        Ok(Segment {
            condition: self.expr(required(value, "invariant")?, Sort::Bool, object.scope())?,
            transactions,
        })
    }

    fn object(&self) -> Result<Object, Fault> {
        if self.0.len() > MAX_FILE_BYTES {
            return Err((
                0,
                format!("the file is over the limit of {MAX_FILE_BYTES} bytes"),
            ));
        }
        let root = DeTable::parse(self.0).map_err(|error| {
            (
                error.span().map_or(0, |span| span.start),
                error.message().to_string(),
            )
        })?;
        let root = &Spanned::new(0..0, DeValue::Table(root.into_inner()));
        let (state, invariant) = (
            table(root, &["invariant", "state", "transactions", "segments"])
                .and(required(root, "state"))?,
            required(root, "invariant")?,
        );
        let entries = named(state)?;
        let fields = entries
            .iter()
            .map(|(name, value)| field(name.clone(), value))
            .collect::<Result<Vec<_>, _>>()?;
        let ranges = fields.iter().filter_map(|field| {
            if let Kind::Set(least, most) = field.kind {
                Some((least, most))
            } else {
                None
            }
        });
        let universe = ranges
            .reduce(|all, range| (all.0.min(range.0), all.1.max(range.1)))
            .unwrap_or((0, 63));
        if fields.is_empty() || universe.0.abs_diff(universe.1) > 63 {
            return Err(fault(
                state,
                "there must be a field, and all sets together may span 64 numbers at most",
            ));
        }
        let start = |(field, (_, value)): (&Field, &(String, &Value<'_>))| match value
            .get_ref()
            .get("start")
        {
            None if field.is_optional() => Ok(None),
            _ => required(value, "start").and_then(|start| {
                field
                    .value(&json(start), universe.0)
                    .map_err(|cause| fault(start, cause))
            }),
        };
        let (start, scope) = (
            State(
                fields
                    .iter()
                    .zip(&entries)
                    .map(start)
                    .collect::<Result<_, _>>()?,
            ),
            Scope {
                fields: &fields,
                params: &[],
                has_agreed: false,
            },
        );
        let transactions = named(required(root, "transactions")?)?
            .into_iter()
            .map(|(name, value)| self.transaction(name, value, scope))
            .collect::<Result<Vec<_>, _>>()?;
        if transactions.is_empty() {
            return Err(fault(
                required(root, "transactions")?,
                "there must be a transaction",
            ));
        }
        let mut object = Object {
            invariant: self.expr(invariant, Sort::Bool, scope)?,
            fields,
            start,
            transactions,
            segments: Vec::new(),
            universe,
        };
        if let Some(segments) = root.get_ref().get("segments") {
            let list = segments
                .get_ref()
                .as_array()
                .filter(|list| list.len() <= MAX_COUNT)
                .ok_or(fault(
                    segments,
                    format!("expected up to {MAX_COUNT} of [[segments]]"),
                ))?;
            object.segments = list
                .iter()
                .map(|value| self.segment(value, &object))
                .collect::<Result<_, _>>()?;
        }
        match Evaluator::new(&object, &object.whole()).contains(&object.start, &object.start) {
            Some(true) => Ok(object),
            _ => Err(fault(invariant, "the start state breaks the invariant")),
        }
    }
}

impl FromStr for Object {
    type Err = SyntaxError;

    fn from_str(text: &str) -> Result<Self, SyntaxError> {
        Source(text)
            .object()
            .map_err(|fault| SyntaxError::new(text, fault))
    }
}
