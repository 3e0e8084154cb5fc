//! The server side: one partition of the keys.

mod collection;
mod config;
mod reads;
mod session;
mod store;
mod termination;
mod writes;

use core::mem::MaybeUninit;

use txkit_base::{
    Arena, Block, BufferTooSmall, Carver, Clock, ConfigError, DecodeError, Handle, HashIndex, List,
    MemoryError, MessageError, Mirror, NoMirror, PeerId, Ring, Rng, Slab, Transmit, Writer, mix,
};

pub use config::{PartitionConfig, PartitionCounters};
use session::Sessions;
use store::Store;
use writes::Record;

use crate::wire::{self, Abort, Answer, Commit, Get, Hello, Prepare, Query, Status, Welcome, kind};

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
    /// The request, in the inbox.
    Got(Block),
    Status(Status),
    Answer(Answer),
}

/// One partition: versions of its keys, and the writes in progress on them.
///
/// After each `handle_*` call, drain [`poll_transmit`](Self::poll_transmit) and then set a timer
/// from [`poll_timeout`](Self::poll_timeout). Messages may be lost, repeated or reordered.
///
/// `M` holds the slots that clients read one-sidedly. A commit updates it before the
/// acknowledgement exists.
#[derive(Debug)]
pub struct Partition<'m, M = NoMirror> {
    config: PartitionConfig,
    clock: Clock,
    /// Tells this start from every other.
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
    replies: Ring<'m, (PeerId, Reply)>,
    /// Read requests that await their reply; apart from the store, so a full one still serves reads.
    inbox: Arena<'m>,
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
        let largest_request = Arena::footprint(config.limits.max_get_bytes() as usize);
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
            ..self.counters
        }
    }

    /// Takes a message from a client or another partition. The reply, if any, goes to `from`.
    pub fn handle_message(
        &mut self,
        now_ns: u64,
        from: PeerId,
        bytes: &[u8],
    ) -> Result<(), MessageError> {
        self.clock.observe(now_ns);
        let limits = &self.config.limits;
        if bytes.len() > limits.max_message_bytes as usize {
            return Err(DecodeError::Invalid("message length").into());
        }
        let (kind, body) = wire::open(bytes)?;
        let status = |write, standing| Reply::Status(Status { write, standing });
        let reply = match kind {
            kind::ANSWER => {
                self.on_answer(Answer::decode(body)?);
                return Ok(());
            }
            _ if self.replies.is_full() => return Err(MessageError::Full),
            kind::GET => {
                Get::decode(body, limits)?;
                let request = self.inbox.store(body.rest()).ok_or(MessageError::Full)?;
                self.counters.gets += 1;
                Reply::Got(request)
            }
            kind::PREPARE => {
                let prepare = Prepare::decode(body, limits)?;
                status(prepare.head.write, self.on_prepare(&prepare)?)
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
            .push_back((from, reply))
            .expect("there was room");
        Ok(())
    }

    fn on_hello(&mut self, hello: Hello) -> Welcome {
        Welcome {
            nonce: hello.nonce,
            boot: self.boot,
            session: self
                .sessions
                .open((hello.boot == self.boot).then_some(hello.session)),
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
        if self.sweep_at_ns.take_if(|at_ns| *at_ns <= now_ns).is_some() {
            self.sweep();
            self.arm_sweep();
        }
        self.collect_expired();
    }

    /// Where the next message goes, so that the caller can pick that connection's buffer.
    pub fn next_destination(&mut self) -> Option<Destination> {
        match self.replies.front() {
            Some(&(peer, _)) => Some(Destination::Peer(peer)),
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
        if let Some(&(peer, reply)) = self.replies.front() {
            let mut slack = 0;
            match reply {
                Reply::Got(request) => slack = self.encode_got(request, &mut out),
                Reply::Welcome(welcome) => welcome.encode(&mut out),
                Reply::Status(status) => status.encode(&mut out),
                Reply::Answer(answer) => answer.encode(&mut out),
            }
            let len = out
                .finish()
                .map_err(|short| BufferTooSmall::new(short.needed + slack))?;
            if let Some((_, Reply::Got(request))) = self.replies.pop_front() {
                self.inbox.free(request);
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
    /// on record and nothing to collect.
    pub fn poll_timeout(&self) -> Option<u64> {
        // A sweep collects too, so garbage needs a timer of its own only when none is coming.
        let due_ns = self.sweep_at_ns.or_else(|| {
            let collect_at_ns = self.store.versions[self.store.garbage.front()?].collect_at_ns;
            // Waiting a little longer lets one wake-up collect many versions.
            Some(collect_at_ns.saturating_add(self.config.termination_ns.div_ceil(4)))
        });
        // At the end of time nothing ages, and a timer would always be due.
        due_ns.filter(|&due_ns| due_ns < u64::MAX)
    }
}
