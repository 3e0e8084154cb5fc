//! The nodes of a run, and the loop that moves virtual time from one deadline to the next.

use std::alloc::Layout;
use std::mem::MaybeUninit;

use ramp_core::{Cause, Client, Outcome, Partition, Txn};
use rdma_transport::AddressCache;
use txkit_base::{Rng, split_memory};

use super::plan::{MILLISECOND, Plan};
use super::reader::{self, Reader};
use super::replicas::{POOL_BYTES, Replicas, STRIDE};
use super::site::{Single, Site, refused, transmit};
use super::workload::{Begun, Workload};
use super::{Coverage, Driver};
use crate::Scene;
use crate::network::Packet;
use crate::raft::Checked;

/// How often one-sided reads in flight move on.
const FABRIC_STEP_NS: u64 = 40_000;
/// Far more turns than any sound run takes.
const MAX_TURNS: u64 = 500_000;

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
    pub(super) scene: Scene,
    pub(super) partitions: Vec<Site<'m>>,
    pub(super) clients: Vec<ClientNode<'m>>,
    pub(super) workload: Workload,
    pub(super) has_restarted: bool,
    heap: &'m mut [MaybeUninit<u8>],
    driver: &'m dyn Driver,
    next_address: u64,
    turns: u64,
    /// When a client or a partition last sent anything.
    sent_ns: u64,
}

impl<'m> World<'m> {
    pub(super) fn new(
        mut plan: Plan,
        heap: &'m mut [MaybeUninit<u8>],
        driver: &'m dyn Driver,
    ) -> Checked<Self> {
        let mut world = Self {
            scene: Scene::new(Rng::new(plan.rng.next_u64()), plan.faults),
            next_address: plan.partition.partitions.into(),
            plan,
            partitions: vec![],
            clients: vec![],
            workload: Workload::default(),
            has_restarted: false,
            heap,
            driver,
            turns: 0,
            sent_ns: 0,
        };
        world.partitions = (0..world.plan.partition.partitions)
            .map(|index| world.new_partition(index))
            .collect::<Checked<_>>()?;
        world.clients = (0..world.plan.clients)
            .map(|_| world.new_client())
            .collect();
        Ok(world)
    }

    fn memory(&mut self, layout: Layout) -> &'m mut [MaybeUninit<u8>] {
        split_memory(&mut self.heap, layout).expect("the heap has room for every restart")
    }

    fn new_partition(&mut self, index: u16) -> Checked<Site<'m>> {
        let mut config = self.plan.partition.clone();
        (config.id, config.seed) = (index, self.plan.rng.next_u64());
        if index < self.plan.replicated {
            let pool = self.memory(Layout::new::<[u8; POOL_BYTES]>());
            let replicas = Replicas::new(&mut self.scene, config, pool)?;
            return Ok(Site::Replicated(replicas.into()));
        }
        let skew_ns = self.plan.rng.below(500 * MILLISECOND);
        let memory = self.memory(config.layout().expect("the plan is valid"));
        let table = crate::fabric::table(self.plan.table_bytes, config.seed);
        let core = Partition::with_mirror(&config, memory, table, self.scene.now_ns + skew_ns)
            .expect("the memory fits");
        let id = index;
        Ok(Site::Memory(Single { core, id, skew_ns }.into()))
    }

    fn new_client(&mut self) -> ClientNode<'m> {
        let memory = self.memory(self.plan.client.layout().expect("the plan is valid"));
        let core =
            Client::new(&self.plan.client, memory, self.scene.now_ns).expect("the memory fits");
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
        let ends = reader::connect(&self.partitions[index], &mut self.plan.rng);
        Reader {
            ends,
            cache: cache.expect("the memory fits"),
        }
    }

    pub(super) fn restart_partition(&mut self, index: usize) -> Checked {
        self.partitions[index].finish(&mut self.scene);
        self.partitions[index] = self.new_partition(index as u16)?;
        for node in &mut self.clients {
            node.readers[index].ends = reader::connect(&self.partitions[index], &mut self.plan.rng);
        }
        self.has_restarted = true;
        Ok(())
    }

    pub(super) fn restart_client(&mut self, number: usize) {
        self.count_client(number);
        self.clients[number] = self.new_client();
    }

    /// Runs everything that is due by `until_ns`. With `quiet_ns`, it stops as soon as nothing but
    /// heartbeats has been sent for that long and nothing else is to come, and returns whether it has.
    pub(super) fn run_until(&mut self, until_ns: u64, quiet_ns: Option<u64>) -> Checked<bool> {
        loop {
            self.turn()?;
            let timers = self
                .clients
                .iter()
                .filter_map(|node| Some(node.core.poll_timeout()?.saturating_sub(node.skew_ns)));
            let mut readers = self.clients.iter().flat_map(|node| &node.readers);
            let (now_ns, is_reading) = (self.scene.now_ns, readers.any(Reader::is_busy));
            let clients_ns = timers
                .chain(is_reading.then_some(now_ns + FABRIC_STEP_NS))
                .min();
            let partitions = self.partitions.iter().filter_map(Site::next_ns);
            let arrival_ns = self.scene.network.next_arrival_ns();
            let Some(next_ns) = partitions.chain(clients_ns).chain(arrival_ns).min() else {
                return Ok(true);
            };
            let is_quiet = quiet_ns.is_some_and(|quiet_ns| self.sent_ns + quiet_ns < now_ns)
                && clients_ns.is_none()
                && self.partitions.iter().all(Site::is_idle);
            if is_quiet || next_ns > until_ns {
                return Ok(is_quiet);
            }
            self.scene.now_ns = now_ns.max(next_ns);
        }
    }

    fn turn(&mut self) -> Checked {
        self.turns += 1;
        if self.turns > MAX_TURNS {
            return Err("the cluster keeps busy without getting anywhere".into());
        }
        if let Some(packet) = self.scene.network.receive(self.scene.now_ns) {
            self.deliver(&packet)?;
        }
        for site in &mut self.partitions {
            if site.drive(&mut self.scene)? {
                self.sent_ns = self.scene.now_ns;
            }
        }
        (0..self.clients.len()).try_for_each(|number| self.drive_client(number))
    }

    fn deliver(&mut self, packet: &Packet) -> Checked {
        let index = (packet.to / STRIDE).checked_sub(1).unwrap_or(packet.to);
        if let Some(site) = self.partitions.get_mut(index as usize) {
            site.deliver(&mut self.scene, packet)?;
        } else if let Some(node) = self
            .clients
            .iter_mut()
            .find(|node| node.address == packet.to)
        {
            let now_ns = self.scene.now_ns + node.skew_ns;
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

    fn drive_client(&mut self, number: usize) -> Checked {
        let node = &mut self.clients[number];
        let now_ns = self.scene.now_ns + node.skew_ns;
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
            &mut self.scene.coverage,
        );
        while let Some((to, mut bytes)) = transmit(|buffer| node.core.poll_transmit(now_ns, buffer))
        {
            self.driver.outgoing(&mut bytes);
            self.scene.send(node.address, to.into(), &bytes);
            self.sent_ns = self.scene.now_ns;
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
                    return Err(format!("a false alarm: {cause}"));
                }
                self.scene.coverage.count("reads that reported a loss", 1);
            }
        }
        Ok(())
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
            self.scene.coverage.count(event, times);
        }
    }

    pub(super) fn into_coverage(mut self) -> Coverage {
        for site in &mut self.partitions {
            site.finish(&mut self.scene);
        }
        (0..self.clients.len()).for_each(|number| self.count_client(number));
        self.scene.coverage
    }
}
