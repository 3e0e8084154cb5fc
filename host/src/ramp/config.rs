//! The drivers' settings.

use ramp_core::PartitionConfig;

use crate::net::{Address, NetworkConfig};

/// The settings of a [`Server`](super::Server).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ServerConfig {
    /// For each partition. The server fills in `id`, `partitions` and `seed`.
    pub partition: PartitionConfig,
    /// The server takes `max_message_bytes` from the partition's limits.
    pub network: NetworkConfig,
    /// Each partition's space for one-sided reads; TCP needs none. Default 64 MiB.
    pub table_bytes: usize,
    /// Where to listen in place of the addresses that peers dial: one for each position served, or
    /// by default none.
    pub listen: Vec<Address>,
}

impl Default for ServerConfig {
    fn default() -> Self {
        Self {
            partition: PartitionConfig::new(0, 1, 0),
            network: NetworkConfig::default(),
            table_bytes: 64 << 20,
            listen: Vec::new(),
        }
    }
}

/// The settings of a [`DurableServer`](super::DurableServer).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DurableConfig {
    /// The same on every replica. The server fills in `id`, `partitions`, `seed` and `durable`.
    /// `max_replies` is 4,096 by default.
    pub partition: PartitionConfig,
    /// For the Raft node: its timers, snapshots and network, and whether it joins. The server
    /// [sizes](super::ReplicatedPartition::size_replica) its store.
    pub node: crate::raft::ServerConfig,
}

impl Default for DurableConfig {
    fn default() -> Self {
        let mut partition = PartitionConfig::new(0, 1, 0);
        partition.max_replies = 4096;
        Self {
            partition,
            node: crate::raft::ServerConfig::default(),
        }
    }
}

/// The settings of a [`Client`](super::Client) or a [`Pipeline`](super::Pipeline).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ClientConfig {
    /// For each core client. The driver fills in `partitions` and `seed`.
    pub client: ramp_core::ClientConfig,
    /// The access rule, the kind of messaging and the tuning. `silence_ns` is 3 s by default.
    pub network: NetworkConfig,
    /// How many slot addresses a pipeline remembers for each partition. Default 16,384.
    pub cached_addresses: u32,
}

impl Default for ClientConfig {
    fn default() -> Self {
        Self {
            client: ramp_core::ClientConfig::new(1, 0),
            network: NetworkConfig {
                silence_ns: NetworkConfig::CLIENT_SILENCE_NS,
                ..NetworkConfig::default()
            },
            cached_addresses: 1 << 14,
        }
    }
}
