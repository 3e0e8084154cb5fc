//! Raft for any state machine: a node's life, messages, timers and events.

use core::ffi::c_void;

use raft_batch::{Event, Membership, Node, Received};

use super::catch_up::txk_raft_chunk;
use super::entry::txk_raft_entry;
use super::members::{self, txk_raft_member};
use super::node_config::txk_raft_node_config;
use crate::handle::{self, Handle, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Out, OutBuffer};
use crate::status::{Detail, NOT_READY};

/// Raft for any state machine. To start, `restore` the latest snapshot and `recover` each stored
/// record. Then, after a batch of commands and `handle_` calls, drain `poll_event`, `poll_persist`,
/// `poll_transmit` and `poll_fetch`, and set a timer from `poll_timeout`. Messages may be lost,
/// repeated or reordered, and may be sent at once: the node holds back any that depends on a write
/// in progress.
pub struct txk_raft_node(pub(super) Node<'static>);

impl Handle for txk_raft_node {
    const NAME: &'static [u8; 8] = b"raft-nod";
}

/// A message from node `from`.
pub const TXK_RAFT_RECEIVED_MESSAGE: u32 = 1;
/// A message from node `from`, with the next `chunk` of a snapshot. After the last, make the whole
/// durable and `restore` it.
pub const TXK_RAFT_RECEIVED_CHUNK: u32 = 2;
/// A message to a replica from a client or an administrator.
pub const TXK_RAFT_RECEIVED_REQUEST: u32 = 3;

/// What a message leaves for you. The fields that its kind does not name are 0.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_received {
    /// The sender, which may not be a member that this node knows. Answers can go back the same way.
    pub from: u64,
    /// A piece of a snapshot.
    pub chunk: txk_raft_chunk,
    /// One of `TXK_RAFT_RECEIVED_`.
    pub kind: u32,
}

impl From<Received<'_>> for txk_raft_received {
    #[inline]
    fn from(Received { from, chunk, .. }: Received<'_>) -> Self {
        Self {
            from: from.0,
            chunk: chunk.map(Into::into).unwrap_or_default(),
            kind: chunk.map_or(TXK_RAFT_RECEIVED_MESSAGE, |_| TXK_RAFT_RECEIVED_CHUNK),
        }
    }
}

/// What a message leaves for you, and what it shows of its sender. It can grow.
#[repr(C)]
pub struct txk_raft_receipt {
    /// What `handle_message` gives.
    pub received: txk_raft_received,
    /// 1 if the sender has been removed or replaced. The next message for `received.from` tells it
    /// so, and should go back the way that this one came. Later ones are for the member that has
    /// the id, so do not keep this connection as its route.
    pub is_outsider: u64,
}

impl From<Received<'_>> for txk_raft_receipt {
    #[inline]
    fn from(received: Received<'_>) -> Self {
        Self {
            received: received.into(),
            is_outsider: received.is_outsider.into(),
        }
    }
}

/// `term` or its `leader` has changed. If this node led, its proposals that are not yet applied may
/// or may not commit.
pub const TXK_RAFT_EVENT_LEADER: u32 = 1;
/// `entry` is the next that has committed. Each comes once, in order, whatever its kind.
pub const TXK_RAFT_EVENT_APPLY: u32 = 2;
/// The reads up to `read` may be answered from what has been applied.
pub const TXK_RAFT_EVENT_READS_READY: u32 = 3;
/// The reads up to `read` that were not ready never will be.
pub const TXK_RAFT_EVENT_READS_FAILED: u32 = 4;

/// Something for your state machine. The fields that its kind does not name are 0.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_event {
    /// One of `TXK_RAFT_EVENT_`. Later versions may add more; skip those.
    pub kind: u32,
    /// 1 if `leader` is known.
    pub has_leader: u32,
    /// The leader of `term`.
    pub leader: u64,
    /// The node's term.
    pub term: u64,
    /// A number that `txk_raft_node_read` gave.
    pub read: u64,
    /// The entry to apply.
    pub entry: txk_raft_entry,
}

impl From<Event<'_>> for txk_raft_event {
    #[inline]
    fn from(event: Event<'_>) -> Self {
        let mut this = Self::default();
        match event {
            Event::Leader(term, leader) => {
                (this.kind, this.term) = (TXK_RAFT_EVENT_LEADER, term.0);
                (this.has_leader, this.leader) =
                    (leader.is_some().into(), leader.unwrap_or_default().0);
            }
            Event::Apply(entry) => (this.kind, this.entry) = (TXK_RAFT_EVENT_APPLY, entry.into()),
            Event::ReadsReady(id) => (this.kind, this.read) = (TXK_RAFT_EVENT_READS_READY, id.0),
            Event::ReadsFailed(id) => (this.kind, this.read) = (TXK_RAFT_EVENT_READS_FAILED, id.0),
            _ => {}
        }
        this
    }
}

/// The memory that a node with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_layout(
    config: *const txk_raft_node_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        let (_, layout) = pointers::config(config)?.check(Membership::default(), Detail::NONE)?;
        handle::layout::<txk_raft_node>(layout, size, align)
    })
}

/// Makes a node with an empty log. `founders` are the members that the cluster began with, the same
/// on each of them and on every start. A node that is added later has none.
///
/// Ownership: `memory` is the node's until it is destroyed. `founders` are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_raft_node_config,
    founders: *const txk_raft_member,
    count: usize,
    now_ns: u64,
    node: *mut *mut txk_raft_node,
) -> i32 {
    guard(|| {
        let founders = members::get(founders, count)?;
        let (config, layout) = pointers::config(config)?.check(founders, Detail::NONE)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, node)?;
        vacancy.fill(txk_raft_node(Node::new(&config, memory, now_ns)?))
    })
}

/// Ends a node. To its cluster that is a crash.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_destroy(node: *mut txk_raft_node) -> i32 {
    handle::destroy(node)
}

/// Takes a message from another node. `TXK_E_OTHER_CLUSTER` and `TXK_E_OTHER_NODE` say that the
/// sender has the wrong address for someone.
///
/// Ownership: a chunk's data is a part of `message`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_handle_message(
    node: *mut txk_raft_node,
    now_ns: u64,
    message: *const c_void,
    len: usize,
    received: *mut txk_raft_received,
) -> i32 {
    with(node, |this| {
        let (message, received) = (pointers::bytes(message, len)?, Out::new(received)?);
        received.set(this.0.handle_message(now_ns, message)?.into())
    })
}

/// As `txk_raft_node_handle_message`, for a caller that learns its routes from the messages that
/// arrive. `size` is `sizeof *receipt`.
///
/// Ownership: a chunk's data is a part of `message`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_receive(
    node: *mut txk_raft_node,
    now_ns: u64,
    message: *const c_void,
    len: usize,
    receipt: *mut txk_raft_receipt,
    size: usize,
) -> i32 {
    with(node, |this| {
        let message = pointers::bytes(message, len)?;
        pointers::check_sized(receipt, size)?;
        let received = this.0.handle_message(now_ns, message)?;
        pointers::put_sized(receipt, size, received.into())
    })
}

/// Campaigns, or sends heartbeats and checks the quorum. Harmless if called early.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_handle_timeout(
    node: *mut txk_raft_node,
    now_ns: u64,
) -> i32 {
    with(node, |this| {
        this.0.handle_timeout(now_ns);
        Ok(())
    })
}

/// The next event, or `TXK_NOT_READY`.
///
/// Ownership: an entry's data is the node's, and stays until the next call on it begins.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_poll_event(
    node: *mut txk_raft_node,
    event: *mut txk_raft_event,
) -> i32 {
    with(node, |this| {
        Out::new(event)?.set(this.0.poll_event().ok_or(NOT_READY)?.into())
    })
}

/// The node that the next message goes to, so that you can pick that connection's buffer; or
/// `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_next_destination(
    node: *mut txk_raft_node,
    to: *mut u64,
) -> i32 {
    with(node, |this| {
        Out::new(to)?.set(this.0.next_destination().ok_or(NOT_READY)?.0)
    })
}

/// Encodes the next message into `buffer`, or returns `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_poll_transmit(
    node: *mut txk_raft_node,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    to: *mut u64,
) -> i32 {
    with(node, |this| {
        let (out, to) = (OutBuffer::new(buffer, capacity, len)?, Out::new(to)?);
        to.set(
            out.transmit(|buffer| this.0.poll_transmit(now_ns, buffer))?
                .0,
        )
    })
}

/// When `handle_timeout` is next due; or `TXK_NOT_READY` once the node has stopped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_node_poll_timeout(
    node: *mut txk_raft_node,
    due_ns: *mut u64,
) -> i32 {
    with(node, |this| {
        Out::new(due_ns)?.set(this.0.poll_timeout().ok_or(NOT_READY)?)
    })
}
