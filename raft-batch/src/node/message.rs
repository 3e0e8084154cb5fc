//! The messages between nodes, version 1. docs/raft-formats.md has the bytes.

use txkit_base::{DecodeError, Reader, Writer};

use crate::entry::Entries;
use crate::ids::{Index, NodeId, Position, Term, counter, flag};
use crate::stored::Chunk;

pub(crate) const VERSION: u8 = 1;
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

#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    /// The id in the sender's first entry, or 0.
    pub(super) cluster: u64,
    /// The sender knows that entry to be committed.
    pub(super) is_certain: bool,
    /// The sender's term; in a trial campaign and its grants, the one that it would start.
    pub(super) term: Term,
}

/// What a campaign is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bid {
    /// A pre-vote, which changes nobody's state.
    Trial,
    Election,
    /// An election that the leader asked for, so loyalty to it does not count.
    Handover,
}

/// An append that did not fit the follower's log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Refusal {
    /// The entry that the leader took it to have.
    pub(super) missing: Index,
    /// The follower's last entry that may match.
    pub(super) hint: Position,
}

/// A message with no data of variable length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Signal {
    /// `matched` is what the follower has acknowledged, and `sent` what it should have received.
    Heartbeat {
        commit: Index,
        matched: Index,
        sent: Index,
        round: u64,
    },
    Ack {
        durable: Index,
        round: u64,
        refusal: Option<Refusal>,
    },
    Campaign {
        bid: Bid,
        last: Position,
    },
    Ballot {
        is_trial: bool,
        granted: bool,
    },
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
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Body<'b> {
    Append { commit: Index, entries: Entries<'b> },
    Chunk(Chunk<'b>),
    Signal(Signal),
}

impl Body<'_> {
    pub(super) fn is_from_leader(&self) -> bool {
        use Signal::{Heartbeat, ReadIndex, TakeOver};
        matches!(
            self,
            Self::Append { .. }
                | Self::Chunk(_)
                | Self::Signal(Heartbeat { .. } | TakeOver | ReadIndex { .. })
        )
    }
}

impl Header {
    #[inline]
    fn encode(&self, kind: u8, out: &mut Writer<'_>) {
        out.bytes(&[VERSION, kind, self.is_certain.into()]);
        out.bytes(
            [self.from.0, self.to.0, self.cluster, self.term.0]
                .map(u64::to_le_bytes)
                .as_flattened(),
        );
    }

    /// The entries follow.
    #[inline]
    pub(super) fn encode_append(&self, commit: Index, previous: Position, out: &mut Writer<'_>) {
        self.encode(APPEND, out);
        out.u64(commit.0);
        previous.encode(out);
    }

    pub(super) fn encode_chunk(&self, chunk: Chunk<'_>, out: &mut Writer<'_>) {
        self.encode(CHUNK, out);
        chunk.snapshot.encode(out);
        out.u64(chunk.offset);
        out.u8(chunk.is_last.into());
        out.bytes(chunk.data);
    }

    #[inline]
    pub(super) fn encode_signal(&self, signal: Signal, out: &mut Writer<'_>) {
        let mut put = |kind, words: &[u64], bytes: &[u8]| {
            self.encode(kind, out);
            words.iter().for_each(|&word| out.u64(word));
            out.bytes(bytes);
        };
        match signal {
            Signal::Heartbeat {
                commit,
                matched,
                sent,
                round,
            } => put(HEARTBEAT, &[commit.0, matched.0, sent.0, round], &[]),
            Signal::Ack {
                durable,
                round,
                refusal: None,
            } => put(ACK, &[durable.0, round], &[]),
            Signal::Ack {
                durable,
                round,
                refusal: Some(Refusal { missing, hint }),
            } => put(
                ACK,
                &[durable.0, round, missing.0, hint.index.0, hint.term.0],
                &[],
            ),
            Signal::Campaign { bid, last } => {
                put(CAMPAIGN, &[last.index.0, last.term.0], &[bid as u8])
            }
            Signal::Ballot { is_trial, granted } => {
                put(BALLOT, &[], &[is_trial.into(), granted.into()])
            }
            Signal::ChunkAck { snapshot, offset } => put(CHUNK_ACK, &[snapshot.0, offset], &[]),
            Signal::TakeOver => put(TAKE_OVER, &[], &[]),
            Signal::Read { id } => put(READ, &[id], &[]),
            Signal::ReadIndex { id, index } => put(READ_INDEX, &[id, index.0], &[]),
            Signal::Outdated => put(OUTDATED, &[], &[]),
        }
    }
}

/// A message's kind and the rest of it.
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
    let (kind, mut rest) = open(bytes)?;
    let input = &mut rest;
    let header = Header {
        is_certain: flag(input)?,
        from: NodeId(input.u64()?),
        to: NodeId(input.u64()?),
        cluster: input.u64()?,
        term: Term(counter(input)?),
    };
    let signal = match kind {
        APPEND => {
            return Ok((
                header,
                Body::Append {
                    commit: index(input)?,
                    entries: Entries::decode(rest, header.term)?,
                },
            ));
        }
        CHUNK => {
            let chunk = Chunk {
                snapshot: Position::decode(input)?,
                offset: counter(input)?,
                is_last: flag(input)?,
                data: input.rest(),
            };
            return Ok((header, Body::Chunk(chunk)));
        }
        HEARTBEAT => Signal::Heartbeat {
            commit: index(input)?,
            matched: index(input)?,
            sent: index(input)?,
            round: counter(input)?,
        },
        ACK => Signal::Ack {
            durable: index(input)?,
            round: counter(input)?,
            refusal: match input.rest() {
                [] => None,
                _ => Some(Refusal {
                    missing: index(input)?,
                    hint: Position::decode(input)?,
                }),
            },
        },
        CAMPAIGN => Signal::Campaign {
            last: Position::decode(input)?,
            bid: *[Bid::Trial, Bid::Election, Bid::Handover]
                .get(usize::from(input.u8()?))
                .ok_or(DecodeError::Invalid("campaign"))?,
        },
        BALLOT => Signal::Ballot {
            is_trial: flag(input)?,
            granted: flag(input)?,
        },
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
        _ => return Err(DecodeError::Invalid("message kind")),
    };
    rest.finish().map(|()| (header, Body::Signal(signal)))
}
