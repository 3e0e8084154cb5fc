//! What a client tells its caller.

use dstm_kv::{Cause, Damage, Event, Outcome};

use crate::outcome::{TXK_ABORTED, TXK_COMMITTED, TXK_UNKNOWN, words_of_unknown};
use crate::status::txk_detail;

/// The declared keys can be read. All that the transaction has read belongs together.
pub const TXK_DSTM_OPENED: u32 = 1;
/// The transaction or sweep is over, and its number means nothing more. The client may still be
/// tidying up.
pub const TXK_DSTM_ENDED: u32 = 2;

/// Nothing failed, or this list has no name for the cause.
pub const TXK_DSTM_CAUSE_NONE: u32 = 0;
/// Another transaction changed what it read, or aborted it. Run it again.
pub const TXK_DSTM_CAUSE_CONFLICT: u32 = 1;
/// You aborted it.
pub const TXK_DSTM_CAUSE_REQUESTED: u32 = 2;
/// A server stayed away.
pub const TXK_DSTM_CAUSE_TIMED_OUT: u32 = 3;
/// A server has no memory for an item.
pub const TXK_DSTM_CAUSE_STORE_FULL: u32 = 4;
/// The client's arena has no room for a value.
pub const TXK_DSTM_CAUSE_ARENA_FULL: u32 = 5;
/// Its status was swept or lost before it learnt the outcome.
pub const TXK_DSTM_CAUSE_STATUS_GONE: u32 = 6;
/// Damage: a server has lost the status of a key's owner.
pub const TXK_DSTM_CAUSE_LOST_STATUS: u32 = 7;
/// Damage: a server has lost a committed value.
pub const TXK_DSTM_CAUSE_LOST_VALUE: u32 = 8;
/// Damage: an item was not written by a client of this version.
pub const TXK_DSTM_CAUSE_UNREADABLE: u32 = 9;

/// A transaction has opened its keys, or has ended.
#[repr(C)]
pub struct txk_dstm_event {
    /// Which one.
    pub txn: u64,
    /// `TXK_DSTM_OPENED` or `TXK_DSTM_ENDED`.
    pub kind: u32,
    /// Once ended: `TXK_COMMITTED`, `TXK_ABORTED` or `TXK_UNKNOWN`. A sweep that has dealt with its
    /// item has committed. Before the end it is `TXK_UNKNOWN`.
    pub outcome: u32,
    /// One of `TXK_DSTM_CAUSE_`. Later versions may add more.
    pub cause: u32,
}

fn number(cause: Cause) -> u32 {
    match cause {
        Cause::Conflict => TXK_DSTM_CAUSE_CONFLICT,
        Cause::Requested => TXK_DSTM_CAUSE_REQUESTED,
        Cause::TimedOut => TXK_DSTM_CAUSE_TIMED_OUT,
        Cause::StoreFull => TXK_DSTM_CAUSE_STORE_FULL,
        Cause::ArenaFull => TXK_DSTM_CAUSE_ARENA_FULL,
        Cause::StatusGone => TXK_DSTM_CAUSE_STATUS_GONE,
        Cause::Damaged(Damage::LostStatus) => TXK_DSTM_CAUSE_LOST_STATUS,
        Cause::Damaged(Damage::LostValue) => TXK_DSTM_CAUSE_LOST_VALUE,
        Cause::Damaged(Damage::Unreadable(_)) => TXK_DSTM_CAUSE_UNREADABLE,
        _ => TXK_DSTM_CAUSE_NONE,
    }
}

impl txk_dstm_event {
    /// None for an event that C has no number for.
    #[inline]
    pub(super) fn of(event: Event) -> Option<Self> {
        let (txn, kind, outcome, cause) = match event {
            Event::Opened(txn) => (txn, TXK_DSTM_OPENED, TXK_UNKNOWN, None),
            Event::Ended(txn, outcome) => match outcome {
                Outcome::Committed => (txn, TXK_DSTM_ENDED, TXK_COMMITTED, None),
                Outcome::Aborted(cause) => (txn, TXK_DSTM_ENDED, TXK_ABORTED, Some(cause)),
                Outcome::Unknown(cause) => (txn, TXK_DSTM_ENDED, TXK_UNKNOWN, Some(cause)),
            },
            _ => return None,
        };
        Some(Self {
            txn: txn.to_bits(),
            kind,
            outcome,
            cause: cause.map_or(TXK_DSTM_CAUSE_NONE, number),
        })
    }
}

pub(super) fn words_of(event: Event) -> txk_detail {
    match event {
        Event::Ended(_, Outcome::Committed) => txk_detail::of("committed"),
        Event::Ended(_, Outcome::Aborted(cause)) => txk_detail::of(cause),
        Event::Ended(_, Outcome::Unknown(cause)) => words_of_unknown(&cause),
        _ => txk_detail::of("opened"),
    }
}
