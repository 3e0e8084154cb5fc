#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

pub mod admin;
pub mod backup;
mod client;
mod configuration;
mod entry;
pub mod files;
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
    Event, Fetch, Node, NodeConfig, NodeCounters, NodeFailure, Progress, ProposeError, ReadId,
    Received, RecoverError, Role, Standing, Status, Wanted,
};
pub use store::{Destination, Replica, ReplicaConfig, ReplicaCounters, WriteError};
pub use stored::{Chunk, Persist, Record, Snapshot};
pub use transaction::{Bulk, Limits, Operation, Reason, Rejection, Results, Values};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, MessageError, Metric,
    MetricKind, PeerId, Reader, SubmitError, TooLarge, Transmit, Writer, split_memory,
};
