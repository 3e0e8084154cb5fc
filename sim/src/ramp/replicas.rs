//! A partition on a Raft group.
//!
//! To the rest of the cluster it is one node. Each message goes to any replica that believes it
//! leads, so deposed leaders get their share.

use std::mem::MaybeUninit;

use raft_batch::{NodeId, ReplicaConfig};
use ramp_core::{MessageError, PartitionConfig, PartitionCounters, PeerId};
use txkit_host::ramp::ReplicatedPartition;

use super::plan::MILLISECOND;
use super::site::{count_partition, refused, send_all};
use crate::Scene;
use crate::network::Packet;
use crate::raft::{Checked, Group, founders};

/// Room for every start of every node of a group. Only what is used is touched.
pub(super) const POOL_BYTES: usize = 64 << 20;
/// The nodes of partition `p` are on the network from `(p + 1) * STRIDE`.
pub(super) const STRIDE: u64 = 1000;

struct Tenant {
    partition: ReplicatedPartition,
    /// The start of its node that it belongs to.
    start: u64,
    /// How far its node's clock is ahead.
    skew_ns: u64,
    /// Its counters, while it serves.
    counters: Option<PartitionCounters>,
}

pub(super) struct Replicas<'m> {
    config: PartitionConfig,
    group: Group<'m>,
    /// `None` while the node is down.
    tenants: Vec<Option<Tenant>>,
    /// Something has happened since it was last driven.
    is_stirred: bool,
}

impl<'m> Replicas<'m> {
    pub(super) fn new(
        scene: &mut Scene,
        config: PartitionConfig,
        pool: &'m mut [MaybeUninit<u8>],
    ) -> Checked<Self> {
        let mut pick = |choices: &[u64]| crate::pick(&mut scene.rng, choices);
        let voters = pick(&[1, 2, 3, 3, 3]);
        let mut replica = ReplicaConfig::new(NodeId(0), founders(voters as usize), 0);
        (replica.max_staged_writes, replica.max_waiting) = (1, 1);
        replica.max_staged_entries = pick(&[1, 3, 32]) as u32;
        let node = &mut replica.node;
        (node.window_bytes, node.max_batch_bytes) = (0, 4000);
        node.window_entries = pick(&[8, 100]) as u32;
        (node.heartbeat_ns, node.election_ns) = (3 * MILLISECOND, 12 * MILLISECOND);
        node.lease_ns = pick(&[0, 0, 10 * MILLISECOND]);
        ReplicatedPartition::size_replica(&config, &mut replica).expect("the plan is valid");

        let (first, nodes) = ((u64::from(config.id) + 1) * STRIDE, voters + pick(&[0, 1]));
        let mut group = Group::new(&replica, first..first + nodes, pick(&[1000, 500_000]), pool);
        group.start_some(scene, 1)?;
        Ok(Self {
            config,
            tenants: group.nodes().map(|_| None).collect(),
            group,
            is_stirred: true,
        })
    }

    fn serving(&self) -> impl Iterator<Item = (usize, &Tenant)> {
        let live = self.tenants.iter().enumerate();
        live.filter_map(|(node, tenant)| Some((node, tenant.as_ref()?)))
            .filter(|(_, tenant)| tenant.partition.is_serving())
    }

    pub(super) fn inject_fault(&mut self, scene: &mut Scene) -> Checked {
        self.is_stirred = true;
        match self.group.leader().filter(|_| scene.rng.chance(1, 6)) {
            // It then goes on serving long after it has a successor.
            Some(leader) => {
                self.group.isolate(scene, leader, leader);
                self.group.stop_clock(leader, 100 * MILLISECOND);
                Ok(())
            }
            None => self.group.inject_fault(scene, true),
        }
    }

    pub(super) fn start_some(&mut self, scene: &mut Scene, odds: u64) -> Checked {
        self.is_stirred = true;
        self.group.start_some(scene, odds)
    }

    /// Takes a packet for the partition, or for one of its nodes.
    pub(super) fn deliver(&mut self, scene: &mut Scene, packet: &Packet) -> Checked {
        self.is_stirred = true;
        if packet.to >= STRIDE {
            return self.group.deliver(scene, packet);
        }
        let count = self.serving().count() as u64;
        let Some((node, _)) = self.serving().nth(scene.rng.below(count.max(1)) as usize) else {
            return Ok(());
        };
        let is_deposed = self.group.leader() != Some(node);
        scene
            .coverage
            .count("messages to deposed leaders", is_deposed.into());
        let tenant = self.tenants[node].as_mut().expect("it serves");
        let (now_ns, from) = (scene.now_ns + tenant.skew_ns, PeerId(packet.from));
        match tenant.partition.handle_message(now_ns, from, &packet.bytes) {
            Ok(()) => {}
            Err(MessageError::Full) => scene.coverage.count("messages with no room", 1),
            Err(error) => return Err(refused(error)),
        }
        Ok(())
    }

    /// Returns whether the partition has sent anything.
    pub(super) fn drive(&mut self, scene: &mut Scene) -> Checked<bool> {
        let is_due = self.next_ns().is_some_and(|at_ns| at_ns <= scene.now_ns);
        if !std::mem::take(&mut self.is_stirred) && !is_due {
            return Ok(false);
        }
        self.group.step(scene)?;
        let mut nodes = self.group.nodes();
        nodes.try_fold(false, |has_sent, node| {
            Ok(self.drive_node(scene, node)? || has_sent)
        })
    }

    fn drive_node(&mut self, scene: &mut Scene, node: usize) -> Checked<bool> {
        let (place, start) = (&mut self.tenants[node], self.group.starts(node));
        let clock = self.group.with_replica(scene, node, |_, now_ns| now_ns)?;
        if let Some(dead) = place.take_if(|tenant| clock.is_none() || tenant.start != start) {
            count_partition(&mut scene.coverage, dead.counters);
        }
        let Some(now_ns) = clock else {
            return Ok(false);
        };
        let tenant = place.get_or_insert_with(|| {
            self.config.seed = scene.rng.next_u64();
            Tenant {
                partition: ReplicatedPartition::new(&self.config, now_ns).expect("it is valid"),
                start,
                skew_ns: 0,
                counters: None,
            }
        });
        tenant.skew_ns = now_ns - scene.now_ns;
        let partition = &mut tenant.partition;
        while self
            .group
            .with_replica(scene, node, |core, _| partition.advance(now_ns, core))?
            .expect("the node is up")
            .map_err(|error| format!("node {node} cannot serve: {error}"))?
        {}
        if partition.is_serving() {
            let counters = partition.inspect(|core| core.counters());
            let has_recovered = tenant.counters.replace(counters).is_none() && counters.keys > 0;
            scene.coverage.count("recoveries", has_recovered.into());
        } else {
            count_partition(&mut scene.coverage, tenant.counters.take());
        }
        Ok(send_all(scene, self.config.id, |buffer| {
            partition.poll_transmit(now_ns, buffer)
        }))
    }

    fn timers(&self) -> impl Iterator<Item = u64> {
        self.tenants.iter().flatten().filter_map(|tenant| {
            let local_ns = tenant.partition.poll_timeout()?;
            Some(local_ns.saturating_sub(tenant.skew_ns))
        })
    }

    pub(super) fn next_ns(&self) -> Option<u64> {
        self.timers().chain(self.group.next_event_ns()).min()
    }

    /// Whether one replica serves, and only its heartbeats go on.
    pub(super) fn is_idle(&self) -> bool {
        self.timers().next().is_none()
            && self.serving().count() == 1
            && self.counters().all(|held| held.waiting_replies == 0)
            && self.group.has_converged()
    }

    pub(super) fn counters(&self) -> impl Iterator<Item = PartitionCounters> {
        self.serving().filter_map(|(_, tenant)| tenant.counters)
    }

    /// The name of a key's or a write's item that the leader has stored.
    pub(super) fn any_data(&self) -> Option<Vec<u8>> {
        let leader = self.group.replica(self.group.leader()?)?;
        let (mut name, mut buffer) = (None::<Vec<u8>>, vec![0; 1 << 16]);
        while !matches!(name.as_deref(), Some([b'k' | b'w', ..])) {
            let pair = leader.next_pair(name.as_deref(), &mut buffer);
            name = Some(pair.expect("the buffer is large")?[0].to_vec());
        }
        name
    }

    /// Counts the events of the nodes that are still up.
    pub(super) fn finish(&mut self, scene: &mut Scene) {
        self.counters()
            .for_each(|counters| count_partition(&mut scene.coverage, Some(counters)));
        self.group.crash_all(scene);
    }
}
