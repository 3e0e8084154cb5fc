//! A slot's layout, and the checks that a reader makes on its copy.

use txkit_base::{DecodeError, Reader, checksum};

/// State (8), checksum (8), boot epoch (8), incarnation (8), key length (4), image length (4).
pub(crate) const HEADER_BYTES: usize = 40;
/// The checksum covers everything from here to the image's end.
pub(crate) const CHECKED_FROM: usize = 16;
/// In the state word, whose other bits are the slot's size.
pub(crate) const INVALID: u64 = 1;

/// Why a one-sided read gave no image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Miss {
    /// The invalid bit is set.
    #[error("the slot is being rewritten, or is retired")]
    Invalid,
    /// The bytes are a mixture.
    #[error("the slot changed while it was read")]
    Torn,
    /// The key, incarnation or boot epoch is another.
    #[error("the slot now holds something else")]
    Reused,
}

impl From<DecodeError> for Miss {
    fn from(_: DecodeError) -> Self {
        Self::Torn
    }
}

/// The bytes that a one-sided read brought, which may be anything.
#[derive(Clone, Copy, Debug)]
pub struct RawSlot<'b> {
    pub(crate) bytes: &'b [u8],
    pub(crate) key: &'b [u8],
    pub(crate) boot: u64,
    pub(crate) incarnation: u64,
}

impl<'b> RawSlot<'b> {
    /// The bytes, unchecked.
    pub fn bytes(&self) -> &'b [u8] {
        self.bytes
    }

    /// The image, if the bytes are one whole, valid version of the slot that was asked for.
    #[inline]
    pub fn validate(&self) -> Result<&'b [u8], Miss> {
        let mut input = Reader::new(self.bytes);
        let (state, sum, boot, incarnation) =
            (input.u64()?, input.u64()?, input.u64()?, input.u64()?);
        if (boot, incarnation) != (self.boot, self.incarnation) {
            return Err(Miss::Reused);
        }
        if state & INVALID != 0 {
            return Err(Miss::Invalid);
        }
        let (key_len, image_len) = (input.u32()? as usize, input.u32()? as usize);
        let (key, image) = (input.bytes(key_len)?, input.bytes(image_len)?);
        if sum != checksum(&self.bytes[CHECKED_FROM..HEADER_BYTES + key_len + image_len]) {
            return Err(Miss::Torn);
        }
        if key == self.key {
            Ok(image)
        } else {
            Err(Miss::Reused)
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn validate(bytes: &[u8]) -> Result<&[u8], Miss> {
        let slot = RawSlot {
            bytes,
            key: b"k",
            boot: 0,
            incarnation: 0,
        };
        slot.validate()
    }

    proptest! {
        #[test]
        fn a_slot_with_any_byte_changed_or_missing_is_a_miss(
            image in vec(any::<u8>(), 0..200), at: prop::sample::Index, change in 1..=255_u8,
        ) {
            let lengths = [1, image.len() as u32].map(u32::to_le_bytes);
            let checked = [&[0; 16], lengths.as_flattened(), b"k", &image].concat();
            let mut bytes = [&[0; 8], &checksum(&checked).to_le_bytes(), &checked[..]].concat();
            prop_assert_eq!(validate(&bytes), Ok(&image[..]));
            // Readers have no use for the size in the state word.
            let at = 8 + at.index(bytes.len() - 8);
            prop_assert!(validate(&bytes[..at]).is_err());
            bytes[at] ^= change;
            prop_assert!(validate(&bytes).is_err());
        }
    }
}
