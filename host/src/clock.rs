//! The time and randomness that the cores leave to their caller.

use std::time::{Duration, Instant, SystemTime};

/// Nanoseconds since the Unix epoch, as of its creation, and monotonic from there on.
#[derive(Clone, Copy, Debug)]
pub struct SystemClock {
    start: Instant,
    start_ns: u64,
}

impl SystemClock {
    /// A clock that agrees with the wall clock now and ignores later steps of it.
    pub fn new() -> Self {
        let since_epoch = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        Self {
            start: Instant::now(),
            start_ns: nanoseconds(since_epoch),
        }
    }

    /// The current time.
    #[inline]
    pub fn now_ns(&self) -> u64 {
        self.start_ns
            .saturating_add(nanoseconds(self.start.elapsed()))
    }
}

impl Default for SystemClock {
    fn default() -> Self {
        Self::new()
    }
}

/// `duration` in the cores' unit of time, saturating.
#[inline]
pub(crate) fn nanoseconds(duration: Duration) -> u64 {
    u64::try_from(duration.as_nanos()).unwrap_or(u64::MAX)
}

/// A seed for a core, from the operating system's generator.
pub fn random_seed() -> std::io::Result<u64> {
    getrandom::u64().map_err(std::io::Error::other)
}
