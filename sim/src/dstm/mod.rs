//! Simulates dstm-kv clients and sweeps on a store whose commands are lost, late and repeated. One
//! seed fixes a whole run.

mod actor;
mod story;
mod wire;

use crate::{Coverage, Violation};

/// Runs one seed. Checks that the history is strictly serializable, that aborted transactions also
/// read only states that existed, that a calm lets a transaction through whatever dead clients have
/// left, and that a sweep then leaves one item for each key.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(4 << 20);
    Ok(story::run(seed, heap.spare_capacity_mut())?)
}
