//! A client's settings and counters, and what it learns of its cluster.

use core::alloc::Layout;
use core::mem::offset_of;

use ramp_core::{Algorithm, ClientConfig, Limits};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::settings;
use crate::status::{Detail, Status, txk_detail};

/// The settings of one client. Only the fields up to `seed` are required.
#[repr(C)]
pub struct txk_ramp_client_config {
    /// Set by `txk_ramp_client_config_default`.
    pub struct_size: u32,
    /// How many partitions the cluster has. Default 1.
    pub partitions: u32,
    /// Random bits for request numbers and back-off.
    pub seed: u64,
    /// Space for the keys and values of unreleased transactions. Default 16 MiB.
    pub arena_bytes: u64,
    /// The most transactions begun and not released, up to 65,535. Default 16.
    pub max_txns: u32,
    /// The most keys in one transaction, up to 65,535. Default 256.
    pub max_txn_keys: u32,
    /// The wait before the first retransmission. Default 100 ms.
    pub retransmit_ns: u64,
    /// How long a transaction is retried. Default 10 s.
    pub timeout_ns: u64,
    /// 1 if reads try `txk_ramp_client_poll_fetch` before they ask a partition. Default 0.
    pub one_sided: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_ramp_client_config {
    const MIN_SIZE: usize = offset_of!(Self, arena_bytes);

    fn defaults() -> Self {
        Self::from(&ClientConfig::new(1, 0))
    }
}

settings! {
    txk_ramp_client_config => ClientConfig {
        partitions, seed, arena_bytes, max_txns, max_txn_keys, retransmit_ns, timeout_ns, one_sided,
    }
}

impl txk_ramp_client_config {
    pub(super) fn check(&self, detail: Detail) -> Status<(ClientConfig, Layout)> {
        let mut config = ClientConfig::new(1, 0);
        self.apply(&mut config, detail)?;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_config_default(
    config: *mut txk_ramp_client_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings, and names the one at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_config_check(
    config: *const txk_ramp_client_config,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?
            .check(Detail::new(detail))
            .map(drop)
    })
}

/// What a cluster's partitions agree on, as in `txk_ramp_partition_config`. It can grow.
#[repr(C)]
pub struct txk_ramp_limits {
    /// The algorithm.
    pub algorithm: u64,
    /// The longest key.
    pub max_key_bytes: u64,
    /// The longest value.
    pub max_value_bytes: u64,
    /// The most keys in one transaction.
    pub max_txn_keys: u64,
    /// The longest message.
    pub max_message_bytes: u64,
}

impl From<(Algorithm, Limits)> for txk_ramp_limits {
    fn from((algorithm, limits): (Algorithm, Limits)) -> Self {
        Self {
            algorithm: algorithm as u64,
            max_key_bytes: limits.max_key_bytes.into(),
            max_value_bytes: limits.max_value_bytes.into(),
            max_txn_keys: limits.max_txn_keys.into(),
            max_message_bytes: limits.max_message_bytes.into(),
        }
    }
}
