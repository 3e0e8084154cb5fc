//! Simulates segment-core replicas under lost, late and repeated messages, partitions and crashes. One
//! seed fixes a whole run.

pub mod objects;
mod world;

use objects::{OppositeSigns, Stock};
use txkit_base::Rng;

use crate::{Coverage, Violation};

/// Runs one seed. Checks that every replica is valid after every step, and that in a calm every
/// coordination ends and the replicas converge. If no replica crashed, a counter must also be the sum
/// of what committed; otherwise it must still have all that was durable.
pub fn run(seed: u64) -> Result<Coverage, Violation> {
    let mut heap = Vec::<u8>::with_capacity(1 << 20);
    let pool = heap.spare_capacity_mut();
    Ok(if seed.is_multiple_of(2) {
        world::run(
            seed,
            pool,
            OppositeSigns(seed as i64 / 2 % 4),
            |rng, _| rng.chance(1, 2),
            None,
        )?
    } else {
        let amount = |rng: &mut Rng, replica| (replica, rng.below(8) as i64 - 4);
        world::run(
            seed,
            pool,
            Stock,
            amount,
            Some(world::Ledger {
                amount: |txn| txn.1,
                value: |state| state.value(),
            }),
        )?
    })
}
