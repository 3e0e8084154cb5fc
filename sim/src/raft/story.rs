//! A run: requests and mishaps, and then a calm in which the cluster must recover.

use super::world::{CLIENTS, World};
use super::{Checked, MILLISECOND, workload};

const STORM_NS: u64 = 2500 * MILLISECOND;
const CALM_NS: u64 = 15_000 * MILLISECOND;
/// Each request that may run at any time doubles the checker's work.
const MAX_UNKNOWN: u64 = 4;

impl World<'_> {
    fn storm(&mut self) -> Checked {
        let (mut mishap_ns, is_cruel) = (0, self.scene.rng.chance(1, 3));
        while self.scene.now_ns < STORM_NS {
            let (until_ns, mut leader) = (
                self.scene.now_ns + self.scene.rng.below(self.plan.request_ns),
                self.group.leader(),
            );
            while self.step(until_ns)? {
                // A leader that is lost just after its election leaves the most tangled logs.
                let before = std::mem::replace(&mut leader, self.group.leader());
                if let Some(new) =
                    leader.filter(|_| is_cruel && leader != before && self.scene.rng.chance(1, 2))
                {
                    let spared = self.scene.rng.below(2 * self.plan.nodes as u64) as usize;
                    self.group.isolate(&mut self.scene, new, spared);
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
                    self.scene.rng.below(CLIENTS as u64) as usize,
                    workload::draw(&mut self.scene.rng),
                );
                self.submit(client, request);
            }
            if self.scene.now_ns >= mishap_ns {
                mishap_ns = self.scene.now_ns + self.scene.rng.below(2 * self.plan.mishap_ns);
                self.group.mishap(&mut self.scene, true)?;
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

    pub(super) fn play(&mut self) -> Checked {
        self.storm()?;
        self.scene.network.calm();
        self.group.start_some(&mut self.scene, 1)?;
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
        self.wait_until("the members agree", |world| world.group.has_converged())?;
        self.scene.coverage.count(
            "requests answered",
            self.users
                .iter()
                .map(|user| user.core.counters().answered)
                .sum(),
        );
        self.group.crash_all(&mut self.scene);
        self.history.check().map_err(|anomaly| anomaly.to_string())
    }
}
