//! Handing out records and snapshots, and taking them back after a restart.

use core::ffi::c_void;

use raft_batch::{Persist, Record, RecoverError, Snapshot};
use txkit_base::BufferTooSmall;

use super::entry::txk_raft_position;
use super::node::txk_raft_node;
use super::replica::txk_raft_replica;
use super::state::FAILURES;
use super::stored::txk_raft_persist;
use crate::handle::with;
use crate::pointers::{self, Out, OutBuffer, txk_bytes};
use crate::status::{Status, ready};

#[inline]
unsafe fn put_record(
    out: OutBuffer<'_>,
    persist: *mut txk_raft_persist,
    poll: impl FnOnce(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
) -> Status {
    let persist = Out::new(persist)?;
    let record = out.fill(|buffer| Ok(poll(buffer)?.map(|record| (record, record.len))))?;
    persist.set(record.into())
}

unsafe fn take_record(
    bytes: &[u8],
    used: *mut usize,
    recover: impl FnOnce(&Record<'_>) -> Result<(), RecoverError>,
) -> Status {
    let (used, record) = (Out::new(used)?, Record::decode(bytes)?);
    recover(&record)?;
    used.set(record.summary().len)
}

/// Encodes the next record into `buffer`, or returns `TXK_NOT_READY`. Append it to the log, and
/// call `handle_persisted` once it is durable. Up to 32 may be in progress. To group writes, poll
/// only when the last has finished.
///
/// While recovery is paused, it reads `buffer` instead: see `txk_raft_node_recover`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_poll_persist(
    node: *mut txk_raft_node,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    persist: *mut txk_raft_persist,
) -> i32 {
    with(node, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        put_record(out, persist, |buffer| this.0.poll_persist(buffer))
    })
}

/// As `txk_raft_node_poll_persist`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_poll_persist(
    replica: *mut txk_raft_replica,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    persist: *mut txk_raft_persist,
) -> i32 {
    with(replica, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        put_record(out, persist, |buffer| this.0.poll_persist(buffer))
    })
}

/// Notes that the record `sequence` is durable, and all those before it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_handle_persisted(
    node: *mut txk_raft_node,
    now_ns: u64,
    sequence: u64,
) -> i32 {
    with(node, |this| {
        this.0.handle_persisted(now_ns, sequence);
        Ok(())
    })
}

/// As `txk_raft_node_handle_persisted`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_handle_persisted(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    sequence: u64,
) -> i32 {
    with(replica, |this| {
        this.0.handle_persisted(now_ns, sequence);
        Ok(())
    })
}

/// Stops the node for good, with one of `TXK_RAFT_FAILURE_`. Call it when a write fails: what is
/// stored is then unknown.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_stop(node: *mut txk_raft_node, failure: u32) -> i32 {
    with(node, |this| {
        this.0.stop(FAILURES.value(failure)?);
        Ok(())
    })
}

/// As `txk_raft_node_stop`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_stop(
    replica: *mut txk_raft_replica,
    failure: u32,
) -> i32 {
    with(replica, |this| {
        this.0.stop(FAILURES.value(failure)?);
        Ok(())
    })
}

/// Takes back the durable record at the start of `bytes`, and gives its length. Offer them in order
/// (else `TXK_E_GAP`), after any snapshot and before any other input. The oldest may be left out, if
/// the snapshot covers every entry in them and one record is left. One that is torn or damaged is
/// `TXK_E_MALFORMED`, and one stored under larger capacities `TXK_E_TOO_LARGE`.
///
/// After `TXK_E_FULL`, recovery is paused, and the node takes no message and holds no election.
/// Drain `poll_event`, and offer the record again.
///
/// Storage that cannot drain the events may leave the rest to your usual loop. It puts the next
/// record at the start of the buffer of `poll_persist`, which gives that record's summary once it has
/// taken it. After the last, it gives that one's number to `handle_persisted`, which ends the pause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_recover(
    node: *mut txk_raft_node,
    bytes: *const c_void,
    len: usize,
    used: *mut usize,
) -> i32 {
    with(node, |this| {
        take_record(pointers::bytes(bytes, len)?, used, |record| {
            this.0.recover(record)
        })
    })
}

/// As `txk_raft_node_recover`. It applies what it needs to, so is never full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_recover(
    replica: *mut txk_raft_replica,
    bytes: *const c_void,
    len: usize,
    used: *mut usize,
) -> i32 {
    with(replica, |this| {
        take_record(pointers::bytes(bytes, len)?, used, |record| {
            this.0.recover(record)
        })
    })
}

/// Takes a new incarnation. Call it after recovery if the storage may be an older copy.
///
/// The node keeps its log, but does not count until a leader has caught it up and seated it. If too
/// few others are left for that, as when all were copied, a leader is elected with the votes of
/// all voters, and so has every entry that any of them has kept; or, if a majority are copies and
/// the rest stay silent, by those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_reincarnate(node: *mut txk_raft_node) -> i32 {
    with(node, |this| {
        this.0.reincarnate();
        Ok(())
    })
}

/// As `txk_raft_node_reincarnate`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_reincarnate(replica: *mut txk_raft_replica) -> i32 {
    with(replica, |this| {
        this.0.reincarnate();
        Ok(())
    })
}

/// Takes every recovered entry for committed, to salvage a cluster that has lost its majority: one
/// that this node did not know to be committed may have been acknowledged all the same.
///
/// Drain `poll_event`, call `encode_snapshot`, and begin a new cluster from that with
/// `txk_raft_snapshot_encode_restored`. This node takes no part in its own cluster any more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_commit_stored(node: *mut txk_raft_node) -> i32 {
    with(node, |this| {
        this.0.commit_stored();
        Ok(())
    })
}

/// As `txk_raft_node_commit_stored`, but it applies the entries itself. If they do not fit, it stops.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_commit_stored(replica: *mut txk_raft_replica) -> i32 {
    with(replica, |this| {
        this.0.commit_stored();
        Ok(())
    })
}

/// Encodes a snapshot as of the last entry applied, whose state is `parts` end to end. Once it is
/// durable, the records that it covers may be deleted. `TXK_NOT_READY` once the node has stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_encode_snapshot(
    node: *mut txk_raft_node,
    parts: *const txk_bytes,
    count: usize,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    position: *mut txk_raft_position,
) -> i32 {
    with(node, |this| {
        let parts = pointers::byte_strings(parts, count)?;
        let out = OutBuffer::new(buffer, capacity, len)?;
        let position = Out::new(position)?;
        let made = out.fill(|buffer| {
            this.0
                .encode_snapshot(buffer, |state| parts.for_each(|part| state.bytes(part)))
        })?;
        position.set(made.into())
    })
}

/// As `txk_raft_node_encode_snapshot`, with the data and sessions for its state. It takes time that
/// grows with the data.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_encode_snapshot(
    replica: *mut txk_raft_replica,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    position: *mut txk_raft_position,
) -> i32 {
    with(replica, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        let position = Out::new(position)?;
        let made = out.fill(|buffer| this.0.encode_snapshot(buffer))?;
        position.set(made.into())
    })
}

/// Goes on from a durable snapshot. After `TXK_OK`, replace your state machine's state with `state`
/// before the next `poll_event`. `TXK_NOT_READY` says that the log had it all already, or that the
/// node has stopped. It fails with `TXK_E_MALFORMED` or `TXK_E_OTHER_CLUSTER`.
///
/// Ownership: `state` is a part of `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_restore(
    node: *mut txk_raft_node,
    bytes: *const c_void,
    len: usize,
    state: *mut txk_bytes,
) -> i32 {
    with(node, |this| {
        let (bytes, state) = (pointers::bytes(bytes, len)?, Out::new(state)?);
        let snapshot = Snapshot::decode(bytes)?;
        ready(this.0.restore(&snapshot)?)?;
        state.set(txk_bytes::new(snapshot.state()))
    })
}

/// As `txk_raft_node_restore`, but it replaces its own data. `TXK_E_TOO_LARGE` says that the store
/// cannot hold that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_restore(
    replica: *mut txk_raft_replica,
    bytes: *const c_void,
    len: usize,
) -> i32 {
    with(replica, |this| {
        let snapshot = Snapshot::decode(pointers::bytes(bytes, len)?)?;
        ready(this.0.restore(&snapshot)?)
    })
}
