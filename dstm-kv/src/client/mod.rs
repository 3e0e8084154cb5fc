//! The client: many transactions at once, over a store that the caller serves.

mod acquire;
mod commands;
mod commit;
mod config;
mod helping;
mod outcome;
mod progress;
mod state;
mod sweep;

use core::fmt;
use core::mem::MaybeUninit;

pub use config::{ClientConfig, ClientCounters, Manager};
pub use outcome::{CallError, Cause, Damage, Event, Outcome, SweepRule, Txn, Use};
use state::{Flight, Hold, Lane, Phase, Quarry, STATUS, Shared, Slot, Step, Work};
use txkit_base::{
    Arena, BufferTooSmall, Carver, Clock, ConfigError, MemoryError, Ring, Rng, TooLarge, checksum,
};

use crate::command::{Command, Reply};
use crate::names::{Name, TxnId};

/// Ties a reply to its command.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct Tag(pub u64);

/// Runs transactions. After any call, drain [`poll_event`](Self::poll_event) and
/// [`poll_command`](Self::poll_command), and set a timer from [`poll_timeout`](Self::poll_timeout).
///
/// Times are nanoseconds since an epoch that all clients share, such as Unix's. Only a sweep's idea of
/// which transactions are old depends on the clocks agreeing.
pub struct Client<'m> {
    slots: &'m mut [Slot],
    lanes: &'m mut [Lane],
    shared: Shared<'m>,
}

impl<'m> Client<'m> {
    fn carve(
        carver: &mut Carver<'m>,
        config: &ClientConfig,
        now_ns: u64,
    ) -> Result<Self, MemoryError> {
        let (slots, lanes) = (
            u32::from(config.max_txns),
            u32::from(config.max_txns) * (u32::from(config.max_txn_keys) + 1),
        );
        Ok(Self {
            slots: carver.slice(slots as usize, |_| Slot::default())?,
            lanes: carver.slice(lanes as usize, |_| Lane::default())?,
            shared: Shared {
                config: config.clone(),
                clock: Clock::new(now_ns),
                rng: Rng::new(txkit_base::mix(config.seed)),
                arena: Arena::carve(carver, config.arena_bytes)?,
                ready: Ring::carve(carver, lanes)?,
                events: Ring::carve(carver, slots)?,
                vacant: Ring::carve(carver, slots)?,
                counters: ClientCounters::default(),
            },
        })
    }

    /// A client in `memory`, which must satisfy [`ClientConfig::layout`].
    pub fn new(
        config: &ClientConfig,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let mut client = Self::carve(&mut Carver::new(memory, config.layout()?)?, config, now_ns)?;
        (0..config.max_txns).for_each(|slot| _ = client.shared.vacant.push_back(slot));
        Ok(client)
    }

    /// Its settings.
    pub fn config(&self) -> &ClientConfig {
        &self.shared.config
    }

    /// What it has done.
    pub fn counters(&self) -> ClientCounters {
        self.shared.counters
    }

    /// Whether nothing is under way. A client that is dropped earlier leaves work to the others.
    pub fn is_idle(&self) -> bool {
        self.shared.vacant.is_full()
    }

    fn stride(&self) -> usize {
        usize::from(self.shared.config.max_txn_keys) + 1
    }

    #[inline]
    fn work(&mut self, number: u16) -> Work<'_, 'm> {
        let (stride, at) = (self.stride(), usize::from(number));
        Work {
            number,
            slot: &mut self.slots[at],
            lanes: &mut self.lanes[at * stride..][..stride],
            shared: &mut self.shared,
        }
    }

    /// The transaction, if it is waiting for the caller.
    #[inline]
    fn ready(&mut self, txn: Txn) -> Result<Work<'_, 'm>, CallError> {
        let is_ready =
            |slot: &Slot| slot.generation == txn.generation && slot.phase == Phase::Ready;
        if self.slots.get(txn.index()).is_some_and(is_ready) {
            Ok(self.work(txn.slot))
        } else {
            Err(CallError::NotReady)
        }
    }

    /// Begins a transaction. It costs nothing until it opens a key or commits. `priority` is for the
    /// contention manager; under `Work`, add the keys of its earlier attempts.
    pub fn begin(&mut self, now_ns: u64, priority: u32) -> Result<Txn, CallError> {
        let number = self.shared.vacant.pop_front().ok_or(CallError::Full)?;
        let id = TxnId(
            u128::from(self.shared.clock.observe(now_ns)) << 64
                | u128::from(self.shared.rng.next_u64() | 1),
        );
        let work = self.work(number);
        *work.slot = Slot {
            generation: work.slot.generation.wrapping_add(1),
            phase: Phase::Ready,
            id,
            priority,
            lanes: STATUS + 1,
            wake_ns: u64::MAX,
            ..Slot::default()
        };
        Ok(work.handle())
    }

    /// Names a key for the next [`open`](Self::open).
    pub fn declare(&mut self, txn: Txn, key: &[u8], usage: Use) -> Result<(), CallError> {
        let mut work = self.ready(txn)?;
        let at = work.lane_for(key)?;
        if !work.lanes[at].wants_lock() {
            work.lanes[at].usage = Some(usage);
        }
        Ok(())
    }

    /// Reads all the keys that have been declared, together. `Opened` or `Ended` follows.
    pub fn open(&mut self, now_ns: u64, txn: Txn) -> Result<(), CallError> {
        self.shared.clock.observe(now_ns);
        let mut work = self.ready(txn)?;
        work.acquire();
        work.advance();
        Ok(())
    }

    /// The value of a key that has been opened or set.
    pub fn get(&mut self, txn: Txn, key: &[u8]) -> Result<Option<&[u8]>, CallError> {
        let work = self.ready(txn)?;
        let lane = work
            .find(&work.shared.config.prefix.locator(key))
            .map(|at| work.lanes[at]);
        let value = lane
            .and_then(|lane| lane.new.or(lane.is_exposed.then_some(lane.old)))
            .ok_or(CallError::NotOpened)?;
        Ok(value.map(|value| &self.shared.arena[value]))
    }

    /// Sets a key, or with `None` deletes it. Nothing is sent until the commit.
    pub fn set(&mut self, txn: Txn, key: &[u8], value: Option<&[u8]>) -> Result<(), CallError> {
        let mut work = self.ready(txn)?;
        let limit = work.shared.config.max_value_bytes();
        if value.is_some_and(|value| value.len() > limit as usize) {
            return Err(CallError::TooLarge(TooLarge::Value(limit)));
        }
        let new = value
            .map(|value| work.shared.arena.store(value).ok_or(CallError::ArenaFull))
            .transpose()?;
        let at = work.lane_for(key);
        let unused = at.map_or(new, |at| work.lanes[at].new.replace(new).flatten());
        unused
            .into_iter()
            .for_each(|block| work.shared.arena.free(block));
        at.map(drop)
    }

    /// Commits. `Ended` follows.
    pub fn commit(&mut self, now_ns: u64, txn: Txn) -> Result<(), CallError> {
        self.shared.clock.observe(now_ns);
        let mut work = self.ready(txn)?;
        work.commit();
        work.advance();
        Ok(())
    }

    /// Gives a transaction up. `Ended` follows.
    pub fn abort(&mut self, now_ns: u64, txn: Txn) -> Result<(), CallError> {
        self.shared.clock.observe(now_ns);
        let mut work = self.ready(txn)?;
        work.end(Outcome::Aborted(Cause::Requested));
        work.advance();
        Ok(())
    }

    /// Removes the item with this name, or frees it if it is a key's, if a client has left it behind.
    /// `Ended` follows, unless the name is not one that a sweep is for.
    ///
    /// Give the names in the order of [`Prefix::sweep_pass`](crate::Prefix::sweep_pass).
    pub fn sweep(
        &mut self,
        now_ns: u64,
        name: &[u8],
        rule: SweepRule,
    ) -> Result<Option<Txn>, CallError> {
        let Some(kind) = self.shared.config.prefix.kind(name) else {
            return Ok(None);
        };
        let txn = self.begin(now_ns, 0)?;
        let mut work = self.work(txn.slot);
        work.slot.sweep = Some((Quarry::Locator, rule));
        work.enter(Phase::Sweep);
        if let Err(cause) = work.start_sweep(name, kind) {
            work.end(Outcome::Aborted(cause));
        }
        work.advance();
        Ok(Some(txn))
    }

    /// Takes the reply to a command. One that is late or repeated is ignored.
    #[inline]
    pub fn handle_reply(&mut self, now_ns: u64, Tag(tag): Tag, reply: Reply<'_>) {
        let (number, stride) = ((tag >> 32) as usize, self.stride());
        self.shared.clock.observe(now_ns);
        self.shared.counters.lost += u64::from(reply == Reply::Lost);
        if self
            .lanes
            .get(number)
            .is_some_and(|lane| lane.sequence == tag as u32 && lane.flight == Flight::Sent)
        {
            self.work((number / stride) as u16)
                .on_reply(number % stride, reply);
        }
    }

    /// Does what has come due.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let now_ns = self.shared.clock.observe(now_ns);
        for number in 0..self.shared.config.max_txns {
            if Self::due_ns(&self.slots[usize::from(number)]).is_some_and(|due_ns| due_ns <= now_ns)
            {
                self.work(number).on_timeout();
            }
        }
    }

    fn due_ns(slot: &Slot) -> Option<u64> {
        (slot.busy > 0).then_some(slot.wake_ns.min(slot.deadline_ns))
    }

    /// When to call `handle_timeout`.
    pub fn poll_timeout(&self) -> Option<u64> {
        self.slots.iter().filter_map(Self::due_ns).min()
    }

    /// The next command, which borrows `buffer`. Send it to the server that holds its item, and report
    /// its reply, or `Lost` if there will be none.
    ///
    /// Commands may run in any order, late, or more than once. It is faster if those for one item run in order.
    #[inline]
    pub fn poll_command<'b>(
        &mut self,
        buffer: &'b mut [u8],
    ) -> Result<Option<(Tag, Command<'b>)>, BufferTooSmall> {
        let stride = self.stride();
        while let Some(&number) = self.shared.ready.front() {
            let (at, mut work) = (
                number as usize % stride,
                self.work((number as usize / stride) as u16),
            );
            let Lane {
                step,
                flight,
                sequence,
                hold,
                ..
            } = work.lanes[at];
            let encoded = (step != Step::Idle && flight == Flight::Ready)
                .then(|| work.encode(at, buffer))
                .transpose()?;
            if encoded.is_some() && step == (Step::Create { waits: false }) {
                work.go(at, Step::Read);
            } else {
                work.shared.ready.pop_front();
                work.lanes[at].is_queued = false;
                work.lanes[at].flight = encoded.map_or(flight, |_| Flight::Sent);
                work.lanes[at].hold = if encoded.is_some() && step == Step::Lock {
                    Hold::Perhaps
                } else {
                    hold
                };
            }
            if let Some(encoded) = encoded {
                self.shared.counters.commands += 1;
                return Ok(Some((
                    Tag(u64::from(number) << 32 | u64::from(sequence)),
                    encoded.command(buffer),
                )));
            }
        }
        Ok(None)
    }

    /// The next event.
    #[inline]
    pub fn poll_event(&mut self) -> Option<Event> {
        let number = self.shared.events.pop_front()?;
        let mut work = self.work(number);
        let event = work.slot.event.take();
        if work.slot.phase == Phase::Over {
            work.finish();
        }
        event
    }
}

impl Work<'_, '_> {
    #[inline]
    fn find(&self, name: &Name) -> Option<usize> {
        let hash = checksum(name);
        self.keys()
            .find(|&at| self.lanes[at].hash == hash && self.name(at) == &name[..])
    }

    fn lane_for(&mut self, key: &[u8]) -> Result<usize, CallError> {
        let (name, at) = (self.shared.config.prefix.locator(key), self.slot.lanes);
        if let Some(at) = self.find(&name) {
            return Ok(at);
        }
        let lane = self
            .lanes
            .get_mut(at)
            .ok_or(CallError::TooLarge(TooLarge::Keys(
                self.shared.config.max_txn_keys.into(),
            )))?;
        (lane.name, lane.hash) = (
            Some(self.shared.arena.store(&name).ok_or(CallError::ArenaFull)?),
            checksum(&name),
        );
        self.slot.lanes += 1;
        Ok(at)
    }
}

impl fmt::Debug for Client<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Client")
            .field("counters", &self.shared.counters)
            .finish_non_exhaustive()
    }
}
