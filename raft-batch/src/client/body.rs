//! Encodes the body of a request. Each function writes as much as fits, so an empty buffer measures it.

use txkit_base::{TooLarge, Writer};

use crate::listing::Listing;
use crate::transaction::{Bulk, Operation};
use crate::wire;

/// The most that a count or a key's length can say.
const MAX_FIELD: u32 = u16::MAX as u32;

/// What a request does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// Transactions of which none writes.
    Read,
    Write,
    Listing,
}

impl Kind {
    /// The kind of message that carries it.
    #[inline]
    pub(super) fn request(self) -> u8 {
        match self {
            Self::Read | Self::Write => wire::REQUEST,
            Self::Listing => wire::LIST,
        }
    }

    /// The kind of message that answers it.
    #[inline]
    pub(super) fn reply(self) -> u8 {
        match self {
            Self::Read | Self::Write => wire::RESULTS,
            Self::Listing => wire::PAGE,
        }
    }
}

/// What encoding a body has found out.
pub(super) struct Shape {
    pub(super) kind: Kind,
    pub(super) len: usize,
    /// As [`Limits::max_operations`](crate::Limits::max_operations) counts them.
    pub(super) operations: usize,
}

#[inline]
fn check_key(key: &[u8]) -> Result<(), TooLarge> {
    if key.len() > MAX_FIELD as usize {
        return Err(TooLarge::Key(MAX_FIELD));
    }
    Ok(())
}

pub(super) fn encode_listing(buffer: &mut [u8], listing: Listing<'_>) -> Result<Shape, TooLarge> {
    check_key(listing.prefix)?;
    check_key(listing.after.unwrap_or_default())?;
    let mut out = Writer::new(buffer);
    listing.encode(&mut out);
    Ok(Shape {
        kind: Kind::Listing,
        len: out.position(),
        operations: 0,
    })
}

#[inline]
pub(super) fn encode_transactions<'b, T: IntoIterator<Item = Operation<'b>>>(
    buffer: &mut [u8],
    bulk: Bulk,
    transactions: impl IntoIterator<Item = T>,
) -> Result<Shape, TooLarge> {
    Writer::new(buffer).u8(bulk as u8);
    let mut shape = Shape {
        kind: Kind::Read,
        len: 1,
        operations: 0,
    };
    for operations in transactions {
        let rest = buffer.get_mut(shape.len..).unwrap_or_default();
        let mut out = Writer::new(rest);
        // The count comes first, and is written again once it is known.
        let mut count = 0_u16;
        out.u16(count);
        for operation in operations {
            check_key(operation.key())?;
            operation.encode(&mut out);
            count = count
                .checked_add(1)
                .ok_or(TooLarge::Operations(MAX_FIELD))?;
            if operation.writes() {
                shape.kind = Kind::Write;
            }
        }
        shape.len = shape
            .len
            .checked_add(out.position())
            .ok_or(TooLarge::Arena)?;
        shape.operations += usize::from(count.max(1));
        Writer::new(rest).u16(count);
    }
    Ok(shape)
}
