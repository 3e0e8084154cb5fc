//! Explores the states that a segment reaches from one agreed state, for a merge that leaves it.

use std::collections::HashMap;

use txkit_base::Rng;

use crate::evaluator::Evaluator;
use crate::object::{Call, Object, Segment, State};
use crate::witness::{Origin, Verdict, Witness};

/// Up to this many states, every pair is merged. Later ones meet a sample.
const THOROUGH_STATES: usize = 500;
const SAMPLED_MERGES: usize = 8;
const MAX_CALLS: u128 = 256;
/// For each of the broad search and the deep one.
const MAX_STEPS: u64 = 400_000;

pub(crate) struct Search<'o> {
    object: &'o Object,
    segment: &'o Segment,
    evaluator: Evaluator<'o>,
    found: Vec<(Origin, State)>,
    positions: HashMap<State, usize>,
    /// Nothing has been left out.
    is_complete: bool,
    steps: u64,
    rng: Rng,
}

impl<'o> Search<'o> {
    pub(crate) fn new(object: &'o Object, segment: &'o Segment, start: &State) -> Self {
        let (found, positions) = (
            vec![(Origin::Start, start.clone())],
            HashMap::from([(start.clone(), 0)]),
        );
        Self {
            object,
            segment,
            evaluator: Evaluator::new(object, segment),
            found,
            positions,
            is_complete: true,
            steps: 0,
            rng: Rng::new(0),
        }
    }

    fn add(&mut self, origin: Origin, state: State) -> usize {
        *self.positions.entry(state).or_insert_with_key(|state| {
            self.found.push((origin, state.clone()));
            self.found.len() - 1
        })
    }

    fn is_inside(&mut self, state: &State) -> Option<bool> {
        let is_inside = self.evaluator.contains(&self.found[0].1, state);
        self.is_complete &= is_inside.is_some();
        is_inside
    }

    /// The state after a call, if that stays in the segment.
    pub(crate) fn call(&mut self, from: usize, call: &Call) -> Option<usize> {
        let next = self.evaluator.apply(&self.found[from].1, call);
        (self.steps, self.is_complete) = (self.steps + 1, self.is_complete && next.is_some());
        let next = next
            .flatten()
            .filter(|next| self.is_inside(next) == Some(true))?;
        Some(self.add(Origin::Call(from, call.clone(), 1), next))
    }

    /// Fails with a witness if the merge is outside.
    pub(crate) fn merge(&mut self, a: usize, b: usize) -> Result<(), Witness> {
        let merged = self.evaluator.merge(&self.found[a].1, &self.found[b].1);
        self.steps += 1;
        match (!self.positions.contains_key(&merged))
            .then(|| self.is_inside(&merged))
            .flatten()
        {
            Some(true) => _ = self.add(Origin::Merge(a, b), merged),
            Some(false) => return Err(self.witness(a, b, merged)),
            None => {}
        }
        Ok(())
    }

    fn witness(&self, a: usize, b: usize, merged: State) -> Witness {
        let mut users = vec![0; self.found.len()];
        [0, a, b].into_iter().for_each(|at| users[at] += 2);
        for at in (0..users.len()).rev() {
            match self.found[at].0 {
                Origin::Call(from, ..) if users[at] > 0 => users[from] += 1,
                Origin::Merge(a, b) if users[at] > 0 => {
                    [a, b].into_iter().for_each(|side| users[side] += 2)
                }
                _ => {}
            }
        }
        let (mut steps, mut renumbered) = (Vec::<(Origin, State)>::new(), vec![0; users.len()]);
        for (at, (origin, state)) in self
            .found
            .iter()
            .enumerate()
            .filter(|(at, _)| users[*at] > 0)
        {
            let origin = match origin.clone() {
                Origin::Call(from, call, _) => match &mut steps[renumbered[from]] {
                    (Origin::Call(_, earlier, times), end)
                        if *earlier == call && users[from] == 1 =>
                    {
                        (*times, *end, renumbered[at]) =
                            (*times + 1, state.clone(), renumbered[from]);
                        continue;
                    }
                    _ => Origin::Call(renumbered[from], call, 1),
                },
                Origin::Merge(a, b) => Origin::Merge(renumbered[a], renumbered[b]),
                other => other,
            };
            renumbered[at] = steps.len();
            steps.push((origin, state.clone()));
        }
        steps.push((Origin::Merge(renumbered[a], renumbered[b]), merged));
        Witness(steps)
    }

    /// Every call of the segment's transactions, or of one with many, a sample that favours the ends.
    fn calls(&mut self) -> Vec<Call> {
        let mut calls = Vec::new();
        for &transaction in &self.segment.transactions {
            let ranges: Vec<_> = self.object.transactions[transaction]
                .params
                .iter()
                .map(|param| {
                    (
                        param.range.0,
                        u128::from(param.range.0.abs_diff(param.range.1)) + 1,
                    )
                })
                .collect();
            let count = ranges
                .iter()
                .fold(1, |count: u128, range| count.saturating_mul(range.1));
            self.is_complete &= count <= MAX_CALLS;
            for mut rest in 0..if count <= MAX_CALLS {
                count
            } else {
                MAX_CALLS / 8
            } {
                let argument = |&(least, size): &(i64, u128)| {
                    let offset = if count <= MAX_CALLS {
                        rest % size
                    } else {
                        [0, size - 1, u128::from(self.rng.next_u64()) % size]
                            [self.rng.below(3) as usize]
                    };
                    rest /= if count <= MAX_CALLS { size } else { 1 };
                    least.wrapping_add(offset as i64)
                };
                calls.push(Call::new(
                    transaction,
                    ranges.iter().map(argument).collect(),
                ));
            }
        }
        calls
    }

    fn merge_with_others(&mut self, at: usize) -> Result<(), Witness> {
        if at < THOROUGH_STATES {
            return (0..at).try_for_each(|other| self.merge(other, at));
        }
        self.is_complete = false;
        (0..SAMPLED_MERGES).try_for_each(|draw| {
            let other = if draw == 0 {
                0
            } else {
                self.rng.below(at as u64) as usize
            };
            self.merge(other, at)
        })
    }

    fn explore(&mut self) -> Result<bool, Witness> {
        let (calls, mut at) = (self.calls(), 0);
        while at < self.found.len() && self.steps < MAX_STEPS {
            calls.iter().for_each(|call| _ = self.call(at, call));
            self.merge_with_others(at)?;
            at += 1;
        }
        if at == self.found.len() || calls.is_empty() {
            return Ok(self.is_complete);
        }
        // Long runs of one call reach the boundaries that are far away.
        while self.steps < 2 * MAX_STEPS {
            at = 0;
            for _ in 0..self.rng.between(1, 8) {
                let (call, times) = (
                    &calls[self.rng.below(calls.len() as u64) as usize],
                    1 << self.rng.below(14),
                );
                at = (0..times)
                    .try_fold(at, |at, _| {
                        self.call(at, call).filter(|&next| next != at).ok_or(at)
                    })
                    .unwrap_or_else(|last| last);
                self.merge_with_others(at)?;
            }
        }
        Ok(false)
    }

    /// "Yes" only if it has seen every state.
    pub(crate) fn run(mut self) -> Verdict {
        self.explore().map_or_else(Verdict::No, |is_complete| {
            if is_complete {
                Verdict::Yes
            } else {
                Verdict::Unknown
            }
        })
    }
}
