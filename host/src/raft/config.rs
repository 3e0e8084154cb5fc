//! The drivers' settings.

use raft_batch::{Membership, NodeId, ReplicaConfig};

use super::StorageConfig;
use crate::net::{Address, NetworkConfig};

/// The settings of a [`Server`](super::Server).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ServerConfig {
    /// The server fills in the node's `id`, `founders` and `seed`.
    pub replica: ReplicaConfig,
    /// When to take snapshots, and the protocol that names the directory and the connections.
    pub storage: StorageConfig,
    /// The server takes `max_message_bytes` from the replica's limits. By default it sleeps at
    /// once, as its peers' syncs take longer than a wake-up. A `silence_ns` of 0 stands for four
    /// election times, and at least 1 s.
    pub network: NetworkConfig,
    /// Whether a new directory waits to be added to a running cluster. Otherwise the cluster's
    /// addresses are the founders. Default false.
    pub joins: bool,
    /// Where to listen in place of the address that peers dial, as behind NAT. Default `None`.
    pub listen: Option<Address>,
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
            listen: None,
        }
    }
}

/// The settings of a [`Client`](super::Client) or a [`Pipeline`](super::Pipeline).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientConfig {
    /// For each core client. The driver fills in `seed`.
    pub client: raft_batch::ClientConfig,
    /// The access rule and the tuning. `silence_ns` is 3 s by default.
    pub network: NetworkConfig,
}

impl Default for ClientConfig {
    fn default() -> Self {
        Self {
            client: raft_batch::ClientConfig::new(0),
            network: NetworkConfig {
                silence_ns: NetworkConfig::CLIENT_SILENCE_NS,
                ..sleeping()
            },
        }
    }
}
