//! Space for the versions that are not inline: shared allocators, and a cache in each worker.

use txkit_base::{Allocator, Arena, Block};

use crate::memory::{LINE_WORDS, Memory, Span, WORD_BYTES};
use crate::sync::{Latch, Padded, Relaxed, Word};
use crate::version::{HEADER_BYTES, Status, Version};

/// An allocator manages less than 32 GiB, so a larger heap has several.
const SHARD_WORDS: usize = 1 << (if usize::BITS > 32 { 31 } else { 28 });
/// Blocks are whole cache lines, or workers that each reuse their own would fight over shared ones.
const UNIT_BYTES: usize = LINE_WORDS * WORD_BYTES;
/// Blocks of up to 4 KiB are cached, in sizes that rise by an eighth at most.
const MAX_CACHED_UNITS: usize = 64;
const CLASSES: usize = 33;
const MAX_CACHE_BYTES: usize = 512 << 10;
/// A cache takes small blocks in runs of this size, as processors also fetch the lines nearby.
const RUN_BYTES: usize = 4096;

pub(crate) type Shard = Padded<Latch<Allocator<Span>>>;

/// Where the heap lies. The reserve follows it, and serves only deletes and recovery, so that a full
/// store can be emptied.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub(crate) start: usize,
    pub(crate) reserve: usize,
    pub(crate) end: usize,
}

impl Extent {
    /// The reserve is the last.
    pub(crate) fn shards(self) -> usize {
        (self.reserve - self.start).div_ceil(SHARD_WORDS) + 1
    }

    fn range(self, shard: usize) -> (usize, usize) {
        if shard + 1 == self.shards() {
            return (self.reserve, self.end - self.reserve);
        }
        let start = self.start + shard * SHARD_WORDS;
        (start, (self.reserve - start).min(SHARD_WORDS))
    }

    #[allow(unsafe_code)]
    pub(crate) fn shard(self, memory: Memory<'_>, shard: usize) -> Shard {
        let (start, words) = self.range(shard);
        // SAFETY: shards do not overlap, and live in the store that the memory belongs to.
        Padded(Latch::new(Allocator::new(unsafe {
            memory.span(start, words)
        })))
    }
}

/// The class of a payload, if it is cached, and the size of its block.
#[inline(always)]
fn classify(len: usize) -> (Option<usize>, usize) {
    let units = Arena::footprint(HEADER_BYTES + len).div_ceil(UNIT_BYTES);
    if units > MAX_CACHED_UNITS {
        return (None, units * UNIT_BYTES - WORD_BYTES);
    }
    let shift = units.max(8).ilog2() - 3;
    let steps = units.div_ceil(1 << shift);
    (
        Some(shift as usize * 8 + steps),
        (steps << shift) * UNIT_BYTES - WORD_BYTES,
    )
}

#[derive(Clone, Copy)]
pub(crate) struct Heap<'m> {
    pub(crate) memory: Memory<'m>,
    pub(crate) extent: Extent,
    pub(crate) shards: &'m [Shard],
    /// How many bytes of the reserve are in use.
    pub(crate) debt: &'m [Word],
}

impl<'m> Heap<'m> {
    pub(crate) fn used_bytes(self) -> usize {
        self.shards
            .iter()
            .map(|shard| shard.lock().used_bytes())
            .sum()
    }

    /// Fills the start of `places` with blocks of `bytes`, and gives their number.
    fn take(self, bytes: usize, places: &mut [usize], may_use_reserve: bool) -> usize {
        // What stays in the reserve must stay free elsewhere, or deletes would come to find no room.
        let (debt, size) = (
            self.debt[0].load(Relaxed),
            (self.extent.reserve - self.extent.start) * WORD_BYTES,
        );
        if debt > 0 && !may_use_reserve && self.used_bytes() + bytes * places.len() > size {
            return 0;
        }
        let mut taken = 0;
        for shard in 0..self.shards.len() - usize::from(!may_use_reserve) {
            if taken < places.len() {
                self.with_shard(shard, |allocator| {
                    for (place, block) in places[taken..]
                        .iter_mut()
                        .zip(core::iter::from_fn(|| allocator.alloc(bytes)))
                    {
                        *place = self.extent.range(shard).0 + block.range().start / WORD_BYTES;
                        taken += 1;
                    }
                });
            }
        }
        taken
    }

    fn with_shard<T>(self, shard: usize, act: impl FnOnce(&mut Allocator<Span>) -> T) -> T {
        let mut allocator = self.shards[shard].lock();
        let result = act(&mut allocator);
        if shard + 1 == self.shards.len() {
            self.debt[0].store(allocator.used_bytes() as u64, Relaxed);
        }
        result
    }

    fn give_back(self, version: Version<'m>) {
        let shard = if version.at < self.extent.reserve {
            (version.at - self.extent.start) / SHARD_WORDS
        } else {
            self.shards.len() - 1
        };
        let start = (version.at - self.extent.range(shard).0) * WORD_BYTES;
        self.with_shard(shard, |allocator| allocator.free(Block::at(start..start)));
    }
}

/// One worker's free blocks. All the caches together hold at most a sixteenth of the heap.
pub(crate) struct Cache<'m> {
    heap: Heap<'m>,
    lists: [usize; CLASSES],
    bytes: usize,
    max_bytes: usize,
}

impl<'m> Cache<'m> {
    pub(crate) fn new(heap: Heap<'m>, workers: u16) -> Self {
        let share =
            (heap.extent.reserve - heap.extent.start) * WORD_BYTES / 16 / usize::from(workers);
        Self {
            heap,
            lists: [0; CLASSES],
            bytes: 0,
            max_bytes: share.min(MAX_CACHE_BYTES),
        }
    }

    /// A pending version with room for `len` bytes.
    #[inline(always)]
    pub(crate) fn allocate(&mut self, len: usize, may_use_reserve: bool) -> Option<Version<'m>> {
        let version = match classify(len) {
            (Some(class), bytes) if self.lists[class] != 0 => {
                let version = Version::new(self.heap.memory, self.lists[class]);
                self.lists[class] = version.next_listed();
                self.bytes -= bytes;
                version
            }
            (class, bytes) => Version::new(
                self.heap.memory,
                self.allocate_shared(class, bytes, may_use_reserve)?,
            ),
        };
        version.reset();
        Some(version)
    }

    fn allocate_shared(
        &mut self,
        class: Option<usize>,
        bytes: usize,
        may_use_reserve: bool,
    ) -> Option<usize> {
        if let Some(class) = class {
            let mut run = [0; RUN_BYTES / UNIT_BYTES];
            let run = &mut run[..(RUN_BYTES.min(self.max_bytes.saturating_sub(self.bytes) / 8)
                / (bytes + WORD_BYTES))];
            let taken = self.heap.take(bytes, run, false);
            for &at in &run[..taken] {
                let version = Version::new(self.heap.memory, at);
                version.draft(self.heap.memory, 0, bytes - HEADER_BYTES);
                version.enlist(
                    Status::Unused,
                    core::mem::replace(&mut self.lists[class], at),
                );
                self.bytes += bytes;
            }
        }
        let (heap, mut one) = (self.heap, [0]);
        if heap.take(bytes, &mut one, false) == 0 {
            self.flush();
            heap.take(bytes, &mut one, may_use_reserve);
        }
        Some(one[0]).filter(|&at| at != 0)
    }

    /// Frees a version, inline or not, that nobody can reach.
    #[inline(always)]
    pub(crate) fn free(&mut self, version: Version<'m>) {
        if version.at < self.heap.extent.start {
            return version.set_status(Status::Unused);
        }
        match classify(version.len()) {
            (Some(class), bytes) if version.at < self.heap.extent.reserve => {
                version.enlist(
                    Status::Unused,
                    core::mem::replace(&mut self.lists[class], version.at),
                );
                self.bytes += bytes;
                if self.bytes > self.max_bytes {
                    self.flush();
                }
            }
            _ => self.heap.give_back(version),
        }
    }

    pub(crate) fn flush(&mut self) {
        for list in &mut self.lists {
            while let Some(version) = Version::at(self.heap.memory, *list) {
                *list = version.next_listed();
                self.heap.give_back(version);
            }
        }
        self.bytes = 0;
    }
}

impl Drop for Cache<'_> {
    fn drop(&mut self) {
        self.flush();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_class_has_one_size_which_holds_its_payloads() {
        let mut sizes = [None; CLASSES];
        for len in 0..5000 {
            let (class, bytes) = classify(len);
            assert!(
                bytes >= HEADER_BYTES + len && bytes <= (HEADER_BYTES + len) * 9 / 8 + UNIT_BYTES
            );
            assert!(class.is_none_or(|class| *sizes[class].get_or_insert(bytes) == bytes));
        }
    }
}
