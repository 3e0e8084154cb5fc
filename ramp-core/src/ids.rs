//! The names of transactions, versions and partitions.

use txkit_base::{DecodeError, Reader, Writer};

/// The most partitions that a cluster can have.
pub const MAX_PARTITIONS: u16 = 128;

/// The 64-bit hash that places `key` and stands for it in metadata. Part of the wire format.
#[inline]
pub fn fingerprint(key: &[u8]) -> u64 {
    txkit_base::checksum(key)
}

/// Which of `partitions` holds `key`.
#[inline]
pub fn partition_of(key: &[u8], partitions: u16) -> u16 {
    place(fingerprint(key), partitions)
}

#[inline]
pub(crate) fn place(fingerprint: u64, partitions: u16) -> u16 {
    ((u128::from(fingerprint) * u128::from(partitions)) >> 64) as u16
}

/// One attempt at a write. A partition hands out `client`, so equal clients still differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct WriteId {
    pub(crate) client: u64,
    pub(crate) sequence: u64,
}

impl WriteId {
    #[inline]
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        out.u64(self.client);
        out.u64(self.sequence);
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            client: input.u64()?,
            sequence: input.u64()?,
        })
    }
}

/// Names a committed write and orders it among all others; for each key the highest wins.
///
/// The default is lower than the timestamp of any write.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Timestamp {
    /// The highest of the participants' proposals, never 0 for a write.
    pub(crate) time: u64,
    pub(crate) write: WriteId,
}

impl Timestamp {
    pub(crate) const ENCODED_BYTES: usize = 24;

    /// The timestamp as numbers that compare as it does.
    pub const fn to_words(self) -> [u64; 3] {
        [self.time, self.write.client, self.write.sequence]
    }

    #[inline]
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        out.u64(self.time);
        self.write.encode(out);
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            time: input.u64()?,
            write: WriteId::decode(input)?,
        })
    }
}

/// A set of partition indexes below [`MAX_PARTITIONS`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct PartitionSet([u64; 2]);

impl PartitionSet {
    pub(crate) fn from_bits(bits: u128) -> Self {
        Self([bits as u64, (bits >> 64) as u64])
    }

    #[inline]
    pub(crate) fn bits(self) -> u128 {
        u128::from(self.0[1]) << 64 | u128::from(self.0[0])
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.0 == [0; 2]
    }

    #[inline]
    pub(crate) fn contains(self, partition: u16) -> bool {
        self.0
            .get(usize::from(partition / 64))
            .is_some_and(|word| word >> (partition % 64) & 1 == 1)
    }

    #[inline]
    pub(crate) fn insert(&mut self, partition: u16) {
        self.0[usize::from(partition / 64)] |= 1 << (partition % 64);
    }

    #[inline]
    pub(crate) fn remove(&mut self, partition: u16) {
        self.0[usize::from(partition / 64)] &= !(1 << (partition % 64));
    }

    #[inline]
    pub(crate) fn first(self) -> Option<u16> {
        (!self.is_empty()).then(|| self.bits().trailing_zeros() as u16)
    }

    pub(crate) fn len(self) -> usize {
        self.bits().count_ones() as usize
    }

    #[inline]
    pub(crate) fn iter(mut self) -> impl Iterator<Item = u16> {
        core::iter::from_fn(move || self.first().inspect(|&partition| self.remove(partition)))
    }
}
