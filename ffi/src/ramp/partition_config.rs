//! A partition's settings and counters.

use core::alloc::Layout;
use core::mem::offset_of;

use ramp_core::{Algorithm, Limits, PartitionConfig, PartitionCounters};

use crate::panic::guard;
use crate::pointers::{self, Config, Out};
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
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_ramp_partition_config {
    const MIN_SIZE: usize = offset_of!(Self, arena_bytes);

    fn defaults() -> Self {
        Self::from(&PartitionConfig::new(0, 1, 0))
    }
}

impl From<&PartitionConfig> for txk_ramp_partition_config {
    fn from(config: &PartitionConfig) -> Self {
        Self {
            struct_size: 0,
            algorithm: config.algorithm as u32,
            id: config.id.into(),
            partitions: config.partitions.into(),
            seed: config.seed,
            arena_bytes: config.arena_bytes as u64,
            max_key_bytes: config.limits.max_key_bytes.into(),
            max_value_bytes: config.limits.max_value_bytes,
            max_txn_keys: config.limits.max_txn_keys.into(),
            max_message_bytes: config.limits.max_message_bytes,
            max_keys: config.max_keys,
            max_versions: config.max_versions,
            max_writes: config.max_writes,
            max_sessions: config.max_sessions,
            max_replies: config.max_replies.into(),
            retention_ns: config.retention_ns,
            termination_ns: config.termination_ns,
        }
    }
}

impl txk_ramp_partition_config {
    fn limits(&self, detail: Detail) -> Status<Limits> {
        let mut limits = Limits::default();
        limits.max_key_bytes = detail.fit(self.max_key_bytes, "max_key_bytes")?;
        limits.max_value_bytes = self.max_value_bytes;
        limits.max_txn_keys = detail.fit(self.max_txn_keys, "max_txn_keys")?;
        limits.max_message_bytes = self.max_message_bytes;
        Ok(limits)
    }

    fn algorithm(&self, detail: Detail) -> Status<Algorithm> {
        let found = Algorithm::ALL.get(self.algorithm as usize).copied();
        found.ok_or_else(|| detail.fail(TXK_E_RANGE, "algorithm is out of range"))
    }

    pub(super) fn check(&self, detail: Detail) -> Status<(PartitionConfig, Layout)> {
        let (id, partitions) = (
            detail.fit(self.id, "id")?,
            detail.fit(self.partitions, "partitions")?,
        );
        let mut config = PartitionConfig::new(id, partitions, self.seed);
        config.algorithm = self.algorithm(detail)?;
        config.limits = self.limits(detail)?;
        config.arena_bytes = detail.fit(self.arena_bytes, "arena_bytes")?;
        config.max_keys = self.max_keys;
        config.max_versions = self.max_versions;
        config.max_writes = self.max_writes;
        config.max_sessions = self.max_sessions;
        config.max_replies = detail.fit(self.max_replies, "max_replies")?;
        config.retention_ns = self.retention_ns;
        config.termination_ns = self.termination_ns;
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
        let config = pointers::config(config)?;
        config.algorithm(Detail::NONE)?;
        Out::new(bytes)?.set(config.limits(Detail::NONE)?.min_message_bytes())
    })
}

/// What a partition has done since it started, and what it holds now. It can grow.
#[repr(C)]
pub struct txk_ramp_partition_counters {
    /// Read requests taken. One-sided reads never show here.
    pub gets: u64,
    /// Writes prepared.
    pub prepared: u64,
    /// Writes committed.
    pub committed: u64,
    /// Prepared writes dropped.
    pub aborted: u64,
    /// Prepares refused for want of room.
    pub refused_full: u64,
    /// Writes that the partitions committed without their client.
    pub terminated_commits: u64,
    /// Writes that the partitions aborted without their client.
    pub terminated_aborts: u64,
    /// Old versions and tombstones collected.
    pub collected: u64,
    /// Sessions that made way for newer ones.
    pub sessions_evicted: u64,
    /// Keys held now.
    pub keys: u64,
    /// Versions held now.
    pub versions: u64,
    /// Writes prepared now and not yet decided.
    pub pending_writes: u64,
    /// Arena space in use now.
    pub used_bytes: u64,
}

impl From<PartitionCounters> for txk_ramp_partition_counters {
    fn from(counters: PartitionCounters) -> Self {
        Self {
            gets: counters.gets,
            prepared: counters.prepared,
            committed: counters.committed,
            aborted: counters.aborted,
            refused_full: counters.refused_full,
            terminated_commits: counters.terminated_commits,
            terminated_aborts: counters.terminated_aborts,
            collected: counters.collected,
            sessions_evicted: counters.sessions_evicted,
            keys: counters.keys,
            versions: counters.versions,
            pending_writes: counters.pending_writes,
            used_bytes: counters.used_bytes,
        }
    }
}
