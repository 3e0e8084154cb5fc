//! Visits many records with a callback. The worker's tag keeps the callback out of the worker.

use core::ffi::c_void;
use core::ops::{Bound, ControlFlow};

use cicada_core::{Entry, RecordId};

use super::operations::{table_id, txk_cicada_entry};
use super::worker::txk_cicada_worker;
use crate::handle::with;
use crate::pointers::{self, txk_bytes};
use crate::status::{Code, RANGE, Status, TXK_E_NULL};

/// The range has no limit at this end, and the key is ignored.
pub const TXK_CICADA_UNBOUNDED: u32 = 0;
/// The range ends with the key.
pub const TXK_CICADA_INCLUDED: u32 = 1;
/// The range ends just short of the key.
pub const TXK_CICADA_EXCLUDED: u32 = 2;

/// One end of a range of keys.
#[repr(C)]
pub struct txk_cicada_bound {
    /// `TXK_CICADA_UNBOUNDED`, `TXK_CICADA_INCLUDED` or `TXK_CICADA_EXCLUDED`.
    pub kind: u32,
    /// As `kind` says.
    pub key: txk_bytes,
}

/// A range of keys. All zeros is every key.
#[repr(C)]
pub struct txk_cicada_range {
    /// Its low end.
    pub lower: txk_cicada_bound,
    /// Its high end.
    pub upper: txk_cicada_bound,
}

/// Is given each record of a scan, on the thread that called that, and returns 0 to go on or anything
/// else to stop. The entry and its bytes last until it returns. Any call on the scan's worker is
/// `TXK_E_BUSY`; the store and other workers can be used.
pub type txk_cicada_visit =
    Option<unsafe extern "C" fn(context: *mut c_void, entry: *const txk_cicada_entry) -> i32>;

impl txk_cicada_bound {
    unsafe fn check<'a>(&self, worker: &txk_cicada_worker) -> Status<Bound<&'a [u8]>> {
        let key = || worker.argument(self.key.data, self.key.len);
        match self.kind {
            TXK_CICADA_UNBOUNDED => Ok(Bound::Unbounded),
            TXK_CICADA_INCLUDED => key().map(Bound::Included),
            TXK_CICADA_EXCLUDED => key().map(Bound::Excluded),
            _ => Err(RANGE),
        }
    }
}

type Bounds<'a> = (Bound<&'a [u8]>, Bound<&'a [u8]>);

unsafe fn bounds<'a>(
    range: *const txk_cicada_range,
    worker: &txk_cicada_worker,
) -> Status<Bounds<'a>> {
    let range = pointers::input(range)?;
    Ok((range.lower.check(worker)?, range.upper.check(worker)?))
}

unsafe fn visitor(
    visit: txk_cicada_visit,
    context: *mut c_void,
) -> Status<impl FnMut(Entry<'_>) -> ControlFlow<()>> {
    let visit = visit.ok_or(Code(TXK_E_NULL))?;
    Ok(
        move |entry: Entry<'_>| match visit(context, &entry.into()) {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        },
    )
}

/// Visits the keys of an ordered table within `range`, lowest first. If the transaction commits, the
/// part that it covered has gained and lost no key. It may fail after some visits.
///
/// Ownership: it keeps no pointer. The range's keys must not change until it returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_scan(
    worker: *mut txk_cicada_worker,
    table: u32,
    range: *const txk_cicada_range,
    visit: txk_cicada_visit,
    context: *mut c_void,
) -> i32 {
    with(worker, |worker| {
        let (range, visit) = (bounds(range, worker)?, visitor(visit, context)?);
        worker.run(|core| core.transaction().scan(table_id(table), range, visit))
    })
}

/// The same, highest first.
///
/// Ownership: it keeps no pointer. The range's keys must not change until it returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_scan_back(
    worker: *mut txk_cicada_worker,
    table: u32,
    range: *const txk_cicada_range,
    visit: txk_cicada_visit,
    context: *mut c_void,
) -> i32 {
    with(worker, |worker| {
        let (range, visit) = (bounds(range, worker)?, visitor(visit, context)?);
        worker.run(|core| core.transaction().scan_back(table_id(table), range, visit))
    })
}

/// Visits the records of any table by id, starting at `from`. Only a snapshot can.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_for_each(
    worker: *mut txk_cicada_worker,
    table: u32,
    from: u64,
    visit: txk_cicada_visit,
    context: *mut c_void,
) -> i32 {
    with(worker, |worker| {
        let visit = visitor(visit, context)?;
        worker.run(|core| {
            core.transaction()
                .for_each(table_id(table), RecordId(from), visit)
        })
    })
}
