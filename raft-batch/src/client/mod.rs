//! The client side: finds the leader, and retries until each request has run exactly once.

mod body;
mod config;
mod exchange;

use core::mem::MaybeUninit;

use txkit_base::{
    Arena, Block, Carver, Clock, ConfigError, Handle, Link, List, MemoryError, Reader, Ring, Rng,
    Slab, SubmitError, TooLarge, mix, require,
};

use body::{Kind, Shape};
pub use config::{Cause, ClientConfig, ClientCounters, Ended, Outcome, Txn};

use crate::listing::{Listing, Page};
use crate::membership::{Address, MAX_MEMBERS};
use crate::transaction::{Bulk, Limits, Operation, Results};
use crate::wire;

/// As many as it is given, and as many again that it learns of.
const MAX_ADDRESSES: usize = 2 * MAX_MEMBERS;

#[derive(Clone, Copy, Debug)]
enum Phase {
    /// Waits for a session, asked for with this nonce.
    Opening(u64),
    /// Waits for its answer. It never goes back to opening: under another session, a retry could run twice.
    Running,
    Done(Outcome),
}

#[derive(Debug)]
struct Request {
    /// In the client's `finished` list until its event is polled.
    link: Link,
    phase: Phase,
    /// The request's body, and once it is answered the results.
    bytes: Option<Block>,
    operations: usize,
    kind: Kind,
    /// The message of this phase has left before.
    is_sent: bool,
    /// When to turn to another node.
    retry_at_ns: u64,
    deadline_ns: u64,
}

impl Request {
    #[inline]
    fn is_done(&self) -> bool {
        matches!(self.phase, Phase::Done(_))
    }

    /// Whether a copy that writes has left. It may then run at any time, whatever a node has answered.
    fn may_take_effect(&self) -> bool {
        self.kind == Kind::Write && matches!(self.phase, Phase::Running) && self.is_sent
    }
}

impl AsMut<Link> for Request {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}

/// The session of one place in `requests`. It outlives each request.
#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    session: u64,
    /// It starts anywhere: a read needs no session, and a reply to an earlier client must fit none.
    sequence: u64,
    /// Until when the session is taken to exist still. With no session, that time is past.
    trusted_until_ns: u64,
    /// Whether it is in the client's `due`.
    is_queued: bool,
}

/// Runs transactions on a cluster of [`Replica`](crate::Replica)s.
///
/// After a command or a `handle_*` call, drain [`poll_transmit`](Self::poll_transmit) and
/// [`poll_event`](Self::poll_event), and set a timer from [`poll_timeout`](Self::poll_timeout).
/// Messages may be lost, repeated or reordered. Requests in flight together run in any order.
///
/// It names a node by the place of its address in a list, which starts as given and grows as the
/// nodes name leaders that are not on it.
#[derive(Debug)]
pub struct Client<'m> {
    config: ClientConfig,
    clock: Clock,
    rng: Rng,
    /// Never empty.
    addresses: heapless::Vec<Address, MAX_ADDRESSES>,
    /// The place in `addresses` of the node that it takes for the leader.
    target: usize,
    /// It sends nothing before this time.
    resume_ns: u64,
    /// The pause after its next turn to another node. It grows while no leader is found.
    backoff_ns: u64,
    /// A welcome brings them, so even a read opens a session if it comes first.
    limits: Option<Limits>,
    requests: Slab<'m, Request>,
    lanes: &'m mut [Lane],
    /// The lanes that may have a message due, each at most once.
    due: Ring<'m, u32>,
    finished: List,
    /// How many of `requests` are not done.
    active: usize,
    /// No later than any request's retry or deadline.
    timer_ns: u64,
    arena: Arena<'m>,
    counters: ClientCounters,
}

impl<'m> Client<'m> {
    /// A client of the nodes at `addresses`, which should be spelled as in their membership, in
    /// `memory` of [`config.layout()`](ClientConfig::layout).
    pub fn new<A: AsRef<[u8]>>(
        config: &ClientConfig,
        addresses: impl IntoIterator<Item = A>,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let mut client = Self::carve(config, &mut Carver::new(memory, config.layout()?)?, now_ns)?;
        for address in addresses {
            let address = Address::from_slice(address.as_ref())
                .map_err(|_| ConfigError::Invalid("an address has at most 128 bytes"))?;
            require(
                client.addresses.len() < MAX_MEMBERS && client.addresses.push(address).is_ok(),
                "there are at most 16 addresses",
            )?;
        }
        require(!client.addresses.is_empty(), "there must be an address")?;
        Ok(client)
    }

    fn carve(
        config: &ClientConfig,
        carver: &mut Carver<'m>,
        now_ns: u64,
    ) -> Result<Self, MemoryError> {
        let mut rng = Rng::new(mix(config.seed) ^ now_ns);
        let lane = Lane {
            sequence: rng.next_u64() >> 1,
            ..Lane::default()
        };
        Ok(Self {
            config: config.clone(),
            clock: Clock::new(now_ns),
            rng,
            addresses: Default::default(),
            target: 0,
            resume_ns: 0,
            backoff_ns: 0,
            limits: None,
            requests: Slab::carve(carver, config.max_txns.into())?,
            lanes: carver.slice(config.max_txns.into(), |_| lane)?,
            due: Ring::carve(carver, config.max_txns.into())?,
            finished: List::default(),
            active: 0,
            timer_ns: u64::MAX,
            arena: Arena::carve(carver, config.arena_bytes)?,
            counters: ClientCounters::default(),
        })
    }

    /// The settings that it was built with.
    pub fn config(&self) -> &ClientConfig {
        &self.config
    }

    /// What it has done.
    pub fn counters(&self) -> ClientCounters {
        self.counters
    }

    /// The cluster's limits, once it has told them.
    pub fn limits(&self) -> Option<Limits> {
        self.limits
    }

    /// The address at a place in its list. When the list has 32, the last place is reused.
    pub fn address(&self, node: usize) -> Option<&[u8]> {
        self.addresses.get(node).map(|address| &address[..])
    }

    /// Whether `txn` was begun here and has not been released.
    pub fn contains(&self, Txn(txn): Txn) -> bool {
        self.requests.get(txn).is_some()
    }

    /// How each transaction of an answered request ended. Empty for any other request.
    #[inline]
    pub fn results(&self, txn: Txn) -> Results<'_> {
        let bytes = self.answer(txn, wire::RESULTS).unwrap_or_default();
        Results(Reader::new(bytes))
    }

    /// The keys of an answered listing. `None` for any other request.
    pub fn page(&self, txn: Txn) -> Option<Page<'_>> {
        Page::decode(self.answer(txn, wire::PAGE)?).ok()
    }

    /// The body of the request's reply, if it has one of that kind.
    #[inline]
    fn answer(&self, Txn(txn): Txn, reply: u8) -> Option<&[u8]> {
        let request = self.requests.get(txn)?;
        let is_answered = matches!(request.phase, Phase::Done(Outcome::Answered));
        if !is_answered || request.kind.reply() != reply {
            return None;
        }
        Some(&self.arena[request.bytes?])
    }

    /// Begins a request of one transaction. The operations are copied.
    #[inline]
    pub fn submit<'b>(
        &mut self,
        now_ns: u64,
        operations: impl IntoIterator<Item = Operation<'b>> + Clone,
    ) -> Result<Txn, SubmitError> {
        self.submit_bulk(now_ns, Bulk::Separate, [operations])
    }

    /// Begins a request of many transactions, which run in order and share one log entry. It goes
    /// through them twice.
    pub fn submit_bulk<'b, T: IntoIterator<Item = Operation<'b>>>(
        &mut self,
        now_ns: u64,
        bulk: Bulk,
        transactions: impl IntoIterator<Item = T> + Clone,
    ) -> Result<Txn, SubmitError> {
        self.start(now_ns, |buffer| {
            body::encode_transactions(buffer, bulk, transactions.clone())
        })
    }

    /// Begins a request for a [`page`](Self::page) of keys. Like a read, it adds nothing to the log.
    pub fn submit_listing(
        &mut self,
        now_ns: u64,
        listing: Listing<'_>,
    ) -> Result<Txn, SubmitError> {
        self.start(now_ns, |buffer| body::encode_listing(buffer, listing))
    }

    /// `encode` writes as much of the body as fits, or fails if a field would overflow.
    #[inline]
    fn start(
        &mut self,
        now_ns: u64,
        encode: impl Fn(&mut [u8]) -> Result<Shape, TooLarge>,
    ) -> Result<Txn, SubmitError> {
        self.clock.observe(now_ns);
        if self.requests.vacancies() == 0 {
            return Err(SubmitError::Full);
        }
        let shape = encode(&mut [])?;
        // With nothing else in the arena, waiting would not help.
        let shortage = if self.requests.is_empty() {
            TooLarge::Arena.into()
        } else {
            SubmitError::Full
        };
        let bytes = self.arena.alloc(shape.len).ok_or(shortage)?;
        let _ = encode(&mut self.arena[bytes]);
        let request = Request {
            link: Link::default(),
            phase: Phase::Running,
            bytes: Some(bytes),
            operations: shape.operations,
            kind: shape.kind,
            is_sent: false,
            retry_at_ns: u64::MAX,
            deadline_ns: self.clock.after(self.config.timeout_ns),
        };
        self.timer_ns = self.timer_ns.min(request.deadline_ns);
        let txn = self.requests.insert(request).expect("there was a vacancy");
        self.active += 1;
        self.begin(txn);
        Ok(Txn(txn))
    }

    /// Frees a request and its results, and returns whether it was still there. One that has not
    /// ended is abandoned with no event, and may still run.
    #[inline]
    pub fn release(&mut self, Txn(txn): Txn) -> bool {
        let Some(request) = self.requests.get(txn) else {
            return false;
        };
        if !request.is_done() {
            self.give_up(txn, Cause::TimedOut);
        }
        self.finished.remove(&mut self.requests, txn);
        let request = self.requests.remove(txn).expect("it was found");
        if let Some(bytes) = request.bytes {
            self.arena.free(bytes);
        }
        debug_assert!(self.active <= self.requests.len());
        true
    }

    /// The next request that has ended. [`release`](Self::release) it when done with it.
    #[inline]
    pub fn poll_event(&mut self) -> Option<Ended> {
        let txn = self.finished.pop_front(&mut self.requests)?;
        let Phase::Done(outcome) = self.requests[txn].phase else {
            unreachable!("it has finished")
        };
        Some(Ended {
            txn: Txn(txn),
            outcome,
        })
    }

    /// Ends a request that has no answer. "Aborted" promises that nothing changed, and nothing will.
    fn give_up(&mut self, txn: Handle, cause: Cause) {
        let outcome = if self.requests[txn].may_take_effect() {
            Outcome::Unknown(cause)
        } else {
            Outcome::Aborted(cause)
        };
        self.finish(txn, outcome);
    }

    #[inline]
    fn finish(&mut self, txn: Handle, outcome: Outcome) {
        debug_assert!(!self.requests[txn].is_done(), "a request ends once");
        match outcome {
            Outcome::Answered => self.counters.answered += 1,
            Outcome::Aborted(_) => self.counters.aborted += 1,
            Outcome::Unknown(_) => self.counters.unknown += 1,
        }
        self.requests[txn].phase = Phase::Done(outcome);
        self.active -= 1;
        self.finished.push_back(&mut self.requests, txn);
    }
}
