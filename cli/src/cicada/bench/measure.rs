//! Loads an engine, runs the workload on its threads, and checks what they did.

use std::collections::VecDeque;
use std::io::Write;
use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use super::{Access, Job, Wal};
use crate::benchmark::{Run, Tally, share, together};
use crate::error::Error;
use crate::ycsb::{Generator, Kind};

/// "user" and up to 20 digits.
pub(super) const MAX_KEY_BYTES: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Operation {
    pub(super) kind: Kind,
    pub(super) record: u32,
    pub(super) scan_length: u32,
    key: [u8; MAX_KEY_BYTES],
    key_len: u8,
}

impl Operation {
    #[inline]
    fn new(job: &Job, generator: &mut Generator, kind: Kind, record: u64) -> Self {
        let scan_length = if kind == Kind::Scan {
            generator.scan_length() as u32
        } else {
            0
        };
        let (mut key, mut key_len) = ([0; MAX_KEY_BYTES], 0);
        if job.access != Access::Id {
            let mut rest = &mut key[..];
            write!(rest, "user{}", generator.key_number(record)).expect("there is room");
            key_len = (MAX_KEY_BYTES - rest.len()) as u8;
        }
        Self {
            kind,
            record: record as u32,
            scan_length,
            key,
            key_len,
        }
    }

    #[inline]
    pub(super) fn key(&self) -> &[u8] {
        &self.key[..self.key_len.into()]
    }
}

/// One thread's handle on an engine.
///
/// A read copies the value out. A read-modify-write adds 1 to the value's count, and the other
/// writes store zeros.
pub(super) trait Runner: Send {
    /// Commits a transaction, however many attempts it takes. Gives the sum of the counts that it read,
    /// and a ticket for `is_durable`.
    fn commit(&mut self, operations: &[Operation]) -> Result<(u64, u64), Error>;
    fn is_durable(&mut self, ticket: u64) -> bool;
    fn wait(&mut self, ticket: u64) -> Result<(), Error>;
    /// Has it see what all the other threads have committed.
    fn catch_up(&mut self) {}
    fn aborts(&self) -> u64;
}

pub(super) fn only_reads(operations: &[Operation]) -> bool {
    operations
        .iter()
        .all(|operation| matches!(operation.kind, Kind::Read | Kind::Scan))
}

struct Race<'j> {
    job: &'j Job,
    start: Barrier,
    /// How many records there are, or soon will be.
    records: AtomicU64,
}

impl Race<'_> {
    /// Gives none once there is no room for an insert.
    #[inline]
    fn draw(&self, generator: &mut Generator) -> Option<Operation> {
        let kind = generator.kind();
        let record = match kind {
            Kind::Insert => self
                .records
                .fetch_update(Relaxed, Relaxed, |records| {
                    (records < self.job.capacity.into()).then_some(records + 1)
                })
                .ok()?,
            _ => generator.record(self.records.load(Relaxed)),
        };
        Some(Operation::new(self.job, generator, kind, record))
    }

    fn drive(&self, thread: u64, runner: &mut impl Runner) -> Result<Tally, Error> {
        let Job {
            workload,
            threads,
            txn_size,
            time,
            ..
        } = self.job;
        let (mut generator, mut operations, mut waiting) = (
            Generator::new(workload, thread),
            Vec::new(),
            VecDeque::new(),
        );
        let size = u64::from(*txn_size);
        let mut left = time.map_or(
            share(
                workload.operations.div_ceil(size),
                thread,
                (*threads).into(),
            ),
            |_| u64::MAX,
        );
        // The first draw may have tables to build.
        generator.record(workload.records);
        runner.catch_up();
        self.start.wait();
        let (earlier_aborts, mut tally) = (runner.aborts(), Tally::start());
        let mut now = tally.span.start;
        while left > 0 && time.is_none_or(|time| now - tally.span.start < time) {
            operations.clear();
            operations.extend((0..size).map_while(|_| self.draw(&mut generator)));
            if operations.len() < size as usize {
                break;
            }
            waiting.push_back((now, runner.commit(&operations)?.1));
            operations
                .iter()
                .for_each(|operation| tally.operation(operation.kind));
            (now, left) = (Instant::now(), left - 1);
            while let Some(&(began, _)) =
                waiting.front().filter(|oldest| runner.is_durable(oldest.1))
            {
                tally.commits(1, began, now);
                waiting.pop_front();
            }
        }
        for (began, ticket) in waiting {
            runner.wait(ticket)?;
            tally.commits(1, began, Instant::now());
        }
        tally.aborted = runner.aborts() - earlier_aborts;
        Ok(tally)
    }
}

/// Runs `kind` once on each of the first records, and gives the sum of the counts.
fn sweep(job: &Job, runner: &mut impl Runner, kind: Kind) -> Result<u64, Error> {
    let (mut generator, mut sum, mut last) = (Generator::new(&job.workload, 0), 0, 0);
    runner.catch_up();
    for first in (0..job.workload.records).step_by(job.txn_size.into()) {
        let records = first..job.workload.records.min(first + u64::from(job.txn_size));
        let (counts, ticket) = runner.commit(
            &records
                .map(|record| Operation::new(job, &mut generator, kind, record))
                .collect::<Vec<_>>(),
        )?;
        (sum, last) = (sum + counts, ticket);
    }
    runner.wait(last).map(|()| sum)
}

pub(super) fn run<R: Runner>(job: &Job, mut runners: Vec<R>) -> Result<Run, Error> {
    let workload = &job.workload;
    sweep(job, &mut runners[0], Kind::Insert)?;
    let race = Race {
        job,

        start: Barrier::new(runners.len()),
        records: workload.records.into(),
    };
    let mut threads: Vec<_> = (0..).zip(&mut runners).collect();
    let mut tally = Tally::total(together(&mut threads, |(thread, runner)| {
        race.drive(*thread, *runner)
    }))?;
    if tally.has_counted(workload) {
        tally.check_sum(sweep(job, &mut runners[0], Kind::Read)?)?;
    }
    tally.counters.push(("threads", job.threads.into()));
    Ok(tally.into_run(if job.wal == Wal::Off {
        "memory"
    } else {
        "disk"
    }))
}
