//! Opens a directory, and gives a node what is stored there.

use std::collections::VecDeque;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use raft_batch::{Index, Membership, NodeId, Record, RecoverError, Snapshot};
use txkit_base::DecodeError;

use super::appending::start_writer;
use super::identity::{IDENTITY, Identity};
use super::segment::Segment;
use super::snapshots::{SNAPSHOT, start_saver};
use super::worker::Wake;
use super::{Part, Storage, StorageConfig, StorageError};
use crate::directory::{Directory, at};
use crate::net::Protocol;

/// Gives an identity to a directory that has none, unless there are signs that it had one.
fn found(
    directory: &Directory,
    protocol: Protocol,
    id: NodeId,
    founders: &Membership,
) -> Result<Identity, StorageError> {
    for name in directory.names()? {
        let path = directory.file(&name);
        let is_used = match Segment::number_of(&name) {
            Some(0) => fs::metadata(&path).map_err(at(&path))?.len() > 0,
            Some(_) => true,
            None => name == SNAPSHOT,
        };
        if is_used {
            return Err(StorageError::Missing(directory.file(IDENTITY)));
        }
    }
    let identity = Identity {
        protocol,
        id,
        salt: crate::random_seed().map_err(at(directory.path()))?,
        logs: 0,
        founders: founders.clone(),
    };
    // The first file comes before the identity, so a used directory always has a log.
    Segment::open(directory, 0, identity.salt)?;
    directory.sync()?;
    identity.store(directory)?;
    Ok(identity)
}

impl Storage {
    /// Locks the directory of node `id`, and makes it with `founders` if it is new. `wake` is called
    /// from another thread when [`poll_synced`](Self::poll_synced) has something. Go on with
    /// [`replay`](Self::replay).
    pub fn open(
        path: &Path,
        id: NodeId,
        founders: &Membership,
        config: &StorageConfig,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self, StorageError> {
        let directory = Arc::new(Directory::lock(path)?);
        let stored = Identity::load(&directory, config.protocol, id)?;
        let mut numbers: Vec<_> = directory
            .names()?
            .iter()
            .filter_map(|name| Segment::number_of(name))
            .collect();
        numbers.sort_unstable();
        let identity = match stored {
            Some(identity) => identity,
            None => {
                found(&directory, config.protocol, id, founders).inspect(|_| numbers = vec![0])?
            }
        };
        // The files have no hole between them, and take in the newest that was ever synced.
        let newest = identity.logs.saturating_sub(1);
        let first = numbers.first().map_or(newest, |&first| first.min(newest));
        let last = numbers.last().map_or(newest, |&last| last.max(newest));
        if let Some(number) = (first..=last).find(|number| numbers.binary_search(number).is_err()) {
            return Err(StorageError::Missing(
                directory.file(&Segment::name(number)),
            ));
        }
        let part = |number| {
            Ok(Part {
                segment: Arc::new(Segment::open(&directory, number, identity.salt)?),
                highest: Index(0),
            })
        };
        let parts = numbers
            .into_iter()
            .map(part)
            .collect::<Result<_, StorageError>>()?;

        let wake: Wake = Arc::new(wake);
        let writer = start_writer(wake.clone(), directory.clone(), identity.clone());
        let saver = start_saver(wake, directory.clone());
        Ok(Self {
            config: config.clone(),
            identity,
            writer: writer.map_err(at(path))?,
            saver: saver.map_err(at(path))?,
            directory,
            parts,
            places: VecDeque::new(),
            end: 0,
            logged_bytes: 0,
            snapshot: None,
            spare: Vec::new(),
            fetched: Vec::new(),
            incoming: Vec::new(),
        })
    }

    /// Gives `node` the snapshot and then each record. A torn write at the end is dropped; any other
    /// damage is an error, and changes no file.
    pub fn replay<N>(
        &mut self,
        node: &mut N,
        restore: impl FnOnce(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
        mut recover: impl FnMut(&mut N, &Record<'_>) -> Result<(), RecoverError>,
    ) -> Result<(), StorageError> {
        if let Some(bytes) = self.directory.read(SNAPSHOT)? {
            let path = self.directory.file(SNAPSHOT);
            let snapshot = Snapshot::decode(&bytes)
                .map_err(|cause| StorageError::Damaged(path.clone(), 0, cause))?;
            restore(node, &snapshot).map_err(|cause| StorageError::Refused(path, 0, cause))?;
            self.note_snapshot(snapshot.position())?;
        }
        let (covered, mut parts) = (self.snapshot_index(), std::mem::take(&mut self.parts));
        while let Some(part) = parts.pop_front() {
            let segment = part.segment.clone();
            self.parts.push_back(part);
            let tail = segment.scan(parts.is_empty(), |offset, record| {
                self.note_record(record.summary(), offset);
                self.logged_bytes +=
                    u64::from(record.summary().last > covered) * record.summary().len as u64;
                recover(node, record)
                    .map_err(|cause| StorageError::Refused(segment.path.clone(), offset, cause))
            })?;
            self.end = tail.end();
            if self.end == 0 && segment.number < self.identity.logs {
                return Err(StorageError::Damaged(
                    segment.path.clone(),
                    0,
                    DecodeError::Truncated,
                ));
            } else if parts.is_empty() {
                segment.settle(&tail)?;
            }
        }
        Ok(self.directory.sync()?)
    }
}
