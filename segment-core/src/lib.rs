//! Replicated objects that keep an invariant, and coordinate only when a transaction leaves the
//! current *segment*: a part of the invariant and of the transactions within which merges are safe.
//! It allocates nothing, and leaves all I/O to its caller.
//!
//! `txkit segment synth` finds the segments of an object, and writes the [`Object`] for it.
//!
//! # Guarantees
//!
//! If the segments are confluent, no replica ever holds an invalid state, and replicas that can reach
//! each other converge. Messages may be lost, repeated and reordered, and replicas may crash and come
//! back with their records. This is not serializability: a local transaction sees only its replica.
//!
//! While a replica is away, the others go on reading, and committing within their segments. An object
//! that needs coordination waits, frozen, until all replicas are back.
//!
//! # Driving replicas
//!
//! ```
//! use segment_core::lattice::{Counter, Lattice};
//! use segment_core::{Object, Outcome, Overflow, Replica, ReplicaConfig, split_memory};
//!
//! // 1. Describe the object: a stock that never goes below 0. A transaction is a replica and an amount.
//! struct Stock;
//! impl Object for Stock {
//!     type State = Counter<2>;
//!     type Txn = (u8, i64);
//!     fn start(&self) -> Counter<2> { Counter::default() }
//!     fn merge(&self, state: &mut Counter<2>, other: &Counter<2>) { state.merge(other) }
//!     fn apply(&self, state: &Counter<2>, txn: &(u8, i64)) -> Result<Counter<2>, Overflow> {
//!         let mut next = *state;
//!         next.add(txn.0.into(), txn.1).map(|()| next)
//!     }
//!     fn is_valid(&self, state: &Counter<2>) -> Result<bool, Overflow> { Ok(state.value() >= 0) }
//!     fn segment(&self, _: &Counter<2>) -> Option<u16> { Some(0) }
//!     fn allows(&self, _: u16, _: &(u8, i64)) -> bool { true }
//!     fn contains(&self, _: u16, agreed: &Counter<2>, state: &Counter<2>) -> Result<bool, Overflow> {
//!         Ok(state.is_within_shares(agreed))
//!     }
//! }
//!
//! // 2. Give each replica its memory.
//! let mut heap = Vec::<u8>::with_capacity(1 << 16);
//! let (pool, mut replicas) = (&mut heap.spare_capacity_mut(), Vec::new());
//! for id in 0..2 {
//!     let config = ReplicaConfig::new(id, 2, 10);
//!     let memory = split_memory(pool, config.layout(&Stock)?)?;
//!     replicas.push(Replica::new(&config, Stock, memory, 0)?);
//! }
//!
//! // 3. Run transactions, and turn the replicas: time, storage, messages.
//! assert_eq!(replicas[0].execute(7, &(0, 10))?, Outcome::Committed);
//! replicas[1].coordinate(7, &(1, -4))?;
//! let mut buffer = [0; 1024];
//! for (now_ns, at) in (0..4).map(|turn| (turn as u64, turn % 2)) {
//!     replicas[at].handle_timeout(now_ns);
//!     while let Some(record) = replicas[at].poll_persist(&mut buffer)? {
//!         // Append `buffer[..record.len]` to a file, and sync it.
//!         replicas[at].handle_persisted(0, record.sequence);
//!     }
//!     while let Some(message) = replicas[at].poll_transmit(0, &mut buffer)? {
//!         replicas[usize::from(message.to)].handle_message(now_ns, &buffer[..message.len])?;
//!     }
//! }
//! assert!(replicas[1].poll_event().unwrap().is_committed);
//! // Each may now take 3 by itself.
//! assert_eq!(replicas[1].execute(7, &(1, -3))?, Outcome::Committed);
//! assert_eq!(replicas[1].execute(7, &(1, -1))?, Outcome::Coordinating);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![no_std]
#![forbid(unsafe_code)]

mod config;
mod coordination;
mod gossip;
pub mod lattice;
mod marks;
mod object;
mod replica;
mod report;
mod storage;
mod wire;

pub use config::{MAX_REPLICAS, ReplicaConfig, ReplicaCounters};
pub use object::{Object, Overflow};
pub use replica::{Ended, ExecuteError, Outcome, Replica};
pub use storage::Persist;
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, MessageError, Metric,
    MetricKind, Reader, Transmit, Writer, split_memory,
};
pub use wire::Wire;
