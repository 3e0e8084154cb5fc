//! The store's shared memory: one array, seen as atomic words or as plain bytes.

#![allow(unsafe_code)]

use txkit_base::{Carver, MAX_CLASSES, MemoryError, Space};

use crate::sync::{Padded, Word};

pub(crate) const WORD_BYTES: usize = 8;
pub(crate) const LINE_WORDS: usize = 8;

/// Every place in it is counted in words.
#[derive(Clone, Copy)]
pub(crate) struct Memory<'m> {
    words: &'m [Word],
    /// loom's atomics hold no bytes, so those lie apart, with a cell for each word that reports races.
    #[cfg(txkit_loom)]
    model: (&'m [core::sync::atomic::AtomicU64], &'m [Witness]),
}

#[cfg(txkit_loom)]
struct Witness(loom::cell::UnsafeCell<()>);

// SAFETY: it holds nothing.
#[cfg(txkit_loom)]
unsafe impl Sync for Witness {}

impl<'m> Memory<'m> {
    /// Zeroed words that start on a cache line.
    pub(crate) fn carve(carver: &mut Carver<'m>, words: usize) -> Result<Self, MemoryError> {
        carver.slice(0, |_| Padded(()))?;
        Ok(Self {
            words: carver.slice(words, |_| Word::new(0))?,
            #[cfg(txkit_loom)]
            model: (
                carver.slice(words, |_| 0.into())?,
                carver.slice(words, |_| Witness(().into()))?,
            ),
        })
    }

    #[inline(always)]
    pub(crate) fn words<const N: usize>(self, at: usize) -> &'m [Word; N] {
        self.words[at..at + N]
            .try_into()
            .expect("the range has N words")
    }

    /// The address of `len` bytes, which are checked to lie within the memory.
    #[inline(always)]
    fn address(self, at: usize, len: usize) -> *mut u8 {
        #[cfg(not(txkit_loom))]
        let words = self.words;
        #[cfg(txkit_loom)]
        let words = self.model.0;
        words[at..at + len.div_ceil(WORD_BYTES)]
            .as_ptr()
            .cast_mut()
            .cast()
    }

    /// # Safety
    ///
    /// Every write of these bytes happens before this call, or after the last use of the slice.
    #[inline(always)]
    pub(crate) unsafe fn bytes(self, at: usize, len: usize) -> &'m [u8] {
        #[cfg(txkit_loom)]
        self.model.1[at..][..len.div_ceil(WORD_BYTES)]
            .iter()
            .for_each(|cell| cell.0.with(|_| ()));
        // SAFETY: the bytes are in bounds and initialised, and the caller rules out writes.
        unsafe { core::slice::from_raw_parts(self.address(at, len), len) }
    }

    /// # Safety
    ///
    /// Every other use of these bytes happens before this call, or after the last use of the slice.
    #[inline(always)]
    pub(crate) unsafe fn bytes_mut(self, at: usize, len: usize) -> &'m mut [u8] {
        #[cfg(txkit_loom)]
        self.model.1[at..][..len.div_ceil(WORD_BYTES)]
            .iter()
            .for_each(|cell| cell.0.with_mut(|_| ()));
        // SAFETY: the bytes are in bounds and inside cells, and the caller rules out other uses.
        unsafe { core::slice::from_raw_parts_mut(self.address(at, len), len) }
    }

    /// Starts loading the cache line of a word.
    #[inline(always)]
    pub(crate) fn prefetch(self, at: usize) {
        prefetch(self.words.as_ptr().wrapping_add(at).cast());
    }

    /// # Safety
    ///
    /// The span is dropped or forgotten within `'m`. Its words are used only through the allocator
    /// that it is given to, and in the blocks which that hands out.
    pub(crate) unsafe fn span(self, at: usize, words: usize) -> Span {
        let size = words * WORD_BYTES;
        Span {
            start: self.address(at, size),
            size,
            heads: [0; MAX_CLASSES],
        }
    }
}

/// `copy_from_slice`, with no call for the short values that live in heads.
#[inline(always)]
pub(crate) fn copy(to: &mut [u8], from: &[u8]) {
    let len = from.len();
    if (8..=24).contains(&len) && to.len() == len {
        for at in [0, (len - 8) / 2, len - 8] {
            to[at..at + 8].copy_from_slice(&from[at..at + 8]);
        }
    } else {
        to.copy_from_slice(from);
    }
}

/// `==`, likewise.
#[inline(always)]
pub(crate) fn equal(a: &[u8], b: &[u8]) -> bool {
    let len = b.len();
    if (8..=24).contains(&len) && a.len() == len {
        [0, (len - 8) / 2, len - 8]
            .into_iter()
            .all(|at| a[at..at + 8] == b[at..at + 8])
    } else {
        a == b
    }
}

/// A hint, which does nothing on processors that we know no instruction for.
#[inline(always)]
pub(crate) fn prefetch(address: *const u8) {
    // SAFETY: a prefetch of any address has no effect that a program can see.
    #[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
    unsafe {
        core::arch::x86_64::_mm_prefetch::<{ core::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    // SAFETY: as above.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        core::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    let _ = address;
}

/// A part of the memory, for an allocator. It has no lifetime, so that a latch around it leaves the
/// store covariant.
pub(crate) struct Span {
    start: *mut u8,
    size: usize,
    heads: [u32; MAX_CLASSES],
}

// SAFETY: it stands for memory that any thread may use.
unsafe impl Send for Span {}

impl Span {
    #[inline]
    fn field(&self, offset: usize) -> *mut [u8; 4] {
        assert!(offset + 4 <= self.size, "chunks lie within their span");
        self.start.wrapping_add(offset).cast()
    }
}

impl Space for Span {
    #[inline]
    fn size(&self) -> usize {
        self.size
    }

    #[inline]
    fn load(&self, offset: usize) -> [u8; 4] {
        // SAFETY: the bytes are in bounds, and in no block, so only the allocator uses them.
        unsafe { self.field(offset).read() }
    }

    #[inline]
    fn store(&mut self, offset: usize, bytes: [u8; 4]) {
        // SAFETY: as in `load`.
        unsafe { self.field(offset).write(bytes) }
    }

    #[inline]
    fn heads(&mut self) -> &mut [u32] {
        &mut self.heads
    }
}
