//! Raft, and a strictly serializable key-value store on it, as state machines that allocate
//! nothing and do no I/O. Each layer can be used alone.
//!
//! - A [`Node`] is Raft for any state machine: pre-vote, check-quorum, pipelined batches,
//!   asynchronous storage, ReadIndex and lease reads, snapshots, learners, joint consensus and
//!   leader transfer.
//! - A [`Replica`] is a node with a transactional store, and a [`Client`] runs transactions on a
//!   cluster of them, each exactly once.
//!
//! # Guarantees
//!
//! While a majority keeps its storage, a committed entry is never lost, and every node applies the
//! same entries in the same order. That needs no clock, unless leases are turned on. Progress needs
//! a majority that can reach each other. Nodes may crash, but must not lie.
//!
//! # Driving a node
//!
//! ```
//! use raft_batch::{EntryKind, Event, Membership, Node, NodeConfig, NodeId, Role, split_memory};
//!
//! // 1. Name the founders, and give each node its memory.
//! let mut founders = Membership::default();
//! (0..3).try_for_each(|id| founders.insert(NodeId(id), b"", true))?;
//! let mut heap = Vec::<u8>::with_capacity(64 << 20);
//! let pool = &mut heap.spare_capacity_mut();
//! let mut nodes = Vec::new();
//! for id in 0..3 {
//!     let config = NodeConfig::new(NodeId(id), founders.clone(), 0x5eed);
//!     nodes.push(Node::new(&config, split_memory(pool, config.layout()?)?, 0)?);
//! }
//!
//! // 2. Turn each one: time, proposals, events, storage, messages.
//! let (mut buffer, mut applied, mut proposed) = ([0; 4096], 0, false);
//! for now in (0..200).map(|turn| turn * 10_000_000) {
//!     for at in 0..3 {
//!         nodes[at].handle_timeout(now);
//!         if nodes[at].status().role == Role::Leader && !proposed {
//!             proposed = nodes[at].propose(b"hello").is_ok();
//!         }
//!         while let Some(event) = nodes[at].poll_event() {
//!             if let Event::Apply(entry) = event {
//!                 applied += usize::from(entry.kind == EntryKind::Command && entry.data == b"hello");
//!             }
//!         }
//!         while let Some(record) = nodes[at].poll_persist(&mut buffer)? {
//!             // Append `buffer[..record.len]` to a file, and sync it.
//!             nodes[at].handle_persisted(now, record.sequence);
//!         }
//!         while let Some(message) = nodes[at].poll_transmit(now, &mut buffer)? {
//!             nodes[message.to.0 as usize].handle_message(now, &buffer[..message.len])?;
//!         }
//!     }
//! }
//! assert_eq!(applied, 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A real loop also answers [`Node::poll_fetch`] from storage, and takes a snapshot now and then.
//! `txkit-host` has such a loop, and storage that either layer can use.

#![no_std]
#![forbid(unsafe_code)]

pub mod admin;
mod client;
mod entry;
mod ids;
mod listing;
mod membership;
mod node;
mod store;
mod stored;
mod transaction;
mod wire;

pub use client::{Cause, Client, ClientConfig, ClientCounters, Ended, Outcome, Txn};
pub use entry::{Entries, Entry, EntryKind};
pub use ids::{Index, NodeId, Position, Term};
pub use listing::{Listing, Page};
pub use membership::{MAX_ADDRESS_BYTES, MAX_MEMBERS, Member, Membership, MembershipError};
pub use node::{
    Event, Fetch, Node, NodeConfig, NodeCounters, NodeFailure, ProposeError, ReadId, Received,
    RecoverError, Role, Status, Wanted,
};
pub use store::{Destination, Replica, ReplicaConfig, ReplicaCounters};
pub use stored::{Chunk, Persist, Record, Snapshot};
pub use transaction::{Bulk, Limits, Operation, Reason, Rejection, Results, Values};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, MessageError, Metric,
    MetricKind, PeerId, Reader, SubmitError, TooLarge, Transmit, Writer, split_memory,
};
