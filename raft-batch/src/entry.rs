//! Log entries, which have the same bytes in memory, on the wire and on disk.

use txkit_base::{DecodeError, Reader};

use crate::configuration::Configuration;
use crate::ids::{Index, Position, Term, counter};

/// Term (8), kind (1), length (4).
pub(crate) const HEADER_BYTES: usize = 13;

/// What an entry is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// The caller's data.
    Command,
    /// A new leader's first entry, which has no data.
    Blank,
    /// A new membership, or a change of who holds its seats.
    Membership,
}

/// One entry of the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'b> {
    /// Its name.
    pub position: Position,
    /// What it is for.
    pub kind: EntryKind,
    /// What was proposed.
    pub data: &'b [u8],
}

impl<'b> Entry<'b> {
    #[inline]
    pub(crate) fn decode(index: Index, input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let mut header = Reader::new(input.bytes(HEADER_BYTES)?);
        let position = Position {
            index,
            term: Term(counter(&mut header)?),
        };
        let kind = match header.u8()? {
            0 => EntryKind::Command,
            1 => EntryKind::Blank,
            2 => EntryKind::Membership,
            _ => return Err(DecodeError::Invalid("entry kind")),
        };
        Ok(Self {
            position,
            kind,
            data: input.bytes(header.u32()? as usize)?,
        })
    }
}

/// A checked run of entries, in order.
#[derive(Clone, Copy, Debug)]
pub struct Entries<'b> {
    pub(crate) previous: Position,
    pub(crate) last: Index,
    /// The length of the longest entry's data.
    pub(crate) longest: usize,
    pub(crate) bytes: &'b [u8],
}

impl<'b> Entries<'b> {
    /// The position before the run, and then entries to the end, none of a term after `term`.
    #[inline]
    pub(crate) fn decode(mut input: Reader<'b>, term: Term) -> Result<Self, DecodeError> {
        let previous = Position::decode(&mut input)?;
        let bytes = input.rest();
        let mut last = previous;
        let mut longest = 0;
        while !input.rest().is_empty() {
            let entry = Entry::decode(last.index + 1, &mut input)?;
            if entry.position.term < last.term {
                return Err(DecodeError::Invalid("order of terms"));
            }
            if entry.kind == EntryKind::Membership {
                Configuration::decode_entry(entry.data)?;
            }
            last = entry.position;
            longest = longest.max(entry.data.len());
        }
        if last.term > term {
            return Err(DecodeError::Invalid("order of terms"));
        }
        Ok(Self {
            previous,
            last: last.index,
            longest,
            bytes,
        })
    }

    /// The position just before the next entry.
    pub fn previous(&self) -> Position {
        self.previous
    }

    /// The run without its entries up to `index`.
    #[inline]
    pub(crate) fn after(mut self, index: Index) -> Self {
        while self.previous.index < index && self.next().is_some() {}
        self
    }
}

impl<'b> Iterator for Entries<'b> {
    type Item = Entry<'b>;

    #[inline]
    fn next(&mut self) -> Option<Entry<'b>> {
        let mut input = Reader::new(self.bytes);
        let entry = Entry::decode(self.previous.index + 1, &mut input).ok()?;
        self.previous = entry.position;
        self.bytes = input.rest();
        Some(entry)
    }
}
