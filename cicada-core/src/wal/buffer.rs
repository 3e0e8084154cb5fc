//! A worker's log buffer: a ring of entries with one writer and one reader.
//!
//! An entry that starts near the end runs on into slack beyond it, so each is in one piece.

#![allow(unsafe_code)]

use txkit_base::Reader;

use super::entry;
use crate::memory::{Memory, WORD_BYTES};
use crate::sync::{Acquire, Padded, Relaxed, Release, Word};

pub(crate) struct Buffer {
    start: usize,
    capacity: u64,
    /// How many bytes have ever been appended, and taken.
    tail: Padded<Word>,
    head: Padded<Word>,
}

impl Buffer {
    pub(super) fn new(start: usize, capacity: u32) -> Self {
        Self {
            start,
            capacity: capacity.next_multiple_of(8).into(),
            tail: Padded(Word::new(0)),
            head: Padded(Word::new(0)),
        }
    }

    #[inline(always)]
    fn place(&self, position: u64) -> usize {
        self.start + (position % self.capacity) as usize / WORD_BYTES
    }

    pub(super) fn waiting_bytes(&self) -> usize {
        let head = self.head.load(Acquire);
        (self.tail.load(Acquire) - head) as usize
    }

    #[inline(always)]
    pub(crate) fn has_room(&self, bytes: usize) -> bool {
        self.tail.load(Relaxed) - self.head.load(Acquire) + bytes as u64 <= self.capacity
    }

    /// Only the worker calls it, with at most the slack's size, after `has_room`.
    #[inline(always)]
    pub(super) fn append(&self, memory: Memory<'_>, bytes: usize, fill: impl FnOnce(&mut [u8])) {
        let tail = self.tail.load(Relaxed);
        // SAFETY: the reader has released this part of the ring. An entry that used the slack a lap
        // earlier ends less than a lap before this one's end, so it has been released too.
        fill(unsafe { memory.bytes_mut(self.place(tail), bytes) });
        self.tail.store(tail + bytes as u64, Release);
    }

    /// Moves as many entries as fit to `out`. Gives their length, and the timestamp of the first
    /// that is left. One thread at a time calls it.
    pub(super) fn take(&self, memory: Memory<'_>, out: &mut [u8]) -> (usize, Option<u64>) {
        let (head, tail) = (self.head.load(Relaxed), self.tail.load(Acquire));
        let (mut len, mut left) = (0, None);
        while head + (len as u64) < tail {
            // SAFETY: the entry lies before the tail, and the worker leaves it until the head has passed.
            let bytes = |bytes| unsafe { memory.bytes(self.place(head + len as u64), bytes) };
            let (writes, ts) = entry::decode_header(&mut Reader::new(bytes(entry::HEADER_BYTES)))
                .expect("an entry has a header");
            let entry = bytes(entry::entry_bytes(writes));
            let Some(target) = out.get_mut(len..len + entry.len()) else {
                left = Some(ts);
                break;
            };
            target.copy_from_slice(entry);
            len += entry.len();
        }
        self.head.store(head + len as u64, Release);
        (len, left)
    }
}
