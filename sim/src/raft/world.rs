//! The nodes, their disks and their clients, driven in virtual time.

use std::alloc::Layout;
use std::mem::MaybeUninit;

use raft_batch::{
    Chunk, Client, Destination, Fetch, Membership, MessageError, NodeId, Outcome, PeerId, Record,
    Replica, Snapshot, Wanted,
};
use txkit_base::{Rng, split_memory};

use super::invariants::{self, Invariants};
use super::plan::{Plan, address};
use super::{Disk, workload};
use crate::Coverage;
use crate::network::{Network, Packet};
use crate::serializable::{History, Request};

/// Clients' numbers on the network start here, and the administrator has the one before.
const FIRST_CLIENT: u64 = 100;
pub(super) const ADMINISTRATOR: u64 = FIRST_CLIENT - 1;
pub(super) const CLIENTS: usize = 3;
const CHUNK_BYTES: usize = 150;

pub(super) type Checked<T = ()> = Result<T, String>;

pub(super) struct Server<'m> {
    /// `None` while it is down.
    pub(super) core: Option<Replica<'m>>,
    incoming: Vec<u8>,
    skew_ns: u64,
}

pub(super) struct User<'m> {
    pub(super) core: Client<'m>,
    /// Each lane's request in the history.
    requests: [usize; 2],
}

pub(super) struct World<'m> {
    pub(super) plan: Plan,
    pub(super) rng: Rng,
    pub(super) now_ns: u64,
    pub(super) network: Network,
    pub(super) servers: Vec<Server<'m>>,
    pub(super) disks: Vec<Disk>,
    pub(super) users: Vec<User<'m>>,
    pub(super) history: History,
    pub(super) coverage: Coverage,
    invariants: Invariants,
    pool: &'m mut [MaybeUninit<u8>],
    buffer: Vec<u8>,
}

impl<'m> World<'m> {
    pub(super) fn new(seed: u64, pool: &'m mut [MaybeUninit<u8>]) -> Checked<Self> {
        let mut rng = Rng::new(seed);
        let plan = Plan::draw(&mut rng);
        let mut world = Self {
            now_ns: 0,
            network: Network::new(rng.next_u64(), plan.faults),
            servers: (0..plan.nodes)
                .map(|_| Server {
                    core: None,
                    incoming: Vec::new(),
                    skew_ns: 0,
                })
                .collect(),
            disks: (0..plan.nodes).map(|_| Disk::default()).collect(),
            users: Vec::new(),
            history: History::new(plan.replica.max_keys as usize),
            coverage: Coverage::default(),
            invariants: Invariants::default(),
            pool,
            buffer: vec![0; 1 << 16],
            rng,
            plan,
        };
        for _ in 0..CLIENTS {
            let mut config = world.plan.client.clone();
            config.seed = world.rng.next_u64();
            let memory = world.memory(config.layout().expect("the plan is valid"));
            let core = Client::new(&config, (0..world.plan.nodes).map(address), memory, 0)
                .expect("the plan is valid");
            world.users.push(User {
                core,
                requests: [0; 2],
            });
        }
        (0..world.plan.nodes)
            .try_for_each(|node| world.start(node))
            .map(|()| world)
    }

    fn memory(&mut self, layout: Layout) -> &'m mut [MaybeUninit<u8>] {
        split_memory(&mut self.pool, layout).expect("the pool is large enough")
    }

    /// Starts a node that is down, from its disk. Its clock starts anywhere.
    pub(super) fn start(&mut self, node: usize) -> Checked {
        let mut config = self.plan.replica.clone();
        (config.node.id, config.node.seed) = (NodeId(node as u64), self.rng.next_u64());
        if config.node.founders.get(config.node.id).is_none() {
            config.node.founders = Membership::default();
        }
        let (memory, skew_ns) = (
            self.memory(config.layout().expect("the plan is valid")),
            self.rng.below(1 << 40),
        );
        let (mut core, disk) = (
            Replica::new(&config, memory, self.now_ns + skew_ns).expect("the plan is valid"),
            &self.disks[node],
        );
        let restored = disk
            .snapshot
            .iter()
            .try_for_each(|bytes| core.restore(&Snapshot::decode(bytes)?).map(drop));
        let recovered = restored.and_then(|()| {
            disk.records
                .iter()
                .try_for_each(|bytes| core.recover(&Record::decode(bytes)?))
        });
        recovered.map_err(|error| format!("node {node} cannot recover: {error}"))?;
        self.invariants.compared.remove(&config.node.id);
        self.servers[node] = Server {
            core: Some(core),
            incoming: Vec::new(),
            skew_ns,
        };
        self.drain(node)
    }

    pub(super) fn crash(&mut self, node: usize) {
        if let Some(core) = self.servers[node].core.take() {
            super::count(&mut self.coverage, &core);
            self.coverage
                .count("torn records", self.disks[node].crash(&mut self.rng).into());
        }
    }

    pub(super) fn take_snapshot(&mut self, node: usize) {
        let (Some(core), disk) = (&self.servers[node].core, &mut self.disks[node]) else {
            return;
        };
        let (position, len) = core
            .encode_snapshot(&mut self.buffer)
            .expect("the buffer is large enough")
            .expect("a node that stops ends the run");
        if position.index > disk.snapshot_position().index {
            disk.snapshot = Some(self.buffer[..len].to_vec());
        }
        disk.compact(if self.rng.chance(1, 2) {
            usize::MAX
        } else {
            self.rng.below(9) as usize
        });
    }

    /// Begins a request, if the client has room.
    pub(super) fn submit(&mut self, client: usize, request: Request) {
        let user = &mut self.users[client];
        if let Ok(txn) = workload::submit(&mut user.core, self.now_ns, &request) {
            user.requests[txn.index()] = self.history.begin(request);
            self.drain_client(client);
        }
    }

    fn drain_client(&mut self, client: usize) {
        let User { core, requests } = &mut self.users[client];
        while let Some(sent) = core
            .poll_transmit(self.now_ns, &mut self.buffer)
            .expect("the buffer is large enough")
        {
            self.network.send(
                self.now_ns,
                FIRST_CLIENT + client as u64,
                sent.to as u64,
                &self.buffer[..sent.len],
            );
        }
        while let Some(ended) = core.poll_event() {
            let request = requests[ended.txn.index()];
            match ended.outcome {
                Outcome::Answered => self
                    .history
                    .answer(request, workload::answers(core.results(ended.txn))),
                Outcome::Aborted(_) => self.history.abort(request),
                Outcome::Unknown(_) => self.coverage.count("unknown outcomes", 1),
            }
            core.release(ended.txn);
        }
    }

    /// Checks a node that has had input, and carries out what it asks for.
    fn drain(&mut self, node: usize) -> Checked {
        let Server {
            core: Some(core),
            skew_ns,
            ..
        } = &mut self.servers[node]
        else {
            return Ok(());
        };
        let (now_ns, local_ns, buffer) = (self.now_ns, self.now_ns + *skew_ns, &mut self.buffer);
        self.invariants.observe(core.node(), &self.disks)?;
        let disk = &mut self.disks[node];
        while let Some(sent) = core
            .poll_transmit(local_ns, buffer)
            .expect("the buffer is large enough")
        {
            let to = match sent.to {
                Destination::Peer(PeerId(peer)) => peer,
                Destination::Node(NodeId(id)) => {
                    invariants::check_speaker(core.node(), disk).map(|()| id)?
                }
            };
            self.network
                .send(now_ns, node as u64, to, &buffer[..sent.len]);
        }
        while let Some(Fetch { to, wanted, .. }) = core.poll_fetch() {
            let record = if let Wanted::Entry(index) = wanted {
                disk.find(index)
            } else {
                None
            };
            let sent = match (record, &disk.snapshot) {
                (Some((record, valid_through)), _) => {
                    core.transmit_record(local_ns, to, &record, valid_through, buffer)
                }
                (None, None) => {
                    return Err(format!(
                        "node {node} wants {wanted:?}, which it never stored"
                    ));
                }
                (None, Some(bytes)) => {
                    let snapshot = disk.snapshot_position();
                    let offset = if let Wanted::Chunk(position, offset) = wanted
                        && position == snapshot
                    {
                        offset as usize
                    } else {
                        0
                    };
                    let end = bytes.len().min(offset + CHUNK_BYTES);
                    let chunk = Chunk {
                        snapshot,
                        offset: offset as u64,
                        data: &bytes[offset..end],
                        is_last: end == bytes.len(),
                    };
                    core.transmit_chunk(local_ns, to, chunk, buffer)
                }
            };
            if let Some(sent) = sent.expect("the buffer is large enough") {
                self.network
                    .send(now_ns, node as u64, to.0, &buffer[..sent.len]);
            }
        }
        while let Some(record) = core
            .poll_persist(buffer)
            .expect("the buffer is large enough")
        {
            let due_ns = disk
                .pending
                .back()
                .map_or(0, |write| write.0)
                .max(now_ns + self.rng.between(1, self.plan.sync_ns));
            disk.pending
                .push_back((due_ns, buffer[..record.len].to_vec()));
        }
        Ok(())
    }

    fn deliver(&mut self, Packet { from, to, bytes }: Packet) -> Checked {
        if let Some(client) = to.checked_sub(FIRST_CLIENT) {
            self.users[client as usize]
                .core
                .handle_message(self.now_ns, from as usize, &bytes)
                .map_err(|error| error.to_string())?;
            self.drain_client(client as usize);
        }
        let Some(Server {
            core: Some(core),
            incoming,
            skew_ns,
        }) = self.servers.get_mut(to as usize)
        else {
            return Ok(());
        };
        let chunk = match core.handle_message(self.now_ns + *skew_ns, PeerId(from), &bytes) {
            Ok(received) => received.and_then(|received| received.chunk),
            // The second comes from a member whose first entry lost.
            Err(MessageError::Full | MessageError::OtherCluster(_)) => None,
            Err(error) => return Err(format!("node {to} refused a message: {error}")),
        };
        if let Some(chunk) = chunk {
            incoming.truncate(chunk.offset as usize);
            incoming.extend(chunk.data);
            if chunk.is_last {
                self.disks[to as usize].snapshot = Some(incoming.clone());
                let restored = Snapshot::decode(incoming)
                    .map_err(Into::into)
                    .and_then(|snapshot| core.restore(&snapshot));
                restored.map_err(|error| format!("node {to} cannot restore: {error}"))?;
                self.coverage.count("snapshots installed", 1);
            }
        }
        self.drain(to as usize)
    }

    fn next_event_ns(&self) -> Option<u64> {
        let servers = self.servers.iter().filter_map(|server| {
            Some(
                server
                    .core
                    .as_ref()?
                    .poll_timeout()?
                    .saturating_sub(server.skew_ns),
            )
        });
        let disks = self
            .disks
            .iter()
            .filter_map(|disk| Some(disk.pending.front()?.0));
        let clients = self
            .users
            .iter()
            .filter_map(|user| user.core.poll_timeout());
        servers
            .chain(disks)
            .chain(clients)
            .chain(self.network.next_arrival_ns())
            .min()
    }

    /// Does the next thing that is due by `until_ns`. False, with the time at that, if there is none.
    pub(super) fn step(&mut self, until_ns: u64) -> Checked<bool> {
        let due_ns = self.next_event_ns().filter(|&due_ns| due_ns <= until_ns);
        self.now_ns = self.now_ns.max(due_ns.unwrap_or(until_ns));
        if let Some(packet) = self.network.receive(self.now_ns) {
            return self.deliver(packet).map(|()| true);
        }
        for node in 0..self.servers.len() {
            let Server {
                core: Some(core),
                skew_ns,
                ..
            } = &mut self.servers[node]
            else {
                continue;
            };
            let (local_ns, synced) = (self.now_ns + *skew_ns, self.disks[node].sync(self.now_ns));
            if let Some(sequence) = synced {
                core.handle_persisted(local_ns, sequence);
            } else if core.poll_timeout().is_some_and(|due_ns| due_ns <= local_ns) {
                core.handle_timeout(local_ns);
            } else {
                continue;
            }
            self.drain(node)?;
        }
        for client in 0..CLIENTS {
            self.users[client].core.handle_timeout(self.now_ns);
            self.drain_client(client);
        }
        Ok(due_ns.is_some())
    }
}
