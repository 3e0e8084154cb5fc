//! A Raft node's log and snapshot, in a directory. docs/raft-formats.md describes the files.

mod error;
mod identity;
mod segment;
mod worker;

use std::collections::VecDeque;
use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::Arc;

use raft_batch::{
    Chunk, Index, Membership, NodeId, Persist, Position, Record, RecoverError, Snapshot, Wanted,
};
use txkit_base::{BufferTooSmall, DecodeError};

pub use error::StorageError;
use identity::{IDENTITY, Identity};
use segment::{MARK_BYTES, Segment};
use worker::{Wake, Worker};

use crate::directory::{Directory, at};

const SNAPSHOT: &str = "snapshot";
/// A group takes no further record past this size.
const GROUP_BYTES: usize = 4 << 20;
const CHUNK_BYTES: usize = 1 << 20;
/// Every file of the log stays open, so their number must not grow with the data.
const FILES_PER_INTERVAL: u64 = 4;

/// The settings of a [`Storage`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StorageConfig {
    /// A snapshot is due after this much log, or after twice the last snapshot's size if that is
    /// more. The log of one such interval is kept for slow followers. Default 64 MiB.
    pub snapshot_log_bytes: u64,
    /// The largest snapshot that it takes from a leader. Default 1 GiB.
    pub max_snapshot_bytes: usize,
}

impl Default for StorageConfig {
    fn default() -> Self {
        Self {
            snapshot_log_bytes: 64 << 20,
            max_snapshot_bytes: 1 << 30,
        }
    }
}

/// Something read back from storage.
#[derive(Debug)]
#[non_exhaustive]
pub enum Stored<'b> {
    /// A record, and the last of its entries that no later record has replaced.
    Record(Record<'b>, Index),
    /// A piece of the snapshot.
    Chunk(Chunk<'b>),
}

struct Part {
    segment: Arc<Segment>,
    /// The highest entry in it.
    highest: Index,
}

/// Where the entries after `previous` are, up to the next place's `previous`.
struct Place {
    previous: Index,
    segment: u64,
    offset: u64,
    len: usize,
}

/// Records on their way to the disk.
struct Group {
    segment: Arc<Segment>,
    offset: u64,
    bytes: Vec<u8>,
    len: usize,
    sequence: u64,
    /// The size at which the file is full.
    full_bytes: u64,
}

/// A snapshot on its way to the disk, and the files that it makes needless.
#[derive(Default)]
struct Saving {
    position: Position,
    bytes: Vec<u8>,
    len: usize,
    obsolete: Vec<Arc<Segment>>,
}

/// Durable storage for a [`raft_batch::Node`] or [`Replica`](raft_batch::Replica).
///
/// Threads of its own write and sync. Records that arrive during one sync share the next. After
/// any error, stop the node: what is stored is then unknown until the directory is opened again.
pub struct Storage {
    config: StorageConfig,
    identity: Identity,
    writer: Worker<Group>,
    saver: Worker<Saving>,
    directory: Arc<Directory>,
    /// Oldest first, and never empty.
    parts: VecDeque<Part>,
    places: VecDeque<Place>,
    /// Where the next group goes in the last part.
    end: u64,
    /// The log written since the last snapshot was begun.
    logged_bytes: u64,
    /// The durable snapshot's position, file and size.
    snapshot: Option<(Position, File, u64)>,
    spare: Vec<u8>,
    fetched: Vec<u8>,
    incoming: Vec<u8>,
}

/// Calls `encode` on the end of `bytes`, from `offset`, growing them until it has room.
fn encode_at<T>(
    bytes: &mut Vec<u8>,
    offset: usize,
    mut encode: impl FnMut(&mut [u8]) -> Result<T, BufferTooSmall>,
) -> T {
    loop {
        match encode(&mut bytes[offset..]) {
            Ok(done) => return done,
            Err(short) => bytes.resize(offset + short.needed + short.needed / 8, 0),
        }
    }
}

/// Gives an identity to a directory that has none, unless there are signs that it had one.
fn found(
    directory: &Directory,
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
        let stored = Identity::load(&directory, id)?;
        let mut numbers: Vec<_> = directory
            .names()?
            .iter()
            .filter_map(|name| Segment::number_of(name))
            .collect();
        numbers.sort_unstable();
        let identity = match stored {
            Some(identity) => identity,
            None => found(&directory, id, founders).inspect(|_| numbers = vec![0])?,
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

        let (wake, for_log, for_snapshots): (Wake, _, _) =
            (Arc::new(wake), directory.clone(), directory.clone());
        let (mut size, mut noted) = (0, identity.clone());
        let writer = Worker::start(wake.clone(), move |group: &mut Group| {
            if group.offset == 0 {
                size = 0;
                for_log.sync()?;
            }
            group.segment.append(
                group.offset,
                &group.bytes[..group.len],
                &mut size,
                group.full_bytes,
            )?;
            noted.note_log(&for_log, group.segment.number)
        });
        let saver = Worker::start(wake, move |saving: &mut Saving| {
            for_snapshots.replace(SNAPSHOT, &std::mem::take(&mut saving.bytes)[..saving.len])?;
            // One at a time, so that a crash leaves no hole in the log.
            saving.obsolete.drain(..).try_for_each(|segment| {
                fs::remove_file(&segment.path)
                    .map_err(at(&segment.path))
                    .and_then(|()| for_snapshots.sync())
            })
        });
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

    /// The founders that the directory was made with.
    pub fn founders(&self) -> &Membership {
        &self.identity.founders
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

    fn last_part(&self) -> &Part {
        self.parts.back().expect("there is always one")
    }

    fn snapshot_bytes(&self) -> u64 {
        self.snapshot.as_ref().map_or(0, |snapshot| snapshot.2)
    }

    /// The log between one snapshot and the next.
    fn interval_bytes(&self) -> u64 {
        self.config
            .snapshot_log_bytes
            .max(2 * self.snapshot_bytes())
    }

    fn snapshot_index(&self) -> Index {
        self.snapshot
            .as_ref()
            .map_or(Index(0), |snapshot| snapshot.0.index)
    }

    fn note_snapshot(&mut self, position: Position) -> Result<(), StorageError> {
        let path = self.directory.file(SNAPSHOT);
        let opened = File::open(&path).and_then(|file| Ok((file.metadata()?.len(), file)));
        let (size, file) = opened.map_err(at(&path))?;
        self.snapshot = Some((position, file, size));
        Ok(())
    }

    fn note_record(&mut self, record: Persist, offset: u64) {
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

    fn finish_saving(&mut self, wait: bool) -> Result<(), StorageError> {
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
