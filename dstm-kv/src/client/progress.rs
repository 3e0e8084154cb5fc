//! Hands each reply to the step that waits for it, and moves a transaction from phase to phase.

use super::outcome::{Cause, Damage, Outcome};
use super::state::{Flight, Phase, STATUS, Step, Work};
use crate::command::{Reply, Token};
use crate::items::{self, Locator};

impl Work<'_, '_> {
    pub(super) fn on_reply(&mut self, at: usize, reply: Reply<'_>) {
        let step = self.lanes[at].step;
        let handled = match (step, reply) {
            (Step::Create { .. }, _) => self.on_create(at, reply),
            (Step::Lock, _) if self.slot.phase == Phase::Acquire => self.on_lock(at, reply),
            (Step::Upload, _) => self.on_upload(at, reply),
            (Step::Overrule(_) | Step::Settle, _) => self.on_help(at, reply),
            (Step::RaiseHorizon(_), _) => self.on_raised_horizon(reply),
            (Step::Lock | Step::Release | Step::Commit | Step::Remove | Step::Discard, _) => {
                self.on_ending(at, step, reply);
                Ok(())
            }
            (_, Reply::Found(token, bytes)) => self.on_item(at, step, Some((token, bytes))),
            (_, Reply::Missing) => self.on_item(at, step, None),
            _ => {
                // The outcome does not wait for a peek.
                if step == Step::Peek && self.slot.phase == Phase::Commit {
                    self.go(at, Step::Idle)
                } else {
                    self.retry(at, step)
                }
                Ok(())
            }
        };
        if let Err(cause) = handled {
            // The lane waits for nothing now.
            self.go(at, Step::Idle);
            match self.slot.phase {
                Phase::Commit => {}
                Phase::Release => self.leave_to_others(at),
                _ => self.end(Outcome::Aborted(cause)),
            }
        }
        self.advance();
    }

    fn on_ending(&mut self, at: usize, step: Step, reply: Reply<'_>) {
        match (step, reply) {
            (Step::Commit, _) => self.on_commit(reply),
            (Step::Lock | Step::Release, _) => self.on_release(at, reply),
            (_, Reply::Lost) => self.retry(at, step),
            _ => {
                self.shared.counters.swept +=
                    u64::from(reply == Reply::Done && self.slot.sweep.is_some());
                self.go(at, Step::Idle);
            }
        }
    }

    fn on_item(
        &mut self,
        at: usize,
        step: Step,
        found: Option<(Token, &[u8])>,
    ) -> Result<(), Cause> {
        let locator = || {
            found
                .map(|(token, bytes)| {
                    Ok::<_, Damage>((token, Locator::decode(bytes).map_err(Damage::Unreadable)?))
                })
                .transpose()
        };
        match (step, at, self.slot.sweep) {
            (Step::Inquire, ..) => return self.on_inquiry(at, found),
            (Step::Download(_), ..) => return self.on_download(at, found),
            (Step::Check, ..) => return self.on_check(at, locator()?),
            (Step::Peek, ..) => self.on_peek(at, locator()?),
            (Step::ReadHorizon, ..) => {
                let found = found
                    .map(|(token, bytes)| {
                        items::decode_horizon(bytes).map(|horizon_ns| (token, horizon_ns))
                    })
                    .transpose()
                    .map_err(Damage::Unreadable)?;
                if at == STATUS {
                    self.on_swept_horizon(found)
                } else {
                    self.on_orphans_horizon(at, found.map(|found| found.1))?
                }
            }
            (_, STATUS, Some((quarry, _))) => return self.on_swept_status(quarry, found),
            (_, STATUS, None) if self.slot.phase == Phase::Commit => self.on_verdict(found),
            (_, STATUS, None) => return self.on_own_status(found),
            (_, _, Some((quarry, _))) => return self.on_swept_locator(quarry, locator()?),
            (_, _, None) => return self.on_locator(at, locator()?),
        }
        Ok(())
    }

    pub(super) fn advance(&mut self) {
        while self.slot.busy == 0 {
            match self.slot.phase {
                Phase::Vacant | Phase::Ready | Phase::Over => return,
                Phase::Acquire => self.after_acquire(),
                Phase::Validate => self.after_validation(),
                Phase::Upload => self.send_commit(),
                Phase::Commit | Phase::Sweep => {
                    self.end(self.slot.outcome.unwrap_or(Outcome::Committed))
                }
                Phase::Release => self.remove(),
                Phase::Remove => self.finish(),
            }
        }
    }

    pub(super) fn on_timeout(&mut self) {
        let now_ns = self.shared.clock.now_ns();
        if now_ns >= self.slot.deadline_ns {
            match self.slot.phase {
                Phase::Commit => self.end(
                    self.slot
                        .outcome
                        .unwrap_or(Outcome::Unknown(Cause::TimedOut)),
                ),
                Phase::Release | Phase::Remove => self.finish(),
                _ => self.end(Outcome::Aborted(Cause::TimedOut)),
            }
            return self.advance();
        }
        self.slot.wake_ns = u64::MAX;
        for at in 0..self.slot.lanes {
            match self.lanes[at].flight {
                Flight::AsleepUntil(wake_ns) if wake_ns <= now_ns => {
                    self.go(at, self.lanes[at].step)
                }
                Flight::AsleepUntil(wake_ns) => self.slot.wake_ns = self.slot.wake_ns.min(wake_ns),
                _ => {}
            }
        }
    }
}
