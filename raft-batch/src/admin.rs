//! Messages that inspect a [`Replica`](crate::Replica), or change its cluster.
//!
//! A command states a goal. Send it to the leader until the verdict is no longer
//! [`Pending`](Verdict::Pending); repeating it does no harm. A copy that arrives after a contrary
//! command would undo that, so send them over a connection that keeps their order.

use txkit_base::{BufferTooSmall, DecodeError, Reader, Writer};

use crate::ids::{Index, NodeId, Position, Term, decode_optional, encode_optional, flag};
use crate::membership::{MAX_ADDRESS_BYTES, Membership, MembershipError};
use crate::node::message::{self, VERSION};
use crate::node::{Node, ProposeError, Role, Status};
use crate::transaction::{decode_key, encode_key};
use crate::wire::{COMMAND, REPORT};

/// The longest report.
pub const MAX_REPORT_BYTES: usize = 128 + Membership::MAX_BYTES;

/// A learner is made a voter once it is at most this many entries behind, and still answers.
const CAUGHT_UP_ENTRIES: u64 = 1000;

/// What an administrator wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command<'b> {
    /// Only a report. Any node answers.
    Status,
    /// That the node at this address is a voter. A new one is a learner until it has caught up.
    AddVoter(NodeId, &'b [u8]),
    /// That the node at this address is a learner.
    AddLearner(NodeId, &'b [u8]),
    /// That the node is no member.
    Remove(NodeId),
    /// That the node leads.
    Transfer(NodeId),
}

/// How far a command has got.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Verdict {
    /// The goal is reached.
    #[error("done")]
    Done,
    /// Ask again soon.
    #[error("the change is still in progress")]
    Pending,
    /// Ask the leader.
    #[error("this node is not the leader")]
    NotLeader,
    /// The node to lead is not a voter.
    #[error("only a voter can lead")]
    NotVoter,
    /// Another member has that address.
    #[error("another member has that address")]
    AddressInUse,
    /// There can be no such membership.
    #[error(transparent)]
    Impossible(MembershipError),
}

impl Verdict {
    /// Whether it ends the command, so that there is no need to ask again.
    pub fn is_final(self) -> bool {
        !matches!(self, Self::Pending | Self::NotLeader)
    }
}

const VERDICTS: [Verdict; 8] = [
    Verdict::Done,
    Verdict::Pending,
    Verdict::NotLeader,
    Verdict::NotVoter,
    Verdict::AddressInUse,
    Verdict::Impossible(MembershipError::TooMany),
    Verdict::Impossible(MembershipError::AddressTooLong),
    Verdict::Impossible(MembershipError::NoVoter),
];

impl<'b> Command<'b> {
    /// Encodes the message into `buffer`, and returns its length.
    pub fn encode(&self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let (kind, id, address) = match *self {
            Self::Status => (0, NodeId(0), &[][..]),
            Self::AddVoter(id, address) => (1, id, address),
            Self::AddLearner(id, address) => (2, id, address),
            Self::Remove(id) => (3, id, &[][..]),
            Self::Transfer(id) => (4, id, &[][..]),
        };
        let mut out = Writer::new(buffer);
        out.bytes(&[VERSION, COMMAND, kind]);
        out.u64(id.0);
        // One that is too long stays too long, for the leader to refuse.
        encode_key(
            &address[..address.len().min(MAX_ADDRESS_BYTES + 1)],
            &mut out,
        );
        out.finish()
    }

    pub(crate) fn decode(mut input: Reader<'b>) -> Result<Self, DecodeError> {
        let (kind, id, address) = (input.u8()?, NodeId(input.u64()?), decode_key(&mut input)?);
        let commands = [
            Self::Status,
            Self::AddVoter(id, address),
            Self::AddLearner(id, address),
            Self::Remove(id),
            Self::Transfer(id),
        ];
        input.finish().and(
            commands
                .get(usize::from(kind))
                .copied()
                .ok_or(DecodeError::Invalid("command")),
        )
    }

    /// Takes the next step towards the goal on `node`.
    ///
    /// The verdict is that node's view, and it may have been deposed unawares. Before passing on one
    /// that [is final](Verdict::is_final), begin a [`Node::read`] and wait until that is ready, as a
    /// [`Replica`](crate::Replica) does.
    pub fn pursue(self, node: &mut Node<'_>, now_ns: u64) -> Verdict {
        match self.step(node, now_ns) {
            Ok(verdict) => verdict,
            Err(ProposeError::NotLeader(_)) => Verdict::NotLeader,
            Err(ProposeError::NotVoter(_)) => Verdict::NotVoter,
            Err(ProposeError::Membership(error)) => Verdict::Impossible(error),
            Err(_) => Verdict::Pending,
        }
    }

    fn step(self, node: &mut Node<'_>, now_ns: u64) -> Result<Verdict, ProposeError> {
        let (status, mut target) = (node.status(), node.membership().clone());
        let mut is_last_step = true;
        match self {
            Self::Status => return Ok(Verdict::Done),
            _ if status.role != Role::Leader => return Ok(Verdict::NotLeader),
            _ if !node.is_settled() => return Ok(Verdict::Pending),
            Self::Transfer(id) => {
                node.transfer_leadership(now_ns, id)?;
                is_last_step = id == status.id;
            }
            Self::Remove(id) => target.remove(id),
            Self::AddVoter(id, address) | Self::AddLearner(id, address) => {
                if !address.is_empty()
                    && target
                        .members()
                        .iter()
                        .any(|other| other.id() != id && other.address() == address)
                {
                    return Ok(Verdict::AddressInUse);
                }
                let is_near = node.matched(id).is_some_and(|matched| {
                    matched.0 > 0 && matched + CAUGHT_UP_ENTRIES >= status.commit
                });
                let (wanted, may_vote) = (
                    matches!(self, Self::AddVoter(..)),
                    (is_near && node.is_responsive(now_ns, id)) || target.has_vote(id),
                );
                target.insert(id, address, wanted && may_vote)?;
                is_last_step = may_vote || !wanted;
            }
        }
        if target != *node.membership() {
            return node.change_membership(&target).map(|_| Verdict::Pending);
        }
        Ok(if is_last_step {
            Verdict::Done
        } else {
            Verdict::Pending
        })
    }
}

/// A replica's answer to a [`Command`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// How far the command has got.
    pub verdict: Verdict,
    /// The node's state.
    pub status: Status,
    /// The membership in force there.
    pub membership: Membership,
    /// The keys in its store.
    pub keys: u64,
    /// The space that they take.
    pub used_bytes: u64,
}

impl Report {
    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        let (status, verdict) = (
            self.status,
            VERDICTS.iter().position(|&known| known == self.verdict),
        );
        out.bytes(&[
            VERSION,
            REPORT,
            verdict.expect("all are listed") as u8,
            status.role as u8,
            status.cluster.is_some().into(),
        ]);
        encode_optional(status.vote, out);
        encode_optional(status.leader, out);
        status.last.encode(out);
        let words = [
            status.cluster.unwrap_or(0),
            status.id.0,
            status.term.0,
            status.durable.0,
            status.commit.0,
            status.applied.0,
        ];
        words
            .into_iter()
            .chain([self.keys, self.used_bytes])
            .for_each(|word| out.u64(word));
        self.membership.encode(out);
    }

    /// Reads a replica's message.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let ((kind, mut rest), invalid) = (message::open(bytes)?, DecodeError::Invalid("report"));
        let (input, roles) = (
            &mut rest,
            [
                Role::Follower,
                Role::PreCandidate,
                Role::Candidate,
                Role::Leader,
            ],
        );
        let verdict = *VERDICTS
            .get(usize::from(input.u8()?))
            .filter(|_| kind == REPORT)
            .ok_or(invalid)?;
        let (role, is_certain) = (
            *roles.get(usize::from(input.u8()?)).ok_or(invalid)?,
            flag(input)?,
        );
        let status = Status {
            role,
            vote: decode_optional(input)?,
            leader: decode_optional(input)?,
            last: Position::decode(input)?,
            cluster: is_certain.then_some(input.u64()?),
            id: NodeId(input.u64()?),
            term: Term(input.u64()?),
            durable: Index(input.u64()?),
            commit: Index(input.u64()?),
            applied: Index(input.u64()?),
        };
        let report = Self {
            verdict,
            status,
            keys: input.u64()?,
            used_bytes: input.u64()?,
            membership: Membership::decode(input)?,
        };
        rest.finish().map(|()| report)
    }
}
