//! The names of clusters, nodes, terms and log entries.

use core::fmt;
use core::num::NonZeroU64;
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

/// Names the contents of one node's storage. Raft's proof assumes that a node never forgets, so
/// storage that may have forgotten something takes a new incarnation, and is another node to Raft.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Incarnation(NonZeroU64);

impl Incarnation {
    /// The top bit is set, so that no incarnation is one of the small numbers that formats reserve.
    pub(crate) fn draw(random: u64) -> Self {
        Self(NonZeroU64::MIN | random | 1 << 63)
    }

    /// `None` for a reserved number.
    #[inline]
    pub(crate) fn from_word(word: u64) -> Option<Self> {
        NonZeroU64::new(word).filter(|_| word >> 63 == 1).map(Self)
    }

    #[inline]
    pub(crate) fn word(self) -> u64 {
        self.0.get()
    }

    #[inline]
    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Self::from_word(input.u64()?).ok_or(DecodeError::Invalid("incarnation"))
    }
}

/// Names a cluster. Its first leader draws an odd number. Before that, a node that began empty has
/// 0, and one that was restored has an *origin*: a hash of its source, with a low half of 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ClusterId(pub(crate) u64);

impl ClusterId {
    pub(crate) const NONE: Self = Self(0);
    const ORIGIN_BITS: u64 = !0 << 32;

    pub(crate) fn origin_of(hash: u64) -> Self {
        Self(hash & Self::ORIGIN_BITS | 1 << 63)
    }

    /// The id that a first leader gives its cluster. It keeps any origin, by which the other
    /// restored nodes know that they hold the same state.
    pub(crate) fn founded(self, random: u64) -> Self {
        match self {
            Self::NONE => Self(random | 1),
            Self(origin) => Self(origin | random & !Self::ORIGIN_BITS | 1),
        }
    }

    #[inline]
    pub(crate) fn is_founded(self) -> bool {
        self.0 & 1 == 1
    }

    /// Whether they are the same, or one is the origin of the other.
    #[inline]
    pub(crate) fn agrees_with(self, other: Self) -> bool {
        self == other
            || self.0 == other.0 & Self::ORIGIN_BITS
            || other.0 == self.0 & Self::ORIGIN_BITS
    }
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
    match input.u64()? {
        number @ ..CEILING => Ok(number),
        _ => Err(DecodeError::Invalid("term or index")),
    }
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
