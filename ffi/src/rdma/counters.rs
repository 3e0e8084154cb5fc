//! What channels and tables count.

use crate::metrics::{self, Mirrors, txk_metric};
use crate::status::txk_detail;

/// What a channel has done since it was made. It can grow.
#[repr(C)]
pub struct txk_rdma_channel_counters {
    /// Messages sent.
    pub sent: u64,
    /// Messages received.
    pub received: u64,
    /// Bytes of messages sent.
    pub sent_bytes: u64,
    /// Bytes of messages received.
    pub received_bytes: u64,
    /// Frames sent. A long message takes several.
    pub frames_sent: u64,
    /// Frames received.
    pub frames_received: u64,
    /// Times that it ran out of credit, or of room in the send queue.
    pub stalls: u64,
    /// One-sided reads started.
    pub reads: u64,
    /// One-sided reads that found no room.
    pub reads_refused: u64,
}

impl Mirrors for txk_rdma_channel_counters {
    type Rust = rdma_transport::ChannelCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_counters_metrics(
    counters: *const txk_rdma_channel_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_rdma_channel_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_rdma_channel_counters>(index, words)
}

/// What a table has done since it was made. It can grow.
#[repr(C)]
pub struct txk_rdma_table_counters {
    /// Images published.
    pub published: u64,
    /// Of those, the ones that kept their slots.
    pub rewritten: u64,
    /// Valid images that made way for newer ones.
    pub evicted: u64,
    /// Images that were larger than the table.
    pub too_large: u64,
}

impl Mirrors for txk_rdma_table_counters {
    type Rust = rdma_transport::TableCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_counters_metrics(
    counters: *const txk_rdma_table_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_rdma_table_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_counters_help(index: usize, words: *mut txk_detail) -> i32 {
    metrics::help::<txk_rdma_table_counters>(index, words)
}
