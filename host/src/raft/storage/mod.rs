//! A Raft node's log and snapshot, in a directory. docs/raft-formats.md describes the files.

mod appending;
mod error;
mod fetching;
mod identity;
mod opening;
mod segment;
mod snapshots;
mod worker;

use std::collections::VecDeque;
use std::fs::File;
use std::sync::Arc;

use raft_batch::{Index, Membership, Position};
use txkit_base::BufferTooSmall;

use appending::Group;
pub use error::StorageError;
pub use fetching::Stored;
use identity::Identity;
use segment::Segment;
use snapshots::Saving;
use worker::Worker;

use crate::directory::Directory;
use crate::net::Protocol;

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
}

impl Default for StorageConfig {
    fn default() -> Self {
        Self {
            snapshot_log_bytes: 64 << 20,
            max_snapshot_bytes: 1 << 30,
            protocol: super::PROTOCOL,
        }
    }
}

struct Part {
    segment: Arc<Segment>,
    /// The highest entry in it.
    highest: Index,
}

/// Where the entries after `previous` are, up to the next place's `previous`.
struct Place {
    previous: Index,
    segment: u64,
    offset: u64,
    len: usize,
}

/// Durable storage for a [`raft_batch::Node`] or [`Replica`](raft_batch::Replica).
///
/// Threads of its own write and sync. Records that arrive during one sync share the next. After
/// any error, stop the node: what is stored is then unknown until the directory is opened again.
pub struct Storage {
    config: StorageConfig,
    identity: Identity,
    writer: Worker<Group>,
    saver: Worker<Saving>,
    directory: Arc<Directory>,
    /// Oldest first, and never empty.
    parts: VecDeque<Part>,
    places: VecDeque<Place>,
    /// Where the next group goes in the last part.
    end: u64,
    /// The log written since the last snapshot was begun.
    logged_bytes: u64,
    /// The durable snapshot's position, file and size.
    snapshot: Option<(Position, File, u64)>,
    spare: Vec<u8>,
    fetched: Vec<u8>,
    incoming: Vec<u8>,
}

impl std::fmt::Debug for Storage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Storage")
            .field("directory", &self.directory.path())
            .finish_non_exhaustive()
    }
}

/// Calls `encode` on the end of `bytes`, from `offset`, growing them until it has room.
fn encode_at<T>(
    bytes: &mut Vec<u8>,
    offset: usize,
    mut encode: impl FnMut(&mut [u8]) -> Result<T, BufferTooSmall>,
) -> T {
    loop {
        match encode(&mut bytes[offset..]) {
            Ok(done) => return done,
            Err(short) => bytes.resize(offset + short.needed + short.needed / 8, 0),
        }
    }
}

impl Storage {
    /// The founders that the directory was made with.
    pub fn founders(&self) -> &Membership {
        &self.identity.founders
    }
}
