//! The driver's errors.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cicada_core::{ConfigError, JoinError, JournalError, TxnError};

use crate::{DirectoryError, OutOfMemory};

/// Why a directory cannot be read or written.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}{}", self.prefix(), .cause)]
pub struct StorageError {
    directory: PathBuf,
    cause: Arc<JournalError<DirectoryError>>,
}

impl StorageError {
    pub(super) fn new(directory: &Path, cause: JournalError<DirectoryError>) -> Self {
        Self {
            directory: directory.into(),
            cause: cause.into(),
        }
    }

    /// What went wrong.
    pub fn cause(&self) -> &JournalError<DirectoryError> {
        &self.cause
    }

    fn prefix(&self) -> String {
        match *self.cause {
            JournalError::Disk(_) => String::new(),
            _ => format!("{}: ", self.directory.display()),
        }
    }
}

/// Why there is no database or session.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The core refuses its settings.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The directory cannot be used.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// There are as many sessions as workers.
    #[error(transparent)]
    Join(#[from] JoinError),
    /// The memory is not to be had.
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    /// The operating system gives no thread or no random bits.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a transaction is not known to have committed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TransactError {
    /// Running it again would not help. Nothing changed.
    #[error(transparent)]
    Refused(TxnError),
    /// Every attempt failed until the time-out, the last for this reason. Nothing changed.
    #[error("timed out: {0}")]
    TimedOut(TxnError),
    /// The database has stopped because of this. Nothing changed.
    #[error("the database has stopped: {0}")]
    Stopped(StorageError),
    /// It committed in memory, and this happened before it was durable.
    #[error("{0}; it may have committed")]
    Unknown(StorageError),
    /// It committed in memory, and was not durable within the time-out.
    #[error("not durable in time; it may have committed")]
    Late,
}

impl TransactError {
    /// Whether the transaction may have changed anything.
    pub fn may_have_committed(&self) -> bool {
        matches!(self, Self::Unknown(_) | Self::Late)
    }
}
