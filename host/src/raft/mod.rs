//! The replicated store of `raft-batch`: a [`Server`] with its [`Storage`], a blocking [`Client`],
//! a [`Pipeline`] for many requests at once, an [`Administrator`], and a [`Backup`].
//!
//! ```
//! use raft_batch::Operation::{Add, Put};
//! use txkit_host::raft::{Client, Server, ServerConfig};
//!
//! let directory = std::env::temp_dir().join(format!("txkit-tour-{}", std::process::id()));
//! let cluster = format!("shm://tour-{}", std::process::id()).parse()?;
//! let mut server = Server::bind(&cluster, 0, &directory, &ServerConfig::default())?;
//! std::thread::spawn(move || server.run());
//!
//! let mut client = Client::connect(&cluster)?;
//! let values = client.transact(&[Put(b"alice", b"100"), Add(b"alice", -10)])?;
//! assert_eq!(values, [Some(b"90".to_vec())]);
//! # std::fs::remove_dir_all(directory)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod administrator;
pub(crate) mod backup;
mod canvass;
mod client;
mod config;
mod departure;
mod error;
mod logbook;
mod pipeline;
mod routes;
mod server;
mod storage;
mod tenant;

pub use crate::SetupError;
pub use administrator::{AdminError, Administrator, Removal};
pub use backup::{Backup, BackupError, Contents};
pub use client::{Answer, Client};
pub use config::{ClientConfig, ServerConfig};
pub use error::{Failure, Rejection, ServerError, TxnError};
pub use pipeline::Pipeline;
pub use server::Server;
pub use storage::{StoppedStorage, Storage, StorageConfig, StorageError, Stored};

pub(crate) use tenant::{FIRST_TENANT_TAG, Tenant};

use crate::net::{Address, Protocol};

/// How Raft is named in the handshake.
pub const PROTOCOL: Protocol = Protocol::new("raft", 1);

/// A member's address, which these drivers keep as text.
fn parse_address(bytes: &[u8]) -> Option<Address> {
    std::str::from_utf8(bytes).ok()?.parse().ok()
}
