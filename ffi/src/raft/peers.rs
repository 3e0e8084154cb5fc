//! What a node or a replica knows of the other members.

use raft_batch::{Node, NodeId, Progress};

use super::node::txk_raft_node;
use super::replica::txk_raft_replica;
use crate::handle::with;
use crate::pointers::{self, Out};
use crate::status::{NOT_READY, Status, ready};

/// What a leader knows of one member. It can grow.
#[repr(C)]
pub struct txk_raft_progress {
    /// The last entry that the member is known to have stored.
    pub matched: u64,
    /// When it last answered this leader, if `has_answered`.
    pub heard_at_ns: u64,
    /// The lease that its timers make safe: the leader's own `lease_ns`, unless they are shorter.
    pub lease_ns: u64,
    /// 1 if it has answered this leader.
    pub has_answered: u32,
    /// 1 if it is being sent a snapshot.
    pub needs_snapshot: u32,
}

impl From<Progress> for txk_raft_progress {
    fn from(progress: Progress) -> Self {
        Self {
            matched: progress.matched.0,
            heard_at_ns: progress.heard_at_ns.unwrap_or(0),
            lease_ns: progress.lease_ns,
            has_answered: progress.heard_at_ns.is_some().into(),
            needs_snapshot: progress.needs_snapshot.into(),
        }
    }
}

unsafe fn put_progress(
    node: &Node<'_>,
    id: u64,
    progress: *mut txk_raft_progress,
    size: usize,
) -> Status {
    pointers::check_sized(progress, size)?;
    let found = node.progress(NodeId(id)).ok_or(NOT_READY)?;
    pointers::put_sized(progress, size, found.into())
}

/// What it knows of member `id`; `TXK_NOT_READY` unless this node leads and has such a member.
/// `size` is `sizeof *progress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_get_progress(
    node: *mut txk_raft_node,
    id: u64,
    progress: *mut txk_raft_progress,
    size: usize,
) -> i32 {
    with(node, |this| put_progress(&this.0, id, progress, size))
}

/// As `txk_raft_node_get_progress`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_get_progress(
    replica: *mut txk_raft_replica,
    id: u64,
    progress: *mut txk_raft_progress,
    size: usize,
) -> i32 {
    with(replica, |this| {
        put_progress(this.0.node(), id, progress, size)
    })
}

/// `TXK_OK` if `id` is a voter that counts now; else `TXK_NOT_READY`. A voter whose storage was
/// emptied or put back has no seat until a leader has caught it up. The leader knows that first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_has_seat(node: *mut txk_raft_node, id: u64) -> i32 {
    with(node, |this| ready(this.0.has_seat(NodeId(id))))
}

/// As `txk_raft_node_has_seat`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_has_seat(replica: *mut txk_raft_replica, id: u64) -> i32 {
    with(replica, |this| ready(this.0.node().has_seat(NodeId(id))))
}

/// The voter that could take over soonest, to hand the lead to before a shutdown; `TXK_NOT_READY`
/// unless this node leads and another voter is alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_successor(
    node: *mut txk_raft_node,
    now_ns: u64,
    id: *mut u64,
) -> i32 {
    with(node, |this| {
        Out::new(id)?.set(this.0.successor(now_ns).ok_or(NOT_READY)?.0)
    })
}

/// As `txk_raft_node_successor`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_successor(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    id: *mut u64,
) -> i32 {
    with(replica, |this| {
        Out::new(id)?.set(this.0.node().successor(now_ns).ok_or(NOT_READY)?.0)
    })
}
