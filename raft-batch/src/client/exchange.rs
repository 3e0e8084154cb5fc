//! A client's messages, retries and search for the leader.

use txkit_base::{BufferTooSmall, DecodeError, Handle, MessageError, TooLarge, Transmit, Writer};

use super::body::Kind;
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
    /// Starts a request, or first opens the session that it needs.
    #[inline]
    pub(super) fn begin(&mut self, txn: Handle) {
        let request = &mut self.requests[txn];
        let lane = &mut self.lanes[txn.index() as usize];
        debug_assert!(!request.may_take_effect(), "a write keeps its tag");
        request.is_sent = false;
        let needs_session =
            request.kind == Kind::Write && self.clock.now_ns() >= lane.trusted_until_ns;
        let limits = match self.limits {
            Some(limits) if !needs_session => limits,
            _ => {
                request.phase = Phase::Opening(self.rng.next_u64());
                return self.schedule(txn);
            }
        };
        request.phase = Phase::Running;
        // Every copy of the request has this number, by which the leader knows a retry.
        lane.sequence += 1;
        let len = wire::HEADER_BYTES + request.bytes.map_or(0, |bytes| self.arena[bytes].len());
        if len > limits.max_request_bytes as usize {
            let excess = TooLarge::Request(limits.max_request_bytes);
            return self.give_up(txn, excess.into());
        }
        if request.operations > limits.max_operations.into() {
            let excess = TooLarge::Operations(limits.max_operations.into());
            return self.give_up(txn, excess.into());
        }
        self.schedule(txn);
    }

    /// Makes the request's message due, and starts the wait for its answer.
    #[inline]
    fn schedule(&mut self, txn: Handle) {
        // A node that cannot even be sent to is given as long as one that does not answer.
        let send_at_ns = self.resume_ns.max(self.clock.now_ns());
        let retry_at_ns = send_at_ns.saturating_add(self.config.retransmit_ns);
        self.requests[txn].retry_at_ns = retry_at_ns;
        self.timer_ns = self.timer_ns.min(retry_at_ns);
        let lane = &mut self.lanes[txn.index() as usize];
        if !lane.is_queued {
            lane.is_queued = true;
            self.due
                .push_back(txn.index())
                .expect("a lane is queued once");
        }
    }

    fn unfinished(&self, lane: u32) -> Option<Handle> {
        let (txn, request) = self.requests.at(lane)?;
        (!request.is_done()).then_some(txn)
    }

    /// The place of `address` in the list, which it joins if need be. `None` if it is no address.
    fn learn(&mut self, address: &[u8]) -> Option<usize> {
        if address.is_empty() {
            return None;
        }
        if let Some(place) = self.addresses.iter().position(|known| known == address) {
            return Some(place);
        }
        let address = Address::from_slice(address).ok()?;
        self.addresses.truncate(self.addresses.capacity() - 1);
        self.addresses.push(address).expect("room was made");
        Some(self.addresses.len() - 1)
    }

    /// Sends everything again, to the node with that address or else the next one.
    fn turn_to(&mut self, address: &[u8]) {
        let next = (self.target + 1) % self.addresses.len();
        self.target = self.learn(address).unwrap_or(next);
        self.resume_ns = self.clock.after(self.backoff_ns);
        self.backoff_ns = self.backoff_ns.saturating_mul(2).clamp(
            self.config.retransmit_ns / 256,
            self.config.retransmit_ns / 4,
        );
        self.counters.redirections += 1;
        for lane in 0..self.lanes.len() as u32 {
            if let Some(txn) = self.unfinished(lane) {
                self.schedule(txn);
            }
        }
    }

    #[inline]
    fn tag(&self, txn: Handle) -> Tag {
        let lane = &self.lanes[txn.index() as usize];
        let sequence = match self.requests[txn].phase {
            Phase::Opening(nonce) => nonce,
            _ => lane.sequence,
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
        // A late reply, to an earlier request of the lane or to an earlier client, has another tag.
        let txn = self
            .unfinished(tag.lane.into())
            .filter(|&txn| self.tag(txn) == tag);
        let running = txn.filter(|&txn| matches!(self.requests[txn].phase, Phase::Running));
        let answered = running.filter(|&txn| self.requests[txn].kind.reply() == kind);
        match kind {
            wire::RESULTS => {
                let mut results = Results(input);
                while !results.0.rest().is_empty() {
                    let _ = results.decode_next()?;
                }
                if let Some(txn) = answered {
                    self.on_answer(txn, input.rest());
                }
            }
            wire::PAGE => {
                Page::decode(input.rest())?;
                if let Some(txn) = answered {
                    self.on_answer(txn, input.rest());
                }
            }
            wire::WELCOME => {
                let session = input.u64()?;
                let limits = Limits::decode(&mut input)?;
                input.finish()?;
                // A running request keeps its session, which alone can tell that it has run.
                if let Some(txn) = txn
                    && running.is_none()
                {
                    self.on_welcome(txn, session, limits);
                }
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
                    // An earlier copy may have run, so it is not tried again under a new session.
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
        lane.session = session;
        lane.trusted_until_ns = self.clock.after(SESSION_TRUST_NS);
        self.limits = Some(limits);
        self.backoff_ns = 0;
        self.counters.opens += 1;
        self.begin(txn);
    }

    #[inline]
    fn on_answer(&mut self, txn: Handle, answer: &[u8]) {
        self.backoff_ns = 0;
        let request = &mut self.requests[txn];
        // Only a write goes through the log, and so puts off its session's eviction.
        if request.kind == Kind::Write {
            self.lanes[txn.index() as usize].trusted_until_ns = self.clock.after(SESSION_TRUST_NS);
        }
        if let Some(body) = request.bytes {
            self.arena.free(body);
        }
        request.bytes = self.arena.store(answer);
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
        if self.active == 0 {
            return None;
        }
        if self.resume_ns > self.clock.now_ns() {
            return Some(self.timer_ns.min(self.resume_ns));
        }
        Some(self.timer_ns)
    }

    #[inline]
    fn next_due(&mut self) -> Option<Handle> {
        if self.clock.now_ns() < self.resume_ns {
            return None;
        }
        loop {
            let lane = *self.due.front()?;
            if let Some(txn) = self.unfinished(lane) {
                return Some(txn);
            }
            self.dequeue(lane);
        }
    }

    #[inline]
    fn dequeue(&mut self, lane: u32) {
        let front = self.due.pop_front();
        debug_assert_eq!(front, Some(lane));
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
        let tag = self.tag(txn);
        let request = &mut self.requests[txn];
        let mut out = Writer::new(buffer);
        match (request.phase, request.bytes) {
            (Phase::Running, Some(body)) => {
                tag.encode(request.kind.request(), &mut out);
                out.bytes(&self.arena[body]);
            }
            _ => tag.encode(wire::OPEN, &mut out),
        }
        let len = out.finish()?;
        self.counters.retransmissions += u64::from(request.is_sent);
        request.is_sent = true;
        self.dequeue(txn.index());
        Ok(Some(Transmit::new(self.target, len)))
    }
}
