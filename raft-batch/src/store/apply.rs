//! Installing committed entries and snapshots.

use txkit_base::{BufferTooSmall, DecodeError, Handle, PeerId, Reader, mix};

use super::records::{Usage, Write};
use super::replies::{DueReply, Reply};
use super::requests::{NO_SESSION, OPEN, TRANSACTIONS};
use super::sessions::Staged;
use super::{Parts, Replica};
use crate::entry::{Entry, EntryKind};
use crate::ids::{Index, Position};
use crate::node::{Event, NodeFailure, RecoverError, Role};
use crate::stored::{Record, Snapshot};
use crate::transaction::decode_value;

const STATE_VERSION: u8 = 1;

impl Parts<'_> {
    /// `None` if the entry is not a store's, or does not fit.
    #[inline]
    fn apply(&mut self, entry: Entry<'_>, cluster: u64) -> Option<()> {
        let index = entry.position.index;
        let mut input = Reader::new(entry.data);
        let kind = input.u8().ok()?;
        let session = self.sessions.find(input.u64().ok()?);
        match kind {
            OPEN => self.apply_open(index, session, cluster),
            TRANSACTIONS => self.apply_transactions(index, session, input),
            _ => None,
        }
    }

    /// Opens a session, in place of the client's `old` one.
    fn apply_open(&mut self, index: Index, old: Option<Handle>, cluster: u64) -> Option<()> {
        if let Some(old) = old {
            self.sessions.close(old);
        }
        // Whether the old session was still here depends on this node's capacity, so the new one's id
        // must not. No index is used twice, so an evicted session never comes back.
        let id = mix(index.0 ^ cluster).max(NO_SESSION + 1);
        self.sessions.open(id);
        match self.opens.front() {
            Some(&open) if open.index == index => {
                self.opens.pop_front();
                self.reply_to_entry(open.peer, Reply::Welcome(open.tag, id))
            }
            _ => Some(()),
        }
    }

    #[inline]
    fn apply_transactions(
        &mut self,
        index: Index,
        session: Option<Handle>,
        mut input: Reader<'_>,
    ) -> Option<()> {
        let sequence = input.u64().ok()?;
        let writes_len = input.u32().ok()?;
        let mut writes = Reader::new(input.bytes(writes_len as usize).ok()?);
        // The writes go in even if the session has been evicted: later entries have built on them.
        while !writes.rest().is_empty() {
            self.records.write(Write::decode(&mut writes).ok()?)?;
        }
        self.execution.locks.release(index);
        let Some(session) = session else {
            return Some(());
        };
        // The session changes in the same step as the data, so no snapshot has one without the other.
        let staged = self.sessions.sessions[session].staged;
        self.sessions.record(session, sequence, input.rest());
        match staged {
            Some(Staged { tag, peer, .. }) if tag.sequence == sequence => {
                self.reply_to_entry(peer, Reply::Results(tag))
            }
            _ => Some(()),
        }
    }

    /// There is room, as a running replica applies an entry only while no reply is waiting.
    #[inline]
    fn reply_to_entry(&mut self, peer: PeerId, reply: Reply) -> Option<()> {
        self.replies.push_back(DueReply { peer, reply }).ok()
    }

    /// Forgets what this node had staged as leader. The next leader's entries decide what of it commits,
    /// and may take the same indexes.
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
    const ABSENT: DecodeError = DecodeError::Invalid("value length");
    let mut input = Reader::new(state);
    match input.u8()? {
        STATE_VERSION => {}
        other => return Err(DecodeError::Version(other)),
    }
    for _ in 0..input.u32()? {
        let Write { key, value } = Write::decode(&mut input)?;
        record(key, value.ok_or(ABSENT)?);
    }
    while !input.rest().is_empty() {
        let id = input.u64()?;
        let sequence = input.u64()?;
        let results = decode_value(&mut input)?.ok_or(ABSENT)?;
        session(id, sequence, results);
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
                self.serving_term = None;
            }
            Some(Event::Apply(entry)) => {
                self.is_log_full = false;
                let cluster = status.cluster.unwrap_or(0);
                let is_own = status.role == Role::Leader && entry.position.term == status.term;
                if entry.kind == EntryKind::Command && self.parts.apply(entry, cluster).is_none() {
                    // To skip the entry would leave this replica with other data than its peers.
                    self.node.stop(NodeFailure::Unfit);
                } else if is_own && self.serving_term.replace(status.term).is_none() {
                    // A leader's first entry follows all that it inherited, so the records are now
                    // what its requests must build on.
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
            }
            if result != Err(RecoverError::Full) {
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
        // The state is checked and measured first, as nothing can be undone once the old one goes.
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
        execution.locks.release_all();
        records.clear();
        sessions.clear();
        let record = |key, value| {
            let value = Some(value);
            records
                .write(Write { key, value })
                .expect("it was measured");
        };
        let session = |id, sequence, results| {
            let handle = sessions.open(id);
            sessions.record(handle, sequence, results);
        };
        read_state(snapshot.state(), record, session)?;
        Ok(true)
    }
}
