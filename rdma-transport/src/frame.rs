//! HydraDB's frame: a size, an indicator, the body padded to a word, and a second indicator.
//!
//! The indicators depend on the connection's nonce and the frame's number, so neither an earlier
//! frame nor a user's bytes can pass for one, and a slot needs no clearing.

use txkit_base::{checksum, mix};

pub(crate) const HEADER_BYTES: usize = 16;
pub(crate) const OVERHEAD_BYTES: usize = HEADER_BYTES + 8;

/// The size word: the body's length, and two flags in the top bits.
#[derive(Clone, Copy)]
pub(crate) struct Size(pub(crate) u64);

impl Size {
    /// `more` says that the message goes on, and `checksummed` that bytes may land out of order.
    #[inline]
    pub(crate) fn new(body_bytes: usize, more: bool, checksummed: bool) -> Self {
        Self(body_bytes as u64 | u64::from(more) << 63 | u64::from(checksummed) << 62)
    }

    #[inline]
    pub(crate) fn body_bytes(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline]
    pub(crate) fn more(self) -> bool {
        self.0 >> 63 == 1
    }

    #[inline]
    pub(crate) fn is_checksummed(self) -> bool {
        self.0 >> 62 & 1 == 1
    }

    #[inline]
    pub(crate) fn frame_bytes(self) -> usize {
        OVERHEAD_BYTES + self.body_bytes().next_multiple_of(8)
    }

    #[inline]
    pub(crate) fn first_indicator(self, nonce: u64, number: u64) -> u64 {
        mix(mix(nonce.wrapping_add(number)) ^ self.0) | 1
    }

    #[inline]
    pub(crate) fn second_indicator(self, first: u64, body: &[u8]) -> u64 {
        first.rotate_left(32)
            ^ if self.is_checksummed() {
                checksum(body)
            } else {
                0
            }
    }
}

/// A count of consumed frames with a check, so that a torn one is ignored.
#[inline]
pub(crate) fn credit_word(nonce: u64, consumed: u32) -> u64 {
    mix(nonce ^ u64::from(consumed)) << 32 | u64::from(consumed)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_frame_format_is_pinned() {
        let size = Size::new(5, true, false);
        assert_eq!((size.0, size.frame_bytes()), (0x8000_0000_0000_0005, 32));
        let first = size.first_indicator(7, 2);
        assert_eq!(first, 0x39b3_d032_a112_f043);
        assert_eq!(size.second_indicator(first, b""), 0xa112_f043_39b3_d032);
        let size = Size::new(0, false, true);
        assert_eq!(size.0, 0x4000_0000_0000_0000);
        assert_eq!(size.second_indicator(first, b""), 0x8c14_7046_0160_44f0);
        assert_eq!(credit_word(7, 8), 0x34ea_1539_0000_0008);
    }
}
