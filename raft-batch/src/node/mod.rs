//! One node of a Raft cluster.

mod catch_up;
mod config;
mod election;
mod follower;
mod handover;
mod identity;
mod leader;
mod log;
mod members;
pub(crate) mod message;
mod peer;
mod reads;
mod recovery;
mod replication;
mod status;
mod storage;
mod transmit;
mod window;

use core::mem::MaybeUninit;

use txkit_base::{Carver, Clock, ConfigError, DecodeError, MessageError, Rng, mix};

pub use catch_up::{Fetch, Wanted};
pub use config::{NodeConfig, NodeCounters};
pub use leader::ProposeError;
pub(crate) use members::Liveness;
use message::{Body, CampaignKind, Header, Signal};
use peer::Peer;
pub use reads::ReadId;
pub use recovery::RecoverError;
pub use status::{Event, NodeFailure, Progress, Received, Role, Standing, Status};
use window::Window;

use crate::entry::{Entry, EntryKind};
use crate::ids::{ClusterId, Index, NodeId, Term};
use crate::membership::{MAX_MEMBERS, Membership};

/// Raft for any state machine.
///
/// To start, [`restore`](Self::restore) the latest snapshot and [`recover`](Self::recover) each
/// stored record. Then, after a batch of commands and `handle_*` calls, drain
/// [`poll_event`](Self::poll_event), [`poll_persist`](Self::poll_persist),
/// [`poll_transmit`](Self::poll_transmit) and [`poll_fetch`](Self::poll_fetch), and set a timer from
/// [`poll_timeout`](Self::poll_timeout). The larger the batch, the fewer the messages and writes.
///
/// Messages may be lost, repeated or reordered. Whatever `poll_transmit` gives may be sent at once:
/// the node holds back anything that depends on a write still in progress.
#[derive(Debug)]
pub struct Node<'m> {
    config: NodeConfig,
    clock: Clock,
    rng: Rng,
    failure: Option<NodeFailure>,
    own: identity::Own,

    /// It never falls, and no entry has a later one.
    term: Term,
    /// Within a term it changes once at most, from `None`.
    vote: Option<NodeId>,
    role: Role,
    leader: Option<NodeId>,
    /// What the last [`Event::Leader`] said.
    reported_term: Term,
    reported_leader: Option<NodeId>,
    election: election::Election,

    window: Window<'m>,
    /// At most the last entry. It never falls.
    commit: Index,
    /// From the window's base to `commit`.
    applied: Index,
    configurations: log::Configurations,
    writes: storage::Writes,

    /// One for each member of the latest configuration, at its place. This node's own is there too.
    peers: heapless::Vec<Peer, MAX_MEMBERS>,
    leading: leader::Leading,
    following: follower::Following,
    reads: reads::Reads,
    /// Answers to anyone but this node's leader. More are dropped, as the other node asks again.
    replies: heapless::Deque<transmit::Reply, MAX_MEMBERS>,
    counters: NodeCounters,
}

impl<'m> Node<'m> {
    /// A node with an empty log, in `memory` of [`config.layout()`](NodeConfig::layout).
    pub fn new(
        config: &NodeConfig,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let window = Window::carve(&mut Carver::new(memory, config.layout()?)?, config)?;
        let seed = mix(mix(config.seed) ^ config.id.0) ^ now_ns;
        let mut rng = Rng::new(seed);
        let mut node = Self {
            config: config.clone(),
            clock: Clock::new(now_ns),
            reads: reads::Reads::new(&mut rng),
            own: identity::Own::new(&mut Rng::new(mix(seed))),
            rng,
            failure: None,
            term: Term(0),
            vote: None,
            role: Role::Follower,
            leader: None,
            reported_term: Term(0),
            reported_leader: None,
            election: election::Election::new(now_ns),
            window,
            commit: Index(0),
            applied: Index(0),
            configurations: log::Configurations::founding(&config.founders),
            writes: Default::default(),
            peers: Default::default(),
            leading: Default::default(),
            following: Default::default(),
            replies: Default::default(),
            counters: NodeCounters::default(),
        };
        node.inherit_promise(0);
        node.align_peers();
        if config.founders.members().len() > 1 {
            node.postpone_election();
        }
        Ok(node)
    }

    /// The settings that it was built with.
    pub fn config(&self) -> &NodeConfig {
        &self.config
    }

    /// What it has done.
    pub fn counters(&self) -> NodeCounters {
        self.counters
    }

    /// Its state.
    #[inline]
    pub fn status(&self) -> Status {
        let cluster = self.configurations.latest.cluster;
        Status {
            id: self.config.id,
            cluster: self.is_cluster_certain().then_some(cluster.0),
            role: self.role,
            term: self.term,
            vote: self.vote,
            leader: self.leader,
            last: self.window.last(),
            durable: self.writes.durable,
            commit: self.commit,
            applied: self.applied,
            standing: self.own.standing(),
        }
    }

    /// Why it has stopped, if it has. It then takes no input and has no output.
    pub fn failure(&self) -> Option<NodeFailure> {
        self.failure
    }

    /// The membership in force, which is the log's latest.
    pub fn membership(&self) -> &Membership {
        self.configurations.latest.membership()
    }

    /// The entry at `index`, while it is in memory. Every entry that is not yet applied is.
    #[inline]
    pub fn entry(&self, index: Index) -> Option<Entry<'_>> {
        self.window.entry(index)
    }

    /// Stops the node for good. Call it when a write fails: what is stored is then unknown.
    pub fn stop(&mut self, failure: NodeFailure) {
        self.become_follower(self.term);
        self.failure.get_or_insert(failure);
    }

    /// Whether it takes part in the cluster: it has not stopped, and has all that it stored.
    #[inline]
    fn is_running(&self) -> bool {
        self.failure.is_none() && self.writes.phase == storage::Phase::Running
    }

    #[inline]
    fn place_of(&self, id: NodeId) -> Option<usize> {
        self.peers.iter().position(|peer| peer.id == id)
    }

    /// Takes a message from another node.
    #[inline]
    pub fn handle_message<'b>(
        &mut self,
        now_ns: u64,
        bytes: &'b [u8],
    ) -> Result<Received<'b>, MessageError> {
        self.clock.observe(now_ns);
        let (header, body) = message::decode(bytes)?;
        self.check_sender(&header, &body)?;
        let mut received = Received {
            from: header.from,
            chunk: None,
            is_outsider: false,
        };
        if !self.is_running() {
            return Ok(received);
        }
        self.note_cluster(&header);
        match body {
            Body::Append { commit, entries } => {
                if self.accept_leader(&header) {
                    self.on_append(commit, entries);
                }
            }
            Body::Chunk(chunk) => {
                if self.accept_leader(&header) {
                    received.chunk = self.on_chunk(chunk);
                }
            }
            Body::Signal(Signal::Ack(ack)) => self.on_ack(&header, ack),
            Body::Signal(signal) => {
                received.is_outsider = self.dismiss_outsider(&header, signal);
                if !received.is_outsider {
                    self.on_signal(&header, signal);
                }
            }
        }
        self.check_invariants();
        Ok(received)
    }

    #[inline]
    fn check_sender(&self, header: &Header, body: &Body<'_>) -> Result<(), MessageError> {
        if header.cluster != self.configurations.latest.cluster && self.is_foreign(header.cluster) {
            // A member may still hold a first entry that lost. It can answer, but cannot lead.
            let is_campaign = matches!(body, Body::Signal(Signal::Campaign(_)));
            if header.is_certain || body.is_from_leader() || is_campaign {
                return Err(MessageError::OtherCluster(header.from.0));
            }
        }
        if header.to != self.config.id || header.from == header.to {
            return Err(MessageError::OtherNode(header.to.0));
        }
        match body {
            Body::Append { entries, .. } if entries.longest > self.config.max_data_bytes() => {
                Err(DecodeError::Invalid("entry length").into())
            }
            _ => Ok(()),
        }
    }

    /// Whether `cluster` contradicts what this node has committed, or was restored from.
    fn is_foreign(&self, cluster: ClusterId) -> bool {
        let own = if self.is_cluster_certain() {
            self.configurations.latest.cluster
        } else {
            self.configurations.applied.cluster
        };
        own != ClusterId::NONE && cluster != ClusterId::NONE && !own.agrees_with(cluster)
    }

    fn on_signal(&mut self, header: &Header, signal: Signal) {
        // These two are about this node, whatever has become of the sender and its term.
        match signal {
            Signal::Rollback(life) => return self.on_rollback(life),
            Signal::Dismissal(dismissal) => return self.on_dismissal(dismissal),
            _ => {}
        }
        if !self.note_sender(header, signal) {
            return;
        }
        match signal {
            Signal::Campaign(campaign) => self.on_campaign(header, campaign),
            Signal::Ballot(ballot) => self.on_ballot(header, ballot),
            Signal::Heartbeat(heartbeat) if self.accept_leader(header) => {
                self.on_heartbeat(header, heartbeat);
            }
            Signal::ReadIndex { id, index } if self.accept_leader(header) => {
                self.on_read_index(id, index);
            }
            Signal::TakeOver if self.accept_leader(header) => self.campaign(CampaignKind::Transfer),
            Signal::ChunkAck { snapshot, offset } => {
                if let Some(place) = self.accept_follower(header) {
                    self.on_chunk_ack(place, snapshot, offset);
                }
            }
            Signal::Read { id } => {
                if let Some(place) = self.accept_follower(header) {
                    self.on_read(place, id);
                }
            }
            Signal::Outdated => {
                self.election.note_objection();
                self.observe_term(header.term);
            }
            _ => {}
        }
    }

    /// Campaigns, or sends heartbeats and checks the quorum. Harmless if called early.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let now_ns = self.clock.observe(now_ns);
        if self.role == Role::Leader {
            self.lead_on_timeout();
        } else if now_ns >= self.election.due_ns() && self.is_running() {
            self.on_election_timeout();
        }
        self.check_invariants();
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due. `None` once it has stopped.
    pub fn poll_timeout(&self) -> Option<u64> {
        let due_ns = match self.role {
            Role::Leader => self.leading.due_ns(),
            _ => self.election.due_ns(),
        };
        // At the end of time a timer would always be due.
        (due_ns < u64::MAX && self.failure.is_none()).then_some(due_ns)
    }

    /// The next event.
    #[inline]
    pub fn poll_event(&mut self) -> Option<Event<'_>> {
        if self.failure.is_some() {
            return None;
        }
        if self.reported_term != self.term || self.reported_leader != self.leader {
            self.reported_term = self.term;
            self.reported_leader = self.leader;
            return Some(Event::Leader(self.term, self.leader));
        }
        if self.applied == self.commit {
            if self.role == Role::Leader {
                self.start_round_for_reads();
            }
            return self.reads.poll(self.applied);
        }
        self.applied = self.applied + 1;
        let entry = self.window.entry(self.applied).expect("it is held");
        if entry.kind == EntryKind::Membership {
            self.configurations.apply(entry);
        }
        Some(Event::Apply(entry))
    }

    #[inline]
    fn check_invariants(&self) {
        debug_assert!(self.window.base().index <= self.released());
        debug_assert!(self.applied <= self.commit && self.commit <= self.window.last().index);
        debug_assert!(self.writes.durable <= self.writes.offered);
        debug_assert!(self.writes.offered <= self.window.last().index);
        debug_assert!(self.leading.confirmed <= self.leading.round);
        debug_assert!(self.window.last().term <= self.term);
        debug_assert!((self.role == Role::Leader) == (self.leader == Some(self.config.id)));
        debug_assert!(self.peers.len() == self.membership().members().len());
    }
}
