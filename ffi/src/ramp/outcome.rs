//! How a transaction ended.

use ramp_core::{Cause, Ended, Outcome, TooLarge};

use crate::outcome::{TXK_ABORTED, TXK_COMMITTED, TXK_UNKNOWN, words_of_unknown};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{RANGE, txk_detail};

/// The transaction committed, or this list has no name for its cause.
pub const TXK_RAMP_CAUSE_NONE: u32 = 0;
/// Partition `subject` did not answer in time.
pub const TXK_RAMP_CAUSE_TIMED_OUT: u32 = 1;
/// Partition `subject` has no room.
pub const TXK_RAMP_CAUSE_FULL: u32 = 2;
/// Partition `subject` kept asking for a retry.
pub const TXK_RAMP_CAUSE_CONTENDED: u32 = 3;
/// Partition `subject` restarted, and lost a write that the read needs.
pub const TXK_RAMP_CAUSE_DATA_LOST: u32 = 4;
/// Partition `subject` restarted during the write, or no longer remembers it.
pub const TXK_RAMP_CAUSE_FORGOTTEN: u32 = 5;
/// Partition `subject` disagrees on its position, the cluster's size, the algorithm or the limits.
pub const TXK_RAMP_CAUSE_MISMATCH: u32 = 6;
/// The values read do not fit in what is free of the client's arena.
pub const TXK_RAMP_CAUSE_ARENA_FULL: u32 = 7;
/// A key is over the limit of `subject` bytes.
pub const TXK_RAMP_CAUSE_KEY_BYTES: u32 = 8;
/// A value is over the limit of `subject` bytes.
pub const TXK_RAMP_CAUSE_VALUE_BYTES: u32 = 9;
/// The transaction is over the limit of `subject` keys.
pub const TXK_RAMP_CAUSE_TXN_KEYS: u32 = 10;
/// The write is over the limit of `subject` bytes for one partition.
pub const TXK_RAMP_CAUSE_MESSAGE_BYTES: u32 = 11;

/// A transaction has ended.
#[repr(C)]
pub struct txk_ramp_ended {
    /// Which one.
    pub txn: u64,
    /// The partition or limit that `cause` speaks of.
    pub subject: u64,
    /// `TXK_COMMITTED`, `TXK_ABORTED` or `TXK_UNKNOWN`.
    pub outcome: u32,
    /// One of `TXK_RAMP_CAUSE_`. Later versions may add more.
    pub cause: u32,
}

fn split(cause: Cause) -> (u32, u32) {
    match cause {
        Cause::TimedOut(partition) => (TXK_RAMP_CAUSE_TIMED_OUT, partition.into()),
        Cause::Full(partition) => (TXK_RAMP_CAUSE_FULL, partition.into()),
        Cause::Contended(partition) => (TXK_RAMP_CAUSE_CONTENDED, partition.into()),
        Cause::DataLost(partition) => (TXK_RAMP_CAUSE_DATA_LOST, partition.into()),
        Cause::Forgotten(partition) => (TXK_RAMP_CAUSE_FORGOTTEN, partition.into()),
        Cause::Mismatch(partition) => (TXK_RAMP_CAUSE_MISMATCH, partition.into()),
        Cause::ArenaFull => (TXK_RAMP_CAUSE_ARENA_FULL, 0),
        Cause::TooLarge(TooLarge::Key(limit)) => (TXK_RAMP_CAUSE_KEY_BYTES, limit),
        Cause::TooLarge(TooLarge::Value(limit)) => (TXK_RAMP_CAUSE_VALUE_BYTES, limit),
        Cause::TooLarge(TooLarge::Keys(limit)) => (TXK_RAMP_CAUSE_TXN_KEYS, limit),
        Cause::TooLarge(TooLarge::Message(limit)) => (TXK_RAMP_CAUSE_MESSAGE_BYTES, limit),
        _ => (TXK_RAMP_CAUSE_NONE, 0),
    }
}

impl From<Ended> for txk_ramp_ended {
    #[inline]
    fn from(ended: Ended) -> Self {
        let (outcome, (cause, subject)) = match ended.outcome {
            Outcome::Committed => (TXK_COMMITTED, (TXK_RAMP_CAUSE_NONE, 0)),
            Outcome::Aborted(cause) => (TXK_ABORTED, split(cause)),
            Outcome::Unknown(cause) => (TXK_UNKNOWN, split(cause)),
        };
        Self {
            txn: ended.txn.to_bits(),
            subject: subject.into(),
            outcome,
            cause,
        }
    }
}

impl txk_ramp_ended {
    fn cause(&self) -> Option<Cause> {
        let (partition, limit) = (self.subject as u16, self.subject as u32);
        let causes = [
            Cause::TimedOut(partition),
            Cause::Full(partition),
            Cause::Contended(partition),
            Cause::DataLost(partition),
            Cause::Forgotten(partition),
            Cause::Mismatch(partition),
            Cause::ArenaFull,
            Cause::TooLarge(TooLarge::Key(limit)),
            Cause::TooLarge(TooLarge::Value(limit)),
            Cause::TooLarge(TooLarge::Keys(limit)),
            Cause::TooLarge(TooLarge::Message(limit)),
        ];
        causes
            .into_iter()
            .find(|&cause| split(cause).0 == self.cause)
    }
}

/// Puts a transaction's outcome and cause into words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_ended_describe(
    ended: *const txk_ramp_ended,
    words: *mut txk_detail,
) -> i32 {
    guard(|| {
        let ended = pointers::input(ended)?;
        let cause = ended.cause();
        let cause: &dyn core::fmt::Display = match &cause {
            Some(cause) => cause,
            None if ended.cause == TXK_RAMP_CAUSE_NONE => &"it failed",
            None => return Err(RANGE),
        };
        Out::new(words)?.set(match ended.outcome {
            TXK_COMMITTED => txk_detail::of("committed"),
            TXK_ABORTED => txk_detail::of(cause),
            TXK_UNKNOWN => words_of_unknown(cause),
            _ => return Err(RANGE),
        })
    })
}
