//! Frees overwritten versions and tombstones, by age or because their space is wanted.
//!
//! Collection never waits for readers. It leaves watermarks instead, by which a read that needed
//! a collected version is told to start again.

use txkit_base::{Handle, Mirror};

use super::Partition;
use super::items::tag;
use super::store::{Tombstone, Version};

impl<M: Mirror> Partition<'_, M> {
    /// Collects what has outlived its retention.
    pub(super) fn collect_expired(&mut self) {
        let now_ns = self.clock.now_ns();
        for _ in 0..self.store.versions.len() {
            match self.store.garbage.front() {
                _ if !self.store.journal.has_room() => break,
                Some(front) if self.store.versions[front].collect_at_ns <= now_ns => {
                    self.collect(front);
                }
                _ => break,
            }
        }
    }

    /// Repeats `attempt`, freeing something before each retry, until nothing more can be freed.
    pub(super) fn with_room<T>(&mut self, attempt: impl Fn(&mut Self) -> Option<T>) -> Option<T> {
        loop {
            let done = attempt(self);
            if done.is_some() || !(self.collect_one() || self.forget_confirmed(usize::MAX)) {
                return done;
            }
        }
    }

    fn collect_one(&mut self) -> bool {
        // A tombstone takes two visits, so the queue is exhausted after two idle laps.
        let (mut first_kept, mut laps) = (None, 0);
        while let Some(front) = self.store.garbage.front() {
            laps += u8::from(first_kept == Some(front));
            if laps == 2 || !self.store.journal.has_room() {
                break;
            }
            if self.collect(front) {
                return true;
            }
            first_kept.get_or_insert(front);
        }
        false
    }

    /// Frees `version` and returns true, or sends it to the back of the garbage queue.
    fn collect(&mut self, version: Handle) -> bool {
        let Version {
            key,
            timestamp,
            older,
            tombstone,
            ..
        } = self.store.versions[version];
        let is_on_record = tombstone.is_some() && self.record_of(timestamp.write).is_some();
        let store = &mut self.store;
        let key = &mut store.keys[key];
        let free = match tombstone.filter(|_| key.latest == Some(version)) {
            None => {
                key.collected = key.collected.max(timestamp);
                true
            }
            Some(Tombstone::Unsettled) => {
                if !is_on_record {
                    store.tick += 1;
                    store.versions[version].tombstone = Some(Tombstone::Settled(store.tick));
                }
                false
            }
            // A prepared version could still commit below the tombstone, and must stay hidden.
            Some(Tombstone::Settled(_)) if older.is_some() || key.pending.is_some() => false,
            Some(Tombstone::Settled(tick)) => {
                store.erased_tick = store.erased_tick.max(tick);
                store.journal.delete(tag::KEY, &store.arena[key.name]);
                true
            }
        };
        if free {
            store.garbage.remove(&mut store.versions, version);
            store.remove(version);
            self.counters.collected += 1;
        } else {
            store.discard_at(version, self.clock.after(self.config.retention_ns));
        }
        free
    }
}
