//! A Raft group as the store. Each client reaches it through an adapter and a Raft client.

use std::collections::BTreeMap;
use std::mem::MaybeUninit;
use std::num::{NonZeroU16, NonZeroU32};

use dstm_kv::{Command, Reply, Tag};
use raft_batch::{Client, ClientConfig, Listing, NodeId, Outcome, ReplicaConfig};
use txkit_base::{Rng, checksum, split_memory};
use txkit_host::dstm::RaftAdapter;

use super::store::Store;
use crate::network::Faults;
use crate::raft::{Checked, Group, MILLISECOND, address, founders};
use crate::{Coverage, Scene, pick};

/// Room for every start of every node. Only what is used is touched.
pub(super) const NODES_BYTES: usize = 128 << 20;
/// The number on the network of the client that lists. The others follow it.
const LISTER: u64 = 100;
/// Mishaps end by this time, even if the clients have not.
const STORM_NS: u64 = 5000 * MILLISECOND;
const STRAGGLE_NS: u64 = 200 * MILLISECOND;

fn draw_replica(rng: &mut Rng, nodes: usize) -> ReplicaConfig {
    let mut config = ReplicaConfig::new(NodeId(0), founders(nodes), 0);
    (
        config.limits.max_operations,
        config.limits.max_request_bytes,
    ) = (pick(rng, &[2, 6, 64]), 2700);
    (config.arena_bytes, config.max_keys) = (64 << 10, 300);
    (config.max_sessions, config.session_bytes) = (pick(rng, &[5, 64]), 32 << 10);
    (
        config.max_staged_writes,
        config.max_staged_entries,
        config.max_waiting,
    ) = (128, 32, 32);
    let node = &mut config.node;
    (node.window_bytes, node.window_entries, node.max_batch_bytes) =
        (16 << 10, pick(rng, &[8, 100]), 4000);
    (node.heartbeat_ns, node.election_ns) = (10 * MILLISECOND, 50 * MILLISECOND);
    node.lease_ns = pick(rng, &[0, 0, 45 * MILLISECOND]);
    config
}

struct User<'m> {
    core: Client<'m>,
    adapter: RaftAdapter,
    /// It has commands that the adapter has not been asked to submit.
    has_sent: bool,
}

pub(super) struct OnRaft<'m> {
    scene: Scene,
    group: Group<'m>,
    /// `None` once dead.
    users: Vec<Option<User<'m>>>,
    lister: Client<'m>,
    /// The listing so far, and whether it is whole.
    names: (Vec<Vec<u8>>, bool),
    /// A checksum of the bytes that were read with each token.
    states: BTreeMap<u64, u64>,
    /// The usual time between two mishaps, and the time of the next.
    mishap_ns: (u64, u64),
    /// In the calm, the time by which the storm's messages have arrived.
    calm_ns: Option<u64>,
    pool: &'m mut [MaybeUninit<u8>],
    buffer: Vec<u8>,
}

fn new_client<'m>(
    scene: &mut Scene,
    nodes: usize,
    is_patient: bool,
    pool: &mut &'m mut [MaybeUninit<u8>],
) -> Client<'m> {
    let (mut config, rng) = (ClientConfig::new(scene.rng.next_u64()), &mut scene.rng);
    (config.max_txns, config.arena_bytes) = (pick(rng, &[1, 2, 4]), pick(rng, &[2000, 16 << 10]));
    config.retransmit_ns = pick(rng, &[30, 80]) * MILLISECOND;
    config.timeout_ns = if is_patient {
        1 << 40
    } else {
        pick(rng, &[60, 150, 5000]) * MILLISECOND
    };
    let memory =
        split_memory(pool, config.layout().expect("it is valid")).expect("the pool is large");
    Client::new(&config, (0..nodes).map(address), memory, scene.now_ns).expect("it is valid")
}

fn transmit(core: &mut Client<'_>, from: u64, scene: &mut Scene, buffer: &mut [u8]) {
    while let Some(sent) = core
        .poll_transmit(scene.now_ns, buffer)
        .expect("the buffer is large")
    {
        scene.send(from, sent.to as u64, &buffer[..sent.len]);
    }
}

impl<'m> OnRaft<'m> {
    pub(super) fn new(
        seed: u64,
        mut pool: &'m mut [MaybeUninit<u8>],
        nodes_pool: &'m mut [MaybeUninit<u8>],
    ) -> Checked<Self> {
        let mut rng = Rng::new(seed);
        let faults = Faults {
            delay_ns: pick(&mut rng, &[1, 3]) * MILLISECOND,
            straggle_ns: STRAGGLE_NS,
            straggle_per_mille: pick(&mut rng, &[0, 10, 50]),
            loss_per_mille: pick(&mut rng, &[0, 10, 80]),
            repeat_per_mille: pick(&mut rng, &[0, 50]),
        };
        let nodes: u64 = pick(&mut rng, &[1, 3, 3, 3, 5]);
        let (config, sync_ns) = (
            draw_replica(&mut rng, nodes as usize),
            pick(&mut rng, &[1, 3000]) * 1000,
        );
        let mishap_ns = pick(&mut rng, &[40, 100, 300]) * MILLISECOND;
        let (mut scene, mut group) = (
            Scene::new(rng, faults),
            Group::new(&config, 0..nodes, sync_ns, nodes_pool),
        );
        group.start_some(&mut scene, 1)?;
        Ok(Self {
            lister: new_client(&mut scene, nodes as usize, true, &mut pool),
            scene,
            group,
            users: Vec::new(),
            names: Default::default(),
            states: BTreeMap::new(),
            mishap_ns: (mishap_ns, mishap_ns),
            calm_ns: None,
            pool,
            buffer: vec![0; 1 << 16],
        })
    }

    fn ask_for_page(&mut self) {
        let mut listing = Listing::new(b"txkit:");
        (listing.after, listing.max_keys) = (
            self.names.0.last().map(Vec::as_slice),
            NonZeroU16::new(8).expect("it is not 0"),
        );
        self.lister
            .submit_listing(self.scene.now_ns, listing)
            .expect("the lister is idle");
    }

    fn drain_lister(&mut self) -> Checked {
        if let Some(ended) = self.lister.poll_event() {
            let page = self
                .lister
                .page(ended.txn)
                .ok_or(format!("a listing ended as {:?}", ended.outcome))?;
            self.names.0.extend(page.keys().map(<[u8]>::to_vec));
            self.names.1 = page.is_last();
            self.lister.release(ended.txn);
            if !self.names.1 {
                self.ask_for_page();
            }
        }
        transmit(&mut self.lister, LISTER, &mut self.scene, &mut self.buffer);
        Ok(())
    }

    fn drain(&mut self, client: usize, deliver: &mut impl FnMut(usize, Tag, Reply<'_>)) -> Checked {
        let Some(User {
            core,
            adapter,
            has_sent,
        }) = &mut self.users[client]
        else {
            return Ok(());
        };
        let (scene, mut has_repeated) = (&mut self.scene, false);
        let mut visit = |tag, reply: Reply<'_>| {
            if let Reply::Found(token, bytes) = reply {
                has_repeated |=
                    *self.states.entry(token.value).or_insert(checksum(bytes)) != checksum(bytes);
            }
            deliver(client, tag, reply);
        };
        loop {
            adapter.submit(scene.now_ns, core, &mut visit);
            let Some(ended) = core.poll_event() else {
                break;
            };
            scene.coverage.count(
                "requests whose outcome is unknown",
                matches!(ended.outcome, Outcome::Unknown(_)).into(),
            );
            adapter.handle_ended(core, ended, &mut visit);
        }
        *has_sent = false;
        transmit(core, LISTER + 1 + client as u64, scene, &mut self.buffer);
        if has_repeated {
            return Err("a token names two states".into());
        }
        adapter
            .verdict()
            .unwrap_or(Ok(()))
            .map_err(|unfit| unfit.to_string())
    }

    fn next_mishap_ns(&self) -> Option<u64> {
        Some(self.mishap_ns.1).filter(|&at_ns| self.calm_ns.is_none() && at_ns < u64::MAX)
    }

    fn mishap(&mut self) -> Checked {
        if self.scene.now_ns >= STORM_NS {
            self.mishap_ns.1 = u64::MAX;
            return self.group.start_some(&mut self.scene, 1);
        }
        self.mishap_ns.1 = self.scene.now_ns + self.scene.rng.below(2 * self.mishap_ns.0);
        self.group.inject_fault(&mut self.scene, false)
    }
}

impl Store for OnRaft<'_> {
    const TICK_NS: u64 = 100_000;

    fn connect(&mut self, now_ns: u64, config: &dstm_kv::ClientConfig) {
        self.scene.now_ns = now_ns;
        let (mut adapter, block) = (
            RaftAdapter::new(config),
            pick(&mut self.scene.rng, &[1, 5, 1000, 1000]),
        );
        adapter.set_token_block(NonZeroU32::new(block).expect("it is not 0"));
        let core = new_client(
            &mut self.scene,
            self.group.nodes().len(),
            self.calm_ns.is_some(),
            &mut self.pool,
        );
        self.users.push(Some(User {
            core,
            adapter,
            has_sent: true,
        }));
    }

    fn disconnect(&mut self, client: usize) {
        self.users[client] = None;
    }

    fn send(&mut self, now_ns: u64, client: usize, tag: Tag, command: Command<'_>) {
        let user = self.users[client].as_mut().expect("the dead send nothing");
        user.adapter.send(tag, command);
        (self.scene.now_ns, user.has_sent) = (now_ns, true);
    }

    fn next_ns(&self) -> Option<u64> {
        let users = self.users.iter().flatten().filter_map(|user| {
            user.has_sent
                .then_some(self.scene.now_ns)
                .or(user.core.poll_timeout())
        });
        users
            .chain(self.lister.poll_timeout())
            .chain(self.group.next_event_ns())
            .chain(self.scene.network.next_arrival_ns())
            .chain(self.next_mishap_ns())
            .chain(self.calm_ns.filter(|&calm_ns| calm_ns > self.scene.now_ns))
            .min()
    }

    fn step(&mut self, now_ns: u64, mut deliver: impl FnMut(usize, Tag, Reply<'_>)) -> Checked {
        self.scene.now_ns = now_ns;
        let Some(packet) = self.scene.network.receive(now_ns) else {
            if self.next_mishap_ns().is_some_and(|at_ns| at_ns <= now_ns) {
                self.mishap()?;
            }
            self.group.step(&mut self.scene)?;
            for client in 0..self.users.len() {
                self.users[client]
                    .iter_mut()
                    .for_each(|user| user.core.handle_timeout(now_ns));
                self.drain(client, &mut deliver)?;
            }
            self.lister.handle_timeout(now_ns);
            return self.drain_lister();
        };
        let hear = |core: &mut Client<'_>| {
            core.handle_message(now_ns, packet.from as usize, &packet.bytes)
                .map_err(|error| error.to_string())
        };
        let client = packet.to.wrapping_sub(LISTER + 1) as usize;
        match self.users.get_mut(client) {
            Some(Some(user)) => {
                hear(&mut user.core).and_then(|()| self.drain(client, &mut deliver))
            }
            _ if packet.to == LISTER => hear(&mut self.lister).and_then(|()| self.drain_lister()),
            _ => self.group.deliver(&mut self.scene, &packet),
        }
    }

    fn is_idle(&self) -> bool {
        self.users
            .iter()
            .flatten()
            .all(|user| user.adapter.is_idle())
            && self.lister.poll_timeout().is_none()
            && self
                .calm_ns
                .is_none_or(|calm_ns| calm_ns <= self.scene.now_ns && self.group.has_converged())
    }

    fn list(&mut self, now_ns: u64) {
        (self.scene.now_ns, self.names) = (now_ns, Default::default());
        self.ask_for_page();
        transmit(&mut self.lister, LISTER, &mut self.scene, &mut self.buffer);
    }

    fn poll_names(&mut self) -> Option<Vec<Vec<u8>>> {
        self.names.1.then(|| std::mem::take(&mut self.names).0)
    }

    fn calm(&mut self) -> Checked {
        self.scene.network.calm();
        self.calm_ns = Some(self.scene.now_ns + STRAGGLE_NS + 50 * MILLISECOND);
        self.group.start_some(&mut self.scene, 1)
    }

    fn coverage(&mut self) -> &mut Coverage {
        &mut self.scene.coverage
    }

    fn finish(&mut self) -> Coverage {
        self.group.crash_all(&mut self.scene);
        std::mem::take(&mut self.scene.coverage)
    }
}
