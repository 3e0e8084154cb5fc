//! A server's connections to the other nodes.

use raft_batch::{Membership, NodeId};

use super::parse_address;
use crate::net::{ConnectionId, Dialler, Event, EventKind, LinkError, Network};

struct Route {
    id: NodeId,
    address: Vec<u8>,
    tag: usize,
    /// `None` if the address is not one that these drivers know.
    dialler: Option<Dialler>,
    connection: Option<ConnectionId>,
    is_open: bool,
}

#[derive(Default)]
pub(super) struct Routes {
    routes: Vec<Route>,
    next_tag: usize,
    /// The connections on which nodes were last heard, the latest last. A node that is not yet
    /// known as a member, or cannot be dialled, is answered that way.
    heard: Vec<(NodeId, ConnectionId)>,
}

impl Routes {
    /// Keeps a connection to every other member, so that a campaign finds them open.
    pub(super) fn follow(&mut self, membership: &Membership, own: NodeId, network: &mut Network) {
        self.routes.retain(|route| {
            let stays = membership
                .get(route.id)
                .is_some_and(|member| member.address() == route.address);
            route
                .connection
                .filter(|_| !stays)
                .into_iter()
                .for_each(|connection| network.close(connection, LinkError::Closed));
            stays
        });
        for member in membership
            .members()
            .iter()
            .filter(|member| member.id() != own)
        {
            if self.routes.iter().all(|route| route.id != member.id()) {
                self.next_tag += 1;
                let dialler = parse_address(member.address())
                    .map(|address| Dialler::new(address, self.next_tag));
                self.routes.push(Route {
                    id: member.id(),
                    address: member.address().into(),
                    tag: self.next_tag,
                    dialler,
                    connection: None,
                    is_open: false,
                });
            }
        }
        for route in &mut self.routes {
            route.connection = route
                .dialler
                .as_mut()
                .map(|dialler| dialler.connection(network));
        }
    }

    pub(super) fn handle_event(&mut self, now_ns: u64, tag: usize, event: Event) {
        if let Some(Route {
            dialler: Some(dialler),
            is_open,
            ..
        }) = self.routes.iter_mut().find(|route| route.tag == tag)
        {
            *is_open = !matches!(event.kind, EventKind::Closed(_));
            dialler.handle_event(now_ns, event);
        }
    }

    pub(super) fn note_heard(&mut self, id: NodeId, connection: ConnectionId) {
        self.heard.retain(|heard| heard.0 != id);
        if self.heard.len() == 2 * raft_batch::MAX_MEMBERS {
            self.heard.remove(0);
        }
        self.heard.push((id, connection));
    }

    pub(super) fn connection(&self, id: NodeId) -> Option<ConnectionId> {
        let dialled = self
            .routes
            .iter()
            .find(|route| route.id == id && route.is_open)
            .and_then(|route| route.connection);
        dialled.or_else(|| {
            self.heard
                .iter()
                .find(|heard| heard.0 == id)
                .map(|heard| heard.1)
        })
    }

    pub(super) fn members(&self) -> impl Iterator<Item = NodeId> {
        self.routes.iter().map(|route| route.id)
    }
}
