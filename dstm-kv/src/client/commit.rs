//! Committing, which is one swap of the status, and tidying up afterwards.

use super::outcome::{Cause, Event, Outcome, Use};
use super::state::{Flight, Hold, Phase, STATUS, Step, Work};
use crate::command::{Reply, Token};
use crate::items::{Locator, Status};

impl Work<'_, '_> {
    pub(super) fn commit(&mut self) {
        if self.keys().all(|at| self.lanes[at].new.is_none()) {
            return self.end(Outcome::Committed);
        }
        for lane in &mut self.lanes[STATUS + 1..self.slot.lanes] {
            match (lane.new, lane.is_exposed) {
                (Some(_), true) if !lane.wants_lock() => lane.usage = Some(Use::Update),
                (Some(_), false) => lane.usage = Some(Use::Write),
                (None, false) => lane.usage = None,
                _ => {}
            }
        }
        self.slot.is_committing = true;
        self.acquire();
    }

    /// Stores the values that do not fit in the status. They never change, so a late `add` does no harm.
    pub(super) fn upload(&mut self) {
        self.slot.phase = Phase::Upload;
        let mut room = self.shared.config.inline_bytes as usize;
        for at in self.keys() {
            match room.checked_sub(
                self.lanes[at]
                    .new
                    .flatten()
                    .map_or(0, |new| new.range().len()),
            ) {
                Some(left) => room = left,
                None => {
                    self.lanes[at].is_apart = true;
                    self.go(at, Step::Upload);
                }
            }
        }
    }

    pub(super) fn on_upload(&mut self, at: usize, reply: Reply<'_>) -> Result<(), Cause> {
        match reply {
            Reply::Full => return Err(Cause::StoreFull),
            Reply::Done | Reply::Changed => self.go(at, Step::Idle),
            _ => self.retry(at, Step::Upload),
        }
        Ok(())
    }

    /// The locators' tokens are read in the same round, so that their release can leave at once.
    pub(super) fn send_commit(&mut self) {
        self.enter(Phase::Commit);
        self.go(STATUS, Step::Commit);
        for at in self.keys() {
            if self.lanes[at].hold == Hold::Yes(None) {
                self.go(at, Step::Peek);
            }
        }
    }

    fn decide(&mut self, outcome: Outcome) {
        self.slot.outcome = Some(outcome);
        self.go(STATUS, Step::Idle);
    }

    pub(super) fn on_commit(&mut self, reply: Reply<'_>) {
        match reply {
            Reply::Done => self.decide(Outcome::Committed),
            Reply::Full if !self.slot.is_in_doubt => {
                self.decide(Outcome::Aborted(Cause::StoreFull))
            }
            Reply::Full | Reply::Lost => {
                self.slot.is_in_doubt = true;
                self.retry(STATUS, Step::Read);
            }
            // A swap that failed may be the repeat of one that did not.
            _ => self.go(STATUS, Step::Read),
        }
    }

    /// What the status says after a commit that did not say `Done`.
    pub(super) fn on_verdict(&mut self, found: Option<(Token, &[u8])>) {
        let own = self.lanes[STATUS].token.map(|token| token.value);
        match found.map(|(token, bytes)| (token, Status::decode(bytes))) {
            Some((_, Ok(Status::Committed(_)))) => self.decide(Outcome::Committed),
            Some((_, Ok(Status::Aborted(token)))) if Some(token) == own => {
                self.decide(Outcome::Aborted(Cause::Conflict))
            }
            Some((token, Ok(Status::Active(_)))) if Some(token.value) == own => {
                self.lanes[STATUS].token = Some(token);
                self.go(STATUS, Step::Commit);
            }
            _ => self.decide(Outcome::Unknown(Cause::StatusGone)),
        }
    }

    /// Tells the caller, and frees the keys if the outcome is known.
    pub(super) fn end(&mut self, outcome: Outcome) {
        let counters = &mut self.shared.counters;
        *match outcome {
            Outcome::Committed => &mut counters.committed,
            Outcome::Aborted(_) => &mut counters.aborted,
            Outcome::Unknown(_) => &mut counters.unknown,
        } += u64::from(self.slot.sweep.is_none());
        self.slot.outcome = Some(outcome);
        self.announce(Event::Ended(self.handle(), outcome));
        if matches!(outcome, Outcome::Unknown(_)) || self.slot.sweep.is_some() {
            return self.finish();
        }
        // No lock is still on its way once all have been seen to hold.
        self.slot.keeps_status &= self.keys().any(|at| self.lanes[at].hold == Hold::Perhaps);
        self.enter(Phase::Release);
        self.go(STATUS, Step::Idle);
        for at in self.keys() {
            match self.lanes[at] {
                lane if lane.step == Step::Lock && lane.flight == Flight::Sent => {}
                lane if lane.hold == Hold::No => self.go(at, Step::Idle),
                lane => self.go(
                    at,
                    if matches!(lane.hold, Hold::Yes(Some(_))) {
                        Step::Release
                    } else {
                        Step::Peek
                    },
                ),
            }
        }
    }

    pub(super) fn on_peek(&mut self, at: usize, found: Option<(Token, Locator<'_>)>) {
        let own = found.filter(|(_, locator)| locator.owner == Some(self.slot.id));
        let is_releasing = self.slot.phase == Phase::Release;
        self.lanes[at].hold = own.map_or(Hold::No, |(token, _)| Hold::Yes(Some(token)));
        self.go(
            at,
            if own.is_some() && is_releasing {
                Step::Release
            } else {
                Step::Idle
            },
        );
    }

    pub(super) fn leave_to_others(&mut self, at: usize) {
        self.slot.keeps_status = true;
        self.go(at, Step::Idle);
    }

    /// For `Release`, and for a `Lock` that was in flight at the end.
    pub(super) fn on_release(&mut self, at: usize, reply: Reply<'_>) {
        match (self.lanes[at].step, reply) {
            (Step::Release, Reply::Done) => self.go(at, Step::Idle),
            (Step::Release, Reply::Full) => self.leave_to_others(at),
            (step, Reply::Lost) => {
                self.slot.keeps_status |= step == Step::Lock;
                self.retry(at, Step::Peek);
            }
            _ => self.go(at, Step::Peek),
        }
    }

    /// No locator needs the status or the value items any more, unless `keeps_status`.
    pub(super) fn remove(&mut self) {
        self.enter(Phase::Remove);
        if self.slot.has_status && !self.slot.keeps_status {
            self.go(STATUS, Step::Remove);
            for at in self.keys() {
                if self.lanes[at].is_apart {
                    self.go(at, Step::Discard);
                }
            }
        }
    }

    /// Frees its memory, and its slot too if its end has been polled.
    pub(super) fn finish(&mut self) {
        (0..self.slot.lanes).for_each(|at| self.clear_lane(at));
        (self.slot.phase, self.slot.lanes) = (Phase::Over, 0);
        if self.slot.event.is_none() {
            self.slot.phase = Phase::Vacant;
            assert!(
                self.shared.vacant.push_back(self.number).is_ok(),
                "there is room for every slot"
            );
        }
    }
}
