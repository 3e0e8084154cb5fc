//! What a transaction has read and written, with a hash table to find its own work again.

use txkit_base::{Carver, MemoryError};

/// The table starts this small, so that short transactions keep it in the cache.
const FIRST_BUCKETS: usize = 256;

/// What a transaction will do to a record.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Intent {
    #[default]
    Read,
    Write,
    Delete,
}

/// The use of one record. Versions are named by their places, with 0 for none.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    pub(super) head: usize,
    /// The visible version, when last looked at.
    pub(super) seen: usize,
    pub(super) resume: usize,
    pub(super) draft: usize,
    /// Until it is installed, the newest write timestamp that was seen. Then the timestamp of the
    /// committed version that it went below, or 0.
    pub(super) rival: u64,
    /// Its table and id, if a write of it goes to the log.
    pub(super) name: Option<(u8, u32)>,
    pub(super) intent: Intent,
    /// Whether the transaction depends on `seen`.
    pub(super) is_read: bool,
    pub(super) is_live: bool,
    /// Whether its id was taken by this transaction.
    pub(super) is_new: bool,
}

pub(crate) struct Accesses<'m> {
    entries: &'m mut [Access],
    len: usize,
    /// The entries with drafts, in the order of installation.
    writes: &'m mut [u32],
    writes_len: usize,
    /// Positions in `entries`, plus one. Only the first `mask + 1` are in use; the rest are 0.
    buckets: &'m mut [u32],
    mask: usize,
}

impl<'m> Accesses<'m> {
    pub(crate) fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        let capacity = capacity as usize;
        Ok(Self {
            entries: carver.slice(capacity, |_| Access::default())?,
            len: 0,
            writes: carver.slice(capacity, |_| 0)?,
            writes_len: 0,
            buckets: carver.slice((2 * capacity).next_power_of_two().max(FIRST_BUCKETS), |_| 0)?,
            mask: FIRST_BUCKETS - 1,
        })
    }

    /// The position of the record's entry, or else the bucket for one.
    #[inline(always)]
    pub(super) fn find(&self, head: usize) -> Result<usize, usize> {
        let mut bucket = ((head as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 34) as usize;
        loop {
            bucket &= self.mask;
            match self.buckets[bucket] as usize {
                0 => return Err(bucket),
                entry if self.entries[entry - 1].head == head => return Ok(entry - 1),
                _ => bucket += 1,
            }
        }
    }

    /// Adds an entry in the bucket that `find` has just given, if there is room.
    #[inline(always)]
    pub(super) fn add(&mut self, bucket: usize, access: Access) -> Option<usize> {
        *self.entries.get_mut(self.len)? = access;
        self.len += 1;
        self.buckets[bucket] = self.len as u32;
        if 2 * self.len > self.mask + 1 {
            self.grow();
        }
        Some(self.len - 1)
    }

    #[cold]
    fn grow(&mut self) {
        self.buckets[..=self.mask].fill(0);
        self.mask = (4 * self.mask + 3).min(self.buckets.len() - 1);
        for entry in 0..self.len {
            if let Err(bucket) = self.find(self.entries[entry].head) {
                self.buckets[bucket] = entry as u32 + 1;
            }
        }
    }

    #[inline(always)]
    pub(super) fn add_write(&mut self, entry: usize) {
        self.writes[self.writes_len] = entry as u32;
        self.writes_len += 1;
    }

    #[inline(always)]
    pub(super) fn entry(&mut self, entry: usize) -> &mut Access {
        &mut self.entries[entry]
    }

    /// All the entries, and the positions of those with drafts.
    #[inline(always)]
    pub(super) fn parts(&mut self) -> (&mut [Access], &mut [u32]) {
        (
            &mut self.entries[..self.len],
            &mut self.writes[..self.writes_len],
        )
    }

    #[inline(always)]
    pub(super) fn has_writes(&self) -> bool {
        self.writes_len > 0
    }

    pub(super) fn clear_writes(&mut self) {
        self.writes_len = 0;
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.buckets[..=self.mask].fill(0);
        (self.len, self.writes_len, self.mask) = (0, 0, FIRST_BUCKETS - 1);
    }
}
