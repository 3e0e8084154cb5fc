//! The store as the replica's own process uses it, with no client or session.

use txkit_base::{BufferTooSmall, TooLarge, Writer};

use super::Replica;
use super::execution::View;
use super::records::{Pair, Write};
use super::requests::NO_SESSION;
use crate::admin::{Command, Verdict};
use crate::ids::{Position, Term};
use crate::node::{ProposeError, ReadId, Role};
use crate::transaction::Reason;
use crate::wire::Tag;

/// A write's key length (2) and value length (4).
const WRITE_BYTES: usize = 6;

/// Why [`Replica::write`] has changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The log cannot take it now. `Full` also stands for a leader that has not yet caught up.
    #[error(transparent)]
    Propose(#[from] ProposeError),
    /// It is over one of the [`Limits`](crate::Limits).
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The store has no room for it.
    #[error("the store is full")]
    StoreFull,
}

impl Replica<'_> {
    /// The term in which this node leads, once it has applied all that earlier leaders committed.
    /// While it stays the same, only this node changes the data.
    #[inline]
    pub fn leading_term(&self) -> Option<Term> {
        let status = self.node.status();
        let leads = status.role == Role::Leader
            && self.node.failure().is_none()
            && !self.node.awaits_founders();
        self.serving_term
            .filter(|&term| leads && term == status.term)
    }

    /// Proposes one entry that sets each key to its value, or deletes it for `None`, in order. With
    /// 6 bytes for each, they may take `max_request_bytes`.
    ///
    /// It has taken effect once the node has applied the index returned, if
    /// [`leading_term`](Self::leading_term) is still the term returned. If that changes first,
    /// the outcome is unknown.
    pub fn write<'b>(
        &mut self,
        pairs: impl Iterator<Item = (&'b [u8], Option<&'b [u8]>)> + Clone,
    ) -> Result<Position, WriteError> {
        let limits = self.config.limits;
        let mut count = 0;
        let mut bytes = 0_usize;
        for (key, value) in pairs.clone() {
            count += 1;
            bytes = bytes.saturating_add(WRITE_BYTES + key.len() + value.map_or(0, <[u8]>::len));
        }
        if count > usize::from(limits.max_operations) {
            return Err(TooLarge::Operations(limits.max_operations.into()).into());
        }
        if bytes > limits.max_request_bytes as usize {
            return Err(TooLarge::Request(limits.max_request_bytes).into());
        }
        let status = self.node.status();
        if status.role != Role::Leader {
            return Err(ProposeError::NotLeader(status.leader).into());
        }
        if !self.may_stage(&status) || count > self.parts.execution.locks.vacancies() {
            return Err(ProposeError::Full.into());
        }
        let view = View {
            records: &self.parts.records,
            log: Some(&self.node),
        };
        let execution = &mut self.parts.execution;
        // Only `count` locks are known to be vacant, whatever the iterator gives this time.
        let writes = pairs.take(count).map(|(key, value)| Write { key, value });
        let start = execution
            .run_writes(view, writes)
            .map_err(|reason| match reason {
                Reason::KeyTooLarge => TooLarge::Key(limits.max_key_bytes.into()).into(),
                Reason::ValueTooLarge => TooLarge::Value(limits.max_value_bytes).into(),
                _ => WriteError::StoreFull,
            })?;
        let tag = Tag {
            session: NO_SESSION,
            ..Tag::default()
        };
        let proposed = execution.propose(&mut self.node, tag, start);
        self.is_log_full = proposed == Err(ProposeError::Full);
        self.counters.writes += u64::from(proposed.is_ok());
        Ok(proposed?)
    }

    /// Takes the next step towards the goal of `command`. See [`Command::pursue`].
    pub fn pursue(&mut self, now_ns: u64, command: Command<'_>) -> Verdict {
        command.pursue(&mut self.node, now_ns)
    }

    /// See [`Node::read`](crate::Node::read). If the leader changes before it
    /// [is ready](Self::is_read_ready), begin another.
    pub fn read(&mut self, now_ns: u64) -> Result<ReadId, ProposeError> {
        self.node.read(now_ns)
    }

    /// Whether the data has all that was committed when the read began.
    #[inline]
    pub fn is_read_ready(&self, read: ReadId) -> bool {
        read <= self.reads_ready
    }

    /// Copies the first key after `after`, or of all, and then its value into `buffer`, from the
    /// data that this node has applied. Keys are in the order of their bytes.
    pub fn next_pair<'b>(
        &self,
        after: Option<&[u8]>,
        buffer: &'b mut [u8],
    ) -> Result<Option<[&'b [u8]; 2]>, BufferTooSmall> {
        let Some(Pair { key, value }) = self.parts.records.next_pair(after) else {
            return Ok(None);
        };
        let mut out = Writer::new(buffer);
        key.write_to(&mut out);
        value.write_to(&mut out);
        let len = out.finish()?;
        Ok(Some(buffer[..len].split_at(key.len).into()))
    }
}
