//! Stored records and snapshots, with no node.

use core::ffi::c_void;

use raft_batch::{Member, Persist, Record, Snapshot, backup};

use super::entry::{txk_raft_entry, txk_raft_position};
use super::members::{self, txk_raft_member};
use crate::change::txk_change;
use crate::panic::guard;
use crate::pointers::{self, Out, OutArray, OutBuffer, txk_bytes};
use crate::status::{Code, TXK_E_NOT_VOTER};

/// What a record holds.
#[repr(C)]
pub struct txk_raft_persist {
    /// For `handle_persisted`. It rises by one, across restarts too.
    pub sequence: u64,
    /// The record has the entries after this one, and replaces any that earlier records have there.
    pub previous: u64,
    /// Its last entry; `previous` if it has none.
    pub last: u64,
}

impl From<Persist> for txk_raft_persist {
    #[inline]
    fn from(persist: Persist) -> Self {
        Self {
            sequence: persist.sequence,
            previous: persist.previous.0,
            last: persist.last.0,
        }
    }
}

/// A checked record.
#[repr(C)]
pub struct txk_raft_record {
    /// What `poll_persist` said of it.
    pub persist: txk_raft_persist,
    /// The term of the entry at `persist.previous`.
    pub previous_term: u64,
    /// The node's term when it was made.
    pub term: u64,
    /// Its vote in that term, if `has_voted`.
    pub vote: u64,
    /// The record's length.
    pub len: usize,
    /// 1 if the node had voted in that term.
    pub has_voted: u32,
}

/// Reads the record at the start of `bytes`. One that is torn or damaged is `TXK_E_MALFORMED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_record_decode(
    bytes: *const c_void,
    len: usize,
    record: *mut txk_raft_record,
) -> i32 {
    guard(|| {
        let (out, record) = (
            Out::new(record)?,
            Record::decode(pointers::bytes(bytes, len)?)?,
        );
        let (summary, (term, vote)) = (record.summary(), record.ballot());
        out.set(txk_raft_record {
            persist: summary.into(),
            previous_term: record.entries().previous().term.0,
            term: term.0,
            vote: vote.unwrap_or_default().0,
            len: summary.len,
            has_voted: vote.is_some().into(),
        })
    })
}

/// The entries of the record at the start of `bytes`.
///
/// Ownership: their data are parts of `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_record_entries(
    bytes: *const c_void,
    len: usize,
    entries: *mut txk_raft_entry,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    guard(|| {
        let out = OutArray::new(entries, capacity, count)?;
        let entries = Record::decode(pointers::bytes(bytes, len)?)?.entries();
        out.set_counted(entries.count(), entries.map(Into::into))
    })
}

/// Reads the snapshot at the start of `bytes`: the last entry that it covers, and the state. One
/// that is damaged is `TXK_E_MALFORMED`.
///
/// Ownership: `state` is a part of `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_snapshot_decode(
    bytes: *const c_void,
    len: usize,
    position: *mut txk_raft_position,
    state: *mut txk_bytes,
) -> i32 {
    guard(|| {
        let (position, state) = (Out::new(position)?, Out::new(state)?);
        let snapshot = Snapshot::decode(pointers::bytes(bytes, len)?)?;
        position.set(snapshot.position().into())?;
        state.set(txk_bytes::new(snapshot.state()))
    })
}

/// The keys and values in a replica's snapshot at the start of `bytes`, in no particular order, as
/// changes that would put them. A snapshot with any other state is `TXK_E_MALFORMED`.
///
/// Ownership: the keys and values are parts of `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_snapshot_pairs(
    bytes: *const c_void,
    len: usize,
    pairs: *mut txk_change,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    guard(|| {
        let mut out = OutArray::new(pairs, capacity, count)?;
        let snapshot = Snapshot::decode(pointers::bytes(bytes, len)?)?;
        let mut found = 0;
        backup::for_each_pair(&snapshot, |key, value| {
            let pair = txk_change {
                key: txk_bytes::new(key),
                value: txk_bytes::new(value),
                is_delete: 0,
            };
            out.put(found, pair);
            found += 1;
        })?;
        out.finish(found)
    })
}

/// Encodes the first snapshot of a new cluster of `founders`, from the snapshot at the start of
/// `bytes`. The cluster begins with `state`, or with the snapshot's own if that is NULL. Give each
/// founder new storage that holds only the result, and the same `founders`. It fails with
/// `TXK_E_MALFORMED`, or with `TXK_E_NOT_VOTER` if nobody would vote.
///
/// The new cluster never mixes with the old one, or with nodes that were restored from another
/// snapshot or state, or with other founders.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_snapshot_encode_restored(
    bytes: *const c_void,
    bytes_len: usize,
    state: *const txk_bytes,
    founders: *const txk_raft_member,
    count: usize,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        let snapshot = Snapshot::decode(pointers::bytes(bytes, bytes_len)?)?;
        let state = pointers::optional(state, |state| pointers::input(state)?.get())?;
        let state = state.unwrap_or(snapshot.state());
        let founders = members::get(founders, count)?;
        if !founders.members().iter().any(Member::is_voter) {
            return Err(Code(TXK_E_NOT_VOTER));
        }
        out.encode(|buffer| backup::encode_restored_with(&snapshot, state, &founders, buffer))
    })
}
