//! Expressions, and how they are written.

use std::fmt;

use crate::object::Object;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    /// A number, or `None`.
    Number,
    Bool,
    Set,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Op {
    Or,
    And,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    In,
    NotIn,
    Union,
    Intersection,
    Add,
    Sub,
    Mul,
    /// By a positive constant, rounding down.
    Div,
    Max,
    Min,
}

pub(crate) const NOT: u8 = 3;
pub(crate) const COMPARISON: u8 = 4;
pub(crate) const NEGATION: u8 = 9;

/// Each operator between its operands, with how tightly it binds.
pub(crate) const INFIX: [(Op, &str, u8); 16] = [
    (Op::Or, "or", 1),
    (Op::And, "and", 2),
    (Op::Eq, "==", COMPARISON),
    (Op::Ne, "!=", COMPARISON),
    (Op::Lt, "<", COMPARISON),
    (Op::Le, "<=", COMPARISON),
    (Op::Gt, ">", COMPARISON),
    (Op::Ge, ">=", COMPARISON),
    (Op::In, "in", COMPARISON),
    (Op::NotIn, "not in", COMPARISON),
    (Op::Union, "|", 5),
    (Op::Intersection, "&", 6),
    (Op::Add, "+", 7),
    (Op::Sub, "-", 7),
    (Op::Mul, "*", 8),
    (Op::Div, "//", 8),
];

/// An expression that is well sorted. Fields and parameters are named by their positions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expr {
    Number(i64),
    Bool(bool),
    None,
    Field(usize),
    Agreed(usize),
    Param(usize),
    Not(Box<Self>),
    Neg(Box<Self>),
    Binary(Op, Box<[Self; 2]>),
    /// The condition, and the values if it holds and if not.
    If(Box<[Self; 3]>),
    Set(Vec<Self>),
    Len(Box<Self>),
    /// `Max` or `Min` of a set.
    Extreme(Op, Box<Self>),
}

impl Expr {
    pub(crate) fn with(self, op: Op, other: Self) -> Self {
        Self::Binary(op, Box::new([self, other]))
    }

    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let parts = parts.into_iter().filter(|part| *part != Self::Bool(true));
        parts
            .reduce(|all, part| all.with(Op::And, part))
            .unwrap_or(Self::Bool(true))
    }

    pub(crate) fn conjuncts(&self) -> Vec<&Self> {
        match self {
            Self::Binary(Op::And, sides) => sides.iter().flat_map(Self::conjuncts).collect(),
            other => vec![other],
        }
    }

    /// With each field replaced.
    pub(crate) fn substitute(&self, field: &impl Fn(usize) -> Self) -> Self {
        let inner = |expr: &Self| Box::new(expr.substitute(field));
        match self {
            Self::Field(at) => field(*at),
            Self::Not(operand) => Self::Not(inner(operand)),
            Self::Neg(operand) => Self::Neg(inner(operand)),
            Self::Len(operand) => Self::Len(inner(operand)),
            Self::Extreme(op, operand) => Self::Extreme(*op, inner(operand)),
            Self::Binary(op, sides) => Self::Binary(
                *op,
                Box::new(sides.each_ref().map(|side| side.substitute(field))),
            ),
            Self::If(parts) => Self::If(Box::new(
                parts.each_ref().map(|part| part.substitute(field)),
            )),
            Self::Set(elements) => Self::Set(
                elements
                    .iter()
                    .map(|element| element.substitute(field))
                    .collect(),
            ),
            leaf => leaf.clone(),
        }
    }

    /// One with no parameters, as it is written in a file.
    pub(crate) fn text(&self, object: &Object) -> String {
        Written(self, object, 0).to_string()
    }
}

/// In brackets, unless it binds at least this tightly.
struct Written<'e>(&'e Expr, &'e Object, u8);

impl fmt::Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self(expr, object, least), call) =
            (self, |op: &Op| if *op == Op::Max { "max" } else { "min" });
        let part = |expr, least| Written(expr, object, least);
        let (binding, text) = match expr {
            Expr::Number(number) => (NEGATION, number.to_string()),
            Expr::Bool(truth) => (u8::MAX, if *truth { "True" } else { "False" }.into()),
            Expr::None | Expr::Param(_) => (u8::MAX, "None".into()),
            Expr::Field(at) => (u8::MAX, object.fields[*at].name.clone()),
            Expr::Agreed(at) => (u8::MAX, format!("agreed.{}", object.fields[*at].name)),
            Expr::Not(operand) => (NOT, format!("not {}", part(operand, NOT))),
            Expr::Neg(operand) => (NEGATION, format!("-{}", part(operand, NEGATION))),
            Expr::Len(operand) => (u8::MAX, format!("len({})", part(operand, 0))),
            Expr::Extreme(op, operand) => (u8::MAX, format!("{}({})", call(op), part(operand, 0))),
            Expr::If(parts) => (
                0,
                format!(
                    "{} if {} else {}",
                    part(&parts[1], 1),
                    part(&parts[0], 1),
                    part(&parts[2], 0)
                ),
            ),
            Expr::Set(elements) if elements.is_empty() => (u8::MAX, "set()".into()),
            Expr::Set(elements) => (
                u8::MAX,
                format!(
                    "{{{}}}",
                    elements
                        .iter()
                        .map(|element| part(element, 0).to_string())
                        .collect::<Vec<_>>()
                        .join(", ")
                ),
            ),
            Expr::Binary(op, sides) => match INFIX.iter().find(|infix| infix.0 == *op) {
                Some(&(_, sign, binding)) => (
                    binding,
                    format!(
                        "{} {sign} {}",
                        part(&sides[0], binding + u8::from(binding == COMPARISON)),
                        part(&sides[1], binding + 1)
                    ),
                ),
                None => {
                    // `max(max(a, b), c)` is how `max(a, b, c)` is read.
                    let (first, is_same) = (
                        part(&sides[0], 0).to_string(),
                        matches!(&sides[0], Expr::Binary(inner, _) if inner == op),
                    );
                    let start = if is_same {
                        first[..first.len() - 1].into()
                    } else {
                        format!("{}({first}", call(op))
                    };
                    (u8::MAX, format!("{start}, {})", part(&sides[1], 0)))
                }
            },
        };
        if binding < *least {
            write!(f, "({text})")
        } else {
            f.write_str(&text)
        }
    }
}
