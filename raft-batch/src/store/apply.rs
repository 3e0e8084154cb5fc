//! Installing committed entries and snapshots.

use txkit_base::{BufferTooSmall, DecodeError, Reader, mix};

use super::records::{Usage, decode_write};
use super::requests::{NO_SESSION, OPEN, Reply, TRANSACTIONS};
use super::{Parts, Replica};
use crate::entry::{Entry, EntryKind};
use crate::ids::{Index, Position};
use crate::node::{Event, NodeFailure, RecoverError, Role};
use crate::stored::{Record, Snapshot};
use crate::transaction::decode_value;

const STATE_VERSION: u8 = 1;

impl Parts<'_> {
    /// `None` if the entry is not a store's, or does not fit. No reply is waiting.
    #[inline]
    fn apply(&mut self, entry: Entry<'_>, cluster: u64) -> Option<()> {
        let mut input = Reader::new(entry.data);
        let (kind, id) = (input.u8().ok()?, input.u64().ok()?);
        let session = self.sessions.find(id);
        let reply = match kind {
            OPEN => {
                // Whether the old session is still here depends on this node's capacity, so the
                // new one's id must not.
                if let Some(old) = session {
                    self.sessions.close(old);
                }
                let id = mix(entry.position.index.0 ^ cluster).max(NO_SESSION + 1);
                self.sessions.open(id);
                let is_ours = self
                    .opens
                    .front()
                    .is_some_and(|open| open.0 == entry.position.index);
                let open = is_ours.then(|| self.opens.pop_front()).flatten();
                open.map(|(_, peer, tag)| (peer, Reply::Welcome(tag, id)))
            }
            TRANSACTIONS => {
                let (sequence, len) = (input.u64().ok()?, input.u32().ok()?);
                let mut writes = Reader::new(input.bytes(len as usize).ok()?);
                while !writes.rest().is_empty() {
                    self.records.write(decode_write(&mut writes).ok()?)?;
                }
                self.execution.locks.release(entry.position.index);
                session.and_then(|handle| {
                    let staged = self.sessions.sessions[handle]
                        .staged
                        .filter(|staged| staged.tag.sequence == sequence);
                    self.sessions.record(handle, sequence, input.rest());
                    staged.map(|staged| (staged.peer, Reply::Results(staged.tag)))
                })
            }
            _ => return None,
        };
        reply
            .into_iter()
            .try_for_each(|reply| self.replies.push_back(reply))
            .ok()
    }

    /// Forgets what this node had staged as leader.
    fn step_down(&mut self) {
        self.execution.reset(&self.records);
        while self.opens.pop_front().is_some() {}
    }
}

/// Gives a snapshot's writes and sessions to the two functions.
pub(crate) fn read_state<'b>(
    state: &'b [u8],
    mut record: impl FnMut(&'b [u8], &'b [u8]),
    mut session: impl FnMut(u64, u64, &'b [u8]),
) -> Result<(), DecodeError> {
    let (mut input, absent) = (Reader::new(state), DecodeError::Invalid("value length"));
    match input.u8()? {
        STATE_VERSION => {}
        other => return Err(DecodeError::Version(other)),
    }
    for _ in 0..input.u32()? {
        let (key, value) = decode_write(&mut input)?;
        record(key, value.ok_or(absent)?);
    }
    while !input.rest().is_empty() {
        session(
            input.u64()?,
            input.u64()?,
            decode_value(&mut input)?.ok_or(absent)?,
        );
    }
    Ok(())
}

impl Replica<'_> {
    /// Takes the node's next event, if it has one.
    #[inline]
    pub(super) fn apply_next(&mut self) -> bool {
        let status = self.node.status();
        match self.node.poll_event() {
            None => return false,
            Some(Event::Leader(..)) => {
                self.parts.step_down();
                self.open_term = None;
            }
            Some(Event::Apply(entry)) => {
                self.is_blocked = false;
                let is_own = status.role == Role::Leader && entry.position.term == status.term;
                if entry.kind == EntryKind::Command
                    && self
                        .parts
                        .apply(entry, status.cluster.unwrap_or(0))
                        .is_none()
                {
                    self.node.stop(NodeFailure::Unfit);
                } else if is_own && self.open_term.replace(status.term).is_none() {
                    self.parts.execution.reset(&self.parts.records);
                }
            }
            Some(Event::ReadsReady(id)) => self.reads_ready = id,
            Some(Event::ReadsFailed(id)) => self.reads_failed = id,
        }
        true
    }

    /// See [`Node::recover`](crate::Node::recover). It applies what it needs to, so is never `Full`.
    pub fn recover(&mut self, record: &Record<'_>) -> Result<(), RecoverError> {
        loop {
            let result = self.node.recover(record);
            while self.apply_next() {}
            if self.node.failure().is_some() {
                return Err(RecoverError::TooLarge);
            } else if result != Err(RecoverError::Full) {
                return result;
            }
        }
    }

    /// Encodes a snapshot of the data and sessions, with no staged write, in time that grows with
    /// the data. Returns its position and length, or `None` once it has stopped. See
    /// [`Node::encode_snapshot`](crate::Node::encode_snapshot).
    pub fn encode_snapshot(
        &self,
        buffer: &mut [u8],
    ) -> Result<Option<(Position, usize)>, BufferTooSmall> {
        self.node.encode_snapshot(buffer, |out| {
            out.u8(STATE_VERSION);
            self.parts.records.encode(out);
            self.parts.sessions.encode(out);
        })
    }

    /// Goes on from a snapshot, which must be durable. False if the log had it all already. After
    /// an error nothing has changed.
    pub fn restore(&mut self, snapshot: &Snapshot<'_>) -> Result<bool, RecoverError> {
        let mut usage = Usage::default();
        read_state(
            snapshot.state(),
            |key, value| usage = usage.replacing(key, None, Some(value.len())),
            |_, _, _| (),
        )?;
        if !self.parts.records.can_hold(usage) {
            return Err(RecoverError::TooLarge);
        }
        if !self.node.restore(snapshot)? {
            return Ok(false);
        }
        let Parts {
            records,
            sessions,
            execution,
            ..
        } = &mut self.parts;
        execution.locks.release(Index(u64::MAX));
        records.clear();
        sessions.clear();
        let record = |key, value| records.write((key, Some(value))).expect("it was measured");
        let session = |id, sequence, results| {
            let handle = sessions.open(id);
            sessions.record(handle, sequence, results);
        };
        read_state(snapshot.state(), record, session)?;
        Ok(true)
    }
}
