//! The end of the log, in a ring of bytes.
//!
//! Entries that are not yet both applied and stored are *held*. Older ones stay until their space
//! is wanted. Whether an entry may be added depends only on the sizes of the held ones, never on
//! where they lie, so all nodes agree on it.

use txkit_base::{Carver, MemoryError, Reader, Writer};

use super::NodeConfig;
use crate::configuration::Configuration;
use crate::entry::{Entry, EntryKind, HEADER_BYTES};
use crate::ids::{Index, Position, Term};

/// Beyond the room for proposals, there is room for the first entries of this many leaders in a
/// row that commit nothing, and for two memberships.
const SPARE_ENTRIES: usize = 256;
const SPARE_BYTES: usize = SPARE_ENTRIES * HEADER_BYTES + 2 * Configuration::MAX_BYTES;

#[derive(Clone, Copy, Debug, Default)]
struct Slot {
    term: Term,
    /// The total size of the entries before it.
    start: u64,
    offset: u32,
    len: u32,
}

/// What an entry may use.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Room {
    Proposals,
    All,
}

#[derive(Debug)]
pub(super) struct Window<'m> {
    bytes: &'m mut [u8],
    /// By index, modulo its length, which is a power of two.
    slots: &'m mut [Slot],
    /// The position before the first entry.
    base: Position,
    last: Position,
    /// The total size of all entries.
    end: u64,
    /// Where the next entry would go.
    head: usize,
    max_bytes: u64,
    max_entries: u64,
}

impl<'m> Window<'m> {
    pub(super) fn carve(carver: &mut Carver<'m>, config: &NodeConfig) -> Result<Self, MemoryError> {
        let slots = (config.window_entries as usize + SPARE_ENTRIES).next_power_of_two();
        // No entry is split at the ring's end, which wastes less than the longest one.
        let waste = config.max_data_bytes() + HEADER_BYTES;
        Ok(Self {
            slots: carver.slice(slots, |_| Slot::default())?,
            bytes: carver.bytes(config.window_bytes + SPARE_BYTES + waste)?,
            base: Position::default(),
            last: Position::default(),
            end: 0,
            head: 0,
            max_bytes: config.window_bytes as u64,
            max_entries: config.window_entries.into(),
        })
    }

    #[inline]
    pub(super) fn base(&self) -> Position {
        self.base
    }

    #[inline]
    pub(super) fn last(&self) -> Position {
        self.last
    }

    #[inline]
    fn slot(&self, index: Index) -> &Slot {
        &self.slots[index.0 as usize & (self.slots.len() - 1)]
    }

    #[inline]
    fn holds(&self, index: Index) -> bool {
        self.base.index < index && index <= self.last.index
    }

    /// The position at `index`, if that is the base or later.
    #[inline]
    pub(super) fn position(&self, index: Index) -> Option<Position> {
        if self.holds(index) {
            Some(Position {
                index,
                term: self.slot(index).term,
            })
        } else {
            Some(self.base).filter(|base| base.index == index)
        }
    }

    #[inline]
    pub(super) fn entry(&self, index: Index) -> Option<Entry<'_>> {
        let slot = self.holds(index).then(|| self.slot(index))?;
        Entry::decode(index, &mut Reader::new(&self.bytes[slot.offset as usize..])).ok()
    }

    /// The total size of the entries up to `index`, which is the base or later.
    #[inline]
    fn size_through(&self, index: Index) -> u64 {
        if index < self.last.index {
            self.slot(index + 1).start
        } else {
            self.end
        }
    }

    /// Whether `entries` more of `bytes` in all fit, while those after `released` are held.
    #[inline]
    pub(super) fn has_room(&self, released: Index, entries: u64, bytes: usize, room: Room) -> bool {
        let spare = u64::from(room == Room::All);
        self.last.index.0 - released.0 + entries <= self.max_entries + spare * SPARE_ENTRIES as u64
            && self.end - self.size_through(released) + bytes as u64
                <= self.max_bytes + spare * SPARE_BYTES as u64
    }

    /// Adds an entry for which there is room, and returns the place for its data.
    #[inline]
    pub(super) fn push(&mut self, term: Term, kind: EntryKind, data_bytes: usize) -> &mut [u8] {
        debug_assert!(term >= self.last.term, "terms never fall along a log");
        let len = HEADER_BYTES + data_bytes;
        let wraps = self.head + len > self.bytes.len();
        let offset = if wraps { 0 } else { self.head };
        // Drop the oldest entries while their slots or bytes are in the way. There is room, so
        // none of those is held.
        while self.base.index < self.last.index {
            let index = self.base.index + 1;
            let oldest = *self.slot(index);
            let is_full = self.last.index.0 - self.base.index.0 == self.slots.len() as u64;
            let is_after_head = oldest.offset as usize >= self.head;
            let is_before_end = (oldest.offset as usize) < offset + len;
            let is_in_the_way = if wraps {
                is_after_head || is_before_end
            } else {
                is_after_head && is_before_end
            };
            if !is_full && !is_in_the_way {
                break;
            }
            self.base = Position {
                index,
                term: oldest.term,
            };
        }
        self.last = Position {
            index: self.last.index + 1,
            term,
        };
        let place = self.last.index.0 as usize & (self.slots.len() - 1);
        self.slots[place] = Slot {
            term,
            start: self.end,
            offset: offset as u32,
            len: len as u32,
        };
        self.end += len as u64;
        self.head = offset + len;
        let (header, data) = self.bytes[offset..offset + len].split_at_mut(HEADER_BYTES);
        header[..8].copy_from_slice(&term.0.to_le_bytes());
        header[8] = kind as u8;
        header[9..].copy_from_slice(&(data_bytes as u32).to_le_bytes());
        data
    }

    /// Drops the entries after `last`, which is the base or later.
    pub(super) fn truncate(&mut self, last: Index) {
        self.end = self.size_through(last);
        self.last = self.position(last).expect("held entries are in the window");
        let slot = self.slot(last);
        self.head = if self.last == self.base {
            0
        } else {
            (slot.offset + slot.len) as usize
        };
    }

    pub(super) fn reset(&mut self, base: Position) {
        self.base = base;
        self.last = base;
        self.head = 0;
    }

    /// Writes entries after `previous`: the first, and more while they total at most `max_bytes`.
    /// Returns the last of them.
    #[inline]
    pub(super) fn encode(&self, previous: Index, max_bytes: usize, out: &mut Writer<'_>) -> Index {
        if previous == self.last.index {
            return previous;
        }
        // Usually all that is new is wanted, and lies in one piece before the head.
        let first = self.slot(previous + 1);
        let total = self.end - first.start;
        let offset = first.offset as usize;
        if total <= max_bytes as u64 && offset + total as usize == self.head {
            out.bytes(&self.bytes[offset..self.head]);
            return self.last.index;
        }
        self.encode_pieces(previous, max_bytes, out)
    }

    fn encode_pieces(&self, previous: Index, max_bytes: usize, out: &mut Writer<'_>) -> Index {
        let mut first = previous + 1;
        let start = self.size_through(previous);
        let last = self.search(first, self.last.index, |index| {
            self.size_through(index) - start <= max_bytes as u64
        });
        let span = |first: Index, last: Index| {
            self.slot(first).offset as usize
                ..(self.slot(last).offset + self.slot(last).len) as usize
        };
        let offset = self.slot(first).offset;
        if self.slot(last).offset < offset {
            let before_wrap = self.search(first, last, |index| self.slot(index).offset >= offset);
            out.bytes(&self.bytes[span(first, before_wrap)]);
            first = before_wrap + 1;
        }
        out.bytes(&self.bytes[span(first, last)]);
        last
    }

    /// The last index up to `high` for which `holds`, or `low`. It holds for a prefix.
    fn search(&self, mut low: Index, mut high: Index, holds: impl Fn(Index) -> bool) -> Index {
        while low < high {
            let middle = high - (high.0 - low.0) / 2;
            if holds(middle) {
                low = middle;
            } else {
                high = middle - 1;
            }
        }
        low
    }

    /// The last index up to that of `other` at which a log that has `other` could match this one.
    pub(super) fn last_candidate(&self, other: Position) -> Index {
        let high = other.index.min(self.last.index);
        self.search(self.base.index.min(high), high, |index| {
            self.slot(index).term <= other.term
        })
    }
}
