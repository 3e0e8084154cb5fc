//! Messages and validated one-sided reads over anything shaped like an RDMA queue pair.
//!
//! - A [`Fabric`] is one reliable connection: posted work, completions and registered memory.
//! - A [`Channel`] carries whole, ordered messages over it, as HydraDB frames written into a ring
//!   that the receiver polls, or by Send/Recv. It also reads slots of the peer's table.
//! - A [`Table`] is the owner's side of those slots, and an [`AddressCache`] the reader's memory
//!   of where they are. A read yields a whole image of the right key, or a miss.
//!
//! Nothing here allocates, apart from the `shm` fabric when it connects, and nothing knows any
//! protocol. Traffic is not encrypted.

#![no_std]

#[cfg(feature = "shm")]
extern crate std;

mod cache;
mod channel;
mod fabric;
mod frame;
mod region;
#[cfg(feature = "shm")]
pub mod shm;
mod slot;
mod table;

pub use cache::AddressCache;
pub use channel::{Channel, ChannelConfig, ChannelError, Mode, Sent};
pub use fabric::{Capabilities, Completion, Fabric, FabricError, Operation, Work};
pub use region::Region;
pub use slot::{Miss, RawSlot};
pub use table::Table;
