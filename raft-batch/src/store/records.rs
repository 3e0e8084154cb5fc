//! The committed keys and values.

use txkit_base::{Carver, DecodeError, Handle, HashIndex, MemoryError, Reader, Slab, Writer, hash};

use super::ReplicaConfig;
use super::cells::{Blob, Cells, Pieces, cells_for};
use super::order::Order;
use crate::listing::Listing;
use crate::transaction::{
    Limits, decode_key, decode_value, encode_key, encode_length, encode_value,
};
use crate::wire;

#[derive(Clone, Copy, Debug)]
pub(super) struct Write<'b> {
    pub(super) key: &'b [u8],
    /// `None` removes the key.
    pub(super) value: Option<&'b [u8]>,
}

impl<'b> Write<'b> {
    #[inline]
    pub(super) fn encode(self, out: &mut Writer<'_>) {
        encode_key(self.key, out);
        encode_value(self.value, out);
    }

    #[inline]
    pub(super) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        Ok(Self {
            key: decode_key(input)?,
            value: decode_value(input)?,
        })
    }
}

/// A stored key and its value.
pub(super) struct Pair<'a> {
    pub(super) key: Pieces<'a>,
    pub(super) value: Pieces<'a>,
}

/// What data takes of a store.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Usage {
    pub(super) keys: usize,
    pub(super) cells: usize,
}

impl Usage {
    /// After a key's value of length `old` has given way to one of length `new`.
    #[inline]
    pub(super) fn replacing(self, key: &[u8], old: Option<usize>, new: Option<usize>) -> Self {
        let cells = |len: Option<usize>| len.map_or(0, |len| cells_for(key.len() + len));
        Self {
            keys: self.keys + usize::from(new.is_some()) - usize::from(old.is_some()),
            cells: self.cells + cells(new) - cells(old),
        }
    }
}

#[derive(Debug)]
struct Record {
    /// The key, and then the value.
    blob: Blob,
    key_len: u16,
    /// The part of the key's hash that the index uses.
    hash: u32,
}

impl Record {
    #[inline]
    fn key<'a>(&self, cells: &'a Cells<'_>) -> Pieces<'a> {
        cells.pieces(self.blob, 0..self.key_len.into())
    }

    #[inline]
    fn value<'a>(&self, cells: &'a Cells<'_>) -> Pieces<'a> {
        cells.pieces(self.blob, self.key_len.into()..usize::MAX)
    }
}

fn key_at<'a>(records: &Slab<'_, Record>, cells: &'a Cells<'_>, place: u32) -> Pieces<'a> {
    let (_, record) = records.at(place).expect("the order has only records");
    record.key(cells)
}

#[derive(Debug)]
pub(super) struct Records<'m> {
    cells: Cells<'m>,
    records: Slab<'m, Record>,
    /// Each record's place is in this once, and in `order`, and no other place is.
    index: HashIndex<'m>,
    order: Order<'m>,
    /// This node's own, so that no client can choose keys that collide.
    seed: u64,
}

impl<'m> Records<'m> {
    pub(super) fn carve(
        carver: &mut Carver<'m>,
        config: &ReplicaConfig,
    ) -> Result<Self, MemoryError> {
        Ok(Self {
            cells: Cells::carve(carver, config.arena_bytes)?,
            records: Slab::carve(carver, config.max_keys)?,
            index: HashIndex::carve(carver, config.max_keys)?,
            order: Order::carve(carver, config.max_keys, config.node.seed)?,
            seed: config.node.seed,
        })
    }

    pub(super) fn usage(&self) -> Usage {
        Usage {
            keys: self.records.len(),
            cells: self.cells.used,
        }
    }

    #[inline]
    pub(super) fn can_hold(&self, usage: Usage) -> bool {
        usage.keys <= self.max_keys() && usage.cells <= self.cells.capacity()
    }

    #[inline]
    fn max_keys(&self) -> usize {
        self.records.len() + self.records.vacancies()
    }

    #[inline]
    pub(super) fn hash(&self, key: &[u8]) -> u64 {
        hash(self.seed, key)
    }

    #[inline]
    fn find(&self, hash: u64, key: &[u8]) -> Option<(Handle, &Record)> {
        self.index.find(hash, |place| {
            let (handle, record) = self.records.at(place)?;
            record
                .key(&self.cells)
                .equals(key)
                .then_some((handle, record))
        })
    }

    #[inline]
    pub(super) fn get(&self, hash: u64, key: &[u8]) -> Option<Pieces<'_>> {
        let (_, record) = self.find(hash, key)?;
        Some(record.value(&self.cells))
    }

    /// `None` if it does not fit, after which the store is of no more use.
    #[inline]
    pub(super) fn write(&mut self, Write { key, value }: Write<'_>) -> Option<()> {
        let hash = self.hash(key);
        let existing = self.find(hash, key).map(|(handle, _)| handle);
        match (existing, value) {
            (Some(handle), Some(value)) => {
                let record = &mut self.records[handle];
                // The old value goes first, as the leader counted on its cells.
                self.cells.free(core::mem::take(&mut record.blob));
                record.blob = self.cells.store([key, value])?;
            }
            (None, Some(value)) => {
                let record = Record {
                    blob: self.cells.store([key, value])?,
                    key_len: key.len() as u16,
                    hash: hash as u32,
                };
                let place = self.records.insert(record)?.index();
                self.index.insert(hash, place);
                self.order.insert(place, |other| {
                    key_at(&self.records, &self.cells, other)
                        .compare(key)
                        .is_lt()
                });
            }
            (Some(handle), None) => self.remove(handle),
            (None, None) => {}
        }
        Some(())
    }

    fn remove(&mut self, handle: Handle) {
        let record = self.records.remove(handle).expect("it was found");
        let was_indexed = self.index.remove(record.hash.into(), handle.index());
        debug_assert!(was_indexed);
        self.order.remove(handle.index());
        self.cells.free(record.blob);
    }

    /// The keys, and whether they are the last (1). The first always goes, so that a listing ends.
    pub(super) fn encode_page(&self, listing: Listing<'_>, limits: &Limits, out: &mut Writer<'_>) {
        let key = |place| key_at(&self.records, &self.cells, place);
        let places = self.order.skipping(|place| match listing.after {
            Some(after) if after >= listing.prefix => key(place).compare(after).is_le(),
            _ => key(place).compare(listing.prefix).is_lt(),
        });
        let keys = places
            .map(key)
            .take_while(|key| key.starts_with(listing.prefix));
        let max_keys = listing.max_keys.get().min(limits.max_operations);
        let mut reply_bytes = wire::HEADER_BYTES + 1;
        let mut is_last = true;
        for (number, key) in keys.enumerate() {
            reply_bytes += 2 + key.len;
            let is_too_long = number > 0 && reply_bytes > limits.max_request_bytes as usize;
            if number == max_keys.into() || is_too_long {
                is_last = false;
                break;
            }
            out.u16(key.len as u16);
            key.write_to(out);
        }
        out.u8(is_last.into());
    }

    /// The first key after `after`, or of all, and its value.
    pub(super) fn next_pair(&self, after: Option<&[u8]>) -> Option<Pair<'_>> {
        let key = |place| key_at(&self.records, &self.cells, place);
        let is_passed = |place| after.is_some_and(|after| key(place).compare(after).is_le());
        let place = self.order.skipping(is_passed).next()?;
        let (_, record) = self.records.at(place)?;
        Some(Pair {
            key: record.key(&self.cells),
            value: record.value(&self.cells),
        })
    }

    pub(super) fn clear(&mut self) {
        for place in 0..self.max_keys() as u32 {
            if let Some((handle, _)) = self.records.at(place) {
                self.remove(handle);
            }
        }
    }

    /// A count (4), and each record as a write.
    pub(super) fn encode(&self, out: &mut Writer<'_>) {
        out.u32(self.records.len() as u32);
        for (_, record) in self.records.iter() {
            out.u16(record.key_len);
            record.key(&self.cells).write_to(out);
            let value = record.value(&self.cells);
            encode_length(Some(value.len), out);
            value.write_to(out);
        }
    }
}
