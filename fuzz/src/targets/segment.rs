//! The gossip and records of segmented objects. Whatever it is told, a replica holds a valid state.

use segment_core::lattice::{Counter, Lattice, TwoPhaseSet};
use segment_core::{MessageError, Object, Overflow, Replica, ReplicaConfig, split_memory};

use crate::files::reseal;
use crate::group::{self, Group, Message, drain};
use crate::script::Script;
use crate::{Pool, with_pool};

const REPLICAS: usize = 3;
const OBJECTS: u32 = 2;

/// A stock that never goes below 0, and a set beside it. A transaction is a replica and an amount.
struct Stock;

impl Object for Stock {
    type State = (Counter<REPLICAS>, TwoPhaseSet<1>);
    type Txn = (u8, i64);

    fn start(&self) -> Self::State {
        Default::default()
    }

    fn merge(&self, state: &mut Self::State, other: &Self::State) {
        state.merge(other);
    }

    fn apply(
        &self,
        state: &Self::State,
        &(replica, amount): &(u8, i64),
    ) -> Result<Self::State, Overflow> {
        let mut next = *state;
        next.0.add(replica.into(), amount)?;
        next.1.insert(replica.into()).map(|()| next)
    }

    fn is_valid(&self, state: &Self::State) -> Result<bool, Overflow> {
        Ok(state.0.value() >= 0)
    }

    fn segment(&self, agreed: &Self::State) -> Option<u16> {
        (agreed.0.value() != 1).then_some(0)
    }

    fn allows(&self, _: u16, _: &(u8, i64)) -> bool {
        true
    }

    fn contains(
        &self,
        _: u16,
        agreed: &Self::State,
        state: &Self::State,
    ) -> Result<bool, Overflow> {
        Ok(state.0.is_within_shares(&agreed.0))
    }
}

struct Cluster<'m> {
    pool: Pool<'m>,
    now_ns: u64,
    replicas: [Replica<'m, Stock>; REPLICAS],
    records: [Vec<Vec<u8>>; REPLICAS],
}

fn start<'m>(id: usize, pool: &mut Pool<'m>, now_ns: u64) -> Replica<'m, Stock> {
    let config = ReplicaConfig::new(id as u8, REPLICAS as u8, OBJECTS);
    let memory = split_memory(pool, config.layout(&Stock).unwrap()).unwrap();
    Replica::new(&config, Stock, memory, now_ns).unwrap()
}

impl Group for Cluster<'_> {
    const NODES: usize = REPLICAS;

    fn act(&mut self, script: &mut Script<'_>) {
        let (id, object) = (
            script.below(REPLICAS),
            script.below(OBJECTS as usize) as u32,
        );
        let (replica, records) = (&mut self.replicas[id], &mut self.records[id]);
        let txn = (id as u8, script.pick(&[1, 9, -1, -4, i64::MAX, i64::MIN]));
        match script.below(8) {
            0..4 => _ = replica.execute(object, &txn),
            4 | 5 => _ = replica.coordinate(object, &txn),
            how => {
                if let Some(bytes) = records.last_mut().filter(|_| how == 7) {
                    script.damage(bytes);
                    reseal(bytes);
                }
                *replica = start(id, &mut self.pool, self.now_ns);
                for bytes in records {
                    let before = (replica.state(object).copied(), replica.epoch(object));
                    if replica.recover(bytes).is_err() {
                        assert!(script.damages > 0, "it refuses what it stored");
                        assert!(before == (replica.state(object).copied(), replica.epoch(object)));
                    }
                }
            }
        }
    }

    fn tick(&mut self, elapsed_ns: u64) {
        self.now_ns += elapsed_ns;
        self.replicas
            .iter_mut()
            .for_each(|replica| replica.handle_timeout(self.now_ns));
    }

    fn poll(&mut self, node: usize) -> Option<(usize, Vec<u8>)> {
        let (replica, mut buffer) = (&mut self.replicas[node], [0; 512]);
        drain(|| {
            let record = replica
                .poll_persist(&mut buffer)
                .unwrap()
                .inspect(|record| {
                    self.records[node].push(buffer[..record.len].into());
                    replica.handle_persisted(self.now_ns, record.sequence);
                });
            record.is_some() || replica.poll_event().is_some()
        });
        (0..OBJECTS).for_each(|object| {
            assert_eq!(Stock.is_valid(replica.state(object).unwrap()), Ok(true))
        });
        let sent = replica.poll_transmit(self.now_ns, &mut buffer).unwrap()?;
        Some((sent.to.into(), buffer[..sent.len].into()))
    }

    fn deliver(&mut self, message: &Message) -> Result<(), MessageError> {
        self.replicas[message.to].handle_message(self.now_ns, &message.bytes)
    }
}

pub fn run(input: &[u8]) {
    group::check(|skipped| {
        with_pool(|mut pool| {
            let replicas = std::array::from_fn(|id| start(id, &mut pool, 0));
            let cluster = Cluster {
                pool,
                now_ns: 0,
                replicas,
                records: Default::default(),
            };
            group::play(cluster, Script::new(input), skipped)
        })
    });
}

pub fn seeds() -> Vec<Vec<u8>> {
    Script::samples()
}
