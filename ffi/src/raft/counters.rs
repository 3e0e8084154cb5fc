//! What nodes, replicas and clients count.

use crate::metrics::{self, Mirrors, txk_metric};
use crate::status::txk_detail;

/// What a node has done since it started. It can grow.
#[repr(C)]
pub struct txk_raft_node_counters {
    /// Elections that it stood in, pre-votes not counted.
    pub elections: u64,
    /// Elections that it won.
    pub leaderships: u64,
    /// Times that it stepped down for want of a quorum.
    pub quorum_losses: u64,
    /// Appends sent.
    pub appends: u64,
    /// Of those, the ones made from stored records.
    pub stored_appends: u64,
    /// Times that a follower's refusal made it go back.
    pub refusals: u64,
    /// Times that it dropped entries that conflicted with its leader's.
    pub truncations: u64,
    /// Records handed out to be stored.
    pub records: u64,
    /// Snapshot chunks sent.
    pub chunks: u64,
    /// Snapshots restored.
    pub restores: u64,
    /// Reads that a lease let through.
    pub lease_reads: u64,
    /// Times that it took a new incarnation, because its storage may have gone back in time.
    pub reincarnations: u64,
    /// Vacant seats that it gave to nodes, as leader, once they had caught up.
    pub admissions: u64,
}

impl Mirrors for txk_raft_node_counters {
    type Rust = raft_batch::NodeCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_counters_metrics(
    counters: *const txk_raft_node_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_raft_node_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_counters_help(index: usize, words: *mut txk_detail) -> i32 {
    metrics::help::<txk_raft_node_counters>(index, words)
}

/// What a replica has done since it started, and what it holds now. It can grow.
#[repr(C)]
pub struct txk_raft_replica_counters {
    /// Requests that it ran as leader and put in the log.
    pub writes: u64,
    /// Read-only requests that it answered.
    pub reads: u64,
    /// Requests that it recognised as repeats.
    pub repeats: u64,
    /// Requests that had to wait for room, or for a new leader's first commit.
    pub waits: u64,
    /// Requests that it sent on to another node.
    pub redirections: u64,
    /// Sessions that made way for newer ones.
    pub sessions_evicted: u64,
    /// Sessions held now.
    pub sessions: u64,
    /// Keys held now.
    pub keys: u64,
    /// The space that they take.
    pub used_bytes: u64,
    /// Writes staged now.
    pub staged_writes: u64,
}

impl Mirrors for txk_raft_replica_counters {
    type Rust = raft_batch::ReplicaCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_counters_metrics(
    counters: *const txk_raft_replica_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_raft_replica_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_raft_replica_counters>(index, words)
}

/// What a client has done since it started. It can grow.
#[repr(C)]
pub struct txk_raft_client_counters {
    /// Requests answered.
    pub answered: u64,
    /// Requests given up that changed nothing.
    pub aborted: u64,
    /// Requests whose outcome is unknown.
    pub unknown: u64,
    /// Sessions opened.
    pub opens: u64,
    /// Times that it turned to another node.
    pub redirections: u64,
    /// Messages sent again, to the same node or another.
    pub retransmissions: u64,
}

impl Mirrors for txk_raft_client_counters {
    type Rust = raft_batch::ClientCounters;
}

/// Lists the fields with their names and kinds. `size` is `sizeof *counters`, and there is at most
/// one for every 8 bytes of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_counters_metrics(
    counters: *const txk_raft_client_counters,
    size: usize,
    metrics: *mut txk_metric,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    metrics::list(counters, size, metrics, capacity, count)
}

/// The help text of the field at `index` in `txk_raft_client_counters_metrics`. Past the
/// last it is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_counters_help(
    index: usize,
    words: *mut txk_detail,
) -> i32 {
    metrics::help::<txk_raft_client_counters>(index, words)
}
