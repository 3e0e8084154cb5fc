//! Takes a leader's snapshot, a chunk at a time.

use txkit_base::{BufferTooSmall, Disk};

use super::{FileName, Files, FilesError, Phase, draft, seal};
use crate::node::RecoverError;
use crate::stored::{Chunk, Snapshot};

const PART: FileName = FileName::SnapshotPart;

/// What a chunk has come to.
#[derive(Debug)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
#[expect(clippy::large_enum_variant, reason = "there is no heap to put it in")]
pub enum Arrival<'b> {
    /// More is to come.
    Partial,
    /// The snapshot arrived damaged, and is dropped. The leader sends it again.
    Damaged,
    /// The snapshot is durable. Give it to the node's `restore`.
    Whole(Snapshot<'b>),
}

impl Files<'_> {
    /// Takes a piece of a leader's snapshot. Only the last waits for a sync. It needs a `buffer`
    /// that holds the whole snapshot, and any [`Save`](super::Save) to have finished.
    pub fn receive<'b, D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        buffer: &'b mut [u8],
        chunk: Chunk<'_>,
    ) -> Result<Arrival<'b>, FilesError<D::Error>> {
        if self.phase != Phase::Ready || (chunk.is_last && self.is_saving) {
            return Err(FilesError::NotReady);
        }
        if chunk.offset > self.received_bytes.unwrap_or(0) {
            // A piece before this one is missing.
            return Ok(match chunk.is_last {
                true => Arrival::Damaged,
                false => Arrival::Partial,
            });
        }
        let end = chunk.offset + chunk.data.len() as u64;
        if end > self.config.max_snapshot_bytes as u64 {
            let cause = RecoverError::TooLarge;
            return Err(FilesError::Refused(FileName::Snapshot, chunk.offset, cause));
        }
        let len = end as usize;
        if chunk.is_last && buffer.len() < len {
            return Err(BufferTooSmall::new(len).into());
        }
        if chunk.offset == 0 {
            disk.create(PART).map_err(FilesError::Disk)?;
        }
        draft::write(disk, PART, chunk.offset, chunk.data).map_err(FilesError::Disk)?;
        if !chunk.is_last {
            self.received_bytes = Some(end);
            return Ok(Arrival::Partial);
        }
        self.received_bytes = None;
        let len = seal::read(disk, PART, 0, &mut buffer[..len])?;
        match Snapshot::decode(&buffer[..len]) {
            Ok(snapshot) if snapshot.position() == chunk.snapshot => {
                self.adopt(disk, PART, chunk.snapshot)?;
                Ok(Arrival::Whole(snapshot))
            }
            _ => {
                disk.remove(PART).map_err(FilesError::Disk)?;
                Ok(Arrival::Damaged)
            }
        }
    }
}
