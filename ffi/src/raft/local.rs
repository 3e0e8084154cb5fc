//! A replica's store as its own process uses it, with no client or session.

use core::ffi::c_void;

use raft_batch::ReadId;

use super::entry::txk_raft_position;
use super::replica::txk_raft_replica;
use crate::change::{self, txk_change};
use crate::handle::with;
use crate::pointers::{self, Out, OutBuffer, txk_bytes};
use crate::status::{NOT_READY, RANGE, ready};

/// The term in which it leads, once it has applied all that earlier leaders committed; else
/// `TXK_NOT_READY`. While that stays the same, only this replica changes the data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_leading_term(
    replica: *mut txk_raft_replica,
    term: *mut u64,
) -> i32 {
    with(replica, |this| {
        Out::new(term)?.set(this.0.leading_term().ok_or(NOT_READY)?.0)
    })
}

/// Proposes one entry that makes `changes`, in order. With 6 bytes for each, they may take
/// `max_request_bytes`. It has taken effect once the position's index is applied, if `leading_term` is
/// still the position's term; if that changes first, the outcome is unknown. It fails as
/// `txk_raft_node_propose` does, or with `TXK_E_STORE_FULL`.
///
/// Ownership: the keys and values are copied. None may be the data of one of this replica's entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_write(
    replica: *mut txk_raft_replica,
    changes: *const txk_change,
    count: usize,
    position: *mut txk_raft_position,
) -> i32 {
    with(replica, |this| {
        let (pairs, position) = (change::pairs(changes, count)?, Out::new(position)?);
        position.set(this.0.write(pairs)?.into())
    })
}

/// As `txk_raft_node_read`. If the leader changes before it `is_read_ready`, begin another.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_read(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    read: *mut u64,
) -> i32 {
    with(replica, |this| Out::new(read)?.set(this.0.read(now_ns)?.0))
}

/// `TXK_OK` if the data has all that was committed when `read` began; else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_is_read_ready(
    replica: *mut txk_raft_replica,
    read: u64,
) -> i32 {
    with(replica, |this| ready(this.0.is_read_ready(ReadId(read))))
}

/// Copies the first key after `after`, or of all if that is NULL, and then its value into `buffer`,
/// from the data that it has applied; or returns `TXK_NOT_READY`. Keys are in the order of their bytes.
/// `*len` is the length of the two. An `after` that points into `buffer` is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_next_pair(
    replica: *mut txk_raft_replica,
    after: *const txk_bytes,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    key_len: *mut usize,
) -> i32 {
    with(replica, |this| {
        let after = pointers::optional(after, |after| pointers::input(after)?.get())?;
        let (start, place) = (buffer.addr(), after.unwrap_or_default().as_ptr_range());
        if place.start.addr().max(start) < place.end.addr().min(start.saturating_add(capacity)) {
            return Err(RANGE);
        }
        let (out, key_len) = (OutBuffer::new(buffer, capacity, len)?, Out::new(key_len)?);
        key_len.set(out.fill(|buffer| {
            let pair = this.0.next_pair(after, buffer)?;
            Ok(pair.map(|[key, value]| (key.len(), key.len() + value.len())))
        })?)
    })
}
