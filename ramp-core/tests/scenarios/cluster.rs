//! A cluster whose messages a test can hold back, drop and replay.

use std::alloc::Layout;
use std::collections::BTreeMap;
use std::mem::MaybeUninit;

use ramp_core::{
    Algorithm, Changes, Client, ClientConfig, Destination, Outcome, Partition, PartitionConfig,
    PeerId, Txn, partition_of,
};
use txkit_base::{Mirror, SlotAddress, split_memory};

pub(crate) const MILLISECOND: u64 = 1_000_000;
pub(crate) const SECOND: u64 = 1000 * MILLISECOND;

pub(crate) const HELLO: u8 = 65;
pub(crate) const GET: u8 = 67;
pub(crate) const PREPARE: u8 = 69;
pub(crate) const COMMIT: u8 = 70;
pub(crate) const STATUS: u8 = 72;
pub(crate) const GOT: u8 = 68;
pub(crate) const ANSWER: u8 = 74;

/// Keys that three partitions place on partition 0, 1 and 2.
pub(crate) fn keys() -> [&'static str; 3] {
    [0, 1, 2].map(|partition| keys_on(partition).next().unwrap())
}

pub(crate) fn keys_on(partition: u16) -> impl Iterator<Item = &'static str> {
    let names = (0..).map(|number| format!("k{number}"));
    names
        .filter(move |name| partition_of(name.as_bytes(), 3) == partition)
        .map(|name| &*name.leak())
}

pub(crate) fn memory(layout: Layout) -> &'static mut [MaybeUninit<u8>] {
    let mut pool = Box::leak(Box::new_uninit_slice(layout.size() + layout.align()));
    split_memory(&mut pool, layout).unwrap()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Client(usize),
    Partition(usize),
}

#[derive(Clone, Debug)]
pub(crate) struct Message {
    pub(crate) from: Node,
    pub(crate) to: Node,
    pub(crate) bytes: Vec<u8>,
}

impl Message {
    pub(crate) fn is(&self, kind: u8, partition: usize) -> bool {
        self.bytes[1] == kind && [self.from, self.to].contains(&Node::Partition(partition))
    }
}

/// A mirror that never tears or evicts.
#[derive(Debug, Default)]
pub(crate) struct Slots(Vec<Option<(Vec<u8>, Vec<u8>)>>);

impl Mirror for Slots {
    fn publish(
        &mut self,
        at: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress> {
        let at = at.unwrap_or_else(|| {
            self.0.push(None);
            SlotAddress::new(self.0.len() as u64 - 1, 64, 0)
        });
        self.0[at.offset() as usize] = Some((key.to_vec(), parts.concat()));
        Some(at)
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        self.0[slot.offset() as usize].is_some()
    }

    fn retire(&mut self, slot: SlotAddress) {
        self.0[slot.offset() as usize] = None;
    }
}

/// Where a durable partition keeps its items.
#[derive(Clone, Debug, Default)]
pub(crate) struct Disk {
    pub(crate) items: BTreeMap<Vec<u8>, Vec<u8>>,
    /// It takes no batches for now.
    pub(crate) is_stalled: bool,
}

impl Disk {
    /// Stores the next batch, which must keep to what the partition says that it needs.
    fn store(&mut self, partition: &mut Partition<'_, Slots>, now: u64) {
        if self.is_stalled || !partition.config().durable {
            return;
        }
        let (needs, mut buffer) = (partition.config().storage_needs(), Vec::new());
        let batch = partition.poll_persist(&mut buffer).or_else(|short| {
            buffer.resize(short.needed, 0);
            partition.poll_persist(&mut buffer)
        });
        let Some(batch) = batch.unwrap() else { return };
        let changes = Changes::new(&buffer[..batch.len]).unwrap();
        assert!(batch.len as u64 <= needs.batch_bytes);
        assert!(changes.clone().count() as u64 <= needs.batch_changes);
        for (name, value) in changes {
            match value {
                Some(value) => self.items.insert(name.into(), value.into()),
                None => self.items.remove(name),
            };
            let bytes = self
                .items
                .iter()
                .map(|(name, value)| name.len() + value.len());
            assert!(
                self.items.len() as u64 <= needs.items
                    && bytes.sum::<usize>() as u64 <= needs.bytes
            );
        }
        partition.handle_persisted(now, batch.sequence);
    }
}

pub(crate) struct Cluster {
    pub(crate) disks: [Disk; 3],
    pub(crate) now: u64,
    pub(crate) partitions: Vec<Partition<'static, Slots>>,
    pub(crate) clients: Vec<Client<'static>>,
    /// Messages that `run_holding` has held back.
    pub(crate) held: Vec<Message>,
    /// Every message delivered.
    pub(crate) log: Vec<Message>,
    /// Clients that no longer run.
    pub(crate) dead: Vec<usize>,
}

pub(crate) fn start(config: &PartitionConfig, now: u64) -> Partition<'static, Slots> {
    Partition::with_mirror(
        config,
        memory(config.layout().unwrap()),
        Slots::default(),
        now,
    )
    .unwrap()
}

impl Cluster {
    pub(crate) fn new(algorithm: Algorithm) -> Self {
        Self::with(|config| config.algorithm = algorithm)
    }

    /// Three partitions, and clients 0 to 3 with equal settings, except that 3 is one-sided.
    pub(crate) fn with(adjust: impl Fn(&mut PartitionConfig)) -> Self {
        let partition = |index| {
            let mut config = PartitionConfig::new(index, 3, 1);
            (config.arena_bytes, config.max_keys, config.max_versions) = (1 << 16, 256, 512);
            (config.max_writes, config.max_sessions) = (32, 8);
            adjust(&mut config);
            start(&config, 0)
        };
        let client = |number| {
            let mut config = ClientConfig::new(3, 1);
            (config.arena_bytes, config.max_txn_keys, config.one_sided) =
                (1 << 18, 16, number == 3);
            Client::new(&config, memory(config.layout().unwrap()), 0).unwrap()
        };
        let (partitions, clients) = (
            (0..3).map(partition).collect(),
            (0..4).map(client).collect(),
        );
        Self {
            disks: Default::default(),
            now: 0,
            partitions,
            clients,
            held: vec![],
            log: vec![],
            dead: vec![],
        }
    }

    pub(crate) fn restart(&mut self, partition: usize) {
        let mut config = self.partitions[partition].config().clone();
        config.seed += 1;
        self.partitions[partition] = start(&config, self.now);
        for (name, value) in &self.disks[partition].items {
            self.partitions[partition]
                .recover(self.now, name, value)
                .unwrap();
        }
    }

    fn next_message(&mut self) -> Option<Message> {
        let mut buffer = vec![0; 1 << 17];
        let message = |from, to, bytes: &[u8]| {
            Some(Message {
                from,
                to,
                bytes: bytes.to_vec(),
            })
        };
        for (index, partition) in self.partitions.iter_mut().enumerate() {
            self.disks[index].store(partition, self.now);
            if let Some(sent) = partition.poll_transmit(self.now, &mut buffer).unwrap() {
                let to = match sent.to {
                    Destination::Peer(PeerId(peer @ ..100)) => Node::Client(peer as usize),
                    Destination::Peer(PeerId(peer)) => Node::Partition(peer as usize - 100),
                    Destination::Partition(other) => Node::Partition(other.into()),
                };
                return message(Node::Partition(index), to, &buffer[..sent.len]);
            }
        }
        for (number, client) in self.clients.iter_mut().enumerate() {
            while let Some(fetch) = client.poll_fetch() {
                let mut slots = self.partitions[usize::from(fetch.partition)]
                    .mirror()
                    .0
                    .iter()
                    .flatten();
                let (token, slot) = (fetch.token, slots.find(|slot| slot.0 == fetch.key));
                client.handle_fetched(self.now, token, slot.map(|slot| &slot.1[..]));
            }
            if self.dead.contains(&number) {
                continue;
            }
            if let Some(sent) = client.poll_transmit(self.now, &mut buffer).unwrap() {
                return message(
                    Node::Client(number),
                    Node::Partition(sent.to.into()),
                    &buffer[..sent.len],
                );
            }
        }
        None
    }

    pub(crate) fn deliver(&mut self, message: Message) {
        let from = match message.from {
            Node::Client(number) => number,
            Node::Partition(index) => 100 + index,
        };
        match message.to {
            Node::Partition(to) => {
                self.partitions[to]
                    .handle_message(self.now, PeerId(from as u64), &message.bytes)
                    .unwrap();
            }
            Node::Client(to) => {
                self.clients[to]
                    .handle_message(self.now, from as u16 - 100, &message.bytes)
                    .unwrap();
            }
        }
        self.log.push(message);
    }

    /// Delivers messages until there are none, but holds back those that `hold` picks.
    pub(crate) fn run_holding(&mut self, hold: impl Fn(&Message) -> bool) {
        while let Some(message) = self.next_message() {
            if hold(&message) {
                self.held.push(message)
            } else {
                self.deliver(message)
            }
        }
    }

    pub(crate) fn run(&mut self) {
        self.run_holding(|_| false);
    }

    pub(crate) fn release_held(&mut self) {
        for message in std::mem::take(&mut self.held) {
            self.deliver(message);
            self.run();
        }
    }

    pub(crate) fn wait_holding(&mut self, duration: u64, hold: impl Fn(&Message) -> bool) {
        for _ in 0..duration / (50 * MILLISECOND) {
            self.now += 50 * MILLISECOND;
            self.partitions
                .iter_mut()
                .for_each(|partition| partition.handle_timeout(self.now));
            self.clients
                .iter_mut()
                .for_each(|client| client.handle_timeout(self.now));
            self.run_holding(&hold);
        }
    }

    pub(crate) fn wait(&mut self, duration: u64) {
        self.wait_holding(duration, |_| false);
    }

    /// Begins a write of `value` to each of `keys`; an empty value deletes.
    pub(crate) fn begin_write(&mut self, client: usize, keys: &[&str], value: &str) -> Txn {
        let pairs = keys
            .iter()
            .map(|key| (key, Some(value).filter(|value| !value.is_empty())));
        self.clients[client].write(self.now, pairs).unwrap()
    }

    pub(crate) fn begin_read(&mut self, client: usize, keys: &[&str]) -> Txn {
        self.clients[client].read(self.now, keys).unwrap()
    }

    /// The client's next transaction to end: its values joined by commas, or how it failed.
    pub(crate) fn result(&mut self, client: usize) -> Result<String, Outcome> {
        let client = &mut self.clients[client];
        let event = client.poll_event().expect("a transaction has ended");
        let values = client
            .values(event.txn)
            .map(|value| std::str::from_utf8(value.unwrap_or(b"-")));
        let values = values.collect::<Result<Vec<_>, _>>().unwrap().join(",");
        assert!(client.release(event.txn));
        if event.outcome == Outcome::Committed {
            Ok(values)
        } else {
            Err(event.outcome)
        }
    }

    pub(crate) fn try_write(
        &mut self,
        client: usize,
        keys: &[&str],
        value: &str,
    ) -> Result<(), Outcome> {
        self.begin_write(client, keys, value);
        self.run();
        self.result(client).map(drop)
    }

    pub(crate) fn write(&mut self, client: usize, keys: &[&str], value: &str) {
        self.try_write(client, keys, value).unwrap();
    }

    pub(crate) fn try_read(&mut self, client: usize, keys: &[&str]) -> Result<String, Outcome> {
        self.begin_read(client, keys);
        self.run();
        self.result(client)
    }

    pub(crate) fn read(&mut self, client: usize, keys: &[&str]) -> String {
        self.try_read(client, keys).unwrap()
    }

    pub(crate) fn pending_writes(&self) -> u64 {
        self.partitions
            .iter()
            .map(|partition| partition.counters().pending_writes)
            .sum()
    }
}

/// Runs `scenario` on a fresh cluster of each algorithm.
pub(crate) fn each_algorithm(scenario: impl Fn(&mut Cluster)) {
    for &algorithm in Algorithm::ALL {
        println!("{algorithm}");
        scenario(&mut Cluster::new(algorithm));
    }
}
