//! The caller's time, made monotonic.

/// The latest time that a caller has reported, in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    now_ns: u64,
}

impl Clock {
    /// A clock that stands at `now_ns`.
    pub const fn new(now_ns: u64) -> Self {
        Self { now_ns }
    }

    /// Moves to `now_ns`, unless that would be backwards, and returns the time.
    #[inline]
    pub fn observe(&mut self, now_ns: u64) -> u64 {
        self.now_ns = self.now_ns.max(now_ns);
        self.now_ns
    }

    /// The current time.
    #[inline]
    pub const fn now_ns(self) -> u64 {
        self.now_ns
    }

    /// The time `delay_ns` from now, or the end of time.
    #[inline]
    pub const fn after(self, delay_ns: u64) -> u64 {
        self.now_ns.saturating_add(delay_ns)
    }
}
