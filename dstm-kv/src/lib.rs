#![doc = include_str!("../README.md")]
#![no_std]
#![forbid(unsafe_code)]

mod client;
mod command;
mod items;
pub mod memcached;
mod memory_store;
mod names;
mod placement;
pub mod redis;
mod text;

pub use client::{
    CallError, Cause, Client, ClientConfig, ClientCounters, Damage, Event, Manager, Outcome,
    SweepRule, Tag, Txn, Use,
};
pub use command::{Action, BadName, Command, Decoded, Reply, Token, Unexpected, Unfit};
pub use memory_store::MemoryStore;
pub use names::{MAX_NAME_BYTES, Name, Prefix};
pub use placement::{ServerId, place};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, Metric, MetricKind, TooLarge,
    split_memory,
};
