//! The drivers' errors.

use std::io;

use raft_batch::{Cause, Reason, SubmitError};

use super::StorageError;

/// Why a server has stopped for good. What it had acknowledged is safe.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServerError {
    /// A read or write of its directory failed.
    #[error(transparent)]
    Storage(#[from] StorageError),
    /// The node stopped itself.
    #[error(transparent)]
    Node(#[from] raft_batch::NodeFailure),
    /// The RAMP partition that the node keeps cannot be served.
    #[error(transparent)]
    Partition(#[from] crate::ramp::PartitionError),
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

/// The core's reason, with what the driver knows of the servers.
pub type Failure = crate::Failure<Cause>;
