//! The table of connections and the events that they raise.

use std::collections::VecDeque;
use std::io;
use std::os::fd::RawFd;

use slotmap::{DefaultKey, Key, KeyData, SlotMap};

use super::LinkError;
use super::NetworkCounters;
use super::dialler::Attempt;
use super::link::{Link, Readiness};

/// Names one connection. It stops matching once that connection has closed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConnectionId(DefaultKey);

impl ConnectionId {
    /// The id as a number, at least 2³², for a core's peer id.
    #[inline]
    pub fn to_bits(self) -> u64 {
        self.0.data().as_ffi()
    }

    /// The inverse of [`to_bits`](Self::to_bits).
    #[inline]
    pub fn from_bits(bits: u64) -> Self {
        Self(KeyData::from_ffi(bits).into())
    }
}

/// How a connection came about, with the tag that its listener or dialler was given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a connection has two ends")]
pub enum Origin {
    /// A peer connected to a listener.
    Accepted(usize),
    /// A [`Dialler`](super::Dialler) connected to a peer.
    Dialled(usize),
}

/// Something happened to a connection.
#[derive(Debug)]
#[non_exhaustive]
pub struct Event {
    /// Which connection.
    pub connection: ConnectionId,
    /// Whose it is.
    pub origin: Origin,
    /// What happened.
    pub kind: EventKind,
}

/// What happened to a connection.
#[derive(Debug)]
#[non_exhaustive]
pub enum EventKind {
    /// The handshake succeeded, so messages can be sent.
    Opened,
    /// Messages or one-sided reads may be waiting. Raised every turn until they are taken.
    Readable,
    /// The backlog, which had reached its limit, has room again.
    Writable,
    /// The connection is gone. An accepted one that never opened raises nothing.
    Closed(LinkError),
}

pub(super) enum State {
    Dialling(Box<Attempt>),
    Linked(Box<dyn Link>),
}

pub(super) struct Connection {
    pub(super) state: State,
    pub(super) origin: Origin,
    /// Whether the link's handshake is over.
    pub(super) open: bool,
    /// What [`Link::is_polled`] said when it opened.
    pub(super) polled: bool,
    /// Before it opens, when its handshake starts; after, when it last had input.
    pub(super) since_ns: u64,
    /// When a dialled one that is not open by then counts as silent.
    pub(super) silent_at_ns: u64,
    /// Whether it is in [`Connections::active`].
    pub(super) active: bool,
    pub(super) congested: bool,
    /// Set by a call that cannot close the connection itself, for the next turn to act on.
    pub(super) failure: Option<LinkError>,
}

impl Connection {
    /// A peer that does not read its answers gets to ask no more. The dialling end always
    /// reads, so two congested ends cannot wait for each other.
    pub(super) fn wants_input(&self) -> bool {
        !self.congested || matches!(self.origin, Origin::Dialled(_))
    }

    /// Its part of the network's counters.
    fn counters(&self) -> NetworkCounters {
        match &self.state {
            State::Linked(link) if self.open => {
                let channel = link.counters();
                NetworkCounters {
                    stalls: channel.stalls,
                    one_sided_reads: channel.reads,
                    connections: 1,
                    backlog_bytes: link.backlog_bytes() as u64,
                    ..NetworkCounters::default()
                }
            }
            _ => NetworkCounters::default(),
        }
    }

    /// Runs `operation` on an open, healthy link, and keeps its error.
    #[inline]
    pub(super) fn with_link<'a, T>(
        &'a mut self,
        operation: impl FnOnce(&'a mut dyn Link) -> Result<T, LinkError>,
    ) -> Option<T> {
        match &mut self.state {
            State::Linked(link) if self.open && self.failure.is_none() => operation(link.as_mut())
                .map_err(|error| self.failure = Some(error))
                .ok(),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Connections {
    slots: SlotMap<DefaultKey, Connection>,
    /// Those not open yet, oldest first.
    pub(super) pending: Vec<ConnectionId>,
    /// Those that the next turn must look at. May hold closed ones.
    pub(super) active: Vec<ConnectionId>,
    pub(super) events: VecDeque<Event>,
    /// How many came from listeners.
    pub(super) accepted: usize,
    /// How many are open and get their input through a socket.
    pub(super) streams: usize,
    /// What those that are gone had done.
    gone: NetworkCounters,
}

impl Connections {
    pub(super) fn insert(&mut self, state: State, origin: Origin, since_ns: u64) -> ConnectionId {
        let connection = Connection {
            state,
            origin,
            since_ns,
            silent_at_ns: u64::MAX,
            open: false,
            polled: false,
            active: false,
            congested: false,
            failure: None,
        };
        let id = ConnectionId(self.slots.insert(connection));
        self.pending.push(id);
        self.accepted += usize::from(matches!(origin, Origin::Accepted(_)));
        id
    }

    #[inline]
    pub(super) fn get(&self, id: ConnectionId) -> Option<&Connection> {
        self.slots.get(id.0)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        self.slots.get_mut(id.0)
    }

    /// The connection, which the next turn will look at.
    #[inline]
    pub(super) fn activate(&mut self, id: ConnectionId) -> Option<&mut Connection> {
        let connection = self.slots.get_mut(id.0)?;
        if !std::mem::replace(&mut connection.active, true) {
            self.active.push(id);
        }
        Some(connection)
    }

    /// Passes an edge on to the link, which may finish its handshake. `watch` then gets any second
    /// descriptor that it has.
    pub(super) fn handle_socket(
        &mut self,
        id: ConnectionId,
        ready: Readiness,
        watch: impl FnOnce(RawFd) -> io::Result<()>,
    ) {
        let Some(connection) = self.slots.get_mut(id.0) else {
            return;
        };
        let State::Linked(link) = &mut connection.state else {
            return;
        };
        match link.handle_socket(ready) {
            Err(cause) => return self.close(id, cause),
            Ok(false) => return,
            Ok(true) if connection.open => {}
            Ok(true) => {
                if let Some(Err(error)) = link.second_fd().map(watch) {
                    return self.close(id, error.into());
                }
                (connection.open, connection.polled) = (true, link.is_polled());
                self.streams += usize::from(!connection.polled);
                self.events.push_back(Event {
                    connection: id,
                    origin: connection.origin,
                    kind: EventKind::Opened,
                });
                self.pending.retain(|&other| other != id);
            }
        }
        self.activate(id);
    }

    /// Their part of the network's counters.
    pub(super) fn counters(&self) -> NetworkCounters {
        self.slots
            .values()
            .map(Connection::counters)
            .chain([self.gone])
            .sum()
    }

    /// Drops the connection. Closing its descriptor also takes it out of epoll.
    pub(super) fn close(&mut self, id: ConnectionId, cause: LinkError) {
        let last = self.get(id).map(Connection::counters).unwrap_or_default();
        self.gone.closed += last.connections;
        self.gone.stalls += last.stalls;
        self.gone.one_sided_reads += last.one_sided_reads;
        let Some(Connection {
            open: was_open,
            origin,
            polled,
            ..
        }) = self.slots.remove(id.0)
        else {
            return;
        };
        let was_accepted = matches!(origin, Origin::Accepted(_));
        tracing::debug!(?origin, was_open, %cause, "connection closed");
        self.accepted -= usize::from(was_accepted);
        self.streams -= usize::from(was_open && !polled);
        if !was_open {
            self.pending.retain(|&other| other != id);
        }
        if was_open || !was_accepted {
            self.events.push_back(Event {
                connection: id,
                origin,
                kind: EventKind::Closed(cause),
            });
        }
    }

    /// The accepted connection that has been in its handshake the longest.
    pub(super) fn oldest_handshake(&self) -> Option<ConnectionId> {
        let mut pending = self.pending.iter().copied();
        pending.find(|id| matches!(self.slots[id.0].origin, Origin::Accepted(_)))
    }

    /// Closes the oldest handshake, if it began by `before_ns`.
    pub(super) fn evict_handshake(&mut self, before_ns: u64) {
        if let Some(id) = self
            .oldest_handshake()
            .filter(|id| self.slots[id.0].since_ns <= before_ns)
        {
            self.close(id, LinkError::HandshakeTimeout);
        }
    }
}
