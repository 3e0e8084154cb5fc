//! A client's settings and counters.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, require};

use super::Client;
use crate::items::{OVERHEAD_BYTES, WRITE_BYTES};
use crate::names::{MAX_NAME_BYTES, Prefix};

/// What a transaction does about a key that an active one owns. Under each, it waits for a bounded
/// time at most and then aborts the owner, so a dead client blocks nobody.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Manager {
    /// It always waits first, for random times that double.
    #[default]
    Backoff,
    /// It aborts an owner of lower priority at once.
    Priority,
    /// The same, with the number of keys that each has used added to its priority. An owner's are
    /// counted when it first owns one.
    Work,
}

/// The settings of a [`Client`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientConfig {
    /// Names its transactions, so it must differ for every client and every start. Use random bits.
    pub seed: u64,
    /// Clients that share keys have the same.
    pub prefix: Prefix,
    /// Default `Backoff`.
    pub manager: Manager,
    /// The most transactions at a time, those that are tidying up included. Default 16.
    pub max_txns: u16,
    /// The most keys in a transaction. Default 1,024.
    pub max_txn_keys: u16,
    /// The largest item, which every server must take. A value may have 20 bytes less. Default 1,000,000.
    pub max_item_bytes: u32,
    /// New values travel in the commit itself, up to this total; the rest cost a round trip. Default 512 KiB.
    pub inline_bytes: u32,
    /// Space for the names and values of open transactions. Default 16 MiB.
    pub arena_bytes: usize,
    /// How long each stage may take: an open, a commit's locks, its swap, and the tidying up. Default 10 s.
    pub timeout_ns: u64,
    /// The first wait for an owner is up to this. Default 100 µs.
    pub min_backoff_ns: u64,
    /// The owner is aborted once the bound has doubled past this. Default 10 ms.
    pub max_backoff_ns: u64,
    /// The pause before a lost command is made up for. Default 10 ms.
    pub retry_ns: u64,
}

impl ClientConfig {
    /// The defaults.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            prefix: Prefix::default(),
            manager: Manager::default(),
            max_txns: 16,
            max_txn_keys: 1024,
            max_item_bytes: 1_000_000,
            inline_bytes: 512 << 10,
            arena_bytes: 16 << 20,
            timeout_ns: 10_000_000_000,
            min_backoff_ns: 100_000,
            max_backoff_ns: 10_000_000,
            retry_ns: 10_000_000,
        }
    }

    /// The longest value.
    pub fn max_value_bytes(&self) -> u32 {
        self.max_item_bytes.saturating_sub(OVERHEAD_BYTES as u32)
    }

    /// A buffer of this size holds any command of a client with the same limits.
    pub fn max_command_bytes(&self) -> usize {
        MAX_NAME_BYTES + self.max_item_bytes as usize
    }

    /// The memory that a client with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        let status_bytes = (OVERHEAD_BYTES
            + usize::from(self.max_txn_keys) * (MAX_NAME_BYTES + WRITE_BYTES))
            as u64
            + u64::from(self.inline_bytes);
        require(
            self.max_txns > 0 && self.max_txn_keys > 0,
            "max_txns and max_txn_keys must be at least 1",
        )?;
        require(
            u64::from(self.max_txns) * u64::from(self.max_txn_keys) < 1 << 24,
            "max_txns times max_txn_keys must be below 2^24",
        )?;
        require(
            (status_bytes..=512 << 20).contains(&self.max_item_bytes.into()),
            "max_item_bytes must be from 20 plus inline_bytes plus 256 for each of max_txn_keys to 512 MiB",
        )?;
        require(self.min_backoff_ns > 0, "min_backoff_ns must be at least 1")?;
        Ok(Carver::measure(|carver| Client::carve(carver, self, 0))?)
    }
}

txkit_base::counters! {
    /// What a client has done since it started.
    pub struct ClientCounters {
        /// Transactions that committed.
        committed: Total,
        /// Transactions that aborted, for any cause.
        aborted: Total,
        /// Transactions whose outcome is unknown.
        unknown: Total,
        /// Commands that it gave out.
        commands: Total,
        /// Commands that were reported lost.
        lost: Total,
        /// Times that it waited for an owner.
        waits: Total,
        /// Owners that it aborted.
        overruled: Total,
        /// Keys that it rolled forward or back for their owners.
        helped: Total,
        /// Of those, the keys whose owners' statuses had been swept or lost.
        orphans: Total,
        /// Items that its sweeps removed.
        swept: Total,
    }
}
