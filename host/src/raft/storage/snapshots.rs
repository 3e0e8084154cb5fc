//! Has a thread save the node's snapshots, and installs its leader's.

use std::io;
use std::sync::Arc;

use raft_batch::files::{Arrival, FileName, FilesError, Save, Saved};
use raft_batch::{Chunk, Index, Position, RecoverError, Snapshot};
use txkit_base::BufferTooSmall;

use super::worker::{Wake, Worker};
use super::{Disk, Storage, StorageError, grow};
use crate::directory::Directory;

/// A snapshot on its way to the disk.
pub(super) struct Saving {
    save: Save,
    snapshot: Vec<u8>,
}

pub(super) fn start_saver(
    wake: Wake,
    directory: Arc<Directory>,
) -> io::Result<Worker<Saving, Saved>> {
    Worker::start(wake, move |Saving { save, snapshot }| {
        let mut disk = Disk::new(directory.clone());
        let save = save.write(&mut disk, 0, &snapshot)?;
        save.commit(&mut disk)
            .map_err(|error| StorageError::new(&directory, error))
    })
}

impl Storage {
    pub(super) fn finish_saving(&mut self, wait: bool) -> Result<(), StorageError> {
        let Some(saved) = self.saver.take(wait)? else {
            return Ok(());
        };
        self.files
            .with_dependent_mut(|_, files| files.finish_save(saved));
        self.disk.close();
        if let Some((position, bytes)) = self.files().snapshot() {
            tracing::info!(index = position.index.0, bytes, "saved a snapshot");
        }
        Ok(())
    }

    /// If a snapshot is due and `applied` is past the last, takes one from `encode_snapshot` and
    /// starts to save it.
    pub fn compact(
        &mut self,
        applied: Index,
        mut encode_snapshot: impl FnMut(&mut [u8]) -> Result<Option<(Position, usize)>, BufferTooSmall>,
    ) {
        if !self.files().is_snapshot_due(applied) {
            return;
        }
        let mut snapshot = Vec::new();
        let last_bytes = self.files().snapshot().map_or(0, |(_, bytes)| bytes);
        grow(&mut snapshot, last_bytes as usize);
        let (position, len) = loop {
            match encode_snapshot(&mut snapshot) {
                Ok(Some(encoded)) => break encoded,
                Ok(None) => return,
                Err(short) => grow(&mut snapshot, short.needed),
            }
        };
        snapshot.truncate(len);
        if let Some(save) = self
            .files
            .with_dependent_mut(|_, files| files.begin_save(position))
        {
            self.saver.give(Saving { save, snapshot });
        }
    }

    /// Takes a piece of a leader's snapshot. After the last, it makes the snapshot durable, which
    /// blocks, and gives it to `restore`. One that arrives damaged is dropped, and comes again.
    pub fn receive(
        &mut self,
        chunk: Chunk<'_>,
        restore: impl FnOnce(&Snapshot<'_>) -> Result<bool, RecoverError>,
    ) -> Result<(), StorageError> {
        self.require_replay()?;
        let mut whole = Vec::new();
        if chunk.is_last {
            self.finish_saving(true)?;
        }
        let arrival = loop {
            let received = self
                .files
                .with_dependent_mut(|_, files| files.receive(&mut self.disk, &mut whole, chunk));
            match received {
                Err(FilesError::Buffer(short)) => whole = vec![0; short.needed],
                received => break received,
            }
        };
        match arrival.map_err(|error| StorageError::new(&self.directory, error))? {
            Arrival::Partial => {}
            Arrival::Damaged => tracing::warn!("the leader's snapshot arrived damaged"),
            Arrival::Whole(snapshot) => {
                restore(&snapshot).map_err(|cause| {
                    let refused = FilesError::Refused(FileName::Snapshot, 0, cause);
                    StorageError::new(&self.directory, refused)
                })?;
                let bytes = chunk.offset + chunk.data.len() as u64;
                tracing::info!(
                    index = chunk.snapshot.index.0,
                    bytes,
                    "installed the leader's snapshot"
                );
            }
        }
        Ok(())
    }
}
