//! How a transaction begins and ends.

use cicada_core::{Timestamp, Worker};

use super::worker::{command, txk_cicada_worker};
use crate::handle::with;
use crate::pointers::Out;

/// Begins a transaction that may write. It is ordered after this worker's earlier ones, and after
/// the commit at `after`, which may be another worker's, or 0. All workers should use one clock.
///
/// `TXK_E_STATE` if one is open, which stays so; `TXK_E_RANGE` if `after` is later than any
/// timestamp that the store has given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_begin(
    worker: *mut txk_cicada_worker,
    now_ns: u64,
    after: u64,
) -> i32 {
    with(worker, |worker| {
        worker.run(|core| core.begin(now_ns, Some(Timestamp(after))).map(drop))
    })
}

/// The same for a transaction that only reads. It never waits or conflicts, and its reads always
/// belong together, but it may miss the commits of about the last round, even this worker's.
///
/// It sees the commit at `after` and all before it, or is `TXK_E_BLOCKED` while an earlier
/// transaction is open. No version that it could see is collected until it ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_begin_snapshot(
    worker: *mut txk_cicada_worker,
    now_ns: u64,
    after: u64,
) -> i32 {
    with(worker, |worker| {
        worker.run(|core| {
            core.begin_snapshot(now_ns, Some(Timestamp(after)))
                .map(drop)
        })
    })
}

/// The open transaction's place in the serial order. A snapshot sees exactly the commits at or below
/// this. With no transaction open, the number means nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_timestamp(
    worker: *mut txk_cicada_worker,
    ts: *mut u64,
) -> i32 {
    with(worker, |worker| {
        Out::new(ts)?.set(worker.run(|core| Ok(core.transaction().timestamp()))?.0)
    })
}

/// Drops the transaction's writes and keeps its reads. A commit then shows whether what it read was
/// consistent, which matters when that is the reason for giving up. It leaves a prepared one as it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_discard_writes(worker: *mut txk_cicada_worker) -> i32 {
    command(worker, |core| core.transaction().discard_writes())
}

/// Validates the transaction, after which a commit cannot fail and an abort still works. An
/// operation is then `TXK_E_NO_TXN`, and changes nothing. Until it ends, later transactions on the
/// same records are `TXK_E_BLOCKED`. Nothing of it is in the log yet.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_prepare(
    worker: *mut txk_cicada_worker,
    ts: *mut u64,
) -> i32 {
    with(worker, |worker| {
        Out::new(ts)?.set(worker.run(Worker::prepare)?.0)
    })
}

/// Commits the transaction, prepared or not, and gives its timestamp. Tell nobody of it, or of what it
/// read, until `txk_cicada_store_is_durable`; the worker can go on meanwhile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_commit(
    worker: *mut txk_cicada_worker,
    ts: *mut u64,
) -> i32 {
    with(worker, |worker| {
        Out::new(ts)?.set(worker.run(Worker::commit)?.0)
    })
}

/// Ends the transaction, if one is open, with nothing changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_abort(worker: *mut txk_cicada_worker) -> i32 {
    command(worker, Worker::abort)
}
