//! Reads the log's files: records, with a mark after each group that was synced.
//!
//! A mark is written only once all before it is durable. So a bad record with a mark after it is
//! damage, and one with none is a write that a crash tore, which nobody was told of.

use core::ops::{ControlFlow, Range};

use txkit_base::{BufferTooSmall, DecodeError, Disk, mix};

use super::error::DiskResult;
use super::identity::Identity;
use super::seal::{self, Seal};
use super::{FileName, FilesError};
use crate::stored::{Record, SEAL_BYTES};

pub(super) const MARK_BYTES: usize = 16;
/// No record starts like this.
const MARK_START: [u8; 8] = *b"\xffsynced\xff";

/// A byte of the log. Later ones compare as greater.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Location {
    pub(super) file: u64,
    pub(super) offset: u64,
}

impl Location {
    pub(super) fn start_of(file: u64) -> Self {
        Self { file, offset: 0 }
    }

    pub(super) fn name(self) -> FileName {
        FileName::Log(self.file)
    }

    pub(super) fn after(self, bytes: usize) -> Self {
        Self {
            offset: self.offset + bytes as u64,
            ..self
        }
    }

    /// The mark that belongs here, and nowhere else.
    pub(super) fn mark(self, salt: u64) -> [u8; MARK_BYTES] {
        let proof = mix(salt ^ mix(self.file) ^ self.offset).to_le_bytes();
        let mut mark = [0; MARK_BYTES];
        mark.copy_from_slice([MARK_START, proof].as_flattened());
        mark
    }

    fn has_mark(self, salt: u64, bytes: &[u8]) -> bool {
        bytes.starts_with(&MARK_START) && bytes.starts_with(&self.mark(salt))
    }

    pub(super) fn damaged<E>(self, cause: DecodeError) -> FilesError<E> {
        FilesError::Damaged(self.name(), self.offset, cause)
    }
}

/// How far a walk through the log has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Cursor {
    pub(super) next: Location,
    /// Where the last mark that it passed in this file starts, or 0.
    pub(super) last_mark: u64,
}

impl Cursor {
    pub(super) fn at(next: Location) -> Self {
        Self { next, last_mark: 0 }
    }
}

/// What follows the last whole record or mark of a file.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tail {
    /// Why it is no record.
    pub(super) cause: DecodeError,
    /// Its length without the zeros at its end.
    pub(super) torn_bytes: u64,
    /// The length of the whole file.
    pub(super) file_bytes: u64,
}

enum Item<'b> {
    Record(Record<'b>),
    Mark,
    Neither(DecodeError),
}

/// Reads the log through the caller's buffer, which must hold the longest record.
pub(super) struct LogReader<'b> {
    buffer: &'b mut [u8],
    salt: u64,
    /// Files below this number are known to have had a record.
    logs: u64,
    /// How much to read at once, if the buffer allows.
    ahead_bytes: usize,
    /// The buffer starts with `held_bytes` of the log from here.
    held: Location,
    held_bytes: usize,
}

impl<'b> LogReader<'b> {
    pub(super) fn new(
        identity: &Identity,
        buffer: &'b mut [u8],
        ahead_bytes: usize,
    ) -> Result<Self, BufferTooSmall> {
        seal::check_buffer(buffer)?;
        Ok(Self {
            buffer,
            salt: identity.salt,
            logs: identity.logs,
            ahead_bytes,
            held: Location::default(),
            held_bytes: 0,
        })
    }

    /// The `len` bytes from `at`, or those up to the file's end. The buffer must hold that many.
    pub(super) fn bytes<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        at: Location,
        len: usize,
    ) -> DiskResult<&mut [u8], D> {
        if self.held <= at && at.after(len) <= self.held.after(self.held_bytes) {
            let start = (at.offset - self.held.offset) as usize;
            return Ok(&mut self.buffer[start..start + len]);
        }
        let wanted = self.ahead_bytes.clamp(len, self.buffer.len());
        self.held = at;
        self.held_bytes = seal::read(disk, at.name(), at.offset, &mut self.buffer[..wanted])?;
        Ok(&mut self.buffer[..len.min(self.held_bytes)])
    }

    fn item<D: Disk<FileName>>(&mut self, disk: &mut D, at: Location) -> DiskResult<Item<'_>, D> {
        let salt = self.salt;
        let start = self.bytes(disk, at, SEAL_BYTES.max(MARK_BYTES))?;
        if at.has_mark(salt, start) {
            return Ok(Item::Mark);
        }
        let seal = match Seal::decode(start) {
            Ok(seal) => seal,
            Err(cause) => return Ok(Item::Neither(cause)),
        };
        let len = usize::try_from(seal.len).unwrap_or(usize::MAX);
        if len > self.buffer.len() {
            // A torn length can be any number, so only a whole record may ask for more room.
            self.held_bytes = 0;
            return match seal.find_fault(disk, at.name(), at.offset, self.buffer)? {
                Some(cause) => Ok(Item::Neither(cause)),
                None => Err(BufferTooSmall::new(len).into()),
            };
        }
        let record = Record::decode(self.bytes(disk, at, len)?);
        Ok(record.map_or_else(Item::Neither, Item::Record))
    }

    /// Reads from `at`, where no record starts, to the file's end. A mark there proves damage.
    fn tail<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        at: Location,
        cause: DecodeError,
    ) -> DiskResult<Tail, D> {
        // Its checksum is right, so a later version wrote it whole.
        if let DecodeError::Version(_) = cause {
            return Err(at.damaged(cause));
        }
        let salt = self.salt;
        let piece_bytes = self.buffer.len();
        let mut torn_bytes = 0;
        let mut from = at;
        loop {
            let piece = self.bytes(disk, from, piece_bytes)?;
            if let Some(last) = piece.iter().rposition(|&byte| byte != 0) {
                if (0..=last).any(|skip| from.after(skip).has_mark(salt, &piece[skip..])) {
                    return Err(at.damaged(cause));
                }
                torn_bytes = from.after(last + 1).offset - at.offset;
            }
            if piece.len() < piece_bytes {
                return Ok(Tail {
                    cause,
                    torn_bytes,
                    file_bytes: from.after(piece.len()).offset,
                });
            }
            // The pieces overlap, so that every mark lies whole in one.
            from = from.after(piece_bytes - (MARK_BYTES - 1));
        }
    }

    /// Gives `visit` each record from the cursor on, until it breaks or the cursor is at `until`.
    /// If the file of `until` has no more records before that, returns its tail.
    ///
    /// After a break or an error the cursor is at the record in question.
    pub(super) fn walk<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        cursor: &mut Cursor,
        until: Location,
        mut visit: impl FnMut(Location, &Record<'_>) -> DiskResult<ControlFlow<()>, D>,
    ) -> DiskResult<Option<Tail>, D> {
        while cursor.next < until {
            let at = cursor.next;
            match self.item(disk, at)? {
                Item::Record(record) => {
                    if visit(at, &record)?.is_break() {
                        break;
                    }
                    cursor.next = at.after(record.summary().len);
                }
                Item::Mark => {
                    cursor.last_mark = at.offset;
                    cursor.next = at.after(MARK_BYTES);
                }
                Item::Neither(cause) => {
                    let tail = self.tail(disk, at, cause)?;
                    let is_last = at.file == until.file;
                    // The next file is begun only once this one is synced, but for its last mark.
                    if !is_last && tail.torn_bytes > MARK_BYTES as u64 {
                        return Err(at.damaged(cause));
                    }
                    if at.offset == 0 && at.file < self.logs {
                        return Err(at.damaged(DecodeError::Truncated));
                    }
                    if is_last {
                        return Ok(Some(tail));
                    }
                    *cursor = Cursor::at(Location::start_of(at.file + 1));
                }
            }
        }
        Ok(None)
    }

    /// The same over a stretch that is known to be whole, where a tail is damage too.
    pub(super) fn walk_whole<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        cursor: &mut Cursor,
        until: Location,
        mut visit: impl FnMut(Location, &Record<'_>) -> ControlFlow<()>,
    ) -> DiskResult<(), D> {
        match self.walk(disk, cursor, until, |at, record| Ok(visit(at, record)))? {
            Some(tail) => Err(cursor.next.damaged(tail.cause)),
            None => Ok(()),
        }
    }
}

/// Fills a part of a file with zeros, which it takes from `buffer` after wiping that.
pub(super) fn write_zeros<D: Disk<FileName>>(
    disk: &mut D,
    file: FileName,
    range: Range<u64>,
    buffer: &mut [u8],
) -> Result<(), D::Error> {
    let most = buffer.len() as u64;
    let piece_bytes = |offset: u64| range.end.saturating_sub(offset).min(most) as usize;
    buffer[..piece_bytes(range.start)].fill(0);
    for offset in range.clone().step_by(buffer.len()) {
        disk.write(file, offset, &buffer[..piece_bytes(offset)])?;
    }
    Ok(())
}
