//! Clients' requests: admitting them, putting them in the log, and replying.

use txkit_base::{Block, BufferTooSmall, DecodeError, MessageError, PeerId, Reader, Writer};

use super::execution::View;
use super::sessions::Staged;
use super::{Held, Replica};
use crate::admin::{Command, Report, ReportVersion, Verdict};
use crate::listing::Listing;
use crate::membership::{Member, encode_address};
use crate::node::{ProposeError, Role, Status};
use crate::wire::{self, Request, Tag};

/// The kinds of entry.
pub(super) const OPEN: u8 = 0;
pub(super) const TRANSACTIONS: u8 = 1;

/// The session of an entry that no client asked for.
pub(super) const NO_SESSION: u64 = 0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Reply {
    Welcome(Tag, u64),
    /// They are taken from the session as the reply leaves.
    Results(Tag),
    Redirect(Tag),
    Report(Verdict, ReportVersion),
}

/// What is answered once the leader is known to have led when it came.
#[derive(Clone, Copy, Debug)]
pub(super) enum Read {
    /// Its transactions are in the inbox.
    Request(Tag, Block),
    /// So is what it asks for.
    Listing(Tag, Block),
    Verdict(Verdict, ReportVersion),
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
        if self.node.status().leader.is_none() {
            self.reply(peer, Reply::Redirect(tag));
            return Ok(());
        }
        if self.parts.reads.is_full() {
            return Err(MessageError::Full);
        }
        let body = self
            .parts
            .inbox
            .store(input.rest())
            .ok_or(MessageError::Full)?;
        self.begin_read(now_ns, peer, Read::Listing(tag, body));
        Ok(())
    }

    #[inline]
    fn begin_read(&mut self, now_ns: u64, peer: PeerId, read: Read) {
        let id = self.node.read(now_ns).expect("there is a leader");
        self.parts
            .reads
            .push_back((id, peer, read))
            .expect("there was room");
    }

    #[inline]
    pub(super) fn on_request(
        &mut self,
        now_ns: u64,
        peer: PeerId,
        kind: u8,
        mut input: Reader<'_>,
    ) -> Result<(), MessageError> {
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
            wire::OPEN => input.finish().map(|()| None)?,
            wire::REQUEST if tag.sequence > 0 => Some(Request::decode(input, &self.config.limits)?),
            _ => return Err(DecodeError::Invalid("message kind").into()),
        };
        let is_read = request.is_some_and(|request| request.writes == 0);
        if !is_read && self.parts.waiting.is_empty() && self.admit(peer, tag, request) {
            return Ok(());
        }
        if is_read && self.node.status().leader.is_none() {
            self.reply(peer, Reply::Redirect(tag));
            return Ok(());
        }
        if if is_read {
            self.parts.reads.is_full()
        } else {
            self.parts.waiting.is_full()
        } {
            return Err(MessageError::Full);
        }
        let body = request
            .map(|_| {
                self.parts
                    .inbox
                    .store(input.rest())
                    .ok_or(MessageError::Full)
            })
            .transpose()?;
        if let Some(body) = body.filter(|_| is_read) {
            self.begin_read(now_ns, peer, Read::Request(tag, body));
        } else {
            self.parts
                .waiting
                .push_back(Held { peer, tag, body })
                .expect("there was room");
            self.counters.waits += 1;
        }
        Ok(())
    }

    #[inline]
    pub(super) fn reply(&mut self, peer: PeerId, reply: Reply) {
        self.parts
            .replies
            .push_back((peer, reply))
            .expect("there was room");
    }

    #[inline]
    pub(super) fn may_stage(&self, status: &Status) -> bool {
        let has_room =
            status.last.index.0 - status.applied.0 < self.config.max_staged_entries.into();
        // A new leader has no locks for the entries that it inherited.
        self.open_term == Some(status.term) && !self.is_blocked && has_room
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
        self.is_blocked = proposed == Err(ProposeError::Full);
        proposed.is_ok()
    }

    fn open(&mut self, Staged { tag, peer, .. }: Staged) -> Result<(), ProposeError> {
        if self.parts.opens.is_full() {
            return Err(ProposeError::Full);
        }
        let position = self.node.propose_with(9, |data| {
            data[0] = OPEN;
            data[1..].copy_from_slice(&tag.session.to_le_bytes());
        })?;
        self.parts
            .opens
            .push_back((position.index, peer, tag))
            .expect("there was room");
        Ok(())
    }

    /// Even a request that ends up writing nothing goes in the log: a late copy of it must get the
    /// same answer, and not a second chance.
    #[inline]
    fn stage(&mut self, staged: Staged, request: Request<'_>) -> Result<(), ProposeError> {
        let (parts, Staged { tag, peer, .. }) = (&mut self.parts, staged);
        let Some(handle) = parts.sessions.find(tag.session) else {
            self.reply(peer, Reply::Results(tag));
            return Ok(());
        };
        let session = &mut parts.sessions.sessions[handle];
        let in_log = session
            .staged
            .filter(|earlier| earlier.term == staged.term)
            .map_or(0, |earlier| earlier.tag.sequence);
        if tag.sequence <= session.sequence.max(in_log) {
            self.counters.repeats += 1;
            if tag.sequence == session.sequence {
                self.reply(peer, Reply::Results(tag));
            } else if tag.sequence == in_log {
                session.staged = Some(staged);
            }
            return Ok(());
        }
        if request.writes > parts.execution.locks.vacancies() {
            return Err(ProposeError::Full);
        }
        let start = parts.execution.run(
            View {
                records: &parts.records,
                log: Some(&self.node),
            },
            request,
        );
        parts.execution.propose(&mut self.node, tag, start)?;
        session.staged = Some(staged);
        self.counters.writes += 1;
        Ok(())
    }

    /// Admits the first waiting request, if it can be now.
    #[inline]
    fn admit_waiting(&mut self) -> bool {
        let Some(&Held { peer, tag, body }) = self.parts.waiting.front() else {
            return false;
        };
        // The inbox is lent out, so that the request can be read while the rest changes.
        let inbox = core::mem::take(&mut self.parts.inbox);
        let request = body.map(|body| {
            Request::decode(Reader::new(&inbox[body]), &self.config.limits).expect("it was checked")
        });
        let is_admitted = self.admit(peer, tag, request);
        self.parts.inbox = inbox;
        if is_admitted {
            self.parts.waiting.pop_front();
            body.into_iter()
                .for_each(|body| self.parts.inbox.free(body));
        }
        is_admitted
    }

    /// Applies entries and admits requests until there is a reply, and says whom that is for.
    #[inline]
    pub(super) fn next_reply(&mut self) -> Option<PeerId> {
        loop {
            if self.node.failure().is_some() {
                return None;
            } else if let Some(&(peer, _)) = self.parts.replies.front() {
                return Some(peer);
            }
            let decided = self.reads_ready.max(self.reads_failed);
            if let Some(&(_, peer, _)) = self.parts.reads.front().filter(|read| read.0 <= decided) {
                return Some(peer);
            } else if !self.apply_next() && !self.admit_waiting() {
                return None;
            }
        }
    }

    /// Encodes the reply that `next_reply` found.
    #[inline]
    pub(super) fn transmit_reply(&mut self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let mut out = Writer::new(buffer);
        if let Some(&(_, reply)) = self.parts.replies.front() {
            self.encode_reply(reply, &mut out);
            let len = out.finish()?;
            self.parts.replies.pop_front();
            self.counters.redirections += u64::from(matches!(reply, Reply::Redirect(_)));
            return Ok(len);
        }
        let &(id, _, read) = self.parts.reads.front().expect("a reply is due");
        let is_ready = id <= self.reads_ready;
        let (tag, body) = match read {
            Read::Request(tag, body) | Read::Listing(tag, body) => (tag, body),
            Read::Verdict(verdict, version) => {
                let verdict = if is_ready {
                    verdict
                } else {
                    Verdict::NotLeader
                };
                self.encode_reply(Reply::Report(verdict, version), &mut out);
                let len = out.finish()?;
                self.parts.reads.pop_front();
                return Ok(len);
            }
        };
        if is_ready && matches!(read, Read::Listing(..)) {
            let listing =
                Listing::decode(Reader::new(&self.parts.inbox[body])).expect("it was checked");
            tag.encode(wire::PAGE, &mut out);
            self.parts
                .records
                .encode_page(listing, &self.config.limits, &mut out);
        } else if is_ready {
            let parts = &mut self.parts;
            let request = Request::decode(Reader::new(&parts.inbox[body]), &self.config.limits)
                .expect("it was checked");
            parts.execution.run(
                View {
                    records: &parts.records,
                    log: None,
                },
                request,
            );
            tag.encode(wire::RESULTS, &mut out);
            out.bytes(parts.execution.output()[1]);
        } else {
            self.encode_reply(Reply::Redirect(tag), &mut out);
        }
        let len = out.finish()?;
        self.parts.reads.pop_front();
        self.parts.inbox.free(body);
        *(if is_ready {
            &mut self.counters.reads
        } else {
            &mut self.counters.redirections
        }) += 1;
        Ok(len)
    }

    #[inline]
    fn encode_reply(&self, reply: Reply, out: &mut Writer<'_>) {
        match reply {
            Reply::Results(tag) => {
                let results = self.parts.sessions.results(tag);
                tag.encode(results.map_or(wire::EXPIRED, |_| wire::RESULTS), out);
                results
                    .into_iter()
                    .flatten()
                    .for_each(|piece| out.bytes(piece));
            }
            Reply::Welcome(tag, session) => {
                tag.encode(wire::WELCOME, out);
                out.u64(session);
                self.config.limits.encode(out);
            }
            Reply::Redirect(tag) => {
                let leader = self
                    .node
                    .status()
                    .leader
                    .and_then(|id| self.node.membership().get(id));
                tag.encode(wire::REDIRECT, out);
                encode_address(leader.map_or(&[], Member::address), out);
            }
            Reply::Report(verdict, version) => {
                let counters = self.counters();
                Report::new(verdict, &self.node, counters.keys, counters.used_bytes)
                    .encode(version, out);
            }
        }
    }
}
