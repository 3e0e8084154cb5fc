//! Drives many clients, each with many transactions in flight, from one thread.

use std::io;

use ramp_core::{Cause, Client as Core, Ended, MessageError, SubmitError, Txn};
use rdma_transport::AddressCache;
use self_cell::{MutBorrow, self_cell};

use super::peers::note_answer;
use super::{ClientConfig, Failure, PROTOCOL, SetupError, Topology};
use crate::net::{self, ConnectionId, Dialler, EventKind, Network, NetworkCounters, Origin};
use crate::{Memory, PeerError, random_seed};

/// How long a refusal that retrying cannot mend is taken as still true.
const REFUSAL_TRUST_NS: u64 = 1_000_000_000;

self_cell!(
    struct OwnedCore {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: Core,
    }
);

self_cell!(
    struct OwnedCache {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: AddressCache,
    }
);

fn new_cache(capacity: u32) -> Result<OwnedCache, SetupError> {
    let memory = MutBorrow::new(Memory::new(AddressCache::layout(capacity)?)?);
    Ok(OwnedCache::try_new(memory, |memory| {
        AddressCache::new(capacity, memory.borrow_mut().as_uninit())
    })?)
}

/// Independent clients of one cluster, numbered from 0, each with its own connections.
///
/// Begin transactions, call [`turn`](Self::turn), take the ones that ended from
/// [`poll_event`](Self::poll_event), and [`release`](Self::release) them. Nothing is allocated
/// once the connections are warm. A method panics if `client` is not one of the numbers.
///
/// ```
/// # use txkit_host::ramp::{ClientConfig, Pipeline, Server, ServerConfig};
/// # let mut server = Server::bind(&"tcp://127.0.0.1:0".parse()?, &[0], &ServerConfig::default())?;
/// # let cluster = server.topology().clone();
/// # std::thread::spawn(move || server.run());
/// let mut pipeline = Pipeline::connect(&cluster, 2, &ClientConfig::default())?;
/// pipeline.read(0, ["alice", "bob"])?;
/// pipeline.read(1, ["carol"])?;
/// let mut missing = 0;
/// while missing < 3 {
///     pipeline.turn(None)?;
///     while let Some((client, event)) = pipeline.poll_event() {
///         assert_eq!(event.outcome, ramp_core::Outcome::Committed);
///         missing += pipeline.inspect(client, |core| core.values(event.txn).filter(Option::is_none).count());
///         pipeline.release(client, event.txn);
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Pipeline {
    network: Network,
    clients: Vec<Member>,
    /// By partition, for all the clients. Cleared when any connection to it closes.
    caches: Vec<OwnedCache>,
    partitions: usize,
    /// Transactions that have ended, with their clients.
    ended: std::collections::VecDeque<(usize, Ended)>,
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

struct Member {
    core: OwnedCore,
    /// By partition. The dialler's tag is `client * partitions + partition`.
    contacts: Vec<Contact>,
    /// Whether the core may have output.
    stirred: bool,
}

struct Contact {
    dialler: Dialler,
    ever_opened: bool,
    closed_ns: u64,
}

impl Pipeline {
    /// `clients` clients of a cluster. Each connects to a partition when it first needs it, and
    /// again after a failure. It tries a partition's replicas in turn until it finds the leader.
    pub fn connect(
        topology: &Topology,
        clients: usize,
        config: &ClientConfig,
    ) -> Result<Self, SetupError> {
        let groups = topology.partitions();
        let mut core_config = config.client.clone();
        core_config.partitions = topology.count();
        let layout = core_config.layout()?;
        if let Some(address) = topology
            .addresses()
            .find(|address| core_config.one_sided && !address.is_one_sided())
        {
            return Err(SetupError::NotOneSided(address.clone()));
        }
        let network = Network::new(PROTOCOL, &config.network)?;
        let member = |client: usize| {
            core_config.seed = random_seed()?;
            let core = OwnedCore::try_new(MutBorrow::new(Memory::new(layout)?), |memory| {
                Core::new(
                    &core_config,
                    memory.borrow_mut().as_uninit(),
                    network.now_ns(),
                )
            })?;
            let tagged = groups.iter().zip(client * groups.len()..);
            let contacts = tagged.map(|(replicas, tag)| Contact {
                dialler: Dialler::any_of(replicas, tag),
                ever_opened: false,
                closed_ns: 0,
            });
            Ok(Member {
                core,
                contacts: contacts.collect(),
                stirred: false,
            })
        };
        let clients = (0..clients)
            .map(member)
            .collect::<Result<_, SetupError>>()?;
        let cached = if config.client.one_sided {
            config.cached_addresses
        } else {
            0
        };
        Ok(Self {
            network,
            caches: groups
                .iter()
                .map(|_| new_cache(cached))
                .collect::<Result<_, _>>()?,
            clients,
            partitions: groups.len(),
            ended: Default::default(),
            time_is_fresh: false,
        })
    }

    /// The time of the last turn or submission. Reads no clock.
    #[inline]
    pub fn now_ns(&self) -> u64 {
        self.network.now_ns()
    }

    /// What the event loop has done.
    pub fn network_counters(&self) -> NetworkCounters {
        self.network.counters()
    }

    /// Lends out a core client, for its `values` in place, its `counters` or its `limits`.
    #[inline]
    pub fn inspect<T>(&self, client: usize, look: impl FnOnce(&Core<'_>) -> T) -> T {
        self.clients[client]
            .core
            .with_dependent(|_, core| look(core))
    }

    /// Adds to `cause` the address and connection error of the partition that it names.
    pub fn explain(&self, client: usize, cause: Cause) -> Failure {
        let dialler = match cause {
            Cause::TimedOut(partition)
            | Cause::Full(partition)
            | Cause::Contended(partition)
            | Cause::DataLost(partition)
            | Cause::Forgotten(partition)
            | Cause::Mismatch(partition) => {
                self.clients[client].contacts.get(usize::from(partition))
            }
            _ => None,
        }
        .map(|contact| &contact.dialler);
        let Some((address, error)) = dialler.map(|dialler| (dialler.address(), dialler.error()))
        else {
            return Failure::new(cause, Vec::new());
        };
        let words = match (cause, error) {
            (Cause::TimedOut(partition), Some(error)) => {
                format!("cannot reach partition {partition} at {address}: {error}")
            }
            (Cause::Mismatch(_), _) => format!(
                "{cause} ({address}); give servers and clients the same cluster list, and servers the same algorithm and limits"
            ),
            _ => format!("{cause} ({address})"),
        };
        let error = error.map(|error| PeerError::new(address, error));
        Failure::worded(cause, Vec::from_iter(error), words)
    }

    /// Whether `partition` has never been sent anything, and has just refused the connection for
    /// a reason that retrying cannot mend.
    pub(super) fn is_shut_out(&self, client: usize, partition: u16) -> bool {
        let contact = &self.clients[client].contacts[usize::from(partition)];
        !contact.ever_opened
            && contact.dialler.is_refused()
            && self.now_ns() - contact.closed_ns < REFUSAL_TRUST_NS
    }

    /// Begins a transaction that reads `keys`. It is sent in the next turn.
    #[inline]
    pub fn read<K: AsRef<[u8]>>(
        &mut self,
        client: usize,
        keys: impl IntoIterator<Item = K>,
    ) -> Result<Txn, SubmitError> {
        self.submit(client, |core, now_ns| core.read(now_ns, keys))
    }

    /// Begins a transaction that sets each key to its value, or deletes it for `None`.
    #[inline]
    pub fn write<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        &mut self,
        client: usize,
        pairs: impl IntoIterator<Item = (K, Option<V>)>,
    ) -> Result<Txn, SubmitError> {
        self.submit(client, |core, now_ns| core.write(now_ns, pairs))
    }

    #[inline]
    fn submit<T>(&mut self, client: usize, begin: impl FnOnce(&mut Core<'_>, u64) -> T) -> T {
        // The caller may have been away for longer than a transaction's timeout.
        if !std::mem::replace(&mut self.time_is_fresh, true) {
            self.network.refresh_time();
        }
        let member = &mut self.clients[client];
        member.stirred = true;
        member
            .core
            .with_dependent_mut(|_, core| begin(core, self.network.now_ns()))
    }

    /// Frees a transaction and its values. One that has not ended is abandoned with no event: a
    /// write may then still commit, as a whole.
    #[inline]
    pub fn release(&mut self, client: usize, txn: Txn) {
        self.clients[client]
            .core
            .with_dependent_mut(|_, core| core.release(txn));
    }

    /// The next transaction that has ended, and its client.
    #[inline]
    pub fn poll_event(&mut self) -> Option<(usize, Ended)> {
        self.ended.pop_front()
    }

    /// Sends what is due, waits for answers or timers until `deadline_ns` at the latest, takes
    /// them in, and returns the time. It does not wait if a transaction has ended or none is in
    /// flight.
    pub fn turn(&mut self, deadline_ns: Option<u64>) -> io::Result<u64> {
        self.time_is_fresh = false;
        self.network.check_peers()?;
        let mut timer_ns = None;
        for (client, member) in self.clients.iter_mut().enumerate() {
            member.core.with_dependent_mut(|_, core| {
                if std::mem::take(&mut member.stirred) {
                    fetch(core, &mut member.contacts, &self.caches, &mut self.network);
                    transmit(core, &mut member.contacts, &mut self.network);
                    self.ended
                        .extend(std::iter::from_fn(|| Some((client, core.poll_event()?))));
                }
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
        let expired = timer_ns.is_some_and(|timer_ns| timer_ns <= now_ns);
        for (client, member) in self.clients.iter_mut().enumerate() {
            member.stirred |= expired;
            if member.stirred {
                member.core.with_dependent_mut(|_, core| {
                    core.handle_timeout(now_ns);
                    self.ended
                        .extend(std::iter::from_fn(|| Some((client, core.poll_event()?))));
                });
            }
        }
        Ok(now_ns)
    }

    fn handle_event(&mut self, now_ns: u64, event: net::Event) {
        let Origin::Dialled(tag) = event.origin else {
            return;
        };
        let (member, partition) = (
            &mut self.clients[tag / self.partitions],
            tag % self.partitions,
        );
        let contact = &mut member.contacts[partition];
        member.stirred = true;
        member.core.with_dependent_mut(|_, core| match event.kind {
            EventKind::Readable => receive(
                core,
                &mut self.caches[partition],
                partition as u16,
                &mut contact.dialler,
                &mut self.network,
                event.connection,
            ),
            EventKind::Opened => contact.ever_opened = true,
            EventKind::Writable => {}
            EventKind::Closed(_) => {
                contact.closed_ns = now_ns;
                self.caches[partition].with_dependent_mut(|_, cache| cache.clear());
                core.handle_disconnect(now_ns, partition as u16);
            }
        });
        contact.dialler.handle_event(now_ns, event);
    }
}

fn receive(
    core: &mut Core<'_>,
    cache: &mut OwnedCache,
    partition: u16,
    dialler: &mut Dialler,
    network: &mut Network,
    connection: ConnectionId,
) {
    let now_ns = network.now_ns();
    while let Some(message) = network.receive(connection) {
        if let Err(cause) = note_answer(dialler, message) {
            return network.close(connection, cause);
        }
        match core.handle_message(now_ns, partition, message) {
            Ok(addresses) => cache.with_dependent_mut(|_, cache| {
                addresses.for_each(|(fingerprint, slot)| cache.insert(fingerprint, slot));
            }),
            Err(MessageError::Malformed(error)) => return network.close(connection, error.into()),
            Err(_) => {}
        }
    }
    take_fetched(core, network, connection);
}

fn fetch(
    core: &mut Core<'_>,
    contacts: &mut [Contact],
    caches: &[OwnedCache],
    network: &mut Network,
) {
    // A bit for each partition with reads in flight.
    let mut reading = 0_u128;
    while let Some(fetch) = core.poll_fetch() {
        let (token, contact) = (fetch.token, &mut contacts[usize::from(fetch.partition)]);
        let slot = caches[usize::from(fetch.partition)]
            .with_dependent(|_, cache| cache.get(fetch.fingerprint));
        let connection = contact.dialler.connection(network);
        if slot.is_some_and(|slot| network.fetch(connection, slot, fetch.key, token)) {
            reading |= 1 << fetch.partition;
        } else {
            core.handle_fetched(network.now_ns(), token, None);
        }
    }
    while reading != 0 {
        let connection = contacts[reading.trailing_zeros() as usize]
            .dialler
            .connection(network);
        take_fetched(core, network, connection);
        reading &= reading - 1;
    }
}

fn take_fetched(core: &mut Core<'_>, network: &mut Network, connection: ConnectionId) {
    let now_ns = network.now_ns();
    while let Some(fetched) = network.poll_fetched(connection) {
        core.handle_fetched(now_ns, fetched.token, fetched.image);
    }
}

/// Output for a partition that is absent or congested stays in the core until that changes.
fn transmit(core: &mut Core<'_>, contacts: &mut [Contact], network: &mut Network) {
    let now_ns = network.now_ns();
    for (partition, contact) in (0..).zip(contacts) {
        while core.has_transmit(partition) {
            let connection = contact.dialler.ask(network);
            if !network.send_with(connection, |buffer| {
                core.poll_transmit_to(now_ns, partition, buffer)
            }) {
                break;
            }
        }
    }
}
