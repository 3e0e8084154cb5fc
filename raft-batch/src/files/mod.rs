//! A node's log and snapshot, kept in files on the caller's [`Disk`]. docs/raft-formats.md has the
//! bytes.
//!
//! [`Files`] decides what is written and synced, and in which order. Whenever a crash comes, the
//! next start finds every record that was reported durable. Damage is reported, and changes no file.
//!
//! ```
//! use raft_batch::files::{Disk, FileName, Files, FilesError};
//! use raft_batch::{Index, Node};
//!
//! /// Once, after `Files::open`. The node has the founders of `files.founders()`.
//! fn start<D: Disk<FileName>>(
//!     files: &mut Files<'_>,
//!     disk: &mut D,
//!     buffer: &mut [u8],
//!     node: &mut Node<'_>,
//! ) -> Result<(), FilesError<D::Error>> {
//!     files.replay(disk, buffer, node, Node::restore, Node::recover)?;
//!     Ok(())
//! }
//!
//! /// In each turn of the node's loop.
//! fn store<D: Disk<FileName>>(
//!     files: &mut Files<'_>,
//!     disk: &mut D,
//!     buffer: &mut [u8],
//!     node: &mut Node<'_>,
//!     now_ns: u64,
//! ) -> Result<(), FilesError<D::Error>> {
//!     while let Some(sequence) = files.append(disk, buffer, |out| node.poll_persist(out))? {
//!         node.handle_persisted(now_ns, sequence);
//!     }
//!     if files.is_snapshot_due(node.status().applied)
//!         && let Some((position, len)) = node.encode_snapshot(buffer, |out| out.bytes(b"state"))?
//!     {
//!         files.save(disk, position, &buffer[..len])?;
//!     }
//!     Ok(())
//! }
//! ```
//!
//! [`Files::fetch`] answers the node's `poll_fetch`, and [`Files::receive`] takes a leader's chunks.
//!
//! `append` and `save` wait for the disk. A loop that must not wait hands their jobs, an [`Append`]
//! and a [`Save`], to threads that have their own `Disk` on the same directory. One of each may be
//! in progress.
//!
//! After any error but [`FilesError::Buffer`], stop the node. What is stored is then unknown until
//! the directory is opened again.

mod appending;
mod config;
mod draft;
mod error;
mod fetching;
mod identity;
mod index;
mod log;
mod name;
mod opening;
mod receiving;
mod replay;
mod seal;
mod snapshots;

pub use appending::{Append, Appended, LogEnd};
pub use config::FilesConfig;
pub use error::FilesError;
pub use fetching::Fetched;
pub use name::FileName;
pub use receiving::Arrival;
pub use replay::TornWrite;
pub use snapshots::{Save, Saved};
pub use txkit_base::Disk;

use identity::Identity;
use index::RecordIndex;
use log::{Cursor, Location};
use snapshots::SnapshotFile;

use crate::ids::NodeId;
use crate::membership::Membership;

/// How far the files have been read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Phase {
    /// Nothing is known of the log's content.
    Opened,
    /// Replay has stopped here for want of a larger buffer.
    Replaying(Cursor),
    /// All is checked and durable, but the node has yet to take the records from here on.
    Backlog(Location),
    /// The node has every record, and new ones may follow.
    Ready,
}

/// The files of one [`Node`](crate::Node) or [`Replica`](crate::Replica).
#[derive(Debug)]
pub struct Files<'m> {
    config: FilesConfig,
    identity: Identity,
    is_read_only: bool,
    phase: Phase,
    /// The first record that the node had no room for, while `replay` checks the rest.
    first_refused: Option<Location>,
    index: RecordIndex<'m>,
    /// The oldest log file. All from it to `end.file` exist.
    first_file: u64,
    /// Where the log ends, without the group in progress.
    end: Location,
    /// That of the last record before `end`, or 0.
    last_sequence: u64,
    /// The length of the last log file, with its padding.
    padded_bytes: u64,
    /// The log written since the last snapshot was begun.
    logged_bytes: u64,
    /// The durable snapshot.
    snapshot: Option<SnapshotFile>,
    /// How much of a leader's snapshot has arrived, if there is a file for it.
    received_bytes: Option<u64>,
    /// A job that fails never finishes, so these stay set and nothing is written after it.
    is_appending: bool,
    is_saving: bool,
}

impl Files<'_> {
    /// The node whose directory this is.
    pub fn id(&self) -> NodeId {
        self.identity.id
    }

    /// The founders that the directory was made with, which the node must be given.
    pub fn founders(&self) -> &Membership {
        &self.identity.founders
    }
}
