//! When to poll and when to sleep.

use crate::SystemClock;

/// After this long without input, offer the core to others between polls.
const YIELD_AFTER_NS: u64 = 3_000;
/// A yield that takes this long means that the core is shared.
const CONTENDED_NS: u64 = 250_000;
/// Time lost in such a yield is answered by this many times as long without spinning.
const PENALTY_FACTOR: u64 = 8;
const MAX_PENALTY_NS: u64 = 100_000_000;

/// Spinning pays only while the peer runs on another core. With more pollers than cores a
/// sleeper does better, as the scheduler runs it as soon as it is woken.
#[derive(Default)]
pub(super) struct Spin {
    suspended_until_ns: u64,
}

impl Spin {
    /// Pauses between two polls and gives the time, or `None` if it is time to sleep.
    pub(super) fn pause(
        &mut self,
        clock: &SystemClock,
        now_ns: u64,
        idle_ns: u64,
        budget_ns: u64,
    ) -> Option<u64> {
        if idle_ns >= budget_ns || now_ns < self.suspended_until_ns {
            return None;
        }
        if idle_ns < YIELD_AFTER_NS {
            std::hint::spin_loop();
            return Some(clock.now_ns());
        }
        std::thread::yield_now();
        let after_ns = clock.now_ns();
        let lost_ns = after_ns - now_ns;
        if lost_ns > CONTENDED_NS {
            self.suspended_until_ns =
                after_ns + lost_ns.saturating_mul(PENALTY_FACTOR).min(MAX_PENALTY_NS);
        }
        Some(after_ns)
    }
}
