//! The drivers' errors.

use std::{fmt, io};

use ramp_core::{Cause, ConfigError, SubmitError};

use crate::OutOfMemory;
use crate::net::{Address, ListenError};

/// Why a server or client cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The core refuses its settings.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// A position to serve is not in the cluster.
    #[error("there is no position {position}: the cluster's positions are 0 to {last}")]
    NoSuchPosition {
        /// The position asked for.
        position: u16,
        /// The cluster's last one.
        last: usize,
    },
    /// A position to serve is given twice.
    #[error("position {0} is given twice")]
    RepeatedPosition(u16),
    /// One-sided reads were asked for on a fabric that has none.
    #[error("one-sided reads need shm:// or verbs:// addresses, not {0}")]
    NotOneSided(Address),
    /// An address cannot be listened on.
    #[error(transparent)]
    Listen(#[from] ListenError),
    /// The memory is not to be had.
    #[error(transparent)]
    Memory(#[from] OutOfMemory),
    /// The operating system reported a failure.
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

/// The core's reason, with what the driver knows about the partition at fault.
#[derive(Debug)]
#[non_exhaustive]
pub struct Failure {
    /// The core's reason.
    pub cause: Cause,
    /// The address of the partition that the cause names.
    pub address: Option<Address>,
    /// Why the connection to it last failed, if it is down.
    pub link_error: Option<String>,
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.cause, &self.address, &self.link_error) {
            (Cause::TimedOut(partition), Some(address), Some(error)) => {
                write!(
                    f,
                    "cannot reach partition {partition} at {address}: {error}"
                )
            }
            (cause @ Cause::Mismatch(_), Some(address), _) => {
                write!(
                    f,
                    "{cause} ({address}); give servers and clients the same cluster list, and servers the same algorithm and limits"
                )
            }
            (cause, Some(address), _) => write!(f, "{cause} ({address})"),
            (cause, None, _) => cause.fmt(f),
        }
    }
}
