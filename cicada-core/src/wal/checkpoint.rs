//! Copies all records to a file while writers go on.
//!
//! Each block is read in a short snapshot of its own, so a checkpoint holds back no collection. The
//! blocks do not belong together, but replaying the logs from the first snapshot on makes them so,
//! provided that the logs are durable up to the last.

use txkit_base::Writer;

use super::block::{HEADER_BYTES, Header, Place};
use super::disk::{Disk, FileName};
use super::entry::{self, Write};
use crate::chain::Chain;
use crate::store::Store;

/// A block ends once it has this much, or has looked at this many heads.
const BLOCK_BYTES: usize = 256 << 10;
const BLOCK_HEADS: u32 = 8192;

pub(super) struct Checkpoint {
    pub(super) place: Place,
    /// It has every commit up to `start`, and none above `end`.
    pub(super) start: u64,
    pub(super) end: u64,
    table: usize,
    id: u32,
}

impl Checkpoint {
    pub(super) fn create<D: Disk>(
        disk: &mut D,
        salt: u64,
        number: u64,
        start: u64,
    ) -> Result<Self, D::Error> {
        let place = Place {
            salt,
            file: FileName::Checkpoint(number),
            offset: 0,
        };
        disk.create(place.file)?;
        Ok(Self {
            place,
            start,
            end: start,
            table: 0,
            id: 0,
        })
    }

    /// Writes one block. After the last, syncs the file and gives true.
    pub(super) fn step<D: Disk>(
        &mut self,
        store: &Store<'_>,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<bool, D::Error> {
        let slot = &store.timeline.slots[usize::from(store.config.max_workers)];
        let room = store.config.log.unwrap_or_default().max_block_bytes();
        let entry = &mut buffer[HEADER_BYTES..room];
        self.end = store.timeline.enter_snapshot(slot);
        let len = self.copy(store, &mut entry[entry::HEADER_BYTES..]);
        slot.leave();
        entry::finish(entry, u64::MAX, len);
        let header = Header {
            len: entry::entry_bytes(len),
            is_last: self.table == store.tables.len(),
            watermark: self.end,
            cut: self.start,
        };
        let len = self.place.seal(header, buffer);
        disk.write(self.place.file, self.place.offset, &buffer[..len])?;
        self.place = self.place.after(header);
        if header.is_last {
            disk.sync(self.place.file)?;
        }
        Ok(header.is_last)
    }

    fn copy(&mut self, store: &Store<'_>, buffer: &mut [u8]) -> usize {
        let (memory, records, room) = (
            store.heap.memory,
            &store.tables[self.table].records,
            buffer.len(),
        );
        let (mut out, bound) = (Writer::new(buffer), records.id_bound());
        let end = bound.min(self.id.saturating_add(BLOCK_HEADS));
        while self.id < end && out.position() < BLOCK_BYTES {
            if end - self.id > 16
                && let Some(at) = Chain::new(memory, records.head(self.id + 16).at).newest()
            {
                memory.prefetch(at.at);
            }
            let chain = Chain::new(memory, records.head(self.id).at);
            let found = chain
                .visible(self.end + 1, 0)
                .expect("nothing stable is pending");
            if let Some(payload) = found
                .version
                .filter(|_| found.is_live)
                .map(|version| version.payload(memory))
            {
                if out.position() + entry::write_bytes(Some(payload.len())) > room {
                    break;
                }
                Write {
                    table: self.table as u8,
                    id: self.id,
                    payload: Some(payload),
                }
                .encode(&mut out);
            }
            self.id += 1;
        }
        if self.id >= bound {
            (self.table, self.id) = (self.table + 1, 0);
        }
        out.position()
    }
}
