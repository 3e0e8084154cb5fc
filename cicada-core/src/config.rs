//! A store's settings.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, require};

use crate::store::Parts;
use crate::transaction::Accesses;
use crate::wal::{block, entry};

/// The most tables in a store.
pub const MAX_TABLES: usize = 256;
/// The most workers of a store.
pub const MAX_WORKERS: u16 = 256;

/// How a table's records are found, besides by their ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Index {
    /// They have no keys.
    None,
    /// By key.
    Hash,
    /// By key, and by range of keys in the order of their bytes.
    Ordered,
}

/// One table's settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableConfig {
    /// A restart may change `Hash` to `Ordered` or back.
    pub index: Index,
    /// The most records. Each takes its head, whether it exists or not.
    pub max_records: u32,
    /// A version of up to this size can live in the record's head, which saves a cache miss. A key
    /// counts with two bytes more. The head takes 40 bytes more, in whole lines of 64. Default 24.
    pub inline_bytes: u16,
}

impl TableConfig {
    /// A table with heads of one cache line.
    pub const fn new(index: Index, max_records: u32) -> Self {
        Self {
            index,
            max_records,
            inline_bytes: 24,
        }
    }
}

/// The settings of the parallel log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogConfig {
    /// Each worker's buffer, which should hold what it commits during a sync. Default 8 MiB.
    pub buffer_bytes: u32,
    /// The largest transaction: 16 bytes, and for each write 10, its key and its value. Default 4 MiB.
    pub max_txn_bytes: u32,
}

impl Default for LogConfig {
    fn default() -> Self {
        Self {
            buffer_bytes: 8 << 20,
            max_txn_bytes: 4 << 20,
        }
    }
}

impl LogConfig {
    /// A buffer of this size suits [`Log`](crate::Log) and [`Journal`](crate::Journal).
    pub fn max_block_bytes(&self) -> usize {
        block::HEADER_BYTES + (self.buffer_bytes as usize).max(1024).next_multiple_of(8)
    }
}

/// The settings of a [`Store`](crate::Store).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StoreConfig<'t> {
    /// From 1 to [`MAX_TABLES`]. A restart may add more at the end.
    pub tables: &'t [TableConfig],
    /// The most workers at a time, and so the number of logs. From 1 to [`MAX_WORKERS`].
    pub max_workers: u16,
    /// Seeds the hash indexes and the back-off, and salts a new journal. Use random bits.
    pub seed: u64,
    /// Space for the versions that are not in heads, ordered indexes among them. Default 64 MiB.
    pub heap_bytes: usize,
    /// The longest key. Default 1,024.
    pub max_key_bytes: u16,
    /// The longest value, at most 15 MiB. Default 1 MiB.
    pub max_value_bytes: u32,
    /// The most records and index nodes that one transaction uses. Snapshots have no limit. Default 32,768.
    pub max_accesses: u32,
    /// The most entries in a node of an ordered index, from 4 to 128. Default 64.
    pub node_entries: u16,
    /// How often a pending version is looked at before the wait ends as `Blocked`. Default 2,000.
    pub max_spins: u32,
    /// How often workers synchronise their clocks, move snapshots on and collect, at least. Default 100 µs.
    pub round_ns: u64,
    /// Without one, the data lasts as long as the memory. Default none.
    pub log: Option<LogConfig>,
}

impl<'t> StoreConfig<'t> {
    /// The defaults.
    pub const fn new(tables: &'t [TableConfig], max_workers: u16, seed: u64) -> Self {
        Self {
            tables,
            max_workers,
            seed,
            heap_bytes: 64 << 20,
            max_key_bytes: 1024,
            max_value_bytes: 1 << 20,
            max_accesses: 1 << 15,
            node_entries: 64,
            max_spins: 2000,
            round_ns: 100_000,
            log: None,
        }
    }

    /// The same settings with other tables.
    pub const fn with_tables<'u>(&self, tables: &'u [TableConfig]) -> StoreConfig<'u> {
        let Self {
            max_workers,
            seed,
            heap_bytes,
            max_key_bytes,
            max_value_bytes,
            max_accesses,
            node_entries,
            max_spins,
            round_ns,
            log,
            ..
        } = *self;
        StoreConfig {
            tables,
            max_workers,
            seed,
            heap_bytes,
            max_key_bytes,
            max_value_bytes,
            max_accesses,
            node_entries,
            max_spins,
            round_ns,
            log,
        }
    }

    fn check(&self) -> Result<(), ConfigError> {
        require(
            (1..=MAX_TABLES).contains(&self.tables.len()),
            "there must be from 1 to 256 tables",
        )?;
        require(
            (1..=MAX_WORKERS).contains(&self.max_workers),
            "max_workers must be from 1 to 256",
        )?;
        require(
            self.tables.iter().all(|table| table.max_records > 0),
            "max_records must be at least 1",
        )?;
        require(
            self.max_value_bytes <= 15 << 20,
            "max_value_bytes must be at most 15 MiB",
        )?;
        require(
            (4..=1 << 28).contains(&self.max_accesses),
            "max_accesses must be from 4 to 2^28",
        )?;
        require(
            (4..=128).contains(&self.node_entries),
            "node_entries must be from 4 to 128",
        )?;
        let Some(log) = self.log else { return Ok(()) };
        let largest =
            entry::OVERHEAD_BYTES + usize::from(self.max_key_bytes) + self.max_value_bytes as usize;
        require(
            log.max_txn_bytes as usize >= largest,
            "max_txn_bytes must be at least 40 more than max_key_bytes and max_value_bytes together",
        )?;
        require(
            (log.max_txn_bytes..=1 << 30).contains(&log.buffer_bytes),
            "buffer_bytes must be from max_txn_bytes to 1 GiB",
        )
    }

    /// The memory that a store with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        self.check()?;
        Ok(Carver::measure(|carver| Parts::carve(carver, self))?)
    }

    /// The memory that each of its workers needs.
    pub fn worker_layout(&self) -> Result<Layout, ConfigError> {
        self.check()?;
        Ok(Carver::measure(|carver| {
            Accesses::carve(carver, self.max_accesses)
        })?)
    }
}
