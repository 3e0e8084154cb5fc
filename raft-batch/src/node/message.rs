//! The messages between nodes. docs/raft-formats.md has the bytes.
//!
//! Version 2 adds the sender's [`Stamp`] to every signal. Appends and chunks are true whoever
//! sends them, and have only version 1. A node of version 1 takes a later message for malformed,
//! so it is never sent one: see [`Dialect`].

use txkit_base::{DecodeError, Reader, Writer};

use crate::entry::Entries;
use crate::ids::{ClusterId, Incarnation, Index, NodeId, Position, Term, counter, flag};
use crate::stored::Chunk;

pub(crate) const VERSION: u8 = 1;
const STAMPED_VERSION: u8 = 2;
/// More than any message or record takes besides its entries or chunk.
pub(crate) const ENVELOPE_BYTES: usize = 128;

const APPEND: u8 = 1;
const HEARTBEAT: u8 = 2;
const ACK: u8 = 3;
const CAMPAIGN: u8 = 4;
const BALLOT: u8 = 5;
const CHUNK: u8 = 6;
const CHUNK_ACK: u8 = 7;
const TAKE_OVER: u8 = 8;
const READ: u8 = 9;
const READ_INDEX: u8 = 10;
const OUTDATED: u8 = 11;
const INQUIRY: u8 = 12;
const DISMISSAL: u8 = 13;
const ROLLBACK: u8 = 14;

/// Names the time from one start of a node to its next, or to its next incarnation. It is random,
/// and 0 only where a message names no life.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Life(pub(super) u64);

impl Life {
    pub(super) const UNKNOWN: Self = Self(0);
}

/// Who sends a message, and how far its storage has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    pub(super) incarnation: Incarnation,
    pub(super) life: Life,
    /// The sequence number of the last record that this life recovered.
    pub(super) recovered: u64,
    /// That of its last durable record.
    pub(super) stored: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dialect {
    /// Version 1.
    Plain,
    /// Version 1, from a node that knows version 2. It says that it has committed the cluster id 0,
    /// which no node of version 1 ever says, or minds.
    Offer,
    /// Version 2.
    Stamped(Stamp),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    /// The id in the sender's latest configuration.
    pub(super) cluster: ClusterId,
    /// The sender knows the entry that drew that id to be committed.
    pub(super) is_certain: bool,
    /// The sender's term; in a pre-vote and its grants, the one that it would start.
    pub(super) term: Term,
    pub(super) dialect: Dialect,
}

/// What a campaign is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CampaignKind {
    /// It changes nobody's state.
    PreVote,
    Election,
    /// An election that the leader asked for, so that its being alive is no objection.
    Transfer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Campaign {
    pub(super) kind: CampaignKind,
    pub(super) last: Position,
    /// Who holds the receiver's seat in the candidate's configuration, if that names anyone.
    pub(super) holder: Option<Incarnation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ballot {
    pub(super) is_pre_vote: bool,
    pub(super) is_granted: bool,
    /// The life that asked, if it said.
    pub(super) candidate: Life,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Heartbeat {
    pub(super) commit: Index,
    /// What `follower` has acknowledged.
    pub(super) matched: Index,
    /// What it should have received.
    pub(super) sent: Index,
    pub(super) round: u64,
    pub(super) follower: Life,
    /// The term of the entry at `commit`. Version 1 does not say.
    pub(super) commit_term: Option<Term>,
}

/// An append that did not fit the follower's log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Refusal {
    /// The entry that the leader took it to have.
    pub(super) missing: Index,
    /// The follower's last entry that may match.
    pub(super) hint: Position,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ack {
    pub(super) durable: Index,
    pub(super) round: u64,
    /// How long after a heartbeat the follower gives no vote, even if it restarts.
    pub(super) promise_ns: u64,
    pub(super) refusal: Option<Refusal>,
}

/// The receiver is no member as of `commit`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Dismissal {
    pub(super) commit: Position,
    /// Its id is a member, and another incarnation holds the seat.
    pub(super) is_replaced: bool,
}

/// A message with no data of variable length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    Heartbeat(Heartbeat),
    Ack(Ack),
    Campaign(Campaign),
    Ballot(Ballot),
    ChunkAck {
        snapshot: Index,
        offset: u64,
    },
    TakeOver,
    Read {
        id: u64,
    },
    ReadIndex {
        id: u64,
        index: Index,
    },
    /// Only tells the term.
    Outdated,
    /// A node that hears no leader and cannot campaign asks whether it is still a member.
    Inquiry {
        last: Position,
    },
    Dismissal(Dismissal),
    /// That life began with less than an earlier one is known to have stored.
    Rollback(Life),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Body<'b> {
    Append { commit: Index, entries: Entries<'b> },
    Chunk(Chunk<'b>),
    Signal(Signal),
}

impl Body<'_> {
    #[inline]
    pub(super) fn is_from_leader(&self) -> bool {
        use Signal::{Heartbeat, ReadIndex, TakeOver};
        matches!(
            self,
            Self::Append { .. }
                | Self::Chunk(_)
                | Self::Signal(Heartbeat(_) | TakeOver | ReadIndex { .. })
        )
    }
}

#[inline]
fn put_words<const N: usize>(words: [u64; N], out: &mut Writer<'_>) {
    out.bytes(words.map(u64::to_le_bytes).as_flattened());
}

impl Header {
    #[inline]
    pub(super) fn stamp(&self) -> Option<Stamp> {
        match self.dialect {
            Dialect::Stamped(stamp) => Some(stamp),
            Dialect::Plain | Dialect::Offer => None,
        }
    }

    /// The sender's life, if it said.
    #[inline]
    pub(super) fn life(&self) -> Life {
        self.stamp().map_or(Life::UNKNOWN, |stamp| stamp.life)
    }

    #[inline]
    fn encode(&self, kind: u8, out: &mut Writer<'_>) {
        let (version, is_certain, cluster) = match self.dialect {
            Dialect::Plain => (VERSION, self.is_certain, self.cluster),
            Dialect::Offer => (VERSION, true, ClusterId::NONE),
            Dialect::Stamped(_) => (STAMPED_VERSION, self.is_certain, self.cluster),
        };
        out.bytes(&[version, kind, is_certain.into()]);
        put_words([self.from.0, self.to.0, cluster.0, self.term.0], out);
        if let Dialect::Stamped(stamp) = self.dialect {
            let incarnation = stamp.incarnation.word();
            put_words(
                [incarnation, stamp.life.0, stamp.recovered, stamp.stored],
                out,
            );
        }
    }

    #[inline]
    fn decode(version: u8, input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let mut fixed = Reader::new(input.bytes(33)?);
        let mut header = Self {
            is_certain: flag(&mut fixed)?,
            from: NodeId(fixed.u64()?),
            to: NodeId(fixed.u64()?),
            cluster: ClusterId(fixed.u64()?),
            term: Term(counter(&mut fixed)?),
            dialect: Dialect::Plain,
        };
        if version == STAMPED_VERSION {
            let mut fixed = Reader::new(input.bytes(32)?);
            header.dialect = Dialect::Stamped(Stamp {
                incarnation: Incarnation::decode(&mut fixed)?,
                life: Life(fixed.u64()?),
                recovered: fixed.u64()?,
                stored: fixed.u64()?,
            });
        } else if header.is_certain && header.cluster == ClusterId::NONE {
            header.is_certain = false;
            header.dialect = Dialect::Offer;
        }
        Ok(header)
    }

    /// The entries follow.
    #[inline]
    pub(super) fn encode_append(&self, commit: Index, previous: Position, out: &mut Writer<'_>) {
        debug_assert!(self.dialect == Dialect::Plain);
        self.encode(APPEND, out);
        put_words([commit.0, previous.index.0, previous.term.0], out);
    }

    pub(super) fn encode_chunk(&self, chunk: Chunk<'_>, out: &mut Writer<'_>) {
        debug_assert!(self.dialect == Dialect::Plain);
        self.encode(CHUNK, out);
        chunk.snapshot.encode(out);
        out.u64(chunk.offset);
        out.u8(chunk.is_last.into());
        out.bytes(chunk.data);
    }

    /// In version 2, four kinds have one more word, which comes first.
    #[inline]
    fn encode_extended(&self, kind: u8, word: u64, out: &mut Writer<'_>) {
        self.encode(kind, out);
        if self.stamp().is_some() {
            out.u64(word);
        }
    }

    #[inline]
    pub(super) fn encode_ack(&self, ack: Ack, out: &mut Writer<'_>) {
        self.encode_extended(ACK, ack.promise_ns, out);
        put_words([ack.durable.0, ack.round], out);
        if let Some(refusal) = ack.refusal {
            out.u64(refusal.missing.0);
            refusal.hint.encode(out);
        }
    }

    pub(super) fn encode_signal(&self, signal: Signal, out: &mut Writer<'_>) {
        match signal {
            Signal::Heartbeat(beat) => {
                self.encode_extended(HEARTBEAT, beat.follower.0, out);
                put_words(
                    [beat.commit.0, beat.matched.0, beat.sent.0, beat.round],
                    out,
                );
                if let Some(term) = beat.commit_term.filter(|_| self.stamp().is_some()) {
                    out.u64(term.0);
                }
            }
            Signal::Ack(ack) => self.encode_ack(ack, out),
            Signal::Campaign(campaign) => {
                let holder = campaign.holder.map_or(0, Incarnation::word);
                self.encode_extended(CAMPAIGN, holder, out);
                campaign.last.encode(out);
                out.u8(campaign.kind as u8);
            }
            Signal::Ballot(ballot) => {
                self.encode_extended(BALLOT, ballot.candidate.0, out);
                out.bytes(&[ballot.is_pre_vote.into(), ballot.is_granted.into()]);
            }
            Signal::ChunkAck { snapshot, offset } => {
                self.encode(CHUNK_ACK, out);
                put_words([snapshot.0, offset], out);
            }
            Signal::TakeOver => self.encode(TAKE_OVER, out),
            Signal::Read { id } => {
                self.encode(READ, out);
                out.u64(id);
            }
            Signal::ReadIndex { id, index } => {
                self.encode(READ_INDEX, out);
                put_words([id, index.0], out);
            }
            Signal::Outdated => self.encode(OUTDATED, out),
            Signal::Inquiry { last } => {
                debug_assert!(self.stamp().is_some());
                self.encode(INQUIRY, out);
                last.encode(out);
            }
            Signal::Dismissal(dismissal) => {
                debug_assert!(self.stamp().is_some());
                self.encode(DISMISSAL, out);
                dismissal.commit.encode(out);
                out.u8(dismissal.is_replaced.into());
            }
            Signal::Rollback(life) => {
                debug_assert!(self.stamp().is_some());
                self.encode(ROLLBACK, out);
                out.u64(life.0);
            }
        }
    }
}

/// Whether `bytes` are a message between nodes, if they are one at all.
#[inline]
pub(crate) fn is_between_nodes(bytes: &[u8]) -> bool {
    bytes.get(1).is_some_and(|&kind| kind < crate::wire::OPEN)
}

/// The kind of a message of version 1, and the rest of it.
#[inline]
pub(crate) fn open(bytes: &[u8]) -> Result<(u8, Reader<'_>), DecodeError> {
    let mut input = Reader::new(bytes);
    match input.u8()? {
        VERSION => Ok((input.u8()?, input)),
        other => Err(DecodeError::Version(other)),
    }
}

#[inline]
fn index(input: &mut Reader<'_>) -> Result<Index, DecodeError> {
    counter(input).map(Index)
}

#[inline]
pub(super) fn decode(bytes: &[u8]) -> Result<(Header, Body<'_>), DecodeError> {
    let mut input = Reader::new(bytes);
    let version = input.u8()?;
    if !matches!(version, VERSION | STAMPED_VERSION) {
        return Err(DecodeError::Version(version));
    }
    let kind = input.u8()?;
    let header = Header::decode(version, &mut input)?;
    let body = match (kind, version) {
        (APPEND, VERSION) => Body::Append {
            commit: index(&mut input)?,
            entries: Entries::decode(input, header.term)?,
        },
        (CHUNK, VERSION) => Body::Chunk(Chunk {
            snapshot: Position::decode(&mut input)?,
            offset: counter(&mut input)?,
            is_last: flag(&mut input)?,
            data: input.rest(),
        }),
        _ => {
            let signal = decode_signal(kind, version == STAMPED_VERSION, &mut input)?;
            input.finish()?;
            Body::Signal(signal)
        }
    };
    Ok((header, body))
}

#[inline]
fn decode_signal(
    kind: u8,
    is_stamped: bool,
    input: &mut Reader<'_>,
) -> Result<Signal, DecodeError> {
    let is_extended = is_stamped && matches!(kind, HEARTBEAT | ACK | CAMPAIGN | BALLOT);
    let extension = if is_extended { input.u64()? } else { 0 };
    Ok(match kind {
        HEARTBEAT => Signal::Heartbeat(Heartbeat {
            follower: Life(extension),
            commit: index(input)?,
            matched: index(input)?,
            sent: index(input)?,
            round: counter(input)?,
            commit_term: is_stamped.then(|| counter(input).map(Term)).transpose()?,
        }),
        ACK => Signal::Ack(Ack {
            promise_ns: extension,
            durable: index(input)?,
            round: counter(input)?,
            refusal: match input.rest() {
                [] => None,
                _ => Some(Refusal {
                    missing: index(input)?,
                    hint: Position::decode(input)?,
                }),
            },
        }),
        CAMPAIGN => Signal::Campaign(Campaign {
            holder: Incarnation::from_word(extension),
            last: Position::decode(input)?,
            kind: match input.u8()? {
                0 => CampaignKind::PreVote,
                1 => CampaignKind::Election,
                2 => CampaignKind::Transfer,
                _ => return Err(DecodeError::Invalid("campaign")),
            },
        }),
        BALLOT => Signal::Ballot(Ballot {
            candidate: Life(extension),
            is_pre_vote: flag(input)?,
            is_granted: flag(input)?,
        }),
        CHUNK_ACK => Signal::ChunkAck {
            snapshot: index(input)?,
            offset: counter(input)?,
        },
        TAKE_OVER => Signal::TakeOver,
        READ => Signal::Read { id: input.u64()? },
        READ_INDEX => Signal::ReadIndex {
            id: input.u64()?,
            index: index(input)?,
        },
        OUTDATED => Signal::Outdated,
        INQUIRY if is_stamped => Signal::Inquiry {
            last: Position::decode(input)?,
        },
        DISMISSAL if is_stamped => Signal::Dismissal(Dismissal {
            commit: Position::decode(input)?,
            is_replaced: flag(input)?,
        }),
        ROLLBACK if is_stamped => Signal::Rollback(Life(input.u64()?)),
        _ => return Err(DecodeError::Invalid("message kind")),
    })
}
