//! Messages between processes, for any protocol: one thread, many connections, on TCP, shared
//! memory or verbs.
//!
//! A driver repeats one turn: [`Network::wait`], then [`Network::poll_event`] until `None`,
//! receiving and sending as the events allow. Output leaves at the next `wait`. Messages on one
//! connection arrive whole and in order; those in flight when it closes are lost.
//!
//! ```
//! use txkit_host::net::{Dialler, EventKind, Network, NetworkConfig, Origin, Protocol};
//!
//! let mut network = Network::new(Protocol::new("hello", 1), &NetworkConfig::default())?;
//! let address = network.listen(&"tcp://127.0.0.1:0".parse()?, 0)?;
//! let outgoing = Dialler::new(address, 0).connection(&mut network);
//! 'turns: loop {
//!     network.wait(None)?;
//!     while let Some(event) = network.poll_event() {
//!         match (event.origin, event.kind) {
//!             (Origin::Dialled(_), EventKind::Opened) => assert!(network.send(outgoing, b"hi")),
//!             (_, EventKind::Readable) => {
//!                 if let Some(message) = network.receive(event.connection) {
//!                     assert_eq!(message, b"hi");
//!                     break 'turns;
//!                 }
//!             }
//!             (_, EventKind::Closed(cause)) => return Err(cause.into()),
//!             _ => {}
//!         }
//!     }
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod access;
mod address;
mod channel;
mod config;
mod connection;
mod dialler;
mod error;
mod frames;
mod handshake;
mod link;
mod listener;
mod shm;
mod spin;
mod survey;
mod tcp;
mod turn;
#[cfg(feature = "verbs")]
mod verbs;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use txkit_base::{BufferTooSmall, SlotAddress};

pub use access::{Access, Key, KeyError};
pub use address::{Address, AddressError, Cluster, HostPort};
pub use config::{NetworkConfig, Protocol};
pub use connection::{ConnectionId, Event, EventKind, Origin};
pub use dialler::Dialler;
pub use error::{LinkError, ListenError};
pub use link::Fetched;
pub use rdma_transport::Mode;

pub(crate) use survey::SHORT_LIST;

use crate::SystemClock;
use connection::{Connections, State};

const EDGES_PER_POLL: usize = 256;

/// An event loop with its listeners and connections.
pub struct Network {
    settings: link::Settings,
    poll: mio::Poll,
    edges: mio::Events,
    stop: StopHandle,
    listeners: Vec<listener::Listener>,
    connections: Connections,
    survey: survey::Survey,
    spin: spin::Spin,
    clock: SystemClock,
    now_ns: u64,
    /// When epoll was last asked.
    checked_ns: u64,
    counters: NetworkCounters,
}

impl std::fmt::Debug for Network {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Network")
            .field("protocol", &self.settings.protocol)
            .field("counters", &self.counters())
            .finish_non_exhaustive()
    }
}

txkit_base::counters! {
    /// What a [`Network`] has done so far.
    pub struct NetworkCounters {
        /// Connections that were accepted and began a handshake.
        accepted: Total,
        /// Connections turned away at the limit.
        refused: Total,
        /// Messages handed to the driver.
        received: Total,
        /// Messages taken from the driver.
        sent: Total,
        /// Times that the loop went to sleep.
        sleeps: Total,
        /// Open connections that have ended, for any cause.
        closed: Total,
        /// Times that a one-sided connection ran out of room to send.
        stalls: Total,
        /// One-sided reads started.
        one_sided_reads: Total,
        /// Connections open now.
        connections: Gauge,
        /// Output that waits for room now.
        backlog_bytes: Gauge,
    }
}

/// Stops or wakes a [`Network`]'s driver from another thread.
#[derive(Clone, Debug)]
pub struct StopHandle {
    stopped: Arc<AtomicBool>,
    /// Whether the driver has work to do before it stops, and watches `leaving` for that.
    defers: Arc<AtomicBool>,
    leaving: Arc<AtomicBool>,
    woken: Arc<AtomicBool>,
    waker: Arc<mio::Waker>,
}

impl StopHandle {
    /// Makes the current and every later [`Network::wait`] return at once.
    pub fn stop(&self) {
        self.stopped.store(true, Ordering::Release);
        self.wake();
    }

    /// Stops the driver once it has handed its work over. A Raft node or a durable partition's
    /// replica that leads first passes the lead on, and gives up on that after two election times or
    /// 5 s, whichever is less. Any other driver stops at once.
    pub fn stop_gracefully(&self) {
        if self.defers.load(Ordering::Acquire) {
            self.leaving.store(true, Ordering::Release);
            self.wake();
        } else {
            self.stop();
        }
    }

    /// Whether the driver has been stopped, for a loop of your own.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Ordering::Acquire)
    }

    /// Makes the current or the next [`Network::wait`] return, once.
    pub fn wake(&self) {
        self.woken.store(true, Ordering::Release);
        // Only a full counter makes an eventfd write fail, and that wakes the loop too.
        let _ = self.waker.wake();
    }
}

impl Network {
    /// A network with no listeners or connections, whose peers must speak `protocol`.
    pub fn new(protocol: Protocol, config: &NetworkConfig) -> io::Result<Self> {
        let poll = mio::Poll::new()?;
        let waker = Arc::new(mio::Waker::new(poll.registry(), turn::WAKER)?);
        let clock = SystemClock::new();
        Ok(Self {
            settings: link::Settings {
                protocol,
                config: config.clone(),
                #[cfg(feature = "verbs")]
                device: Default::default(),
            },
            poll,
            edges: mio::Events::with_capacity(EDGES_PER_POLL),
            stop: StopHandle {
                stopped: Arc::default(),
                defers: Arc::default(),
                leaving: Arc::default(),
                woken: Arc::default(),
                waker,
            },
            listeners: Vec::new(),
            connections: Connections::default(),
            survey: survey::Survey::default(),
            spin: spin::Spin::default(),
            clock,
            now_ns: clock.now_ns(),
            checked_ns: 0,
            counters: NetworkCounters::default(),
        })
    }

    /// The time of the current turn. Reads no clock.
    #[inline]
    pub fn now_ns(&self) -> u64 {
        self.now_ns
    }

    /// The clock that it reads.
    pub fn clock(&self) -> SystemClock {
        self.clock
    }

    /// Reads the clock, for a driver that has been away from the loop.
    pub fn refresh_time(&mut self) -> u64 {
        self.now_ns = self.clock.now_ns();
        self.now_ns
    }

    /// What it has done so far.
    pub fn counters(&self) -> NetworkCounters {
        [self.counters, self.connections.counters()]
            .into_iter()
            .sum()
    }

    /// A handle with which another thread can stop the loop.
    pub fn stop_handle(&self) -> StopHandle {
        self.stop.clone()
    }

    /// Whether a [`StopHandle`] has been used.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.stop.is_stopped()
    }

    /// Leaves it to the driver to stop the loop, once it [is leaving](Self::is_leaving).
    pub(crate) fn defer_graceful_stops(&mut self) {
        self.stop.defers.store(true, Ordering::Release);
    }

    /// Whether a graceful stop has been asked for.
    #[inline]
    pub(crate) fn is_leaving(&self) -> bool {
        self.stop.leaving.load(Ordering::Acquire)
    }

    /// The next event of this turn.
    #[inline]
    pub fn poll_event(&mut self) -> Option<Event> {
        self.connections.events.pop_front()
    }

    /// The next message, after a `Readable` event. `None` ends the connection's share of the turn.
    #[inline]
    pub fn receive(&mut self, id: ConnectionId) -> Option<&[u8]> {
        let connection = self
            .connections
            .activate(id)
            .filter(|connection| connection.wants_input())?;
        let message = connection.with_link(|link| link.receive())??;
        self.counters.received += 1;
        Some(message)
    }

    /// Whether the connection has finished its handshake, and has not closed.
    #[inline]
    pub(crate) fn is_open(&self, id: ConnectionId) -> bool {
        self.connections
            .get(id)
            .is_some_and(|connection| connection.open)
    }

    /// Whether the connection is open and its backlog is under the limit.
    #[inline]
    pub fn can_send(&self, id: ConnectionId) -> bool {
        self.connections.get(id).is_some_and(|connection| {
            connection.open && !connection.congested && connection.failure.is_none()
        })
    }

    /// Sends the message that `encode` writes straight into the connection's buffer.
    ///
    /// `encode` has the shape of a core's `poll_transmit`, and is called again with more room if
    /// it asks for that. It is not called unless [`can_send`](Self::can_send). Returns whether a
    /// message was taken. One that is over the size limit closes the connection.
    #[inline]
    pub fn send_with(
        &mut self,
        id: ConnectionId,
        mut encode: impl FnMut(&mut [u8]) -> Result<Option<usize>, BufferTooSmall>,
    ) -> bool {
        let Some(connection) = self
            .connections
            .activate(id)
            .filter(|connection| !connection.congested)
        else {
            return false;
        };
        let outcome =
            connection.with_link(|link| Ok((link.send(&mut encode)?, link.backlog_bytes())));
        let Some((sent, backlog_bytes)) = outcome else {
            return false;
        };
        connection.congested = backlog_bytes > self.settings.config.max_backlog_bytes;
        self.counters.sent += u64::from(sent);
        sent
    }

    /// Sends a copy of `message`, as [`send_with`](Self::send_with) does.
    pub fn send(&mut self, id: ConnectionId, message: &[u8]) -> bool {
        self.send_with(id, link::copying(message))
    }

    /// Lets the connection's output leave now, ahead of the next [`wait`](Self::wait).
    #[inline]
    pub fn flush(&mut self, id: ConnectionId) {
        if let Some(connection) = self.connections.activate(id) {
            connection.with_link(|link| link.flush());
        }
    }

    /// Starts a one-sided read of the slot that should hold `key`. False if the connection
    /// cannot do that now. A read still pending when the connection closes is never reported.
    #[inline]
    pub fn fetch(&mut self, id: ConnectionId, slot: SlotAddress, key: &[u8], token: u64) -> bool {
        let connection = self.connections.activate(id);
        connection.and_then(|connection| connection.with_link(|link| link.fetch(slot, key, token)))
            == Some(true)
    }

    /// The next finished one-sided read. Try after [`fetch`](Self::fetch) and on `Readable`.
    #[inline]
    pub fn poll_fetched(&mut self, id: ConnectionId) -> Option<Fetched<'_>> {
        self.connections
            .activate(id)?
            .with_link(|link| link.poll_fetched())?
    }

    /// Closes the connection, dropping its backlog. Raises `Closed(cause)`.
    pub fn close(&mut self, id: ConnectionId, cause: LinkError) {
        self.connections.close(id, cause);
    }

    /// Holds an accepted connection to [`NetworkConfig::silence_ns`], as dialled ones are.
    pub(crate) fn limit_silence(&mut self, id: ConnectionId) {
        if let Some(connection) = self.connections.activate(id) {
            connection.with_link(|link| link.limit_silence(self.settings.config.silence_ns));
        }
    }

    fn dial(&mut self, attempt: dialler::Attempt, tag: usize, not_before_ns: u64) -> ConnectionId {
        let since_ns = not_before_ns.max(self.refresh_time());
        self.connections.insert(
            State::Dialling(Box::new(attempt)),
            Origin::Dialled(tag),
            since_ns,
        )
    }
}
