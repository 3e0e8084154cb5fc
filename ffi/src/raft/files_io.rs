//! Moving records and snapshots between a node and its files.

use core::ffi::c_void;

use raft_batch::files::{Arrival, Fetched, FilesError};
use raft_batch::{
    DecodeError, Index, Node, NodeFailure, Persist, Record, RecoverError, Replica, Snapshot,
};
use txkit_base::BufferTooSmall;

use super::catch_up::{txk_raft_chunk, txk_raft_fetch};
use super::files::{Failure, explain, txk_raft_files};
use super::node::txk_raft_node;
use super::replica::txk_raft_replica;
use crate::handle::{Handle, with};
use crate::pointers::{self, Out, txk_bytes};
use crate::status::{Code, Detail, NOT_READY, Status, TXK_E_NULL, TXK_OK, ready, txk_detail};

/// Replaces your state machine's state with a snapshot's, and returns 0. Any other number refuses
/// the state, and gives `TXK_E_MALFORMED`. It keeps no pointer.
pub type txk_raft_restored =
    Option<unsafe extern "C" fn(context: *mut c_void, state: *const c_void, len: usize) -> i32>;

/// Something read back for a follower. The fields of the other kind are 0.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_fetched {
    /// For `transmit_record`, if `is_record`.
    pub record: txk_bytes,
    /// The last of the record's entries that no later record has replaced.
    pub valid_through: u64,
    /// For `transmit_chunk`, unless `is_record`.
    pub chunk: txk_raft_chunk,
    /// 1 for a record, and 0 for a piece of the snapshot.
    pub is_record: u32,
}

/// Where a call says what went wrong.
struct Report {
    needed: Out<usize>,
    detail: Detail,
}

impl Report {
    unsafe fn new(needed: *mut usize, detail: *mut txk_detail) -> Status<Self> {
        Ok(Self {
            needed: Out::new(needed)?,
            detail: Detail::new(detail),
        })
    }

    #[cold]
    fn fail(&self, error: Failure) -> Code {
        if let FilesError::Buffer(short) = error {
            self.needed.refuse(short);
        }
        explain(self.detail, error)
    }
}

/// The body of a call on the files and their node or replica.
unsafe fn with_both<T: Handle>(
    files: *mut txk_raft_files,
    core: *mut T,
    body: impl FnOnce(&mut txk_raft_files, &mut T) -> Status,
) -> i32 {
    with(files, |files| match with(core, |core| body(files, core)) {
        TXK_OK => Ok(()),
        status => Err(Code(status)),
    })
}

/// What appending needs of a node or a replica.
trait Persister {
    fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall>;
    fn handle_persisted(&mut self, now_ns: u64, sequence: u64);
    fn stop(&mut self, failure: NodeFailure);
}

macro_rules! persisters {
    ($($handle:ty),*) => {$(
        impl Persister for $handle {
            fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
                self.0.poll_persist(buffer)
            }

            fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
                self.0.handle_persisted(now_ns, sequence);
            }

            fn stop(&mut self, failure: NodeFailure) {
                self.0.stop(failure);
            }
        }
    )*};
}
persisters!(txk_raft_node, txk_raft_replica);

impl txk_raft_files {
    /// Gives the length of a torn write.
    fn replay<N>(
        &mut self,
        buffer: &mut [u8],
        node: &mut N,
        restore: impl FnOnce(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
        recover: impl FnMut(&mut N, &Record<'_>) -> Result<(), RecoverError>,
    ) -> Result<u64, Failure> {
        let torn = self
            .core
            .replay(&mut self.disk, buffer, node, restore, recover)?;
        Ok(torn.map_or(0, |torn| torn.bytes))
    }

    fn append(
        &mut self,
        node: &mut impl Persister,
        now_ns: u64,
        buffer: &mut [u8],
        report: &Report,
    ) -> Status {
        match self
            .core
            .append(&mut self.disk, buffer, |out| node.poll_persist(out))
        {
            Ok(Some(sequence)) => {
                node.handle_persisted(now_ns, sequence);
                Ok(())
            }
            Ok(None) => Err(NOT_READY),
            Err(error @ (FilesError::Buffer(_) | FilesError::NotReady)) => Err(report.fail(error)),
            Err(error) => {
                node.stop(NodeFailure::Storage);
                Err(report.fail(error))
            }
        }
    }
}

/// Gives a new node the snapshot and then each record. The snapshot's state goes to `restored`. A
/// torn write at the end is dropped, and `*torn_bytes` is its length, or 0. Any other damage is
/// `TXK_E_DAMAGED`, and changes no file. What the node refuses has the status of
/// `txk_raft_node_recover`, but a long log is never `TXK_E_FULL`: see `txk_raft_files_has_backlog`.
///
/// `buffer` must hold the snapshot, and the longest record. After `TXK_E_SHORT_BUFFER`, call again
/// with `*needed` bytes and the same node: it goes on where it stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_replay_node(
    files: *mut txk_raft_files,
    node: *mut txk_raft_node,
    restored: txk_raft_restored,
    context: *mut c_void,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    torn_bytes: *mut u64,
    detail: *mut txk_detail,
) -> i32 {
    with_both(files, node, |files, node| {
        let restored = restored.ok_or(Code(TXK_E_NULL))?;
        let buffer = pointers::buffer(buffer, capacity)?;
        let report = Report::new(needed, detail)?;
        let torn_bytes = Out::new(torn_bytes)?;
        let restore = |node: &mut Node<'static>, snapshot: &Snapshot<'_>| {
            let state = snapshot.state();
            let is_news = node.restore(snapshot)?;
            if is_news && restored(context, state.as_ptr().cast(), state.len()) != 0 {
                return Err(DecodeError::Invalid("state for this program").into());
            }
            Ok(is_news)
        };
        let replayed = files.replay(buffer, &mut node.0, restore, Node::recover);
        torn_bytes.set(replayed.map_err(|error| report.fail(error))?)
    })
}

/// As `txk_raft_files_replay_node`. A replica takes the state itself, and leaves no backlog.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_replay_replica(
    files: *mut txk_raft_files,
    replica: *mut txk_raft_replica,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    torn_bytes: *mut u64,
    detail: *mut txk_detail,
) -> i32 {
    with_both(files, replica, |files, replica| {
        let buffer = pointers::buffer(buffer, capacity)?;
        let report = Report::new(needed, detail)?;
        let torn_bytes = Out::new(torn_bytes)?;
        let replayed = files.replay(buffer, &mut replica.0, Replica::restore, Replica::recover);
        torn_bytes.set(replayed.map_err(|error| report.fail(error))?)
    })
}

/// `TXK_OK` while the node has yet to take some stored records, because it must apply earlier
/// entries first; else `TXK_NOT_READY`. Until then do not wait for input: drain `poll_event`, and
/// call `txk_raft_files_append_node`, which hands it the next ones.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_has_backlog(files: *mut txk_raft_files) -> i32 {
    with(files, |this| ready(this.core.has_backlog()))
}

/// Takes as many of the node's records as fit in `buffer`, makes them durable with one sync, and
/// tells the node. Repeat it until `TXK_NOT_READY`. It stands for `poll_persist` and
/// `handle_persisted`, and stops the node if the disk fails. Before a replay it is `TXK_E_STATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_append_node(
    files: *mut txk_raft_files,
    node: *mut txk_raft_node,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    with_both(files, node, |files, node| {
        let buffer = pointers::buffer(buffer, capacity)?;
        files.append(node, now_ns, buffer, &Report::new(needed, detail)?)
    })
}

/// As `txk_raft_files_append_node`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_append_replica(
    files: *mut txk_raft_files,
    replica: *mut txk_raft_replica,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    with_both(files, replica, |files, replica| {
        let buffer = pointers::buffer(buffer, capacity)?;
        files.append(replica, now_ns, buffer, &Report::new(needed, detail)?)
    })
}

/// `TXK_OK` if it is time to save a snapshot of a node that has applied entry `applied`; else
/// `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_is_snapshot_due(
    files: *mut txk_raft_files,
    applied: u64,
) -> i32 {
    with(files, |this| {
        ready(this.core.is_snapshot_due(Index(applied)))
    })
}

/// Makes a snapshot of `encode_snapshot` durable, unless it is no newer than the stored one, and
/// removes the log files that are no longer needed. One that is damaged is `TXK_E_MALFORMED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_save(
    files: *mut txk_raft_files,
    snapshot: *const c_void,
    len: usize,
    detail: *mut txk_detail,
) -> i32 {
    with(files, |this| {
        let snapshot = pointers::bytes(snapshot, len)?;
        let position = Snapshot::decode(snapshot)?.position();
        let saved = this.core.save(&mut this.disk, position, snapshot);
        saved.map_err(|error| explain(Detail::new(detail), error))
    })
}

/// Takes a piece of a leader's snapshot. After the last, the whole is durable and is the first `*len`
/// bytes of `buffer`: `restore` it. Until then it returns `TXK_NOT_READY`, as it does for a snapshot
/// that has arrived damaged, which the leader sends again. Only the last piece needs the buffer.
/// After `TXK_E_SHORT_BUFFER`, give that piece again with `*len` bytes. A snapshot over
/// `max_snapshot_bytes` is `TXK_E_TOO_LARGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_receive(
    files: *mut txk_raft_files,
    chunk: *const txk_raft_chunk,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    with(files, |this| {
        let chunk = pointers::input(chunk)?.get()?;
        let buffer = pointers::buffer(buffer, capacity)?;
        let report = Report::new(len, detail)?;
        let arrival = this.core.receive(&mut this.disk, buffer, chunk);
        match arrival.map_err(|error| report.fail(error))? {
            Arrival::Partial | Arrival::Damaged => Err(NOT_READY),
            Arrival::Whole(_) => report.needed.set(chunk.offset as usize + chunk.data.len()),
        }
    })
}

/// Reads what `poll_fetch` asked for, or the start of the snapshot if that is no longer stored.
/// `TXK_NOT_READY` if there is neither. `buffer` must hold the longest record.
///
/// Ownership: the record or the chunk's data is a part of `buffer`, so encode its message elsewhere.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_fetch(
    files: *mut txk_raft_files,
    fetch: *const txk_raft_fetch,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    fetched: *mut txk_raft_fetched,
    detail: *mut txk_detail,
) -> i32 {
    with(files, |this| {
        let wanted = pointers::input(fetch)?.wanted()?;
        let buffer = pointers::buffer(buffer, capacity)?;
        let report = Report::new(needed, detail)?;
        let out = Out::new(fetched)?;
        let found = this.core.fetch(&mut this.disk, buffer, wanted);
        let mut fetched = txk_raft_fetched::default();
        match found
            .map_err(|error| report.fail(error))?
            .ok_or(NOT_READY)?
        {
            Fetched::Record(record, valid_through) => {
                let len = record.summary().len;
                fetched.record = txk_bytes::new(&buffer[..len]);
                fetched.valid_through = valid_through.0;
                fetched.is_record = 1;
            }
            Fetched::Chunk(chunk) => fetched.chunk = chunk.into(),
        }
        out.set(fetched)
    })
}
