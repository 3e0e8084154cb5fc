//! The flag by which a sleeper and its peer agree on a wake-up.
//!
//! The sleeper sets the flag and then looks for input; the peer writes and then looks at the flag.
//! With a fence between the two steps on each side, at least one sees what the other did.

use core::sync::atomic::Ordering::{self, Relaxed, SeqCst};
use core::sync::atomic::{AtomicU64, fence};

/// The protocol, over atomics that a model checker can replace.
pub(super) trait SleepFlag {
    fn get(&self) -> u64;
    fn exchange(&self, value: u64) -> u64;
    fn barrier(order: Ordering);

    /// Look for input after this, and before sleeping.
    #[inline]
    fn fall_asleep(&self) {
        self.exchange(1);
        Self::barrier(SeqCst);
    }

    /// Whether the peer must be woken for what was just written. True once for each sleep.
    #[inline]
    fn take_sleeper(&self) -> bool {
        Self::barrier(SeqCst);
        self.get() != 0 && self.exchange(0) != 0
    }
}

macro_rules! sleep_flag {
    ($atomic:ty, $fence:path) => {
        impl SleepFlag for $atomic {
            #[inline]
            fn get(&self) -> u64 {
                self.load(Relaxed)
            }

            #[inline]
            fn exchange(&self, value: u64) -> u64 {
                self.swap(value, Relaxed)
            }

            #[inline]
            fn barrier(order: Ordering) {
                $fence(order);
            }
        }
    };
}

sleep_flag!(AtomicU64, fence);

#[cfg(test)]
mod tests {
    use loom::sync::Arc;
    use loom::sync::atomic::AtomicU64;

    use super::*;

    sleep_flag!(AtomicU64, loom::sync::atomic::fence);

    #[test]
    fn a_sleeper_sees_the_frame_or_is_woken() {
        loom::model(|| {
            let ours = Arc::new([0, 0].map(AtomicU64::new));
            let theirs = Arc::clone(&ours);
            let peer = loom::thread::spawn(move || {
                let [flag, frame] = &*theirs;
                frame.store(1, Ordering::Release);
                flag.take_sleeper()
            });
            let [flag, frame] = &*ours;
            flag.fall_asleep();
            let seen = frame.load(Ordering::Acquire) == 1;
            assert!(peer.join().unwrap() || seen);
        });
    }
}
