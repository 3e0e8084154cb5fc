//! A run in virtual time: requests and faults, and then a calm in which the cluster must recover.

use txkit_base::Rng;

use super::layer::Pool;
use super::plan::Plan;
use super::{Checked, Group, Layer, MILLISECOND};
use crate::network::Packet;
use crate::{Coverage, Scene};

const STORM_NS: u64 = 2500 * MILLISECOND;
const CALM_NS: u64 = 15_000 * MILLISECOND;
/// Many times what any run needs, unless messages breed.
const MAX_STEPS: u64 = 500_000;

/// Whoever uses the cluster. The defaults are for one that is not on the network.
pub(super) trait Workload<'m> {
    type Layer: Layer<'m>;

    fn new(plan: &Plan, scene: &mut Scene, pool: &mut Pool<'m>) -> Self;

    /// Asks something of the cluster.
    fn request(&mut self, scene: &mut Scene, group: &mut Group<'m, Self::Layer>) -> Checked;

    /// Tries to have one more write committed, and returns whether it has been.
    fn write_once(
        &mut self,
        scene: &mut Scene,
        group: &mut Group<'m, Self::Layer>,
    ) -> Checked<bool>;

    /// Takes a packet that is for no node.
    fn deliver(&mut self, _scene: &mut Scene, _packet: &Packet) -> Checked {
        Ok(())
    }

    /// `None` once every request has ended.
    fn poll_timeout(&self) -> Option<u64> {
        None
    }

    fn handle_timeout(&mut self, _scene: &mut Scene) {}

    /// Judges the whole run.
    fn judge(&self, _scene: &mut Scene) -> Checked {
        Ok(())
    }
}

pub(super) struct World<'m, W: Workload<'m>> {
    plan: Plan,
    scene: Scene,
    group: Group<'m, W::Layer>,
    workload: W,
    steps: u64,
}

impl<'m, W: Workload<'m>> World<'m, W> {
    pub(super) fn new(seed: u64, mut pool: Pool<'m>) -> Checked<Self> {
        let mut rng = Rng::new(seed);
        let plan = Plan::draw(&mut rng);
        let mut scene = Scene::new(rng, plan.faults);
        let workload = W::new(&plan, &mut scene, &mut pool);
        let mut group = Group::new(&plan.replica, 0..plan.nodes as u64, plan.sync_ns, pool);
        group.habits = plan.habits;
        for node in group.nodes() {
            // The others may found the cluster without it.
            if !scene.rng.chance(1, 8) {
                group.start(&mut scene, node)?;
            }
        }
        Ok(Self {
            plan,
            scene,
            group,
            workload,
            steps: 0,
        })
    }

    /// Does the next thing that is due by `until_ns`. False, with the time at that, if there is none.
    fn step(&mut self, until_ns: u64) -> Checked<bool> {
        self.steps += 1;
        if self.steps > MAX_STEPS {
            return Err(format!("the nodes never fall quiet\n{}", self.group));
        }
        let scene = &mut self.scene;
        let timers = [
            self.workload.poll_timeout(),
            self.group.next_event_ns(),
            scene.network.next_arrival_ns(),
        ];
        let due_ns = timers.into_iter().flatten().min();
        let due_ns = due_ns.filter(|&due_ns| due_ns <= until_ns);
        scene.now_ns = scene.now_ns.max(due_ns.unwrap_or(until_ns));
        match scene.network.receive(scene.now_ns) {
            Some(packet) if self.group.node_at(packet.to).is_some() => {
                self.group.deliver(scene, &packet)?;
            }
            Some(packet) => self.workload.deliver(scene, &packet)?,
            None => {
                self.group.step(scene)?;
                self.workload.handle_timeout(scene);
            }
        }
        Ok(due_ns.is_some())
    }

    fn storm(&mut self) -> Checked {
        let mut fault_ns = 0;
        while self.scene.now_ns < STORM_NS {
            let until_ns = self.scene.now_ns + self.scene.rng.below(self.plan.request_ns);
            let mut leader = self.group.leader();
            while self.step(until_ns)? {
                let before = std::mem::replace(&mut leader, self.group.leader());
                // A leader that is lost just after its election leaves the most tangled logs.
                if let Some(new) = leader.filter(|_| leader != before)
                    && self.plan.isolates_new_leaders
                    && self.scene.rng.chance(1, 2)
                {
                    let spared = self.scene.rng.below(2 * self.plan.nodes as u64) as usize;
                    self.group.isolate(&mut self.scene, new, spared);
                }
            }
            self.workload.request(&mut self.scene, &mut self.group)?;
            if self.scene.now_ns >= fault_ns {
                fault_ns = self.scene.now_ns + self.scene.rng.below(2 * self.plan.fault_ns);
                self.group.inject_fault(&mut self.scene, true)?;
            }
        }
        Ok(())
    }

    fn wait_until(
        &mut self,
        what: &str,
        mut holds: impl FnMut(&mut Self) -> Checked<bool>,
    ) -> Checked {
        while !holds(self)? {
            if !self.step(STORM_NS + CALM_NS)? {
                return Err(format!("in the calm, never: {what}\n{}", self.group));
            }
        }
        Ok(())
    }

    pub(super) fn play(mut self) -> Checked<Coverage> {
        self.storm()?;
        self.scene.network.calm();
        self.group.start_some(&mut self.scene, 1)?;
        self.wait_until("every request ends", |world| {
            Ok(world.workload.poll_timeout().is_none())
        })?;
        self.wait_until("a write is answered", |world| {
            world
                .workload
                .write_once(&mut world.scene, &mut world.group)
        })?;
        self.wait_until("the members agree", |world| Ok(world.group.has_converged()))?;
        self.group.crash_all(&mut self.scene);
        self.workload.judge(&mut self.scene)?;
        Ok(self.scene.coverage)
    }
}
