//! Terms, votes and campaigns.

use super::message::{Ballot, Campaign, CampaignKind, Dialect, Header, Life, Signal};
use super::peer::Vote;
use super::{Node, Role};
use crate::configuration::Seat;
use crate::ids::{NodeId, Term};
use crate::membership::Member;

/// How many pre-votes in a row must meet no objection before copies may elect by themselves.
const UNOPPOSED_ROUNDS: u8 = 3;

#[derive(Debug)]
pub(super) struct Election {
    /// When a node that does not lead campaigns.
    timeout_at_ns: u64,
    /// Until then it gives no vote, even to itself, because a leader may hold a lease from it.
    promised_until_ns: u64,
    /// What its last life may have promised, and when that runs out.
    inherited_ns: u64,
    inherited_until_ns: u64,
    /// Of its present or last campaign.
    pub(super) kind: CampaignKind,
    /// The life that has this node's vote in this term. A restart forgets it.
    candidate: Life,
    /// Its latest pre-votes in a row, the present one included, that nobody has refused.
    unopposed_rounds: u8,
}

impl Election {
    pub(super) fn new(now_ns: u64) -> Self {
        Self {
            timeout_at_ns: now_ns,
            promised_until_ns: 0,
            inherited_ns: 0,
            inherited_until_ns: 0,
            kind: CampaignKind::PreVote,
            candidate: Life::UNKNOWN,
            unopposed_rounds: 0,
        }
    }

    pub(super) fn note_objection(&mut self) {
        self.unopposed_rounds = 0;
    }

    pub(super) fn due_ns(&self) -> u64 {
        self.timeout_at_ns.max(self.promised_until_ns)
    }
}

/// How a campaign has been won.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Mandate {
    /// By a quorum of the holders of seats.
    #[default]
    Quorum,
    /// By every voter, some of them only copies of the holder.
    Unanimous,
    /// By a quorum of copies, with the other voters silent.
    Copies,
}

impl Node<'_> {
    #[inline]
    pub(super) fn postpone_election(&mut self) {
        let extra_ns = self.rng.below(self.config.election_ns);
        let delay_ns = self.config.election_ns.saturating_add(extra_ns);
        self.election.timeout_at_ns = self.clock.after(delay_ns);
    }

    /// How long after a heartbeat it gives no vote, even across a restart.
    #[inline]
    pub(super) fn promise_ns(&self) -> u64 {
        match self.config.lease_ns {
            0 => 0,
            _ => self.config.election_ns,
        }
    }

    /// What a next life would have to honour.
    #[inline]
    pub(super) fn outstanding_promise_ns(&self) -> u64 {
        if self.clock.now_ns() < self.election.inherited_until_ns {
            self.promise_ns().max(self.election.inherited_ns)
        } else {
            self.promise_ns()
        }
    }

    /// Its last life may have answered a heartbeat just before it ended, with other timers.
    pub(super) fn inherit_promise(&mut self, promise_ns: u64) {
        self.election.inherited_ns = promise_ns;
        self.election.inherited_until_ns = self.clock.after(promise_ns);
        self.election.promised_until_ns = self.clock.after(promise_ns.max(self.promise_ns()));
    }

    fn set_hard_state(&mut self, term: Term, vote: Option<NodeId>) {
        debug_assert!(term >= self.term);
        debug_assert!(term > self.term || self.vote.is_none() || vote == self.vote);
        if term != self.term {
            self.following.start_term(self.commit);
        } else if vote == self.vote {
            return;
        }
        self.term = term;
        self.vote = vote;
        self.writes.note_hard_state();
    }

    /// Becomes a follower in `term` that knows no leader.
    pub(super) fn become_follower(&mut self, term: Term) {
        if term > self.term {
            self.set_hard_state(term, None);
        }
        if self.role == Role::Leader {
            self.postpone_election();
        }
        self.role = Role::Follower;
        self.leader = None;
        self.reads.fail();
        for peer in &mut self.peers {
            peer.is_signal_due = false;
        }
    }

    #[inline]
    pub(super) fn observe_term(&mut self, term: Term) {
        if term > self.term {
            self.become_follower(term);
        }
    }

    /// Whether it still expects to hear from a leader. Leases rely on such a node giving no vote.
    fn has_live_leader(&self) -> bool {
        self.role == Role::Leader || self.clock.now_ns() < self.election.promised_until_ns
    }

    /// Follows the sender of a leader's message, unless a later term has begun.
    #[inline]
    pub(super) fn accept_leader(&mut self, header: &Header) -> bool {
        if header.term < self.term {
            self.reply(header, self.term, Signal::Outdated);
            return false;
        }
        self.observe_term(header.term);
        if self.role == Role::Leader {
            return false;
        }
        self.role = Role::Follower;
        self.leader = Some(header.from);
        self.own.is_dismissed = false;
        let until_ns = self.clock.after(self.config.election_ns);
        self.election.promised_until_ns = self.election.promised_until_ns.max(until_ns);
        self.postpone_election();
        if header.cluster != self.configurations.latest.cluster && !self.is_cluster_certain() {
            // Its first entry lost, or is of another cluster whose terms could match by chance.
            self.truncate(self.commit);
        }
        true
    }

    pub(super) fn on_election_timeout(&mut self) {
        self.election.unopposed_rounds = match self.role {
            Role::PreCandidate => self.election.unopposed_rounds.saturating_add(1),
            _ => 1,
        };
        self.become_follower(self.term);
        self.postpone_election();
        if self.may_campaign() {
            self.campaign(CampaignKind::PreVote);
        } else if self.configurations.latest.cluster.is_founded() && !self.own.is_dismissed {
            // The silence may mean that it has been removed.
            for peer in &mut self.peers {
                peer.is_signal_due = peer.id != self.config.id;
            }
        }
    }

    fn may_campaign(&self) -> bool {
        let configurations = &self.configurations;
        // Until its removal is committed, a node may hold the only log that can win.
        let may_be_needed =
            configurations.latest_index > self.commit && configurations.could_stand_before;
        !self.own.is_dismissed && (may_be_needed || self.may_stand_in(&configurations.latest))
    }

    pub(super) fn campaign(&mut self, kind: CampaignKind) {
        if !self.may_campaign() {
            return;
        }
        let id = self.config.id;
        self.become_follower(self.term);
        self.election.kind = kind;
        if kind == CampaignKind::Transfer {
            self.election.unopposed_rounds = 0;
        }
        if kind == CampaignKind::PreVote {
            self.role = Role::PreCandidate;
        } else {
            self.set_hard_state(Term(self.term.0 + 1), Some(id));
            self.role = Role::Candidate;
            self.counters.elections += 1;
            self.postpone_election();
        }
        let members = self.configurations.latest.membership().members();
        for (peer, member) in self.peers.iter_mut().zip(members) {
            if peer.id == id {
                peer.vote = Vote::Granted(Some(self.own.identity.incarnation));
            } else {
                peer.vote = Vote::Missing;
                peer.is_signal_due = member.has_vote();
            }
        }
        self.count_votes();
    }

    /// What this node's campaign asks of the member at `place`.
    pub(super) fn campaign_for(&self, place: usize) -> Campaign {
        Campaign {
            kind: self.election.kind,
            last: self.window.last(),
            holder: match self.configurations.latest.seat(place) {
                Seat::Held(holder) => Some(holder),
                Seat::Unbound | Seat::Vacant | Seat::Open => None,
            },
        }
    }

    pub(super) fn on_campaign(&mut self, header: &Header, campaign: Campaign) {
        // A live leader keeps its term, and its lease, unless it has asked for this election itself.
        let would_disrupt = self.has_live_leader() && campaign.kind != CampaignKind::Transfer;
        if header.term < self.term || would_disrupt {
            return self.reply(header, self.term, Signal::Outdated);
        }
        // A pre-vote carries a term that nobody has started.
        let is_pre_vote = campaign.kind == CampaignKind::PreVote;
        if !is_pre_vote {
            self.observe_term(header.term);
        }
        // One vote in a term makes one leader. Two lives with one id are two candidates.
        let is_repeat = self.vote == Some(header.from) && self.election.candidate == header.life();
        let is_free = self.vote.is_none() && self.leader.is_none();
        let has_vote_left = header.term > self.term || is_repeat || is_free;
        // A committed entry is on a majority, so one of any quorum refuses a log that lacks it.
        let is_up_to_date = campaign.last >= self.window.last();
        let is_granted = has_vote_left && is_up_to_date && self.is_asked_by(header, campaign);
        if is_granted && !is_pre_vote {
            self.set_hard_state(self.term, Some(header.from));
            self.election.candidate = header.life();
            self.postpone_election();
            if header.dialect == Dialect::Plain {
                // It helps a node of version 1 to found a cluster, which will have no seats.
                self.fill_unbound_seat();
            }
        }
        let ballot = Ballot {
            is_pre_vote,
            is_granted,
            candidate: header.life(),
        };
        let term = if is_granted { header.term } else { self.term };
        self.reply(header, term, Signal::Ballot(ballot));
    }

    pub(super) fn on_ballot(&mut self, header: &Header, ballot: Ballot) {
        if !ballot.is_granted {
            self.election.note_objection();
        }
        // A granted pre-vote carries a term that nobody has started.
        if !(ballot.is_pre_vote && ballot.is_granted) {
            self.observe_term(header.term);
        }
        let is_current = match self.role {
            Role::PreCandidate => ballot.is_pre_vote && header.term.0 == self.term.0 + 1,
            Role::Candidate => !ballot.is_pre_vote && header.term == self.term,
            Role::Follower | Role::Leader => false,
        };
        // Storage that has forgotten may campaign in the same term again.
        let is_for_this_life = [self.own.life, Life::UNKNOWN].contains(&ballot.candidate);
        if ballot.is_granted
            && is_current
            && is_for_this_life
            && let Some(place) = self.place_of(header.from)
        {
            let voter = header.stamp().map(|stamp| stamp.incarnation);
            self.peers[place].vote = Vote::Granted(voter);
            self.count_votes();
        }
    }

    fn mandate(&self) -> Option<Mandate> {
        let latest = &self.configurations.latest;
        let counts = |place: usize| match (latest.seat(place), self.peers[place].vote) {
            // Its holder could not know that it is asked, and the outgoing majority decides.
            (Seat::Open, _) => true,
            (_, Vote::Missing) => false,
            (seat, Vote::Granted(voter)) => !latest.cluster.is_founded() || seat.admits(voter),
        };
        if latest.is_quorum(counts) {
            return Some(Mandate::Quorum);
        }
        // A copy may have forgotten what it stored or voted for. But if every voter agrees, so has
        // each that still holds an entry, or that led or stood in this term. A vacant seat leaves
        // a doubt: the copy may have forgotten that it was filled.
        let agrees = |(place, member): (usize, &Member)| match latest.seat(place) {
            Seat::Held(_) => matches!(self.peers[place].vote, Vote::Granted(Some(_))),
            Seat::Open => !member.is_outgoing(),
            Seat::Vacant | Seat::Unbound => !member.has_vote(),
        };
        let is_unanimous = latest.membership().members().iter().enumerate().all(agrees);
        let has_voter = latest.membership().voters().next().is_some();
        if is_unanimous && has_voter {
            return Some(Mandate::Unanimous);
        }
        // Where a majority are copies, either a majority has lost data, which is beyond Raft, or
        // their directories were only moved. A voter that knows better has had time to object.
        let is_copy = |place: usize| match (latest.seat(place), self.peers[place].vote) {
            (Seat::Held(holder), Vote::Granted(Some(voter))) => voter != holder,
            _ => false,
        };
        let is_unopposed = self.election.unopposed_rounds > UNOPPOSED_ROUNDS;
        (is_unopposed && latest.is_quorum(is_copy)).then_some(Mandate::Copies)
    }

    pub(super) fn count_votes(&mut self) {
        match self.role {
            Role::PreCandidate if self.mandate().is_some() => self.campaign(CampaignKind::Election),
            // Its own vote counts only once it is stored.
            Role::Candidate if self.writes.has_hard_state() => {
                if let Some(mandate) = self.mandate() {
                    self.become_leader(mandate);
                }
            }
            _ => {}
        }
    }
}
