//! Who is in a cluster.

use raft_batch::{MAX_ADDRESS_BYTES, MAX_MEMBERS, Member, Membership, NodeId};

use crate::pointers::{self, OutArray};
use crate::status::{RANGE, Status, flag};

/// The most members, counting learners and those that a change is removing.
pub const TXK_RAFT_MAX_MEMBERS: usize = 16;
/// The longest address.
pub const TXK_RAFT_MAX_ADDRESS_BYTES: usize = 128;

const _: () =
    assert!(TXK_RAFT_MAX_MEMBERS == MAX_MEMBERS && TXK_RAFT_MAX_ADDRESS_BYTES == MAX_ADDRESS_BYTES);

/// One node of a cluster. An array of them that you pass is `TXK_E_RANGE` if it has an id twice, or
/// over `TXK_RAFT_MAX_MEMBERS`.
#[repr(C)]
pub struct txk_raft_member {
    /// Its name.
    pub id: u64,
    /// 1 if it votes, or will once a change in progress is over; 0 if it only learns.
    pub is_voter: u32,
    /// 1 if it is a voter now, seated or not. The library sets this, and does not read it.
    pub has_vote: u32,
    /// How much of `address` is used.
    pub address_len: usize,
    /// How to reach it, in any form that you like. It has no terminator.
    pub address: [u8; TXK_RAFT_MAX_ADDRESS_BYTES],
}

impl From<&Member> for txk_raft_member {
    fn from(member: &Member) -> Self {
        let (mut address, address_len) = ([0; MAX_ADDRESS_BYTES], member.address().len());
        address[..address_len].copy_from_slice(member.address());
        Self {
            id: member.id().0,
            is_voter: member.is_voter().into(),
            has_vote: member.has_vote().into(),
            address_len,
            address,
        }
    }
}

pub(super) unsafe fn get(members: *const txk_raft_member, count: usize) -> Status<Membership> {
    let mut membership = Membership::default();
    for member in pointers::inputs(members, count)? {
        let (id, address) = (NodeId(member.id), member.address.get(..member.address_len));
        if membership.get(id).is_some() {
            return Err(RANGE);
        }
        let inserted = membership.insert(id, address.ok_or(RANGE)?, flag(member.is_voter)?);
        inserted.map_err(|_| RANGE)?;
    }
    Ok(membership)
}

pub(super) unsafe fn put(
    membership: &Membership,
    members: *mut txk_raft_member,
    capacity: usize,
    count: *mut usize,
) -> Status {
    OutArray::new(members, capacity, count)?.set_all(membership.members().iter().map(Into::into))
}
