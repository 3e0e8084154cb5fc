//! One file of the log: records, with a mark after each group that was synced.
//!
//! A mark is written only once all before it is durable. So a bad record with a mark after it is
//! damage, and one with none is a write that a crash tore, which nobody was told of.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use raft_batch::Record;
use txkit_base::mix;

use super::StorageError;
use crate::directory::{Directory, DirectoryError, at};

pub(super) const MARK_BYTES: usize = 16;
/// No record starts like this.
const MARK_START: [u8; 8] = *b"\xffsynced\xff";
/// The file grows by up to this many zeros at a time, so that most syncs change no metadata.
static ZEROS: [u8; 1 << 20] = [0; 1 << 20];

#[derive(Debug)]
pub(super) struct Segment {
    pub(super) number: u64,
    pub(super) path: PathBuf,
    pub(super) file: File,
    salt: u64,
}

/// What follows the last mark of a file.
pub(super) struct Tail {
    /// Where that mark starts.
    offset: u64,
    /// The mark, and the whole records after it.
    kept: Vec<u8>,
    /// What is after those, without the zeros at the end.
    torn_bytes: usize,
}

impl Tail {
    /// Where the records and their marks end.
    pub(super) fn end(&self) -> u64 {
        self.offset + self.kept.len() as u64
    }
}

impl Segment {
    pub(super) fn name(number: u64) -> String {
        format!("log-{number:016x}")
    }

    pub(super) fn number_of(name: &str) -> Option<u64> {
        u64::from_str_radix(
            name.strip_prefix("log-")
                .filter(|digits| digits.len() == 16)?,
            16,
        )
        .ok()
    }

    /// Opens the file, and makes it if need be.
    pub(super) fn open(
        directory: &Directory,
        number: u64,
        salt: u64,
    ) -> Result<Self, DirectoryError> {
        let path = directory.file(&Self::name(number));
        let file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
            .map_err(at(&path))?;
        Ok(Self {
            number,
            path,
            file,
            salt: salt ^ mix(number),
        })
    }

    fn mark(&self, offset: u64) -> [u8; MARK_BYTES] {
        let mut mark = [0; MARK_BYTES];
        mark.copy_from_slice([MARK_START, mix(self.salt ^ offset).to_le_bytes()].as_flattened());
        mark
    }

    /// Durably writes `records` at `offset`, and then a mark. `size` is the file's, and no zeros
    /// go past `full_bytes`, where the next file will take over.
    pub(super) fn append(
        &self,
        offset: u64,
        records: &[u8],
        size: &mut u64,
        full_bytes: u64,
    ) -> Result<(), DirectoryError> {
        let end = offset + records.len() as u64;
        let mut write = || {
            self.file.write_all_at(records, offset)?;
            // Large groups would only pay for writing everything twice.
            if end + MARK_BYTES as u64 > *size && records.len() < ZEROS.len() / 16 {
                let zeros = full_bytes.saturating_sub(end).min(ZEROS.len() as u64);
                self.file.write_all_at(&ZEROS[..zeros as usize], end)?;
                *size = end + zeros;
            }
            self.file.sync_data()?;
            self.file.write_all_at(&self.mark(end), end)
        };
        write().map_err(at(&self.path))
    }

    /// Cuts off a torn write, and makes the rest durable.
    ///
    /// What was read after the last mark may be only in the page cache. After a failed sync the
    /// cache even takes it for written, so that another sync alone would pass it over.
    pub(super) fn settle(&self, tail: &Tail) -> Result<(), DirectoryError> {
        if tail.torn_bytes > 0 {
            tracing::warn!(file = %self.path.display(), offset = tail.end(), bytes = tail.torn_bytes, "dropping a write that was cut short");
        }
        self.file
            .write_all_at(&tail.kept, tail.offset)
            .and_then(|()| self.file.set_len(tail.end()))
            .and_then(|()| self.file.sync_all())
            .map_err(at(&self.path))
    }

    /// Gives each record to `visit`, with its offset.
    pub(super) fn scan(
        &self,
        is_last: bool,
        mut visit: impl FnMut(u64, &Record<'_>) -> Result<(), StorageError>,
    ) -> Result<Tail, StorageError> {
        let bytes = std::fs::read(&self.path).map_err(at(&self.path))?;
        let is_mark = |offset: usize| {
            bytes[offset..].starts_with(&MARK_START)
                && bytes[offset..].starts_with(&self.mark(offset as u64))
        };
        let (mut offset, mut marked) = (0, 0);
        loop {
            match Record::decode(&bytes[offset..]) {
                Ok(record) => {
                    visit(offset as u64, &record)?;
                    offset += record.summary().len;
                }
                Err(_) if is_mark(offset) => (marked, offset) = (offset, offset + MARK_BYTES),
                Err(cause) => {
                    // The next file is begun only once this one is synced, but for its last mark.
                    let has_more = !is_last
                        && bytes[offset..]
                            .iter()
                            .skip(MARK_BYTES)
                            .any(|&byte| byte != 0);
                    if has_more
                        || (offset..bytes.len()).any(is_mark)
                        || matches!(cause, txkit_base::DecodeError::Version(_))
                    {
                        return Err(StorageError::Damaged(
                            self.path.clone(),
                            offset as u64,
                            cause,
                        ));
                    }
                    let last_torn = bytes[offset..].iter().rposition(|&byte| byte != 0);
                    return Ok(Tail {
                        offset: marked as u64,
                        kept: bytes[marked..offset].to_vec(),
                        torn_bytes: last_torn.map_or(0, |last| last + 1),
                    });
                }
            }
        }
    }
}
