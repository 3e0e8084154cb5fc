//! A worker's loosely synchronised clock.

use crate::timeline::WORKER_BITS;

/// A tick is 64 ns, so 56 bits of them last 146 years.
const TICK_BITS: u32 = 6;
/// Added after an abort, so that a worker whose clock is behind gets ahead of those that beat it.
const BOOST_NS: u64 = 1000;
/// A leap of the caller's clock uses up no more of the timestamps than this.
const MAX_STEP_NS: u64 = 1_000_000_000;

/// It counts time that has passed, so the caller's clock may start anywhere, and be set back.
#[derive(Default)]
pub(crate) struct Clock {
    caller_ns: Option<u64>,
    pub(crate) local_ns: u64,
    pub(crate) is_boosted: bool,
}

impl Clock {
    #[inline]
    pub(crate) fn observe(&mut self, now_ns: u64) {
        let passed = now_ns.saturating_sub(self.caller_ns.replace(now_ns).unwrap_or(now_ns));
        self.local_ns =
            (self.local_ns + passed.min(MAX_STEP_NS)).min(u64::MAX >> (WORKER_BITS - TICK_BITS));
    }

    /// Catches up with a timestamp from another clock.
    #[inline]
    pub(crate) fn follow(&mut self, ts: u64) {
        self.local_ns = self.local_ns.max(ts >> WORKER_BITS << TICK_BITS);
    }

    #[inline]
    pub(crate) fn timestamp(&self) -> u64 {
        let boost_ns = if self.is_boosted { BOOST_NS } else { 0 };
        ((self.local_ns + boost_ns) >> TICK_BITS).saturating_mul(1 << WORKER_BITS)
    }
}
