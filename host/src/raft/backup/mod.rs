//! Backups of a running cluster or a stopped node, and new clusters made from them.

mod archive;
mod fetching;
mod restoring;
mod salvage;
mod serving;

use std::io;
use std::path::{Path, PathBuf};

use raft_batch::backup::for_each_pair;
use raft_batch::{Position, Snapshot};
use txkit_base::{BufferTooSmall, DecodeError};

pub(crate) use archive::{Archive, Part};
pub(crate) use fetching::fetch;
pub(crate) use restoring::make_directory;
pub(crate) use salvage::salvage;
pub(super) use serving::Transfers;

use super::{PROTOCOL, StorageError};
use crate::net::{Cluster, NetworkConfig, Protocol};
use crate::{PeerError, SetupError};

/// Why a backup was not taken, saved, loaded or restored.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum BackupError {
    /// No node was found to lead in time, and this is the last thing heard.
    #[error("no leader answered in time; {0}")]
    NoLeader(PeerError),
    /// A leader did not deliver.
    #[error("no backup from {0}")]
    Leader(PeerError),
    /// One of the two above, for the RAMP partition at this position.
    #[error("partition {0}: {1}")]
    Partition(u16, Box<BackupError>),
    /// The file cannot be read or written.
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, io::Error),
    /// The file is something else.
    #[error("{} is not a txkit backup", .0.display())]
    NotBackup(PathBuf),
    /// The file is damaged, or of a later version.
    #[error("{} is damaged, or from a later release: {}", .0.display(), .1)]
    Damaged(PathBuf, DecodeError),
    /// The file is a backup of the given protocol.
    #[error("{} is a backup of {}", .0.display(), .1)]
    OtherProtocol(PathBuf, Protocol),
    /// The snapshot is not one of a store, or not of a RAMP partition.
    #[error("the snapshot's state is malformed: {0}")]
    Malformed(#[from] DecodeError),
    /// The data is that of another position, or another size of cluster.
    #[error(
        "the data is that of partition {id} of {partitions}; partitions keep their positions and their number"
    )]
    #[non_exhaustive]
    OtherPartition {
        /// Its partition's position.
        id: u16,
        /// How many partitions its cluster has.
        partitions: u16,
    },
    /// The directory is that of a RAMP partition which no client has used.
    #[error("{} holds a partition that has stored nothing; serve it from empty directories", .0.display())]
    Unused(PathBuf),
    /// The directory to restore into has this file.
    #[error("{} is in the way; restore into a new or empty directory", .0.display())]
    NotEmpty(PathBuf),
    /// A directory cannot be read, or made.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The addresses or the position do not suit, or the memory is not to be had.
    #[error(transparent)]
    Setup(#[from] SetupError),
    /// The operating system reported a failure.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// What a backup has of one Raft cluster, or of one RAMP partition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contents {
    /// The last entry in it. Of the survivors of one cluster, the highest is the most up to date.
    pub last: Position,
    /// The keys in the store, as a node's status counts them.
    pub keys: u64,
    /// The size of its snapshot.
    pub bytes: u64,
}

impl Contents {
    pub(crate) fn of(bytes: &[u8]) -> Result<Self, DecodeError> {
        let snapshot = Snapshot::decode(bytes)?;
        let mut keys = 0;
        for_each_pair(&snapshot, |_, _| keys += 1)?;
        Ok(Self {
            last: snapshot.position(),
            keys,
            bytes: bytes.len() as u64,
        })
    }
}

/// Calls `encode` on `bytes`, growing them until it has room.
fn encode_growing<T>(
    bytes: &mut Vec<u8>,
    mut encode: impl FnMut(&mut [u8]) -> Result<T, BufferTooSmall>,
) -> T {
    loop {
        match encode(bytes) {
            Ok(done) => return done,
            Err(short) => *bytes = vec![0; short.needed],
        }
    }
}

/// One consistent state of a Raft cluster, in memory.
#[derive(Debug)]
pub struct Backup {
    /// It has one part.
    archive: Archive,
    contents: Contents,
}

impl Backup {
    fn new(archive: Archive) -> Result<Self, BackupError> {
        let contents = Contents::of(&archive.parts[0].snapshot)?;
        Ok(Self { archive, contents })
    }

    fn of_snapshot(snapshot: Vec<u8>) -> Result<Self, BackupError> {
        Self::new(Archive {
            protocol: PROTOCOL,
            partitions: 1,
            parts: vec![Part {
                position: 0,
                snapshot,
            }],
        })
    }

    /// Takes a backup from the leader of a running cluster. It has every write that was
    /// acknowledged before the call. `timeout_ns` bounds the search for a leader that delivers, and
    /// the wait for each reply, but not a transfer that makes progress.
    pub fn take(
        cluster: &Cluster,
        config: &NetworkConfig,
        timeout_ns: u64,
    ) -> Result<Self, BackupError> {
        let clusters = std::slice::from_ref(cluster);
        let mut snapshots = fetch(PROTOCOL, clusters, config, timeout_ns, |_, error| error)?;
        Self::of_snapshot(snapshots.remove(0))
    }

    /// Writes it to a file that only its owner can read, durably and whole or not at all, and
    /// checks it. The file replaces any other of that name.
    pub fn save(&self, path: &Path) -> Result<(), BackupError> {
        self.archive.write(path)
    }

    /// Reads and checks a file that [`save`](Self::save) wrote, or the directory of a stopped node.
    /// Of a directory it keeps every entry, committed or not, and changes nothing there.
    pub fn load(path: &Path) -> Result<Self, BackupError> {
        if path.is_dir() {
            Self::of_snapshot(salvage(path, PROTOCOL)?)
        } else {
            Self::new(Archive::read(path, PROTOCOL)?)
        }
    }

    /// Makes `directory`, which must hold no data, that of the node at `position` of a new
    /// `cluster`. Do it for each node with the same backup and addresses, and then serve them. The
    /// new cluster never mixes with the old one.
    pub fn restore(
        &self,
        cluster: &Cluster,
        position: u16,
        directory: &Path,
    ) -> Result<Contents, BackupError> {
        let snapshot = Snapshot::decode(&self.archive.parts[0].snapshot)?;
        make_directory(
            PROTOCOL,
            &snapshot,
            snapshot.state(),
            cluster,
            position,
            directory,
        )?;
        Ok(self.contents)
    }

    /// What it has.
    pub fn contents(&self) -> Contents {
        self.contents
    }
}
