//! Replicas of one kind of object, their disks and their network.

use std::collections::BTreeMap;
use std::mem::MaybeUninit;

use segment_core::{ExecuteError, Object, Outcome, Replica, ReplicaConfig};
use txkit_base::{Rng, split_memory};

use super::objects::STOCK_REPLICAS;
use crate::Coverage;
use crate::network::{Faults, Network};

const STORM_STEPS: u64 = 500;
const CALM_STEPS: u64 = 400;

/// For an object that is the sum of its transactions.
pub(super) struct Ledger<O: Object> {
    pub(super) amount: fn(&O::Txn) -> i64,
    pub(super) value: fn(&O::State) -> i128,
}

struct Node<'m, O: Object> {
    replica: Replica<'m, O>,
    config: ReplicaConfig,
    durable: Vec<Vec<u8>>,
    /// Records that are not yet synced, with the states that hold all commits once they are.
    written: Vec<(u64, Vec<u8>, Vec<O::State>)>,
    proposals: BTreeMap<u32, O::Txn>,
}

struct World<'m, O: Object> {
    kind: O,
    pool: &'m mut [MaybeUninit<u8>],
    rng: Rng,
    nodes: Vec<Node<'m, O>>,
    network: Network,
    now_ns: u64,
    ledger: Option<Ledger<O>>,
    /// For each object: the sum of what committed, and the merge of what was durable.
    sums: Vec<i128>,
    kept: Vec<O::State>,
    has_crashed: bool,
    coverage: Coverage,
}

impl<'m, O: Object + Copy> World<'m, O> {
    fn start(
        &mut self,
        config: ReplicaConfig,
        durable: Vec<Vec<u8>>,
    ) -> Result<Node<'m, O>, String> {
        let layout = config
            .layout(&self.kind)
            .map_err(|error| error.to_string())?;
        let memory = split_memory(&mut self.pool, layout).expect("the pool is large");
        let mut replica = Replica::new(&config, self.kind, memory, self.now_ns)
            .map_err(|error| error.to_string())?;
        durable
            .iter()
            .try_for_each(|record| replica.recover(record).map(drop))
            .map_err(|error| format!("a record was refused: {error}"))?;
        Ok(Node {
            replica,
            config,
            durable,
            written: Vec::new(),
            proposals: BTreeMap::new(),
        })
    }

    fn count(&mut self, at: usize) {
        let counters = self.nodes[at].replica.counters();
        for (event, times) in [
            ("results worked out", counters.agreed),
            ("results told", counters.adopted),
            ("stale states", counters.stale),
        ] {
            self.coverage.count(event, times);
        }
    }

    fn crash(&mut self, at: usize) -> Result<(), String> {
        self.count(at);
        let node = &mut self.nodes[at];
        let (config, mut durable, survivors) = (
            node.config,
            std::mem::take(&mut node.durable),
            self.rng.below(node.written.len() as u64 + 1),
        );
        durable.extend(
            node.written
                .drain(..survivors as usize)
                .map(|record| record.1),
        );
        self.coverage.count(
            "crashes in a coordination",
            (!node.proposals.is_empty()).into(),
        );
        self.has_crashed = true;
        self.start(config, durable)
            .map(|node| self.nodes[at] = node)
    }

    fn commit(&mut self, object: u32, txn: &O::Txn, event: &'static str) {
        self.sums[object as usize] += self
            .ledger
            .as_ref()
            .map_or(0, |ledger| (ledger.amount)(txn).into());
        self.coverage.count(event, 1);
    }

    fn execute(&mut self, at: usize, txn: O::Txn) -> Result<(), String> {
        let (object, node) = (
            self.rng.below(self.sums.len() as u64) as u32,
            &mut self.nodes[at],
        );
        let outcome = if self.rng.chance(1, 40) {
            node.replica
                .coordinate(object, &txn)
                .map(|()| Outcome::Coordinating)
        } else {
            node.replica.execute(object, &txn)
        };
        match outcome {
            Ok(Outcome::Committed) => self.commit(object, &txn, "local commits"),
            Ok(Outcome::Aborted) => self.coverage.count("local aborts", 1),
            Ok(Outcome::Coordinating) => {
                node.proposals.insert(object, txn);
                let rivals = self
                    .nodes
                    .iter()
                    .filter(|node| node.proposals.contains_key(&object))
                    .count();
                self.coverage
                    .count("concurrent initiators", (rivals > 1).into());
            }
            Err(ExecuteError::Frozen) => self.coverage.count("frozen objects", 1),
            Err(error) => return Err(error.to_string()),
        }
        Ok(())
    }

    fn turn(&mut self, at: usize, syncs: bool) -> Result<(), String> {
        let (node, objects) = (&mut self.nodes[at], self.sums.len() as u32);
        let mut buffer = vec![0; Replica::<O>::MIN_BUFFER_BYTES * self.rng.between(1, 3) as usize];
        node.replica.handle_timeout(self.now_ns);
        if self.rng.chance(1, 100) {
            node.replica.persist_all();
        }
        while let Some(record) = node
            .replica
            .poll_persist(&mut buffer)
            .map_err(|error| error.to_string())?
        {
            node.written
                .push((record.sequence, buffer[..record.len].to_vec(), Vec::new()));
        }
        node.written.last_mut().into_iter().for_each(|last| {
            last.2 = (0..objects)
                .filter_map(|object| node.replica.state(object).copied())
                .collect()
        });
        for (sequence, record, states) in node
            .written
            .drain(..if syncs { node.written.len() } else { 0 })
        {
            node.durable.push(record);
            node.replica.handle_persisted(self.now_ns, sequence);
            self.kept
                .iter_mut()
                .zip(&states)
                .for_each(|(kept, state)| self.kind.merge(kept, state));
        }
        while let Some(message) = node
            .replica
            .poll_transmit(self.now_ns, &mut buffer)
            .map_err(|error| error.to_string())?
        {
            self.network.send(
                self.now_ns,
                at as u64,
                message.to.into(),
                &buffer[..message.len],
            );
        }
        while let Some(decision) = self.nodes[at].replica.poll_event() {
            match self.nodes[at].proposals.remove(&decision.object) {
                Some(txn) if decision.is_committed => {
                    self.commit(decision.object, &txn, "coordinated commits")
                }
                Some(_) => self.coverage.count("coordinated aborts", 1),
                None if self.has_crashed => self.coverage.count("decisions after a restart", 1),
                None => return Err("a decision that nobody asked for".into()),
            }
        }
        Ok(())
    }

    fn check(&self, at: usize) -> Result<(), String> {
        let is_valid = |object| {
            self.nodes[at]
                .replica
                .state(object)
                .is_some_and(|state| self.kind.is_valid(state) == Ok(true))
        };
        if (0..self.sums.len() as u32).all(is_valid) {
            Ok(())
        } else {
            Err(format!("replica {at} holds an invalid state"))
        }
    }

    fn step(
        &mut self,
        draw: Option<fn(&mut Rng, u8) -> O::Txn>,
        crashes: bool,
    ) -> Result<(), String> {
        self.now_ns += self.rng.below(40);
        while let Some(packet) = self.network.receive(self.now_ns) {
            self.nodes[packet.to as usize]
                .replica
                .handle_message(self.now_ns, &packet.bytes)
                .map_err(|error| format!("a message was refused: {error}"))?;
            self.check(packet.to as usize)?;
        }
        let [at, other] = [(); 2].map(|()| self.rng.below(self.nodes.len() as u64) as usize);
        match (draw, self.rng.below(100)) {
            (Some(_), 0) => {
                self.network
                    .cut(at as u64, other as u64, self.now_ns + self.rng.below(2000))
            }
            (Some(_), 1 | 2) if crashes => self.crash(at)?,
            (Some(draw), 3..60) => {
                let txn = draw(&mut self.rng, at as u8);
                self.execute(at, txn)?;
            }
            (_, chance) => self.turn(at, draw.is_none() || chance % 3 > 0)?,
        }
        self.check(at)
    }

    fn judge(&self) -> Result<(), String> {
        for (object, (&sum, kept)) in (0..).zip(self.sums.iter().zip(&self.kept)) {
            let view = |node: &Node<'m, O>| {
                (
                    node.replica.state(object).copied(),
                    node.replica.epoch(object),
                )
            };
            let (Some(state), true) = (
                view(&self.nodes[0]).0,
                self.nodes
                    .iter()
                    .all(|node| view(node) == view(&self.nodes[0]) && node.proposals.is_empty()),
            ) else {
                return Err(format!(
                    "object {object} has not converged, or is still being coordinated"
                ));
            };
            let mut merged = state;
            self.kind.merge(&mut merged, kept);
            if self.ledger.as_ref().is_some_and(|ledger| {
                merged != state || (!self.has_crashed && (ledger.value)(&state) != sum)
            }) {
                return Err(format!("object {object} has lost or repeated a commit"));
            }
        }
        Ok(())
    }
}

pub(super) fn run<O: Object + Copy>(
    seed: u64,
    pool: &mut [MaybeUninit<u8>],
    kind: O,
    draw: fn(&mut Rng, u8) -> O::Txn,
    ledger: Option<Ledger<O>>,
) -> Result<Coverage, String> {
    let mut rng = Rng::new(seed);
    let faults = Faults {
        delay_ns: 60,
        straggle_ns: 3000,
        straggle_per_mille: rng.below(200),
        loss_per_mille: rng.below(250),
        repeat_per_mille: rng.below(200),
    };
    let (replicas, objects, crashes) = (
        rng.between(1, STOCK_REPLICAS as u64) as u8,
        rng.between(1, 3) as usize,
        rng.chance(1, 2),
    );
    let (network, sums, kept) = (
        Network::new(rng.next_u64(), faults),
        vec![0; objects],
        vec![kind.start(); objects],
    );
    let mut world = World {
        kind,
        pool,
        rng,
        nodes: Vec::new(),
        network,
        now_ns: 0,
        ledger,
        sums,
        kept,
        has_crashed: false,
        coverage: Coverage::default(),
    };
    for id in 0..replicas {
        let mut config = ReplicaConfig::new(id, replicas, objects as u32);
        (config.gossip_ns, config.retransmit_ns, config.resync_ns) =
            (world.rng.between(1, 400), 200, 1000);
        config.persists = crashes || world.rng.chance(1, 2);
        world
            .start(config, Vec::new())
            .map(|node| world.nodes.push(node))?;
    }
    (0..STORM_STEPS).try_for_each(|_| world.step(Some(draw), crashes))?;
    world.network.calm();
    (0..CALM_STEPS).try_for_each(|_| world.step(None, false))?;
    world.judge()?;
    (0..world.nodes.len()).for_each(|at| world.count(at));
    Ok(world.coverage)
}
