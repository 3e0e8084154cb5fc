//! Messages and validated one-sided reads over anything shaped like an RDMA queue pair.
//!
//! - A [`Fabric`] is one reliable connection: posted work, completions and registered memory.
//! - A [`Channel`] carries whole, ordered messages over it, as HydraDB frames written into a ring
//!   that the receiver polls, or by Send/Recv. It also reads slots of the peer's table.
//! - A [`Table`] is the owner's side of those slots, and an [`AddressCache`] the reader's memory
//!   of where they are. A read yields a whole image of the right key, or a miss.
//!
//! Nothing here allocates, apart from the `shm` and `verbs` fabrics as they connect, and nothing
//! knows any protocol. Traffic is not encrypted.
//!
//! ```
//! # #[cfg(feature = "shm")] {
//! use rdma_transport::{Mode, shm};
//! use rdma_transport::Mirror;
//!
//! let name = format!("tour-{}", std::process::id());
//! let (listener, mut table) = shm::Listener::bind(&name, 1 << 20, 0xb007)?;
//! let mut dialler = shm::Handshake::connect(&name, 0, Mode::Write, 0x5eed)?;
//! let mut server = listener.accept(0)?.finish()?;
//! let mut client = dialler.finish()?;
//!
//! assert!(client.send(&mut &b"hello"[..])?);
//! client.flush()?;
//! assert_eq!(server.receive(&mut [0; 64])?, Some(5));
//!
//! let slot = table.publish(None, b"key", &[b"image"]).expect("it fits");
//! assert!(client.read(slot, b"key", 1)?);
//! client.flush()?;
//! let (_token, bytes) = client.poll_read()?.expect("a shared-memory read ends at once");
//! assert_eq!(bytes.validate()?, b"image");
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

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
