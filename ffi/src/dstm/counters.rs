//! What a client counts.

use crate::metrics::{self, Mirrors, txk_metric};
use crate::status::txk_detail;

/// What a client has done since it started. It can grow.
#[repr(C)]
pub struct txk_dstm_client_counters {
    /// Transactions that committed.
    pub committed: u64,
    /// Transactions that aborted, for any cause.
    pub aborted: u64,
    /// Transactions whose outcome is unknown.
    pub unknown: u64,
    /// Commands that it gave out.
    pub commands: u64,
    /// Commands that were reported lost.
    pub lost: u64,
    /// Times that it waited for an owner.
    pub waits: u64,
    /// Owners that it aborted.
    pub overruled: u64,
    /// Keys that it rolled forward or back for their owners.
    pub helped: u64,
    /// Of those, the keys whose owners' statuses had been swept or lost.
    pub orphans: u64,
    /// Items that its sweeps removed.
    pub swept: u64,
}

impl Mirrors for txk_dstm_client_counters {
    type Rust = dstm_kv::ClientCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_counters_metrics(
    counters: *const txk_dstm_client_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_dstm_client_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_dstm_client_counters>(index, words)
}
