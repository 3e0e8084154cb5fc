//! What goes wrong in a group, and what its administrator does to it.

use raft_batch::NodeId;
use raft_batch::admin::Command;

use super::{Checked, Group, address};
use crate::Scene;

pub(crate) const MILLISECOND: u64 = 1_000_000;
/// The administrator's number on the network. Nobody reads what is sent to it.
const ADMINISTRATOR: u64 = u64::MAX;

impl Group<'_> {
    /// Cuts `node` off for a while from the other nodes but `spared`, and not from the clients.
    pub(crate) fn isolate(&self, scene: &mut Scene, node: usize, spared: usize) {
        let until_ns = scene.now_ns + scene.rng.between(20, 400) * MILLISECOND;
        for other in self.nodes().filter(|&other| other != spared) {
            let (node, other) = (self.number(node), self.number(other));
            scene.network.cut(node, other, until_ns);
            scene.network.cut(other, node, until_ns);
        }
    }

    /// Draws a crash, a failing disk, a partition, a snapshot, a handover or, if
    /// `may_change_members`, such a change. Some of the nodes that are down start again.
    pub(crate) fn mishap(&mut self, scene: &mut Scene, may_change_members: bool) -> Checked {
        let [any, other] = [(); 2].map(|()| scene.rng.below(self.nodes().len() as u64) as usize);
        let leader = self.leader().unwrap_or(any);
        let (id, place) = (NodeId(any as u64), address(any));
        let command = match scene.rng.below(20) {
            0..3 if !may_change_members => None,
            0 | 1 => Some(Command::AddVoter(id, &place)),
            2 if scene.rng.chance(1, 3) => Some(Command::AddLearner(id, &place)),
            2 => Some(Command::Remove(id)),
            3 => Some(Command::Transfer(id)),
            kind => {
                match kind {
                    4 => self.crash(scene, any),
                    5 => self.crash(scene, leader),
                    6 if scene.rng.chance(1, 4) => self.crash_all(scene),
                    6 | 7 => self.isolate(scene, any, any),
                    8 | 9 => self.isolate(scene, leader, leader),
                    10 => self.isolate(scene, leader, other),
                    11 => {
                        let until_ns = scene.now_ns + 300 * MILLISECOND;
                        scene
                            .network
                            .cut(self.number(any), self.number(other), until_ns);
                    }
                    12..15 => [leader, any]
                        .into_iter()
                        .for_each(|node| self.take_snapshot(scene, node)),
                    15 => self.fail_disk(scene, any),
                    16 if scene.rng.chance(1, 3) => {
                        self.take_snapshot(scene, any);
                        self.crash(scene, any);
                    }
                    _ => {}
                }
                None
            }
        };
        let Some(command) = command else {
            return self.start_some(scene, 3);
        };
        let mut bytes = [0; 32];
        let len = command.encode(&mut bytes).expect("the address is short");
        for delay_ms in [0, 20, 40] {
            let at_ns = scene.now_ns + delay_ms * MILLISECOND;
            scene
                .network
                .send(at_ns, ADMINISTRATOR, self.number(leader), &bytes[..len]);
        }
        Ok(())
    }
}
