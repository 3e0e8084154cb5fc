//! RAMP over TCP, shared memory and verbs: a [`Server`] for partitions, a blocking [`Client`], and a
//! [`Pipeline`] for many transactions at once.
//!
//! ```
//! use txkit_host::ramp::{Client, Server, ServerConfig};
//!
//! let cluster = "tcp://127.0.0.1:0,tcp://127.0.0.1:0".parse()?;
//! let mut server = Server::bind(&cluster, &[0, 1], &ServerConfig::default())?;
//! let mut client = Client::connect(server.cluster())?;
//! std::thread::spawn(move || server.run());
//!
//! client.put([("alice", "100"), ("bob", "50")])?;
//! client.delete(["bob"])?;
//! assert_eq!(client.get(["alice", "bob"])?, [Some(b"100".to_vec()), None]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod client;
mod config;
mod error;
mod pipeline;
mod server;

pub use crate::SetupError;
pub use client::Client;
pub use config::{ClientConfig, ServerConfig};
pub use error::{Failure, TxnError};
pub use pipeline::Pipeline;
pub use server::Server;

use crate::net::{Cluster, Protocol};

/// How RAMP is named in the handshake.
pub const PROTOCOL: Protocol = Protocol::new("ramp", 1);

/// A count that is too high stays too high, for the core to refuse.
fn partition_count(cluster: &Cluster) -> u16 {
    u16::try_from(cluster.addresses().len()).unwrap_or(u16::MAX)
}
