//! Removes one item that a dead or unlucky client has left behind.
//!
//! Nothing depends on a sweep seeing every item, or on their order. A committed status names its own
//! locators, and any other that is missed is recognised by the horizon.

use txkit_base::Reader;

use super::outcome::{Cause, Damage};
use super::state::{Phase, Quarry, STATUS, Step, Work};
use crate::command::{Reply, Token};
use crate::items::{Locator, Status, Writes};
use crate::names::{Kind, Name, TxnId};

/// The lane of a locator or a value item.
const ITEM: usize = STATUS + 1;

impl Work<'_, '_> {
    fn set_quarry(&mut self, quarry: Quarry) {
        self.slot.sweep = self.slot.sweep.map(|(_, rule)| (quarry, rule));
    }

    fn is_young(&self, id: TxnId) -> bool {
        self.slot
            .sweep
            .is_some_and(|(_, rule)| id.began_ns() > rule.began_before_ns)
    }

    pub(super) fn start_sweep(&mut self, name: &[u8], kind: Kind) -> Result<(), Cause> {
        self.slot.lanes = ITEM + 1;
        self.lanes[ITEM].name = Some(self.shared.arena.store(name).ok_or(Cause::ArenaFull)?);
        let (quarry, id) = match kind {
            Kind::Locator => {
                self.go(ITEM, Step::Read);
                return Ok(());
            }
            Kind::Status(id) => (Quarry::Status(0), id),
            Kind::Value(id) => (Quarry::Value, id),
        };
        self.set_quarry(quarry);
        (self.slot.id, self.lanes[STATUS].owner) = (id, id);
        if !self.is_young(id) {
            self.go(STATUS, Step::Read);
        }
        Ok(())
    }

    pub(super) fn on_swept_locator(
        &mut self,
        quarry: Quarry,
        found: Option<(Token, Locator<'_>)>,
    ) -> Result<(), Cause> {
        let repairs = self.slot.sweep.is_some_and(|(_, rule)| rule.repairs);
        match (found, quarry) {
            (
                Some((
                    token,
                    Locator {
                        owner: Some(owner),
                        value,
                    },
                )),
                _,
            ) if owner == self.slot.id
                || (quarry == Quarry::Locator && (!self.is_young(owner) || repairs)) =>
            {
                self.meet_owner(ITEM, token, owner, value)
            }
            (_, Quarry::Status(settled)) => self.settle_next(settled),
            // One try is enough for an empty locator, as a live client has made any other.
            (
                Some((
                    token,
                    Locator {
                        owner: None,
                        value: None,
                    },
                )),
                _,
            ) if self.lanes[ITEM].token.is_none() => {
                self.lanes[ITEM].token = Some(token);
                self.go(ITEM, Step::Settle);
                Ok(())
            }
            _ => {
                self.go(ITEM, Step::Idle);
                Ok(())
            }
        }
    }

    pub(super) fn on_swept_status(
        &mut self,
        quarry: Quarry,
        found: Option<(Token, &[u8])>,
    ) -> Result<(), Cause> {
        self.go(STATUS, Step::Idle);
        let Some((token, bytes)) = found.filter(|_| quarry != Quarry::Value) else {
            // A value item is needed for as long as its status exists.
            if found.is_none() && quarry == Quarry::Value {
                self.go(ITEM, Step::Discard);
            }
            return Ok(());
        };
        self.lanes[STATUS].token = Some(token);
        match Status::decode(bytes).map_err(Damage::Unreadable)? {
            Status::Active(_) => self.go(STATUS, Step::Overrule(token)),
            Status::Aborted(_) => self.go(STATUS, Step::ReadHorizon),
            Status::Committed(writes) => {
                return self
                    .set_old(STATUS, Some(writes.0.rest()))
                    .and_then(|()| self.settle_next(0));
            }
        }
        Ok(())
    }

    /// Turns to the committed write that starts at `offset`, or after the last, to the horizon.
    fn settle_next(&mut self, offset: usize) -> Result<(), Cause> {
        self.enter(Phase::Sweep);
        self.clear_lane(ITEM);
        let all = self.lanes[STATUS]
            .old
            .map_or(&[][..], |writes| &self.shared.arena[writes]);
        let mut writes = Writes(Reader::new(&all[offset..]));
        let Some((name, _)) = writes.next() else {
            self.go(STATUS, Step::ReadHorizon);
            return Ok(());
        };
        let is_locator = matches!(self.shared.config.prefix.kind(name), Some(Kind::Locator));
        let name = heapless::Vec::from_slice(name)
            .ok()
            .filter(|_| is_locator)
            .map(Name);
        let name = name.ok_or(Damage::Unreadable(txkit_base::DecodeError::Invalid(
            "name in a status",
        )))?;
        self.set_quarry(Quarry::Status(all.len() - writes.0.rest().len()));
        self.lanes[ITEM].name = Some(self.shared.arena.store(&name).ok_or(Cause::ArenaFull)?);
        self.go(ITEM, Step::Read);
        Ok(())
    }

    pub(super) fn on_swept_horizon(&mut self, found: Option<(Token, u64)>) {
        let is_high_enough =
            found.is_some_and(|(_, horizon_ns)| horizon_ns >= self.slot.id.began_ns());
        self.go(
            STATUS,
            if is_high_enough {
                Step::Remove
            } else {
                Step::RaiseHorizon(found.map(|found| found.0))
            },
        );
    }

    pub(super) fn on_raised_horizon(&mut self, reply: Reply<'_>) -> Result<(), Cause> {
        match reply {
            Reply::Full => return Err(Cause::StoreFull),
            Reply::Done => self.go(STATUS, Step::Remove),
            Reply::Lost => self.retry(STATUS, Step::ReadHorizon),
            _ => self.go(STATUS, Step::ReadHorizon),
        }
        Ok(())
    }
}
