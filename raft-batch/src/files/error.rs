//! What can be wrong with a node's files.

use txkit_base::{BufferTooSmall, ConfigError, DecodeError, Disk};

use super::FileName;
use crate::ids::NodeId;
use crate::node::RecoverError;

/// The result of a call that uses the disk `D`.
pub(super) type DiskResult<T, D> = Result<T, FilesError<<D as Disk<FileName>>::Error>>;

/// Why a node's files cannot be opened, read or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FilesError<E> {
    /// A call of the [`Disk`] failed.
    #[error(transparent)]
    Disk(E),
    /// The settings or the memory will not do.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The buffer is too small. Nothing is lost: repeat the call with a larger one.
    #[error(transparent)]
    Buffer(#[from] BufferTooSmall),
    /// The directory is that of the given node.
    #[error("the directory belongs to node {0}")]
    OtherNode(NodeId),
    /// The directory has the data of the given protocol.
    #[error("the directory holds data for another protocol")]
    OtherProtocol([u8; 8]),
    /// What was stored cannot be read back, from this offset of this file.
    #[error("{0} is damaged at byte {1}: {2}")]
    Damaged(FileName, u64, DecodeError),
    /// A file that the others need is not there.
    #[error("{0} is missing, although the directory has been used")]
    Missing(FileName),
    /// The node refuses what is at this offset of this file.
    #[error("{0}, byte {1}: {2}")]
    Refused(FileName, u64, RecoverError),
    /// The directory that was to be read has never been a node's.
    #[error("the directory holds no node's data")]
    NoData,
    /// The directory that was to be restored into has been used.
    #[error("the directory already holds a node's data")]
    HoldsData,
    /// A restore into the directory was cut short.
    #[error("a restore into the directory did not finish; run it again")]
    UnfinishedRestore,
    /// The files are read-only, have not been replayed, or have a job that is in progress or failed.
    #[error("the files are read-only, not yet replayed, or busy with an earlier write")]
    NotReady,
}
