//! A node with the transactional store: its life, messages and timers.

use core::ffi::c_void;

use raft_batch::{Destination, Membership, PeerId, Replica};

use super::members::{self, txk_raft_member};
use super::node::{TXK_RAFT_RECEIVED_REQUEST, txk_raft_receipt, txk_raft_received};
use super::node_config::txk_raft_node_config;
use super::replica_config::txk_raft_replica_config;
use crate::handle::{self, Handle, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Out, OutBuffer};
use crate::status::{Detail, NOT_READY, Status};

/// A Raft node with a strictly serializable key-value store. Drive it as a `txk_raft_node`, but it
/// has no events. Drain `poll_transmit` first, and drop what cannot be sent: it applies entries as
/// their replies leave.
pub struct txk_raft_replica(pub(super) Replica<'static>);

impl Handle for txk_raft_replica {
    const NAME: &'static [u8; 8] = b"raft-rep";
}

impl txk_raft_replica {
    #[inline]
    fn receive(&mut self, now_ns: u64, from: u64, message: &[u8]) -> Status<txk_raft_receipt> {
        let request = txk_raft_receipt {
            received: txk_raft_received {
                kind: TXK_RAFT_RECEIVED_REQUEST,
                ..Default::default()
            },
            is_outsider: 0,
        };
        let from_node = self.0.handle_message(now_ns, PeerId(from), message)?;
        Ok(from_node.map_or(request, Into::into))
    }
}

/// Back to a client or an administrator; `id` is the `from` that came with its request.
pub const TXK_RAFT_TO_PEER: u32 = 0;
/// To the replica whose node is `id`.
pub const TXK_RAFT_TO_NODE: u32 = 1;

/// Where a replica's message goes.
#[repr(C)]
pub struct txk_raft_destination {
    /// Which peer or node.
    pub id: u64,
    /// `TXK_RAFT_TO_PEER` or `TXK_RAFT_TO_NODE`.
    pub kind: u32,
}

impl From<Destination> for txk_raft_destination {
    #[inline]
    fn from(destination: Destination) -> Self {
        let (kind, id) = match destination {
            Destination::Peer(peer) => (TXK_RAFT_TO_PEER, peer.0),
            Destination::Node(node) => (TXK_RAFT_TO_NODE, node.0),
        };
        Self { id, kind }
    }
}

/// The memory that a replica with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_layout(
    config: *const txk_raft_replica_config,
    node_config: *const txk_raft_node_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        let (_, layout) =
            pointers::config(config)?.check(node_config, Membership::default(), Detail::NONE)?;
        handle::layout::<txk_raft_replica>(layout, size, align)
    })
}

/// Makes an empty replica. `founders` are as for `txk_raft_node_init`. Clients are sent on to the
/// leader by its address there.
///
/// Ownership: `memory` is the replica's until it is destroyed. `founders` are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_raft_replica_config,
    node_config: *const txk_raft_node_config,
    founders: *const txk_raft_member,
    count: usize,
    now_ns: u64,
    replica: *mut *mut txk_raft_replica,
) -> i32 {
    guard(|| {
        let founders = members::get(founders, count)?;
        let (config, layout) =
            pointers::config(config)?.check(node_config, founders, Detail::NONE)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, replica)?;
        vacancy.fill(txk_raft_replica(Replica::new(&config, memory, now_ns)?))
    })
}

/// Ends a replica. To its cluster that is a crash.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_destroy(replica: *mut txk_raft_replica) -> i32 {
    handle::destroy(replica)
}

/// Takes a message from a client, an administrator or another replica. Replies to the first two go
/// to `from`, your name for the sender. After `TXK_E_FULL`, drain `poll_transmit` and offer the
/// message again. Otherwise it is as `txk_raft_node_handle_message`.
///
/// Ownership: a chunk's data is a part of `message`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_handle_message(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    from: u64,
    message: *const c_void,
    len: usize,
    received: *mut txk_raft_received,
) -> i32 {
    with(replica, |this| {
        let (message, received) = (pointers::bytes(message, len)?, Out::new(received)?);
        received.set(this.receive(now_ns, from, message)?.received)
    })
}

/// As `txk_raft_replica_handle_message`, for a caller that learns its routes from the messages that
/// arrive. `size` is `sizeof *receipt`.
///
/// Ownership: a chunk's data is a part of `message`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_receive(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    from: u64,
    message: *const c_void,
    len: usize,
    receipt: *mut txk_raft_receipt,
    size: usize,
) -> i32 {
    with(replica, |this| {
        let message = pointers::bytes(message, len)?;
        pointers::check_sized(receipt, size)?;
        pointers::put_sized(receipt, size, this.receive(now_ns, from, message)?)
    })
}

/// As `txk_raft_node_handle_timeout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_handle_timeout(
    replica: *mut txk_raft_replica,
    now_ns: u64,
) -> i32 {
    with(replica, |this| {
        this.0.handle_timeout(now_ns);
        Ok(())
    })
}

/// Where the next message goes, so that you can pick that connection's buffer; or `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_next_destination(
    replica: *mut txk_raft_replica,
    to: *mut txk_raft_destination,
) -> i32 {
    with(replica, |this| {
        Out::new(to)?.set(this.0.next_destination().ok_or(NOT_READY)?.into())
    })
}

/// Encodes the next message into `buffer`, or returns `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_poll_transmit(
    replica: *mut txk_raft_replica,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    to: *mut txk_raft_destination,
) -> i32 {
    with(replica, |this| {
        let (out, to) = (OutBuffer::new(buffer, capacity, len)?, Out::new(to)?);
        to.set(
            out.transmit(|buffer| this.0.poll_transmit(now_ns, buffer))?
                .into(),
        )
    })
}

/// As `txk_raft_node_poll_timeout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_replica_poll_timeout(
    replica: *mut txk_raft_replica,
    due_ns: *mut u64,
) -> i32 {
    with(replica, |this| {
        Out::new(due_ns)?.set(this.0.poll_timeout().ok_or(NOT_READY)?)
    })
}
