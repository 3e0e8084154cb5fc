//! The errors that the drivers of all protocols share.

use std::{fmt, io};

use txkit_base::ConfigError;

use crate::net::{Address, ListenError};
use crate::{OutOfMemory, cicada, raft};

/// Why a server, client, database or session cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// The core refuses its settings.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The addresses make no membership of a Raft cluster.
    #[error(transparent)]
    Membership(#[from] raft_batch::MembershipError),
    /// A position to serve is not in the cluster.
    #[error("there is no position {position}: the cluster's positions are 0 to {last}")]
    #[non_exhaustive]
    NoSuchPosition {
        /// The position asked for.
        position: u16,
        /// The cluster's last one.
        last: usize,
    },
    /// A replica to serve is not among its partition's.
    #[error(
        "there is no replica {replica}: this partition's replicas are 0 to {last}, with + between their addresses"
    )]
    #[non_exhaustive]
    NoSuchReplica {
        /// The replica asked for.
        replica: u16,
        /// The partition's last one.
        last: usize,
    },
    /// A partition that keeps nothing on disk has been given several addresses.
    #[error("partition {0} has several replicas, and each needs a directory")]
    Replicated(u16),
    /// A durable partition failed as it began to serve.
    #[error(transparent)]
    Stopped(#[from] raft::ServerError),
    /// A position to serve is given twice.
    #[error("position {0} is given twice")]
    RepeatedPosition(u16),
    /// One-sided reads were asked for on a fabric that has none.
    #[error("one-sided reads need shm:// or verbs:// addresses, not {0}")]
    NotOneSided(Address),
    /// The other nodes could not find this one.
    #[error("{0} needs a fixed port, which the other nodes remember")]
    NoPort(Address),
    /// Nothing that is sent to a node's address could arrive where it is to listen.
    #[error(
        "peers that dial {known} cannot reach a listener at {local}; both must be tcp:// or both verbs://"
    )]
    #[non_exhaustive]
    Unforwardable {
        /// Its address in the cluster.
        known: Address,
        /// The address that it was to listen on.
        local: Address,
    },
    /// The other nodes would look for this one elsewhere.
    #[error(
        "this directory's cluster knows the node as {stored}, not {given}; serve it as that address (--listen binds another), or to move it, remove the node from the cluster and add it again with an empty directory"
    )]
    #[non_exhaustive]
    Moved {
        /// Its address in the stored membership.
        stored: Address,
        /// The address that it was to listen on.
        given: Address,
    },
    /// A Raft node's directory cannot be used.
    #[error(transparent)]
    Storage(#[from] raft::StorageError),
    /// A Cicada database's directory cannot be used.
    #[error(transparent)]
    Journal(#[from] cicada::StorageError),
    /// A Cicada database has as many sessions as workers.
    #[error(transparent)]
    Join(#[from] cicada_core::JoinError),
    /// A server is out of reach, or unfit.
    #[error(transparent)]
    Server(#[from] PeerError),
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

/// What is wrong with a server, as its client sees it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{address}: {cause}")]
#[non_exhaustive]
pub struct PeerError {
    /// The server's address or URL.
    pub address: String,
    /// The failure, or the setting to change.
    pub cause: String,
}

impl PeerError {
    pub(crate) fn new(address: impl fmt::Display, cause: impl fmt::Display) -> Self {
        Self {
            address: address.to_string(),
            cause: cause.to_string(),
        }
    }
}

/// A core's reason why a transaction did not commit, with what the driver knows of the servers.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{words}")]
#[non_exhaustive]
pub struct Failure<Cause> {
    /// The core's reason.
    pub cause: Cause,
    /// Each server that bears on it and is down, and why its connection last failed.
    pub peer_errors: Vec<PeerError>,
    words: String,
}

impl<Cause: fmt::Display> Failure<Cause> {
    /// One that tells the cause, and then each error.
    pub(crate) fn new(cause: Cause, peer_errors: Vec<PeerError>) -> Self {
        let words = peer_errors.iter().fold(cause.to_string(), |words, error| {
            format!("{words}; {error}")
        });
        Self::worded(cause, peer_errors, words)
    }

    pub(crate) fn worded(cause: Cause, peer_errors: Vec<PeerError>, words: String) -> Self {
        Self {
            cause,
            peer_errors,
            words,
        }
    }
}
