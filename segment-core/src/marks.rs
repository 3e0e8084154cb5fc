//! A set of objects.

use txkit_base::{Carver, MemoryError};

pub(crate) struct Marks<'m> {
    words: &'m mut [u64],
    len: usize,
    /// Where the last search ended. The next goes on from there, so that no object starves.
    cursor: usize,
}

impl<'m> Marks<'m> {
    pub(crate) fn words(objects: u32) -> usize {
        objects.div_ceil(64) as usize
    }

    pub(crate) fn new(words: &'m mut [u64]) -> Self {
        Self {
            words,
            len: 0,
            cursor: 0,
        }
    }

    pub(crate) fn carve(carver: &mut Carver<'m>, objects: u32) -> Result<Self, MemoryError> {
        carver.slice(Self::words(objects), |_| 0).map(Self::new)
    }

    pub(crate) fn count(&self) -> u64 {
        core::iter::successors(self.first_from(0), |&last| self.first_from(last + 1)).count() as u64
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn has(&self, object: u32) -> bool {
        self.words[object as usize / 64] >> (object % 64) & 1 != 0
    }

    #[inline]
    pub(crate) fn set(&mut self, object: u32, is_marked: bool) {
        let (word, bit) = (&mut self.words[object as usize / 64], 1 << (object % 64));
        self.len = self.len + usize::from(is_marked) - usize::from(*word & bit != 0);
        *word = if is_marked { *word | bit } else { *word & !bit };
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<u32> {
        while self.len > 0 {
            let (word, skipped) = (self.cursor / 64 % self.words.len(), self.cursor % 64);
            let rest = self.words[word] >> skipped;
            if rest != 0 {
                let object = 64 * word + skipped + rest.trailing_zeros() as usize;
                self.cursor = object + 1;
                self.set(object as u32, false);
                return Some(object as u32);
            }
            self.cursor = 64 * (word + 1);
        }
        None
    }

    pub(crate) fn first_from(&self, object: u32) -> Option<u32> {
        let mut wanted = !0 << (object % 64);
        (object as usize / 64..if self.len > 0 { self.words.len() } else { 0 }).find_map(|word| {
            let bits = self.words[word] & core::mem::replace(&mut wanted, !0);
            (bits != 0).then(|| 64 * word as u32 + bits.trailing_zeros())
        })
    }
}
