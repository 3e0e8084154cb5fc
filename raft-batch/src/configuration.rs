//! A membership as the log has it: with the cluster's id, and who holds each voter's seat.
//!
//! An id only names a seat. A vote or an acknowledgement counts if it comes from the incarnation
//! that holds the seat, and a vacant seat still counts towards the size of a majority. So a node
//! that has forgotten its promises is, to Raft, a node that is down.

use txkit_base::{DecodeError, Reader, Writer};

use crate::ids::{ClusterId, Incarnation, NodeId};
use crate::membership::{MAX_MEMBERS, Member, Membership};

/// Follows the membership in an entry that has seats.
const VERSION: u8 = 2;

/// Whose word counts for one voter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Seat {
    /// Whoever has the id, as in version 1. Either all seats of a configuration are such, or none.
    Unbound,
    /// Nobody's. Learners have this too.
    Vacant,
    /// In a joint configuration, that of an incoming voter which has no holder yet. It is anyone's
    /// among the incoming voters, and vacant among the outgoing. Such a configuration is safe by its
    /// outgoing majority alone, and a joint one with no open seat must follow it.
    Open,
    Held(Incarnation),
}

impl Seat {
    fn encode(self, out: &mut Writer<'_>) {
        out.u64(match self {
            Self::Unbound | Self::Vacant => 0,
            Self::Open => 1,
            Self::Held(incarnation) => incarnation.word(),
        });
    }

    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        match input.u64()? {
            0 => Ok(Self::Vacant),
            1 => Ok(Self::Open),
            word => Incarnation::from_word(word)
                .map(Self::Held)
                .ok_or(DecodeError::Invalid("seat")),
        }
    }

    /// Whether an acknowledgement counts that comes from `sender`, or with no incarnation.
    #[inline]
    pub(crate) fn admits(self, sender: Option<Incarnation>) -> bool {
        match self {
            Self::Unbound | Self::Open => true,
            Self::Vacant => false,
            Self::Held(holder) => sender == Some(holder),
        }
    }
}

/// A set of places in a membership.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Places(pub(crate) u16);

const _: () = assert!(MAX_MEMBERS <= u16::BITS as usize);

impl Places {
    /// Those among the first `count` of which `holds` is true.
    pub(crate) fn matching(count: usize, holds: impl Fn(usize) -> bool) -> Self {
        let places = (0..count).filter(|&place| holds(place));
        Self(places.fold(0, |bits, place| bits | 1 << place))
    }

    pub(crate) fn contains(self, place: usize) -> bool {
        self.0 >> place & 1 == 1
    }

    /// The highest value that more than half of them have reached, or 0.
    #[inline]
    fn majority(self, value: impl Fn(usize) -> u64) -> u64 {
        let mut descending = [0; MAX_MEMBERS];
        let mut count = 0;
        let mut rest = self.0;
        while rest != 0 {
            let reached = value(rest.trailing_zeros() as usize);
            rest &= rest - 1;
            let mut slot = count;
            while slot > 0 && descending[slot - 1] < reached {
                descending[slot] = descending[slot - 1];
                slot -= 1;
            }
            descending[slot] = reached;
            count += 1;
        }
        descending[count / 2]
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Configuration {
    pub(crate) cluster: ClusterId,
    membership: Membership,
    /// By place in the membership.
    seats: [Seat; MAX_MEMBERS],
    voters: Places,
    /// Empty unless it is joint.
    outgoing: Places,
}

impl Configuration {
    /// The longest data of an entry.
    pub(crate) const MAX_BYTES: usize = 8 + Membership::MAX_BYTES + 1 + 8 * MAX_MEMBERS;

    /// One in which every member has `seat`.
    pub(crate) fn new(cluster: ClusterId, membership: Membership, seat: Seat) -> Self {
        let members = membership.members();
        Self {
            cluster,
            seats: [seat; MAX_MEMBERS],
            voters: Places::matching(members.len(), |place| members[place].is_voter()),
            outgoing: Places::matching(members.len(), |place| members[place].is_outgoing()),
            membership,
        }
    }

    /// Gives each member that has a vote the seat that `choose` finds for it and its place.
    pub(crate) fn seated(mut self, choose: impl Fn(usize, &Member) -> Seat) -> Self {
        self.seats = [Seat::Vacant; MAX_MEMBERS];
        for (place, member) in self.membership.members().iter().enumerate() {
            if member.has_vote() {
                self.seats[place] = choose(place, member);
                debug_assert!(self.seats[place] != Seat::Unbound);
                debug_assert!(self.seats[place] != Seat::Open || self.may_be_open(member));
            }
        }
        self
    }

    #[inline]
    pub(crate) fn membership(&self) -> &Membership {
        &self.membership
    }

    /// Whether its seats name incarnations, which only nodes of version 2 can read.
    #[inline]
    pub(crate) fn has_seats(&self) -> bool {
        self.seats[0] != Seat::Unbound
    }

    fn may_be_open(&self, member: &Member) -> bool {
        member.is_voter() && self.outgoing != Places::default()
    }

    pub(crate) fn has_open_seat(&self) -> bool {
        self.seats.contains(&Seat::Open)
    }

    #[inline]
    pub(crate) fn seat(&self, place: usize) -> Seat {
        self.seats[place]
    }

    /// `None` unless `id` has a vote.
    pub(crate) fn seat_of(&self, id: NodeId) -> Option<Seat> {
        let place = self.membership.place_of(id)?;
        let has_vote = self.membership.members()[place].has_vote();
        has_vote.then_some(self.seats[place])
    }

    /// The highest value that a quorum has reached. `value` is given a place.
    #[inline]
    pub(crate) fn quorum(&self, value: impl Fn(usize) -> u64) -> u64 {
        let incoming = self.voters.majority(&value);
        if self.outgoing == Places::default() {
            return incoming;
        }
        // Some nodes still act on the old voters, and others may already act on the new. Only a
        // majority of each meets every quorum of both.
        let outgoing = self.outgoing.majority(|place| match self.seats[place] {
            Seat::Open => 0,
            _ => value(place),
        });
        incoming.min(outgoing)
    }

    /// Whether `holds` is true of a quorum's places.
    pub(crate) fn is_quorum(&self, holds: impl Fn(usize) -> bool) -> bool {
        self.quorum(|place| holds(place).into()) == 1
    }

    /// The cluster's id and the membership, with which both versions start.
    pub(crate) fn encode_members(&self, out: &mut Writer<'_>) {
        out.u64(self.cluster.0);
        self.membership.encode(out);
    }

    pub(crate) fn decode_members(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let cluster = ClusterId(input.u64()?);
        let membership = Membership::decode(input)?;
        Ok(Self::new(cluster, membership, Seat::Unbound))
    }

    pub(crate) fn encode_seats(&self, out: &mut Writer<'_>) {
        for seat in &self.seats[..self.membership.members().len()] {
            seat.encode(out);
        }
    }

    pub(crate) fn decode_seats(&mut self, input: &mut Reader<'_>) -> Result<(), DecodeError> {
        self.seats = [Seat::Vacant; MAX_MEMBERS];
        for (place, member) in self.membership.members().iter().enumerate() {
            self.seats[place] = Seat::decode(input)?;
            if self.seats[place] == Seat::Open && !self.may_be_open(member) {
                return Err(DecodeError::Invalid("seat"));
            }
        }
        Ok(())
    }

    /// Writes the data of a membership entry.
    pub(crate) fn encode_entry(&self, out: &mut Writer<'_>) {
        self.encode_members(out);
        if self.has_seats() {
            out.u8(VERSION);
            self.encode_seats(out);
        }
    }

    pub(crate) fn decode_entry(data: &[u8]) -> Result<Self, DecodeError> {
        let mut input = Reader::new(data);
        let mut this = Self::decode_members(&mut input)?;
        match input.u8() {
            Err(_) => {}
            Ok(VERSION) => this.decode_seats(&mut input)?,
            Ok(other) => return Err(DecodeError::Version(other)),
        }
        input.finish().map(|()| this)
    }
}
