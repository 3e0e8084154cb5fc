//! One version of a record: four words, and a payload that never changes once others can reach it.
//!
//! The safety of the crate rests on one rule. A version is freed only once the timeline's horizon
//! has reached the timestamp that it was retired with, and the horizon stays below that for as long
//! as a transaction that may have found the version is open.

#![allow(unsafe_code)]

use crate::memory::{Memory, WORD_BYTES};
use crate::sync::{Acquire, Relaxed, Release, Word};

pub(crate) const HEADER_WORDS: usize = 4;
pub(crate) const HEADER_BYTES: usize = HEADER_WORDS * WORD_BYTES;
/// Places take 40 bits of a word.
pub(crate) const MAX_PLACE: u64 = (1 << 40) - 1;

const WTS: usize = 0;
const RTS: usize = 1;
/// The next in a list of garbage, and the status. It has one writer at a time.
const STATE: usize = 2;
/// The next older version, and the payload's length. The record's latch guards it.
const LINK: usize = 3;

const STATUS_BITS: u32 = 8;
const LEN_BITS: u32 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// The inline slot holds nothing.
    Unused,
    Pending,
    Aborted,
    Committed,
    /// A committed delete. The payload is the place of the record.
    Deleted,
    /// Such a tombstone, once it is out of its chain.
    Unlinked,
}

#[derive(Clone, Copy)]
pub(crate) struct Version<'m> {
    pub(crate) at: usize,
    words: &'m [Word; HEADER_WORDS],
}

/// The place of a version, with 0 for none.
#[inline(always)]
pub(crate) fn place(version: Option<Version<'_>>) -> usize {
    version.map_or(0, |version| version.at)
}

impl<'m> Version<'m> {
    #[inline(always)]
    pub(crate) fn new(memory: Memory<'m>, at: usize) -> Self {
        Self {
            at,
            words: memory.words(at),
        }
    }

    #[inline(always)]
    pub(crate) fn with_words(at: usize, words: &'m [Word; HEADER_WORDS]) -> Self {
        Self { at, words }
    }

    #[inline(always)]
    pub(crate) fn at(memory: Memory<'m>, at: usize) -> Option<Self> {
        (at != 0).then(|| Self::new(memory, at))
    }

    /// Takes an inline slot, if it is unused.
    #[inline(always)]
    pub(crate) fn claim(self) -> bool {
        let (state, unused) = (&self.words[STATE], Status::Unused as u64);
        state.load(Relaxed) == unused
            && state
                .compare_exchange(unused, Status::Pending as u64, Acquire, Relaxed)
                .is_ok()
    }

    /// Readies a block from the heap. An inline slot keeps its read timestamp, which also stands for
    /// the reads that found the record missing.
    #[inline(always)]
    pub(crate) fn reset(self) {
        self.words[RTS].store(0, Relaxed);
        self.words[STATE].store(Status::Pending as u64, Relaxed);
    }

    /// Gives the payload of a version that was just claimed or reset, to be filled before the
    /// version is used in any other way.
    #[inline(always)]
    pub(crate) fn draft(self, memory: Memory<'m>, wts: u64, len: usize) -> &'m mut [u8] {
        self.words[WTS].store(wts, Relaxed);
        self.words[LINK].store(len as u64, Relaxed);
        // SAFETY: the version is in no chain, so only its maker knows it, and it has room for `len`.
        unsafe { memory.bytes_mut(self.at + HEADER_WORDS, len) }
    }

    /// The slice is used only while the transaction that found the version is open, and for a draft,
    /// only until the operation after the one that replaces it.
    #[inline(always)]
    pub(crate) fn payload(self, memory: Memory<'m>) -> &'m [u8] {
        // SAFETY: it was filled before it was linked, and by the rule above it is not reused yet.
        unsafe { memory.bytes(self.at + HEADER_WORDS, self.len()) }
    }

    #[inline(always)]
    pub(crate) fn len(self) -> usize {
        (self.words[LINK].load(Relaxed) & ((1 << LEN_BITS) - 1)) as usize
    }

    #[inline(always)]
    pub(crate) fn wts(self) -> u64 {
        self.words[WTS].load(Relaxed)
    }

    #[inline(always)]
    pub(crate) fn rts(self) -> u64 {
        self.words[RTS].load(Relaxed)
    }

    #[inline(always)]
    pub(crate) fn raise_rts(self, ts: u64) {
        self.words[RTS].fetch_max(ts, Relaxed);
    }

    /// Raises the read timestamp of a version that is being superseded at `ts`. A later reader whose
    /// own raise is overwritten sees the successor, and aborts.
    #[inline(always)]
    pub(crate) fn seal_rts(self, ts: u64) {
        self.words[RTS].store(ts, Relaxed);
    }

    #[inline(always)]
    pub(crate) fn is_committed(self) -> bool {
        self.words[STATE].load(Acquire) as u8 == Status::Committed as u8
    }

    #[inline(always)]
    pub(crate) fn status(self) -> Status {
        match self.words[STATE].load(Acquire) as u8 {
            3 => Status::Committed,
            1 => Status::Pending,
            2 => Status::Aborted,
            4 => Status::Deleted,
            5 => Status::Unlinked,
            _ => Status::Unused,
        }
    }

    /// Also takes it off any list.
    #[inline(always)]
    pub(crate) fn set_status(self, status: Status) {
        self.enlist(status, 0);
    }

    /// Sets the status, and the next in a list.
    #[inline(always)]
    pub(crate) fn enlist(self, status: Status, next: usize) {
        self.words[STATE].store((next as u64) << STATUS_BITS | status as u64, Release);
    }

    #[inline(always)]
    pub(crate) fn next_listed(self) -> usize {
        (self.words[STATE].load(Relaxed) >> STATUS_BITS) as usize
    }

    /// The next older version. It may have been freed, unless this one is too new for the caller or
    /// has not committed.
    #[inline(always)]
    pub(crate) fn older(self, memory: Memory<'m>) -> Option<Self> {
        Self::at(
            memory,
            (self.words[LINK].load(Acquire) >> LEN_BITS) as usize,
        )
    }

    #[inline(always)]
    pub(crate) fn set_older(self, older: usize) {
        self.words[LINK].store((older as u64) << LEN_BITS | self.len() as u64, Release);
    }
}
