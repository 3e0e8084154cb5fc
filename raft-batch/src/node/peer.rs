//! What a node knows of another member.

use super::config::MAX_IN_FLIGHT;
use super::message::{Life, Stamp};
use crate::ids::{Incarnation, Index, NodeId, Position};

/// The latest wire version that a peer reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Version {
    Unknown,
    /// It has taken part in an election with no offer of version 2.
    One,
    Two,
}

/// A peer's answer to this node's present campaign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Vote {
    Missing,
    /// By that incarnation, if it said.
    Granted(Option<Incarnation>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Flow {
    /// One append at a time, until the logs are found to match.
    Probing,
    Pipelining,
    /// One chunk at a time; the follower has `offset` bytes.
    Snapshot {
        position: Position,
        offset: u64,
    },
}

/// A follower's request for a read index.
#[derive(Clone, Copy, Debug)]
pub(super) struct ReadRequest {
    pub(super) id: u64,
    /// The round that will confirm it.
    pub(super) round: u64,
}

#[derive(Debug)]
pub(super) struct Peer {
    pub(super) id: NodeId,
    pub(super) version: Version,
    /// The latest of the life that this node takes for the member. It outlasts terms.
    pub(super) stamp: Option<Stamp>,
    pub(super) vote: Vote,
    /// A heartbeat, a campaign or an inquiry is due.
    pub(super) is_signal_due: bool,
    pub(super) is_congested: bool,
    /// For a leader. All of it comes from the one life in `stamp`.
    pub(super) tracker: Tracker,
}

impl Peer {
    pub(super) fn new(id: NodeId, tracker: Tracker) -> Self {
        Self {
            id,
            version: Version::Unknown,
            stamp: None,
            vote: Vote::Missing,
            is_signal_due: false,
            is_congested: false,
            tracker,
        }
    }

    #[inline]
    pub(super) fn incarnation(&self) -> Option<Incarnation> {
        self.stamp.map(|stamp| stamp.incarnation)
    }

    #[inline]
    pub(super) fn life(&self) -> Life {
        self.stamp.map_or(Life::UNKNOWN, |stamp| stamp.life)
    }
}

/// A leader's replication to one follower.
#[derive(Debug)]
pub(super) struct Tracker {
    pub(super) flow: Flow,
    /// The follower has stored the leader's log up to here. It never falls.
    pub(super) matched: Index,
    /// The last entry that it has been sent, or is taken to have. At least `matched`, unless a
    /// snapshot is being sent.
    pub(super) sent: Index,
    /// With this, the follower has caught up: it has the log as of when this tracking began, and
    /// all that was committed when it first answered.
    pub(super) target: Index,
    /// The last entry of each append that is not acknowledged, in rising order.
    pub(super) in_flight: heapless::Deque<Index, MAX_IN_FLIGHT>,
    /// It is sent no more until it answers, or is heard from after this time.
    pub(super) paused_until_ns: Option<u64>,
    /// It has answered since the last check of the quorum.
    pub(super) is_active: bool,
    /// When the leader began to expect answers from it.
    pub(super) began_ns: u64,
    pub(super) heard_at_ns: Option<u64>,
    /// The leader's latest round of heartbeats when this tracking began.
    pub(super) first_round: u64,
    /// The latest round that the follower has answered.
    pub(super) round: u64,
    /// How long after a heartbeat it gives no vote.
    pub(super) promise_ns: u64,
    pub(super) read: Option<ReadRequest>,
}

impl Tracker {
    /// For a leader whose log ends at `last`, in `round`.
    pub(super) fn new(last: Index, round: u64, now_ns: u64) -> Self {
        Self {
            flow: Flow::Probing,
            matched: Index(0),
            sent: last,
            target: last,
            in_flight: Default::default(),
            paused_until_ns: None,
            // A new member gets one period's grace.
            is_active: true,
            began_ns: now_ns,
            heard_at_ns: None,
            first_round: round,
            round: 0,
            promise_ns: 0,
            read: None,
        }
    }

    pub(super) fn enter(&mut self, flow: Flow, sent: Index) {
        debug_assert!(sent >= self.matched);
        self.flow = flow;
        self.sent = sent;
        self.paused_until_ns = None;
        self.in_flight.clear();
    }

    #[inline]
    pub(super) fn is_sending_snapshot(&self) -> bool {
        matches!(self.flow, Flow::Snapshot { .. })
    }
}
