#![doc = include_str!("../README.md")]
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
pub use partition::{
    Changes, Destination, Partition, PartitionConfig, PartitionCounters, Persist, RecoverError,
    StorageNeeds, renew_boot,
};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, MessageError, Metric,
    MetricKind, Mirror, NoMirror, PeerId, SlotAddress, SubmitError, TooLarge, Transmit,
    split_memory,
};
pub use wire::is_message;
