//! The clients of a group of replicas, and their history.

use raft_batch::{Client, Outcome, Replica};
use txkit_base::split_memory;

use super::layer::Pool;
use super::plan::Plan;
use super::world::Workload;
use super::{Checked, Group, address, requests};
use crate::Scene;
use crate::network::Packet;
use crate::serializable::{History, Request};

/// Clients' numbers on the network start here.
const FIRST_CLIENT: u64 = 100;
const CLIENTS: usize = 3;
/// Each request that may run at any time doubles the checker's work.
const MAX_UNKNOWN: u64 = 4;

struct User<'m> {
    core: Client<'m>,
    /// Each lane's request in the history.
    requests: [usize; 2],
}

pub(super) struct Users<'m> {
    users: Vec<User<'m>>,
    history: History,
    /// The first client's answers when the calm's own write was first wanted.
    answered_before: Option<u64>,
    buffer: Vec<u8>,
}

impl Users<'_> {
    /// Begins a request, if the client has room.
    fn submit(&mut self, scene: &mut Scene, client: usize, request: Request) {
        let user = &mut self.users[client];
        if let Ok(txn) = requests::submit(&mut user.core, scene.now_ns, &request) {
            user.requests[txn.index()] = self.history.begin(request);
            self.drain(scene, client);
        }
    }

    fn drain(&mut self, scene: &mut Scene, client: usize) {
        let User { core, requests } = &mut self.users[client];
        while let Some(sent) = core
            .poll_transmit(scene.now_ns, &mut self.buffer)
            .expect("the buffer is large enough")
        {
            let from = FIRST_CLIENT + client as u64;
            scene.send(from, sent.to as u64, &self.buffer[..sent.len]);
        }
        while let Some(ended) = core.poll_event() {
            let request = requests[ended.txn.index()];
            match ended.outcome {
                Outcome::Answered => self
                    .history
                    .answer(request, requests::answers(core.results(ended.txn))),
                Outcome::Aborted(_) => self.history.abort(request),
                Outcome::Unknown(_) => scene.coverage.count("unknown outcomes", 1),
            }
            core.release(ended.txn);
        }
    }
}

impl<'m> Workload<'m> for Users<'m> {
    type Layer = Replica<'m>;

    fn new(plan: &Plan, scene: &mut Scene, pool: &mut Pool<'m>) -> Self {
        let user = |_| {
            let mut config = plan.client.clone();
            config.seed = scene.rng.next_u64();
            let layout = config.layout().expect("the plan is valid");
            let memory = split_memory(pool, layout).expect("the pool is large enough");
            let core = Client::new(&config, (0..plan.nodes).map(address), memory, 0);
            User {
                core: core.expect("the plan is valid"),
                requests: [0; 2],
            }
        };
        Self {
            users: (0..CLIENTS).map(user).collect(),
            history: History::new(plan.replica.max_keys as usize),
            answered_before: None,
            buffer: vec![0; 1 << 16],
        }
    }

    fn request(&mut self, scene: &mut Scene, _: &mut Group<'m>) -> Checked {
        let unknown = self.users.iter().map(|user| user.core.counters().unknown);
        if unknown.sum::<u64>() < MAX_UNKNOWN {
            let client = scene.rng.below(CLIENTS as u64) as usize;
            let request = requests::draw(&mut scene.rng);
            self.submit(scene, client, request);
        }
        Ok(())
    }

    fn write_once(&mut self, scene: &mut Scene, _: &mut Group<'m>) -> Checked<bool> {
        let answered = self.users[0].core.counters().answered;
        let is_answered = answered > *self.answered_before.get_or_insert(answered);
        if !is_answered && self.poll_timeout().is_none() {
            self.submit(scene, 0, requests::last());
        }
        Ok(is_answered)
    }

    fn deliver(&mut self, scene: &mut Scene, packet: &Packet) -> Checked {
        let Some(client) = (0..CLIENTS).find(|&client| FIRST_CLIENT + client as u64 == packet.to)
        else {
            return Ok(());
        };
        self.users[client]
            .core
            .handle_message(scene.now_ns, packet.from as usize, &packet.bytes)
            .map_err(|error| error.to_string())?;
        self.drain(scene, client);
        Ok(())
    }

    fn poll_timeout(&self) -> Option<u64> {
        let timers = self
            .users
            .iter()
            .filter_map(|user| user.core.poll_timeout());
        timers.min()
    }

    fn handle_timeout(&mut self, scene: &mut Scene) {
        for client in 0..CLIENTS {
            self.users[client].core.handle_timeout(scene.now_ns);
            self.drain(scene, client);
        }
    }

    fn judge(&self, scene: &mut Scene) -> Checked {
        let answered = self.users.iter().map(|user| user.core.counters().answered);
        scene.coverage.count("requests answered", answered.sum());
        self.history.check().map_err(|anomaly| anomaly.to_string())
    }
}
