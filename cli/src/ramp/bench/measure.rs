//! The closed loop that loads a store, warms it up and measures it.

use std::time::{Duration, Instant};

use super::clients::Store;
use super::{Args, Job, Mode};
use crate::benchmark::{Run, Tally, share, together};
use crate::error::Error;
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
    Operations,
    /// So many nanoseconds.
    Time(u64),
}

struct Loop<'a, S> {
    store: S,
    job: &'a Job,
    thread: u64,
    threads: u64,
    generator: Generator,
    /// By record, those still being inserted included.
    keys: Vec<String>,
    /// Every record below this one is stored.
    stored: u64,
    /// A value for each position of a transaction. Each starts with its record's number.
    values: Vec<Vec<u8>>,
    tasks: Vec<Task>,
}

/// `connect` gives a store with so many clients.
pub(super) fn run<S: Store + Send>(
    connect: impl Fn(usize) -> Result<S, Error>,
    args: &Args,
    job: &Job,
    mode: Mode,
) -> Result<Run, Error> {
    let threads = u64::from(args.threads);
    let idle = |_| Task {
        kind: None,
        writing: false,
        records: Vec::new(),
        began: Instant::now(),
    };
    let new_loop = |thread| {
        let clients = share(args.clients.into(), thread, threads);
        Ok(Loop {
            store: connect(clients as usize)?,
            job,
            thread,
            threads,
            generator: Generator::new(&job.workload, 1),
            keys: Vec::new(),
            stored: 0,
            values: vec![vec![b'v'; job.workload.value_bytes() as usize]; job.txn_size],
            tasks: (0..clients).map(idle).collect(),
        })
    };
    let mut loops = (0..threads)
        .map(new_loop)
        .collect::<Result<Vec<_>, Error>>()?;
    loops[0].run(Stage::Load)?;
    let keys = loops[0].keys.clone();
    let prepare = |work: &mut Loop<'_, S>| {
        (work.keys, work.stored) = (keys.clone(), job.workload.records);
        work.run(Stage::WarmUp)?;
        // Every mode gets the same transactions, however many its warm-up drew.
        work.generator.reseed(2 + work.thread);
        Ok::<_, Error>(())
    };
    together(&mut loops, prepare)
        .into_iter()
        .collect::<Result<(), _>>()?;
    let stage = args.seconds.map_or(Stage::Operations, Stage::Time);
    // A transaction that does not commit fails the whole benchmark, so none is counted as aborted.
    let tally = Tally::total(together(&mut loops, |work| work.run(stage)))?;
    Ok(tally.into_run(args.fabric_of(mode)))
}

impl<S: Store> Loop<'_, S> {
    fn run(&mut self, stage: Stage) -> Result<Tally, Error> {
        let workload = &self.job.workload;
        let (operations, most_records) = match stage {
            Stage::Time(ns) => (
                0,
                workload.records + share(self.job.timed_inserts(ns), self.thread, self.threads),
            ),
            _ => (share(workload.operations, self.thread, self.threads), 0),
        };
        let before = self.store.counters(self.tasks.len());
        let (mut free, mut tally): (Vec<_>, _) = ((0..self.tasks.len()).collect(), Tally::start());
        let start = tally.span.start;
        let (mut now, mut begun, mut busy) = (start, 0, 0);
        loop {
            for client in free.drain(..) {
                let task = &mut self.tasks[client];
                if let Some(kind) = task.kind {
                    if kind == Kind::ReadModifyWrite && !task.writing {
                        self.send(client, true)?;
                        continue;
                    }
                    task.records.iter().for_each(|_| tally.operation(kind));
                    tally.commits(1, task.began, now);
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
                    Stage::Operations => operations - begun,
                    Stage::Time(_) if self.keys.len() as u64 > most_records => 0,
                    Stage::Time(ns) => u64::MAX * u64::from(now - start < Duration::from_nanos(ns)),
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
        let after = self.store.counters(self.tasks.len()).into_iter();
        let counters = after
            .zip(before)
            .map(|((name, after), before)| (name, after - before.1));
        tally.counters = counters.collect();
        Ok(tally)
    }

    fn begin(&mut self, client: usize, kind: Kind, size: usize, now: Instant) -> Result<(), Error> {
        let task = &mut self.tasks[client];
        (task.kind, task.began) = (Some(kind), now);
        task.records.clear();
        for _ in 0..size {
            if kind == Kind::Insert {
                let (record, loaded) = (self.keys.len() as u64, self.job.workload.records);
                // Each thread inserts keys of its own.
                let number = record
                    .checked_sub(loaded)
                    .map_or(record, |added| loaded + added * self.threads + self.thread);
                task.records.push(record);
                self.keys.push(self.generator.key(number));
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
