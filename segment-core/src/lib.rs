#![doc = include_str!("../README.md")]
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
