//! Loads an engine, runs the workload on its threads, and checks what they did.

use std::collections::VecDeque;
use std::io::Write;
use std::sync::Barrier;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hdrhistogram::Histogram;
use txkit_host::SystemClock;

use super::{Access, Job, Wal};
use crate::benchmark::{share, together};
use crate::error::Error;
use crate::report::Run;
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

struct Tally {
    reads: u64,
    writes: u64,
    increments: u64,
    latencies: Histogram<u64>,
    /// When it began and ended.
    span_ns: (u64, u64),
}

struct Race<'j> {
    job: &'j Job,
    clock: SystemClock,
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
            time_ns,
            ..
        } = self.job;
        let (mut generator, mut operations, mut waiting) = (
            Generator::new(workload, thread),
            Vec::new(),
            VecDeque::new(),
        );
        let (mut latencies, size) = (
            Histogram::new(2).expect("the precision is valid"),
            u64::from(*txn_size),
        );
        let mut left = time_ns.map_or(
            share(
                workload.operations.div_ceil(size),
                thread,
                (*threads).into(),
            ),
            |_| u64::MAX,
        );
        let (mut reads, mut writes, mut increments) = (0, 0, 0);
        // The first draw may have tables to build.
        generator.record(workload.records);
        runner.catch_up();
        self.start.wait();
        let start_ns = self.clock.now_ns();
        let mut now_ns = start_ns;
        while left > 0 && time_ns.is_none_or(|time_ns| now_ns - start_ns < time_ns) {
            operations.clear();
            operations.extend((0..size).map_while(|_| self.draw(&mut generator)));
            if operations.len() < size as usize {
                break;
            }
            waiting.push_back((now_ns, runner.commit(&operations)?.1));
            for Operation { kind, .. } in &operations {
                reads += u64::from(matches!(
                    kind,
                    Kind::Read | Kind::Scan | Kind::ReadModifyWrite
                ));
                writes += u64::from(matches!(
                    kind,
                    Kind::Update | Kind::Insert | Kind::ReadModifyWrite
                ));
                increments += u64::from(*kind == Kind::ReadModifyWrite);
            }
            (now_ns, left) = (self.clock.now_ns(), left - 1);
            while let Some(&(began_ns, _)) =
                waiting.front().filter(|oldest| runner.is_durable(oldest.1))
            {
                latencies.record(now_ns - began_ns)?;
                waiting.pop_front();
            }
        }
        for (began_ns, ticket) in waiting {
            runner.wait(ticket)?;
            now_ns = self.clock.now_ns();
            latencies.record(now_ns - began_ns)?;
        }
        Ok(Tally {
            reads,
            writes,
            increments,
            latencies,
            span_ns: (start_ns, now_ns),
        })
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

pub(super) fn run<R: Runner>(
    mode: &'static str,
    job: &Job,
    mut runners: Vec<R>,
) -> Result<Run, Error> {
    let workload = &job.workload;
    sweep(job, &mut runners[0], Kind::Insert)?;
    let race = Race {
        job,
        clock: SystemClock::new(),
        start: Barrier::new(runners.len()),
        records: workload.records.into(),
    };
    let aborts = |runners: &[R]| runners.iter().map(R::aborts).sum::<u64>();
    let (earlier_aborts, mut threads) = (
        aborts(&runners),
        (0..).zip(&mut runners).collect::<Vec<_>>(),
    );
    let tallies = together(&mut threads, |(thread, runner)| {
        race.drive(*thread, *runner)
    })
    .into_iter()
    .collect::<Result<Vec<_>, _>>()?;
    let (sum, aborted) = (
        |of: fn(&Tally) -> u64| tallies.iter().map(of).sum::<u64>(),
        aborts(&runners) - earlier_aborts,
    );

    let increments = sum(|tally| tally.increments);
    if increments > 0 && workload.update + workload.insert == 0.0 && workload.value_bytes() >= 8 {
        let counted = sweep(job, &mut runners[0], Kind::Read)?;
        if counted != increments {
            return Err(Error::failed(format!(
                "{mode}: the counts add up to {counted}, after {increments} increments"
            )));
        }
    }
    let latencies = tallies
        .iter()
        .map(|tally| &tally.latencies)
        .fold(Histogram::new(2)?, |all, more| all + more);
    let (start_ns, end_ns) = tallies.iter().fold((u64::MAX, 0), |all, tally| {
        (all.0.min(tally.span_ns.0), all.1.max(tally.span_ns.1))
    });
    Ok(Run {
        mode,
        fabric: if job.wal == Wal::Off {
            "memory"
        } else {
            "disk"
        },
        point: job.point,
        committed: latencies.len(),
        aborted,
        reads: sum(|tally| tally.reads),
        writes: sum(|tally| tally.writes),
        seconds: (end_ns - start_ns).max(1) as f64 / 1e9,
        p50_us: latencies.value_at_quantile(0.5) as f64 / 1e3,
        p99_us: latencies.value_at_quantile(0.99) as f64 / 1e3,
        counters: vec![("threads", job.threads.into())],
    })
}
