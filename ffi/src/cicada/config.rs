//! A store's settings and tables.

use core::alloc::Layout;
use core::mem::offset_of;

use cicada_core::{Index, LogConfig, MAX_TABLES, MAX_WORKERS, StoreConfig, TableConfig};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::settings;
use crate::status::{Detail, RANGE, Status, flag, txk_detail};

/// The most tables in a store.
pub const TXK_CICADA_MAX_TABLES: usize = 256;
/// The most workers of a store.
pub const TXK_CICADA_MAX_WORKERS: u32 = 256;
/// The `inline_bytes` that makes a record's head one cache line.
pub const TXK_CICADA_INLINE_BYTES: u32 = 24;

const _: () = assert!(
    TXK_CICADA_MAX_TABLES == MAX_TABLES
        && TXK_CICADA_MAX_WORKERS == MAX_WORKERS as u32
        && TXK_CICADA_INLINE_BYTES == TableConfig::new(Index::None, 1).inline_bytes as u32
);

/// The records have no keys, and are found by id.
pub const TXK_CICADA_INDEX_NONE: u32 = 0;
/// They are also found by key.
pub const TXK_CICADA_INDEX_HASH: u32 = 1;
/// They are also found by key, and by range of keys in the order of their bytes.
pub const TXK_CICADA_INDEX_ORDERED: u32 = 2;

/// One table's settings. A table is named by its position in the store's array of these.
#[repr(C)]
pub struct txk_cicada_table {
    /// One of `TXK_CICADA_INDEX_`. A restart may change a hash index to an ordered one, or back.
    pub index: u32,
    /// The most records. Each takes its head, whether it exists or not.
    pub max_records: u32,
    /// A version of up to this size can live in the record's head, which saves a cache miss. A key
    /// counts with two bytes more. The head takes 40 bytes more, in whole lines of 64.
    pub inline_bytes: u32,
}

impl txk_cicada_table {
    fn check(&self, detail: Detail) -> Status<TableConfig> {
        let index = match self.index {
            TXK_CICADA_INDEX_NONE => Index::None,
            TXK_CICADA_INDEX_HASH => Index::Hash,
            TXK_CICADA_INDEX_ORDERED => Index::Ordered,
            _ => return Err(RANGE),
        };
        let mut table = TableConfig::new(index, self.max_records);
        table.inline_bytes = detail.fit(self.inline_bytes, "inline_bytes")?;
        Ok(table)
    }
}

/// The settings of a store. Only the fields up to `seed` are required.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct txk_cicada_store_config {
    /// Set by `txk_cicada_store_config_default`.
    pub struct_size: u32,
    /// The most workers at a time, and so the number of logs. From 1 to `TXK_CICADA_MAX_WORKERS`.
    /// Default 1.
    pub max_workers: u32,
    /// Seeds the hash indexes and the back-off, and salts a new journal. Use random bits.
    pub seed: u64,
    /// Space for the versions that are not in heads, ordered indexes among them. Default 64 MiB.
    pub heap_bytes: u64,
    /// How often workers synchronise their clocks, move snapshots on and collect. Default 100 us.
    pub round_ns: u64,
    /// The longest key, up to 65,535. Default 1,024.
    pub max_key_bytes: u32,
    /// The longest value, up to 15 MiB. Default 1 MiB.
    pub max_value_bytes: u32,
    /// The most records and index nodes that one transaction uses. Snapshots have no limit.
    /// Default 32,768.
    pub max_accesses: u32,
    /// The most entries in a node of an ordered index, from 4 to 128. Default 64.
    pub node_entries: u32,
    /// How often a pending version is looked at before `TXK_E_BLOCKED`. Default 2,000.
    pub max_spins: u32,
    /// 1 for a store with logs and a journal. Default 0: the data lasts as long as the memory.
    pub logged: u32,
    /// If logged, each worker's buffer, which should hold what it commits during a sync.
    /// Default 8 MiB.
    pub log_buffer_bytes: u32,
    /// If logged, the largest transaction: 16 bytes, and for each write 10, its key and its value.
    /// Default 4 MiB.
    pub max_txn_bytes: u32,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_cicada_store_config {
    const MIN_SIZE: usize = offset_of!(Self, heap_bytes);

    fn defaults() -> Self {
        Self::from(&StoreConfig::new(&[], 1, 0))
    }
}

settings! {
    txk_cicada_store_config => StoreConfig<'_> {
        max_workers, seed, heap_bytes, round_ns, max_key_bytes, max_value_bytes, max_accesses,
        node_entries, max_spins,
    } else |config| {
        logged: config.log.is_some().into(),
        log_buffer_bytes: config.log.unwrap_or_default().buffer_bytes,
        max_txn_bytes: config.log.unwrap_or_default().max_txn_bytes,
    }
}

impl txk_cicada_store_config {
    /// Gives the core's settings and the store's layout to `body`, if they are valid.
    pub(super) unsafe fn with_tables(
        &self,
        tables: *const txk_cicada_table,
        count: usize,
        detail: Detail,
        body: impl FnOnce(&StoreConfig<'_>, Layout) -> Status,
    ) -> Status {
        let mut list = [TableConfig::new(Index::None, 0); MAX_TABLES];
        let list = list.get_mut(..count).ok_or(RANGE)?;
        for (place, table) in list.iter_mut().zip(pointers::inputs(tables, count)?) {
            *place = table.check(detail)?;
        }
        let mut log = LogConfig::default();
        log.buffer_bytes = self.log_buffer_bytes;
        log.max_txn_bytes = self.max_txn_bytes;

        let mut config = StoreConfig::new(list, 1, 0);
        self.apply(&mut config, detail)?;
        config.log = flag(self.logged)?.then_some(log);
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        body(&config, layout)
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_config_default(
    config: *mut txk_cicada_store_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings and `count` tables, and names the setting at fault. More than
/// `TXK_CICADA_MAX_TABLES` are `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_config_check(
    config: *const txk_cicada_store_config,
    tables: *const txk_cicada_table,
    count: usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?.with_tables(tables, count, Detail::new(detail), |_, _| Ok(()))
    })
}
