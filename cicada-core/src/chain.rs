//! A record's head, and its chain of versions from the newest to the oldest.
//!
//! Readers take no latch. Links change under a latch in the head word. Nothing cuts off the old end
//! of a chain: no search passes a committed version that is at or below the horizon.

use crate::error::Cause;
use crate::memory::Memory;
use crate::sync::{AcqRel, Acquire, Relaxed, Release, Word, relax};
use crate::version::{HEADER_WORDS, Status, Version, place};

const LATCHED: u64 = 1;
/// The record's id is free, and the rest of the word is the next free one.
const VACANT: u64 = 2;
const FLAG_BITS: u32 = 2;

/// What a search found.
#[derive(Clone, Copy)]
pub(crate) struct Found<'m> {
    /// The visible version, if there is any.
    pub(crate) version: Option<Version<'m>>,
    /// Whether that is one and no tombstone.
    pub(crate) is_live: bool,
    /// The last committed version that was too new, from which a later search can resume; or 0.
    pub(crate) resume: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Chain<'m> {
    memory: Memory<'m>,
    pub(crate) at: usize,
    head: &'m Word,
    inline: Version<'m>,
}

impl<'m> Chain<'m> {
    #[inline(always)]
    pub(crate) fn new(memory: Memory<'m>, at: usize) -> Self {
        let [head, inline @ ..] = memory.words::<{ 1 + HEADER_WORDS }>(at);
        Self {
            memory,
            at,
            head,
            inline: Version::with_words(at + 1, inline),
        }
    }

    #[inline(always)]
    pub(crate) fn inline(self) -> Version<'m> {
        self.inline
    }

    #[inline(always)]
    pub(crate) fn newest(self) -> Option<Version<'m>> {
        let head = self.head.load(Acquire);
        if head & VACANT == 0 {
            Version::at(self.memory, (head >> FLAG_BITS) as usize)
        } else {
            None
        }
    }

    /// Whose read timestamp guards what a search found.
    #[inline(always)]
    pub(crate) fn guard(self, visible: Option<Version<'m>>) -> Version<'m> {
        visible.unwrap_or_else(|| self.inline())
    }

    /// The newest committed version below `ts`.
    ///
    /// In the usual case no address depends on what is loaded, so the processor can run ahead to the
    /// next operation's cache miss.
    #[inline(always)]
    pub(crate) fn visible(self, ts: u64, max_spins: u32) -> Result<Found<'m>, Cause> {
        if self.is_newest(self.inline) && self.inline.wts() < ts && self.inline.is_committed() {
            return Ok(Found {
                version: Some(self.inline),
                is_live: true,
                resume: 0,
            });
        }
        self.search_further(self.newest(), ts, max_spins)
    }

    #[inline(always)]
    pub(crate) fn is_newest(self, version: Version<'m>) -> bool {
        self.head.load(Acquire) == (version.at as u64) << FLAG_BITS
    }

    /// The same, looking from `start` on.
    #[inline(always)]
    pub(crate) fn search(
        self,
        start: Option<Version<'m>>,
        ts: u64,
        max_spins: u32,
    ) -> Result<Found<'m>, Cause> {
        match start {
            Some(version) if version.wts() < ts && version.is_committed() => Ok(Found {
                version: start,
                is_live: true,
                resume: 0,
            }),
            _ => self.search_further(start, ts, max_spins),
        }
    }

    #[cold]
    fn search_further(
        self,
        mut next: Option<Version<'m>>,
        ts: u64,
        mut spins: u32,
    ) -> Result<Found<'m>, Cause> {
        let mut resume = 0;
        while let Some(version) = next {
            match (version.wts() < ts, version.status()) {
                (true, Status::Pending) => {
                    spins = spins.checked_sub(1).ok_or(Cause::Blocked)?;
                    relax();
                    continue;
                }
                (_, Status::Pending | Status::Aborted) => {}
                (true, status) => {
                    return Ok(Found {
                        version: next,
                        is_live: status == Status::Committed,
                        resume,
                    });
                }
                (false, _) => resume = version.at,
            }
            next = version.older(self.memory);
        }
        Ok(Found {
            version: None,
            is_live: false,
            resume,
        })
    }

    /// Takes the latch, and gives the newest version.
    #[inline(always)]
    fn latch(self) -> Option<Version<'m>> {
        loop {
            let head = self.head.load(Relaxed);
            if head & LATCHED == 0
                && self
                    .head
                    .compare_exchange(head, head | LATCHED, Acquire, Relaxed)
                    .is_ok()
            {
                return Version::at(self.memory, (head >> FLAG_BITS) as usize);
            }
            relax();
        }
    }

    /// Sets the newest version, and leaves the record unlatched and not vacant.
    #[inline(always)]
    pub(crate) fn set_newest(self, at: usize) {
        self.head.store((at as u64) << FLAG_BITS, Release);
    }

    /// Links a pending version. If it goes below a committed one, that one's timestamp is given.
    ///
    /// It never goes directly below versions that are all pending. So those at the top resolve in
    /// order, each superseding the one before, and one in mid-chain is superseded from the start.
    pub(crate) fn install(
        self,
        draft: Version<'m>,
        ts: u64,
        must_be_newest: bool,
    ) -> Result<Option<u64>, Cause> {
        let newest = self.latch();
        if newest.is_none_or(|newest| newest.wts() < ts) {
            draft.set_older(place(newest));
            self.set_newest(draft.at);
            return Ok(None);
        }
        let (mut above, mut next, mut superseded_at) = (None, newest, None);
        while let Some(version) = next.filter(|version| !must_be_newest && version.wts() > ts) {
            if version.status() != Status::Pending {
                superseded_at = Some(version.wts());
            }
            (above, next) = (next, version.older(self.memory));
        }
        if let (Some(above), Some(_)) = (above, superseded_at) {
            draft.set_older(place(next));
            above.set_older(draft.at);
        }
        self.set_newest(place(newest));
        superseded_at.map(Some).ok_or(Cause::Conflict)
    }

    /// Links a pending version directly above `newest`, if that still is.
    #[inline(always)]
    pub(crate) fn install_above(self, draft: Version<'m>, newest: usize) -> bool {
        draft.set_older(newest);
        self.head
            .compare_exchange(
                (newest as u64) << FLAG_BITS,
                (draft.at as u64) << FLAG_BITS,
                AcqRel,
                Relaxed,
            )
            .is_ok()
    }

    /// Aborts and unlinks a pending version. Searches that stand on it still find their way on.
    pub(crate) fn withdraw(self, draft: Version<'m>) {
        let newest = self.latch();
        let older = place(draft.older(self.memory));
        draft.set_status(Status::Aborted);
        if place(newest) == draft.at {
            return self.set_newest(older);
        }
        let mut chain = core::iter::successors(newest, |version| version.older(self.memory));
        let above = chain.find(|version| place(version.older(self.memory)) == draft.at);
        above
            .expect("a pending version is in its chain")
            .set_older(older);
        self.set_newest(place(newest));
    }

    /// Empties the chain, unless a write that is bound to abort lies above the tombstone.
    pub(crate) fn unlink_tombstone(self, tombstone: Version<'m>) -> bool {
        let newest = place(self.latch());
        self.set_newest(if newest == tombstone.at { 0 } else { newest });
        newest == tombstone.at
    }

    /// Puts an empty record at the front of a list of free ids.
    pub(crate) fn vacate(self, next: u32) {
        self.head
            .store(u64::from(next) << FLAG_BITS | VACANT, Release);
    }

    /// Takes it off the front again, and gives the next.
    pub(crate) fn occupy(self) -> u32 {
        let next = self.head.load(Relaxed) >> FLAG_BITS;
        self.set_newest(0);
        next as u32
    }
}
