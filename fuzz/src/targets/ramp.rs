//! RAMP's messages at partitions and clients, the images in slots, and durable partitions' items.

use std::collections::BTreeMap;

use ramp_core::{
    Algorithm, Changes, Client, ClientConfig, Destination, MessageError, Mirror, Partition,
    PartitionConfig, PeerId, SlotAddress, split_memory,
};

use crate::group::{self, Group, Message, drain};
use crate::script::Script;
use crate::{Pool, with_pool};

const PARTITIONS: usize = 3;
const KEYS: [&str; 8] = ["k0", "k1", "k2", "k3", "k4", "k5", "", "a longer key"];

/// Keys and their images.
#[derive(Default)]
struct Slots(Vec<Option<(Vec<u8>, Vec<u8>)>>);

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
        self.0[at.offset() as usize] = Some((key.into(), parts.concat()));
        Some(at)
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        self.0[slot.offset() as usize].is_some()
    }

    fn retire(&mut self, slot: SlotAddress) {
        self.0[slot.offset() as usize] = None;
    }
}

/// The partitions come first. The second client reads one-sidedly.
struct Cluster<'m> {
    pool: Pool<'m>,
    now_ns: u64,
    partitions: Vec<Partition<'m, Slots>>,
    /// What each durable partition has stored.
    items: [BTreeMap<Vec<u8>, Vec<u8>>; PARTITIONS],
    clients: [Client<'m>; 2],
    buffer: Vec<u8>,
}

fn start<'m>(config: &PartitionConfig, pool: &mut Pool<'m>, now_ns: u64) -> Partition<'m, Slots> {
    let memory = split_memory(pool, config.layout().unwrap()).unwrap();
    Partition::with_mirror(config, memory, Slots::default(), now_ns).unwrap()
}

impl<'m> Cluster<'m> {
    fn new(mut pool: Pool<'m>, shape: u8) -> Self {
        let partition = |id| {
            let mut config = PartitionConfig::new(id, PARTITIONS as u16, 1);
            config.algorithm = Algorithm::ALL[usize::from(shape % 3)];
            let limits = &mut config.limits;
            (
                limits.max_key_bytes,
                limits.max_value_bytes,
                limits.max_txn_keys,
            ) = (16, 300, 8);
            limits.max_message_bytes = limits.min_message_bytes() as u32;
            let room = if shape < 128 { 32 } else { 8 };
            (config.arena_bytes, config.max_keys, config.max_versions) = (1 << 14, room, 2 * room);
            (config.max_writes, config.max_sessions, config.max_replies) = (room / 2, room / 4, 8);
            (config.durable, config.batch_bytes) = (shape & 64 != 0, 200);
            start(&config, &mut pool, 0)
        };
        let partitions = (0..PARTITIONS as u16).map(partition).collect();
        let clients = [false, true].map(|one_sided| {
            let mut config = ClientConfig::new(PARTITIONS as u16, one_sided.into());
            (config.max_txns, config.max_txn_keys) = (4, 8);
            (config.arena_bytes, config.one_sided) = (1 << 13, one_sided);
            let memory = split_memory(&mut pool, config.layout().unwrap()).unwrap();
            Client::new(&config, memory, 0).unwrap()
        });
        Self {
            pool,
            now_ns: 0,
            partitions,
            items: Default::default(),
            clients,
            buffer: vec![0; 1 << 14],
        }
    }

    /// One of the items may be damaged. A partition that refuses them starts empty.
    fn restart(&mut self, at: usize, script: &mut Script<'_>) {
        let (mut config, items) = (self.partitions[at].config().clone(), &mut self.items[at]);
        config.seed += 1;
        let chosen = items.keys().nth(script.below(2 * items.len())).cloned();
        if let Some((mut name, mut value)) = chosen.and_then(|name| items.remove_entry(&name)) {
            let is_name = script.below(8) == 0;
            script.damage(if is_name { &mut name } else { &mut value });
            items.insert(name, value);
        }
        let mut partition = start(&config, &mut self.pool, self.now_ns);
        let mut recover =
            |(name, value): (&Vec<_>, &Vec<_>)| partition.recover(self.now_ns, name, value);
        if items.iter().try_for_each(&mut recover).is_err() {
            assert!(script.damages > 0, "sound items were refused");
            items.clear();
            partition = start(&config, &mut self.pool, self.now_ns);
        }
        self.partitions[at] = partition;
    }

    fn serve_fetches(&mut self, script: &mut Script<'_>) {
        drain(|| {
            let Some(fetch) = self.clients[1].poll_fetch() else {
                return false;
            };
            let slots = &self.partitions[usize::from(fetch.partition)].mirror().0;
            let slot = slots.iter().flatten().find(|slot| slot.0 == fetch.key);
            let (token, mut image) = (fetch.token, slot.map(|slot| slot.1.clone()));
            if let Some(image) = image.as_mut().filter(|_| script.flag()) {
                script.damage(image);
            }
            self.clients[1].handle_fetched(self.now_ns, token, image.as_deref());
            true
        });
    }
}

impl Group for Cluster<'_> {
    const NODES: usize = PARTITIONS + 2;

    fn act(&mut self, script: &mut Script<'_>) {
        let (now_ns, client, chosen) = (
            self.now_ns,
            &mut self.clients[script.below(2)],
            script.byte(),
        );
        let keys = (0..KEYS.len())
            .filter(|at| chosen >> at & 1 == 1)
            .map(|at| KEYS[at]);
        let partition = usize::from(chosen) % PARTITIONS;
        match script.below(8) {
            0..3 => {
                let value = script.pick(&[None, Some(&b"v"[..]), Some(&[7; 300])]);
                let _ = client.write(now_ns, keys.map(|key| (key, value)));
            }
            3..6 => _ = client.read(now_ns, keys),
            6 => client.handle_disconnect(now_ns, partition as u16),
            _ => self.restart(partition, script),
        }
        self.serve_fetches(script);
    }

    fn tick(&mut self, elapsed_ns: u64) {
        self.now_ns += elapsed_ns;
        self.partitions
            .iter_mut()
            .for_each(|partition| partition.handle_timeout(self.now_ns));
        self.clients
            .iter_mut()
            .for_each(|client| client.handle_timeout(self.now_ns));
    }

    fn poll(&mut self, node: usize) -> Option<(usize, Vec<u8>)> {
        if let Some(partition) = self.partitions.get_mut(node) {
            while let Some(batch) = partition.poll_persist(&mut self.buffer).unwrap() {
                for (name, value) in Changes::new(&self.buffer[..batch.len]).unwrap() {
                    match value {
                        Some(value) => self.items[node].insert(name.into(), value.into()),
                        None => self.items[node].remove(name),
                    };
                }
                partition.handle_persisted(self.now_ns, batch.sequence);
            }
            let sent = partition
                .poll_transmit(self.now_ns, &mut self.buffer)
                .unwrap()?;
            let to = match sent.to {
                Destination::Peer(PeerId(peer)) => peer as usize,
                Destination::Partition(other) => {
                    assert!(
                        usize::from(other) < PARTITIONS,
                        "there is no partition {other}"
                    );
                    other.into()
                }
            };
            return Some((to, self.buffer[..sent.len].into()));
        }
        self.serve_fetches(&mut Script::new(&[]));
        let client = &mut self.clients[node - PARTITIONS];
        while let Some(ended) = client.poll_event() {
            assert_eq!(
                client.values(ended.txn).count(),
                client.timestamps(ended.txn).count()
            );
            assert!(client.release(ended.txn));
        }
        let sent = client
            .poll_transmit(self.now_ns, &mut self.buffer)
            .unwrap()?;
        Some((sent.to.into(), self.buffer[..sent.len].into()))
    }

    fn deliver(
        &mut self,
        &Message {
            from,
            to,
            ref bytes,
        }: &Message,
    ) -> Result<(), MessageError> {
        match self.partitions.get_mut(to) {
            Some(partition) => partition.handle_message(self.now_ns, PeerId(from as u64), bytes),
            None => self.clients[to - PARTITIONS]
                .handle_message(self.now_ns, from as u16, bytes)
                .map(|addresses| addresses.for_each(drop)),
        }
    }
}

pub fn run(input: &[u8]) {
    group::check(|skipped| {
        let mut script = Script::new(input);
        with_pool(|pool| group::play(Cluster::new(pool, script.byte()), script, skipped))
    });
}

pub fn seeds() -> Vec<Vec<u8>> {
    group::seeds::<Cluster<'_>>(include_str!(
        "../../../ramp-core/tests/scenarios/wire_v1.hex"
    ))
}
