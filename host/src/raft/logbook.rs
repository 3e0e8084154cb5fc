//! What a node tells its operator, at a bounded rate. docs/operations.md explains each line.

use std::fmt;

use raft_batch::admin::{Report, Verdict};
use raft_batch::{Member, Membership, MessageError, Node, NodeId, Role, Standing, Term};
use tracing::{info, warn};

use crate::net::{Address, LinkError};

/// Each topic may have this many lines at once, and after that one in each interval.
const BURST: u64 = 10;
const INTERVAL_NS: u64 = 10_000_000_000;

/// An election, or the news of a removal, may take this many election times.
const PATIENCE_ELECTIONS: u64 = 5;

/// The rate limit of one topic.
#[derive(Default)]
struct Allowance {
    /// When the lines so far will have been paid for, at an interval each.
    paid_at_ns: u64,
}

impl Allowance {
    /// Whether a line may be logged now, which then counts.
    fn take(&mut self, now_ns: u64) -> bool {
        self.take_of(BURST, now_ns)
    }

    fn take_of(&mut self, burst: u64, now_ns: u64) -> bool {
        let paid_at_ns = self.paid_at_ns.max(now_ns) + INTERVAL_NS;
        let is_allowed = paid_at_ns - now_ns <= burst * INTERVAL_NS;
        if is_allowed {
            self.paid_at_ns = paid_at_ns;
        }
        is_allowed
    }
}

/// A part of the node's state as it was last logged. A change that is over the rate is logged
/// later, if it still holds, so the last line of each topic comes true in the end.
#[derive(Default)]
struct Topic<T> {
    logged: T,
    allowance: Allowance,
}

impl<T: Clone + PartialEq> Topic<T> {
    /// Whether `state` is to be logged now.
    fn is_news(&mut self, now_ns: u64, state: &T) -> bool {
        let is_news = self.logged != *state && self.allowance.take(now_ns);
        if is_news {
            self.logged.clone_from(state);
        }
        is_news
    }
}

/// Times a condition that is of note only if it lasts.
#[derive(Default)]
struct Stopwatch {
    since_ns: Option<u64>,
}

impl Stopwatch {
    /// Whether the condition `holds`, and has for [`PATIENCE_ELECTIONS`] of `node`.
    fn has_lasted(&mut self, now_ns: u64, holds: bool, node: &Node<'_>) -> bool {
        if !holds {
            self.since_ns = None;
            return false;
        }
        let since_ns = *self.since_ns.get_or_insert(now_ns);
        now_ns.saturating_sub(since_ns) / PATIENCE_ELECTIONS >= node.config().election_ns
    }
}

#[derive(Default)]
pub(super) struct Logbook {
    elections: Topic<u64>,
    quorum_losses: Topic<u64>,
    leader: Topic<Option<(NodeId, Term)>>,
    leaderless: Stopwatch,
    outage: Topic<bool>,
    members: Topic<Membership>,
    unlisted: Stopwatch,
    standing: Topic<Option<Standing>>,
    reincarnations: Topic<u64>,
    /// Only a leader knows the next two.
    unseated: Topic<Vec<NodeId>>,
    /// The follower whose timers shorten the lease the most, and to what.
    short_lease: Topic<Option<(u64, NodeId)>>,
    connections: Allowance,
    refusals: Allowance,
    /// The last refusal that was logged, and when.
    refused: Option<(Verdict, u64)>,
    strangers: Allowance,
    backups: Allowance,
}

struct Members<'a>(&'a Membership);

impl fmt::Display for Members<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let describe = |member: &Member| {
            let part = match (member.is_voter(), member.has_vote()) {
                (true, _) => "voter",
                (false, true) => "outgoing voter",
                (false, false) => "learner",
            };
            let address = member.address().escape_ascii();
            format!("{part} {} at {address}", member.id())
        };
        let members: Vec<_> = self.0.members().iter().map(describe).collect();
        f.write_str(&members.join(", "))
    }
}

impl Logbook {
    /// For a node that has just recovered. If it was a copy, the server has said so.
    pub(super) fn new(node: &Node<'_>) -> Self {
        let mut logbook = Self::default();
        logbook.reincarnations.logged = node.counters().reincarnations;
        logbook
    }

    /// Logs what has changed since the last call.
    pub(super) fn observe(&mut self, now_ns: u64, node: &Node<'_>) {
        self.observe_lead(now_ns, node);
        self.observe_outage(now_ns, node);
        let membership = node.membership();
        if self.members.is_news(now_ns, membership) {
            let verb = if membership.is_joint() {
                "are changing"
            } else {
                "are"
            };
            info!("the members {verb}: {}", Members(membership));
        }
        self.observe_standing(now_ns, node);
        if node.status().role == Role::Leader {
            self.observe_seats(now_ns, node);
            self.observe_lease(now_ns, node);
        }
    }

    fn observe_standing(&mut self, now_ns: u64, node: &Node<'_>) {
        if self
            .reincarnations
            .is_news(now_ns, &node.counters().reincarnations)
        {
            warn!(
                "this node's directory may be an older copy, so it has given up its seat until a leader has caught it up"
            );
        }
        let status = node.status();
        let standing = status.standing;
        // A node whose log has its removal is joining until it learns that the entry is committed.
        let membership = node.membership();
        let is_unlisted = standing == Standing::Joining
            && !membership.members().is_empty()
            && membership.get(status.id).is_none();
        let stays_unlisted = self.unlisted.has_lasted(now_ns, is_unlisted, node);
        if is_unlisted && !stays_unlisted {
            return;
        }
        if !self.standing.is_news(now_ns, &Some(standing)) {
            return;
        }
        match standing {
            Standing::Founding if status.commit.0 > 0 => info!(
                "standing: founding; this node was restored, and waits for a majority of nodes restored from the same source and list"
            ),
            Standing::Founding => info!(
                "standing: founding; with a majority of founders that have no data, this node begins a new cluster"
            ),
            Standing::Joining => info!(
                "standing: joining; this node does not count until a leader has caught it up and given it a seat. If it is no member, run `add`. If there is no leader, start the other members, or if their data is lost, use `restore`"
            ),
            Standing::Removed => warn!(
                "standing: removed; this node is no member any more. Stop it, or run `add` to take it back"
            ),
            other => info!("standing: {other}"),
        }
    }

    fn observe_seats(&mut self, now_ns: u64, node: &Node<'_>) {
        let voters = node
            .membership()
            .members()
            .iter()
            .filter(|member| member.has_vote());
        let unseated: Vec<_> = voters
            .map(Member::id)
            .filter(|&id| !node.has_seat(id))
            .collect();
        if !self.unseated.is_news(now_ns, &unseated) {
            return;
        }
        let ids: Vec<_> = unseated.iter().map(NodeId::to_string).collect();
        if ids.is_empty() {
            info!("every voter has its seat");
        } else {
            info!(
                "voters with no seat, which do not count until they have caught up: {}",
                ids.join(", ")
            );
        }
    }

    fn observe_lease(&mut self, now_ns: u64, node: &Node<'_>) {
        let own_ns = node.config().lease_ns;
        if own_ns == 0 {
            return;
        }
        let lease_of = |member: &Member| {
            let progress = node.progress(member.id())?;
            let is_short = progress.heard_at_ns.is_some() && progress.lease_ns < own_ns;
            (is_short && member.has_vote()).then_some((progress.lease_ns, member.id()))
        };
        let shortest = node
            .membership()
            .members()
            .iter()
            .filter_map(lease_of)
            .min();
        if self.short_lease.is_news(now_ns, &shortest)
            && let Some((lease_ns, id)) = shortest
        {
            warn!(
                "the timers of node {id} allow a lease of {} ms, not {} ms; give every node the same --election-ms and --lease-reads",
                lease_ns / 1_000_000,
                own_ns / 1_000_000
            );
        }
    }

    fn observe_lead(&mut self, now_ns: u64, node: &Node<'_>) {
        let status = node.status();
        let counters = node.counters();
        if self.quorum_losses.is_news(now_ns, &counters.quorum_losses) {
            warn!("stepped down: no majority has answered for an election time");
        }
        if self.elections.is_news(now_ns, &counters.elections) {
            info!("standing for election in term {}", status.term);
        }
        let leader = status.leader.map(|id| (id, status.term));
        if self.leader.is_news(now_ns, &leader) {
            match leader {
                Some((id, term)) if id == status.id => info!("this node leads in term {term}"),
                Some((id, term)) => info!("node {id} leads in term {term}"),
                None => info!("no leader is known in term {}", status.term),
            }
        }
    }

    fn observe_outage(&mut self, now_ns: u64, node: &Node<'_>) {
        let status = node.status();
        // No leader speaks to a node that is no member.
        let is_member =
            status.standing != Standing::Removed && node.membership().get(status.id).is_some();
        let lacks_leader = is_member && status.leader.is_none();
        let is_outage = self.leaderless.has_lasted(now_ns, lacks_leader, node);
        if self.outage.is_news(now_ns, &is_outage) && is_outage {
            warn!(
                "no leader for {PATIENCE_ELECTIONS} election times: this node is cut off, or too few voters are up. See `status`"
            );
        }
    }

    pub(super) fn connected(&mut self, now_ns: u64, id: NodeId, address: &Address) {
        if self.connections.take(now_ns) {
            info!("connected to node {id} at {address}");
        }
    }

    pub(super) fn disconnected(
        &mut self,
        now_ns: u64,
        id: NodeId,
        address: &Address,
        cause: &LinkError,
    ) {
        if cause.is_permanent() {
            // It is dialled again and again, so a burst would only repeat the line.
            if self.strangers.take_of(1, now_ns) {
                warn!("cannot connect to node {id} at {address}: {cause}");
            }
        } else if self.connections.take(now_ns) {
            info!("no connection to node {id} at {address}: {cause}");
        }
    }

    /// Logs `reply` if it refuses an administrator's command.
    #[inline]
    pub(super) fn replied(&mut self, now_ns: u64, reply: &[u8]) {
        if let Ok(Report { verdict, .. }) = Report::decode(reply)
            && verdict.is_final()
            && verdict != Verdict::Done
            // An administrator asks many times before it believes some refusals.
            && self.refused.is_none_or(|(last, at_ns)| last != verdict || now_ns >= at_ns + INTERVAL_NS)
            && self.refusals.take(now_ns)
        {
            self.refused = Some((verdict, now_ns));
            warn!("refused an administrator's command: {verdict}");
        }
    }

    pub(super) fn ignored(&mut self, now_ns: u64, error: MessageError) {
        // A misdirected node keeps talking.
        if self.strangers.take_of(1, now_ns) {
            warn!(%error, "ignoring a node; check --cluster and --dir on both, and if they were restored, that it was from the same source and list");
        }
    }

    pub(super) fn backup(&mut self, now_ns: u64, news: fmt::Arguments<'_>) {
        if self.backups.take(now_ns) {
            info!("{news}");
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_flapping_state_gets_a_burst_of_lines_and_later_its_last_value() {
        let mut topic = Topic::default();
        let lines = (1..=1000).filter(|state| topic.is_news(*state, state));
        assert_eq!(lines.count(), 10);
        assert!(!topic.is_news(INTERVAL_NS / 2, &1000));
        assert!(topic.is_news(INTERVAL_NS + 1, &1000));
        assert!(!topic.is_news(100 * INTERVAL_NS, &1000));
    }
}
