//! Errors that clients and partitions share.

use txkit_base::{DecodeError, MemoryError};

/// Why a client or partition cannot be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// A setting breaks the stated rule.
    #[error("invalid configuration: {0}")]
    Invalid(&'static str),
    /// The memory does not satisfy the layout.
    #[error(transparent)]
    Memory(#[from] MemoryError),
}

/// `Ok` if `holds`, else the error that states `rule`.
pub(crate) fn require(holds: bool, rule: &'static str) -> Result<(), ConfigError> {
    if holds {
        Ok(())
    } else {
        Err(ConfigError::Invalid(rule))
    }
}

/// Why a message was not taken. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MessageError {
    /// The bytes are not a message for this kind of node.
    #[error("malformed message: {0}")]
    Malformed(#[from] DecodeError),
    /// Too many replies are waiting. Drain `poll_transmit` and offer the message again.
    #[error("too many replies are waiting to be sent")]
    Full,
}
