//! Judges committed transactions for serializability, by the graph of their dependencies.
//!
//! Each transaction claims a place in a serial order, which fixes the order of each key's versions.
//! There is then an edge from a version's writer to its readers, and from both to the next writer.

use std::collections::{BTreeMap, HashMap};

/// Tells one write from every other.
pub type Value = u64;
/// The keys that exist, and their values.
pub type State = BTreeMap<u64, Value>;

/// A committed transaction. `None` stands for a key that is missing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Committed {
    /// Its claimed place. One that only reads comes after a writer with the same.
    pub order: u64,
    /// What it found of other transactions' writes.
    pub reads: Vec<(u64, Option<Value>)>,
    /// What it left.
    pub writes: BTreeMap<u64, Option<Value>>,
}

impl Committed {
    /// Makes its writes.
    pub fn apply(&self, state: &mut State) {
        for (&key, &value) in &self.writes {
            match value {
                Some(value) => state.insert(key, value),
                None => state.remove(&key),
            };
        }
    }
}

/// Why a history is not serializable as claimed. Transactions are named by their places.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Anomaly {
    /// This transaction read this key, and found what no committed one left there.
    #[error("transaction {0} read from key {1} what was never committed")]
    DirtyRead(u64, u64),
    /// Each of these must come before the next, and the last before the first.
    #[error("a dependency cycle: {0:?}")]
    Cycle(Vec<u64>),
    /// There is no cycle, but the first must come before the second.
    #[error("transaction {0} must come before {1}, against their timestamps")]
    OutOfOrder(u64, u64),
}

/// Checks a history that began in `initial`, and leaves it sorted.
pub fn check(initial: &State, history: &mut [Committed]) -> Result<(), Anomaly> {
    history.sort_by_key(|txn| (txn.order, txn.writes.is_empty()));
    // Each key's versions, and the position of each value among them. The first has no writer.
    let mut versions = HashMap::<u64, Vec<(Option<usize>, Option<Value>)>>::new();
    let mut positions: HashMap<_, _> = initial
        .iter()
        .map(|(&key, &value)| ((key, value), 0))
        .collect();
    let first = |key: &u64| vec![(None, initial.get(key).copied())];
    let mut edges = vec![Vec::new(); history.len()];
    for (at, txn) in history.iter().enumerate() {
        for (&key, &value) in &txn.writes {
            let chain = versions.entry(key).or_insert_with_key(first);
            chain[chain.len() - 1]
                .0
                .into_iter()
                .for_each(|previous| edges[previous].push(at));
            positions.extend(value.map(|value| ((key, value), chain.len())));
            chain.push((Some(at), value));
        }
    }
    for (at, txn) in history.iter().enumerate() {
        for &(key, value) in &txn.reads {
            let chain = versions.entry(key).or_insert_with_key(first);
            let before = chain.partition_point(|version| version.0 < Some(at));
            let position = match value {
                Some(value) => positions.get(&(key, value)).copied(),
                // Deletes look alike, so take the one that suits the claim best.
                None => (0..before)
                    .rev()
                    .chain(before..chain.len())
                    .find(|&position| chain[position].1.is_none()),
            };
            let position = position.ok_or(Anomaly::DirtyRead(txn.order, key))?;
            chain[position]
                .0
                .into_iter()
                .for_each(|writer| edges[writer].push(at));
            edges[at].extend(
                chain
                    .get(position + 1)
                    .and_then(|next| next.0)
                    .filter(|&next| next != at),
            );
        }
    }
    let order = |at: usize| history[at].order;
    let backward: Vec<_> = edges
        .iter()
        .enumerate()
        .flat_map(|(from, to)| {
            to.iter()
                .filter(move |&&to| to <= from)
                .map(move |&to| (from, to))
        })
        .collect();
    // Every cycle has an edge that goes backward.
    match (
        backward
            .iter()
            .find_map(|&(from, to)| path(&edges, to, from)),
        backward.first(),
    ) {
        (Some(cycle), _) => Err(Anomaly::Cycle(cycle.into_iter().map(order).collect())),
        (None, Some(&(from, to))) => Err(Anomaly::OutOfOrder(order(from), order(to))),
        (None, None) => Ok(()),
    }
}

/// A shortest path.
fn path(edges: &[Vec<usize>], from: usize, to: usize) -> Option<Vec<usize>> {
    let (mut reached_from, mut queue) = (
        HashMap::from([(from, None)]),
        std::collections::VecDeque::from([from]),
    );
    while let Some(at) = queue
        .pop_front()
        .filter(|_| !reached_from.contains_key(&to))
    {
        for &next in &edges[at] {
            reached_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some(at)
            });
        }
    }
    reached_from.get(&to)?;
    let mut path: Vec<_> = std::iter::successors(Some(to), |at| reached_from[at]).collect();
    path.reverse();
    Some(path)
}

#[cfg(test)]
mod tests {
    use super::*;

    type Pairs<'a> = &'a [(u64, Option<Value>)];

    fn judge(history: &[(Pairs<'_>, Pairs<'_>)]) -> Result<(), Anomaly> {
        let committed = |(order, (reads, writes)): (u64, &(Pairs<'_>, Pairs<'_>))| Committed {
            order,
            reads: reads.to_vec(),
            writes: writes.iter().copied().collect(),
        };
        check(
            &State::from([(1, 10), (2, 20)]),
            &mut (1..).zip(history).map(committed).collect::<Vec<_>>(),
        )
    }

    #[test]
    fn a_serial_history_passes() {
        assert_eq!(
            judge(&[
                (&[(1, Some(10))], &[(1, None)]),
                (&[(1, None), (3, None)], &[(1, Some(11))]),
                (&[(1, Some(11))], &[])
            ]),
            Ok(())
        );
    }

    #[test]
    fn each_anomaly_is_named() {
        let cycle = Err(Anomaly::Cycle(vec![1, 2]));
        let lost_update = judge(&[
            (&[(1, Some(10))], &[(1, Some(11))]),
            (&[(1, Some(10))], &[(1, Some(12))]),
        ]);
        let write_skew = judge(&[
            (&[(2, Some(20))], &[(1, Some(11))]),
            (&[(1, Some(10))], &[(2, Some(21))]),
        ]);
        let phantoms = judge(&[
            (&[(4, None)], &[(3, Some(30))]),
            (&[(3, None)], &[(4, Some(40))]),
        ]);
        let fracture = judge(&[
            (&[], &[(1, Some(11)), (2, Some(21))]),
            (&[(1, Some(11)), (2, Some(20))], &[]),
        ]);
        assert_eq!(
            [lost_update, write_skew, phantoms, fracture],
            [(); 4].map(|()| cycle.clone())
        );
        assert_eq!(
            judge(&[(&[(1, Some(99))], &[])]),
            Err(Anomaly::DirtyRead(1, 1))
        );
        assert_eq!(
            judge(&[(&[], &[(1, Some(11))]), (&[(1, Some(10))], &[])]),
            Err(Anomaly::OutOfOrder(2, 1))
        );
    }
}
