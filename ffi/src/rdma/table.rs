//! The owner's side of one-sided reads.

use core::ffi::c_void;

use rdma_transport::Table;
use txkit_base::Mirror;

use super::counters::txk_rdma_table_counters;
use super::region;
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, with};
use crate::metrics;
use crate::mirror::{TXK_MAX_PARTS, txk_mirror, txk_slot};
use crate::panic::guard;
use crate::pointers::{self, Out, txk_bytes};
use crate::status::{Code, RANGE, TXK_E_TOO_LARGE, ready};

/// A cache of images in memory that peers can read. When it is full, the oldest make way.
pub struct txk_rdma_table(pub(super) Kind);

pub(super) enum Kind {
    Foreign(Table),
    #[cfg(feature = "shm")]
    Shared(rdma_transport::SharedTable),
    #[cfg(feature = "verbs")]
    Verbs(rdma_transport::SharedTable, rdma_transport::verbs::Export),
}

impl Handle for txk_rdma_table {
    const NAME: &'static [u8; 8] = b"rdma-tab";
}

impl txk_rdma_table {
    fn mirror(&mut self) -> &mut dyn Mirror {
        match &mut self.0 {
            Kind::Foreign(table) => table,
            #[cfg(feature = "shm")]
            Kind::Shared(table) => table,
            #[cfg(feature = "verbs")]
            Kind::Verbs(table, _) => table,
        }
    }
}

/// The memory that a table needs, besides its region.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_rdma_table>(NO_EXTRA, size, align))
}

/// Makes an empty table in `slots`, which is zeroed, aligned to 8 bytes, and registered for peers
/// to read but not to write. `boot` is random, new for each table, and told to peers as they connect.
///
/// Ownership: `memory` and `slots` are the table's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_init(
    memory: *mut c_void,
    len: usize,
    slots: *mut c_void,
    slots_bytes: usize,
    boot: u64,
    table: *mut *mut txk_rdma_table,
) -> i32 {
    guard(|| {
        let kind = Kind::Foreign(Table::new(region(slots, slots_bytes)?, boot, ()));
        Vacancy::new(memory, len, table)?.fill(txk_rdma_table(kind))
    })
}

/// Ends a table. Destroy whatever uses it as a mirror first. If the slots are your own memory,
/// take the peers' access to them away.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_destroy(table: *mut txk_rdma_table) -> i32 {
    handle::destroy(table)
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_get_counters(
    table: *mut txk_rdma_table,
    counters: *mut txk_rdma_table_counters,
    size: usize,
) -> i32 {
    with(table, |this| {
        let found = match &this.0 {
            Kind::Foreign(table) => table.counters(),
            #[cfg(feature = "shm")]
            Kind::Shared(table) => table.counters(),
            #[cfg(feature = "verbs")]
            Kind::Verbs(table, _) => table.counters(),
        };
        metrics::put(counters, size, found)
    })
}

/// Publishes `parts`, end to end, as the image of `key`. `previous` is the key's current slot, or
/// NULL; it is rewritten in place or retired. After `TXK_E_TOO_LARGE` the key is unpublished.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_publish(
    table: *mut txk_rdma_table,
    previous: *const txk_slot,
    key: *const c_void,
    key_len: usize,
    parts: *const txk_bytes,
    part_count: usize,
    slot: *mut txk_slot,
) -> i32 {
    with(table, |this| {
        let (slot, key, mut list) = (
            Out::new(slot)?,
            pointers::bytes(key, key_len)?,
            [&[][..]; TXK_MAX_PARTS],
        );
        let list = list.get_mut(..part_count).ok_or(RANGE)?;
        for (place, part) in list.iter_mut().zip(pointers::inputs(parts, part_count)?) {
            *place = part.get()?;
        }
        let previous = pointers::optional(previous, |slot| pointers::input(slot))?;
        let published = this
            .mirror()
            .publish(previous.map(|&slot| slot.into()), key, list);
        slot.set(published.ok_or(Code(TXK_E_TOO_LARGE))?.into())
    })
}

/// `TXK_OK` if `slot` still holds what was last published there, else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_is_live(
    table: *mut txk_rdma_table,
    slot: *const txk_slot,
) -> i32 {
    with(table, |this| {
        ready(this.mirror().is_live((*pointers::input(slot)?).into()))
    })
}

/// Marks `slot` invalid and frees it. A slot that is already gone is left alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_retire(
    table: *mut txk_rdma_table,
    slot: *const txk_slot,
) -> i32 {
    with(table, |this| {
        this.mirror().retire((*pointers::input(slot)?).into());
        Ok(())
    })
}

/// Fills in a mirror that publishes to this table. `size` is `sizeof *mirror`.
///
/// Ownership: the table must outlive whatever is given the mirror, and counts as part of that for
/// the thread rule.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_table_mirror(
    table: *mut txk_rdma_table,
    mirror: *mut txk_mirror,
    size: usize,
) -> i32 {
    unsafe extern "C" fn publish(
        table: *mut c_void,
        previous: *const txk_slot,
        key: *const c_void,
        key_len: usize,
        parts: *const txk_bytes,
        part_count: usize,
        slot: *mut txk_slot,
    ) -> i32 {
        txk_rdma_table_publish(
            table.cast(),
            previous,
            key,
            key_len,
            parts,
            part_count,
            slot,
        )
    }

    unsafe extern "C" fn is_live(table: *mut c_void, slot: *const txk_slot) -> i32 {
        txk_rdma_table_is_live(table.cast(), slot)
    }

    unsafe extern "C" fn retire(table: *mut c_void, slot: *const txk_slot) -> i32 {
        txk_rdma_table_retire(table.cast(), slot)
    }

    let filled = txk_mirror {
        struct_size: 0,
        context: table.cast(),
        publish: Some(publish),
        is_live: Some(is_live),
        retire: Some(retire),
    };
    with(table, |_| pointers::put_config(mirror, size, filled))
}
