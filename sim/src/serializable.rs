//! Judges a history of transactions for strict serializability, with porcupine-rs: the whole map is
//! one object, and each request is one operation on it.

use std::collections::BTreeMap;
use std::time::Duration;

use porcupine_rs::{CheckResult, Model, Operation};

/// A key, as a small number.
pub type Key = u8;
/// A value, or none.
pub type Value = Option<Vec<u8>>;

/// One step of a transaction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Gives the value.
    Get(Key),
    /// Sets or removes it.
    Set(Key, Value),
    /// Adds to it as a decimal number, and gives the sum.
    Add(Key, i64),
    /// Fails the transaction unless it is that.
    Check(Key, Value),
}

/// What a transaction's gets and adds gave, or the place of the step that failed it.
pub type Answer = Result<Vec<Value>, usize>;

/// Transactions that run one after another, with nothing between them.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Request {
    /// The transactions.
    pub transactions: Vec<Vec<Step>>,
    /// If one fails, all do: the others at step 0.
    pub is_all_or_nothing: bool,
}

type Map = BTreeMap<Key, Vec<u8>>;

fn run(map: &mut Map, steps: &[Step], max_keys: usize) -> Answer {
    let (mut next, mut values) = (map.clone(), Vec::new());
    for (place, step) in steps.iter().enumerate() {
        match step {
            Step::Get(key) => values.push(next.get(key).cloned()),
            Step::Check(key, wanted) if next.get(key) == wanted.as_ref() => {}
            Step::Check(..) => return Err(place),
            Step::Set(key, None) => drop(next.remove(key)),
            Step::Set(key, Some(value)) => drop(next.insert(*key, value.clone())),
            Step::Add(key, amount) => {
                let old = next.get(key).map_or(Some(0), |old| {
                    String::from_utf8_lossy(old).parse::<i64>().ok()
                });
                let sum = old
                    .and_then(|old| old.checked_add(*amount))
                    .ok_or(place)?
                    .to_string()
                    .into_bytes();
                values.push(Some(sum.clone()));
                next.insert(*key, sum);
            }
        }
        if next.len() > max_keys {
            return Err(place);
        }
    }
    *map = next;
    Ok(values)
}

#[derive(Clone)]
struct Store;

impl Model for Store {
    type State = Map;
    /// The request, its answers if they are known, and the most keys that the store holds.
    type Op = (Request, Option<Vec<Answer>>, usize);
    type Metadata = ();

    fn init() -> Map {
        Map::new()
    }

    fn step(before: &Map, (request, seen, max_keys): &Self::Op) -> (bool, Map) {
        let mut map = before.clone();
        let mut answers: Vec<_> = request
            .transactions
            .iter()
            .map(|steps| run(&mut map, steps, *max_keys))
            .collect();
        if let Some(failed) = answers
            .iter()
            .position(Result::is_err)
            .filter(|_| request.is_all_or_nothing)
        {
            answers
                .iter_mut()
                .enumerate()
                .filter(|other| other.0 != failed)
                .for_each(|other| *other.1 = Err(0));
            map = before.clone();
        }
        (seen.as_ref().is_none_or(|seen| *seen == answers), map)
    }
}

/// Why a history was not accepted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Anomaly {
    /// No order explains it.
    #[error("the history is not strictly serializable")]
    NoOrder,
    /// The search took too long.
    #[error("the checker could not decide in two minutes")]
    Undecided,
}

/// What clients saw. Call its methods in the order that things happen.
pub struct History {
    max_keys: usize,
    instant: i64,
    /// `None` for a request that changed nothing and gave nothing.
    requests: Vec<Option<Operation<Store>>>,
}

impl std::fmt::Debug for History {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("History")
            .field("requests", &self.requests.len())
            .finish_non_exhaustive()
    }
}

impl History {
    /// An empty history of a store that starts empty and holds at most `max_keys`.
    pub fn new(max_keys: usize) -> Self {
        Self {
            max_keys,
            instant: 0,
            requests: Vec::new(),
        }
    }

    /// A request begins. Until it ends, it may run at any time, or never.
    pub fn begin(&mut self, request: Request) -> usize {
        self.instant += 1;
        let op = (request, None, self.max_keys);
        self.requests.push(Some(Operation {
            client_id: None,
            call_time: self.instant,
            return_time: i64::MAX,
            op,
            metadata: None,
        }));
        self.requests.len() - 1
    }

    /// The request turns out to be this one, as when its steps depend on what it reads.
    pub fn revise(&mut self, number: usize, request: Request) {
        if let Some(operation) = &mut self.requests[number] {
            operation.op.0 = request;
        }
    }

    /// The request has run, with these answers.
    pub fn answer(&mut self, request: usize, answers: Vec<Answer>) {
        self.instant += 1;
        if let Some(operation) = &mut self.requests[request] {
            (operation.return_time, operation.op.1) = (self.instant, Some(answers));
        }
    }

    /// The request never runs.
    pub fn abort(&mut self, request: usize) {
        self.requests[request] = None;
    }

    /// Whether some order of the requests explains every answer, and respects real time.
    pub fn check(&self) -> Result<(), Anomaly> {
        let operations: Vec<_> = self.requests.iter().flatten().cloned().collect();
        match porcupine_rs::check_operations_timeout(&operations, Duration::from_secs(120)) {
            CheckResult::Ok => Ok(()),
            CheckResult::Illegal => Err(Anomaly::NoOrder),
            CheckResult::Unknown => Err(Anomaly::Undecided),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each request has one transaction, and ends before the next begins unless it has no answer.
    fn check(requests: &[(&[Step], Option<&[&str]>)]) -> bool {
        let mut history = History::new(9);
        for (steps, seen) in requests {
            let number = history.begin(Request {
                transactions: vec![steps.to_vec()],
                is_all_or_nothing: false,
            });
            let values = seen.map(|seen| {
                seen.iter()
                    .map(|value| Some(value.as_bytes().to_vec()))
                    .collect()
            });
            values
                .into_iter()
                .for_each(|values| history.answer(number, vec![Ok(values)]));
        }
        history.check().is_ok()
    }

    #[test]
    fn stale_doubled_and_fractured_histories_are_refused() {
        let (add, both) = (
            &[Step::Add(0, 1)][..],
            &[Step::Add(0, 1), Step::Add(1, 1)][..],
        );
        let (get, get_both) = (&[Step::Get(0)][..], &[Step::Get(0), Step::Get(1)][..]);
        assert!(check(&[
            (add, Some(&["1"])),
            (add, None),
            (get, Some(&["1"])),
            (get, Some(&["2"]))
        ]));
        assert!(!check(&[
            (add, Some(&["1"])),
            (add, Some(&["2"])),
            (get, Some(&["1"]))
        ]));
        assert!(!check(&[(add, None), (get, Some(&["2"]))]));
        assert!(!check(&[
            (both, Some(&["1", "1"])),
            (both, None),
            (get_both, Some(&["2", "1"]))
        ]));
    }
}
