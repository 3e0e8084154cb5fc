//! A key that another transaction owns: wait for it or abort it, and then free the key for it.
//!
//! Each path ends in reading the locator again, and each change is conditional on the token of that
//! reading, so it does not matter who else is doing the same.

use super::config::Manager;
use super::outcome::{Cause, Damage};
use super::state::{Step, Work};
use crate::command::{Reply, Token};
use crate::items::{self, New, Status};
use crate::names::TxnId;

impl Work<'_, '_> {
    pub(super) fn meet_owner(
        &mut self,
        at: usize,
        token: Token,
        owner: TxnId,
        value: Option<&[u8]>,
    ) -> Result<(), Cause> {
        self.set_old(at, value)?;
        let (lane, repairs) = (
            &mut self.lanes[at],
            self.slot.sweep.is_some_and(|(_, rule)| rule.repairs),
        );
        if lane.owner != owner {
            (lane.owner, lane.backoff_ns) = (owner, self.shared.config.min_backoff_ns);
        }
        // What was missing may only have been tidied away after the locator was freed.
        let is_unchanged = lane.token.replace(token) == Some(token);
        match lane.suspicion.take().filter(|_| is_unchanged) {
            None => self.go(at, Step::Inquire),
            Some(_) if repairs => self.adopt_orphan(at),
            Some(Damage::LostStatus) => self.go(at, Step::ReadHorizon),
            Some(damage) => return Err(damage.into()),
        }
        Ok(())
    }

    fn adopt_orphan(&mut self, at: usize) {
        self.shared.counters.orphans += 1;
        self.go(at, Step::Settle);
    }

    fn suspect(&mut self, at: usize, damage: Damage) {
        self.lanes[at].suspicion = Some(damage);
        self.go(at, Step::Read);
    }

    pub(super) fn on_inquiry(
        &mut self,
        at: usize,
        found: Option<(Token, &[u8])>,
    ) -> Result<(), Cause> {
        let Some((token, bytes)) = found else {
            self.suspect(at, Damage::LostStatus);
            return Ok(());
        };
        let step = match Status::decode(bytes).map_err(Damage::Unreadable)? {
            Status::Active(rank) => {
                self.contend(at, token, rank);
                return Ok(());
            }
            Status::Aborted(_) => Step::Settle,
            Status::Committed(mut writes) => match writes
                .find(|write| write.0 == self.name(at))
                .map(|write| write.1)
            {
                None => Step::Settle,
                Some(New::Deleted) => self.set_old(at, None).map(|()| Step::Settle)?,
                Some(New::Inline(value)) => self.set_old(at, Some(value)).map(|()| Step::Settle)?,
                Some(New::Apart(number)) => Step::Download(number),
            },
        };
        self.go(at, step);
        Ok(())
    }

    fn contend(&mut self, at: usize, token: Token, rank: u64) {
        let (config, bound_ns) = (&self.shared.config, self.lanes[at].backoff_ns);
        let outranks = config.manager != Manager::Backoff && self.rank() > rank;
        if outranks
            || bound_ns > config.max_backoff_ns
            || bound_ns == u64::MAX
            || self.slot.sweep.is_some()
        {
            return self.go(at, Step::Overrule(token));
        }
        self.shared.counters.waits += 1;
        self.lanes[at].backoff_ns = bound_ns.saturating_mul(2);
        let delay_ns = self.shared.rng.between(bound_ns / 2, bound_ns);
        self.go_after(at, Step::Read, delay_ns);
    }

    pub(super) fn on_download(
        &mut self,
        at: usize,
        found: Option<(Token, &[u8])>,
    ) -> Result<(), Cause> {
        match found {
            None => self.suspect(at, Damage::LostValue),
            Some((_, bytes)) => {
                self.set_old(
                    at,
                    Some(items::decode_value(bytes).map_err(Damage::Unreadable)?),
                )?;
                self.go(at, Step::Settle);
            }
        }
        Ok(())
    }

    /// A sweep removes a committed status only once its writes are in their locators. So under the
    /// horizon, a locator with no status is a lock that came late or was never used, and keeps its value.
    pub(super) fn on_orphans_horizon(
        &mut self,
        at: usize,
        horizon_ns: Option<u64>,
    ) -> Result<(), Cause> {
        if horizon_ns.is_none_or(|horizon_ns| horizon_ns < self.lanes[at].owner.began_ns()) {
            return Err(Damage::LostStatus.into());
        }
        self.adopt_orphan(at);
        Ok(())
    }

    /// For `Overrule` and `Settle`.
    pub(super) fn on_help(&mut self, at: usize, reply: Reply<'_>) -> Result<(), Cause> {
        let (counters, lane) = (&mut self.shared.counters, &self.lanes[at]);
        let counter = match lane.step {
            Step::Settle if lane.owner == TxnId::default() => &mut counters.swept,
            Step::Settle => &mut counters.helped,
            _ => &mut counters.overruled,
        };
        *counter += u64::from(reply == Reply::Done);
        match reply {
            Reply::Full => return Err(Cause::StoreFull),
            Reply::Lost => self.retry(at, Step::Read),
            _ => self.go(at, Step::Read),
        }
        Ok(())
    }
}
