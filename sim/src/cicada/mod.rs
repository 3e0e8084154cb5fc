//! Simulates a cicada-core store with its logs and checkpoints, under crashes. One seed fixes a run.
//!
//! Workers interleave between operations, and between validation and commit. Finer races are left
//! to [`run_threads`] and to the core's loom tests.

mod life;
mod plan;
mod story;
mod threads;
mod workload;

use story::{End, Story};

pub use crate::Failed;
use crate::{Coverage, Violation};

/// A disk for tests, with a journal's files.
pub type MemoryDisk = crate::MemoryDisk<cicada_core::FileName>;

/// Runs one seed: some lives that end in a crash or a close, and one that ends in a calm. Checks each
/// one's history, and that each recovers a prefix of the last with all that was acknowledged.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    let mut story = Story::new(seed);
    // Many short lives fill the manifest.
    let (lives, steps) = if story.rng.chance(1, 8) {
        (24, 150)
    } else {
        (story.rng.below(6), 800)
    };
    for _ in 0..if story.plan.has_log { lives } else { 0 } {
        let end = match story.rng.below(6) {
            0 => End::Close,
            1 => End::Crash(Some(story.rng.below(20))),
            _ => End::Crash(Some(story.rng.below(150))),
        };
        story.live(steps, end)?;
        story.restart();
    }
    story.live(1500, End::Drain)?;
    Ok(story.coverage)
}

/// Crashes one seed's workload at every call that changes its disk, and for each of those, the
/// recovery at every such call. Gives the number of runs.
pub fn crash_everywhere(seed: u64, steps: u64) -> Result<u64, Violation> {
    let crashed = |changes| -> Result<Story, String> {
        let mut story = Story::new(seed);
        story.plan.has_log = true;
        story.live(steps, End::Crash(changes))?;
        story.restart();
        Ok(story)
    };
    let mut runs = 0;
    for first in 0..=crashed(None)?.disk.changes() {
        let crashed = crashed(Some(first))?;
        for second in 0.. {
            let mut story = crashed.clone();
            let has_recovered = story.live(30, End::Crash(Some(second)))?;
            story.restart();
            story.live(0, End::Close)?;
            runs += 1;
            if has_recovered {
                break;
            }
        }
    }
    Ok(runs)
}

/// Runs the same transactions on real threads, checks their history, and gives its length.
pub fn run_threads(seed: u64, threads: u16, steps: u64) -> Result<usize, Violation> {
    Ok(threads::run(seed, threads, steps)?)
}
