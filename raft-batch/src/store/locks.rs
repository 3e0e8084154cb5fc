//! The leader's write locks: the keys that entries not yet applied have written.
//!
//! A request takes all its locks, runs, and gets its place in the log in one step, so no two
//! interleave and none can deadlock. A later one that wants a locked key need not wait for the
//! commit. It builds on the staged value, which is safe because it can only commit afterwards.

use txkit_base::{Carver, HashIndex, MemoryError};

use crate::ids::Index;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Lock {
    /// The entry with the staged write, and where that is among the entry's writes.
    pub(super) entry: Index,
    pub(super) offset: u32,
    hash: u32,
    /// The lock on the same key that it took over from.
    earlier: Option<u32>,
}

/// A queue of locks in log order. The index has the latest for each key.
#[derive(Debug)]
pub(super) struct Locks<'m> {
    /// A ring, whose size is a power of two. From `front`, no lock's entry is before the last one's.
    locks: &'m mut [Lock],
    index: HashIndex<'m>,
    front: usize,
    /// At most the ring's size: a request is admitted only if all its writes find a vacancy.
    pub(super) len: usize,
}

impl<'m> Locks<'m> {
    pub(super) fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        let capacity = capacity
            .checked_next_power_of_two()
            .ok_or(MemoryError::Overflow)?;
        Ok(Self {
            locks: carver.slice(capacity as usize, |_| Lock::default())?,
            index: HashIndex::carve(carver, capacity)?,
            front: 0,
            len: 0,
        })
    }

    pub(super) fn vacancies(&self) -> usize {
        self.locks.len() - self.len
    }

    #[inline]
    fn place(&self, number: usize) -> usize {
        (self.front + number) & (self.locks.len() - 1)
    }

    /// Offers `matches` the latest lock of each key with that hash. Gives its place, and the answer.
    #[inline]
    pub(super) fn find<T>(
        &self,
        hash: u64,
        matches: impl Fn(&Lock) -> Option<T>,
    ) -> Option<(u32, T)> {
        self.index.find(hash, |place| {
            Some((place, matches(&self.locks[place as usize])?))
        })
    }

    /// Locks a key for a write. `earlier` is the place of its latest lock, if it has one.
    #[inline]
    pub(super) fn take(&mut self, hash: u64, earlier: Option<u32>, entry: Index, offset: usize) {
        debug_assert!(self.vacancies() > 0);
        debug_assert!(self.len == 0 || self.locks[self.place(self.len - 1)].entry <= entry);
        let place = self.place(self.len);
        self.locks[place] = Lock {
            entry,
            offset: offset as u32,
            hash: hash as u32,
            earlier,
        };
        self.len += 1;
        self.reindex(hash as u32, earlier, Some(place as u32));
    }

    /// Makes `new` a key's latest lock in place of `old`. If a later lock has taken over from `old`,
    /// removing that does nothing, and the key stays locked.
    #[inline]
    fn reindex(&mut self, hash: u32, old: Option<u32>, new: Option<u32>) {
        if let Some(old) = old {
            self.index.remove(hash.into(), old);
        }
        if let Some(new) = new {
            let has_room = self.index.insert(hash.into(), new);
            debug_assert!(has_room, "the index is as large as the ring");
        }
    }

    /// Gives back the newest locks, until `len` are left. None may have been released since they were
    /// taken, or `earlier` could name a place that is vacant.
    pub(super) fn roll_back(&mut self, len: usize) {
        debug_assert!(len <= self.len);
        while self.len > len {
            self.len -= 1;
            let place = self.place(self.len);
            let lock = self.locks[place];
            self.reindex(lock.hash, Some(place as u32), lock.earlier);
        }
    }

    /// Releases the locks of the entries up to `applied`, whose writes the records now have.
    #[inline]
    pub(super) fn release(&mut self, applied: Index) {
        while self.len > 0 && self.locks[self.front].entry <= applied {
            self.reindex(self.locks[self.front].hash, Some(self.front as u32), None);
            self.front = self.place(1);
            self.len -= 1;
        }
    }

    pub(super) fn release_all(&mut self) {
        self.release(Index(u64::MAX));
    }
}
