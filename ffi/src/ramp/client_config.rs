//! A client's settings and counters, and what it learns of its cluster.

use core::alloc::Layout;
use core::mem::offset_of;

use ramp_core::{Algorithm, ClientConfig, ClientCounters, Limits};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::status::{Detail, Status, TXK_E_RANGE, flag, txk_detail};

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

impl From<&ClientConfig> for txk_ramp_client_config {
    fn from(config: &ClientConfig) -> Self {
        Self {
            struct_size: 0,
            partitions: config.partitions.into(),
            seed: config.seed,
            arena_bytes: config.arena_bytes as u64,
            max_txns: config.max_txns.into(),
            max_txn_keys: config.max_txn_keys.into(),
            retransmit_ns: config.retransmit_ns,
            timeout_ns: config.timeout_ns,
            one_sided: config.one_sided.into(),
        }
    }
}

impl txk_ramp_client_config {
    pub(super) fn check(&self, detail: Detail) -> Status<(ClientConfig, Layout)> {
        let mut config = ClientConfig::new(detail.fit(self.partitions, "partitions")?, self.seed);
        config.arena_bytes = detail.fit(self.arena_bytes, "arena_bytes")?;
        config.max_txns = detail.fit(self.max_txns, "max_txns")?;
        config.max_txn_keys = detail.fit(self.max_txn_keys, "max_txn_keys")?;
        config.retransmit_ns = self.retransmit_ns;
        config.timeout_ns = self.timeout_ns;
        config.one_sided = flag(self.one_sided)
            .map_err(|_| detail.fail(TXK_E_RANGE, "one_sided must be 0 or 1"))?;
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

/// What a client has done since it started. It can grow.
#[repr(C)]
pub struct txk_ramp_client_counters {
    /// Read transactions committed.
    pub reads: u64,
    /// Write transactions committed.
    pub writes: u64,
    /// Transactions aborted.
    pub aborted: u64,
    /// Writes whose outcome is unknown.
    pub unknown: u64,
    /// Reads that went to a second round.
    pub second_rounds: u64,
    /// Reads that started again.
    pub read_restarts: u64,
    /// Writes that were refused and tried again.
    pub write_retries: u64,
    /// Times that unanswered messages were sent again.
    pub retransmissions: u64,
    /// Keys read one-sidedly.
    pub one_sided_hits: u64,
    /// Keys whose one-sided read missed.
    pub fallbacks: u64,
}

impl From<ClientCounters> for txk_ramp_client_counters {
    fn from(counters: ClientCounters) -> Self {
        Self {
            reads: counters.reads,
            writes: counters.writes,
            aborted: counters.aborted,
            unknown: counters.unknown,
            second_rounds: counters.second_rounds,
            read_restarts: counters.read_restarts,
            write_retries: counters.write_retries,
            retransmissions: counters.retransmissions,
            one_sided_hits: counters.one_sided_hits,
            fallbacks: counters.fallbacks,
        }
    }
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
