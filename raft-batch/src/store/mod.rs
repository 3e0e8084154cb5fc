//! A Raft node with the transactional store.

mod apply;
mod cells;
mod config;
mod decimal;
mod execution;
mod local;
mod locks;
mod order;
mod records;
mod replies;
mod requests;
mod sessions;

use core::alloc::Layout;
use core::mem::MaybeUninit;

use txkit_base::{
    Arena, BufferTooSmall, Carver, ConfigError, MemoryError, MessageError, PeerId, Ring, Transmit,
};

pub(crate) use apply::read_state;
pub use config::{ReplicaConfig, ReplicaCounters};
use execution::Execution;
pub use local::WriteError;
use records::Records;
use replies::{DueReply, PendingRead};
use requests::{PendingOpen, WaitingRequest};
use sessions::Sessions;

use crate::ids::{Index, NodeId, Term};
use crate::node::message;
use crate::node::{Fetch, Node, NodeFailure, ReadId, Received};
use crate::stored::{Chunk, Persist, Record};

/// Where a replica's message goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Destination {
    /// Back to a client.
    Peer(PeerId),
    /// To another replica.
    Node(NodeId),
}

/// All that lives in the caller's memory but the node.
#[derive(Debug)]
struct Parts<'m> {
    records: Records<'m>,
    sessions: Sessions<'m>,
    execution: Execution<'m>,
    /// The bodies of the requests in `waiting` and `reads`, and nothing else.
    inbox: Arena<'m>,
    /// Requests that the leader cannot run yet, in order of arrival.
    waiting: Ring<'m, WaitingRequest>,
    /// In the order of their ids, which is the order in which the node decides them.
    reads: Ring<'m, PendingRead>,
    /// The entries of this term that open sessions, in log order.
    opens: Ring<'m, PendingOpen>,
    /// Each step adds at most one, and is taken only while there is room for it.
    replies: Ring<'m, DueReply>,
}

impl<'m> Parts<'m> {
    /// Also gives memory for a node of that layout.
    fn carve(
        carver: &mut Carver<'m>,
        config: &ReplicaConfig,
        node: Layout,
    ) -> Result<(Self, &'m mut [MaybeUninit<u8>]), MemoryError> {
        let largest = Arena::footprint(config.limits.max_request_bytes as usize);
        let small = (config.max_waiting as usize).saturating_mul(256);
        let this = Self {
            records: Records::carve(carver, config)?,
            sessions: Sessions::carve(carver, config)?,
            execution: Execution::carve(carver, config)?,
            inbox: Arena::carve(carver, small.saturating_add(2 * largest))?,
            waiting: Ring::carve(carver, config.max_waiting)?,
            reads: Ring::carve(carver, config.max_waiting)?,
            opens: Ring::carve(carver, config.max_waiting)?,
            replies: Ring::carve(carver, config.max_waiting)?,
        };
        let node_memory = carver.slice(node.size() + node.align(), |_| MaybeUninit::uninit())?;
        Ok((this, node_memory))
    }
}

/// A Raft node with a strictly serializable key-value store.
///
/// The leader runs each request against the committed data and the writes staged before it, and
/// puts the writes and the results in one entry. Every replica installs them at commit.
///
/// It is driven as a [`Node`] is, but has no events. Drain [`poll_transmit`](Self::poll_transmit)
/// first, and drop what cannot be sent: it applies entries as their replies leave.
#[derive(Debug)]
pub struct Replica<'m> {
    config: ReplicaConfig,
    node: Node<'m>,
    parts: Parts<'m>,
    /// The term in which this node leads and has applied all that it inherited.
    serving_term: Option<Term>,
    /// The log had no room for the first waiting request, and has released nothing since.
    is_log_full: bool,
    /// The latest read that the node has confirmed. All that it must see has been applied.
    reads_ready: ReadId,
    /// The latest read that the node has given up.
    reads_failed: ReadId,
    counters: ReplicaCounters,
}

impl<'m> Replica<'m> {
    /// An empty replica, in `memory` of [`config.layout()`](ReplicaConfig::layout).
    pub fn new(
        config: &ReplicaConfig,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let mut carver = Carver::new(memory, config.layout()?)?;
        let node_config = config.node_config();
        let node_layout = node_config.layout()?;
        let (parts, mut spare) = Parts::carve(&mut carver, config, node_layout)?;
        let node_memory = txkit_base::split_memory(&mut spare, node_layout)?;
        Ok(Self {
            config: config.clone(),
            node: Node::new(&node_config, node_memory, now_ns)?,
            parts,
            serving_term: None,
            is_log_full: false,
            reads_ready: ReadId(0),
            reads_failed: ReadId(0),
            counters: ReplicaCounters::default(),
        })
    }

    /// The settings that it was built with.
    pub fn config(&self) -> &ReplicaConfig {
        &self.config
    }

    /// Its Raft node, for its status, membership and counters.
    #[inline]
    pub fn node(&self) -> &Node<'m> {
        &self.node
    }

    /// What it has done, and what it holds.
    pub fn counters(&self) -> ReplicaCounters {
        let Parts {
            records,
            sessions,
            execution,
            ..
        } = &self.parts;
        ReplicaCounters {
            sessions_evicted: sessions.evicted,
            sessions: sessions.sessions.len() as u64,
            keys: records.usage().keys as u64,
            used_bytes: (records.usage().cells * cells::CELL_BYTES) as u64,
            staged_writes: execution.locks.len as u64,
            ..self.counters
        }
    }

    /// Takes a message from a client, an administrator or another replica. Replies to the first two
    /// go to `from`. Only the last leaves anything for the caller.
    #[inline]
    pub fn handle_message<'b>(
        &mut self,
        now_ns: u64,
        from: PeerId,
        bytes: &'b [u8],
    ) -> Result<Option<Received<'b>>, MessageError> {
        if message::is_between_nodes(bytes) {
            return self.node.handle_message(now_ns, bytes).map(Some);
        }
        let (kind, body) = message::open(bytes)?;
        self.on_request(now_ns, from, kind, body).map(|()| None)
    }

    /// See [`Node::handle_timeout`].
    pub fn handle_timeout(&mut self, now_ns: u64) {
        self.node.handle_timeout(now_ns);
    }

    /// See [`Node::handle_persisted`].
    pub fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
        self.is_log_full = false;
        self.node.handle_persisted(now_ns, sequence);
    }

    /// See [`Node::stop`].
    pub fn stop(&mut self, failure: NodeFailure) {
        self.node.stop(failure);
    }

    /// See [`Node::reincarnate`].
    pub fn reincarnate(&mut self) {
        self.node.reincarnate();
    }

    /// See [`Node::commit_stored`]. It applies the entries too. If they do not fit, it stops.
    pub fn commit_stored(&mut self) {
        self.node.commit_stored();
        while self.apply_next() {}
    }

    /// See [`Node::set_congested`].
    pub fn set_congested(&mut self, id: NodeId, is_congested: bool) {
        self.node.set_congested(id, is_congested);
    }

    /// Where the next message goes, so that the caller can pick that connection's buffer.
    #[inline]
    pub fn next_destination(&mut self) -> Option<Destination> {
        self.next_reply()
            .map(Destination::Peer)
            .or_else(|| self.node.next_destination().map(Destination::Node))
    }

    /// Encodes the next message into `buffer`.
    #[inline]
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<Destination>>, BufferTooSmall> {
        if let Some(peer) = self.next_reply() {
            let len = self.transmit_reply(buffer)?;
            return Ok(Some(Transmit::new(Destination::Peer(peer), len)));
        }
        let sent = self.node.poll_transmit(now_ns, buffer)?;
        Ok(sent.map(|sent| Transmit::new(Destination::Node(sent.to), sent.len)))
    }

    /// See [`Node::poll_persist`].
    pub fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
        self.node.poll_persist(buffer)
    }

    /// See [`Node::poll_fetch`].
    pub fn poll_fetch(&mut self) -> Option<Fetch> {
        self.node.poll_fetch()
    }

    /// See [`Node::transmit_record`].
    pub fn transmit_record(
        &mut self,
        now_ns: u64,
        to: NodeId,
        record: &Record<'_>,
        valid_through: Index,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<NodeId>>, BufferTooSmall> {
        self.node
            .transmit_record(now_ns, to, record, valid_through, buffer)
    }

    /// See [`Node::transmit_chunk`].
    pub fn transmit_chunk(
        &mut self,
        now_ns: u64,
        to: NodeId,
        chunk: Chunk<'_>,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<NodeId>>, BufferTooSmall> {
        self.node.transmit_chunk(now_ns, to, chunk, buffer)
    }

    /// See [`Node::poll_timeout`].
    pub fn poll_timeout(&self) -> Option<u64> {
        self.node.poll_timeout()
    }
}
