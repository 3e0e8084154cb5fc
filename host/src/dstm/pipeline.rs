//! A core client with its connections.

use std::fmt;
use std::time::Duration;

use dstm_kv::{Cause, Client as Core};
use self_cell::{MutBorrow, self_cell};

use super::{ClientConfig, Connections, Failure, SetupError, Stores};
use crate::{Memory, SystemClock, random_seed};

self_cell!(
    struct Owned {
        owner: MutBorrow<Memory>,
        #[covariant]
        dependent: Core,
    }
);

/// Runs up to `max_txns` transactions at once on one thread: act on the core, turn, and poll its events.
pub struct Pipeline {
    core: Owned,
    connections: Connections,
    clock: SystemClock,
    buffer: Vec<u8>,
}

impl Pipeline {
    /// Connects to every server.
    pub fn connect(stores: &Stores, config: &ClientConfig) -> Result<Self, SetupError> {
        let (mut client, clock) = (config.client.clone(), SystemClock::new());
        client.seed = random_seed()?;
        let memory = MutBorrow::new(Memory::new(client.layout()?)?);
        let core = Owned::try_new(memory, |memory| {
            Core::new(&client, memory.borrow_mut().as_uninit(), clock.now_ns())
        })?;
        Ok(Self {
            core,
            connections: Connections::connect(stores, config)?,
            clock,
            buffer: Vec::new(),
        })
    }

    /// The core.
    pub fn core(&self) -> &Core<'_> {
        self.core.borrow_dependent()
    }

    /// Runs `act` on the core, with the time.
    #[inline]
    pub fn with_core<T>(&mut self, act: impl FnOnce(&mut Core<'_>, u64) -> T) -> T {
        self.core
            .with_dependent_mut(|_, core| act(core, self.clock.now_ns()))
    }

    /// Its connections.
    pub fn connections(&self) -> &Connections {
        &self.connections
    }

    /// `cause`, with what is known of the connections.
    pub fn explain(&self, cause: Cause) -> Failure {
        let errors = (cause == Cause::TimedOut).then(|| self.connections.errors());
        Failure::new(cause, errors.unwrap_or_default())
    }

    fn queue_commands(&mut self) {
        self.core.with_dependent_mut(|_, core| {
            loop {
                match core.poll_command(&mut self.buffer) {
                    Ok(Some((tag, command))) => self.connections.send(tag, command),
                    Ok(None) => break,
                    Err(small) => self.buffer.resize(small.needed, 0),
                }
            }
        });
    }

    /// Sends the core's commands, without waiting.
    pub fn flush(&mut self) {
        self.queue_commands();
        self.connections.flush();
    }

    /// Flushes, waits up to `timeout` or until something is due, and gives the core what has come.
    pub fn turn(&mut self, timeout: Duration) {
        self.queue_commands();
        self.core.with_dependent_mut(|_, core| {
            let (due_ns, mut now_ns) = (core.poll_timeout().unwrap_or(u64::MAX), None);
            let timeout = timeout.min(Duration::from_nanos(
                due_ns.saturating_sub(self.clock.now_ns()),
            ));
            self.connections.turn(timeout, |tag, reply| {
                core.handle_reply(
                    *now_ns.get_or_insert_with(|| self.clock.now_ns()),
                    tag,
                    reply,
                )
            });
            if self.clock.now_ns() >= due_ns {
                core.handle_timeout(self.clock.now_ns());
            }
        });
    }

    /// Turns until the transactions that have ended are tidied up. Drops any events.
    pub fn settle(&mut self) {
        while self.core().poll_timeout().is_some() {
            self.turn(Duration::MAX);
        }
        self.with_core(|core, _| while core.poll_event().is_some() {});
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pipeline")
            .field("connections", &self.connections)
            .finish_non_exhaustive()
    }
}
