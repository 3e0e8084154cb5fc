//! The closed loop that loads a store, warms it up and measures it.

use std::time::{Duration, Instant};

use hdrhistogram::Histogram;

use super::clients::Store;
use super::{Args, Job, Mode};
use crate::error::Error;
use crate::report::Run;
use crate::ycsb::{Generator, Kind};

/// Reads for this long touch every buffer and fill the address cache.
const WARM_UP: Duration = Duration::from_millis(100);

/// After this many repeats, a transaction takes the first record that it does not have.
const MAX_DRAWS: usize = 64;

/// What one client is doing.
struct Task {
    /// `None` when idle.
    kind: Option<Kind>,
    writing: bool,
    records: Vec<u64>,
    began: Instant,
}

#[derive(Clone, Copy)]
enum Stage {
    Load,
    WarmUp,
    Operations(u64),
    Time(Duration),
}

struct Loop<'a, S> {
    store: &'a mut S,
    job: &'a Job,
    generator: Generator,
    /// By record, those still being inserted included.
    keys: Vec<String>,
    /// Every record below this one is stored.
    stored: u64,
    /// A value for each position of a transaction. Each starts with its record's number.
    values: Vec<Vec<u8>>,
    tasks: Vec<Task>,
}

pub(super) fn run(
    store: &mut impl Store,
    args: &Args,
    job: &Job,
    mode: Mode,
) -> Result<Run, Error> {
    let idle = |_| Task {
        kind: None,
        writing: false,
        records: Vec::new(),
        began: Instant::now(),
    };
    let mut work = Loop {
        store,
        job,
        generator: Generator::new(&job.workload, 1),
        keys: Vec::new(),
        stored: 0,
        values: vec![vec![b'v'; job.workload.value_bytes() as usize]; job.txn_size],
        tasks: (0..args.clients).map(idle).collect(),
    };
    work.run(Stage::Load, mode)?;
    work.run(Stage::WarmUp, mode)?;
    // Every mode gets the same transactions, however many its warm-up drew.
    work.generator.reseed(2);
    let counted = Stage::Operations(job.workload.operations);
    work.run(
        args.seconds
            .map(Duration::from_nanos)
            .map_or(counted, Stage::Time),
        mode,
    )
}

impl<S: Store> Loop<'_, S> {
    fn run(&mut self, stage: Stage, mode: Mode) -> Result<Run, Error> {
        let before = self.store.counters(self.tasks.len());
        let mut latencies = Histogram::<u64>::new_with_max(60_000_000_000, 3)?;
        let (mut free, start): (Vec<_>, _) = ((0..self.tasks.len()).collect(), Instant::now());
        let (mut now, mut begun, mut busy, mut reads, mut writes) = (start, 0, 0, 0, 0);
        loop {
            for client in free.drain(..) {
                let task = &mut self.tasks[client];
                if let Some(kind) = task.kind {
                    *(if task.writing {
                        &mut writes
                    } else {
                        &mut reads
                    }) += task.records.len() as u64;
                    if kind == Kind::ReadModifyWrite && !task.writing {
                        self.send(client, true)?;
                        continue;
                    }
                    latencies.saturating_record((now - task.began).as_nanos() as u64);
                    (task.kind, busy) = (None, busy - 1);
                    if kind == Kind::Insert {
                        let inserting = self
                            .tasks
                            .iter()
                            .filter(|task| task.kind == Some(Kind::Insert));
                        self.stored = inserting
                            .map(|task| task.records[0])
                            .min()
                            .unwrap_or(self.keys.len() as u64);
                    }
                }
                let left = match stage {
                    Stage::Load => self.job.workload.records - begun,
                    Stage::WarmUp => u64::MAX * u64::from(now - start < WARM_UP),
                    Stage::Operations(count) => count - begun,
                    Stage::Time(time) => u64::MAX * u64::from(now - start < time),
                };
                let size = left.min(self.job.txn_size as u64);
                if size > 0 {
                    let kind = match stage {
                        Stage::Load => Kind::Insert,
                        Stage::WarmUp => Kind::Read,
                        _ => self.generator.kind(),
                    };
                    self.begin(client, kind, size as usize, now)?;
                    (begun, busy) = (begun + size, busy + 1);
                }
            }
            if busy == 0 {
                break;
            }
            self.wait(&mut free)?;
            now = Instant::now();
        }
        let [p50_us, p99_us] =
            [0.5, 0.99].map(|quantile| latencies.value_at_quantile(quantile) as f64 / 1e3);
        let after = self.store.counters(self.tasks.len()).into_iter();
        Ok(Run {
            mode: mode.name(),
            fabric: if mode.is_tcp() { "tcp" } else { "shm" },
            point: self.job.point,
            committed: latencies.len(),
            // A transaction that does not commit fails the whole benchmark.
            aborted: 0,
            reads,
            writes,
            seconds: (now - start).as_secs_f64(),
            p50_us,
            p99_us,
            counters: after
                .zip(before)
                .map(|((name, after), before)| (name, after - before.1))
                .collect(),
        })
    }

    fn begin(&mut self, client: usize, kind: Kind, size: usize, now: Instant) -> Result<(), Error> {
        let task = &mut self.tasks[client];
        (task.kind, task.began) = (Some(kind), now);
        task.records.clear();
        for _ in 0..size {
            if kind == Kind::Insert {
                task.records.push(self.keys.len() as u64);
                self.keys.push(self.generator.key(self.keys.len() as u64));
            } else {
                // A distribution may have fewer records than a transaction needs.
                let draws = (0..MAX_DRAWS).map(|_| self.generator.record(self.stored));
                let record = draws
                    .chain(0..self.stored)
                    .find(|record| !task.records.contains(record));
                task.records.extend(record);
            }
        }
        self.send(client, matches!(kind, Kind::Update | Kind::Insert))
    }

    fn send(&mut self, client: usize, write: bool) -> Result<(), Error> {
        let task = &mut self.tasks[client];
        task.writing = write;
        for (record, value) in task.records.iter().zip(&mut self.values).filter(|_| write) {
            value
                .iter_mut()
                .zip(record.to_le_bytes())
                .for_each(|(place, byte)| *place = byte);
        }
        let keys = task
            .records
            .iter()
            .map(|&record| self.keys[record as usize].as_bytes());
        self.store.begin(
            client,
            write,
            keys.zip(self.values.iter().map(Vec::as_slice)),
        )
    }

    fn wait(&mut self, ended: &mut Vec<usize>) -> Result<(), Error> {
        let (mut wrong, len) = (None, self.values[0].len());
        let check = |client: usize, position: usize, value: &[u8]| {
            let record = self.tasks[client].records[position];
            if value.len() != len
                || !value
                    .iter()
                    .zip(record.to_le_bytes())
                    .all(|(found, byte)| *found == byte)
            {
                wrong = Some(record);
            }
        };
        self.store.turn(check, ended)?;
        wrong.map_or(Ok(()), |record| {
            Err(Error::failed(format!(
                "a read of record {record} gave a wrong value"
            )))
        })
    }
}
