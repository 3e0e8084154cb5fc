//! Asks nodes for their status, and leaders for changes.

use std::io;
use std::time::Duration;

use raft_batch::MAX_ADDRESS_BYTES;
use raft_batch::admin::{Command, Report, Verdict};

use super::{PROTOCOL, parse_address};
use crate::net::{
    Address, Cluster, Dialler, EventKind, LinkError, Network, NetworkConfig, Protocol,
};

/// How long one node is given to answer, and the pause before the next question.
const ANSWER_NS: u64 = 1_000_000_000;
const PAUSE: Duration = Duration::from_millis(20);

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
        let network = &mut self.0;
        let (connection, deadline_ns) = (
            Dialler::new(address.clone(), 0).connection(network),
            network.now_ns() + ANSWER_NS,
        );
        let mut bytes = [0; MAX_ADDRESS_BYTES + 32];
        let len = command.encode(&mut bytes).map_err(io::Error::other)?;
        let result = 'waiting: loop {
            let now_ns = network.wait(Some(deadline_ns))?;
            while let Some(event) = network.poll_event() {
                match event.kind {
                    _ if event.connection != connection => {}
                    EventKind::Opened => drop(network.send(connection, &bytes[..len])),
                    EventKind::Closed(cause) => break 'waiting Err(cause),
                    _ => {
                        if let Some(message) = network.receive(connection) {
                            break 'waiting Report::decode(message).map_err(LinkError::from);
                        }
                    }
                }
            }
            if now_ns >= deadline_ns {
                break Err(io::Error::from(io::ErrorKind::TimedOut).into());
            }
        };
        network.close(connection, LinkError::Closed);
        result
    }

    /// Finds the leader, and repeats `command` until its goal is reached.
    pub fn pursue(
        &mut self,
        cluster: &Cluster,
        command: Command<'_>,
        timeout_ns: u64,
    ) -> Result<Report, AdminError> {
        let deadline_ns = self.0.refresh_time().saturating_add(timeout_ns);
        let (mut others, mut leader) = (cluster.addresses().iter().cycle().cloned(), None);
        loop {
            let address = leader
                .take()
                .or_else(|| others.next())
                .expect("a cluster has an address");
            let news = match self.ask(&address, command) {
                Ok(report) if report.verdict == Verdict::Done => return Ok(report),
                Ok(Report {
                    verdict: verdict @ (Verdict::Pending | Verdict::NotLeader),
                    status,
                    membership,
                    ..
                }) => {
                    leader = status
                        .leader
                        .and_then(|id| parse_address(membership.get(id)?.address()));
                    verdict.to_string()
                }
                Ok(report) => return Err(AdminError::Refused(report.verdict)),
                Err(error) => error.to_string(),
            };
            if self.0.refresh_time() >= deadline_ns {
                return Err(AdminError::TimedOut(format!("{address}: {news}")));
            }
            std::thread::sleep(PAUSE);
        }
    }
}
