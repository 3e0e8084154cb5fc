//! Escrow: the slack of a linear bound at the agreed state is shared out among the fields that use it up.

use crate::expr::{Expr, Op};
use crate::object::Object;

/// More would be too long to read back. The bounds beyond them are kept by other means.
const MAX_CONDITIONS: usize = 64;

/// A factor for each field, and last a constant.
type Linear = Vec<i64>;

fn combine(a: &Linear, factor: i64, b: &Linear) -> Option<Linear> {
    a.iter()
        .zip(b)
        .map(|(a, b)| {
            a.checked_add(b.checked_mul(factor)?)
                .filter(|sum| *sum != i64::MIN)
        })
        .collect()
}

fn linear(expr: &Expr, object: &Object) -> Option<Linear> {
    let (fields, zero) = (object.fields.len(), vec![0; object.fields.len() + 1]);
    let unit = |at: usize| (0..=fields).map(|other| i64::from(other == at)).collect();
    match expr {
        Expr::Number(number) => combine(&zero, *number, &unit(fields)),
        Expr::Field(at)
            if object.fields[*at].sort() == crate::expr::Sort::Number
                && !object.fields[*at].is_optional() =>
        {
            Some(unit(*at))
        }
        Expr::Neg(operand) => combine(&zero, -1, &linear(operand, object)?),
        Expr::Binary(op, sides) => {
            match (op, linear(&sides[0], object)?, linear(&sides[1], object)?) {
                (Op::Add, a, b) => combine(&a, 1, &b),
                (Op::Sub, a, b) => combine(&a, -1, &b),
                (Op::Mul, a, b) | (Op::Mul, b, a) if a[..fields] == zero[..fields] => {
                    combine(&zero, a[fields], &b)
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// What is at least 0 exactly when the comparison holds.
fn slack(comparison: &Expr, object: &Object) -> Option<Linear> {
    let (op, greater, lesser) = match comparison {
        Expr::Binary(op @ (Op::Ge | Op::Gt), sides) => (op, &sides[0], &sides[1]),
        Expr::Binary(op @ (Op::Le | Op::Lt), sides) => (op, &sides[1], &sides[0]),
        _ => return None,
    };
    let margin = Expr::Number(matches!(op, Op::Gt | Op::Lt).into());
    linear(
        &greater
            .clone()
            .with(Op::Sub, lesser.clone())
            .with(Op::Sub, margin),
        object,
    )
}

fn scaled(factor: i64, term: Expr) -> Expr {
    if factor == 1 {
        term
    } else {
        Expr::Number(factor).with(Op::Mul, term)
    }
}

/// The sum of terms and their factors, and a constant.
fn sum(terms: impl Iterator<Item = (i64, Expr)>, constant: i64) -> Expr {
    let terms = terms
        .map(|(factor, term)| (factor, scaled(factor.abs(), term)))
        .chain([(constant, Expr::Number(constant.abs()))]);
    let add = |sum: Option<Expr>, (factor, term): (i64, Expr)| match sum {
        None if factor < 0 => Some(Expr::Neg(term.into())),
        None => Some(term),
        Some(sum) => Some(sum.with(if factor < 0 { Op::Sub } else { Op::Add }, term)),
    };
    terms
        .filter(|term| term.0 != 0)
        .fold(None, add)
        .unwrap_or(Expr::Number(0))
}

fn shares(slack: &Linear, object: &Object) -> Vec<Expr> {
    let (fields, name) = (&object.fields, |at: usize| &*object.fields[at].name);
    let (mut givers, takers): (Vec<_>, Vec<_>) = (0..fields.len())
        .filter(|&at| slack[at] != 0)
        .partition(|&at| (slack[at] > 0) == fields[at].rises);
    // How far a field has moved along its merge since the agreed state, in units of slack.
    let moved = |at: usize| {
        scaled(
            slack[at].abs(),
            if fields[at].rises {
                Expr::Field(at).with(Op::Sub, Expr::Agreed(at))
            } else {
                Expr::Agreed(at).with(Op::Sub, Expr::Field(at))
            },
        )
    };
    let (count, is_paired, mut conditions) = (
        takers.len() as i64,
        givers.len() == takers.len(),
        Vec::new(),
    );
    let agreed = sum(
        (0..fields.len()).map(|at| (slack[at], Expr::Agreed(at))),
        slack[fields.len()],
    );
    for &taker in takers.iter().filter(|_| count > 1) {
        // The first gets the remainder too. The solver then sees at once that the shares add up.
        let mut share = agreed.clone().with(Op::Div, Expr::Number(count));
        if taker == takers[0] {
            share = agreed.clone().with(Op::Sub, scaled(count - 1, share));
        }
        if is_paired {
            // The field of the same replica is likely the one whose name is most alike.
            let (a, b) = (name(taker).bytes(), |giver: usize| name(giver).bytes());
            let likeness = |giver: usize| {
                a.clone().zip(b(giver)).take_while(|(a, b)| a == b).count()
                    + a.clone()
                        .rev()
                        .zip(b(giver).rev())
                        .take_while(|(a, b)| a == b)
                        .count()
            };
            let best = (0..givers.len())
                .rev()
                .max_by_key(|&at| likeness(givers[at]))
                .unwrap_or(0);
            share = share.with(Op::Add, moved(givers.remove(best)));
        }
        conditions.push(moved(taker).with(Op::Le, share));
    }
    conditions
}

/// Conditions for those of the invariant's parts that are linear and that several fields use up. They
/// hold at any valid agreed state. Whether they are closed is for the solver to say.
pub(crate) fn conditions(object: &Object) -> Vec<Expr> {
    object
        .invariant
        .conjuncts()
        .into_iter()
        .filter_map(|part| slack(part, object))
        .flat_map(|slack| shares(&slack, object))
        .take(MAX_CONDITIONS)
        .collect()
}
