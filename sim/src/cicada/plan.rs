//! The capacities that a seed draws.

use cicada_core::{Index, LogConfig, StoreConfig, TableConfig};
use txkit_base::Rng;

use super::workload::{MAX_KEY_BYTES, MAX_VALUE_BYTES};

/// What stays the same across restarts.
#[derive(Clone)]
pub(super) struct Plan {
    pub(super) keys: u64,
    pub(super) tables: [TableConfig; 3],
    heap_bytes: usize,
    node_entries: u16,
    pub(super) has_log: bool,
}

impl Plan {
    pub(super) fn draw(rng: &mut Rng) -> Self {
        let keys = [2, 6, 20, 80][rng.below(4) as usize];
        let tables = [Index::None, Index::Hash, Index::Ordered].map(|index| {
            let mut table = TableConfig::new(
                index,
                rng.between(keys / 2, if index == Index::None { keys } else { 2 * keys }) as u32,
            );
            table.inline_bytes = [0, 24, 88][rng.below(3) as usize];
            table
        });
        let heap_bytes = [1 << 10, 4 << 10, 16 << 10, 128 << 10][rng.below(4) as usize];
        Self {
            keys,
            tables,
            heap_bytes,
            node_entries: rng.between(4, 9) as u16,
            has_log: rng.chance(3, 4),
        }
    }

    /// The settings of one start.
    pub(super) fn config(&self, rng: &mut Rng) -> StoreConfig<'_> {
        let mut config = StoreConfig::new(&self.tables, rng.between(1, 4) as u16, rng.next_u64());
        (config.heap_bytes, config.node_entries) = (self.heap_bytes, self.node_entries);
        (config.max_key_bytes, config.max_value_bytes) = (MAX_KEY_BYTES, MAX_VALUE_BYTES);
        (config.max_accesses, config.max_spins) = ([24, 200][rng.below(2) as usize], 1);
        config.round_ns = [0, 2000, 100_000][rng.below(3) as usize];
        config.log = self.has_log.then(|| {
            let mut log = LogConfig::default();
            log.max_txn_bytes = rng.between(256, 900) as u32;
            log.buffer_bytes = log.max_txn_bytes + rng.below(3000) as u32;
            log
        });
        config
    }
}
