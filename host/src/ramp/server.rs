//! Drives partitions from one thread.

use std::io;

use ramp_core::{Destination, MessageError, Partition, PartitionCounters, PeerId};
use rdma_transport::SharedTable;
use self_cell::{MutBorrow, self_cell};

use super::{PROTOCOL, ServerConfig, SetupError, partition_count};
use crate::net::{
    Cluster, ConnectionId, Dialler, Event, EventKind, Network, NetworkCounters, Origin, StopHandle,
};
use crate::{Memory, random_seed};

type Core<'m> = Partition<'m, Option<SharedTable>>;

self_cell!(
    struct OwnedCore {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: Core,
    }
);

/// One or more partitions of a cluster, with their listeners.
pub struct Server {
    cluster: Cluster,
    cores: Vec<OwnedCore>,
    wiring: Wiring,
}

impl std::fmt::Debug for Server {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Server")
            .field("cluster", &self.cluster)
            .finish_non_exhaustive()
    }
}

/// What the partitions share. A listener's tag is its partition's place in `cores`.
struct Wiring {
    network: Network,
    /// For each hosted partition, one for every position; the tag is the place in this list.
    /// They connect only when a write has to be finished without its client.
    diallers: Vec<Dialler>,
    partitions: usize,
    /// Receives the messages that have nowhere to go.
    discard: Vec<u8>,
}

impl Server {
    /// Listens for the partitions at `positions` of `cluster`. They start empty.
    pub fn bind(
        cluster: &Cluster,
        positions: &[u16],
        config: &ServerConfig,
    ) -> Result<Self, SetupError> {
        let mut addresses = cluster.addresses().to_vec();
        let mut partition = config.partition.clone();
        (partition.id, partition.partitions) = (0, partition_count(cluster));
        let layout = partition.layout()?;
        let mut network_config = config.network.clone();
        network_config.max_message_bytes = partition.limits.max_message_bytes;
        let mut network = Network::new(PROTOCOL, &network_config)?;

        let mut cores = Vec::new();
        for (tag, &position) in positions.iter().enumerate() {
            if positions[..tag].contains(&position) {
                return Err(SetupError::RepeatedPosition(position));
            }
            let last = addresses.len() - 1;
            let address = addresses
                .get_mut(usize::from(position))
                .ok_or(SetupError::NoSuchPosition { position, last })?;
            let (bound, mirror) = network.listen_with_table(address, tag, config.table_bytes)?;
            *address = bound;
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

        let targets = positions.iter().flat_map(|_| addresses.iter().cloned());
        let diallers = targets
            .enumerate()
            .map(|(tag, address)| Dialler::new(address, tag))
            .collect();
        let wiring = Wiring {
            network,
            diallers,
            partitions: addresses.len(),
            discard: Vec::new(),
        };
        let cluster = Cluster::new(addresses).map_err(io::Error::other)?;
        Ok(Self {
            cluster,
            cores,
            wiring,
        })
    }

    /// The cluster, with the ports that the system chose in place of this server's port 0.
    pub fn cluster(&self) -> &Cluster {
        &self.cluster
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
                return self.wiring.diallers[tag].handle_event(now_ns, event);
            }
            (Origin::Accepted(_), _) => return,
        };
        self.cores[hosted]
            .with_dependent_mut(|_, core| self.wiring.serve(hosted, core, event.connection));
    }
}

impl Wiring {
    fn serve(&mut self, hosted: usize, core: &mut Core<'_>, connection: ConnectionId) {
        let (now_ns, peer) = (self.network.now_ns(), PeerId(connection.to_bits()));
        while let Some(message) = self.network.receive(connection) {
            if let Err(MessageError::Malformed(error)) = core.handle_message(now_ns, peer, message)
            {
                return self.network.close(connection, error.into());
            }
            self.transmit(hosted, core);
        }
        // The peer can work on these answers while the other connections are served.
        self.network.flush(connection);
    }

    /// Drains the core. What cannot be sent is dropped, and the protocol asks again.
    fn transmit(&mut self, hosted: usize, core: &mut Core<'_>) {
        let now_ns = self.network.now_ns();
        while let Some(destination) = core.next_destination() {
            let connection = match destination {
                Destination::Peer(PeerId(bits)) => ConnectionId::from_bits(bits),
                Destination::Partition(position) => self.diallers
                    [hosted * self.partitions + usize::from(position)]
                .connection(&mut self.network),
            };
            let mut encode = |buffer: &mut [u8]| {
                Ok(core
                    .poll_transmit(now_ns, buffer)?
                    .map(|transmit| transmit.len))
            };
            if !self.network.send_with(connection, &mut encode)
                && let Err(short) = encode(&mut self.discard)
            {
                self.discard.resize(short.needed, 0);
            }
        }
    }
}
