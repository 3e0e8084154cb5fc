//! What a client counts.

use dstm_kv::ClientCounters;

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

impl From<ClientCounters> for txk_dstm_client_counters {
    fn from(counters: ClientCounters) -> Self {
        Self {
            committed: counters.committed,
            aborted: counters.aborted,
            unknown: counters.unknown,
            commands: counters.commands,
            lost: counters.lost,
            waits: counters.waits,
            overruled: counters.overruled,
            helped: counters.helped,
            orphans: counters.orphans,
            swept: counters.swept,
        }
    }
}
