//! Outgoing connections: made on demand, and made again after a growing pause.

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, mpsc};

use mio::Waker;

use super::handshake::Carrier;
use super::link::{Link, Settings};
use super::tcp::TcpLink;
use super::{Address, Cluster, ConnectionId, Event, EventKind, LinkError, Network, SHORT_LIST};

const FIRST_PAUSE_NS: u64 = 5_000_000;
const MAX_PAUSE_NS: u64 = 500_000_000;

/// How long one of several addresses may leave a request unanswered, at first and at most.
const FIRST_PATIENCE_NS: u64 = 1_000_000_000;
const MAX_PATIENCE_NS: u64 = 8_000_000_000;

/// Keeps one connection to an address, for as long as its owner asks for it. With several addresses,
/// it goes on to the next after each failure. With more than three, it probes them all at once, and
/// passes over those that have no server.
#[derive(Debug)]
pub struct Dialler {
    addresses: Cluster,
    tag: usize,
    connection: Option<ConnectionId>,
    /// How many addresses it has left behind, over all its laps of the list.
    passed: usize,
    /// The position of the address that `error` is about.
    failed: usize,
    /// The latest failures in a row that trying again cannot mend.
    refusals: usize,
    pause_ns: u64,
    not_before_ns: u64,
    /// When the oldest request since the last answer was made.
    asked_ns: Option<u64>,
    patience_ns: u64,
    error: Option<LinkError>,
}

impl Dialler {
    /// A dialler whose events carry `Origin::Dialled(tag)`. It does not connect yet.
    pub fn new(address: Address, tag: usize) -> Self {
        Self::any_of(&address.into(), tag)
    }

    /// The same for servers of which any one may be the one that answers. Use it with
    /// [`ask`](Self::ask) and [`note_answered`](Self::note_answered).
    pub fn any_of(addresses: &Cluster, tag: usize) -> Self {
        Self {
            addresses: addresses.clone(),
            tag,
            connection: None,
            passed: 0,
            failed: 0,
            refusals: 0,
            pause_ns: FIRST_PAUSE_NS,
            not_before_ns: 0,
            asked_ns: None,
            patience_ns: FIRST_PATIENCE_NS,
            error: None,
        }
    }

    fn count(&self) -> usize {
        self.addresses.addresses().len()
    }

    /// The address that [`error`](Self::error) is about, or with no error the one that it dials.
    pub fn address(&self) -> &Address {
        let position = match self.error {
            Some(_) => self.failed,
            None => self.passed % self.count(),
        };
        &self.addresses.addresses()[position]
    }

    /// Why the last connection failed, unless one has opened since. With several addresses, unless
    /// one has answered since.
    pub fn error(&self) -> Option<&LinkError> {
        self.error.as_ref()
    }

    /// Whether each address has just failed in a way that trying again cannot mend.
    pub fn is_refused(&self) -> bool {
        self.refusals >= self.count()
    }

    /// The current connection, which may not be open yet. Schedules one if there is none.
    #[inline]
    pub fn connection(&mut self, network: &mut Network) -> ConnectionId {
        match self.connection {
            Some(connection) => connection,
            None => self.dial(network),
        }
    }

    fn dial(&mut self, network: &mut Network) -> ConnectionId {
        let addresses = self.addresses.addresses();
        let count = addresses.len();
        let mut is_guess = false;
        if count > SHORT_LIST {
            network.survey(addresses);
            let mut lap = self.passed..self.passed + count;
            match lap.find(|passed| network.is_reachable(&addresses[passed % count])) {
                Some(passed) => self.passed = passed,
                None => is_guess = true,
            }
        }
        let attempt = Attempt {
            address: addresses[self.passed % count].clone(),
            number: self.passed / count,
            lookup: None,
        };
        let connection = network.dial(attempt, self.tag, self.not_before_ns);
        if is_guess {
            let mut others = addresses.to_vec();
            others.swap_remove(self.passed % count);
            network.note_guess(connection, others);
        }
        *self.connection.insert(connection)
    }

    /// The [`connection`](Self::connection) for a request. If earlier requests have long gone
    /// unanswered, and there is another address to try, it is closed.
    #[inline]
    pub fn ask(&mut self, network: &mut Network) -> ConnectionId {
        let connection = self.connection(network);
        if self.count() > 1 {
            let now_ns = network.now_ns();
            let asked_ns = *self.asked_ns.get_or_insert(now_ns.max(self.not_before_ns));
            if now_ns.saturating_sub(asked_ns) > self.patience_ns {
                (self.asked_ns, self.patience_ns) =
                    (None, MAX_PATIENCE_NS.min(2 * self.patience_ns));
                network.close(connection, LinkError::Silent);
            }
        }
        connection
    }

    /// Notes that the peer has answered.
    #[inline]
    pub fn note_answered(&mut self) {
        // A slow peer's answer to one request must leave the next its time.
        self.patience_ns = FIRST_PATIENCE_NS.max(self.patience_ns - self.patience_ns / 8);
        self.asked_ns = None;
        (self.error, self.pause_ns) = (None, FIRST_PAUSE_NS);
    }

    /// Takes in an event that carries this dialler's tag. All but `Readable` must come here.
    pub fn handle_event(&mut self, now_ns: u64, event: Event) {
        match event.kind {
            EventKind::Opened => {
                // No request has left before this.
                (self.refusals, self.asked_ns) = (0, None);
                if self.count() == 1 {
                    self.note_answered();
                }
            }
            EventKind::Closed(cause) => {
                self.refusals = if cause.is_permanent() {
                    self.refusals.saturating_add(1)
                } else {
                    0
                };
                (self.connection, self.asked_ns, self.error) = (None, None, Some(cause));
                self.failed = self.passed % self.count();
                self.passed += 1;
                self.not_before_ns = now_ns.saturating_add(self.pause_ns);
                // A new leader should be found soon, and the pauses of a lap add up.
                let longest_ns = MAX_PAUSE_NS / (self.count() as u64).pow(2);
                self.pause_ns = (2 * self.pause_ns).min(longest_ns).max(FIRST_PAUSE_NS);
            }
            EventKind::Readable | EventKind::Writable => {}
        }
    }

    /// Its connection, if it has one, which may not be open yet.
    #[inline]
    pub(crate) fn current(&self) -> Option<ConnectionId> {
        self.connection
    }
}

/// A connection that has no socket yet.
pub(super) struct Attempt {
    address: Address,
    /// Successive attempts try a name's addresses in turn.
    number: usize,
    lookup: Option<mpsc::Receiver<io::Result<SocketAddr>>>,
}

impl Attempt {
    /// The link, or `None` while a name is looked up. That blocks, so a thread does it, and
    /// calls `waker` when done.
    pub(super) fn advance(
        &mut self,
        settings: &Settings,
        waker: &Arc<Waker>,
    ) -> Result<Option<Box<dyn Link>>, LinkError> {
        let place = match &self.address {
            Address::Tcp(place) => place,
            Address::Shm(name) => return super::shm::connect(name, settings).map(Some),
            Address::Verbs(place) if cfg!(feature = "verbs") => place,
            Address::Verbs(_) => return Err(LinkError::NoVerbs),
        };
        let found = match (place.literal(), &self.lookup) {
            (Some(address), _) => Some(address),
            (None, Some(lookup)) => lookup.try_recv().ok().transpose()?,
            (None, None) => {
                let (sender, receiver) = mpsc::channel();
                let (place, number, waker) = (place.clone(), self.number, Arc::clone(waker));
                std::thread::Builder::new().spawn(move || {
                    if sender.send(place.resolve(number)).is_ok() {
                        // Without the wake-up the attempt times out, and is made again.
                        let _ = waker.wake();
                    }
                })?;
                self.lookup = Some(receiver);
                None
            }
        };
        let Some(address) = found else {
            return Ok(None);
        };
        #[cfg(feature = "verbs")]
        if self.address.is_one_sided() {
            return super::verbs::connect(address, settings).map(Some);
        }
        Ok(Some(Box::new(TcpLink::connect(
            address,
            Carrier::Tcp,
            settings,
        )?)))
    }
}

#[cfg(test)]
mod tests {
    use super::super::Origin;
    use super::*;

    fn dialler() -> Dialler {
        Dialler::any_of(&"shm://a,shm://b".parse().unwrap(), 0)
    }

    #[test]
    fn a_request_from_before_the_connection_opened_is_not_owed_an_answer() {
        let mut dialler = dialler();
        dialler.asked_ns = Some(0);
        let opened = Event {
            connection: ConnectionId::from_bits(1),
            origin: Origin::Dialled(0),
            kind: EventKind::Opened,
        };
        dialler.handle_event(1, opened);
        assert_eq!(dialler.asked_ns, None);
    }

    #[test]
    fn patience_outlasts_one_answer_and_not_many() {
        let mut dialler = dialler();
        dialler.patience_ns = MAX_PATIENCE_NS;
        dialler.note_answered();
        assert_eq!(dialler.patience_ns, 7_000_000_000);
        (0..20).for_each(|_| dialler.note_answered());
        assert_eq!(dialler.patience_ns, FIRST_PATIENCE_NS);
    }
}
