//! A leader's next step towards a command's goal.

use super::{Command, Verdict};
use crate::ids::NodeId;
use crate::membership::{Member, Membership};
use crate::node::{Liveness, Node, ProposeError, Role};

/// A node is made a voter, or the leader, once it is at most this many entries behind.
const CAUGHT_UP_ENTRIES: u64 = 1000;

impl Command<'_> {
    /// Takes the next step towards the goal on `node`.
    ///
    /// The verdict is that node's view, and it may have been deposed unawares. Before passing on one
    /// that [is final](Verdict::is_final), begin a [`Node::read`] and wait until that is ready, as a
    /// [`Replica`](crate::Replica) does.
    pub fn pursue(self, node: &mut Node<'_>, now_ns: u64) -> Verdict {
        let mut leader = Leader { node, now_ns };
        let step = match self {
            Self::Status => Ok(Verdict::Done),
            _ if leader.node.status().role != Role::Leader => Ok(Verdict::NotLeader),
            _ if !leader.node.is_settled() => Ok(Verdict::Pending),
            Self::AddVoter(id, address) => leader.add_voter(id, address),
            Self::AddLearner(id, address) => leader.add_learner(id, address),
            Self::Remove(id) => leader.change_if_viable(&leader.without(id)),
            Self::ForceRemove(id) => leader.change(&leader.without(id)),
            Self::Transfer(id) => leader.transfer_if_ready(id),
            Self::ForceTransfer(id) => leader.transfer(id),
        };
        match step {
            Ok(verdict) => verdict,
            Err(ProposeError::NotLeader(_)) => Verdict::NotLeader,
            Err(ProposeError::NotVoter(_)) => Verdict::NotVoter,
            Err(ProposeError::Membership(error)) => Verdict::Impossible(error),
            Err(_) => Verdict::Pending,
        }
    }
}

type Step = Result<Verdict, ProposeError>;

/// A leader that is changing no members.
struct Leader<'n, 'm> {
    node: &'n mut Node<'m>,
    now_ns: u64,
}

impl Leader<'_, '_> {
    fn without(&self, id: NodeId) -> Membership {
        let mut target = self.node.membership().clone();
        target.remove(id);
        target
    }

    fn is_address_taken(&self, id: NodeId, address: &[u8]) -> bool {
        let mut members = self.node.membership().members().iter();
        !address.is_empty() && members.any(|other| other.id() != id && other.address() == address)
    }

    /// Whether it answers, and is not far behind.
    fn is_near(&self, id: NodeId) -> bool {
        let commit = self.node.status().commit;
        let matched = self.node.matched(id).unwrap_or_default();
        self.node.has_caught_up(id)
            && matched + CAUGHT_UP_ENTRIES >= commit
            && self.node.liveness(self.now_ns, id) == Liveness::Alive
    }

    /// How sure it is that a voter would help to commit now. One that is alive will soon have caught
    /// up, and have its seat.
    fn availability(&self, id: NodeId) -> Liveness {
        match self.node.liveness(self.now_ns, id) {
            Liveness::Alive if !self.node.has_seat(id) || !self.is_near(id) => Liveness::Unknown,
            liveness => liveness,
        }
    }

    fn change(&mut self, target: &Membership) -> Step {
        if target == self.node.membership() {
            return Ok(Verdict::Done);
        }
        self.node.change_membership(target)?;
        Ok(Verdict::Pending)
    }

    /// A change takes effect at once, and cannot be undone without a majority of its voters.
    fn change_if_viable(&mut self, target: &Membership) -> Step {
        let voters = target.voters().count();
        if voters == 0 || target.has_voters_of(self.node.membership()) {
            return self.change(target);
        }
        let has_majority = |least: Liveness| {
            let available = target
                .voters()
                .filter(|voter| self.availability(voter.id()) >= least);
            2 * available.count() > voters
        };
        if has_majority(Liveness::Alive) {
            self.change(target)
        } else if has_majority(Liveness::Unknown) {
            Ok(Verdict::Pending)
        } else {
            Ok(Verdict::NoMajority)
        }
    }

    fn add_learner(&mut self, id: NodeId, address: &[u8]) -> Step {
        if self.is_address_taken(id, address) {
            return Ok(Verdict::AddressInUse);
        }
        let mut target = self.node.membership().clone();
        target.insert(id, address, false)?;
        self.change_if_viable(&target)
    }

    fn add_voter(&mut self, id: NodeId, address: &[u8]) -> Step {
        if self.is_address_taken(id, address) {
            return Ok(Verdict::AddressInUse);
        }
        let mut target = self.node.membership().clone();
        let may_vote = target.has_vote(id) || self.is_near(id);
        target.insert(id, address, may_vote)?;
        let is_unchanged = self.change(&target)? == Verdict::Done;
        // Until the node has answered, or is given up, another incarnation may be about to.
        let is_seated = self.node.has_seat(id) && self.availability(id) != Liveness::Unknown;
        Ok(if is_unchanged && is_seated {
            Verdict::Done
        } else {
            Verdict::Pending
        })
    }

    fn transfer(&mut self, id: NodeId) -> Step {
        self.node.transfer_leadership(self.now_ns, id)?;
        Ok(if id == self.node.config().id {
            Verdict::Done
        } else {
            Verdict::Pending
        })
    }

    /// Writes wait during a handover, so it begins only when it can end soon.
    fn transfer_if_ready(&mut self, id: NodeId) -> Step {
        let is_voter = self.node.membership().get(id).is_some_and(Member::is_voter);
        if !is_voter || id == self.node.config().id {
            return self.transfer(id);
        }
        match self.availability(id) {
            Liveness::Dead => Ok(Verdict::Unreachable),
            Liveness::Unknown => Ok(Verdict::Pending),
            Liveness::Alive => self.transfer(id),
        }
    }
}
