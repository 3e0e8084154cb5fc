//! What a replica counts.

use crate::metrics::{self, Mirrors, txk_metric};
use crate::status::txk_detail;

/// What a replica has done since it started. It can grow.
#[repr(C)]
pub struct txk_segment_replica_counters {
    /// Its transactions that committed, at once or by coordination.
    pub committed: u64,
    /// Those that aborted.
    pub aborted: u64,
    /// Transactions that it has put up for coordination.
    pub proposals: u64,
    /// Coordinations whose result it worked out.
    pub agreed: u64,
    /// Coordinations whose result it was told.
    pub adopted: u64,
    /// States that it merged.
    pub merges: u64,
    /// States that it ignored as being from an earlier epoch.
    pub stale: u64,
    /// Messages that it gave out.
    pub messages: u64,
    /// Records handed out to be stored.
    pub records: u64,
    /// Objects that are frozen for a coordination now.
    pub frozen: u64,
}

impl Mirrors for txk_segment_replica_counters {
    type Rust = segment_core::ReplicaCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_counters_metrics(
    counters: *const txk_segment_replica_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_segment_replica_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_segment_replica_counters>(index, words)
}
