//! What workers publish of their timestamps, and the three bounds that follow from it.
//!
//! A worker publishes only while it has a transaction open, so an idle or departed one holds
//! nothing back. It publishes, fences, and then reads the bounds; `advance` raises a bound, fences,
//! and then reads what is published. So at least one of the two sees the other.

use crate::garbage::Garbage;
use crate::sync::{AcqRel, Acquire, Latch, Padded, Relaxed, Release, SeqCst, Word, fence};

pub(crate) const WORKER_BITS: u32 = 8;
const TICK: u64 = 1 << WORKER_BITS;
const IDLE: u64 = u64::MAX;
/// The last timestamp.
pub(crate) const LAST: u64 = IDLE - TICK;

pub(crate) struct Slot {
    pub(crate) is_taken: Word,
    /// At most the timestamp of the open transaction, if that may write.
    wts: Word,
    /// At most the stable timestamp when the open transaction began.
    pin: Word,
    /// The latest timestamp that it has used.
    pub(crate) last: Word,
    pub(crate) commits: Word,
    /// Here, so that any worker can collect it.
    pub(crate) garbage: Latch<Garbage>,
}

impl Slot {
    pub(crate) fn new() -> Padded<Self> {
        let [is_taken, wts, pin, last, commits] = [0, IDLE, IDLE, 0, 0].map(Word::new);
        Padded(Self {
            is_taken,
            wts,
            pin,
            last,
            commits,
            garbage: Latch::default(),
        })
    }

    #[inline]
    pub(crate) fn leave(&self) {
        self.wts.store(IDLE, Release);
        self.pin.store(IDLE, Release);
    }
}

struct Bounds {
    /// Transactions that begin from now on get timestamps above this.
    floor: Word,
    /// Every transaction at or below this has ended. Snapshots read here.
    stable: Word,
    /// Every open transaction began when `stable` was at least this.
    horizon: Word,
}

pub(crate) struct Timeline<'m> {
    bounds: Padded<Bounds>,
    /// The workers', and then the journal's.
    pub(crate) slots: &'m [Padded<Slot>],
}

impl<'m> Timeline<'m> {
    pub(crate) fn new(slots: &'m [Padded<Slot>]) -> Self {
        let [floor, stable, horizon] = [0; 3].map(Word::new);
        Self {
            bounds: Padded(Bounds {
                floor,
                stable,
                horizon,
            }),
            slots,
        }
    }

    #[inline]
    pub(crate) fn floor(&self) -> u64 {
        self.bounds.floor.load(Relaxed)
    }

    #[inline]
    pub(crate) fn stable(&self) -> u64 {
        self.bounds.stable.load(Acquire)
    }

    #[inline]
    pub(crate) fn horizon(&self) -> u64 {
        self.bounds.horizon.load(Acquire)
    }

    /// No timestamp above this has been given.
    pub(crate) fn latest(&self) -> u64 {
        self.slots
            .iter()
            .map(|slot| slot.last.load(Relaxed))
            .fold(self.floor(), u64::max)
    }

    /// Opens a snapshot, and gives its timestamp.
    #[inline]
    pub(crate) fn enter_snapshot(&self, slot: &Slot) -> u64 {
        slot.pin.store(self.stable(), Release);
        fence(SeqCst);
        self.stable()
    }

    /// Opens a transaction that may write, at the first timestamp of `worker` that is above `after`,
    /// the slot's last and the floor. Gives that and the stable timestamp.
    #[inline]
    pub(crate) fn enter(&self, slot: &Slot, worker: u8, after: u64) -> Option<(u64, u64)> {
        let above = |ts: u64| (ts | (TICK - 1)).saturating_add(1 + u64::from(worker));
        let wanted = above(after.max(slot.last.load(Relaxed)).max(self.floor()));
        slot.wts.store(wanted, Release);
        let stable = self.enter_snapshot(slot);
        let ts = wanted.max(above(self.floor()));
        if ts > LAST {
            slot.leave();
            return None;
        }
        slot.last.store(ts, Relaxed);
        Some((ts, stable))
    }

    /// A timestamp that the horizon passes only when all transactions that are open now have ended.
    pub(crate) fn grace(&self) -> u64 {
        fence(SeqCst);
        (self.floor() + 1).min(LAST + 1)
    }

    /// Moves the bounds as far as open transactions allow, and past `least` if none is open. Gives
    /// the stable timestamp. Any thread may call it.
    pub(crate) fn advance(&self, least: u64) -> u64 {
        let Bounds {
            floor,
            stable,
            horizon,
        } = &*self.bounds;
        let target = (self.latest() + 1).max(least).min(LAST);
        floor.fetch_max(target, Relaxed);
        fence(SeqCst);
        let ended = self
            .slots
            .iter()
            .map(|slot| slot.wts.load(Acquire) - 1)
            .fold(target, u64::min);
        let ended = stable.fetch_max(ended, AcqRel).max(ended);
        fence(SeqCst);
        horizon.fetch_max(
            self.slots
                .iter()
                .map(|slot| slot.pin.load(Acquire))
                .fold(ended, u64::min),
            AcqRel,
        );
        ended
    }
}
