//! What goes wrong in a group with nobody's doing.

use raft_batch::NodeConfig;
use txkit_base::Rng;

use super::{Checked, Group, Layer};
use crate::{Scene, pick};

pub(crate) const MILLISECOND: u64 = 1_000_000;

/// The kinds of message, at byte 1, and where a header has its cluster id and its term.
const TAKE_OVER: u8 = 8;
const OUTDATED: u8 = 11;
const CLUSTER: std::ops::Range<usize> = 19..27;
const TERM: std::ops::Range<usize> = 27..35;

/// Faults that last for a whole run. By default there are none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Habits {
    /// Each start of a node has other timers.
    pub(crate) retunes: bool,
    /// A leader that hands over may not hear for a while how that went.
    pub(crate) deafens_leaders: bool,
    /// Until then the nodes pass for ones of wire version 1.
    pub(crate) upgrade_at_ns: u64,
}

impl Habits {
    pub(super) fn retune(self, rng: &mut Rng, config: &mut NodeConfig) {
        if self.retunes {
            config.election_ns = config.election_ns * pick(rng, &[5, 10, 30]) / 10;
            let has_lease = config.lease_ns > 0 && rng.chance(5, 6);
            config.lease_ns = u64::from(has_lease) * config.election_ns * 9 / 10;
        }
    }

    /// Takes any offer of version 2 out of a message between nodes, before the upgrade. False if
    /// that is all that it says.
    pub(super) fn hide_offer(self, now_ns: u64, message: &mut [u8]) -> bool {
        let is_offer = message[0] == 1 && message[2] == 1 && message[CLUSTER] == [0; 8];
        if now_ns >= self.upgrade_at_ns || !is_offer {
            return true;
        }
        message[2] = 0;
        message[1] != OUTDATED || message[TERM] != [0; 8]
    }

    pub(super) fn deafens_sender(self, rng: &mut Rng, message: &[u8]) -> bool {
        self.deafens_leaders && message[1] == TAKE_OVER && rng.chance(1, 2)
    }
}

impl<'m, L: Layer<'m>> Group<'m, L> {
    /// Cuts `node` off for a while from the other nodes but `spared`, and not from the clients.
    pub(crate) fn isolate(&self, scene: &mut Scene, node: usize, spared: usize) {
        let until_ns = scene.now_ns + scene.rng.between(20, 400) * MILLISECOND;
        for other in self.nodes().filter(|&other| other != spared) {
            scene
                .network
                .cut(self.number(node), self.number(other), until_ns);
            scene
                .network
                .cut(self.number(other), self.number(node), until_ns);
        }
    }

    /// Draws a crash, a failing disk, a partition, a snapshot, or an act of the operator, who leaves
    /// the members alone unless `may_change_members`. Some of the nodes that are down start again.
    pub(crate) fn inject_fault(&mut self, scene: &mut Scene, may_change_members: bool) -> Checked {
        let any = scene.rng.below(self.nodes().len() as u64) as usize;
        let other = scene.rng.below(self.nodes().len() as u64) as usize;
        let leader = self.leader().unwrap_or(any);
        match scene.rng.below(24) {
            0..4 => {
                self.give_command(scene, any, may_change_members);
                return Ok(());
            }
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
            12..15 => {
                self.take_snapshot(scene, leader);
                self.take_snapshot(scene, any);
                if scene.rng.chance(1, 8) {
                    self.crash(scene, any);
                }
            }
            15 => self.storages[any].fail_soon(scene),
            16..22 => self.handle_directories(scene, any, may_change_members)?,
            _ => {}
        }
        self.start_some(scene, 3)
    }
}
