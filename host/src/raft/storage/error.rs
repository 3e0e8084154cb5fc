//! What can be wrong with a node's directory.

use std::path::PathBuf;

use raft_batch::{NodeId, RecoverError};
use txkit_base::DecodeError;

use crate::DirectoryError;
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
}
