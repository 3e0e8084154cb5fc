//! What a node or a replica says of itself.

use raft_batch::{Index, Membership, Node, NodeFailure, NodeId, Role, Standing, Status};

use super::counters::txk_raft_node_counters;
use super::counters::txk_raft_replica_counters;
use super::entry::{txk_raft_entry, txk_raft_position};
use super::members::{self, txk_raft_member};
use super::node::txk_raft_node;
use super::node_config::txk_raft_node_config;
use super::replica::txk_raft_replica;
use super::replica_config::txk_raft_replica_config;
use crate::handle::with;
use crate::metrics;
use crate::numbering::Numbering;
use crate::pointers::{self, Out};
use crate::status::{NOT_READY, ready, txk_detail};

/// It takes entries from a leader, or waits for one. Learners never do anything else.
pub const TXK_RAFT_FOLLOWER: u32 = 1;
/// It asks whether it could win an election.
pub const TXK_RAFT_PRE_CANDIDATE: u32 = 2;
/// It asks for votes.
pub const TXK_RAFT_CANDIDATE: u32 = 3;
/// It takes proposals.
pub const TXK_RAFT_LEADER: u32 = 4;

const ROLES: Numbering<Role> = Numbering(&[
    (TXK_RAFT_FOLLOWER, Role::Follower),
    (TXK_RAFT_PRE_CANDIDATE, Role::PreCandidate),
    (TXK_RAFT_CANDIDATE, Role::Candidate),
    (TXK_RAFT_LEADER, Role::Leader),
]);

/// It is a founder, and has seen no sign that the cluster has begun.
pub const TXK_RAFT_STANDING_FOUNDING: u32 = 1;
/// It waits for a leader to add it, or to catch it up and give it the seat of its id. Until then it
/// does not count.
pub const TXK_RAFT_STANDING_JOINING: u32 = 2;
/// It is a member with no vote.
pub const TXK_RAFT_STANDING_LEARNER: u32 = 3;
/// It holds a voter's seat.
pub const TXK_RAFT_STANDING_VOTER: u32 = 4;
/// It is no member any more, or another node has taken its place. It disturbs nobody, and can be
/// added again.
pub const TXK_RAFT_STANDING_REMOVED: u32 = 5;

const STANDINGS: Numbering<Standing> = Numbering(&[
    (TXK_RAFT_STANDING_FOUNDING, Standing::Founding),
    (TXK_RAFT_STANDING_JOINING, Standing::Joining),
    (TXK_RAFT_STANDING_LEARNER, Standing::Learner),
    (TXK_RAFT_STANDING_VOTER, Standing::Voter),
    (TXK_RAFT_STANDING_REMOVED, Standing::Removed),
]);

/// You could not store a record or snapshot.
pub const TXK_RAFT_FAILURE_STORAGE: u32 = 1;
/// A leader that knows no incarnations had this node's word for entries that it now lacks.
pub const TXK_RAFT_FAILURE_LOST_ENTRIES: u32 = 2;
/// A committed entry or snapshot does not fit this node's state machine.
pub const TXK_RAFT_FAILURE_UNFIT: u32 = 3;
/// The leader's log differs from what this node has committed. Keep this node's storage.
pub const TXK_RAFT_FAILURE_DIVERGED: u32 = 4;

pub(super) const FAILURES: Numbering<NodeFailure> = Numbering(&[
    (TXK_RAFT_FAILURE_STORAGE, NodeFailure::Storage),
    (TXK_RAFT_FAILURE_LOST_ENTRIES, NodeFailure::LostEntries),
    (TXK_RAFT_FAILURE_UNFIT, NodeFailure::Unfit),
    (TXK_RAFT_FAILURE_DIVERGED, NodeFailure::Diverged),
]);

/// A node's state at one moment. It can grow.
#[repr(C)]
pub struct txk_raft_status {
    /// The node.
    pub id: u64,
    /// Random bits that the cluster's first leader chose; 0 until that is known to be committed.
    pub cluster: u64,
    /// Its term.
    pub term: u64,
    /// Whom it voted for in that term, if `has_voted`.
    pub vote: u64,
    /// The leader of that term, if `has_leader`.
    pub leader: u64,
    /// Its last entry.
    pub last: txk_raft_position,
    /// The last entry that it has stored.
    pub durable: u64,
    /// The last entry that it knows to be committed.
    pub commit: u64,
    /// The last entry that it has handed out to be applied.
    pub applied: u64,
    /// From `TXK_RAFT_FOLLOWER` to `TXK_RAFT_LEADER`.
    pub role: u32,
    /// 1 if it has voted in its term.
    pub has_voted: u32,
    /// 1 if it knows the leader of its term.
    pub has_leader: u32,
    /// 1 during a change in which decisions need both the old and the new voters.
    pub is_joint: u32,
    /// What it is to the cluster: one of `TXK_RAFT_STANDING_`. Later versions may add more.
    pub standing: u64,
}

impl txk_raft_status {
    #[inline]
    pub(super) fn new(status: Status, membership: &Membership) -> Self {
        Self {
            id: status.id.0,
            cluster: status.cluster.unwrap_or(0),
            term: status.term.0,
            vote: status.vote.unwrap_or_default().0,
            leader: status.leader.unwrap_or_default().0,
            last: status.last.into(),
            durable: status.durable.0,
            commit: status.commit.0,
            applied: status.applied.0,
            role: ROLES.number(status.role),
            has_voted: status.vote.is_some().into(),
            has_leader: status.leader.is_some().into(),
            is_joint: membership.is_joint().into(),
            standing: STANDINGS.number(status.standing).into(),
        }
    }

    #[inline]
    fn of(node: &Node<'_>) -> Self {
        Self::new(node.status(), node.membership())
    }
}

/// Puts one of `TXK_RAFT_STANDING_` into a word.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_standing_describe(standing: u32, words: *mut txk_detail) -> i32 {
    STANDINGS.describe(standing, words)
}

/// Puts one of `TXK_RAFT_FAILURE_` into words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_failure_describe(failure: u32, words: *mut txk_detail) -> i32 {
    FAILURES.describe(failure, words)
}

/// The settings that it was made with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_config(
    node: *mut txk_raft_node,
    config: *mut txk_raft_node_config,
    size: usize,
) -> i32 {
    with(node, |this| {
        pointers::put_config(config, size, this.0.config().into())
    })
}

/// The settings of its node, with the `max_entry_bytes` that it chose. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_node_config(
    replica: *mut txk_raft_replica,
    config: *mut txk_raft_node_config,
    size: usize,
) -> i32 {
    with(replica, |this| {
        pointers::put_config(config, size, this.0.node().config().into())
    })
}

/// The settings of its store. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_config(
    replica: *mut txk_raft_replica,
    config: *mut txk_raft_replica_config,
    size: usize,
) -> i32 {
    with(replica, |this| {
        pointers::put_config(config, size, this.0.config().into())
    })
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_counters(
    node: *mut txk_raft_node,
    counters: *mut txk_raft_node_counters,
    size: usize,
) -> i32 {
    with(node, |this| metrics::put(counters, size, this.0.counters()))
}

/// What its node has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_node_counters(
    replica: *mut txk_raft_replica,
    counters: *mut txk_raft_node_counters,
    size: usize,
) -> i32 {
    with(replica, |this| {
        metrics::put(counters, size, this.0.node().counters())
    })
}

/// What its store has done and holds. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_counters(
    replica: *mut txk_raft_replica,
    counters: *mut txk_raft_replica_counters,
    size: usize,
) -> i32 {
    with(replica, |this| {
        metrics::put(counters, size, this.0.counters())
    })
}

/// Its state. `size` is `sizeof *status`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_status(
    node: *mut txk_raft_node,
    status: *mut txk_raft_status,
    size: usize,
) -> i32 {
    with(node, |this| {
        pointers::put_sized(status, size, txk_raft_status::of(&this.0))
    })
}

/// As `txk_raft_node_get_status`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_status(
    replica: *mut txk_raft_replica,
    status: *mut txk_raft_status,
    size: usize,
) -> i32 {
    with(replica, |this| {
        pointers::put_sized(status, size, txk_raft_status::of(this.0.node()))
    })
}

/// One of `TXK_RAFT_FAILURE_` if it has stopped, after which it takes no input and has no output;
/// else `TXK_NOT_READY`. Later versions may add more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_failure(
    node: *mut txk_raft_node,
    failure: *mut u32,
) -> i32 {
    with(node, |this| {
        Out::new(failure)?.set(FAILURES.number(this.0.failure().ok_or(NOT_READY)?))
    })
}

/// As `txk_raft_node_get_failure`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_failure(
    replica: *mut txk_raft_replica,
    failure: *mut u32,
) -> i32 {
    with(replica, |this| {
        Out::new(failure)?.set(FAILURES.number(this.0.node().failure().ok_or(NOT_READY)?))
    })
}

/// The membership in force, which is the log's latest, in order of id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_members(
    node: *mut txk_raft_node,
    members: *mut txk_raft_member,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(node, |this| {
        members::put(this.0.membership(), members, capacity, count)
    })
}

/// As `txk_raft_node_get_members`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_members(
    replica: *mut txk_raft_replica,
    members: *mut txk_raft_member,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(replica, |this| {
        members::put(this.0.node().membership(), members, capacity, count)
    })
}

/// The entry at `index` while it is in memory, as all are until applied; else `TXK_NOT_READY`.
///
/// Ownership: its data is the node's, and stays until the next call on it begins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_entry(
    node: *mut txk_raft_node,
    index: u64,
    entry: *mut txk_raft_entry,
) -> i32 {
    with(node, |this| {
        Out::new(entry)?.set(this.0.entry(Index(index)).ok_or(NOT_READY)?.into())
    })
}

/// As `txk_raft_node_get_entry`.
///
/// Ownership: its data is the replica's, and stays until the next call on it begins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_entry(
    replica: *mut txk_raft_replica,
    index: u64,
    entry: *mut txk_raft_entry,
) -> i32 {
    with(replica, |this| {
        Out::new(entry)?.set(this.0.node().entry(Index(index)).ok_or(NOT_READY)?.into())
    })
}

/// The last entry that member `id` is known to have stored; `TXK_NOT_READY` unless this node leads
/// and has such a member.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_matched(
    node: *mut txk_raft_node,
    id: u64,
    index: *mut u64,
) -> i32 {
    with(node, |this| {
        Out::new(index)?.set(this.0.matched(NodeId(id)).ok_or(NOT_READY)?.0)
    })
}

/// As `txk_raft_node_get_matched`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_matched(
    replica: *mut txk_raft_replica,
    id: u64,
    index: *mut u64,
) -> i32 {
    with(replica, |this| {
        Out::new(index)?.set(this.0.node().matched(NodeId(id)).ok_or(NOT_READY)?.0)
    })
}

/// `TXK_OK` if it leads, has committed an entry of its own term, and is changing no members; else
/// `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_is_settled(node: *mut txk_raft_node) -> i32 {
    with(node, |this| ready(this.0.is_settled()))
}

/// As `txk_raft_node_is_settled`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_is_settled(replica: *mut txk_raft_replica) -> i32 {
    with(replica, |this| ready(this.0.node().is_settled()))
}
