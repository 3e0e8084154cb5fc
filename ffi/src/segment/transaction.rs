//! Running transactions, and learning how they end.

use core::ffi::c_void;

use segment_core::{ExecuteError, Outcome};

use super::object::Block;
use super::replica::txk_segment_replica;
use super::tiers::in_tier;
use crate::handle::with;
use crate::outcome::{TXK_ABORTED, TXK_COMMITTED};
use crate::pointers::{self, Out};
use crate::status::{Code, NOT_READY, RANGE, Status, TXK_E_FROZEN, TXK_E_STATE, TXK_E_STOPPED};

/// The transaction waits for all replicas. A `txk_segment_ended` follows.
pub const TXK_SEGMENT_COORDINATING: u32 = 3;

/// The end of a transaction that was coordinated. It holds whichever replicas crash.
#[repr(C)]
pub struct txk_segment_ended {
    /// Its object, on which a replica has one such transaction at a time.
    pub object: u32,
    /// `TXK_COMMITTED` or `TXK_ABORTED`.
    pub outcome: u32,
    /// The object's epoch when the transaction was put up.
    pub epoch: u64,
}

impl From<ExecuteError> for Code {
    fn from(error: ExecuteError) -> Self {
        match error {
            ExecuteError::Frozen => Self(TXK_E_FROZEN),
            ExecuteError::NoSuchObject => RANGE,
            ExecuteError::Stopped => Self(TXK_E_STOPPED),
            _ => Self(TXK_E_STATE),
        }
    }
}

impl txk_segment_replica {
    #[inline]
    unsafe fn txn<'b>(&self, txn: *const c_void, size: usize) -> Status<&'b [u8]> {
        if size != self.txn_bytes {
            return Err(RANGE);
        }
        pointers::bytes(txn, size)
    }
}

/// Runs a transaction: at once if it is allowed in the object's segment and stays there, and
/// otherwise by coordination. `size` is `txn_bytes`. The outcome is one of:
///
/// - `TXK_COMMITTED`: it is in this replica's state, and is durable with the next record.
/// - `TXK_ABORTED`: it would break the invariant on this replica's state, which may be behind.
/// - `TXK_SEGMENT_COORDINATING`.
///
/// After `TXK_E_FROZEN` nothing was tried: drive the replica, drain `poll_event`, and try again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_execute(
    replica: *mut txk_segment_replica,
    object: u32,
    txn: *const c_void,
    size: usize,
    outcome: *mut u32,
) -> i32 {
    with(replica, |this| {
        let (txn, outcome) = (this.txn(txn, size)?, Out::new(outcome)?);
        let found = in_tier!(&mut this.core, core => core.execute(object, &Block::padded(txn)))?;
        outcome.set(match found {
            Outcome::Committed => TXK_COMMITTED,
            Outcome::Aborted => TXK_ABORTED,
            Outcome::Coordinating => TXK_SEGMENT_COORDINATING,
        })
    })
}

/// Runs a transaction on the merge of all replicas' states, whatever the segment allows. A decision
/// follows once all of them have answered. It fails as `txk_segment_replica_execute` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_coordinate(
    replica: *mut txk_segment_replica,
    object: u32,
    txn: *const c_void,
    size: usize,
) -> i32 {
    with(replica, |this| {
        let txn = this.txn(txn, size)?;
        Ok(in_tier!(&mut this.core, core => core.coordinate(object, &Block::padded(txn)))?)
    })
}

/// The next transaction of this replica that a coordination has decided, or `TXK_NOT_READY`. One
/// that is polled before `poll_persist` is not lost in a crash, but may be told again after it,
/// with the same epoch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_poll_event(
    replica: *mut txk_segment_replica,
    ended: *mut txk_segment_ended,
) -> i32 {
    with(replica, |this| {
        let ended = Out::new(ended)?;
        let next = in_tier!(&mut this.core, core => core.poll_event()).ok_or(NOT_READY)?;
        ended.set(txk_segment_ended {
            object: next.object,
            epoch: next.epoch,
            outcome: if next.is_committed {
                TXK_COMMITTED
            } else {
                TXK_ABORTED
            },
        })
    })
}
