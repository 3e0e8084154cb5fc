//! The state of one transaction, and the steps that reads and writes share.

use core::ops::Range;

use txkit_base::{Block, Handle, Link, SubmitError, TooLarge};

use super::Client;
use super::outcome::{Cause, Outcome, Txn};
use crate::ids::{PartitionSet, Timestamp, fingerprint, place};
use crate::limits::{Algorithm, Limits};

/// The retransmission interval doubles this many times.
const MAX_DOUBLINGS: u8 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) enum Phase {
    /// Waits for a session with each of `waiting`.
    Connecting,
    FirstRound,
    SecondRound,
    Preparing,
    Committing {
        doubt: Option<Cause>,
    },
    /// `certain` once some participant is known never to commit.
    Aborting {
        cause: Cause,
        certain: bool,
    },
    /// A refused write waits to be tried again.
    Resting(Cause),
    Done(Outcome),
}

#[derive(Debug)]
pub(super) struct Transaction {
    /// In the client's `active` list, then in `finished` until its event is polled.
    link: Link,
    pub(super) is_write: bool,
    pub(super) phase: Phase,
    pub(super) len: u16,
    pub(super) involved: PartitionSet,
    /// The partitions whose answer this phase still needs.
    pub(super) waiting: PartitionSet,
    /// A read's request number for this round, or a write's sequence number for this attempt.
    pub(super) number: u64,
    /// A write's highest proposal so far, and then its commit time.
    pub(super) time: u64,
    pub(super) algorithm: Algorithm,
    /// A bit for the low byte of each key's fingerprint.
    pub(super) filter: [u64; 4],
    /// Two keys have the same fingerprint.
    pub(super) has_twins: bool,
    /// The items from this position on have not been offered for a one-sided read.
    pub(super) next_fetch: u16,
    /// Why the latest attempt was given up.
    pub(super) setback: Option<Cause>,
    pub(super) attempts: u8,
    /// Time has run out, or trying again cannot help.
    pub(super) last_attempt: bool,
    pub(super) doublings: u8,
    pub(super) wake_at_ns: u64,
    pub(super) deadline_ns: u64,
}

impl AsMut<Link> for Transaction {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Step {
    /// Needs nothing in this round; for a write, a later item has the same key.
    #[default]
    Idle,
    /// Awaits a one-sided read.
    Fetching,
    /// Belongs in the next message to its partition.
    Wanted,
}

/// Keys up to this long are held in their items, which spares the arena.
const SHORT_KEY_BYTES: usize = 30;

#[derive(Clone, Copy, Debug)]
pub(super) enum Key {
    Short(u8, [u8; SHORT_KEY_BYTES]),
    Long(Block),
}

impl Default for Key {
    fn default() -> Self {
        Self::Short(0, [0; SHORT_KEY_BYTES])
    }
}

/// One key of a transaction.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Item {
    pub(super) key: Key,
    pub(super) value: Option<Block>,
    pub(super) fingerprint: u64,
    pub(super) partition: u16,
    pub(super) step: Step,
    /// The version has a value, which has not arrived yet.
    pub(super) withheld: bool,
    /// The version that the first round found.
    pub(super) first: Timestamp,
    /// The version held now.
    pub(super) held: Timestamp,
    /// The highest first-round write that may have written this key.
    pub(super) needed: Timestamp,
    /// The same, among writes that went to an earlier boot of this key's partition.
    pub(super) lost: Timestamp,
}

/// A transaction's dealings with one partition, fixed when an attempt begins.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Leg {
    pub(super) boot: u64,
    pub(super) session: u64,
    pub(super) since: u64,
    /// Items that are not [`Step::Idle`].
    pub(super) open: u16,
    /// Items that are [`Step::Fetching`].
    pub(super) fetching: u16,
    /// A prepare of this attempt has left.
    pub(super) sent: bool,
    pub(super) due: bool,
    /// The slot is in the partition's queue. Outlives the transaction, so no slot is there twice.
    pub(super) queued: bool,
}

impl Client<'_> {
    /// Where the transaction's keys are in `items` and `by_fingerprint`.
    #[inline]
    pub(super) fn span(&self, txn: Handle) -> Range<usize> {
        let start = txn.index() as usize * usize::from(self.config.max_txn_keys);
        start..start + usize::from(self.txns[txn].len)
    }

    #[inline]
    pub(super) fn leg_index(&self, slot: u32, partition: u16) -> usize {
        slot as usize * usize::from(self.config.partitions) + usize::from(partition)
    }

    #[inline]
    pub(super) fn leg(&self, txn: Handle, partition: u16) -> &Leg {
        &self.legs[self.leg_index(txn.index(), partition)]
    }

    #[inline]
    pub(super) fn leg_mut(&mut self, txn: Handle, partition: u16) -> &mut Leg {
        &mut self.legs[self.leg_index(txn.index(), partition)]
    }

    #[inline]
    pub(super) fn key<'a>(&'a self, item: &'a Item) -> &'a [u8] {
        match &item.key {
            Key::Short(len, bytes) => &bytes[..usize::from(*len)],
            Key::Long(block) => &self.arena[*block],
        }
    }

    pub(super) fn submit<K: AsRef<[u8]>, V: AsRef<[u8]>>(
        &mut self,
        now_ns: u64,
        is_write: bool,
        pairs: impl Iterator<Item = (K, Option<V>)>,
    ) -> Result<Txn, SubmitError> {
        self.clock.observe(now_ns);
        let txn = Transaction {
            link: Link::default(),
            is_write,
            phase: Phase::Connecting,
            len: 0,
            involved: PartitionSet::default(),
            waiting: PartitionSet::default(),
            number: 0,
            time: 0,
            algorithm: Algorithm::default(),
            filter: [0; 4],
            has_twins: false,
            next_fetch: u16::MAX,
            setback: None,
            attempts: 0,
            last_attempt: false,
            doublings: 0,
            wake_at_ns: 0,
            deadline_ns: self.clock.after(self.config.timeout_ns),
        };
        let txn = self.txns.insert(txn).ok_or(SubmitError::Full)?;
        for (key, value) in pairs {
            if let Err(error) = self.add_item(txn, key.as_ref(), value.as_ref().map(V::as_ref)) {
                self.discard(txn);
                return Err(error);
            }
        }
        let span = self.span(txn);
        let sorted = &mut self.by_fingerprint[span];
        sorted.sort_unstable();
        self.txns[txn].has_twins = sorted.windows(2).any(|pair| pair[0].0 == pair[1].0);
        if is_write && self.txns[txn].has_twins {
            self.drop_overwritten_items(txn);
        }
        self.active.push_back(&mut self.txns, txn);
        self.begin_attempt(txn);
        Ok(Txn(txn))
    }

    fn add_item(
        &mut self,
        txn: Handle,
        key: &[u8],
        value: Option<&[u8]>,
    ) -> Result<(), SubmitError> {
        let (at, position) = (self.span(txn).end, self.txns[txn].len);
        if position == self.config.max_txn_keys {
            return Err(TooLarge::Keys(position.into()).into());
        }
        let fingerprint = fingerprint(key);
        let partition = place(fingerprint, self.config.partitions);
        let state = &mut self.txns[txn];
        state.len += 1;
        state.involved.insert(partition);
        state.filter[usize::from(fingerprint as u8 / 64)] |= 1 << (fingerprint % 64);
        self.by_fingerprint[at] = (fingerprint, position);
        let item = &mut self.items[at];
        *item = Item {
            fingerprint,
            partition,
            step: Step::Wanted,
            ..Item::default()
        };
        let has_key = match &mut item.key {
            Key::Short(len, bytes) if key.len() <= SHORT_KEY_BYTES => {
                *len = key.len() as u8;
                bytes[..key.len()].copy_from_slice(key);
                true
            }
            long => self
                .arena
                .store(key)
                .map(|block| *long = Key::Long(block))
                .is_some(),
        };
        item.value = value.and_then(|value| self.arena.store(value));
        if has_key && item.value.is_some() == value.is_some() {
            Ok(())
        } else if self.txns.len() == 1 {
            Err(TooLarge::Arena.into())
        } else {
            Err(SubmitError::Full)
        }
    }

    /// Frees a transaction that is in no list.
    pub(super) fn discard(&mut self, txn: Handle) {
        for item in &self.items[self.span(txn)] {
            if let Some(value) = item.value {
                self.arena.free(value);
            }
            if let Key::Long(key) = item.key {
                self.arena.free(key);
            }
        }
        self.txns.remove(txn);
    }

    /// Starts the transaction from the beginning, once it has a session with every participant.
    pub(super) fn begin_attempt(&mut self, txn: Handle) {
        let Transaction {
            involved, is_write, ..
        } = self.txns[txn];
        let Some(first) = involved.first() else {
            return self.finish(txn, Outcome::Committed);
        };
        let mut missing = PartitionSet::default();
        for partition in involved.iter() {
            if !self.has_session(partition, is_write) {
                missing.insert(partition);
            }
        }
        if !missing.is_empty() {
            return self.enter(txn, Phase::Connecting, missing);
        }
        let terms = self.contacts[usize::from(first)].terms;
        for partition in involved.iter() {
            let contact = &self.contacts[usize::from(partition)];
            if contact.terms != terms {
                return self.finish(txn, Outcome::Aborted(Cause::Mismatch(partition)));
            }
            let (boot, session, since) = (contact.boot, contact.session, contact.tick);
            let leg = self.leg_mut(txn, partition);
            *leg = Leg {
                boot,
                session,
                since,
                queued: leg.queued,
                ..Leg::default()
            };
        }
        let (algorithm, limits) = terms;
        self.txns[txn].algorithm = algorithm;
        match self.check_limits(txn, &limits) {
            Err(limit) => self.finish(txn, Outcome::Aborted(Cause::TooLarge(limit))),
            Ok(()) if is_write => self.begin_write(txn),
            Ok(()) => self.begin_read(txn),
        }
    }

    fn check_limits(&self, txn: Handle, limits: &Limits) -> Result<(), TooLarge> {
        let state = &self.txns[txn];
        if state.len > limits.max_txn_keys {
            return Err(TooLarge::Keys(limits.max_txn_keys.into()));
        }
        let items = &self.items[self.span(txn)];
        if items
            .iter()
            .any(|item| self.key(item).len() > limits.max_key_bytes.into())
        {
            return Err(TooLarge::Key(limits.max_key_bytes.into()));
        }
        if state.is_write {
            self.check_write_limits(txn, limits)
        } else {
            Ok(())
        }
    }

    /// Moves to `phase`, which needs an answer from each of `waiting`, and asks them.
    pub(super) fn enter(&mut self, txn: Handle, phase: Phase, waiting: PartitionSet) {
        let state = &mut self.txns[txn];
        (state.phase, state.waiting, state.doublings) = (phase, waiting, 0);
        for partition in waiting.iter() {
            self.ask(txn, partition);
        }
        self.wake_after(txn, self.config.retransmit_ns);
    }

    /// Makes the current phase's message to `partition` due.
    pub(super) fn ask(&mut self, txn: Handle, partition: u16) {
        let contact = &mut self.contacts[usize::from(partition)];
        if !contact.ready {
            contact.hello_due = true;
            self.sendable.insert(partition);
        }
        let at = self.leg_index(txn.index(), partition);
        let (leg, phase) = (&mut self.legs[at], self.txns[txn].phase);
        // While one-sided reads are out, their misses gather into one request.
        if matches!(phase, Phase::Connecting)
            || (matches!(phase, Phase::FirstRound) && leg.fetching > 0)
        {
            return;
        }
        leg.due = true;
        if !core::mem::replace(&mut leg.queued, true) {
            self.queues[usize::from(partition)]
                .push_back(txn.index())
                .expect("a slot is queued once");
        }
        self.sendable.insert(partition);
    }

    pub(super) fn wake_after(&mut self, txn: Handle, delay_ns: u64) {
        let state = &mut self.txns[txn];
        state.wake_at_ns = self.clock.after(delay_ns).min(state.deadline_ns);
        self.timer_ns = self.timer_ns.min(state.wake_at_ns);
    }

    /// Acts on a transaction whose timer has run out.
    pub(super) fn wake(&mut self, txn: Handle) {
        let Transaction {
            phase,
            waiting,
            deadline_ns,
            ..
        } = self.txns[txn];
        if self.clock.now_ns() >= deadline_ns {
            return self.expire(txn);
        }
        match phase {
            Phase::Resting(_) => return self.begin_attempt(txn),
            // Whoever has not heard of the abort learns of it from the other participants.
            Phase::Aborting {
                cause,
                certain: true,
            } => return self.end_attempt(txn, cause),
            Phase::FirstRound => self.abandon_fetches(txn),
            _ => {}
        }
        self.counters.retransmissions += 1;
        waiting
            .iter()
            .for_each(|partition| self.ask(txn, partition));
        let doublings = (self.txns[txn].doublings + 1).min(MAX_DOUBLINGS);
        self.txns[txn].doublings = doublings;
        self.wake_after(
            txn,
            self.config.retransmit_ns.saturating_mul(1 << doublings),
        );
    }

    fn expire(&mut self, txn: Handle) {
        let Transaction {
            phase,
            waiting,
            setback,
            doublings,
            ..
        } = self.txns[txn];
        let silence = Cause::TimedOut(waiting.first().unwrap_or(0));
        // A phase that has only just begun says less than what ended the attempt before it.
        let cause = setback.filter(|_| doublings == 0).unwrap_or(silence);
        let outcome = match phase {
            Phase::Preparing => {
                let grace_ns = self.config.retransmit_ns.saturating_mul(2);
                self.txns[txn].deadline_ns = self.clock.after(grace_ns);
                self.txns[txn].last_attempt = true;
                return self.begin_abort(txn, cause, false);
            }
            Phase::Committing { doubt } => Outcome::Unknown(doubt.unwrap_or(silence)),
            Phase::Aborting {
                cause,
                certain: false,
            } => Outcome::Unknown(cause),
            Phase::Aborting { cause, .. } | Phase::Resting(cause) => Outcome::Aborted(cause),
            _ => Outcome::Aborted(cause),
        };
        self.finish(txn, outcome);
    }

    pub(super) fn finish(&mut self, txn: Handle, outcome: Outcome) {
        let state = &mut self.txns[txn];
        (state.phase, state.waiting) = (Phase::Done(outcome), PartitionSet::default());
        match outcome {
            Outcome::Committed if state.is_write => self.counters.writes += 1,
            Outcome::Committed => self.counters.reads += 1,
            Outcome::Aborted(_) => self.counters.aborted += 1,
            Outcome::Unknown(_) => {
                self.known_from = self.known_from.max(state.number + 1);
                self.counters.unknown += 1;
            }
        }
        self.active.remove(&mut self.txns, txn);
        self.finished.push_back(&mut self.txns, txn);
    }

    /// The transactions that have not ended.
    pub(super) fn unfinished(&self) -> impl Iterator<Item = (Handle, &Transaction)> {
        let entry = |txn: Option<Handle>| txn.map(|txn| (txn, &self.txns[txn]));
        core::iter::successors(entry(self.active.front()), move |(_, state)| {
            entry(state.link.next())
        })
    }

    /// Calls `visit` on each transaction that has not ended. It may end the one that it is given.
    pub(super) fn for_each_active(&mut self, mut visit: impl FnMut(&mut Self, Handle)) {
        let mut next = self.active.front();
        while let Some(txn) = next {
            next = self.txns[txn].link.next();
            visit(self, txn);
        }
    }
}
