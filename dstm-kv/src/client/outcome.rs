//! What a client tells its caller.

use txkit_base::{DecodeError, TooLarge};

/// A transaction or a sweep of one client. It means nothing once its end has been polled.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Txn {
    pub(super) slot: u16,
    pub(super) generation: u32,
}

impl Txn {
    /// Below `max_txns`, and different for all that are under way.
    pub fn index(self) -> usize {
        self.slot.into()
    }

    /// It as a number, never 0.
    pub fn to_bits(self) -> u64 {
        1 << 48 | u64::from(self.generation) << 16 | u64::from(self.slot)
    }

    /// The inverse of [`to_bits`](Self::to_bits).
    pub fn from_bits(bits: u64) -> Option<Self> {
        (bits >> 48 == 1).then_some(Self {
            slot: bits as u16,
            generation: (bits >> 16) as u32,
        })
    }
}

/// What a transaction will do with a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Use {
    /// Read it. Readers own nothing, and abort no other reader. The key can still be set later.
    Read,
    /// Read it and probably write it, so own it from the start.
    Write,
    /// As `Write`, for a key that is expected to exist. It saves a command if so, and costs a round trip if not.
    Update,
}

/// What is wrong with what a store holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// A key's owner may have committed, but its status is gone, and no sweep removed it.
    #[error("a transaction's status is gone, so a server has lost data")]
    LostStatus,
    /// A committed value is gone.
    #[error("a committed value is gone, so a server has lost data")]
    LostValue,
    /// An item was not written by a client of this version.
    #[error("an item cannot be read: {0}")]
    Unreadable(DecodeError),
}

/// Why a transaction did not commit, or is not known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// Another transaction changed what it read, or aborted it. Run it again.
    #[error("the transaction conflicts with another")]
    Conflict,
    /// The caller aborted it.
    #[error("the transaction was given up")]
    Requested,
    /// A server stayed away.
    #[error("no answer in time")]
    TimedOut,
    /// A server has no memory for an item.
    #[error("a server is out of memory")]
    StoreFull,
    /// The client's arena has no room for a value.
    #[error("the values do not fit in the client's memory; raise arena_bytes")]
    ArenaFull,
    /// Its status was swept or lost before it learnt the outcome.
    #[error("the transaction's status is gone")]
    StatusGone,
    /// A key cannot be read.
    #[error(transparent)]
    Damaged(#[from] Damage),
}

/// How a transaction ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Outcome {
    /// All its writes have taken effect. For a sweep, the item has been dealt with.
    Committed,
    /// None has, and none will.
    Aborted(Cause),
    /// All have, or none.
    Unknown(Cause),
}

/// What `poll_event` gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The declared keys can be read. All that the transaction has read belongs together.
    Opened(Txn),
    /// It is over for the caller. The client may still be tidying up.
    Ended(Txn, Outcome),
}

/// Why a call was refused. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CallError {
    /// `max_txns` are under way. Drive those on, and retry.
    #[error("too many transactions are under way")]
    Full,
    /// The arena has no room.
    #[error("the keys and values do not fit in the client's memory; raise arena_bytes")]
    ArenaFull,
    /// It is over a limit.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The transaction has ended, or is waiting for an open or a commit.
    #[error("the transaction has ended, or is busy")]
    NotReady,
    /// The key has been neither opened nor set.
    #[error("the key has not been opened")]
    NotOpened,
}

/// What a sweep may touch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SweepRule {
    /// Transactions that began after this are left alone. One that is swept while its client lives
    /// is aborted, or its outcome may become unknown to that client.
    pub began_before_ns: u64,
    /// Gives a key whose owner's status or value is lost its old value back, although that may undo
    /// part of a commit. Otherwise such a key is reported. It frees keys of any age.
    pub repairs: bool,
}

impl SweepRule {
    /// One that repairs nothing.
    pub const fn new(began_before_ns: u64) -> Self {
        Self {
            began_before_ns,
            repairs: false,
        }
    }
}
