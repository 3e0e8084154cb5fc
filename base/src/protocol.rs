//! What the calls of every protocol take and return.

use crate::{DecodeError, MemoryError};

/// The caller's name for whoever sent a request. Replies carry it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PeerId(pub u64);

/// A message that `poll_transmit` has put at the start of the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmit<To> {
    /// Where it goes.
    pub to: To,
    /// Its length.
    pub len: usize,
}

impl<To> Transmit<To> {
    /// A message of `len` bytes for `to`.
    pub const fn new(to: To, len: usize) -> Self {
        Self { to, len }
    }
}

/// Why a state machine cannot be built.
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
pub fn require(holds: bool, rule: &'static str) -> Result<(), ConfigError> {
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
