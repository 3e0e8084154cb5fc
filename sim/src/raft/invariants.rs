//! Raft's own promises, checked after every step.

use std::collections::BTreeMap;

use raft_batch::{Index, Node, NodeId, Position, Role, Term};

use super::{Durable, Storage};

#[derive(Default)]
pub(super) struct Invariants {
    leaders: BTreeMap<Term, NodeId>,
    /// The term and a hash of each entry that any node has taken for committed.
    committed: BTreeMap<Index, (Term, u64)>,
    /// For each node, how much of that it has been compared with since it started.
    pub(super) compared: BTreeMap<NodeId, Index>,
}

impl Invariants {
    /// Call it before the node applies what it has just committed. `storages` is by id.
    pub(super) fn observe(
        &mut self,
        node: &Node<'_>,
        storages: &[Storage<'_>],
    ) -> Result<(), String> {
        let status = node.status();
        if let Some(failure) = node.failure() {
            return Err(format!("node {} stopped: {failure}", status.id));
        }
        if status.role == Role::Leader
            && *self.leaders.entry(status.term).or_insert(status.id) != status.id
        {
            return Err(format!("term {} has two leaders", status.term));
        }
        let compared = self
            .compared
            .insert(status.id, status.commit)
            .unwrap_or_default();
        if compared > status.commit {
            return Err(format!("the commit index of node {} went back", status.id));
        }
        let is_first = self
            .committed
            .last_key_value()
            .is_none_or(|(&highest, _)| highest < status.commit);
        for entry in (compared.0 + 1..=status.commit.0).filter_map(|index| node.entry(Index(index)))
        {
            let found = (entry.position.term, txkit_base::checksum(entry.data));
            if *self.committed.entry(entry.position.index).or_insert(found) != found {
                return Err(format!(
                    "two different entries were committed at index {}",
                    entry.position.index
                ));
            }
        }
        let newest = node
            .entry(status.commit)
            .filter(|_| is_first && status.role == Role::Leader);
        newest.map_or(Ok(()), |entry| {
            check_electable(node, storages, entry.position)
        })
    }
}

/// No node that lacks a committed entry may be able to win an election.
fn check_electable(
    leader: &Node<'_>,
    storages: &[Storage<'_>],
    committed: Position,
) -> Result<(), String> {
    let voters: Vec<_> = leader
        .membership()
        .members()
        .iter()
        .filter(|member| member.is_voter())
        .map(|member| storages[member.id().0 as usize].durable())
        .collect();
    let lasts: Vec<_> = voters.iter().map(|disk| disk.last()).collect();
    let could_win =
        |last: &Position| 2 * lasts.iter().filter(|&other| other <= last).count() > lasts.len();
    if voters
        .iter()
        .zip(&lasts)
        .any(|(disk, last)| could_win(last) && !disk.has(committed))
    {
        return Err(format!(
            "entry {} was committed while a node without it could be elected",
            committed.index
        ));
    }
    Ok(())
}

/// A node may speak only once its term and vote are durable.
pub(super) fn check_speaker(node: &Node<'_>, disk: &Durable) -> Result<(), String> {
    let status = node.status();
    if disk.ballot() != (status.term, status.vote) {
        return Err(format!(
            "node {} spoke before its term and vote were stored",
            status.id
        ));
    }
    Ok(())
}
