//! What a replica counts.

use segment_core::ReplicaCounters;

/// What a replica has done since it started. It can grow.
#[repr(C)]
pub struct txk_segment_replica_counters {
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
}

impl From<ReplicaCounters> for txk_segment_replica_counters {
    fn from(counters: ReplicaCounters) -> Self {
        Self {
            proposals: counters.proposals,
            agreed: counters.agreed,
            adopted: counters.adopted,
            merges: counters.merges,
            stale: counters.stale,
            messages: counters.messages,
        }
    }
}
