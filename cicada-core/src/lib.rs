#![doc = include_str!("../README.md")]
#![no_std]

#[cfg(not(target_has_atomic = "64"))]
compile_error!(
    "cicada-core needs 64-bit atomics, which this target does not have; the other txkit protocols need none"
);

mod backoff;
mod chain;
mod clock;
mod config;
mod counters;
mod error;
mod garbage;
mod heap;
mod ids;
mod index;
mod memory;
mod store;
mod sync;
mod table;
mod timeline;
mod transaction;
mod version;
mod wal;
mod worker;

pub use config::{Index, LogConfig, MAX_TABLES, MAX_WORKERS, StoreConfig, TableConfig};
pub use counters::StoreCounters;
pub use error::{Cause, JoinError};
pub use ids::{RecordId, TableId, Timestamp};
pub use store::Store;
pub use transaction::{Entry, Transaction};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, Metric, MetricKind, TooLarge,
    split_memory,
};
pub use wal::{Disk, FileName, Journal, JournalError, Log, Persist, Progress};
pub use worker::{Worker, WorkerCounters};
