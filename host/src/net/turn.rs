//! One turn of the event loop: flush, poll, and sleep when there is nothing to do.

use std::io;
use std::os::fd::RawFd;
use std::sync::atomic::Ordering;
use std::time::Duration;

use mio::unix::SourceFd;
use mio::{Interest, Token};

use super::connection::State;
use super::link::Readiness;
use super::{ConnectionId, Event, EventKind, LinkError, Network};

/// Listeners' tokens count up from 0, and those of connections start above this one.
pub(super) const WAKER: Token = Token(u32::MAX as usize);
const _: () = assert!(usize::BITS >= 64, "a token must hold a connection id");

/// How often a loop that is busy with polled links looks for new and dead peers.
const SOCKET_CHECK_NS: u64 = 500_000;
/// A polled link that has been quiet this long stays armed, and costs later turns nothing.
const QUIET_NS: u64 = 50_000_000;

impl Network {
    /// Flushes output, then waits for an event, a stop or `deadline_ns`, and returns the time.
    /// It may return early with nothing to report.
    pub fn wait(&mut self, deadline_ns: Option<u64>) -> io::Result<u64> {
        let deadline_ns = deadline_ns.unwrap_or(u64::MAX);
        if self.survey.is_idle() {
            return self.wait_until(deadline_ns);
        }
        let survey_ns = self.survey.poll_timeout().unwrap_or(u64::MAX);
        self.wait_until(deadline_ns.min(survey_ns))?;
        self.advance_survey();
        Ok(self.now_ns)
    }

    #[inline]
    fn wait_until(&mut self, deadline_ns: u64) -> io::Result<u64> {
        self.now_ns = self.clock.now_ns();
        let start_ns = self.now_ns;
        let mut timer_ns = u64::MAX;
        let mut first = true;
        loop {
            let check =
                self.connections.streams > 0 || self.now_ns - self.checked_ns >= SOCKET_CHECK_NS;
            if first {
                self.flush_active();
            }
            // An end that does not spin learns the same from the call that it sleeps in.
            let will_sleep = self.settings.config.spin_ns == 0 && self.now_ns < deadline_ns;
            if check && (!will_sleep || self.now_ns - self.checked_ns >= SOCKET_CHECK_NS) {
                self.poll_sockets(Some(Duration::ZERO))?;
            }
            if first || check {
                timer_ns = self.advance_pending();
            }
            first = false;
            self.poll_active();
            if !self.connections.events.is_empty()
                || self.now_ns >= deadline_ns
                || self.is_stopped()
                || self.take_wake()
            {
                return Ok(self.now_ns);
            }
            let (idle_ns, budget_ns) = (self.now_ns - start_ns, self.settings.config.spin_ns);
            match self
                .spin
                .pause(&self.clock, self.now_ns, idle_ns, budget_ns)
            {
                Some(now_ns) => self.now_ns = now_ns,
                None => break,
            }
        }
        self.sleep(deadline_ns.min(timer_ns))?;
        self.take_wake();
        self.advance_pending();
        self.poll_active();
        Ok(self.now_ns)
    }

    fn take_wake(&self) -> bool {
        self.stop.woken.load(Ordering::Relaxed) && self.stop.woken.swap(false, Ordering::Acquire)
    }

    /// Reads the clock, and closes connections whose peers have died, unless that was checked a
    /// moment ago. A driver that has been away from the loop calls it before it sends.
    #[inline]
    pub fn check_peers(&mut self) -> io::Result<()> {
        if self.refresh_time() - self.checked_ns >= SOCKET_CHECK_NS {
            self.poll_sockets(Some(Duration::ZERO))?;
        }
        Ok(())
    }

    fn sleep(&mut self, until_ns: u64) -> io::Result<()> {
        let mut active = std::mem::take(&mut self.connections.active);
        let mut idle = true;
        active.retain(|&id| {
            let Some(connection) = self.connections.get_mut(id) else {
                return false;
            };
            let wants_input = connection.wants_input();
            let armed = connection.with_link(|link| link.arm(wants_input)) == Some(true);
            idle &= armed;
            connection.active = !armed || self.now_ns - connection.since_ns < QUIET_NS;
            connection.active
        });
        self.connections.active = active;
        if idle {
            self.counters.sleeps += 1;
            let timeout = Duration::from_nanos(until_ns.saturating_sub(self.now_ns));
            self.poll_sockets((until_ns != u64::MAX).then_some(timeout))?;
        }
        for position in 0..self.connections.active.len() {
            if let Some(connection) = self.connections.get_mut(self.connections.active[position]) {
                connection.with_link(|link| {
                    link.disarm();
                    Ok(())
                });
            }
        }
        Ok(())
    }

    fn flush_active(&mut self) {
        // Polled links are flushed as they are polled.
        if self.connections.streams > 0 {
            for position in 0..self.connections.active.len() {
                self.flush(self.connections.active[position]);
            }
        }
    }

    /// Raises the events of the active connections, and forgets those with nothing to do.
    fn poll_active(&mut self) {
        let mut active = std::mem::take(&mut self.connections.active);
        active.retain(|&id| self.poll_connection(id));
        self.connections.active = active;
    }

    fn poll_connection(&mut self, id: ConnectionId) -> bool {
        let Some(connection) = self.connections.get_mut(id) else {
            return false;
        };
        let (origin, limit) = (connection.origin, self.settings.config.max_backlog_bytes);
        let backlog = connection.with_link(|link| link.flush().map(|()| link.backlog_bytes()));
        let relieved = connection.congested && backlog.is_some_and(|bytes| bytes <= limit / 2);
        connection.congested &= !relieved;
        let readable =
            connection.wants_input() && connection.with_link(|link| link.poll()) == Some(true);
        if let Some(cause) = connection.failure.take() {
            self.connections.close(id, cause);
            return false;
        }
        if readable {
            connection.since_ns = self.now_ns;
        }
        connection.active = readable || connection.polled;
        let stays = connection.active;
        for (happened, kind) in [
            (relieved, EventKind::Writable),
            (readable, EventKind::Readable),
        ] {
            if happened {
                self.connections.events.push_back(Event {
                    connection: id,
                    origin,
                    kind,
                });
            }
        }
        stays
    }

    fn poll_sockets(&mut self, timeout: Option<Duration>) -> io::Result<()> {
        match self.poll.poll(&mut self.edges, timeout) {
            Err(error) if error.kind() != io::ErrorKind::Interrupted => return Err(error),
            _ if timeout == Some(Duration::ZERO) => {}
            _ => self.now_ns = self.clock.now_ns(),
        }
        self.checked_ns = self.now_ns;
        for edge in &self.edges {
            if let Some(listener) = self.listeners.get_mut(edge.token().0) {
                listener.due_ns.get_or_insert(0);
            } else if edge.token() != WAKER {
                let ready = Readiness {
                    readable: edge.is_readable(),
                    writable: edge.is_writable(),
                    closed: edge.is_read_closed() || edge.is_error(),
                };
                let (id, registry) = (
                    ConnectionId::from_bits(edge.token().0 as u64),
                    self.poll.registry(),
                );
                let watch =
                    |fd| registry.register(&mut SourceFd(&fd), edge.token(), Interest::READABLE);
                self.connections.handle_socket(id, ready, watch);
            }
        }
        Ok(())
    }

    /// Accepts, dials and times handshakes out. Returns when it must be called next.
    fn advance_pending(&mut self) -> u64 {
        let mut next_ns = u64::MAX;
        for index in 0..self.listeners.len() {
            if self.listeners[index]
                .due_ns
                .is_some_and(|due_ns| due_ns <= self.now_ns)
            {
                self.accept(index);
            }
            next_ns = next_ns.min(self.listeners[index].due_ns.unwrap_or(u64::MAX));
        }
        // Backwards, as a connection may remove itself.
        for position in (0..self.connections.pending.len()).rev() {
            let id = self.connections.pending[position];
            match self.advance_connection(id) {
                Ok(due_ns) => next_ns = next_ns.min(due_ns),
                Err(cause) => self.connections.close(id, cause),
            }
        }
        next_ns
    }

    fn advance_connection(&mut self, id: ConnectionId) -> Result<u64, LinkError> {
        let connection = self.connections.get_mut(id).ok_or(LinkError::Closed)?;
        let mut expiry_ns = connection
            .since_ns
            .saturating_add(self.settings.config.handshake_timeout_ns)
            .min(connection.silent_at_ns);
        if self.now_ns < connection.since_ns {
            return Ok(connection.since_ns);
        }
        if self.now_ns >= expiry_ns {
            return Err(LinkError::HandshakeTimeout);
        }
        if let State::Dialling(attempt) = &mut connection.state
            && let Some(link) = attempt.advance(&self.settings, &self.stop.waker)?
        {
            let fd = link.fd();
            connection.state = State::Linked(link);
            // The system spaces its attempts to connect ever further apart, and a name may have
            // moved meanwhile. A new attempt mends both.
            if self.settings.config.silence_ns > 0 {
                connection.silent_at_ns =
                    self.now_ns.saturating_add(self.settings.config.silence_ns);
                expiry_ns = expiry_ns.min(connection.silent_at_ns);
            }
            self.watch(id, fd);
        }
        Ok(expiry_ns)
    }

    pub(super) fn register(&self, fd: RawFd, token: Token) -> io::Result<()> {
        let interest = Interest::READABLE | Interest::WRITABLE;
        self.poll
            .registry()
            .register(&mut SourceFd(&fd), token, interest)
    }

    /// Has epoll report the edges of a new connection.
    pub(super) fn watch(&mut self, id: ConnectionId, fd: RawFd) {
        if let Err(error) = self.register(fd, Token(id.to_bits() as usize)) {
            self.connections.close(id, error.into());
        }
    }
}
