//! Registered memory, which a device or another process may touch at any time.

#![allow(unsafe_code)]

use core::ptr::NonNull;
use core::sync::atomic::Ordering::{Acquire, Release};

use txkit_base::MemoryError;

/// The address and size of registered memory.
///
/// It gives no access by itself. Whoever implements [`Fabric`](crate::Fabric) or calls
/// [`Table::new`](crate::Table::new) vouches for the memory, and each access is then checked
/// against the bounds.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: it is only an address. The fabric or owner kept beside it says who may use the memory.
unsafe impl Send for Region {}

impl Region {
    /// The first `bytes` at `start`, which is aligned for its type.
    pub const fn new(start: NonNull<u64>, bytes: usize) -> Self {
        Self {
            start: start.cast(),
            len: bytes,
        }
    }

    /// The first byte.
    #[inline]
    pub const fn start(self) -> NonNull<u8> {
        self.start
    }

    /// The number of bytes.
    #[inline]
    pub const fn size(self) -> usize {
        self.len
    }

    pub(crate) fn check(self, needed: usize) -> Result<(), MemoryError> {
        match (self.len, size_of::<u64>()) {
            (given, _) if given < needed => Err(MemoryError::TooSmall { needed, given }),
            (_, align) if !self.start.addr().get().is_multiple_of(align) => {
                Err(MemoryError::Misaligned { align })
            }
            _ => Ok(()),
        }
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
    pub(crate) fn word(&self, offset: usize) -> &Word {
        let word = self.part(offset, 8).start.cast::<Word>();
        assert!(word.is_aligned(), "words are aligned");
        // SAFETY: it is in bounds and aligned, and an atomic tolerates the peer's accesses.
        unsafe { word.as_ref() }
    }

    /// The little-endian word at `offset`. It may be torn, so every word carries its own check.
    #[inline]
    pub(crate) fn load(self, offset: usize) -> u64 {
        u64::from_le(self.word(offset).load(Acquire))
    }

    #[inline]
    pub(crate) fn store(self, offset: usize, value: u64) {
        self.word(offset).store(value.to_le(), Release);
    }

    /// Copies bytes that the peer may be changing. Only the copy is ever looked at.
    #[inline]
    pub(crate) fn copy_out(self, offset: usize, target: &mut [u8]) {
        let source = self.part(offset, target.len()).start.as_ptr();
        // SAFETY: both ranges are valid, and `target` is exclusive.
        unsafe { source.copy_to_nonoverlapping(target.as_mut_ptr(), target.len()) };
        // Otherwise the compiler could check the source in place of the copy.
        core::hint::black_box(target);
    }

    /// Copies the whole region to the start of `target`, as a device would.
    #[cfg(feature = "shm")]
    #[inline]
    pub(crate) fn copy_to(self, target: Self) {
        // SAFETY: both ranges are valid.
        unsafe { self.start.copy_to(target.part(0, self.len).start, self.len) };
        // As in `copy_out`.
        core::hint::black_box(target.start);
    }

    /// Asks for the lines of the first `len` bytes, up to where the processor would take over.
    #[inline]
    pub(crate) fn prefetch_first(self, len: usize) {
        (0..len.min(2048))
            .step_by(64)
            .for_each(|line| self.prefetch(line));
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

#[cfg(target_has_atomic = "64")]
pub(crate) type Word = core::sync::atomic::AtomicU64;

/// Eight bytes in two halves, for processors with no wider atomics.
#[cfg(not(target_has_atomic = "64"))]
#[repr(transparent)]
pub(crate) struct Word([core::sync::atomic::AtomicU32; 2]);

#[cfg(not(target_has_atomic = "64"))]
impl Word {
    fn load(&self, order: core::sync::atomic::Ordering) -> u64 {
        let [[a, b, c, d], [e, f, g, h]] =
            self.0.each_ref().map(|half| half.load(order).to_ne_bytes());
        u64::from_ne_bytes([a, b, c, d, e, f, g, h])
    }

    fn store(&self, value: u64, order: core::sync::atomic::Ordering) {
        let [a, b, c, d, e, f, g, h] = value.to_ne_bytes();
        self.0[0].store(u32::from_ne_bytes([a, b, c, d]), order);
        self.0[1].store(u32::from_ne_bytes([e, f, g, h]), order);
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
