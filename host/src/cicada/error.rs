//! The driver's errors.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use cicada_core::{Cause, JournalError};

use crate::DirectoryError;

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

/// Why a transaction is not known to have committed.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TxnError {
    /// Running it again would not help. Nothing changed.
    #[error(transparent)]
    Refused(Cause),
    /// Every attempt failed until the time-out, the last for this reason. Nothing changed.
    #[error("timed out: {0}")]
    TimedOut(Cause),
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

impl TxnError {
    /// Whether the transaction may have changed anything.
    pub fn may_have_committed(&self) -> bool {
        matches!(self, Self::Unknown(_) | Self::Late)
    }
}
