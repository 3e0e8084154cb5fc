//! Drives many clients, each with many requests in flight, from one thread.

use std::collections::VecDeque;
use std::io;

use raft_batch::{
    Bulk, Cause, Client as Core, Ended, MAX_MEMBERS, MessageError, Operation, SubmitError, Txn,
};
use self_cell::{MutBorrow, self_cell};

use super::{ClientConfig, Failure, PROTOCOL, SetupError, parse_address};
use crate::net::{
    Address, Cluster, Dialler, Event, EventKind, LinkError, Network, Origin, SHORT_LIST,
};
use crate::{Memory, PeerError, random_seed};

/// A dialler's tag is its client's number times this, plus the node's place in that client's list.
const PLACES: usize = 2 * MAX_MEMBERS;

self_cell!(
    struct OwnedCore {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: Core,
    }
);

/// Independent clients of one cluster, numbered from 0, each with its own connections.
///
/// Begin requests, call [`turn`](Self::turn), take the ones that ended from
/// [`poll_event`](Self::poll_event), and [`release`](Self::release) them. A method panics if
/// `client` is not one of the numbers.
pub struct Pipeline {
    network: Network,
    cluster: Cluster,
    clients: Vec<Member>,
    ended: VecDeque<(usize, Ended)>,
    /// Whether the clock has been read for a submission since the last turn.
    time_is_fresh: bool,
}

impl std::fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Pipeline")
            .field("clients", &self.clients.len())
            .finish_non_exhaustive()
    }
}

/// The dialler for one place in a client's list, with the address that it was made for.
type Place = Option<(Vec<u8>, Dialler)>;

struct Member {
    core: OwnedCore,
    diallers: Vec<Place>,
    /// How many addresses its detours have passed, so that each live node gets its turn.
    passed: usize,
}

/// The addresses that a core starts with. It takes no more than a cluster can have members, and
/// the latest are the likeliest to be alive. A [`detour`] leads to the others.
fn seeds(cluster: &Cluster) -> &[Address] {
    let addresses = cluster.addresses();
    &addresses[addresses.len().saturating_sub(MAX_MEMBERS)..]
}

impl Pipeline {
    /// `clients` clients of the cluster that has these nodes, or some of them.
    pub fn connect(
        cluster: &Cluster,
        clients: usize,
        config: &ClientConfig,
    ) -> Result<Self, SetupError> {
        let (network, mut core_config) = (
            Network::new(PROTOCOL, &config.network)?,
            config.client.clone(),
        );
        let layout = core_config.layout()?;
        let member = |_| {
            core_config.seed = random_seed()?;
            let addresses = seeds(cluster).iter().map(ToString::to_string);
            let core = OwnedCore::try_new(MutBorrow::new(Memory::new(layout)?), |memory| {
                Core::new(
                    &core_config,
                    addresses,
                    memory.borrow_mut().as_uninit(),
                    network.now_ns(),
                )
            })?;
            Ok(Member {
                core,
                diallers: (0..PLACES).map(|_| None).collect(),
                passed: 0,
            })
        };
        let clients = (0..clients)
            .map(member)
            .collect::<Result<_, SetupError>>()?;
        Ok(Self {
            network,
            cluster: cluster.clone(),
            clients,
            ended: VecDeque::new(),
            time_is_fresh: false,
        })
    }

    /// What the event loop has done.
    pub fn network_counters(&self) -> crate::net::NetworkCounters {
        self.network.counters()
    }

    /// Lends out a core client, for its `results` in place, its `counters` or its `limits`.
    #[inline]
    pub fn inspect<T>(&self, client: usize, look: impl FnOnce(&Core<'_>) -> T) -> T {
        self.clients[client]
            .core
            .with_dependent(|_, core| look(core))
    }

    fn link_errors(&self, client: usize) -> impl Iterator<Item = (&Dialler, &LinkError)> {
        self.clients[client]
            .diallers
            .iter()
            .flatten()
            .filter_map(|(_, dialler)| Some((dialler, dialler.error()?)))
    }

    /// Adds to `cause` the errors of the client's connections.
    pub fn explain(&self, client: usize, cause: Cause) -> Failure {
        let errors = self
            .link_errors(client)
            .filter(|_| cause == Cause::TimedOut)
            .map(|(dialler, error)| PeerError::new(dialler.address(), error));
        Failure::new(cause, errors.collect())
    }

    /// Whether every node has refused the client, for a reason that retrying cannot mend.
    pub fn is_shut_out(&self, client: usize) -> bool {
        let refusals = self
            .link_errors(client)
            .filter(|(_, error)| error.is_permanent())
            .count();
        self.inspect(client, |core| {
            core.limits().is_none() && core.address(refusals).is_none()
        })
    }

    /// Begins a request of `transactions`. It is sent in the next turn.
    #[inline]
    pub fn submit<'b, T: IntoIterator<Item = Operation<'b>>>(
        &mut self,
        client: usize,
        bulk: Bulk,
        transactions: impl IntoIterator<Item = T> + Clone,
    ) -> Result<Txn, SubmitError> {
        // The caller may have been away for longer than a request's timeout.
        if !std::mem::replace(&mut self.time_is_fresh, true) {
            self.network.refresh_time();
        }
        self.clients[client].core.with_dependent_mut(|_, core| {
            core.submit_bulk(self.network.now_ns(), bulk, transactions)
        })
    }

    /// Runs `act` on a core client, with the time. What it begins is sent in the next turn.
    pub fn with_core<T>(&mut self, client: usize, act: impl FnOnce(&mut Core<'_>, u64) -> T) -> T {
        let now_ns = self.network.refresh_time();
        self.clients[client]
            .core
            .with_dependent_mut(|_, core| act(core, now_ns))
    }

    /// Frees a request and its results. One that has not ended is abandoned, and may still run.
    #[inline]
    pub fn release(&mut self, client: usize, txn: Txn) {
        self.clients[client]
            .core
            .with_dependent_mut(|_, core| core.release(txn));
    }

    /// The next request that has ended, and its client.
    #[inline]
    pub fn poll_event(&mut self) -> Option<(usize, Ended)> {
        self.ended.pop_front()
    }

    /// Sends what is due, waits for answers or timers until `deadline_ns` at the latest, takes them
    /// in, and returns the time. It does not wait if a request has ended or none is in flight.
    pub fn turn(&mut self, deadline_ns: Option<u64>) -> io::Result<u64> {
        self.time_is_fresh = false;
        self.network.check_peers()?;
        let mut timer_ns = None;
        for (client, member) in self.clients.iter_mut().enumerate() {
            member.core.with_dependent_mut(|_, core| {
                while let Some(place) = transmit(core, client, &mut member.diallers, &mut self.network) {
                    // A leader that a node has just named is worth a try, probed or not.
                    let has_failed = matches!(&member.diallers[place], Some((_, dialler)) if dialler.error().is_some());
                    let is_doubtful = has_failed || place < seeds(&self.cluster).len();
                    if !is_doubtful || !detour(core, place, &self.cluster, &mut member.passed, &mut self.network) {
                        break;
                    }
                }
                self.ended
                    .extend(std::iter::from_fn(|| Some((client, core.poll_event()?))));
                timer_ns = timer_ns.into_iter().chain(core.poll_timeout()).min();
            });
        }
        let until_ns = timer_ns.filter(|_| self.ended.is_empty()).unwrap_or(0);
        let now_ns = self
            .network
            .wait(Some(until_ns.min(deadline_ns.unwrap_or(u64::MAX))))?;
        while let Some(event) = self.network.poll_event() {
            self.handle_event(now_ns, event);
        }
        for (client, member) in self.clients.iter_mut().enumerate() {
            member.core.with_dependent_mut(|_, core| {
                core.handle_timeout(now_ns);
                self.ended
                    .extend(std::iter::from_fn(|| Some((client, core.poll_event()?))));
            });
        }
        Ok(now_ns)
    }

    fn handle_event(&mut self, now_ns: u64, event: Event) {
        let Origin::Dialled(tag) = event.origin else {
            return;
        };
        let (member, place) = (&mut self.clients[tag / PLACES], tag % PLACES);
        // The place may have been given to another address since.
        let Some((_, dialler)) = &mut member.diallers[place] else {
            return;
        };
        if dialler.current() != Some(event.connection) {
            return;
        }
        member.core.with_dependent_mut(|_, core| {
            while let Some(message) = self.network.receive(event.connection) {
                if let Err(MessageError::Malformed(error)) =
                    core.handle_message(now_ns, place, message)
                {
                    self.network.close(event.connection, error.into());
                }
            }
            if let EventKind::Closed(_) = event.kind {
                core.handle_disconnect(now_ns, place);
            }
        });
        dialler.handle_event(now_ns, event);
    }
}

/// Output stays in the core while its node's connection takes none. Returns that node's place if
/// the connection is not open.
fn transmit(
    core: &mut Core<'_>,
    client: usize,
    diallers: &mut [Place],
    network: &mut Network,
) -> Option<usize> {
    let now_ns = network.now_ns();
    while let Some(place) = core.next_destination() {
        let address = core.address(place).unwrap_or_default();
        if diallers[place]
            .as_ref()
            .is_none_or(|known| known.0 != address)
        {
            if let Some(old) = diallers[place].take().and_then(|(_, old)| old.current()) {
                network.close(old, LinkError::Closed);
            }
            let dialler = Dialler::new(parse_address(address)?, client * PLACES + place);
            diallers[place] = Some((address.into(), dialler));
        }
        let (_, dialler) = diallers[place].as_mut()?;
        let connection = dialler.connection(network);
        if !network.send_with(connection, |buffer| {
            Ok(core.poll_transmit(now_ns, buffer)?.map(|sent| sent.len))
        }) {
            return (!network.is_open(connection)).then_some(place);
        }
    }
    None
}

/// Turns the core from `place` to an address that is known to have a server, unless that place is
/// known to have one. Returns whether it did.
fn detour(
    core: &mut Core<'_>,
    place: usize,
    cluster: &Cluster,
    passed: &mut usize,
    network: &mut Network,
) -> bool {
    let learned: Vec<_> = (seeds(cluster).len()..)
        .map_while(|place| core.address(place))
        .filter_map(parse_address)
        .collect();
    let given = cluster.addresses();
    let count = given.len() + learned.len();
    if count <= SHORT_LIST {
        return false;
    }
    network.survey(&learned);
    network.survey(given);
    let target = core.address(place).and_then(parse_address);
    if target.is_some_and(|target| network.is_reachable(&target)) {
        return false;
    }
    let lap = given.iter().chain(&learned).cycle().skip(*passed % count);
    let mut lap = lap.take(count).enumerate();
    let Some((steps, address)) = lap.find(|(_, address)| {
        // The core would turn to some other address in place of one that it cannot hold.
        network.is_reachable(address) && address.to_string().len() <= raft_batch::MAX_ADDRESS_BYTES
    }) else {
        return false;
    };
    *passed += steps + 1;
    core.redirect(network.now_ns(), address.to_string().as_bytes());
    true
}
