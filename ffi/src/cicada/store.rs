//! The store, which threads share, and the count of what borrows it.

use core::ffi::c_void;
use core::ops::Range;
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicUsize};

use cicada_core::{Store, Timestamp};

use super::config::{txk_cicada_store_config, txk_cicada_table};
use super::counters::txk_cicada_store_counters;
use crate::handle::{self, Handle, Vacancy};
use crate::metrics;
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{Code, Detail, Status, TXK_E_IN_USE, TXK_E_PANIC, TXK_E_STATE, ready};

/// Tables of records, shared by the threads that each have a `txk_cicada_worker`. Committed
/// transactions are serializable in the order of their timestamps.
///
/// Unlike other handles, it takes calls from any number of threads at once, and from callbacks.
pub struct txk_cicada_store {
    pub(super) core: Store<'static>,
    config: txk_cicada_store_config,
    /// The addresses of the memory that has the records.
    pub(super) extent: Range<usize>,
    /// How many `Loan`s there are.
    loans: AtomicUsize,
    has_panicked: AtomicBool,
}

impl Handle for txk_cicada_store {
    const NAME: &'static [u8; 8] = b"cic-stor";
}

/// Keeps a store from being destroyed. Drop it after whatever refers to the store.
pub(super) struct Loan(&'static AtomicUsize);

impl txk_cicada_store {
    pub(super) fn lend(&'static self) -> Loan {
        self.loans.fetch_add(1, Relaxed);
        Loan(&self.loans)
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        // Pairs with the load in `destroy`, so the borrower is done before the memory is freed.
        self.0.fetch_sub(1, Release);
    }
}

/// The body of every call on a store. The reference outlasts `body` only under a `Loan`.
#[inline]
pub(super) unsafe fn with_store(
    store: *mut txk_cicada_store,
    body: impl FnOnce(&'static txk_cicada_store) -> Status,
) -> i32 {
    let store = match handle::shared(store) {
        Ok(store) if store.has_panicked.load(Relaxed) => return TXK_E_PANIC,
        Ok(store) => store,
        Err(Code(code)) => return code,
    };
    let status = guard(|| body(store));
    if status == TXK_E_PANIC {
        store.has_panicked.store(true, Relaxed);
        store.core.stop();
    }
    status
}

/// The memory that a store with these settings and `count` tables needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_layout(
    config: *const txk_cicada_store_config,
    tables: *const txk_cicada_table,
    count: usize,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        pointers::config(config)?.with_tables(tables, count, Detail::NONE, |_, layout| {
            handle::layout::<txk_cicada_store>(layout, size, align)
        })
    })
}

/// Makes an empty store. A logged one gives no worker until `txk_cicada_journal_open` has recovered
/// it. A restart may add tables at the end.
///
/// Ownership: `memory` is the store's until it is destroyed. The tables are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_cicada_store_config,
    tables: *const txk_cicada_table,
    count: usize,
    store: *mut *mut txk_cicada_store,
) -> i32 {
    guard(|| {
        let config = pointers::config(config)?;
        config.with_tables(tables, count, Detail::NONE, |settings, layout| {
            let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, store)?;
            let Range { start, end } = memory.as_ptr_range();
            vacancy.fill(txk_cicada_store {
                core: Store::new(settings, memory)?,
                config,
                extent: start.addr()..end.addr(),
                loans: AtomicUsize::new(0),
                has_panicked: AtomicBool::new(false),
            })
        })
    })
}

/// Ends a store. While it has a worker or a journal, or a log is being flushed, this is
/// `TXK_E_IN_USE` and changes nothing.
///
/// Ownership: after `TXK_OK`, its memory is yours again.
/// Threads: no other call that takes `store` may be running.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_destroy(store: *mut txk_cicada_store) -> i32 {
    match handle::shared(store).map(|store| store.loans.load(Acquire)) {
        Ok(0) => handle::destroy(store),
        Ok(_) => TXK_E_IN_USE,
        Err(Code(code)) => code,
    }
}

/// The settings that it was made with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_get_config(
    store: *mut txk_cicada_store,
    config: *mut txk_cicada_store_config,
    size: usize,
) -> i32 {
    with_store(store, |store| {
        pointers::put_config(config, size, store.config)
    })
}

/// A transaction that is begun after `*ts` follows every commit that this thread could know of.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_latest(
    store: *mut txk_cicada_store,
    ts: *mut u64,
) -> i32 {
    with_store(store, |store| Out::new(ts)?.set(store.core.latest().0))
}

/// Every commit at or below `*ts` survives a crash, with all that it read. It is `UINT64_MAX` for a
/// store that is not logged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_durable(
    store: *mut txk_cicada_store,
    ts: *mut u64,
) -> i32 {
    with_store(store, |store| Out::new(ts)?.set(store.core.durable().0))
}

/// Whether the commit at `ts` is durable. Unlike `txk_cicada_store_durable`, this moves time on if
/// that is all that is missing, as it is for a transaction that wrote nothing in an idle store.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_is_durable(store: *mut txk_cicada_store, ts: u64) -> i32 {
    with_store(store, |store| ready(store.core.is_durable(Timestamp(ts))))
}

/// Refuses every write from now on, and makes nothing more durable. Call it when a write or a sync
/// has failed: a retry that succeeds does not bring back what the failure lost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_stop(store: *mut txk_cicada_store) -> i32 {
    with_store(store, |store| {
        store.core.stop();
        Ok(())
    })
}

/// Whether it has been stopped, or its journal closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_is_stopped(store: *mut txk_cicada_store) -> i32 {
    with_store(store, |store| ready(store.core.is_stopped()))
}

/// What it has done and holds. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_get_counters(
    store: *mut txk_cicada_store,
    counters: *mut txk_cicada_store_counters,
    size: usize,
) -> i32 {
    with_store(store, |store| {
        metrics::put(counters, size, store.core.counters())
    })
}

/// How many logs it has: `max_workers`, or 0 if it is not logged. They are numbered from 0, and all
/// must be driven, whether or not their workers exist.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_log_count(
    store: *mut txk_cicada_store,
    count: *mut u32,
) -> i32 {
    with_store(store, |store| {
        Out::new(count)?.set(store.core.logs().len() as u32)
    })
}

/// The size of a buffer that suits its logs and its journal. `TXK_E_STATE` if it is not logged.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_store_max_block_bytes(
    store: *mut txk_cicada_store,
    bytes: *mut usize,
) -> i32 {
    with_store(store, |store| {
        let log = store.core.log_config().ok_or(Code(TXK_E_STATE));
        Out::new(bytes)?.set(log?.max_block_bytes())
    })
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;
    use crate::pointers::Config;
    use crate::status::TXK_OK;

    #[test]
    fn a_panic_stops_a_store_which_can_then_only_be_destroyed() {
        let config = txk_cicada_store_config {
            struct_size: size_of::<txk_cicada_store_config>() as u32,
            heap_bytes: 1 << 16,
            ..Config::defaults()
        };
        let table = txk_cicada_table {
            index: 0,
            max_records: 1,
            inline_bytes: 0,
        };
        let (mut heap, mut store) = (std::vec![0_u8; 1 << 20], core::ptr::null_mut());
        let padding = heap.as_ptr().align_offset(4096);
        let memory = &mut heap[padding..];
        // SAFETY: the pointers are to these locals.
        unsafe {
            let (len, start) = (memory.len(), memory.as_mut_ptr().cast());
            assert_eq!(
                txk_cicada_store_init(start, len, &config, &table, 1, &mut store),
                TXK_OK
            );
            assert_eq!(with_store(store, |_| panic!("planted")), TXK_E_PANIC);
            assert!(handle::shared(store).unwrap().core.is_stopped());
            assert_eq!(txk_cicada_store_is_stopped(store), TXK_E_PANIC);
            assert_eq!(txk_cicada_store_destroy(store), TXK_OK);
        }
    }
}
