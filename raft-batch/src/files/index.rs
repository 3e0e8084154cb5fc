//! Finds the record that has an entry, in fixed memory however long the log is.
//!
//! It remembers the place of each record until it is full. Then it forgets some, evenly, and the
//! reader walks from the nearest place that is left.

use txkit_base::{Carver, MemoryError};

use super::log::{Location, MARK_BYTES};
use crate::ids::Index;
use crate::stored::Persist;

/// With fewer, thinning might free none.
pub(super) const MIN_PLACES: u32 = 8;

#[derive(Clone, Copy, Debug, Default)]
struct Place {
    start: Location,
    /// The record here has the entries after this one. Every later record's `previous` is higher:
    /// one that is not replaces all of this record, and takes its place away.
    previous: Index,
    /// No earlier record has an entry above this one, not even a replaced entry.
    highest_before: Index,
    /// [`RecordIndex::total_bytes`] before this record.
    bytes_before: u64,
}

/// The stretch of the log in which the latest record with some entry lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch {
    pub(super) start: Location,
    /// `None` if it goes to the end of the log.
    pub(super) end: Option<Location>,
    /// The records after the stretch replace every entry above this one.
    pub(super) valid_through: Index,
    /// At least its length.
    pub(super) bytes: u64,
}

#[derive(Debug)]
pub(super) struct RecordIndex<'m> {
    /// The first `len` are in use, in the log's order.
    places: &'m mut [Place],
    len: usize,
    /// The highest entry of any record so far.
    highest: Index,
    /// The length of all records so far, as if each had a mark.
    total_bytes: u64,
    pub(super) longest_record_bytes: usize,
}

impl<'m> RecordIndex<'m> {
    pub(super) fn carve(carver: &mut Carver<'m>, places: u32) -> Result<Self, MemoryError> {
        Ok(Self {
            places: carver.slice(places as usize, |_| Place::default())?,
            len: 0,
            highest: Index(0),
            total_bytes: 0,
            longest_record_bytes: 0,
        })
    }

    fn places(&self) -> &[Place] {
        &self.places[..self.len]
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
        self.highest = Index(0);
    }

    /// Notes the log's next record.
    pub(super) fn push(&mut self, start: Location, record: Persist) {
        let is_replaced = |place: &Place| place.previous >= record.previous;
        while self.places().last().is_some_and(is_replaced) {
            self.len -= 1;
        }
        if self.len == self.places.len() {
            self.thin();
        }
        debug_assert!(self.places().last().is_none_or(|last| last.start < start));
        self.places[self.len] = Place {
            start,
            previous: record.previous,
            highest_before: self.highest,
            bytes_before: self.total_bytes,
        };
        self.len += 1;
        self.highest = self.highest.max(record.last);
        self.total_bytes += (record.len + MARK_BYTES) as u64;
        self.longest_record_bytes = self.longest_record_bytes.max(record.len);
    }

    /// Joins neighbouring stretches as long as they stay within a stride. Any two that are left are
    /// longer than that together, so about half of the places at most stay in use.
    fn thin(&mut self) {
        let span_bytes = self.total_bytes - self.places[0].bytes_before;
        let stride_bytes = span_bytes / (self.len as u64 / 4) + 1;
        let mut kept = 1;
        for at in 1..self.len {
            let joined_bytes = self.bytes_before(at + 1) - self.places[kept - 1].bytes_before;
            if joined_bytes > stride_bytes {
                self.places[kept] = self.places[at];
                kept += 1;
            }
        }
        debug_assert!(kept <= self.len / 2 + 2);
        self.len = kept;
    }

    fn bytes_before(&self, at: usize) -> u64 {
        let place = self.places().get(at);
        place.map_or(self.total_bytes, |place| place.bytes_before)
    }

    /// Where to look for `entry`. `None` if it is older than the log.
    pub(super) fn find(&self, entry: Index) -> Option<Stretch> {
        let places = self.places();
        let after = places.partition_point(|place| place.previous < entry);
        let place = places[..after].last()?;
        let next = places.get(after);
        Some(Stretch {
            start: place.start,
            end: next.map(|next| next.start),
            valid_through: next.map_or(Index(u64::MAX), |next| next.previous),
            bytes: self.bytes_before(after) - place.bytes_before,
        })
    }

    /// A file such that none before it has an entry above `covered`; the latest that it knows of.
    pub(super) fn first_needed_file(&self, covered: Index) -> u64 {
        let places = self.places();
        let after = places.partition_point(|place| place.highest_before <= covered);
        places[..after].last().map_or(0, |place| place.start.file)
    }

    /// Forgets the files before this one.
    pub(super) fn drop_before(&mut self, file: u64) {
        let count = self
            .places()
            .partition_point(|place| place.start.file < file);
        self.places.copy_within(count..self.len, 0);
        self.len -= count;
    }
}
