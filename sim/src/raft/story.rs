//! A run: requests and mishaps, and then a calm in which the cluster must recover.

use raft_batch::admin::Command;
use raft_batch::{NodeId, Replica, Role};

use super::plan::{MILLISECOND, address};
use super::workload;
use super::world::{ADMINISTRATOR, CLIENTS, Checked, World};

const STORM_NS: u64 = 2500 * MILLISECOND;
const CALM_NS: u64 = 15_000 * MILLISECOND;
/// Each request that may run at any time doubles the checker's work.
const MAX_UNKNOWN: u64 = 4;

impl<'m> World<'m> {
    fn cores(&self) -> impl Iterator<Item = &Replica<'m>> {
        self.servers
            .iter()
            .filter_map(|server| server.core.as_ref())
    }

    fn leader(&self) -> Option<&Replica<'m>> {
        self.cores()
            .filter(|core| core.node().status().role == Role::Leader)
            .max_by_key(|core| core.node().status().term)
    }

    fn leader_place(&self) -> Option<usize> {
        self.leader().map(|core| core.node().status().id.0 as usize)
    }

    /// Cuts `node` off from the other nodes, and not from the clients.
    fn isolate(&mut self, node: usize, spared: usize) {
        let until_ns = self.now_ns + self.rng.between(20, 400) * MILLISECOND;
        for other in (0..self.plan.nodes).filter(|&other| other != spared) {
            self.network.cut(node as u64, other as u64, until_ns);
            self.network.cut(other as u64, node as u64, until_ns);
        }
    }

    fn mishap(&mut self) -> Checked {
        let [any, other] = [(); 2].map(|()| self.rng.below(self.plan.nodes as u64) as usize);
        let leader = self.leader_place().unwrap_or(any);
        let (id, place) = (NodeId(any as u64), address(any));
        let command = match self.rng.below(20) {
            0 | 1 => Command::AddVoter(id, &place),
            2 if self.rng.chance(1, 3) => Command::AddLearner(id, &place),
            2 => Command::Remove(id),
            3 => Command::Transfer(id),
            kind => {
                match kind {
                    4 => self.crash(any),
                    5 => self.crash(leader),
                    6 if self.rng.chance(1, 4) => {
                        (0..self.plan.nodes).for_each(|node| self.crash(node))
                    }
                    6 | 7 => self.isolate(any, any),
                    8 | 9 => self.isolate(leader, leader),
                    10 => self.isolate(leader, other),
                    11 => {
                        self.network
                            .cut(any as u64, other as u64, self.now_ns + 300 * MILLISECOND)
                    }
                    12..15 => [leader, any]
                        .into_iter()
                        .for_each(|node| self.take_snapshot(node)),
                    _ => {}
                }
                return self.start_some(3);
            }
        };
        let mut bytes = [0; 32];
        let len = command.encode(&mut bytes).expect("the address is short");
        for delay_ms in [0, 20, 40] {
            self.network.send(
                self.now_ns + delay_ms * MILLISECOND,
                ADMINISTRATOR,
                leader as u64,
                &bytes[..len],
            );
        }
        Ok(())
    }

    /// Starts each node that is down, one time in `odds`.
    fn start_some(&mut self, odds: u64) -> Checked {
        for node in 0..self.plan.nodes {
            if self.servers[node].core.is_none() && self.rng.chance(1, odds) {
                self.start(node)?;
            }
        }
        Ok(())
    }

    fn storm(&mut self) -> Checked {
        let (mut mishap_ns, is_cruel) = (0, self.rng.chance(1, 3));
        while self.now_ns < STORM_NS {
            let (until_ns, mut leader) = (
                self.now_ns + self.rng.below(self.plan.request_ns),
                self.leader_place(),
            );
            while self.step(until_ns)? {
                // A leader that is lost just after its election leaves the most tangled logs.
                let before = std::mem::replace(&mut leader, self.leader_place());
                if let Some(new) =
                    leader.filter(|_| is_cruel && leader != before && self.rng.chance(1, 2))
                {
                    let spared = self.rng.below(2 * self.plan.nodes as u64) as usize;
                    self.isolate(new, spared);
                }
            }
            if self
                .users
                .iter()
                .map(|user| user.core.counters().unknown)
                .sum::<u64>()
                < MAX_UNKNOWN
            {
                let (client, request) = (
                    self.rng.below(CLIENTS as u64) as usize,
                    workload::draw(&mut self.rng),
                );
                self.submit(client, request);
            }
            if self.now_ns >= mishap_ns {
                mishap_ns = self.now_ns + self.rng.below(2 * self.plan.mishap_ns);
                self.mishap()?;
            }
        }
        Ok(())
    }

    fn wait_until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> Checked {
        while !holds(self) {
            if !self.step(STORM_NS + CALM_NS)? {
                return Err(format!("in the calm, never: {what}"));
            }
        }
        Ok(())
    }

    fn has_converged(&self) -> bool {
        let state = |core: &Replica<'_>| {
            (
                core.node().status().applied,
                core.counters().keys,
                core.counters().used_bytes,
                core.counters().sessions,
            )
        };
        self.leader()
            .filter(|leader| leader.node().is_settled() && leader.counters().staged_writes == 0)
            .is_some_and(|leader| {
                let is_member = |core: &&Replica<'_>| {
                    leader
                        .node()
                        .membership()
                        .get(core.node().status().id)
                        .is_some()
                };
                self.cores()
                    .filter(is_member)
                    .all(|core| state(core) == state(leader))
            })
    }

    pub(super) fn play(&mut self) -> Checked {
        self.storm()?;
        self.network.calm();
        self.start_some(1)?;
        self.wait_until("every request ends", |world| {
            world
                .users
                .iter()
                .all(|user| user.core.poll_timeout().is_none())
        })?;
        let answered = self.users[0].core.counters().answered;
        self.wait_until("a write is answered", |world| {
            let is_answered = world.users[0].core.counters().answered > answered;
            if !is_answered && world.users[0].core.poll_timeout().is_none() {
                world.submit(0, workload::last());
            }
            is_answered
        })?;
        self.wait_until("the members agree", |world| world.has_converged())?;
        self.coverage.count(
            "requests answered",
            self.users
                .iter()
                .map(|user| user.core.counters().answered)
                .sum(),
        );
        (0..self.plan.nodes).for_each(|node| self.crash(node));
        Ok(self.history.check()?)
    }
}
