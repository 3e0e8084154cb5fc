//! What two ends tell each other before they connect. docs/verbs.md has the bytes.

use txkit_base::{DecodeError, Reader, Writer};

use super::{Export, VerbsError};
use crate::{ChannelConfig, Mode};

const MAGIC: u64 = u64::from_le_bytes(*b"txkverb\x01");

/// One end's address, settings and remote keys. Show it only to a peer that has proved itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Offer {
    pub(super) mode: Mode,

    pub(super) is_roce: bool,
    pub(super) read_depth: u8,
    pub(super) mtu_bytes: u16,
    pub(super) lid: u16,
    pub(super) queue_pair: u32,
    pub(super) first_packet: u32,
    pub(super) gid: [u8; 16],
    pub(super) nonce: u64,
    pub(super) slots: u32,
    pub(super) slot_bytes: u32,
    pub(super) mailbox_address: u64,
    pub(super) mailbox_key: u32,
    pub(super) table: Export,
}

impl Offer {
    /// The size of the wire form.
    pub const BYTES: usize = 96;

    /// Settings that suit this offer, for the end that answers it. Its ring may be up to 1 GiB, so
    /// check them against your own limits.
    pub fn config(&self) -> ChannelConfig {
        let mut config = ChannelConfig::new(self.mode, self.nonce);
        (config.slots, config.slot_bytes) = (self.slots as usize, self.slot_bytes as usize);
        config
    }

    /// The wire form.
    pub fn to_bytes(&self) -> [u8; Self::BYTES] {
        let mut bytes = [0; Self::BYTES];
        let mut out = Writer::new(&mut bytes);
        out.u64(MAGIC);
        out.bytes(&[self.mode as u8, 0, self.is_roce.into(), self.read_depth]);
        out.u16(self.mtu_bytes);
        out.u16(self.lid);
        out.u32(self.queue_pair);
        out.u32(self.first_packet);
        out.bytes(&self.gid);
        out.u64(self.nonce);
        out.u32(self.slots);
        out.u32(self.slot_bytes);
        out.u64(self.mailbox_address);
        out.u32(self.mailbox_key);
        out.u32(self.table.key);
        out.u64(self.table.address);
        out.u64(self.table.bytes);
        out.u64(self.table.boot);
        bytes
    }

    /// Reads and checks the wire form.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, VerbsError> {
        let offer = Self::decode(Reader::new(bytes))
            .map_err(|_| VerbsError::Offer("it is not of this version"))?;
        let valid = offer.config().check().is_ok()
            && [256, 512, 1024, 2048, 4096].contains(&offer.mtu_bytes)
            && offer.read_depth > 0
            && (offer.queue_pair | offer.first_packet) >> 24 == 0;
        valid
            .then_some(offer)
            .ok_or(VerbsError::Offer("a field is out of range"))
    }

    fn decode(mut input: Reader<'_>) -> Result<Self, DecodeError> {
        let (MAGIC, &[mode @ 0..=1, 0, is_roce @ 0..=1, read_depth]) =
            (input.u64()?, input.bytes(4)?)
        else {
            return Err(DecodeError::Invalid("offer"));
        };
        let offer = Self {
            mode: [Mode::Write, Mode::SendRecv][usize::from(mode)],

            is_roce: is_roce == 1,
            read_depth,
            mtu_bytes: input.u16()?,
            lid: input.u16()?,
            queue_pair: input.u32()?,
            first_packet: input.u32()?,
            gid: input.u128()?.to_le_bytes(),
            nonce: input.u64()?,
            slots: input.u32()?,
            slot_bytes: input.u32()?,
            mailbox_address: input.u64()?,
            mailbox_key: input.u32()?,
            table: Export {
                key: input.u32()?,
                address: input.u64()?,
                bytes: input.u64()?,
                boot: input.u64()?,
            },
        };
        input.finish().map(|()| offer)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const VERSION_1: &[u8; Offer::BYTES] = b"txkverb\x01\x01\0\x01\x10\0\x04\x02\0\x03\0\0\0\x04\0\0\0\
        0123456789abcdef\x05\0\0\0\0\0\0\0\x08\0\0\0\x40\0\0\0\x06\0\0\0\0\0\0\0\x07\0\0\0\x09\0\0\0\
        \x0a\0\0\0\0\0\0\0\x0b\0\0\0\0\0\0\0\x0c\0\0\0\0\0\0\0";

    #[test]
    fn the_format_is_pinned() {
        let offer = Offer {
            mode: Mode::SendRecv,

            is_roce: true,
            read_depth: 16,
            mtu_bytes: 1024,
            lid: 2,
            queue_pair: 3,
            first_packet: 4,
            gid: *b"0123456789abcdef",
            nonce: 5,
            slots: 8,
            slot_bytes: 64,
            mailbox_address: 6,
            mailbox_key: 7,
            table: Export {
                key: 9,
                address: 10,
                bytes: 11,
                boot: 12,
            },
        };
        assert_eq!(
            (&offer.to_bytes(), Offer::from_bytes(VERSION_1).unwrap()),
            (VERSION_1, offer)
        );
    }

    proptest! {
        #[test]
        fn a_damaged_offer_is_refused_or_still_in_range(at in 0..Offer::BYTES, byte: u8) {
            let mut bytes = *VERSION_1;
            bytes[at] = byte;
            prop_assert!(Offer::from_bytes(&bytes[..at]).is_err());
            if let Ok(offer) = Offer::from_bytes(&bytes) {
                prop_assert!(offer.to_bytes() == bytes && offer.config().check().is_ok());
            }
        }
    }
}
