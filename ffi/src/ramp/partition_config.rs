//! A partition's settings and counters.

use core::alloc::Layout;
use core::mem::offset_of;

use ramp_core::{Algorithm, PartitionConfig};

use crate::panic::guard;
use crate::pointers::{self, Config, Out};
use crate::settings::{Setting, settings};
use crate::status::{Detail, Status, TXK_E_RANGE, txk_detail};

/// The settings of one partition. Only the fields up to `seed` are required. The algorithm and
/// the four limits are the same on every partition.
#[repr(C)]
pub struct txk_ramp_partition_config {
    /// Set by `txk_ramp_partition_config_default`.
    pub struct_size: u32,
    /// `TXK_RAMP_FAST`, the default, `TXK_RAMP_SMALL` or `TXK_RAMP_HYBRID`.
    pub algorithm: u32,
    /// This partition's position in the cluster, from 0.
    pub id: u32,
    /// How many partitions the cluster has. Default 1.
    pub partitions: u32,
    /// Random bits. They, or the time given to `init`, must differ on every start.
    pub seed: u64,
    /// Space for keys, values and metadata, from 1 KiB to 32 GiB. Default 64 MiB.
    pub arena_bytes: u64,
    /// The longest key, up to 65,535. Default 1,024.
    pub max_key_bytes: u32,
    /// The longest value. Default 1 MiB.
    pub max_value_bytes: u32,
    /// The most keys in one transaction, up to 65,535. Default 256.
    pub max_txn_keys: u32,
    /// The longest message, from `txk_ramp_min_message_bytes` to 1 GiB. Default 2 MiB.
    pub max_message_bytes: u32,
    /// The most keys. Default 131,072.
    pub max_keys: u32,
    /// The most versions, old and prepared ones included. More than `max_keys`. Default 196,608.
    pub max_versions: u32,
    /// The most writes that are prepared, or whose outcome may be asked for. Default 16,384.
    pub max_writes: u32,
    /// The most client sessions; the one idle longest makes way. Default 4,096.
    pub max_sessions: u32,
    /// The most replies that wait to be polled. Default 64.
    pub max_replies: u64,
    /// How long an overwritten version stays if its space is not needed. Default 4 s.
    pub retention_ns: u64,
    /// How long a write waits for its client before the partitions finish it. Default 1 s.
    pub termination_ns: u64,
    /// 1 to keep the data in a store of yours. A reply then waits until all that it shows is stored,
    /// so raise `max_replies`. There are no one-sided reads. Default 0.
    pub durable: u32,
    /// A durable partition takes no more writes while about this much awaits `poll_persist`. From 1
    /// to 1 GiB. Default 1 MiB.
    pub batch_bytes: u32,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_ramp_partition_config {
    const MIN_SIZE: usize = offset_of!(Self, arena_bytes);

    fn defaults() -> Self {
        Self::from(&PartitionConfig::new(0, 1, 0))
    }
}

settings! {
    txk_ramp_partition_config => PartitionConfig {
        algorithm, id, partitions, seed, arena_bytes, max_key_bytes in limits,
        max_value_bytes in limits, max_txn_keys in limits, max_message_bytes in limits, max_keys,
        max_versions, max_writes, max_sessions, max_replies, retention_ns, termination_ns,
        durable, batch_bytes,
    }
}

impl Setting<u32> for Algorithm {
    fn to_c(&self) -> u32 {
        *self as u32
    }

    fn from_c(value: u32, _: &str, detail: Detail) -> Status<Self> {
        let found = Self::ALL.get(value as usize).copied();
        found.ok_or_else(|| detail.fail(TXK_E_RANGE, "algorithm is out of range"))
    }
}

impl txk_ramp_partition_config {
    fn convert(&self, detail: Detail) -> Status<PartitionConfig> {
        let mut config = PartitionConfig::new(0, 1, 0);
        self.apply(&mut config, detail)?;
        Ok(config)
    }

    pub(super) fn check(&self, detail: Detail) -> Status<(PartitionConfig, Layout)> {
        let config = self.convert(detail)?;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_config_default(
    config: *mut txk_ramp_partition_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings, and names the one at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_config_check(
    config: *const txk_ramp_partition_config,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?
            .check(Detail::new(detail))
            .map(drop)
    })
}

/// The least `max_message_bytes` that the other three limits allow.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_min_message_bytes(
    config: *const txk_ramp_partition_config,
    bytes: *mut u64,
) -> i32 {
    guard(|| {
        let config = pointers::config(config)?.convert(Detail::NONE)?;
        Out::new(bytes)?.set(config.limits.min_message_bytes())
    })
}
