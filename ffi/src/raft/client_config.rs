//! A client's settings and counters, and what it learns of its cluster.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::{ClientConfig, Limits};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::settings;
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

settings! {
    txk_raft_client_config => ClientConfig {
        max_txns, seed, arena_bytes, retransmit_ns, timeout_ns,
    }
}

impl txk_raft_client_config {
    pub(super) fn check(&self, detail: Detail) -> Status<(ClientConfig, Layout)> {
        let mut config = ClientConfig::new(0);
        self.apply(&mut config, detail)?;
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
