#![doc = include_str!("../README.md")]
#![no_std]

mod arena;
mod clock;
mod codec;
mod counters;
mod disk;
mod hash;
mod index;
mod journal_file;
mod list;
mod memory;
mod mirror;
mod protocol;
mod ring;
mod rng;
mod slab;

pub use arena::{Allocator, Arena, Block, MAX_CLASSES, OwnedSpace, Space};
pub use clock::Clock;
pub use codec::{BufferTooSmall, DecodeError, Reader, Writer};
pub use counters::{Counters, Metric, MetricKind};
pub use disk::Disk;
pub use hash::{Checksum, checksum, hash};
pub use index::HashIndex;
pub use journal_file::JournalFile;
pub use list::{Link, List};
pub use memory::{Carver, MemoryError, split_memory};
pub use mirror::{Mirror, NoMirror, SlotAddress};
pub use protocol::{ConfigError, MessageError, PeerId, SubmitError, TooLarge, Transmit, require};
pub use ring::Ring;
pub use rng::{Rng, mix};
pub use slab::{Handle, Slab};
