//! The work that both engines do, and how it is timed.

use std::time::{Duration, Instant};

use txkit_base::{Rng, mix};

const OPERATIONS: usize = 20;
const DRAWN: usize = 1 << 23;

/// Reads a record, or gives it a new value without reading it.
#[derive(Clone, Copy)]
pub(crate) struct Operation {
    pub(crate) record: u32,
    pub(crate) is_read: bool,
}

/// Drawn beforehand, so that the drawing is not timed.
pub(crate) struct Work(Vec<Operation>);

impl Work {
    pub(crate) fn uniform(records: u32, read_percent: u64) -> Self {
        Self::draw(read_percent, |rng| rng.below(records.into()) as u32)
    }

    /// With θ = 0.99, and the hot records scattered.
    pub(crate) fn zipf(records: u32, read_percent: u64) -> Self {
        let add = |sum: &mut f64, rank: u32| {
            *sum += f64::from(rank).powf(-0.99);
            Some(*sum)
        };
        let sums: Vec<f64> = (1..=records).scan(0.0, add).collect();
        Self::draw(read_percent, |rng| {
            let point = rng.next_u64() as f64 / u64::MAX as f64 * sums[sums.len() - 1];
            (mix(sums.partition_point(|&sum| sum < point) as u64) % u64::from(records)) as u32
        })
    }

    fn draw(read_percent: u64, mut record: impl FnMut(&mut Rng) -> u32) -> Self {
        let mut rng = Rng::new(read_percent);
        Self(
            (0..DRAWN)
                .map(|_| Operation {
                    record: record(&mut rng),
                    is_read: rng.chance(read_percent, 100),
                })
                .collect(),
        )
    }

    /// Transactions a second. `run` commits one, and `finish` waits for what is outstanding.
    pub(crate) fn time<S>(
        &self,
        seed: u64,
        time: Duration,
        state: &mut S,
        run: impl Fn(&mut S, &[Operation]),
        finish: impl FnOnce(&mut S),
    ) -> f64 {
        let skipped = mix(seed) as usize % (DRAWN / OPERATIONS);
        let mut transactions = self.0.chunks_exact(OPERATIONS).cycle().skip(skipped);
        let (start, mut done) = (Instant::now(), 0);
        while start.elapsed() < time {
            transactions
                .by_ref()
                .take(100)
                .for_each(|operations| run(state, operations));
            done += 100;
        }
        finish(state);
        f64::from(done) / start.elapsed().as_secs_f64()
    }
}
