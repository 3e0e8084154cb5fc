//! A server's connections to the other nodes, and the pings that find the silent ones.
//!
//! Nodes answer each other on the connections that they dialled, so traffic from a node does not
//! show that the connection to it works. A ping is an administrator's `Status`, which a node of any
//! release answers on the connection that brought it, on any fabric and through any proxy.

use raft_batch::admin::{Command, Report};
use raft_batch::{MAX_MEMBERS, Membership, NodeId};

use super::logbook::Logbook;
use super::parse_address;
use crate::net::{ConnectionId, Dialler, Event, EventKind, LinkError, Network};

/// A connection is given up after this many pings with no answer. Counting pings, and not time,
/// keeps a pause of this node from passing for silence of the others.
const MIN_PATIENCE: u32 = 4;
/// A ping queues behind entries, so on a slow link each loss doubles the patience, up to this.
const MAX_PATIENCE: u32 = 64;

struct Route {
    id: NodeId,
    address: Vec<u8>,
    tag: usize,
    /// `None` if the address is not one that these drivers know.
    dialler: Option<Dialler>,
    is_open: bool,
    /// The pings that have fallen due since the last answer.
    unanswered: u32,
    /// How many of those it puts up with.
    patience: u32,
    /// The latest has yet to find room on the connection.
    owes_ping: bool,
}

impl Route {
    fn connection(&self) -> Option<ConnectionId> {
        self.dialler.as_ref()?.current()
    }

    fn ping(&mut self, is_due: bool, network: &mut Network) {
        let Some(connection) = self.connection().filter(|_| self.is_open) else {
            return;
        };
        if is_due && self.unanswered >= self.patience {
            self.patience = MAX_PATIENCE.min(2 * self.patience);
            return network.close(connection, LinkError::Silent);
        }
        if is_due {
            self.unanswered += 1;
            self.owes_ping = true;
        }
        if self.owes_ping {
            let encode = |buffer: &mut [u8]| Command::Status.encode(buffer).map(Some);
            self.owes_ping = !network.send_with(connection, encode);
        }
    }
}

/// A connection for each of a bounded number of nodes, the latest last.
#[derive(Default)]
struct Senders(Vec<(NodeId, ConnectionId)>);

impl Senders {
    fn get(&self, id: NodeId) -> Option<ConnectionId> {
        let found = self.0.iter().find(|(sender, _)| *sender == id);
        found.map(|&(_, connection)| connection)
    }

    fn remove(&mut self, id: NodeId) {
        self.0.retain(|(sender, _)| *sender != id);
    }

    fn insert(&mut self, id: NodeId, connection: ConnectionId) {
        self.remove(id);
        if self.0.len() == 2 * MAX_MEMBERS {
            self.0.remove(0);
        }
        self.0.push((id, connection));
    }
}

pub(super) struct Routes {
    routes: Vec<Route>,
    next_tag: usize,
    /// Where nodes were last heard. A node that is not yet known as a member, or cannot be dialled,
    /// is answered that way.
    heard: Senders,
    /// Senders that are not the members whose ids they have. Each is owed one message.
    outsiders: Senders,
    ping_interval_ns: u64,
    ping_at_ns: u64,
}

impl Routes {
    /// Routes that give a connection up after about `silence_ns`.
    pub(super) fn new(silence_ns: u64) -> Self {
        Self {
            routes: Vec::new(),
            next_tag: 0,
            heard: Senders::default(),
            outsiders: Senders::default(),
            ping_interval_ns: silence_ns / u64::from(MIN_PATIENCE),
            ping_at_ns: 0,
        }
    }

    /// Keeps a working connection to every other member, so that a campaign finds them open. Call
    /// it before other output fills them.
    pub(super) fn follow(&mut self, membership: &Membership, own: NodeId, network: &mut Network) {
        self.routes.retain(|route| {
            let member = membership.get(route.id);
            let stays = member.is_some_and(|member| member.address() == route.address);
            if !stays && let Some(connection) = route.connection() {
                network.close(connection, LinkError::Closed);
            }
            stays
        });
        for member in membership.members() {
            if member.id() != own && self.routes.iter().all(|route| route.id != member.id()) {
                self.next_tag += 1;
                let dialler = parse_address(member.address())
                    .map(|address| Dialler::new(address, self.next_tag));
                self.routes.push(Route {
                    id: member.id(),
                    address: member.address().into(),
                    tag: self.next_tag,
                    dialler,
                    is_open: false,
                    unanswered: 0,
                    patience: MIN_PATIENCE,
                    owes_ping: false,
                });
            }
        }
        let is_ping_due = network.now_ns() >= self.ping_at_ns;
        if is_ping_due {
            self.ping_at_ns = network.now_ns().saturating_add(self.ping_interval_ns);
        }
        for route in &mut self.routes {
            if let Some(dialler) = &mut route.dialler {
                dialler.connection(network);
            }
            route.ping(is_ping_due, network);
        }
    }

    /// When [`follow`](Self::follow) is next due.
    pub(super) fn poll_timeout(&self) -> Option<u64> {
        (!self.routes.is_empty()).then_some(self.ping_at_ns)
    }

    /// Takes an event, other than `Readable`, of the dialler with `tag`.
    pub(super) fn handle_event(
        &mut self,
        now_ns: u64,
        tag: usize,
        event: Event,
        log: &mut Logbook,
    ) {
        let Some(route) = self.routes.iter_mut().find(|route| route.tag == tag) else {
            return;
        };
        let Some(dialler) = &mut route.dialler else {
            return;
        };
        match &event.kind {
            EventKind::Opened => {
                route.is_open = true;
                route.unanswered = 0;
                log.connected(now_ns, route.id, dialler.address());
            }
            EventKind::Closed(cause) => {
                if route.is_open || dialler.error().is_none() || cause.is_permanent() {
                    log.disconnected(now_ns, route.id, dialler.address(), cause);
                }
                route.is_open = false;
            }
            EventKind::Readable | EventKind::Writable => {}
        }
        dialler.handle_event(now_ns, event);
    }

    /// Whether a message that came to the dialler with `tag` answers a ping, and so is dealt with.
    pub(super) fn take_pong(&mut self, tag: usize, message: &[u8]) -> bool {
        if Report::decode(message).is_err() {
            return false;
        }
        if let Some(route) = self.routes.iter_mut().find(|route| route.tag == tag) {
            if route.unanswered == 1 {
                route.patience = MIN_PATIENCE.max(route.patience - 1);
            }
            route.unanswered = 0;
        }
        true
    }

    /// Returns whether the node was last heard on another connection, or never.
    pub(super) fn note_heard(&mut self, id: NodeId, connection: ConnectionId) -> bool {
        let is_new = self.heard.get(id) != Some(connection);
        self.heard.insert(id, connection);
        is_new
    }

    pub(super) fn note_outsider(&mut self, id: NodeId, connection: ConnectionId) {
        self.outsiders.insert(id, connection);
    }

    /// Where the core's next message for `id` goes.
    #[inline]
    pub(super) fn next_connection(&mut self, id: NodeId) -> Option<ConnectionId> {
        let Some(outsider) = self.outsiders.get(id) else {
            return self.connection(id);
        };
        self.outsiders.remove(id);
        Some(outsider)
    }

    /// The connection to the member `id`.
    pub(super) fn connection(&self, id: NodeId) -> Option<ConnectionId> {
        let mut open = self.routes.iter().filter(|route| route.is_open);
        let dialled = open
            .find(|route| route.id == id)
            .and_then(Route::connection);
        dialled.or_else(|| self.heard.get(id))
    }

    pub(super) fn members(&self) -> impl Iterator<Item = NodeId> {
        self.routes.iter().map(|route| route.id)
    }
}
