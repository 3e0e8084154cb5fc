//! Reads back the records and the snapshot that a follower needs to catch up.

use std::os::unix::fs::FileExt;

use raft_batch::{Chunk, Index, Record, Snapshot, Wanted};

use super::snapshots::SNAPSHOT;
use super::{Storage, StorageError};
use crate::directory::at;

const CHUNK_BYTES: usize = 1 << 20;

/// Something read back from storage.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stored<'b> {
    /// A record, and the last of its entries that no later record has replaced.
    Record(Record<'b>, Index),
    /// A piece of the snapshot.
    Chunk(Chunk<'b>),
}

impl Storage {
    /// Reads what a follower wants, or the start of the snapshot if that is no longer stored.
    pub fn fetch(&mut self, wanted: Wanted) -> Result<Option<Stored<'_>>, StorageError> {
        let after = if let Wanted::Entry(index) = wanted {
            self.places.partition_point(|place| place.previous < index)
        } else {
            0
        };
        if let Some(place) = after.checked_sub(1).map(|at| &self.places[at]) {
            let part = self
                .parts
                .iter()
                .find(|part| part.segment.number == place.segment)
                .expect("a place's file is kept");
            let (path, valid_through) = (
                &part.segment.path,
                self.places
                    .get(after)
                    .map_or(Index(u64::MAX), |next| next.previous),
            );
            self.fetched.resize(place.len, 0);
            part.segment
                .file
                .read_exact_at(&mut self.fetched, place.offset)
                .map_err(at(path))?;
            let record = Record::decode(&self.fetched)
                .map_err(|cause| StorageError::Damaged(path.clone(), place.offset, cause))?;
            return Ok(Some(Stored::Record(record, valid_through)));
        }
        let Some(&(snapshot, ref file, size)) = self.snapshot.as_ref() else {
            return Ok(None);
        };
        let path = self.directory.file(SNAPSHOT);
        // A follower drops a snapshot that arrives damaged, and then wants it from the start again.
        if wanted == Wanted::Chunk(snapshot, 0) {
            let mut bytes = vec![0; size as usize];
            file.read_exact_at(&mut bytes, 0).map_err(at(&path))?;
            Snapshot::decode(&bytes)
                .map_err(|cause| StorageError::Damaged(path.clone(), 0, cause))?;
        }
        let offset = match wanted {
            Wanted::Chunk(position, offset) if position == snapshot && offset < size => offset,
            _ => 0,
        };
        self.fetched
            .resize(CHUNK_BYTES.min((size - offset) as usize), 0);
        file.read_exact_at(&mut self.fetched, offset)
            .map_err(at(&path))?;
        Ok(Some(Stored::Chunk(Chunk {
            snapshot,
            offset,
            data: &self.fetched,
            is_last: offset + self.fetched.len() as u64 == size,
        })))
    }
}
