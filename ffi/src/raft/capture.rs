//! The server's side of one backup.

use core::ffi::c_void;

use raft_batch::backup::{Capture, Step};

use super::backup::{REFUSALS, txk_raft_backup_reply};
use super::replica::txk_raft_replica;
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, nested, with};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{NOT_READY, flag, ready};

/// The server's side of one backup of a replica. It confirms a read before the snapshot is taken, so
/// that has every write that was acknowledged before the request. Give every call the same replica.
///
/// When a request fails, destroy the capture and reply `TXK_RAFT_BACKUP_REPLY_REFUSED`: with
/// `TXK_RAFT_REFUSAL_NOT_LEADER` for `TXK_E_NOT_LEADER`, and `TXK_RAFT_REFUSAL_EXPIRED` for
/// `TXK_E_STATE`.
pub struct txk_raft_capture(Capture);

impl Handle for txk_raft_capture {
    const NAME: &'static [u8; 8] = b"raft-cap";
}

/// Call `txk_raft_replica_encode_snapshot` now, keep the bytes, and reply
/// `TXK_RAFT_BACKUP_REPLY_BEGUN`.
pub const TXK_RAFT_STEP_ENCODE: u32 = 1;
/// Reply `TXK_RAFT_BACKUP_REPLY_RELEASED`.
pub const TXK_RAFT_STEP_RELEASED: u32 = 2;
/// Reply `TXK_RAFT_BACKUP_REPLY_REFUSED` with `refusal`, and destroy the capture.
pub const TXK_RAFT_STEP_END: u32 = 3;

/// What a capture needs of you.
#[repr(C)]
pub struct txk_raft_step {
    /// One of `TXK_RAFT_STEP_`.
    pub kind: u32,
    /// One of `TXK_RAFT_REFUSAL_` if `kind` names it; else 0.
    pub refusal: u32,
}

impl From<Step> for txk_raft_step {
    fn from(step: Step) -> Self {
        let (kind, refusal) = match step {
            Step::Encode => (TXK_RAFT_STEP_ENCODE, 0),
            Step::Released => (TXK_RAFT_STEP_RELEASED, 0),
            Step::End(refusal) => (TXK_RAFT_STEP_END, REFUSALS.number(refusal)),
        };
        Self { kind, refusal }
    }
}

/// The memory that a capture needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_raft_capture>(NO_EXTRA, size, align))
}

/// Takes a `TXK_RAFT_BACKUP_REQUEST_BEGIN` with its `holds`, and makes a capture for it. It fails
/// with `TXK_E_NOT_LEADER` unless the replica has a `leading_term`.
///
/// Ownership: `memory` is the capture's until it is destroyed. It does not keep `replica`.
/// Threads: one call at a time on `replica`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_init(
    memory: *mut c_void,
    len: usize,
    replica: *mut txk_raft_replica,
    now_ns: u64,
    holds: u32,
    capture: *mut *mut txk_raft_capture,
) -> i32 {
    with(replica, |replica| {
        let vacancy = Vacancy::new(memory, len, capture)?;
        let begun = Capture::begin(now_ns, &mut replica.0, flag(holds)?)?;
        vacancy.fill(txk_raft_capture(begun))
    })
}

/// Ends a capture, and with it any hold.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_destroy(capture: *mut txk_raft_capture) -> i32 {
    handle::destroy(capture)
}

/// Takes a `TXK_RAFT_BACKUP_REQUEST_RELEASE`; `poll` says when to reply. It fails with
/// `TXK_E_NOT_LEADER`, or with `TXK_E_STATE` unless the capture `is_holding`.
///
/// Threads: one call at a time on `capture`, and on `replica`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_release(
    capture: *mut txk_raft_capture,
    replica: *mut txk_raft_replica,
    now_ns: u64,
) -> i32 {
    with(capture, |this| {
        nested(replica, |replica| {
            Ok(this.0.release(now_ns, &mut replica.0)?)
        })
    })
}

/// Takes a `TXK_RAFT_BACKUP_REQUEST_CHUNK` with its `offset`, and gives the reply from the bytes of
/// the `snapshot`. It fails with `TXK_E_STATE` until that is taken and any hold is released.
///
/// Ownership: the reply's data is a part of `snapshot`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_chunk(
    capture: *mut txk_raft_capture,
    now_ns: u64,
    snapshot: *const c_void,
    len: usize,
    offset: u64,
    reply: *mut txk_raft_backup_reply,
) -> i32 {
    with(capture, |this| {
        let snapshot = pointers::bytes(snapshot, len)?;
        Out::new(reply)?.set(this.0.chunk(now_ns, snapshot, offset)?.into())
    })
}

/// The next thing to do, or `TXK_NOT_READY`. Call it whenever the replica's `poll_transmit` has been
/// drained.
///
/// Threads: one call at a time on `capture`, and on `replica`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_poll(
    capture: *mut txk_raft_capture,
    replica: *mut txk_raft_replica,
    now_ns: u64,
    step: *mut txk_raft_step,
) -> i32 {
    with(capture, |this| {
        nested(replica, |replica| {
            Out::new(step)?.set(this.0.poll(now_ns, &replica.0).ok_or(NOT_READY)?.into())
        })
    })
}

/// When `poll` is next due, if nothing happens to the replica before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_poll_timeout(
    capture: *mut txk_raft_capture,
    due_ns: *mut u64,
) -> i32 {
    with(capture, |this| Out::new(due_ns)?.set(this.0.poll_timeout()))
}

/// `TXK_OK` if the service that keeps its data in the replica must send nothing now; else
/// `TXK_NOT_READY`. The replica itself goes on as usual.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_capture_is_holding(capture: *mut txk_raft_capture) -> i32 {
    with(capture, |this| ready(this.0.is_holding()))
}
