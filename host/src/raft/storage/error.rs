//! What can be wrong with a node's directory.

use std::io;
use std::path::PathBuf;

use raft_batch::files::{FileName, FilesError};
use raft_batch::{NodeId, RecoverError};
use txkit_base::DecodeError;

use super::anchor::ANCHOR;
use crate::DirectoryError;
use crate::directory::Directory;
use crate::net::Protocol;

/// For a node that cannot start. Without a majority elsewhere, its data may be all that is left.
const REJOIN: &str = "if the other nodes have a majority, empty the directory and start this node with --join; otherwise keep the directory as it is";
/// For the source of a restore, which may be the last survivor.
const OTHER_SOURCE: &str = "keep the directory, and restore from another node's or from a backup";

/// Why a directory cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StorageError {
    /// It is locked, or a read or write failed.
    #[error(transparent)]
    Directory(#[from] DirectoryError),
    /// The directory is that of the given node.
    #[error("{} belongs to node {}", .0.display(), .1)]
    OtherNode(PathBuf, NodeId),
    /// The directory has the data of the given protocol.
    #[error("{} holds data for {}", .0.display(), .1)]
    OtherProtocol(PathBuf, Protocol),
    /// What was stored cannot be read back, from this offset of this file.
    #[error(
        "{} is damaged at byte {}: {}; {REJOIN}",
        .0.display(), .1, .2
    )]
    Damaged(PathBuf, u64, DecodeError),
    /// A file that the others need is not there.
    #[error("{} is missing, although the directory has been used; {REJOIN}", .0.display())]
    Missing(PathBuf),
    /// The node refuses what is at this offset of this file.
    #[error("{}, byte {}: {}", .0.display(), .1, .2)]
    Refused(PathBuf, u64, RecoverError),
    /// The directory that was to be read has never been a node's.
    #[error("{} holds no node's data", .0.display())]
    NoData(PathBuf),
    /// The directory that was to be restored into has been used.
    #[error("{} already holds a node's data; restore into a new or empty directory", .0.display())]
    HoldsData(PathBuf),
    /// A restore into the directory was cut short.
    #[error("a restore into {} did not finish; run it again", .0.display())]
    UnfinishedRestore(PathBuf),
    /// [`Damaged`](Self::Damaged), in a stopped node's directory that was to be read.
    #[error("{} is damaged at byte {}: {}; {OTHER_SOURCE}", .0.display(), .1, .2)]
    SourceDamaged(PathBuf, u64, DecodeError),
    /// [`Missing`](Self::Missing), in a stopped node's directory that was to be read.
    #[error("{} is missing, although the directory has been used; {OTHER_SOURCE}", .0.display())]
    SourceMissing(PathBuf),
    /// The log that was to be read has lost its end.
    #[error(
        "the log in {} ends at record {last}, but record {durable} was durable: it was cut, put back from an older copy, or copied while its node ran; {OTHER_SOURCE}. If it is all that is left, delete {} to restore it without the lost writes",
        .directory.display(), .directory.join(ANCHOR).display()
    )]
    #[non_exhaustive]
    SourceCut {
        /// The stopped node's directory.
        directory: PathBuf,
        /// The sequence number of the log's last record, or 0.
        last: u64,
        /// That of a record which the log once had.
        durable: u64,
    },
    /// This file, which tells whether the log that was to be read is whole, is damaged.
    #[error(
        "{} is damaged, so the log may have lost its end unnoticed; {OTHER_SOURCE}. If it is all that is left, delete that file to restore what the log has",
        .0.display()
    )]
    SourceUnchecked(PathBuf),
}

impl StorageError {
    /// The core's error, with the paths that it does not know.
    pub(super) fn new(directory: &Directory, error: FilesError<DirectoryError>) -> Self {
        let path = directory.path().to_owned();
        let file = |name: FileName| directory.file(&name.to_string());
        match error {
            FilesError::Disk(error) => error.into(),
            FilesError::OtherNode(id) => Self::OtherNode(path, id),
            FilesError::OtherProtocol(bytes) => {
                Self::OtherProtocol(path, Protocol::from_bytes(bytes))
            }
            FilesError::Damaged(name, offset, cause) => Self::Damaged(file(name), offset, cause),
            FilesError::Missing(name) => Self::Missing(file(name)),
            FilesError::Refused(name, offset, cause) => Self::Refused(file(name), offset, cause),
            FilesError::NoData => Self::NoData(path),
            FilesError::HoldsData => Self::HoldsData(path),
            FilesError::UnfinishedRestore => Self::UnfinishedRestore(path),
            other => DirectoryError::Io(path, io::Error::other(other)).into(),
        }
    }

    /// The same for a directory that is only read, which nobody must be told to empty.
    pub(super) fn of_source(directory: &Directory, error: FilesError<DirectoryError>) -> Self {
        match Self::new(directory, error) {
            Self::Damaged(file, offset, cause) => Self::SourceDamaged(file, offset, cause),
            Self::Missing(file) => Self::SourceMissing(file),
            other => other,
        }
    }
}
