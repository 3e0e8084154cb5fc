//! What a worker does between transactions: freeing old versions, and moving settled ones inline.

use super::Transaction;
use crate::chain::Chain;
use crate::error::TxnError;
use crate::garbage::Batch;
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

    /// Frees what the horizon has passed among the garbage of `slot`.
    pub(crate) fn collect(&mut self, slot: &Slot) {
        let (timeline, mut unlinked) = (&self.store.timeline, Batch::default());
        let horizon = timeline.horizon();
        let mut ripe = slot.garbage.lock().take_ripe(self.memory, horizon);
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
                    Table::heads_at(self.store.tables, chain.at).release(chain);
                }
                _ => self.cache.free(version),
            }
            self.counters.collected += 1;
        }
        self.retire(unlinked);
    }

    fn chain_of(&self, tombstone: Version<'s>) -> Chain<'s> {
        let place = tombstone
            .payload(self.memory)
            .try_into()
            .expect("a tombstone holds one word");
        Chain::new(self.memory, u64::from_ne_bytes(place) as usize)
    }

    /// Frees all that can be, of every worker. Tells whether there was any garbage.
    pub(crate) fn collect_all(&mut self) -> bool {
        let timeline = &self.store.timeline;
        let had_garbage = timeline
            .slots
            .iter()
            .any(|slot| !slot.garbage.lock().is_empty());
        // A tombstone takes two rounds.
        for _ in 0..2 {
            timeline.advance(0);
            timeline.slots.iter().for_each(|slot| self.collect(slot));
        }
        self.flush_cache();
        had_garbage
    }

    pub(crate) fn flush_cache(&mut self) {
        self.cache.flush();
    }

    #[inline]
    pub(crate) fn has_many_promotions(&self) -> bool {
        self.promotions.len() >= MAX_PROMOTIONS / 2
    }

    /// Rewrites the noted records into their heads, as a transaction of its own that is not logged.
    /// So no snapshot ever writes, and no caller's transaction aborts for a promotion of its own.
    pub(crate) fn promote(&mut self, after: u64) {
        if self.promotions.is_empty() || self.open(after).is_err() {
            return self.promotions.clear();
        }
        let (memory, mut moved) = (self.memory, 0);
        let mut heads = core::mem::take(&mut self.promotions);
        heads.truncate(self.store.config.max_accesses as usize);
        let staged = heads.into_iter().try_for_each(|head| {
            let chain = Chain::new(memory, head.at);
            let is_settled = |newest: Version<'_>| {
                newest.wts() <= self.pin
                    && newest.rts() < self.ts
                    && newest.len() <= head.inline_bytes
            };
            if chain.inline().status() == Status::Unused
                && chain.newest().is_some_and(is_settled)
                && let Some(payload) = self.fetch(head)?
            {
                self.overwrite(head.into(), payload.len())?
                    .ok_or(TxnError::Conflict)?
                    .copy_from_slice(payload);
                moved += 1;
            }
            Ok(())
        });
        self.free_spent();
        match staged.and_then(|()| self.validate()) {
            Ok(()) => {
                self.counters.promotions += moved;
                self.publish();
            }
            Err(_) => self.roll_back(TxnError::NoTransaction),
        }
        self.promotions.clear();
    }
}
