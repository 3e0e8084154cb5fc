//! The transactions of `dstm-kv` on memcached, Redis, a Raft group or a store in this process: a
//! blocking [`Client`], a [`Pipeline`] for many transactions at once, and the [`Connections`] under
//! both. A [`RaftAdapter`] joins the two core clients for an event loop of your own.
//!
//! ```
//! use txkit_host::dstm::Client;
//!
//! // Or "memcached://10.0.0.1:11211,memcached://10.0.0.2:11211".
//! let mut client = Client::connect(&"memory://tour".parse()?)?;
//! let old = client.transact(|txn| {
//!     let old = txn.get(b"alice")?;
//!     txn.put(b"alice", b"100")?;
//!     Ok(old)
//! })?;
//! assert_eq!(old, None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod client;
mod config;
mod connections;
mod enrolment;
mod error;
mod link;
mod local;
mod pipeline;
mod raft;
mod servers;

pub use crate::{PeerError, SetupError};
pub use client::{Client, Transaction};
pub use config::{ClientConfig, Stores, UrlError};
pub use connections::Connections;
pub use error::{Failure, SweepError, TxnError};
pub use pipeline::Pipeline;
pub use raft::{RaftAdapter, UnfitGroup};
