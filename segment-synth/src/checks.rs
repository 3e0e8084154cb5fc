//! Closure, conflicts, confluence and cover. A segment is always taken with an agreed state that it contains.

use crate::circuit::{Gate, Wire};
use crate::evaluator::Evaluator;
use crate::expr::{Expr, Op, Sort};
use crate::lowering::{Builder, Wires};
use crate::object::{Call, Object, Segment, State};
use crate::search::Search;
use crate::solver::{Answer, Solver, SolverError};
use crate::witness::{Origin, Verdict, Witness};

/// How many transactions each side of a symbolic counterexample may take.
const SYMBOLIC_DEPTH: usize = 3;

/// A condition with up to this many parts is put to the solver whole.
const EASY_PARTS: usize = 4;

type Checked<T> = Result<T, SolverError>;

/// A question about one segment: all of `facts` must hold.
#[derive(Clone)]
struct Query<'o> {
    builder: Builder<'o>,
    condition: &'o Expr,
    agreed: Wires,
    facts: Vec<Wire>,
}

/// A transaction that the solver picks, or none.
struct Choice {
    /// For each: whether it is the one, which it is, and its arguments.
    options: Vec<(Wire, usize, Vec<Wire>)>,
}

impl Choice {
    fn call(&self, values: &[i64]) -> Option<Call> {
        let (_, transaction, params) = self.options.iter().rfind(|option| values[option.0] != 0)?;
        Some(Call::new(
            *transaction,
            params.iter().map(|&wire| values[wire]).collect(),
        ))
    }
}

impl<'o> Query<'o> {
    fn new(object: &'o Object, segment: &'o Segment, agreed: Option<&State>) -> Self {
        let mut builder = Builder::new(object);
        let agreed = if let Some(agreed) = agreed {
            builder.constant(agreed)
        } else {
            builder.state()
        };
        let facts = vec![builder.is_inside(&segment.condition, &agreed, &agreed)];
        Self {
            builder,
            condition: &segment.condition,
            agreed,
            facts,
        }
    }

    fn is_inside(&mut self, state: &Wires) -> Wire {
        self.builder.is_inside(self.condition, state, &self.agreed)
    }

    fn deny(&mut self, fact: Wire) {
        self.facts.push(self.builder.circuit.not(fact));
    }

    /// Any state of the segment that meets `atoms`.
    fn state(&mut self, atoms: &[Expr]) -> Wires {
        let state = self.builder.state();
        let facts = [
            self.is_inside(&state),
            self.builder
                .holds(&Expr::all(atoms.iter().cloned()), &state, &self.agreed),
        ];
        self.facts.extend(facts);
        state
    }

    /// The state after one of `transactions` that stays in the segment, or after none.
    fn step(&mut self, from: &Wires, transactions: &[usize]) -> (Wires, Choice) {
        let (mut state, mut is_fine, mut options) =
            (from.clone(), crate::circuit::TRUE, Vec::new());
        for &transaction in transactions {
            let (is_chosen, params) = (
                self.builder.circuit.input(Sort::Bool),
                self.builder.params(transaction),
            );
            let (gives_state, next) = self.builder.apply(transaction, from, &params);
            (state, is_fine) = (
                self.builder.choose(is_chosen, &next, &state),
                self.builder
                    .circuit
                    .gate(Gate::If(is_chosen, gives_state, is_fine)),
            );
            options.push((is_chosen, transaction, params));
        }
        let is_inside = self.is_inside(&state);
        self.facts.extend([is_fine, is_inside]);
        (state, Choice { options })
    }

    /// The same, for exactly this transaction.
    fn call(&mut self, from: &Wires, transaction: usize) -> (Wires, Choice) {
        let (state, choice) = self.step(from, &[transaction]);
        self.facts.push(choice.options[0].0);
        (state, choice)
    }

    fn break_by_merge(&mut self, a: &Wires, b: &Wires) -> Wires {
        let merged = self.builder.merge(a, b);
        let is_inside = self.is_inside(&merged);
        self.deny(is_inside);
        merged
    }

    fn solve(&mut self, solver: &mut Solver) -> Checked<Answer> {
        let goal = self.builder.circuit.all(self.facts.iter().copied());
        solver.solve(&self.builder.circuit, goal)
    }

    /// "Yes" if the facts cannot all hold.
    fn refute<W>(
        mut self,
        solver: &mut Solver,
        witness: impl FnOnce(&[i64]) -> Option<W>,
    ) -> Checked<Verdict<W>> {
        Ok(match self.solve(solver)? {
            Answer::Impossible => Verdict::Yes,
            Answer::Possible(values) => witness(&values).map_or(Verdict::Unknown, Verdict::No),
            Answer::Unknown => Verdict::Unknown,
        })
    }
}

/// Two transactions that can each commit on one state, and whose results must not be merged.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// Their positions in the file, which may be the same.
    pub transactions: [usize; 2],
    /// None if the solver could not decide.
    pub witness: Option<Witness>,
}

/// The checks on one object.
#[derive(Debug)]
pub struct Checker<'o> {
    pub(crate) object: &'o Object,
    solver: &'o mut Solver,
}

impl<'o> Checker<'o> {
    /// A checker that asks `solver`.
    pub fn new(object: &'o Object, solver: &'o mut Solver) -> Self {
        Self { object, solver }
    }

    fn closed_under(
        &mut self,
        segment: &Segment,
        agreed: Option<&State>,
        atoms: &[Expr],
    ) -> Checked<Verdict> {
        let mut query = Query::new(self.object, segment, agreed);
        let (a, b) = (query.state(atoms), query.state(atoms));
        // The parts of a condition are far easier one by one, and those that are kept then help with the rest.
        let (merged, parts) = (query.builder.merge(&a, &b), segment.condition.conjuncts());
        for part in parts.iter().filter(|_| parts.len() > EASY_PARTS) {
            let (holds, mut attempt) = (
                query.builder.holds(part, &merged, &query.agreed),
                query.clone(),
            );
            attempt.deny(holds);
            if !matches!(attempt.solve(self.solver)?, Answer::Impossible) {
                break;
            }
            query.facts.push(holds);
        }
        let (merged, agreed) = (query.break_by_merge(&a, &b), query.agreed.clone());
        let is_relative = segment.condition.text(self.object).contains("agreed.");
        query.refute(self.solver, |values| {
            let first = usize::from(is_relative);
            let steps = [
                (Origin::Start, agreed),
                (Origin::Given, a),
                (Origin::Given, b),
                (Origin::Merge(first, first + 1), merged),
            ];
            Some(Witness(
                steps
                    .into_iter()
                    .skip(1 - first)
                    .map(|(origin, state)| (origin, Builder::read(&state, values)))
                    .collect(),
            ))
        })
    }

    /// Whether the merge of any two states of the segment is in it.
    pub fn closed(&mut self, segment: &Segment) -> Checked<Verdict> {
        self.closed_under(segment, None, &[])
    }

    /// Whether two transactions are free of conflict in the segment.
    pub fn commute(&mut self, segment: &Segment, pair: [usize; 2]) -> Checked<Verdict> {
        let mut query = Query::new(self.object, segment, None);
        let (from, agreed) = (query.state(&[]), query.agreed.clone());
        let [(a, first), (b, second)] = pair.map(|transaction| query.call(&from, transaction));
        let (merged, skipped) = (
            query.break_by_merge(&a, &b),
            usize::from(!segment.condition.text(self.object).contains("agreed.")),
        );
        query.refute(self.solver, |values| {
            let (at, call) = (1 - skipped, |choice: Choice| {
                Some(Origin::Call(1 - skipped, choice.call(values)?, 1))
            });
            let steps = [
                (Origin::Start, agreed),
                (Origin::Given, from),
                (call(first)?, a),
                (call(second)?, b),
                (Origin::Merge(at + 1, at + 2), merged),
            ];
            Some(Witness(
                steps
                    .into_iter()
                    .skip(skipped)
                    .map(|(origin, state)| (origin, Builder::read(&state, values)))
                    .collect(),
            ))
        })
    }

    /// The pairs of the segment's transactions that conflict, or may.
    pub fn conflicts(&mut self, segment: &Segment) -> Checked<Vec<Conflict>> {
        let mut conflicts = Vec::new();
        for transactions in pairs(&segment.transactions) {
            let verdict = self.commute(segment, transactions)?;
            conflicts.extend((verdict != Verdict::Yes).then(|| Conflict {
                transactions,
                witness: verdict.witness().cloned(),
            }));
        }
        Ok(conflicts)
    }

    /// Keeps those of "each field is at most, and at least, its agreed value" that no transaction breaks.
    /// No merge breaks any. If the states that meet them are closed, nothing else can be reached.
    pub(crate) fn proves_confluent(
        &mut self,
        segment: &Segment,
        agreed: Option<&State>,
    ) -> Checked<bool> {
        let bound = |at| [Op::Le, Op::Ge].map(|op| Expr::Field(at).with(op, Expr::Agreed(at)));
        let mut atoms: Vec<_> = (0..self.object.fields.len()).flat_map(bound).collect();
        loop {
            let mut query = Query::new(self.object, segment, agreed);
            let from = query.state(&atoms);
            let (next, _) = query.step(&from, &segment.transactions);
            let kept: Vec<_> = atoms
                .iter()
                .map(|atom| query.builder.holds(atom, &next, &query.agreed))
                .collect();
            let all = query.builder.circuit.all(kept.iter().copied());
            query.deny(all);
            match query.solve(self.solver)? {
                Answer::Possible(values) => {
                    atoms = atoms
                        .into_iter()
                        .zip(kept)
                        .filter(|(_, kept)| values[*kept] != 0)
                        .map(|(atom, _)| atom)
                        .collect()
                }
                Answer::Unknown => atoms.clear(),
                Answer::Impossible => break,
            }
            if atoms.is_empty() {
                break;
            }
        }
        Ok(self.closed_under(segment, agreed, &atoms)? == Verdict::Yes)
    }

    /// Whether all that the segment's transactions and merges reach is in it: from `agreed`, or with
    /// none, from every state of it.
    pub fn confluent(&mut self, segment: &Segment, agreed: Option<&State>) -> Checked<Verdict> {
        if self.proves_confluent(segment, agreed)? {
            return Ok(Verdict::Yes);
        }
        for depth in [1, SYMBOLIC_DEPTH] {
            if let Verdict::No(witness) = self.diverge(segment, agreed, depth)? {
                return Ok(Verdict::No(witness));
            }
        }
        let start = agreed.unwrap_or(&self.object.start);
        let is_inside = Evaluator::new(self.object, segment).contains(start, start) == Some(true);
        let verdict = is_inside.then(|| Search::new(self.object, segment, start).run());
        Ok(verdict
            .filter(|verdict| agreed.is_some() || *verdict != Verdict::Yes)
            .unwrap_or(Verdict::Unknown))
    }

    /// Looks for two short runs whose ends must not be merged, and replays them.
    fn diverge(
        &mut self,
        segment: &Segment,
        agreed: Option<&State>,
        depth: usize,
    ) -> Checked<Verdict> {
        let mut query = Query::new(self.object, segment, agreed);
        let start = query.agreed.clone();
        let [a, b] = [(); 2].map(|()| {
            (0..depth).fold((start.clone(), Vec::new()), |(from, mut choices), _| {
                let (next, choice) = query.step(&from, &segment.transactions);
                choices.push(choice);
                (next, choices)
            })
        });
        query.break_by_merge(&a.0, &b.0);
        query.refute(self.solver, |values| {
            let mut search = Search::new(self.object, segment, &Builder::read(&start, values));
            let [a, b] = [a.1, b.1].map(|choices| {
                choices
                    .iter()
                    .filter_map(|choice| choice.call(values))
                    .try_fold(0, |at, call| search.call(at, &call))
            });
            search.merge(a?, b?).err()
        })
    }

    /// Whether every valid state, once agreed on, lies in one of the segments.
    pub fn cover(&mut self, segments: &[Segment]) -> Checked<Verdict<State>> {
        let whole = self.object.whole();
        let mut query = Query::new(self.object, &whole, None);
        let state = query.agreed.clone();
        for segment in segments {
            let holds = query.builder.holds(&segment.condition, &state, &state);
            query.deny(holds);
        }
        query.refute(self.solver, |values| Some(Builder::read(&state, values)))
    }

    /// Whether the transaction only moves up the order of the merge. Where it does not, as on this
    /// state, a merge with an older state undoes it.
    pub fn rises(&mut self, transaction: usize) -> Checked<Verdict<State>> {
        let whole = self.object.whole();
        let mut query = Query::new(self.object, &whole, None);
        let from = query.agreed.clone();
        let (next, _) = query.call(&from, transaction);
        let merged = query.builder.merge(&from, &next);
        let is_kept = query.builder.is_same(&merged, &next);
        query.deny(is_kept);
        query.refute(self.solver, |values| Some(Builder::read(&from, values)))
    }

    /// Whether the transaction may change a state of the segment and stay in it.
    pub(crate) fn is_useful(&mut self, segment: &Segment, transaction: usize) -> Checked<bool> {
        let mut query = Query::new(self.object, segment, None);
        let from = query.state(&[]);
        let (next, _) = query.call(&from, transaction);
        let is_same = query.builder.is_same(&from, &next);
        query.deny(is_same);
        Ok(!matches!(query.solve(self.solver)?, Answer::Impossible))
    }
}

/// Each pair once, and each transaction with itself.
pub(crate) fn pairs(transactions: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    transactions.iter().enumerate().flat_map(|(at, &first)| {
        transactions[at..]
            .iter()
            .map(move |&second| [first, second])
    })
}
