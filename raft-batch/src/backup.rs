//! Backups of a running [`Replica`]: the messages, and the rules that make one consistent.
//!
//! A client sends [`Request::Begin`] to the leader, which confirms a read and then encodes a
//! snapshot. So the snapshot has every write that was acknowledged before the request. The client
//! asks for its bytes a chunk at a time, on the same connection, and closes that when done.
//! [`Replica::handle_message`] does not take these messages: look for them with [`is_request`],
//! and keep a [`Capture`] for each connection.
//!
//! # Several clusters at one instant
//!
//! A service that spans clusters, as RAMP's partitions do, asks each to *hold*: from its snapshot
//! on, the service there sends nothing. Once all have their snapshots, the client releases them.
//! No snapshot can then show the effect of a message that was sent after another snapshot, so
//! together they are a state that a crash of all the clusters could have left.

use txkit_base::{BufferTooSmall, DecodeError, Reader, Writer};

use crate::ids::{Term, flag};
use crate::membership::Membership;
use crate::node::ReadId;
use crate::store::{Replica, read_state};
use crate::stored::Snapshot;

const VERSION: u8 = 1;
const REQUEST: u8 = 42;
const REPLY: u8 = 43;

/// The most data in one [`Reply::Chunk`].
pub const MAX_CHUNK_BYTES: usize = 512 << 10;

/// How long a backup may hold its service, go without a request, and take in all.
const HOLD_NS: u64 = 5_000_000_000;
const IDLE_NS: u64 = 30_000_000_000;
const LIFE_NS: u64 = 3_600_000_000_000;

/// What the client of a backup asks. Each request has one reply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Request {
    /// Take a snapshot; and if true, hold the service from then on.
    Begin(bool),
    /// End the hold.
    Release,
    /// Send the snapshot's bytes from this offset.
    Chunk(u64),
}

/// What the server of a backup answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reply<'b> {
    /// The snapshot is taken, and has this many bytes.
    Begun(u64),
    /// The hold lasted until the request to end it, and this node led throughout.
    Released,
    /// The bytes from this offset, or the first of them.
    Chunk(u64, &'b [u8]),
    /// The backup is over.
    Refused(Refusal),
}

/// Why a backup cannot begin or go on. Another may do better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The node does not lead, or has lost the lead meanwhile.
    #[error("this node is not the leader")]
    NotLeader,
    /// The node serves as many backups as it will.
    #[error("too many other backups are in progress")]
    Busy,
    /// The backup has held its service for 5 s, been idle for 30 s or lasted an hour; or never began.
    #[error("the backup took too long, and the node has given it up")]
    Expired,
}

/// Whether a message is meant as a [`Request`].
#[inline]
pub fn is_request(message: &[u8]) -> bool {
    message.get(1) == Some(&REQUEST)
}

/// What follows the version and `kind`.
fn open(message: &[u8], kind: u8) -> Result<Reader<'_>, DecodeError> {
    let mut input = Reader::new(message);
    match input.array()? {
        [VERSION, found] if found == kind => Ok(input),
        [VERSION, _] => Err(DecodeError::Invalid("message kind")),
        [version, _] => Err(DecodeError::Version(version)),
    }
}

impl Request {
    /// Encodes the message into `buffer`, and returns its length.
    pub fn encode(&self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let mut out = Writer::new(buffer);
        out.bytes(&[VERSION, REQUEST]);
        match *self {
            Self::Begin(holds) => out.bytes(&[0, holds.into()]),
            Self::Release => out.u8(1),
            Self::Chunk(offset) => {
                out.u8(2);
                out.u64(offset);
            }
        }
        out.finish()
    }

    /// Reads a client's message.
    pub fn decode(message: &[u8]) -> Result<Self, DecodeError> {
        let mut input = open(message, REQUEST)?;
        let request = match input.u8()? {
            0 => Self::Begin(flag(&mut input)?),
            1 => Self::Release,
            2 => Self::Chunk(input.u64()?),
            _ => return Err(DecodeError::Invalid("backup request")),
        };
        input.finish().map(|()| request)
    }
}

impl<'b> Reply<'b> {
    /// Encodes the message into `buffer`, and returns its length.
    pub fn encode(&self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let mut out = Writer::new(buffer);
        out.bytes(&[VERSION, REPLY]);
        match *self {
            Self::Begun(len) => {
                out.u8(0);
                out.u64(len);
            }
            Self::Released => out.u8(1),
            Self::Chunk(offset, data) => {
                out.u8(2);
                out.u64(offset);
                out.bytes(data);
            }
            Self::Refused(Refusal::NotLeader) => out.u8(3),
            Self::Refused(Refusal::Busy) => out.u8(4),
            Self::Refused(Refusal::Expired) => out.u8(5),
        }
        out.finish()
    }

    /// Reads a server's message.
    pub fn decode(message: &'b [u8]) -> Result<Self, DecodeError> {
        let mut input = open(message, REPLY)?;
        let reply = match input.u8()? {
            0 => Self::Begun(input.u64()?),
            1 => Self::Released,
            2 => return Ok(Self::Chunk(input.u64()?, input.rest())),
            3 => Self::Refused(Refusal::NotLeader),
            4 => Self::Refused(Refusal::Busy),
            5 => Self::Refused(Refusal::Expired),
            _ => return Err(DecodeError::Invalid("backup reply")),
        };
        input.finish().map(|()| reply)
    }
}

/// What a [`Capture`] needs of its caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Step {
    /// Call [`Replica::encode_snapshot`] now, keep the bytes, and reply [`Reply::Begun`].
    Encode,
    /// Reply [`Reply::Released`].
    Released,
    /// Reply [`Reply::Refused`], and drop the capture.
    End(Refusal),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Confirming { read: ReadId, will_hold: bool },
    Holding,
    Releasing(ReadId),
    Sending,
}

/// The server's side of one backup.
#[derive(Debug)]
pub struct Capture {
    /// The term in which the replica led when it began.
    term: Term,
    stage: Stage,
    /// When the present stage must be over, or have its next request.
    stage_until_ns: u64,
    life_until_ns: u64,
}

impl Capture {
    /// Takes a [`Request::Begin`].
    pub fn begin(now_ns: u64, replica: &mut Replica<'_>, holds: bool) -> Result<Self, Refusal> {
        let term = replica.leading_term().ok_or(Refusal::NotLeader)?;
        let read = replica.read(now_ns).or(Err(Refusal::NotLeader))?;
        Ok(Self {
            term,
            stage: Stage::Confirming {
                read,
                will_hold: holds,
            },
            stage_until_ns: now_ns.saturating_add(IDLE_NS),
            life_until_ns: now_ns.saturating_add(LIFE_NS),
        })
    }

    fn enter(&mut self, stage: Stage, now_ns: u64) {
        let limit_ns = match stage {
            Stage::Holding => HOLD_NS,
            _ => IDLE_NS,
        };
        self.stage = stage;
        self.stage_until_ns = now_ns.saturating_add(limit_ns);
    }

    /// Takes a [`Request::Release`]. After an error, drop the capture.
    pub fn release(&mut self, now_ns: u64, replica: &mut Replica<'_>) -> Result<(), Refusal> {
        if self.stage != Stage::Holding {
            return Err(Refusal::Expired);
        }
        // A successor would not have held the service. A read that is confirmed in the same term
        // shows that there was none until now.
        let read = replica.read(now_ns).or(Err(Refusal::NotLeader))?;
        self.enter(Stage::Releasing(read), now_ns);
        Ok(())
    }

    /// Takes a [`Request::Chunk`], and gives the reply from the bytes of the `snapshot`. After an
    /// error, drop the capture.
    pub fn chunk<'b>(
        &mut self,
        now_ns: u64,
        snapshot: &'b [u8],
        offset: u64,
    ) -> Result<Reply<'b>, Refusal> {
        if self.stage != Stage::Sending {
            return Err(Refusal::Expired);
        }
        self.enter(Stage::Sending, now_ns);
        let start = usize::try_from(offset).unwrap_or(usize::MAX);
        let rest = snapshot.get(start..).unwrap_or_default();
        Ok(Reply::Chunk(
            offset,
            &rest[..rest.len().min(MAX_CHUNK_BYTES)],
        ))
    }

    /// The next thing to do. Call it whenever the replica's `poll_transmit` has been drained.
    pub fn poll(&mut self, now_ns: u64, replica: &Replica<'_>) -> Option<Step> {
        if now_ns >= self.poll_timeout() {
            return Some(Step::End(Refusal::Expired));
        }
        match self.stage {
            // The bytes are good, whoever leads now.
            Stage::Sending => None,
            _ if replica.leading_term() != Some(self.term) => Some(Step::End(Refusal::NotLeader)),
            Stage::Confirming { read, will_hold } if replica.is_read_ready(read) => {
                let next = if will_hold {
                    Stage::Holding
                } else {
                    Stage::Sending
                };
                self.enter(next, now_ns);
                Some(Step::Encode)
            }
            Stage::Releasing(read) if replica.is_read_ready(read) => {
                self.enter(Stage::Sending, now_ns);
                Some(Step::Released)
            }
            _ => None,
        }
    }

    /// When [`poll`](Self::poll) is next due, if nothing happens to the replica before.
    pub fn poll_timeout(&self) -> u64 {
        self.stage_until_ns.min(self.life_until_ns)
    }

    /// Whether the service that keeps its data in the replica must send nothing now. The replica
    /// itself goes on as usual.
    pub fn is_holding(&self) -> bool {
        self.stage == Stage::Holding
    }
}

/// Gives each key in a replica's snapshot to `visit`, with its value, in no particular order.
pub fn for_each_pair<'b>(
    snapshot: &Snapshot<'b>,
    visit: impl FnMut(&'b [u8], &'b [u8]),
) -> Result<(), DecodeError> {
    read_state(snapshot.state(), visit, |_, _, _| ())
}

/// As [`Snapshot::encode_restored`], but the new cluster begins with `state`, for a service that
/// has to edit what it restores. Nodes that are given different states never mix.
pub fn encode_restored_with(
    snapshot: &Snapshot<'_>,
    state: &[u8],
    founders: &Membership,
    buffer: &mut [u8],
) -> Result<usize, BufferTooSmall> {
    let edited = Snapshot {
        state,
        ..snapshot.clone()
    };
    edited.encode_restored(founders, buffer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_message_has_its_bytes_and_no_others() {
        let mut buffer = [0; 16];
        let requests: [(_, &[u8]); 3] = [
            (Request::Begin(true), &[1, 42, 0, 1]),
            (Request::Release, &[1, 42, 1]),
            (Request::Chunk(258), &[1, 42, 2, 2, 1, 0, 0, 0, 0, 0, 0]),
        ];
        for (request, bytes) in requests {
            let len = request.encode(&mut buffer).unwrap();
            assert_eq!(&buffer[..len], bytes);
            assert!(is_request(bytes));
            assert_eq!(Request::decode(bytes), Ok(request));
            assert!(Request::decode(&buffer[..len - 1]).is_err());
            assert!(Request::decode(&buffer[..len + 1]).is_err());
            assert!(Reply::decode(bytes).is_err());
        }
        let replies: [(_, &[u8]); 6] = [
            (Reply::Begun(7), &[1, 43, 0, 7, 0, 0, 0, 0, 0, 0, 0]),
            (Reply::Released, &[1, 43, 1]),
            (
                Reply::Chunk(3, &[9]),
                &[1, 43, 2, 3, 0, 0, 0, 0, 0, 0, 0, 9],
            ),
            (Reply::Refused(Refusal::NotLeader), &[1, 43, 3]),
            (Reply::Refused(Refusal::Busy), &[1, 43, 4]),
            (Reply::Refused(Refusal::Expired), &[1, 43, 5]),
        ];
        for (reply, bytes) in replies {
            let len = reply.encode(&mut buffer).unwrap();
            assert_eq!(&buffer[..len], bytes);
            assert_eq!(Reply::decode(bytes), Ok(reply));
        }
        assert_eq!(Reply::decode(&[2, 43, 1]), Err(DecodeError::Version(2)));
    }
}
