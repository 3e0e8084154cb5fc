//! Byte strings of any length in a fixed space.
//!
//! Free chunks are kept in size classes, eight to each doubling, and merge with free neighbours,
//! so space that held one size can later hold another. A chunk is a whole number of 16-byte units
//! and starts with two words: its size and whether it is free, and the size of the chunk before
//! it. A free chunk has two more, its neighbours in its class.

use core::num::NonZeroU32;
use core::ops::{Index, IndexMut, Range};

use crate::{Carver, MemoryError};

const UNIT_BYTES: usize = 16;
const HEADER_BYTES: usize = 8;
const FREE: u32 = 1 << 31;
const NONE: u32 = u32::MAX;

const SIZE: usize = 0;
const SIZE_BEFORE: usize = 1;
const PREVIOUS: usize = 2;
const NEXT: usize = 3;

/// How many chunks of a request's own class are tried when no larger class has one.
const SEARCH_LIMIT: usize = 16;

/// One allocation. Index the [`Arena`] with it to reach its bytes, until it is freed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Block {
    /// The chunk's first unit, plus one.
    place: NonZeroU32,
    len: u32,
}

impl Block {
    /// The block whose [`range`](Self::range) this is.
    #[inline]
    pub fn at(range: Range<usize>) -> Self {
        Self {
            place: NonZeroU32::MIN.saturating_add((range.start / UNIT_BYTES) as u32),
            len: range.len() as u32,
        }
    }

    #[inline]
    fn chunk(self) -> u32 {
        self.place.get() - 1
    }

    /// Where its bytes are in the space. The start is a multiple of 8.
    #[inline]
    pub fn range(self) -> Range<usize> {
        let start = self.chunk() as usize * UNIT_BYTES + HEADER_BYTES;
        start..start + self.len as usize
    }
}

/// What an [`Allocator`] divides up. It touches only bytes that are in no block.
pub trait Space {
    /// Its size, under 32 GiB.
    fn size(&self) -> usize;
    /// Four of its bytes.
    fn load(&self, offset: usize) -> [u8; 4];
    /// Sets four of its bytes.
    fn store(&mut self, offset: usize, bytes: [u8; 4]);
    /// Room for the first free chunk of each class. [`MAX_CLASSES`] suit any size.
    fn heads(&mut self) -> &mut [u32];
}

/// The size classes of the largest [`Space`].
pub const MAX_CLASSES: usize = 232;

/// A space that one [`Arena`] owns.
#[derive(Debug, Default)]
pub struct OwnedSpace<'m> {
    bytes: &'m mut [u8],
    heads: &'m mut [u32],
}

impl Space for OwnedSpace<'_> {
    #[inline]
    fn size(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn load(&self, offset: usize) -> [u8; 4] {
        let mut bytes = [0; 4];
        bytes.copy_from_slice(&self.bytes[offset..offset + 4]);
        bytes
    }

    #[inline]
    fn store(&mut self, offset: usize, bytes: [u8; 4]) {
        self.bytes[offset..offset + 4].copy_from_slice(&bytes);
    }

    #[inline]
    fn heads(&mut self) -> &mut [u32] {
        self.heads
    }
}

/// A constant-time allocator over a [`Space`].
#[derive(Debug, Default)]
pub struct Allocator<S> {
    space: S,
    /// A bit for each class that has a free chunk.
    stocked: [u64; 4],
    used_units: u32,
}

/// An allocator that owns its bytes: at most 32 GiB of the caller's memory.
///
/// The default has no space.
pub type Arena<'m> = Allocator<OwnedSpace<'m>>;

#[inline]
fn class_of(units: u32) -> usize {
    let shift = units.max(8).ilog2() - 3;
    (shift * 8 + (units >> shift)) as usize
}

impl<'m> Arena<'m> {
    /// The space that a block of `len` bytes takes.
    #[inline]
    pub const fn footprint(len: usize) -> usize {
        len.saturating_add(HEADER_BYTES + UNIT_BYTES - 1) / UNIT_BYTES * UNIT_BYTES
    }

    /// An empty arena of `capacity_bytes`.
    pub fn carve(carver: &mut Carver<'m>, capacity_bytes: usize) -> Result<Self, MemoryError> {
        let units = u32::try_from(capacity_bytes / UNIT_BYTES)
            .ok()
            .filter(|&units| units < FREE);
        let units = units.ok_or(MemoryError::Overflow)?;
        let heads = carver.slice(class_of(units) + 1, |_| NONE)?;
        let bytes = carver.bytes(units as usize * UNIT_BYTES)?;
        Ok(Self::new(OwnedSpace { bytes, heads }))
    }

    /// A block that holds a copy of `bytes`.
    pub fn store(&mut self, bytes: &[u8]) -> Option<Block> {
        let block = self.alloc(bytes.len())?;
        self[block].copy_from_slice(bytes);
        Some(block)
    }
}

impl<S: Space> Allocator<S> {
    /// An allocator with all of `space` free.
    pub fn new(mut space: S) -> Self {
        space.heads().fill(NONE);
        let mut allocator = Self {
            space,
            stocked: [0; 4],
            used_units: 0,
        };
        if allocator.units() > 0 {
            allocator.stock(0, allocator.units());
        }
        allocator
    }

    /// The space that blocks take now.
    pub fn used_bytes(&self) -> usize {
        self.used_units as usize * UNIT_BYTES
    }

    /// A block of `len` bytes with arbitrary contents, or `None` if no free chunk is that long.
    pub fn alloc(&mut self, len: usize) -> Option<Block> {
        let stored_len = u32::try_from(len).ok()?;
        let units = (Arena::footprint(len) / UNIT_BYTES) as u32;
        let chunk = self.find(units)?;
        let found = self.unstock(chunk);
        self.set_size(chunk, units, 0);
        if found > units {
            self.stock(chunk + units, found - units);
        }
        self.used_units += units;
        Some(Block {
            place: NonZeroU32::MIN.saturating_add(chunk),
            len: stored_len,
        })
    }

    /// Gives back `block`, which must come from this arena and not have been freed.
    pub fn free(&mut self, block: Block) {
        let mut chunk = block.chunk();
        let mut units = self.word(chunk, SIZE);
        assert!(units & FREE == 0, "a block is freed once");
        self.used_units -= units;
        if chunk + units < self.units() && self.word(chunk + units, SIZE) & FREE != 0 {
            units += self.unstock(chunk + units);
        }
        let before = chunk - self.word(chunk, SIZE_BEFORE);
        if before < chunk && self.word(before, SIZE) & FREE != 0 {
            units += self.unstock(before);
            chunk = before;
        }
        self.stock(chunk, units);
    }

    /// A free chunk of at least `units`: a close fit if there is one, else one of a larger class.
    fn find(&mut self, units: u32) -> Option<u32> {
        let class = class_of(units);
        let listed = |chunk: u32| (chunk != NONE).then_some(chunk);
        let head = listed(*self.space.heads().get(class)?);
        let larger = |this: &mut Self| {
            this.stocked_above(class)
                .map(|class| this.space.heads()[class])
        };
        let fits = |this: &Self, chunk: u32| this.word(chunk, SIZE) & !FREE >= units;
        head.filter(|&chunk| fits(self, chunk))
            .or_else(|| larger(self))
            .or_else(|| {
                core::iter::successors(head, |&chunk| listed(self.word(chunk, NEXT)))
                    .take(SEARCH_LIMIT)
                    .find(|&chunk| fits(self, chunk))
            })
    }

    fn stocked_above(&self, class: usize) -> Option<usize> {
        let mut wanted = !1 << (class % 64);
        (class / 64..self.stocked.len()).find_map(|word| {
            let bits = self.stocked[word] & core::mem::replace(&mut wanted, !0);
            (bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize)
        })
    }

    fn stock(&mut self, chunk: u32, units: u32) {
        let class = class_of(units);
        let next = core::mem::replace(&mut self.space.heads()[class], chunk);
        self.set_size(chunk, units, FREE);
        self.set_word(chunk, PREVIOUS, NONE);
        self.set_word(chunk, NEXT, next);
        if next != NONE {
            self.set_word(next, PREVIOUS, chunk);
        }
        self.stocked[class / 64] |= 1 << (class % 64);
    }

    /// Takes a free chunk out of its class and returns its size.
    fn unstock(&mut self, chunk: u32) -> u32 {
        let units = self.word(chunk, SIZE) & !FREE;
        let (previous, next) = (self.word(chunk, PREVIOUS), self.word(chunk, NEXT));
        if next != NONE {
            self.set_word(next, PREVIOUS, previous);
        }
        if previous == NONE {
            let class = class_of(units);
            self.space.heads()[class] = next;
            if next == NONE {
                self.stocked[class / 64] &= !(1 << (class % 64));
            }
        } else {
            self.set_word(previous, NEXT, next);
        }
        units
    }

    fn set_size(&mut self, chunk: u32, units: u32, flag: u32) {
        self.set_word(chunk, SIZE, units | flag);
        if chunk + units < self.units() {
            self.set_word(chunk + units, SIZE_BEFORE, units);
        }
    }

    #[inline]
    fn units(&self) -> u32 {
        (self.space.size() / UNIT_BYTES) as u32
    }

    #[inline]
    fn word(&self, chunk: u32, word: usize) -> u32 {
        u32::from_ne_bytes(self.space.load(chunk as usize * UNIT_BYTES + word * 4))
    }

    #[inline]
    fn set_word(&mut self, chunk: u32, word: usize, value: u32) {
        self.space
            .store(chunk as usize * UNIT_BYTES + word * 4, value.to_ne_bytes());
    }
}

impl Index<Block> for Arena<'_> {
    type Output = [u8];

    #[inline]
    fn index(&self, block: Block) -> &[u8] {
        &self.space.bytes[block.range()]
    }
}

impl IndexMut<Block> for Arena<'_> {
    #[inline]
    fn index_mut(&mut self, block: Block) -> &mut [u8] {
        &mut self.space.bytes[block.range()]
    }
}
