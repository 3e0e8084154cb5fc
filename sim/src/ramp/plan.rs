//! What a seed decides before a run starts.

use ramp_core::{Algorithm, ClientConfig, PartitionConfig};
use txkit_base::Rng;

use super::replicas::POOL_BYTES;
use crate::network::Faults;
use crate::pick;

pub(super) const MILLISECOND: u64 = 1_000_000;
pub(super) const MAX_TXN_KEYS: u16 = 6;
pub(super) const MAX_VALUE_BYTES: u32 = 200;

pub(super) struct Plan {
    pub(super) rng: Rng,
    /// Each partition takes this, with its own index and seed.
    pub(super) partition: PartitionConfig,
    /// Every client takes this, seed included.
    pub(super) client: ClientConfig,
    pub(super) clients: usize,
    pub(super) keys: usize,
    pub(super) table_bytes: usize,
    pub(super) faults: Faults,
    /// The longest pause between two steps of the storm.
    pub(super) pause_ns: u64,
    pub(super) delete_percent: u64,
    /// Steps in a thousand that bring a fault.
    pub(super) fault_per_mille: u64,
    pub(super) restarts_partitions: bool,
    /// The partitions below this position are on Raft groups.
    pub(super) replicated: u16,
    /// Steps in a thousand that bring a mishap to each of those.
    pub(super) mishap_per_mille: u64,
}

impl Plan {
    pub(super) fn draw(algorithm: Algorithm, seed: u64) -> Self {
        let mut generator = Rng::new(seed);
        let rng = &mut generator;
        let partitions = pick(rng, &[1, 2, 2, 3, 3, 5]);

        let mut partition = PartitionConfig::new(0, partitions, 0);
        partition.algorithm = algorithm;
        let limits = &mut partition.limits;
        (limits.max_key_bytes, limits.max_txn_keys) = (8, MAX_TXN_KEYS);
        limits.max_value_bytes = MAX_VALUE_BYTES;
        limits.max_message_bytes = limits.min_message_bytes() as u32 + pick(rng, &[0, 2000]);
        partition.arena_bytes = pick(rng, &[1024, 2500, 6000, 20_000]);
        partition.max_keys = pick(rng, &[1, 4, 16, 16, 16]);
        partition.max_versions = partition.max_keys + pick(rng, &[1, 4, 64]);
        partition.max_writes = pick(rng, &[1, 4, 32, 32]);
        partition.max_sessions = pick(rng, &[1, 3, 16, 16, 16]);
        partition.max_replies = pick(rng, &[1, 4]);
        partition.retention_ns = pick(rng, &[0, 1, 20]) * MILLISECOND;
        partition.termination_ns = pick(rng, &[1, 3, 15]) * MILLISECOND;

        let mut client = ClientConfig::new(partitions, rng.next_u64());
        client.one_sided = rng.chance(1, 2);
        client.max_txns = pick(rng, &[1, 2, 8]);
        client.max_txn_keys = MAX_TXN_KEYS;
        client.arena_bytes = pick(rng, &[2048, 16_384]);
        client.retransmit_ns = MILLISECOND;
        client.timeout_ns = pick(rng, &[8, 40]) * MILLISECOND;

        let faults = Faults {
            delay_ns: pick(rng, &[20_000, 300_000]),
            straggle_ns: pick(rng, &[1, 5, 60]) * MILLISECOND,
            straggle_per_mille: pick(rng, &[0, 30, 200]),
            loss_per_mille: pick(rng, &[0, 20, 200]),
            repeat_per_mille: pick(rng, &[0, 50, 300]),
        };
        Self {
            partition,
            client,
            faults,
            clients: pick(rng, &[1, 2, 3, 5]),
            table_bytes: pick(rng, &[256, 1024, 8192]),
            keys: pick(rng, &[2, 4, 6, 12]),
            pause_ns: pick(rng, &[100_000, 500_000, 2 * MILLISECOND]),
            delete_percent: pick(rng, &[0, 10, 50]),
            fault_per_mille: pick(rng, &[0, 30, 120]),
            restarts_partitions: rng.chance(1, 3),
            replicated: 0,
            mishap_per_mille: 0,
            rng: generator,
        }
    }

    /// Puts all partitions on groups, or all but one, and slows the run to the pace of elections.
    pub(super) fn replicate(mut self) -> Self {
        let (rng, partitions) = (&mut self.rng, self.partition.partitions);
        self.replicated = partitions - u16::from(partitions > 1 && rng.chance(1, 4));
        self.mishap_per_mille = pick(rng, &[30, 100, 200]) / u64::from(partitions);
        self.partition.max_replies = pick(rng, &[1, 8, 64]);
        self.partition.batch_bytes = pick(rng, &[1, 300, 4000]);
        self.partition.termination_ns *= 3;
        self.client.retransmit_ns *= 3;
        self.client.timeout_ns *= 8;
        self.pause_ns = pick(rng, &[1, 4, 10]) * MILLISECOND;
        self.faults.loss_per_mille /= 2;
        self
    }

    /// Room for every node of a run, and for one restart at each step.
    pub(super) fn heap_bytes(&self) -> usize {
        (16 << 20) + usize::from(self.replicated) * POOL_BYTES
    }
}
