//! The names of nodes, terms and log entries.

use core::fmt;
use core::ops::{Add, Sub};

use txkit_base::{DecodeError, Reader, Writer};

/// No term or index gets this high, so a little arithmetic on one from outside cannot overflow.
const CEILING: u64 = 1 << 62;

/// Names a node within its cluster.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct NodeId(pub u64);

/// The number of an election. Each has at most one leader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct Term(pub u64);

/// A place in the log. The first entry is at 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct Index(pub u64);

/// Names one entry for good. Of two logs, the one whose last position is higher is more up to date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "these two name an entry")]
pub struct Position {
    /// The term of the leader that made the entry.
    pub term: Term,
    /// Where it is.
    pub index: Index,
}

macro_rules! display {
    ($($name:ident),*) => {$(
        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(formatter)
            }
        }
    )*};
}

display!(NodeId, Term, Index);

impl Add<u64> for Index {
    type Output = Self;

    #[inline]
    fn add(self, entries: u64) -> Self {
        Self(self.0 + entries)
    }
}

impl Sub<u64> for Index {
    type Output = Self;

    /// Stops at 0.
    #[inline]
    fn sub(self, entries: u64) -> Self {
        Self(self.0.saturating_sub(entries))
    }
}

#[inline]
pub(crate) fn counter(input: &mut Reader<'_>) -> Result<u64, DecodeError> {
    Some(input.u64()?)
        .filter(|&number| number < CEILING)
        .ok_or(DecodeError::Invalid("term or index"))
}

#[inline]
pub(crate) fn flag(input: &mut Reader<'_>) -> Result<bool, DecodeError> {
    match input.u8()? {
        byte @ 0..=1 => Ok(byte == 1),
        _ => Err(DecodeError::Invalid("flag")),
    }
}

impl Position {
    #[inline]
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        out.u64(self.index.0);
        out.u64(self.term.0);
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            index: Index(counter(input)?),
            term: Term(counter(input)?),
        })
    }
}

/// A flag and an id, which is 0 if there is none.
#[inline]
pub(crate) fn encode_optional(id: Option<NodeId>, out: &mut Writer<'_>) {
    out.u8(id.is_some().into());
    out.u64(id.unwrap_or_default().0);
}

#[inline]
pub(crate) fn decode_optional(input: &mut Reader<'_>) -> Result<Option<NodeId>, DecodeError> {
    Ok(flag(input)?.then_some(NodeId(input.u64()?)))
}
