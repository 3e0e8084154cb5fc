//! What a client tells its caller.

use txkit_base::{Handle, Reader, SlotAddress, TooLarge};

use crate::wire::Entry;

/// Names a transaction from its start until [`release`](super::Client::release).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Txn(pub(super) Handle);

impl Txn {
    /// A number below `max_txns` that no other unreleased transaction has.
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

/// A transaction has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ended {
    /// Which one.
    pub txn: Txn,
    /// How.
    pub outcome: Outcome,
}

/// How a transaction ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Outcome {
    /// A read has its values; a write is visible to every read that starts from now on.
    Committed,
    /// Nothing changed, and nothing will.
    Aborted(Cause),
    /// The write has taken effect or may yet, as a whole or not at all.
    Unknown(Cause),
}

/// Why a transaction did not commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A partition did not answer in time.
    #[error("partition {0} did not answer in time")]
    TimedOut(u16),
    /// A partition has no room for the write.
    #[error("partition {0} is full")]
    Full(u16),
    /// A partition kept refusing the write, or collecting what the read needed, until time ran out.
    #[error("partition {0} kept asking for a retry until time ran out")]
    Contended(u16),
    /// Another key's metadata shows that a partition restarted and lost a write that this read
    /// may need. Putting all the read's keys in one write mends it.
    #[error("partition {0} has restarted and lost a write that this read needs")]
    DataLost(u16),
    /// A partition restarted during the write, or no longer remembers it.
    #[error("partition {0} has restarted or forgotten the write")]
    Forgotten(u16),
    /// A partition has another position or cluster size than the client was given, or another
    /// algorithm or other limits than its fellows.
    #[error(
        "partition {0} disagrees on its position, the cluster's size, the algorithm or the limits"
    )]
    Mismatch(u16),
    /// The transaction is over one of the cluster's limits.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The values read do not fit in what is free of the client's arena.
    #[error("the values read do not fit in the client's memory")]
    ArenaFull,
}

/// A one-sided read that the client would like made.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Fetch<'c> {
    /// To be passed to [`handle_fetched`](super::Client::handle_fetched).
    pub token: u64,
    /// The partition that holds the key.
    pub partition: u16,
    /// The key, against which the slot must be validated.
    pub key: &'c [u8],
    /// The key's [`fingerprint`](crate::fingerprint), for the address cache.
    pub fingerprint: u64,
}

/// The slots that a message announced, each with the fingerprint of its key.
#[derive(Clone, Debug)]
pub struct Addresses<'b>(pub(super) Reader<'b>);

impl Iterator for Addresses<'_> {
    type Item = (u64, SlotAddress);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        core::iter::from_fn(|| Entry::decode(&mut self.0).ok()).find_map(|entry| entry.address)
    }
}
