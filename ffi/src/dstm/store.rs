//! The store in the caller's memory.

use core::ffi::c_void;

use dstm_kv::{Action, MemoryStore};

use super::command::{checked_command, txk_dstm_command, txk_dstm_reply};
use super::extent::Extent;
use crate::handle::{self, Handle, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{Out, OutArray, txk_bytes};

/// Serves commands with no server, for demonstrations and tests. It never evicts, and its tokens
/// are all of connection 0.
pub struct txk_dstm_store {
    core: MemoryStore<'static>,
    extent: Extent,
}

impl Handle for txk_dstm_store {
    const NAME: &'static [u8; 8] = b"dstm-sto";
}

/// The memory that a store needs whose names and items take `bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_store_layout(
    max_items: u32,
    bytes: usize,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| handle::layout::<txk_dstm_store>(MemoryStore::layout(max_items, bytes)?, size, align))
}

/// Makes an empty store.
///
/// Ownership: `memory` is the store's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_store_init(
    memory: *mut c_void,
    len: usize,
    max_items: u32,
    bytes: usize,
    store: *mut *mut txk_dstm_store,
) -> i32 {
    guard(|| {
        let layout = MemoryStore::layout(max_items, bytes)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, store)?;
        let extent = Extent::of(memory);
        let core = MemoryStore::new(max_items, bytes, memory)?;
        vacancy.fill(txk_dstm_store { core, extent })
    })
}

/// Ends a store, and with it all its items.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_store_destroy(store: *mut txk_dstm_store) -> i32 {
    handle::destroy(store)
}

/// Runs a command.
///
/// Ownership: the command is copied. The reply's bytes are the store's, and stay until its next
/// command. A command that points at the store's bytes is `TXK_E_OVERLAP`: copy them first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_store_execute(
    store: *mut txk_dstm_store,
    command: *const txk_dstm_command,
    reply: *mut txk_dstm_reply,
) -> i32 {
    with(store, |this| {
        let (command, reply) = (checked_command(command)?, Out::new(reply)?);
        this.extent.outside(command.item())?;
        if let Action::Add(bytes) | Action::Swap(_, bytes) = command.action() {
            this.extent.outside(bytes)?;
        }
        reply.set(this.core.execute(command).into())
    })
}

/// The names of all items.
///
/// Ownership: the bytes are the store's, and stay until its next command.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_store_names(
    store: *mut txk_dstm_store,
    names: *mut txk_bytes,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(store, |this| {
        let out = OutArray::new(names, capacity, count)?;
        out.set_counted(
            this.core.names().count(),
            this.core.names().map(txk_bytes::new),
        )
    })
}
