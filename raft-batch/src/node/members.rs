//! Changes of members, and of who holds their seats.
//!
//! A leader adds a configuration only when the one before is committed, as is an entry of its own
//! term. Then it is enough that every quorum of the new one meets every quorum of the old:
//!
//! | Step | Why the quorums meet |
//! |---|---|
//! | To a joint configuration, or from one | It needs a majority of both. |
//! | Binding unbound seats; vacating seats | Each new quorum is an old one. |
//! | Filling vacant seats | Each old quorum is a new one. |
//! | Binding open seats | Among the outgoing voters, it fills vacant ones. |
//!
//! So a seat passes from one incarnation to another in two steps, through vacancy.

use txkit_base::Writer;

use super::peer::{Peer, Version, Vote};
use super::window::Room;
use super::{Node, ProposeError, Role};
use crate::configuration::{Configuration, Seat};
use crate::entry::{Entry, EntryKind};
use crate::ids::{Incarnation, NodeId, Position};
use crate::membership::Membership;

/// What a leader can tell of whether a member is up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Liveness {
    /// It has not answered for `election_ns`.
    Dead,
    /// It is too early to say.
    Unknown,
    /// It has answered within the time of two heartbeats.
    Alive,
}

impl Node<'_> {
    /// Begins to make `target` the membership. Any number of members may differ: if voters do, the
    /// cluster passes through a joint membership, and leaves it by itself. Add a node as a learner
    /// first, so that it has caught up by the time that its vote is needed.
    pub fn change_membership(&mut self, target: &Membership) -> Result<Position, ProposeError> {
        self.check_leading()?;
        // The new voters must not depend on a holder that is known to be gone.
        if !self.is_settled() || self.vacate_seats().is_some() {
            return Err(ProposeError::Changing);
        }
        let next = self.with_members(self.membership().towards(target)?);
        // With the room for proposals used up, it would eat into that for new leaders.
        if !self.has_room(0, Room::Proposals) {
            return Err(ProposeError::Full);
        }
        self.expect_moved_members(next.membership());
        if !self.append_configuration(&next) {
            return Err(ProposeError::Full);
        }
        Ok(self.window.last())
    }

    /// What was heard from a member's old address says nothing of its new one.
    fn expect_moved_members(&mut self, next: &Membership) {
        let members = self.configurations.latest.membership().members();
        for (peer, old) in self.peers.iter_mut().zip(members) {
            if next
                .get(peer.id)
                .is_some_and(|new| new.address() != old.address())
            {
                peer.tracker.began_ns = self.clock.now_ns();
            }
        }
    }

    /// Whether it leads, has committed an entry of its own term, and is changing no members.
    pub fn is_settled(&self) -> bool {
        self.may_reconfigure() && !self.membership().is_joint()
    }

    pub(super) fn may_reconfigure(&self) -> bool {
        self.has_own_commit() && self.configurations.latest_index <= self.commit
    }

    /// Whether it leads, although its own removal or demotion is complete.
    pub(super) fn is_removed(&self) -> bool {
        self.is_settled() && !self.membership().has_vote(self.config.id)
    }

    /// For a leader.
    pub(crate) fn liveness(&self, now_ns: u64, id: NodeId) -> Liveness {
        if id == self.config.id {
            return Liveness::Alive;
        }
        let Some(place) = self.place_of(id) else {
            return Liveness::Dead;
        };
        let tracker = &self.peers[place].tracker;
        let heard_ns = tracker
            .heard_at_ns
            .filter(|&heard_ns| heard_ns >= tracker.began_ns);
        let silence_ns = now_ns.saturating_sub(heard_ns.unwrap_or(tracker.began_ns));
        if heard_ns.is_some() && silence_ns <= 2 * self.config.heartbeat_ns {
            Liveness::Alive
        } else if silence_ns <= self.config.election_ns {
            Liveness::Unknown
        } else {
            Liveness::Dead
        }
    }

    fn is_alive(&self, peer: &Peer) -> bool {
        self.liveness(self.clock.now_ns(), peer.id) == Liveness::Alive
    }

    /// For a leader. Only such a member can vote in a cluster that has no seats.
    pub(crate) fn has_caught_up(&self, id: NodeId) -> bool {
        self.place_of(id).is_some_and(|place| {
            let peer = &self.peers[place];
            let matched = self.matched_by(peer);
            matched.0 > 0 && matched >= peer.tracker.target
        })
    }

    /// The incarnation that answers for a member, if it is alive and has caught up.
    fn ready_incarnation(&self, peer: &Peer) -> Option<Incarnation> {
        peer.incarnation()
            .filter(|_| self.has_caught_up(peer.id) && self.is_alive(peer))
    }

    /// The latest configuration with other members. Voters that stay keep their seats.
    fn with_members(&self, membership: Membership) -> Configuration {
        let latest = &self.configurations.latest;
        let next = Configuration::new(latest.cluster, membership, Seat::Unbound);
        if !latest.has_seats() {
            return next;
        }
        let is_joint = next.membership().is_joint();
        next.seated(|_, member| match latest.seat_of(member.id()) {
            // The incoming voters may have no majority without it, and could then never fill it.
            Some(Seat::Vacant) if is_joint && member.is_voter() => Seat::Open,
            Some(seat) => seat,
            None => {
                let peer = self.place_of(member.id()).map(|place| &self.peers[place]);
                let ready = peer.and_then(|peer| self.ready_incarnation(peer));
                ready.map_or(Seat::Open, Seat::Held)
            }
        })
    }

    /// The latest configuration, with the seats that `choose` finds for each seat and its member.
    fn with_seats(&self, choose: impl Fn(Seat, &Peer) -> Seat) -> Configuration {
        let latest = &self.configurations.latest;
        latest
            .clone()
            .seated(|place, _| choose(latest.seat(place), &self.peers[place]))
    }

    /// Whether the holders of seats that are alive would be a quorum of `next`, which has the
    /// latest members. A step that they cannot commit would only make matters worse.
    fn can_commit(&self, next: &Configuration) -> bool {
        next.is_quorum(|place| {
            let peer = &self.peers[place];
            next.seat(place).admits(peer.incarnation()) && self.is_alive(peer)
        })
    }

    /// The step that the leader takes by itself, if one is due.
    pub(super) fn next_configuration(&self) -> Option<Configuration> {
        let latest = &self.configurations.latest;
        if latest.has_open_seat() {
            return self.bind_open_seats();
        }
        if latest.membership().is_joint() {
            return Some(self.with_members(latest.membership().settled()));
        }
        if !latest.has_seats() {
            return self.bind_unbound_seats();
        }
        self.vacate_seats().or_else(|| self.fill_seats())
    }

    fn bind_open_seats(&self) -> Option<Configuration> {
        let next = self.with_seats(|seat, peer| match seat {
            Seat::Open => self
                .ready_incarnation(peer)
                .map_or(Seat::Vacant, Seat::Held),
            _ => seat,
        });
        self.can_commit(&next).then_some(next)
    }

    /// Gives seats to a cluster of version 1. Every member must be able to read them, and only one
    /// that has an incarnation can.
    fn bind_unbound_seats(&self) -> Option<Configuration> {
        let mut peers = self.peers.iter();
        let are_ready = peers.all(|peer| self.ready_incarnation(peer).is_some());
        are_ready
            .then(|| self.with_seats(|_, peer| peer.incarnation().map_or(Seat::Vacant, Seat::Held)))
    }

    /// Vacates the seats for which another incarnation now answers.
    fn vacate_seats(&self) -> Option<Configuration> {
        let is_succeeded = |seat: Seat, peer: &Peer| {
            matches!(seat, Seat::Held(_)) && !seat.admits(peer.incarnation()) && self.is_alive(peer)
        };
        if !self.any_seat(is_succeeded) {
            return None;
        }
        let next = self.with_seats(|seat, peer| {
            if is_succeeded(seat, peer) {
                Seat::Vacant
            } else {
                seat
            }
        });
        self.can_commit(&next).then_some(next)
    }

    fn fill_seats(&self) -> Option<Configuration> {
        let newcomer = |seat: Seat, peer: &Peer| {
            self.ready_incarnation(peer)
                .filter(|_| seat == Seat::Vacant)
        };
        if !self.any_seat(|seat, peer| newcomer(seat, peer).is_some()) {
            return None;
        }
        Some(self.with_seats(|seat, peer| newcomer(seat, peer).map_or(seat, Seat::Held)))
    }

    /// Whether `holds` is true of any voter's seat and its member.
    fn any_seat(&self, holds: impl Fn(Seat, &Peer) -> bool) -> bool {
        let latest = &self.configurations.latest;
        let mut members = latest.membership().members().iter().enumerate();
        members.any(|(place, member)| {
            member.has_vote() && holds(latest.seat(place), &self.peers[place])
        })
    }

    /// Adds the first entry of a cluster. Every founder that this node has heard from gets its
    /// seat: none has a past to forget. The seats of the others stay vacant until they catch up.
    pub(super) fn found_cluster(&mut self) {
        // A founder may have voted in version 1, and been upgraded since.
        let is_version_one =
            |peer: &Peer| peer.version == Version::One || peer.vote == Vote::Granted(None);
        // A restored cluster has seats from the start, and such a node cannot be one of it.
        let is_restored = self.configurations.latest.has_seats();
        let has_version_one = !is_restored && self.peers.iter().any(is_version_one);
        let mut first = if has_version_one {
            self.fill_unbound_seat();
            self.configurations.latest.clone()
        } else {
            self.with_seats(|_, peer| elector(peer).map_or(Seat::Vacant, Seat::Held))
        };
        first.cluster = first.cluster.founded(self.rng.next_u64());
        self.append_configuration(&first);
        let patience_ns = self.config.election_ns.saturating_mul(2);
        self.leading.founders_until_ns = Some(self.clock.after(patience_ns));
        self.review_founders();
    }

    /// Whether it has just founded the cluster, and may yet seat a founder that was slow to answer.
    /// Until then the cluster cannot spare a node, though all seem to be up.
    #[inline]
    pub(crate) fn awaits_founders(&self) -> bool {
        self.leading.founders_until_ns.is_some()
    }

    pub(super) fn review_founders(&mut self) {
        if let Some(until_ns) = self.leading.founders_until_ns
            && (self.clock.now_ns() >= until_ns || !self.any_seat(|seat, _| seat == Seat::Vacant))
        {
            self.leading.founders_until_ns = None;
        }
    }

    /// After an election that needed copies, gives the seats to those who voted. This takes one step,
    /// and waits for no commit: with the old holders gone, the seats as they were make no quorum.
    pub(super) fn seat_electors(&mut self) {
        let next = self.with_seats(|seat, peer| match (seat, peer.vote) {
            (Seat::Held(_), Vote::Granted(Some(voter))) => Seat::Held(voter),
            _ => seat,
        });
        self.append_configuration(&next);
    }

    /// Returns whether there was room.
    pub(super) fn append_configuration(&mut self, next: &Configuration) -> bool {
        debug_assert!(self.role == Role::Leader);
        let mut bytes = [0; Configuration::MAX_BYTES];
        let mut out = Writer::new(&mut bytes);
        next.encode_entry(&mut out);
        let len = out.position();
        if !self.has_room(len, Room::All) {
            return false;
        }
        let latest = &self.configurations.latest;
        let admitted = self.peers.iter().filter(|peer| {
            latest.cluster.is_founded()
                && latest.seat_of(peer.id) == Some(Seat::Vacant)
                && matches!(next.seat_of(peer.id), Some(Seat::Held(_)))
        });
        self.counters.admissions += admitted.count() as u64;
        self.append(Entry {
            position: Position {
                term: self.term,
                index: self.window.last().index + 1,
            },
            kind: EntryKind::Membership,
            data: &bytes[..len],
        });
        true
    }
}

/// The incarnation that voted for this node, or else the last that it heard from.
fn elector(peer: &Peer) -> Option<Incarnation> {
    match peer.vote {
        Vote::Granted(voter) => voter,
        Vote::Missing => peer.incarnation(),
    }
}
