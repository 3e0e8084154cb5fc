//! Read Atomic multi-partition (RAMP) transactions, as state machines that allocate nothing and
//! do no I/O.
//!
//! A [`Client`] reads or writes many keys at once across [`Partition`]s, without locks. No
//! transaction waits for another, and none needs a partition that holds none of its keys.
//!
//! # Guarantees
//!
//! - A read sees all of a write or none of it, and never sees an aborted write.
//! - A read that starts after a write was acknowledged sees that write or a later one.
//! - A write that starts after another to the same key was acknowledged replaces it, whatever the
//!   clocks say.
//! - The partitions finish or drop a dead client's write among themselves.
//!
//! Read Atomic is weaker than serializability: it does not prevent lost updates or write skew. A
//! transaction only reads or only writes, and names its keys up front. A partition keeps its data
//! in memory and restarts empty; a read that would be fractured by that ends in
//! [`Cause::DataLost`].
//!
//! # Driving it
//!
//! ```
//! use ramp_core::{Client, ClientConfig, Outcome, Partition, PartitionConfig, PeerId, split_memory};
//!
//! // 1. Give each node its memory.
//! let mut config = PartitionConfig::new(0, 1, 0x5eed);
//! (config.arena_bytes, config.max_keys, config.max_versions) = (1 << 20, 1000, 2000);
//! let client_config = ClientConfig::new(1, 7);
//! let mut heap = Vec::<u8>::with_capacity(32 << 20);
//! let pool = &mut heap.spare_capacity_mut();
//! let mut partition = Partition::new(&config, split_memory(pool, config.layout()?)?, 0)?;
//! let mut client = Client::new(&client_config, split_memory(pool, client_config.layout()?)?, 0)?;
//!
//! // 2. Carry messages between them until a transaction ends.
//! let mut run = |client: &mut Client| -> Result<Outcome, Box<dyn std::error::Error>> {
//!     let (now, mut buffer) = (0, [0; 1024]);
//!     loop {
//!         while let Some(request) = client.poll_transmit(now, &mut buffer)? {
//!             partition.handle_message(now, PeerId(0), &buffer[..request.len])?;
//!         }
//!         while let Some(reply) = partition.poll_transmit(now, &mut buffer)? {
//!             client.handle_message(now, 0, &buffer[..reply.len])?;
//!         }
//!         if let Some(event) = client.poll_event() {
//!             return Ok(event.outcome);
//!         }
//!     }
//! };
//!
//! // 3. Begin transactions, and release them when done.
//! let write = client.write(0, [("alice", Some("100")), ("bob", None)])?;
//! assert_eq!(run(&mut client)?, Outcome::Committed);
//! client.release(write);
//!
//! let read = client.read(0, ["alice", "bob"])?;
//! assert_eq!(run(&mut client)?, Outcome::Committed);
//! assert!(client.values(read).eq([Some(&b"100"[..]), None]));
//! client.release(read);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A real loop also calls `handle_timeout` when `poll_timeout` says so, and carries the messages
//! that partitions send to each other.
//!
//! # One-sided reads
//!
//! Give the partition a [`Mirror`], such as `rdma-transport`'s table, and set
//! [`ClientConfig::one_sided`]. The client then offers each key through [`Client::poll_fetch`]
//! before it sends any message, and learns slot addresses from the replies to those that missed.

#![no_std]
#![forbid(unsafe_code)]

mod client;

mod ids;
mod limits;
mod manifest;
mod partition;
mod wire;

pub use client::{
    Addresses, Cause, Client, ClientConfig, ClientCounters, Ended, Fetch, Outcome, Txn,
};
pub use ids::{MAX_PARTITIONS, Timestamp, fingerprint, partition_of};
pub use limits::{Algorithm, Limits};
pub use partition::{Destination, Partition, PartitionConfig, PartitionCounters};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, MessageError, Metric,
    MetricKind, Mirror, NoMirror, PeerId, SlotAddress, SubmitError, TooLarge, Transmit,
    split_memory,
};
