//! The changes that a durable partition has made and not yet handed out, and the batches in flight.

use txkit_base::{BufferTooSmall, Carver, DecodeError, MemoryError, Reader, Writer};

use super::PartitionConfig;
use crate::wire::{Change, DELETE};

/// A change's name length (2) and value length (4).
pub(super) const CHANGE_BYTES: usize = 6;

/// A batch that [`Partition::poll_persist`](super::Partition::poll_persist) has put at the start
/// of the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Persist {
    /// For [`handle_persisted`](super::Partition::handle_persisted). It counts from 1.
    pub sequence: u64,
    /// Its length, which is 0 if it changes nothing.
    pub len: usize,
}

/// The changes of a batch, in order: each is an item's name with its new value, or with `None` to
/// delete it.
#[derive(Clone, Debug)]
pub struct Changes<'b>(Reader<'b>);

impl<'b> Changes<'b> {
    /// Checks that `batch` is a whole number of changes.
    pub fn new(batch: &'b [u8]) -> Result<Self, DecodeError> {
        let mut input = Reader::new(batch);
        while !input.rest().is_empty() {
            Change::decode(&mut input)?;
        }
        Ok(Self(Reader::new(batch)))
    }

    /// The changes that have not been taken yet, as a batch.
    pub fn rest(&self) -> &'b [u8] {
        self.0.rest()
    }
}

impl<'b> Iterator for Changes<'b> {
    type Item = (&'b [u8], Option<&'b [u8]>);

    fn next(&mut self) -> Option<Self::Item> {
        let change = Change::decode(&mut self.0).ok()?;
        Some((change.key, change.value))
    }
}

/// A step, such as one message, begins only while there [is room](Self::has_room), and the buffer
/// holds the largest step beyond that. So a batch always ends between steps.
#[derive(Debug)]
pub(super) struct Journal<'m> {
    /// Empty unless the partition is durable.
    bytes: &'m mut [u8],
    len: usize,
    changes: usize,
    /// At either of these, no further step begins.
    full_bytes: usize,
    full_changes: usize,
    /// A reply waits for the next batch, even an empty one.
    is_awaited: bool,
    pub(super) polled: u64,
    pub(super) persisted: u64,
}

impl<'m> Journal<'m> {
    pub(super) fn carve(
        carver: &mut Carver<'m>,
        config: &PartitionConfig,
    ) -> Result<Self, MemoryError> {
        let bytes = config.durable.then(|| config.storage_needs().batch_bytes);
        let bytes = usize::try_from(bytes.unwrap_or(0)).map_err(|_| MemoryError::Overflow)?;
        Ok(Self {
            bytes: carver.bytes(bytes)?,
            len: 0,
            changes: 0,
            full_bytes: config.batch_bytes.max(1),
            full_changes: config.full_batch_changes(),
            is_awaited: false,
            polled: 0,
            persisted: 0,
        })
    }

    #[inline]
    pub(super) fn is_kept(&self) -> bool {
        !self.bytes.is_empty()
    }

    #[inline]
    pub(super) fn has_room(&self) -> bool {
        self.len < self.full_bytes && self.changes < self.full_changes
    }

    /// Whether every change so far is stored, or none ever will be.
    pub(super) fn is_stored(&self) -> bool {
        self.len == 0 && self.persisted == self.polled
    }

    /// The batch that a reply made now must wait for.
    #[inline]
    pub(super) fn barrier(&mut self) -> u64 {
        self.is_awaited = self.is_kept();
        self.polled + u64::from(self.is_awaited)
    }

    /// Notes that the item named `tag` and `rest` now has what `value` writes.
    #[inline]
    pub(super) fn put(&mut self, tag: u8, rest: &[u8], value: impl FnOnce(&mut Writer<'_>)) {
        if self.is_kept() {
            let length_at = self.begin(tag, rest);
            let mut out = Writer::new(&mut self.bytes[self.len..]);
            value(&mut out);
            let len = out.finish().expect("there is room for any step");
            self.bytes[length_at..][..4].copy_from_slice(&(len as u32).to_le_bytes());
            self.len += len;
        }
    }

    #[inline]
    pub(super) fn delete(&mut self, tag: u8, rest: &[u8]) {
        if self.is_kept() {
            self.begin(tag, rest);
        }
    }

    /// Appends a delete, and returns where its value length is.
    fn begin(&mut self, tag: u8, rest: &[u8]) -> usize {
        let (start, mut out) = (self.len, Writer::new(&mut self.bytes[self.len..]));
        out.u16(1 + rest.len() as u16);
        out.u32(DELETE);
        out.u8(tag);
        out.bytes(rest);
        self.len += out.finish().expect("there is room for any step");
        self.changes += 1;
        start + 2
    }

    /// Hands out `first` and the changes noted, as the next batch.
    pub(super) fn poll(
        &mut self,
        first: Option<Change<'_>>,
        buffer: &mut [u8],
    ) -> Result<Option<Persist>, BufferTooSmall> {
        if self.len == 0 && !self.is_awaited {
            return Ok(None);
        }
        let mut out = Writer::new(buffer);
        first.iter().for_each(|change| change.encode(&mut out));
        out.bytes(&self.bytes[..self.len]);
        let len = out.finish()?;
        (self.len, self.changes, self.is_awaited) = (0, 0, false);
        self.polled += 1;
        Ok(Some(Persist {
            sequence: self.polled,
            len,
        }))
    }
}
