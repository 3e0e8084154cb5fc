//! Simulates dstm-kv clients and sweeps on a store whose commands are lost, late and repeated, or on
//! a Raft group. One seed fixes a whole run.

mod actor;
mod on_raft;
mod store;
mod story;
mod wire;

use dstm_kv::MemoryStore;
use txkit_base::{Rng, split_memory};

use crate::{Coverage, Violation};

const CLIENTS_BYTES: usize = 4 << 20;

/// Runs one seed. Checks that the history is strictly serializable, that aborted transactions also
/// read only states that existed, that a calm lets a transaction through whatever dead clients have
/// left, and that a sweep then leaves one item for each key.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    const SIZE: (u32, usize) = (500, 128 << 10);
    let mut heap = Vec::<u8>::with_capacity(CLIENTS_BYTES);
    let (mut rng, mut pool) = (Rng::new(seed), heap.spare_capacity_mut());
    let layout = MemoryStore::layout(SIZE.0, SIZE.1).expect("the size is valid");
    let memory = split_memory(&mut pool, layout).expect("the pool is large");
    let store = MemoryStore::new(SIZE.0, SIZE.1, memory).expect("the size is valid");
    let wire = wire::Wire::new(
        store,
        rng.next_u64(),
        [0, 10, 40, 120][rng.below(4) as usize],
    );
    Ok(story::run(wire, rng, pool)?)
}

/// Runs one seed on a Raft group with crashes, partitions and changes of leader, through the host's
/// adapter. Checks what [`run`] does, Raft's invariants, and that no token names two states.
pub fn run_on_raft(seed: u64) -> Result<Coverage, Violation> {
    let mut heaps =
        [CLIENTS_BYTES, CLIENTS_BYTES, on_raft::NODES_BYTES].map(Vec::<u8>::with_capacity);
    let [pool, clients, nodes] = heaps.each_mut().map(Vec::spare_capacity_mut);
    let mut rng = Rng::new(seed);
    let store = on_raft::OnRaft::new(rng.next_u64(), clients, nodes)?;
    Ok(story::run(store, rng, pool)?)
}
