//! A partition's settings and counters.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, NoMirror, require};

use super::Partition;
use crate::ids::MAX_PARTITIONS;
use crate::limits::{Algorithm, Limits};

/// The settings of one [`Partition`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PartitionConfig {
    /// This partition's position in the cluster, from 0.
    pub id: u16,
    /// How many partitions the cluster has, from 1 to [`MAX_PARTITIONS`].
    pub partitions: u16,
    /// Random bits. With the time of the start they make the boot epoch, by which everyone
    /// notices a restart, so the pair must differ on every start.
    pub seed: u64,
    /// The same on every partition. Default [`Algorithm::Fast`].
    pub algorithm: Algorithm,
    /// The same on every partition.
    pub limits: Limits,
    /// Space for keys, values and metadata, from 1 KiB to 32 GiB. Default 64 MiB.
    pub arena_bytes: usize,
    /// The most keys. Default 131,072.
    pub max_keys: u32,
    /// The most versions, prepared and overwritten ones included. More than `max_keys`.
    /// Default 196,608.
    pub max_versions: u32,
    /// The most writes that are prepared, or whose outcome someone may still ask for.
    /// Default 16,384.
    pub max_writes: u32,
    /// The most client sessions; the one idle longest makes way. Default 4,096.
    pub max_sessions: u32,
    /// The most replies that wait for `poll_transmit`. Default 64.
    pub max_replies: u32,
    /// How long an overwritten version stays if its space is not needed, and how long the
    /// outcome of a write stays for a client that has gone quiet. Default 4 s.
    pub retention_ns: u64,
    /// How long a write waits for its client before the partitions finish it. Default 1 s.
    pub termination_ns: u64,
    /// Whether it keeps its data in a store of the caller's, by [`Partition::poll_persist`] and
    /// [`Partition::recover`]. A reply then waits until all that it shows is stored, so raise
    /// `max_replies` to the number of requests in flight. There are no one-sided reads, and a key
    /// has at most 65,534 bytes. Default false.
    pub durable: bool,
    /// A durable partition takes no more writes while about this much awaits `poll_persist`. From
    /// 1 to 1 GiB. Default 1 MiB.
    pub batch_bytes: usize,
}

impl PartitionConfig {
    /// The defaults for partition `id` of `partitions`.
    pub fn new(id: u16, partitions: u16, seed: u64) -> Self {
        Self {
            id,
            partitions,
            seed,
            algorithm: Algorithm::default(),
            limits: Limits::default(),
            arena_bytes: 64 << 20,
            max_keys: 1 << 17,
            max_versions: 3 << 16,
            max_writes: 1 << 14,
            max_sessions: 1 << 12,
            max_replies: 64,
            retention_ns: 4_000_000_000,
            termination_ns: 1_000_000_000,
            durable: false,
            batch_bytes: 1 << 20,
        }
    }

    /// The memory that a partition with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        require(
            (1..=MAX_PARTITIONS).contains(&self.partitions),
            "partitions must be 1 to 128",
        )?;
        require(self.id < self.partitions, "id must be below partitions")?;
        require(
            self.arena_bytes >= 1024,
            "arena_bytes must be at least 1,024",
        )?;
        require(self.max_keys > 0, "max_keys must be at least 1")?;
        require(
            self.max_versions > self.max_keys,
            "max_versions must exceed max_keys",
        )?;
        require(self.max_writes > 0, "max_writes must be at least 1")?;
        require(self.max_sessions > 0, "max_sessions must be at least 1")?;
        require(self.max_replies > 0, "max_replies must be at least 1")?;
        require(self.termination_ns > 0, "termination_ns must be at least 1")?;
        require(
            (1..=1 << 30).contains(&self.batch_bytes),
            "batch_bytes must be from 1 to 1 GiB",
        )?;
        require(
            !self.durable || self.limits.max_key_bytes < u16::MAX,
            "max_key_bytes of a durable partition must be at most 65,534",
        )?;
        self.limits.validate()?;
        Ok(Carver::measure(|carver| {
            Partition::carve(self, carver, NoMirror, 0)
        })?)
    }
}

txkit_base::counters! {
    /// What a partition has done since it started, and what it holds now.
    pub struct PartitionCounters {
        /// Read requests taken, of either round. One-sided reads never show here.
        gets: Total,
        /// Writes prepared, or recovered as prepared.
        prepared: Total,
        /// Writes committed.
        committed: Total,
        /// Prepared writes dropped.
        aborted: Total,
        /// Prepares refused for want of room.
        refused_full: Total,
        /// Writes that the partitions committed without their client.
        terminated_commits: Total,
        /// Writes that the partitions aborted without their client.
        terminated_aborts: Total,
        /// Overwritten versions and tombstones collected.
        collected: Total,
        /// Sessions that made way for newer ones.
        sessions_evicted: Total,
        /// Keys held now, deleted ones that await collection included.
        keys: Gauge,
        /// Versions held now.
        versions: Gauge,
        /// Writes prepared now and not yet decided.
        pending_writes: Gauge,
        /// Arena space in use now.
        used_bytes: Gauge,
        /// Batches with changes that were handed out to be stored.
        batches: Total,
        /// Replies that wait now, to be polled or for their batch.
        waiting_replies: Gauge,
    }
}
