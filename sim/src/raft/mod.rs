//! Simulates a cluster of raft-batch replicas under faults. One seed fixes a whole run.

mod disk;
mod invariants;
mod plan;
mod story;
mod workload;
mod world;

pub use disk::Disk;

use crate::{Coverage, Violation};

/// Room for every start of every node. Only what is used is touched.
const POOL_BYTES: usize = 24 << 20;

/// Runs one seed, checking Raft's invariants throughout, recovery in the calm, and the history.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(POOL_BYTES);
    let mut world = world::World::new(seed, heap.spare_capacity_mut())?;
    world.play()?;
    Ok(world.coverage)
}

fn count(coverage: &mut Coverage, core: &raft_batch::Replica<'_>) {
    let (node, store) = (core.node().counters(), core.counters());
    let has_changed = *core.node().membership() != core.node().config().founders;
    for (event, times) in [
        ("leaderships", node.leaderships),
        ("quorums lost", node.quorum_losses),
        ("refused appends", node.refusals),
        ("truncations", node.truncations),
        ("appends from storage", node.stored_appends),
        ("snapshot chunks", node.chunks),
        ("lease reads", node.lease_reads),
        ("reads", store.reads),
        ("repeated requests", store.repeats),
        ("requests that waited", store.waits),
        ("sessions evicted", store.sessions_evicted),
        ("changed memberships", has_changed.into()),
    ] {
        coverage.count(event, times);
    }
}
