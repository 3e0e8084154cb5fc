//! What stores and workers count.

use crate::metrics::{self, Mirrors, txk_metric};
use crate::status::txk_detail;

/// What a store has done since it was made, and what it holds now. It can grow.
#[repr(C)]
pub struct txk_cicada_store_counters {
    /// Transactions that committed, snapshots included.
    pub committed: u64,
    /// Workers that exist now.
    pub workers: u64,
    /// The part of the heap that versions and the workers' caches take now.
    pub used_bytes: u64,
    /// What waits in the log buffers now.
    pub log_waiting_bytes: u64,
}

impl Mirrors for txk_cicada_store_counters {
    type Rust = cicada_core::StoreCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_counters_metrics(
    counters: *const txk_cicada_store_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_cicada_store_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_cicada_store_counters>(index, words)
}

/// What a worker has done since it was made. It can grow.
#[repr(C)]
pub struct txk_cicada_worker_counters {
    /// Transactions that committed, snapshots included.
    pub committed: u64,
    /// Transactions that ended in a conflict.
    pub conflicts: u64,
    /// Conflicts that were found before anything was installed.
    pub early_aborts: u64,
    /// Transactions that ended as busy, or for want of room that will come back.
    pub stalls: u64,
    /// Blind writes that went below a newer version.
    pub mid_chain_writes: u64,
    /// Versions that it moved into their records' heads.
    pub promotions: u64,
    /// Versions that it freed.
    pub collected: u64,
}

impl Mirrors for txk_cicada_worker_counters {
    type Rust = cicada_core::WorkerCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_counters_metrics(
    counters: *const txk_cicada_worker_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_cicada_worker_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_cicada_worker_counters>(index, words)
}
