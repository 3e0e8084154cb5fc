//! The operator, who gives commands, and empties, copies, puts back and restores directories.
//!
//! Raft must stay safe under all of it, and recover with no further command. So the operator spares
//! a majority, and avoids the cases that docs/raft.md says no node can notice.

use std::collections::VecDeque;

use raft_batch::admin::Command;
use raft_batch::{Node, NodeId, Position, Snapshot, Standing};

use super::group::encode_snapshot;
use super::{Checked, Disk, Durable, Group, Layer, MILLISECOND, Storage, address, founders};
use crate::{Scene, pick};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Verb {
    AddVoter,
    AddLearner,
    Remove,
    ForceRemove,
    Transfer,
    ForceTransfer,
}

/// A command on its way to a node.
#[derive(Clone, Copy, Debug)]
struct Order {
    due_ns: u64,
    to: usize,
    verb: Verb,
    subject: usize,
}

/// A directory as it once was.
struct Backup {
    disk: Disk,
    /// Nothing has been done to the node's directory since, so both have one incarnation.
    is_same_incarnation: bool,
}

/// The one peer that a node talks to after a rollback that nobody has told it of.
#[derive(Clone, Copy)]
struct Witness {
    node: usize,
    /// A restart would make the witness forget.
    starts: u64,
    until_ns: u64,
}

/// What the operator has done to one node.
#[derive(Default)]
pub(super) struct Machine {
    /// An empty directory waits to be added.
    pub(super) joins: bool,
    /// Its next start is told that the directory may be an older copy.
    pub(super) is_copy: bool,
    /// When it lost its directory, until the cluster no longer misses that.
    harmed_at_ns: Option<u64>,
    was_put_back: bool,
    witness: Option<Witness>,
    backup: Option<Backup>,
    /// The directory of the machine that it has replaced, as that stopped.
    predecessor: Option<Disk>,
}

#[derive(Default)]
pub(super) struct Operator {
    pub(super) machines: Vec<Machine>,
    /// In order of time.
    orders: VecDeque<Order>,
    /// What the cluster was restored from.
    source: Option<Vec<u8>>,
}

impl Operator {
    pub(super) fn new(nodes: usize) -> Self {
        Self {
            machines: (0..nodes).map(|_| Machine::default()).collect(),
            ..Self::default()
        }
    }

    pub(super) fn is_harmed(&self, node: usize) -> bool {
        self.machines[node].harmed_at_ns.is_some()
    }

    pub(super) fn next_event_ns(&self) -> Option<u64> {
        self.orders.front().map(|order| order.due_ns)
    }

    /// Whether a message between two nodes gets through.
    pub(super) fn lets_pass(&self, from: usize, to: usize) -> bool {
        let allows = |node: usize, peer| {
            let witness = self.machines[node].witness;
            witness.is_none_or(|witness| witness.node == peer)
        };
        allows(from, to) && allows(to, from)
    }

    /// A node has spoken under a new incarnation, which is therefore stored.
    pub(super) fn note_reincarnation(&mut self, scene: &mut Scene, node: usize) {
        let machine = &mut self.machines[node];
        machine.is_copy = false;
        if machine.witness.take().is_some() {
            scene.coverage.count("rollbacks that a peer noticed", 1);
        }
    }

    /// A rollback that no peer has noticed by a restart is left to the node's own check.
    pub(super) fn note_start(&mut self, node: usize) {
        let machine = &mut self.machines[node];
        machine.is_copy |= machine.witness.take().is_some();
    }
}

fn id(node: usize) -> NodeId {
    NodeId(node as u64)
}

impl<'m, L: Layer<'m>> Group<'m, L> {
    /// Whether every node has the directory that the cluster knows it by.
    fn is_intact(&self) -> bool {
        self.nodes().all(|node| !self.operator.is_harmed(node))
    }

    /// Whether a change may count on every node. In a cluster with no seats, a node cannot vote
    /// until a leader has caught it up.
    pub(super) fn may_change_freely(&self) -> bool {
        let can_vote = |node| {
            let standing = self.replica(node).map(|core| core.node().status().standing);
            matches!(standing, Some(Standing::Voter | Standing::Removed))
        };
        self.is_intact() && (self.invariants.seated_at_ns.is_some() || self.nodes().all(can_vote))
    }

    /// Sends the leader a command about `subject`, three times.
    pub(super) fn give_command(&mut self, scene: &mut Scene, subject: usize, may_change: bool) {
        use Verb::{AddLearner, AddVoter, ForceRemove, ForceTransfer, Remove, Transfer};
        let verb = match scene.rng.below(4) {
            0 | 1 if may_change => AddVoter,
            2 if may_change => pick(&mut scene.rng, &[AddLearner, Remove, ForceRemove]),
            3 => pick(&mut scene.rng, &[Transfer, ForceTransfer]),
            _ => return,
        };
        self.order(scene, verb, subject);
    }

    fn order(&mut self, scene: &Scene, verb: Verb, subject: usize) {
        let to = self.leader().unwrap_or(subject);
        let orders = &mut self.operator.orders;
        for delay_ms in [0, 20, 40] {
            let due_ns = scene.now_ns + delay_ms * MILLISECOND;
            let place = orders.partition_point(|order| order.due_ns <= due_ns);
            let order = Order {
                due_ns,
                to,
                verb,
                subject,
            };
            orders.insert(place, order);
        }
    }

    /// Carries out the commands that are due.
    pub(super) fn follow_orders(&mut self, scene: &mut Scene) -> Checked {
        while let Some(&order) = self.operator.orders.front()
            && order.due_ns <= scene.now_ns
        {
            self.operator.orders.pop_front();
            let subject = id(order.subject);
            let place = address(order.subject);
            // A leader may not have missed a lost directory yet, and would count on it.
            let is_harmed = self.operator.is_harmed(order.subject);
            let may_lose_vote = is_harmed || self.may_change_freely();
            let command = match order.verb {
                Verb::AddVoter if !is_harmed => Command::AddVoter(subject, &place),
                Verb::AddLearner if may_lose_vote => Command::AddLearner(subject, &place),
                Verb::Remove if may_lose_vote => Command::Remove(subject),
                Verb::ForceRemove if may_lose_vote => Command::ForceRemove(subject),
                Verb::Transfer => Command::Transfer(subject),
                Verb::ForceTransfer => Command::ForceTransfer(subject),
                _ => continue,
            };
            self.with_replica(scene, order.to, |core, now_ns| {
                core.handle_command(now_ns, command);
            })?;
        }
        Ok(())
    }

    /// Restarts a rolled-back node, and so tells it, once its witness can no longer do that.
    pub(super) fn watch_rollbacks(&mut self, scene: &mut Scene) -> Checked {
        for node in self.nodes() {
            if let Some(witness) = self.operator.machines[node].witness
                && self.replica(node).is_some()
                && (self.starts(witness.node) != witness.starts || scene.now_ns > witness.until_ns)
            {
                self.crash(scene, node);
                self.start(scene, node)?;
            }
        }
        Ok(())
    }

    /// The leader, if its membership is the cluster's for certain.
    fn settled_leader(&self) -> Option<&Node<'m>> {
        let leader = self.replica(self.leader()?)?.node();
        let term = leader.status().term;
        let is_newest = self
            .storages
            .iter()
            .all(|storage| storage.durable().ballot().0 <= term);
        (is_newest && leader.is_settled()).then_some(leader)
    }

    /// Whether the node runs, and knows that the latest membership gives it a seat.
    fn is_seated(&self, node: usize) -> bool {
        let machine = &self.operator.machines[node];
        let status = self.replica(node).map(|core| core.node().status());
        let knows_seat = status.is_some_and(|status| {
            status.standing == Standing::Voter
                && status.commit.min(status.durable) >= self.invariants.configuration
        });
        knows_seat && !machine.is_copy && machine.witness.is_none()
    }

    fn note_recoveries(&mut self, scene: &Scene) {
        let Some(leader) = self.settled_leader() else {
            return;
        };
        let has_recovered = |&node: &usize| {
            let machine = &self.operator.machines[node];
            if has_vote(leader, node) {
                return self.is_seated(node);
            }
            // A late answer of the lost directory could still get it a vote.
            let is_forgotten = |harmed_ns| harmed_ns + self.quiet_ns(scene) < scene.now_ns;
            machine.harmed_at_ns.is_some_and(is_forgotten) && machine.witness.is_none()
        };
        for node in self.nodes().filter(has_recovered).collect::<Vec<_>>() {
            self.operator.machines[node].harmed_at_ns = None;
        }
    }

    /// After this long, no message is still on its way, and no leader has missed its fall.
    fn quiet_ns(&self, scene: &Scene) -> u64 {
        scene.network.longest_delay_ns() + 6 * self.config.node.election_ns
    }

    /// Whether the cluster has seats, with nothing left of a time when it had none.
    fn is_protected(&self, scene: &Scene) -> bool {
        let has_past = self.habits.upgrade_at_ns > 0 || self.operator.source.is_some();
        let quiet_ns = if has_past { self.quiet_ns(scene) } else { 0 };
        let seated_ns = self.invariants.seated_at_ns;
        seated_ns.is_some_and(|seated_ns| seated_ns + quiet_ns <= scene.now_ns)
    }

    /// Whether a majority is left without the directory of `node`.
    fn can_spare(&self, node: usize) -> bool {
        self.settled_leader().is_some_and(|leader| {
            let voters = self.nodes().filter(|&other| has_vote(leader, other));
            let left = voters.clone().filter(|&other| {
                other != node && leader.has_seat(id(other)) && !self.operator.is_harmed(other)
            });
            2 * left.count() > voters.count()
        })
    }

    /// Whether too few founders would be without data to found another cluster, if `node` were.
    fn can_start_as_founder(&self, node: usize) -> bool {
        let founders = self.config.node.founders.members().len();
        let is_blank = |&other: &usize| {
            let last = Some(self.storages[other].durable().last());
            other == node
                || (last < self.invariants.founding && !self.operator.machines[other].joins)
        };
        2 * (0..founders).filter(is_blank).count() <= founders
    }

    /// Whether no membership so far has a majority that was ever put back, if `node` is.
    fn can_put_back(&self, node: usize) -> bool {
        let is_put_back =
            |&&voter: &&usize| voter == node || self.operator.machines[voter].was_put_back;
        let mut sets = self.invariants.voter_sets.iter();
        sets.all(|voters| 2 * voters.iter().filter(is_put_back).count() <= voters.len())
    }

    /// Stops a node, gives it another directory, and returns the one that it had.
    fn swap_directory(&mut self, scene: &mut Scene, node: usize, disk: Disk) -> Disk {
        self.crash(scene, node);
        let machine = &mut self.operator.machines[node];
        machine.harmed_at_ns = Some(scene.now_ns);
        machine.is_copy = false;
        machine.witness = None;
        if let Some(backup) = &mut machine.backup {
            backup.is_same_incarnation = false;
        }
        self.storages[node].swap_disk(disk)
    }

    /// Does something to the directory of `node`, or to all.
    pub(super) fn handle_directories(
        &mut self,
        scene: &mut Scene,
        node: usize,
        may_change_members: bool,
    ) -> Checked {
        self.note_recoveries(scene);
        if !self.is_protected(scene) {
            return Ok(());
        }
        for other in self.nodes() {
            if self.operator.machines[other].backup.is_none() || scene.rng.chance(1, 8) {
                self.back_up(scene, other);
            }
        }
        match scene.rng.below(24) {
            0 => self.copy_all(scene),
            1 if may_change_members => self.restore(scene)?,
            _ if !self.can_spare(node) => {}
            2..10 => self.empty(scene, node, may_change_members),
            10..14 => self.switch_predecessor_on(scene, node),
            _ => self.put_back(scene, node)?,
        }
        Ok(())
    }

    /// Copies a directory, as a snapshot of its file system would.
    fn back_up(&mut self, scene: &mut Scene, node: usize) {
        let storage = &self.storages[node];
        let has_history = storage.durable().last().index >= self.invariants.configuration;
        if has_history && self.is_seated(node) && !self.operator.is_harmed(node) {
            self.operator.machines[node].backup = Some(Backup {
                disk: storage.copy_disk(scene),
                is_same_incarnation: true,
            });
        }
    }

    fn empty(&mut self, scene: &mut Scene, node: usize, may_change_members: bool) {
        let joins = !self.can_start_as_founder(node) || scene.rng.chance(1, 2);
        let disk = match &self.operator.source {
            Some(source) if !joins && scene.rng.chance(1, 2) => {
                Storage::restored_disk(&self.node_config(node).node, source)
            }
            _ => Disk::default(),
        };
        let machine = &self.operator.machines[node];
        let is_whole = !machine.is_copy && machine.witness.is_none();
        let has_history = Some(self.storages[node].durable().last()) >= self.invariants.founding;
        let old = self.swap_directory(scene, node, disk);
        let machine = &mut self.operator.machines[node];
        machine.joins = joins;
        machine.predecessor = (is_whole && has_history).then_some(old);
        scene.coverage.count("disks emptied", 1);
        if may_change_members && scene.rng.chance(1, 4) {
            self.order(scene, Verb::Remove, node);
        }
    }

    fn switch_predecessor_on(&mut self, scene: &mut Scene, node: usize) {
        if let Some(disk) = self.operator.machines[node].predecessor.take() {
            self.swap_directory(scene, node, disk);
            scene.coverage.count("replaced machines switched on", 1);
        }
    }

    fn put_back(&mut self, scene: &mut Scene, node: usize) -> Checked {
        if !self.can_put_back(node) {
            return Ok(());
        }
        let Some(backup) = self.operator.machines[node].backup.take() else {
            return Ok(());
        };
        let witness = self.witness_of(scene, node, &backup);
        self.swap_directory(scene, node, backup.disk);
        self.operator.machines[node].was_put_back = true;
        scene.coverage.count("copies put back", 1);
        if witness.is_none() || scene.rng.chance(1, 3) {
            self.operator.machines[node].is_copy = true;
            return Ok(());
        }
        self.start(scene, node)?;
        self.operator.machines[node].witness = witness;
        Ok(())
    }

    /// The leader, if it knows that `node` has stored more than is in `backup`.
    fn witness_of(&self, scene: &Scene, node: usize, backup: &Backup) -> Option<Witness> {
        let leader = self.settled_leader()?;
        let status = leader.status();
        let stored = Position {
            term: status.term,
            index: leader
                .matched(id(node))
                .filter(|&index| index >= status.commit)?,
        };
        let witness = status.id.0 as usize;
        let knows = backup.is_same_incarnation && Durable::of(&backup.disk).last() < stored;
        (knows && witness != node).then_some(Witness {
            node: witness,
            starts: self.starts(witness),
            until_ns: scene.now_ns + 2 * self.config.node.election_ns,
        })
    }

    /// Moves every voter's directory to another disk, so that each is a copy for all that its node knows.
    fn copy_all(&mut self, scene: &mut Scene) {
        let Some(leader) = self.settled_leader() else {
            return;
        };
        let is_ready = |node| !has_vote(leader, node) || self.is_seated(node);
        if !self.is_intact() || !self.nodes().all(is_ready) {
            return;
        }
        let voters: Vec<_> = self
            .nodes()
            .filter(|&node| has_vote(leader, node))
            .collect();
        self.crash_all(scene);
        for node in voters {
            let disk = self.swap_directory(scene, node, Disk::default());
            self.storages[node].swap_disk(disk);
            self.operator.machines[node].is_copy = true;
        }
        scene.coverage.count("clusters copied", 1);
    }

    /// Stops the cluster, and makes all nodes the founders of a new one, from the best directory.
    fn restore(&mut self, scene: &mut Scene) -> Checked {
        if !self.is_intact() {
            return Ok(());
        }
        self.crash_all(scene);
        let best = self
            .nodes()
            .max_by_key(|&node| self.storages[node].durable().last());
        let mut survivor = self.recover_whole(scene, best.expect("there is a node"))?;
        survivor.commit_stored();
        let (_, len) = encode_snapshot(&survivor, &mut self.buffer);
        let snapshot = Snapshot::decode(&self.buffer[..len]).expect("it is whole");
        self.config.node.founders = founders(self.nodes().len());
        let mut source = vec![0; len + 1000];
        let len = snapshot.encode_restored(&self.config.node.founders, &mut source);
        source.truncate(len.expect("the buffer is large enough"));
        self.operator = Operator::new(self.nodes().len());
        for node in self.nodes() {
            let disk = Storage::restored_disk(&self.node_config(node).node, &source);
            self.storages[node].swap_disk(disk);
        }
        self.operator.source = Some(source);
        self.invariants.begin_cluster();
        scene.coverage.count("clusters restored", 1);
        Ok(())
    }
}

fn has_vote(leader: &Node<'_>, node: usize) -> bool {
    let member = leader.membership().get(id(node));
    member.is_some_and(|member| member.has_vote())
}
