//! Takes snapshots from the leaders of one or more running clusters.

use std::io;
use std::time::Duration;

use raft_batch::Snapshot;
use raft_batch::backup::{Refusal, Reply, Request};
use txkit_base::DecodeError;

use super::BackupError;
use crate::PeerError;
use crate::net::{
    Address, Cluster, ConnectionId, Dialler, EventKind, LinkError, Network, NetworkConfig, Protocol,
};
use crate::raft::Administrator;

const RETRY_PAUSE: Duration = Duration::from_millis(100);

/// Why one attempt has failed.
#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Link(#[from] LinkError),
    #[error(transparent)]
    Refused(Refusal),
    /// A server that knows no such request closes the connection.
    #[error(
        "it hangs up when asked for a backup, as a release without backups does; upgrade it, or restore from a stopped node's directory"
    )]
    HungUp,
}

/// One leader's part in an attempt.
struct Source {
    address: Address,
    connection: ConnectionId,
    /// The request that it has yet to answer.
    awaited: Option<Request>,
    len: u64,
    snapshot: Vec<u8>,
}

impl Source {
    fn take_reply(&mut self, message: &[u8]) -> Result<(), Fault> {
        let reply = Reply::decode(message).map_err(LinkError::from)?;
        match (self.awaited.take(), reply) {
            (_, Reply::Refused(refusal)) => return Err(Fault::Refused(refusal)),
            (Some(Request::Begin(_)), Reply::Begun(len)) => self.len = len,
            (Some(Request::Release), Reply::Released) => {}
            (Some(Request::Chunk(asked)), Reply::Chunk(offset, data))
                if offset == asked && !data.is_empty() =>
            {
                self.snapshot.extend(data);
            }
            _ => return Err(LinkError::from(DecodeError::Invalid("backup reply")).into()),
        }
        Ok(())
    }

    fn next_chunk(&self) -> Option<Request> {
        let offset = self.snapshot.len() as u64;
        (offset < self.len).then_some(Request::Chunk(offset))
    }
}

struct Attempt {
    network: Network,
    sources: Vec<Source>,
    /// How long each step may take.
    patience_ns: u64,
}

/// A fault, and the address at which it arose.
type Blame = (Address, Fault);

impl Attempt {
    fn run(&mut self) -> Result<(), Blame> {
        // All connect first, so that a leader that is out of reach holds no other up.
        self.wait_until(|network, source| network.is_open(source.connection))?;
        let holds = self.sources.len() > 1;
        self.exchange(|_| Some(Request::Begin(holds)))?;
        if holds {
            self.exchange(|_| Some(Request::Release))?;
        }
        while self.sources.iter().any(|one| one.next_chunk().is_some()) {
            self.exchange(Source::next_chunk)?;
        }
        for source in &self.sources {
            if let Err(damage) = Snapshot::decode(&source.snapshot) {
                return Err((source.address.clone(), LinkError::from(damage).into()));
            }
        }
        Ok(())
    }

    /// Sends each source its request, if it has one, and waits for all the replies.
    fn exchange(&mut self, request: impl Fn(&Source) -> Option<Request>) -> Result<(), Blame> {
        for source in &mut self.sources {
            source.awaited = request(source);
            if let Some(request) = source.awaited {
                let encode = |buffer: &mut [u8]| request.encode(buffer).map(Some);
                self.network.send_with(source.connection, encode);
            }
        }
        self.wait_until(|_, source| source.awaited.is_none())
    }

    fn wait_until(&mut self, is_done: impl Fn(&Network, &Source) -> bool) -> Result<(), Blame> {
        let deadline_ns = self.network.refresh_time().saturating_add(self.patience_ns);
        while let Some(late) = self.sources.iter().find(|one| !is_done(&self.network, one)) {
            let blame = |cause: LinkError| (late.address.clone(), cause.into());
            if self.network.now_ns() >= deadline_ns {
                return Err(blame(LinkError::Silent));
            }
            let waited = self.network.wait(Some(deadline_ns));
            waited.map_err(|error| blame(error.into()))?;
            self.handle_events()?;
        }
        Ok(())
    }

    fn handle_events(&mut self) -> Result<(), Blame> {
        while let Some(event) = self.network.poll_event() {
            let mut sources = self.sources.iter_mut();
            let Some(source) = sources.find(|one| one.connection == event.connection) else {
                continue;
            };
            let is_beginning = matches!(source.awaited, Some(Request::Begin(_)));
            let result = match event.kind {
                EventKind::Closed(LinkError::Closed) if is_beginning => Err(Fault::HungUp),
                EventKind::Closed(cause) => Err(cause.into()),
                _ => match self.network.receive(event.connection) {
                    Some(message) => source.take_reply(message),
                    None => Ok(()),
                },
            };
            result.map_err(|fault| (source.address.clone(), fault))?;
        }
        Ok(())
    }
}

/// Dropping the attempt closes its connections, which ends any hold.
fn connect(
    protocol: Protocol,
    config: &NetworkConfig,
    leaders: Vec<Address>,
    patience_ns: u64,
) -> io::Result<Attempt> {
    let mut network = Network::new(protocol, config)?;
    let source = |address: Address| Source {
        connection: Dialler::new(address.clone(), 0).connection(&mut network),
        address,
        awaited: None,
        len: 0,
        snapshot: Vec::new(),
    };
    let sources = leaders.into_iter().map(source).collect();
    Ok(Attempt {
        network,
        sources,
        patience_ns,
    })
}

/// A snapshot of each of `clusters`, all of one instant. It begins again after a failure until
/// `timeout_ns` is over, and waits as long for each reply. `locate` gets the failure of one cluster
/// with that cluster's place, and makes the error.
pub(crate) fn fetch(
    protocol: Protocol,
    clusters: &[Cluster],
    config: &NetworkConfig,
    timeout_ns: u64,
    locate: impl Fn(usize, BackupError) -> BackupError,
) -> Result<Vec<Vec<u8>>, BackupError> {
    let mut administrator = Administrator::with_protocol(protocol, config)?;
    let deadline_ns = administrator.now_ns().saturating_add(timeout_ns);
    let mut has_hung_up = None;
    loop {
        let mut leaders = Vec::new();
        for (place, cluster) in clusters.iter().enumerate() {
            let found = administrator.find(cluster, deadline_ns, Administrator::leads);
            let (leader, _) = found.map_err(|news| locate(place, BackupError::NoLeader(news)))?;
            leaders.push(leader);
        }
        let mut attempt = connect(protocol, config, leaders.clone(), timeout_ns)?;
        let Err((address, fault)) = attempt.run() else {
            return Ok(attempt
                .sources
                .into_iter()
                .map(|one| one.snapshot)
                .collect());
        };
        drop(attempt);
        // A leader that hung up because it died is not found again.
        let is_hopeless = matches!(fault, Fault::HungUp)
            && has_hung_up.replace(address.clone()).as_ref() == Some(&address);
        let retry_ns = administrator.now_ns() + 2 * crate::nanoseconds(RETRY_PAUSE);
        if is_hopeless || retry_ns >= deadline_ns {
            let place = leaders.iter().position(|leader| *leader == address);
            let place = place.expect("only a leader is blamed");
            return Err(locate(
                place,
                BackupError::Leader(PeerError::new(address, fault)),
            ));
        }
        std::thread::sleep(RETRY_PAUSE);
    }
}
