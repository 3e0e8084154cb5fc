//! Handing the lead to another node.

use super::peer::Peer;
use super::{Liveness, Node, ProposeError, Role};
use crate::ids::NodeId;
use crate::membership::Member;

#[derive(Clone, Copy, Debug)]
pub(super) struct Handover {
    transferee: NodeId,
    until_ns: u64,
    is_told: bool,
}

impl Node<'_> {
    /// Hands the lead to `to` once that has caught up, and takes no proposals meanwhile. It gives
    /// up after `election_ns`. [`Command::Transfer`](crate::admin::Command::Transfer) first checks
    /// that the node is alive.
    pub fn transfer_leadership(&mut self, now_ns: u64, to: NodeId) -> Result<(), ProposeError> {
        self.clock.observe(now_ns);
        self.check_leading()?;
        if !self.membership().get(to).is_some_and(Member::is_voter) {
            return Err(ProposeError::NotVoter(to));
        }
        if to != self.config.id {
            self.hand_over(to);
        }
        Ok(())
    }

    /// For a leader: the voter that could take over soonest, if another is alive.
    pub fn successor(&self, now_ns: u64) -> Option<NodeId> {
        if self.role != Role::Leader {
            return None;
        }
        let voters = self.membership().voters().map(Member::id);
        voters
            .filter(|&id| id != self.config.id && self.has_seat(id))
            .map(|id| (self.liveness(now_ns, id), self.matched(id), id))
            .filter(|&(liveness, ..)| liveness != Liveness::Dead)
            .max()
            .map(|(.., id)| id)
    }

    fn hand_over(&mut self, transferee: NodeId) {
        self.leading.handover = Some(Handover {
            transferee,
            until_ns: self.clock.after(self.config.election_ns),
            is_told: false,
        });
    }

    pub(super) fn hand_over_after_removal(&mut self) {
        self.own.is_dismissed = self.place_of(self.config.id).is_none();
        if self.leading.handover.is_some() {
            return;
        }
        match self.successor(self.clock.now_ns()) {
            Some(successor) => self.hand_over(successor),
            None => self.become_follower(self.term),
        }
    }

    /// Gives up a handover whose time is over, and returns whether it has.
    pub(super) fn expire_handover(&mut self) -> bool {
        let now_ns = self.clock.now_ns();
        let handover = &mut self.leading.handover;
        handover
            .take_if(|handover| handover.until_ns <= now_ns)
            .is_some()
    }

    /// Whether `peer` should be told to take over now. With the whole log, it can win.
    #[inline]
    pub(super) fn is_take_over_due(&self, peer: &Peer) -> bool {
        self.leading.handover.is_some_and(|handover| {
            handover.transferee == peer.id
                && !handover.is_told
                && peer.tracker.matched == self.window.last().index
        })
    }

    pub(super) fn note_take_over_sent(&mut self) {
        if let Some(handover) = &mut self.leading.handover {
            handover.is_told = true;
        }
        // Voters do not wait for its lease in such an election, and the message may come at any
        // later time. So this term has no lease again.
        self.leading.has_yielded = true;
    }
}
