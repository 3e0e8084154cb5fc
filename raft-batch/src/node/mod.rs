//! One node of a Raft cluster.

mod catch_up;
mod config;
mod election;
mod follower;
mod leader;
mod log;
pub(crate) mod message;
mod reads;
mod storage;
mod window;

use core::mem::MaybeUninit;

use txkit_base::{
    BufferTooSmall, Carver, Clock, ConfigError, DecodeError, MessageError, Rng, Transmit, Writer,
    mix,
};

pub use catch_up::{Fetch, Wanted};
pub use config::{NodeConfig, NodeCounters};
pub use leader::ProposeError;
use leader::{Leading, Peer};
use message::{Bid, Body, Header, Signal};
pub use reads::ReadId;
pub use storage::RecoverError;
use window::Window;

use crate::entry::{Entry, EntryKind};
use crate::ids::{Index, NodeId, Position, Term};
use crate::membership::{MAX_MEMBERS, Membership};
use crate::stored::Chunk;

/// What a node is doing in its term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// It takes entries from a leader, or waits for one. Learners never do anything else.
    Follower,
    /// It asks whether it could win an election.
    PreCandidate,
    /// It asks for votes.
    Candidate,
    /// It takes proposals.
    Leader,
}

/// Why a node has stopped for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NodeFailure {
    /// The caller could not store a record or snapshot.
    #[error("a write to storage failed")]
    Storage,
    /// The leader knows that this node had stored entries that it now lacks.
    #[error(
        "this node has lost entries that it had acknowledged; remove it from the cluster, and add it again with no data"
    )]
    LostEntries,
    /// A committed entry or snapshot does not fit this node's store, or is not one of a store.
    #[error(
        "this node's store cannot take what the cluster has committed; give every node the same capacities"
    )]
    Unfit,
}

/// What a message from another node leaves for the caller.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Received<'b> {
    /// The sender, which may not be a member that this node knows. Answers can go back the same way.
    pub from: NodeId,
    /// The next piece of a snapshot. After the last, make the whole durable and `restore` it.
    pub chunk: Option<Chunk<'b>>,
}

/// Something for the caller's state machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<'n> {
    /// The term or its known leader has changed. If this node led, its proposals that are not yet
    /// applied may or may not commit.
    Leader(Term, Option<NodeId>),
    /// The next committed entry. Each comes once, in order, whatever its kind.
    Apply(Entry<'n>),
    /// The reads up to this one may be answered from what has been applied.
    ReadsReady(ReadId),
    /// The reads up to this one that were not ready never will be.
    ReadsFailed(ReadId),
}

/// A node's state at one moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status {
    /// The node.
    pub id: NodeId,
    /// Random bits that the cluster's first leader chose; `None` until that is known to be committed.
    pub cluster: Option<u64>,
    /// What it is doing.
    pub role: Role,
    /// Its term.
    pub term: Term,
    /// Whom it voted for in that term.
    pub vote: Option<NodeId>,
    /// The leader of that term, if known.
    pub leader: Option<NodeId>,
    /// Its last entry.
    pub last: Position,
    /// The last entry that it has stored.
    pub durable: Index,
    /// The last entry that it knows to be committed.
    pub commit: Index,
    /// The last entry that it has handed out to be applied.
    pub applied: Index,
}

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
    term: Term,
    vote: Option<NodeId>,
    role: Role,
    leader: Option<NodeId>,
    /// The term and leader of the last [`Event::Leader`].
    reported: (Term, Option<NodeId>),
    /// For a leader, when it next checks its quorum; for others, when they campaign, which is never
    /// before their loyalty ends.
    election_at_ns: u64,
    bid: Bid,

    window: Window<'m>,
    commit: Index,
    applied: Index,
    /// From the first entry; 0 while there is none.
    cluster: u64,
    memberships: log::Memberships,
    disk: storage::Disk,

    /// One for each of `memberships.latest`, in the same order. This node's own is there too.
    peers: heapless::Vec<Peer, MAX_MEMBERS>,
    leading: Leading,
    following: follower::Following,
    reads: reads::Reads,
    /// Answers to candidates and to outdated leaders, each with its term. More are dropped.
    replies: heapless::Deque<(NodeId, Term, Signal), MAX_MEMBERS>,
    counters: NodeCounters,
}

/// The next message.
#[derive(Clone, Copy)]
enum Due {
    Reply,
    ToLeader(Signal),
    /// For the peer at this place.
    Signal(usize, Signal),
    Append(usize),
}

impl<'m> Node<'m> {
    /// A node with an empty log, in `memory` of [`config.layout()`](NodeConfig::layout).
    pub fn new(
        config: &NodeConfig,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let window = Window::carve(&mut Carver::new(memory, config.layout()?)?, config)?;
        let mut rng = Rng::new(mix(mix(config.seed) ^ config.id.0) ^ now_ns);
        // It may have promised a lease just before it restarted, and then gives no vote, even to itself.
        let loyal_until_ns =
            now_ns.saturating_add(config.election_ns) * u64::from(config.lease_ns > 0);
        let mut node = Self {
            config: config.clone(),
            clock: Clock::new(now_ns),
            reads: reads::Reads::new(&mut rng),
            rng,
            failure: None,
            term: Term(0),
            vote: None,
            role: Role::Follower,
            leader: None,
            reported: (Term(0), None),
            election_at_ns: now_ns.max(loyal_until_ns),
            bid: Bid::Trial,
            window,
            commit: Index(0),
            applied: Index(0),
            cluster: 0,
            memberships: log::Memberships::new(&config.founders),
            disk: Default::default(),
            peers: Default::default(),
            leading: Default::default(),
            following: follower::Following::new(loyal_until_ns),
            replies: Default::default(),
            counters: NodeCounters::default(),
        };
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
        Status {
            id: self.config.id,
            cluster: (self.commit.0 > 0).then_some(self.cluster),
            role: self.role,
            term: self.term,
            vote: self.vote,
            leader: self.leader,
            last: self.window.last(),
            durable: self.disk.durable,
            commit: self.commit,
            applied: self.applied,
        }
    }

    /// Why it has stopped, if it has. It then takes no input and has no output.
    pub fn failure(&self) -> Option<NodeFailure> {
        self.failure
    }

    /// The membership in force, which is the log's latest.
    pub fn membership(&self) -> &Membership {
        &self.memberships.latest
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
        let (from, mut chunk) = (header.from, None);
        if self.failure.is_none() && self.settle_term(&header, &body) {
            match body {
                Body::Append { commit, entries } => self.on_append(commit, entries),
                Body::Chunk(piece) => chunk = self.on_chunk(piece),
                Body::Signal(signal) => self.on_signal(&header, signal),
            }
        }
        Ok(Received { from, chunk })
    }

    #[inline]
    fn check_sender(&self, header: &Header, body: &Body<'_>) -> Result<(), MessageError> {
        if self.commit.0 > 0 && header.cluster != 0 && header.cluster != self.cluster {
            // A member may still hold a first entry that lost. It can answer, but cannot lead.
            let is_campaign = matches!(body, Body::Signal(Signal::Campaign { .. }));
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

    #[inline]
    fn on_signal(&mut self, header: &Header, signal: Signal) {
        let peer = self.place_of(header.from);
        match (signal, peer.filter(|_| self.role == Role::Leader)) {
            (
                Signal::Ack {
                    durable,
                    round,
                    refusal,
                },
                Some(peer),
            ) => self.on_ack(peer, durable, round, refusal),
            (Signal::ChunkAck { snapshot, offset }, Some(peer)) => {
                self.on_chunk_ack(peer, snapshot, offset)
            }
            (Signal::Read { id }, Some(peer)) => self.on_read(peer, id),
            (
                Signal::Heartbeat {
                    commit,
                    matched,
                    sent,
                    round,
                },
                _,
            ) => self.on_heartbeat(commit, matched, sent, round),
            (Signal::ReadIndex { id, index }, _) => self.on_read_index(id, index),
            (Signal::Campaign { bid, last }, _) => self.on_campaign(header, bid, last),
            (
                Signal::Ballot {
                    is_trial,
                    granted: true,
                },
                _,
            ) => self.on_grant(header, is_trial, peer),
            (Signal::TakeOver, _) => self.campaign(Bid::Handover),
            _ => {}
        }
    }

    #[inline]
    fn place_of(&self, id: NodeId) -> Option<usize> {
        self.peers.iter().position(|peer| peer.id == id)
    }

    /// Campaigns, or sends heartbeats and checks the quorum. Harmless if called early.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let now_ns = self.clock.observe(now_ns);
        if self.role == Role::Leader {
            self.lead_on_timeout();
        } else if now_ns >= self.election_at_ns && self.failure.is_none() {
            self.become_follower(self.term);
            self.postpone_election();
            self.campaign(Bid::Trial);
        }
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due. `None` once it has stopped.
    pub fn poll_timeout(&self) -> Option<u64> {
        let heartbeat_ns = if self.role == Role::Leader {
            self.leading.heartbeat_at_ns
        } else {
            u64::MAX
        };
        // At the end of time a timer would always be due.
        Some(heartbeat_ns.min(self.election_at_ns))
            .filter(|&due_ns| due_ns < u64::MAX && self.failure.is_none())
    }

    /// The next event.
    #[inline]
    pub fn poll_event(&mut self) -> Option<Event<'_>> {
        if self.failure.is_some() {
            return None;
        }
        if self.reported != (self.term, self.leader) {
            self.reported = (self.term, self.leader);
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
            self.memberships.applied = entry.membership().expect("it was checked").1;
        }
        Some(Event::Apply(entry))
    }

    #[inline]
    fn next_due(&mut self) -> Option<(NodeId, Due)> {
        if self.failure.is_some() || !self.disk.has_ballot() {
            return None;
        }
        if let Some(&(to, ..)) = self.replies.front() {
            return Some((to, Due::Reply));
        }
        let due = match self.role {
            Role::Follower => return Some((self.leader?, Due::ToLeader(self.due_to_leader()?))),
            Role::Leader => self.due_from_leader()?,
            Role::PreCandidate | Role::Candidate => {
                let campaign = Signal::Campaign {
                    bid: self.bid,
                    last: self.window.last(),
                };
                Due::Signal(
                    self.peers.iter().position(|peer| peer.signal_due)?,
                    campaign,
                )
            }
        };
        let (Due::Signal(place, _) | Due::Append(place)) = due else {
            return None;
        };
        Some((self.peers[place].id, due))
    }

    /// Where the next message goes, so that the caller can pick that connection's buffer.
    #[inline]
    pub fn next_destination(&mut self) -> Option<NodeId> {
        self.next_due().map(|(to, _)| to)
    }

    #[inline]
    fn header(&self, to: NodeId) -> Header {
        Header {
            from: self.config.id,
            to,
            cluster: self.cluster,
            is_certain: self.commit.0 > 0,
            term: self.term,
        }
    }

    /// Encodes the next message into `buffer`.
    #[inline]
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<NodeId>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let Some((to, due)) = self.next_due() else {
            return Ok(None);
        };
        let (mut header, mut out) = (self.header(to), Writer::new(buffer));
        let signal = match due {
            Due::Append(place) => {
                return Ok(Some(Transmit::new(to, self.transmit_append(place, out)?)));
            }
            Due::ToLeader(signal) | Due::Signal(_, signal) => signal,
            Due::Reply => {
                let &(_, term, signal) = self.replies.front().expect("it is due");
                header.term = term;
                signal
            }
        };
        header.term.0 += u64::from(matches!(
            signal,
            Signal::Campaign {
                bid: Bid::Trial,
                ..
            }
        ));
        header.encode_signal(signal, &mut out);
        let len = out.finish()?;
        match due {
            Due::ToLeader(_) => self.sent_to_leader(signal),
            Due::Signal(place, _) => self.sent_to_peer(place, signal),
            _ => drop(self.replies.pop_front()),
        }
        Ok(Some(Transmit::new(to, len)))
    }
}
