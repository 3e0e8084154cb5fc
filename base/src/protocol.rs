//! What the calls of every protocol take and return.

use crate::{DecodeError, MemoryError};

/// The caller's name for whoever sent a request. Replies carry it back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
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
    /// The sender, whose id is given, belongs to another cluster.
    #[error("node {0} belongs to another cluster")]
    OtherCluster(u64),
    /// The sender has this node's address under the given id, which is not its own.
    #[error("the sender takes this node for node {0}")]
    OtherNode(u64),
    /// Too many replies are waiting. Drain `poll_transmit` and offer the message again.
    #[error("too many replies are waiting to be sent")]
    Full,
}

/// The limit that a transaction exceeds. It will never fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TooLarge {
    /// The longest key allowed.
    #[error("a key is too large: the limit is {0} bytes")]
    Key(u32),
    /// The longest value allowed.
    #[error("a value is too large: the limit is {0} bytes")]
    Value(u32),
    /// The most keys allowed.
    #[error("the transaction is too large: the limit is {0} keys")]
    Keys(u32),
    /// The most operations allowed in a request.
    #[error("the request is too large: the limit is {0} operations")]
    Operations(u32),
    /// The most records and index nodes that a transaction may use.
    #[error("the transaction is too large: the limit is {0} records and index nodes")]
    Accesses(u32),
    /// The longest request allowed.
    #[error("the request is too large: the limit is {0} bytes")]
    Request(u32),
    /// The longest message to one partition allowed.
    #[error("the write is too large: the limit is {0} bytes for one partition")]
    Message(u32),
    /// The most that a transaction may put in the log.
    #[error("the transaction is too large: the limit is {0} bytes of writes")]
    Writes(u32),
    /// It would not fit in the client's arena even if that were empty.
    #[error("the transaction is too large for the client's memory; raise arena_bytes")]
    Arena,
}

/// Why a transaction was not begun.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SubmitError {
    /// Release a transaction and try again.
    #[error("the client has no room for another transaction")]
    Full,
    /// It is over one of the client's own limits.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}
