//! Reads back the records and the snapshot that a follower needs to catch up.

use std::time::{Duration, Instant};

use raft_batch::files::Fetched;
use raft_batch::{Chunk, Index, Record, Wanted};

use super::{Storage, StorageError, grow};

/// What is read at once, unless a record is longer. A chunk of a snapshot is no longer than this.
pub(super) const READ_BYTES: usize = 1 << 20;
/// A follower that does not answer is sent the same snapshot again and again, and logged this often.
const QUIET: Duration = Duration::from_secs(10);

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
    pub(super) fn make_room_to_read(&mut self) {
        let needed = self.files().longest_record_bytes();
        if self.fetched.len() < needed {
            grow(&mut self.fetched, needed);
        }
    }

    /// Reads what a follower wants, or the start of the snapshot if that is no longer stored.
    pub fn fetch(&mut self, wanted: Wanted) -> Result<Option<Stored<'_>>, StorageError> {
        self.make_room_to_read();
        let files = self.files.borrow_dependent();
        let fetched = files.fetch(&mut self.disk, &mut self.fetched, wanted);
        let chunk = match fetched.map_err(|error| StorageError::new(&self.directory, error))? {
            None => return Ok(None),
            Some(Fetched::Record(record, valid_through)) => {
                return Ok(Some(Stored::Record(record, valid_through)));
            }
            Some(Fetched::Chunk(chunk)) => chunk,
        };
        let is_repeated = self
            .last_sent
            .is_some_and(|(position, at)| position == chunk.snapshot && at.elapsed() < QUIET);
        if chunk.is_last && !is_repeated {
            self.last_sent = Some((chunk.snapshot, Instant::now()));
            let bytes = chunk.offset + chunk.data.len() as u64;
            tracing::info!(
                index = chunk.snapshot.index.0,
                bytes,
                "sent a snapshot to a follower"
            );
        }
        Ok(Some(Stored::Chunk(chunk)))
    }
}
