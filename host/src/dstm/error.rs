//! The drivers' errors.

use std::{fmt, io};

use dstm_kv::{CallError, Cause, ConfigError};

use crate::OutOfMemory;

/// What is wrong with a server.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{url}: {cause}")]
#[non_exhaustive]
pub struct ServerError {
    /// The server.
    pub url: String,
    /// The failure, or the setting to change.
    pub cause: String,
}

/// Why a client cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The core refuses its settings.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// A server is out of reach, or unfit.
    #[error(transparent)]
    Server(#[from] ServerError),
    /// The memory is not to be had.
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    /// The operating system gives no random bits.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// The core's reason, with what the driver knows of the connections.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The core's reason.
    pub cause: Cause,
    /// Each server whose connection has failed since it last answered, and why.
    pub server_errors: Vec<ServerError>,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)?;
        self.server_errors
            .iter()
            .try_for_each(|error| write!(f, "; {error}"))
    }
}

/// Why a transaction is not known to have committed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TxnError {
    /// It is beyond a limit. Nothing changed.
    #[error(transparent)]
    Refused(#[from] CallError),
    /// Nothing changed, and nothing will.
    #[error("{0}")]
    Aborted(Failure),
    /// It has taken effect whole, or not at all.
    #[error("{0}; it may have committed")]
    Unknown(Failure),
}

impl TxnError {
    /// Whether the transaction may have changed anything.
    pub fn may_have_committed(&self) -> bool {
        matches!(self, Self::Unknown(_))
    }
}

/// Why a sweep stopped. What it has done holds.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SweepError {
    /// A server cannot list its items.
    #[error(transparent)]
    Server(#[from] ServerError),
    /// The item with this name cannot be dealt with.
    #[error("{0}: {1}")]
    Item(String, Failure),
}
