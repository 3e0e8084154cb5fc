//! The drivers' errors.

use std::{fmt, io};

use raft_batch::{Cause, ConfigError, MembershipError, Reason, SubmitError};

use super::StorageError;
use crate::OutOfMemory;
use crate::net::{Address, ListenError};

/// Why a server or client cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The core refuses its settings.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The addresses make no membership.
    #[error(transparent)]
    Membership(#[from] MembershipError),
    /// The position to serve is not in the cluster.
    #[error("there is no position {0} in the cluster")]
    NoSuchPosition(u16),
    /// The other nodes could not find this one.
    #[error("{0} needs a fixed port, which the other nodes remember")]
    NoPort(Address),
    /// The other nodes would look for this one elsewhere.
    #[error(
        "this directory's cluster knows the node as {stored}, not {given}; serve it at that address, or to move it, remove the node from the cluster and add it again with an empty directory"
    )]
    Moved {
        /// Its address in the stored membership.
        stored: Address,
        /// The address that it was to listen on.
        given: Address,
    },
    /// The directory cannot be used.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The address cannot be listened on.
    #[error(transparent)]
    Listen(#[from] ListenError),
    /// The memory is not to be had.
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    /// The operating system reported a failure.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a server has stopped for good. What it had acknowledged is safe.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServerError {
    /// A read or write of its directory failed.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The node stopped itself.
    #[error(transparent)]
    Node(#[from] raft_batch::Failure),
    /// The event loop failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// Why a transaction did not commit.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TxnError {
    /// It was never begun.
    #[error(transparent)]
    Refused(#[from] SubmitError),
    /// It ran, and changed nothing.
    #[error(transparent)]
    Rejected(#[from] Rejection),
    /// Nothing changed, and nothing will.
    #[error("{0}")]
    Aborted(Failure),
    /// It has taken effect or may yet, at most once.
    #[error("{0}; it may have committed")]
    Unknown(Failure),
    /// The event loop failed, so the outcome is unknown.
    #[error("{0}; it may have committed")]
    Io(#[from] io::Error),
}

impl TxnError {
    /// Whether the transaction may have changed anything.
    pub fn may_have_committed(&self) -> bool {
        matches!(self, Self::Unknown(_) | Self::Io(_))
    }
}

/// An owned [`raft_batch::Rejection`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("operation {operation}: {reason}")]
#[non_exhaustive]
pub struct Rejection {
    /// Why.
    pub reason: Reason,
    /// The place of the operation at fault, from 0.
    pub operation: usize,
    /// The start of what a failed check or add found, unless the key was missing.
    pub found: Option<Vec<u8>>,
}

/// The core's reason, with what the driver knows of the connections.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The core's reason.
    pub cause: Cause,
    /// Each node that is down, and why its connection last failed.
    pub link_errors: Vec<(Address, String)>,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)?;
        let mut errors = self
            .link_errors
            .iter()
            .filter(|_| self.cause == Cause::TimedOut);
        errors.try_for_each(|(address, error)| write!(f, "; {address}: {error}"))
    }
}
