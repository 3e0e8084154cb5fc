//! What a node asks its caller to store: log records and snapshots. docs/raft-formats.md has the bytes.

use txkit_base::{BufferTooSmall, DecodeError, Reader, Writer, checksum};

use crate::configuration::{Configuration, Seat};
use crate::entry::Entries;
use crate::ids::{
    ClusterId, Incarnation, Index, NodeId, Position, Term, counter, decode_optional,
    encode_optional, flag,
};
use crate::membership::Membership;

/// The whole length (8), and the checksum of what follows (8).
pub(crate) const SEAL_BYTES: usize = 16;
const RECORD: u8 = b'L';
const SNAPSHOT: u8 = b'S';

#[derive(Clone, Copy, PartialEq, Eq)]
enum Version {
    One = 1,
    /// A record has its node's identity, and a snapshot has seats.
    Two = 2,
}

/// Writes what `body` does, after a length, a checksum, `version` and `kind`.
#[inline]
fn seal(
    buffer: &mut [u8],
    version: Version,
    kind: u8,
    body: impl FnOnce(&mut Writer<'_>),
) -> Result<usize, BufferTooSmall> {
    let mut out = Writer::new(buffer);
    out.bytes(&[0; SEAL_BYTES]);
    out.bytes(&[version as u8, kind]);
    body(&mut out);
    let len = out.finish()?;
    let words = [len as u64, checksum(&buffer[SEAL_BYTES..len])].map(u64::to_le_bytes);
    buffer[..SEAL_BYTES].copy_from_slice(words.as_flattened());
    Ok(len)
}

struct Unsealed<'b> {
    /// With the seal.
    len: usize,
    version: Version,
    body: &'b [u8],
}

/// Checks the sealed thing at the start of `bytes`.
fn unseal(bytes: &[u8], kind: u8) -> Result<Unsealed<'_>, DecodeError> {
    let mut input = Reader::new(bytes);
    let len = usize::try_from(input.u64()?).unwrap_or(usize::MAX);
    let sum = input.u64()?;
    let checked = input.bytes(len.saturating_sub(SEAL_BYTES))?;
    if sum != checksum(checked) {
        return Err(DecodeError::Invalid("checksum"));
    }
    let (version, body) = match *checked {
        [1, found, ref body @ ..] if found == kind => (Version::One, body),
        [2, found, ref body @ ..] if found == kind => (Version::Two, body),
        [version @ (0 | 3..), ..] => return Err(DecodeError::Version(version)),
        _ => return Err(DecodeError::Invalid("kind of stored data")),
    };
    Ok(Unsealed { len, version, body })
}

/// Who a node is. Every record has it, since the oldest records are deleted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Identity {
    pub(crate) incarnation: Incarnation,
    /// The holder of a seat, of whose storage this may be an older copy.
    pub(crate) former: Option<Incarnation>,
    /// It has had the log of a cluster with unbound seats, and so may act for its id there.
    pub(crate) fills_unbound_seat: bool,
}

/// What version 2 has added, after a record's entries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RecordTail {
    pub(crate) identity: Identity,
    /// How long after a restart the node must give no vote, as a leader may hold a lease from it.
    pub(crate) promise_ns: u64,
}

impl RecordTail {
    const BYTES: usize = 25;

    #[inline]
    fn encode(self, out: &mut Writer<'_>) {
        let Identity {
            incarnation,
            former,
            fills_unbound_seat,
        } = self.identity;
        let former = former.map_or(0, Incarnation::word);
        let words = [incarnation.word(), former, self.promise_ns];
        out.bytes(words.map(u64::to_le_bytes).as_flattened());
        out.u8(fills_unbound_seat.into());
    }

    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let incarnation = Incarnation::decode(input)?;
        let former = Incarnation::from_word(input.u64()?);
        let promise_ns = input.u64()?;
        let identity = Identity {
            incarnation,
            former,
            fills_unbound_seat: flag(input)?,
        };
        Ok(Self {
            identity,
            promise_ns,
        })
    }
}

/// What a record says before its entries.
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
        tail: RecordTail,
        buffer: &mut [u8],
        entries: impl FnOnce(&mut Writer<'_>),
    ) -> Result<usize, BufferTooSmall> {
        seal(buffer, Version::Two, RECORD, |out| {
            out.u64(self.sequence);
            out.u64(self.term.0);
            encode_optional(self.vote, out);
            out.u64(self.commit.0);
            entries(out);
            tail.encode(out);
        })
    }
}

/// One checked write of [`Node::poll_persist`](crate::Node::poll_persist). It replaces every
/// earlier entry after [`entries().previous()`](Entries::previous).
#[derive(Clone, Copy, Debug)]
pub struct Record<'b> {
    pub(crate) head: RecordHead,
    entries: Entries<'b>,
    /// `None` in version 1.
    pub(crate) tail: Option<RecordTail>,
    len: usize,
}

impl<'b> Record<'b> {
    /// The record at the start of `bytes`. One that is torn or damaged is an error.
    pub fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let Unsealed {
            len,
            version,
            mut body,
        } = unseal(bytes, RECORD)?;
        let mut tail = None;
        if version == Version::Two {
            let (front, back) = body
                .split_last_chunk::<{ RecordTail::BYTES }>()
                .ok_or(DecodeError::Truncated)?;
            body = front;
            tail = Some(RecordTail::decode(&mut Reader::new(back))?);
        }
        let mut input = Reader::new(body);
        let head = RecordHead {
            sequence: counter(&mut input)?,
            term: Term(counter(&mut input)?),
            vote: decode_optional(&mut input)?,
            commit: Index(counter(&mut input)?),
        };
        Ok(Self {
            head,
            entries: Entries::decode(input, head.term)?,
            tail,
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
    pub(crate) configuration: Configuration,
    pub(crate) state: &'b [u8],
}

impl<'b> Snapshot<'b> {
    /// The snapshot at the start of `bytes`. One that is damaged is an error.
    pub fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let unsealed = unseal(bytes, SNAPSHOT)?;
        let mut input = Reader::new(unsealed.body);
        let position = Position::decode(&mut input)?;
        let mut configuration = Configuration::decode_members(&mut input)?;
        if unsealed.version == Version::Two {
            configuration.decode_seats(&mut input)?;
        }
        Ok(Self {
            position,
            configuration,
            state: input.rest(),
        })
    }

    /// A snapshot with no seats is of version 1, so that a follower of that version can read it.
    pub(crate) fn encode(
        buffer: &mut [u8],
        position: Position,
        configuration: &Configuration,
        state: impl FnOnce(&mut Writer<'_>),
    ) -> Result<usize, BufferTooSmall> {
        let version = if configuration.has_seats() {
            Version::Two
        } else {
            Version::One
        };
        seal(buffer, version, SNAPSHOT, |out| {
            position.encode(out);
            configuration.encode_members(out);
            if version == Version::Two {
                configuration.encode_seats(out);
            }
            state(out);
        })
    }

    /// Encodes the first snapshot of a new cluster of `founders`, with this one's state, and returns
    /// its length. Give each founder new storage that holds only that, and the same `founders`,
    /// which must have a voter.
    ///
    /// The new cluster never mixes with the old one, or with nodes that were restored from another
    /// snapshot or with other founders.
    pub fn encode_restored(
        &self,
        founders: &Membership,
        buffer: &mut [u8],
    ) -> Result<usize, BufferTooSmall> {
        // The state is in the hash too, as a caller may have edited it.
        let mut source = [0; 32 + Membership::MAX_BYTES];
        let mut out = Writer::new(&mut source);
        out.u64(self.configuration.cluster.0);
        self.position.encode(&mut out);
        out.u64(checksum(self.state));
        founders.encode(&mut out);
        let len = out.position();
        let origin = ClusterId::origin_of(checksum(&source[..len]));
        let configuration = Configuration::new(origin, founders.settled(), Seat::Vacant);
        Self::encode(buffer, self.position, &configuration, |out| {
            out.bytes(self.state)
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
