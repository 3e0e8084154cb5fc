//! A hash table from hashes to small numbers; the keys themselves stay with the caller.

use crate::{Carver, MemoryError};

#[derive(Clone, Copy, Debug)]
struct Bucket {
    hash: u32,
    value: u32,
}

const VACANT: Bucket = Bucket {
    hash: 0,
    value: u32::MAX,
};

/// Maps a hash to values below `u32::MAX`, such as slab positions, by linear probing.
///
/// It is never more than half full and removal leaves no marker, so look-ups stay short
/// however long it lives.
#[derive(Debug)]
pub struct HashIndex<'m> {
    buckets: &'m mut [Bucket],
    room: u32,
}

impl<'m> HashIndex<'m> {
    /// An empty index for `capacity` entries, at most 2³⁰.
    pub fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        let buckets = capacity
            .max(1)
            .checked_mul(2)
            .and_then(u32::checked_next_power_of_two);
        let buckets = carver.slice(buckets.ok_or(MemoryError::Overflow)? as usize, |_| VACANT)?;
        Ok(Self {
            buckets,
            room: capacity,
        })
    }

    /// Offers `matches` each value stored under `hash`, and returns its first answer.
    #[inline]
    pub fn find<T>(&self, hash: u64, mut matches: impl FnMut(u32) -> Option<T>) -> Option<T> {
        let mut position = self.wrap(hash as u32 as usize);
        loop {
            let bucket = self.buckets[position];
            if bucket.value == VACANT.value {
                return None;
            }
            if bucket.hash == hash as u32 {
                let found = matches(bucket.value);
                if found.is_some() {
                    return found;
                }
            }
            position = self.wrap(position + 1);
        }
    }

    /// Adds `value` under `hash`. Returns false if the index is full or `value` is `u32::MAX`.
    #[inline]
    pub fn insert(&mut self, hash: u64, value: u32) -> bool {
        if self.room == 0 || value == VACANT.value {
            return false;
        }
        let mut position = self.wrap(hash as u32 as usize);
        while self.buckets[position].value != VACANT.value {
            position = self.wrap(position + 1);
        }
        self.buckets[position] = Bucket {
            hash: hash as u32,
            value,
        };
        self.room -= 1;
        true
    }

    /// Removes `value` from under `hash`, and returns whether it was there.
    pub fn remove(&mut self, hash: u64, value: u32) -> bool {
        let mut hole = self.wrap(hash as u32 as usize);
        loop {
            let bucket = self.buckets[hole];
            if bucket.value == VACANT.value {
                return false;
            }
            if bucket.value == value && bucket.hash == hash as u32 {
                break;
            }
            hole = self.wrap(hole + 1);
        }
        let mut position = self.wrap(hole + 1);
        while self.buckets[position].value != VACANT.value {
            // An entry moves into the hole unless that would put it before its home bucket.
            let from_home = self.wrap(position.wrapping_sub(self.buckets[position].hash as usize));
            if from_home >= self.wrap(position.wrapping_sub(hole)) {
                self.buckets[hole] = self.buckets[position];
                hole = position;
            }
            position = self.wrap(position + 1);
        }
        self.buckets[hole] = VACANT;
        self.room += 1;
        true
    }

    #[inline]
    fn wrap(&self, position: usize) -> usize {
        position & (self.buckets.len() - 1)
    }
}
