//! What a transaction does with one record.

use core::ffi::c_void;

use cicada_core::{Entry, RecordId, TableId};

use super::worker::{command, txk_cicada_worker};
use crate::handle::with;
use crate::pointers::{self, Out, txk_bytes};
use crate::status::{NOT_READY, ready};

/// A record that a lookup or a scan has found.
#[repr(C)]
pub struct txk_cicada_entry {
    /// Its number in its table, which lasts across restarts, and is used again after a delete.
    pub id: u64,
    /// Its key; empty in a table with no index.
    pub key: txk_bytes,
    /// Its value.
    pub value: txk_bytes,
}

impl From<Entry<'_>> for txk_cicada_entry {
    #[inline]
    fn from(entry: Entry<'_>) -> Self {
        Self {
            id: entry.id.0,
            key: txk_bytes::new(entry.key),
            value: txk_bytes::new(entry.value),
        }
    }
}

/// A number that is too large stays so, for the core to refuse.
#[inline]
pub(super) fn table_id(table: u32) -> TableId {
    TableId(table.try_into().unwrap_or(u16::MAX))
}

/// Starts loading a record into the processor's cache, so that the misses of several overlap. It
/// ignores a table or an id that does not exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_prefetch(
    worker: *mut txk_cicada_worker,
    table: u32,
    id: u64,
) -> i32 {
    command(worker, |core| {
        core.transaction().prefetch(table_id(table), RecordId(id))
    })
}

/// The same for `count` keys that the transaction is about to use. It looks them up together.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_prefetch_keys(
    worker: *mut txk_cicada_worker,
    table: u32,
    keys: *const txk_bytes,
    count: usize,
) -> i32 {
    with(worker, |worker| {
        for key in pointers::inputs(keys, count)? {
            worker.argument(key.data, key.len)?;
        }
        let keys = pointers::byte_strings(keys, count)?;
        worker.run(|core| {
            core.transaction().prefetch_keys(table_id(table), keys);
            Ok(())
        })
    })
}

/// The value of the record with this id, or `TXK_NOT_READY` if there is none.
///
/// Ownership: the bytes are the store's, and last until the worker's next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_read(
    worker: *mut txk_cicada_worker,
    table: u32,
    id: u64,
    value: *mut txk_bytes,
) -> i32 {
    with(worker, |worker| {
        let value = Out::new(value)?;
        let found = worker.run(|core| core.transaction().read(table_id(table), RecordId(id)))?;
        value.set(txk_bytes::new(found.ok_or(NOT_READY)?))
    })
}

/// Sets the value of the record with this id, or is `TXK_NOT_READY` if there is none.
///
/// Ownership: the bytes are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_write(
    worker: *mut txk_cicada_worker,
    table: u32,
    id: u64,
    value: *const c_void,
    value_len: usize,
) -> i32 {
    with(worker, |worker| {
        let value = worker.argument(value, value_len)?;
        ready(worker.run(|core| {
            core.transaction()
                .write(table_id(table), RecordId(id), value)
        })?)
    })
}

/// Adds a record to a table that has no index, and gives its id.
///
/// Ownership: the bytes are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_insert(
    worker: *mut txk_cicada_worker,
    table: u32,
    value: *const c_void,
    value_len: usize,
    id: *mut u64,
) -> i32 {
    with(worker, |worker| {
        let (value, id) = (worker.argument(value, value_len)?, Out::new(id)?);
        id.set(
            worker
                .run(|core| core.transaction().insert(table_id(table), value))?
                .0,
        )
    })
}

/// Deletes the record with this id, or is `TXK_NOT_READY` if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_remove(
    worker: *mut txk_cicada_worker,
    table: u32,
    id: u64,
) -> i32 {
    with(worker, |worker| {
        ready(worker.run(|core| core.transaction().remove(table_id(table), RecordId(id)))?)
    })
}

/// The record with this key, or `TXK_NOT_READY` if there is none.
///
/// Ownership: the bytes are the store's, and last until the worker's next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_find(
    worker: *mut txk_cicada_worker,
    table: u32,
    key: *const c_void,
    key_len: usize,
    entry: *mut txk_cicada_entry,
) -> i32 {
    with(worker, |worker| {
        let (key, entry) = (worker.argument(key, key_len)?, Out::new(entry)?);
        let found = worker.run(|core| core.transaction().find(table_id(table), key))?;
        entry.set(found.ok_or(NOT_READY)?.into())
    })
}

/// The value of the record with this key, or `TXK_NOT_READY` if there is none.
///
/// Ownership: the bytes are the store's, and last until the worker's next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_get(
    worker: *mut txk_cicada_worker,
    table: u32,
    key: *const c_void,
    key_len: usize,
    value: *mut txk_bytes,
) -> i32 {
    with(worker, |worker| {
        let (key, value) = (worker.argument(key, key_len)?, Out::new(value)?);
        let found = worker.run(|core| core.transaction().get(table_id(table), key))?;
        value.set(txk_bytes::new(found.ok_or(NOT_READY)?))
    })
}

/// Sets the value of a key, which may be new, and gives the id of its record unless `id` is NULL.
///
/// Ownership: the bytes are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_put(
    worker: *mut txk_cicada_worker,
    table: u32,
    key: *const c_void,
    key_len: usize,
    value: *const c_void,
    value_len: usize,
    id: *mut u64,
) -> i32 {
    with(worker, |worker| {
        let (key, value) = (
            worker.argument(key, key_len)?,
            worker.argument(value, value_len)?,
        );
        let id = Out::optional(id)?;
        let record = worker.run(|core| core.transaction().put(table_id(table), key, value))?;
        id.map_or(Ok(()), |id| id.set(record.0))
    })
}

/// Deletes a key, or is `TXK_NOT_READY` if it is not there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_delete(
    worker: *mut txk_cicada_worker,
    table: u32,
    key: *const c_void,
    key_len: usize,
) -> i32 {
    with(worker, |worker| {
        let key = worker.argument(key, key_len)?;
        ready(worker.run(|core| core.transaction().delete(table_id(table), key))?)
    })
}
