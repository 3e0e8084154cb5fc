//! A lossy table from the hashes of keys to the ids of their records, in front of either index.
//!
//! It is an eighth the size of the buckets, so far more of it stays in the processor's cache. It has no
//! versions, and writers may undo each other's changes: an id is only a guess, and whoever follows
//! it checks that the record has the key.

use crate::memory::{LINE_WORDS, Memory};
use crate::sync::Relaxed;

/// A key's shortcut is in one of the halves of these words.
const SET_WORDS: usize = 4;
const WAYS: usize = 2 * SET_WORDS;
/// In a full table, about one key in twenty then finds its set full.
const KEYS_PER_SET: u32 = 6;

/// A way holds 0, or an id plus one under as many bits of the hash as are left.
pub(crate) struct Shortcuts {
    start: usize,
    sets: u32,
    /// Every id is below this.
    ids: u32,
    tag_mask: u32,
}

impl Shortcuts {
    pub(crate) fn new(start: usize, ids: u32) -> Self {
        Self {
            start,
            sets: ids.div_ceil(KEYS_PER_SET),
            ids,
            tag_mask: !u32::MAX.unbounded_shr(ids.leading_zeros()),
        }
    }

    pub(crate) fn end(&self) -> Option<usize> {
        let words = (self.sets as usize).checked_mul(SET_WORDS)?;
        words
            .checked_next_multiple_of(LINE_WORDS)?
            .checked_add(self.start)
    }

    #[inline(always)]
    fn set(&self, hash: u64) -> usize {
        self.start + SET_WORDS * (((hash >> 32) * u64::from(self.sets)) >> 32) as usize
    }

    #[inline(always)]
    fn ways(&self, memory: Memory<'_>, hash: u64) -> [u32; WAYS] {
        let words = memory.words::<SET_WORDS>(self.set(hash));
        let words = words.each_ref().map(|word| word.load(Relaxed));
        core::array::from_fn(|way| (words[way / 2] >> (way % 2 * 32)) as u32)
    }

    /// The id in a way; one that is too high if the way is empty, or has another tag.
    #[inline(always)]
    fn id(&self, way: u32, hash: u64) -> u32 {
        (way ^ (hash as u32 & self.tag_mask)).wrapping_sub(1)
    }

    fn store(&self, memory: Memory<'_>, hash: u64, way: usize, value: u32) {
        let ([word], shift) = (memory.words(self.set(hash) + way / 2), way % 2 * 32);
        let other = word.load(Relaxed) & !(u64::from(u32::MAX) << shift);
        word.store(other | u64::from(value) << shift, Relaxed);
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, memory: Memory<'_>, hash: u64) {
        memory.prefetch(self.set(hash));
    }

    /// It has no branch on which way matches, so the processor can run ahead to the record.
    #[inline(always)]
    pub(super) fn get(&self, memory: Memory<'_>, hash: u64) -> Option<u32> {
        let ids = self.ways(memory, hash).map(|way| self.id(way, hash));
        Some(ids.into_iter().fold(u32::MAX, u32::min)).filter(|&id| id < self.ids)
    }

    /// Takes the way with the same tag, or an empty one, or else the one that `luck` picks.
    pub(super) fn put(&self, memory: Memory<'_>, hash: u64, id: u32, luck: u64) {
        let ways = self.ways(memory, hash);
        let way = (ways.iter().position(|&way| self.id(way, hash) < self.ids))
            .or_else(|| ways.iter().position(|&way| way == 0))
            .unwrap_or(txkit_base::mix(hash ^ luck) as usize % WAYS);
        self.store(memory, hash, way, hash as u32 & self.tag_mask | (id + 1));
    }

    pub(super) fn remove(&self, memory: Memory<'_>, hash: u64, id: u32) {
        let ways = self.ways(memory, hash);
        if let Some(way) = ways.iter().position(|&way| self.id(way, hash) == id) {
            self.store(memory, hash, way, 0);
        }
    }
}

#[cfg(all(test, not(txkit_loom)))]
mod tests {
    use super::*;

    #[test]
    fn the_highest_id_is_told_from_an_empty_way_and_from_another_tag() {
        for ids in [1, 2, 255, 256, 1_000_000, 1 << 31, u32::MAX] {
            let shortcuts = Shortcuts::new(0, ids);
            for hash in [0, u64::MAX] {
                let way = hash as u32 & shortcuts.tag_mask | ids;
                assert_eq!(shortcuts.id(way, hash), ids - 1);
                assert!(shortcuts.id(0, hash) >= ids);
                assert!(ids >= 1 << 31 || shortcuts.id(way, hash ^ 1 << 31) >= ids);
            }
        }
    }
}
