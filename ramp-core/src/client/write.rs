//! Write transactions: prepare everywhere, then commit everywhere.
//!
//! Each participant answers a prepare with a time above all its commits, and the write commits at
//! the highest of them. So no client's clock takes part in the order of writes.

use txkit_base::{Handle, TooLarge, Writer};

use super::Client;
use super::outcome::{Cause, Outcome};
use super::transaction::{Phase, Step, Transaction};
use crate::ids::{PartitionSet, WriteId};
use crate::limits::Limits;
use crate::manifest::Manifest;
use crate::wire::{Abort, Change, Commit, PrepareHead, Progress, Standing, Status};

impl Transaction {
    /// Whether partitions may hold this write's current attempt.
    pub(super) fn is_in_flight(&self) -> bool {
        matches!(
            self.phase,
            Phase::Preparing | Phase::Committing { .. } | Phase::Aborting { .. }
        )
    }
}

impl Client<'_> {
    /// Of several changes to one key, the last one counts.
    pub(super) fn drop_overwritten_items(&mut self, txn: Handle) {
        let span = self.span(txn);
        for rank in span.clone() {
            let (fingerprint, position) = self.by_fingerprint[rank];
            let item = |position: u16| &self.items[span.start + usize::from(position)];
            let overwritten = self.by_fingerprint[rank + 1..span.end]
                .iter()
                .take_while(|later| later.0 == fingerprint)
                .any(|later| self.key(item(later.1)) == self.key(item(position)));
            if overwritten {
                self.items[span.start + usize::from(position)].step = Step::Idle;
            }
        }
    }

    pub(super) fn check_write_limits(&self, txn: Handle, limits: &Limits) -> Result<(), TooLarge> {
        let max_value_bytes = limits.max_value_bytes as usize;
        let mut values = self.items[self.span(txn)]
            .iter()
            .filter_map(|item| item.value);
        if values.any(|value| self.arena[value].len() > max_value_bytes) {
            return Err(TooLarge::Value(limits.max_value_bytes));
        }
        for partition in self.txns[txn].involved.iter() {
            let mut counter = Writer::new(&mut []);
            self.encode_prepare(txn, partition, &mut counter);
            if counter.position() > limits.max_message_bytes as usize {
                return Err(TooLarge::Message(limits.max_message_bytes));
            }
        }
        Ok(())
    }

    pub(super) fn begin_write(&mut self, txn: Handle) {
        let state = &mut self.txns[txn];
        (state.number, state.time) = (self.next_sequence, 0);
        self.next_sequence += 1;
        self.enter(txn, Phase::Preparing, self.txns[txn].involved);
    }

    fn write_id(&self, txn: Handle) -> WriteId {
        WriteId {
            client: self.identity.unwrap_or_default(),
            sequence: self.txns[txn].number,
        }
    }

    pub(super) fn encode_write(&self, txn: Handle, partition: u16, out: &mut Writer<'_>) {
        let (state, leg, write) = (
            &self.txns[txn],
            self.leg(txn, partition),
            self.write_id(txn),
        );
        match state.phase {
            Phase::Committing { .. } => Commit {
                write,
                boot: leg.boot,
                time: state.time,
            }
            .encode(out),
            Phase::Aborting { certain, .. } => {
                Abort {
                    write,
                    boot: leg.boot,
                    session: leg.session,
                    certain,
                }
                .encode(out);
            }
            _ => self.encode_prepare(txn, partition, out),
        }
    }

    fn encode_prepare(&self, txn: Handle, partition: u16, out: &mut Writer<'_>) {
        let Transaction {
            algorithm,
            involved,
            ..
        } = self.txns[txn];
        let items = &self.items[self.span(txn)];
        // A write that is stuck elsewhere must not keep this partition's records alive.
        let in_flight = self
            .unfinished()
            .filter(|(_, state)| state.is_in_flight() && state.involved.contains(partition));
        let done_below = in_flight.map(|(_, state)| state.number).min().unwrap_or(0);
        let progress = Progress {
            known_from: self.known_from,
            done_below,
        };
        PrepareHead {
            write: self.write_id(txn),
            seen: self.seen,
            progress,
        }
        .encode(out);
        let fingerprints = items.iter().map(|item| item.fingerprint);
        Manifest::encode(
            out,
            algorithm,
            involved,
            |other| self.leg(txn, other).boot,
            fingerprints,
        );
        involved
            .iter()
            .for_each(|other| out.u64(self.leg(txn, other).session));
        for item in items
            .iter()
            .filter(|item| item.partition == partition && item.step == Step::Wanted)
        {
            let value = item.value.map(|value| &self.arena[value]);
            Change {
                key: self.key(item),
                value,
            }
            .encode(out);
        }
    }

    pub(super) fn on_status(&mut self, partition: u16, status: Status) {
        let found = self
            .unfinished()
            .find(|(_, state)| state.is_in_flight() && state.number == status.write.sequence);
        let Some((txn, state)) = found else { return };
        if status.write != self.write_id(txn) || !state.waiting.contains(partition) {
            return;
        }
        let (phase, standing) = (state.phase, status.standing);
        let gone = matches!(standing, Standing::Forgotten | Standing::Restarted);
        let (leg, contact) = (
            self.leg(txn, partition),
            &self.contacts[usize::from(partition)],
        );
        if (leg.boot, leg.session) == (contact.boot, contact.session) {
            if gone {
                self.distrust(partition);
            } else {
                self.contacts[usize::from(partition)].confirmed_ns = self.clock.now_ns();
            }
        }
        let cause = match standing {
            Standing::Busy | Standing::Full => Cause::Full(partition),
            _ if gone => Cause::Forgotten(partition),
            _ => Cause::Contended(partition),
        };
        let state = &mut self.txns[txn];
        match (phase, standing) {
            (Phase::Preparing, Standing::Prepared(proposal)) => {
                state.time = state.time.max(proposal)
            }
            // A late reply, or a participant that now waits for the others' word.
            (_, Standing::Prepared(_)) => return,
            (Phase::Committing { .. }, Standing::Committed(_)) => {}
            (Phase::Committing { .. }, _) => {
                state.phase = Phase::Committing {
                    doubt: Some(Cause::Forgotten(partition)),
                };
            }
            (_, Standing::Committed(time)) => {
                state.time = time;
                let mut others = state.involved;
                others.remove(partition);
                self.enter(txn, Phase::Committing { doubt: None }, others);
            }
            (Phase::Aborting { cause, certain }, _) => {
                state.phase = Phase::Aborting {
                    cause,
                    certain: certain || !gone,
                };
            }
            _ => {
                state.last_attempt |= standing == Standing::Full;
                self.begin_abort(txn, cause, !gone);
            }
        }
        self.txns[txn].waiting.remove(partition);
        if self.txns[txn].waiting.is_empty() {
            self.end_phase(txn);
        }
    }

    fn end_phase(&mut self, txn: Handle) {
        let Transaction {
            phase,
            involved,
            time,
            ..
        } = self.txns[txn];
        match phase {
            Phase::Committing { doubt } => {
                self.seen = self.seen.max(time);
                self.finish(txn, doubt.map_or(Outcome::Committed, Outcome::Unknown));
            }
            Phase::Aborting {
                cause,
                certain: true,
            } => self.end_attempt(txn, cause),
            Phase::Aborting { cause, .. } => self.finish(txn, Outcome::Unknown(cause)),
            _ => self.enter(txn, Phase::Committing { doubt: None }, involved),
        }
    }

    /// The participants commit without the client once all have prepared, so giving up is only a
    /// request. The write has aborted when one of them grants it, or was never sent the write.
    pub(super) fn begin_abort(&mut self, txn: Handle, cause: Cause, refused: bool) {
        let involved = self.txns[txn].involved;
        let certain = refused
            || involved
                .iter()
                .any(|partition| !self.leg(txn, partition).sent);
        self.enter(txn, Phase::Aborting { cause, certain }, involved);
    }

    /// The attempt has aborted for certain: rests before the next one, or gives up.
    pub(super) fn end_attempt(&mut self, txn: Handle, cause: Cause) {
        let state = &mut self.txns[txn];
        if state.last_attempt {
            return self.finish(txn, Outcome::Aborted(cause));
        }
        state.attempts = (state.attempts + 1).min(10);
        (state.phase, state.waiting) = (Phase::Resting(cause), PartitionSet::default());
        state.setback = Some(cause);
        let longest_ns = self.config.retransmit_ns >> (10 - state.attempts);
        let rest_ns = self.rng.between(longest_ns / 2, longest_ns);
        self.counters.write_retries += 1;
        self.wake_after(txn, rest_ns);
    }
}
