//! Appends records to the log, in groups that share a sync.

use core::ops::Range;

use txkit_base::{BufferTooSmall, Disk};

use super::identity::Identity;
use super::log::{Location, MARK_BYTES, write_zeros};
use super::{FileName, Files, FilesError, Phase};
use crate::stored::Persist;

/// Space comes back a file at a time, and the number of files does not grow with the data.
const FILES_PER_INTERVAL: u64 = 4;
/// A file grows by up to this many zeros at a time, so that most syncs change no metadata.
const PADDING_BYTES: u64 = 1 << 20;
/// Larger groups would only pay for writing everything twice.
const MAX_PADDED_GROUP_BYTES: usize = 64 << 10;

/// The job of making a group of records durable.
#[derive(Debug)]
#[must_use = "nothing more is appended until it has run and is finished"]
pub struct Append {
    start: Location,
    len: usize,
    /// That of the group's last record.
    sequence: u64,
    starts_file: bool,
    padding: Range<u64>,
    mark: [u8; MARK_BYTES],
    /// The next identity, if the stored one does not know that this file has records.
    identity: Option<Identity>,
}

/// Proof that an [`Append`] has run, for [`Files::finish_append`].
#[derive(Debug)]
#[must_use = "nothing more is appended until it is finished"]
pub struct Appended {
    end: Location,
    sequence: u64,
}

/// How far a log goes. No crash takes a log back before an end that was durable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LogEnd {
    /// The number of the newest [log file](FileName::Log).
    pub file: u64,
    /// The sequence number of the last record, or 0 if there is none.
    pub sequence: u64,
}

impl Appended {
    /// The log's end with this group, which is durable.
    pub fn log_end(&self) -> LogEnd {
        LogEnd {
            file: self.end.file,
            sequence: self.sequence,
        }
    }
}

impl Append {
    /// Whether the group begins a new log file.
    pub fn starts_file(&self) -> bool {
        self.starts_file
    }

    /// Writes and syncs the group. `buffer` is the one that [`Files::begin_append`] filled, and is
    /// overwritten. Panics if it is shorter than the group.
    pub fn run<D: Disk<FileName>>(
        self,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<Appended, D::Error> {
        let file = self.start.name();
        let end = self.start.after(self.len);
        if self.starts_file {
            // The name must be durable before the identity counts on it.
            disk.create(file)?;
            disk.sync_names()?;
        }
        disk.write(file, self.start.offset, &buffer[..self.len])?;
        write_zeros(disk, file, self.padding, buffer)?;
        disk.sync(file)?;
        // The mark vouches for the sync, so it comes after it. The next sync makes it durable.
        disk.write(file, end.offset, &self.mark)?;
        // Before anything in this file is acknowledged, so that the file's loss will be noticed.
        if let Some(identity) = &self.identity {
            identity.store(disk)?;
        }
        Ok(Appended {
            end: end.after(MARK_BYTES),
            sequence: self.sequence,
        })
    }
}

impl Files<'_> {
    /// Makes durable as many records of `poll_persist` as fit in `buffer`, and returns the sequence
    /// number for `handle_persisted`. While there is a backlog, it is
    /// [`replay_backlog`](Self::replay_backlog) instead.
    pub fn append<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
        poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) -> Result<Option<u64>, FilesError<D::Error>> {
        if self.has_backlog() {
            return self.replay_backlog(disk, buffer, poll_persist);
        }
        if !self.can_append() {
            return Err(FilesError::NotReady);
        }
        let Some(append) = self.begin_append(buffer, poll_persist)? else {
            return Ok(None);
        };
        let appended = append.run(disk, buffer).map_err(FilesError::Disk)?;
        Ok(Some(self.finish_append(appended)))
    }

    /// After [`replay`](Self::replay), the log's end, with any backlog but no unfinished job.
    pub fn log_end(&self) -> LogEnd {
        LogEnd {
            file: self.end.file,
            sequence: self.last_sequence,
        }
    }

    fn can_append(&self) -> bool {
        self.phase == Phase::Ready && !self.is_appending
    }

    /// Takes as many records of `poll_persist` as fit in `buffer`, and returns the job of storing
    /// them. `None` if there are none, the last job is unfinished, or replay is.
    pub fn begin_append(
        &mut self,
        buffer: &mut [u8],
        mut poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) -> Result<Option<Append>, BufferTooSmall> {
        if !self.can_append() {
            return Ok(None);
        }
        let full_bytes = self.interval_bytes() / FILES_PER_INTERVAL;
        let next_file = self.end.file.checked_add(1);
        let next_file = next_file.filter(|_| self.end.offset > full_bytes);
        let start = next_file.map_or(self.end, Location::start_of);
        let mut len = 0;
        let mut last_sequence = None;
        loop {
            let record = match poll_persist(&mut buffer[len..]) {
                Ok(Some(record)) => record,
                Err(short) if len == 0 => return Err(short),
                Ok(None) | Err(_) => break,
            };
            self.index.push(start.after(len), record);
            len += record.len;
            last_sequence = Some(record.sequence);
        }
        let Some(sequence) = last_sequence else {
            return Ok(None);
        };
        self.is_appending = true;
        self.logged_bytes += (len + MARK_BYTES) as u64;
        if next_file.is_some() {
            self.padded_bytes = 0;
        }
        let end = start.after(len);
        Ok(Some(Append {
            start,
            len,
            sequence,
            starts_file: next_file.is_some(),
            padding: self.pad(end, len, full_bytes),
            mark: end.mark(self.identity.salt),
            identity: (start.file >= self.identity.logs).then(|| Identity {
                logs: start.file.saturating_add(1),
                ..self.identity.clone()
            }),
        }))
    }

    /// The zeros to write after a group. None go past `full_bytes`, where the next file takes over.
    fn pad(&mut self, end: Location, group_bytes: usize, full_bytes: u64) -> Range<u64> {
        let has_room = end.after(MARK_BYTES).offset <= self.padded_bytes;
        if has_room || group_bytes >= MAX_PADDED_GROUP_BYTES {
            return end.offset..end.offset;
        }
        self.padded_bytes = full_bytes.clamp(end.offset, end.offset + PADDING_BYTES);
        end.offset..self.padded_bytes
    }

    /// Notes that the group is durable, and returns the sequence number for `handle_persisted`.
    pub fn finish_append(&mut self, appended: Appended) -> u64 {
        debug_assert!(self.is_appending && self.end < appended.end);
        self.is_appending = false;
        self.end = appended.end;
        self.last_sequence = appended.sequence;
        self.identity.logs = self.end.file.saturating_add(1);
        appended.sequence
    }
}
