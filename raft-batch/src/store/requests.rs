//! Clients' requests: checking them, admitting them and putting them in the log.

use txkit_base::{Block, DecodeError, MessageError, PeerId, Reader, Writer};

use super::Replica;
use super::execution::View;
use super::replies::{Read, Reply};
use super::sessions::Staged;
use crate::admin::Command;
use crate::ids::Index;
use crate::listing::Listing;
use crate::node::{ProposeError, Role, Status};
use crate::wire::{self, Request, Tag};

/// The kinds of entry.
pub(super) const OPEN: u8 = 0;
pub(super) const TRANSACTIONS: u8 = 1;

/// The session of an entry that no client asked for.
pub(super) const NO_SESSION: u64 = 0;

/// An open entry: its kind (1), and the session that it closes (8).
const OPEN_BYTES: usize = 9;

/// An open, or a request that writes, which the leader cannot take yet.
#[derive(Clone, Copy, Debug)]
pub(super) struct WaitingRequest {
    peer: PeerId,
    tag: Tag,
    /// Its transactions, in the inbox. `None` for an open.
    body: Option<Block>,
}

/// An entry that opens a session, and who waits for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct PendingOpen {
    pub(super) index: Index,
    pub(super) peer: PeerId,
    pub(super) tag: Tag,
}

impl Replica<'_> {
    fn on_command(
        &mut self,
        now_ns: u64,
        peer: PeerId,
        input: Reader<'_>,
    ) -> Result<(), MessageError> {
        let (command, version) = Command::decode(input)?;
        let is_local = command == Command::Status;
        if !is_local && self.parts.reads.is_full() {
            return Err(MessageError::Full);
        }
        let verdict = command.pursue(&mut self.node, now_ns);
        if !is_local && verdict.is_final() {
            // A deposed leader would judge by an old membership, so it confirms its lead as for a read.
            self.begin_read(now_ns, peer, Read::Verdict(verdict, version));
        } else {
            self.reply(peer, Reply::Report(verdict, version));
        }
        Ok(())
    }

    fn on_listing(
        &mut self,
        now_ns: u64,
        peer: PeerId,
        tag: Tag,
        input: Reader<'_>,
    ) -> Result<(), MessageError> {
        Listing::decode(input)?;
        if wire::HEADER_BYTES + input.rest().len() > self.config.limits.max_request_bytes as usize {
            return Err(DecodeError::Invalid("size of request").into());
        }
        self.on_read(now_ns, peer, tag, input.rest(), Read::Listing)
    }

    /// Keeps a checked read until the node has confirmed it. Locks and local data prove nothing: this
    /// node may have been deposed, or be a follower that lags.
    #[inline]
    fn on_read(
        &mut self,
        now_ns: u64,
        peer: PeerId,
        tag: Tag,
        body: &[u8],
        read: impl FnOnce(Tag, Block) -> Read,
    ) -> Result<(), MessageError> {
        if self.node.status().leader.is_none() {
            self.reply(peer, Reply::Redirect(tag));
            return Ok(());
        }
        if self.parts.reads.is_full() {
            return Err(MessageError::Full);
        }
        let body = self.parts.inbox.store(body).ok_or(MessageError::Full)?;
        self.begin_read(now_ns, peer, read(tag, body));
        Ok(())
    }

    #[inline]
    pub(super) fn on_request(
        &mut self,
        now_ns: u64,
        peer: PeerId,
        kind: u8,
        mut input: Reader<'_>,
    ) -> Result<(), MessageError> {
        // Any message may be answered at once, so the room is checked before anything changes.
        if self.parts.replies.is_full() {
            return Err(MessageError::Full);
        }
        if kind == wire::COMMAND {
            return self.on_command(now_ns, peer, input);
        }
        if self.config.refuses_clients {
            return Err(DecodeError::Invalid("message kind").into());
        }
        let tag = Tag::decode(&mut input)?;
        let request = match kind {
            wire::LIST => return self.on_listing(now_ns, peer, tag, input),
            wire::OPEN => {
                input.finish()?;
                None
            }
            // A new session is at 0, so a request with that number would pass for a repeat.
            wire::REQUEST if tag.sequence > 0 => Some(Request::decode(input, &self.config.limits)?),
            _ => return Err(DecodeError::Invalid("message kind").into()),
        };
        if request.is_some_and(|request| request.writes == 0) {
            return self.on_read(now_ns, peer, tag, input.rest(), Read::Request);
        }
        // None overtakes those that wait, so a large request is not starved by small ones.
        if self.parts.waiting.is_empty() && self.admit(peer, tag, request) {
            return Ok(());
        }
        if self.parts.waiting.is_full() {
            return Err(MessageError::Full);
        }
        let body = match request {
            Some(_) => Some(
                self.parts
                    .inbox
                    .store(input.rest())
                    .ok_or(MessageError::Full)?,
            ),
            None => None,
        };
        let waiting = WaitingRequest { peer, tag, body };
        self.parts
            .waiting
            .push_back(waiting)
            .expect("there was room");
        self.counters.waits += 1;
        Ok(())
    }

    /// Whether this leader may put another entry in the log now.
    #[inline]
    pub(super) fn may_stage(&self, status: &Status) -> bool {
        // A new leader has no locks for the entries that it inherited, and its sessions lack their
        // requests. Until it has applied them, it would miss their writes and run their retries again.
        let has_caught_up = self.serving_term == Some(status.term);
        let unapplied = status.last.index.0 - status.applied.0;
        let has_room = !self.is_log_full && unapplied < self.config.max_staged_entries.into();
        // Whoever sees a first write succeed will expect that the cluster can spare a node.
        has_caught_up && has_room && !self.node.awaits_founders()
    }

    /// Deals with an open, or a request that may write. False if it has to wait.
    #[inline]
    fn admit(&mut self, peer: PeerId, tag: Tag, request: Option<Request<'_>>) -> bool {
        let status = self.node.status();
        if status.role != Role::Leader {
            self.reply(peer, Reply::Redirect(tag));
            return true;
        }
        if !self.may_stage(&status) {
            return false;
        }
        let staged = Staged {
            term: status.term,
            tag,
            peer,
        };
        let proposed = match request {
            Some(request) => self.stage(staged, request),
            None => self.open(staged),
        };
        self.is_log_full = proposed == Err(ProposeError::Full);
        proposed.is_ok()
    }

    fn open(&mut self, Staged { tag, peer, .. }: Staged) -> Result<(), ProposeError> {
        if self.parts.opens.is_full() {
            return Err(ProposeError::Full);
        }
        let position = self.node.propose_with(OPEN_BYTES, |data| {
            let mut out = Writer::new(data);
            out.u8(OPEN);
            out.u64(tag.session);
        })?;
        let index = position.index;
        let open = PendingOpen { index, peer, tag };
        self.parts.opens.push_back(open).expect("there was room");
        Ok(())
    }

    /// Even a request that ends up writing nothing goes in the log: a late copy of it must get the
    /// same answer, and not a second chance.
    #[inline]
    fn stage(&mut self, staged: Staged, request: Request<'_>) -> Result<(), ProposeError> {
        let Staged { tag, peer, .. } = staged;
        let parts = &mut self.parts;
        let Some(handle) = parts.sessions.find(tag.session) else {
            // Nothing says whether it ran before its session was evicted, so it must not run now.
            self.reply(peer, Reply::Results(tag));
            return Ok(());
        };
        let session = &mut parts.sessions.sessions[handle];
        // What was staged in an earlier term has been applied by now, or has left the log for good.
        let in_log = session
            .staged
            .filter(|earlier| earlier.term == staged.term)
            .map_or(0, |earlier| earlier.tag.sequence);
        // A request runs once: not again after it was applied, nor while it waits in the log.
        if tag.sequence <= session.sequence.max(in_log) {
            self.counters.repeats += 1;
            if tag.sequence == session.sequence {
                self.reply(peer, Reply::Results(tag));
            } else if tag.sequence == in_log {
                // The results go where the latest copy came from.
                session.staged = Some(staged);
            }
            return Ok(());
        }
        if request.writes > parts.execution.locks.vacancies() {
            return Err(ProposeError::Full);
        }
        let view = View {
            records: &parts.records,
            log: Some(&self.node),
        };
        let start = parts.execution.run(view, request);
        parts.execution.propose(&mut self.node, tag, start)?;
        session.staged = Some(staged);
        self.counters.writes += 1;
        Ok(())
    }

    /// Admits the first waiting request, if it can be now.
    #[inline]
    pub(super) fn admit_waiting(&mut self) -> bool {
        let Some(&WaitingRequest { peer, tag, body }) = self.parts.waiting.front() else {
            return false;
        };
        // The inbox is lent out, so that the request can be read while the rest changes.
        let inbox = core::mem::take(&mut self.parts.inbox);
        let request = body.map(|body| {
            Request::decode(Reader::new(&inbox[body]), &self.config.limits).expect("it was checked")
        });
        let is_admitted = self.admit(peer, tag, request);
        self.parts.inbox = inbox;
        if !is_admitted {
            return false;
        }
        self.parts.waiting.pop_front();
        if let Some(body) = body {
            self.parts.inbox.free(body);
        }
        true
    }
}
