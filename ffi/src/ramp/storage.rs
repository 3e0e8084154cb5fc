//! A durable partition's batches, and its recovery from the items that they leave.

use core::ffi::c_void;

use ramp_core::{Changes, RecoverError};

use super::partition::txk_ramp_partition;
use super::partition_config::txk_ramp_partition_config;
use crate::change::txk_change;
use crate::handle::with;
use crate::panic::guard;
use crate::pointers::{self, Out, OutArray, OutBuffer, txk_bytes};
use crate::status::{
    Code, Detail, TXK_E_CONFIG, TXK_E_MALFORMED, TXK_E_STATE, TXK_E_TOO_LARGE, txk_detail,
};

/// The most that a durable partition asks of its store. It can grow.
#[repr(C)]
pub struct txk_ramp_storage_needs {
    /// Items held at once, even within a batch.
    pub items: u64,
    /// Their names and values together.
    pub bytes: u64,
    /// One name.
    pub name_bytes: u64,
    /// One value.
    pub value_bytes: u64,
    /// One batch, and so the buffer for `txk_ramp_partition_poll_persist`.
    pub batch_bytes: u64,
    /// The changes in one batch.
    pub batch_changes: u64,
}

fn refuse(error: RecoverError, detail: Detail) -> Code {
    let status = match error {
        RecoverError::Malformed(_) => TXK_E_MALFORMED,
        RecoverError::TooLarge => TXK_E_TOO_LARGE,
        RecoverError::TooLate => TXK_E_STATE,
        _ => TXK_E_CONFIG,
    };
    detail.fail(status, error)
}

/// What a partition with these settings needs of its store if it is durable. `size` is `sizeof *needs`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_storage_needs(
    config: *const txk_ramp_partition_config,
    needs: *mut txk_ramp_storage_needs,
    size: usize,
) -> i32 {
    guard(|| {
        let (config, _) = pointers::config(config)?.check(Detail::NONE)?;
        let found = config.storage_needs();
        let found = txk_ramp_storage_needs {
            items: found.items,
            bytes: found.bytes,
            name_bytes: found.name_bytes,
            value_bytes: found.value_bytes,
            batch_bytes: found.batch_bytes,
            batch_changes: found.batch_changes,
        };
        pointers::put_sized(needs, size, found)
    })
}

/// Takes back one stored item. Give a new durable partition all of them, in the order of their
/// names' bytes, before any `handle_` call; else it is `TXK_E_STATE`. `TXK_E_CONFIG` is for settings
/// that do not suit the data, and `TXK_E_TOO_LARGE` for data that does not fit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_recover(
    partition: *mut txk_ramp_partition,
    now_ns: u64,
    name: *const c_void,
    name_len: usize,
    value: *const c_void,
    value_len: usize,
    detail: *mut txk_detail,
) -> i32 {
    with(partition, |this| {
        let name = pointers::bytes(name, name_len)?;
        let recovered = this
            .0
            .recover(now_ns, name, pointers::bytes(value, value_len)?);
        recovered.map_err(|error| refuse(error, Detail::new(detail)))
    })
}

/// Checks that the first stored item suits these settings, as `txk_ramp_partition_recover` would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_check_stored(
    config: *const txk_ramp_partition_config,
    name: *const c_void,
    name_len: usize,
    value: *const c_void,
    value_len: usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (name, detail) = (pointers::bytes(name, name_len)?, Detail::new(detail));
        let (config, _) = pointers::config(config)?.check(detail)?;
        let checked = config.check_stored(name, pointers::bytes(value, value_len)?);
        checked.map_err(|error| refuse(error, detail))
    })
}

/// Gives stored items a new boot epoch, made from the old one and `seed`, by rewriting the value of
/// the first item in place. Any other bytes are `TXK_E_MALFORMED`.
///
/// Do this to items that may lack writes which other partitions have, such as an older backup. A read
/// that finds such a write elsewhere and misses it here then ends in `TXK_RAMP_CAUSE_DATA_LOST`, and is
/// not fractured.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_renew_boot(
    first_value: *mut c_void,
    len: usize,
    seed: u64,
) -> i32 {
    guard(|| {
        Ok(ramp_core::renew_boot(
            pointers::buffer(first_value, len)?,
            seed,
        )?)
    })
}

/// Encodes a durable partition's next batch into `buffer`, or returns `TXK_NOT_READY`. Store its
/// changes all or none, after those of earlier batches. An empty batch stands for reads: confirm
/// only that the store is still this partition's. Drain it before `poll_transmit`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_poll_persist(
    partition: *mut txk_ramp_partition,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    sequence: *mut u64,
) -> i32 {
    with(partition, |this| {
        let (out, sequence) = (OutBuffer::new(buffer, capacity, len)?, Out::new(sequence)?);
        sequence.set(out.fill(|buffer| {
            let batch = this.0.poll_persist(buffer)?;
            Ok(batch.map(|batch| (batch.sequence, batch.len)))
        })?)
    })
}

/// Notes that the batch `sequence` is stored, and all those before it. Their replies may then go.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_handle_persisted(
    partition: *mut txk_ramp_partition,
    now_ns: u64,
    sequence: u64,
) -> i32 {
    with(partition, |this| {
        this.0.handle_persisted(now_ns, sequence);
        Ok(())
    })
}

/// The changes of a batch, in order. Each key is an item's name.
///
/// Ownership: their keys and values are parts of `batch`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_batch_changes(
    batch: *const c_void,
    len: usize,
    changes: *mut txk_change,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    guard(|| {
        let out = OutArray::new(changes, capacity, count)?;
        let pairs = Changes::new(pointers::bytes(batch, len)?)?;
        let changes = pairs.map(|(name, value)| txk_change {
            key: txk_bytes::new(name),
            value: txk_bytes::optional(value),
            is_delete: value.is_none().into(),
        });
        out.set_counted(changes.clone().count(), changes)
    })
}
