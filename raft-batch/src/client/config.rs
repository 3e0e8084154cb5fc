//! A client's settings and counters, and what it tells its caller.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, Handle, TooLarge, require};

use super::Client;

/// The settings of one [`Client`]. It learns the limits from the cluster.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientConfig {
    /// Random bits, different for each client and start.
    pub seed: u64,
    /// The most requests begun and not yet released. Each has a session of its own. Default 16.
    pub max_txns: u16,
    /// Space for those requests and their results. Default 16 MiB.
    pub arena_bytes: usize,
    /// How long it waits for an answer before it tries another node. Default 250 ms.
    pub retransmit_ns: u64,
    /// How long a request is retried. Default 10 s.
    pub timeout_ns: u64,
}

impl ClientConfig {
    /// The defaults.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            max_txns: 16,
            arena_bytes: 16 << 20,
            retransmit_ns: 250_000_000,
            timeout_ns: 10_000_000_000,
        }
    }

    /// The memory that a client with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        require(self.max_txns > 0, "max_txns must be at least 1")?;
        require(self.arena_bytes >= 64, "arena_bytes must be at least 64")?;
        require(
            self.retransmit_ns > 0 && self.timeout_ns > 0,
            "retransmit_ns and timeout_ns must be at least 1",
        )?;
        Ok(Carver::measure(|carver| Client::carve(self, carver, 0))?)
    }
}

txkit_base::counters! {
    /// What a client has done since it started.
    pub struct ClientCounters {
        /// Requests answered.
        answered: Total,
        /// Requests given up that changed nothing.
        aborted: Total,
        /// Requests whose outcome is unknown.
        unknown: Total,
        /// Sessions opened.
        opens: Total,
        /// Times that it turned to another node.
        redirections: Total,
        /// Messages sent again, to the same node or another.
        retransmissions: Total,
    }
}

/// Names a request from its start until [`release`](Client::release).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Txn(pub(super) Handle);

impl Txn {
    /// A number below `max_txns` that no other unreleased request has.
    pub const fn index(self) -> usize {
        self.0.index() as usize
    }

    /// The name as a number, never 0.
    pub const fn to_bits(self) -> u64 {
        self.0.to_bits()
    }

    /// The inverse of [`to_bits`](Self::to_bits).
    pub fn from_bits(bits: u64) -> Option<Self> {
        Handle::from_bits(bits).map(Self)
    }
}

/// A request has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ended {
    /// Which one.
    pub txn: Txn,
    /// How.
    pub outcome: Outcome,
}

/// How a request ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Outcome {
    /// It ran, once. [`Client::results`] says which of its transactions committed.
    Answered,
    /// Nothing changed, and nothing will.
    Aborted(Cause),
    /// It has run or may yet, at most once.
    Unknown(Cause),
}

/// Why a request has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// No leader answered in time.
    #[error("no leader answered in time")]
    TimedOut,
    /// The cluster has evicted the session. The next request opens another.
    #[error("the cluster has evicted this client's session")]
    SessionExpired,
    /// It is over one of the cluster's limits.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The results do not fit in what is free of the client's arena.
    #[error("the results do not fit in the client's memory")]
    ArenaFull,
}
