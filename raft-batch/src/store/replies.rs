//! Replies, and the reads that wait to become one. Each is encoded from the state as it leaves.

use txkit_base::{Block, BufferTooSmall, PeerId, Reader, Writer};

use super::Replica;
use super::execution::View;
use crate::admin::{Report, ReportVersion, Verdict};
use crate::listing::Listing;
use crate::membership::{Member, encode_address};
use crate::node::ReadId;
use crate::wire::{self, Request, Tag};

#[derive(Clone, Copy, Debug)]
pub(super) enum Reply {
    /// With the id of the new session.
    Welcome(Tag, u64),
    /// They are taken from the session as the reply leaves. If it lacks them, the reply is `EXPIRED`.
    Results(Tag),
    Redirect(Tag),
    Report(Verdict, ReportVersion),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct DueReply {
    pub(super) peer: PeerId,
    pub(super) reply: Reply,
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

#[derive(Clone, Copy, Debug)]
pub(super) struct PendingRead {
    id: ReadId,
    peer: PeerId,
    read: Read,
}

impl Replica<'_> {
    /// The caller has checked that there is room.
    #[inline]
    pub(super) fn reply(&mut self, peer: PeerId, reply: Reply) {
        let due = DueReply { peer, reply };
        self.parts.replies.push_back(due).expect("there was room");
    }

    /// The caller has checked that there is room, and a leader.
    #[inline]
    pub(super) fn begin_read(&mut self, now_ns: u64, peer: PeerId, read: Read) {
        let id = self.node.read(now_ns).expect("there is a leader");
        let pending = PendingRead { id, peer, read };
        self.parts.reads.push_back(pending).expect("there was room");
    }

    /// Applies entries and admits requests until there is a reply, and says whom that is for.
    #[inline]
    pub(super) fn next_reply(&mut self) -> Option<PeerId> {
        loop {
            // A stopped replica may have applied half an entry.
            if self.node.failure().is_some() {
                return None;
            }
            if let Some(due) = self.parts.replies.front() {
                return Some(due.peer);
            }
            // Decided reads leave before the node's next event. So one that failed is gone before a
            // later one is confirmed, which would make it look ready too.
            if let Some(pending) = self.parts.reads.front()
                && pending.id <= self.reads_ready.max(self.reads_failed)
            {
                return Some(pending.peer);
            }
            if !self.apply_next() && !self.admit_waiting() {
                return None;
            }
        }
    }

    /// Encodes the reply that `next_reply` found. It stays due if the buffer is too small.
    #[inline]
    pub(super) fn transmit_reply(&mut self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let Some(&DueReply { reply, .. }) = self.parts.replies.front() else {
            return self.transmit_read(buffer);
        };
        let mut out = Writer::new(buffer);
        self.encode_reply(reply, &mut out);
        let len = out.finish()?;
        self.parts.replies.pop_front();
        self.counters.redirections += u64::from(matches!(reply, Reply::Redirect(_)));
        Ok(len)
    }

    #[inline]
    fn transmit_read(&mut self, buffer: &mut [u8]) -> Result<usize, BufferTooSmall> {
        let &PendingRead { id, read, .. } = self.parts.reads.front().expect("a reply is due");
        let is_confirmed = id <= self.reads_ready;
        debug_assert!(is_confirmed || id <= self.reads_failed);
        let mut out = Writer::new(buffer);
        if is_confirmed {
            self.encode_answer(read, &mut out);
        } else {
            // Another leader may have committed more, so nothing that this node knows will do.
            let refusal = match read {
                Read::Request(tag, _) | Read::Listing(tag, _) => Reply::Redirect(tag),
                Read::Verdict(_, version) => Reply::Report(Verdict::NotLeader, version),
            };
            self.encode_reply(refusal, &mut out);
        }
        let len = out.finish()?;
        self.parts.reads.pop_front();
        if let Read::Request(_, body) | Read::Listing(_, body) = read {
            self.parts.inbox.free(body);
            if is_confirmed {
                self.counters.reads += 1;
            } else {
                self.counters.redirections += 1;
            }
        }
        Ok(len)
    }

    /// Answers a confirmed read from the committed data.
    #[inline]
    fn encode_answer(&mut self, read: Read, out: &mut Writer<'_>) {
        let parts = &mut self.parts;
        let limits = &self.config.limits;
        match read {
            Read::Request(tag, body) => {
                let input = Reader::new(&parts.inbox[body]);
                let request = Request::decode(input, limits).expect("it was checked");
                let view = View {
                    records: &parts.records,
                    log: None,
                };
                parts.execution.run(view, request);
                tag.encode(wire::RESULTS, out);
                out.bytes(parts.execution.results());
            }
            Read::Listing(tag, body) => {
                let input = Reader::new(&parts.inbox[body]);
                let listing = Listing::decode(input).expect("it was checked");
                tag.encode(wire::PAGE, out);
                parts.records.encode_page(listing, limits, out);
            }
            Read::Verdict(verdict, version) => {
                self.encode_reply(Reply::Report(verdict, version), out)
            }
        }
    }

    #[inline]
    fn encode_reply(&self, reply: Reply, out: &mut Writer<'_>) {
        match reply {
            Reply::Results(tag) => match self.parts.sessions.results(tag) {
                Some(results) => {
                    tag.encode(wire::RESULTS, out);
                    results.write_to(out);
                }
                None => tag.encode(wire::EXPIRED, out),
            },
            Reply::Welcome(tag, session) => {
                tag.encode(wire::WELCOME, out);
                out.u64(session);
                self.config.limits.encode(out);
            }
            Reply::Redirect(tag) => {
                let leader = self.node.status().leader;
                let member = leader.and_then(|id| self.node.membership().get(id));
                tag.encode(wire::REDIRECT, out);
                encode_address(member.map_or(&[], Member::address), out);
            }
            Reply::Report(verdict, version) => {
                let counters = self.counters();
                Report::new(verdict, &self.node, counters.keys, counters.used_bytes)
                    .encode(version, out);
            }
        }
    }
}
