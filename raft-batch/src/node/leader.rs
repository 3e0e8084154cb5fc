//! Leading: proposals, the timers, and the entries that a leader owes.

use super::election::Mandate;
use super::handover::Handover;
use super::reads::Round;
use super::window::Room;
use super::{Node, Role};
use crate::entry::EntryKind;
use crate::ids::{NodeId, Position};
use crate::membership::MembershipError;

/// Why a leader's command was not taken. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProposeError {
    /// Ask the leader, which is given if it is known.
    #[error("this node is not the leader")]
    NotLeader(Option<NodeId>),
    /// Try again once entries have been stored and applied.
    #[error("the log has no room until earlier entries are applied")]
    Full,
    /// Try again once a change of members or of leader is over.
    #[error("the members or the leader are changing")]
    Changing,
    /// It is over `max_entry_bytes`, which is given.
    #[error("the entry is too large: the limit is {0} bytes")]
    TooLarge(usize),
    /// There can be no such membership.
    #[error(transparent)]
    Membership(#[from] MembershipError),
    /// Only a voter can lead.
    #[error("node {0} is not a voter")]
    NotVoter(NodeId),
}

/// The state of one term's leader.
#[derive(Debug, Default)]
pub(super) struct Leading {
    pub(super) mandate: Mandate,
    heartbeat_at_ns: u64,
    quorum_check_at_ns: u64,
    /// The last record that was stored at the last check of the quorum, if a later one was in
    /// progress.
    waited_after: Option<u64>,
    /// The latest round of heartbeats.
    pub(super) round: u64,
    /// The latest that a quorum has answered. At most `round`.
    pub(super) confirmed: u64,
    /// No heartbeat of the latest round has left, so a read may still join it.
    pub(super) is_round_open: bool,
    /// The round, not confirmed yet, from whose start the next lease will run.
    pub(super) lease_round: Option<Round>,
    pub(super) lease_until_ns: u64,
    /// It has told another node to take over, which that may do at any later time.
    pub(super) has_yielded: bool,
    pub(super) handover: Option<Handover>,
    /// It has founded the cluster with seats vacant, and expects their founders until then.
    pub(super) founders_until_ns: Option<u64>,
}

impl Leading {
    pub(super) fn due_ns(&self) -> u64 {
        self.heartbeat_at_ns.min(self.quorum_check_at_ns)
    }
}

impl Node<'_> {
    #[inline]
    pub(super) fn check_leading(&self) -> Result<(), ProposeError> {
        match self.role {
            Role::Leader if self.leading.handover.is_some() => Err(ProposeError::Changing),
            Role::Leader => Ok(()),
            _ => Err(ProposeError::NotLeader(self.leader)),
        }
    }

    /// Adds an entry. It has committed if [`Event::Apply`](super::Event::Apply) brings the same
    /// position, and never will if that brings another term at its index.
    #[inline]
    pub fn propose(&mut self, data: &[u8]) -> Result<Position, ProposeError> {
        self.propose_with(data.len(), |place| place.copy_from_slice(data))
    }

    /// Adds an entry of `len` bytes, all of which `fill` writes in place.
    #[inline]
    pub fn propose_with(
        &mut self,
        len: usize,
        fill: impl FnOnce(&mut [u8]),
    ) -> Result<Position, ProposeError> {
        if len > self.config.max_entry_bytes {
            return Err(ProposeError::TooLarge(self.config.max_entry_bytes));
        }
        self.check_leading()?;
        // Nothing may come before the term's first entry, which has more room than a proposal.
        if self.window.last().term != self.term || !self.has_room(len, Room::Proposals) {
            return Err(ProposeError::Full);
        }
        fill(self.window.push(self.term, EntryKind::Command, len));
        Ok(self.window.last())
    }

    /// Whether it leads, and has committed an entry of its own term. Until then it does not know
    /// how much is committed.
    #[inline]
    pub(super) fn has_own_commit(&self) -> bool {
        self.role == Role::Leader && self.commit_position().term == self.term
    }

    pub(super) fn become_leader(&mut self, mandate: Mandate) {
        debug_assert!(self.vote == Some(self.config.id) && self.writes.has_hard_state());
        self.role = Role::Leader;
        self.leader = Some(self.config.id);
        self.leading = Leading {
            mandate,
            heartbeat_at_ns: self.clock.now_ns(),
            ..Leading::default()
        };
        self.counters.leaderships += 1;
        for place in 0..self.peers.len() {
            self.peers[place].tracker = self.new_tracker();
            self.peers[place].is_congested = false;
        }
        self.start_quorum_period();
        self.lead_on_timeout();
    }

    /// Whether a write that has taken this whole period keeps out proposals that another leader
    /// could take. It cannot win again before that write ends, as its vote is stored after it.
    fn is_stuck(&self) -> bool {
        let mut voters = self.membership().voters();
        self.leading.waited_after.is_some()
            && self.leading.waited_after == self.writes.waits_after()
            && !self.has_room(self.config.max_entry_bytes, Room::Proposals)
            && voters.any(|voter| voter.id() != self.config.id)
    }

    fn start_quorum_period(&mut self) {
        self.leading.waited_after = self.writes.waits_after();
        self.leading.quorum_check_at_ns = self.clock.after(self.config.election_ns);
        for peer in &mut self.peers {
            peer.tracker.is_active = peer.id == self.config.id;
        }
    }

    pub(super) fn lead_on_timeout(&mut self) {
        let now_ns = self.clock.now_ns();
        if now_ns >= self.leading.quorum_check_at_ns {
            if self.seated_quorum(|peer| peer.tracker.is_active.into()) == 0 {
                self.counters.quorum_losses += 1;
                return self.become_follower(self.term);
            }
            if self.is_stuck() {
                return self.become_follower(self.term);
            }
            self.start_quorum_period();
        }
        if now_ns >= self.leading.heartbeat_at_ns {
            if self.expire_handover() && self.is_removed() {
                return self.become_follower(self.term);
            }
            self.leading.heartbeat_at_ns = self.clock.after(self.config.heartbeat_ns);
            self.start_round();
            self.append_owed_entry();
            self.review_founders();
        }
    }

    /// Adds the next entry that a leader owes. One that has no room is added at a later heartbeat.
    pub(super) fn append_owed_entry(&mut self) {
        if self.window.last().term != self.term {
            self.append_first_entry();
        } else if self.is_removed() {
            self.hand_over_after_removal();
        } else if self.may_reconfigure()
            && self.leading.handover.is_none()
            && let Some(next) = self.next_configuration()
        {
            self.append_configuration(&next);
        }
    }

    /// Only an entry of its own term lets a leader commit those that it has inherited.
    fn append_first_entry(&mut self) {
        if !self.configurations.latest.cluster.is_founded() {
            self.found_cluster();
        } else if self.leading.mandate != Mandate::Quorum {
            self.seat_electors();
        } else if self.has_room(0, Room::All) {
            self.window.push(self.term, EntryKind::Blank, 0);
        }
    }
}
