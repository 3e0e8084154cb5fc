//! Recovery, checkpoints and closing.

use core::ffi::c_void;

use cicada_core::{Journal, JournalError, Progress};

use super::errors::explain;
use super::store::{Loan, txk_cicada_store, with_store};
use super::worker::txk_cicada_worker;
use crate::disk::{ForeignDisk, txk_cicada_disk};
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{Code, Detail, Status, TXK_E_STATE, txk_detail};

/// The checkpoint goes on: call again.
pub const TXK_CICADA_WORKING: u32 = 1;
/// Call again once the logs have been driven, and open transactions have had time to end.
pub const TXK_CICADA_WAITING: u32 = 2;
/// The checkpoint is durable, and the logs before it are gone.
pub const TXK_CICADA_DONE: u32 = 3;

/// Recovers a logged store, and bounds its logs with checkpoints.
pub struct txk_cicada_journal {
    /// `None` once it is closed.
    core: Option<Journal<'static>>,
    _loan: Loan,
}

impl Handle for txk_cicada_journal {
    const NAME: &'static [u8; 8] = b"cic-jour";
}

impl txk_cicada_journal {
    fn open(&mut self) -> Status<&mut Journal<'static>> {
        self.core.as_mut().ok_or(Code(TXK_E_STATE))
    }
}

/// The memory that a journal needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_cicada_journal>(NO_EXTRA, size, align))
}

/// Fills a new store from `disk`, which may be empty, and lets it run. The store then has every
/// acknowledged commit, and no commit without those that it depends on.
///
/// `scratch` is memory for a worker. `capacity` is `txk_cicada_store_max_block_bytes`, or more if that was
/// once larger: after `TXK_E_SHORT_BUFFER`, call again with `*needed`. `TXK_E_STATE` is for a store
/// that is not logged, or was opened before. After `TXK_E_SYSTEM`, `TXK_E_DAMAGED`, `TXK_E_HEAP_FULL`,
/// or `TXK_E_CONFIG` for a table that does not suit the data, the store can only be destroyed, and the
/// data on the disk is as it was.
///
/// Ownership: `memory` is the journal's, and it borrows `store`, until it is destroyed. It keeps
/// neither the disk, `buffer` nor `scratch`.
/// Threads: any, before the store's logs are driven.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_open(
    memory: *mut c_void,
    len: usize,
    store: *mut txk_cicada_store,
    disk: *const txk_cicada_disk,
    scratch: *mut c_void,
    scratch_len: usize,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    journal: *mut *mut txk_cicada_journal,
    detail: *mut txk_detail,
) -> i32 {
    with_store(store, |store| {
        let (vacancy, mut disk) = (Vacancy::new(memory, len, journal)?, ForeignDisk::new(disk)?);
        let (_, scratch) =
            handle::carve::<txk_cicada_worker>(scratch, scratch_len, store.core.worker_layout())?;
        let (buffer, needed) = (pointers::buffer(buffer, capacity)?, Out::new(needed)?);
        let loan = store.lend();
        let core = Journal::open(&store.core, &mut disk, buffer, scratch).map_err(|error| {
            if let JournalError::Buffer(short) = error {
                needed.refuse(short);
            }
            explain(Detail::new(detail), error)
        })?;
        vacancy.fill(txk_cicada_journal {
            core: Some(core),
            _loan: loan,
        })
    })
}

/// Ends a journal. If it was not closed, the files are as after a crash, and the store runs on with
/// no more checkpoints.
///
/// Ownership: its memory is yours again, and it no longer borrows its store.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_destroy(journal: *mut txk_cicada_journal) -> i32 {
    handle::destroy(journal)
}

/// About how much log a recovery would replay. A checkpoint is due when that is large, and well above
/// `txk_cicada_journal_checkpoint_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_log_bytes(
    journal: *mut txk_cicada_journal,
    bytes: *mut u64,
) -> i32 {
    with(journal, |journal| {
        Out::new(bytes)?.set(journal.open()?.log_bytes())
    })
}

/// The size of the last checkpoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_checkpoint_bytes(
    journal: *mut txk_cicada_journal,
    bytes: *mut u64,
) -> i32 {
    with(journal, |journal| {
        Out::new(bytes)?.set(journal.open()?.checkpoint_bytes())
    })
}

/// Does the next piece of a checkpoint, and begins one if none is running, while workers go on.
/// `*progress` is `TXK_CICADA_WORKING`, `TXK_CICADA_WAITING` or `TXK_CICADA_DONE`. A `capacity` below
/// `txk_cicada_store_max_block_bytes` is `TXK_E_SHORT_BUFFER`. A failure of the disk stops the store.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_checkpoint(
    journal: *mut txk_cicada_journal,
    disk: *const txk_cicada_disk,
    buffer: *mut c_void,
    capacity: usize,
    progress: *mut u32,
    detail: *mut txk_detail,
) -> i32 {
    with(journal, |journal| {
        let (mut disk, progress) = (ForeignDisk::new(disk)?, Out::new(progress)?);
        let buffer = pointers::buffer(buffer, capacity)?;
        let step = journal.open()?.checkpoint(&mut disk, buffer);
        progress.set(
            match step.map_err(|error| explain(Detail::new(detail), error))? {
                Progress::Working => TXK_CICADA_WORKING,
                Progress::Waiting => TXK_CICADA_WAITING,
                Progress::Done => TXK_CICADA_DONE,
            },
        )
    })
}

/// Stops the store, and records how far its logs are durable, so that damage to their last blocks
/// cannot pass for a torn write. Commits that are not durable by then are lost, as in a crash.
///
/// Afterwards, as after `TXK_E_SYSTEM` or `TXK_E_STOPPED` from it, every call on the journal but
/// `txk_cicada_journal_destroy` is `TXK_E_STATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_cicada_journal_close(
    journal: *mut txk_cicada_journal,
    disk: *const txk_cicada_disk,
    detail: *mut txk_detail,
) -> i32 {
    with(journal, |journal| {
        let mut disk = ForeignDisk::new(disk)?;
        let closed = journal
            .core
            .take()
            .ok_or(Code(TXK_E_STATE))?
            .close(&mut disk);
        closed.map_err(|error| explain(Detail::new(detail), error))
    })
}
