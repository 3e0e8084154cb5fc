//! Raft's own promises, checked after every step.

use std::collections::{BTreeMap, BTreeSet};

use raft_batch::{Entry, EntryKind, Index, Membership, Node, NodeId, Position, Role, Term};
use txkit_base::Reader;

use super::{Checked, Durable};

/// The newest entry that any node has taken for committed, and that node's term.
#[derive(Clone, Copy, Default)]
struct Commit {
    position: Position,
    term: Term,
}

#[derive(Default)]
pub(super) struct Invariants {
    leaders: BTreeMap<Term, NodeId>,
    /// The term and a hash of each entry that any node has taken for committed.
    committed: BTreeMap<Index, (Term, u64)>,
    newest: Commit,
    /// For each node, how much of `committed` it has been compared with since it started.
    compared: BTreeMap<NodeId, Index>,
    /// The digest of the state after an entry.
    digests: BTreeMap<Index, u64>,
    /// The committed entry that founded the cluster.
    pub(super) founding: Option<Position>,
    /// The newest committed membership entry.
    pub(super) configuration: Index,
    /// When the first with seats was committed.
    pub(super) seated_at_ns: Option<u64>,
    /// The voters of every committed membership.
    pub(super) voter_sets: BTreeSet<Vec<usize>>,
}

impl Invariants {
    /// The highest index that any node has taken for committed.
    pub(super) fn committed(&self) -> Index {
        self.newest.position.index
    }

    pub(super) fn note_start(&mut self, id: NodeId) {
        self.compared.remove(&id);
    }

    /// A restored cluster has terms and memberships of its own, and keeps every committed entry.
    pub(super) fn begin_cluster(&mut self) {
        self.leaders.clear();
        self.newest.term = Term(0);
        self.founding = None;
        self.seated_at_ns = None;
        self.voter_sets.clear();
    }

    /// Call it before the node applies what it has just committed. `disk_of` gives what is durable
    /// on a node, unless the operator has harmed that.
    pub(super) fn observe<'d>(
        &mut self,
        now_ns: u64,
        node: &Node<'_>,
        disk_of: impl Fn(NodeId) -> Option<&'d Durable>,
    ) -> Checked {
        let status = node.status();
        if let Some(failure) = node.failure() {
            return Err(format!("node {} stopped: {failure}", status.id));
        }
        if status.role == Role::Leader {
            if *self.leaders.entry(status.term).or_insert(status.id) != status.id {
                return Err(format!("term {} has two leaders", status.term));
            }
            if status.term > self.newest.term && !has(node, self.newest.position) {
                let index = self.committed();
                return Err(format!("a leader lacks the committed entry {index}"));
            }
        }
        let compared = self.compared.insert(status.id, status.commit);
        let compared = compared.unwrap_or_default();
        if compared > status.commit {
            return Err(format!("the commit index of node {} went back", status.id));
        }
        let before = self.committed();
        for entry in (compared.0 + 1..=status.commit.0).filter_map(|index| node.entry(Index(index)))
        {
            self.observe_commit(now_ns, entry, status.term)?;
        }
        if status.role == Role::Leader && self.committed() > before {
            return check_electable(node, self.newest.position, disk_of);
        }
        Ok(())
    }

    fn observe_commit(&mut self, now_ns: u64, entry: Entry<'_>, term: Term) -> Checked {
        let position = entry.position;
        let found = (position.term, txkit_base::checksum(entry.data));
        if *self.committed.entry(position.index).or_insert(found) != found {
            let index = position.index;
            return Err(format!(
                "two different entries were committed at index {index}"
            ));
        }
        if position.index <= self.committed() {
            return Ok(());
        }
        self.newest = Commit { position, term };
        if entry.kind == EntryKind::Membership {
            let mut input = Reader::new(&entry.data[8..]);
            let membership = Membership::decode(&mut input).expect("a node has read it");
            let voters = membership
                .members()
                .iter()
                .filter(|member| member.is_voter());
            self.voter_sets
                .insert(voters.map(|voter| voter.id().0 as usize).collect());
            self.configuration = position.index;
            self.founding.get_or_insert(position);
            if !input.rest().is_empty() {
                self.seated_at_ns.get_or_insert(now_ns);
            }
        }
        Ok(())
    }

    /// Call it once a node has applied what it can.
    pub(super) fn observe_state(&mut self, node: &Node<'_>, digest: Checked<u64>) -> Checked {
        let status = node.status();
        let digest = digest.map_err(|broken| format!("node {} {broken}", status.id))?;
        if *self.digests.entry(status.applied).or_insert(digest) != digest {
            return Err(format!("two states differ after entry {}", status.applied));
        }
        Ok(())
    }
}

/// An entry that has left memory has been compared before, or is in a snapshot.
fn has(node: &Node<'_>, position: Position) -> bool {
    match node.entry(position.index) {
        Some(entry) => entry.position == position,
        None => position.index <= node.status().applied,
    }
}

/// No node that lacks a committed entry may be able to win an election.
fn check_electable<'d>(
    leader: &Node<'_>,
    committed: Position,
    disk_of: impl Fn(NodeId) -> Option<&'d Durable>,
) -> Checked {
    let members = leader.membership().members().iter();
    let voters = members.filter(|member| member.is_voter());
    let seated = voters.clone().filter(|voter| leader.has_seat(voter.id()));
    let disks: Vec<_> = seated.filter_map(|voter| disk_of(voter.id())).collect();
    let lasts: Vec<_> = disks.iter().map(|disk| disk.last()).collect();
    let could_win = |last: &Position| {
        2 * lasts.iter().filter(|&other| other <= last).count() > voters.clone().count()
    };
    let mut candidates = disks.iter().zip(&lasts);
    if candidates.any(|(disk, last)| could_win(last) && !disk.has(committed)) {
        return Err(format!(
            "entry {} was committed while a node without it could be elected",
            committed.index
        ));
    }
    Ok(())
}

/// A node may speak only once its term and vote are durable.
pub(super) fn check_speaker(node: &Node<'_>, disk: &Durable) -> Checked {
    let status = node.status();
    if disk.ballot() != (status.term, status.vote) {
        return Err(format!(
            "node {} spoke before its term and vote were stored",
            status.id
        ));
    }
    Ok(())
}
