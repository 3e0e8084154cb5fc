//! The nodes of one cluster and their disks, for a world that owns the network.

use std::fmt;
use std::ops::Range;

use raft_batch::{
    Destination, Fetch, Index, Membership, MessageError, Node, NodeId, PeerId, Position, Replica,
    ReplicaConfig, Role, Snapshot, Standing,
};

use super::faults::Habits;
use super::invariants::{self, Invariants};
use super::layer::Pool;
use super::operator::Operator;
use super::{Disk, Fault, Layer, MILLISECOND, Storage};
use crate::network::Packet;
use crate::{Coverage, Scene};

/// The error is the promise that was broken.
pub(crate) type Checked<T = ()> = Result<T, String>;

struct Server<L> {
    /// `None` while it is down.
    core: Option<L>,
    skew_ns: u64,
    starts: u64,
}

/// Nodes with disks and skewed clocks, whose invariants are checked after every input.
///
/// A node's id is its place in the group, from 0. A world gives the group the packets that arrive,
/// and calls [`step`](Self::step) at [`next_event_ns`](Self::next_event_ns). A replica knows a peer
/// by its number on the network.
pub(crate) struct Group<'m, L = Replica<'m>> {
    pub(super) config: ReplicaConfig,
    pub(super) habits: Habits,
    /// Node 0's number on the network.
    first: u64,
    servers: Vec<Server<L>>,
    pub(super) storages: Vec<Storage<'m>>,
    pub(super) operator: Operator,
    pub(super) invariants: Invariants,
    pool: Pool<'m>,
    pub(super) buffer: Vec<u8>,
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

/// Grows `buffer` until the snapshot fits.
pub(super) fn encode_snapshot<'m>(
    core: &impl Layer<'m>,
    buffer: &mut Vec<u8>,
) -> (Position, usize) {
    loop {
        match core.encode_snapshot(buffer) {
            Ok(encoded) => return encoded.expect("a node that stops ends the run"),
            Err(short) => buffer.resize(short.needed, 0),
        }
    }
}

impl<'m, L: Layer<'m>> Group<'m, L> {
    /// A node for each of the network's `numbers`, all down. Each gets `config` with an id and a seed
    /// of its own. A sync takes up to `sync_ns`. Every start takes fresh memory from `pool`.
    pub(crate) fn new(
        config: &ReplicaConfig,
        numbers: Range<u64>,
        sync_ns: u64,
        pool: Pool<'m>,
    ) -> Self {
        let server = |_| Server {
            core: None,
            skew_ns: 0,
            starts: 0,
        };
        let storage = |_| Storage::new(Disk::default(), sync_ns);
        Self {
            config: config.clone(),
            habits: Habits::default(),
            first: numbers.start,
            servers: numbers.clone().map(server).collect(),
            storages: numbers.clone().map(storage).collect(),
            operator: Operator::new(numbers.count()),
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
    pub(crate) fn replica(&self, node: usize) -> Option<&L> {
        self.servers[node].core.as_ref()
    }

    /// Gives `act` a live node and the time on its clock, and then carries out what the node asks for.
    pub(crate) fn with_replica<T>(
        &mut self,
        scene: &mut Scene,
        node: usize,
        act: impl FnOnce(&mut L, u64) -> T,
    ) -> Checked<Option<T>> {
        let Server { core, skew_ns, .. } = &mut self.servers[node];
        let acted = core.as_mut().map(|core| act(core, scene.now_ns + *skew_ns));
        self.drain(scene, node).map(|()| acted)
    }

    /// How often the node has started. A change tells a world that the node has lost its memory.
    pub(crate) fn starts(&self, node: usize) -> u64 {
        self.servers[node].starts
    }

    /// The highest index that any node has taken for committed.
    pub(super) fn committed(&self) -> Index {
        self.invariants.committed()
    }

    /// The live node that leads in the highest term.
    pub(crate) fn leader(&self) -> Option<usize> {
        self.nodes()
            .filter_map(|node| Some((self.replica(node)?.node().status(), node)))
            .filter(|(status, _)| status.role == Role::Leader)
            .max_by_key(|(status, _)| status.term)
            .map(|(_, node)| node)
    }

    /// Whether there is a leader with nothing in progress, and its live members have applied all
    /// that it has, and have their seats.
    pub(crate) fn has_converged(&self) -> bool {
        let Some(leader) = self.leader().and_then(|node| self.replica(node)) else {
            return false;
        };
        let leader = leader.node();
        let last = leader.status().last.index;
        let has_caught_up = |node: &Node<'_>| {
            let status = node.status();
            leader.membership().get(status.id).is_none_or(|member| {
                status.applied == last && member.is_voter() == (status.standing == Standing::Voter)
            })
        };
        let mut live = self.nodes().filter_map(|node| self.replica(node));
        leader.is_settled() && live.all(|core| has_caught_up(core.node()))
    }

    /// Starts each node that is down, one time in `odds`, and may crash it while it recovers. With
    /// odds of 1 the faults of disks end instead, so every node comes up and stays up.
    pub(crate) fn start_some(&mut self, scene: &mut Scene, odds: u64) -> Checked {
        for node in self.nodes() {
            if odds == 1 {
                self.storages[node].mend();
                self.habits.deafens_leaders = false;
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
        self.operator.note_start(node);
        let skew_ns = scene.rng.below(1 << 40);
        let mut core = match self.recover(scene, node, scene.now_ns + skew_ns) {
            Ok(core) => core,
            Err(Fault::Disk) => {
                scene.coverage.count("crashes in recovery", 1);
                self.storages[node].crash(scene);
                return Ok(());
            }
            Err(violation) => return self.suffer(scene, node, violation),
        };
        if self.operator.machines[node].is_copy {
            core.reincarnate();
        }
        self.invariants.note_start(NodeId(node as u64));
        self.servers[node] = Server {
            core: Some(core),
            skew_ns,
            starts: self.servers[node].starts + 1,
        };
        self.drain(scene, node)
    }

    /// The settings of a node, for a new directory.
    pub(super) fn node_config(&self, node: usize) -> ReplicaConfig {
        let mut config = self.config.clone();
        config.node.id = NodeId(node as u64);
        let is_founder = config.node.founders.get(config.node.id).is_some();
        if !is_founder || self.operator.machines[node].joins {
            config.node.founders = Membership::default();
        }
        config
    }

    fn recover(&mut self, scene: &mut Scene, node: usize, local_ns: u64) -> Result<L, Fault> {
        let mut config = self.node_config(node);
        config.node.seed = scene.rng.next_u64();
        self.habits.retune(&mut scene.rng, &mut config.node);
        let storage = &mut self.storages[node];
        config.node.founders = storage.open(scene, &config.node, &mut self.pool)?;
        let mut core = L::start(&config, &mut self.pool, local_ns);
        storage.replay(scene, &mut core, L::restore, L::recover)?;
        Ok(core)
    }

    /// A node with all that its directory has, apart from the group. Its disk does not fail.
    pub(super) fn recover_whole(&mut self, scene: &mut Scene, node: usize) -> Checked<L> {
        self.storages[node].mend();
        let recovered = self.recover(scene, node, 0).and_then(|mut core| {
            while self.storages[node].has_backlog() {
                // It says nothing before its first new record, but applies entries.
                let _ = core.poll_transmit(0, &mut []);
                self.storages[node].replay_backlog(scene, &mut core, 0)?;
            }
            Ok(core)
        });
        recovered.map_err(|fault| format!("node {node} cannot be salvaged: {fault:?}"))
    }

    /// Stops a node, which may lose or tear what it has not synced, and counts the events of its life.
    pub(crate) fn crash(&mut self, scene: &mut Scene, node: usize) {
        if let Some(core) = self.servers[node].core.take() {
            count(&mut scene.coverage, core.node());
            core.count(&mut scene.coverage);
            self.storages[node].crash(scene);
        }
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
    pub(super) fn take_snapshot(&mut self, scene: &mut Scene, node: usize) {
        if let Some(core) = &self.servers[node].core {
            let (position, len) = encode_snapshot(core, &mut self.buffer);
            self.storages[node].begin_save(scene, position, &self.buffer[..len]);
        }
    }

    /// Checks a node that has had input, and carries out what it asks for.
    fn drain(&mut self, scene: &mut Scene, node: usize) -> Checked {
        let Some(core) = &self.servers[node].core else {
            return Ok(());
        };
        let disk_of = |NodeId(id)| {
            let is_intact = !self.operator.is_harmed(id as usize);
            is_intact.then(|| self.storages[id as usize].durable())
        };
        self.invariants
            .observe(scene.now_ns, core.node(), disk_of)?;
        self.transmit(scene, node)?;
        let from = self.number(node);
        let server = &mut self.servers[node];
        let local_ns = scene.now_ns + server.skew_ns;
        let core = server.core.as_mut().expect("it is up");
        let storage = &mut self.storages[node];
        self.invariants.observe_state(core.node(), core.digest())?;
        while let Some(Fetch { to, wanted, .. }) = core.poll_fetch() {
            let sent = match storage.fetch(wanted) {
                Ok(fetched) => core.transmit_fetched(local_ns, to, fetched, &mut self.buffer),
                Err(fault) => return self.suffer(scene, node, fault),
            };
            if let Some(sent) = sent.expect("the buffer is large enough") {
                scene.send(from, self.first + to.0, &self.buffer[..sent.len]);
            }
        }
        storage.begin_append(scene, |buffer| core.poll_persist(buffer));
        Ok(())
    }

    fn transmit(&mut self, scene: &mut Scene, node: usize) -> Checked {
        let from = self.number(node);
        let numbers = self.first..self.number(self.servers.len());
        let server = &mut self.servers[node];
        let core = server.core.as_mut().expect("it is up");
        while let Some(sent) = core
            .poll_transmit(scene.now_ns + server.skew_ns, &mut self.buffer)
            .expect("the buffer is large enough")
        {
            let message = &mut self.buffer[..sent.len];
            let to = match sent.to {
                Destination::Peer(PeerId(peer)) => {
                    scene.send(from, peer, message);
                    continue;
                }
                Destination::Node(NodeId(id)) => self.first + id,
            };
            invariants::check_speaker(core.node(), self.storages[node].durable())?;
            if core.node().counters().reincarnations > 0 {
                self.operator.note_reincarnation(scene, node);
            }
            if self.habits.hide_offer(scene.now_ns, message) {
                scene.send(from, to, message);
            }
            if self.habits.deafens_sender(&mut scene.rng, message) {
                for other in numbers.clone() {
                    scene
                        .network
                        .cut(other, from, scene.now_ns + 100 * MILLISECOND);
                }
            }
        }
        Ok(())
    }

    /// Gives a packet to its node. One for a node that is down, or not of this group, is ignored.
    pub(crate) fn deliver(&mut self, scene: &mut Scene, packet: &Packet) -> Checked {
        self.watch_rollbacks(scene)?;
        let Some(node) = self.node_at(packet.to) else {
            return Ok(());
        };
        if let Some(sender) = self.node_at(packet.from)
            && !self.operator.lets_pass(sender, node)
        {
            return Ok(());
        }
        let server = &mut self.servers[node];
        let Some(core) = &mut server.core else {
            return Ok(());
        };
        let local_ns = scene.now_ns + server.skew_ns;
        let chunk = match core.handle_message(local_ns, PeerId(packet.from), &packet.bytes) {
            Ok(chunk) => chunk,
            // The second comes from a member whose first entry lost, or from before a restore.
            Err(MessageError::Full | MessageError::OtherCluster(_)) => None,
            Err(error) => return Err(format!("node {node} refused a message: {error}")),
        };
        if let Some(chunk) = chunk {
            let restore = |snapshot: &Snapshot<'_>| core.restore(snapshot);
            if let Err(fault) = self.storages[node].receive(scene, chunk, restore) {
                return self.suffer(scene, node, fault);
            }
        }
        self.drain(scene, node)
    }

    /// When the next timer, sync or command is due.
    pub(crate) fn next_event_ns(&self) -> Option<u64> {
        let timers = self.servers.iter().filter_map(|server| {
            let local_ns = server.core.as_ref()?.node().poll_timeout()?;
            Some(local_ns.saturating_sub(server.skew_ns))
        });
        let syncs = self.storages.iter().filter_map(Storage::next_event_ns);
        timers
            .chain(syncs)
            .chain(self.operator.next_event_ns())
            .min()
    }

    /// Gives each node a command, a sync or a timer, if one is due.
    pub(crate) fn step(&mut self, scene: &mut Scene) -> Checked {
        self.follow_orders(scene)?;
        for node in self.nodes() {
            match self.step_node(scene, node) {
                Ok(true) => self.drain(scene, node)?,
                Ok(false) => {}
                Err(fault) => self.suffer(scene, node, fault)?,
            }
        }
        Ok(())
    }

    /// Returns whether the node has had input.
    fn step_node(&mut self, scene: &mut Scene, node: usize) -> Result<bool, Fault> {
        let server = &mut self.servers[node];
        let Some(core) = &mut server.core else {
            return Ok(false);
        };
        let local_ns = scene.now_ns + server.skew_ns;
        let storage = &mut self.storages[node];
        if storage.has_backlog() {
            core.handle_timeout(local_ns);
            storage.replay_backlog(scene, core, local_ns)?;
        } else if let Some(sequence) = storage.step(scene)? {
            core.handle_persisted(local_ns, sequence);
        } else if core
            .node()
            .poll_timeout()
            .is_some_and(|due_ns| due_ns <= local_ns)
        {
            core.handle_timeout(local_ns);
        } else {
            return Ok(false);
        }
        Ok(true)
    }
}

/// A line for each live node, to show why a run is stuck.
impl<'m, L: Layer<'m>> fmt::Display for Group<'m, L> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for node in self
            .nodes()
            .filter_map(|node| self.replica(node))
            .map(L::node)
        {
            write!(formatter, "{:?}; voters:", node.status())?;
            for member in node
                .membership()
                .members()
                .iter()
                .filter(|member| member.has_vote())
            {
                let leaves = if member.is_voter() { "" } else { " (leaving)" };
                let seat = if node.has_seat(member.id()) {
                    ""
                } else {
                    " (no seat)"
                };
                write!(formatter, " {}{leaves}{seat}", member.id())?;
            }
            writeln!(formatter)?;
        }
        Ok(())
    }
}

fn count(coverage: &mut Coverage, node: &Node<'_>) {
    let counters = node.counters();
    let has_changed = *node.membership() != node.config().founders;
    let is_removed = node.status().standing == Standing::Removed;
    for (event, times) in [
        ("leaderships", counters.leaderships),
        ("quorums lost", counters.quorum_losses),
        ("refused appends", counters.refusals),
        ("truncations", counters.truncations),
        ("appends from storage", counters.stored_appends),
        ("snapshot chunks", counters.chunks),
        ("lease reads", counters.lease_reads),
        ("reincarnations", counters.reincarnations),
        ("seats filled", counters.admissions),
        ("changed memberships", has_changed.into()),
        ("nodes that knew of their removal", is_removed.into()),
    ] {
        coverage.count(event, times);
    }
}
