//! A fabric that the caller implements.

use core::ffi::c_void;
use core::mem::offset_of;

use rdma_transport::{Capabilities, Completion, Fabric, FabricError, Operation, Region, Work};

use super::region;
use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::status::{
    Code, Status, TXK_E_ACCESS, TXK_E_DISCONNECTED, TXK_E_NULL, TXK_NOT_READY, TXK_OK, flag,
};

/// Write the bytes, a frame, to `remote_offset` in the peer's mailbox.
pub const TXK_RDMA_OP_WRITE: u32 = 0;
/// The same, for a credit word.
pub const TXK_RDMA_OP_CREDIT: u32 = 1;
/// Fill the bytes from `remote_offset` in the peer's table.
pub const TXK_RDMA_OP_READ: u32 = 2;
/// Send the bytes, a frame, to the peer's oldest posted receive.
pub const TXK_RDMA_OP_SEND: u32 = 3;
/// Offer the bytes for one of the peer's sends, at once: this waits for no doorbell.
pub const TXK_RDMA_OP_RECEIVE: u32 = 4;

/// `count` more writes, credits and sends have finished.
pub const TXK_RDMA_DONE_SENT: u32 = 0;
/// `count` more reads have finished.
pub const TXK_RDMA_DONE_READ: u32 = 1;
/// The receive that was posted with `offset` has finished.
pub const TXK_RDMA_DONE_RECEIVED: u32 = 2;

/// One work request.
#[repr(C)]
pub struct txk_rdma_work {
    /// Where the bytes go or come from, for a write, a credit or a read.
    pub remote_offset: u64,
    /// Where the bytes are in the local region.
    pub offset: usize,
    /// How many there are.
    pub len: usize,
    /// One of `TXK_RDMA_OP_`.
    pub operation: u32,
    /// 1 if its completion, and all earlier ones, must come with no later doorbell.
    pub signalled: u32,
}

/// Work that has finished. Writes, sends and reads finish in the order posted, and receives in
/// the order of their frames.
#[repr(C)]
pub struct txk_rdma_completion {
    /// One of `TXK_RDMA_DONE_`.
    pub kind: u32,
    /// As `kind` says.
    pub count: u32,
    /// As `kind` says.
    pub offset: usize,
}

/// One reliable connection of your own. Only the fields up to `poll_completion` are required.
///
/// Callbacks run on the thread that called the channel. One that fails returns
/// `TXK_E_DISCONNECTED`, `TXK_E_ACCESS` or `TXK_E_DEVICE`, and the connection is then over. With
/// Send/Recv, neither end may send before both channels exist.
#[repr(C)]
pub struct txk_rdma_fabric {
    /// Set by `txk_rdma_fabric_default`.
    pub struct_size: u32,
    /// 1 if the peer sees the last eight bytes of a write after all the others. Default 0, which
    /// is always right, and makes frames carry a checksum.
    pub last_word_last: u32,
    /// The size of the peer's table; 0 if it has none.
    pub peer_table_bytes: u64,
    /// The boot epoch of the peer's table.
    pub peer_boot: u64,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// The source and target of all work, zeroed and aligned to 8 bytes. The peer has no access to it.
    pub local: *mut c_void,
    /// Its size, as `txk_rdma_channel_config_sizes` asks.
    pub local_bytes: usize,
    /// What the peer writes, zeroed and aligned to 8 bytes. Each connection has its own, apart
    /// from `local`.
    pub mailbox: *mut c_void,
    /// Its size, likewise.
    pub mailbox_bytes: usize,
    /// Queues work. It may wait for the doorbell.
    pub post: Option<unsafe extern "C" fn(context: *mut c_void, work: *const txk_rdma_work) -> i32>,
    /// Starts all queued work, and wakes the peer if it sleeps.
    pub ring_doorbell: Option<unsafe extern "C" fn(context: *mut c_void) -> i32>,
    /// Gives the next completion, or returns `TXK_NOT_READY`.
    pub poll_completion: Option<
        unsafe extern "C" fn(context: *mut c_void, completion: *mut txk_rdma_completion) -> i32,
    >,
    /// Asks for your signal when signalled work completes, a credit arrives, or a frame arrives
    /// after the first `*frames`, unless that is NULL. `TXK_NOT_READY` forbids sleep, as does
    /// leaving this out.
    pub arm: Option<unsafe extern "C" fn(context: *mut c_void, frames: *const u64) -> i32>,
    /// Notes that no signal is needed.
    pub disarm: Option<unsafe extern "C" fn(context: *mut c_void)>,
    /// Clears your signal, and reports a dead peer.
    pub handle_signal: Option<unsafe extern "C" fn(context: *mut c_void) -> i32>,
    /// Called as the channel is destroyed. Stop all work before you free the regions.
    pub release: Option<unsafe extern "C" fn(context: *mut c_void)>,
}

// SAFETY: it starts with its size, and has only integers and pointers that may be NULL.
unsafe impl Config for txk_rdma_fabric {
    const MIN_SIZE: usize = offset_of!(Self, arm);

    fn defaults() -> Self {
        // SAFETY: any bytes are valid.
        unsafe { core::mem::zeroed() }
    }
}

/// Sets every field to 0 or NULL. `size` is `sizeof *fabric`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_fabric_default(fabric: *mut txk_rdma_fabric, size: usize) -> i32 {
    guard(|| pointers::put_config(fabric, size, Config::defaults()))
}

/// A fabric whose regions and callbacks the caller has vouched for.
pub(super) struct ForeignFabric {
    table: txk_rdma_fabric,
    regions: [Region; 2],
    /// A channel was made of it, and so must release it.
    pub(super) adopted: core::cell::Cell<bool>,
}

impl ForeignFabric {
    pub(super) unsafe fn new(fabric: *const txk_rdma_fabric) -> Status<Self> {
        let table = pointers::config(fabric)?;
        flag(table.last_word_last)?;
        if table.post.is_none() || table.ring_doorbell.is_none() || table.poll_completion.is_none()
        {
            return Err(Code(TXK_E_NULL));
        }
        let regions = [
            region(table.local, table.local_bytes)?,
            region(table.mailbox, table.mailbox_bytes)?,
        ];
        Ok(Self {
            table,
            regions,
            adopted: false.into(),
        })
    }
}

/// Whether a callback's answer was yes. One that is left out says no.
#[inline]
fn answer(status: Option<i32>) -> Result<bool, FabricError> {
    match status {
        Some(TXK_OK) => Ok(true),
        Some(TXK_NOT_READY) | None => Ok(false),
        Some(TXK_E_DISCONNECTED) => Err(FabricError::Disconnected),
        Some(TXK_E_ACCESS) => Err(FabricError::Access),
        Some(_) => Err(FabricError::Device),
    }
}

macro_rules! call {
    ($fabric:ident.$callback:ident($($argument:expr),*)) => {
        // SAFETY: the caller vouched for the callback, and the pointers are to live values.
        $fabric.table.$callback.map(|callback| unsafe { callback($fabric.table.context, $($argument),*) })
    };
}

// SAFETY: the header asks the same of the caller.
unsafe impl Fabric for ForeignFabric {
    fn capabilities(&self) -> Capabilities {
        let mut capabilities = Capabilities::default();
        capabilities.last_word_last = self.table.last_word_last == 1;
        capabilities.peer_table_bytes = self.table.peer_table_bytes;
        capabilities.peer_boot = self.table.peer_boot;
        capabilities
    }

    fn local(&self) -> Region {
        self.regions[0]
    }

    fn mailbox(&self) -> Region {
        self.regions[1]
    }

    fn post(&mut self, work: Work) -> Result<(), FabricError> {
        let (operation, remote_offset) = match work.operation {
            Operation::Write(offset) => (TXK_RDMA_OP_WRITE, offset as u64),
            Operation::Credit(offset) => (TXK_RDMA_OP_CREDIT, offset as u64),
            Operation::Read(offset) => (TXK_RDMA_OP_READ, offset),
            Operation::Send => (TXK_RDMA_OP_SEND, 0),
            Operation::Receive => (TXK_RDMA_OP_RECEIVE, 0),
        };
        let work = txk_rdma_work {
            remote_offset,
            offset: work.offset,
            len: work.len,
            operation,
            signalled: work.signalled.into(),
        };
        // Work that was not taken would be lost.
        answer(call!(self.post(&work)))?
            .then_some(())
            .ok_or(FabricError::Device)
    }

    fn ring_doorbell(&mut self) -> Result<(), FabricError> {
        answer(call!(self.ring_doorbell())).map(drop)
    }

    fn poll_completion(&mut self) -> Result<Option<Completion>, FabricError> {
        let mut done = txk_rdma_completion {
            kind: u32::MAX,
            count: 0,
            offset: 0,
        };
        if !answer(call!(self.poll_completion(&mut done)))? {
            return Ok(None);
        }
        Ok(Some(match done.kind {
            TXK_RDMA_DONE_SENT => Completion::Sent(done.count),
            TXK_RDMA_DONE_READ => Completion::Read(done.count),
            TXK_RDMA_DONE_RECEIVED => Completion::Received(done.offset),
            _ => return Err(FabricError::Device),
        }))
    }

    fn arm(&mut self, frames: Option<u64>) -> Result<bool, FabricError> {
        let frames = frames
            .as_ref()
            .map_or(core::ptr::null(), core::ptr::from_ref);
        answer(call!(self.arm(frames)))
    }

    fn disarm(&mut self) {
        call!(self.disarm());
    }

    fn handle_signal(&mut self) -> Result<(), FabricError> {
        answer(call!(self.handle_signal())).map(drop)
    }
}

impl Drop for ForeignFabric {
    fn drop(&mut self) {
        if self.adopted.get() {
            call!(self.release());
        }
    }
}
