//! A replica's settings and counters.

use txkit_base::{ConfigError, require};

/// The most replicas in a group.
pub const MAX_REPLICAS: u8 = 64;

/// The settings of a [`Replica`](crate::Replica). `replicas`, `objects` and `group` are the same on all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReplicaConfig {
    /// Its number, below `replicas`.
    pub id: u8,
    /// From 1 to [`MAX_REPLICAS`].
    pub replicas: u8,
    /// Objects are numbered from 0.
    pub objects: u32,
    /// Messages and records with another are refused. Give each group its own. Default 0.
    pub group: u64,
    /// Whether it stores its state, through `poll_persist`. One that does not must never start again
    /// in the same group. Default true.
    pub persists: bool,
    /// How soon a change is sent. Default 1 ms.
    pub gossip_ns: u64,
    /// How often a coordination that is waiting is sent again. Default 20 ms.
    pub retransmit_ns: u64,
    /// How often all objects are sent, which makes up for lost gossip. Default 1 s.
    pub resync_ns: u64,
}

impl ReplicaConfig {
    /// The defaults.
    pub const fn new(id: u8, replicas: u8, objects: u32) -> Self {
        Self {
            id,
            replicas,
            objects,
            group: 0,
            persists: true,
            gossip_ns: 1_000_000,
            retransmit_ns: 20_000_000,
            resync_ns: 1_000_000_000,
        }
    }

    pub(crate) fn check(&self) -> Result<(), ConfigError> {
        require(
            self.id < self.replicas && self.replicas <= MAX_REPLICAS,
            "id must be below replicas, and that at most 64",
        )?;
        require(self.objects > 0, "objects must be at least 1")?;
        require(
            self.gossip_ns > 0 && self.retransmit_ns > 0 && self.resync_ns > 0,
            "gossip_ns, retransmit_ns and resync_ns must be at least 1",
        )
    }
}

txkit_base::counters! {
    /// What a replica has done since it started.
    pub struct ReplicaCounters {
        /// Its transactions that committed, at once or by coordination.
        committed: Total,
        /// Those that aborted.
        aborted: Total,
        /// Transactions that it has put up for coordination.
        proposals: Total,
        /// Coordinations whose result it worked out.
        agreed: Total,
        /// Coordinations whose result it was told.
        adopted: Total,
        /// States that it merged.
        merges: Total,
        /// States that it ignored as being from an earlier epoch.
        stale: Total,
        /// Messages that it gave out.
        messages: Total,
        /// Records handed out to be stored.
        records: Total,
        /// Objects that are frozen for a coordination now.
        frozen: Gauge,
    }
}
