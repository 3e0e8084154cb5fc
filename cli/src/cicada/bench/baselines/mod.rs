//! The paper's baselines, on one array of records of a fixed size, in huge pages as Cicada's are.
//!
//! They find keys in the standard library's maps, and do nothing against phantoms.

mod keys;
mod mv2pl;
mod occ;

use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use keys::Keys;
pub(super) use mv2pl::Mv2pl;
pub(super) use occ::Occ;
use txkit_base::{Carver, Rng};
use txkit_host::Memory;

use super::Job;
use super::measure::{self, Operation, Runner, only_reads};
use super::simple_log::{self, SimpleLog, with_logs};
use crate::benchmark::{Run, count, increment};
use crate::error::Error;
use crate::ycsb::Kind;

/// The transaction must start again.
pub(super) struct Conflict;

/// What the threads share.
pub(super) struct Records<'m> {
    words: &'m [AtomicU64],
    stride: usize,
    value_words: usize,
    /// For a protocol that numbers its commits. It has its cache lines to itself.
    counter: &'m AtomicU64,
}

impl Records<'_> {
    #[inline(always)]
    fn get(&self, record: u32) -> &[AtomicU64] {
        &self.words[record as usize * self.stride..][..self.stride]
    }
}

#[inline(always)]
fn load(from: &[AtomicU64], to: &mut [u8]) {
    from.iter()
        .zip(to.as_chunks_mut().0)
        .for_each(|(from, to)| *to = from.load(Relaxed).to_ne_bytes());
}

#[inline(always)]
fn store(from: &[u8], to: &[AtomicU64]) {
    from.as_chunks()
        .0
        .iter()
        .zip(to)
        .for_each(|(from, to)| to.store(u64::from_ne_bytes(*from), Relaxed));
}

/// A transaction's writes, until it commits.
#[derive(Default)]
pub(super) struct Writes {
    /// Each record, and where its value starts.
    records: Vec<(u32, usize)>,
    values: Vec<u8>,
    /// A bit for each record, by its number's low byte. It spares most searches.
    filter: [u64; 4],
}

impl Writes {
    #[inline(always)]
    fn find(&self, record: u32) -> Option<usize> {
        let may_have = self.filter[record as usize / 64 % 4] >> (record % 64) & 1 != 0;
        may_have
            .then(|| self.records.iter().find(|write| write.0 == record))?
            .map(|write| write.1)
    }

    #[inline(always)]
    fn put(&mut self, record: u32, value: &[u8]) {
        if let Some(start) = self.find(record) {
            return self.values[start..][..value.len()].copy_from_slice(value);
        }
        self.filter[record as usize / 64 % 4] |= 1 << (record % 64);
        self.records.push((record, self.values.len()));
        self.values.extend_from_slice(value);
    }

    fn clear(&mut self) {
        self.records.clear();
        self.values.clear();
        self.filter = [0; 4];
    }
}

/// One thread's side of a protocol. After a conflict it holds nothing.
pub(super) trait Protocol: Default + Send {
    /// The words that a record takes.
    fn stride(value_words: usize) -> usize;
    fn begin(&mut self, records: &Records<'_>, only_reads: bool);
    fn read(
        &mut self,
        records: &Records<'_>,
        record: u32,
        value: &mut [u8],
    ) -> Result<(), Conflict>;
    /// Is told before a record's first write.
    fn intend(&mut self, records: &Records<'_>, record: u32) -> Result<(), Conflict>;
    /// Calls `log` once the commit is certain, before anyone can see it.
    fn commit(
        &mut self,
        records: &Records<'_>,
        writes: &mut Writes,
        log: impl FnOnce(),
    ) -> Result<(), Conflict>;
}

struct Thread<'a, P> {
    protocol: P,
    records: &'a Records<'a>,
    keys: &'a Keys,
    log: Option<&'a SimpleLog>,
    writes: Writes,
    value: Vec<u8>,
    entry: Vec<u8>,
    scanned: Vec<u32>,
    aborts: u64,
    rng: Rng,
}

impl<P: Protocol> Thread<'_, P> {
    #[inline(always)]
    fn read(&mut self, record: u32) -> Result<u64, Conflict> {
        match self.writes.find(record) {
            Some(start) => {
                let len = self.value.len();
                self.value
                    .copy_from_slice(&self.writes.values[start..][..len]);
            }
            None => self.protocol.read(self.records, record, &mut self.value)?,
        }
        Ok(count(&self.value))
    }

    #[inline(always)]
    fn attempt(&mut self, operations: &[Operation]) -> Result<(u64, u64), Conflict> {
        self.protocol.begin(self.records, only_reads(operations));
        self.writes.clear();
        self.entry.clear();
        let (mut sum, mut ticket) = (0, 0);
        for operation in operations {
            if operation.kind == Kind::Scan {
                self.keys.scan(operation, &mut self.scanned);
                sum += (0..self.scanned.len())
                    .map(|at| self.read(self.scanned[at]))
                    .sum::<Result<u64, _>>()?;
                continue;
            }
            let Some(record) = self.keys.find(operation) else {
                continue;
            };
            match operation.kind {
                Kind::Read => {
                    sum += self.read(record)?;
                    continue;
                }
                Kind::ReadModifyWrite => {
                    sum += self.read(record)?;
                    increment(&mut self.value);
                }
                _ => self.value.fill(0),
            }
            if self.writes.find(record).is_none() {
                self.protocol.intend(self.records, record)?;
            }
            self.writes.put(record, &self.value);
            if self.log.is_some() {
                simple_log::encode(&mut self.entry, record, operation.key(), &self.value);
            }
        }
        self.protocol.commit(self.records, &mut self.writes, || {
            ticket = self.log.map_or(0, |log| log.append(&self.entry))
        })?;
        Ok((sum, ticket))
    }
}

impl<P: Protocol> Runner for Thread<'_, P> {
    #[inline]
    fn commit(&mut self, operations: &[Operation]) -> Result<(u64, u64), Error> {
        let mut attempts = 0;
        loop {
            if let Ok(committed) = self.attempt(operations) {
                return Ok(committed);
            }
            (self.aborts, attempts) = (self.aborts + 1, attempts + 1);
            (0..self.rng.below(16 << attempts.min(8))).for_each(|_| std::hint::spin_loop());
            if attempts > 8 {
                std::thread::yield_now();
            }
        }
    }

    #[inline]
    fn is_durable(&mut self, ticket: u64) -> bool {
        self.log.is_none_or(|log| log.is_durable(ticket))
    }

    fn wait(&mut self, ticket: u64) -> Result<(), Error> {
        self.log.map_or(Ok(()), |log| log.wait(ticket))
    }

    fn aborts(&self) -> u64 {
        self.aborts
    }
}

pub(super) fn run<P: Protocol>(job: &Job, directory: Option<&Path>) -> Result<Run, Error> {
    let value_words = job.workload.value_bytes().div_ceil(8) as usize;
    // A small record lies within one cache line.
    let stride = match P::stride(value_words) {
        words @ ..8 => words.next_power_of_two(),
        words => words,
    };
    let layout = std::alloc::Layout::array::<AtomicU64>(16 + stride * job.capacity as usize)?
        .align_to(128)?;
    let mut memory = Memory::with_huge_pages(layout)?;
    let (counter, words) = Carver::new(memory.as_uninit(), layout)?
        .slice(layout.size() / 8, |_| AtomicU64::new(0))?
        .split_at(16);
    let (records, keys) = (
        &Records {
            words,
            stride,
            value_words,
            counter: &counter[0],
        },
        &Keys::new(job),
    );
    with_logs(job, directory, |logs| {
        let thread = |(seed, log)| {
            let (protocol, writes, entry, scanned) = Default::default();
            Thread::<P> {
                protocol,
                records,
                keys,
                log,
                writes,
                value: vec![0; 8 * value_words],
                entry,
                scanned,
                aborts: 0,
                rng: Rng::new(seed),
            }
        };
        measure::run(job, (0..).zip(logs).map(thread).collect())
    })
}
