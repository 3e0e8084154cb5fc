//! Plain commands, on any kind of store.

use std::fmt;
use std::time::Duration;

use dstm_kv::{Command, Reply, Tag};

use super::config::{ClientConfig, Members, Stores};
use super::raft::Group;
use super::servers::Servers;
use super::{PeerError, SetupError};

enum Backend {
    Servers(Box<Servers>),
    Group(Box<Group>),
}

/// Sends each command to where its item is, and makes sure that each gets one reply.
pub struct Connections(Backend);

impl Connections {
    /// Connects to every server, and refuses one that could lose a commit or belongs to another list.
    /// Of a Raft group it needs a leader, and limits that allow the largest item.
    pub fn connect(stores: &Stores, config: &ClientConfig) -> Result<Self, SetupError> {
        Ok(Self(match &stores.0 {
            Members::Servers(urls) => Backend::Servers(Servers::connect(urls, config)?.into()),
            Members::Group(nodes) => Backend::Group(Group::connect(nodes, config)?.into()),
        }))
    }

    /// Each server whose connection has failed since it last answered, and why. A Raft group counts as
    /// one server, which fails by staying silent.
    pub fn errors(&self) -> Vec<PeerError> {
        match &self.0 {
            Backend::Servers(servers) => servers.errors(),
            Backend::Group(group) => Vec::from_iter(group.error()),
        }
    }

    /// Queues a command until the next `flush` or `turn`.
    #[inline]
    pub fn send(&mut self, tag: Tag, command: Command<'_>) {
        match &mut self.0 {
            Backend::Servers(servers) => servers.send(tag, command),
            Backend::Group(group) => group.send(tag, command),
        }
    }

    /// Writes what is queued, as far as that needs no waiting.
    pub fn flush(&mut self) {
        match &mut self.0 {
            Backend::Servers(servers) => servers.flush(),
            Backend::Group(group) => group.flush(),
        }
    }

    /// Flushes, waits up to `timeout` for replies, and gives those to `visit`.
    pub fn turn(&mut self, timeout: Duration, visit: impl FnMut(Tag, Reply<'_>)) {
        match &mut self.0 {
            Backend::Servers(servers) => servers.turn(timeout, visit),
            Backend::Group(group) => group.turn(timeout, visit),
        }
    }

    /// Gives the names of the items under the prefix, some perhaps twice, over connections of its own.
    /// It may miss those that come or change meanwhile.
    pub fn list(&self, visit: impl FnMut(&[u8])) -> Result<(), PeerError> {
        match &self.0 {
            Backend::Servers(servers) => servers.list(visit),
            Backend::Group(group) => group.list(visit),
        }
    }

    /// Deletes every item under the prefix, and so all the keys. No other client may be connected
    /// under that prefix.
    pub fn erase(self) -> Result<(), PeerError> {
        match self.0 {
            Backend::Servers(servers) => servers.erase(),
            Backend::Group(group) => group.erase(),
        }
    }
}

impl fmt::Debug for Connections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connections")
            .field("errors", &self.errors())
            .finish_non_exhaustive()
    }
}
