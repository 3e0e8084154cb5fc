//! Terms, votes and campaigns.

use super::leader::Peer;
use super::message::{Bid, Body, Header, Signal};
use super::{Node, Role};
use crate::ids::{Index, NodeId, Position, Term};

impl Node<'_> {
    pub(super) fn postpone_election(&mut self) {
        let extra_ns = self.rng.below(self.config.election_ns);
        self.election_at_ns = self
            .clock
            .after(self.config.election_ns.saturating_add(extra_ns));
    }

    fn set_ballot(&mut self, term: Term, vote: Option<NodeId>) {
        if term != self.term {
            self.following.start_term(self.commit);
        }
        if (term, vote) != (self.term, self.vote) {
            (self.term, self.vote) = (term, vote);
            self.disk.note_ballot();
        }
    }

    /// Becomes a follower in `term` that knows no leader.
    pub(super) fn become_follower(&mut self, term: Term) {
        self.set_ballot(term, self.vote.filter(|_| term == self.term));
        if self.role == Role::Leader {
            self.postpone_election();
        }
        (self.role, self.leader) = (Role::Follower, None);
        self.reads.fail();
    }

    /// Whether it still expects to hear from a leader. Leases rely on such a node giving no vote.
    fn is_loyal(&self) -> bool {
        self.role == Role::Leader || self.clock.now_ns() < self.following.loyal_until_ns
    }

    fn reply(&mut self, to: NodeId, term: Term, signal: Signal) {
        // The other node asks again.
        let _ = self.replies.push_back((to, term, signal));
    }

    /// Compares terms, and returns whether the message still has to be acted on.
    #[inline]
    pub(super) fn settle_term(&mut self, header: &Header, body: &Body<'_>) -> bool {
        match *body {
            Body::Signal(Signal::Campaign { bid, .. })
                if header.term < self.term || (bid != Bid::Handover && self.is_loyal()) =>
            {
                self.reply(header.from, self.term, Signal::Outdated);
                return false;
            }
            // These carry a term that nobody has started.
            Body::Signal(
                Signal::Campaign {
                    bid: Bid::Trial, ..
                }
                | Signal::Ballot {
                    is_trial: true,
                    granted: true,
                },
            ) => return true,
            _ if header.term < self.term => {
                if body.is_from_leader() {
                    self.reply(header.from, self.term, Signal::Outdated);
                }
                return false;
            }
            _ if header.term > self.term => self.become_follower(header.term),
            _ => {}
        }
        if body.is_from_leader() {
            if self.role == Role::Leader {
                return false;
            }
            self.follow(header);
        }
        true
    }

    #[inline]
    fn follow(&mut self, header: &Header) {
        (self.role, self.leader) = (Role::Follower, Some(header.from));
        self.following.loyal_until_ns = self.clock.after(self.config.election_ns);
        self.postpone_election();
        if header.is_certain && header.cluster != self.cluster && self.commit.0 == 0 {
            // Its first entry lost, or is of another cluster whose terms could match by chance.
            self.truncate(Index(0));
        }
    }

    pub(super) fn campaign(&mut self, bid: Bid) {
        let (id, memberships) = (self.config.id, &self.memberships);
        // Until its removal is committed, a node may hold the only log that can win.
        let may_be_needed =
            memberships.latest_index > self.commit && memberships.previous.has_vote(id);
        if !memberships.latest.has_vote(id) && !may_be_needed {
            return;
        }
        self.become_follower(self.term);
        (self.role, self.bid) = (Role::PreCandidate, bid);
        if bid != Bid::Trial {
            self.set_ballot(Term(self.term.0 + 1), Some(id));
            self.role = Role::Candidate;
            self.counters.elections += 1;
            self.postpone_election();
        }
        for (peer, member) in self.peers.iter_mut().zip(self.memberships.latest.members()) {
            *peer = Peer::new(peer.id, Index(0));
            (peer.has_answered, peer.signal_due) =
                (peer.id == id, peer.id != id && member.has_vote());
        }
        self.count_votes();
    }

    pub(super) fn on_campaign(&mut self, header: &Header, bid: Bid, last: Position) {
        let is_free = header.term > self.term
            || self.vote == Some(header.from)
            || (self.vote.is_none() && self.leader.is_none());
        let (granted, is_trial) = (is_free && last >= self.window.last(), bid == Bid::Trial);
        if granted && !is_trial {
            self.set_ballot(self.term, Some(header.from));
            self.postpone_election();
        }
        let term = if granted { header.term } else { self.term };
        self.reply(header.from, term, Signal::Ballot { is_trial, granted });
    }

    pub(super) fn on_grant(&mut self, header: &Header, is_trial: bool, place: Option<usize>) {
        let role = if is_trial {
            Role::PreCandidate
        } else {
            Role::Candidate
        };
        let is_current = self.role == role && header.term.0 == self.term.0 + u64::from(is_trial);
        if let Some(place) = place.filter(|_| is_current) {
            self.peers[place].has_answered = true;
            self.count_votes();
        }
    }

    pub(super) fn has_quorum_answered(&self) -> bool {
        self.memberships
            .latest
            .quorum(|place| self.peers[place].has_answered.into())
            == 1
    }

    pub(super) fn count_votes(&mut self) {
        match self.role {
            Role::PreCandidate if self.has_quorum_answered() => self.campaign(Bid::Election),
            // Its own vote counts only once it is stored.
            Role::Candidate if self.disk.has_ballot() && self.has_quorum_answered() => {
                self.become_leader()
            }
            _ => {}
        }
    }
}
