//! Who is in the cluster, and the steps from one membership to another.

use txkit_base::{DecodeError, Reader, Writer};

use crate::ids::NodeId;

/// The most members, counting learners and those that a change is removing.
pub const MAX_MEMBERS: usize = 16;
/// The longest address.
pub const MAX_ADDRESS_BYTES: usize = 128;

const VOTER: u8 = 1;
/// During a change: it was a voter before.
const OUTGOING: u8 = 2;
/// During a change: it will be no member afterwards.
const LEAVING: u8 = 4;

pub(crate) type Address = heapless::Vec<u8, MAX_ADDRESS_BYTES, u8>;

pub(crate) fn encode_address(address: &[u8], out: &mut Writer<'_>) {
    out.u8(address.len() as u8);
    out.bytes(address);
}

pub(crate) fn decode_address<'b>(input: &mut Reader<'b>) -> Result<&'b [u8], DecodeError> {
    match usize::from(input.u8()?) {
        len @ ..=MAX_ADDRESS_BYTES => input.bytes(len),
        _ => Err(DecodeError::Invalid("address length")),
    }
}

/// Why there can be no such membership.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MembershipError {
    /// There would be more than [`MAX_MEMBERS`].
    #[error("a cluster has at most 16 members, counting those that are leaving")]
    TooMany,
    /// An address is longer than [`MAX_ADDRESS_BYTES`].
    #[error("an address has at most 128 bytes")]
    AddressTooLong,
    /// Nobody would vote.
    #[error("a cluster needs a voter")]
    NoVoter,
}

/// One node of a cluster.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    id: NodeId,
    flags: u8,
    address: Address,
}

impl Member {
    /// Its name.
    #[inline]
    pub fn id(&self) -> NodeId {
        self.id
    }

    /// How to reach it, in any form that the caller likes.
    pub fn address(&self) -> &[u8] {
        &self.address
    }

    /// Whether it votes, or will once a change in progress is over. If not, it only learns.
    pub fn is_voter(&self) -> bool {
        self.flags & VOTER != 0
    }

    /// Whether its vote counts now.
    #[inline]
    pub fn has_vote(&self) -> bool {
        self.flags & (VOTER | OUTGOING) != 0
    }

    /// Whether it was a voter before the change that is in progress.
    pub(crate) fn is_outgoing(&self) -> bool {
        self.flags & OUTGOING != 0
    }
}

/// The nodes of a cluster, in order of id.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Membership(heapless::Vec<Member, MAX_MEMBERS>);

impl Membership {
    /// The longest wire form.
    pub const MAX_BYTES: usize = 1 + MAX_MEMBERS * (10 + MAX_ADDRESS_BYTES);

    /// Every member.
    #[inline]
    pub fn members(&self) -> &[Member] {
        &self.0
    }

    /// The member called `id`.
    pub fn get(&self, id: NodeId) -> Option<&Member> {
        self.0.iter().find(|member| member.id == id)
    }

    /// Adds a voter or a learner, or changes the member that has that id.
    pub fn insert(
        &mut self,
        id: NodeId,
        address: &[u8],
        is_voter: bool,
    ) -> Result<(), MembershipError> {
        let address = Address::from_slice(address).map_err(|_| MembershipError::AddressTooLong)?;
        self.put(Member {
            id,
            flags: u8::from(is_voter) * VOTER,
            address,
        })
    }

    fn put(&mut self, member: Member) -> Result<(), MembershipError> {
        self.remove(member.id);
        let place = self.0.partition_point(|other| other.id < member.id);
        self.0
            .insert(place, member)
            .map_err(|_| MembershipError::TooMany)
    }

    /// Takes a member out, if it is there.
    pub fn remove(&mut self, id: NodeId) {
        self.0.retain(|member| member.id != id);
    }

    /// Whether a change is in progress, so that decisions need both the old and the new voters.
    #[inline]
    pub fn is_joint(&self) -> bool {
        self.0.iter().any(Member::is_outgoing)
    }

    /// Where the member is in [`members`](Self::members).
    pub(crate) fn place_of(&self, id: NodeId) -> Option<usize> {
        self.0.iter().position(|member| member.id == id)
    }

    pub(crate) fn has_vote(&self, id: NodeId) -> bool {
        self.get(id).is_some_and(Member::has_vote)
    }

    pub(crate) fn voters(&self) -> impl Iterator<Item = &Member> {
        self.0.iter().filter(|member| member.is_voter())
    }

    /// The next step from here to `target`: a joint membership, unless the voters stay the same.
    pub(crate) fn towards(&self, target: &Self) -> Result<Self, MembershipError> {
        let mut next = target.settled();
        if next.voters().next().is_none() {
            return Err(MembershipError::NoVoter);
        }
        if self.has_voters_of(&next) {
            return Ok(next);
        }
        for old in self.voters() {
            let mut member = next.get(old.id).cloned().unwrap_or(Member {
                flags: LEAVING,
                ..old.clone()
            });
            member.flags |= OUTGOING;
            next.put(member)?;
        }
        Ok(next)
    }

    /// Whether both have the same voters.
    pub(crate) fn has_voters_of(&self, other: &Self) -> bool {
        let own = self.voters().map(Member::id);
        own.eq(other.voters().map(Member::id))
    }

    /// What it will be once a change in progress is over.
    pub(crate) fn settled(&self) -> Self {
        let staying = self.0.iter().filter(|member| member.flags & LEAVING == 0);
        Self(
            staying
                .map(|member| Member {
                    flags: member.flags & VOTER,
                    ..member.clone()
                })
                .collect(),
        )
    }

    /// Appends the wire form.
    pub fn encode(&self, out: &mut Writer<'_>) {
        out.u8(self.0.len() as u8);
        for member in &self.0 {
            out.u64(member.id.0);
            out.u8(member.flags);
            encode_address(&member.address, out);
        }
    }

    /// Reads the wire form.
    pub fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let mut this = Self::default();
        let invalid = DecodeError::Invalid("membership");
        for _ in 0..input.u8()? {
            let id = NodeId(input.u64()?);
            let flags = input.u8()?;
            let address = Address::from_slice(decode_address(input)?).map_err(|_| invalid)?;
            let known = flags <= VOTER | OUTGOING || flags == OUTGOING | LEAVING;
            if !known || this.0.last().is_some_and(|last| last.id >= id) {
                return Err(invalid);
            }
            this.0
                .push(Member { id, flags, address })
                .map_err(|_| invalid)?;
        }
        Ok(this)
    }
}
