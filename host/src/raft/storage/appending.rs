//! Appends records to the log, in groups that share a sync.

use std::io;
use std::sync::Arc;

use raft_batch::{Index, Persist};
use txkit_base::BufferTooSmall;

use super::identity::Identity;
use super::segment::{MARK_BYTES, Segment};
use super::worker::{Wake, Worker};
use super::{Part, Place, Storage, StorageError, encode_at};
use crate::directory::Directory;

/// A group takes no further record past this size.
const GROUP_BYTES: usize = 4 << 20;
/// Every file of the log stays open, so their number must not grow with the data.
const FILES_PER_INTERVAL: u64 = 4;

/// Records on their way to the disk.
pub(super) struct Group {
    segment: Arc<Segment>,
    offset: u64,
    bytes: Vec<u8>,
    len: usize,
    sequence: u64,
    /// The size at which the file is full.
    full_bytes: u64,
}

pub(super) fn start_writer(
    wake: Wake,
    directory: Arc<Directory>,
    mut identity: Identity,
) -> io::Result<Worker<Group>> {
    let mut size = 0;
    Worker::start(wake, move |group: &mut Group| {
        if group.offset == 0 {
            size = 0;
            directory.sync()?;
        }
        group.segment.append(
            group.offset,
            &group.bytes[..group.len],
            &mut size,
            group.full_bytes,
        )?;
        identity.note_log(&directory, group.segment.number)
    })
}

impl Storage {
    fn last_part(&self) -> &Part {
        self.parts.back().expect("there is always one")
    }

    pub(super) fn note_record(&mut self, record: Persist, offset: u64) {
        while self
            .places
            .back()
            .is_some_and(|place| place.previous >= record.previous)
        {
            self.places.pop_back();
        }
        let part = self.parts.back_mut().expect("there is always one");
        part.highest = part.highest.max(record.last);
        self.places.push_back(Place {
            previous: record.previous,
            segment: part.segment.number,
            offset,
            len: record.len,
        });
    }

    /// Unless a sync is in progress, takes records from `poll_persist` and starts to write them.
    pub fn write(
        &mut self,
        mut poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) -> Result<(), StorageError> {
        let (mut len, mut sequence, full_bytes) =
            (0, 0, self.interval_bytes() / FILES_PER_INTERVAL);
        while !self.writer.is_busy && len < GROUP_BYTES {
            let Some(record) = encode_at(&mut self.spare, len, &mut poll_persist) else {
                break;
            };
            if len == 0 && self.end > full_bytes {
                let number = self.last_part().segment.number + 1;
                let segment = Arc::new(Segment::open(&self.directory, number, self.identity.salt)?);
                self.parts.push_back(Part {
                    segment,
                    highest: Index(0),
                });
                self.end = 0;
            }
            self.note_record(record, self.end + len as u64);
            (len, sequence) = (len + record.len, record.sequence);
        }
        if len > 0 {
            let (segment, bytes) = (
                self.last_part().segment.clone(),
                std::mem::take(&mut self.spare),
            );
            self.writer.give(Group {
                segment,
                offset: self.end,
                bytes,
                len,
                sequence,
                full_bytes,
            });
            self.end += (len + MARK_BYTES) as u64;
            self.logged_bytes += (len + MARK_BYTES) as u64;
        }
        Ok(())
    }

    /// The sequence number for `handle_persisted`, once a group is durable.
    pub fn poll_synced(&mut self) -> Result<Option<u64>, StorageError> {
        self.finish_saving(false)?;
        Ok(self.writer.take(false)?.map(|group| {
            self.spare = group.bytes;
            group.sequence
        }))
    }
}
