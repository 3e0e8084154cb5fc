//! What a worker does between transactions: freeing old versions, and moving settled ones inline.

use super::{Phase, Transaction};
use crate::chain::Chain;
use crate::error::Cause;
use crate::garbage::Batch;
use crate::memory::copy;
use crate::sync::{SeqCst, fence};
use crate::table::Table;
use crate::timeline::Slot;
use crate::version::{Status, Version};

pub(super) const MAX_PROMOTIONS: usize = 64;

impl<'s> Transaction<'s> {
    #[inline]
    pub(super) fn retire(&mut self, batch: Batch) {
        if !batch.is_empty() {
            self.slot.garbage.lock().add(self.memory, batch);
        }
    }

    /// Frees what the horizon has passed among the garbage of `slot`. With `promotes`, no transaction
    /// is open, and a record whose inline slot comes free moves back in while it is in the cache.
    pub(crate) fn collect(&mut self, slot: &Slot, promotes: bool) {
        let (timeline, mut unlinked) = (&self.store.timeline, Batch::default());
        let horizon = timeline.horizon();
        let Some(mut ripe) = slot.garbage.lock().take_ripe(self.memory, horizon) else {
            return;
        };
        while let Some(version) = ripe.pop(self.memory) {
            match version.status() {
                // Searches still stop at a tombstone, so it leaves its chain and then waits again.
                Status::Deleted => {
                    let status = if self.chain_of(version).unlink_tombstone(version) {
                        Status::Unlinked
                    } else {
                        Status::Deleted
                    };
                    unlinked.push(version, status, timeline.grace());
                    continue;
                }
                Status::Unlinked => {
                    let chain = self.chain_of(version);
                    chain.inline().raise_rts(version.rts());
                    self.cache.free(version);
                    Table::heads_at(self.store.tables, chain.at).reclaim(chain);
                }
                _ => {
                    self.cache.free(version);
                    if promotes
                        && version.at < self.store.heap.extent.start
                        && self.promotions.push(version.at - 1).is_err()
                    {
                        self.promote();
                        let _ = self.promotions.push(version.at - 1);
                    }
                }
            }
            self.counters.collected += 1;
        }
        self.retire(unlinked);
        slot.garbage.lock().finish_freeing();
    }

    fn chain_of(&self, tombstone: Version<'s>) -> Chain<'s> {
        let place = tombstone
            .payload(self.memory)
            .try_into()
            .expect("a tombstone holds one word");
        Chain::new(self.memory, u64::from_ne_bytes(place) as usize)
    }

    /// Frees all that can be, of every worker.
    pub(crate) fn collect_all(&mut self) {
        let timeline = &self.store.timeline;
        // A tombstone takes two rounds.
        for _ in 0..2 {
            timeline.advance(0);
            timeline
                .slots
                .iter()
                .for_each(|slot| self.collect(slot, false));
        }
        self.cache.flush();
    }

    /// Whether any garbage is left, or has been freed since the last call.
    pub(super) fn may_gain_room(&mut self) -> bool {
        let collections = self
            .store
            .timeline
            .slots
            .iter()
            .map(|slot| slot.garbage.lock().collections_if_empty())
            .sum::<Option<u64>>();
        collections.is_none_or(|collections| {
            core::mem::replace(&mut self.collections_seen, collections) != collections
        })
    }

    #[inline]
    pub(crate) fn has_many_promotions(&self) -> bool {
        self.promotions.len() >= MAX_PROMOTIONS / 2
    }

    /// Rewrites the noted records into their heads, each as a read-modify-write that is not logged. So
    /// no snapshot ever writes, and no caller's transaction aborts for a promotion of its own.
    pub(crate) fn promote(&mut self) {
        if self.promotions.is_empty() || self.open(0).is_err() {
            return self.promotions.clear();
        }
        let (memory, tables, ts, pin, mut retired) = (
            self.memory,
            self.store.tables,
            self.ts,
            self.pin,
            Batch::default(),
        );
        self.promotions.retain(|&at| {
            let (chain, room) = (
                Chain::new(memory, at),
                Table::heads_at(tables, at).inline_bytes(),
            );
            let is_settled = |old: &Version<'_>| {
                old.wts() <= pin && old.is_committed() && old.rts() < ts && old.len() <= room
            };
            let Some(old) = chain
                .newest()
                .filter(is_settled)
                .filter(|_| chain.inline().claim())
            else {
                return false;
            };
            copy(
                chain.inline().draft(memory, ts, old.len()),
                old.payload(memory),
            );
            let is_installed = chain.install_above(chain.inline(), old.at);
            if !is_installed {
                chain.inline().set_status(Status::Unused);
            }
            is_installed
        });
        fence(SeqCst);
        for &at in &self.promotions {
            let chain = Chain::new(memory, at);
            let old = chain
                .inline()
                .older(memory)
                .expect("it was installed above a version");
            if old.rts() > ts {
                chain.withdraw(chain.inline());
                retired.push(chain.inline(), Status::Aborted, ts);
                continue;
            }
            old.seal_rts(ts);
            retired.push(old, Status::Committed, ts);
            chain.inline().set_status(Status::Committed);
            self.counters.promotions += 1;
        }
        self.promotions.clear();
        self.retire(retired);
        self.slot.leave();
        self.phase = Phase::Closed(Cause::NoTransaction);
    }
}
