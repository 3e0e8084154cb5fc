//! The two phases of a run.

use ramp_core::{Outcome, partition_of};

use super::plan::{MAX_TXN_KEYS, MAX_VALUE_BYTES, MILLISECOND};
use super::site::Site;
use super::workload::key_name;
use super::world::World;
use crate::raft::Checked;
use crate::read_atomic::Key;

const STORM_STEPS: usize = 200;
/// Longer than any timeout, retention and straggler of a plan put together.
const REST_NS: u64 = 20_000 * MILLISECOND;

impl World<'_> {
    pub(super) fn storm(&mut self) -> Checked {
        for _ in 0..STORM_STEPS {
            let client = self.plan.rng.below(self.clients.len() as u64) as usize;
            if self.plan.rng.chance(self.plan.fault_per_mille, 1000) {
                self.inject_fault(client)?;
            } else {
                self.begin_any(client);
            }
            self.shake_groups()?;
            let until_ns = self.scene.now_ns + self.plan.rng.below(self.plan.pause_ns);
            self.run_until(until_ns, None)?;
            self.scene.now_ns = until_ns;
        }
        Ok(())
    }

    fn shake_groups(&mut self) -> Checked {
        for site in &mut self.partitions {
            match site {
                Site::Replicated(group)
                    if self.plan.rng.chance(self.plan.mishap_per_mille, 1000) =>
                {
                    group.inject_fault(&mut self.scene)?;
                }
                Site::Replicated(group) => group.start_some(&mut self.scene, 8)?,
                Site::Memory(_) => {}
            }
        }
        Ok(())
    }

    fn begin_any(&mut self, client: usize) {
        let (rng, delete_percent) = (&mut self.plan.rng, self.plan.delete_percent);
        let count = rng.between(1, MAX_TXN_KEYS.into());
        let keys: Vec<_> = (0..count)
            .map(|_| rng.below(self.plan.keys as u64) as Key)
            .collect();
        if rng.chance(3, 5) {
            return self.begin_read(client, keys);
        }
        let most_words = if rng.chance(1, 4) {
            MAX_VALUE_BYTES / 4
        } else {
            3
        };
        let mut words =
            || u8::from(!rng.chance(delete_percent, 100)) * rng.between(1, most_words.into()) as u8;
        let changes: Vec<_> = keys.iter().take(4).map(|&key| (key, words())).collect();
        self.begin_write(client, &changes);
    }

    fn begin_read(&mut self, client: usize, keys: Vec<Key>) {
        let node = &mut self.clients[client];
        node.begun.extend(self.workload.read(
            &mut node.core,
            self.scene.now_ns + node.skew_ns,
            keys,
        ));
    }

    fn begin_write(&mut self, client: usize, changes: &[(Key, u8)]) {
        let node = &mut self.clients[client];
        node.begun.extend(self.workload.write(
            &mut node.core,
            self.scene.now_ns + node.skew_ns,
            changes,
        ));
    }

    fn inject_fault(&mut self, client: usize) -> Checked {
        let (rng, node) = (&mut self.plan.rng, &mut self.clients[client]);
        let partitions = self.partitions.len() as u64;
        let (partition, until_ns) = (
            rng.below(partitions),
            self.scene.now_ns + rng.below(30 * MILLISECOND),
        );
        let fault = match rng.below(8) {
            0 => {
                self.restart_client(client);
                "clients killed"
            }
            1 if self.plan.restarts_partitions && partition >= self.plan.replicated.into() => {
                self.restart_partition(partition as usize)?;
                let home = |key: &Key| partition_of(key_name(*key).as_bytes(), partitions as u16);
                let lost = (0..self.plan.keys).filter(|key| u64::from(home(key)) == partition);
                lost.for_each(|key| self.workload.history.wipe(key));
                "partitions restarted"
            }
            2 => {
                node.skew_ns += rng.below(10_000 * MILLISECOND);
                "clock jumps"
            }
            3 => {
                let Site::Memory(single) = &mut self.partitions[partition as usize] else {
                    return Ok(());
                };
                single.skew_ns = rng.below(500 * MILLISECOND);
                "clock jumps"
            }
            4 if !node.begun.is_empty() => {
                node.core.release(node.begun.swap_remove(0).0);
                "transactions abandoned"
            }
            5 => {
                node.core
                    .handle_disconnect(self.scene.now_ns + node.skew_ns, partition as u16);
                "disconnections"
            }
            _ => {
                let other = if rng.chance(1, 2) {
                    node.address
                } else {
                    rng.below(partitions)
                };
                let (from, to) = if rng.chance(1, 2) {
                    (other, partition)
                } else {
                    (partition, other)
                };
                self.scene.network.cut(from, to, until_ns);
                "links cut"
            }
        };
        self.scene.coverage.count(fault, 1);
        Ok(())
    }

    pub(super) fn calm(&mut self) -> Checked {
        self.scene.network.calm();
        for site in &mut self.partitions {
            if let Site::Replicated(group) = site {
                group.start_some(&mut self.scene, 1)?;
            }
        }
        let stragglers_ns = self.scene.now_ns + self.plan.faults.straggle_ns;
        self.run_until(stragglers_ns + 50 * MILLISECOND, None)?;
        self.rest()?;
        self.workload.history.settle();
        // A client's first write after so long a rest checks its sessions.
        self.scene.now_ns += REST_NS;
        // The groups may hold elections after it.
        self.run_until(self.scene.now_ns + 50 * MILLISECOND, None)?;
        self.rest()?;
        let keys: Vec<Key> = (0..self.plan.keys).collect();
        for &key in &keys {
            self.begin_read(0, vec![key]);
            self.expect_commit("a read")?;
        }
        for &key in &keys {
            self.begin_write(0, &[(key, 0)]);
            self.expect_commit("a delete")?;
        }
        // With room for one key, a partition may not hold two.
        self.begin_write(
            0,
            &[(0, 1), (usize::from(self.plan.partition.max_keys > 1), 1)],
        );
        self.expect_commit("a write")?;
        self.begin_read(0, vec![0, 1]);
        self.expect_commit("the last read")?;
        self.begin_write(0, &[(0, 0), (1, 0)]);
        self.expect_commit("the last delete")?;
        self.partitions.iter().try_for_each(Site::check_empty)
    }

    /// Runs until nothing is in flight and no timer is set.
    fn rest(&mut self) -> Checked {
        let idle = self.run_until(
            self.scene.now_ns + REST_NS,
            Some(2 * self.plan.faults.delay_ns),
        )?;
        let mut counters = self.partitions.iter().filter_map(Site::counters);
        let pending = counters.any(|held| held.pending_writes > 0);
        if !idle || pending || self.clients.iter().any(|node| !node.begun.is_empty()) {
            return Err("work is still unfinished long after the last fault".into());
        }
        Ok(())
    }

    fn expect_commit(&mut self, what: &str) -> Checked {
        self.clients[0].last_outcome = None;
        self.rest()?;
        match self.clients[0].last_outcome {
            Some(Outcome::Committed) => Ok(()),
            other => Err(format!("{what} ended as {other:?} with no fault")),
        }
    }
}
