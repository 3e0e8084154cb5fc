//! Listing keys a page at a time, with the wire forms.

use core::num::NonZeroU16;

use txkit_base::{DecodeError, Reader, Writer};

use crate::ids::flag;
use crate::transaction::{decode_key, decode_value, encode_key, encode_value};

/// Asks for one [`Page`] of keys, in the order of their bytes.
///
/// Each page is read at one instant, as a transaction is. No node remembers a listing, so any can
/// serve the next page. A key that exists from the first page to the last is on exactly one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Listing<'b> {
    /// What the keys start with.
    pub prefix: &'b [u8],
    /// Only later keys are given: set it to the last of the page before. It need not exist.
    pub after: Option<&'b [u8]>,
    /// The most keys. A page also ends at the cluster's [`Limits`](crate::Limits) of operations and
    /// of bytes in a reply.
    pub max_keys: NonZeroU16,
}

impl<'b> Listing<'b> {
    /// For the first page, as long as the cluster allows.
    pub const fn new(prefix: &'b [u8]) -> Self {
        Self {
            prefix,
            after: None,
            max_keys: NonZeroU16::MAX,
        }
    }

    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        out.u16(self.max_keys.get());
        encode_key(self.prefix, out);
        encode_value(self.after, out);
    }

    pub(crate) fn decode(mut input: Reader<'b>) -> Result<Self, DecodeError> {
        let listing = Self {
            max_keys: NonZeroU16::new(input.u16()?).ok_or(DecodeError::Invalid("size of page"))?,
            prefix: decode_key(&mut input)?,
            after: decode_value(&mut input)?,
        };
        input.finish()?;
        Ok(listing)
    }
}

/// The answer to a [`Listing`].
#[derive(Clone, Copy, Debug)]
pub struct Page<'b> {
    /// Whole keys, which `decode` has checked.
    keys: Reader<'b>,
    is_last: bool,
}

impl<'b> Page<'b> {
    /// Its keys, in order. Only a last page can have none.
    pub fn keys(&self) -> impl Iterator<Item = &'b [u8]> + Clone + use<'b> {
        let mut input = self.keys;
        core::iter::from_fn(move || decode_key(&mut input).ok())
    }

    /// Whether no later key had the prefix.
    pub fn is_last(&self) -> bool {
        self.is_last
    }

    pub(crate) fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let (keys, end) = bytes.split_at(bytes.len().saturating_sub(1));
        let is_last = flag(&mut Reader::new(end))?;
        // The next page starts after this one's last key, so with none the listing would never end.
        if keys.is_empty() && !is_last {
            return Err(DecodeError::Invalid("size of page"));
        }
        let mut input = Reader::new(keys);
        while !input.rest().is_empty() {
            decode_key(&mut input)?;
        }
        Ok(Self {
            keys: Reader::new(keys),
            is_last,
        })
    }
}
