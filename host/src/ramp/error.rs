//! The drivers' errors.

use std::io;

use ramp_core::{Cause, SubmitError};

/// Why a transaction did not commit.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TxnError {
    /// It was never begun.
    #[error(transparent)]
    Refused(#[from] SubmitError),
    /// Nothing changed, and nothing will.
    #[error("{0}")]
    Aborted(Failure),
    /// The write has taken effect or may yet, as a whole or not at all.
    #[error("{0}; it may have committed")]
    Unknown(Failure),
    /// The event loop failed, so a write's outcome is unknown.
    #[error("{0}; a write may have committed")]
    Io(#[from] io::Error),
}

impl TxnError {
    /// Whether the transaction may have changed anything.
    pub fn may_have_committed(&self) -> bool {
        matches!(self, Self::Unknown(_) | Self::Io(_))
    }
}

/// The core's reason, with what the driver knows of the servers.
pub type Failure = crate::Failure<Cause>;
