//! What a caller asks of a node: entries, reads, members and a change of leader.

use core::ffi::c_void;

use raft_batch::NodeId;

use super::entry::txk_raft_position;
use super::members::{self, txk_raft_member};
use super::node::txk_raft_node;
use crate::handle::with;
use crate::pointers::{self, Out, txk_bytes};

/// Adds an entry. It has committed if `TXK_RAFT_EVENT_APPLY` brings the same position, and never
/// will if that brings another term at its index. It fails with `TXK_E_NOT_LEADER`,
/// `TXK_E_CHANGING`, `TXK_E_FULL` until entries are stored and applied, or `TXK_E_TOO_LARGE`.
///
/// Ownership: the data is copied. It must not be that of one of this node's entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_propose(
    node: *mut txk_raft_node,
    data: *const c_void,
    len: usize,
    position: *mut txk_raft_position,
) -> i32 {
    with(node, |this| {
        let (data, position) = (pointers::bytes(data, len)?, Out::new(position)?);
        position.set(this.0.propose(data)?.into())
    })
}

/// As `txk_raft_node_propose`, for one entry that is `parts` end to end.
///
/// Ownership: the parts are copied. None may be the data of one of this node's entries.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_propose_parts(
    node: *mut txk_raft_node,
    parts: *const txk_bytes,
    count: usize,
    position: *mut txk_raft_position,
) -> i32 {
    with(node, |this| {
        let (parts, position) = (pointers::byte_strings(parts, count)?, Out::new(position)?);
        let len = parts
            .clone()
            .map(<[u8]>::len)
            .fold(0, usize::saturating_add);
        let proposed = this.0.propose_with(len, |place| {
            let mut out = txkit_base::Writer::new(place);
            parts.for_each(|part| out.bytes(part));
        });
        position.set(proposed?.into())
    })
}

/// Begins a read, on the leader or on any node that follows one; else `TXK_E_NOT_LEADER`. It sees
/// every entry that had committed by now, once `TXK_RAFT_EVENT_READS_READY` covers it. Later reads
/// have higher numbers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_read(
    node: *mut txk_raft_node,
    now_ns: u64,
    read: *mut u64,
) -> i32 {
    with(node, |this| Out::new(read)?.set(this.0.read(now_ns)?.0))
}

/// Begins to make `members` the membership. Any number may differ: if voters do, the cluster passes
/// through a joint membership, and leaves it by itself. Add a node as a learner first. It fails as
/// `txk_raft_node_propose` does, with `TXK_E_CHANGING` unless the node `is_settled`, and with
/// `TXK_E_NOT_VOTER` if nobody would vote.
///
/// Ownership: the members are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_change_membership(
    node: *mut txk_raft_node,
    members: *const txk_raft_member,
    count: usize,
    position: *mut txk_raft_position,
) -> i32 {
    with(node, |this| {
        let (target, position) = (members::get(members, count)?, Out::new(position)?);
        position.set(this.0.change_membership(&target)?.into())
    })
}

/// Hands the lead to `to` once that has caught up, and takes no proposals meanwhile. It gives up
/// after `election_ns`. It fails with `TXK_E_NOT_LEADER`, `TXK_E_CHANGING` or `TXK_E_NOT_VOTER`.
/// `TXK_RAFT_COMMAND_TRANSFER` first checks that the node is alive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_transfer_leadership(
    node: *mut txk_raft_node,
    now_ns: u64,
    to: u64,
) -> i32 {
    with(node, |this| {
        Ok(this.0.transfer_leadership(now_ns, NodeId(to))?)
    })
}
