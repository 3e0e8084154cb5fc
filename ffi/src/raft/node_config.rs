//! A node's settings and counters.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::{Membership, NodeConfig, NodeCounters, NodeId};

use super::members::{self, txk_raft_member};
use crate::panic::guard;
use crate::pointers::{self, Config, Out};
use crate::status::{Detail, Status, txk_detail};

/// The settings of one node. The sizes and times should be the same on all. Only the fields up to
/// `seed` are required.
#[repr(C)]
pub struct txk_raft_node_config {
    /// Set by `txk_raft_node_config_default`.
    pub struct_size: u32,
    /// The most unacknowledged appends to one follower, from 1 to 32. Default 16.
    pub max_in_flight: u32,
    /// This node.
    pub id: u64,
    /// Random bits, different on each node and start.
    pub seed: u64,
    /// The longest proposal, up to 256 MiB. Default 1 MiB.
    pub max_entry_bytes: u64,
    /// A message or record takes no further entry past this size. Default 1 MiB.
    pub max_batch_bytes: u64,
    /// Room for the entries that are not yet applied and stored, at 13 bytes more than each has.
    /// What is left keeps older ones for slow followers. Up to 2 GiB. Default 16 MiB.
    pub window_bytes: u64,
    /// The most entries in that room. Default 60,000.
    pub window_entries: u64,
    /// How often a leader speaks when it has nothing to say. Default 50 ms.
    pub heartbeat_ns: u64,
    /// A follower campaigns after between one and two times this long without a leader, and a
    /// leader steps down after this long without a quorum. Default 500 ms.
    pub election_ns: u64,
    /// If not 0, a leader that heard from a quorum within this time reads with no round trip. That
    /// is safe only if this long on any clock, pauses included, is less than `election_ns` on
    /// every other. Default 0.
    pub lease_ns: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_raft_node_config {
    const MIN_SIZE: usize = offset_of!(Self, max_entry_bytes);

    fn defaults() -> Self {
        Self::from(&NodeConfig::new(NodeId(0), Membership::default(), 0))
    }
}

impl From<&NodeConfig> for txk_raft_node_config {
    fn from(config: &NodeConfig) -> Self {
        Self {
            struct_size: 0,
            id: config.id.0,
            seed: config.seed,
            max_entry_bytes: config.max_entry_bytes as u64,
            max_batch_bytes: config.max_batch_bytes as u64,
            window_bytes: config.window_bytes as u64,
            window_entries: config.window_entries.into(),
            max_in_flight: config.max_in_flight as u32,
            heartbeat_ns: config.heartbeat_ns,
            election_ns: config.election_ns,
            lease_ns: config.lease_ns,
        }
    }
}

impl txk_raft_node_config {
    pub(super) fn convert(&self, founders: Membership, detail: Detail) -> Status<NodeConfig> {
        let mut config = NodeConfig::new(NodeId(self.id), founders, self.seed);
        config.max_entry_bytes = detail.fit(self.max_entry_bytes, "max_entry_bytes")?;
        config.max_batch_bytes = detail.fit(self.max_batch_bytes, "max_batch_bytes")?;
        config.window_bytes = detail.fit(self.window_bytes, "window_bytes")?;
        config.window_entries = detail.fit(self.window_entries, "window_entries")?;
        config.max_in_flight = detail.fit(self.max_in_flight, "max_in_flight")?;
        config.heartbeat_ns = self.heartbeat_ns;
        config.election_ns = self.election_ns;
        config.lease_ns = self.lease_ns;
        Ok(config)
    }

    pub(super) fn check(
        &self,
        founders: Membership,
        detail: Detail,
    ) -> Status<(NodeConfig, Layout)> {
        let config = self.convert(founders, detail)?;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_config_default(
    config: *mut txk_raft_node_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the arguments of `txk_raft_node_init`, and names the setting at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_config_check(
    config: *const txk_raft_node_config,
    founders: *const txk_raft_member,
    count: usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let founders = members::get(founders, count)?;
        pointers::config(config)?
            .check(founders, Detail::new(detail))
            .map(drop)
    })
}

/// The size of a buffer that holds any message or record of such a node, and any chunk of up to
/// `max_batch_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_max_message_bytes(
    config: *const txk_raft_node_config,
    bytes: *mut usize,
) -> i32 {
    guard(|| {
        let (config, _) = pointers::config(config)?.check(Membership::default(), Detail::NONE)?;
        Out::new(bytes)?.set(config.max_message_bytes())
    })
}

/// What a node has done since it started. It can grow.
#[repr(C)]
pub struct txk_raft_node_counters {
    /// Elections that it stood in, trials not counted.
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
}

impl From<NodeCounters> for txk_raft_node_counters {
    fn from(counters: NodeCounters) -> Self {
        Self {
            elections: counters.elections,
            leaderships: counters.leaderships,
            quorum_losses: counters.quorum_losses,
            appends: counters.appends,
            stored_appends: counters.stored_appends,
            refusals: counters.refusals,
            truncations: counters.truncations,
            records: counters.records,
            chunks: counters.chunks,
            restores: counters.restores,
            lease_reads: counters.lease_reads,
        }
    }
}
