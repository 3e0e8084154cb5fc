//! Listening, and the limit on connections.

use std::io::ErrorKind;

use mio::Token;
use mio::net::TcpListener;
use rdma_transport::{SharedTable, shm};

use super::connection::State;
use super::link::Acceptor;
use super::{Address, HostPort, LinkError, ListenError, Network, Origin};
use crate::SetupError;

/// A flood of connections gets this many accepts a turn.
const ACCEPTS_PER_TURN: usize = 32;
/// How long a listener rests when the process is out of descriptors or memory, and how long a
/// handshake is safe from eviction then.
const SHORTAGE_PAUSE_NS: u64 = 20_000_000;
/// A handshake may need several descriptors, so a shortage evicts several.
const SHORTAGE_EVICTIONS: usize = 8;

/// A listener, the address that it got, and its table.
type Bound = (Box<dyn Acceptor>, Address, Option<SharedTable>);

pub(super) struct Listener {
    acceptor: Box<dyn Acceptor>,
    tag: usize,
    /// When to accept next, or `None` if nobody waits.
    pub(super) due_ns: Option<u64>,
}

impl Network {
    /// Listens on `address`; its connections carry `Origin::Accepted(tag)`. Returns the address,
    /// with the port that the system chose in place of port 0.
    pub fn listen(&mut self, address: &Address, tag: usize) -> Result<Address, ListenError> {
        Ok(self.listen_with_table(address, tag, 0)?.0)
    }

    /// Like [`listen`](Self::listen). On a one-sided fabric it also returns a table of
    /// `table_bytes`, which the listener's peers can read.
    pub fn listen_with_table(
        &mut self,
        address: &Address,
        tag: usize,
        table_bytes: usize,
    ) -> Result<(Address, Option<SharedTable>), ListenError> {
        let bound = self
            .bind(address, table_bytes)
            .and_then(|(acceptor, bound, table)| {
                self.add_listener(acceptor, tag)?;
                Ok((bound, table))
            });
        bound.map_err(|cause| ListenError {
            address: address.clone(),
            cause,
        })
    }

    /// Listens for a node that its peers know as `known`, on `local` if that is given. Returns the
    /// address that peers are to dial, and the table.
    pub(crate) fn listen_as(
        &mut self,
        known: &Address,
        local: Option<&Address>,
        tag: usize,
        table_bytes: usize,
    ) -> Result<(Address, Option<SharedTable>), SetupError> {
        let Some(local) = local else {
            return Ok(self.listen_with_table(known, tag, table_bytes)?);
        };
        if let Some(unfixed) = [known, local].into_iter().find(|one| one.has_any_port()) {
            return Err(SetupError::NoPort(unfixed.clone()));
        }
        // Nothing forwards one fabric to another, or one name in shared memory to another.
        let is_other_name = matches!(known, Address::Shm(_)) && local != known;
        if local.scheme() != known.scheme() || is_other_name {
            return Err(SetupError::Unforwardable {
                known: known.clone(),
                local: local.clone(),
            });
        }
        let (_, table) = self.listen_with_table(local, tag, table_bytes)?;
        Ok((known.clone(), table))
    }

    fn bind(&self, address: &Address, table_bytes: usize) -> Result<Bound, LinkError> {
        Ok(match address {
            Address::Tcp(place) => {
                let (socket, place) = self.bind_tcp(place)?;
                (Box::new(socket), Address::Tcp(place), None)
            }
            Address::Shm(name) => {
                let (listener, table) =
                    shm::Listener::bind(name, table_bytes, crate::random_seed()?)?;
                (Box::new(listener), address.clone(), Some(table))
            }
            #[cfg(feature = "verbs")]
            Address::Verbs(place) => {
                let (socket, place) = self.bind_tcp(place)?;
                let (acceptor, table) = super::verbs::listen(socket, table_bytes, &self.settings)?;
                (acceptor, Address::Verbs(place), Some(table))
            }
            #[cfg(not(feature = "verbs"))]
            Address::Verbs(_) => return Err(LinkError::NoVerbs),
        })
    }

    fn bind_tcp(&self, place: &HostPort) -> Result<(TcpListener, HostPort), LinkError> {
        let address = place.resolve(0)?;
        if !self.settings.config.access.may_listen_on(address.ip()) {
            return Err(LinkError::Exposed);
        }
        let socket = TcpListener::bind(address)?;
        let port = socket.local_addr()?.port();
        Ok((socket, place.with_port(port)))
    }

    fn add_listener(&mut self, acceptor: Box<dyn Acceptor>, tag: usize) -> std::io::Result<()> {
        self.register(acceptor.fd(), Token(self.listeners.len()))?;
        self.listeners.push(Listener {
            acceptor,
            tag,
            due_ns: None,
        });
        Ok(())
    }

    /// Takes waiting connections from the listener at `index`.
    pub(super) fn accept(&mut self, index: usize) {
        for _ in 0..ACCEPTS_PER_TURN {
            let Err(error) = self.accept_one(index) else {
                continue;
            };
            let due_ns = &mut self.listeners[index].due_ns;
            match error {
                LinkError::Io(error) if error.kind() == ErrorKind::WouldBlock => *due_ns = None,
                LinkError::Io(error) if error.kind() == ErrorKind::ConnectionAborted => continue,
                cause => {
                    tracing::debug!(%cause, "cannot accept");
                    *due_ns = Some(self.now_ns + SHORTAGE_PAUSE_NS);
                    for _ in 0..SHORTAGE_EVICTIONS {
                        self.connections
                            .evict_handshake(self.now_ns.saturating_sub(SHORTAGE_PAUSE_NS));
                    }
                }
            }
            return;
        }
    }

    /// At the limit, a newcomer displaces the oldest unfinished handshake, never an open
    /// connection: silent strangers cannot lock anybody out.
    fn accept_one(&mut self, index: usize) -> Result<(), LinkError> {
        let listener = &mut self.listeners[index];
        let limit = self.settings.config.max_connections;
        if self.connections.accepted >= limit && self.connections.oldest_handshake().is_none() {
            listener.acceptor.refuse(&self.settings)?;
            self.counters.refused += 1;
            return Ok(());
        }
        let link = listener.acceptor.accept(&self.settings)?;
        if self.connections.accepted >= limit {
            self.connections.evict_handshake(u64::MAX);
        }
        self.counters.accepted += 1;
        let fd = link.fd();
        let id = self.connections.insert(
            State::Linked(link),
            Origin::Accepted(listener.tag),
            self.now_ns,
        );
        self.watch(id, fd);
        Ok(())
    }
}
