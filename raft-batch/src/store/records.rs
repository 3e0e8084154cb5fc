//! The committed keys and values.

use txkit_base::{Carver, DecodeError, Handle, HashIndex, MemoryError, Reader, Slab, Writer, hash};

use super::ReplicaConfig;
use super::cells::{Blob, Cells, Pieces, cells_for};
use super::order::Order;
use crate::listing::Listing;
use crate::transaction::{Limits, decode_key, decode_value, encode_length};
use crate::wire;

/// A key and its new value, or `None` to remove it.
pub(super) type Write<'b> = (&'b [u8], Option<&'b [u8]>);

#[inline]
pub(super) fn decode_write<'b>(input: &mut Reader<'b>) -> Result<Write<'b>, DecodeError> {
    Ok((decode_key(input)?, decode_value(input)?))
}

/// What data takes of a store.
#[derive(Clone, Copy, Debug, Default)]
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

fn key_at<'a>(records: &Slab<'_, Record>, cells: &'a Cells<'_>, place: u32) -> Pieces<'a> {
    let (_, record) = records.at(place).expect("the order has only records");
    cells.pieces(record.blob, 0..record.key_len.into())
}

#[derive(Debug)]
pub(super) struct Records<'m> {
    cells: Cells<'m>,
    records: Slab<'m, Record>,
    index: HashIndex<'m>,
    order: Order<'m>,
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
        usage.keys <= self.records.len() + self.records.vacancies()
            && usage.cells <= self.cells.capacity()
    }

    #[inline]
    pub(super) fn hash(&self, key: &[u8]) -> u64 {
        hash(self.seed, key)
    }

    #[inline]
    fn find(&self, hash: u64, key: &[u8]) -> Option<(Handle, &Record)> {
        let is_key = |record: &Record| {
            self.cells
                .pieces(record.blob, 0..record.key_len.into())
                .equals(key)
        };
        self.index.find(hash, |place| {
            self.records.at(place).filter(|(_, record)| is_key(record))
        })
    }

    #[inline]
    pub(super) fn get(&self, hash: u64, key: &[u8]) -> Option<Pieces<'_>> {
        self.find(hash, key)
            .map(|(_, record)| self.cells.pieces(record.blob, key.len()..usize::MAX))
    }

    /// `None` if it does not fit, after which the store is of no more use.
    #[inline]
    pub(super) fn write(&mut self, (key, value): Write<'_>) -> Option<()> {
        let hash = self.hash(key);
        match (self.find(hash, key).map(|(handle, _)| handle), value) {
            (Some(handle), Some(value)) => {
                let record = &mut self.records[handle];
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
        self.index.remove(record.hash.into(), handle.index());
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
        let (most, mut len) = (
            listing.max_keys.get().min(limits.max_operations),
            wire::HEADER_BYTES + 1,
        );
        for (number, key) in keys.enumerate() {
            len += 2 + key.len;
            if number == most.into() || (number > 0 && len > limits.max_request_bytes as usize) {
                return out.u8(0);
            }
            out.u16(key.len as u16);
            key.for_each(|piece| out.bytes(piece));
        }
        out.u8(1);
    }

    /// The first key after `after`, or of all, and its value.
    pub(super) fn next_pair(&self, after: Option<&[u8]>) -> Option<[Pieces<'_>; 2]> {
        let key = |place| key_at(&self.records, &self.cells, place);
        let is_passed = |place| after.is_some_and(|after| key(place).compare(after).is_le());
        let (_, record) = self.records.at(self.order.skipping(is_passed).next()?)?;
        let key_len = record.key_len.into();
        Some([0..key_len, key_len..usize::MAX].map(|range| self.cells.pieces(record.blob, range)))
    }

    pub(super) fn clear(&mut self) {
        for place in 0..(self.records.len() + self.records.vacancies()) as u32 {
            if let Some((handle, _)) = self.records.at(place) {
                self.remove(handle);
            }
        }
    }

    /// A count (4), and each record as a write.
    pub(super) fn encode(&self, out: &mut Writer<'_>) {
        out.u32(self.records.len() as u32);
        for (_, record) in self.records.iter() {
            let key_len = record.key_len.into();
            let value = self.cells.pieces(record.blob, key_len..usize::MAX);
            out.u16(record.key_len);
            self.cells
                .pieces(record.blob, 0..key_len)
                .for_each(|piece| out.bytes(piece));
            encode_length(Some(value.len), out);
            value.for_each(|piece| out.bytes(piece));
        }
    }
}
