//! RAMP over TCP, shared memory and verbs: a [`Server`] for partitions in memory, a [`DurableServer`]
//! for one that Raft keeps on disk, a blocking [`Client`], a [`Pipeline`] for many transactions at once,
//! and a [`Backup`] of durable partitions.
//!
//! ```
//! use txkit_host::ramp::{Client, Server, ServerConfig};
//!
//! let cluster = "tcp://127.0.0.1:0,tcp://127.0.0.1:0".parse()?;
//! let mut server = Server::bind(&cluster, &[0, 1], &ServerConfig::default())?;
//! let mut client = Client::connect(server.topology())?;
//! std::thread::spawn(move || server.run());
//!
//! client.put([("alice", "100"), ("bob", "50")])?;
//! client.delete(["bob"])?;
//! assert_eq!(client.get(["alice", "bob"])?, [Some(b"100".to_vec()), None]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod backup;
mod client;
mod config;
mod durable;
mod error;
mod peers;
mod pipeline;
mod replicated;
mod server;
mod topology;

pub use crate::SetupError;
pub use backup::Backup;
pub use client::Client;
pub use config::{ClientConfig, DurableConfig, ServerConfig};
pub use durable::DurableServer;
pub use error::{Failure, TxnError};
pub use pipeline::Pipeline;
pub use replicated::{PartitionError, ReplicatedPartition};
pub use server::Server;
pub use topology::Topology;

use crate::net::Protocol;

/// How RAMP is named in the handshake.
pub const PROTOCOL: Protocol = Protocol::new("ramp", 1);

/// What a replica that does not lead answers to any RAMP message. The sender tries another.
const NOT_LEADER: [u8; 2] = [1, 127];
