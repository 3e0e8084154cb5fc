//! A node's settings and counters.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::{Membership, NodeConfig, NodeId};

use super::members::{self, txk_raft_member};
use crate::panic::guard;
use crate::pointers::{self, Config, Out};
use crate::settings::{Setting, settings};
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
    /// Random bits, different on each node and start. Storage that starts empty draws its
    /// incarnation from them, and would pass for the lost one if they were the same.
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
    /// every other. A leader shortens its lease in proportion where followers have a shorter
    /// `election_ns`, and takes none from those that have 0 here. Default 0.
    pub lease_ns: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_raft_node_config {
    const MIN_SIZE: usize = offset_of!(Self, max_entry_bytes);

    fn defaults() -> Self {
        Self::from(&NodeConfig::new(NodeId(0), Membership::default(), 0))
    }
}

settings! {
    txk_raft_node_config => NodeConfig {
        max_in_flight, id, seed, max_entry_bytes, max_batch_bytes, window_bytes, window_entries,
        heartbeat_ns, election_ns, lease_ns,
    }
}

impl Setting<u64> for NodeId {
    fn to_c(&self) -> u64 {
        self.0
    }

    fn from_c(value: u64, _: &str, _: Detail) -> Status<Self> {
        Ok(Self(value))
    }
}

impl txk_raft_node_config {
    pub(super) fn convert(&self, founders: Membership, detail: Detail) -> Status<NodeConfig> {
        let mut config = NodeConfig::new(NodeId(0), founders, 0);
        self.apply(&mut config, detail)?;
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
