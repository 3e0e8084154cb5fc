//! The messages of a backup.

use core::ffi::c_void;

use raft_batch::backup::{self, MAX_CHUNK_BYTES, Refusal, Reply, Request};

use crate::numbering::Numbering;
use crate::panic::guard;
use crate::pointers::{self, Out, OutBuffer, txk_bytes};
use crate::status::{RANGE, Status, flag, ready, txk_detail};

/// The most data in one `TXK_RAFT_BACKUP_REPLY_CHUNK`.
pub const TXK_RAFT_BACKUP_MAX_CHUNK_BYTES: usize = 524_288;

const _: () = assert!(TXK_RAFT_BACKUP_MAX_CHUNK_BYTES == MAX_CHUNK_BYTES);

/// Take a snapshot; and if `holds`, hold the service from then on.
pub const TXK_RAFT_BACKUP_REQUEST_BEGIN: u32 = 1;
/// End the hold.
pub const TXK_RAFT_BACKUP_REQUEST_RELEASE: u32 = 2;
/// Send the snapshot's bytes from `offset`.
pub const TXK_RAFT_BACKUP_REQUEST_CHUNK: u32 = 3;

/// What the client of a backup asks of the leader, on one connection, which it closes when done.
/// Each request has one reply. The fields that its kind does not name are not read, and decode as 0.
///
/// A service that spans clusters asks each to hold: from its snapshot on, the service there sends
/// nothing. Once all have begun, the client releases them. Together the snapshots are then a state
/// that a crash of all the clusters could have left.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_backup_request {
    /// One of `TXK_RAFT_BACKUP_REQUEST_`. Later versions may add more.
    pub kind: u32,
    /// 1 to hold the service; else 0.
    pub holds: u32,
    /// How much of the snapshot the client has.
    pub offset: u64,
}

impl txk_raft_backup_request {
    fn get(&self) -> Status<Request> {
        match self.kind {
            TXK_RAFT_BACKUP_REQUEST_BEGIN => Ok(Request::Begin(flag(self.holds)?)),
            TXK_RAFT_BACKUP_REQUEST_RELEASE => Ok(Request::Release),
            TXK_RAFT_BACKUP_REQUEST_CHUNK => Ok(Request::Chunk(self.offset)),
            _ => Err(RANGE),
        }
    }
}

impl From<Request> for txk_raft_backup_request {
    fn from(request: Request) -> Self {
        let mut this = Self::default();
        match request {
            Request::Begin(holds) => {
                this.kind = TXK_RAFT_BACKUP_REQUEST_BEGIN;
                this.holds = holds.into();
            }
            Request::Release => this.kind = TXK_RAFT_BACKUP_REQUEST_RELEASE,
            Request::Chunk(offset) => {
                this.kind = TXK_RAFT_BACKUP_REQUEST_CHUNK;
                this.offset = offset;
            }
            _ => {}
        }
        this
    }
}

/// The node does not lead, or has lost the lead meanwhile.
pub const TXK_RAFT_REFUSAL_NOT_LEADER: u32 = 1;
/// The node serves as many backups as it will.
pub const TXK_RAFT_REFUSAL_BUSY: u32 = 2;
/// The backup has held its service for 5 s, been idle for 30 s or lasted an hour; or never began.
pub const TXK_RAFT_REFUSAL_EXPIRED: u32 = 3;

pub(super) const REFUSALS: Numbering<Refusal> = Numbering(&[
    (TXK_RAFT_REFUSAL_NOT_LEADER, Refusal::NotLeader),
    (TXK_RAFT_REFUSAL_BUSY, Refusal::Busy),
    (TXK_RAFT_REFUSAL_EXPIRED, Refusal::Expired),
]);

/// The snapshot is taken, and has `snapshot_bytes`.
pub const TXK_RAFT_BACKUP_REPLY_BEGUN: u32 = 1;
/// The hold lasted until the request to end it, and this node led throughout.
pub const TXK_RAFT_BACKUP_REPLY_RELEASED: u32 = 2;
/// `data` is the snapshot's bytes from `offset`, or the first of them.
pub const TXK_RAFT_BACKUP_REPLY_CHUNK: u32 = 3;
/// The backup is over, for `refusal`. Another may do better.
pub const TXK_RAFT_BACKUP_REPLY_REFUSED: u32 = 4;

/// What the server of a backup answers. The fields that its kind does not name are not read, and
/// decode as 0.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_backup_reply {
    /// One of `TXK_RAFT_BACKUP_REPLY_`. Later versions may add more.
    pub kind: u32,
    /// One of `TXK_RAFT_REFUSAL_`. Later versions may add more.
    pub refusal: u32,
    /// The snapshot's length.
    pub snapshot_bytes: u64,
    /// Where the piece starts.
    pub offset: u64,
    /// The piece, of up to `TXK_RAFT_BACKUP_MAX_CHUNK_BYTES`.
    pub data: txk_bytes,
}

impl txk_raft_backup_reply {
    unsafe fn get<'a>(&self) -> Status<Reply<'a>> {
        match self.kind {
            TXK_RAFT_BACKUP_REPLY_BEGUN => Ok(Reply::Begun(self.snapshot_bytes)),
            TXK_RAFT_BACKUP_REPLY_RELEASED => Ok(Reply::Released),
            TXK_RAFT_BACKUP_REPLY_CHUNK if self.data.len <= MAX_CHUNK_BYTES => {
                Ok(Reply::Chunk(self.offset, self.data.get()?))
            }
            TXK_RAFT_BACKUP_REPLY_REFUSED => Ok(Reply::Refused(REFUSALS.value(self.refusal)?)),
            _ => Err(RANGE),
        }
    }
}

impl From<Reply<'_>> for txk_raft_backup_reply {
    fn from(reply: Reply<'_>) -> Self {
        let mut this = Self::default();
        match reply {
            Reply::Begun(snapshot_bytes) => {
                this.kind = TXK_RAFT_BACKUP_REPLY_BEGUN;
                this.snapshot_bytes = snapshot_bytes;
            }
            Reply::Released => this.kind = TXK_RAFT_BACKUP_REPLY_RELEASED,
            Reply::Chunk(offset, data) => {
                this.kind = TXK_RAFT_BACKUP_REPLY_CHUNK;
                this.offset = offset;
                this.data = txk_bytes::new(data);
            }
            Reply::Refused(refusal) => {
                this.kind = TXK_RAFT_BACKUP_REPLY_REFUSED;
                this.refusal = REFUSALS.number(refusal);
            }
            _ => {}
        }
        this
    }
}

/// Puts one of `TXK_RAFT_REFUSAL_` into words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_refusal_describe(refusal: u32, words: *mut txk_detail) -> i32 {
    REFUSALS.describe(refusal, words)
}

/// `TXK_OK` if the bytes claim to be a backup's request; else `TXK_NOT_READY`. A replica does not
/// take those: keep a `txk_raft_capture` for their connection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_backup_is_request(message: *const c_void, len: usize) -> i32 {
    guard(|| ready(backup::is_request(pointers::bytes(message, len)?)))
}

/// Encodes a request as a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_backup_request_encode(
    request: *const txk_raft_backup_request,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let request = pointers::input(request)?.get()?;
        OutBuffer::new(buffer, capacity, len)?.encode(|buffer| request.encode(buffer))
    })
}

/// Reads a client's message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_backup_request_decode(
    message: *const c_void,
    len: usize,
    request: *mut txk_raft_backup_request,
) -> i32 {
    guard(|| Out::new(request)?.set(Request::decode(pointers::bytes(message, len)?)?.into()))
}

/// Encodes a reply as a message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_backup_reply_encode(
    reply: *const txk_raft_backup_reply,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let reply = pointers::input(reply)?.get()?;
        OutBuffer::new(buffer, capacity, len)?.encode(|buffer| reply.encode(buffer))
    })
}

/// Reads a server's message.
///
/// Ownership: a chunk's data is a part of `message`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_backup_reply_decode(
    message: *const c_void,
    len: usize,
    reply: *mut txk_raft_backup_reply,
) -> i32 {
    guard(|| Out::new(reply)?.set(Reply::decode(pointers::bytes(message, len)?)?.into()))
}
