//! What the txkit crates share: containers that live in the caller's memory, a byte codec,
//! hashing, time and randomness. Nothing here allocates, blocks or reads a clock.
//!
//! A structure describes its memory once, in a function over a [`Carver`]. That one function
//! both measures the memory and divides it up, so the two cannot disagree:
//!
//! ```
//! use txkit_base::{Arena, Carver, MemoryError, Slab, split_memory};
//!
//! fn carve<'m>(carver: &mut Carver<'m>) -> Result<(Slab<'m, u64>, Arena<'m>), MemoryError> {
//!     Ok((Slab::carve(carver, 100)?, Arena::carve(carver, 4096)?))
//! }
//!
//! let layout = Carver::measure(carve)?;
//! let mut buffer = [core::mem::MaybeUninit::uninit(); 16384];
//! let memory = split_memory(&mut &mut buffer[..], layout)?;
//! let (mut slab, mut arena) = carve(&mut Carver::new(memory, layout)?)?;
//!
//! let handle = slab.insert(7).expect("the slab is empty");
//! assert_eq!(slab.get(handle), Some(&7));
//! assert!(arena.alloc(1000).is_some());
//! # Ok::<(), MemoryError>(())
//! ```

#![no_std]

mod arena;
mod clock;
mod codec;
mod counters;
mod hash;
mod index;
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
pub use hash::{checksum, hash};
pub use index::HashIndex;
pub use list::{Link, List};
pub use memory::{Carver, MemoryError, split_memory};
pub use mirror::{Mirror, NoMirror, SlotAddress};
pub use protocol::{ConfigError, MessageError, PeerId, SubmitError, TooLarge, Transmit, require};
pub use ring::Ring;
pub use rng::{Rng, mix};
pub use slab::{Handle, Slab};
