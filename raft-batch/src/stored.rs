//! What a node asks its caller to store: log records and snapshots. docs/raft-formats.md has the bytes.

use txkit_base::{BufferTooSmall, DecodeError, Reader, Writer, checksum};

use crate::entry::Entries;
use crate::ids::{Index, NodeId, Position, Term, counter, decode_optional, encode_optional};
use crate::membership::Membership;

const VERSION: u8 = 1;
/// The whole length (8), and the checksum of what follows (8).
const SEAL_BYTES: usize = 16;
const RECORD: u8 = b'L';
const SNAPSHOT: u8 = b'S';

/// Writes what `body` does, after a length, a checksum, the version and `kind`.
#[inline]
fn seal(
    buffer: &mut [u8],
    kind: u8,
    body: impl FnOnce(&mut Writer<'_>),
) -> Result<usize, BufferTooSmall> {
    let mut out = Writer::new(buffer);
    out.bytes(&[0; SEAL_BYTES]);
    out.bytes(&[VERSION, kind]);
    body(&mut out);
    let len = out.finish()?;
    let words = [len as u64, checksum(&buffer[SEAL_BYTES..len])].map(u64::to_le_bytes);
    buffer[..SEAL_BYTES].copy_from_slice(words.as_flattened());
    Ok(len)
}

/// The length and body of the sealed thing at the start of `bytes`.
fn unseal(bytes: &[u8], kind: u8) -> Result<(usize, Reader<'_>), DecodeError> {
    let mut input = Reader::new(bytes);
    let (len, sum) = (
        usize::try_from(input.u64()?).unwrap_or(usize::MAX),
        input.u64()?,
    );
    let checked = input.bytes(len.saturating_sub(SEAL_BYTES))?;
    match *checked {
        _ if sum != checksum(checked) => Err(DecodeError::Invalid("checksum")),
        [VERSION, found, ref body @ ..] if found == kind => Ok((len, Reader::new(body))),
        [version @ (0 | 2..), ..] => Err(DecodeError::Version(version)),
        _ => Err(DecodeError::Invalid("kind of stored data")),
    }
}

/// What a record says besides its entries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordHead {
    pub(crate) sequence: u64,
    pub(crate) term: Term,
    pub(crate) vote: Option<NodeId>,
    pub(crate) commit: Index,
}

impl RecordHead {
    /// `entries` writes the position before its entries, and then those.
    #[inline]
    pub(crate) fn encode(
        self,
        buffer: &mut [u8],
        entries: impl FnOnce(&mut Writer<'_>),
    ) -> Result<usize, BufferTooSmall> {
        seal(buffer, RECORD, |out| {
            out.u64(self.sequence);
            out.u64(self.term.0);
            encode_optional(self.vote, out);
            out.u64(self.commit.0);
            entries(out);
        })
    }
}

/// One checked write of [`Node::poll_persist`](crate::Node::poll_persist). It replaces every
/// earlier entry after [`entries().previous()`](Entries::previous).
#[derive(Clone, Copy, Debug)]
pub struct Record<'b> {
    pub(crate) head: RecordHead,
    entries: Entries<'b>,
    len: usize,
}

impl<'b> Record<'b> {
    /// The record at the start of `bytes`. One that is torn or damaged is an error.
    pub fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let (len, mut input) = unseal(bytes, RECORD)?;
        let head = RecordHead {
            sequence: counter(&mut input)?,
            term: Term(counter(&mut input)?),
            vote: decode_optional(&mut input)?,
            commit: Index(counter(&mut input)?),
        };
        Ok(Self {
            head,
            entries: Entries::decode(input, head.term)?,
            len,
        })
    }

    /// What `poll_persist` said of it.
    pub fn summary(&self) -> Persist {
        Persist {
            sequence: self.head.sequence,
            previous: self.entries.previous.index,
            last: self.entries.last,
            len: self.len,
        }
    }

    /// The node's term when it was made, and its vote in that term.
    pub fn ballot(&self) -> (Term, Option<NodeId>) {
        (self.head.term, self.head.vote)
    }

    /// Its entries.
    pub fn entries(&self) -> Entries<'b> {
        self.entries
    }
}

/// A record that `poll_persist` has put at the start of the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Persist {
    /// For `handle_persisted`. It rises by one, across restarts too.
    pub sequence: u64,
    /// The record has the entries after this one, and replaces any that earlier records have there.
    pub previous: Index,
    /// Its last entry; `previous` if it has none.
    pub last: Index,
    /// Its length.
    pub len: usize,
}

/// A checked snapshot: the caller's state as of one entry, and what Raft needs to go on from there.
#[derive(Clone, Debug)]
pub struct Snapshot<'b> {
    pub(crate) position: Position,
    pub(crate) cluster: u64,
    pub(crate) membership: Membership,
    pub(crate) state: &'b [u8],
}

impl<'b> Snapshot<'b> {
    /// The snapshot at the start of `bytes`. One that is damaged is an error.
    pub fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let (_, mut input) = unseal(bytes, SNAPSHOT)?;
        Ok(Self {
            position: Position::decode(&mut input)?,
            cluster: input.u64()?,
            membership: Membership::decode(&mut input)?,
            state: input.rest(),
        })
    }

    pub(crate) fn encode(
        buffer: &mut [u8],
        (position, cluster, membership): (Position, u64, &Membership),
        state: impl FnOnce(&mut Writer<'_>),
    ) -> Result<usize, BufferTooSmall> {
        seal(buffer, SNAPSHOT, |out| {
            position.encode(out);
            out.u64(cluster);
            membership.encode(out);
            state(out);
        })
    }

    /// The last entry that it covers.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The caller's state.
    pub fn state(&self) -> &'b [u8] {
        self.state
    }
}

/// A piece of a stored snapshot, on its way to a follower.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_structs, reason = "drivers build it whole")]
pub struct Chunk<'b> {
    /// The snapshot's position.
    pub snapshot: Position,
    /// Where the piece starts. At 0, drop any earlier pieces.
    pub offset: u64,
    /// The piece.
    pub data: &'b [u8],
    /// Whether it ends the snapshot.
    pub is_last: bool,
}
