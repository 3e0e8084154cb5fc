//! Gives a node what is stored, and puts the log's end in order after a crash.

use core::ops::ControlFlow;

use txkit_base::{BufferTooSmall, DecodeError, Disk};

use super::error::DiskResult;
use super::log::{Cursor, Location, LogReader, Tail, write_zeros};
use super::seal::{self, Seal};
use super::snapshots::SnapshotFile;
use super::{FileName, Files, FilesError, Phase};
use crate::node::RecoverError;
use crate::stored::{Persist, Record, Snapshot};

/// How much of the log one read takes in, if the buffer allows.
const AHEAD_BYTES: usize = 256 << 10;
/// No file is longer, and a disk may refuse to read at an offset that none can have.
const MAX_FILE_BYTES: u64 = 1 << 62;

/// The remains of a write that a crash cut short, which had not been reported durable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TornWrite {
    /// The newest log file.
    pub file: FileName,
    /// Where the remains start.
    pub offset: u64,
    /// Their length.
    pub bytes: u64,
}

impl Files<'_> {
    /// Gives `node` the snapshot and then each record. A torn write at the end is dropped, and
    /// returned. Any other damage is an error, and changes no file.
    ///
    /// `buffer` must hold the snapshot, and the longest record. After [`FilesError::Buffer`] the
    /// next call goes on where this one stopped.
    ///
    /// If `recover` says [`RecoverError::Full`], the rest of the log is checked and becomes the
    /// [backlog](Self::has_backlog), which the node takes as its loop applies entries.
    pub fn replay<D: Disk<FileName>, N>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
        node: &mut N,
        restore: impl FnOnce(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
        mut recover: impl FnMut(&mut N, &Record<'_>) -> Result<(), RecoverError>,
    ) -> Result<Option<TornWrite>, FilesError<D::Error>> {
        if self.is_appending || self.is_saving {
            return Err(FilesError::NotReady);
        }
        seal::check_buffer(buffer)?;
        let mut cursor = match core::mem::replace(&mut self.phase, Phase::Opened) {
            Phase::Replaying(cursor) => cursor,
            _ => {
                self.replay_snapshot(disk, buffer, |snapshot| restore(node, snapshot))?;
                self.index.clear();
                self.first_refused = None;
                self.last_sequence = 0;
                self.logged_bytes = 0;
                Cursor::at(Location::start_of(self.first_file))
            }
        };
        let tail = self.replay_log(disk, buffer, &mut cursor, |record| recover(node, record));
        if let Err(FilesError::Buffer(_)) = tail {
            self.phase = Phase::Replaying(cursor);
        }
        let tail = tail?;
        self.end = cursor.next;
        self.padded_bytes = tail.file_bytes;
        if !self.is_read_only {
            self.settle(disk, buffer, cursor.last_mark)?;
            self.phase = self.first_refused.map_or(Phase::Ready, Phase::Backlog);
        }
        Ok((tail.torn_bytes > 0).then_some(TornWrite {
            file: self.end.name(),
            offset: self.end.offset,
            bytes: tail.torn_bytes,
        }))
    }

    fn replay_snapshot<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
        restore: impl FnOnce(&Snapshot<'_>) -> Result<bool, RecoverError>,
    ) -> DiskResult<(), D> {
        let file = FileName::Snapshot;
        let damaged = |cause| FilesError::Damaged(file, 0, cause);
        let Some(seal) = Seal::load(disk, file)? else {
            return Ok(());
        };
        // A damaged length must not ask for more room than the file takes.
        if seal.len > MAX_FILE_BYTES || seal::read(disk, file, seal.len - 1, &mut [0])? == 0 {
            return Err(damaged(DecodeError::Truncated));
        }
        let len = usize::try_from(seal.len).unwrap_or(usize::MAX);
        let bytes = buffer.get_mut(..len).ok_or(BufferTooSmall::new(len))?;
        let len = seal::read(disk, file, 0, bytes)?;
        let snapshot = Snapshot::decode(&bytes[..len]).map_err(damaged)?;
        restore(&snapshot).map_err(|cause| FilesError::Refused(file, 0, cause))?;
        self.snapshot = Some(SnapshotFile {
            position: snapshot.position(),
            seal,
        });
        Ok(())
    }

    fn replay_log<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
        cursor: &mut Cursor,
        mut recover: impl FnMut(&Record<'_>) -> Result<(), RecoverError>,
    ) -> DiskResult<Tail, D> {
        let covered = self.snapshot_index();
        let until = Location {
            file: self.end.file,
            offset: u64::MAX,
        };
        let mut reader = LogReader::new(&self.identity, buffer, AHEAD_BYTES)?;
        let tail = reader.walk(disk, cursor, until, |at, record| {
            if self.first_refused.is_none() {
                match recover(record) {
                    Ok(()) => {}
                    Err(RecoverError::Full) if !self.is_read_only => self.first_refused = Some(at),
                    Err(cause) => return Err(FilesError::Refused(at.name(), at.offset, cause)),
                }
            }
            let summary = record.summary();
            self.index.push(at, summary);
            self.last_sequence = summary.sequence;
            if summary.last > covered {
                self.logged_bytes += summary.len as u64;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(tail.expect("no file reaches the last offset"))
    }

    /// Makes all that was read durable, and wipes what follows it.
    fn settle<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
        last_mark: u64,
    ) -> DiskResult<(), D> {
        let file = self.end.name();
        // What was read from the last mark on may be only in the page cache. After a failed sync
        // the cache even takes it for written, so that another sync alone would pass it over.
        for offset in (last_mark..self.end.offset).step_by(buffer.len()) {
            let len = (self.end.offset - offset).min(buffer.len() as u64) as usize;
            let len = seal::read(disk, file, offset, &mut buffer[..len])?;
            disk.write(file, offset, &buffer[..len])
                .map_err(FilesError::Disk)?;
        }
        // A whole record among the remains could later pass for the successor of a new one. Bytes
        // that read as zeros are wiped too, since an earlier wipe may be only in the cache.
        let remains = self.end.offset..self.padded_bytes;
        write_zeros(disk, file, remains, buffer).map_err(FilesError::Disk)?;
        disk.sync(file).map_err(FilesError::Disk)?;
        if self.received_bytes.take().is_some() {
            disk.remove(FileName::SnapshotPart)
                .map_err(FilesError::Disk)?;
        }
        // The last process may have been killed between a rename and its sync.
        disk.sync_names().map_err(FilesError::Disk)
    }

    /// Whether the node has yet to take some of the stored records. Until it has, nothing is written.
    pub fn has_backlog(&self) -> bool {
        matches!(self.phase, Phase::Backlog(_))
    }

    /// Offers the backlog to `poll_persist`, which reads while the node is paused in recovery. Once
    /// the node has taken the last record, returns its sequence number for `handle_persisted`.
    /// Until then, drain `poll_event` and call this again.
    pub fn replay_backlog<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
        mut poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) -> Result<Option<u64>, FilesError<D::Error>> {
        let Phase::Backlog(start) = self.phase else {
            return Ok(None);
        };
        // So that no record is found too long after the node has taken the one before it.
        if buffer.len() < self.longest_record_bytes() {
            return Err(BufferTooSmall::new(self.longest_record_bytes()).into());
        }
        let mut reader = LogReader::new(&self.identity, buffer, AHEAD_BYTES)?;
        let mut cursor = Cursor::at(start);
        let mut last_taken = None;
        loop {
            let mut found = None;
            reader.walk_whole(disk, &mut cursor, self.end, |_, record| {
                found = Some(record.summary());
                ControlFlow::Break(())
            })?;
            let Some(stored) = found else {
                self.phase = Phase::Ready;
                return Ok(last_taken);
            };
            let at = cursor.next;
            self.phase = Phase::Backlog(at);
            match poll_persist(reader.bytes(disk, at, stored.len)?) {
                Ok(None) => return Ok(None),
                Ok(Some(taken)) if taken == stored => last_taken = Some(stored.sequence),
                // The node is not paused, and wants to store a record that skips the backlog.
                _ => return Err(FilesError::Refused(at.name(), at.offset, RecoverError::Gap)),
            }
            cursor.next = at.after(stored.len);
        }
    }
}
