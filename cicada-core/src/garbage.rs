//! Versions that wait for the horizon. They are linked through their own headers, so retiring one
//! needs no memory.

use crate::memory::Memory;
use crate::version::{Status, Version};

/// Versions that nobody can reach once the horizon is at `until`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Batch {
    first: usize,
    last: usize,
    until: u64,
}

impl Batch {
    /// Retires a version, which keeps or gets `status`.
    #[inline(always)]
    pub(crate) fn push(&mut self, version: Version<'_>, status: Status, until: u64) {
        version.enlist(status, self.first);
        if self.first == 0 {
            self.last = version.at;
        }
        (self.first, self.until) = (version.at, self.until.max(until));
    }

    #[inline(always)]
    pub(crate) fn pop<'m>(&mut self, memory: Memory<'m>) -> Option<Version<'m>> {
        Version::at(memory, self.first).inspect(|version| self.first = version.next_listed())
    }

    #[inline(always)]
    pub(crate) fn is_empty(&self) -> bool {
        self.first == 0
    }

    #[inline]
    fn append(&mut self, memory: Memory<'_>, other: Self) {
        if self.is_empty() {
            *self = other;
        } else if !other.is_empty() {
            let last = Version::new(memory, other.last);
            last.enlist(last.status(), self.first);
            (self.first, self.until) = (other.first, self.until.max(other.until));
        }
    }
}

/// One worker's garbage. The older batch takes no more, so the horizon catches up with it.
#[derive(Default)]
pub(crate) struct Garbage {
    older: Batch,
    newer: Batch,
    /// How many ripe batches have been taken, and how many of those have been freed.
    taken: u64,
    freed: u64,
}

impl Garbage {
    #[inline]
    pub(crate) fn add(&mut self, memory: Memory<'_>, batch: Batch) {
        self.newer.append(memory, batch);
    }

    pub(crate) fn collections_if_empty(&self) -> Option<u64> {
        (self.older.is_empty() && self.newer.is_empty() && self.taken == self.freed)
            .then_some(self.freed)
    }

    pub(crate) fn finish_freeing(&mut self) {
        self.freed += 1;
    }

    pub(crate) fn take_ripe(&mut self, memory: Memory<'_>, horizon: u64) -> Option<Batch> {
        let mut ripe = Batch::default();
        for batch in [&mut self.older, &mut self.newer] {
            if batch.until <= horizon {
                ripe.append(memory, core::mem::take(batch));
            }
        }
        if self.older.is_empty() {
            self.older = core::mem::take(&mut self.newer);
        }
        self.taken += u64::from(!ripe.is_empty());
        Some(ripe).filter(|ripe| !ripe.is_empty())
    }
}
