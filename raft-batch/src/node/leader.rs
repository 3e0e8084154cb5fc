//! Proposals, their replication and their commitment.

use txkit_base::{BufferTooSmall, Writer};

use super::config::MAX_IN_FLIGHT;
use super::message::{Refusal, Signal};
use super::window::Room;
use super::{Due, Node, Role};
use crate::entry::{Entry, EntryKind, MEMBERSHIP_BYTES};
use crate::ids::{Index, NodeId, Position};
use crate::membership::{Member, Membership, MembershipError};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    /// One append at a time, until the logs are found to match.
    Probing,
    Pipelining,
    /// One chunk at a time; the follower has this much of that snapshot.
    Snapshot(Position, u64),
}

/// What a leader or candidate knows of one member.
#[derive(Debug)]
pub(super) struct Peer {
    pub(super) id: NodeId,
    /// It has granted its vote; or, to a leader, been heard since the last check of the quorum.
    pub(super) has_answered: bool,
    /// When its latest acknowledgement came.
    heard_at_ns: Option<u64>,
    /// A campaign or heartbeat is due.
    pub(super) signal_due: bool,
    pub(super) flow: Flow,
    /// The last entry that it has stored, and the last that it has been sent or is taken to have.
    pub(super) matched: Index,
    pub(super) sent: Index,
    /// The last entry of each append that is not acknowledged.
    in_flight: heapless::Deque<Index, MAX_IN_FLIGHT>,
    /// It is sent no more until it answers, or is heard from after this time.
    pub(super) paused_until_ns: Option<u64>,
    is_congested: bool,
    pub(super) round: u64,
    /// Its read request, and the round that will confirm it.
    pub(super) read: Option<(u64, u64)>,
}

impl Peer {
    pub(super) fn new(id: NodeId, sent: Index) -> Self {
        Self {
            id,
            // A new member gets one period's grace.
            has_answered: true,
            heard_at_ns: None,
            signal_due: false,
            flow: Flow::Probing,
            matched: Index(0),
            sent,
            in_flight: Default::default(),
            paused_until_ns: None,
            is_congested: false,
            round: 0,
            read: None,
        }
    }

    pub(super) fn enter(&mut self, flow: Flow, sent: Index) {
        (self.flow, self.sent, self.paused_until_ns) = (flow, sent, None);
        self.in_flight.clear();
    }
}

#[derive(Debug, Default)]
pub(super) struct Leading {
    pub(super) heartbeat_at_ns: u64,
    /// The latest round of heartbeats, and the latest that a quorum has answered.
    pub(super) round: u64,
    pub(super) confirmed: u64,
    /// No heartbeat of the latest round has left, so a read may still join it.
    pub(super) is_round_open: bool,
    /// A round that is not confirmed yet, and when it began.
    pub(super) timed: Option<(u64, u64)>,
    pub(super) lease_until_ns: u64,
    /// It has told another node to take over, which that may do at any later time.
    pub(super) has_yielded: bool,
    handover: Option<Handover>,
    /// The last record that was stored when this period began, if a later one was in progress.
    waited_after: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
struct Handover {
    to: NodeId,
    until_ns: u64,
    is_told: bool,
}

impl Node<'_> {
    fn check_leading(&self) -> Result<(), ProposeError> {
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
        if !self.has_room(len, Room::Proposals) {
            return Err(ProposeError::Full);
        }
        fill(self.window.push(self.term, EntryKind::Command, len));
        Ok(self.window.last())
    }

    /// Begins to make `target` the membership. Any number of members may differ: if voters do, the
    /// cluster passes through a joint membership, and leaves it by itself. Add a node as a learner
    /// first, so that it has caught up by the time that its vote is needed.
    pub fn change_membership(&mut self, target: &Membership) -> Result<Position, ProposeError> {
        self.check_leading()?;
        if !self.is_settled() {
            return Err(ProposeError::Changing);
        }
        let next = self.memberships.latest.towards(target)?;
        // With the room for proposals used up, it would eat into that for new leaders.
        if !self.has_room(0, Room::Proposals) || !self.append_membership(&next) {
            return Err(ProposeError::Full);
        }
        Ok(self.window.last())
    }

    /// Whether it leads, has committed an entry of its own term, and is changing no members.
    pub fn is_settled(&self) -> bool {
        self.has_own_commit()
            && self.memberships.latest_index <= self.commit
            && !self.memberships.latest.is_joint()
    }

    /// Hands the lead to `to` once that has caught up, and takes no proposals meanwhile. It gives
    /// up after `election_ns`.
    pub fn transfer_leadership(&mut self, now_ns: u64, to: NodeId) -> Result<(), ProposeError> {
        self.clock.observe(now_ns);
        self.check_leading()?;
        if !self
            .memberships
            .latest
            .get(to)
            .is_some_and(|member| member.is_voter())
        {
            return Err(ProposeError::NotVoter(to));
        }
        if to != self.config.id {
            self.hand_over(to);
        }
        Ok(())
    }

    fn hand_over(&mut self, to: NodeId) {
        self.leading.handover = Some(Handover {
            to,
            until_ns: self.clock.after(self.config.election_ns),
            is_told: false,
        });
    }

    /// For a leader: the last entry that a member is known to have stored.
    pub fn matched(&self, id: NodeId) -> Option<Index> {
        self.place_of(id)
            .filter(|_| self.role == Role::Leader)
            .map(|place| self.matched_at(place))
    }

    /// Whether a member has answered within the time of two heartbeats.
    pub(crate) fn is_responsive(&self, now_ns: u64, id: NodeId) -> bool {
        self.place_of(id)
            .and_then(|place| self.peers[place].heard_at_ns)
            .is_some_and(|heard_ns| now_ns.saturating_sub(heard_ns) <= 2 * self.config.heartbeat_ns)
    }

    /// Holds back entries for a member whose connection takes no more, or lets them go again.
    /// Signals still come, and may be dropped. A new leader starts with no member congested.
    pub fn set_congested(&mut self, id: NodeId, is_congested: bool) {
        if let Some(place) = self.place_of(id) {
            self.peers[place].is_congested = is_congested;
        }
    }

    #[inline]
    fn matched_at(&self, place: usize) -> Index {
        let peer = &self.peers[place];
        if peer.id == self.config.id {
            self.disk.durable
        } else {
            peer.matched
        }
    }

    #[inline]
    pub(super) fn has_own_commit(&self) -> bool {
        self.role == Role::Leader
            && self
                .window
                .position(self.commit)
                .is_some_and(|commit| commit.term == self.term)
    }

    pub(super) fn become_leader(&mut self) {
        (self.role, self.leader) = (Role::Leader, Some(self.config.id));
        self.leading = Leading {
            heartbeat_at_ns: self.clock.now_ns(),
            ..Leading::default()
        };
        self.counters.leaderships += 1;
        for peer in &mut self.peers {
            *peer = Peer::new(peer.id, self.window.last().index);
        }
        self.start_period();
        self.lead_on_timeout();
    }

    /// Whether a write that has taken this whole period keeps out proposals that another leader
    /// could take. It cannot win again before that write ends, as its vote is stored after it.
    fn is_stuck(&self) -> bool {
        let is_other_voter = |member: &Member| member.is_voter() && member.id() != self.config.id;
        self.leading.waited_after.is_some()
            && self.leading.waited_after == self.disk.waits_after()
            && !self.has_room(self.config.max_entry_bytes, Room::Proposals)
            && self.memberships.latest.members().iter().any(is_other_voter)
    }

    fn start_period(&mut self) {
        self.leading.waited_after = self.disk.waits_after();
        self.election_at_ns = self.clock.after(self.config.election_ns);
        self.peers
            .iter_mut()
            .for_each(|peer| peer.has_answered = peer.id == self.config.id);
    }

    pub(super) fn lead_on_timeout(&mut self) {
        let now_ns = self.clock.now_ns();
        if now_ns >= self.election_at_ns {
            if !self.has_quorum_answered() {
                self.counters.quorum_losses += 1;
                return self.become_follower(self.term);
            } else if self.is_stuck() {
                return self.become_follower(self.term);
            }
            self.start_period();
        }
        if now_ns >= self.leading.heartbeat_at_ns {
            let has_failed = self
                .leading
                .handover
                .take_if(|handover| handover.until_ns <= now_ns)
                .is_some();
            if has_failed && self.is_removed() {
                return self.become_follower(self.term);
            }
            self.leading.heartbeat_at_ns = self.clock.after(self.config.heartbeat_ns);
            self.start_round();
            self.do_duties();
        }
    }

    fn is_removed(&self) -> bool {
        self.is_settled() && !self.memberships.latest.has_vote(self.config.id)
    }

    /// Adds the entries that a leader owes. One that has no room now is added at a later heartbeat.
    fn do_duties(&mut self) {
        let (last, memberships) = (self.window.last(), &self.memberships);
        if last.index.0 == 0 {
            self.cluster = self.rng.next_u64() | 1;
            self.append_membership(&self.memberships.latest.clone());
        } else if last.term != self.term {
            if self.has_room(0, Room::All) {
                self.window.push(self.term, EntryKind::Blank, 0);
            }
        } else if self.has_own_commit()
            && memberships.latest_index <= self.commit
            && memberships.latest.is_joint()
        {
            self.append_membership(&memberships.latest.settled());
        } else if self.is_removed() && self.leading.handover.is_none() {
            let voters = self
                .peers
                .iter()
                .zip(memberships.latest.members())
                .filter(|(_, member)| member.is_voter());
            if let Some(heir) = voters.map(|(peer, _)| (peer.matched, peer.id)).max() {
                self.hand_over(heir.1);
            }
        }
    }

    fn append_membership(&mut self, membership: &Membership) -> bool {
        let mut bytes = [0; MEMBERSHIP_BYTES];
        let mut out = Writer::new(&mut bytes);
        out.u64(self.cluster);
        membership.encode(&mut out);
        let (len, position) = (
            out.position(),
            Position {
                term: self.term,
                index: self.window.last().index + 1,
            },
        );
        let fits = self.has_room(len, Room::All);
        if fits {
            self.append(Entry {
                position,
                kind: EntryKind::Membership,
                data: &bytes[..len],
            });
        }
        fits
    }

    #[inline]
    pub(super) fn on_ack(
        &mut self,
        place: usize,
        durable: Index,
        round: u64,
        refusal: Option<Refusal>,
    ) {
        if durable > self.window.last().index || round > self.leading.round {
            return;
        }
        let (peer, now_ns) = (&mut self.peers[place], self.clock.now_ns());
        (peer.has_answered, peer.heard_at_ns) = (true, Some(now_ns));
        peer.paused_until_ns.take_if(|until_ns| *until_ns <= now_ns);
        let (has_progressed, has_round) = (durable > peer.matched, round > peer.round);
        (peer.matched, peer.round) = (peer.matched.max(durable), peer.round.max(round));
        while peer.in_flight.front().is_some_and(|&last| last <= durable) {
            peer.in_flight.pop_front();
        }
        match peer.flow {
            Flow::Pipelining => peer.sent = peer.sent.max(durable),
            Flow::Probing if durable < peer.sent => {}
            Flow::Snapshot(snapshot, _) if durable < snapshot.index => {}
            _ => peer.enter(Flow::Pipelining, peer.matched),
        }
        if let Some(refusal) = refusal {
            self.on_refusal(place, refusal);
        }
        if has_progressed {
            self.advance_commit();
        }
        if has_round {
            self.confirm_rounds();
        }
    }

    fn on_refusal(&mut self, place: usize, Refusal { missing, hint }: Refusal) {
        let peer = &mut self.peers[place];
        let is_current = match peer.flow {
            Flow::Probing => missing == peer.sent,
            Flow::Pipelining => missing <= peer.sent,
            Flow::Snapshot(..) => false,
        };
        if is_current && missing > peer.matched {
            let sent = self
                .window
                .last_candidate(hint)
                .min(missing - 1)
                .max(peer.matched);
            peer.enter(Flow::Probing, sent);
            self.counters.refusals += 1;
        }
    }

    #[inline]
    pub(super) fn advance_commit(&mut self) {
        let stored = Index(
            self.memberships
                .latest
                .quorum(|place| self.matched_at(place).0),
        );
        // Copies of an earlier term's entry prove nothing: a later leader could still replace it.
        let is_own_term = self
            .window
            .position(stored)
            .is_some_and(|stored| stored.term == self.term);
        if stored > self.commit && is_own_term {
            let is_news = !self.has_own_commit()
                || (self.commit + 1..=stored).contains(&self.memberships.latest_index);
            self.commit = stored;
            if is_news {
                self.start_round();
                self.do_duties();
            }
        }
    }

    /// Whether the peer should be sent entries now, from memory or from storage.
    #[inline]
    pub(super) fn wants_entries(&self, peer: &Peer) -> bool {
        let has_news = peer.flow != Flow::Pipelining
            || (peer.sent < self.window.last().index
                && peer.in_flight.len() < self.config.max_in_flight);
        has_news
            && peer.paused_until_ns.is_none()
            && !peer.is_congested
            && peer.id != self.config.id
    }

    #[inline]
    pub(super) fn due_from_leader(&self) -> Option<Due> {
        self.peers.iter().enumerate().find_map(|(place, peer)| {
            let is_in_memory =
                peer.sent >= self.window.base().index && !matches!(peer.flow, Flow::Snapshot(..));
            if self.wants_entries(peer) && is_in_memory {
                return Some(Due::Append(place));
            }
            let is_heir = |handover: Handover| {
                handover.to == peer.id
                    && !handover.is_told
                    && peer.matched == self.window.last().index
            };
            let signal = match peer.read {
                _ if peer.signal_due => Signal::Heartbeat {
                    commit: self.commit,
                    matched: peer.matched,
                    sent: if peer.flow == Flow::Pipelining {
                        peer.sent
                    } else {
                        Index(0)
                    },
                    round: self.leading.round,
                },
                Some((id, round)) if round <= self.leading.confirmed && self.has_own_commit() => {
                    Signal::ReadIndex {
                        id,
                        index: self.commit,
                    }
                }
                _ if self.leading.handover.is_some_and(is_heir) => Signal::TakeOver,
                _ => return None,
            };
            Some(Due::Signal(place, signal))
        })
    }

    pub(super) fn sent_to_peer(&mut self, place: usize, signal: Signal) {
        match (signal, &mut self.leading.handover) {
            (Signal::ReadIndex { .. }, _) => self.peers[place].read = None,
            (Signal::TakeOver, Some(handover)) => {
                (handover.is_told, self.leading.has_yielded) = (true, true)
            }
            _ => (self.peers[place].signal_due, self.leading.is_round_open) = (false, false),
        }
    }

    #[inline]
    pub(super) fn transmit_append(
        &mut self,
        place: usize,
        mut out: Writer<'_>,
    ) -> Result<usize, BufferTooSmall> {
        let Peer { id, sent, .. } = self.peers[place];
        self.header(id).encode_append(
            self.commit,
            self.window.position(sent).expect("it is in memory"),
            &mut out,
        );
        let last = self
            .window
            .encode(sent, self.config.max_batch_bytes, &mut out);
        out.finish().inspect(|_| self.note_append(place, last))
    }

    #[inline]
    pub(super) fn note_append(&mut self, place: usize, last: Index) {
        let peer = &mut self.peers[place];
        self.counters.appends += 1;
        if peer.flow == Flow::Pipelining && peer.in_flight.push_back(last).is_ok() {
            (peer.sent, peer.paused_until_ns) = (last, None);
        } else {
            peer.paused_until_ns = Some(self.clock.after(self.config.heartbeat_ns));
        }
    }
}
