//! What a client keeps for a transaction. Its status and each of its keys has a *lane*, with one
//! command in flight at a time.

use txkit_base::{Arena, Block, Clock, Ring, Rng};

use super::config::{ClientConfig, ClientCounters};
use super::outcome::{Cause, Damage, Event, Outcome, SweepRule, Txn, Use};
use crate::command::Token;
use crate::names::TxnId;

/// The lane of the transaction's own status.
pub(super) const STATUS: usize = 0;

/// A lane's next command. Those that name no item are for the lane's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Step {
    #[default]
    Idle,
    /// Adds an active status or an empty locator. Unless it `waits`, the read follows at once.
    Create {
        waits: bool,
    },
    Read,
    /// Takes a locator.
    Lock,
    /// Reads a locator again, to validate it.
    Check,
    /// Reads a locator for the token that its release needs.
    Peek,
    Release,
    /// Adds the value item of a key, and removes it.
    Upload,
    Discard,
    Commit,
    Remove,
    /// The rest deal with an owner: read its status, abort it, read its value, and free the locator.
    Inquire,
    Overrule(Token),
    Download(u32),
    Settle,
    ReadHorizon,
    RaiseHorizon(Option<Token>),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Flight {
    #[default]
    Ready,
    Sent,
    AsleepUntil(u64),
}

/// How far a key is from being owned.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Hold {
    #[default]
    No,
    /// A lock has been sent.
    Perhaps,
    /// With the locator's token, once that has been read.
    Yes(Option<Token>),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Lane {
    pub(super) step: Step,
    pub(super) flight: Flight,
    /// Rises with each step, so that a reply to an earlier one is ignored.
    pub(super) sequence: u32,
    pub(super) is_queued: bool,
    pub(super) name: Option<Block>,
    pub(super) hash: u64,
    /// None while the key has only been set.
    pub(super) usage: Option<Use>,
    /// The item's token, and the key's value, as last read.
    pub(super) token: Option<Token>,
    pub(super) old: Option<Block>,
    pub(super) is_fetched: bool,
    /// The caller may have seen `old`, so it must not change.
    pub(super) is_exposed: bool,
    /// What the transaction has made of the key.
    pub(super) new: Option<Option<Block>>,
    /// Whether `new` goes in a value item.
    pub(super) is_apart: bool,
    pub(super) hold: Hold,
    /// The owner that is in the way, and the bound of the next wait for it.
    pub(super) owner: TxnId,
    pub(super) backoff_ns: u64,
    /// What is wrong, if the locator turns out to have kept its token.
    pub(super) suspicion: Option<Damage>,
}

impl Lane {
    pub(super) fn wants_lock(&self) -> bool {
        matches!(self.usage, Some(Use::Write | Use::Update))
    }

    pub(super) fn is_held(&self) -> bool {
        matches!(self.hold, Hold::Yes(_))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Phase {
    #[default]
    Vacant,
    /// Waiting for the caller.
    Ready,
    /// Reading keys, and locking those to be written.
    Acquire,
    Validate,
    Upload,
    Commit,
    /// The outcome is known, and the keys are rolled forward or back.
    Release,
    Remove,
    /// Waiting only for its end to be polled.
    Over,
    Sweep,
}

/// What a sweep is of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Quarry {
    Locator,
    /// With how many bytes of a committed one's writes have been settled.
    Status(usize),
    Value,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    pub(super) generation: u32,
    pub(super) phase: Phase,
    /// For a sweep, the transaction that the item is of.
    pub(super) id: TxnId,
    pub(super) priority: u32,
    /// How many lanes it uses, the status's included, and how many of those are not idle.
    pub(super) lanes: usize,
    pub(super) busy: usize,
    /// No lock is sent until this many more lanes are ready, the status's among them.
    pub(super) unready: usize,
    /// The locks alone do not show that all its reads belong together.
    pub(super) needs_check: bool,
    pub(super) is_committing: bool,
    pub(super) has_status: bool,
    /// A commit was lost, and may yet take effect.
    pub(super) is_in_doubt: bool,
    /// A locator may be left that needs the status, so that stays for a sweep.
    pub(super) keeps_status: bool,
    pub(super) outcome: Option<Outcome>,
    pub(super) deadline_ns: u64,
    /// No lane wakes before this.
    pub(super) wake_ns: u64,
    pub(super) event: Option<Event>,
    pub(super) sweep: Option<(Quarry, SweepRule)>,
}

/// What all of a client's transactions share.
pub(super) struct Shared<'m> {
    pub(super) config: ClientConfig,
    pub(super) clock: Clock,
    pub(super) rng: Rng,
    pub(super) arena: Arena<'m>,
    /// Lanes that may have a command, and slots that have an event.
    pub(super) ready: Ring<'m, u32>,
    pub(super) events: Ring<'m, u16>,
    pub(super) vacant: Ring<'m, u16>,
    pub(super) counters: ClientCounters,
}

/// One transaction, with all that it can change.
pub(super) struct Work<'w, 'm> {
    pub(super) number: u16,
    pub(super) slot: &'w mut Slot,
    pub(super) lanes: &'w mut [Lane],
    pub(super) shared: &'w mut Shared<'m>,
}

impl Work<'_, '_> {
    pub(super) fn handle(&self) -> Txn {
        Txn {
            slot: self.number,
            generation: self.slot.generation,
        }
    }

    pub(super) fn keys(&self) -> core::ops::Range<usize> {
        STATUS + 1..self.slot.lanes
    }

    /// Sets a lane's next step. Whatever it has in flight is forgotten.
    #[inline]
    pub(super) fn go(&mut self, at: usize, step: Step) {
        let lane = &mut self.lanes[at];
        self.slot.busy =
            self.slot.busy + usize::from(step != Step::Idle) - usize::from(lane.step != Step::Idle);
        (lane.step, lane.flight, lane.sequence) =
            (step, Flight::Ready, lane.sequence.wrapping_add(1));
        if step != Step::Idle && !core::mem::replace(&mut lane.is_queued, true) {
            let number = usize::from(self.number) * self.lanes.len() + at;
            assert!(
                self.shared.ready.push_back(number as u32).is_ok(),
                "there is room for every lane"
            );
        }
    }

    pub(super) fn go_after(&mut self, at: usize, step: Step, delay_ns: u64) {
        self.go(at, step);
        let wake_ns = self.shared.clock.after(delay_ns);
        (self.lanes[at].flight, self.slot.wake_ns) =
            (Flight::AsleepUntil(wake_ns), self.slot.wake_ns.min(wake_ns));
    }

    /// For a command that was lost.
    pub(super) fn retry(&mut self, at: usize, step: Step) {
        self.go_after(at, step, self.shared.config.retry_ns);
    }

    pub(super) fn enter(&mut self, phase: Phase) {
        (self.slot.phase, self.slot.deadline_ns) = (
            phase,
            self.shared.clock.after(self.shared.config.timeout_ns),
        );
    }

    /// An end takes the place of an opening that has not been polled.
    pub(super) fn announce(&mut self, event: Event) {
        if self.slot.event.replace(event).is_none() {
            assert!(
                self.shared.events.push_back(self.number).is_ok(),
                "there is room for every slot"
            );
        }
    }

    pub(super) fn set_old(&mut self, at: usize, value: Option<&[u8]>) -> Result<(), Cause> {
        self.lanes[at]
            .old
            .take()
            .into_iter()
            .for_each(|old| self.shared.arena.free(old));
        self.lanes[at].old = value
            .map(|value| self.shared.arena.store(value).ok_or(Cause::ArenaFull))
            .transpose()?;
        Ok(())
    }

    pub(super) fn name(&self, at: usize) -> &[u8] {
        self.lanes[at]
            .name
            .map_or(&[], |name| &self.shared.arena[name])
    }

    pub(super) fn clear_lane(&mut self, at: usize) {
        self.go(at, Step::Idle);
        let Lane {
            name,
            old,
            new,
            sequence,
            is_queued,
            ..
        } = self.lanes[at];
        [name, old, new.flatten()]
            .into_iter()
            .flatten()
            .for_each(|block| self.shared.arena.free(block));
        self.lanes[at] = Lane {
            sequence,
            is_queued,
            ..Lane::default()
        };
    }
}
