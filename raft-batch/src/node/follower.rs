//! Taking entries and snapshots from a leader.

use super::message::{Refusal, Signal};
use super::window::Room;
use super::{Node, NodeFailure};
use crate::entry::Entries;
use crate::ids::{Index, Position};
use crate::stored::Chunk;

#[derive(Debug, Default)]
pub(super) struct Following {
    /// Until when it gives no vote, because it has heard from a leader.
    pub(super) loyal_until_ns: u64,
    /// The log is known to match this term's leader's up to here.
    pub(super) verified: Index,
    /// The most that it has told this term's leader it has stored.
    acknowledged: Index,
    /// The latest heartbeat of this term.
    round: u64,
    pub(super) ack_due: bool,
    refusal: Option<Refusal>,
    /// The snapshot that is arriving, and how much of it has.
    incoming: Option<(Position, u64)>,
    chunk_ack: Option<Signal>,
}

impl Following {
    pub(super) fn new(loyal_until_ns: u64) -> Self {
        Self {
            loyal_until_ns,
            ..Self::default()
        }
    }

    pub(super) fn start_term(&mut self, commit: Index) {
        *self = Self {
            verified: commit,
            ..Self::new(self.loyal_until_ns)
        };
    }
}

impl Node<'_> {
    /// Notes that the log matches the leader's up to `verified`, and that it has committed `commit`.
    #[inline]
    pub(super) fn learn(&mut self, verified: Index, commit: Index) {
        self.following.verified = self.following.verified.max(verified);
        self.commit = self.commit.max(commit.min(self.following.verified));
    }

    /// Tells the leader that `missing` is not here, and that nothing after `hint` can match.
    fn refuse(&mut self, missing: Index, hint: Index) {
        let hint = self
            .window
            .position(hint.max(self.commit))
            .expect("the commit index is in the window");
        self.following.refusal = Some(Refusal { missing, hint });
    }

    #[inline]
    pub(super) fn on_append(&mut self, commit: Index, entries: Entries<'_>) {
        // What is committed matches, and may have left the window.
        let (entries, last) = (entries.after(self.commit), entries.last);
        let previous = entries.previous;
        if last > self.commit && self.window.position(previous.index) != Some(previous) {
            return self.refuse(previous.index, self.window.last_candidate(previous));
        }
        let mut verified = previous.index;
        for entry in entries {
            if self.window.position(entry.position.index) != Some(entry.position) {
                self.truncate(verified);
                if !self.has_room(entry.data.len(), Room::All) {
                    self.refuse(last, verified);
                    break;
                }
                self.append(entry);
            }
            verified = entry.position.index;
        }
        self.learn(verified, commit);
        // Otherwise the acknowledgement comes when the entries are stored.
        self.following.ack_due |= verified <= self.disk.durable;
    }

    pub(super) fn on_heartbeat(&mut self, commit: Index, matched: Index, sent: Index, round: u64) {
        if matched > self.window.last().index {
            return self.stop(NodeFailure::LostEntries);
        }
        self.learn(matched, commit);
        if sent > self.following.verified {
            self.refuse(sent, self.following.verified);
        }
        self.following.round = self.following.round.max(round);
        self.following.ack_due = true;
        self.reads.ask_again();
    }

    /// Whether the log has all that a snapshot at `position` would bring.
    pub(super) fn covers(&mut self, position: Position) -> bool {
        let covers =
            position.index <= self.commit || self.window.position(position.index) == Some(position);
        if covers {
            self.learn(position.index, position.index);
            self.following.ack_due = true;
        }
        covers
    }

    pub(super) fn on_chunk<'b>(&mut self, chunk: Chunk<'b>) -> Option<Chunk<'b>> {
        if self.covers(chunk.snapshot) {
            return None;
        }
        let following = &mut self.following;
        let known = following
            .incoming
            .filter(|incoming| incoming.0 == chunk.snapshot);
        let mut offset = known.map_or(0, |incoming| incoming.1);
        let is_next = chunk.offset == offset;
        if is_next {
            offset += chunk.data.len() as u64;
            following.incoming = (!chunk.is_last).then_some((chunk.snapshot, offset));
        }
        // The last piece is acknowledged by restoring the snapshot.
        following.chunk_ack = (!is_next || !chunk.is_last).then_some(Signal::ChunkAck {
            snapshot: chunk.snapshot.index,
            offset,
        });
        is_next.then_some(chunk)
    }

    #[inline]
    pub(super) fn due_to_leader(&mut self) -> Option<Signal> {
        let Following {
            verified,
            acknowledged,
            round,
            ack_due,
            refusal,
            chunk_ack,
            ..
        } = self.following;
        let durable = verified.min(self.disk.durable);
        if ack_due || refusal.is_some() || durable > acknowledged {
            return Some(Signal::Ack {
                durable,
                round,
                refusal,
            });
        }
        chunk_ack.or_else(|| self.reads.due_request().map(|id| Signal::Read { id }))
    }

    #[inline]
    pub(super) fn sent_to_leader(&mut self, signal: Signal) {
        let following = &mut self.following;
        match signal {
            Signal::Ack { durable, .. } => {
                (following.acknowledged, following.ack_due, following.refusal) =
                    (durable, false, None)
            }
            Signal::ChunkAck { .. } => following.chunk_ack = None,
            _ => self.reads.note_requested(),
        }
    }
}
