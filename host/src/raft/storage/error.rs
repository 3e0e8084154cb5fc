//! What can be wrong with a node's directory.

use std::io;
use std::path::PathBuf;

use raft_batch::files::{FileName, FilesError};
use raft_batch::{NodeId, RecoverError};
use txkit_base::DecodeError;

use crate::DirectoryError;
use crate::directory::Directory;
use crate::net::Protocol;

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
        "{} is damaged at byte {}: {}; restore the file, or remove this node from the cluster and add it again with an empty directory",
        .0.display(), .1, .2
    )]
    Damaged(PathBuf, u64, DecodeError),
    /// A file that the others need is not there.
    #[error("{} is missing, although the directory has been used; restore the file, or remove this node from the cluster and add it again with an empty directory", .0.display())]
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
}
