//! The files of a journal, and the caller's part in keeping them.

use core::fmt;
use core::str::FromStr;

use txkit_base::{BufferTooSmall, DecodeError};

use crate::error::JoinError;
use crate::ids::TableId;

/// A file of a journal. It is shown and parsed as a name for a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FileName {
    /// Says which of the other files count.
    Manifest,
    /// The next manifest, while it is written.
    Draft,
    /// A copy of all records, by the generation of logs that follows it.
    Checkpoint(u64),
    /// A generation, and the number of a worker.
    Log(u64, u8),
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Manifest => f.write_str("manifest"),
            Self::Draft => f.write_str("manifest.new"),
            Self::Checkpoint(generation) => write!(f, "checkpoint-{generation}"),
            Self::Log(generation, worker) => write!(f, "log-{generation}-{worker}"),
        }
    }
}

impl FromStr for FileName {
    type Err = DecodeError;

    fn from_str(name: &str) -> Result<Self, DecodeError> {
        fn number<T: FromStr>(text: &str) -> Option<T> {
            let is_plain = text.bytes().all(|byte| byte.is_ascii_digit())
                && (text == "0" || !text.starts_with('0'));
            text.parse().ok().filter(|_| is_plain)
        }
        let parsed = match name.split_once('-').unwrap_or((name, "")) {
            _ if name == "manifest" => Some(Self::Manifest),
            _ if name == "manifest.new" => Some(Self::Draft),
            ("checkpoint", generation) => number(generation).map(Self::Checkpoint),
            ("log", rest) => rest.split_once('-').and_then(|(generation, worker)| {
                Some(Self::Log(number(generation)?, number(worker)?))
            }),
            _ => None,
        };
        parsed.ok_or(DecodeError::Invalid("file name"))
    }
}

/// A directory that only one store uses. Each call returns when it is done.
///
/// A crash may lose or tear any write since the file's last `sync`, and any change of names since
/// the last `sync_names`. It must not damage bytes that were synced.
pub trait Disk {
    /// Why a call failed.
    type Error;

    /// Gives the name of each file to `visit`.
    fn list(&mut self, visit: &mut dyn FnMut(FileName)) -> Result<(), Self::Error>;
    /// Fills `buffer` from `offset`, or as far as the file goes, and gives the length read; `None` if
    /// there is no such file.
    fn read(
        &mut self,
        file: FileName,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, Self::Error>;
    /// Makes an empty file, in place of any with that name.
    fn create(&mut self, file: FileName) -> Result<(), Self::Error>;
    /// Writes all of `bytes` to a file that exists. It may lengthen the file further with zeros.
    fn write(&mut self, file: FileName, offset: u64, bytes: &[u8]) -> Result<(), Self::Error>;
    /// Makes the file's contents durable.
    fn sync(&mut self, file: FileName) -> Result<(), Self::Error>;
    /// Gives a file another's name, in one step.
    fn rename(&mut self, from: FileName, to: FileName) -> Result<(), Self::Error>;
    /// Removes a file.
    fn remove(&mut self, file: FileName) -> Result<(), Self::Error>;
    /// Makes every `create`, `rename` and `remove` durable.
    fn sync_names(&mut self) -> Result<(), Self::Error>;
}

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
