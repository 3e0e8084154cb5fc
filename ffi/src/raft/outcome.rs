//! How a request ended.

use core::fmt::Display;

use raft_batch::{Cause, Ended, Outcome, TooLarge};

use crate::outcome::{TXK_ABORTED, TXK_UNKNOWN, words_of_unknown};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{RANGE, txk_detail};

/// The request ran, once. `txk_raft_client_results` says which of its transactions committed.
pub const TXK_RAFT_ANSWERED: u32 = 3;

/// The request was answered, or this list has no name for its cause.
pub const TXK_RAFT_CAUSE_NONE: u32 = 0;
/// No leader answered in time.
pub const TXK_RAFT_CAUSE_TIMED_OUT: u32 = 1;
/// The cluster has evicted the session. The next request opens another.
pub const TXK_RAFT_CAUSE_SESSION_EXPIRED: u32 = 2;
/// The request has more bytes than the cluster's limit, `subject`.
pub const TXK_RAFT_CAUSE_REQUEST_BYTES: u32 = 3;
/// The request has more operations than the cluster's limit, `subject`.
pub const TXK_RAFT_CAUSE_OPERATIONS: u32 = 4;
/// The results do not fit in what is free of the client's arena.
pub const TXK_RAFT_CAUSE_ARENA_FULL: u32 = 5;

/// A request has ended.
#[repr(C)]
pub struct txk_raft_ended {
    /// Which one.
    pub txn: u64,
    /// The limit that `cause` speaks of; else 0.
    pub subject: u64,
    /// `TXK_RAFT_ANSWERED`, `TXK_ABORTED` or `TXK_UNKNOWN`.
    pub outcome: u32,
    /// One of `TXK_RAFT_CAUSE_`. Later versions may add more.
    pub cause: u32,
}

fn split(cause: Cause) -> (u32, u32) {
    match cause {
        Cause::TimedOut => (TXK_RAFT_CAUSE_TIMED_OUT, 0),
        Cause::SessionExpired => (TXK_RAFT_CAUSE_SESSION_EXPIRED, 0),
        Cause::TooLarge(TooLarge::Request(limit)) => (TXK_RAFT_CAUSE_REQUEST_BYTES, limit),
        Cause::TooLarge(TooLarge::Operations(limit)) => (TXK_RAFT_CAUSE_OPERATIONS, limit),
        Cause::ArenaFull => (TXK_RAFT_CAUSE_ARENA_FULL, 0),
        _ => (TXK_RAFT_CAUSE_NONE, 0),
    }
}

impl From<Ended> for txk_raft_ended {
    #[inline]
    fn from(ended: Ended) -> Self {
        let (outcome, (cause, limit)) = match ended.outcome {
            Outcome::Answered => (TXK_RAFT_ANSWERED, (TXK_RAFT_CAUSE_NONE, 0)),
            Outcome::Aborted(cause) => (TXK_ABORTED, split(cause)),
            Outcome::Unknown(cause) => (TXK_UNKNOWN, split(cause)),
        };
        Self {
            txn: ended.txn.to_bits(),
            subject: limit.into(),
            outcome,
            cause,
        }
    }
}

/// Puts a request's outcome and cause into words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_ended_describe(
    ended: *const txk_raft_ended,
    words: *mut txk_detail,
) -> i32 {
    guard(|| {
        let ended = pointers::input(ended)?;
        let causes = [
            Cause::TimedOut,
            Cause::SessionExpired,
            Cause::TooLarge(TooLarge::Request(ended.subject as u32)),
            Cause::TooLarge(TooLarge::Operations(ended.subject as u32)),
            Cause::ArenaFull,
        ];
        let cause: &dyn Display = match causes.iter().find(|&&cause| split(cause).0 == ended.cause)
        {
            Some(cause) => cause,
            None if ended.cause == TXK_RAFT_CAUSE_NONE => &"it has no answer",
            None => return Err(RANGE),
        };
        Out::new(words)?.set(match ended.outcome {
            TXK_RAFT_ANSWERED => txk_detail::of("answered"),
            TXK_ABORTED => txk_detail::of(cause),
            TXK_UNKNOWN => words_of_unknown(cause),
            _ => return Err(RANGE),
        })
    })
}
