//! One thread's handle on a store.

use core::mem::MaybeUninit;

use txkit_base::{Carver, Rng, mix};

use crate::clock::Clock;
use crate::error::{Cause, JoinError};
use crate::ids::Timestamp;
use crate::store::{State, Store};
use crate::sync::{Acquire, Relaxed, Release};
use crate::transaction::{Accesses, Phase, Transaction};

/// A round ends early after this many transactions and writes, so that garbage is collected while it
/// is in the processor's cache, and also if the caller's clock stands still.
const MAX_ROUND_WORK: usize = 192;
/// After this many conflicts in a row, a boost is not enough.
const PATIENT_LOSSES: u64 = 3;

txkit_base::counters! {
    /// What a worker has done since it was made.
    pub struct WorkerCounters {
        /// Transactions that committed, snapshots included.
        committed: Total,
        /// Transactions that ended in a conflict.
        conflicts: Total,
        /// Conflicts that were found before anything was installed.
        early_aborts: Total,
        /// Transactions that ended as busy, or for want of room that will come back.
        stalls: Total,
        /// Blind writes that went below a newer version.
        mid_chain_writes: Total,
        /// Versions that it moved into their records' heads.
        promotions: Total,
        /// Versions that it freed.
        collected: Total,
    }
}

/// Runs one transaction at a time. It may move between threads, and holds nothing back while it has
/// no transaction open. Dropping it aborts that, and frees its place for a new worker.
pub struct Worker<'s> {
    pub(crate) txn: Transaction<'s>,
    clock: Clock,
    rng: Rng,
    /// Conflicts in a row.
    losses: u64,
    next_round_ns: u64,
    /// The stable timestamp after its last round.
    last_stable: u64,
    /// The worker that its last round looked at.
    peer: usize,
}

impl<'s> Worker<'s> {
    /// A worker in `memory`, which must satisfy [`Store::worker_layout`].
    pub fn new(store: &'s Store<'s>, memory: &'s mut [MaybeUninit<u8>]) -> Result<Self, JoinError> {
        if !store.is(State::Running) && !store.is(State::Stopped) {
            return Err(JoinError::NotRecovered);
        }
        Self::join(store, memory)
    }

    pub(crate) fn join(
        store: &'s Store<'s>,
        memory: &'s mut [MaybeUninit<u8>],
    ) -> Result<Self, JoinError> {
        let accesses = Accesses::carve(
            &mut Carver::new(memory, store.worker_layout())?,
            store.config.max_accesses,
        )?;
        let mut slots = store
            .timeline
            .slots
            .iter()
            .take(store.config.max_workers.into());
        let number = slots.position(|slot| {
            slot.is_taken
                .compare_exchange(0, 1, Acquire, Relaxed)
                .is_ok()
        });
        let number = number.ok_or(JoinError::Full(store.config.max_workers))?;
        Ok(Self {
            txn: Transaction::new(store, number as u8, accesses),
            clock: Clock::default(),
            rng: Rng::new(mix(store.config.seed ^ number as u64)),
            losses: 0,
            next_round_ns: 0,
            last_stable: store.timeline.stable(),
            peer: number,
        })
    }

    /// Its number, which is also that of its log.
    pub fn number(&self) -> u16 {
        self.txn.worker.into()
    }

    /// What it has done.
    pub fn counters(&self) -> WorkerCounters {
        self.txn.counters
    }

    /// The open transaction. If there is none, its operations say so.
    #[inline]
    pub fn transaction(&mut self) -> &mut Transaction<'s> {
        &mut self.txn
    }

    /// Begins a transaction that may write. It is ordered after this worker's earlier ones, and
    /// after the commit at `after`, which may be another worker's.
    #[inline]
    pub fn begin(
        &mut self,
        now_ns: u64,
        after: Option<Timestamp>,
    ) -> Result<&mut Transaction<'s>, Cause> {
        let after = self.start(now_ns, after)?;
        self.txn.open(self.clock.timestamp().max(after))?;
        Ok(&mut self.txn)
    }

    /// Begins a transaction that only reads. It never waits or conflicts, and its reads always
    /// belong together, but it may miss the commits of about the last round, even this worker's.
    ///
    /// With `after`, it sees that commit and all before it, or is `Blocked` while an earlier
    /// transaction is open. No version that it could see is collected until it ends.
    #[inline]
    pub fn begin_snapshot(
        &mut self,
        now_ns: u64,
        after: Option<Timestamp>,
    ) -> Result<&mut Transaction<'s>, Cause> {
        let (after, timeline) = (self.start(now_ns, after)?, &self.txn.store.timeline);
        if timeline.stable() < after && timeline.advance(0) < after {
            self.txn.counters.stalls += 1;
            return Err(Cause::Blocked);
        }
        self.txn.open_snapshot();
        Ok(&mut self.txn)
    }

    /// Does what is due between transactions, and checks `after`.
    #[inline]
    fn start(&mut self, now_ns: u64, after: Option<Timestamp>) -> Result<u64, Cause> {
        let (timeline, Timestamp(after)) = (&self.txn.store.timeline, after.unwrap_or_default());
        if !matches!(self.txn.phase, Phase::Closed(_)) {
            return Err(Cause::InTransaction);
        }
        self.txn.phase = Phase::Closed(Cause::NoTransaction);
        if after > self.txn.slot.last.load(Relaxed)
            && after > timeline.floor()
            && after > timeline.latest()
        {
            return Err(Cause::UnknownTimestamp);
        }
        self.clock.observe(now_ns);
        self.clock.is_boosted = self.txn.streak == 0;
        self.losses = if self.clock.is_boosted {
            self.losses + 1
        } else {
            0
        };
        if self.losses >= PATIENT_LOSSES {
            self.clock.follow(timeline.latest());
        }
        self.txn.round_work += 1;
        if self.clock.local_ns >= self.next_round_ns || self.txn.round_work >= MAX_ROUND_WORK {
            self.round();
        } else if self.txn.has_many_promotions() {
            self.txn.promote();
        }
        Ok(after)
    }

    /// Synchronises with one other worker, moves the bounds if nobody else has, and collects.
    #[cold]
    fn round(&mut self) {
        let store = self.txn.store;
        let (timeline, workers) = (&store.timeline, usize::from(store.config.max_workers));
        self.peer = (self.peer + 1) % workers;
        let peer = &timeline.slots[self.peer];
        let peer_last = peer.last.load(Relaxed);
        // After a pause, whoever moved the bounds may have done so long ago.
        let has_paused = self.next_round_ns == 0
            || self.clock.local_ns.saturating_sub(self.next_round_ns) > store.config.round_ns;
        self.clock.follow(peer_last.max(timeline.floor()));
        if has_paused || timeline.stable() == self.last_stable {
            timeline.advance(0);
        }
        self.txn.collect(self.txn.slot, true);
        if peer_last <= self.last_stable {
            self.txn.collect(peer, true);
        }
        self.txn.promote();
        self.txn.round_work = 0;
        store.backoff.tune(self.clock.local_ns, || {
            timeline
                .slots
                .iter()
                .map(|slot| slot.commits.load(Relaxed))
                .sum()
        });
        (self.last_stable, self.next_round_ns) = (
            timeline.stable(),
            self.clock.local_ns.saturating_add(store.config.round_ns),
        );
    }

    /// Validates the transaction, after which [`commit`](Self::commit) cannot fail and
    /// [`abort`](Self::abort) still works. Until one of them is called, later transactions on the same
    /// records are `Blocked`. Nothing of it is in the log yet.
    #[inline]
    pub fn prepare(&mut self) -> Result<Timestamp, Cause> {
        match self.txn.phase {
            Phase::Closed(cause) => return Err(cause),
            Phase::Open => self.txn.validate().map_err(|cause| self.txn.fail(cause))?,
            Phase::Snapshot | Phase::Prepared => {}
        }
        Ok(self.txn.timestamp())
    }

    /// Commits the transaction, and gives its timestamp. With a log, tell nobody of it, or of what it
    /// read, until [`Store::is_durable`]; the worker can go on meanwhile.
    #[inline]
    pub fn commit(&mut self) -> Result<Timestamp, Cause> {
        let ts = self.prepare()?;
        self.txn.publish();
        self.txn.streak += 1;
        self.txn.counters.committed += 1;
        self.txn
            .slot
            .commits
            .store(self.txn.slot.commits.load(Relaxed) + 1, Relaxed);
        Ok(ts)
    }

    /// Ends the transaction, if one is open, with nothing changed.
    pub fn abort(&mut self) {
        self.txn.roll_back(Cause::NoTransaction);
    }

    /// How long to pause before the retry after a conflict. The store tunes the range for throughput.
    pub fn backoff_ns(&mut self) -> u64 {
        self.rng.between(0, self.txn.store.backoff.max_ns())
    }

    /// Frees at once all the old versions that no transaction can see. Workers do so anyway as they run.
    pub fn collect(&mut self) {
        self.txn.collect_all();
    }
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.abort();
        self.txn.slot.is_taken.store(0, Release);
    }
}

impl core::fmt::Debug for Worker<'_> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Worker")
            .field("number", &self.number())
            .field("transaction", &self.txn)
            .finish_non_exhaustive()
    }
}

#[cfg(all(test, not(txkit_loom)))]
mod tests {
    extern crate std;

    use txkit_base::split_memory;

    use super::*;
    use crate::timeline::LAST;
    use crate::{Index, RecordId, StoreConfig, TableConfig, TableId};

    #[test]
    fn at_the_end_of_56_bits_writes_stop_and_snapshots_go_on() {
        let (tables, mut heap) = (
            [TableConfig::new(Index::None, 100)],
            std::vec::Vec::<u8>::with_capacity(80 << 20),
        );
        let (config, pool) = (
            StoreConfig::new(&tables, 1, 0),
            &mut heap.spare_capacity_mut(),
        );
        let store = Store::new(
            &config,
            split_memory(pool, config.layout().unwrap()).unwrap(),
        )
        .unwrap();
        let mut worker =
            Worker::new(&store, split_memory(pool, store.worker_layout()).unwrap()).unwrap();
        let mut last = Timestamp(store.timeline.advance(LAST - 20 * 256));
        let mut inserted = 0;
        while let Ok(txn) = worker.begin(inserted * 64, None) {
            txn.insert(TableId(0), b"late").unwrap();
            assert!(core::mem::replace(&mut last, worker.commit().unwrap()) < last);
            inserted += 1;
        }
        assert!((10..=20).contains(&inserted));
        for now_ns in [u64::MAX, 0, u64::MAX] {
            assert_eq!(
                worker.begin(now_ns, None).unwrap_err(),
                Cause::ClockExhausted
            );
            let txn = worker.begin_snapshot(now_ns, Some(last)).unwrap();
            assert_eq!(
                txn.read(TableId(0), RecordId(inserted - 1)),
                Ok(Some(&b"late"[..]))
            );
            worker.commit().unwrap();
        }
    }
}
