//! A client's settings and counters, and what it learns of its cluster.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::{ClientConfig, ClientCounters, Limits};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::status::{Detail, Status, txk_detail};

/// The settings of one client. Only the fields up to `seed` are required.
#[repr(C)]
pub struct txk_raft_client_config {
    /// Set by `txk_raft_client_config_default`.
    pub struct_size: u32,
    /// The most requests begun and not yet released, up to 65,535. Each has a session of its own.
    /// Default 16.
    pub max_txns: u32,
    /// Random bits, different for each client and start.
    pub seed: u64,
    /// Space for those requests and their results. Default 16 MiB.
    pub arena_bytes: u64,
    /// How long it waits for an answer before it tries another node. Default 250 ms.
    pub retransmit_ns: u64,
    /// How long a request is retried. Default 10 s.
    pub timeout_ns: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_raft_client_config {
    const MIN_SIZE: usize = offset_of!(Self, arena_bytes);

    fn defaults() -> Self {
        Self::from(&ClientConfig::new(0))
    }
}

impl From<&ClientConfig> for txk_raft_client_config {
    fn from(config: &ClientConfig) -> Self {
        Self {
            struct_size: 0,
            seed: config.seed,
            max_txns: config.max_txns.into(),
            arena_bytes: config.arena_bytes as u64,
            retransmit_ns: config.retransmit_ns,
            timeout_ns: config.timeout_ns,
        }
    }
}

impl txk_raft_client_config {
    pub(super) fn check(&self, detail: Detail) -> Status<(ClientConfig, Layout)> {
        let mut config = ClientConfig::new(self.seed);
        config.max_txns = detail.fit(self.max_txns, "max_txns")?;
        config.arena_bytes = detail.fit(self.arena_bytes, "arena_bytes")?;
        config.retransmit_ns = self.retransmit_ns;
        config.timeout_ns = self.timeout_ns;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_config_default(
    config: *mut txk_raft_client_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings, and names the one at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_config_check(
    config: *const txk_raft_client_config,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?
            .check(Detail::new(detail))
            .map(drop)
    })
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

impl From<ClientCounters> for txk_raft_client_counters {
    fn from(counters: ClientCounters) -> Self {
        Self {
            answered: counters.answered,
            aborted: counters.aborted,
            unknown: counters.unknown,
            opens: counters.opens,
            redirections: counters.redirections,
            retransmissions: counters.retransmissions,
        }
    }
}

/// The largest things that a cluster accepts, as in `txk_raft_replica_config`. It can grow.
#[repr(C)]
pub struct txk_raft_limits {
    /// The longest key.
    pub max_key_bytes: u64,
    /// The longest value.
    pub max_value_bytes: u64,
    /// The most operations in one request. An empty transaction counts as one.
    pub max_operations: u64,
    /// The longest request, and the longest reply.
    pub max_request_bytes: u64,
}

impl From<Limits> for txk_raft_limits {
    fn from(limits: Limits) -> Self {
        Self {
            max_key_bytes: limits.max_key_bytes.into(),
            max_value_bytes: limits.max_value_bytes.into(),
            max_operations: limits.max_operations.into(),
            max_request_bytes: limits.max_request_bytes.into(),
        }
    }
}
