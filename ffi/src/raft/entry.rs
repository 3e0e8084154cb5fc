//! Log entries, and their names.

use raft_batch::{Entry, EntryKind, Index, Position, Term};

use crate::numbering::Numbering;
use crate::pointers::txk_bytes;

/// An entry with data that was proposed.
pub const TXK_RAFT_ENTRY_COMMAND: u32 = 1;
/// A new leader's first entry, which has no data.
pub const TXK_RAFT_ENTRY_BLANK: u32 = 2;
/// An entry with a new membership, in a form that is the library's own.
pub const TXK_RAFT_ENTRY_MEMBERSHIP: u32 = 3;

const KINDS: Numbering<EntryKind> = Numbering(&[
    (TXK_RAFT_ENTRY_COMMAND, EntryKind::Command),
    (TXK_RAFT_ENTRY_BLANK, EntryKind::Blank),
    (TXK_RAFT_ENTRY_MEMBERSHIP, EntryKind::Membership),
]);

/// Names one entry for good.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct txk_raft_position {
    /// The term of the leader that made the entry.
    pub term: u64,
    /// Its place in the log. The first is 1.
    pub index: u64,
}

impl From<Position> for txk_raft_position {
    #[inline]
    fn from(Position { term, index }: Position) -> Self {
        Self {
            term: term.0,
            index: index.0,
        }
    }
}

impl From<txk_raft_position> for Position {
    #[inline]
    fn from(position: txk_raft_position) -> Self {
        Self {
            term: Term(position.term),
            index: Index(position.index),
        }
    }
}

/// One entry of the log.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_entry {
    /// Its name.
    pub position: txk_raft_position,
    /// What was proposed.
    pub data: txk_bytes,
    /// One of `TXK_RAFT_ENTRY_`. Later versions may add more.
    pub kind: u32,
}

impl From<Entry<'_>> for txk_raft_entry {
    #[inline]
    fn from(entry: Entry<'_>) -> Self {
        Self {
            position: entry.position.into(),
            data: txk_bytes::new(entry.data),
            kind: KINDS.number(entry.kind),
        }
    }
}
