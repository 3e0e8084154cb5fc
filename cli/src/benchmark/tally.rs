//! What a measuring loop counts, and the result that comes of it.

use std::ops::Range;
use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

use crate::error::Error;
use crate::ycsb::{Kind, Workload};

const MAX_LATENCY_NS: u64 = 600_000_000_000;

/// One mode's result at one point of a sweep.
pub(crate) struct Run {
    pub(crate) fabric: &'static str,
    pub(crate) committed: u64,
    pub(crate) aborted: u64,
    pub(crate) reads: u64,
    pub(crate) writes: u64,
    pub(crate) seconds: f64,
    pub(crate) p50_us: f64,
    pub(crate) p99_us: f64,
    /// What the protocol counted during the measurement.
    pub(crate) counters: Vec<(&'static str, u64)>,
}

impl Run {
    pub(super) fn txn_per_s(&self) -> f64 {
        self.committed as f64 / self.seconds
    }
}

/// What one thread, or several together, did in one stage of a run.
pub(crate) struct Tally {
    /// Nanoseconds, for each transaction that committed.
    latencies: Histogram<u64>,
    reads: u64,
    writes: u64,
    increments: u64,
    pub(crate) aborted: u64,
    pub(crate) span: Range<Instant>,
    /// All threads list the same names.
    pub(crate) counters: Vec<(&'static str, u64)>,
}

impl Tally {
    /// Its span starts now.
    pub(crate) fn start() -> Self {
        let latencies = Histogram::new_with_max(MAX_LATENCY_NS, 3).expect("the bounds are valid");
        let now = Instant::now();
        Self {
            latencies,
            reads: 0,
            writes: 0,
            increments: 0,
            aborted: 0,
            span: now..now,
            counters: Vec::new(),
        }
    }

    #[inline]
    pub(crate) fn operation(&mut self, kind: Kind) {
        self.reads += u64::from(!matches!(kind, Kind::Update | Kind::Insert));
        self.writes += u64::from(!matches!(kind, Kind::Read | Kind::Scan));
        self.increments += u64::from(kind == Kind::ReadModifyWrite);
    }

    /// So many transactions that began together have committed.
    #[inline]
    pub(crate) fn commits(&mut self, count: u64, began: Instant, now: Instant) {
        let latency_ns = (now - began).as_nanos() as u64;
        self.latencies.saturating_record_n(latency_ns, count);
        self.span.end = now;
    }

    /// Adds up the threads' tallies, unless one has failed.
    pub(crate) fn total(threads: Vec<Result<Self, Error>>) -> Result<Self, Error> {
        let mut threads = threads.into_iter();
        let mut all = threads.next().expect("there is a thread")?;
        for tally in threads {
            let tally = tally?;
            all.latencies.add(tally.latencies)?;
            all.reads += tally.reads;
            all.writes += tally.writes;
            all.increments += tally.increments;
            all.aborted += tally.aborted;
            all.span = all.span.start.min(tally.span.start)..all.span.end.max(tally.span.end);
            for (sum, part) in all.counters.iter_mut().zip(tally.counters) {
                sum.1 += part.1;
            }
        }
        Ok(all)
    }

    /// Whether the records' counts must add up to the increments: nothing else has overwritten them.
    pub(crate) fn has_counted(&self, workload: &Workload) -> bool {
        self.increments > 0
            && workload.update + workload.insert == 0.0
            && workload.value_bytes() >= 8
    }

    pub(crate) fn check_sum(&self, sum: u64) -> Result<(), Error> {
        if sum == self.increments {
            return Ok(());
        }
        Err(Error::failed(format!(
            "the counts add up to {sum}, after {} increments",
            self.increments
        )))
    }

    pub(crate) fn into_run(self, fabric: &'static str) -> Run {
        let time = (self.span.end - self.span.start).max(Duration::from_nanos(1));
        Run {
            fabric,
            committed: self.latencies.len(),
            aborted: self.aborted,
            reads: self.reads,
            writes: self.writes,
            seconds: time.as_secs_f64(),
            p50_us: self.latencies.value_at_quantile(0.5) as f64 / 1e3,
            p99_us: self.latencies.value_at_quantile(0.99) as f64 / 1e3,
            counters: self.counters,
        }
    }
}

/// A value's count: its first eight bytes, if it has them.
#[inline(always)]
pub(crate) fn count(value: &[u8]) -> u64 {
    value
        .first_chunk()
        .map_or(0, |count| u64::from_le_bytes(*count))
}

#[inline(always)]
pub(crate) fn increment(value: &mut [u8]) {
    if let Some(count) = value.first_chunk_mut() {
        *count = (u64::from_le_bytes(*count) + 1).to_le_bytes();
    }
}
