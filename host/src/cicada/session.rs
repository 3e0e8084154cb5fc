//! Runs closures as transactions, with retries.

use std::fmt;

use cicada_core::{Cause, Timestamp, Transaction, Worker, WorkerCounters};
use self_cell::{MutBorrow, self_cell};

use super::shared::{LOOK_AGAIN, Shared};
use super::{SetupError, TxnError};
use crate::Memory;

/// After this many attempts, the thread that is in the way is probably not running.
const EAGER_ATTEMPTS: u32 = 8;
const YIELDING_ATTEMPTS: u32 = 64;

self_cell!(
    struct OwnedWorker<'d> {
        owner: (&'d Shared, MutBorrow<Memory>),
        #[covariant]
        dependent: Worker,
    }
);

/// Aborts a transaction whose closure panics, which would otherwise hold everything back.
struct Attempt<'a, 's>(&'a mut Worker<'s>);

impl Drop for Attempt<'_, '_> {
    fn drop(&mut self) {
        self.0.abort();
    }
}

/// One thread's handle on a [`Database`](super::Database). Its transactions see its earlier ones.
pub struct Session<'d> {
    shared: &'d Shared,
    worker: OwnedWorker<'d>,
    last: Timestamp,
}

impl<'d> Session<'d> {
    pub(super) fn new(shared: &'d Shared) -> Result<Self, SetupError> {
        let memory = MutBorrow::new(Memory::new(shared.store().worker_layout())?);
        let worker = OwnedWorker::try_new((shared, memory), |(shared, memory)| {
            Worker::new(shared.store(), memory.borrow_mut().as_uninit())
        })?;
        Ok(Self {
            shared,
            worker,
            last: shared.store().latest(),
        })
    }

    /// Runs `body` as a serializable transaction, and returns once that is durable.
    ///
    /// `body` may run many times, and on a run that cannot commit it may read values that do not
    /// belong together. To give up on the strength of what it read, it calls
    /// [`discard_writes`](Transaction::discard_writes) and returns `Ok`.
    pub fn transact<T>(
        &mut self,
        body: impl FnMut(&mut Transaction<'_>) -> Result<T, Cause>,
    ) -> Result<T, TxnError> {
        let (value, ts) = self.submit(body)?;
        self.shared.wait_durable(ts).map(|()| value)
    }

    /// Runs `body` on a snapshot, which never conflicts, and returns once what it read is durable.
    /// It may miss what other sessions have committed in the last 100 µs or so.
    pub fn snapshot<T>(
        &mut self,
        body: impl FnMut(&mut Transaction<'_>) -> Result<T, Cause>,
    ) -> Result<T, TxnError> {
        let (value, ts) = self.submit_snapshot(body)?;
        self.shared.wait_durable(ts).map(|()| value)
    }

    /// As `transact`, but returns at once. Tell nobody the result until its timestamp is durable.
    #[inline]
    pub fn submit<T>(
        &mut self,
        body: impl FnMut(&mut Transaction<'_>) -> Result<T, Cause>,
    ) -> Result<(T, Timestamp), TxnError> {
        let committed = self.run(false, body)?;
        if self.shared.directory.is_some() {
            self.shared.announce();
        }
        Ok(committed)
    }

    /// As `snapshot`, but returns at once, like `submit`.
    #[inline]
    pub fn submit_snapshot<T>(
        &mut self,
        body: impl FnMut(&mut Transaction<'_>) -> Result<T, Cause>,
    ) -> Result<(T, Timestamp), TxnError> {
        self.run(true, body)
    }

    /// Has its later transactions see the commit at `ts`, which may be another session's.
    pub fn follow(&mut self, ts: Timestamp) {
        self.last = self.last.max(ts.min(self.shared.store().latest()));
    }

    /// What its worker has done.
    pub fn counters(&self) -> WorkerCounters {
        self.worker.borrow_dependent().counters()
    }

    #[inline]
    fn run<T>(
        &mut self,
        is_snapshot: bool,
        mut body: impl FnMut(&mut Transaction<'_>) -> Result<T, Cause>,
    ) -> Result<(T, Timestamp), TxnError> {
        let (shared, after) = (self.shared, Some(self.last));
        let (start_ns, mut attempts) = (shared.clock.now_ns(), 0);
        let mut now_ns = start_ns;
        let committed = self.worker.with_dependent_mut(|_, worker| {
            loop {
                let attempt = Attempt(worker);
                let begun = if is_snapshot {
                    attempt.0.begin_snapshot(now_ns, after)
                } else {
                    attempt.0.begin(now_ns, after)
                };
                let cause = match begun
                    .and_then(&mut body)
                    .and_then(|value| Ok((value, attempt.0.commit()?)))
                {
                    Ok(committed) => {
                        std::mem::forget(attempt);
                        return Ok(committed);
                    }
                    Err(cause) => cause,
                };
                drop(attempt);
                attempts += 1;
                now_ns = pause(shared, cause, attempts, worker.backoff_ns())?;
                if now_ns - start_ns > shared.config.timeout_ns {
                    return Err(TxnError::TimedOut(cause));
                }
            }
        })?;
        self.last = committed.1;
        Ok(committed)
    }
}

/// Waits before the next attempt, and gives the time.
#[cold]
fn pause(shared: &Shared, cause: Cause, attempts: u32, backoff_ns: u64) -> Result<u64, TxnError> {
    match cause {
        Cause::Stopped => {
            return Err(shared
                .cause_of_stop()
                .cloned()
                .map_or(TxnError::Refused(cause), TxnError::Stopped));
        }
        _ if !cause.is_transient() => return Err(TxnError::Refused(cause)),
        Cause::LogFull => {
            shared.hurry();
            std::thread::sleep(LOOK_AGAIN);
        }
        _ if attempts > YIELDING_ATTEMPTS => std::thread::sleep(LOOK_AGAIN),
        Cause::Conflict if attempts <= EAGER_ATTEMPTS => {}
        _ => std::thread::yield_now(),
    }
    let until_ns = shared.clock.now_ns()
        + if cause == Cause::Conflict {
            backoff_ns
        } else {
            0
        };
    Ok(std::iter::repeat_with(|| shared.clock.now_ns())
        .find(|&now_ns| now_ns >= until_ns)
        .unwrap_or(until_ns))
}

impl fmt::Debug for Session<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Session")
            .field("last", &self.last)
            .finish_non_exhaustive()
    }
}
