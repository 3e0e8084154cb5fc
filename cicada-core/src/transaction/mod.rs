//! A transaction: its state, how it opens, and how it ends without committing.

mod accesses;
mod collection;
mod operations;
mod staging;
mod validation;

use core::fmt;

pub(crate) use accesses::Accesses;
pub use operations::Entry;
pub(crate) use operations::split_key;
pub(crate) use staging::Target;

use crate::chain::Chain;
use crate::error::Cause;
use crate::garbage::Batch;
use crate::heap::Cache;
use crate::ids::Timestamp;
use crate::memory::Memory;
use crate::store::Store;
use crate::table::Table;
use crate::timeline::Slot;
use crate::version::{Status, Version};
use crate::worker::WorkerCounters;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    /// None is open, and this is why.
    Closed(Cause),
    Snapshot,
    Open,
    /// It has passed validation.
    Prepared,
}

/// A [`Worker`](crate::Worker)'s open transaction.
///
/// It sees its own writes. Unless it is a snapshot, it may read values that do not belong together;
/// it then cannot commit. Any error ends it.
pub struct Transaction<'s> {
    pub(crate) store: &'s Store<'s>,
    memory: Memory<'s>,
    pub(crate) slot: &'s Slot,
    pub(crate) worker: u8,
    pub(crate) phase: Phase,
    /// It sees the versions below this, and writes at it.
    pub(crate) ts: u64,
    /// The stable timestamp when it began.
    pin: u64,
    accesses: Accesses<'s>,
    /// How many of its writes are in their chains.
    installed: usize,
    /// The size of its writes in the log.
    log_bytes: usize,
    cache: Cache<'s>,
    /// Its drafts that the current operation has replaced, and may still be reading.
    spent: Batch,
    pub(crate) may_use_reserve: bool,
    /// Records that were seen to be worth moving into their heads.
    promotions: heapless::Vec<usize, { collection::MAX_PROMOTIONS }>,
    /// How many collections there had been when the heap was last found full.
    collections_seen: u64,
    /// Transactions and writes since the worker's last round.
    pub(crate) round_work: usize,
    /// Commits since the last conflict.
    pub(crate) streak: u64,
    pub(crate) counters: WorkerCounters,
}

impl<'s> Transaction<'s> {
    pub(crate) fn new(store: &'s Store<'s>, worker: u8, accesses: Accesses<'s>) -> Self {
        Self {
            store,
            memory: store.heap.memory,
            slot: &store.timeline.slots[usize::from(worker)],
            worker,
            phase: Phase::Closed(Cause::NoTransaction),
            ts: 0,
            pin: 0,
            accesses,
            installed: 0,
            log_bytes: 0,
            cache: Cache::new(store.heap, store.config.max_workers),
            spent: Batch::default(),
            may_use_reserve: false,
            promotions: heapless::Vec::new(),
            collections_seen: 0,
            round_work: 0,
            streak: validation::CALM_STREAK,
            counters: WorkerCounters::default(),
        }
    }

    /// Its place in the serial order. A snapshot sees exactly the commits at or below this.
    #[inline]
    pub fn timestamp(&self) -> Timestamp {
        Timestamp(if self.phase == Phase::Snapshot {
            self.pin
        } else {
            self.ts
        })
    }

    #[inline]
    pub(crate) fn open(&mut self, after: u64) -> Result<(), Cause> {
        (self.ts, self.pin) = self
            .store
            .timeline
            .enter(self.slot, self.worker, after)
            .ok_or(Cause::ClockExhausted)?;
        self.phase = Phase::Open;
        Ok(())
    }

    #[inline]
    pub(crate) fn open_snapshot(&mut self) {
        self.pin = self.store.timeline.enter_snapshot(self.slot);
        (self.ts, self.phase) = (self.pin + 1, Phase::Snapshot);
    }

    /// Drops its writes and keeps its reads. A commit then shows whether what it read was
    /// consistent, which matters when that is the reason for giving up.
    pub fn discard_writes(&mut self) {
        if self.phase == Phase::Open {
            self.withdraw();
        }
    }

    fn withdraw(&mut self) {
        let (memory, mut retired) = (self.memory, Batch::default());
        let (entries, writes) = self.accesses.parts();
        for (position, &entry) in writes.iter().enumerate() {
            let access = &mut entries[entry as usize];
            let (chain, draft) = (
                Chain::new(memory, access.head),
                Version::new(memory, core::mem::take(&mut access.draft)),
            );
            if position < self.installed {
                chain.withdraw(draft);
                retired.push(draft, Status::Aborted, self.ts);
            } else {
                self.cache.free(draft);
            }
            if core::mem::take(&mut access.is_new) {
                Table::heads_at(self.store.tables, chain.at).release(chain);
            }
            // A write has shown that the record exists.
            (access.intent, access.is_read) = (accesses::Intent::Read, true);
        }
        self.accesses.clear_writes();
        (self.installed, self.log_bytes) = (0, 0);
        self.retire(retired);
        self.free_spent();
    }

    #[inline]
    fn close(&mut self, cause: Cause) {
        if self.phase != Phase::Snapshot {
            self.accesses.clear();
        }
        (self.phase, self.installed, self.log_bytes) = (Phase::Closed(cause), 0, 0);
        self.slot.leave();
    }

    pub(crate) fn roll_back(&mut self, cause: Cause) {
        self.withdraw();
        self.close(cause);
    }

    /// Ends it because of `cause`, and gives the error to report.
    #[cold]
    pub(crate) fn fail(&mut self, mut cause: Cause) -> Cause {
        self.roll_back(cause);
        if matches!(cause, Cause::HeapFull | Cause::Collecting) {
            self.collect_all();
        }
        if cause == Cause::HeapFull && self.may_gain_room() {
            cause = Cause::Collecting;
        }
        match cause {
            Cause::Conflict => {
                (self.counters.conflicts, self.streak) = (self.counters.conflicts + 1, 0)
            }
            _ if cause.is_transient() => self.counters.stalls += 1,
            _ => {}
        }
        self.phase = Phase::Closed(cause);
        cause
    }
}

impl fmt::Debug for Transaction<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Transaction")
            .field("phase", &self.phase)
            .field("ts", &self.ts)
            .finish_non_exhaustive()
    }
}
