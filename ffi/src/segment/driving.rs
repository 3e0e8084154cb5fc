//! A replica's messages and timers.

use core::ffi::c_void;

use super::replica::txk_segment_replica;
use super::tiers::in_tier;
use crate::handle::with;
use crate::pointers::{self, Out, OutBuffer};
use crate::status::NOT_READY;

/// Takes a message from another replica. Messages may be lost, repeated and reordered. One from
/// another group, or with a state that is not valid, is `TXK_E_MALFORMED` and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_handle_message(
    replica: *mut txk_segment_replica,
    now_ns: u64,
    message: *const c_void,
    len: usize,
) -> i32 {
    with(replica, |this| {
        let message = pointers::bytes(message, len)?;
        Ok(in_tier!(&mut this.core, core => core.handle_message(now_ns, message))?)
    })
}

/// Encodes the next message, for the replica `to`, or returns `TXK_NOT_READY`. It is about as many
/// objects as fit in `buffer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_poll_transmit(
    replica: *mut txk_segment_replica,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    to: *mut u32,
) -> i32 {
    with(replica, |this| {
        let (out, to) = (OutBuffer::new(buffer, capacity, len)?, Out::new(to)?);
        let peer = out.transmit(
            |buffer| in_tier!(&mut this.core, core => core.poll_transmit(now_ns, buffer)),
        )?;
        to.set(peer.into())
    })
}

/// Queues gossip, and what may have been lost. Harmless if called early.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_handle_timeout(
    replica: *mut txk_segment_replica,
    now_ns: u64,
) -> i32 {
    with(replica, |this| {
        in_tier!(&mut this.core, core => core.handle_timeout(now_ns));
        Ok(())
    })
}

/// When `handle_timeout` is next due, or `TXK_NOT_READY` once it has stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_poll_timeout(
    replica: *mut txk_segment_replica,
    due_ns: *mut u64,
) -> i32 {
    with(replica, |this| {
        Out::new(due_ns)?.set(in_tier!(&this.core, core => core.poll_timeout()).ok_or(NOT_READY)?)
    })
}
