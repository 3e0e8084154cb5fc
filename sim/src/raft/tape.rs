//! A bare node under a state machine that hashes its entries, and a workload for it.

use std::collections::VecDeque;

use raft_batch::admin::Command;
use raft_batch::files::Fetched;
use raft_batch::{
    Chunk, Destination, Event, Fetch, Index, Membership, MessageError, Node, NodeId, PeerId,
    Persist, Position, ReadId, Record, RecoverError, ReplicaConfig, Snapshot, Transmit,
};
use txkit_base::{hash, split_memory};

use super::layer::{Encoded, Pool, common_calls};
use super::plan::Plan;
use super::world::Workload;
use super::{Checked, Group, Layer, address};
use crate::{Coverage, Scene};

const MAX_ENTRY_BYTES: usize = 300;

struct Read {
    id: ReadId,
    /// What was committed anywhere when it began.
    committed: Index,
}

pub(super) struct Tape<'m> {
    node: Node<'m>,
    applied: Index,
    /// Of every entry up to there.
    digest: u64,
    reads: VecDeque<Read>,
    reads_answered: u64,
    violation: Option<String>,
}

impl Tape<'_> {
    fn apply(&mut self) {
        while let Some(event) = self.node.poll_event() {
            match event {
                Event::Apply(entry) => {
                    if entry.position.index != self.applied + 1 {
                        self.violation = Some(format!("skipped from entry {}", self.applied));
                    }
                    self.applied = entry.position.index;
                    self.digest = hash(self.digest, entry.data);
                }
                Event::ReadsReady(through) => self.answer_reads(through),
                Event::ReadsFailed(through) => self.reads.retain(|read| read.id > through),
                _ => {}
            }
        }
    }

    fn answer_reads(&mut self, through: ReadId) {
        let ready = self.reads.partition_point(|read| read.id <= through);
        for read in self.reads.drain(..ready) {
            self.reads_answered += 1;
            if self.applied < read.committed {
                self.violation = Some(format!(
                    "gave a stale read, without entry {}",
                    read.committed
                ));
            }
        }
    }
}

impl<'m> Layer<'m> for Tape<'m> {
    common_calls!(node);

    fn start(config: &ReplicaConfig, pool: &mut Pool<'m>, now_ns: u64) -> Self {
        let mut config = config.node.clone();
        config.max_entry_bytes = MAX_ENTRY_BYTES;
        let layout = config.layout().expect("the plan is valid");
        let memory = split_memory(pool, layout).expect("the pool is large enough");
        Self {
            node: Node::new(&config, memory, now_ns).expect("the plan is valid"),
            applied: Index(0),
            digest: 0,
            reads: VecDeque::new(),
            reads_answered: 0,
            violation: None,
        }
    }

    fn node(&self) -> &Node<'m> {
        &self.node
    }

    fn restore(&mut self, snapshot: &Snapshot<'_>) -> Result<bool, RecoverError> {
        let is_new = self.node.restore(snapshot)?;
        if is_new {
            self.applied = snapshot.position().index;
            self.digest = txkit_base::Reader::new(snapshot.state()).u64()?;
        }
        Ok(is_new)
    }

    fn commit_stored(&mut self) {
        self.node.commit_stored();
        self.apply();
    }

    fn encode_snapshot(&self, buffer: &mut [u8]) -> Encoded<(Position, usize)> {
        self.node
            .encode_snapshot(buffer, |out| out.u64(self.digest))
    }

    fn handle_message<'b>(
        &mut self,
        now_ns: u64,
        _from: PeerId,
        bytes: &'b [u8],
    ) -> Result<Option<Chunk<'b>>, MessageError> {
        Ok(self.node.handle_message(now_ns, bytes)?.chunk)
    }

    fn handle_command(&mut self, now_ns: u64, command: Command<'_>) {
        command.pursue(&mut self.node, now_ns);
    }

    fn poll_transmit(&mut self, now_ns: u64, buffer: &mut [u8]) -> Encoded<Transmit<Destination>> {
        self.apply();
        let sent = self.node.poll_transmit(now_ns, buffer)?;
        Ok(sent.map(|sent| Transmit::new(Destination::Node(sent.to), sent.len)))
    }

    fn digest(&self) -> Checked<u64> {
        self.violation.clone().map_or(Ok(self.digest), Err)
    }

    fn count(&self, coverage: &mut Coverage) {
        coverage.count("reads", self.reads_answered);
    }
}

/// Proposes, reads and changes members through the calls of [`Node`], on any node.
#[derive(Default)]
pub(super) struct Proposer {
    /// What was committed when the calm's own write was first wanted.
    committed_before: Option<Index>,
}

/// Any voters and learners, however far from the present ones.
fn draw_membership(scene: &mut Scene, nodes: usize) -> Membership {
    let mut target = Membership::default();
    for node in 0..nodes {
        let kind = scene.rng.below(5);
        if kind > 1 {
            let inserted = target.insert(NodeId(node as u64), &address(node), kind > 2);
            inserted.expect("there are few");
        }
    }
    target
}

impl<'m> Workload<'m> for Proposer {
    type Layer = Tape<'m>;

    fn new(_: &Plan, _: &mut Scene, _: &mut Pool<'m>) -> Self {
        Self::default()
    }

    /// A refusal is no fault: the node may not lead, or have no room.
    fn request(&mut self, scene: &mut Scene, group: &mut Group<'m, Tape<'m>>) -> Checked {
        let leader = group.leader();
        if let Some(leader) =
            leader.filter(|_| scene.rng.chance(1, 60) && group.may_change_freely())
        {
            let target = draw_membership(scene, group.nodes().len());
            let change = |tape: &mut Tape<'m>, _| tape.node.change_membership(&target).is_ok();
            let has_begun = group.with_replica(scene, leader, change)? == Some(true);
            scene
                .coverage
                .count("free changes of members", has_begun.into());
        }
        for node in group.nodes() {
            let committed = group.committed();
            let leads = group
                .replica(node)
                .is_some_and(|tape| tape.node.status().leader == Some(NodeId(node as u64)));
            if !leads && !scene.rng.chance(1, 8) {
                continue;
            }
            let entries = crate::pick(&mut scene.rng, &[0, 0, 1, 1, 1, 8]);
            let len = crate::pick(&mut scene.rng, &[0, 8, 8, MAX_ENTRY_BYTES]);
            let data = vec![scene.rng.next_u64() as u8; len];
            group.with_replica(scene, node, |tape, now_ns| {
                if let Ok(id) = tape.node.read(now_ns) {
                    tape.reads.push_back(Read { id, committed });
                }
                for _ in 0..entries {
                    let _ = tape.node.propose(&data);
                }
            })?;
        }
        Ok(())
    }

    fn write_once(&mut self, scene: &mut Scene, group: &mut Group<'m, Tape<'m>>) -> Checked<bool> {
        let before = *self.committed_before.get_or_insert(group.committed());
        let is_idle = |&leader: &usize| {
            let status = group.replica(leader).map(|tape| tape.node.status());
            status.is_some_and(|status| status.commit == status.last.index)
        };
        if group.committed() > before {
            return Ok(true);
        }
        if let Some(leader) = group.leader().filter(is_idle) {
            group.with_replica(scene, leader, |tape, _| tape.node.propose(b"last"))?;
        }
        Ok(false)
    }
}
