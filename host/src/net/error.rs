//! Why listening or a connection failed.

use std::io;

use super::{Address, Protocol};

/// Why a connection ended or never opened.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LinkError {
    /// The operating system reported a failure.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// The peer went away.
    #[error("the peer closed the connection")]
    Closed,
    /// The handshake did not finish in time.
    #[error("the peer did not finish the handshake in time")]
    HandshakeTimeout,
    /// The peer's first bytes are not a handshake that this release knows.
    #[error("the peer does not speak this version of the txkit handshake")]
    Foreign,
    /// The peer runs another protocol or version.
    #[error("the peer speaks {theirs}, not {ours}")]
    #[non_exhaustive]
    Protocol {
        /// This end's.
        ours: Protocol,
        /// The peer's.
        theirs: Protocol,
    },
    /// The peer has a key and this end has none.
    #[error("the peer requires a key file")]
    KeyRequired,
    /// This end has a key and the peer has none.
    #[error("the peer has no key file, so it cannot prove itself")]
    PeerHasNoKey,
    /// The two ends have different keys.
    #[error("wrong key: the peer holds a different one")]
    WrongKey,
    /// The listener has as many connections as it allows.
    #[error("the peer is at its connection limit")]
    Full,
    /// The peer is a replica that serves no clients at present.
    #[error("this replica is not the leader")]
    NotLeader,
    /// The peer has left requests unanswered, and another address may do better.
    #[error("the peer does not answer")]
    Silent,
    /// A message is over the limit.
    #[error("a message of {bytes} bytes is over the limit of {limit}")]
    #[non_exhaustive]
    TooLarge {
        /// The message's size.
        bytes: usize,
        /// The largest allowed.
        limit: usize,
    },
    /// The peer sent something that is not a message of the protocol.
    #[error("malformed message: {0}")]
    Malformed(#[from] txkit_base::DecodeError),
    /// The address needs the verbs fabric.
    #[error(
        "this build has no verbs fabric; build it with `--features verbs`, or use tcp:// or shm://"
    )]
    NoVerbs,
    /// The RDMA device or the connection on it cannot be set up, for the stated reason.
    #[error("{0}")]
    Verbs(String),
    /// The two ends name different fabrics for the same port.
    #[error("one end has the address as tcp:// and the other as verbs://")]
    OtherFabric,
    /// The address is not loopback, and the access rule allows no other.
    #[error("an address that is not loopback needs a key file (--key-file) or --insecure")]
    Exposed,
}

impl LinkError {
    /// Whether the two ends are set up so that trying again cannot help.
    pub fn is_permanent(&self) -> bool {
        matches!(
            self,
            Self::Foreign
                | Self::Protocol { .. }
                | Self::KeyRequired
                | Self::PeerHasNoKey
                | Self::WrongKey
                | Self::NoVerbs
                | Self::Verbs(_)
                | Self::OtherFabric
        )
    }
}

/// Why an address cannot be listened on.
#[derive(Debug, thiserror::Error)]
#[error("cannot listen on {address}: {cause}")]
#[non_exhaustive]
pub struct ListenError {
    /// The address as it was given.
    pub address: Address,
    /// What stands in the way.
    pub cause: LinkError,
}
