//! Taking entries and snapshots from a leader.

use super::message::{Ack, Dialect, Header, Heartbeat, Refusal, Signal};
use super::window::Room;
use super::{Node, NodeFailure};
use crate::entry::Entries;
use crate::ids::{Index, Position};
use crate::stored::Chunk;

/// A follower offers version 2 to a leader that speaks version 1 once in this many heartbeats.
const HEARTBEATS_PER_OFFER: u8 = 8;

/// How much of a snapshot has arrived.
#[derive(Clone, Copy, Debug)]
struct Incoming {
    snapshot: Position,
    offset: u64,
}

/// What a node knows of its term's leader, and owes to it.
#[derive(Debug, Default)]
pub(super) struct Following {
    /// The log is known to match the leader's up to here.
    pub(super) verified: Index,
    /// The leader has committed this much.
    leader_commit: Index,
    /// As much as it had when this node first heard from it.
    first_commit: Option<Index>,
    /// The most that it has told the leader it has stored.
    acknowledged: Index,
    /// The latest heartbeat.
    round: u64,
    pub(super) is_ack_due: bool,
    refusal: Option<Refusal>,
    incoming: Option<Incoming>,
    chunk_ack: Option<Incoming>,
    /// The leader has spoken version 2.
    pub(super) has_seen_stamp: bool,
    heartbeats_to_offer: u8,
}

impl Following {
    /// Any leader has all that is committed.
    pub(super) fn start_term(&mut self, commit: Index) {
        *self = Self {
            verified: commit,
            ..Self::default()
        };
    }
}

impl Node<'_> {
    /// Notes that the log matches the leader's up to `verified`, and that it has committed `commit`.
    #[inline]
    pub(super) fn learn(&mut self, verified: Index, commit: Index) {
        let following = &mut self.following;
        following.verified = following.verified.max(verified);
        following.leader_commit = following.leader_commit.max(commit);
        // A snapshot must not outrun the stored term. After a crash, a deposed leader's entries
        // could otherwise contradict it.
        if self.writes.has_hard_state() {
            // Entries past `verified` may be another leader's.
            self.commit = self
                .commit
                .max(following.leader_commit.min(following.verified));
        }
    }

    /// Tells the leader that `missing` is not here, and that nothing after `hint` can match.
    #[cold]
    fn refuse(&mut self, missing: Index, hint: Index) {
        let hint = self.window.position(hint.max(self.commit));
        let hint = hint.expect("the commit index is in the window");
        self.following.refusal = Some(Refusal { missing, hint });
    }

    /// Whether the leader's entry at `position`, which is committed here, cannot be this node's.
    fn contradicts(&self, position: Position) -> bool {
        debug_assert!(position.index <= self.commit);
        match self.window.position(position.index) {
            Some(own) => own != position,
            None => position.term > self.window.base().term,
        }
    }

    /// Whether any of `entries` differs from one that is committed here. Raft rules that out unless
    /// nodes have forgotten, and nobody could tell.
    #[cold]
    fn diverges_from(&self, entries: Entries<'_>) -> bool {
        let mut committed = entries.take_while(|entry| entry.position.index <= self.commit);
        self.contradicts(entries.previous)
            || committed.any(|entry| {
                let own = self.window.entry(entry.position.index);
                self.contradicts(entry.position) || own.is_some_and(|own| own != entry)
            })
    }

    #[inline]
    pub(super) fn on_append(&mut self, commit: Index, mut entries: Entries<'_>) {
        if entries.previous.index < self.commit {
            if self.diverges_from(entries) {
                return self.stop(NodeFailure::Diverged);
            }
            // What is committed may have left the window.
            entries = entries.after(self.commit);
        }
        let previous = entries.previous;
        if previous.index >= self.commit && self.window.position(previous.index) != Some(previous) {
            if previous.index == self.commit {
                return self.stop(NodeFailure::Diverged);
            }
            return self.refuse(previous.index, self.window.last_candidate(previous));
        }
        let last = entries.last;
        let mut verified = previous.index;
        for entry in entries {
            // Only a conflict drops entries: a late append must not undo what was acknowledged.
            if self.window.position(entry.position.index) != Some(entry.position) {
                if verified < self.window.last().index {
                    self.truncate(verified);
                }
                if !self.has_room(entry.data.len(), Room::All) {
                    self.refuse(last, verified);
                    break;
                }
                self.append(entry);
            }
            verified = entry.position.index;
        }
        self.learn(verified, commit);
        self.note_unbound_progress(commit);
        // Otherwise the acknowledgement comes when the entries are stored.
        self.following.is_ack_due |= verified <= self.writes.durable;
    }

    /// Where no leader gives out seats, a node takes that of its id once it has all that the leader
    /// had committed when they met. Before that, its latest configuration may be long outdated.
    #[inline]
    fn note_unbound_progress(&mut self, commit: Index) {
        let target = *self.following.first_commit.get_or_insert(commit);
        let latest = &self.configurations.latest;
        if !latest.has_seats() && latest.cluster.is_founded() && self.following.verified >= target {
            self.fill_unbound_seat();
        }
    }

    pub(super) fn on_heartbeat(&mut self, header: &Header, heartbeat: Heartbeat) {
        // A leader with a shorter log takes this node's word that they match, and sends no append.
        let index = heartbeat.commit;
        if let Some(term) = heartbeat.commit_term
            && index <= self.commit
            && self.contradicts(Position { term, index })
        {
            return self.stop(NodeFailure::Diverged);
        }
        let is_stamped = header.stamp().is_some();
        // What another life acknowledged says nothing of this one's log.
        let matched = if is_stamped && heartbeat.follower != self.own.life {
            Index(0)
        } else {
            heartbeat.matched
        };
        if matched > self.window.last().index {
            return self.stop(NodeFailure::LostEntries);
        }
        self.learn(matched, heartbeat.commit);
        self.note_unbound_progress(heartbeat.commit);
        if heartbeat.sent > self.following.verified {
            self.refuse(heartbeat.sent, self.following.verified);
        }
        self.reads.ask_again();
        let following = &mut self.following;
        following.round = following.round.max(heartbeat.round);
        following.is_ack_due = true;
        following.has_seen_stamp |= is_stamped;
        if header.dialect == Dialect::Plain {
            match following.heartbeats_to_offer.checked_sub(1) {
                Some(left) => following.heartbeats_to_offer = left,
                None => {
                    following.heartbeats_to_offer = HEARTBEATS_PER_OFFER - 1;
                    self.offer_version(header.from);
                }
            }
        }
    }

    /// Whether the log has all that a snapshot at `position` would bring.
    pub(super) fn covers(&mut self, position: Position) -> bool {
        let covers =
            position.index <= self.commit || self.window.position(position.index) == Some(position);
        if covers {
            self.learn(position.index, position.index);
            self.following.is_ack_due = true;
        }
        covers
    }

    pub(super) fn on_chunk<'b>(&mut self, chunk: Chunk<'b>) -> Option<Chunk<'b>> {
        if chunk.snapshot.index <= self.commit && self.contradicts(chunk.snapshot) {
            self.stop(NodeFailure::Diverged);
            return None;
        }
        // As in `learn`, a snapshot waits for the term to be stored. The leader sends it again.
        if self.covers(chunk.snapshot) || !self.writes.has_hard_state() {
            return None;
        }
        let following = &mut self.following;
        let mut incoming = following
            .incoming
            .filter(|incoming| incoming.snapshot == chunk.snapshot)
            .unwrap_or(Incoming {
                snapshot: chunk.snapshot,
                offset: 0,
            });
        if chunk.offset != incoming.offset {
            following.chunk_ack = Some(incoming);
            return None;
        }
        incoming.offset += chunk.data.len() as u64;
        // The last piece is acknowledged by restoring the snapshot.
        following.incoming = (!chunk.is_last).then_some(incoming);
        following.chunk_ack = following.incoming;
        Some(chunk)
    }

    /// The last entry that it can acknowledge: one of the leader's, and stored.
    #[inline]
    fn acknowledgeable(&self) -> Index {
        self.following.verified.min(self.writes.durable)
    }

    #[inline]
    pub(super) fn is_ack_due(&self) -> bool {
        let following = &self.following;
        following.is_ack_due
            || following.refusal.is_some()
            || self.acknowledgeable() > following.acknowledged
    }

    #[inline]
    pub(super) fn ack(&self) -> Ack {
        Ack {
            durable: self.acknowledgeable(),
            round: self.following.round,
            promise_ns: self.promise_ns(),
            refusal: self.following.refusal,
        }
    }

    #[inline]
    pub(super) fn note_ack_sent(&mut self, ack: Ack) {
        self.following.acknowledged = ack.durable;
        self.following.is_ack_due = false;
        self.following.refusal = None;
    }

    /// What the leader is owed besides an acknowledgement.
    #[inline]
    pub(super) fn request_for_leader(&mut self) -> Option<Signal> {
        if let Some(incoming) = self.following.chunk_ack {
            return Some(Signal::ChunkAck {
                snapshot: incoming.snapshot.index,
                offset: incoming.offset,
            });
        }
        self.reads.due_request().map(|id| Signal::Read { id })
    }

    pub(super) fn note_request_sent(&mut self) {
        if self.following.chunk_ack.take().is_none() {
            self.reads.note_requested();
        }
    }
}
