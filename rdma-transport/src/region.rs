//! Registered memory, which a device or another process may touch at any time.

#![allow(unsafe_code)]

use core::ptr::NonNull;
use core::sync::atomic::AtomicU64;

/// A range of registered memory. Every access is checked against its bounds.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: a region is plain memory, which `new` requires to be usable from any thread.
unsafe impl Send for Region {}

impl Region {
    /// The `len` bytes at `start`.
    ///
    /// # Safety
    ///
    /// They must be initialised, aligned to 8 bytes, and valid from any thread for as long as the
    /// channel, table or fabric that gets the region exists. Only one channel or table may use
    /// them, and besides it only posted work and the peer.
    pub const unsafe fn new(start: NonNull<u8>, len: usize) -> Self {
        Self { start, len }
    }

    #[inline]
    pub(crate) fn size(self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn part(self, offset: usize, len: usize) -> Self {
        assert!(
            offset <= self.len && len <= self.len - offset,
            "an access stays in its region"
        );
        // SAFETY: the offset is within the region.
        let start = unsafe { self.start.add(offset) };
        Self { start, len }
    }

    #[inline]
    pub(crate) fn word(&self, offset: usize) -> &AtomicU64 {
        let word = self.part(offset, 8).start.cast::<AtomicU64>();
        assert!(word.is_aligned(), "words are aligned");
        // SAFETY: it is in bounds and aligned, and an atomic tolerates the peer's accesses.
        unsafe { word.as_ref() }
    }

    /// Copies bytes that the peer may be changing. Only the copy is ever looked at.
    #[inline]
    pub(crate) fn copy_out(self, offset: usize, target: &mut [u8]) {
        let source = self.part(offset, target.len()).start.as_ptr();
        // SAFETY: both ranges are valid, and `target` is exclusive.
        unsafe { source.copy_to_nonoverlapping(target.as_mut_ptr(), target.len()) };
    }

    /// Copies the whole region to the start of `target`, as a device would.
    #[cfg(feature = "shm")]
    #[inline]
    pub(crate) fn copy_to(self, target: Self) {
        // SAFETY: both ranges are valid.
        unsafe { self.start.copy_to(target.part(0, self.len).start, self.len) };
    }

    /// Asks for the cache line at `offset`, without waiting for it.
    #[inline]
    pub(crate) fn prefetch(self, offset: usize) {
        let _line = self.start.as_ptr().wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch cannot fault.
        unsafe {
            core::arch::x86_64::_mm_prefetch(_line.cast(), core::arch::x86_64::_MM_HINT_T0);
        }
    }
}

/// A region that no peer writes, and that posted work writes only where its one user has asked.
#[derive(Debug)]
pub(crate) struct Private(pub(crate) Region);

impl Private {
    #[inline]
    pub(crate) fn get(&self, offset: usize, len: usize) -> &[u8] {
        // SAFETY: it is in bounds, and the caller has no work in flight that writes there.
        unsafe { core::slice::from_raw_parts(self.0.part(offset, len).start.as_ptr(), len) }
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, offset: usize, len: usize) -> &mut [u8] {
        // SAFETY: as in `get`, and `&mut self` excludes this process's other views.
        unsafe { core::slice::from_raw_parts_mut(self.0.part(offset, len).start.as_ptr(), len) }
    }
}
