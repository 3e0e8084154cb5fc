//! The seam between a protocol that owns data and a transport that lets peers read it one-sidedly.

use crate::codec::{DecodeError, Reader, Writer};

/// Where a peer finds one published slot. Protocols carry it without looking inside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SlotAddress {
    offset: u64,
    len: u32,
    incarnation: u64,
}

impl SlotAddress {
    /// The size on the wire: offset (8), length (4), incarnation (8).
    pub const ENCODED_BYTES: usize = 20;

    /// An address with the given parts.
    pub const fn new(offset: u64, len: u32, incarnation: u64) -> Self {
        Self {
            offset,
            len,
            incarnation,
        }
    }

    /// The slot's first byte, counted from the start of the mirror's region.
    pub const fn offset(self) -> u64 {
        self.offset
    }

    /// How many bytes a peer reads to get the whole slot.
    pub const fn read_bytes(self) -> u32 {
        self.len
    }

    /// Tells this use of the slot's memory from every earlier and later one.
    pub const fn incarnation(self) -> u64 {
        self.incarnation
    }

    /// Appends the wire form.
    #[inline]
    pub fn encode(self, out: &mut Writer<'_>) {
        out.u64(self.offset);
        out.u32(self.len);

        out.u64(self.incarnation);
    }

    /// Reads the wire form. Whoever uses the address checks it against the region.
    #[inline]
    pub fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self::new(input.u64()?, input.u32()?, input.u64()?))
    }
}

/// A bounded cache of images, one per key, that peers read without the owner's help.
///
/// Every change is visible to peers when the call returns, so a protocol that updates its mirror
/// before it acknowledges a write never lets a later read see the older image. A mirror may drop
/// any slot to make room; readers of a dropped slot notice, and ask the owner instead.
pub trait Mirror {
    /// Publishes the concatenation of `parts` as the image of `key`.
    ///
    /// `previous` is the key's current slot, if it has one. It is either rewritten in place and
    /// returned, or retired. `None` means that the key is now unpublished.
    fn publish(
        &mut self,
        previous: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress>;

    /// Whether `slot` still holds what was last published there.
    fn is_live(&self, slot: SlotAddress) -> bool;

    /// Marks `slot` invalid and frees it. A slot that is already gone is left alone.
    fn retire(&mut self, slot: SlotAddress);
}

/// The mirror of a node that offers no one-sided reads.
#[derive(Clone, Copy, Debug, Default)]
#[expect(clippy::exhaustive_structs, reason = "it holds nothing")]
pub struct NoMirror;

impl Mirror for NoMirror {
    fn publish(&mut self, _: Option<SlotAddress>, _: &[u8], _: &[&[u8]]) -> Option<SlotAddress> {
        None
    }

    fn is_live(&self, _: SlotAddress) -> bool {
        false
    }

    fn retire(&mut self, _: SlotAddress) {}
}

/// A mirror that is chosen at run time; `None` publishes nothing.
impl<M: Mirror> Mirror for Option<M> {
    fn publish(
        &mut self,
        previous: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress> {
        self.as_mut()?.publish(previous, key, parts)
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        self.as_ref().is_some_and(|mirror| mirror.is_live(slot))
    }

    fn retire(&mut self, slot: SlotAddress) {
        if let Some(mirror) = self {
            mirror.retire(slot);
        }
    }
}
