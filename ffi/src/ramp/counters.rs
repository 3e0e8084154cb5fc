//! What partitions and clients count.

use crate::metrics::{self, Mirrors, txk_metric};
use crate::status::txk_detail;

/// What a partition has done since it started, and what it holds now. It can grow.
#[repr(C)]
pub struct txk_ramp_partition_counters {
    /// Read requests taken, of either round. One-sided reads never show here.
    pub gets: u64,
    /// Writes prepared, or recovered as prepared.
    pub prepared: u64,
    /// Writes committed.
    pub committed: u64,
    /// Prepared writes dropped.
    pub aborted: u64,
    /// Prepares refused for want of room.
    pub refused_full: u64,
    /// Writes that the partitions committed without their client.
    pub terminated_commits: u64,
    /// Writes that the partitions aborted without their client.
    pub terminated_aborts: u64,
    /// Overwritten versions and tombstones collected.
    pub collected: u64,
    /// Sessions that made way for newer ones.
    pub sessions_evicted: u64,
    /// Keys held now, deleted ones that await collection included.
    pub keys: u64,
    /// Versions held now.
    pub versions: u64,
    /// Writes prepared now and not yet decided.
    pub pending_writes: u64,
    /// Arena space in use now.
    pub used_bytes: u64,
    /// Batches with changes that were handed out to be stored.
    pub batches: u64,
    /// Replies that wait now, to be polled or for their batch.
    pub waiting_replies: u64,
}

impl Mirrors for txk_ramp_partition_counters {
    type Rust = ramp_core::PartitionCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_counters_metrics(
    counters: *const txk_ramp_partition_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_ramp_partition_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_ramp_partition_counters>(index, words)
}

/// What a client has done since it started. It can grow.
#[repr(C)]
pub struct txk_ramp_client_counters {
    /// Read transactions committed.
    pub reads: u64,
    /// Write transactions committed.
    pub writes: u64,
    /// Transactions aborted.
    pub aborted: u64,
    /// Writes whose outcome is unknown.
    pub unknown: u64,
    /// Reads that went to a second round.
    pub second_rounds: u64,
    /// Reads that started again, after a collection or a partition's restart.
    pub read_restarts: u64,
    /// Writes that were refused and tried again.
    pub write_retries: u64,
    /// Times that a transaction's unanswered messages were sent again.
    pub retransmissions: u64,
    /// Keys read one-sidedly.
    pub one_sided_hits: u64,
    /// Keys whose one-sided read missed, and that were asked for by message.
    pub fallbacks: u64,
}

impl Mirrors for txk_ramp_client_counters {
    type Rust = ramp_core::ClientCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_counters_metrics(
    counters: *const txk_ramp_client_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_ramp_client_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_ramp_client_counters>(index, words)
}
