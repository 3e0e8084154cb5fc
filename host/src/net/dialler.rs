//! Outgoing connections: made on demand, and made again after a growing pause.

use std::io;
use std::net::SocketAddr;
use std::sync::{Arc, mpsc};

use mio::Waker;

use super::handshake::Carrier;
use super::link::{Link, Settings};

use super::tcp::TcpLink;
use super::{Address, ConnectionId, Event, EventKind, LinkError, Network};

const FIRST_PAUSE_NS: u64 = 5_000_000;
const MAX_PAUSE_NS: u64 = 500_000_000;

/// Keeps one connection to an address, for as long as its owner asks for it.
#[derive(Debug)]
pub struct Dialler {
    address: Address,
    tag: usize,
    connection: Option<ConnectionId>,
    attempts: usize,
    pause_ns: u64,
    not_before_ns: u64,
    error: Option<LinkError>,
}

impl Dialler {
    /// A dialler whose events carry `Origin::Dialled(tag)`. It does not connect yet.
    pub fn new(address: Address, tag: usize) -> Self {
        Self {
            address,
            tag,
            connection: None,
            attempts: 0,
            pause_ns: FIRST_PAUSE_NS,
            not_before_ns: 0,
            error: None,
        }
    }

    /// The address that it dials.
    pub fn address(&self) -> &Address {
        &self.address
    }

    /// Why the last connection failed, unless one has opened since.
    pub fn error(&self) -> Option<&LinkError> {
        self.error.as_ref()
    }

    /// The current connection, which may not be open yet. Schedules one if there is none.
    #[inline]
    pub fn connection(&mut self, network: &mut Network) -> ConnectionId {
        *self.connection.get_or_insert_with(|| {
            let attempt = Attempt {
                address: self.address.clone(),
                number: self.attempts,
                lookup: None,
            };
            self.attempts = self.attempts.wrapping_add(1);
            network.dial(attempt, self.tag, self.not_before_ns)
        })
    }

    /// Takes in an event that carries this dialler's tag. All but `Readable` must come here.
    pub fn handle_event(&mut self, now_ns: u64, event: Event) {
        match event.kind {
            EventKind::Opened => (self.error, self.pause_ns) = (None, FIRST_PAUSE_NS),
            EventKind::Closed(cause) => {
                (self.connection, self.error) = (None, Some(cause));
                self.not_before_ns = now_ns.saturating_add(self.pause_ns);
                self.pause_ns = (2 * self.pause_ns).min(MAX_PAUSE_NS);
            }
            EventKind::Readable | EventKind::Writable => {}
        }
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
