//! The client side: runs many transactions at once across the partitions.

mod config;
mod contact;
mod outcome;
mod read;
mod transaction;
mod write;

use core::mem::MaybeUninit;

use txkit_base::{
    Arena, BufferTooSmall, Carver, Clock, ConfigError, DecodeError, Handle, List, MemoryError,
    MessageError, Reader, Ring, Rng, Slab, SubmitError, Transmit, Writer, mix,
};

pub use config::{ClientConfig, ClientCounters};
use contact::Contact;
pub use outcome::{Addresses, Cause, Ended, Fetch, Outcome, Txn};
use transaction::{Item, Leg, Phase, Transaction};

use crate::ids::{PartitionSet, Timestamp};
use crate::limits::{Algorithm, Limits};
use crate::wire::{self, Got, Status, Welcome, kind};

/// Runs read and write transactions against a cluster of [`Partition`](crate::Partition)s.
///
/// After a command or a `handle_*` call, drain [`poll_fetch`](Self::poll_fetch) (if reads are
/// one-sided), [`poll_transmit`](Self::poll_transmit) and [`poll_event`](Self::poll_event) in that
/// order, then set a timer from [`poll_timeout`](Self::poll_timeout). Messages may be lost,
/// repeated or reordered. Transactions in flight together are concurrent: neither is ordered
/// before the other.
#[derive(Debug)]
pub struct Client<'m> {
    config: ClientConfig,
    clock: Clock,
    rng: Rng,
    /// From the first welcome.
    identity: Option<u64>,
    /// The latest commit time seen.
    seen: u64,
    requests: u64,
    next_sequence: u64,
    /// See `Progress`.
    known_from: u64,

    contacts: &'m mut [Contact],
    txns: Slab<'m, Transaction>,
    active: List,
    finished: List,
    /// No later than any active transaction's `wake_at_ns`.
    timer_ns: u64,
    /// `max_txn_keys` for each slot of `txns`.
    items: &'m mut [Item],
    /// The fingerprint and position of each item, sorted within its transaction.
    by_fingerprint: &'m mut [(u64, u16)],
    /// `partitions` for each slot of `txns`.
    legs: &'m mut [Leg],
    /// For each partition, the slots that may have a message due.
    queues: &'m mut [Ring<'m, u32>],
    /// The partitions for which anything may be due.
    sendable: PartitionSet,
    /// The slots that may have a one-sided read due.
    fetches: Ring<'m, u32>,
    fetch_queued: &'m mut [bool],
    arena: Arena<'m>,
    counters: ClientCounters,
}

/// What is due for a partition.
#[derive(Clone, Copy)]
enum Due {
    Hello,
    Txn(Handle),
}

impl<'m> Client<'m> {
    /// A client in `memory` of [`config.layout()`](ClientConfig::layout). It contacts a partition
    /// when a transaction first needs it.
    pub fn new(
        config: &ClientConfig,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let mut carver = Carver::new(memory, config.layout()?)?;
        Ok(Self::carve(config, &mut carver, now_ns)?)
    }

    fn carve(
        config: &ClientConfig,
        carver: &mut Carver<'m>,
        now_ns: u64,
    ) -> Result<Self, MemoryError> {
        let (slots, partitions) = (usize::from(config.max_txns), usize::from(config.partitions));
        let keys = slots * usize::from(config.max_txn_keys);
        let mut rng = Rng::new(mix(config.seed) ^ now_ns);
        let queues = carver.slice(partitions, |_| Ring::default())?;
        for partition in 0..partitions {
            let queue = Ring::carve(carver, config.max_txns.into())?;
            if let Some(place) = queues.get_mut(partition) {
                *place = queue;
            }
        }
        Ok(Self {
            config: config.clone(),
            clock: Clock::new(now_ns),
            identity: None,
            seen: 0,
            requests: rng.next_u64(),
            next_sequence: 0,
            known_from: 0,

            contacts: carver.slice(partitions, |_| Contact {
                nonce: rng.next_u64(),
                ..Contact::default()
            })?,
            rng,
            txns: Slab::carve(carver, config.max_txns.into())?,
            active: List::default(),
            finished: List::default(),
            timer_ns: u64::MAX,
            items: carver.slice(keys, |_| Item::default())?,
            by_fingerprint: carver.slice(keys, |_| (0, 0))?,
            legs: carver.slice(slots * partitions, |_| Leg::default())?,
            queues,
            sendable: PartitionSet::default(),
            fetches: Ring::carve(carver, config.max_txns.into())?,
            fetch_queued: carver.slice(slots, |_| false)?,
            arena: Arena::carve(carver, config.arena_bytes)?,
            counters: ClientCounters::default(),
        })
    }

    /// The settings that it was built with.
    pub fn config(&self) -> &ClientConfig {
        &self.config
    }

    /// What it has done.
    pub fn counters(&self) -> ClientCounters {
        self.counters
    }

    /// The cluster's algorithm, once a partition has told it.
    pub fn algorithm(&self) -> Option<Algorithm> {
        self.terms().map(|terms| terms.0)
    }

    /// The cluster's limits, once a partition has told them.
    pub fn limits(&self) -> Option<Limits> {
        self.terms().map(|terms| terms.1)
    }

    fn terms(&self) -> Option<(Algorithm, Limits)> {
        self.contacts
            .iter()
            .find(|contact| contact.ready)
            .map(|contact| contact.terms)
    }

    /// Whether `txn` was begun here and has not been released.
    #[inline]
    pub fn contains(&self, Txn(txn): Txn) -> bool {
        self.txns.get(txn).is_some()
    }

    /// The values of a committed read, in the order of its keys; `None` for a key that is
    /// deleted or was never written. Empty for any other transaction.
    pub fn values(&self, txn: Txn) -> impl ExactSizeIterator<Item = Option<&[u8]>> {
        self.results(txn)
            .iter()
            .map(|item| item.value.map(|value| &self.arena[value]))
    }

    /// The timestamp of each version in [`values`](Self::values); `None` where there was none.
    pub fn timestamps(&self, txn: Txn) -> impl ExactSizeIterator<Item = Option<Timestamp>> {
        self.results(txn)
            .iter()
            .map(|item| Some(item.held).filter(|held| held.time != 0))
    }

    fn results(&self, Txn(txn): Txn) -> &[Item] {
        match self.txns.get(txn) {
            Some(Transaction {
                is_write: false,
                phase: Phase::Done(Outcome::Committed),
                ..
            }) => &self.items[self.span(txn)],
            _ => &[],
        }
    }

    /// Begins a transaction that reads `keys`, which are copied.
    pub fn read<K: AsRef<[u8]>>(
        &mut self,
        now_ns: u64,
        keys: impl IntoIterator<Item = K>,
    ) -> Result<Txn, SubmitError> {
        self.submit(
            now_ns,
            false,
            keys.into_iter().map(|key| (key, None::<&[u8]>)),
        )
    }

    /// Begins a transaction that sets each key to its value, or deletes it for `None`. The pairs
    /// are copied. If a key comes twice, the last one counts.
    pub fn write<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        &mut self,
        now_ns: u64,
        pairs: impl IntoIterator<Item = (K, Option<V>)>,
    ) -> Result<Txn, SubmitError> {
        self.submit(now_ns, true, pairs.into_iter())
    }

    /// Frees a transaction and its values, and returns whether it was still there. One that has
    /// not ended is abandoned with no event: a write may then still commit, as a whole.
    #[inline]
    pub fn release(&mut self, Txn(txn): Txn) -> bool {
        let Some(state) = self.txns.get(txn) else {
            return false;
        };
        if !matches!(state.phase, Phase::Done(_)) {
            let cause = Cause::TimedOut(0);
            let in_flight = state.is_in_flight();
            self.finish(
                txn,
                if in_flight {
                    Outcome::Unknown(cause)
                } else {
                    Outcome::Aborted(cause)
                },
            );
        }
        self.finished.remove(&mut self.txns, txn);
        self.discard(txn);
        true
    }

    /// Takes a message from `partition`, and returns the slots that it announces, for that
    /// connection's address cache.
    #[inline]
    pub fn handle_message<'b>(
        &mut self,
        now_ns: u64,
        partition: u16,
        bytes: &'b [u8],
    ) -> Result<Addresses<'b>, MessageError> {
        self.clock.observe(now_ns);
        if partition >= self.config.partitions {
            return Err(DecodeError::Invalid("sender").into());
        }
        let mut announced = Reader::new(&[]);
        match wire::open(bytes)? {
            (kind::GOT, body) => {
                let got = Got::decode(body)?;
                self.on_got(partition, got);
                if self.config.one_sided {
                    announced = got.entries;
                }
            }
            (kind::STATUS, body) => self.on_status(partition, Status::decode(body)?),
            (kind::WELCOME, body) => self.on_welcome(partition, Welcome::decode(body)?),
            _ => return Err(DecodeError::Invalid("message kind").into()),
        }
        Ok(Addresses(announced))
    }

    /// Ends the one-sided read `token` with the slot's validated image, or with `None` for a miss
    /// of any kind, after which the key is asked for by message.
    #[inline]
    pub fn handle_fetched(&mut self, now_ns: u64, token: u64, image: Option<&[u8]>) {
        self.clock.observe(now_ns);
        self.on_fetched(token, image);
    }

    /// Notes that the connection to `partition` broke. New transactions wait until it answers
    /// again, and so tie up nothing on the other partitions.
    pub fn handle_disconnect(&mut self, now_ns: u64, partition: u16) {
        self.clock.observe(now_ns);
        if partition < self.config.partitions {
            self.distrust(partition);
            if self
                .unfinished()
                .any(|(_, state)| state.waiting.contains(partition))
            {
                self.contacts[usize::from(partition)].hello_due = true;
                self.sendable.insert(partition);
            }
        }
    }

    /// Retransmits, and ends transactions whose time has run out. Harmless if called early.
    pub fn handle_timeout(&mut self, now_ns: u64) {
        let now_ns = self.clock.observe(now_ns);
        if now_ns < self.timer_ns {
            return;
        }
        self.for_each_active(|this, txn| {
            if this.txns[txn].wake_at_ns <= now_ns {
                this.wake(txn);
            }
        });
        self.timer_ns = self
            .unfinished()
            .map(|(_, state)| state.wake_at_ns)
            .min()
            .unwrap_or(u64::MAX);
    }

    /// The next one-sided read to make. Answer each with [`handle_fetched`](Self::handle_fetched).
    #[inline]
    pub fn poll_fetch(&mut self) -> Option<Fetch<'_>> {
        self.next_fetch()
    }

    /// The partition that the next message goes to, so that the caller can pick its buffer.
    #[inline]
    pub fn next_destination(&mut self) -> Option<u16> {
        self.sendable
            .iter()
            .find(|&partition| self.has_transmit(partition))
    }

    /// Whether a message for `partition` is due.
    #[inline]
    pub fn has_transmit(&mut self, partition: u16) -> bool {
        self.next_due(partition).is_some()
    }

    /// Encodes the next message for any partition into `buffer`.
    #[inline]
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<u16>>, BufferTooSmall> {
        while let Some(to) = self.sendable.first() {
            if let Some(len) = self.poll_transmit_to(now_ns, to, buffer)? {
                return Ok(Some(Transmit::new(to, len)));
            }
        }
        Ok(None)
    }

    /// Encodes the next message for `partition` into `buffer` and returns its length. A caller
    /// may leave a slow or absent partition unpolled; the others do not wait for it.
    #[inline(always)]
    pub fn poll_transmit_to(
        &mut self,
        now_ns: u64,
        partition: u16,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let Some(due) = self.next_due(partition) else {
            return Ok(None);
        };
        let mut out = Writer::new(buffer);
        match due {
            Due::Hello => self.encode_hello(partition, &mut out),
            Due::Txn(txn) if self.txns[txn].is_write => self.encode_write(txn, partition, &mut out),
            Due::Txn(txn) => self.encode_get(txn, partition, &mut out),
        }
        let len = out.finish()?;
        match due {
            Due::Hello => self.contacts[usize::from(partition)].hello_due = false,
            Due::Txn(txn) => {
                let leg = self.leg_mut(txn, partition);
                (leg.due, leg.sent, leg.queued) = (false, true, false);
                let queue = &mut self.queues[usize::from(partition)];
                queue.pop_front();
                if queue.is_empty() {
                    self.sendable.remove(partition);
                }
            }
        }
        Ok(Some(len))
    }

    #[inline]
    fn next_due(&mut self, partition: u16) -> Option<Due> {
        if !self.sendable.contains(partition) {
            return None;
        }
        if self.contacts[usize::from(partition)].hello_due {
            return Some(Due::Hello);
        }
        while let Some(&slot) = self.queues[usize::from(partition)].front() {
            let leg = &mut self.legs[self.leg_index(slot, partition)];
            let asking = self.txns.at(slot).filter(|(_, state)| {
                leg.due
                    && !matches!(state.phase, Phase::Connecting)
                    && state.waiting.contains(partition)
            });
            if let Some((txn, _)) = asking {
                return Some(Due::Txn(txn));
            }
            (leg.due, leg.queued) = (false, false);
            self.queues[usize::from(partition)].pop_front();
        }
        self.sendable.remove(partition);
        None
    }

    /// The next transaction that has ended. [`release`](Self::release) it when done with it.
    #[inline]
    pub fn poll_event(&mut self) -> Option<Ended> {
        let txn = self.finished.pop_front(&mut self.txns)?;
        let Phase::Done(outcome) = self.txns[txn].phase else {
            unreachable!("it has finished")
        };
        Some(Ended {
            txn: Txn(txn),
            outcome,
        })
    }

    /// When [`handle_timeout`](Self::handle_timeout) is next due. `None` with nothing in flight.
    #[inline]
    pub fn poll_timeout(&self) -> Option<u64> {
        self.active.front().map(|_| self.timer_ns)
    }
}
