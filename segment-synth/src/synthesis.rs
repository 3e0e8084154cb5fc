//! Builds segmentations: by the paper's Algorithms 2 to 4, or with no human in the loop.

use crate::checks::{Checker, pairs};
use crate::escrow;
use crate::evaluator::Evaluator;
use crate::expr::{Expr, Op, Sort};
use crate::object::{Segment, State};
use crate::solver::SolverError;
use crate::witness::Verdict;

/// Why there is no segmentation.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SynthesisError {
    /// The solver cannot be used.
    #[error(transparent)]
    Solver(#[from] SolverError),
    /// The pinned states are not both valid, or their merge is.
    #[error("the two states are no counterexample: both must be valid, and their merge must not")]
    NoCounterexample,
    /// This restriction holds for neither state of the counterexample.
    #[error("the restriction {0} holds for neither state of the counterexample ({1}) and ({2})")]
    Restriction(String, String, String),
}

/// What a user adds to the paper's algorithms.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Guidance {
    /// Two valid states whose merge is not. By default the solver finds them.
    pub counterexample: Option<[State; 2]>,
    /// Their conditions are tried in turn on each state that they hold for, until its segment is closed.
    pub restrictions: Vec<Segment>,
}

impl Checker<'_> {
    fn with_all(&self, condition: Expr) -> Segment {
        Segment {
            condition,
            ..self.object.whole()
        }
    }

    fn is_closed(&mut self, condition: Expr) -> Result<bool, SolverError> {
        Ok(self.closed(&self.with_all(condition))? == Verdict::Yes)
    }

    fn holds(&self, condition: &Expr, agreed: &State, state: &State) -> bool {
        Evaluator::new(self.object, &self.with_all(condition.clone())).contains(agreed, state)
            == Some(true)
    }

    /// The states whose merge with `seed` is valid.
    fn around(&self, seed: &State) -> Expr {
        self.object.invariant.substitute(&|at| match (
            self.object.fields[at].merge(),
            self.object.literal(seed, at),
        ) {
            (Op::Max, Expr::None) | (Op::Or, Expr::Bool(false)) | (Op::And, Expr::Bool(true)) => {
                Expr::Field(at)
            }
            (Op::Union, Expr::Set(elements)) if elements.is_empty() => Expr::Field(at),
            (merge, value) => Expr::Field(at).with(merge, value),
        })
    }

    /// Algorithm 3: drops the lighter of each pair that conflicts or may, or the later if they weigh the same.
    pub fn without_conflicts(&mut self) -> Result<Segment, SolverError> {
        let (whole, mut kept) = (self.object.whole(), self.object.whole());
        for [first, second] in pairs(&whole.transactions) {
            if kept.transactions.contains(&first)
                && kept.transactions.contains(&second)
                && self.commute(&whole, [first, second])? != Verdict::Yes
            {
                let dropped = if self.object.transactions[first].weight
                    < self.object.transactions[second].weight
                {
                    first
                } else {
                    second
                };
                kept.transactions.retain(|&at| at != dropped);
            }
        }
        Ok(kept)
    }

    /// Algorithm 2, for one state.
    fn guided(
        &mut self,
        seed: &State,
        restrictions: &[Segment],
    ) -> Result<Option<Segment>, SolverError> {
        let kept: Vec<_> = restrictions
            .iter()
            .map(|segment| segment.condition.clone())
            .filter(|condition| self.holds(condition, seed, seed))
            .collect();
        for restriction in [Expr::Bool(true)].into_iter().chain(kept) {
            let condition = Expr::all([self.around(seed), restriction]);
            if self.is_closed(condition.clone())? {
                return Ok(Some(self.with_all(condition)));
            }
        }
        Ok(None)
    }

    /// Algorithm 4. What its segments leave uncovered gets one with no transactions.
    pub fn synthesise_guided(
        &mut self,
        guidance: &Guidance,
    ) -> Result<Vec<Segment>, SynthesisError> {
        let (whole, object) = (self.object.whole(), self.object);
        let seeds = match (&guidance.counterexample, self.closed(&whole)?) {
            (Some(seeds), _) => seeds.to_vec(),
            (None, Verdict::Yes) => return Ok(vec![whole]),
            (None, verdict) => verdict
                .witness()
                .into_iter()
                .flat_map(|witness| witness.pair())
                .cloned()
                .collect(),
        };
        if let [a, b] = &seeds[..] {
            let evaluator = Evaluator::new(object, &whole);
            if [a, b, &evaluator.merge(a, b)].map(|state| evaluator.contains(state, state))
                != [true, true, false].map(Some)
            {
                return Err(SynthesisError::NoCounterexample);
            }
            if let Some(useless) = guidance.restrictions.iter().find(|segment| {
                !seeds
                    .iter()
                    .any(|seed| self.holds(&segment.condition, seed, seed))
            }) {
                return Err(SynthesisError::Restriction(
                    object.condition_text(useless),
                    object.state_text(a),
                    object.state_text(b),
                ));
            }
        }
        let mut segments = seeds
            .iter()
            .filter_map(|seed| self.guided(seed, &guidance.restrictions).transpose())
            .collect::<Result<Vec<_>, _>>()?;
        let restricted = self.without_conflicts()?;
        if self.proves_confluent(&restricted, None)? {
            segments.push(restricted);
        } else if self.cover(&segments)? != Verdict::Yes {
            let condition = Expr::all(
                segments
                    .iter()
                    .map(|segment| Expr::Not(segment.condition.clone().into())),
            );
            segments.push(Segment {
                condition,
                transactions: Vec::new(),
            });
        }
        Ok(segments)
    }

    /// Adds atoms to `base` until it is closed, each of which excludes a counterexample, and then drops
    /// the needless ones. The weakest come first in `atoms`.
    fn close(
        &mut self,
        base: Vec<Expr>,
        mut atoms: Vec<Expr>,
    ) -> Result<Option<Segment>, SolverError> {
        let mut chosen = Vec::new();
        let with = |chosen: &[Expr]| Expr::all(base.iter().chain(chosen).cloned());
        loop {
            // This names the agreed state, so that the witness has it.
            let probe = Expr::all([with(&chosen), Expr::Agreed(0).with(Op::Eq, Expr::Agreed(0))]);
            let witness = match self.closed(&self.with_all(probe))? {
                Verdict::Yes => break,
                Verdict::No(witness) => witness,
                Verdict::Unknown => return Ok(None),
            };
            let excludes = |atom: &Expr| {
                witness
                    .pair()
                    .iter()
                    .any(|state| !self.holds(atom, &witness.steps()[0].1, state))
            };
            let Some(at) = atoms.iter().position(excludes) else {
                return Ok(None);
            };
            chosen.push(atoms.remove(at));
        }
        for at in (0..chosen.len()).rev() {
            let atom = chosen.remove(at);
            if !self.is_closed(with(&chosen))? {
                chosen.insert(at, atom);
            }
        }
        Ok(Some(self.with_all(with(&chosen))))
    }

    /// Fields stay on the merge's side of their agreed values, or else stay as they are, those of the
    /// lightest transactions first.
    fn relative_atoms(&self) -> Vec<Expr> {
        let weight = |field: usize| {
            self.object
                .transactions
                .iter()
                .filter(|txn| txn.assignments.iter().any(|set| set.0 == field))
                .map(|txn| txn.weight)
                .sum::<f64>()
        };
        let mut fields: Vec<_> = (0..self.object.fields.len()).rev().collect();
        fields.sort_by(|&a, &b| weight(a).total_cmp(&weight(b)));
        let atom = |at: usize, op| Expr::Field(at).with(op, Expr::Agreed(at));
        let sides = fields.iter().map(|&at| {
            atom(
                at,
                if self.object.fields[at].rises {
                    Op::Ge
                } else {
                    Op::Le
                },
            )
        });
        sides
            .chain(fields.iter().map(|&at| atom(at, Op::Eq)))
            .collect()
    }

    /// Signs, fields against fields, and fields against their values, that hold at `seed`.
    fn atoms_at(&self, seed: &State) -> Vec<Expr> {
        let (fields, all) = (&self.object.fields, 0..self.object.fields.len());
        let against = |at: usize, other: Expr| {
            [Op::Le, Op::Ge].map(|op| Expr::Field(at).with(op, other.clone()))
        };
        let signs = all
            .clone()
            .filter(|&at| fields[at].sort() == Sort::Number)
            .flat_map(|at| against(at, Expr::Number(0)));
        let others = all.clone().flat_map(|at| {
            (0..at)
                .filter(move |&other| fields[at].sort() == fields[other].sort())
                .flat_map(move |other| against(at, Expr::Field(other)))
        });
        let values = all.flat_map(|at| against(at, self.object.literal(seed, at)));
        signs
            .chain(others)
            .chain(values)
            .filter(|atom| self.holds(atom, seed, seed))
            .collect()
    }

    /// Keeps the transactions that can do something in a segment, as the choice among segments goes by those.
    fn trim(&mut self, segment: Option<Segment>) -> Result<Option<Segment>, SolverError> {
        let Some(segment) = segment else {
            return Ok(None);
        };
        let useful = segment.transactions.iter().filter_map(|&at| {
            self.is_useful(&segment, at)
                .map(|is_useful| is_useful.then_some(at))
                .transpose()
        });
        let transactions = useful.collect::<Result<Vec<_>, _>>()?;
        Ok((!transactions.is_empty()).then_some(Segment {
            transactions,
            ..segment
        }))
    }

    /// Segments that are proved confluent, and in one of which every valid state lies.
    ///
    /// It tries the whole object; escrow; the paper's two segments, restricted until they are closed;
    /// dropping transactions; and last, keeping some fields at their agreed values.
    pub fn synthesise(&mut self) -> Result<Vec<Segment>, SolverError> {
        let whole = self.object.whole();
        if self.proves_confluent(&whole, None)? {
            return Ok(vec![whole]);
        }
        let shares = escrow::conditions(self.object);
        let escrow = if shares.is_empty() {
            None
        } else {
            self.close(shares, self.relative_atoms())?
        };
        let mut segments = Vec::from_iter(self.trim(escrow)?);
        if let (true, Verdict::No(witness)) = (segments.is_empty(), self.closed(&whole)?) {
            for seed in witness.pair() {
                let segment = self.close(vec![self.around(seed)], self.atoms_at(seed))?;
                segments.extend(self.trim(segment)?);
            }
        }
        if self.cover(&segments)? == Verdict::Yes {
            return Ok(segments);
        }
        let restricted = self.without_conflicts()?;
        let restricted = (!restricted.transactions.is_empty()
            && self.proves_confluent(&restricted, None)?)
        .then_some(restricted);
        let last = match restricted {
            None => self.close(Vec::new(), self.relative_atoms())?,
            restricted => restricted,
        };
        // A single state is closed, whatever the solver says.
        let single = || {
            self.with_all(Expr::all(
                (0..self.object.fields.len())
                    .map(|at| Expr::Field(at).with(Op::Eq, Expr::Agreed(at))),
            ))
        };
        let last = last.unwrap_or_else(single);
        segments.push(self.trim(Some(last.clone()))?.unwrap_or(Segment {
            transactions: vec![last.transactions[0]],
            ..last
        }));
        Ok(segments)
    }
}
