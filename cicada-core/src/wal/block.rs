//! What one write puts in a log or a checkpoint: a header and some entries.
//!
//! A block is written only once the one before it is durable. So a bad block with a good header
//! after it is damage, and one with none is a write that a crash tore.

use txkit_base::{DecodeError, Reader, Writer, checksum, hash, mix};

use super::disk::{Disk, FileName, JournalError};

pub(crate) const HEADER_BYTES: usize = 40;
/// With the format's version.
const MAGIC: [u8; 3] = *b"cb\x01";
const CHECKED_BYTES: usize = HEADER_BYTES - 8;

#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Of the entries.
    pub(super) len: usize,
    /// Nothing follows it in this file.
    pub(super) is_last: bool,
    pub(super) watermark: u64,
    /// The cut when it was made.
    pub(super) cut: u64,
}

/// Where a block belongs. Its header's checksum depends on this, so neither a user's value nor a
/// block from elsewhere passes for one.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) salt: u64,
    pub(super) file: FileName,
    pub(super) offset: u64,
}

impl Place {
    fn sum(self, checked: &[u8]) -> u64 {
        let file = match self.file {
            FileName::Log(generation, worker) => generation << 9 | u64::from(worker),
            FileName::Checkpoint(generation) => generation << 9 | 256,
            _ => 0,
        };
        hash(mix(self.salt ^ file) ^ self.offset, checked)
    }

    /// Writes the header in front of the entries in `buffer`, and gives the block's length.
    pub(super) fn seal(self, header: Header, buffer: &mut [u8]) -> usize {
        let (front, entries) = buffer.split_at_mut(HEADER_BYTES);
        let mut out = Writer::new(front);
        out.bytes(&MAGIC);
        out.u8(header.is_last.into());
        out.u32(header.len as u32);
        out.u64(header.watermark);
        out.u64(header.cut);
        out.u64(checksum(&entries[..header.len]));
        let sum = self.sum(&front[..CHECKED_BYTES]);
        front[CHECKED_BYTES..].copy_from_slice(&sum.to_le_bytes());
        HEADER_BYTES + header.len
    }

    /// The header at the start of `bytes`, and the checksum of its entries.
    fn header(self, bytes: &[u8]) -> Result<(Header, u64), DecodeError> {
        let mut input = Reader::new(bytes);
        if input.array()? != MAGIC {
            return Err(DecodeError::Invalid("start of a block"));
        }
        let header = Header {
            is_last: input.u8()? != 0,
            len: input.u32()? as usize,
            watermark: input.u64()?,
            cut: input.u64()?,
        };
        let (entries_sum, sum) = (input.u64()?, input.u64()?);
        if sum == self.sum(&bytes[..CHECKED_BYTES]) {
            Ok((header, entries_sum))
        } else {
            Err(DecodeError::Invalid("checksum"))
        }
    }

    fn fill<'b, D: Disk>(
        self,
        disk: &mut D,
        skip: usize,
        buffer: &'b mut [u8],
    ) -> Result<&'b [u8], JournalError<D::Error>> {
        let len = disk
            .read(self.file, self.offset + skip as u64, buffer)
            .map_err(JournalError::Disk)?;
        Ok(&buffer[..len
            .ok_or(JournalError::Missing(self.file))?
            .min(buffer.len())])
    }

    /// Reads the block here to the start of `buffer`, or tells why there is none.
    pub(super) fn read<D: Disk>(
        self,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<Result<Header, DecodeError>, JournalError<D::Error>> {
        let (front, rest) = buffer.split_at_mut(HEADER_BYTES);
        let (header, sum) = match self.header(self.fill(disk, 0, front)?) {
            Ok(found) => found,
            Err(cause) => return Ok(Err(cause)),
        };
        let entries = rest
            .get_mut(..header.len)
            .ok_or(self.damaged(DecodeError::Invalid("length of a block")))?;
        Ok(match self.fill(disk, HEADER_BYTES, entries)? {
            entries if entries.len() < header.len => Err(DecodeError::Truncated),
            entries if checksum(entries) != sum => Err(DecodeError::Invalid("checksum")),
            _ => Ok(header),
        })
    }

    /// Whether any header lies here or further on.
    pub(super) fn has_header<D: Disk>(
        mut self,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<bool, JournalError<D::Error>> {
        loop {
            let bytes = self.fill(disk, 0, buffer)?;
            let Some(last) = bytes.len().checked_sub(HEADER_BYTES) else {
                return Ok(false);
            };
            for start in (0..=last).step_by(8) {
                if self.header(&bytes[start..]).is_ok() {
                    return Ok(true);
                }
                self.offset += 8;
            }
        }
    }

    pub(super) fn after(self, header: Header) -> Self {
        Self {
            offset: self.offset + (HEADER_BYTES + header.len) as u64,
            ..self
        }
    }

    pub(super) fn damaged<E>(self, cause: DecodeError) -> JournalError<E> {
        JournalError::Damaged(self.file, self.offset, cause)
    }
}
