//! One transaction in a log: its length, its timestamp and its writes.

use txkit_base::{DecodeError, Reader, Writer};

/// The length of the writes (8) and the timestamp (8).
pub(crate) const HEADER_BYTES: usize = 16;
const WRITE_HEADER_BYTES: usize = 8;
/// The most that an entry with one write takes besides its key and value.
pub(crate) const OVERHEAD_BYTES: usize = 40;
/// In place of a length.
const DELETED: u64 = (1 << 24) - 1;

#[inline(always)]
pub(crate) fn write_bytes(payload_len: Option<usize>) -> usize {
    WRITE_HEADER_BYTES + payload_len.unwrap_or(0)
}

/// The size of an entry whose writes take `len`. Entries start on multiples of 8.
#[inline(always)]
pub(crate) fn entry_bytes(len: usize) -> usize {
    HEADER_BYTES + len.next_multiple_of(8)
}

/// Fills in the header and the padding of an entry whose writes are in place.
#[inline(always)]
pub(crate) fn finish(entry: &mut [u8], ts: u64, len: usize) {
    entry[..HEADER_BYTES].copy_from_slice([len as u64, ts].map(u64::to_le_bytes).as_flattened());
    entry[HEADER_BYTES + len..entry_bytes(len)]
        .iter_mut()
        .for_each(|byte| *byte = 0);
}

/// The length of the writes, and the timestamp.
#[inline(always)]
pub(crate) fn decode_header(input: &mut Reader<'_>) -> Result<(usize, u64), DecodeError> {
    Ok((input.u64()?.min(1 << 30) as usize, input.u64()?))
}

/// The timestamp and the writes of the next entry.
pub(crate) fn decode<'b>(input: &mut Reader<'b>) -> Result<(u64, Reader<'b>), DecodeError> {
    let (len, ts) = decode_header(input)?;
    Ok((
        ts,
        Reader::new(&input.bytes(len.next_multiple_of(8))?[..len]),
    ))
}

#[derive(Clone, Copy)]
pub(crate) struct Write<'b> {
    pub(crate) table: u8,
    pub(crate) id: u32,
    /// None for a delete.
    pub(crate) payload: Option<&'b [u8]>,
}

impl<'b> Write<'b> {
    #[inline(always)]
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        let len = self.payload.map_or(DELETED, |payload| payload.len() as u64);
        out.u64(u64::from(self.id) | u64::from(self.table) << 32 | len << 40);
        out.bytes(self.payload.unwrap_or_default());
    }

    #[inline(always)]
    pub(crate) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let word = input.u64()?;
        let payload = (word >> 40 != DELETED)
            .then(|| input.bytes((word >> 40) as usize))
            .transpose()?;
        Ok(Self {
            table: (word >> 32) as u8,
            id: word as u32,
            payload,
        })
    }
}
