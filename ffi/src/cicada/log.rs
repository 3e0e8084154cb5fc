//! The disk's side of each worker's log.

use core::ffi::{c_char, c_void};

use cicada_core::Log;

use super::errors::explain;
use super::store::{txk_cicada_store, with_store};
use crate::disk::{ForeignDisk, TXK_CICADA_NAME_BYTES, spell, txk_cicada_disk};
use crate::pointers::{self, Out, OutBuffer};
use crate::status::{Detail, RANGE, Status, ready, txk_detail};

/// Where a block of a log goes.
#[repr(C)]
pub struct txk_cicada_persist {
    /// The name of the file, which exists, with a terminator.
    pub file: [c_char; TXK_CICADA_NAME_BYTES],
    /// Where in that.
    pub offset: u64,
}

impl txk_cicada_store {
    fn log(&self, number: u32) -> Status<Log<'_>> {
        self.core.logs().nth(number as usize).ok_or(RANGE)
    }
}

/// How much the worker numbered `log` has committed that has not been polled. Here and below, a
/// `log` that is not below `txk_cicada_store_log_count` is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_log_waiting_bytes(
    store: *mut txk_cicada_store,
    log: u32,
    bytes: *mut usize,
) -> i32 {
    with_store(store, |store| {
        Out::new(bytes)?.set(store.log(log)?.waiting_bytes())
    })
}

/// Whether the log's next block is the first of a file, so that any earlier one can be closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_log_is_between_files(
    store: *mut txk_cicada_store,
    log: u32,
) -> i32 {
    with_store(store, |store| ready(store.log(log)?.is_between_files()))
}

/// Whether the log has something to write, now or once an open transaction has ended. A commit in
/// any log gives all of them work, and so does a checkpoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_log_has_work(store: *mut txk_cicada_store, log: u32) -> i32 {
    with_store(store, |store| ready(store.log(log)?.has_work()))
}

/// The log's next block, with all that has been committed since the last. Write it, sync the file,
/// and call `txk_cicada_log_handle_persisted`, or `txk_cicada_store_stop` if that fails. There is no
/// other block until then. `capacity` is best `txk_cicada_store_max_block_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_log_poll_persist(
    store: *mut txk_cicada_store,
    log: u32,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    persist: *mut txk_cicada_persist,
) -> i32 {
    with_store(store, |store| {
        let (log, persist) = (store.log(log)?, Out::new(persist)?);
        let block = OutBuffer::new(buffer, capacity, len)?
            .fill(|buffer| Ok(log.poll_persist(buffer)?.map(|block| (block, block.len))))?;
        persist.set(txk_cicada_persist {
            file: spell(block.file),
            offset: block.offset,
        })
    })
}

/// The block from the log's last `txk_cicada_log_poll_persist` is durable.
///
/// Threads: any, but only once for each block, and never for one that a flush is writing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_log_handle_persisted(
    store: *mut txk_cicada_store,
    log: u32,
) -> i32 {
    with_store(store, |store| {
        store.log(log).map(|log| log.handle_persisted())
    })
}

/// Polls, writes and syncs one block, or is `TXK_NOT_READY` if there is none. A failure of the disk
/// is `TXK_E_SYSTEM`, and stops the store. `capacity` is best `txk_cicada_store_max_block_bytes`; after
/// `TXK_E_SHORT_BUFFER`, the detail has the least.
///
/// Ownership: it keeps no pointer, and borrows `store` until it returns.
/// Threads: any number at once, each with its own buffer; best one for each log.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_log_flush(
    store: *mut txk_cicada_store,
    log: u32,
    disk: *const txk_cicada_disk,
    buffer: *mut c_void,
    capacity: usize,
    detail: *mut txk_detail,
) -> i32 {
    with_store(store, |store| {
        let (log, mut disk) = (store.log(log)?, ForeignDisk::new(disk)?);
        let (buffer, _loan) = (pointers::buffer(buffer, capacity)?, store.lend());
        let flushed = log.flush(&mut disk, buffer);
        ready(flushed.map_err(|error| explain(Detail::new(detail), error))?)
    })
}
