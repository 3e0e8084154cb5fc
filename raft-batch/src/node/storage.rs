//! Records and snapshots: handing them out, and taking them back after a restart.

use txkit_base::{BufferTooSmall, DecodeError, Writer};

use super::log::Memberships;
use super::window::Room;
use super::{Node, Role};
use crate::ids::{Index, Position};
use crate::stored::{Persist, Record, RecordHead, Snapshot};

const MAX_WRITES: usize = 32;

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

#[derive(Debug)]
pub(super) struct Disk {
    /// The last entry handed out to be stored, and the last that is stored.
    offered: Index,
    pub(super) durable: Index,
    /// The last snapshot restored. Records of entries up to it may be of a branch that it replaced.
    pub(super) restored: Index,
    /// The last record handed out or recovered, and the last that is stored.
    sequence: u64,
    durable_sequence: u64,
    /// The first record with the present term and vote.
    ballot_sequence: u64,
    /// The last entry of each record in progress that is still in the log.
    writes: heapless::Deque<Index, MAX_WRITES>,
    /// The records being recovered are of a branch that the snapshot replaced.
    is_astray: bool,
}

/// Every start begins with a record, so a log is never empty.
impl Default for Disk {
    fn default() -> Self {
        Self {
            offered: Index(0),
            durable: Index(0),
            restored: Index(0),
            sequence: 0,
            durable_sequence: 0,
            ballot_sequence: 1,
            writes: Default::default(),
            is_astray: false,
        }
    }
}

impl Disk {
    pub(super) fn note_ballot(&mut self) {
        self.ballot_sequence = self.sequence + 1;
    }

    /// Whether the present term and vote are stored. Until then the node says nothing.
    #[inline]
    pub(super) fn has_ballot(&self) -> bool {
        self.ballot_sequence <= self.durable_sequence
    }

    /// The last record that is stored, while a later one is in progress.
    pub(super) fn waits_after(&self) -> Option<u64> {
        (self.durable_sequence < self.sequence).then_some(self.durable_sequence)
    }

    /// So that the completion of an earlier write vouches for nothing that has replaced it.
    pub(super) fn truncate(&mut self, last: Index) {
        for index in self
            .writes
            .iter_mut()
            .chain([&mut self.offered, &mut self.durable])
        {
            *index = last.min(*index);
        }
    }
}

impl Node<'_> {
    /// Encodes the next record into `buffer`. Append it to the log, and call
    /// [`handle_persisted`](Self::handle_persisted) once it is durable. Up to 32 may be in progress.
    /// To group writes, poll only when the last has finished.
    #[inline]
    pub fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
        let (disk, mut last) = (&self.disk, self.disk.offered);
        let has_news =
            disk.offered < self.window.last().index || disk.sequence < disk.ballot_sequence;
        if !has_news || disk.writes.is_full() || self.failure.is_some() {
            return Ok(None);
        }
        let (sequence, previous) = (disk.sequence + 1, disk.offered);
        let head = RecordHead {
            sequence,
            term: self.term,
            vote: self.vote,
            commit: self.commit,
        };
        let len = head.encode(buffer, |out| {
            self.window
                .position(previous)
                .expect("it is held")
                .encode(out);
            last = self
                .window
                .encode(previous, self.config.max_batch_bytes, out);
        })?;
        (self.disk.sequence, self.disk.offered) = (sequence, last);
        self.disk.writes.push_back(last).expect("there was room");
        self.counters.records += 1;
        Ok(Some(Persist {
            sequence,
            previous,
            last,
            len,
        }))
    }

    /// Notes that the record `sequence` is durable, and all those before it.
    #[inline]
    pub fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
        self.clock.observe(now_ns);
        let disk = &mut self.disk;
        while disk.durable_sequence < sequence {
            let Some(last) = disk.writes.pop_front() else {
                break;
            };
            (disk.durable, disk.durable_sequence) =
                (disk.durable.max(last), disk.durable_sequence + 1);
        }
        match self.role {
            Role::Leader => self.advance_commit(),
            _ => self.count_votes(),
        }
    }

    /// Takes back a stored record, which must be durable. Give them in order, after any snapshot
    /// and before any other input. The oldest may be left out, if the snapshot covers every entry
    /// in them and one record is left.
    pub fn recover(&mut self, record: &Record<'_>) -> Result<(), RecoverError> {
        let (head, entries) = (record.head, record.entries().after(self.commit));
        let is_next = self.disk.sequence == 0 || head.sequence == self.disk.sequence + 1;
        if !is_next || self.counters.records > 0 {
            return Err(RecoverError::Gap);
        }
        let previous = entries.previous;
        if previous.index < self.commit
            || (previous.index == self.commit
                && self.window.position(previous.index) != Some(previous))
        {
            // It is older than the snapshot, or of a branch that the snapshot replaced.
            self.truncate(self.commit);
            self.disk.is_astray = previous.index == self.commit;
        } else if self.window.position(previous.index) == Some(previous) {
            self.truncate(previous.index);
            self.commit = self.commit.max(head.commit.min(previous.index));
            let fits = |released| {
                self.window.has_room(
                    released,
                    entries.last.0 - previous.index.0,
                    entries.bytes.len(),
                    Room::All,
                )
            };
            if entries.longest > self.config.max_data_bytes() || !fits(self.commit) {
                return Err(RecoverError::TooLarge);
            } else if !fits(self.applied) {
                return Err(RecoverError::Full);
            }
            entries.for_each(|entry| self.append(entry));
            self.commit = self.commit.max(head.commit.min(entries.last));
            self.disk.is_astray = false;
        } else if !self.disk.is_astray {
            return Err(RecoverError::Gap);
        }
        if head.term >= self.term {
            (self.term, self.vote) = (head.term, head.vote);
        }
        let (disk, last) = (&mut self.disk, self.window.last().index);
        (
            disk.offered,
            disk.durable,
            disk.sequence,
            disk.durable_sequence,
        ) = (last, last, head.sequence, head.sequence);
        disk.note_ballot();
        self.following.start_term(self.commit);
        self.counters.truncations = 0;
        Ok(())
    }

    /// Encodes a snapshot as of the last entry applied, whose state `state` writes. Once it is
    /// durable, the records that it covers may be deleted. Returns its position and length, or
    /// `None` once the node has stopped: the state may then hold only a part of that entry.
    pub fn encode_snapshot(
        &self,
        buffer: &mut [u8],
        state: impl FnOnce(&mut Writer<'_>),
    ) -> Result<Option<(Position, usize)>, BufferTooSmall> {
        if self.failure.is_some() {
            return Ok(None);
        }
        let position = self
            .window
            .position(self.applied)
            .expect("the applied index is in the window");
        let head = (position, self.cluster, &self.memberships.applied);
        Ok(Some((position, Snapshot::encode(buffer, head, state)?)))
    }

    /// Goes on from a snapshot, which must be durable. If true, replace the state machine's state
    /// with the snapshot's before the next `poll_event`. If false, the log had it all already, or
    /// the node has stopped.
    pub fn restore(&mut self, snapshot: &Snapshot<'_>) -> Result<bool, RecoverError> {
        let position = snapshot.position;
        if self.commit.0 > 0 && position.index.0 > 0 && snapshot.cluster != self.cluster {
            return Err(RecoverError::OtherCluster);
        }
        if self.failure.is_some() || self.covers(position) {
            return Ok(false);
        }
        if position.term > self.term || self.role != Role::Follower {
            self.become_follower(position.term.max(self.term));
        }
        self.disk.truncate(position.index);
        (self.disk.offered, self.disk.durable) = (position.index, position.index);
        self.disk.restored = position.index;
        self.window.reset(position);
        (self.commit, self.applied, self.cluster) =
            (position.index, position.index, snapshot.cluster);
        (self.following.verified, self.following.ack_due) = (position.index, true);
        self.memberships = Memberships::new(&snapshot.membership);
        self.align_peers();
        self.counters.restores += 1;
        Ok(true)
    }
}
