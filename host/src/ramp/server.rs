//! Drives partitions from one thread.

use std::io;

use ramp_core::{MessageError, Partition, PartitionCounters, PeerId};
use rdma_transport::SharedTable;
use self_cell::{MutBorrow, self_cell};

use super::peers::Peers;
use super::{PROTOCOL, ServerConfig, SetupError, Topology};
use crate::net::{Event, EventKind, Network, NetworkCounters, Origin, StopHandle};
use crate::{Memory, random_seed};

type Core<'m> = Partition<'m, Option<SharedTable>>;

self_cell!(
    struct OwnedCore {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: Core,
    }
);

/// One or more partitions of a cluster, in memory, with their listeners.
pub struct Server {
    topology: Topology,
    cores: Vec<OwnedCore>,
    wiring: Wiring,
}

impl std::fmt::Debug for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Server")
            .field("topology", &self.topology)
            .finish_non_exhaustive()
    }
}

/// What the partitions share. A listener's tag is its partition's place in `cores`.
struct Wiring {
    network: Network,
    /// For each hosted partition. Each has `partitions` tags.
    peers: Vec<Peers>,
    partitions: usize,
}

impl Server {
    /// Listens for the partitions at `positions` of a cluster. They start empty.
    pub fn bind(
        topology: &Topology,
        positions: &[u16],
        config: &ServerConfig,
    ) -> Result<Self, SetupError> {
        txkit_base::require(
            config.listen.is_empty() || config.listen.len() == positions.len(),
            "there must be one address to listen on for each position served",
        )?;
        let mut topology = topology.clone();
        let mut partition = config.partition.clone();
        (partition.id, partition.partitions) = (0, topology.count());
        let layout = partition.layout()?;
        let mut network_config = config.network.clone();
        network_config.max_message_bytes = partition.limits.max_message_bytes;
        let mut network = Network::new(PROTOCOL, &network_config)?;

        let mut cores = Vec::new();
        for (tag, &position) in positions.iter().enumerate() {
            if positions[..tag].contains(&position) {
                return Err(SetupError::RepeatedPosition(position));
            }
            let [address] = topology.replicas(position)?.addresses() else {
                return Err(SetupError::Replicated(position));
            };
            let (bound, mirror) =
                network.listen_as(address, config.listen.get(tag), tag, config.table_bytes)?;
            topology.set_bound(position, bound);
            (partition.id, partition.seed) = (position, random_seed()?);
            cores.push(OwnedCore::try_new(
                MutBorrow::new(Memory::new(layout)?),
                |memory| {
                    Partition::with_mirror(
                        &partition,
                        memory.borrow_mut().as_uninit(),
                        mirror,
                        network.now_ns(),
                    )
                },
            )?);
        }

        let partitions = topology.partitions().len();
        let peers = (0..cores.len()).map(|hosted| Peers::new(&topology, hosted * partitions));
        let wiring = Wiring {
            network,
            peers: peers.collect(),
            partitions,
        };
        Ok(Self {
            topology,
            cores,
            wiring,
        })
    }

    /// The cluster, with the ports that the system chose in place of this server's port 0.
    pub fn topology(&self) -> &Topology {
        &self.topology
    }

    /// A handle that makes [`run`](Self::run) return.
    pub fn stop_handle(&self) -> StopHandle {
        self.wiring.network.stop_handle()
    }

    /// Each hosted partition's position and counters.
    pub fn counters(&self) -> impl Iterator<Item = (u16, PartitionCounters)> {
        let cores = self.cores.iter();
        cores.map(|core| core.with_dependent(|_, core| (core.config().id, core.counters())))
    }

    /// What the event loop has done.
    pub fn network_counters(&self) -> NetworkCounters {
        self.wiring.network.counters()
    }

    /// Serves until it is stopped.
    pub fn run(&mut self) -> io::Result<()> {
        while !self.wiring.network.is_stopped() {
            self.turn(None)?;
        }
        Ok(())
    }

    /// Waits for work until `deadline_ns` at the latest, does it, and returns the time.
    pub fn turn(&mut self, deadline_ns: Option<u64>) -> io::Result<u64> {
        let timers = self
            .cores
            .iter()
            .filter_map(|core| core.with_dependent(|_, core| core.poll_timeout()));
        let timer_ns = timers.min();
        let now_ns = self
            .wiring
            .network
            .wait(timer_ns.into_iter().chain(deadline_ns).min())?;
        while let Some(event) = self.wiring.network.poll_event() {
            self.handle_event(now_ns, event);
        }
        if timer_ns.is_some_and(|timer_ns| timer_ns <= now_ns) {
            for (hosted, core) in self.cores.iter_mut().enumerate() {
                core.with_dependent_mut(|_, core| {
                    core.handle_timeout(now_ns);
                    self.wiring.transmit(hosted, core);
                });
            }
        }
        Ok(now_ns)
    }

    fn handle_event(&mut self, now_ns: u64, event: Event) {
        let hosted = match (event.origin, &event.kind) {
            (Origin::Accepted(tag), EventKind::Readable) => tag,
            (Origin::Dialled(tag), EventKind::Readable) => tag / self.wiring.partitions,
            (Origin::Dialled(tag), _) => {
                return self.wiring.peers[tag / self.wiring.partitions]
                    .handle_event(now_ns, tag, event);
            }
            (Origin::Accepted(_), _) => return,
        };
        self.cores[hosted].with_dependent_mut(|_, core| self.wiring.serve(hosted, core, &event));
    }
}

impl Wiring {
    fn serve(&mut self, hosted: usize, core: &mut Core<'_>, event: &Event) {
        let connection = event.connection;
        let (now_ns, peer) = (self.network.now_ns(), PeerId(connection.to_bits()));
        while let Some(message) = self.network.receive(connection) {
            if let Origin::Dialled(tag) = event.origin
                && let Err(cause) = self.peers[hosted].note_answer(tag, message)
            {
                return self.network.close(connection, cause);
            }
            if let Err(MessageError::Malformed(error)) = core.handle_message(now_ns, peer, message)
            {
                return self.network.close(connection, error.into());
            }
            self.transmit(hosted, core);
        }
        // The peer can work on these answers while the other connections are served.
        self.network.flush(connection);
    }

    fn transmit(&mut self, hosted: usize, core: &mut Core<'_>) {
        let now_ns = self.network.now_ns();
        while let Some(destination) = core.next_destination() {
            self.peers[hosted].send(&mut self.network, destination, |buffer| {
                core.poll_transmit(now_ns, buffer)
            });
        }
    }
}
