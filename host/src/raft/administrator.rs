//! Asks nodes for their status, and leaders for changes.

use std::collections::{HashMap, HashSet};
use std::io;
use std::time::Duration;

use raft_batch::admin::{Command, Report, Verdict};
use raft_batch::{NodeId, Role};

use super::canvass::Canvass;
use super::{PROTOCOL, parse_address};
use crate::PeerError;
use crate::net::{Address, Cluster, LinkError, Network, NetworkConfig, Protocol};

/// The pause before a node is asked again, and before an address that has failed is.
const PAUSE_NS: u64 = 20_000_000;
const FAILED_PAUSE_NS: u64 = 200_000_000;

/// How long a refusal that rests on a node's being down must stand. One that has just been started
/// passes for dead until the leader has dialled it again, which may take half of this.
const REVIVAL_NS: u64 = 1_000_000_000;

/// Why a command's goal was not reached.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum AdminError {
    /// The leader refused it. Nothing has changed.
    #[error(transparent)]
    Refused(Verdict),
    /// Time ran out, and this is the last thing heard. The change may still happen.
    #[error("not done in time, though it may still be; {0}")]
    TimedOut(String),
}

/// The outcome of [`Administrator::remove`]: the node is no member now.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Removal {
    /// The leader's last report.
    pub report: Report,
    /// If false, there was nothing to remove: the id is wrong, or was removed before.
    pub was_member: bool,
}

/// Why the node that gave `report` has not reached the goal of `command` yet.
fn describe_delay(command: Command<'_>, report: &Report) -> String {
    let is_learner = |id| {
        report
            .membership
            .get(id)
            .is_some_and(|member| !member.has_vote())
    };
    match (command, report.verdict) {
        (Command::AddVoter(id, address), Verdict::Pending) if is_learner(id) => format!(
            "node {id} has not answered at {}, or is still catching up. It stays a learner until it is added again or removed",
            address.escape_ascii()
        ),
        (_, verdict) => verdict.to_string(),
    }
}

/// A blocking client for [`Command`]s.
#[derive(Debug)]
pub struct Administrator(Network);

impl Administrator {
    /// One with these access rules.
    pub fn new(config: &NetworkConfig) -> io::Result<Self> {
        Self::with_protocol(PROTOCOL, config)
    }

    /// One for nodes that serve another protocol, as the replicas of a durable RAMP partition serve
    /// [`ramp::PROTOCOL`](crate::ramp::PROTOCOL).
    pub fn with_protocol(protocol: Protocol, config: &NetworkConfig) -> io::Result<Self> {
        Network::new(protocol, config).map(Self)
    }

    /// Sends `command` to one node, once.
    pub fn ask(&mut self, address: &Address, command: Command<'_>) -> Result<Report, LinkError> {
        let mut canvass = Canvass::new(&mut self.0, command);
        canvass.ask(address.clone(), 0);
        let (_, result) = canvass.next_answer(u64::MAX)?.ok_or(LinkError::Closed)?;
        result
    }

    /// Asks each of `nodes` for its status, many at once, and gives the results in their order.
    pub fn statuses(&mut self, nodes: &Cluster) -> io::Result<Vec<Result<Report, LinkError>>> {
        let mut canvass = Canvass::new(&mut self.0, Command::Status);
        for address in nodes.addresses() {
            canvass.ask(address.clone(), 0);
        }
        // An address with port 0 may be listed more than once.
        let mut results = HashMap::<_, Vec<_>>::new();
        while let Some((address, result)) = canvass.next_answer(u64::MAX)? {
            results.entry(address).or_default().push(result);
        }
        let addresses = nodes.addresses().iter();
        Ok(addresses
            .filter_map(|address| results.get_mut(address)?.pop())
            .collect())
    }

    /// Finds the leader, and repeats `command` until its goal is reached. A refusal because a node
    /// is down is returned once it has stood for a second, as that node may be starting.
    pub fn pursue(
        &mut self,
        cluster: &Cluster,
        command: Command<'_>,
        timeout_ns: u64,
    ) -> Result<Report, AdminError> {
        self.pursue_watching(cluster, command, timeout_ns, |_| ())
    }

    /// Pursues [`Command::Remove`], and tells whether the node was a member.
    pub fn remove(
        &mut self,
        cluster: &Cluster,
        id: NodeId,
        timeout_ns: u64,
    ) -> Result<Removal, AdminError> {
        self.pursue_removal(cluster, id, Command::Remove(id), timeout_ns)
    }

    /// The same with [`Command::ForceRemove`].
    pub fn force_remove(
        &mut self,
        cluster: &Cluster,
        id: NodeId,
        timeout_ns: u64,
    ) -> Result<Removal, AdminError> {
        self.pursue_removal(cluster, id, Command::ForceRemove(id), timeout_ns)
    }

    fn pursue_removal(
        &mut self,
        cluster: &Cluster,
        id: NodeId,
        command: Command<'_>,
        timeout_ns: u64,
    ) -> Result<Removal, AdminError> {
        let mut was_member = false;
        let watch = |report: &Report| was_member |= report.membership.get(id).is_some();
        let report = self.pursue_watching(cluster, command, timeout_ns, watch)?;
        Ok(Removal { report, was_member })
    }

    /// As [`pursue`](Self::pursue), and `watch` sees the status of each leader before that gets the
    /// command.
    pub fn pursue_watching(
        &mut self,
        cluster: &Cluster,
        command: Command<'_>,
        timeout_ns: u64,
        mut watch: impl FnMut(&Report),
    ) -> Result<Report, AdminError> {
        let deadline_ns = self.now_ns().saturating_add(timeout_ns);
        let timed_out = |news: PeerError| AdminError::TimedOut(news.to_string());
        let can_answer = |report: &Report| command == Command::Status || Self::leads(report);
        let mut leader = None;
        let mut believed_at_ns = None;
        loop {
            let address = match leader.take() {
                Some(address) => address,
                None => {
                    let (address, report) = self
                        .find(cluster, deadline_ns, can_answer)
                        .map_err(timed_out)?;
                    watch(&report);
                    address
                }
            };
            let news = match self.ask(&address, command) {
                Ok(report) if report.verdict == Verdict::Done => return Ok(report),
                Ok(Report {
                    verdict: verdict @ (Verdict::NoMajority | Verdict::Unreachable),
                    ..
                }) => {
                    let now_ns = self.now_ns();
                    let until_ns = *believed_at_ns.get_or_insert(now_ns + REVIVAL_NS);
                    if now_ns >= until_ns.min(deadline_ns) {
                        return Err(AdminError::Refused(verdict));
                    }
                    leader = Some(address);
                    std::thread::sleep(Duration::from_nanos(PAUSE_NS));
                    continue;
                }
                Ok(report) if report.verdict.is_final() => {
                    return Err(AdminError::Refused(report.verdict));
                }
                Ok(report) => {
                    leader = (report.verdict == Verdict::Pending).then(|| address.clone());
                    PeerError::new(address, describe_delay(command, &report))
                }
                Err(error) => PeerError::new(address, error),
            };
            if self.now_ns() >= deadline_ns {
                return Err(timed_out(news));
            }
            std::thread::sleep(Duration::from_nanos(PAUSE_NS));
        }
    }

    pub(super) fn now_ns(&mut self) -> u64 {
        self.0.refresh_time()
    }

    pub(super) fn leads(report: &Report) -> bool {
        report.status.role == Role::Leader
    }

    /// Asks all of `cluster`, and the leaders that they name, until one gives a status that
    /// `is_wanted`. The error is the last thing heard, from a live node if there is one.
    pub(super) fn find(
        &mut self,
        cluster: &Cluster,
        deadline_ns: u64,
        is_wanted: impl Fn(&Report) -> bool,
    ) -> Result<(Address, Report), PeerError> {
        let mut canvass = Canvass::new(&mut self.0, Command::Status);
        // The latest to be added are the likeliest to be alive.
        for address in cluster.addresses().iter().rev() {
            canvass.ask(address.clone(), 0);
        }
        let mut named = HashSet::new();
        let mut from_live = None;
        let mut from_dead = PeerError::new(&cluster.addresses()[0], LinkError::Silent);
        loop {
            match canvass.next_answer(deadline_ns) {
                Ok(Some((address, Ok(report)))) if is_wanted(&report) => {
                    return Ok((address, report));
                }
                Ok(Some((address, Ok(report)))) => {
                    let leader = report
                        .status
                        .leader
                        .and_then(|id| report.membership.get(id));
                    if let Some(leader) = leader.and_then(|member| parse_address(member.address()))
                        && named.insert(leader.clone())
                    {
                        canvass.ask_urgently(leader, PAUSE_NS);
                    }
                    from_live = Some(PeerError::new(&address, Verdict::NotLeader));
                    canvass.ask_urgently(address, PAUSE_NS);
                }
                Ok(Some((address, Err(error)))) => {
                    from_dead = PeerError::new(&address, error);
                    canvass.ask(address, FAILED_PAUSE_NS);
                }
                Ok(None) => return Err(from_live.unwrap_or(from_dead)),
                Err(error) => return Err(PeerError::new(cluster, error)),
            }
        }
    }
}
