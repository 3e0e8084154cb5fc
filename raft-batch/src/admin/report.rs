//! Reports, and their wire form.

use txkit_base::{DecodeError, Reader, Writer};

use crate::configuration::Places;
use crate::ids::{Index, NodeId, Position, Term, decode_optional, encode_optional, flag};
use crate::membership::{Membership, MembershipError};
use crate::node::{Node, Role, Standing, Status};
use crate::wire::REPORT;

/// The longest report.
pub const MAX_REPORT_BYTES: usize = 128 + Membership::MAX_BYTES;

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
    /// The cluster would stop.
    #[error("too few of the remaining voters are alive to make a majority")]
    NoMajority,
    /// The node to lead is down.
    #[error("that node does not answer the leader")]
    Unreachable,
}

impl Verdict {
    /// Whether it ends the command, so that there is no need to ask again.
    pub fn is_final(self) -> bool {
        !matches!(self, Self::Pending | Self::NotLeader)
    }

    /// The nearest refusal that version 1 has.
    fn in_version_one(self) -> Self {
        match self {
            Self::NoMajority => Self::Impossible(MembershipError::NoVoter),
            Self::Unreachable => Self::NotVoter,
            known => known,
        }
    }
}

/// The values of a report's enums, by their numbers on the wire.
const VERDICTS: [Verdict; 10] = [
    Verdict::Done,
    Verdict::Pending,
    Verdict::NotLeader,
    Verdict::NotVoter,
    Verdict::AddressInUse,
    Verdict::Impossible(MembershipError::TooMany),
    Verdict::Impossible(MembershipError::AddressTooLong),
    Verdict::Impossible(MembershipError::NoVoter),
    Verdict::NoMajority,
    Verdict::Unreachable,
];
const ROLES: [Role; 4] = [
    Role::Follower,
    Role::PreCandidate,
    Role::Candidate,
    Role::Leader,
];
const STANDINGS: [Standing; 5] = [
    Standing::Founding,
    Standing::Joining,
    Standing::Learner,
    Standing::Voter,
    Standing::Removed,
];

fn encode_listed<T: PartialEq>(value: T, list: &[T], out: &mut Writer<'_>) {
    let number = list.iter().position(|listed| *listed == value);
    out.u8(number.expect("all are listed") as u8);
}

fn decode_listed<T: Copy>(list: &[T], input: &mut Reader<'_>) -> Result<T, DecodeError> {
    let listed = list.get(usize::from(input.u8()?));
    listed.copied().ok_or(DecodeError::Invalid("report"))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ReportVersion {
    One = 1,
    /// It adds the node's standing, the voters with no seat, and two verdicts.
    Two = 2,
}

/// A replica's answer to a [`Command`](super::Command).
///
/// The answer to `AddVoter` or `AddLearner`, and any from a replica of version 1, knows no seats:
/// it takes every voter for seated, and tells the node's standing by the membership alone.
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
    unseated: Places,
}

impl Report {
    pub(crate) fn new(verdict: Verdict, node: &Node<'_>, keys: u64, used_bytes: u64) -> Self {
        let members = node.membership().members();
        let is_unseated =
            |place: usize| members[place].has_vote() && !node.has_seat(members[place].id());
        Self {
            verdict,
            status: node.status(),
            membership: node.membership().clone(),
            keys,
            used_bytes,
            unseated: Places::matching(members.len(), is_unseated),
        }
    }

    /// The voters that do not count now. See [`Node::has_seat`].
    pub fn unseated(&self) -> impl Iterator<Item = NodeId> {
        let members = self.membership.members().iter().enumerate();
        members
            .filter(|&(place, _)| self.unseated.contains(place))
            .map(|(_, member)| member.id())
    }

    pub(crate) fn encode(&self, version: ReportVersion, out: &mut Writer<'_>) {
        let status = self.status;
        let verdict = match version {
            ReportVersion::One => self.verdict.in_version_one(),
            ReportVersion::Two => self.verdict,
        };
        out.bytes(&[version as u8, REPORT]);
        encode_listed(verdict, &VERDICTS, out);
        encode_listed(status.role, &ROLES, out);
        out.u8(status.cluster.is_some().into());
        encode_optional(status.vote, out);
        encode_optional(status.leader, out);
        status.last.encode(out);
        out.u64(status.cluster.unwrap_or(0));
        out.u64(status.id.0);
        out.u64(status.term.0);
        out.u64(status.durable.0);
        out.u64(status.commit.0);
        out.u64(status.applied.0);
        out.u64(self.keys);
        out.u64(self.used_bytes);
        self.membership.encode(out);
        if version == ReportVersion::Two {
            encode_listed(status.standing, &STANDINGS, out);
            out.u16(self.unseated.0);
        }
    }

    /// Reads a replica's message.
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let mut rest = Reader::new(bytes);
        let input = &mut rest;
        let version = match input.u8()? {
            1 => ReportVersion::One,
            2 => ReportVersion::Two,
            other => return Err(DecodeError::Version(other)),
        };
        if input.u8()? != REPORT {
            return Err(DecodeError::Invalid("report"));
        }
        let verdict = decode_listed(&VERDICTS, input)?;
        let role = decode_listed(&ROLES, input)?;
        let is_certain = flag(input)?;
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
            standing: Standing::Joining,
        };
        let mut report = Self {
            verdict,
            status,
            keys: input.u64()?,
            used_bytes: input.u64()?,
            membership: Membership::decode(input)?,
            unseated: Places::default(),
        };
        if version == ReportVersion::Two {
            report.status.standing = decode_listed(&STANDINGS, input)?;
            report.unseated = Places(input.u16()?);
        } else if let Some(own) = report.membership.get(status.id) {
            report.status.standing = if own.has_vote() {
                Standing::Voter
            } else {
                Standing::Learner
            };
        }
        rest.finish().map(|()| report)
    }
}
