//! A replica's settings and counters.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, require};

use super::Parts;
use super::execution::{WRITES_AT, max_writes_bytes};
use crate::admin::MAX_REPORT_BYTES;
use crate::ids::NodeId;
use crate::membership::Membership;
use crate::node::NodeConfig;
use crate::transaction::{Limits, RESULT_BYTES};
use crate::wire;

/// The settings of one [`Replica`](crate::Replica). All but the node's `id` and `seed` should be the
/// same on every replica. One with less room than its leader stops when the data outgrows it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReplicaConfig {
    /// For its Raft node. The replica sets `max_entry_bytes` to what the limits need.
    pub node: NodeConfig,
    /// The largest things that it accepts.
    pub limits: Limits,
    /// Space for the data. A key and its value together take a multiple of 64 bytes. Default 64 MiB.
    pub arena_bytes: usize,
    /// The most keys. Default 524,288.
    pub max_keys: u32,
    /// The most client sessions; the one idle longest makes way. Default 4,096.
    pub max_sessions: u32,
    /// Space for each session's latest results; at least `max_request_bytes`. Default 8 MiB.
    pub session_bytes: usize,
    /// The most writes in entries that are not yet applied; at least `max_operations`. Default 32,768.
    pub max_staged_writes: u32,
    /// The most entries that are not yet applied. 1 is Raft with no grouping. Default 4,096.
    pub max_staged_entries: u32,
    /// The most requests that wait for those, the most reads that wait for a quorum, and the most
    /// replies that wait for `poll_transmit`. Default 1,024.
    pub max_waiting: u32,
    /// Whether the data is only for [`Replica::write`](crate::Replica::write) and its kin. Clients'
    /// messages are then malformed; administrators are still served. Default false.
    pub refuses_clients: bool,
}

impl ReplicaConfig {
    /// The defaults. The arguments are as for [`NodeConfig::new`].
    pub fn new(id: NodeId, founders: Membership, seed: u64) -> Self {
        Self {
            node: NodeConfig::new(id, founders, seed),
            limits: Limits::default(),
            arena_bytes: 64 << 20,
            max_keys: 1 << 19,
            max_sessions: 1 << 12,
            session_bytes: 8 << 20,
            max_staged_writes: 1 << 15,
            max_staged_entries: 1 << 12,
            max_waiting: 1 << 10,
            refuses_clients: false,
        }
    }

    pub(super) fn node_config(&self) -> NodeConfig {
        let mut node = self.node.clone();
        node.max_entry_bytes =
            WRITES_AT + max_writes_bytes(&self.limits) + self.limits.max_request_bytes as usize;
        node
    }

    /// A buffer of this size holds any message or record.
    pub fn max_message_bytes(&self) -> usize {
        self.node_config().max_message_bytes().max(MAX_REPORT_BYTES)
    }

    /// The memory that a replica with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        let Limits {
            max_operations,
            max_request_bytes,
            ..
        } = self.limits;
        // A reply must have room for a bare result of each transaction.
        let least_request = wire::HEADER_BYTES + RESULT_BYTES * usize::from(max_operations);
        require(max_operations > 0, "max_operations must be at least 1")?;
        require(
            (least_request..=64 << 20).contains(&(max_request_bytes as usize)),
            "max_request_bytes must be from 20 plus 7 for each of max_operations to 64 MiB",
        )?;
        require(
            self.session_bytes >= max_request_bytes as usize,
            "session_bytes must be at least max_request_bytes",
        )?;
        require(
            self.max_staged_writes >= max_operations.into(),
            "max_staged_writes must be at least max_operations",
        )?;
        require(
            self.max_sessions > 0 && self.max_staged_entries > 0 && self.max_waiting > 0,
            "max_sessions, max_staged_entries and max_waiting must be at least 1",
        )?;
        let node = self.node_config().layout()?;
        Ok(Carver::measure(|carver| Parts::carve(carver, self, node))?)
    }
}

txkit_base::counters! {
    /// What a replica has done since it started, and what it holds now.
    pub struct ReplicaCounters {
        /// Requests that it ran as leader and put in the log.
        writes: Total,
        /// Read-only requests that it answered.
        reads: Total,
        /// Requests that it recognised as repeats.
        repeats: Total,
        /// Requests that had to wait for room, or for a new leader's first commit.
        waits: Total,
        /// Requests that it sent on to another node.
        redirections: Total,
        /// Sessions that made way for newer ones.
        sessions_evicted: Total,
        /// Sessions held now.
        sessions: Gauge,
        /// Keys held now.
        keys: Gauge,
        /// The space that they take.
        used_bytes: Gauge,
        /// Writes staged now.
        staged_writes: Gauge,
    }
}
