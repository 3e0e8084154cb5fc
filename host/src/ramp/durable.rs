//! Drives one replica of a durable partition, with its directory.

use std::path::Path;

use raft_batch::{Replica, Role};
use ramp_core::{MessageError, PartitionCounters, PeerId};

use super::peers::Peers;
use super::{DurableConfig, NOT_LEADER, PROTOCOL, ReplicatedPartition, SetupError, Topology};
use crate::net::{ConnectionId, Event, LinkError, Network, NetworkCounters, Origin, StopHandle};
use crate::raft::{self, FIRST_TENANT_TAG, ServerError, Tenant};
use crate::{SystemClock, random_seed};

/// One replica of a partition that Raft keeps on disk. The replica that leads serves the clients.
///
/// Its one address takes clients, the other partitions, the other replicas and an
/// [`Administrator`](raft::Administrator::with_protocol).
pub struct DurableServer {
    topology: Topology,
    node: raft::Server,
    service: Service,
}

impl std::fmt::Debug for DurableServer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("DurableServer");
        fields
            .field("topology", &self.topology)
            .finish_non_exhaustive()
    }
}

struct Service {
    partition: ReplicatedPartition,
    peers: Peers,
    /// Whether the replica leads, even if it has not yet loaded the partition.
    leads: bool,
    /// The connections to tell that it does not.
    misled: Vec<ConnectionId>,
}

impl DurableServer {
    /// Recovers replica number `replica` of the partition at `position` from `directory`, and
    /// listens at its address. A partition's only replica is serving when this returns.
    pub fn bind(
        topology: &Topology,
        position: u16,
        replica: u16,
        directory: &Path,
        config: &DurableConfig,
    ) -> Result<Self, SetupError> {
        let replicas = topology.replicas(position)?;
        let last = replicas.addresses().len() - 1;
        if usize::from(replica) > last {
            return Err(SetupError::NoSuchReplica { replica, last });
        }
        let (mut settings, mut node) = (config.partition.clone(), config.node.clone());
        (settings.id, settings.partitions) = (position, topology.count());
        (settings.seed, node.storage.protocol) = (random_seed()?, PROTOCOL);
        ReplicatedPartition::size_replica(&settings, &mut node.replica)?;
        let partition = ReplicatedPartition::new(&settings, SystemClock::new().now_ns())?;
        let node = raft::Server::bind(replicas, replica, directory, &node)?;
        let mut topology = topology.clone();
        if last == 0 {
            topology.set_bound(position, node.address().clone());
        }
        let service = Service {
            partition,
            peers: Peers::new(&topology, FIRST_TENANT_TAG),
            leads: false,
            misled: Vec::new(),
        };
        let mut this = Self {
            topology,
            node,
            service,
        };
        // The first turn holds the settings against the data.
        let mut now_ns = this.turn(Some(0))?;
        while this.node.is_alone() && !this.is_serving() {
            now_ns = this.turn(Some(now_ns + 1_000_000))?;
        }
        Ok(this)
    }

    /// The cluster, with the port that the system chose in place of this server's port 0.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// A handle that makes [`run`](Self::run) return, at once or
    /// [once the lead is handed over](StopHandle::stop_gracefully).
    pub fn stop_handle(&self) -> StopHandle {
        self.node.stop_handle()
    }

    /// Whether this replica leads, and has loaded the partition.
    pub fn is_serving(&self) -> bool {
        self.service.partition.is_serving()
    }

    /// The partition's counters since this replica last gained the lead. All are 0 on a follower.
    pub fn counters(&self) -> PartitionCounters {
        self.service.partition.inspect(|core| core.counters())
    }

    /// Lends out the replica, for its status and counters.
    pub fn inspect<T>(&self, look: impl FnOnce(&Replica<'_>) -> T) -> T {
        self.node.inspect(look)
    }

    /// What the event loop has done.
    pub fn network_counters(&self) -> NetworkCounters {
        self.node.network_counters()
    }

    /// Serves until it is stopped, or fails.
    pub fn run(&mut self) -> Result<(), ServerError> {
        self.node.run_with(&mut self.service)
    }

    /// Does what is due, waits for input until `deadline_ns` at the latest, takes it in, and returns
    /// the time.
    pub fn turn(&mut self, deadline_ns: Option<u64>) -> Result<u64, ServerError> {
        self.node.turn_with(&mut self.service, deadline_ns)
    }
}

impl Tenant for Service {
    fn claims(&self, message: &[u8]) -> bool {
        ramp_core::is_message(message)
    }

    fn handle_message(
        &mut self,
        now_ns: u64,
        from: (Origin, ConnectionId),
        message: &[u8],
    ) -> Result<bool, LinkError> {
        let (origin, connection) = from;
        match origin {
            Origin::Dialled(tag @ FIRST_TENANT_TAG..) => self.peers.note_answer(tag, message)?,
            _ if self.leads => {}
            _ if self.misled.last() == Some(&connection) => {}
            _ => self.misled.push(connection),
        }
        match self
            .partition
            .handle_message(now_ns, PeerId(connection.to_bits()), message)
        {
            Err(MessageError::Malformed(error)) => Err(error.into()),
            result => Ok(result.is_ok() || !self.partition.is_serving()),
        }
    }

    fn handle_event(&mut self, now_ns: u64, tag: usize, event: Event) {
        self.peers.handle_event(now_ns, tag, event);
    }

    fn advance(
        &mut self,
        now_ns: u64,
        replica: &mut Replica<'_>,
        network: &mut Network,
    ) -> Result<bool, ServerError> {
        let has_proposed = self.partition.advance(now_ns, replica)?;
        self.leads = replica.node().status().role == Role::Leader;
        while let Some(destination) = self.partition.next_destination() {
            self.peers.send(network, destination, |buffer| {
                self.partition.poll_transmit(now_ns, buffer)
            });
        }
        for connection in self.misled.drain(..) {
            network.send(connection, &NOT_LEADER);
        }
        Ok(has_proposed)
    }

    fn poll_timeout(&self) -> Option<u64> {
        self.partition.poll_timeout()
    }
}
