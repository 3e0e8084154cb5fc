//! The drivers' settings.

use raft_batch::{Membership, NodeId, ReplicaConfig};

use super::StorageConfig;
use crate::net::NetworkConfig;

/// The settings of a [`Server`](super::Server).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ServerConfig {
    /// The server fills in the node's `id`, `founders` and `seed`.
    pub replica: ReplicaConfig,
    /// When to take snapshots, and the protocol that names the directory and the connections.
    pub storage: StorageConfig,
    /// The server takes `max_message_bytes` from the replica's limits. By default it sleeps at
    /// once, as its peers' syncs take longer than a wake-up.
    pub network: NetworkConfig,
    /// Whether a new directory waits to be added to a running cluster. Otherwise the cluster's
    /// addresses are the founders. Default false.
    pub joins: bool,
}

fn sleeping() -> NetworkConfig {
    NetworkConfig {
        spin_ns: 0,
        ..NetworkConfig::default()
    }
}

impl Default for ServerConfig {
    fn default() -> Self {
        Self {
            replica: ReplicaConfig::new(NodeId(0), Membership::default(), 0),
            storage: StorageConfig::default(),
            network: sleeping(),
            joins: false,
        }
    }
}

/// The settings of a [`Client`](super::Client) or a [`Pipeline`](super::Pipeline).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientConfig {
    /// For each core client. The driver fills in `seed`.
    pub client: raft_batch::ClientConfig,
    /// The access rule and the tuning.
    pub network: NetworkConfig,
}

impl Default for ClientConfig {
    fn default() -> Self {
        Self {
            client: raft_batch::ClientConfig::new(0),
            network: sleeping(),
        }
    }
}
