//! HydraDB's frame: a size, an indicator, the body padded to a word, and a second indicator.
//!
//! The indicators depend on the connection's nonce and the frame's number, so neither an earlier
//! frame nor a user's bytes can pass for one, and a slot needs no clearing.

use txkit_base::{checksum, mix};

pub(crate) const HEADER_BYTES: usize = 16;
pub(crate) const OVERHEAD_BYTES: usize = HEADER_BYTES + 8;

/// The size word: the body's length, and in the top bit whether the message goes on.
#[derive(Clone, Copy)]
pub(crate) struct Size(pub(crate) u64);

impl Size {
    #[inline]
    pub(crate) fn new(body_bytes: usize, more: bool) -> Self {
        Self(body_bytes as u64 | u64::from(more) << 63)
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
    pub(crate) fn trailer_offset(self) -> usize {
        HEADER_BYTES + self.body_bytes().next_multiple_of(8)
    }

    #[inline]
    pub(crate) fn first_indicator(self, nonce: u64, number: u64) -> u64 {
        mix(mix(nonce.wrapping_add(number)) ^ self.0) | 1
    }
}

/// `body` is given where the fabric may place bytes out of order.
#[inline]
pub(crate) fn second_indicator(first: u64, body: Option<&[u8]>) -> u64 {
    first.rotate_left(32) ^ body.map_or(0, checksum)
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
        let size = Size::new(5, true);
        assert_eq!((size.0, size.trailer_offset()), (0x8000_0000_0000_0005, 24));
        let first = size.first_indicator(7, 2);
        assert_eq!(first, 0x39b3_d032_a112_f043);
        assert_eq!(second_indicator(first, Some(b"")), 0x8c14_7046_0160_44f0);
        assert_eq!(credit_word(7, 8), 0x34ea_1539_0000_0008);
    }
}
