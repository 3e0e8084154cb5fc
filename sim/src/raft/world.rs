//! A group and its clients, driven in virtual time.

use std::mem::MaybeUninit;

use raft_batch::{Client, Outcome};
use txkit_base::{Rng, split_memory};

use super::plan::Plan;
use super::{Checked, Group, address, workload};
use crate::Scene;
use crate::network::Packet;
use crate::serializable::{History, Request};

/// Clients' numbers on the network start here.
const FIRST_CLIENT: u64 = 100;
pub(super) const CLIENTS: usize = 3;

pub(super) struct User<'m> {
    pub(super) core: Client<'m>,
    /// Each lane's request in the history.
    requests: [usize; 2],
}

pub(super) struct World<'m> {
    pub(super) plan: Plan,
    pub(super) scene: Scene,
    pub(super) group: Group<'m>,
    pub(super) users: Vec<User<'m>>,
    pub(super) history: History,
    buffer: Vec<u8>,
}

impl<'m> World<'m> {
    pub(super) fn new(seed: u64, mut pool: &'m mut [MaybeUninit<u8>]) -> Checked<Self> {
        let mut rng = Rng::new(seed);
        let plan = Plan::draw(&mut rng);
        let mut scene = Scene::new(rng, plan.faults);
        let users = (0..CLIENTS)
            .map(|_| {
                let mut config = plan.client.clone();
                config.seed = scene.rng.next_u64();
                let layout = config.layout().expect("the plan is valid");
                let memory = split_memory(&mut pool, layout).expect("the pool is large enough");
                let core = Client::new(&config, (0..plan.nodes).map(address), memory, 0)
                    .expect("the plan is valid");
                User {
                    core,
                    requests: [0; 2],
                }
            })
            .collect();
        let mut group = Group::new(&plan.replica, 0..plan.nodes as u64, plan.sync_ns, pool);
        group
            .nodes()
            .try_for_each(|node| group.start(&mut scene, node))?;
        Ok(Self {
            scene,
            group,
            users,
            history: History::new(plan.replica.max_keys as usize),
            buffer: vec![0; 1 << 16],
            plan,
        })
    }

    /// Begins a request, if the client has room.
    pub(super) fn submit(&mut self, client: usize, request: Request) {
        let user = &mut self.users[client];
        if let Ok(txn) = workload::submit(&mut user.core, self.scene.now_ns, &request) {
            user.requests[txn.index()] = self.history.begin(request);
            self.drain_client(client);
        }
    }

    fn drain_client(&mut self, client: usize) {
        let User { core, requests } = &mut self.users[client];
        while let Some(sent) = core
            .poll_transmit(self.scene.now_ns, &mut self.buffer)
            .expect("the buffer is large enough")
        {
            self.scene.send(
                FIRST_CLIENT + client as u64,
                sent.to as u64,
                &self.buffer[..sent.len],
            );
        }
        while let Some(ended) = core.poll_event() {
            let request = requests[ended.txn.index()];
            match ended.outcome {
                Outcome::Answered => self
                    .history
                    .answer(request, workload::answers(core.results(ended.txn))),
                Outcome::Aborted(_) => self.history.abort(request),
                Outcome::Unknown(_) => self.scene.coverage.count("unknown outcomes", 1),
            }
            core.release(ended.txn);
        }
    }

    fn deliver(&mut self, packet: &Packet) -> Checked {
        let Some(client) = (0..CLIENTS).find(|&client| FIRST_CLIENT + client as u64 == packet.to)
        else {
            return self.group.deliver(&mut self.scene, packet);
        };
        self.users[client]
            .core
            .handle_message(self.scene.now_ns, packet.from as usize, &packet.bytes)
            .map_err(|error| error.to_string())?;
        self.drain_client(client);
        Ok(())
    }

    /// Does the next thing that is due by `until_ns`. False, with the time at that, if there is none.
    pub(super) fn step(&mut self, until_ns: u64) -> Checked<bool> {
        let due_ns = self
            .users
            .iter()
            .filter_map(|user| user.core.poll_timeout())
            .chain(self.group.next_event_ns())
            .chain(self.scene.network.next_arrival_ns())
            .min()
            .filter(|&due_ns| due_ns <= until_ns);
        self.scene.now_ns = self.scene.now_ns.max(due_ns.unwrap_or(until_ns));
        if let Some(packet) = self.scene.network.receive(self.scene.now_ns) {
            return self.deliver(&packet).map(|()| true);
        }
        self.group.step(&mut self.scene)?;
        for client in 0..CLIENTS {
            self.users[client].core.handle_timeout(self.scene.now_ns);
            self.drain_client(client);
        }
        Ok(due_ns.is_some())
    }
}
