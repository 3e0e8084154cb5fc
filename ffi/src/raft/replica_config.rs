//! A replica's settings and counters.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::{Membership, NodeId, ReplicaConfig, ReplicaCounters};

use super::members::{self, txk_raft_member};
use super::node_config::txk_raft_node_config;
use crate::panic::guard;
use crate::pointers::{self, Config, Out};
use crate::status::{Detail, Status, txk_detail};

/// The settings of a replica's store, which should be the same on all: one with less room than its
/// leader stops when the data outgrows it. It goes with a `txk_raft_node_config`, whose
/// `max_entry_bytes` the replica replaces with what these need. Only the fields up to
/// `max_key_bytes` are required.
#[repr(C)]
pub struct txk_raft_replica_config {
    /// Set by `txk_raft_replica_config_default`.
    pub struct_size: u32,
    /// The longest key, up to 65,535. Default 1,024.
    pub max_key_bytes: u32,
    /// The longest value. Default 1 MiB.
    pub max_value_bytes: u64,
    /// The most operations in one request. An empty transaction counts as one. Default 16,384.
    pub max_operations: u64,
    /// The longest request, and the longest reply. Up to 64 MiB. Default 2 MiB.
    pub max_request_bytes: u64,
    /// Space for the data. A key and its value together take a multiple of 64 bytes. Default 64 MiB.
    pub arena_bytes: u64,
    /// The most keys. Default 524,288.
    pub max_keys: u64,
    /// The most client sessions; the one idle longest makes way. Default 4,096.
    pub max_sessions: u64,
    /// Space for each session's latest results; at least `max_request_bytes`. Default 8 MiB.
    pub session_bytes: u64,
    /// The most writes in entries that are not yet applied; at least `max_operations`. Default 32,768.
    pub max_staged_writes: u64,
    /// The most entries that are not yet applied. 1 is Raft with no grouping. Default 4,096.
    pub max_staged_entries: u64,
    /// The most requests that wait for those, the most reads that wait for a quorum, and the most
    /// replies that wait for `poll_transmit`. Default 1,024.
    pub max_waiting: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_raft_replica_config {
    const MIN_SIZE: usize = offset_of!(Self, max_value_bytes);

    fn defaults() -> Self {
        Self::from(&blank())
    }
}

fn blank() -> ReplicaConfig {
    ReplicaConfig::new(NodeId(0), Membership::default(), 0)
}

impl From<&ReplicaConfig> for txk_raft_replica_config {
    fn from(config: &ReplicaConfig) -> Self {
        Self {
            struct_size: 0,
            max_key_bytes: config.limits.max_key_bytes.into(),
            max_value_bytes: config.limits.max_value_bytes.into(),
            max_operations: config.limits.max_operations.into(),
            max_request_bytes: config.limits.max_request_bytes.into(),
            arena_bytes: config.arena_bytes as u64,
            max_keys: config.max_keys.into(),
            max_sessions: config.max_sessions.into(),
            session_bytes: config.session_bytes as u64,
            max_staged_writes: config.max_staged_writes.into(),
            max_staged_entries: config.max_staged_entries.into(),
            max_waiting: config.max_waiting.into(),
        }
    }
}

impl txk_raft_replica_config {
    pub(super) unsafe fn check(
        &self,
        node_config: *const txk_raft_node_config,
        founders: Membership,
        detail: Detail,
    ) -> Status<(ReplicaConfig, Layout)> {
        let mut config = blank();
        config.node = pointers::config(node_config)?.convert(founders, detail)?;
        config.limits.max_key_bytes = detail.fit(self.max_key_bytes, "max_key_bytes")?;
        config.limits.max_value_bytes = detail.fit(self.max_value_bytes, "max_value_bytes")?;
        config.limits.max_operations = detail.fit(self.max_operations, "max_operations")?;
        config.limits.max_request_bytes =
            detail.fit(self.max_request_bytes, "max_request_bytes")?;
        config.arena_bytes = detail.fit(self.arena_bytes, "arena_bytes")?;
        config.max_keys = detail.fit(self.max_keys, "max_keys")?;
        config.max_sessions = detail.fit(self.max_sessions, "max_sessions")?;
        config.session_bytes = detail.fit(self.session_bytes, "session_bytes")?;
        config.max_staged_writes = detail.fit(self.max_staged_writes, "max_staged_writes")?;
        config.max_staged_entries = detail.fit(self.max_staged_entries, "max_staged_entries")?;
        config.max_waiting = detail.fit(self.max_waiting, "max_waiting")?;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_config_default(
    config: *mut txk_raft_replica_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the arguments of `txk_raft_replica_init`, and names the setting at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_config_check(
    config: *const txk_raft_replica_config,
    node_config: *const txk_raft_node_config,
    founders: *const txk_raft_member,
    count: usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (config, founders) = (pointers::config(config)?, members::get(founders, count)?);
        config
            .check(node_config, founders, Detail::new(detail))
            .map(drop)
    })
}

/// The size of a buffer that holds any message or record of such a replica.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_max_message_bytes(
    config: *const txk_raft_replica_config,
    node_config: *const txk_raft_node_config,
    bytes: *mut usize,
) -> i32 {
    guard(|| {
        let (config, _) =
            pointers::config(config)?.check(node_config, Membership::default(), Detail::NONE)?;
        Out::new(bytes)?.set(config.max_message_bytes())
    })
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

impl From<ReplicaCounters> for txk_raft_replica_counters {
    fn from(counters: ReplicaCounters) -> Self {
        Self {
            writes: counters.writes,
            reads: counters.reads,
            repeats: counters.repeats,
            waits: counters.waits,
            redirections: counters.redirections,
            sessions_evicted: counters.sessions_evicted,
            sessions: counters.sessions,
            keys: counters.keys,
            used_bytes: counters.used_bytes,
            staged_writes: counters.staged_writes,
        }
    }
}
