//! The clients' requests, and their answers as the checker takes them.

use raft_batch::{Bulk, Client, Operation, Results, SubmitError, Txn};
use txkit_base::Rng;

use super::plan::KEYS;
use crate::serializable::{Answer, Key, Request, Step};

/// The last is long enough to take two cells.
fn name(key: Key) -> &'static [u8] {
    &[b'k'; 70][..[0, 1, 2, 30, 70][usize::from(key)]]
}

pub(super) fn draw(rng: &mut Rng) -> Request {
    let only_reads = rng.chance(2, 5);
    let step = |rng: &mut Rng| {
        let key = rng.below(KEYS) as Key;
        let number = |rng: &mut Rng| Some(format!("{}", rng.below(1000)).into_bytes());
        match rng.below(if only_reads { 5 } else { 16 }) {
            0 => Step::Check(key, rng.chance(1, 2).then(|| b"0".to_vec())),
            1..5 => Step::Get(key),
            5 | 6 => Step::Set(key, None),
            7 => Step::Set(key, Some(vec![b'v'; rng.below(50) as usize])),
            8..11 => Step::Set(key, number(rng)),
            _ => Step::Add(key, rng.between(0, 1000) as i64 - 300),
        }
    };
    let count = if rng.chance(1, 4) {
        rng.between(0, 4)
    } else {
        1
    };
    let transactions = (0..count)
        .map(|_| (0..rng.between(1, 3)).map(|_| step(rng)).collect())
        .collect();
    Request {
        transactions,
        is_all_or_nothing: rng.chance(1, 3),
    }
}

/// Writes, and reads every key.
pub(super) fn last() -> Request {
    let transactions = vec![
        (0..KEYS as Key).map(Step::Get).collect(),
        vec![Step::Set(0, None)],
    ];
    Request {
        transactions,
        is_all_or_nothing: false,
    }
}

pub(super) fn submit(
    client: &mut Client<'_>,
    now_ns: u64,
    request: &Request,
) -> Result<Txn, SubmitError> {
    fn operation(step: &Step) -> Operation<'_> {
        match step {
            Step::Get(key) => Operation::Get(name(*key)),
            Step::Set(key, Some(value)) => Operation::Put(name(*key), value),
            Step::Set(key, None) => Operation::Delete(name(*key)),
            Step::Add(key, amount) => Operation::Add(name(*key), *amount),
            Step::Check(key, value) => Operation::Check(name(*key), value.as_deref()),
        }
    }
    let bulk = if request.is_all_or_nothing {
        Bulk::AllOrNothing
    } else {
        Bulk::Separate
    };
    client.submit_bulk(
        now_ns,
        bulk,
        request
            .transactions
            .iter()
            .map(|steps| steps.iter().map(operation)),
    )
}

pub(super) fn answers(results: Results<'_>) -> Vec<Answer> {
    let owned =
        |values: raft_batch::Values<'_>| values.map(|value| value.map(<[u8]>::to_vec)).collect();
    results
        .map(|result| result.map(owned).map_err(|rejection| rejection.operation))
        .collect()
}
