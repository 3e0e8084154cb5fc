//! Taking back records and snapshots, after a restart or from a leader.

use txkit_base::DecodeError;

use super::log::Configurations;
use super::storage::Phase;
use super::window::Room;
use super::{Node, NodeFailure, Role};
use crate::entry::Entries;
use crate::ids::Index;
use crate::stored::{Persist, Record, Snapshot};

/// Why stored data was not taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecoverError {
    /// Drain `poll_event`, and offer the record again.
    #[error("earlier entries must be applied first")]
    Full,
    /// It was stored under larger capacities than this node has.
    #[error("it does not fit: it was stored with larger capacities than are set now")]
    TooLarge,
    /// A record is missing, or is out of order or of another node.
    #[error("it does not follow from what came before it; a record or the snapshot is missing")]
    Gap,
    /// The snapshot is of another cluster.
    #[error("it belongs to another cluster")]
    OtherCluster,
    /// The snapshot's state is not one of a store.
    #[error("malformed state: {0}")]
    Malformed(#[from] DecodeError),
}

impl Node<'_> {
    /// Takes back a stored record, which must be durable. Give them in order, after any snapshot
    /// and before any other input. The oldest may be left out, if the snapshot covers every entry
    /// in them and one record is left.
    ///
    /// After [`Full`](RecoverError::Full), recovery is paused, and the node takes no message and
    /// holds no election. Drain [`poll_event`](Self::poll_event), and offer the record again.
    ///
    /// Storage that cannot drain the events may leave the rest to the caller's usual loop. It puts
    /// the next record at the start of the buffer of [`poll_persist`](Self::poll_persist), which
    /// returns that record's summary once it has taken it. After the last, it gives that one's
    /// number to [`handle_persisted`](Self::handle_persisted), which ends the pause.
    pub fn recover(&mut self, record: &Record<'_>) -> Result<(), RecoverError> {
        let result = self.recover_record(record);
        match (result, self.writes.phase) {
            (Err(RecoverError::Full), Phase::Running) => {
                self.writes.phase = Phase::Paused { is_copy: false };
            }
            (Ok(()), Phase::Paused { .. }) => self.end_pause(),
            _ => {}
        }
        result
    }

    fn recover_record(&mut self, record: &Record<'_>) -> Result<(), RecoverError> {
        let head = record.head;
        let is_next = self.writes.sequence == 0 || head.sequence == self.writes.sequence + 1;
        if !is_next || self.counters.records > 0 {
            return Err(RecoverError::Gap);
        }
        let entries = record.entries().after(self.commit);
        let previous = entries.previous;
        let follows = self.window.position(previous.index) == Some(previous);
        if previous.index >= self.commit && follows {
            self.recover_entries(entries, head.commit)?;
            self.writes.is_on_dead_branch = false;
        } else if previous.index <= self.commit {
            // It is older than the snapshot, or of a branch that the snapshot replaced.
            self.truncate(self.commit);
            self.writes.is_on_dead_branch = previous.index == self.commit;
        } else if !self.writes.is_on_dead_branch {
            return Err(RecoverError::Gap);
        }
        if head.term >= self.term {
            self.term = head.term;
            self.vote = head.vote;
        }
        self.writes.offered = self.window.last().index;
        self.writes.durable = self.window.last().index;
        self.writes.sequence = head.sequence;
        self.writes.durable_sequence = head.sequence;
        self.writes.note_hard_state();
        self.following.start_term(self.commit);
        self.recover_identity(record);
        self.counters.truncations = 0;
        Ok(())
    }

    /// Replaces the entries after the position before `entries`, which the log has.
    fn recover_entries(&mut self, entries: Entries<'_>, commit: Index) -> Result<(), RecoverError> {
        let previous = entries.previous.index;
        self.truncate(previous);
        self.commit = self.commit.max(commit.min(previous));
        let count = entries.last.0 - previous.0;
        let fits = |released| {
            self.window
                .has_room(released, count, entries.bytes.len(), Room::All)
        };
        if entries.longest > self.config.max_data_bytes() || !fits(self.commit) {
            return Err(RecoverError::TooLarge);
        }
        if !fits(self.applied) {
            return Err(RecoverError::Full);
        }
        for entry in entries {
            self.append(entry);
        }
        self.commit = self.commit.max(commit.min(entries.last));
        Ok(())
    }

    /// Takes the record at the start of `buffer`, if recovery is paused and that is the next.
    #[cold]
    pub(super) fn resume_recovery(&mut self, buffer: &[u8]) -> Option<Persist> {
        if self.failure.is_some() || !matches!(self.writes.phase, Phase::Paused { .. }) {
            return None;
        }
        let record = Record::decode(buffer).ok()?;
        if record.head.sequence != self.writes.sequence + 1 {
            return None;
        }
        match self.recover_record(&record) {
            Ok(()) => return Some(record.summary()),
            Err(RecoverError::Full) => {}
            Err(RecoverError::TooLarge) => self.stop(NodeFailure::Unfit),
            Err(_) => self.stop(NodeFailure::Storage),
        }
        None
    }

    /// Ends a pause, if `sequence` is the last record recovered.
    #[cold]
    pub(super) fn finish_recovery(&mut self, sequence: u64) {
        if sequence == self.writes.sequence && matches!(self.writes.phase, Phase::Paused { .. }) {
            self.end_pause();
            // Its timer may have fired meanwhile.
            self.handle_timeout(self.clock.now_ns());
        }
    }

    fn end_pause(&mut self) {
        let paused = core::mem::replace(&mut self.writes.phase, Phase::Running);
        if paused == (Phase::Paused { is_copy: true }) {
            self.reincarnate();
        }
    }

    /// Takes every recovered entry for committed, to salvage a cluster that has lost its majority:
    /// one that this node did not know to be committed may have been acknowledged all the same.
    ///
    /// Drain [`poll_event`](Self::poll_event), take a snapshot, and begin a new cluster from it with
    /// [`Snapshot::encode_restored`]. This node takes no part in its own cluster any more.
    pub fn commit_stored(&mut self) {
        self.become_follower(self.term);
        self.commit = self.window.last().index;
        self.replies.clear();
        self.writes.phase = Phase::Retired;
        // No such record will be stored, which keeps the node silent.
        self.writes.note_hard_state();
    }

    /// Goes on from a snapshot, which must be durable. If true, replace the state machine's state
    /// with the snapshot's before the next `poll_event`. If false, the log had it all already, or
    /// the node has stopped.
    pub fn restore(&mut self, snapshot: &Snapshot<'_>) -> Result<bool, RecoverError> {
        let position = snapshot.position;
        if position.index.0 > 0 && self.is_foreign(snapshot.configuration.cluster) {
            return Err(RecoverError::OtherCluster);
        }
        if self.failure.is_some() || self.covers(position) {
            return Ok(false);
        }
        if position.term > self.term || self.role != Role::Follower {
            self.become_follower(position.term.max(self.term));
        }
        self.writes.truncate(position.index);
        self.writes.offered = position.index;
        self.writes.durable = position.index;
        self.writes.restored = position.index;
        self.window.reset(position);
        self.commit = position.index;
        self.applied = position.index;
        self.following.verified = position.index;
        self.following.is_ack_due = true;
        self.configurations = Configurations::committed(snapshot.configuration.clone());
        self.align_peers();
        self.counters.restores += 1;
        Ok(true)
    }
}
