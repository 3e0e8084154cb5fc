//! A Raft node's log and snapshot, in a directory. [`raft_batch::files`] decides what is written
//! and when; this gives it a real disk, buffers and threads.

mod anchor;
mod appending;
mod error;
mod fetching;
mod opening;
mod renewing;
mod snapshots;
mod stopped;
mod worker;

use std::sync::Arc;
use std::time::Instant;

use raft_batch::files::{FileName, Files, FilesConfig, Saved};
use raft_batch::{Membership, NodeId, Position};
use self_cell::{MutBorrow, self_cell};

use appending::{Group, SyncedGroup};
pub use error::StorageError;
pub use fetching::Stored;
use renewing::Renewer;
use snapshots::Saving;
pub use stopped::StoppedStorage;
use worker::{Wake, Worker};

use crate::Memory;
use crate::directory::Directory;
use crate::disk::DirectoryDisk;
use crate::net::Protocol;

/// They take 2.5 MiB. With the default settings a fetch then reads at most 10 KiB of other records.
const INDEX_PLACES: u32 = 1 << 16;

type Disk = DirectoryDisk<Arc<Directory>, FileName>;

self_cell!(
    struct OwnedFiles {
        owner: MutBorrow<Memory>,
        #[covariant]
        dependent: Files,
    }
);

/// The settings of a [`Storage`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StorageConfig {
    /// A snapshot is due after this much log, or after twice the last snapshot's size if that is
    /// more. The log of one such interval is kept for slow followers. Default 64 MiB.
    pub snapshot_log_bytes: u64,
    /// The largest snapshot that it takes from a leader. Default 1 GiB.
    pub max_snapshot_bytes: usize,
    /// What the data is for. A directory that was made for another protocol is refused. Default
    /// [`PROTOCOL`](super::PROTOCOL).
    pub protocol: Protocol,
    /// Takes a copied directory for the original, so that [`Storage::is_copy`] is false. That is
    /// safe only if the node has not run since the copy was taken. A log that is known to have lost
    /// its end counts as a copy all the same. Default false.
    pub trusts_copy: bool,
}

impl Default for StorageConfig {
    fn default() -> Self {
        Self {
            snapshot_log_bytes: 64 << 20,
            max_snapshot_bytes: 1 << 30,
            protocol: super::PROTOCOL,
            trusts_copy: false,
        }
    }
}

impl StorageConfig {
    fn for_files(&self, id: NodeId, founders: &Membership, seed: u64) -> FilesConfig {
        let mut config = FilesConfig::new(id, founders.clone(), seed);
        config.protocol = self.protocol.to_bytes();
        config.snapshot_log_bytes = self.snapshot_log_bytes;
        config.max_snapshot_bytes = self.max_snapshot_bytes;
        config.index_places = INDEX_PLACES;
        config
    }
}

/// Durable storage for a [`raft_batch::Node`] or [`Replica`](raft_batch::Replica).
///
/// Threads of its own write and sync. Records that arrive during one sync share the next. After
/// any error, stop the node: what is stored is then unknown until the directory is opened again.
pub struct Storage {
    files: OwnedFiles,
    /// The calling thread's own.
    disk: Disk,
    writer: Worker<Group, SyncedGroup>,
    saver: Worker<Saving, Saved>,
    directory: Arc<Directory>,
    renewer: Arc<Renewer>,
    /// The record that the log once reached, by the anchor that was found.
    anchored_sequence: u64,
    is_copy: bool,
    wake: Wake,
    is_replayed: bool,
    /// The last record of the backlog, once the node has taken it and until `poll_synced` says so.
    backlog_end: Option<u64>,
    /// The next group's buffer. The writer has it while it is busy.
    group: Vec<u8>,
    /// For what is read back.
    fetched: Vec<u8>,
    /// The snapshot that was last logged as sent, and when.
    last_sent: Option<(Position, Instant)>,
}

impl std::fmt::Debug for Storage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Storage")
            .field("directory", &self.directory.path())
            .finish_non_exhaustive()
    }
}

/// Replaces `buffer` with one of `needed` bytes, and some to spare.
fn grow(buffer: &mut Vec<u8>, needed: usize) {
    *buffer = vec![0; needed + needed / 8];
}

impl Storage {
    /// The founders that the directory was made with.
    pub fn founders(&self) -> &Membership {
        self.files().founders()
    }

    /// Whether the directory was a copy when it was opened: one that `cp`, `tar` or `rsync` made, or
    /// `mv` from another file system, or one whose log has lost its end. Ask after
    /// [`replay`](Self::replay), which finds the last kind. The node may have forgotten votes and
    /// entries, so call its [`reincarnate`](raft_batch::Node::reincarnate). The directory counts
    /// as a copy until a new record is durable in it.
    pub fn is_copy(&self) -> bool {
        self.is_copy
    }

    fn files(&self) -> &Files<'_> {
        self.files.borrow_dependent()
    }
}
