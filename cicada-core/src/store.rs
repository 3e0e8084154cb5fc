//! What all workers share.

use core::alloc::Layout;
use core::fmt;
use core::mem::MaybeUninit;

use txkit_base::{Carver, ConfigError, MemoryError};

use crate::backoff::Backoff;
use crate::config::{Index, LogConfig, StoreConfig};
use crate::heap::{Extent, Heap};
use crate::ids::Timestamp;
use crate::index::node;
use crate::memory::{LINE_WORDS, Memory, WORD_BYTES};
use crate::sync::{AcqRel, Acquire, Padded, Release, Word};
use crate::table::Table;
use crate::timeline::{Slot, Timeline};
use crate::version::MAX_PLACE;
use crate::wal::{Log, LogState};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum State {
    Unopened,
    Recovering,
    /// The recovery failed, so the memory holds only part of the data.
    Broken,
    Running,
    Stopped,
}

pub(crate) struct Parts<'m> {
    heap: Heap<'m>,
    tables: &'m [Table],
    slots: &'m [Padded<Slot>],
    logs: &'m [LogState],
}

/// Room for one delete, which may rewrite two nodes on each level of an index; and with a log, for
/// indexes that come out larger when a recovery builds them anew.
fn reserve_bytes(config: &StoreConfig<'_>) -> usize {
    let bytes = config.tables.iter().map(|table| match table.index {
        Index::None => 256,
        Index::Hash => 4096,
        Index::Ordered => 32 * (node::max_bytes(config.node_entries, config.max_key_bytes) + 128),
    });
    let is_rebuilt =
        config.log.is_some() && config.tables.iter().any(|table| table.index != Index::None);
    bytes.max().unwrap_or(0) + if is_rebuilt { config.heap_bytes / 8 } else { 0 }
}

impl<'m> Parts<'m> {
    pub(crate) fn carve(
        carver: &mut Carver<'m>,
        config: &StoreConfig<'_>,
    ) -> Result<Self, MemoryError> {
        let mut end = 0;
        config
            .tables
            .iter()
            .try_for_each(|table| Table::place(&mut end, table, config).map(drop))?;
        let after = |at: usize, bytes: usize| {
            let end = at.checked_add((bytes / WORD_BYTES).next_multiple_of(LINE_WORDS));
            end.filter(|&end| end as u64 <= MAX_PLACE)
                .ok_or(MemoryError::Overflow)
        };
        let reserve = after(end, config.heap_bytes)?;
        let extent = Extent {
            start: end,
            reserve,
            end: after(reserve, reserve_bytes(config))?,
        };
        let (workers, log) = (
            usize::from(config.max_workers),
            config.log.unwrap_or_default(),
        );
        let (logs, log_words) = (
            if config.log.is_some() { workers } else { 0 },
            LogState::words(&log),
        );
        let log_bytes = (log_words * WORD_BYTES)
            .checked_mul(logs)
            .ok_or(MemoryError::Overflow)?;
        let memory = Memory::carve(carver, after(extent.end, log_bytes)?)?;

        let mut end = 0;
        let mut table = |at: usize| {
            Table::place(&mut end, &config.tables[at], config).expect("it was placed above")
        };
        Ok(Self {
            heap: Heap {
                memory,
                extent,
                shards: carver.slice(extent.shards(), |shard| extent.shard(memory, shard))?,
                debt: carver.slice(1, |_| Word::new(0))?,
            },
            tables: carver.slice(config.tables.len(), &mut table)?,
            slots: carver.slice(workers + 1, |_| Slot::new())?,
            logs: carver.slice(logs, |at| LogState::new(extent.end + at * log_words, &log))?,
        })
    }
}

/// Tables of records, shared by the threads that each have a [`Worker`](crate::Worker).
pub struct Store<'m> {
    /// Without its tables.
    pub(crate) config: StoreConfig<'static>,
    pub(crate) heap: Heap<'m>,
    pub(crate) tables: &'m [Table],
    pub(crate) logs: &'m [LogState],
    pub(crate) timeline: Timeline<'m>,
    pub(crate) backoff: Padded<Backoff>,
    worker_layout: Layout,
    state: Word,
    /// The last stable timestamp that had nothing logged between the cut and it.
    quiet_until: Padded<Word>,
    /// The journal's salt, and the newest generation of log files.
    pub(crate) salt: Word,
    pub(crate) generation: Word,
}

impl<'m> Store<'m> {
    /// An empty store in `memory`, which must satisfy [`StoreConfig::layout`]. One with a log gives
    /// no worker until [`Journal::open`](crate::Journal::open) has recovered it.
    pub fn new(
        config: &StoreConfig<'_>,
        memory: &'m mut [MaybeUninit<u8>],
    ) -> Result<Self, ConfigError> {
        let Parts {
            heap,
            tables,
            slots,
            logs,
        } = Parts::carve(&mut Carver::new(memory, config.layout()?)?, config)?;
        let state = if config.log.is_some() {
            State::Unopened
        } else {
            State::Running
        };
        Ok(Self {
            config: config.with_tables(&[]),
            heap,
            tables,
            logs,
            timeline: Timeline::new(slots),
            backoff: Padded::default(),
            worker_layout: config.worker_layout()?,
            state: Word::new(state as u64),
            quiet_until: Padded(Word::new(0)),
            salt: Word::new(0),
            generation: Word::new(0),
        })
    }

    /// The memory that each worker needs.
    pub fn worker_layout(&self) -> Layout {
        self.worker_layout
    }

    /// The settings of its log, if it has one.
    pub fn log_config(&self) -> Option<LogConfig> {
        self.config.log
    }

    /// One log for each possible worker; none if the store has no log. All must be polled, whether
    /// or not their workers exist.
    pub fn logs(&self) -> impl ExactSizeIterator<Item = Log<'_>> {
        (0..self.logs.len()).map(|number| Log::new(self, number))
    }

    /// A transaction that is begun after this follows every commit that the calling thread could know of.
    pub fn latest(&self) -> Timestamp {
        Timestamp(self.timeline.latest())
    }

    /// Every commit at or below this survives a crash, with all that it read. With no log, every
    /// commit is as durable as it will be.
    pub fn durable(&self) -> Timestamp {
        if self.logs.is_empty() {
            return Timestamp(u64::MAX);
        }
        // Whatever is stable has been appended, so if all that is durable, later reads are too.
        let (stable, cut) = (self.timeline.stable(), self.cut());
        let quiet = self.quiet_until.load(Acquire);
        if stable > quiet && self.newest_logged() <= cut {
            return Timestamp(
                self.quiet_until
                    .fetch_max(stable, AcqRel)
                    .max(stable)
                    .max(cut),
            );
        }
        Timestamp(quiet.max(cut))
    }

    /// Whether the commit at `ts` is durable. Unlike [`durable`](Self::durable), this moves time on
    /// if that is all that is missing, as it is for a transaction that wrote nothing in an idle store.
    pub fn is_durable(&self, ts: Timestamp) -> bool {
        if self.durable() < ts && self.timeline.stable() < ts.0 {
            self.timeline.advance(0);
        }
        self.durable() >= ts
    }

    /// The smallest durable watermark.
    pub(crate) fn cut(&self) -> u64 {
        self.logs.iter().map(LogState::durable).min().unwrap_or(0)
    }

    pub(crate) fn newest_logged(&self) -> u64 {
        self.logs.iter().map(LogState::newest).max().unwrap_or(0)
    }

    /// Refuses every write from now on, and makes nothing more durable. Call it when a write or a
    /// sync has failed: a retry that succeeds does not bring back what the failure lost.
    pub fn stop(&self) {
        self.change_state(State::Running, State::Stopped);
    }

    /// Whether it has been stopped or closed.
    pub fn is_stopped(&self) -> bool {
        self.is(State::Stopped)
    }

    /// The part of the heap that versions and the workers' caches take now.
    pub fn heap_used_bytes(&self) -> usize {
        self.heap.used_bytes()
    }

    #[inline]
    pub(crate) fn is(&self, state: State) -> bool {
        self.state.load(Acquire) == state as u64
    }

    pub(crate) fn change_state(&self, from: State, to: State) -> bool {
        self.state
            .compare_exchange(from as u64, to as u64, AcqRel, Acquire)
            .is_ok()
    }

    pub(crate) fn set_generation(&self, generation: u64) {
        self.generation.store(generation, Release);
    }
}

impl fmt::Debug for Store<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Store")
            .field("tables", &self.tables.len())
            .field("stable", &self.timeline.stable())
            .finish_non_exhaustive()
    }
}
