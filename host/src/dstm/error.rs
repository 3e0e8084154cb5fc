//! The drivers' errors.

use dstm_kv::{CallError, Cause};

use crate::PeerError;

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
    Server(#[from] PeerError),
    /// The item with this name cannot be dealt with.
    #[error("{0}: {1}")]
    Item(String, Failure),
}

/// The core's reason, with what the driver knows of the servers.
pub type Failure = crate::Failure<Cause>;
