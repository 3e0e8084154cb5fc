//! What a node tells its caller.

use core::fmt;

use super::ReadId;
use crate::entry::Entry;
use crate::ids::{Index, NodeId, Position, Term};
use crate::stored::Chunk;

/// What a node is doing in its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It takes entries from a leader, or waits for one. Learners never do anything else.
    Follower,
    /// It asks whether it could win an election.
    PreCandidate,
    /// It asks for votes.
    Candidate,
    /// It takes proposals.
    Leader,
}

/// What a node is to its cluster, as far as it knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// It is a founder, and has seen no sign that the cluster has begun.
    Founding,
    /// It waits for a leader to add it, or to catch it up and give it the seat of its id. Until
    /// then it does not count.
    Joining,
    /// It is a member with no vote.
    Learner,
    /// It holds a voter's seat.
    Voter,
    /// It is no member any more, or another node has taken its place. It disturbs nobody, and can
    /// be added again.
    Removed,
}

impl fmt::Display for Standing {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Founding => "founding",
            Self::Joining => "joining",
            Self::Learner => "learner",
            Self::Voter => "voter",
            Self::Removed => "removed",
        })
    }
}

/// Why a node has stopped for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NodeFailure {
    /// The caller could not store a record or snapshot.
    #[error("a write to storage failed")]
    Storage,
    /// A leader that knows no incarnations had this node's word for entries that it now lacks.
    #[error(
        "this node has lost entries that it had acknowledged; if the other nodes have a majority, remove it from the cluster, and add it again with no data"
    )]
    LostEntries,
    /// A committed entry or snapshot does not fit this node's store, or is not one of a store.
    #[error(
        "this node's store cannot take what the cluster has committed; give every node the same capacities"
    )]
    Unfit,
    /// The leader's log differs from what this node has committed.
    #[error(
        "the leader's log differs from what this node has committed, so other nodes have lost data; keep this node's storage, which may have the only copy"
    )]
    Diverged,
}

/// What a message from another node leaves for the caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Received<'b> {
    /// The sender, which may not be a member that this node knows. Answers can go back the same way.
    pub from: NodeId,
    /// The next piece of a snapshot. After the last, make the whole durable and `restore` it.
    pub chunk: Option<Chunk<'b>>,
    /// The sender has been removed or replaced. The next message for `from` tells it so, and should
    /// go back the way that this one came. Later ones are for the member that has the id.
    pub is_outsider: bool,
}

/// Something for the caller's state machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'n> {
    /// The term or its known leader has changed. If this node led, its proposals that are not yet
    /// applied may or may not commit.
    Leader(Term, Option<NodeId>),
    /// The next committed entry. Each comes once, in order, whatever its kind.
    Apply(Entry<'n>),
    /// The reads up to this one may be answered from what has been applied.
    ReadsReady(ReadId),
    /// The reads up to this one that were not ready never will be.
    ReadsFailed(ReadId),
}

/// A node's state at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The node.
    pub id: NodeId,
    /// Random bits that the cluster's first leader chose; `None` until that is known to be committed.
    pub cluster: Option<u64>,
    /// What it is doing.
    pub role: Role,
    /// Its term.
    pub term: Term,
    /// Whom it voted for in that term.
    pub vote: Option<NodeId>,
    /// The leader of that term, if known.
    pub leader: Option<NodeId>,
    /// Its last entry.
    pub last: Position,
    /// The last entry that it has stored.
    pub durable: Index,
    /// The last entry that it knows to be committed.
    pub commit: Index,
    /// The last entry that it has handed out to be applied.
    pub applied: Index,
    /// What it is to the cluster.
    pub standing: Standing,
}

/// What a leader knows of one member.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The last entry that the member is known to have stored.
    pub matched: Index,
    /// When it last answered this leader.
    pub heard_at_ns: Option<u64>,
    /// Whether it is being sent a snapshot.
    pub needs_snapshot: bool,
    /// The lease that its timers make safe: the leader's own `lease_ns`, unless they are shorter.
    pub lease_ns: u64,
}
