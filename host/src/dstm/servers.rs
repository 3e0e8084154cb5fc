//! A pipelined connection to each memcached or Redis server, or the stores in this process.

use std::io;
use std::time::Duration;

use dstm_kv::{Action, Command, Reply, ServerId, Tag, place};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::config::{ClientConfig, Scheme, Url};
use super::enrolment::Enrolment;
use super::link::Link;
use super::local::Local;
use super::{PeerError, SetupError};
use crate::SystemClock;

/// A server that is down is dialled this often at most.
const REDIAL_NS: u64 = 50_000_000;

enum Route {
    Up(Box<Link>),
    Down,
    Local(Local),
}

struct Server {
    url: Url,
    route: Route,
    /// When the link last moved, or the last attempt to dial ended.
    since_ns: u64,
    /// It is dialled once between two turns at most.
    has_dialled: bool,
    error: Option<PeerError>,
}

fn blame(url: &Url, error: &io::Error) -> PeerError {
    PeerError {
        address: url.text.clone(),
        cause: error.to_string(),
    }
}

/// Sends each command to the server that holds its item.
pub(super) struct Servers {
    servers: Vec<Server>,
    ids: Vec<ServerId>,
    config: ClientConfig,
    enrolment: Enrolment,
    clock: SystemClock,
    last_number: u64,
    /// Replies that needed no server, and the bytes of those that found an item.
    answered: Vec<(Tag, Reply<'static>, Vec<u8>)>,
}

impl Servers {
    /// Connects to every server, and refuses one that could lose a commit or belongs to another list.
    pub(super) fn connect(urls: &[Url], config: &ClientConfig) -> Result<Self, SetupError> {
        let (enrolment, mut servers) = (Enrolment::new(urls, config), Vec::new());
        for (number, url) in (1..).zip(urls) {
            let route = match url.scheme {
                Scheme::Memory => Route::Local(Local::named(url.address())?),
                _ => Route::Up(
                    Link::open(url, config, number)
                        .map_err(|error| blame(url, &error))?
                        .into(),
                ),
            };
            servers.push(Server {
                url: url.clone(),
                route,
                since_ns: 0,
                has_dialled: false,
                error: None,
            });
        }
        let links = servers.iter_mut().filter_map(|server| {
            if let Route::Up(link) = &mut server.route {
                Some((&server.url, &mut **link))
            } else {
                None
            }
        });
        let mut links: Vec<_> = links.collect();
        enrolment
            .enrol(&mut links)
            .map_err(|(url, error)| blame(url, &error))?;
        links
            .iter()
            .try_for_each(|(_, link)| link.stream.set_nonblocking(true))?;
        let ids = urls
            .iter()
            .map(|url| ServerId::new(url.text.as_bytes()))
            .collect();
        Ok(Self {
            last_number: servers.len() as u64,
            servers,
            ids,
            config: config.clone(),
            enrolment,
            clock: SystemClock::new(),
            answered: Vec::new(),
        })
    }

    pub(super) fn errors(&self) -> Vec<PeerError> {
        self.servers
            .iter()
            .filter_map(|server| server.error.clone())
            .collect()
    }

    /// This blocks, for up to the reply time-out at each step.
    #[cold]
    fn redial(&mut self, at: usize) {
        let server = &mut self.servers[at];
        let start_ns = self.clock.now_ns();
        if start_ns < server.since_ns + REDIAL_NS
            || std::mem::replace(&mut server.has_dialled, true)
        {
            return;
        }
        self.last_number += 1;
        let link = Link::open(&server.url, &self.config, self.last_number).and_then(|mut link| {
            self.enrolment.confirm(&server.url, &mut link)?;
            link.stream.set_nonblocking(true).map(|()| link)
        });
        match link {
            Ok(link) => server.route = Route::Up(link.into()),
            Err(error) => server.error = Some(blame(&server.url, &error)),
        }
        server.since_ns = start_ns;
        // The others are not to blame for the time that this took.
        let took_ns = self.clock.now_ns() - start_ns;
        self.servers
            .iter_mut()
            .for_each(|server| server.since_ns += took_ns);
    }

    #[inline]
    pub(super) fn send(&mut self, tag: Tag, command: Command<'_>) {
        let at = if self.ids.len() == 1 {
            0
        } else {
            place(command.item(), &self.ids)
        };
        if matches!(self.servers[at].route, Route::Down) {
            self.redial(at);
        }
        let server = &mut self.servers[at];
        let (reply, bytes) = match (&mut server.route, command.action()) {
            (Route::Up(link), Action::Swap(token, _) | Action::Delete(Some(token)))
                if token.connection != link.number =>
            {
                (Reply::Changed, Vec::new())
            }
            (Route::Up(link), _) => {
                if link.pending.is_empty() {
                    server.since_ns = self.clock.now_ns();
                }
                return link.send(tag, command);
            }
            (Route::Down, _) => (Reply::Lost, Vec::new()),
            (Route::Local(store), _) => store.with(|store| match store.execute(command) {
                Reply::Found(token, bytes) => (Reply::Found(token, &[]), bytes.to_vec()),
                Reply::Missing => (Reply::Missing, Vec::new()),
                Reply::Done => (Reply::Done, Vec::new()),
                Reply::Changed => (Reply::Changed, Vec::new()),
                Reply::Full | Reply::Lost => (Reply::Full, Vec::new()),
            }),
        };
        self.answered.push((tag, reply, bytes));
    }

    /// Runs `act` on a server's link, and gives up the link if that fails.
    fn drive(
        &mut self,
        at: usize,
        now_ns: u64,
        act: impl FnOnce(&mut Link, &mut u64) -> io::Result<()>,
    ) {
        let server = &mut self.servers[at];
        let Route::Up(link) = &mut server.route else {
            return;
        };
        if let Err(error) = act(link, &mut server.since_ns) {
            tracing::debug!("{}: {error}", server.url.text);
            self.answered.extend(
                link.pending
                    .iter()
                    .map(|pending| (pending.0, Reply::Lost, Vec::new())),
            );
            (server.route, server.since_ns, server.error) = (
                Route::Down,
                now_ns.saturating_sub(REDIAL_NS),
                Some(blame(&server.url, &error)),
            );
        }
    }

    pub(super) fn flush(&mut self) {
        let now_ns = self.clock.now_ns();
        for at in 0..self.servers.len() {
            self.drive(at, now_ns, |link, _| link.write().map(drop));
        }
    }

    pub(super) fn turn(&mut self, timeout: Duration, mut visit: impl FnMut(Tag, Reply<'_>)) {
        self.flush();
        let (reply_timeout_ns, mut waiting, mut sockets) =
            (self.config.reply_timeout_ns, Vec::new(), Vec::new());
        for (at, server) in self.servers.iter().enumerate() {
            if let Route::Up(link) = &server.route
                && !link.pending.is_empty()
            {
                sockets.push(PollFd::new(
                    &link.stream,
                    if link.has_output() {
                        PollFlags::IN | PollFlags::OUT
                    } else {
                        PollFlags::IN
                    },
                ));
                waiting.push((at, PollFlags::empty()));
            }
        }
        let timeout = if self.answered.is_empty() {
            timeout.min(Duration::from_nanos(reply_timeout_ns / 4))
        } else {
            Duration::ZERO
        };
        // An interrupted wait is only a short one.
        if !(sockets.is_empty() && timeout.is_zero())
            && poll(&mut sockets, Timespec::try_from(timeout).ok().as_ref()).is_ok()
        {
            waiting
                .iter_mut()
                .zip(&sockets)
                .for_each(|(waiting, socket)| waiting.1 = socket.revents());
        }
        let now_ns = self.clock.now_ns();
        for (at, events) in waiting {
            let mut has_answered = false;
            self.drive(at, now_ns, |link, since_ns| match events.is_empty() {
                true if now_ns.saturating_sub(*since_ns) > reply_timeout_ns => {
                    Err(io::Error::other("no answer in time"))
                }
                true => Ok(()),
                false => {
                    *since_ns = now_ns;
                    link.read().and_then(|has_read| {
                        link.deliver(&mut visit).map(|()| has_answered = has_read)
                    })
                }
            });
            self.servers[at].error.take_if(|_| has_answered);
        }
        self.servers
            .iter_mut()
            .for_each(|server| server.has_dialled = false);
        for (tag, reply, bytes) in self.answered.drain(..) {
            visit(
                tag,
                if let Reply::Found(token, _) = reply {
                    Reply::Found(token, &bytes)
                } else {
                    reply
                },
            );
        }
    }

    pub(super) fn list(&self, mut visit: impl FnMut(&[u8])) -> Result<(), PeerError> {
        self.servers
            .iter()
            .try_for_each(|server| self.list_one(server, &mut visit))
    }

    fn list_one(
        &self,
        Server { url, route, .. }: &Server,
        visit: &mut dyn FnMut(&[u8]),
    ) -> Result<(), PeerError> {
        let start = self.config.client.prefix.name(&[]);
        let mut visit = |name: &[u8]| {
            if name.starts_with(&start) && Command::new(name, Action::Get).is_ok() {
                visit(name);
            }
        };
        if let Route::Local(store) = route {
            store.with(|store| store.names().for_each(&mut visit));
            return Ok(());
        }
        Link::open(url, &self.config, 0)
            .and_then(|mut link| link.list(&self.config, &mut visit))
            .map_err(|error| blame(url, &error))
    }

    pub(super) fn erase(self) -> Result<(), PeerError> {
        for server in &self.servers {
            let mut names = Vec::new();
            self.list_one(server, &mut |name| names.push(name.to_vec()))?;
            let mut commands = names
                .iter()
                .flat_map(|item| Command::new(item, Action::Delete(None)));
            match &server.route {
                Route::Local(store) => {
                    store.with(|store| commands.for_each(|command| _ = store.execute(command)))
                }
                _ => Link::open(&server.url, &self.config, 0)
                    .and_then(|mut link| link.call_all(&mut commands))
                    .map_err(|error| blame(&server.url, &error))?,
            }
        }
        Ok(())
    }
}
