//! A graceful stop: a leader passes the lead on first, so that clients need not wait for an election.

use raft_batch::admin::Command;
use raft_batch::{Replica, Role};

/// Service managers kill what takes much longer.
const MAX_WAIT_NS: u64 = 5_000_000_000;

pub(super) struct Departure {
    /// When the node stops, whatever has come of it.
    pub(super) deadline_ns: u64,
    /// When the latest offer of the lead lapses.
    offer_until_ns: Option<u64>,
}

impl Departure {
    pub(super) fn new(now_ns: u64, core: &Replica<'_>) -> Self {
        let wait_ns = core.config().node.election_ns.saturating_mul(2);
        Self {
            deadline_ns: now_ns + wait_ns.min(MAX_WAIT_NS),
            offer_until_ns: None,
        }
    }

    /// Takes the next step, and returns whether the node may stop.
    pub(super) fn advance(&mut self, now_ns: u64, core: &mut Replica<'_>) -> bool {
        let status = core.node().status();
        if now_ns >= self.deadline_ns {
            return self.give_up();
        }
        if status.role != Role::Leader {
            // The successor may need this node's vote, so it stays until that one has won.
            return self.offer_until_ns.is_none() || status.leader.is_some();
        }
        let Some(successor) = core.node().successor(now_ns) else {
            return self.give_up();
        };
        let has_offer = self
            .offer_until_ns
            .is_some_and(|until_ns| now_ns < until_ns);
        // An unsettled leader takes no command; the next turn tries again.
        if !has_offer && core.node().is_settled() {
            tracing::info!("handing the lead to node {successor} before stopping");
            core.pursue(now_ns, Command::ForceTransfer(successor));
            self.offer_until_ns = Some(now_ns.saturating_add(core.config().node.election_ns));
        }
        false
    }

    fn give_up(&self) -> bool {
        if self.offer_until_ns.is_some() {
            tracing::warn!("stopping, although no other node has taken the lead");
        }
        true
    }
}
