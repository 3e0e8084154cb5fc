//! Divides the caller's memory into typed slices.

#![allow(unsafe_code)]

use core::alloc::Layout;
use core::mem::{self, MaybeUninit};

/// Why memory cannot hold a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MemoryError {
    /// The capacities add up to more than can be addressed.
    #[error("the capacities add up to more memory than can be addressed")]
    Overflow,
    /// The memory is shorter than the layout.
    #[error("the memory has {given} bytes, but {needed} are needed")]
    TooSmall {
        /// The layout's size.
        needed: usize,
        /// The memory's size.
        given: usize,
    },
    /// The memory starts at an address that the layout does not allow.
    #[error("the memory must be aligned to {align} bytes")]
    Misaligned {
        /// The layout's alignment.
        align: usize,
    },
}

/// Takes a piece that fits `layout` off the front of `pool`, which may have any alignment.
pub fn split_memory<'m>(
    pool: &mut &'m mut [MaybeUninit<u8>],
    layout: Layout,
) -> Result<&'m mut [MaybeUninit<u8>], MemoryError> {
    let padding = pool.as_ptr().addr().wrapping_neg() & (layout.align() - 1);
    let needed = padding + layout.size();
    if pool.len() < needed {
        return Err(MemoryError::TooSmall {
            needed,
            given: pool.len(),
        });
    }
    let (piece, rest) = mem::take(pool).split_at_mut(needed);
    *pool = rest;
    Ok(&mut piece[padding..])
}

/// Hands out slices of the caller's memory, or only adds up their sizes.
///
/// While it measures, every slice comes back empty, so a carving function must not index them.
#[derive(Debug)]
pub struct Carver<'m> {
    /// `None` while measuring.
    rest: Option<&'m mut [MaybeUninit<u8>]>,
    layout: Layout,
}

impl<'m> Carver<'m> {
    /// The size and alignment of the memory that `carve` takes.
    pub fn measure<T, E>(carve: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<Layout, E> {
        let mut carver = Self {
            rest: None,
            layout: Layout::new::<()>(),
        };
        carve(&mut carver)?;
        Ok(carver.layout.pad_to_align())
    }

    /// A carver over `memory`, which must satisfy the measured `layout`.
    pub fn new(memory: &'m mut [MaybeUninit<u8>], layout: Layout) -> Result<Self, MemoryError> {
        if memory.len() < layout.size() {
            return Err(MemoryError::TooSmall {
                needed: layout.size(),
                given: memory.len(),
            });
        }
        if memory.as_ptr().addr() & (layout.align() - 1) != 0 {
            return Err(MemoryError::Misaligned {
                align: layout.align(),
            });
        }
        Ok(Self {
            rest: Some(memory),
            layout: Layout::new::<()>(),
        })
    }

    /// The next `len` elements, each made by `init` from its position. They are never dropped.
    pub fn slice<T>(
        &mut self,
        len: usize,
        mut init: impl FnMut(usize) -> T,
    ) -> Result<&'m mut [T], MemoryError> {
        let layout = Layout::array::<T>(len).map_err(|_| MemoryError::Overflow)?;
        self.layout = self
            .layout
            .extend(layout)
            .map_err(|_| MemoryError::Overflow)?
            .0;
        let Some(rest) = &mut self.rest else {
            return Ok(&mut []);
        };
        let start = split_memory(rest, layout)?.as_mut_ptr().cast::<T>();
        for position in 0..len {
            // SAFETY: the piece is aligned for `T` and holds `len` of them.
            unsafe { start.add(position).write(init(position)) };
        }
        // SAFETY: all `len` elements are initialised, and the piece is ours alone for `'m`.
        Ok(unsafe { core::slice::from_raw_parts_mut(start, len) })
    }

    /// The next `len` bytes, zeroed.
    pub fn bytes(&mut self, len: usize) -> Result<&'m mut [u8], MemoryError> {
        self.slice(len, |_| 0)
    }
}
