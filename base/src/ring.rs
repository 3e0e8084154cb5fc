//! A bounded first-in, first-out queue.

use crate::{Carver, MemoryError};

/// A queue of at most a fixed number of values.
#[derive(Debug)]
pub struct Ring<'m, T> {
    cells: &'m mut [Option<T>],
    front: usize,
    len: usize,
}

impl<'m, T> Ring<'m, T> {
    /// An empty ring for `capacity` values.
    pub fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        Ok(Self {
            cells: carver.slice(capacity as usize, |_| None)?,
            front: 0,
            len: 0,
        })
    }

    /// How many values it holds.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it holds none.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether it can take no more.
    #[inline]
    pub fn is_full(&self) -> bool {
        self.len == self.cells.len()
    }

    /// Appends `value`, or gives it back if the ring is full.
    #[inline]
    pub fn push_back(&mut self, value: T) -> Result<(), T> {
        if self.is_full() {
            return Err(value);
        }
        let back = self.wrap(self.front + self.len);
        self.cells[back] = Some(value);
        self.len += 1;
        Ok(())
    }

    /// The oldest value.
    #[inline]
    pub fn front(&self) -> Option<&T> {
        self.cells.get(self.front)?.as_ref()
    }

    /// Takes out the oldest value.
    #[inline]
    pub fn pop_front(&mut self) -> Option<T> {
        let value = self.cells.get_mut(self.front)?.take()?;
        self.len -= 1;
        // Starting over when empty keeps a short queue in the same few cache lines.
        self.front = if self.len == 0 {
            0
        } else {
            self.wrap(self.front + 1)
        };
        Some(value)
    }

    #[inline]
    fn wrap(&self, position: usize) -> usize {
        position.checked_sub(self.cells.len()).unwrap_or(position)
    }
}

/// A ring with no room.
impl<T> Default for Ring<'_, T> {
    fn default() -> Self {
        Self {
            cells: &mut [],
            front: 0,
            len: 0,
        }
    }
}
