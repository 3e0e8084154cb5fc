//! Drives a replica and its storage from one thread.

use std::path::Path;

use raft_batch::admin::{Command, Verdict};
use raft_batch::backup::{self, Request};
use raft_batch::files::FileName;
use raft_batch::{
    Destination, Fetch, Membership, MembershipError, MessageError, NodeId, PeerId, Replica,
};
use self_cell::{MutBorrow, self_cell};

use super::backup::Transfers;
use super::departure::Departure;
use super::logbook::Logbook;
use super::routes::Routes;
use super::{
    FIRST_TENANT_TAG, ServerConfig, ServerError, SetupError, Storage, StorageError, Stored, Tenant,
    parse_address,
};
use crate::net::{
    Address, Cluster, ConnectionId, EventKind, Network, NetworkCounters, Origin, StopHandle,
};
use crate::{Memory, random_seed};

/// By default a connection may be silent for this many election times, and at least this long:
/// TCP needs that to get over the loss of two packets in a row.
const SILENT_ELECTIONS: u64 = 4;
const MIN_SILENCE_NS: u64 = 1_000_000_000;

self_cell!(
    struct OwnedCore {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: Replica,
    }
);

/// One node of a cluster, with its listener and its directory.
pub struct Server {
    core: OwnedCore,
    wiring: Wiring,
}

impl std::fmt::Debug for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Server")
            .field("status", &self.inspect(|core| core.node().status()))
            .finish_non_exhaustive()
    }
}

struct Wiring {
    address: Address,
    /// The membership has yet to learn that its only node is now at `address`.
    has_moved: bool,
    network: Network,
    storage: Storage,
    routes: Routes,
    /// Receives the messages that have nowhere to go.
    discard: Vec<u8>,
    /// A copy of the tenant's message that found no room.
    refused: Vec<u8>,
    backups: Transfers,
    log: Logbook,
    /// `None` until a graceful stop is asked for.
    departure: Option<Departure>,
}

fn is_alone(core: &Replica<'_>) -> bool {
    matches!(core.node().membership().members(), [only] if only.id() == core.config().node.id)
}

/// Nodes dial the addresses in their membership, whatever `cluster` says.
fn check_addresses(stored: &Membership, cluster: &Cluster, own: NodeId) -> Result<(), SetupError> {
    for (id, given) in (0..).map(NodeId).zip(cluster.addresses()) {
        let known = stored
            .get(id)
            .and_then(|member| parse_address(member.address()));
        match known.filter(|known| known != given) {
            Some(stored) if id == own => {
                return Err(SetupError::Moved {
                    stored,
                    given: given.clone(),
                });
            }
            Some(stored) => {
                tracing::warn!(node = id.0, %stored, %given, "using the stored address of another node")
            }
            None => {}
        }
    }
    Ok(())
}

/// The members of a cluster that `cluster` founds.
pub(super) fn founders(cluster: &Cluster) -> Result<Membership, MembershipError> {
    let mut founders = Membership::default();
    for (id, address) in (0..).zip(cluster.addresses()) {
        founders.insert(NodeId(id), address.to_string().as_bytes(), true)?;
    }
    Ok(founders)
}

/// The address at `position`. Unless the node will be alone, all must have fixed ports.
pub(super) fn own_address(
    cluster: &Cluster,
    position: u16,
    joins: bool,
) -> Result<&Address, SetupError> {
    let addresses = cluster.addresses();
    let last = addresses.len() - 1;
    let own = addresses.get(usize::from(position));
    let own = own.ok_or(SetupError::NoSuchPosition { position, last })?;
    match addresses.iter().find(|address| address.has_any_port()) {
        Some(unfixed) if last > 0 || joins => Err(SetupError::NoPort(unfixed.clone())),
        _ => Ok(own),
    }
}

impl Server {
    /// Recovers the node at `position` of `cluster` from `directory`, and listens at its address.
    /// Its id is that position. A directory that has been used remembers its own members, and is
    /// refused if others among them know this node by another address.
    pub fn bind(
        cluster: &Cluster,
        position: u16,
        directory: &Path,
        config: &ServerConfig,
    ) -> Result<Self, SetupError> {
        let address = own_address(cluster, position, config.joins)?;
        let mut replica = config.replica.clone();
        replica.node.id = NodeId(position.into());
        replica.node.seed = random_seed()?;
        replica.node.founders = match founders(cluster) {
            _ if config.joins => Membership::default(),
            // After many replacements the list is longer than a cluster can be. A directory that
            // has been used knows its founders.
            Err(_) if directory.join(FileName::Identity.to_string()).exists() => {
                Membership::default()
            }
            founders => founders?,
        };
        let mut network = config.network.clone();
        if network.silence_ns == 0 {
            let elections_ns = replica.node.election_ns.saturating_mul(SILENT_ELECTIONS);
            network.silence_ns = elections_ns.max(MIN_SILENCE_NS);
        }
        let silence_ns = network.silence_ns;
        let mut storage = config.storage.clone();
        let layout = replica.layout()?;
        // A chunk of a snapshot has at most 1 MiB.
        network.max_message_bytes = replica.max_message_bytes().max(2 << 20) as u32;
        storage.max_snapshot_bytes = layout.size();
        let mut network = Network::new(storage.protocol, &network)?;
        network.defer_graceful_stops();
        let (address, _) = network.listen_as(address, config.listen.as_ref(), 0, 0)?;
        let handle = network.stop_handle();
        let mut storage = Storage::open(
            directory,
            replica.node.id,
            &replica.node.founders,
            &storage,
            move || handle.wake(),
        )?;
        replica.node.founders = storage.founders().clone();
        let core = OwnedCore::try_new(MutBorrow::new(Memory::new(layout)?), |memory| {
            let mut core = Replica::new(
                &replica,
                memory.borrow_mut().as_uninit(),
                network.refresh_time(),
            )?;
            storage.replay(&mut core, Replica::restore, Replica::recover)?;
            if storage.is_copy() {
                core.reincarnate();
                tracing::warn!(
                    directory = %directory.display(),
                    "this directory is a copy, and may lack votes and writes; the node keeps its data, but counts only once a leader has caught it up, or has been elected by all voters or by a majority of copies"
                );
            }
            if !is_alone(&core) {
                check_addresses(core.node().membership(), cluster, replica.node.id)?;
            }
            Ok::<_, SetupError>(core)
        })?;
        let has_moved = core.with_dependent(|_, core| {
            let own = core.node().membership().get(replica.node.id);
            is_alone(core)
                && own.and_then(|own| parse_address(own.address())).as_ref() != Some(&address)
        });
        let wiring = Wiring {
            address,
            has_moved,
            network,
            storage,
            routes: Routes::new(silence_ns),
            discard: Vec::new(),
            refused: Vec::new(),
            backups: Transfers::default(),
            log: core.with_dependent(|_, core| Logbook::new(core.node())),
            departure: None,
        };
        Ok(Self { core, wiring })
    }

    /// The address that peers and clients dial, with the port that the system chose in place of port 0.
    pub fn address(&self) -> &Address {
        &self.wiring.address
    }

    /// Whether it is its cluster's only member.
    pub(crate) fn is_alone(&self) -> bool {
        self.inspect(is_alone)
    }

    /// A handle that makes [`run`](Self::run) return, at once or
    /// [once the lead is handed over](StopHandle::stop_gracefully).
    pub fn stop_handle(&self) -> StopHandle {
        self.wiring.network.stop_handle()
    }

    /// Lends out the replica, for its status and counters.
    pub fn inspect<T>(&self, look: impl FnOnce(&Replica<'_>) -> T) -> T {
        self.core.with_dependent(|_, core| look(core))
    }

    /// What the event loop has done.
    pub fn network_counters(&self) -> NetworkCounters {
        self.wiring.network.counters()
    }

    /// Serves until it is stopped, or fails.
    pub fn run(&mut self) -> Result<(), ServerError> {
        self.run_with(&mut ())
    }

    pub(crate) fn run_with(&mut self, tenant: &mut impl Tenant) -> Result<(), ServerError> {
        while !self.wiring.network.is_stopped() {
            self.turn_with(tenant, None)?;
        }
        Ok(())
    }

    /// Does what is due, waits for input until `deadline_ns` at the latest, takes it in, and returns
    /// the time.
    pub fn turn(&mut self, deadline_ns: Option<u64>) -> Result<u64, ServerError> {
        self.turn_with(&mut (), deadline_ns)
    }

    pub(crate) fn turn_with(
        &mut self,
        tenant: &mut impl Tenant,
        deadline_ns: Option<u64>,
    ) -> Result<u64, ServerError> {
        self.core.with_dependent_mut(|_, core| {
            let result = self.wiring.turn(core, tenant, deadline_ns);
            if let Err(ServerError::Storage(_)) = result {
                core.stop(raft_batch::NodeFailure::Storage);
            }
            result
        })
    }
}

impl Wiring {
    fn turn(
        &mut self,
        core: &mut Replica<'_>,
        tenant: &mut impl Tenant,
        deadline_ns: Option<u64>,
    ) -> Result<u64, ServerError> {
        core.node().failure().map_or(Ok(()), Err)?;
        self.routes.follow(
            core.node().membership(),
            core.config().node.id,
            &mut self.network,
        );
        if self.network.is_leaving() {
            self.depart(core);
        }
        self.settle(core, tenant)?;
        if self.has_moved {
            self.announce_move(core);
        }
        // Transmitting applies entries, one of which may not have fitted.
        core.node().failure().map_or(Ok(()), Err)?;
        self.storage.write(|buffer| core.poll_persist(buffer))?;
        self.catch_up(core)?;
        self.storage
            .compact(core.node().status().applied, |buffer| {
                core.encode_snapshot(buffer)
            });

        self.log.observe(self.network.now_ns(), core.node());

        let timers = [
            core.poll_timeout(),
            tenant.poll_timeout().filter(|_| !self.backups.is_holding()),
            self.routes.poll_timeout(),
            self.backups.poll_timeout(),
            self.departure
                .as_ref()
                .map(|departure| departure.deadline_ns),
            deadline_ns,
        ];
        let now_ns = self.network.wait(timers.into_iter().flatten().min())?;
        if let Some(sequence) = self.storage.poll_synced()? {
            core.handle_persisted(now_ns, sequence);
        }
        while let Some(event) = self.network.poll_event() {
            match (event.origin, &event.kind) {
                (origin, EventKind::Readable) => {
                    self.receive(core, tenant, (origin, event.connection))?
                }
                (Origin::Dialled(tag @ FIRST_TENANT_TAG..), _) => {
                    tenant.handle_event(now_ns, tag, event)
                }
                (Origin::Dialled(tag), _) => {
                    self.routes.handle_event(now_ns, tag, event, &mut self.log)
                }
                (Origin::Accepted(_), EventKind::Closed(_)) => self.backups.end(event.connection),
                (Origin::Accepted(_), _) => {}
            }
        }
        core.handle_timeout(now_ns);
        Ok(now_ns)
    }

    fn depart(&mut self, core: &mut Replica<'_>) {
        let now_ns = self.network.now_ns();
        let departure = self
            .departure
            .get_or_insert_with(|| Departure::new(now_ns, core));
        if !self.network.is_stopped() && departure.advance(now_ns, core) {
            self.network.stop_handle().stop();
        }
    }

    /// Nodes that are added later will dial the address in the membership.
    fn announce_move(&mut self, core: &mut Replica<'_>) {
        let (id, address) = (core.config().node.id, self.address.to_string());
        let command = Command::AddVoter(id, address.as_bytes());
        self.has_moved = core.pursue(self.network.now_ns(), command) != Verdict::Done;
    }

    /// Lets the replica and its tenant act on each other's news, until neither has any.
    fn settle(
        &mut self,
        core: &mut Replica<'_>,
        tenant: &mut impl Tenant,
    ) -> Result<(), ServerError> {
        loop {
            self.transmit(core);
            self.backups.advance(core, &mut self.network, &mut self.log);
            // A tenant sends only as it advances.
            if self.backups.is_holding() {
                return Ok(());
            }
            let now_ns = self.time_for(core);
            if !tenant.advance(now_ns, core, &mut self.network)? {
                return Ok(());
            }
        }
    }

    /// A lease is judged by the time after the request came, however long this turn has taken.
    fn time_for(&self, core: &Replica<'_>) -> u64 {
        match core.config().node.lease_ns {
            0 => self.network.now_ns(),
            _ => self.network.clock().now_ns(),
        }
    }

    fn receive(
        &mut self,
        core: &mut Replica<'_>,
        tenant: &mut impl Tenant,
        from: (Origin, ConnectionId),
    ) -> Result<(), ServerError> {
        let (origin, connection) = from;
        // As in `time_for`, which the message would keep from looking at the network.
        let has_lease = core.config().node.lease_ns > 0;
        let clock = self.network.clock();
        let turn_ns = self.network.now_ns();
        while let Some(message) = self.network.receive(connection) {
            let now_ns = if has_lease { clock.now_ns() } else { turn_ns };
            if tenant.claims(message) {
                let mut taken = tenant.handle_message(now_ns, from, message);
                if let Ok(false) = taken {
                    message.clone_into(&mut self.refused);
                    self.settle(core, tenant)?;
                    // If there is still no room, the client asks again.
                    taken = tenant.handle_message(now_ns, from, &self.refused);
                }
                if let Err(cause) = taken {
                    self.network.close(connection, cause);
                }
                continue;
            }
            if let Origin::Dialled(tag) = origin
                && self.routes.take_pong(tag, message)
            {
                continue;
            }
            if backup::is_request(message) {
                match Request::decode(message) {
                    Ok(request) => self.backups.handle_request(
                        now_ns,
                        connection,
                        request,
                        core,
                        &mut self.network,
                    ),
                    Err(error) => self.network.close(connection, error.into()),
                }
                continue;
            }
            match core.handle_message(now_ns, PeerId(connection.to_bits()), message) {
                Ok(None) => {}
                Ok(Some(received)) => {
                    let sender = received.from;
                    let is_outsider = received.is_outsider;
                    received.chunk.map_or(Ok(()), |chunk| {
                        self.storage
                            .receive(chunk, |snapshot| core.restore(snapshot))
                    })?;
                    if is_outsider {
                        self.routes.note_outsider(sender, connection);
                    } else if self.routes.note_heard(sender, connection) {
                        self.network.limit_silence(connection);
                    }
                }
                // The client asks again.
                Err(MessageError::Full) => self.transmit(core),
                Err(MessageError::Malformed(error)) => self.network.close(connection, error.into()),
                Err(error) => self.log.ignored(now_ns, error),
            }
        }
        Ok(())
    }

    fn note_congestion(&self, core: &mut Replica<'_>, id: NodeId) {
        core.set_congested(
            id,
            !self
                .routes
                .connection(id)
                .is_some_and(|connection| self.network.can_send(connection)),
        );
    }

    /// Drains the core. What cannot be sent is dropped, and the protocol asks again.
    fn transmit(&mut self, core: &mut Replica<'_>) {
        let now_ns = self.network.now_ns();
        self.routes
            .members()
            .for_each(|id| self.note_congestion(core, id));
        while let Some(destination) = core.next_destination() {
            let connection = match destination {
                Destination::Peer(PeerId(bits)) => Some(ConnectionId::from_bits(bits)),
                Destination::Node(id) => self.routes.next_connection(id),
            };
            let mut encode = |buffer: &mut [u8]| {
                let len = core.poll_transmit(now_ns, buffer)?.map(|sent| sent.len);
                if let (Destination::Peer(_), Some(len)) = (destination, len) {
                    self.log.replied(now_ns, &buffer[..len]);
                }
                Ok(len)
            };
            if !connection.is_some_and(|connection| self.network.send_with(connection, &mut encode))
                && let Err(short) = encode(&mut self.discard)
            {
                self.discard.resize(short.needed, 0);
            }
            if let Destination::Node(id) = destination {
                self.note_congestion(core, id);
            }
        }
    }

    fn catch_up(&mut self, core: &mut Replica<'_>) -> Result<(), StorageError> {
        let now_ns = self.network.now_ns();
        while let Some(Fetch { to, wanted, .. }) = core.poll_fetch() {
            let Some((connection, stored)) =
                self.routes.connection(to).zip(self.storage.fetch(wanted)?)
            else {
                continue;
            };
            self.network.send_with(connection, |buffer| {
                let sent = match &stored {
                    Stored::Record(record, valid_through) => {
                        core.transmit_record(now_ns, to, record, *valid_through, buffer)?
                    }
                    Stored::Chunk(chunk) => core.transmit_chunk(now_ns, to, *chunk, buffer)?,
                };
                Ok(sent.map(|sent| sent.len))
            });
            self.note_congestion(core, to);
        }
        Ok(())
    }
}
