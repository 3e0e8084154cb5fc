//! Saves snapshots, the node's own or its leader's, and removes the log that they cover.

use std::fs::{self, File};
use std::io;
use std::sync::Arc;

use raft_batch::{Chunk, Index, Position, RecoverError, Snapshot};
use txkit_base::BufferTooSmall;

use super::segment::Segment;
use super::worker::{Wake, Worker};
use super::{Storage, StorageError, encode_at};
use crate::directory::{Directory, at};

pub(super) const SNAPSHOT: &str = "snapshot";

/// A snapshot on its way to the disk, and the files that it makes needless.
#[derive(Default)]
pub(super) struct Saving {
    position: Position,
    bytes: Vec<u8>,
    len: usize,
    obsolete: Vec<Arc<Segment>>,
}

pub(super) fn start_saver(wake: Wake, directory: Arc<Directory>) -> io::Result<Worker<Saving>> {
    Worker::start(wake, move |saving: &mut Saving| {
        directory.replace(SNAPSHOT, &std::mem::take(&mut saving.bytes)[..saving.len])?;
        // One at a time, so that a crash leaves no hole in the log.
        saving.obsolete.drain(..).try_for_each(|segment| {
            fs::remove_file(&segment.path)
                .map_err(at(&segment.path))
                .and_then(|()| directory.sync())
        })
    })
}

impl Storage {
    fn snapshot_bytes(&self) -> u64 {
        self.snapshot.as_ref().map_or(0, |snapshot| snapshot.2)
    }

    /// The log between one snapshot and the next.
    pub(super) fn interval_bytes(&self) -> u64 {
        self.config
            .snapshot_log_bytes
            .max(2 * self.snapshot_bytes())
    }

    pub(super) fn snapshot_index(&self) -> Index {
        self.snapshot
            .as_ref()
            .map_or(Index(0), |snapshot| snapshot.0.index)
    }

    pub(super) fn note_snapshot(&mut self, position: Position) -> Result<(), StorageError> {
        let path = self.directory.file(SNAPSHOT);
        let opened = File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(at(&path))?;
        self.snapshot = Some((position, file, size));
        Ok(())
    }

    pub(super) fn finish_saving(&mut self, wait: bool) -> Result<(), StorageError> {
        self.saver
            .take(wait)?
            .map_or(Ok(()), |saved| self.note_snapshot(saved.position))
    }

    /// If a snapshot is due and `applied` is past the last, takes one from `encode_snapshot` and
    /// starts to save it.
    pub fn compact(
        &mut self,
        applied: Index,
        encode_snapshot: impl FnMut(&mut [u8]) -> Result<Option<(Position, usize)>, BufferTooSmall>,
    ) {
        let size = self.snapshot_bytes();
        if self.logged_bytes >= self.interval_bytes()
            && !self.saver.is_busy
            && applied > self.snapshot_index()
        {
            let mut bytes = vec![0; (size + size / 8) as usize];
            if let Some((position, len)) = encode_at(&mut bytes, 0, encode_snapshot) {
                self.save(position, bytes, len);
            }
        }
    }

    fn save(&mut self, position: Position, bytes: Vec<u8>, len: usize) {
        // The last file may have no durable record yet, so the one before it stays too.
        let covered = self
            .parts
            .iter()
            .take(self.parts.len().saturating_sub(2))
            .take_while(|part| part.highest <= self.snapshot_index());
        let obsolete = self
            .parts
            .drain(..covered.count())
            .map(|part| part.segment)
            .collect();
        while self
            .places
            .front()
            .is_some_and(|place| place.segment < self.parts[0].segment.number)
        {
            self.places.pop_front();
        }
        self.logged_bytes = 0;
        self.saver.give(Saving {
            position,
            bytes,
            len,
            obsolete,
        });
    }

    /// Takes a piece of a leader's snapshot. After the last, it makes the snapshot durable, which
    /// blocks, and gives it to `restore`. One that arrives damaged is dropped, and comes again.
    pub fn receive(
        &mut self,
        chunk: Chunk<'_>,
        restore: impl FnOnce(&Snapshot<'_>) -> Result<bool, RecoverError>,
    ) -> Result<(), StorageError> {
        let path = self.directory.file(SNAPSHOT);
        self.incoming.truncate(chunk.offset as usize);
        if self.incoming.len() + chunk.data.len() > self.config.max_snapshot_bytes {
            return Err(StorageError::Refused(
                path,
                chunk.offset,
                RecoverError::TooLarge,
            ));
        }
        self.incoming.extend(chunk.data);
        if !chunk.is_last {
            return Ok(());
        }
        let bytes = std::mem::take(&mut self.incoming);
        let Some(snapshot) = Snapshot::decode(&bytes)
            .ok()
            .filter(|snapshot| snapshot.position() == chunk.snapshot)
        else {
            tracing::warn!("the leader's snapshot arrived damaged");
            return Ok(());
        };
        self.finish_saving(true)?;
        self.save(chunk.snapshot, bytes.clone(), bytes.len());
        self.finish_saving(true)?;
        restore(&snapshot)
            .map(drop)
            .map_err(|cause| StorageError::Refused(path, 0, cause))
    }
}
