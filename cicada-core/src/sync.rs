//! Atomics and latches: the processor's, or loom's when the crate is built to be model-checked.

pub(crate) use core::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release, SeqCst};

#[cfg(not(txkit_loom))]
pub(crate) use {
    core::hint::spin_loop as relax,
    core::sync::atomic::{AtomicU64 as Word, fence},
    spin::mutex::SpinMutex as Latch,
};
#[cfg(txkit_loom)]
pub(crate) use {
    loom::sync::atomic::{AtomicU64 as Word, fence},
    loom::thread::yield_now as relax,
};

#[cfg(txkit_loom)]
#[derive(Debug, Default)]
pub(crate) struct Latch<T>(loom::sync::Mutex<T>);

#[cfg(txkit_loom)]
impl<T> Latch<T> {
    pub(crate) fn new(value: T) -> Self {
        Self(loom::sync::Mutex::new(value))
    }

    pub(crate) fn lock(&self) -> loom::sync::MutexGuard<'_, T> {
        self.0.lock().expect("no thread panics")
    }
}

/// Keeps a value off its neighbours' cache lines, which processors fetch in pairs.
#[derive(Debug, Default)]
#[repr(align(128))]
pub(crate) struct Padded<T>(pub(crate) T);

impl<T> core::ops::Deref for Padded<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}
