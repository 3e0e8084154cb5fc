//! The nodes of a run, and the loop that moves virtual time from one deadline to the next.

use std::alloc::Layout;
use std::mem::MaybeUninit;

use ramp_core::{Cause, Client, Destination, MessageError, Outcome, Partition, PeerId, Txn};
use rdma_transport::AddressCache;
use txkit_base::{BufferTooSmall, split_memory};

use super::plan::{MILLISECOND, Plan};
use super::reader::{self, Reader};
use super::workload::{Begun, Workload};
use super::{Coverage, Driver, Violation};
use crate::fabric::SimTable;
use crate::network::{Network, Packet};

/// How often one-sided reads in flight move on.
const FABRIC_STEP_NS: u64 = 40_000;
/// Far more turns than any sound run takes.
const MAX_TURNS: u64 = 500_000;

pub(super) struct PartitionNode<'m> {
    pub(super) core: Partition<'m, SimTable>,
    /// How far its clock is ahead.
    pub(super) skew_ns: u64,
}

pub(super) struct ClientNode<'m> {
    pub(super) core: Client<'m>,
    pub(super) skew_ns: u64,
    /// Its node on the network. Partitions have their indexes.
    pub(super) address: u64,
    /// By partition.
    readers: Vec<Reader<'m>>,
    pub(super) begun: Vec<(Txn, Begun)>,
    pub(super) last_outcome: Option<Outcome>,
}

pub(super) struct World<'m> {
    pub(super) plan: Plan,
    pub(super) now_ns: u64,
    pub(super) network: Network,
    pub(super) partitions: Vec<PartitionNode<'m>>,
    pub(super) clients: Vec<ClientNode<'m>>,
    pub(super) workload: Workload,
    pub(super) coverage: Coverage,
    pub(super) has_restarted: bool,
    heap: &'m mut [MaybeUninit<u8>],
    driver: &'m dyn Driver,
    next_address: u64,
    turns: u64,
}

/// Polls with a buffer that starts too small and grows to exactly what is asked for.
fn transmit<T>(
    mut poll: impl FnMut(&mut [u8]) -> Result<Option<ramp_core::Transmit<T>>, BufferTooSmall>,
) -> Option<(T, Vec<u8>)> {
    let mut small = [0; 64];
    match poll(&mut small) {
        Ok(sent) => sent.map(|sent| (sent.to, small[..sent.len].to_vec())),
        Err(error) => {
            let mut bytes = vec![0; error.needed];
            let sent = poll(&mut bytes)
                .ok()
                .flatten()
                .expect("the size asked for is enough");
            bytes.truncate(sent.len);
            Some((sent.to, bytes))
        }
    }
}

fn refused(error: MessageError) -> Violation {
    Violation::Broken(format!("a node refused a sound message: {error}"))
}

impl<'m> World<'m> {
    pub(super) fn new(
        mut plan: Plan,
        heap: &'m mut [MaybeUninit<u8>],
        driver: &'m dyn Driver,
    ) -> Self {
        let mut world = Self {
            network: Network::new(plan.rng.next_u64(), plan.faults),
            next_address: plan.partition.partitions.into(),
            plan,
            now_ns: 0,
            partitions: vec![],
            clients: vec![],
            workload: Workload::default(),
            coverage: Coverage::default(),
            has_restarted: false,
            heap,
            driver,
            turns: 0,
        };
        world.partitions = (0..world.plan.partition.partitions)
            .map(|index| world.new_partition(index))
            .collect();
        world.clients = (0..world.plan.clients)
            .map(|_| world.new_client())
            .collect();
        world
    }

    fn memory(&mut self, layout: Layout) -> &'m mut [MaybeUninit<u8>] {
        split_memory(&mut self.heap, layout).expect("the heap has room for every restart")
    }

    fn new_partition(&mut self, index: u16) -> PartitionNode<'m> {
        let mut config = self.plan.partition.clone();
        (config.id, config.seed) = (index, self.plan.rng.next_u64());
        let skew_ns = self.plan.rng.below(500 * MILLISECOND);
        let memory = self.memory(config.layout().expect("the plan is valid"));
        let table = crate::fabric::table(self.plan.table_bytes, config.seed);
        let core = Partition::with_mirror(&config, memory, table, self.now_ns + skew_ns)
            .expect("the memory fits");
        PartitionNode { core, skew_ns }
    }

    fn new_client(&mut self) -> ClientNode<'m> {
        let memory = self.memory(self.plan.client.layout().expect("the plan is valid"));
        let core = Client::new(&self.plan.client, memory, self.now_ns).expect("the memory fits");
        let readers = (0..self.partitions.len())
            .map(|index| self.new_reader(index))
            .collect();
        self.next_address += 1;
        ClientNode {
            readers,
            core,
            skew_ns: 0,
            address: self.next_address,
            begun: vec![],
            last_outcome: None,
        }
    }

    fn new_reader(&mut self, index: usize) -> Reader<'m> {
        let layout = AddressCache::layout(8).expect("the cache is small");
        let cache = AddressCache::new(8, self.memory(layout));
        let ends = reader::connect(self.partitions[index].core.mirror(), &mut self.plan.rng);
        Reader {
            ends,
            cache: cache.expect("the memory fits"),
        }
    }

    pub(super) fn restart_partition(&mut self, index: usize) {
        self.count_partition(index);
        self.partitions[index] = self.new_partition(index as u16);
        for node in &mut self.clients {
            node.readers[index].ends =
                reader::connect(self.partitions[index].core.mirror(), &mut self.plan.rng);
        }
        self.has_restarted = true;
    }

    pub(super) fn restart_client(&mut self, number: usize) {
        self.count_client(number);
        self.clients[number] = self.new_client();
    }

    /// Runs everything that is due by `until_ns`, and returns whether nothing is left at all.
    pub(super) fn run_until(&mut self, until_ns: u64) -> Result<bool, Violation> {
        loop {
            self.turn()?;
            let local = |deadline: Option<u64>, skew_ns| {
                deadline.map(|at_ns| at_ns.saturating_sub(skew_ns))
            };
            let partitions = self
                .partitions
                .iter()
                .map(|node| local(node.core.poll_timeout(), node.skew_ns));
            let clients = self
                .clients
                .iter()
                .map(|node| local(node.core.poll_timeout(), node.skew_ns));
            let mut readers = self.clients.iter().flat_map(|node| &node.readers);
            let reading = readers.any(|reader| reader.ends[0].fabric().is_busy());
            let others = [
                self.network.next_arrival_ns(),
                reading.then_some(self.now_ns + FABRIC_STEP_NS),
            ];
            match partitions.chain(clients).chain(others).flatten().min() {
                Some(next_ns) if next_ns <= until_ns => self.now_ns = self.now_ns.max(next_ns),
                next_ns => return Ok(next_ns.is_none()),
            }
        }
    }

    fn turn(&mut self) -> Result<(), Violation> {
        self.turns += 1;
        if self.turns > MAX_TURNS {
            return Err(Violation::Broken(
                "the cluster keeps busy without getting anywhere".into(),
            ));
        }
        if let Some(packet) = self.network.receive(self.now_ns) {
            self.deliver(&packet)?;
        }
        (0..self.partitions.len()).for_each(|index| self.drive_partition(index));
        (0..self.clients.len()).try_for_each(|number| self.drive_client(number))
    }

    fn deliver(&mut self, packet: &Packet) -> Result<(), Violation> {
        if let Some(node) = self.partitions.get_mut(packet.to as usize) {
            let now_ns = self.now_ns + node.skew_ns;
            node.core
                .handle_message(now_ns, PeerId(packet.from), &packet.bytes)
                .map_err(refused)?;
        } else if let Some(node) = self
            .clients
            .iter_mut()
            .find(|node| node.address == packet.to)
        {
            let now_ns = self.now_ns + node.skew_ns;
            let addresses = node
                .core
                .handle_message(now_ns, packet.from as u16, &packet.bytes);
            for (fingerprint, slot) in addresses.map_err(refused)? {
                node.readers[packet.from as usize]
                    .cache
                    .insert(fingerprint, slot);
            }
        }
        Ok(())
    }

    fn drive_partition(&mut self, index: usize) {
        let node = &mut self.partitions[index];
        let now_ns = self.now_ns + node.skew_ns;
        if node
            .core
            .poll_timeout()
            .is_some_and(|at_ns| at_ns <= now_ns)
        {
            node.core.handle_timeout(now_ns);
        }
        while let Some((to, bytes)) = transmit(|buffer| node.core.poll_transmit(now_ns, buffer)) {
            let to = match to {
                Destination::Peer(PeerId(peer)) => peer,
                Destination::Partition(other) => other.into(),
            };
            self.network.send(self.now_ns, index as u64, to, &bytes);
        }
    }

    fn drive_client(&mut self, number: usize) -> Result<(), Violation> {
        let node = &mut self.clients[number];
        let now_ns = self.now_ns + node.skew_ns;
        if node
            .core
            .poll_timeout()
            .is_some_and(|at_ns| at_ns <= now_ns)
        {
            node.core.handle_timeout(now_ns);
        }
        reader::drive(
            &mut node.core,
            &mut node.readers,
            now_ns,
            self.driver,
            &mut self.coverage,
        );
        while let Some((to, mut bytes)) = transmit(|buffer| node.core.poll_transmit(now_ns, buffer))
        {
            self.driver.outgoing(&mut bytes);
            self.network
                .send(self.now_ns, node.address, to.into(), &bytes);
        }
        while let Some(event) = node.core.poll_event() {
            let position = node.begun.iter().position(|(txn, _)| *txn == event.txn);
            let (_, begun) = node
                .begun
                .swap_remove(position.expect("a transaction ends once"));
            self.workload.end(&node.core, event, begun);
            node.core.release(event.txn);
            node.last_outcome = Some(event.outcome);
            if let Outcome::Aborted(cause @ (Cause::DataLost(_) | Cause::Mismatch(_))) =
                event.outcome
            {
                if !self.has_restarted || matches!(cause, Cause::Mismatch(_)) {
                    return Err(Violation::Broken(format!("a false alarm: {cause}")));
                }
                self.coverage.count("reads that reported a loss", 1);
            }
        }
        Ok(())
    }

    fn count_partition(&mut self, index: usize) {
        let counters = self.partitions[index].core.counters();
        for (event, times) in [
            ("commits by termination", counters.terminated_commits),
            ("aborts by termination", counters.terminated_aborts),
            ("prepares refused as full", counters.refused_full),
            ("versions collected", counters.collected),
            ("sessions evicted", counters.sessions_evicted),
        ] {
            self.coverage.count(event, times);
        }
    }

    fn count_client(&mut self, number: usize) {
        let counters = self.clients[number].core.counters();
        for (event, times) in [
            ("reads committed", counters.reads),
            ("writes committed", counters.writes),
            ("transactions aborted", counters.aborted),
            ("writes left unknown", counters.unknown),
            ("second rounds", counters.second_rounds),
            ("reads restarted", counters.read_restarts),
            ("writes retried", counters.write_retries),
            ("retransmissions", counters.retransmissions),
            ("one-sided hits", counters.one_sided_hits),
            ("one-sided fall-backs", counters.fallbacks),
        ] {
            self.coverage.count(event, times);
        }
    }

    pub(super) fn into_coverage(mut self) -> Coverage {
        (0..self.partitions.len()).for_each(|index| self.count_partition(index));
        (0..self.clients.len()).for_each(|number| self.count_client(number));
        self.coverage
    }
}
