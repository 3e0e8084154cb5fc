//! Finds out which addresses of a long list have a server, by dialling many at once.
//!
//! Ids are positions, so a list keeps the address of every node that was ever replaced. Trying
//! those in turn would cost a timeout for each machine that is gone.

use std::collections::{HashMap, VecDeque};

use super::{Address, ConnectionId, Dialler, EventKind, LinkError, Network};

/// A list of up to this many addresses is simply tried in turn.
pub(crate) const SHORT_LIST: usize = 3;

const MAX_PROBES: usize = 64;
/// While other addresses wait, a probe makes way after this long.
const CROWDED_PROBE_NS: u64 = 250_000_000;
/// An address is probed again once its last probe has been over for this long.
const FRESH_NS: u64 = 500_000_000;

#[derive(Default)]
struct Finding {
    /// Whether the last probe finished its handshake.
    is_reachable: bool,
    /// When it may be probed again. `u64::MAX` while it is queued or being probed.
    stale_at_ns: u64,
}

struct Probe {
    connection: ConnectionId,
    address: Address,
    since_ns: u64,
}

#[derive(Default)]
pub(super) struct Survey {
    findings: HashMap<Address, Finding>,
    queue: VecDeque<Address>,
    /// The driver sees no event of these connections.
    probes: Vec<Probe>,
    /// Connections that were dialled while no address of their list was known to be reachable.
    guesses: Vec<(ConnectionId, Vec<Address>)>,
}

impl Survey {
    #[inline]
    pub(super) fn is_idle(&self) -> bool {
        self.probes.is_empty()
    }

    /// When a probe has to make way.
    pub(super) fn poll_timeout(&self) -> Option<u64> {
        let oldest = self.probes.first().filter(|_| !self.queue.is_empty())?;
        Some(oldest.since_ns + CROWDED_PROBE_NS)
    }
}

impl Network {
    /// Starts to probe those of `addresses` of which nothing recent is known.
    pub(crate) fn survey(&mut self, addresses: &[Address]) {
        // The live nodes are most likely the latest to be added, or founders never replaced.
        let from_both_ends = addresses.iter().rev().zip(addresses);
        for address in from_both_ends.flat_map(<[_; 2]>::from) {
            let known = self.survey.findings.get(address);
            if known.is_none_or(|finding| finding.stale_at_ns <= self.now_ns) {
                let finding = self.survey.findings.entry(address.clone()).or_default();
                finding.stale_at_ns = u64::MAX;
                self.survey.queue.push_back(address.clone());
            }
        }
        self.start_probes();
    }

    /// Whether the last probe of `address` found a server.
    pub(crate) fn is_reachable(&self, address: &Address) -> bool {
        let finding = self.survey.findings.get(address);
        finding.is_some_and(|finding| finding.is_reachable)
    }

    /// Has `connection` closed if it is still not open when a probe reaches one of `others`.
    pub(super) fn note_guess(&mut self, connection: ConnectionId, others: Vec<Address>) {
        self.forget_settled_guesses();
        self.survey.guesses.push((connection, others));
    }

    fn forget_settled_guesses(&mut self) {
        let pending = &self.connections.pending;
        self.survey.guesses.retain(|(id, _)| pending.contains(id));
    }

    fn start_probes(&mut self) {
        while self.survey.probes.len() < MAX_PROBES
            && let Some(address) = self.survey.queue.pop_front()
        {
            let connection = Dialler::new(address.clone(), 0).connection(self);
            self.survey.probes.push(Probe {
                connection,
                address,
                since_ns: self.now_ns,
            });
        }
    }

    /// Ends the probes that have an outcome, takes their events out of this turn's, and starts more.
    pub(super) fn advance_survey(&mut self) {
        let is_crowded = !self.survey.queue.is_empty();
        for probe in std::mem::take(&mut self.survey.probes) {
            let has_opened = self.connections.events.iter().any(|event| {
                event.connection == probe.connection && matches!(event.kind, EventKind::Opened)
            });
            let has_closed = self.connections.get(probe.connection).is_none();
            let is_overdue = is_crowded && self.now_ns >= probe.since_ns + CROWDED_PROBE_NS;
            if has_opened || has_closed || is_overdue {
                self.end_probe(probe, has_opened);
            } else {
                self.survey.probes.push(probe);
            }
        }
        self.start_probes();
    }

    fn end_probe(&mut self, probe: Probe, is_reachable: bool) {
        self.close(probe.connection, LinkError::Closed);
        let events = &mut self.connections.events;
        events.retain(|event| event.connection != probe.connection);
        if is_reachable {
            self.forget_settled_guesses();
            for (connection, others) in &self.survey.guesses {
                if others.contains(&probe.address) {
                    self.connections.close(*connection, LinkError::Silent);
                }
            }
        }
        let finding = Finding {
            is_reachable,
            stale_at_ns: self.now_ns + FRESH_NS,
        };
        self.survey.findings.insert(probe.address, finding);
    }
}
