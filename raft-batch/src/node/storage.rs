//! Handing out records and snapshots to be stored.

use txkit_base::{BufferTooSmall, Writer};

use super::{Node, Role};
use crate::ids::{Index, Position};
use crate::stored::{Persist, RecordHead, RecordTail, Snapshot};

const MAX_WRITES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Phase {
    Running,
    /// Recovery waits for entries to be applied. The node has yet to see its last term and vote, so
    /// it must not act.
    Paused {
        /// It is to take a new incarnation afterwards.
        is_copy: bool,
    },
    /// It has taken its whole log for committed, and is only good for a snapshot.
    Retired,
}

/// How far storage has got.
#[derive(Debug)]
pub(super) struct Writes {
    pub(super) phase: Phase,
    /// The last entry handed out to be stored.
    pub(super) offered: Index,
    /// The last entry that is stored. At most `offered`.
    pub(super) durable: Index,
    /// The last snapshot restored. Records of entries up to it may be of a branch that it replaced.
    pub(super) restored: Index,
    /// The last record handed out or recovered.
    pub(super) sequence: u64,
    /// The last record that is stored.
    pub(super) durable_sequence: u64,
    /// The first record with the present term, vote and identity.
    hard_state_sequence: u64,
    /// For each record in progress, the last of its entries that is still in the log.
    in_progress: heapless::Deque<Index, MAX_WRITES>,
    /// The records being recovered are of a branch that the snapshot replaced.
    pub(super) is_on_dead_branch: bool,
}

/// Every start begins with a record, so a log is never empty.
impl Default for Writes {
    fn default() -> Self {
        Self {
            phase: Phase::Running,
            offered: Index(0),
            durable: Index(0),
            restored: Index(0),
            sequence: 0,
            durable_sequence: 0,
            hard_state_sequence: 1,
            in_progress: Default::default(),
            is_on_dead_branch: false,
        }
    }
}

impl Writes {
    /// The term, the vote or the identity has changed.
    pub(super) fn note_hard_state(&mut self) {
        self.hard_state_sequence = self.sequence + 1;
    }

    /// Whether the present term, vote and identity are stored. Until then the node says nothing.
    #[inline]
    pub(super) fn has_hard_state(&self) -> bool {
        self.hard_state_sequence <= self.durable_sequence
    }

    /// The last record that is stored, while a later one is in progress.
    pub(super) fn waits_after(&self) -> Option<u64> {
        (self.durable_sequence < self.sequence).then_some(self.durable_sequence)
    }

    /// So that the completion of an earlier write vouches for nothing that has replaced it.
    pub(super) fn truncate(&mut self, last: Index) {
        self.offered = self.offered.min(last);
        self.durable = self.durable.min(last);
        for index in &mut self.in_progress {
            *index = last.min(*index);
        }
    }
}

impl Node<'_> {
    /// Encodes the next record into `buffer`. Append it to the log, and call
    /// [`handle_persisted`](Self::handle_persisted) once it is durable. Up to 32 may be in progress.
    /// To group writes, poll only when the last has finished.
    ///
    /// While recovery is paused, it reads `buffer` instead: see [`recover`](Self::recover).
    #[inline]
    pub fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
        if !self.is_running() {
            return Ok(self.resume_recovery(buffer));
        }
        let writes = &self.writes;
        let has_news = writes.offered < self.window.last().index
            || writes.sequence < writes.hard_state_sequence;
        if !has_news || writes.in_progress.is_full() {
            return Ok(None);
        }
        let head = RecordHead {
            sequence: writes.sequence + 1,
            term: self.term,
            vote: self.vote,
            commit: self.commit,
        };
        let tail = RecordTail {
            identity: self.own.identity,
            promise_ns: self.outstanding_promise_ns(),
        };
        let previous = self.window.position(writes.offered).expect("it is held");
        let mut last = previous.index;
        let len = head.encode(tail, buffer, |out| {
            previous.encode(out);
            last = self
                .window
                .encode(previous.index, self.config.max_batch_bytes, out);
        })?;
        self.writes.sequence = head.sequence;
        self.writes.offered = last;
        self.writes
            .in_progress
            .push_back(last)
            .expect("there was room");
        self.counters.records += 1;
        Ok(Some(Persist {
            sequence: head.sequence,
            previous: previous.index,
            last,
            len,
        }))
    }

    /// Notes that the record `sequence` is durable, and all those before it.
    #[inline]
    pub fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
        self.clock.observe(now_ns);
        if self.writes.phase != Phase::Running {
            return self.finish_recovery(sequence);
        }
        let writes = &mut self.writes;
        while writes.durable_sequence < sequence
            && let Some(last) = writes.in_progress.pop_front()
        {
            writes.durable = writes.durable.max(last);
            writes.durable_sequence += 1;
        }
        match self.role {
            Role::Leader => self.advance_commit(),
            // What it learned while its term was being stored takes effect.
            Role::Follower => self.learn(Index(0), Index(0)),
            Role::PreCandidate | Role::Candidate => self.count_votes(),
        }
        self.check_invariants();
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
        let position = self.window.position(self.applied);
        let position = position.expect("the applied index is in the window");
        let len = Snapshot::encode(buffer, position, &self.configurations.applied, state)?;
        Ok(Some((position, len)))
    }
}
