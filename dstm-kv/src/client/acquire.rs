//! Opening keys: reading them, locking those to be written, and validating.
//!
//! Every value is read before the validation begins, and confirmed after it, so all belong together
//! at that moment. A writer holds its locks from before then until it commits, and whoever meets an
//! active owner waits or aborts it. So that moment is its place in the serial order.

use super::outcome::{Cause, Damage, Event, Use};
use super::state::{Hold, Phase, STATUS, Step, Work};
use crate::command::{Reply, Token};
use crate::items::{Locator, Status};

impl Work<'_, '_> {
    fn participants(&self) -> impl Iterator<Item = usize> {
        self.keys().filter(|&at| self.lanes[at].usage.is_some())
    }

    /// A missing key gets an empty locator, whose token shows whether the key has come and gone
    /// meanwhile. Only a key that is read alone can do without.
    fn needs_token(&self, at: usize) -> bool {
        self.lanes[at].wants_lock() || self.participants().nth(1).is_some()
    }

    pub(super) fn acquire(&mut self) {
        self.enter(Phase::Acquire);
        (self.slot.unready, self.slot.needs_check) = (0, false);
        let (mut locks, mut is_new) = (false, false);
        for at in self.keys() {
            let lane = self.lanes[at];
            let Some(usage) = lane.usage else { continue };
            let lacks_token = lane.is_fetched && lane.token.is_none() && self.needs_token(at);
            if !lane.is_fetched || lacks_token {
                self.go(
                    at,
                    if usage == Use::Write || lacks_token {
                        Step::Create { waits: false }
                    } else {
                        Step::Read
                    },
                );
                self.slot.unready += usize::from(lane.wants_lock());
                is_new = true;
            }
            locks |= lane.wants_lock() && !lane.is_held();
            // A commit fails anyway if a lock has been taken away.
            self.slot.needs_check |=
                !lane.wants_lock() || (lane.is_held() && !self.slot.is_committing);
        }
        self.slot.needs_check &= locks || is_new;
        if locks && !self.slot.has_status {
            // Its token is read before any lock is sent. A commit with that token then proves that the
            // status has been active for as long as any lock has been held.
            self.go(STATUS, Step::Create { waits: false });
            (self.slot.has_status, self.slot.unready) = (true, self.slot.unready + 1);
        }
        if self.slot.unready == 0 {
            self.lock_all();
        }
    }

    fn lock_all(&mut self) {
        for at in self.keys() {
            if self.lanes[at].wants_lock() && !self.lanes[at].is_held() {
                self.go(at, Step::Lock);
            }
        }
    }

    fn note_ready(&mut self) {
        self.slot.unready -= 1;
        if self.slot.unready == 0 {
            self.lock_all();
        }
    }

    pub(super) fn on_create(&mut self, at: usize, reply: Reply<'_>) -> Result<(), Cause> {
        match reply {
            Reply::Full => return Err(Cause::StoreFull),
            Reply::Lost => self.retry(at, Step::Read),
            _ => self.go(at, Step::Read),
        }
        Ok(())
    }

    pub(super) fn on_own_status(&mut self, found: Option<(Token, &[u8])>) -> Result<(), Cause> {
        let Some((token, bytes)) = found else {
            self.go(STATUS, Step::Create { waits: true });
            return Ok(());
        };
        if !matches!(
            Status::decode(bytes).map_err(Damage::Unreadable)?,
            Status::Active(_)
        ) {
            return Err(Cause::Conflict);
        }
        self.lanes[STATUS].token = Some(token);
        self.go(STATUS, Step::Idle);
        self.note_ready();
        Ok(())
    }

    pub(super) fn on_locator(
        &mut self,
        at: usize,
        found: Option<(Token, Locator<'_>)>,
    ) -> Result<(), Cause> {
        let lane = self.lanes[at];
        let (token, value) = found.map_or((None, None), |(token, locator)| {
            (Some(token), locator.value)
        });
        // A lock that seemed to fail may be an earlier try's success.
        if found.is_some_and(|(_, locator)| locator.owner == Some(self.slot.id)) {
            self.lanes[at].hold = Hold::Yes(token);
            self.go(at, Step::Idle);
            return Ok(());
        }
        let owner = found.and_then(|(token, locator)| Some((token, locator.owner?)));
        if lane.is_exposed
            && (value.is_some() != lane.old.is_some()
                || owner.is_some()
                || lane.token.is_some_and(|old| Some(old) != token))
        {
            return Err(Cause::Conflict);
        }
        if let Some((token, owner)) = owner {
            return self.meet_owner(at, token, owner, value);
        }
        if token.is_none() && self.needs_token(at) {
            // The first try does not wait for the answer to its `add`.
            self.go(
                at,
                Step::Create {
                    waits: lane.usage == Some(Use::Write) || lane.is_fetched,
                },
            );
            self.lanes[at].is_fetched = true;
            return Ok(());
        }
        if !lane.is_exposed {
            self.set_old(at, value)?;
        }
        (self.lanes[at].token, self.lanes[at].is_fetched) = (token, true);
        match (lane.wants_lock(), lane.hold) {
            (false, _) => self.go(at, Step::Idle),
            (true, Hold::No) => {
                self.go(at, Step::Idle);
                self.note_ready();
            }
            (true, _) => {
                // It was read after other locks were sent, so those do not confirm it.
                self.slot.needs_check |= !self.slot.is_committing;
                self.go(at, Step::Lock);
            }
        }
        Ok(())
    }

    pub(super) fn on_lock(&mut self, at: usize, reply: Reply<'_>) -> Result<(), Cause> {
        match reply {
            Reply::Done => {
                self.lanes[at].hold = Hold::Yes(None);
                self.go(at, Step::Idle);
            }
            Reply::Full => return Err(Cause::StoreFull),
            Reply::Lost => {
                self.slot.keeps_status = true;
                self.retry(at, Step::Read);
            }
            _ => self.go(at, Step::Read),
        }
        Ok(())
    }

    /// Every lane has what it was sent for.
    pub(super) fn after_acquire(&mut self) {
        if !self.slot.needs_check || self.participants().nth(1).is_none() {
            return self.after_validation();
        }
        self.slot.phase = Phase::Validate;
        for at in self.keys() {
            if self.lanes[at].usage.is_some() {
                self.go(at, Step::Check);
            }
        }
    }

    pub(super) fn on_check(
        &mut self,
        at: usize,
        found: Option<(Token, Locator<'_>)>,
    ) -> Result<(), Cause> {
        let (lane, (token, locator)) = (&mut self.lanes[at], found.ok_or(Cause::Conflict)?);
        match lane.is_held() {
            true if locator.owner == Some(self.slot.id) => lane.hold = Hold::Yes(Some(token)),
            false if lane.token == Some(token) => {}
            _ => return Err(Cause::Conflict),
        }
        self.go(at, Step::Idle);
        Ok(())
    }

    pub(super) fn after_validation(&mut self) {
        if self.slot.is_committing {
            return self.upload();
        }
        self.keys()
            .for_each(|at| self.lanes[at].is_exposed = self.lanes[at].usage.is_some());
        self.slot.phase = Phase::Ready;
        self.announce(Event::Opened(self.handle()));
    }
}
