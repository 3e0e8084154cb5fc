// The tour's example needs `shm`.
#![cfg_attr(feature = "shm", doc = include_str!("../README.md"))]
#![cfg_attr(not(feature = "shm"), doc = env!("CARGO_PKG_DESCRIPTION"))]
#![no_std]

#[cfg(any(test, feature = "std"))]
extern crate std;

mod cache;
mod channel;
mod counters;
mod fabric;
mod frame;
mod region;
#[cfg(feature = "shm")]
pub mod shm;
mod slot;
mod table;
#[cfg(feature = "verbs")]
pub mod verbs;

pub use cache::AddressCache;
pub use channel::{Channel, ChannelConfig, ChannelError, Interest, Mode, Sent};
pub use counters::{ChannelCounters, TableCounters};
pub use fabric::{Capabilities, Completion, Fabric, FabricError, Operation, Work};
pub use region::Region;
pub use slot::{Miss, RawSlot};
pub use table::Table;
#[cfg(feature = "std")]
pub use table::{Backing, SharedTable};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, Metric, MetricKind, Mirror,
    SlotAddress, split_memory,
};
