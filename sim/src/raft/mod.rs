//! Simulates a cluster of raft-batch replicas under faults. One seed fixes a whole run.

mod durable;
mod group;
mod invariants;
mod mishap;
mod plan;
mod storage;
mod story;
mod workload;
mod world;

pub(crate) use durable::Durable;
pub(crate) use group::{Checked, Group, address, founders};
pub(crate) use mishap::MILLISECOND;
pub(crate) use storage::{Disk, Fault, Storage};

use crate::{Coverage, Violation};

/// Room for every start of every node. Only what is used is touched.
const POOL_BYTES: usize = 24 << 20;

/// Runs one seed, checking Raft's invariants throughout, recovery in the calm, and the history.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(POOL_BYTES);
    let mut world = world::World::new(seed, heap.spare_capacity_mut())?;
    world.play()?;
    Ok(world.scene.coverage)
}
