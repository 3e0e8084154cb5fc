//! One thread's handle on a store.

use core::ffi::c_void;
use core::ops::Range;

use cicada_core::{Cause, Worker};

use super::config::{txk_cicada_store_config, txk_cicada_table};
use super::counters::txk_cicada_worker_counters;
use super::store::{Loan, txk_cicada_store, with_store};
use crate::handle::{self, Handle, Vacancy, with};
use crate::metrics;
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{Code, Detail, NOT_READY, Status, TXK_E_OVERLAP, txk_detail};

/// Runs one transaction at a time, and holds nothing back while it has none open.
///
/// A transaction sees its own writes. Unless it is a snapshot, it may read values that do not belong
/// together; it then cannot commit. An operation that fails ends it with nothing changed, and later
/// operations and the commit give the same status; `txk_cicada_is_transient` says whether to run it
/// again. But a call that is refused for a bad pointer, length or enum, or as `TXK_E_OVERLAP` or
/// `TXK_E_BUSY`, has not happened, and leaves the transaction open.
///
/// The bytes that it gives are in the store, and last until the worker's next call begins. So they
/// cannot be an argument of that call, which is `TXK_E_OVERLAP`: copy them first.
pub struct txk_cicada_worker {
    core: Worker<'static>,
    last_error: Option<Cause>,
    store_extent: Range<usize>,
    /// After `core`, which uses the store as it is dropped.
    _loan: Loan,
}

impl Handle for txk_cicada_worker {
    const NAME: &'static [u8; 8] = b"cic-work";
}

impl txk_cicada_worker {
    /// Runs a call of the core, and remembers why it failed.
    #[inline]
    pub(super) fn run<'w, T>(
        &'w mut self,
        act: impl FnOnce(&'w mut Worker<'static>) -> Result<T, Cause>,
    ) -> Status<T> {
        act(&mut self.core).map_err(|error| (*self.last_error.insert(error)).into())
    }

    /// A key or a value. One in the store could be overwritten while the core reads it.
    #[inline]
    pub(super) unsafe fn argument<'a>(&self, data: *const c_void, len: usize) -> Status<&'a [u8]> {
        if len != 0 && self.store_extent.contains(&data.addr()) {
            return Err(Code(TXK_E_OVERLAP));
        }
        pointers::bytes(data, len)
    }
}

/// The body of a call that cannot fail and gives nothing.
#[inline]
pub(super) unsafe fn command(
    worker: *mut txk_cicada_worker,
    act: impl FnOnce(&mut Worker<'static>),
) -> i32 {
    with(worker, |worker| {
        act(&mut worker.core);
        Ok(())
    })
}

/// The memory that each of the store's workers needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_layout(
    store: *mut txk_cicada_store,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    with_store(store, |store| {
        handle::layout::<txk_cicada_worker>(store.core.worker_layout(), size, align)
    })
}

/// The same, for a store that has not been made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_layout_for(
    config: *const txk_cicada_store_config,
    tables: *const txk_cicada_table,
    count: usize,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        pointers::config(config)?.with_tables(tables, count, Detail::NONE, |config, _| {
            handle::layout::<txk_cicada_worker>(config.worker_layout()?, size, align)
        })
    })
}

/// Makes a worker. `TXK_E_FULL` if the store has `max_workers`, and `TXK_E_STATE` if it is logged
/// and its journal has not been opened.
///
/// Ownership: `memory` is the worker's, and it borrows `store`, until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_init(
    memory: *mut c_void,
    len: usize,
    store: *mut txk_cicada_store,
    worker: *mut *mut txk_cicada_worker,
) -> i32 {
    with_store(store, |store| {
        let layout = store.core.worker_layout();
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, worker)?;
        vacancy.fill(txk_cicada_worker {
            core: Worker::new(&store.core, memory)?,
            last_error: None,
            store_extent: store.extent.clone(),
            _loan: store.lend(),
        })
    })
}

/// Ends a worker, aborts its open transaction, and frees its place for a new worker.
///
/// Ownership: its memory is yours again, and it no longer borrows its store.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_destroy(worker: *mut txk_cicada_worker) -> i32 {
    handle::destroy(worker)
}

/// Its number, which is also that of its log.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_number(
    worker: *mut txk_cicada_worker,
    number: *mut u32,
) -> i32 {
    with(worker, |worker| {
        Out::new(number)?.set(worker.core.number().into())
    })
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_get_counters(
    worker: *mut txk_cicada_worker,
    counters: *mut txk_cicada_worker_counters,
    size: usize,
) -> i32 {
    with(worker, |worker| {
        metrics::put(counters, size, worker.core.counters())
    })
}

/// Words for its latest failure to begin, run or commit a transaction, which name the limit behind
/// `TXK_E_TOO_LARGE`. `TXK_NOT_READY` if it has had none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_last_error(
    worker: *mut txk_cicada_worker,
    words: *mut txk_detail,
) -> i32 {
    with(worker, |worker| {
        Out::new(words)?.set(txk_detail::of(worker.last_error.ok_or(NOT_READY)?))
    })
}

/// How long to pause before the retry after a conflict. The store tunes the range for throughput.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_backoff_ns(
    worker: *mut txk_cicada_worker,
    pause_ns: *mut u64,
) -> i32 {
    with(worker, |worker| {
        Out::new(pause_ns)?.set(worker.core.backoff_ns())
    })
}

/// Frees at once all the old versions that no transaction can see. Workers do so anyway as they run.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_worker_collect(worker: *mut txk_cicada_worker) -> i32 {
    command(worker, Worker::collect)
}
