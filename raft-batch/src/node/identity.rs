//! Who this node is, and whether a sender is the member whose id it has.
//!
//! Raft's proof assumes that a node never forgets a vote or an entry, but operators empty disks and
//! put old copies back. So storage has a random incarnation, and a configuration names the one that
//! holds each seat. Emptied storage draws a new incarnation, and so does storage that may have gone
//! back in time. `members.rs` gives it the seat once it has caught up.

use txkit_base::{Rng, mix};

use super::message::{Campaign, Dialect, Dismissal, Header, Life, Signal, Stamp};
use super::peer::Version;
use super::storage::Phase;
use super::{Node, Role, Standing};
use crate::configuration::{Configuration, Seat};
use crate::ids::{ClusterId, Incarnation, NodeId};
use crate::stored::{Identity, Record};

#[derive(Debug)]
pub(super) struct Own {
    /// Stored before the node says anything under it.
    pub(super) identity: Identity,
    pub(super) life: Life,
    /// The last record that this life began with.
    recovered: u64,
    /// It has heard from a node that has a history, so the time for founding is over.
    has_met_cluster: bool,
    /// It has been told that it is no member, and has heard from no leader since.
    pub(super) is_dismissed: bool,
    /// What the latest configuration makes of it.
    standing: Standing,
}

impl Own {
    pub(super) fn new(rng: &mut Rng) -> Self {
        Self {
            identity: Identity {
                incarnation: Incarnation::draw(rng.next_u64()),
                former: None,
                fills_unbound_seat: false,
            },
            life: Life(rng.next_u64() | 1),
            recovered: 0,
            has_met_cluster: false,
            is_dismissed: false,
            standing: Standing::Joining,
        }
    }

    #[inline]
    pub(super) fn standing(&self) -> Standing {
        if self.is_dismissed {
            Standing::Removed
        } else {
            self.standing
        }
    }

    /// Whether this storage is `incarnation`, or may be an older copy of it.
    fn descends_from(&self, incarnation: Incarnation) -> bool {
        incarnation == self.identity.incarnation || Some(incarnation) == self.identity.former
    }

    fn begin_life(&mut self, recovered: u64) {
        self.life = Life(mix(self.life.0 ^ recovered) | 1);
        self.recovered = recovered;
    }
}

impl Node<'_> {
    /// Takes a new incarnation. Call it after recovery if the storage may be an older copy.
    ///
    /// The node keeps its log, but does not count until a leader has caught it up and seated it.
    /// If too few others are left for that, a leader is elected with the votes of all voters, and so
    /// has every entry that any of them has kept; or, if a majority are copies and the rest stay
    /// silent, by those. While the log has no seats, as before an upgrade is complete, this changes
    /// nothing.
    pub fn reincarnate(&mut self) {
        if let Phase::Paused { is_copy } = &mut self.writes.phase {
            // The records that are still to come would bring the old incarnation back.
            *is_copy = true;
            return;
        }
        let old = self.own.identity.incarnation;
        let seat = self.configurations.latest.seat_of(self.config.id);
        // The old one may have a seat that this log does not show yet, unless an older still has it.
        if seat.is_none() || seat != self.own.identity.former.map(Seat::Held) {
            self.own.identity.former = Some(old);
        }
        self.own.identity.incarnation = Incarnation::draw(mix(self.rng.next_u64() ^ old.word()));
        self.own.begin_life(self.writes.durable_sequence);
        self.counters.reincarnations += 1;
        // What the old incarnation was about to say is not the new one's word.
        self.replies.clear();
        self.become_follower(self.term);
        // A copy from when it was the only voter can elect itself. A leader gets time to reach it.
        self.postpone_election();
        self.following.start_term(self.commit);
        self.writes.note_hard_state();
        self.align_peers();
    }

    /// Whether `id` is a voter that counts now. A leader also knows if the holder of the seat has
    /// been succeeded by a node that it is still catching up.
    pub fn has_seat(&self, id: NodeId) -> bool {
        let Some(seat) = self.configurations.latest.seat_of(id) else {
            return false;
        };
        if id == self.config.id {
            return matches!(self.own.standing(), Standing::Voter | Standing::Founding);
        }
        let place = self.place_of(id).expect("every member has a peer");
        match (seat, self.peers[place].incarnation()) {
            (Seat::Held(holder), Some(heard)) if self.role == Role::Leader => holder == heard,
            (Seat::Held(_) | Seat::Unbound, _) => true,
            (Seat::Vacant | Seat::Open, _) => false,
        }
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp {
        Stamp {
            incarnation: self.own.identity.incarnation,
            life: self.own.life,
            recovered: self.own.recovered,
            stored: self.writes.durable_sequence,
        }
    }

    pub(super) fn recover_identity(&mut self, record: &Record<'_>) {
        match record.tail {
            Some(tail) => self.own.identity = tail.identity,
            // It keeps the incarnation that it has drawn.
            None => self.own.identity.fills_unbound_seat = true,
        }
        self.own.begin_life(record.head.sequence);
        self.inherit_promise(record.tail.map_or(0, |tail| tail.promise_ns));
        self.review_standing();
    }

    /// Whether it may still found the cluster, or help another node to.
    fn is_founding(&self) -> bool {
        !self.configurations.latest.cluster.is_founded()
            && !self.config.founders.members().is_empty()
            && !self.own.has_met_cluster
    }

    /// Call it when the latest configuration, or this node's identity, has changed.
    pub(super) fn review_standing(&mut self) {
        let latest = &self.configurations.latest;
        let identity = self.own.identity;
        self.own.standing = match latest.seat_of(self.config.id) {
            _ if self.is_founding() => Standing::Founding,
            _ if !latest.cluster.is_founded() => Standing::Joining,
            Some(Seat::Held(holder)) if holder == identity.incarnation => Standing::Voter,
            Some(Seat::Unbound) if identity.fills_unbound_seat => Standing::Voter,
            None if latest.membership().get(self.config.id).is_some() => Standing::Learner,
            _ => Standing::Joining,
        };
        if let Some(place) = self.place_of(self.config.id) {
            self.peers[place].stamp = Some(self.stamp());
        }
    }

    /// Whether `configuration` lets this node stand for election. One that names another
    /// incarnation does not, so a node that replays the log never takes over an earlier seat.
    pub(super) fn may_stand_in(&self, configuration: &Configuration) -> bool {
        match configuration.seat_of(self.config.id) {
            None => false,
            Some(_) if !configuration.cluster.is_founded() => self.is_founding(),
            Some(Seat::Unbound) => self.own.identity.fills_unbound_seat,
            Some(Seat::Vacant) => false,
            // It needs the outgoing majority, and its own vote adds nothing to that.
            Some(Seat::Open) => true,
            Some(Seat::Held(holder)) => self.own.descends_from(holder),
        }
    }

    /// Whether this node is the one whose vote the candidate asks for. Any other may have forgotten
    /// a vote, or an entry that the candidate lacks.
    pub(super) fn is_asked_by(&self, header: &Header, campaign: Campaign) -> bool {
        if !header.cluster.is_founded() {
            return self.is_founding() && header.cluster == self.configurations.latest.cluster;
        }
        match campaign.holder {
            // The candidate sees by the stamp if the vote is only a copy's.
            Some(holder) => self.own.descends_from(holder),
            None => self.own.identity.fills_unbound_seat,
        }
    }

    /// Lets this node act for its id in a cluster that has no seats.
    pub(super) fn fill_unbound_seat(&mut self) {
        if !self.own.identity.fills_unbound_seat {
            self.own.identity.fills_unbound_seat = true;
            self.writes.note_hard_state();
            self.review_standing();
        }
    }

    /// A founder that hears of a history has been emptied, or is late. With others like it, it
    /// could begin a second cluster beside the first.
    #[inline]
    pub(super) fn note_cluster(&mut self, header: &Header) {
        if self.own.standing != Standing::Founding {
            return;
        }
        let is_restored = header.cluster != ClusterId::NONE && !header.cluster.is_founded();
        let is_empty = self.configurations.latest.cluster == ClusterId::NONE;
        if header.is_certain || (is_restored && is_empty) {
            self.own.has_met_cluster = true;
            self.review_standing();
            self.become_follower(self.term);
        }
    }

    /// Learns what a signal shows of its sender. False if it must be ignored.
    pub(super) fn note_sender(&mut self, header: &Header, signal: Signal) -> bool {
        let Some(place) = self.place_of(header.from) else {
            return true;
        };
        let peer = &mut self.peers[place];
        let Some(stamp) = header.stamp() else {
            let is_election = matches!(signal, Signal::Campaign(_) | Signal::Ballot(_));
            if header.dialect == Dialect::Offer {
                peer.version = Version::Two;
            } else if is_election && peer.version == Version::Unknown {
                peer.version = Version::One;
            }
            return true;
        };
        peer.version = Version::Two;
        // A founder gives seats to those that it has heard. A late message from before a restore
        // must not get one for an incarnation that is gone.
        let cluster = self.configurations.latest.cluster;
        if !cluster.is_founded() && header.cluster != cluster {
            return true;
        }
        let Some(known) = &mut peer.stamp else {
            self.track(place, stamp);
            return true;
        };
        if known.life == stamp.life {
            known.stored = known.stored.max(stamp.stored);
        } else if known.incarnation != stamp.incarnation {
            if self.is_successor(place, header, signal) {
                self.track(place, stamp);
            }
        } else if stamp.recovered >= known.stored {
            self.track(place, stamp);
        } else {
            // A restart recovers every durable record. So this is a late message from an earlier
            // life, or the storage has gone back. The sender can tell which.
            self.reply(header, self.term, Signal::Rollback(stamp.life));
            return false;
        }
        true
    }

    /// Whether a signal from another incarnation than the known one shows that it has the id now.
    fn is_successor(&self, place: usize, header: &Header, signal: Signal) -> bool {
        let peer = &self.peers[place];
        if self.role != Role::Leader {
            let seat = self.configurations.latest.seat(place);
            return peer.incarnation().map(Seat::Held) != Some(seat);
        }
        // A late message from an earlier incarnation cannot answer so recent a heartbeat.
        let newest = peer.tracker.round.max(peer.tracker.first_round);
        matches!(signal, Signal::Ack(ack) if header.term == self.term && ack.round > newest)
    }

    /// Takes the life in `stamp` for the member, and forgets what any other has acknowledged.
    fn track(&mut self, place: usize, stamp: Stamp) {
        let tracker = self.new_tracker();
        let peer = &mut self.peers[place];
        // Its first answer to a probe needs no second probe, unless one of version 1 came before.
        if peer.stamp.is_some() || peer.tracker.heard_at_ns.is_some() {
            peer.tracker = tracker;
        }
        peer.stamp = Some(stamp);
    }

    pub(super) fn on_rollback(&mut self, life: Life) {
        if life == self.own.life {
            self.reincarnate();
        }
    }

    /// Tells a node that asks for votes, or after its membership, if it has been removed or
    /// replaced. Returns whether it has: neither its term nor its campaign is heeded then.
    pub(super) fn dismiss_outsider(&mut self, header: &Header, signal: Signal) -> bool {
        let last = match signal {
            Signal::Campaign(campaign) => campaign.last,
            Signal::Inquiry { last } => last,
            _ => return false,
        };
        let commit = self.commit_position();
        // One that lacks a committed entry could not win anyway. Any other may know of a later
        // configuration than this node does, and need its vote.
        if !self.is_cluster_certain() || last >= commit {
            return false;
        }
        let sender = header.stamp().map(|stamp| stamp.incarnation);
        let excludes = |configuration: &Configuration| match configuration.seat_of(header.from) {
            Some(Seat::Held(holder)) => sender.is_some_and(|sender| sender != holder),
            Some(_) => false,
            None => configuration.membership().get(header.from).is_none(),
        };
        if !excludes(&self.configurations.latest) || !excludes(&self.configurations.applied) {
            return false;
        }
        if header.dialect == Dialect::Plain {
            // If it knows version 2, it asks in that next time.
            self.offer_version(header.from);
        } else {
            let dismissal = Dismissal {
                commit,
                is_replaced: self.place_of(header.from).is_some(),
            };
            self.reply(header, self.term, Signal::Dismissal(dismissal));
        }
        true
    }

    pub(super) fn on_dismissal(&mut self, dismissal: Dismissal) {
        self.election.note_objection();
        // One that waits for the seat is the newcomer, and the holder is the one to be replaced.
        let is_meant = !dismissal.is_replaced || self.own.standing == Standing::Voter;
        // Lacking a committed entry, it cannot win until a leader has spoken to it. So the cluster
        // loses nothing if it stops campaigning, even if the news is old.
        if is_meant && self.leader.is_none() && self.window.last() < dismissal.commit {
            self.own.is_dismissed = true;
            self.become_follower(self.term);
        }
    }
}
