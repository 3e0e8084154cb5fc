//! The metadata stored with every version: where its write went, and which keys it had.

use txkit_base::{DecodeError, Reader, Writer, mix};

use crate::ids::{MAX_PARTITIONS, PartitionSet, Timestamp};
use crate::limits::Algorithm;

const PARTICIPANT_BYTES: usize = 9;
const BLOOM_BYTES: usize = 32;

/// The longest manifest of a write of `keys` keys.
pub(crate) fn max_bytes(keys: u16) -> usize {
    4 + PARTICIPANT_BYTES * usize::from(keys.min(MAX_PARTITIONS))
        + BLOOM_BYTES.max(8 * usize::from(keys))
}

/// The four bits that stand for a key in a Bloom filter.
#[inline]
fn bloom_bits(fingerprint: u64) -> impl Iterator<Item = (usize, u8)> {
    let bits = (mix(fingerprint) as u32).to_le_bytes();
    bits.into_iter()
        .map(|bit| (usize::from(bit / 8), 1 << (bit % 8)))
}

/// A checked view of an encoded manifest.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Manifest<'b> {
    pub(crate) encoded: &'b [u8],
    pub(crate) algorithm: Algorithm,
    participants: &'b [u8],
    siblings: &'b [u8],
}

impl<'b> Manifest<'b> {
    pub(crate) fn encode(
        out: &mut Writer<'_>,
        algorithm: Algorithm,
        participants: PartitionSet,
        boot_of: impl Fn(u16) -> u64,
        fingerprints: impl ExactSizeIterator<Item = u64>,
    ) {
        out.u8(algorithm as u8);
        out.u8(participants.len() as u8);
        for partition in participants.iter() {
            out.u8(partition as u8);
            out.u64(boot_of(partition));
        }
        match algorithm {
            Algorithm::Fast => {
                out.u16(fingerprints.len() as u16);
                fingerprints.for_each(|fingerprint| out.u64(fingerprint));
            }
            Algorithm::Small => {}
            Algorithm::Hybrid => {
                let mut filter = [0; BLOOM_BYTES];
                fingerprints
                    .flat_map(bloom_bits)
                    .for_each(|(byte, bit)| filter[byte] |= bit);
                out.bytes(&filter);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let start = input.rest();
        let algorithm = Algorithm::decode(input)?;
        let count = usize::from(input.u8()?);
        let participants = input.bytes(count * PARTICIPANT_BYTES)?;
        let sibling_bytes = match algorithm {
            Algorithm::Fast => usize::from(input.u16()?) * 8,
            Algorithm::Small => 0,
            Algorithm::Hybrid => BLOOM_BYTES,
        };
        let siblings = input.bytes(sibling_bytes)?;
        let encoded = &start[..start.len() - input.rest().len()];
        Ok(Self {
            encoded,
            algorithm,
            participants,
            siblings,
        })
    }

    /// Each partition that the write went to, with the boot epoch that it had then.
    #[inline]
    pub(crate) fn participants(&self) -> impl Iterator<Item = (u16, u64)> + use<'b> {
        let mut input = Reader::new(self.participants);
        core::iter::from_fn(move || Some((u16::from(input.u8().ok()?), input.u64().ok()?)))
    }

    /// The boot epoch that `partition` had, if the write went there.
    #[inline]
    pub(crate) fn boot_of(&self, partition: u16) -> Option<u64> {
        self.participants()
            .find(|&(index, _)| index == partition)
            .map(|(_, boot)| boot)
    }

    /// The fingerprints of the write's keys. For [`Algorithm::Fast`] only.
    #[inline]
    pub(crate) fn fingerprints(&self) -> impl Iterator<Item = u64> + use<'b> {
        let mut input = Reader::new(self.siblings);
        core::iter::from_fn(move || input.u64().ok())
    }

    /// Whether the Bloom filter, if there is one, admits the key.
    #[inline]
    pub(crate) fn admits(&self, fingerprint: u64) -> bool {
        self.algorithm != Algorithm::Hybrid
            || bloom_bits(fingerprint).all(|(byte, bit)| self.siblings[byte] & bit != 0)
    }
}

/// What a version says about its key.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Content<'b> {
    Deleted,
    Value(&'b [u8]),
    /// There is a value, but RAMP-Small's first round does not carry it.
    Withheld,
}

impl<'b> Content<'b> {
    /// Nothing may follow: a value runs to the end of its image.
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        match self {
            Self::Deleted => out.u8(0),
            Self::Value(value) => {
                out.u8(1);
                out.bytes(value);
            }
            Self::Withheld => out.u8(2),
        }
    }

    pub(crate) fn value(self) -> Option<&'b [u8]> {
        match self {
            Self::Value(value) => Some(value),
            Self::Deleted | Self::Withheld => None,
        }
    }

    #[inline]
    pub(crate) fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        match bytes {
            [0] => Ok(Self::Deleted),
            [1, value @ ..] => Ok(Self::Value(value)),
            [2] => Ok(Self::Withheld),
            _ => Err(DecodeError::Invalid("version content")),
        }
    }
}

/// A version as a reader gets it, in a reply or from a one-sided read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Image<'b> {
    pub(crate) timestamp: Timestamp,
    pub(crate) manifest: Manifest<'b>,
    pub(crate) content: Content<'b>,
}

impl<'b> Image<'b> {
    #[inline(always)]
    pub(crate) fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let mut input = Reader::new(bytes);
        Ok(Self {
            timestamp: Timestamp::decode(&mut input)?,
            manifest: Manifest::decode(&mut input)?,
            content: Content::decode(input.rest())?,
        })
    }
}
