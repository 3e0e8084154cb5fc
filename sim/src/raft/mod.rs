//! Simulates a cluster of raft-batch under faults. One seed fixes a whole run.

mod durable;
mod faults;
mod group;
mod invariants;
mod layer;
mod operator;
mod plan;
mod requests;
mod storage;
mod tape;
mod users;
mod world;

pub(crate) use durable::Durable;
pub(crate) use faults::MILLISECOND;
pub(crate) use group::{Checked, Group, address, founders};
pub(crate) use layer::Layer;
pub(crate) use storage::{Disk, Fault, Storage};
use world::World;

use crate::{Coverage, Violation};

/// Room for every start of every node. Only what is used is touched.
const POOL_BYTES: usize = 64 << 20;

/// Runs one seed on replicas, checking Raft's invariants throughout, recovery in the calm, and the
/// history of their clients.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(POOL_BYTES);
    Ok(World::<users::Users<'_>>::new(seed, heap.spare_capacity_mut())?.play()?)
}

/// Runs one seed on bare nodes, whose members change many at a time. It checks the same invariants,
/// that every node's state machine gets the same entries, and that no read is stale.
pub fn run_bare(seed: u64) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(POOL_BYTES);
    Ok(World::<tape::Proposer>::new(seed, heap.spare_capacity_mut())?.play()?)
}
