//! Reads an expression, and checks its sorts.

use crate::expr::{COMPARISON, Expr, INFIX, NEGATION, NOT, Op, Sort};
use crate::object::{Field, Param};

/// Of brackets and prefixes, and of operators one within another.
const MAX_NESTING: usize = 50;
const MAX_DEPTH: usize = 400;
const MAX_NODES: usize = 20_000;
/// Of a set or a call, and of the terms in the middle of a chain of comparisons, which are copied.
const MAX_LIST: usize = 128;
pub(crate) const WORDS: [&str; 14] = [
    "and", "or", "not", "in", "if", "else", "True", "False", "None", "max", "min", "len", "set",
    "agreed",
];

/// An offset in the text, and what is wrong there.
pub(crate) type Fault = (usize, String);

#[derive(Clone)]
struct Term {
    expr: Expr,
    sort: Sort,
    start: usize,
    depth: usize,
    nodes: usize,
}

/// What names mean.
#[derive(Clone, Copy)]
pub(crate) struct Scope<'s> {
    pub(crate) fields: &'s [Field],
    pub(crate) params: &'s [Param],
    pub(crate) has_agreed: bool,
}

struct Parser<'s> {
    text: &'s str,
    at: usize,
    nesting: usize,
    scope: Scope<'s>,
}

fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Number => "a number",
        Sort::Bool => "a condition",
        Sort::Set => "a set",
    }
}

fn expect(term: &Term, sort: Sort) -> Result<(), Fault> {
    if term.sort == sort {
        Ok(())
    } else {
        Err((
            term.start,
            format!("expected {}, found {}", noun(sort), noun(term.sort)),
        ))
    }
}

fn build<const N: usize>(
    start: usize,
    sort: Sort,
    parts: [Term; N],
    make: impl FnOnce([Expr; N]) -> Expr,
) -> Result<Term, Fault> {
    let (depth, nodes) = parts.iter().fold((1, 1), |(depth, nodes), part| {
        (depth.max(part.depth + 1), nodes + part.nodes)
    });
    if depth > MAX_DEPTH || nodes > MAX_NODES {
        return Err((
            start,
            format!(
                "the expression is over the limit of {MAX_NODES} terms, or of {MAX_DEPTH} operators in a row"
            ),
        ));
    }
    Ok(Term {
        expr: make(parts.map(|part| part.expr)),
        sort,
        start,
        depth,
        nodes,
    })
}

fn binary(op: Op, left: Term, right: Term) -> Result<Term, Fault> {
    let (sorts, sort) = match op {
        Op::Or | Op::And => ([Sort::Bool; 2], Sort::Bool),
        Op::Eq | Op::Ne => ([left.sort; 2], Sort::Bool),
        Op::Lt | Op::Le | Op::Gt | Op::Ge => ([left.sort; 2], Sort::Bool),
        Op::In | Op::NotIn => ([Sort::Number, Sort::Set], Sort::Bool),
        Op::Union | Op::Intersection => ([Sort::Set; 2], Sort::Set),
        Op::Sub if left.sort == Sort::Set => ([Sort::Set; 2], Sort::Set),
        _ => ([Sort::Number; 2], Sort::Number),
    };
    expect(&left, sorts[0]).and(expect(&right, sorts[1]))?;
    if op == Op::Div && !matches!(right.expr, Expr::Number(1..)) {
        return Err((right.start, "// needs a positive constant".into()));
    }
    build(left.start, sort, [left, right], |[left, right]| {
        left.with(op, right)
    })
}

impl<'s> Parser<'s> {
    fn peek(&mut self) -> &'s str {
        self.at = self.text.len() - self.text[self.at..].trim_start().len();
        let (rest, is_word) = (&self.text[self.at..], |letter: char| {
            letter.is_alphanumeric() || letter == '_'
        });
        let len = match rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()) {
            0 if ["==", "!=", "<=", ">=", "//", "**", "&&", "||"]
                .iter()
                .any(|sign| rest.starts_with(sign)) =>
            {
                2
            }
            0 => rest.chars().next().map_or(0, char::len_utf8),
            len => len,
        };
        &rest[..len]
    }

    /// Takes these tokens, if they come next.
    fn take(&mut self, tokens: &str) -> bool {
        let before = self.at;
        let found = tokens.split(' ').all(|token| {
            (self.peek() == token)
                .then(|| self.at += token.len())
                .is_some()
        });
        self.at = if found { self.at } else { before };
        found
    }

    fn unexpected(&mut self, wanted: &str) -> Fault {
        let found = match self.peek() {
            "" => "the end".into(),
            token => format!("\"{token:.40}\""),
        };
        (self.at, format!("expected {wanted}, found {found}"))
    }

    fn require(&mut self, token: &str) -> Result<(), Fault> {
        if self.take(token) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("\"{token}\"")))
        }
    }

    /// An expression whose operators bind at least this tightly.
    fn expression(&mut self, least: u8) -> Result<Term, Fault> {
        self.peek();
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err((
                self.at,
                format!("the expression is nested more than {MAX_NESTING} deep"),
            ));
        }
        let (mut left, mut compared) = (self.operand(least)?, None::<Term>);
        while let Some(&(op, _, binding)) = INFIX
            .iter()
            .find(|infix| infix.2 >= least && self.take(infix.1))
        {
            let right = self.expression(binding + 1)?;
            // `a < b < c` is `a < b and b < c`.
            let middle = core::mem::replace(
                &mut compared,
                (binding == COMPARISON).then(|| right.clone()),
            );
            left = match middle.filter(|_| binding == COMPARISON) {
                Some(middle) if middle.nodes > MAX_LIST => Err((
                    middle.start,
                    format!("a term between two comparisons is over the limit of {MAX_LIST} parts"),
                )),
                Some(middle) => binary(Op::And, left, binary(op, middle, right)?),
                None => binary(op, left, right),
            }?;
        }
        if least == 0 && self.take("if") {
            let condition = self.expression(1)?;
            let other = self.require("else").and_then(|()| self.expression(0))?;
            expect(&condition, Sort::Bool).and(expect(&other, left.sort))?;
            left = build(left.start, left.sort, [condition, left, other], |parts| {
                Expr::If(Box::new(parts))
            })?;
        }
        self.nesting -= 1;
        Ok(left)
    }

    fn list(&mut self, end: &str) -> Result<Vec<Term>, Fault> {
        let mut terms = Vec::new();
        while !self.take(end) {
            if terms.len() == MAX_LIST {
                return Err((
                    self.at,
                    format!("the list is over the limit of {MAX_LIST} elements"),
                ));
            }
            terms.push(self.expression(0)?);
            if !self.take(",") {
                return self.require(end).map(|()| terms);
            }
        }
        Ok(terms)
    }

    fn operand(&mut self, least: u8) -> Result<Term, Fault> {
        let (token, start) = (self.peek(), self.at);
        let leaf = |sort, expr| build(start, sort, [], |[]| expr);
        let number = |digits: &str| {
            digits
                .parse()
                .map_err(|_| {
                    (
                        start,
                        format!("\"{digits:.40}\" is not a 64-bit whole number"),
                    )
                })
                .and_then(|number| leaf(Sort::Number, Expr::Number(number)))
        };
        let is_number = |token: &str| token.starts_with(|letter: char| letter.is_ascii_digit());
        self.at += token.len();
        match token {
            "not" if least <= NOT => self.expression(NOT).and_then(|operand| {
                expect(&operand, Sort::Bool).and(build(
                    start,
                    Sort::Bool,
                    [operand],
                    |[operand]| Expr::Not(operand.into()),
                ))
            }),
            "-" if is_number(self.peek()) => {
                let digits = self.peek();
                self.at += digits.len();
                number(&format!("-{digits}"))
            }
            "-" => self.expression(NEGATION).and_then(|operand| {
                expect(&operand, Sort::Number).and(build(
                    start,
                    Sort::Number,
                    [operand],
                    |[operand]| Expr::Neg(operand.into()),
                ))
            }),
            "(" => self
                .expression(0)
                .and_then(|inner| self.require(")").map(|()| Term { start, ..inner })),
            "{" => self.set(start),
            "True" | "False" => leaf(Sort::Bool, Expr::Bool(token == "True")),
            "None" => leaf(Sort::Number, Expr::None),
            "set" => self
                .require("( )")
                .and(leaf(Sort::Set, Expr::Set(Vec::new()))),
            "max" | "min" | "len" => self.call(token, start),
            "agreed" if !self.scope.has_agreed => {
                Err((start, "only a segment can use agreed".into()))
            }
            "agreed" => {
                self.require(".")?;
                let name = self.peek();
                let at = self
                    .scope
                    .fields
                    .iter()
                    .position(|field| field.name == name)
                    .ok_or_else(|| self.unexpected("a field"))?;
                self.at += name.len();
                leaf(self.scope.fields[at].sort(), Expr::Agreed(at))
            }
            _ if is_number(token) => number(token),
            _ => match (
                self.scope
                    .fields
                    .iter()
                    .position(|field| field.name == token),
                self.scope
                    .params
                    .iter()
                    .position(|param| param.name == token),
            ) {
                (Some(at), _) => leaf(self.scope.fields[at].sort(), Expr::Field(at)),
                (_, Some(at)) => leaf(Sort::Number, Expr::Param(at)),
                _ if token.starts_with(char::is_alphabetic) && !WORDS.contains(&token) => Err((
                    start,
                    format!("there is no field or parameter \"{token:.40}\""),
                )),
                _ => {
                    self.at = start;
                    Err(self.unexpected("a value"))
                }
            },
        }
    }

    fn set(&mut self, start: usize) -> Result<Term, Fault> {
        let elements = self.list("}")?;
        elements
            .iter()
            .try_for_each(|element| expect(element, Sort::Number))?;
        let (depth, nodes) = elements.iter().fold((1, 1), |(depth, nodes), part| {
            (depth.max(part.depth + 1), nodes + part.nodes)
        });
        let set = Term {
            expr: Expr::Set(elements.into_iter().map(|element| element.expr).collect()),
            sort: Sort::Set,
            start,
            depth,
            nodes,
        };
        build(start, Sort::Set, [set], |[set]| set)
    }

    fn call(&mut self, name: &str, start: usize) -> Result<Term, Fault> {
        let (mut arguments, op) = (
            self.require("(").and_then(|()| self.list(")"))?.into_iter(),
            if name == "max" { Op::Max } else { Op::Min },
        );
        match (arguments.next(), arguments.len(), name) {
            (Some(set), 0, _) => {
                expect(&set, Sort::Set).and(build(start, Sort::Number, [set], |[set]| {
                    if name == "len" {
                        Expr::Len(set.into())
                    } else {
                        Expr::Extreme(op, set.into())
                    }
                }))
            }
            (Some(first), _, "max" | "min") => arguments
                .try_fold(first, |best, next| binary(op, best, next))
                .map(|best| Term { start, ..best }),
            _ => Err((
                start,
                format!(
                    "{name} takes one set{}",
                    if name == "len" {
                        ""
                    } else {
                        ", or two or more numbers"
                    }
                ),
            )),
        }
    }
}

pub(crate) fn parse(text: &str, sort: Sort, scope: Scope<'_>) -> Result<Expr, Fault> {
    let mut parser = Parser {
        text,
        at: 0,
        nesting: 0,
        scope,
    };
    let term = parser.expression(0)?;
    if !parser.peek().is_empty() {
        return Err(parser.unexpected("an operator or the end"));
    }
    expect(&term, sort).map(|()| term.expr)
}
