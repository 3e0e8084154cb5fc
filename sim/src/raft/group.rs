//! The replicas of one cluster and their disks, for a world that owns the network.

use std::mem::MaybeUninit;
use std::ops::Range;

use raft_batch::{
    Chunk, Destination, Fetch, Membership, MessageError, NodeId, PeerId, Record, Replica,
    ReplicaConfig, Role, Snapshot, Wanted,
};
use txkit_base::split_memory;

use super::Disk;
use super::invariants::{self, Invariants};
use crate::network::Packet;
use crate::{Coverage, Scene};

const CHUNK_BYTES: usize = 150;

/// The error is the promise that was broken.
pub(crate) type Checked<T = ()> = Result<T, String>;

#[derive(Default)]
struct Server<'m> {
    /// `None` while it is down.
    core: Option<Replica<'m>>,
    incoming: Vec<u8>,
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
    sync_ns: u64,
    servers: Vec<Server<'m>>,
    disks: Vec<Disk>,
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
            sync_ns,
            servers: numbers.clone().map(|_| Server::default()).collect(),
            disks: numbers.map(|_| Disk::default()).collect(),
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

    /// Starts each node that is down, one time in `odds`.
    pub(crate) fn start_some(&mut self, scene: &mut Scene, odds: u64) -> Checked {
        for node in self.nodes() {
            if self.replica(node).is_none() && scene.rng.chance(1, odds) {
                self.start(scene, node)?;
            }
        }
        Ok(())
    }

    /// Starts a node that is down, from its disk. Its clock starts anywhere.
    pub(crate) fn start(&mut self, scene: &mut Scene, node: usize) -> Checked {
        let mut config = self.config.clone();
        (config.node.id, config.node.seed) = (NodeId(node as u64), scene.rng.next_u64());
        if config.node.founders.get(config.node.id).is_none() {
            config.node.founders = Membership::default();
        }
        let layout = config.layout().expect("the plan is valid");
        let memory = split_memory(&mut self.pool, layout).expect("the pool is large enough");
        let (skew_ns, disk) = (scene.rng.below(1 << 40), &self.disks[node]);
        let mut core =
            Replica::new(&config, memory, scene.now_ns + skew_ns).expect("the plan is valid");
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
            starts: self.servers[node].starts + 1,
        };
        self.drain(scene, node)
    }

    /// Stops a node, which loses or tears what it has not synced, and counts the events of its life.
    pub(crate) fn crash(&mut self, scene: &mut Scene, node: usize) {
        if let Some(core) = self.servers[node].core.take() {
            count(&mut scene.coverage, &core);
            let is_torn = self.disks[node].crash(&mut scene.rng);
            scene.coverage.count("torn records", is_torn.into());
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

    /// Stores a live node's snapshot, and drops some of the records that it covers.
    pub(crate) fn take_snapshot(&mut self, scene: &mut Scene, node: usize) {
        let (Some(core), disk) = (&self.servers[node].core, &mut self.disks[node]) else {
            return;
        };
        let (position, len) = loop {
            match core.encode_snapshot(&mut self.buffer) {
                Ok(encoded) => break encoded.expect("a node that stops ends the run"),
                Err(_) => self.buffer.resize(2 * self.buffer.len(), 0),
            }
        };
        if position.index > disk.snapshot_position().index {
            disk.snapshot = Some(self.buffer[..len].to_vec());
        }
        disk.compact(if scene.rng.chance(1, 2) {
            usize::MAX
        } else {
            scene.rng.below(9) as usize
        });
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
        self.invariants.observe(core.node(), &self.disks)?;
        let disk = &mut self.disks[node];
        while let Some(sent) = core
            .poll_transmit(local_ns, buffer)
            .expect("the buffer is large enough")
        {
            let to = match sent.to {
                Destination::Peer(PeerId(peer)) => peer,
                Destination::Node(NodeId(id)) => {
                    invariants::check_speaker(core.node(), disk).map(|()| self.first + id)?
                }
            };
            scene.send(from, to, &buffer[..sent.len]);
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
                scene.send(from, self.first + to.0, &buffer[..sent.len]);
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
                .max(scene.now_ns + scene.rng.between(1, self.sync_ns));
            disk.pending
                .push_back((due_ns, buffer[..record.len].to_vec()));
        }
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
            incoming,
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
            incoming.truncate(chunk.offset as usize);
            incoming.extend(chunk.data);
            if chunk.is_last {
                self.disks[node].snapshot = Some(incoming.clone());
                let restored = Snapshot::decode(incoming)
                    .map_err(Into::into)
                    .and_then(|snapshot| core.restore(&snapshot));
                restored.map_err(|error| format!("node {to} cannot restore: {error}"))?;
                scene.coverage.count("snapshots installed", 1);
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
        let syncs = self
            .disks
            .iter()
            .filter_map(|disk| Some(disk.pending.front()?.0));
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
            let synced = self.disks[node].sync(scene.now_ns);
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
