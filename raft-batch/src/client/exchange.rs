//! A client's messages, retries and search for the leader.

use txkit_base::{BufferTooSmall, DecodeError, Handle, MessageError, TooLarge, Transmit, Writer};

use super::{Cause, Client, Outcome, Phase};
use crate::listing::Page;
use crate::membership::{Address, decode_address};
use crate::node::message;
use crate::transaction::{Limits, Results};
use crate::wire::{self, Tag};

/// A session idle this long may have been evicted. Another is opened before the next write,
/// because finding out during the write would leave that write's outcome unknown.
const SESSION_TRUST_NS: u64 = 5_000_000_000;

impl Client<'_> {
    #[inline]
    pub(super) fn begin(&mut self, txn: Handle) {
        let (request, lane) = (
            &mut self.requests[txn],
            &mut self.lanes[txn.index() as usize],
        );
        request.is_sent = false;
        let Some(limits) = self
            .limits
            .filter(|_| !request.writes || self.clock.now_ns() < lane.trusted_until_ns)
        else {
            request.phase = Phase::Opening(self.rng.next_u64());
            return self.ask(txn);
        };
        (request.phase, lane.sequence) = (Phase::Running, lane.sequence + 1);
        let len = wire::HEADER_BYTES + request.bytes.map_or(0, |bytes| self.arena[bytes].len());
        if len > limits.max_request_bytes as usize {
            self.give_up(
                txn,
                Cause::TooLarge(TooLarge::Request(limits.max_request_bytes)),
            );
        } else if request.operations > limits.max_operations.into() {
            self.give_up(
                txn,
                Cause::TooLarge(TooLarge::Operations(limits.max_operations.into())),
            );
        } else {
            self.ask(txn);
        }
    }

    #[inline]
    fn ask(&mut self, txn: Handle) {
        // A node that cannot even be sent to is given as long as one that does not answer.
        let retry_at_ns = self
            .resume_ns
            .max(self.clock.now_ns())
            .saturating_add(self.config.retransmit_ns);
        (self.requests[txn].retry_at_ns, self.timer_ns) =
            (retry_at_ns, self.timer_ns.min(retry_at_ns));
        if !core::mem::replace(&mut self.lanes[txn.index() as usize].is_queued, true) {
            self.due
                .push_back(txn.index())
                .expect("a lane is queued once");
        }
    }

    fn unfinished(&self, lane: u32) -> Option<Handle> {
        self.requests
            .at(lane)
            .filter(|(_, request)| !matches!(request.phase, Phase::Done(_)))
            .map(|found| found.0)
    }

    /// Sends everything again, to the node with that address or else the next one.
    fn turn_to(&mut self, address: &[u8]) {
        let known = self.addresses.iter().position(|known| known == address);
        self.target = match Address::from_slice(address) {
            Ok(address) if !address.is_empty() => known.unwrap_or_else(|| {
                self.addresses.truncate(self.addresses.capacity() - 1);
                self.addresses.push(address).expect("room was made");
                self.addresses.len() - 1
            }),
            _ => (self.target + 1) % self.addresses.len(),
        };
        self.resume_ns = self.clock.after(self.pause_ns);
        self.pause_ns = self.pause_ns.saturating_mul(2).clamp(
            self.config.retransmit_ns / 256,
            self.config.retransmit_ns / 4,
        );
        self.counters.redirections += 1;
        for lane in 0..self.lanes.len() as u32 {
            self.unfinished(lane)
                .into_iter()
                .for_each(|txn| self.ask(txn));
        }
    }

    #[inline]
    fn tag(&self, txn: Handle) -> Tag {
        let lane = &self.lanes[txn.index() as usize];
        let sequence = if let Phase::Opening(nonce) = self.requests[txn].phase {
            nonce
        } else {
            lane.sequence
        };
        Tag {
            lane: txn.index() as u16,
            session: lane.session,
            sequence,
        }
    }

    /// Takes a message from the node at that place in the list.
    #[inline]
    pub fn handle_message(
        &mut self,
        now_ns: u64,
        node: usize,
        bytes: &[u8],
    ) -> Result<(), MessageError> {
        self.clock.observe(now_ns);
        let (kind, mut input) = message::open(bytes)?;
        let tag = Tag::decode(&mut input)?;
        let txn = self
            .unfinished(tag.lane.into())
            .filter(|&txn| self.tag(txn) == tag);
        let running = txn.filter(|&txn| matches!(self.requests[txn].phase, Phase::Running));
        match kind {
            wire::RESULTS => {
                let mut results = Results(input);
                while !results.0.rest().is_empty() {
                    let _ = results.decode_next()?;
                }
                running
                    .filter(|&txn| !self.requests[txn].is_listing)
                    .into_iter()
                    .for_each(|txn| self.on_results(txn, input.rest()));
            }
            wire::PAGE => {
                Page::decode(input.rest())?;
                running
                    .filter(|&txn| self.requests[txn].is_listing)
                    .into_iter()
                    .for_each(|txn| self.on_results(txn, input.rest()));
            }
            wire::WELCOME => {
                let (session, limits) = (input.u64()?, Limits::decode(&mut input)?);
                input.finish()?;
                txn.filter(|_| running.is_none())
                    .into_iter()
                    .for_each(|txn| self.on_welcome(txn, session, limits));
            }
            wire::REDIRECT => {
                let address = decode_address(&mut input)?;
                input.finish()?;
                // One redirect moves every request, and the others of the same round are late.
                if txn.is_some() && node == self.target && self.clock.now_ns() >= self.resume_ns {
                    self.turn_to(address);
                }
            }
            wire::EXPIRED => {
                input.finish()?;
                if let Some(txn) = running {
                    self.lanes[usize::from(tag.lane)].trusted_until_ns = 0;
                    self.give_up(txn, Cause::SessionExpired);
                }
            }
            _ => return Err(DecodeError::Invalid("message kind").into()),
        }
        Ok(())
    }

    fn on_welcome(&mut self, txn: Handle, session: u64, limits: Limits) {
        let lane = &mut self.lanes[txn.index() as usize];
        (lane.session, lane.trusted_until_ns) = (session, self.clock.after(SESSION_TRUST_NS));
        (self.limits, self.pause_ns) = (Some(limits), 0);
        self.counters.opens += 1;
        self.begin(txn);
    }

    #[inline]
    fn on_results(&mut self, txn: Handle, results: &[u8]) {
        let request = &mut self.requests[txn];
        if request.writes {
            self.lanes[txn.index() as usize].trusted_until_ns = self.clock.after(SESSION_TRUST_NS);
        }
        request
            .bytes
            .into_iter()
            .for_each(|bytes| self.arena.free(bytes));
        (request.bytes, self.pause_ns) = (self.arena.store(results), 0);
        match request.bytes {
            Some(_) => self.finish(txn, Outcome::Answered),
            None => self.give_up(txn, Cause::ArenaFull),
        }
    }

    /// Turns to the node at `address`, as if a node had named it as the leader. It is for a caller
    /// that knows of more addresses than the list takes, or which of them are alive. An address that
    /// is empty or too long stands for the next in the list.
    pub fn redirect(&mut self, now_ns: u64, address: &[u8]) {
        self.clock.observe(now_ns);
        self.turn_to(address);
    }

    /// Notes that the connection to that node broke, or could not be made.
    pub fn handle_disconnect(&mut self, now_ns: u64, node: usize) {
        self.clock.observe(now_ns);
        if node == self.target && self.active > 0 {
            self.turn_to(&[]);
        }
    }

    /// Tries another node, and ends requests whose time has run out. Harmless if called early.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let now_ns = self.clock.observe(now_ns);
        if now_ns < self.timer_ns {
            return;
        }
        self.timer_ns = u64::MAX;
        for lane in 0..self.lanes.len() as u32 {
            let Some(txn) = self.unfinished(lane) else {
                continue;
            };
            if self.requests[txn].deadline_ns <= now_ns {
                self.give_up(txn, Cause::TimedOut);
                continue;
            }
            if self.requests[txn].retry_at_ns <= now_ns {
                self.turn_to(&[]);
            }
            let request = &self.requests[txn];
            self.timer_ns = self
                .timer_ns
                .min(request.deadline_ns)
                .min(request.retry_at_ns);
        }
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due, after which there may be messages.
    /// `None` with nothing in flight.
    #[inline]
    pub fn poll_timeout(&self) -> Option<u64> {
        let resume_ns = if self.resume_ns > self.clock.now_ns() {
            self.resume_ns
        } else {
            u64::MAX
        };
        (self.active > 0).then_some(self.timer_ns.min(resume_ns))
    }

    #[inline]
    fn next_due(&mut self) -> Option<Handle> {
        while self.clock.now_ns() >= self.resume_ns {
            let lane = *self.due.front()?;
            if let Some(txn) = self.unfinished(lane) {
                return Some(txn);
            }
            self.dequeue(lane);
        }
        None
    }

    #[inline]
    fn dequeue(&mut self, lane: u32) {
        self.due.pop_front();
        self.lanes[lane as usize].is_queued = false;
    }

    /// The node that the next message goes to. Leave it unpolled while there is no connection: a
    /// request that never left is known to have changed nothing.
    #[inline]
    pub fn next_destination(&mut self) -> Option<usize> {
        self.next_due().map(|_| self.target)
    }

    /// Encodes the next message into `buffer`.
    #[inline]
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<usize>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let Some(txn) = self.next_due() else {
            return Ok(None);
        };
        let (mut out, tag, request) = (Writer::new(buffer), self.tag(txn), &mut self.requests[txn]);
        let body = request
            .bytes
            .filter(|_| matches!(request.phase, Phase::Running));
        let kind = match body {
            None => wire::OPEN,
            Some(_) if request.is_listing => wire::LIST,
            Some(_) => wire::REQUEST,
        };
        tag.encode(kind, &mut out);
        out.bytes(body.map_or(&[], |body| &self.arena[body]));
        let len = out.finish()?;
        self.counters.retransmissions += u64::from(core::mem::replace(&mut request.is_sent, true));
        request.is_loose |= request.writes && body.is_some();
        self.dequeue(txn.index());
        Ok(Some(Transmit::new(self.target, len)))
    }
}
