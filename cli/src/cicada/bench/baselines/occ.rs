//! Optimistic concurrency control in the manner of Silo. A record is a word with its version and a
//! lock, and then its value. Reads write nothing that is shared.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use std::sync::atomic::fence;

use super::{Conflict, Protocol, Records, Writes, load, store};

const LOCKED: u64 = 1;

#[derive(Default)]
pub(crate) struct Occ {
    /// Each record, and its first word as it was.
    reads: Vec<(u32, u64)>,
}

impl Protocol for Occ {
    fn stride(value_words: usize) -> usize {
        1 + value_words
    }

    #[inline]
    fn begin(&mut self, _: &Records<'_>, _: bool) {
        self.reads.clear();
    }

    #[inline(always)]
    fn read(
        &mut self,
        records: &Records<'_>,
        record: u32,
        value: &mut [u8],
    ) -> Result<(), Conflict> {
        let words = records.get(record);
        let version = words[0].load(Acquire);
        load(&words[1..], value);
        self.reads.push((record, version));
        // A torn value shows at the commit.
        if version & LOCKED == 0 {
            Ok(())
        } else {
            Err(Conflict)
        }
    }

    /// Starts loading the record, so that the locks at the commit do not miss one after another.
    #[inline(always)]
    fn intend(&mut self, records: &Records<'_>, record: u32) -> Result<(), Conflict> {
        std::hint::black_box(records.get(record)[0].load(Relaxed));
        Ok(())
    }

    #[inline]
    fn commit(
        &mut self,
        records: &Records<'_>,
        writes: &mut Writes,
        log: impl FnOnce(),
    ) -> Result<(), Conflict> {
        let word = |record: u32| &records.get(record)[0];
        // Giving up at a lock needs no sorting.
        let locked = writes
            .records
            .iter()
            .take_while(|write| word(write.0).fetch_or(LOCKED, Acquire) & LOCKED == 0)
            .count();
        fence(SeqCst);
        let is_unchanged =
            |&(record, version): &(u32, u64)| match word(record).load(Relaxed) ^ version {
                0 => true,
                change => change == LOCKED && writes.find(record).is_some(),
            };
        if locked < writes.records.len() || !self.reads.iter().all(is_unchanged) {
            writes.records[..locked].iter().for_each(|write| {
                word(write.0).store(word(write.0).load(Relaxed) - LOCKED, Release)
            });
            return Err(Conflict);
        }
        log();
        for &(record, start) in &writes.records {
            store(
                &writes.values[start..],
                &records.get(record)[1..=records.value_words],
            );
            word(record).store(word(record).load(Relaxed) + 1, Release);
        }
        Ok(())
    }
}
