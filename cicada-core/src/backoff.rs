//! The longest pause after an abort, shared by all workers and tuned by hill climbing.

use crate::sync::{Latch, Relaxed, Word};

const PERIOD_NS: u64 = 5_000_000;
const STEP_NS: u64 = 500;
const MAX_NS: u64 = 1_000_000;

#[derive(Default)]
struct Climb {
    since_ns: u64,
    commits: u64,
    /// Commits a second in the last period.
    rate: u64,
    is_rising: bool,
}

#[derive(Default)]
pub(crate) struct Backoff {
    max_ns: Word,
    due_ns: Word,
    climb: Latch<Climb>,
}

impl Backoff {
    pub(crate) fn max_ns(&self) -> u64 {
        self.max_ns.load(Relaxed)
    }

    /// Once a period, takes a step: the same way as before if throughput has risen, else back.
    pub(crate) fn tune(&self, now_ns: u64, commits: impl FnOnce() -> u64) {
        let due_ns = self.due_ns.load(Relaxed);
        if now_ns < due_ns
            || self
                .due_ns
                .compare_exchange(due_ns, now_ns + PERIOD_NS, Relaxed, Relaxed)
                .is_err()
        {
            return;
        }
        let (commits, mut climb) = (commits(), self.climb.lock());
        let passed_ns = now_ns.saturating_sub(climb.since_ns).max(1);
        let rate = commits
            .saturating_sub(climb.commits)
            .saturating_mul(1_000_000_000)
            / passed_ns;
        *climb = Climb {
            since_ns: now_ns,
            commits,
            rate,
            is_rising: climb.is_rising == (rate > climb.rate),
        };
        let old = self.max_ns();
        self.max_ns.store(
            if climb.is_rising {
                (old + STEP_NS).min(MAX_NS)
            } else {
                old.saturating_sub(STEP_NS)
            },
            Relaxed,
        );
    }
}

#[cfg(all(test, not(txkit_loom)))]
mod tests {
    use super::*;

    #[test]
    fn it_climbs_to_the_best_pause_and_follows_it() {
        let (backoff, mut commits, mut now_ns) = (Backoff::default(), 0, 0);
        for best_ns in [20_000, 3000] {
            for _ in 0..200 {
                commits += 100_000 - backoff.max_ns().abs_diff(best_ns);
                now_ns += PERIOD_NS;
                backoff.tune(now_ns, || commits);
            }
            assert!(
                backoff.max_ns().abs_diff(best_ns) <= STEP_NS,
                "{}",
                backoff.max_ns()
            );
        }
    }
}
