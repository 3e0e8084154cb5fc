//! Followers that are slow, or need what is no longer in memory.

use core::ffi::c_void;

use raft_batch::{Chunk, Fetch, Index, NodeId, Record, Wanted};

use super::entry::txk_raft_position;
use super::node::txk_raft_node;
use super::replica::txk_raft_replica;
use crate::handle::with;
use crate::pointers::{self, Out, OutBuffer, txk_bytes};
use crate::status::{NOT_READY, RANGE, Status, flag};

/// The latest record that has entry `index`, for `transmit_record`.
pub const TXK_RAFT_WANTED_ENTRY: u32 = 1;
/// The first chunk of the latest snapshot, for `transmit_chunk`.
pub const TXK_RAFT_WANTED_SNAPSHOT: u32 = 2;
/// The chunk of `snapshot` that starts at `offset`, for `transmit_chunk`.
pub const TXK_RAFT_WANTED_CHUNK: u32 = 3;

/// Something stored that a follower needs. If it is no longer stored, send the first chunk of the
/// latest snapshot. The fields that `wanted` does not name are 0.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_fetch {
    /// The follower.
    pub to: u64,
    /// An entry.
    pub index: u64,
    /// A snapshot's position.
    pub snapshot: txk_raft_position,
    /// How much of that the follower has.
    pub offset: u64,
    /// One of `TXK_RAFT_WANTED_`.
    pub wanted: u32,
}

impl From<Fetch> for txk_raft_fetch {
    fn from(fetch: Fetch) -> Self {
        let mut this = Self {
            to: fetch.to.0,
            ..Self::default()
        };
        match fetch.wanted {
            Wanted::Entry(index) => (this.wanted, this.index) = (TXK_RAFT_WANTED_ENTRY, index.0),
            Wanted::Snapshot => this.wanted = TXK_RAFT_WANTED_SNAPSHOT,
            Wanted::Chunk(snapshot, offset) => {
                this.wanted = TXK_RAFT_WANTED_CHUNK;
                (this.snapshot, this.offset) = (snapshot.into(), offset);
            }
        }
        this
    }
}

impl txk_raft_fetch {
    pub(super) fn wanted(&self) -> Status<Wanted> {
        match self.wanted {
            TXK_RAFT_WANTED_ENTRY => Ok(Wanted::Entry(Index(self.index))),
            TXK_RAFT_WANTED_SNAPSHOT => Ok(Wanted::Snapshot),
            TXK_RAFT_WANTED_CHUNK => Ok(Wanted::Chunk(self.snapshot.into(), self.offset)),
            _ => Err(RANGE),
        }
    }
}

/// A piece of a stored snapshot, on its way to a follower.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_chunk {
    /// The snapshot's position.
    pub snapshot: txk_raft_position,
    /// Where the piece starts. At 0, drop any earlier pieces.
    pub offset: u64,
    /// The piece.
    pub data: txk_bytes,
    /// 1 if it ends the snapshot; else 0.
    pub is_last: u32,
}

impl From<Chunk<'_>> for txk_raft_chunk {
    fn from(chunk: Chunk<'_>) -> Self {
        Self {
            snapshot: chunk.snapshot.into(),
            offset: chunk.offset,
            data: txk_bytes::new(chunk.data),
            is_last: chunk.is_last.into(),
        }
    }
}

impl txk_raft_chunk {
    pub(super) unsafe fn get<'a>(&self) -> Status<Chunk<'a>> {
        Ok(Chunk {
            snapshot: self.snapshot.into(),
            offset: self.offset,
            data: self.data.get()?,
            is_last: flag(self.is_last)?,
        })
    }
}

/// Holds back entries for member `id` while its connection takes no more (1), or lets them go again
/// (0). Other messages still come, and may be dropped. A new leader starts with none congested.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_set_congested(
    node: *mut txk_raft_node,
    id: u64,
    is_congested: u32,
) -> i32 {
    with(node, |this| {
        this.0.set_congested(NodeId(id), flag(is_congested)?);
        Ok(())
    })
}

/// As `txk_raft_node_set_congested`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_set_congested(
    replica: *mut txk_raft_replica,
    id: u64,
    is_congested: u32,
) -> i32 {
    with(replica, |this| {
        this.0.set_congested(NodeId(id), flag(is_congested)?);
        Ok(())
    })
}

/// The next thing to read from storage, or `TXK_NOT_READY`. Answer when convenient: the node goes on
/// meanwhile, and asks again if no answer comes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_poll_fetch(
    node: *mut txk_raft_node,
    fetch: *mut txk_raft_fetch,
) -> i32 {
    with(node, |this| {
        Out::new(fetch)?.set(this.0.poll_fetch().ok_or(NOT_READY)?.into())
    })
}

/// As `txk_raft_node_poll_fetch`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_poll_fetch(
    replica: *mut txk_raft_replica,
    fetch: *mut txk_raft_fetch,
) -> i32 {
    with(replica, |this| {
        Out::new(fetch)?.set(this.0.poll_fetch().ok_or(NOT_READY)?.into())
    })
}

/// Encodes a message for `to` from the stored record at the start of `record`, whose entries up to
/// `valid_through` no later record has replaced. `TXK_NOT_READY` if it no longer needs them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_transmit_record(
    node: *mut txk_raft_node,
    now_ns: u64,
    to: u64,
    record: *const c_void,
    record_len: usize,
    valid_through: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    with(node, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        let record = Record::decode(pointers::bytes(record, record_len)?)?;
        let (to, last) = (NodeId(to), Index(valid_through));
        out.transmit(|buffer| this.0.transmit_record(now_ns, to, &record, last, buffer))
            .map(drop)
    })
}

/// As `txk_raft_node_transmit_record`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_transmit_record(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    to: u64,
    record: *const c_void,
    record_len: usize,
    valid_through: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    with(replica, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        let record = Record::decode(pointers::bytes(record, record_len)?)?;
        let (to, last) = (NodeId(to), Index(valid_through));
        out.transmit(|buffer| this.0.transmit_record(now_ns, to, &record, last, buffer))
            .map(drop)
    })
}

/// Encodes a message for `to` from a piece of a stored snapshot, of at most `max_batch_bytes`.
/// `TXK_NOT_READY` if it no longer needs that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_transmit_chunk(
    node: *mut txk_raft_node,
    now_ns: u64,
    to: u64,
    chunk: *const txk_raft_chunk,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    with(node, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        let chunk = pointers::input(chunk)?.get()?;
        out.transmit(|buffer| this.0.transmit_chunk(now_ns, NodeId(to), chunk, buffer))
            .map(drop)
    })
}

/// As `txk_raft_node_transmit_chunk`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_transmit_chunk(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    to: u64,
    chunk: *const txk_raft_chunk,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    with(replica, |this| {
        let out = OutBuffer::new(buffer, capacity, len)?;
        let chunk = pointers::input(chunk)?.get()?;
        out.transmit(|buffer| this.0.transmit_chunk(now_ns, NodeId(to), chunk, buffer))
            .map(drop)
    })
}
