//! The server side: one partition of the keys.

mod collection;
mod config;
mod items;
mod journal;
mod reads;
mod recovery;
mod session;
mod store;
mod termination;
mod writes;

use core::mem::MaybeUninit;

use txkit_base::{
    Arena, Block, BufferTooSmall, Carver, Clock, ConfigError, DecodeError, Handle, HashIndex, List,
    MemoryError, MessageError, Mirror, NoMirror, PeerId, Reader, Ring, Rng, Slab, Transmit, Writer,
    mix,
};

pub use config::{PartitionConfig, PartitionCounters};
use items::Identity;
pub use items::StorageNeeds;
pub use journal::{Changes, Persist};
pub use recovery::{RecoverError, renew_boot};
use session::Sessions;
use store::Store;
use writes::Record;

use crate::wire::{
    self, Abort, Answer, Commit, Contents, Get, Hello, PrepareHead, Query, Status, Welcome, kind,
};

/// Where a partition's message goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Destination {
    /// Back to the sender of a request.
    Peer(PeerId),
    /// To another partition. Hand its reply to [`Partition::handle_message`].
    Partition(u16),
}

#[derive(Clone, Copy, Debug)]
enum Reply {
    Welcome(Welcome),
    /// The request of a read, in the inbox. It is answered from the state when it is polled.
    Got(Block),
    /// The whole answer to a read, in the inbox. By the time that the state which it shows is
    /// stored, the partition may have moved on.
    Encoded(Block),
    Status(Status),
    Answer(Answer),
}

/// One partition: versions of its keys, and the writes in progress on them.
///
/// After each `handle_*` call, drain [`poll_transmit`](Self::poll_transmit) and then set a timer
/// from [`poll_timeout`](Self::poll_timeout). Messages may be lost, repeated or reordered.
///
/// A [durable](PartitionConfig::durable) one also needs [`poll_persist`](Self::poll_persist)
/// drained first.
///
/// `M` holds the slots that clients read one-sidedly. A commit updates it before the
/// acknowledgement exists.
#[derive(Debug)]
pub struct Partition<'m, M = NoMirror> {
    config: PartitionConfig,
    clock: Clock,
    /// Tells this start from every other. A durable partition keeps that of its first.
    boot: u64,
    client_ids: Rng,
    /// The highest time proposed or committed here.
    time: u64,
    store: Store<'m, M>,
    sessions: Sessions<'m>,
    records: Slab<'m, Record>,
    record_index: HashIndex<'m>,
    record_list: List,
    /// Records that may have a query due.
    asking: Ring<'m, Handle>,
    sweep_at_ns: Option<u64>,
    /// Each with the batch that it waits for.
    replies: Ring<'m, (PeerId, Reply, u64)>,
    /// Reads that await their reply; apart from the store, so a full one still serves reads.
    inbox: Arena<'m>,
    /// The identity as it was last handed out or recovered.
    stored: Option<Identity>,
    has_begun: bool,
    counters: PartitionCounters,
}

impl<'m> Partition<'m> {
    /// An empty partition that offers no one-sided reads, in `memory` of
    /// [`config.layout()`](PartitionConfig::layout).
    pub fn new(
        config: &PartitionConfig,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        Self::with_mirror(config, memory, NoMirror, now_ns)
    }
}

impl<'m, M: Mirror> Partition<'m, M> {
    /// An empty partition that publishes to `mirror`, which must be empty too.
    pub fn with_mirror(
        config: &PartitionConfig,
        memory: &'m mut [MaybeUninit<u8>],
        mirror: M,
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let mut carver = Carver::new(memory, config.layout()?)?;
        Ok(Self::carve(config, &mut carver, mirror, now_ns)?)
    }

    fn carve(
        config: &PartitionConfig,
        carver: &mut Carver<'m>,
        mirror: M,
        now_ns: u64,
    ) -> Result<Self, MemoryError> {
        let boot = mix(mix(mix(config.seed) ^ now_ns) ^ u64::from(config.id));
        let usual_requests = (config.max_replies as usize).saturating_mul(128);
        let largest_request = if config.durable {
            config.outbox_bytes()
        } else {
            Arena::footprint(config.limits.max_get_bytes() as usize)
        };
        Ok(Self {
            config: config.clone(),
            clock: Clock::new(now_ns),
            boot,
            client_ids: Rng::new(boot),
            time: 0,
            sessions: Sessions::carve(carver, config.max_sessions)?,
            records: Slab::carve(carver, config.max_writes)?,
            record_index: HashIndex::carve(carver, config.max_writes)?,
            record_list: List::default(),
            asking: Ring::carve(carver, config.max_writes)?,
            sweep_at_ns: None,
            replies: Ring::carve(carver, config.max_replies)?,
            inbox: Arena::carve(carver, largest_request.saturating_add(usual_requests))?,
            store: Store::carve(carver, config, mirror)?,
            stored: None,
            has_begun: false,
            counters: PartitionCounters::default(),
        })
    }

    /// The settings that it was built with.
    pub fn config(&self) -> &PartitionConfig {
        &self.config
    }

    /// The mirror that it publishes to.
    pub fn mirror(&self) -> &M {
        &self.store.mirror
    }

    /// What it has done, and what it holds.
    pub fn counters(&self) -> PartitionCounters {
        let headroom = self
            .store
            .headroom
            .map_or(0, |_| Arena::footprint(self.store.headroom_bytes));
        PartitionCounters {
            sessions_evicted: self.sessions.evicted,
            keys: self.store.keys.len() as u64,
            versions: self.store.versions.len() as u64,
            pending_writes: self.counters.prepared
                - self.counters.committed
                - self.counters.aborted,
            used_bytes: (self.store.arena.used_bytes() - headroom) as u64,
            waiting_replies: self.replies.len() as u64,
            ..self.counters
        }
    }

    /// Takes a message from a client or another partition. The reply, if any, goes to `from`.
    /// A durable partition may stay `Full` until its batches are polled and stored.
    pub fn handle_message(
        &mut self,
        now_ns: u64,
        from: PeerId,
        bytes: &[u8],
    ) -> Result<(), MessageError> {
        self.clock.observe(now_ns);
        self.has_begun = true;
        let limits = &self.config.limits;
        if bytes.len() > limits.max_message_bytes as usize {
            return Err(DecodeError::Invalid("message length").into());
        }
        let (kind, mut body) = wire::open(bytes)?;
        let status = |write, standing| Reply::Status(Status { write, standing });
        let reply = match kind {
            _ if kind != kind::GET && !self.store.journal.has_room() => {
                return Err(MessageError::Full);
            }
            kind::ANSWER => {
                self.on_answer(Answer::decode(body)?);
                return Ok(());
            }
            _ if self.replies.is_full() => return Err(MessageError::Full),
            kind::GET => {
                let get = Get::decode(body, limits)?;
                let reply = if self.config.durable {
                    self.answer_now(&get).map(Reply::Encoded)
                } else {
                    self.inbox.store(body.rest()).map(Reply::Got)
                };
                let reply = reply.ok_or(MessageError::Full)?;
                self.counters.gets += 1;
                reply
            }
            kind::PREPARE => {
                let head = PrepareHead::decode(&mut body)?;
                let contents = Contents::decode(body, limits)?;
                status(head.write, self.on_prepare(head, &contents)?)
            }
            kind::COMMIT => {
                let commit = Commit::decode(body)?;
                status(commit.write, self.on_commit(commit)?)
            }
            kind::ABORT => {
                let abort = Abort::decode(body)?;
                status(abort.write, self.on_abort(abort))
            }
            kind::HELLO => Reply::Welcome(self.on_hello(Hello::decode(body)?)),
            kind::QUERY => Reply::Answer(self.on_query(Query::decode(body)?)),
            _ => return Err(DecodeError::Invalid("message kind").into()),
        };
        self.replies
            .push_back((from, reply, self.store.journal.barrier()))
            .expect("there was room");
        Ok(())
    }

    fn answer_now(&mut self, get: &Get<'_>) -> Option<Block> {
        let mut encode = |buffer: &mut [u8]| {
            let mut out = Writer::new(buffer);
            self.store
                .encode_got(get, &self.config, self.boot, &mut out);
            out.position()
        };
        let answer = self.inbox.alloc(encode(&mut []))?;
        encode(&mut self.inbox[answer]);
        Some(answer)
    }

    fn on_hello(&mut self, hello: Hello) -> Welcome {
        Welcome {
            nonce: hello.nonce,
            boot: self.boot,
            session: self.sessions.open(
                (hello.boot == self.boot).then_some(hello.session),
                &mut self.store.journal,
            ),
            client: self.client_ids.next_u64(),
            tick: self.store.tick,
            index: self.config.id,
            partitions: self.config.partitions,
            algorithm: self.config.algorithm,
            limits: self.config.limits,
        }
    }

    /// Terminates overdue writes and collects old versions. Harmless if called early.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let now_ns = self.clock.observe(now_ns);
        self.has_begun = true;
        if !self.store.journal.has_room() {
            return;
        }
        if self.sweep_at_ns.take_if(|at_ns| *at_ns <= now_ns).is_some() {
            self.sweep();
            self.arm_sweep();
        }
        self.collect_expired();
    }

    #[inline]
    fn next_reply(&self) -> Option<(PeerId, Reply)> {
        let &(peer, reply, batch) = self.replies.front()?;
        (batch <= self.store.journal.persisted).then_some((peer, reply))
    }

    /// Where the next message goes, so that the caller can pick that connection's buffer.
    pub fn next_destination(&mut self) -> Option<Destination> {
        match self.next_reply() {
            Some((peer, _)) => Some(Destination::Peer(peer)),
            None => self
                .next_query()
                .map(|(_, partition)| Destination::Partition(partition)),
        }
    }

    /// Encodes the next message into `buffer`. `max_message_bytes` is always enough.
    #[inline]
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<Destination>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let mut out = Writer::new(buffer);
        if let Some((peer, reply)) = self.next_reply() {
            let mut slack = 0;
            match reply {
                Reply::Got(request) => {
                    let get = Get::decode(Reader::new(&self.inbox[request]), &self.config.limits)
                        .expect("it was checked");
                    slack = self
                        .store
                        .encode_got(&get, &self.config, self.boot, &mut out);
                }
                Reply::Encoded(answer) => out.bytes(&self.inbox[answer]),
                Reply::Welcome(welcome) => welcome.encode(&mut out),
                Reply::Status(status) => status.encode(&mut out),
                Reply::Answer(answer) => answer.encode(&mut out),
            }
            let len = out
                .finish()
                .map_err(|short| BufferTooSmall::new(short.needed + slack))?;
            if let Some((_, Reply::Got(block) | Reply::Encoded(block), _)) =
                self.replies.pop_front()
            {
                self.inbox.free(block);
            }
            return Ok(Some(Transmit::new(Destination::Peer(peer), len)));
        }
        let Some((record, partition)) = self.next_query() else {
            return Ok(None);
        };
        self.encode_query(record, partition, &mut out);
        let len = out.finish()?;
        self.records[record].ask.remove(partition);
        Ok(Some(Transmit::new(Destination::Partition(partition), len)))
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due. `None` when there is no write
    /// on record and nothing to collect, and while a full batch awaits `poll_persist`.
    pub fn poll_timeout(&self) -> Option<u64> {
        // A sweep collects too, so garbage needs a timer of its own only when none is coming.
        let due_ns = self.sweep_at_ns.or_else(|| {
            let collect_at_ns = self.store.versions[self.store.garbage.front()?].collect_at_ns;
            // Waiting a little longer lets one wake-up collect many versions.
            Some(collect_at_ns.saturating_add(self.config.termination_ns.div_ceil(4)))
        });
        // At the end of time nothing ages, and a timer would always be due.
        due_ns.filter(|&due_ns| due_ns < u64::MAX && self.store.journal.has_room())
    }
}
