//! The length and checksum at the start of a stored record or snapshot, read apart from the rest.

use txkit_base::{BufferTooSmall, Checksum, DecodeError, Disk, Reader};

use super::error::DiskResult;
use super::{FileName, FilesError};
use crate::stored::SEAL_BYTES;

/// Room for a seal or a mark, and for a search to get past one.
const MIN_BUFFER_BYTES: usize = 64;

pub(super) fn check_buffer(buffer: &[u8]) -> Result<(), BufferTooSmall> {
    if buffer.len() < MIN_BUFFER_BYTES {
        return Err(BufferTooSmall::new(MIN_BUFFER_BYTES));
    }
    Ok(())
}

/// Reads from a file that must exist, and gives the length read.
pub(super) fn read<D: Disk<FileName>>(
    disk: &mut D,
    file: FileName,
    offset: u64,
    buffer: &mut [u8],
) -> DiskResult<usize, D> {
    let len = disk.read(file, offset, buffer).map_err(FilesError::Disk)?;
    len.ok_or(FilesError::Missing(file))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Seal {
    /// The whole length, which is at least the seal's own. It may be torn or damaged.
    pub(super) len: u64,
    checksum: u64,
}

impl Seal {
    pub(super) fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let mut input = Reader::new(bytes);
        Ok(Self {
            len: input.u64()?.max(SEAL_BYTES as u64),
            checksum: input.u64()?,
        })
    }

    /// The seal at the start of `file`, if there is such a file.
    pub(super) fn load<D: Disk<FileName>>(
        disk: &mut D,
        file: FileName,
    ) -> DiskResult<Option<Self>, D> {
        let mut bytes = [0; SEAL_BYTES];
        let len = disk.read(file, 0, &mut bytes).map_err(FilesError::Disk)?;
        len.map(|len| Self::decode(&bytes[..len]))
            .transpose()
            .map_err(|cause| FilesError::Damaged(file, 0, cause))
    }

    /// What is wrong with the sealed bytes at `offset`, if anything. They need not fit in `buffer`.
    pub(super) fn find_fault<D: Disk<FileName>>(
        self,
        disk: &mut D,
        file: FileName,
        offset: u64,
        buffer: &mut [u8],
    ) -> DiskResult<Option<DecodeError>, D> {
        let mut sum = Checksum::default();
        let mut done = SEAL_BYTES as u64;
        while done < self.len {
            let len = (self.len - done).min(buffer.len() as u64) as usize;
            if read(disk, file, offset + done, &mut buffer[..len])? < len {
                return Ok(Some(DecodeError::Truncated));
            }
            sum.update(&buffer[..len]);
            done += len as u64;
        }
        Ok((sum.finish() != self.checksum).then_some(DecodeError::Invalid("checksum")))
    }
}
