//! What any thread can learn of a store's work.

use core::sync::atomic::Ordering::Relaxed;

use crate::Store;

txkit_base::counters! {
    /// What all the workers of a [`Store`] have done since it was made, and what it holds now.
    pub struct StoreCounters {
        /// Transactions that committed, snapshots included.
        committed: Total,
        /// Workers that exist now.
        workers: Gauge,
        /// The part of the heap that versions and the workers' caches take now.
        used_bytes: Gauge,
        /// What waits in the log buffers now.
        log_waiting_bytes: Gauge,
    }
}

impl Store<'_> {
    /// What it has done and holds. The fields are read one by one, while the workers go on.
    pub fn counters(&self) -> StoreCounters {
        let slots = || self.timeline.slots.iter();
        StoreCounters {
            committed: slots().map(|slot| slot.commits.load(Relaxed)).sum(),
            workers: slots()
                .filter(|slot| slot.is_taken.load(Relaxed) != 0)
                .count() as u64,
            used_bytes: self.heap.used_bytes() as u64,
            log_waiting_bytes: self.logs().map(|log| log.waiting_bytes() as u64).sum(),
        }
    }
}
