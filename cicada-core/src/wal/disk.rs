//! The files of a journal, and what can be wrong with them.

use txkit_base::{BufferTooSmall, DecodeError};
pub use txkit_base::{Disk, JournalFile as FileName};

use crate::error::JoinError;
use crate::ids::TableId;

/// Why a journal cannot be opened or written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JournalError<E> {
    /// A call of the [`Disk`] failed.
    #[error(transparent)]
    Disk(E),
    /// A file that the others need is not there.
    #[error("{0} is missing")]
    Missing(FileName),
    /// What was stored cannot be read back, from this offset of this file.
    #[error("{0} is damaged at byte {1}: {2}")]
    Damaged(FileName, u64, DecodeError),
    /// The stored data needs this table to be configured otherwise.
    #[error("table {} does not suit the stored data: {}", .0.0, .1)]
    Table(TableId, &'static str),
    /// The stored data does not fit in the heap.
    #[error("the stored data does not fit; raise heap_bytes")]
    HeapFull,
    /// The buffer is too small. Nothing has changed, and the call can be repeated.
    #[error(transparent)]
    Buffer(#[from] BufferTooSmall),
    /// The worker's memory does not satisfy its layout.
    #[error(transparent)]
    Worker(#[from] JoinError),
    /// The store has no log, or has been opened before.
    #[error("the store has no log, or its journal has been opened before")]
    NotOpenable,
    /// The store has stopped.
    #[error("the store has stopped")]
    Stopped,
}
