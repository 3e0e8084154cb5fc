//! A node's log and snapshot on the caller's disk: opening the files, and what they hold.

use core::ffi::c_void;

use raft_batch::files::{FileName, Files, FilesError};
use raft_batch::{Membership, Snapshot};

use super::files_config::txk_raft_files_config;
use super::members::{self, txk_raft_member};
use crate::disk::{DiskError, ForeignDisk, txk_disk};
use crate::handle::{self, Handle, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{
    Code, Detail, TXK_E_CONFIG, TXK_E_DAMAGED, TXK_E_OTHER_NODE, TXK_E_PROTOCOL,
    TXK_E_SHORT_BUFFER, TXK_E_STATE, TXK_E_SYSTEM, txk_detail,
};

/// The log and snapshot of one node or replica, on a `txk_disk`. It decides what is written and
/// synced, and in which order; its calls wait for the disk. After `TXK_E_SYSTEM` or
/// `TXK_E_DAMAGED`, stop the node: what is stored is unknown until the files are opened again.
pub struct txk_raft_files {
    pub(super) core: Files<'static>,
    pub(super) disk: ForeignDisk,
}

impl Handle for txk_raft_files {
    const NAME: &'static [u8; 8] = b"raft-fil";
}

pub(super) type Failure = FilesError<DiskError<FileName>>;

/// Puts the cause in `detail`, and gives its status.
#[cold]
pub(super) fn explain(detail: Detail, error: Failure) -> Code {
    let code = match error {
        FilesError::Disk(cause) => {
            return detail.fail_in_system(TXK_E_SYSTEM, cause.number(), cause);
        }
        FilesError::Config(_) => TXK_E_CONFIG,
        FilesError::Buffer(_) => TXK_E_SHORT_BUFFER,
        FilesError::OtherNode(_) => TXK_E_OTHER_NODE,
        FilesError::OtherProtocol(_) => TXK_E_PROTOCOL,
        FilesError::Damaged(..) | FilesError::Missing(_) | FilesError::UnfinishedRestore => {
            TXK_E_DAMAGED
        }
        FilesError::Refused(_, _, cause) => Code::from(cause).0,
        _ => TXK_E_STATE,
    };
    detail.fail(code, error)
}

/// The memory that files with these settings need.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_layout(
    config: *const txk_raft_files_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        let (_, layout) = pointers::config(config)?.check(Membership::default(), Detail::NONE)?;
        handle::layout::<txk_raft_files>(layout, size, align)
    })
}

/// Opens the directory of node `config->id`, and makes it that node's, with `founders`, if it is
/// new. Make the node with `txk_raft_files_get_founders`, and then replay. Another node's directory
/// is `TXK_E_OTHER_NODE`, and another protocol's `TXK_E_PROTOCOL`. See to it that nobody else uses
/// the directory.
///
/// Ownership: `memory` is the files' until they are destroyed. `founders` and `*disk` are copied, so
/// the disk's context must last as long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_open(
    memory: *mut c_void,
    len: usize,
    config: *const txk_raft_files_config,
    founders: *const txk_raft_member,
    count: usize,
    disk: *const txk_disk,
    files: *mut *mut txk_raft_files,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let detail = Detail::new(detail);
        let founders = members::get(founders, count)?;
        let (config, layout) = pointers::config(config)?.check(founders, detail)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, files)?;
        let mut disk = ForeignDisk::new(disk)?;
        let core =
            Files::open(&config, memory, &mut disk).map_err(|error| explain(detail, error))?;
        vacancy.fill(txk_raft_files { core, disk })
    })
}

/// Opens the directory of any stopped node, to replay it with no byte changed. One that has never
/// been a node's is `TXK_E_STATE`, and so is every call that would write.
///
/// Ownership: as for `txk_raft_files_open`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_open_read_only(
    memory: *mut c_void,
    len: usize,
    config: *const txk_raft_files_config,
    disk: *const txk_disk,
    files: *mut *mut txk_raft_files,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let detail = Detail::new(detail);
        let (config, layout) = pointers::config(config)?.check(Membership::default(), detail)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, files)?;
        let mut disk = ForeignDisk::new(disk)?;
        let core = Files::open_read_only(&config, memory, &mut disk)
            .map_err(|error| explain(detail, error))?;
        vacancy.fill(txk_raft_files { core, disk })
    })
}

/// Makes a new directory that starts from `snapshot`, with no record. One that holds data is
/// `TXK_E_STATE`. If this is cut short, the directory opens for no node until it has been repeated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_create_restored(
    config: *const txk_raft_files_config,
    founders: *const txk_raft_member,
    count: usize,
    disk: *const txk_disk,
    snapshot: *const c_void,
    len: usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let detail = Detail::new(detail);
        let founders = members::get(founders, count)?;
        let (config, _) = pointers::config(config)?.check(founders, detail)?;
        let mut disk = ForeignDisk::new(disk)?;
        let snapshot = pointers::bytes(snapshot, len)?;
        Snapshot::decode(snapshot)?;
        Files::create_restored(&config, &mut disk, snapshot).map_err(|error| explain(detail, error))
    })
}

/// Ends the files. All that they have reported durable stays so.
///
/// Ownership: their memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_destroy(files: *mut txk_raft_files) -> i32 {
    handle::destroy(files)
}

/// The node whose directory it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_get_id(files: *mut txk_raft_files, id: *mut u64) -> i32 {
    with(files, |this| Out::new(id)?.set(this.core.id().0))
}

/// The founders that the directory was made with, which the node must be given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_get_founders(
    files: *mut txk_raft_files,
    founders: *mut txk_raft_member,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(files, |this| {
        members::put(this.core.founders(), founders, capacity, count)
    })
}
