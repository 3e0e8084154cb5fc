//! Multi-version two-phase locking. A record is a lock and two versions, each a commit number and a
//! value. A transaction that writes takes locks and never waits; one that only reads takes none.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU64, fence};

use super::{Conflict, Protocol, Records, Writes, load, store};

/// Below it, the lock counts readers.
const EXCLUSIVE: u64 = 1 << 32;
/// The number of a version that is being written.
const PENDING: u64 = u64::MAX;

#[derive(Default)]
pub(crate) struct Mv2pl {
    snapshot: Option<u64>,
    /// Each lock that is held, and what was added to it.
    locks: Vec<(u32, u64)>,
}

/// The newer first.
#[inline(always)]
fn versions<'r>(records: &'r Records<'_>, record: u32) -> [(u64, &'r [AtomicU64]); 2] {
    let (words, len) = (&records.get(record)[1..], 1 + records.value_words);
    let [a, b] =
        [&words[..len], &words[len..2 * len]].map(|version| (version[0].load(Acquire), version));
    if a.0 >= b.0 { [a, b] } else { [b, a] }
}

impl Mv2pl {
    #[inline(always)]
    fn lock(&mut self, records: &Records<'_>, record: u32, weight: u64) -> Result<(), Conflict> {
        let others = records.get(record)[0].fetch_add(weight, Acquire);
        let own = || {
            self.locks
                .iter()
                .filter(|lock| lock.0 == record)
                .map(|lock| lock.1)
                .sum::<u64>()
        };
        let is_free = others == 0
            || if weight == EXCLUSIVE {
                others == own()
            } else {
                others < EXCLUSIVE
            };
        self.locks.push((record, weight));
        if !is_free {
            self.unlock(records);
        }
        if is_free { Ok(()) } else { Err(Conflict) }
    }

    #[inline]
    fn unlock(&mut self, records: &Records<'_>) {
        self.locks
            .drain(..)
            .for_each(|(record, weight)| _ = records.get(record)[0].fetch_sub(weight, Release));
    }
}

impl Protocol for Mv2pl {
    fn stride(value_words: usize) -> usize {
        1 + 2 * (1 + value_words)
    }

    #[inline]
    fn begin(&mut self, records: &Records<'_>, only_reads: bool) {
        self.snapshot = only_reads.then(|| records.counter.load(Acquire));
    }

    #[inline(always)]
    fn read(
        &mut self,
        records: &Records<'_>,
        record: u32,
        value: &mut [u8],
    ) -> Result<(), Conflict> {
        let Some(snapshot) = self.snapshot else {
            self.lock(records, record, 1)?;
            load(&versions(records, record)[0].1[1..], value);
            return Ok(());
        };
        // A pending version may get a number within the snapshot.
        let [newer, older] = std::iter::repeat_with(|| versions(records, record))
            .take(200)
            .find(|both| both[0].0 != PENDING)
            .ok_or(Conflict)?;
        let (number, version) = if newer.0 <= snapshot { newer } else { older };
        load(&version[1..], value);
        fence(Acquire);
        if number <= snapshot && version[0].load(Relaxed) == number {
            Ok(())
        } else {
            Err(Conflict)
        }
    }

    #[inline(always)]
    fn intend(&mut self, records: &Records<'_>, record: u32) -> Result<(), Conflict> {
        self.lock(records, record, EXCLUSIVE)
    }

    #[inline]
    fn commit(
        &mut self,
        records: &Records<'_>,
        writes: &mut Writes,
        log: impl FnOnce(),
    ) -> Result<(), Conflict> {
        log();
        for &(record, start) in &writes.records {
            let older = versions(records, record)[1].1;
            older[0].store(PENDING, Relaxed);
            fence(Release);
            store(&writes.values[start..], &older[1..]);
        }
        if !writes.records.is_empty() {
            let number = records.counter.fetch_add(1, AcqRel) + 1;
            writes
                .records
                .iter()
                .for_each(|write| versions(records, write.0)[0].1[0].store(number, Release));
        }
        self.unlock(records);
        Ok(())
    }
}
