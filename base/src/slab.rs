//! A fixed number of values, reached by handles that notice reuse.

use core::num::NonZeroU32;
use core::ops::{Index, IndexMut};

use crate::{Carver, MemoryError};

/// Names one value in a [`Slab`]. It stops matching once that value is removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Handle {
    index: u32,
    generation: NonZeroU32,
}

impl Handle {
    /// The value's position, below the slab's capacity.
    #[inline]
    pub const fn index(self) -> u32 {
        self.index
    }

    /// The handle as a number, never 0.
    #[inline]
    pub const fn to_bits(self) -> u64 {
        (self.generation.get() as u64) << 32 | self.index as u64
    }

    /// The inverse of [`to_bits`](Self::to_bits); `None` for a number that no handle has.
    #[inline]
    pub fn from_bits(bits: u64) -> Option<Self> {
        Some(Self {
            index: bits as u32,
            generation: NonZeroU32::new((bits >> 32) as u32)?,
        })
    }
}

#[derive(Debug)]
struct Cell<T> {
    generation: NonZeroU32,
    next_free: u32,
    value: Option<T>,
}

/// A pool of values. Indexing with a stale handle panics; use [`get`](Self::get) for handles
/// that come from outside.
#[derive(Debug)]
pub struct Slab<'m, T> {
    cells: &'m mut [Cell<T>],
    /// Equals the capacity when no cell is free.
    first_free: u32,
    len: u32,
}

impl<'m, T> Slab<'m, T> {
    /// An empty slab for `capacity` values.
    pub fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        let cells = carver.slice(capacity as usize, |index| Cell {
            generation: NonZeroU32::MIN,
            next_free: index as u32 + 1,
            value: None,
        })?;
        Ok(Self {
            cells,
            first_free: 0,
            len: 0,
        })
    }

    /// How many values it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How many more values fit.
    #[inline]
    pub fn vacancies(&self) -> usize {
        self.cells.len() - self.len()
    }

    /// Stores `value`, or returns `None` if the slab is full.
    #[inline]
    pub fn insert(&mut self, value: T) -> Option<Handle> {
        let index = self.first_free;
        let cell = self.cells.get_mut(index as usize)?;
        cell.value = Some(value);
        self.first_free = cell.next_free;
        self.len += 1;
        Some(Handle {
            index,
            generation: cell.generation,
        })
    }

    /// Takes the value out, if `handle` still names one.
    #[inline]
    pub fn remove(&mut self, handle: Handle) -> Option<T> {
        self.get(handle)?;
        let cell = &mut self.cells[handle.index as usize];
        cell.generation = cell.generation.checked_add(1).unwrap_or(NonZeroU32::MIN);
        cell.next_free = self.first_free;
        self.first_free = handle.index;
        self.len -= 1;
        cell.value.take()
    }

    /// The value, if `handle` still names one.
    #[inline]
    pub fn get(&self, handle: Handle) -> Option<&T> {
        let cell = self.cells.get(handle.index as usize)?;
        cell.value
            .as_ref()
            .filter(|_| cell.generation == handle.generation)
    }

    /// The value, if `handle` still names one.
    #[inline]
    pub fn get_mut(&mut self, handle: Handle) -> Option<&mut T> {
        let cell = self.cells.get_mut(handle.index as usize)?;
        cell.value
            .as_mut()
            .filter(|_| cell.generation == handle.generation)
    }

    /// The value at position `index`, with its handle.
    #[inline]
    pub fn at(&self, index: u32) -> Option<(Handle, &T)> {
        let cell = self.cells.get(index as usize)?;
        Some((
            Handle {
                index,
                generation: cell.generation,
            },
            cell.value.as_ref()?,
        ))
    }

    /// Every value, in order of position. Takes time in proportion to the capacity.
    pub fn iter(&self) -> impl Iterator<Item = (Handle, &T)> {
        (0..self.cells.len() as u32).filter_map(|index| self.at(index))
    }
}

impl<T> Index<Handle> for Slab<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, handle: Handle) -> &T {
        self.get(handle).expect("a stored handle is live")
    }
}

impl<T> IndexMut<Handle> for Slab<'_, T> {
    #[inline]
    fn index_mut(&mut self, handle: Handle) -> &mut T {
        self.get_mut(handle).expect("a stored handle is live")
    }
}
