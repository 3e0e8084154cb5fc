//! Reads back the records and the snapshot that a follower needs to catch up.

use core::ops::ControlFlow;

use txkit_base::{DecodeError, Disk};

use super::error::DiskResult;
use super::log::{Cursor, Location, LogReader};
use super::seal::{self, Seal};
use super::snapshots::SnapshotFile;
use super::{FileName, Files, FilesError};
use crate::ids::Index;
use crate::node::Wanted;
use crate::stored::{Chunk, Persist, Record};

/// Something read back for a follower.
#[derive(Debug)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Fetched<'b> {
    /// For `transmit_record`: a record, and the last of its entries that no later one has replaced.
    Record(Record<'b>, Index),
    /// For `transmit_chunk`: a piece of the snapshot.
    Chunk(Chunk<'b>),
}

/// The latest record that starts before some entry.
struct Latest {
    at: Location,
    record: Persist,
    valid_through: Index,
}

impl Files<'_> {
    /// The longest record that has been in the log since it was opened.
    pub fn longest_record_bytes(&self) -> usize {
        self.index.longest_record_bytes
    }

    /// Reads what a follower wants, or the start of the snapshot if that is no longer stored. `None`
    /// if neither can be read now; the node asks again. `buffer` must hold the longest record,
    /// and starts with the bytes of what is returned.
    pub fn fetch<'b, D: Disk<FileName>>(
        &self,
        disk: &mut D,
        buffer: &'b mut [u8],
        wanted: Wanted,
    ) -> Result<Option<Fetched<'b>>, FilesError<D::Error>> {
        seal::check_buffer(buffer)?;
        if let Wanted::Entry(entry) = wanted
            && let Some(latest) = self.find_record(disk, buffer, entry)?
        {
            let at = latest.at;
            let len = seal::read(disk, at.name(), at.offset, &mut buffer[..latest.record.len])?;
            let record = Record::decode(&buffer[..len]).map_err(|cause| at.damaged(cause))?;
            return Ok(Some(Fetched::Record(record, latest.valid_through)));
        }
        let Some(snapshot) = self.snapshot else {
            return Ok(None);
        };
        let chunk = self.read_chunk(disk, buffer, snapshot, wanted);
        // A save may have given the name to its own file by now. If the name still leads to the old
        // file after the read, it did so during the read too.
        if self.is_saving && Seal::load(disk, FileName::Snapshot)? != Some(snapshot.seal) {
            return Ok(None);
        }
        Ok(Some(Fetched::Chunk(chunk?)))
    }

    /// The durable record that has `entry`, as it is now.
    fn find_record<D: Disk<FileName>>(
        &self,
        disk: &mut D,
        buffer: &mut [u8],
        entry: Index,
    ) -> DiskResult<Option<Latest>, D> {
        let Some(stretch) = self.index.find(entry) else {
            return Ok(None);
        };
        // The group in progress is in the index already, but may not be in the file.
        let until = stretch.end.map_or(self.end, |end| end.min(self.end));
        let ahead_bytes = usize::try_from(stretch.bytes).unwrap_or(usize::MAX);
        let mut reader = LogReader::new(&self.identity, buffer, ahead_bytes)?;
        let mut latest = None;
        reader.walk_whole(disk, &mut Cursor::at(stretch.start), until, |at, record| {
            let record = record.summary();
            if record.previous < entry {
                latest = Some(Latest {
                    at,
                    record,
                    valid_through: stretch.valid_through,
                });
            } else if let Some(latest) = &mut latest {
                latest.valid_through = latest.valid_through.min(record.previous);
            }
            ControlFlow::Continue(())
        })?;
        // The log skips the entries that came in a leader's snapshot.
        Ok(latest.filter(|latest| entry <= latest.record.last))
    }

    fn read_chunk<'b, D: Disk<FileName>>(
        &self,
        disk: &mut D,
        buffer: &'b mut [u8],
        snapshot: SnapshotFile,
        wanted: Wanted,
    ) -> DiskResult<Chunk<'b>, D> {
        let SnapshotFile { position, seal } = snapshot;
        let file = FileName::Snapshot;
        // A follower drops a snapshot that arrives damaged, and then wants it from the start again.
        if wanted == Wanted::Chunk(position, 0) {
            let fault = match Seal::load(disk, file)? {
                Some(stored) if stored != seal => Some(DecodeError::Invalid("checksum")),
                _ => seal.find_fault(disk, file, 0, buffer)?,
            };
            if let Some(cause) = fault {
                return Err(FilesError::Damaged(file, 0, cause));
            }
        }
        let offset = match wanted {
            Wanted::Chunk(of, offset) if of == position && offset < seal.len => offset,
            _ => 0,
        };
        let most_bytes = self.config.max_chunk_bytes.min(buffer.len());
        let len = (seal.len - offset).min(most_bytes as u64) as usize;
        let data = &mut buffer[..len];
        if seal::read(disk, file, offset, data)? < len {
            return Err(FilesError::Damaged(file, offset, DecodeError::Truncated));
        }
        Ok(Chunk {
            snapshot: position,
            offset,
            data,
            is_last: offset + len as u64 == seal.len,
        })
    }
}
