//! Byte strings in chains of equal cells.
//!
//! Any free cells will do for any string, so what fits depends only on the sizes stored. Replicas
//! therefore agree on "full", whatever the history of their memory.

use core::cmp::Ordering;

use txkit_base::{Carver, MemoryError, Writer};

pub(super) const CELL_BYTES: usize = 64;

#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Cell([u8; CELL_BYTES]);

/// One stored string.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Blob {
    /// Its first cell. It means nothing if the string is empty.
    first: u32,
    len: u32,
}

#[inline]
pub(super) fn cells_for(len: usize) -> usize {
    len.div_ceil(CELL_BYTES)
}

#[derive(Debug)]
pub(super) struct Cells<'m> {
    cells: &'m mut [Cell],
    /// The cell after each, in its string or among the free ones. Lengths say where a chain ends.
    next: &'m mut [u32],
    /// The head of a chain of `capacity() - used` cells.
    first_free: u32,
    /// The cells of all stored strings: at most `capacity()`.
    pub(super) used: usize,
}

impl<'m> Cells<'m> {
    pub(super) fn carve(carver: &mut Carver<'m>, bytes: usize) -> Result<Self, MemoryError> {
        let count = u32::try_from(cells_for(bytes)).map_err(|_| MemoryError::Overflow)? as usize;
        Ok(Self {
            cells: carver.slice(count, |_| Cell([0; CELL_BYTES]))?,
            next: carver.slice(count, |cell| cell as u32 + 1)?,
            first_free: 0,
            used: 0,
        })
    }

    pub(super) fn capacity(&self) -> usize {
        self.cells.len()
    }

    /// Stores the parts end to end, or returns `None` if there is no room.
    #[inline]
    pub(super) fn store(&mut self, parts: [&[u8]; 2]) -> Option<Blob> {
        let len = parts[0].len() + parts[1].len();
        let used = self.used + cells_for(len);
        if used > self.capacity() {
            return None;
        }
        self.used = used;
        // The string takes the front of the free chain, whose links so become its own.
        let blob = Blob {
            first: self.first_free,
            len: len as u32,
        };
        let mut cell = 0;
        let mut filled = CELL_BYTES;
        for mut part in parts {
            while !part.is_empty() {
                if filled == CELL_BYTES {
                    cell = self.first_free as usize;
                    filled = 0;
                    self.first_free = self.next[cell];
                }
                let (piece, rest) = part.split_at(part.len().min(CELL_BYTES - filled));
                self.cells[cell].0[filled..][..piece.len()].copy_from_slice(piece);
                filled += piece.len();
                part = rest;
            }
        }
        Some(blob)
    }

    #[inline]
    pub(super) fn free(&mut self, blob: Blob) {
        let count = cells_for(blob.len as usize);
        if count == 0 {
            return;
        }
        debug_assert!(count <= self.used, "a string is freed once");
        let last = self.cell_of(blob, count - 1);
        self.next[last as usize] = self.first_free;
        self.first_free = blob.first;
        self.used -= count;
    }

    /// The cell at that place in the blob's chain.
    #[inline]
    fn cell_of(&self, blob: Blob, place: usize) -> u32 {
        debug_assert!(place < cells_for(blob.len as usize));
        (0..place).fold(blob.first, |cell, _| self.next[cell as usize])
    }

    /// The blob's bytes in `range`, whose end may lie past the blob's.
    #[inline]
    pub(super) fn pieces(&self, blob: Blob, range: core::ops::Range<usize>) -> Pieces<'_> {
        let len = range.end.min(blob.len as usize) - range.start;
        if len == 0 {
            return Pieces::flat(&[]);
        }
        let cell = self.cell_of(blob, range.start / CELL_BYTES);
        let piece = &self.cells[cell as usize].0[range.start % CELL_BYTES..];
        Pieces {
            piece,
            len,
            chain: Some(Chain { cells: self, cell }),
        }
    }
}

/// The cell that a piece lies in.
#[derive(Clone, Copy)]
struct Chain<'a> {
    cells: &'a Cells<'a>,
    cell: u32,
}

/// A byte string, a piece at a time.
#[derive(Clone, Copy)]
pub(super) struct Pieces<'a> {
    /// It may run past the string's end.
    piece: &'a [u8],
    /// The bytes that are still to come.
    pub(super) len: usize,
    /// `None` if `piece` has them all.
    chain: Option<Chain<'a>>,
}

impl<'a> Pieces<'a> {
    #[inline]
    pub(super) fn flat(piece: &'a [u8]) -> Self {
        Self {
            piece,
            len: piece.len(),
            chain: None,
        }
    }

    #[inline]
    pub(super) fn cut(self, len: usize) -> Self {
        Self {
            len: self.len.min(len),
            ..self
        }
    }

    #[inline]
    pub(super) fn write_to(self, out: &mut Writer<'_>) {
        for piece in self {
            out.bytes(piece);
        }
    }

    #[inline]
    pub(super) fn equals(mut self, mut other: &[u8]) -> bool {
        self.len == other.len() && self.all(|piece| other.split_off(..piece.len()) == Some(piece))
    }

    #[inline]
    pub(super) fn starts_with(self, start: &[u8]) -> bool {
        self.cut(start.len()).equals(start)
    }

    #[inline]
    pub(super) fn compare(self, mut other: &[u8]) -> Ordering {
        for piece in self {
            let (start, rest) = other.split_at(piece.len().min(other.len()));
            match piece.cmp(start) {
                Ordering::Equal => other = rest,
                unequal => return unequal,
            }
        }
        0.cmp(&other.len())
    }
}

impl<'a> Iterator for Pieces<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        if self.len == 0 {
            return None;
        }
        let piece = &self.piece[..self.len.min(self.piece.len())];
        debug_assert!(!piece.is_empty(), "the chain is as long as its string");
        self.len -= piece.len();
        if self.len > 0
            && let Some(Chain { cells, cell }) = &mut self.chain
        {
            *cell = cells.next[*cell as usize];
            self.piece = &cells.cells[*cell as usize].0;
        }
        Some(piece)
    }
}
