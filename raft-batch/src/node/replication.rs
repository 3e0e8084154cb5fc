//! A leader's appends, their acknowledgements, and the commit index.

use txkit_base::{BufferTooSmall, Writer};

use super::election::Mandate;
use super::message::{Ack, Dialect, Header, Heartbeat, Refusal, Signal};
use super::peer::{Flow, Peer};
use super::{Node, Progress, Role};
use crate::ids::{Index, NodeId};

impl Node<'_> {
    /// For a leader: the last entry that a member is known to have stored.
    pub fn matched(&self, id: NodeId) -> Option<Index> {
        self.progress(id).map(|progress| progress.matched)
    }

    /// For a leader: what it knows of a member.
    pub fn progress(&self, id: NodeId) -> Option<Progress> {
        let place = self.place_of(id).filter(|_| self.role == Role::Leader)?;
        let peer = &self.peers[place];
        Some(Progress {
            matched: self.matched_by(peer),
            heard_at_ns: peer.tracker.heard_at_ns,
            needs_snapshot: peer.tracker.is_sending_snapshot(),
            lease_ns: self.lease_from(peer),
        })
    }

    /// Holds back entries for a member whose connection takes no more, or lets them go again.
    /// Signals still come, and may be dropped. A new leader starts with no member congested.
    pub fn set_congested(&mut self, id: NodeId, is_congested: bool) {
        if let Some(place) = self.place_of(id) {
            self.peers[place].is_congested = is_congested;
        }
    }

    /// A leader counts itself only for what it has stored, like any other member.
    #[inline]
    pub(super) fn matched_by(&self, peer: &Peer) -> Index {
        if peer.id == self.config.id {
            self.writes.durable
        } else {
            peer.tracker.matched
        }
    }

    /// The highest value that a quorum has reached, among the members that hold their seats.
    #[inline]
    pub(super) fn seated_quorum(&self, value: impl Fn(&Peer) -> u64) -> u64 {
        let latest = &self.configurations.latest;
        latest.quorum(|place| {
            let peer = &self.peers[place];
            if latest.seat(place).admits(peer.incarnation()) {
                value(peer)
            } else {
                0
            }
        })
    }

    /// The sender's place, if this node leads its term and tracks that very life of it.
    #[inline]
    pub(super) fn accept_follower(&mut self, header: &Header) -> Option<usize> {
        self.observe_term(header.term);
        if self.role != Role::Leader || header.term != self.term {
            return None;
        }
        let place = self.place_of(header.from)?;
        // Where there are seats, an answer with no stamp could be anyone's.
        let is_named = header.stamp().is_some() || !self.configurations.latest.has_seats();
        (is_named && header.life() == self.peers[place].life()).then_some(place)
    }

    #[inline]
    pub(super) fn on_ack(&mut self, header: &Header, ack: Ack) {
        if !self.note_sender(header, Signal::Ack(ack)) {
            return;
        }
        let Some(place) = self.accept_follower(header) else {
            return;
        };
        let last = self.window.last().index;
        if ack.durable > last || ack.round > self.leading.round {
            return;
        }
        let now_ns = self.clock.now_ns();
        let tracker = &mut self.peers[place].tracker;
        if tracker.heard_at_ns.is_none() {
            tracker.target = tracker.target.max(self.commit);
        }
        tracker.is_active = true;
        tracker.heard_at_ns = Some(now_ns);
        tracker.promise_ns = ack.promise_ns;
        tracker
            .paused_until_ns
            .take_if(|until_ns| *until_ns <= now_ns);
        let has_progressed = ack.durable > tracker.matched;
        let has_new_round = ack.round > tracker.round;
        tracker.matched = tracker.matched.max(ack.durable);
        tracker.round = tracker.round.max(ack.round);
        while tracker
            .in_flight
            .front()
            .is_some_and(|&end| end <= ack.durable)
        {
            tracker.in_flight.pop_front();
        }
        match tracker.flow {
            Flow::Pipelining => tracker.sent = tracker.sent.max(ack.durable),
            // Only progress ends a probe. If any answer did, a follower with no room would get a
            // whole pipeline of appends again for each one that it had refused.
            Flow::Probing if ack.durable <= tracker.sent && ack.durable < last => {}
            Flow::Snapshot { position, .. } if ack.durable < position.index => {}
            _ => tracker.enter(Flow::Pipelining, tracker.matched),
        }
        if let Some(refusal) = ack.refusal {
            self.on_refusal(place, refusal);
        }
        // Once a quorum has answered, the slower followers bring no news.
        if has_progressed && ack.durable > self.commit {
            self.advance_commit();
        }
        if has_new_round && self.role == Role::Leader {
            self.confirm_rounds();
        }
    }

    /// Goes back to where the follower's log may match.
    #[cold]
    fn on_refusal(&mut self, place: usize, refusal: Refusal) {
        let tracker = &mut self.peers[place].tracker;
        let is_current = match tracker.flow {
            Flow::Probing => refusal.missing == tracker.sent,
            Flow::Pipelining => refusal.missing <= tracker.sent,
            Flow::Snapshot { .. } => false,
        };
        if !is_current || refusal.missing <= tracker.matched {
            return;
        }
        let sent = if refusal.missing > self.window.base().index {
            let candidate = self.window.last_candidate(refusal.hint);
            candidate.min(refusal.missing - 1).max(tracker.matched)
        } else {
            // The terms that would guide the search have left memory, and it would go back by one
            // entry a round trip. But the follower has acknowledged all that it has committed, and
            // the rest of its log fits its window, so little is sent in vain from there.
            tracker.matched
        };
        tracker.enter(Flow::Probing, sent);
        self.counters.refusals += 1;
    }

    #[inline]
    pub(super) fn advance_commit(&mut self) {
        let stored = Index(self.seated_quorum(|peer| self.matched_by(peer).0));
        if stored <= self.commit {
            return;
        }
        // Copies of an earlier term's entry prove nothing: a later leader could still replace it.
        let position = self.window.position(stored).expect("it is held");
        if position.term != self.term {
            return;
        }
        if self.leading.mandate == Mandate::Unanimous && !self.have_all_seen_new_seats() {
            return;
        }
        let configuration = self.configurations.latest_index;
        let is_news =
            !self.has_own_commit() || (self.commit < configuration && configuration <= stored);
        self.commit = stored;
        if is_news {
            self.start_round();
            self.append_owed_entry();
        }
    }

    /// Whether every voter has stored the first entry of a unanimously elected leader. One that
    /// has not could still make a quorum with the original of a copy, if that were started.
    #[cold]
    fn have_all_seen_new_seats(&self) -> bool {
        let mut voters = self
            .peers
            .iter()
            .filter(|peer| self.membership().has_vote(peer.id));
        let first = self.configurations.latest_index;
        self.has_own_commit() || voters.all(|peer| self.matched_by(peer) >= first)
    }

    /// Whether the peer should be sent entries now, from memory or from storage.
    #[inline]
    pub(super) fn wants_entries(&self, peer: &Peer) -> bool {
        let tracker = &peer.tracker;
        let has_news = tracker.flow != Flow::Pipelining
            || (tracker.sent < self.window.last().index
                && tracker.in_flight.len() < self.config.max_in_flight);
        has_news
            && tracker.paused_until_ns.is_none()
            && !peer.is_congested
            && peer.id != self.config.id
    }

    #[inline]
    pub(super) fn is_append_due(&self, peer: &Peer) -> bool {
        self.wants_entries(peer)
            && peer.tracker.sent >= self.window.base().index
            && !peer.tracker.is_sending_snapshot()
    }

    pub(super) fn heartbeat_for(&self, peer: &Peer) -> Heartbeat {
        Heartbeat {
            commit: self.commit,
            matched: peer.tracker.matched,
            sent: match peer.tracker.flow {
                Flow::Pipelining => peer.tracker.sent,
                Flow::Probing | Flow::Snapshot { .. } => Index(0),
            },
            round: self.leading.round,
            follower: peer.life(),
            commit_term: Some(self.commit_position().term),
        }
    }

    #[inline]
    pub(super) fn transmit_append(
        &mut self,
        place: usize,
        mut out: Writer<'_>,
    ) -> Result<usize, BufferTooSmall> {
        let peer = &self.peers[place];
        let previous = self.window.position(peer.tracker.sent);
        let previous = previous.expect("it is in memory");
        let header = self.header(peer.id, Dialect::Plain);
        header.encode_append(self.commit, previous, &mut out);
        let last = self
            .window
            .encode(previous.index, self.config.max_batch_bytes, &mut out);
        let len = out.finish()?;
        self.note_append(place, last);
        Ok(len)
    }

    #[inline]
    pub(super) fn note_append(&mut self, place: usize, last: Index) {
        let tracker = &mut self.peers[place].tracker;
        self.counters.appends += 1;
        if tracker.flow == Flow::Pipelining && tracker.in_flight.push_back(last).is_ok() {
            tracker.sent = last;
            tracker.paused_until_ns = None;
        } else {
            tracker.paused_until_ns = Some(self.clock.after(self.config.heartbeat_ns));
        }
    }
}
