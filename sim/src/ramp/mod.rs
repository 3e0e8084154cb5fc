//! A whole RAMP cluster under faults, with its history checked.
//!
//! A run has a storm, in which clients work while messages go astray, clocks jump, clients die and
//! partitions restart, and then a calm, in which every write must end, new transactions must
//! commit, and all memory must come back.

mod plan;
mod reader;
mod replicas;
mod site;
mod story;
mod workload;
mod world;

use ramp_core::Algorithm;
use rdma_transport::RawSlot;

use crate::Coverage;
use crate::read_atomic::Anomaly;

/// Why a run failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Violation {
    /// The history breaks the promised isolation.
    #[error(transparent)]
    Anomaly(#[from] Anomaly),
    /// The cluster made no progress, leaked memory, or gave an error with no cause.
    #[error("{0}")]
    Broken(String),
}

/// The glue between clients and the network. A test replaces it to show that a bug is caught.
pub trait Driver {
    /// Sees each message that a client sends, and may change it.
    fn outgoing(&self, _message: &mut Vec<u8>) {}

    /// The image that a one-sided read brought, or `None` for a miss.
    fn validate<'b>(&self, slot: RawSlot<'b>) -> Option<&'b [u8]> {
        slot.validate().ok()
    }
}

struct Faithful;

impl Driver for Faithful {}

/// Runs the simulation that `seed` fixes.
pub fn run(algorithm: Algorithm, seed: u64) -> Result<Coverage, Violation> {
    run_with(algorithm, seed, &Faithful)
}

/// Like [`run`], with `driver` between the clients and the network.
pub fn run_with(
    algorithm: Algorithm,
    seed: u64,
    driver: &dyn Driver,
) -> Result<Coverage, Violation> {
    play(plan::Plan::draw(algorithm, seed), driver)
}

/// Like [`run`], with partitions on Raft groups whose nodes crash, are cut off and change roles.
/// Those may lose no acknowledged write, and must store nothing of what has been deleted.
pub fn run_replicated(algorithm: Algorithm, seed: u64) -> Result<Coverage, Violation> {
    play(plan::Plan::draw(algorithm, seed).replicate(), &Faithful)
}

fn play(plan: plan::Plan, driver: &dyn Driver) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(plan.heap_bytes());
    let mut world =
        world::World::new(plan, heap.spare_capacity_mut(), driver).map_err(Violation::Broken)?;
    let progress = world.storm().and_then(|()| world.calm());
    // An anomaly is the better explanation of whatever else went wrong.
    world.workload.check()?;
    progress.map_err(Violation::Broken)?;
    Ok(world.into_coverage())
}
