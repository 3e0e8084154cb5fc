//! A replica's settings and counters.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::{Membership, NodeId, ReplicaConfig};

use super::members::{self, txk_raft_member};
use super::node_config::txk_raft_node_config;
use crate::panic::guard;
use crate::pointers::{self, Config, Out};
use crate::settings::settings;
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
    /// 1 if the data is only for this process. Clients' messages are then malformed; administrators
    /// are still served. Default 0.
    pub refuses_clients: u64,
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

settings! {
    txk_raft_replica_config => ReplicaConfig {
        max_key_bytes in limits, max_value_bytes in limits, max_operations in limits,
        max_request_bytes in limits, arena_bytes, max_keys, max_sessions, session_bytes,
        max_staged_writes, max_staged_entries, max_waiting, refuses_clients,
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
        self.apply(&mut config, detail)?;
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
