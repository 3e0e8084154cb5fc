//! The replicas of one cluster and their disks, for a world that owns the network.

use std::mem::MaybeUninit;
use std::ops::Range;

use raft_batch::files::Fetched;
use raft_batch::{
    Destination, Fetch, Membership, MessageError, NodeId, PeerId, Replica, ReplicaConfig, Role,
    Snapshot,
};
use txkit_base::split_memory;

use super::invariants::{self, Invariants};
use super::{Disk, Fault, Storage};
use crate::network::Packet;
use crate::{Coverage, Scene};

/// The error is the promise that was broken.
pub(crate) type Checked<T = ()> = Result<T, String>;

#[derive(Default)]
struct Server<'m> {
    /// `None` while it is down.
    core: Option<Replica<'m>>,
    skew_ns: u64,
    starts: u64,
}

/// Replicas with disks and skewed clocks, whose invariants are checked after every input.
///
/// A node's id is its place in the group, from 0. A world gives the group the packets that arrive,
/// and calls [`step`](Self::step) at [`next_event_ns`](Self::next_event_ns). A replica knows a peer
/// by its number on the network.
pub(crate) struct Group<'m> {
    config: ReplicaConfig,
    /// Node 0's number on the network.
    first: u64,
    servers: Vec<Server<'m>>,
    storages: Vec<Storage<'m>>,
    invariants: Invariants,
    pool: &'m mut [MaybeUninit<u8>],
    buffer: Vec<u8>,
}

/// A node's address in memberships, and for clients.
pub(crate) fn address(node: usize) -> [u8; 1] {
    [node as u8]
}

/// The first `count` nodes as voters.
pub(crate) fn founders(count: usize) -> Membership {
    let mut founders = Membership::default();
    for node in 0..count {
        founders
            .insert(NodeId(node as u64), &address(node), true)
            .expect("there are few");
    }
    founders
}

impl<'m> Group<'m> {
    /// A node for each of the network's `numbers`, all down. Each gets `config` with an id and a seed
    /// of its own. A sync takes up to `sync_ns`. Every start takes fresh memory from `pool`.
    pub(crate) fn new(
        config: &ReplicaConfig,
        numbers: Range<u64>,
        sync_ns: u64,
        pool: &'m mut [MaybeUninit<u8>],
    ) -> Self {
        Self {
            config: config.clone(),
            first: numbers.start,
            servers: numbers.clone().map(|_| Server::default()).collect(),
            storages: numbers
                .map(|_| Storage::new(Disk::default(), sync_ns))
                .collect(),
            invariants: Invariants::default(),
            pool,
            buffer: vec![0; 1 << 16],
        }
    }

    pub(crate) fn nodes(&self) -> Range<usize> {
        0..self.servers.len()
    }

    /// A node's number on the network.
    pub(crate) fn number(&self, node: usize) -> u64 {
        self.first + node as u64
    }

    /// The node that has this number on the network, if it is one of the group.
    pub(crate) fn node_at(&self, number: u64) -> Option<usize> {
        self.nodes().find(|&node| self.number(node) == number)
    }

    /// `None` while the node is down.
    pub(crate) fn replica(&self, node: usize) -> Option<&Replica<'m>> {
        self.servers[node].core.as_ref()
    }

    /// Gives `act` a live node and the time on its clock, and then carries out what the node asks for.
    pub(crate) fn with_replica<T>(
        &mut self,
        scene: &mut Scene,
        node: usize,
        act: impl FnOnce(&mut Replica<'m>, u64) -> T,
    ) -> Checked<Option<T>> {
        let Server { core, skew_ns, .. } = &mut self.servers[node];
        let acted = core.as_mut().map(|core| act(core, scene.now_ns + *skew_ns));
        self.drain(scene, node).map(|()| acted)
    }

    /// How often the node has started. A change tells a world that the node has lost its memory.
    pub(crate) fn starts(&self, node: usize) -> u64 {
        self.servers[node].starts
    }

    /// The live node that leads in the highest term.
    pub(crate) fn leader(&self) -> Option<usize> {
        self.nodes()
            .filter_map(|node| Some((self.replica(node)?.node().status(), node)))
            .filter(|(status, _)| status.role == Role::Leader)
            .max_by_key(|(status, _)| status.term)
            .map(|(_, node)| node)
    }

    /// Whether there is a leader with nothing in progress, and its live members have the same state.
    pub(crate) fn has_converged(&self) -> bool {
        let state = |core: &Replica<'_>| {
            let store = core.counters();
            (
                core.node().status().applied,
                store.keys,
                store.used_bytes,
                store.sessions,
            )
        };
        self.leader()
            .and_then(|node| self.replica(node))
            .filter(|leader| leader.node().is_settled() && leader.counters().staged_writes == 0)
            .is_some_and(|leader| {
                let members = leader.node().membership();
                self.nodes()
                    .filter(|&node| members.get(NodeId(node as u64)).is_some())
                    .filter_map(|node| self.replica(node))
                    .all(|core| state(core) == state(leader))
            })
    }

    /// Starts each node that is down, one time in `odds`, and may crash it while it recovers. With
    /// odds of 1 the faults of disks end instead, so every node comes up and stays up.
    pub(crate) fn start_some(&mut self, scene: &mut Scene, odds: u64) -> Checked {
        for node in self.nodes() {
            if odds == 1 {
                self.storages[node].mend();
            }
            if self.replica(node).is_none() && scene.rng.chance(1, odds) {
                if odds > 1 && scene.rng.chance(1, 4) {
                    self.storages[node].fail_soon(scene);
                }
                self.start(scene, node)?;
            }
        }
        Ok(())
    }

    /// Starts a node that is down, from its disk. Its clock starts anywhere. If the disk fails
    /// meanwhile, the node stays down.
    pub(crate) fn start(&mut self, scene: &mut Scene, node: usize) -> Checked {
        let skew_ns = scene.rng.below(1 << 40);
        let core = match self.recover(scene, node, scene.now_ns + skew_ns) {
            Ok(core) => core,
            Err(Fault::Disk) => {
                scene.coverage.count("crashes in recovery", 1);
                self.storages[node].crash(scene);
                return Ok(());
            }
            Err(violation) => return self.suffer(scene, node, violation),
        };
        self.invariants.compared.remove(&NodeId(node as u64));
        self.servers[node] = Server {
            core: Some(core),
            skew_ns,
            starts: self.servers[node].starts + 1,
        };
        self.drain(scene, node)
    }

    fn recover(
        &mut self,
        scene: &mut Scene,
        node: usize,
        local_ns: u64,
    ) -> Result<Replica<'m>, Fault> {
        let mut config = self.config.clone();
        config.node.id = NodeId(node as u64);
        config.node.seed = scene.rng.next_u64();
        if config.node.founders.get(config.node.id).is_none() {
            config.node.founders = Membership::default();
        }
        let storage = &mut self.storages[node];
        config.node.founders = storage.open(scene, &config.node, &mut self.pool)?;
        let layout = config.layout().expect("the plan is valid");
        let memory = split_memory(&mut self.pool, layout).expect("the pool is large enough");
        let mut core = Replica::new(&config, memory, local_ns).expect("the plan is valid");
        storage.replay(scene, &mut core, Replica::restore, Replica::recover)?;
        Ok(core)
    }

    /// Stops a node, which may lose or tear what it has not synced, and counts the events of its life.
    pub(crate) fn crash(&mut self, scene: &mut Scene, node: usize) {
        if let Some(core) = self.servers[node].core.take() {
            count(&mut scene.coverage, &core);
            self.storages[node].crash(scene);
        }
    }

    /// Makes one of the next writes or syncs of a node's disk fail, which stops the node.
    pub(crate) fn fail_disk(&mut self, scene: &mut Scene, node: usize) {
        self.storages[node].fail_soon(scene);
    }

    /// A failed disk stops its node. Any other fault ends the run.
    fn suffer(&mut self, scene: &mut Scene, node: usize, fault: Fault) -> Checked {
        match fault {
            Fault::Disk => {
                scene.coverage.count("failed writes and syncs", 1);
                self.crash(scene, node);
                Ok(())
            }
            Fault::Violation(broken) => Err(format!("node {node} {broken}")),
        }
    }

    /// Stops a node's clock for `duration_ns` by setting it back, unless leases rely on the clocks.
    pub(crate) fn stop_clock(&mut self, node: usize, duration_ns: u64) {
        if self.config.node.lease_ns == 0 {
            let skew_ns = &mut self.servers[node].skew_ns;
            *skew_ns = skew_ns.saturating_sub(duration_ns);
        }
    }

    pub(crate) fn crash_all(&mut self, scene: &mut Scene) {
        self.nodes().for_each(|node| self.crash(scene, node));
    }

    /// Begins to save a live node's snapshot, after which old log files go.
    pub(crate) fn take_snapshot(&mut self, scene: &mut Scene, node: usize) {
        let Some(core) = &self.servers[node].core else {
            return;
        };
        let (position, len) = loop {
            match core.encode_snapshot(&mut self.buffer) {
                Ok(encoded) => break encoded.expect("a node that stops ends the run"),
                Err(_) => self.buffer.resize(2 * self.buffer.len(), 0),
            }
        };
        self.storages[node].begin_save(scene, position, &self.buffer[..len]);
    }

    /// Checks a node that has had input, and carries out what it asks for.
    fn drain(&mut self, scene: &mut Scene, node: usize) -> Checked {
        let from = self.number(node);
        let Server {
            core: Some(core),
            skew_ns,
            ..
        } = &mut self.servers[node]
        else {
            return Ok(());
        };
        let (local_ns, buffer) = (scene.now_ns + *skew_ns, &mut self.buffer);
        self.invariants.observe(core.node(), &self.storages)?;
        let storage = &mut self.storages[node];
        while let Some(sent) = core
            .poll_transmit(local_ns, buffer)
            .expect("the buffer is large enough")
        {
            let to = match sent.to {
                Destination::Peer(PeerId(peer)) => peer,
                Destination::Node(NodeId(id)) => {
                    invariants::check_speaker(core.node(), storage.durable())
                        .map(|()| self.first + id)?
                }
            };
            scene.send(from, to, &buffer[..sent.len]);
        }
        while let Some(Fetch { to, wanted, .. }) = core.poll_fetch() {
            let sent = match storage.fetch(wanted) {
                Ok(Fetched::Record(record, valid_through)) => {
                    core.transmit_record(local_ns, to, &record, valid_through, buffer)
                }
                Ok(Fetched::Chunk(chunk)) => core.transmit_chunk(local_ns, to, chunk, buffer),
                Err(fault) => return self.suffer(scene, node, fault),
            };
            if let Some(sent) = sent.expect("the buffer is large enough") {
                scene.send(from, self.first + to.0, &buffer[..sent.len]);
            }
        }
        storage.begin_append(scene, |buffer| core.poll_persist(buffer));
        Ok(())
    }

    /// Gives a packet to its node. One for a node that is down, or not of this group, is ignored.
    pub(crate) fn deliver(&mut self, scene: &mut Scene, packet: &Packet) -> Checked {
        let &Packet {
            from,
            to,
            ref bytes,
        } = packet;
        let Some(node) = self.node_at(to) else {
            return Ok(());
        };
        let Server {
            core: Some(core),
            skew_ns,
            ..
        } = &mut self.servers[node]
        else {
            return Ok(());
        };
        let chunk = match core.handle_message(scene.now_ns + *skew_ns, PeerId(from), bytes) {
            Ok(received) => received.and_then(|received| received.chunk),
            // The second comes from a member whose first entry lost.
            Err(MessageError::Full | MessageError::OtherCluster(_)) => None,
            Err(error) => return Err(format!("node {to} refused a message: {error}")),
        };
        if let Some(chunk) = chunk {
            let restore = |snapshot: &Snapshot<'_>| core.restore(snapshot);
            if let Err(fault) = self.storages[node].receive(scene, chunk, restore) {
                return self.suffer(scene, node, fault);
            }
        }
        self.drain(scene, node)
    }

    /// When the next timer or sync is due.
    pub(crate) fn next_event_ns(&self) -> Option<u64> {
        let timers = self.servers.iter().filter_map(|server| {
            let local_ns = server.core.as_ref()?.poll_timeout()?;
            Some(local_ns.saturating_sub(server.skew_ns))
        });
        let syncs = self.storages.iter().filter_map(Storage::next_event_ns);
        timers.chain(syncs).min()
    }

    /// Gives each node a sync or a timer, if one is due.
    pub(crate) fn step(&mut self, scene: &mut Scene) -> Checked {
        for node in self.nodes() {
            let Some(core) = &self.servers[node].core else {
                continue;
            };
            let local_ns = scene.now_ns + self.servers[node].skew_ns;
            let is_due = core.poll_timeout().is_some_and(|due_ns| due_ns <= local_ns);
            let synced = match self.storages[node].step(scene) {
                Ok(synced) => synced,
                Err(fault) => {
                    self.suffer(scene, node, fault)?;
                    continue;
                }
            };
            if is_due || synced.is_some() {
                self.with_replica(scene, node, |core, local_ns| match synced {
                    Some(sequence) => core.handle_persisted(local_ns, sequence),
                    None => core.handle_timeout(local_ns),
                })?;
            }
        }
        Ok(())
    }
}

fn count(coverage: &mut Coverage, core: &Replica<'_>) {
    let (node, store) = (core.node().counters(), core.counters());
    let has_changed = *core.node().membership() != core.node().config().founders;
    for (event, times) in [
        ("leaderships", node.leaderships),
        ("quorums lost", node.quorum_losses),
        ("refused appends", node.refusals),
        ("truncations", node.truncations),
        ("appends from storage", node.stored_appends),
        ("snapshot chunks", node.chunks),
        ("lease reads", node.lease_reads),
        ("reads", store.reads),
        ("repeated requests", store.repeats),
        ("requests that waited", store.waits),
        ("sessions evicted", store.sessions_evicted),
        ("changed memberships", has_changed.into()),
    ] {
        coverage.count(event, times);
    }
}
