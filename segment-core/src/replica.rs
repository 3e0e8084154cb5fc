//! A replica: its objects, and the transactions that need no coordination.

use core::alloc::Layout;
use core::fmt;
use core::mem::MaybeUninit;

use txkit_base::{Carver, Clock, ConfigError, MemoryError, require};

use crate::config::{ReplicaConfig, ReplicaCounters};
use crate::marks::Marks;
use crate::object::Object;
use crate::report::{HEADER_BYTES, Report};

/// What became of a transaction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Outcome {
    /// It is in this replica's state, and is durable with the next record.
    Committed,
    /// It would break the invariant, or overflow. Nothing changed.
    Aborted,
    /// It waits for all replicas. An [`Ended`] follows.
    Coordinating,
}

/// Why a transaction was not tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExecuteError {
    /// The object is frozen for a coordination, or its last decision has not been polled. Retry.
    #[error("the object is being coordinated")]
    Frozen,
    /// The number is not below `objects`.
    #[error("there is no such object")]
    NoSuchObject,
    /// The replica has been stopped.
    #[error("the replica has stopped")]
    Stopped,
}

/// The end of a transaction that was coordinated. It holds whichever replicas crash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ended {
    /// Its object, on which a replica has one such transaction at a time.
    pub object: u32,
    /// The object's [`epoch`](Replica::epoch) when the transaction was put up.
    pub epoch: u64,
    /// Otherwise it has aborted.
    pub is_committed: bool,
}

/// What every transaction touches.
#[derive(Clone, Copy)]
pub(crate) struct Hot<S> {
    pub(crate) state: S,
    pub(crate) agreed: S,
    /// None while transactions cannot commit locally.
    pub(crate) open_segment: Option<u16>,
    /// It is among both the changed and the unsaved.
    pub(crate) is_noted: bool,
}

/// What only coordination does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cold {
    pub(crate) epoch: u64,
    pub(crate) committed: u64,
    pub(crate) is_frozen: bool,
    /// The replicas whose frozen states have been merged, this one's once its freeze is durable.
    pub(crate) heard: u64,
    /// The record that has the freeze, or 0 if none has yet.
    pub(crate) saved_in: u64,
    pub(crate) decision: Option<(u64, bool)>,
}

/// What gossip may tell of an object. A commit that is told and then lost in a crash could swallow a
/// later one, as both would count from the same state.
#[derive(Clone, Copy)]
pub(crate) struct Saved<S> {
    pub(crate) durable: S,
    /// The next such state, and the record that has it.
    pub(crate) pending: Option<(u64, S)>,
    /// The last record that has the object.
    pub(crate) last: u64,
}

impl<S: Copy> Saved<S> {
    pub(crate) fn new(durable: S) -> Self {
        Self {
            durable,
            pending: None,
            last: 0,
        }
    }

    pub(crate) fn settle(&mut self, persisted: u64) {
        self.durable = self
            .pending
            .take_if(|pending| pending.0 <= persisted)
            .map_or(self.durable, |pending| pending.1);
    }
}

pub(crate) struct Parts<'m, O: Object> {
    pub(crate) hot: &'m mut [Hot<O::State>],
    pub(crate) cold: &'m mut [Cold],
    /// Empty if the replica does not persist.
    pub(crate) saved: &'m mut [Saved<O::State>],
    /// For each object, one for each replica.
    pub(crate) proposals: &'m mut [Option<O::Txn>],
    /// Since the last gossip, and since the last record.
    pub(crate) changed: Marks<'m>,
    pub(crate) unsaved: Marks<'m>,
    pub(crate) frozen: Marks<'m>,
    pub(crate) decided: Marks<'m>,
    /// What to send to each replica.
    pub(crate) due: &'m mut [Marks<'m>],
}

impl<'m, O: Object> Parts<'m, O> {
    fn carve(
        carver: &mut Carver<'m>,
        kind: &O,
        config: &ReplicaConfig,
    ) -> Result<Self, MemoryError> {
        let (objects, replicas, start) = (
            config.objects as usize,
            usize::from(config.replicas),
            kind.start(),
        );
        let (hot, words) = (
            Hot {
                state: start,
                agreed: start,
                open_segment: kind.segment(&start),
                is_noted: false,
            },
            Marks::words(config.objects),
        );
        let mut due = carver
            .slice(
                words.checked_mul(replicas).ok_or(MemoryError::Overflow)?,
                |_| 0,
            )?
            .chunks_mut(words);
        Ok(Self {
            due: carver.slice(replicas, |_| Marks::new(due.next().unwrap_or_default()))?,
            hot: carver.slice(objects, |_| hot)?,
            cold: carver.slice(objects, |_| Cold::default())?,
            saved: carver.slice(if config.persists { objects } else { 0 }, |_| {
                Saved::new(start)
            })?,
            proposals: carver.slice(
                objects.checked_mul(replicas).ok_or(MemoryError::Overflow)?,
                |_| None,
            )?,
            changed: Marks::carve(carver, config.objects)?,
            unsaved: Marks::carve(carver, config.objects)?,
            frozen: Marks::carve(carver, config.objects)?,
            decided: Marks::carve(carver, config.objects)?,
        })
    }
}

/// One copy of many objects of one kind.
///
/// After any call, drain [`poll_event`](Self::poll_event), [`poll_persist`](Self::poll_persist) and
/// [`poll_transmit`](Self::poll_transmit). After local commits that can wait for the next timer.
pub struct Replica<'m, O: Object> {
    pub(crate) kind: O,
    pub(crate) config: ReplicaConfig,
    pub(crate) parts: Parts<'m, O>,
    pub(crate) clock: Clock,
    /// When to gossip, to retry and to send everything.
    pub(crate) timers_ns: [u64; 3],
    /// The last record that was given out, and the last that is durable.
    pub(crate) sequence: u64,
    pub(crate) persisted: u64,
    pub(crate) last_peer: u8,
    pub(crate) is_stopped: bool,
    pub(crate) counters: ReplicaCounters,
}

impl ReplicaConfig {
    /// The memory that a replica of objects of this `kind` needs.
    pub fn layout<O: Object>(&self, kind: &O) -> Result<Layout, ConfigError> {
        self.check()?;
        require(
            kind.is_valid(&kind.start()) == Ok(true),
            "the start state must be valid",
        )?;
        Ok(Carver::measure(|carver| Parts::carve(carver, kind, self))?)
    }
}

impl<'m, O: Object> Replica<'m, O> {
    /// A buffer of this size holds a message or a record about one object. A larger one holds more.
    pub const MIN_BUFFER_BYTES: usize =
        crate::storage::SEAL_BYTES + HEADER_BYTES + Report::<O>::BYTES;

    /// A replica in `memory`, which must satisfy the layout, with every object in the start state.
    /// After a restart, give it its records before anything else.
    pub fn new(
        config: &ReplicaConfig,
        kind: O,
        memory: &'m mut [MaybeUninit<u8>],
        now_ns: u64,
    ) -> Result<Self, ConfigError> {
        let (parts, clock) = (
            Parts::carve(
                &mut Carver::new(memory, config.layout(&kind)?)?,
                &kind,
                config,
            )?,
            Clock::new(now_ns),
        );
        let timers_ns = [config.gossip_ns, config.retransmit_ns, config.resync_ns]
            .map(|delay_ns| clock.after(delay_ns));
        Ok(Self {
            kind,
            config: *config,
            parts,
            clock,
            timers_ns,
            sequence: 0,
            persisted: 0,
            last_peer: 0,
            is_stopped: false,
            counters: ReplicaCounters::default(),
        })
    }

    /// An object as this replica knows it. It is always valid.
    #[inline]
    pub fn state(&self, object: u32) -> Option<&O::State> {
        self.parts.hot.get(object as usize).map(|hot| &hot.state)
    }

    /// How many coordinations of an object it knows of.
    pub fn epoch(&self, object: u32) -> Option<u64> {
        self.parts.cold.get(object as usize).map(|cold| cold.epoch)
    }

    /// Its settings.
    pub fn config(&self) -> &ReplicaConfig {
        &self.config
    }

    /// What it has done and holds.
    pub fn counters(&self) -> ReplicaCounters {
        ReplicaCounters {
            records: self.sequence,
            frozen: self.parts.frozen.count(),
            ..self.counters
        }
    }

    /// Runs a transaction: at once if it is allowed in the object's segment and stays there, and
    /// otherwise by coordination. An abort rests on this replica's state, which may be behind.
    #[inline]
    pub fn execute(&mut self, object: u32, txn: &O::Txn) -> Result<Outcome, ExecuteError> {
        let (kind, hot) = (
            &self.kind,
            self.parts
                .hot
                .get_mut(object as usize)
                .ok_or(ExecuteError::NoSuchObject)?,
        );
        if let Some(segment) = hot
            .open_segment
            .filter(|&segment| kind.allows(segment, txn))
        {
            let Some(next) = kind
                .apply(&hot.state, txn)
                .ok()
                .filter(|next| kind.is_valid(next) == Ok(true))
            else {
                self.counters.aborted += 1;
                return Ok(Outcome::Aborted);
            };
            if kind.contains(segment, &hot.agreed, &next) == Ok(true) {
                hot.state = next;
                self.counters.committed += 1;
                if !hot.is_noted {
                    self.note_change(object);
                }
                return Ok(Outcome::Committed);
            }
        }
        self.coordinate(object, txn).map(|()| Outcome::Coordinating)
    }

    #[cold]
    fn note_change(&mut self, object: u32) {
        self.parts.hot[object as usize].is_noted = true;
        self.parts.changed.set(object, true);
        self.note_unsaved(object);
    }

    #[inline]
    pub(crate) fn note_unsaved(&mut self, object: u32) {
        self.parts.unsaved.set(object, self.config.persists);
    }

    /// The next transaction of this replica that a coordination has decided. One that is polled before
    /// `poll_persist` is not lost in a crash, but may be told again after it, with the same epoch.
    pub fn poll_event(&mut self) -> Option<Ended> {
        let object = self.parts.decided.pop()?;
        let (epoch, is_committed) = self.parts.cold[object as usize].decision.take()?;
        self.counters.committed += u64::from(is_committed);
        self.counters.aborted += u64::from(!is_committed);
        Some(Ended {
            object,
            epoch,
            is_committed,
        })
    }

    /// Silences it for good. Call it when a write has failed.
    pub fn stop(&mut self) {
        self.is_stopped = true;
        self.parts
            .hot
            .iter_mut()
            .for_each(|hot| hot.open_segment = None);
    }
}

impl<O: Object> fmt::Debug for Replica<'_, O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Replica")
            .field("config", &self.config)
            .field("counters", &self.counters)
            .finish_non_exhaustive()
    }
}
