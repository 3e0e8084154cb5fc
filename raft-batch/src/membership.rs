//! Who is in the cluster, and what makes a quorum of them.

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
    let len = Some(usize::from(input.u8()?)).filter(|&len| len <= MAX_ADDRESS_BYTES);
    input.bytes(len.ok_or(DecodeError::Invalid("address length"))?)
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
        self.0.iter().any(|member| member.flags & OUTGOING != 0)
    }

    pub(crate) fn has_vote(&self, id: NodeId) -> bool {
        self.get(id).is_some_and(Member::has_vote)
    }

    fn voters(&self) -> impl Iterator<Item = &Member> {
        self.0.iter().filter(|member| member.is_voter())
    }

    /// The next step from here to `target`: a joint membership, unless the voters stay the same.
    pub(crate) fn towards(&self, target: &Self) -> Result<Self, MembershipError> {
        let mut next = target.settled();
        next.voters().next().ok_or(MembershipError::NoVoter)?;
        if !self
            .voters()
            .map(Member::id)
            .eq(next.voters().map(Member::id))
        {
            for old in self.voters() {
                let mut member = next.get(old.id).cloned().unwrap_or(Member {
                    flags: LEAVING,
                    ..old.clone()
                });
                member.flags |= OUTGOING;
                next.put(member)?;
            }
        }
        Ok(next)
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

    /// The highest value that a quorum has reached. `value` is given a place in `members`.
    #[inline]
    pub(crate) fn quorum(&self, value: impl Fn(usize) -> u64) -> u64 {
        let majority = |set: u8| {
            let (mut values, mut count) = ([0; MAX_MEMBERS], 0);
            for (place, _) in self
                .0
                .iter()
                .enumerate()
                .filter(|(_, member)| member.flags & set != 0)
            {
                values[count] = value(place);
                count += 1;
            }
            values[..count].sort_unstable();
            Some(values[count.checked_sub(1)? / 2])
        };
        majority(VOTER)
            .unwrap_or(0)
            .min(majority(OUTGOING).unwrap_or(u64::MAX))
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
        let (mut this, invalid) = (Self::default(), DecodeError::Invalid("membership"));
        for _ in 0..input.u8()? {
            let (id, flags) = (NodeId(input.u64()?), input.u8()?);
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
