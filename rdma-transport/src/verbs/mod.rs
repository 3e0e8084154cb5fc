//! The fabric on InfiniBand and RoCE devices: one reliable connection for each channel.
//!
//! Each end makes an [`Endpoint`] on a [`Device`], and the two swap [`Offer`]s by any means that
//! they trust: an offer holds remote keys. Neither may use its channel until both have connected.
//! Keep that side connection open, because an idle queue pair does not notice a dead peer.
//!
//! ```no_run
//! use rdma_transport::verbs::{Device, Endpoint, Selector};
//! use rdma_transport::{ChannelConfig, Mode};
//!
//! let device = Device::open(&Selector::default())?;
//! let (table, export) = device.table(1 << 20, 0xb007)?;
//!
//! let client = Endpoint::new(&device, &ChannelConfig::new(Mode::Write, 0x5eed), None)?;
//! let request = client.offer();
//! let server = Endpoint::new(&device, &request.config(), Some(export))?;
//! let reply = server.offer();
//! let (server, mut client) = (server.connect(&request)?, client.connect(&reply)?);
//!
//! assert!(client.send(&mut &b"hello"[..])?);
//! client.flush()?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A server that has its own protection domain, queue pairs and memory uses [`Device::adopt`],
//! [`Device::adopt_table`] and [`Endpoint::adopt`].

#![allow(unsafe_code)]

mod device;
mod endpoint;
mod error;
mod fabric;
mod memory;
mod offer;
mod port;
mod queue_pair;
pub mod raw;
mod selector;

use ibverbs_sys as sys;

pub use device::{Device, Export};
pub use endpoint::{Endpoint, Parts};
pub use error::{VerbsError, memlock_limit};
pub use fabric::VerbsFabric;
pub use offer::Offer;
pub use port::{Gid, GidKind, Port, ports};
pub use queue_pair::Depths;
pub use selector::Selector;
