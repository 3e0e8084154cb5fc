//! A client's settings and counters.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, require};

use super::Client;
use crate::ids::MAX_PARTITIONS;

/// The settings of one [`Client`]. It learns the algorithm and the limits from the partitions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientConfig {
    /// How many partitions the cluster has, from 1 to [`MAX_PARTITIONS`].
    pub partitions: u16,
    /// Random bits for request numbers and back-off. Clients may share a seed: their writes
    /// are told apart by identities that the partitions hand out.
    pub seed: u64,
    /// Whether reads try [`Client::poll_fetch`] before they ask a partition. Default false.
    pub one_sided: bool,
    /// The most transactions begun and not yet released. Default 16.
    pub max_txns: u16,
    /// The most keys in one transaction. Default 256.
    pub max_txn_keys: u16,
    /// Space for the keys and values of those transactions. Default 16 MiB.
    pub arena_bytes: usize,
    /// The wait before the first retransmission; it doubles up to eight times this. Default 100 ms.
    pub retransmit_ns: u64,
    /// How long a transaction is retried. A write may take two `retransmit_ns` more to find out
    /// that it has aborted. Default 10 s.
    pub timeout_ns: u64,
}

impl ClientConfig {
    /// The defaults for a cluster of `partitions`.
    pub fn new(partitions: u16, seed: u64) -> Self {
        Self {
            partitions,
            seed,
            one_sided: false,
            max_txns: 16,
            max_txn_keys: 256,
            arena_bytes: 16 << 20,
            retransmit_ns: 100_000_000,
            timeout_ns: 10_000_000_000,
        }
    }

    /// The memory that a client with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        require(
            (1..=MAX_PARTITIONS).contains(&self.partitions),
            "partitions must be 1 to 128",
        )?;
        require(self.max_txns > 0, "max_txns must be at least 1")?;
        require(self.max_txn_keys > 0, "max_txn_keys must be at least 1")?;
        require(self.arena_bytes >= 64, "arena_bytes must be at least 64")?;
        require(self.retransmit_ns > 0, "retransmit_ns must be at least 1")?;
        require(self.timeout_ns > 0, "timeout_ns must be at least 1")?;
        Ok(Carver::measure(|carver| Client::carve(self, carver, 0))?)
    }
}

txkit_base::counters! {
    /// What a client has done since it started.
    pub struct ClientCounters {
        /// Read transactions committed.
        reads: Total,
        /// Write transactions committed.
        writes: Total,
        /// Transactions aborted.
        aborted: Total,
        /// Writes whose outcome is unknown.
        unknown: Total,
        /// Reads that went to a second round.
        second_rounds: Total,
        /// Reads that started again, after a collection or a partition's restart.
        read_restarts: Total,
        /// Writes that were refused and tried again.
        write_retries: Total,
        /// Times that a transaction's unanswered messages were sent again.
        retransmissions: Total,
        /// Keys read one-sidedly.
        one_sided_hits: Total,
        /// Keys whose one-sided read missed, and that were asked for by message.
        fallbacks: Total,
    }
}
