//! One run of the benchmark: load, measure, check and clean up, under a prefix of its own.

use std::time::{Duration, Instant};

use dstm_kv::{
    Action, CallError, Cause, Command, Event, Name, Outcome, Prefix, Reply, Tag, Token, Use,
};
use txkit_host::dstm::{ClientConfig, Connections, Pipeline, Stores};

use super::bench::Mode;
use crate::benchmark::{Run, Tally, count, increment};
use crate::error::Error;
use crate::ycsb::{Generator, Kind, Workload};

pub(super) struct Job<'a> {
    pub(super) workload: &'a Workload,
    pub(super) config: &'a ClientConfig,
    pub(super) txn_size: u16,
    pub(super) servers: u16,
    pub(super) clients: u16,
    pub(super) time: Option<Duration>,
}

impl Job<'_> {
    /// With room for as many again that are tidying up.
    fn arena_bytes(&self) -> u64 {
        8 * u64::from(self.clients) * u64::from(self.txn_size) * (self.workload.value_bytes() + 128)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let (workload, limit) = (self.workload, self.config.client.max_value_bytes());
        let problem = match workload.value_bytes() {
            _ if workload.scan > 0.0 => {
                "it has scans (as workload e does), which a hashed store cannot run".into()
            }
            bytes if bytes > limit.into() => format!("a value is over the limit of {limit} bytes"),
            bytes if (bytes + 128) * workload.records > 4 << 30 || self.arena_bytes() > 4 << 30 => {
                "its records, or those in flight, need more than 4 GiB".into()
            }
            _ => return Ok(()),
        };
        Err(Error::usage(format!("{}: {problem}", workload.name)))
    }
}

/// A transaction's operations, on distinct keys.
#[derive(Clone, Default)]
struct Task {
    operations: Vec<(Kind, String)>,
    began: Option<Instant>,
}

/// Gives out the tasks of one stage, and counts those that are done.
struct Source<'j> {
    job: &'j Job<'j>,
    generator: Generator,
    /// One operation of this kind on each record, in place of the workload.
    pass: Option<Kind>,
    records: u64,
    drawn: u64,
    /// Of the counts that were read.
    sum: u64,
    tally: Tally,
}

impl<'j> Source<'j> {
    fn new(job: &'j Job<'j>, pass: Option<Kind>) -> Self {
        Self {
            job,
            generator: Generator::new(job.workload, 0),
            pass,
            records: job.workload.records,
            drawn: 0,
            sum: 0,
            tally: Tally::start(),
        }
    }

    /// Tells whether there is another.
    fn draw(&mut self, task: &mut Task) -> bool {
        let (job, now) = (self.job, Instant::now());
        let total = match job.time {
            _ if self.pass.is_some() => job.workload.records,
            Some(time)
                if now - self.tally.span.start < time
                    && self.records * job.workload.value_bytes() < 6 << 30 =>
            {
                u64::MAX
            }
            Some(_) => 0,
            None => job.workload.operations,
        };
        task.operations.clear();
        task.began = Some(now);
        for number in (self.drawn..total).take(job.txn_size.into()) {
            let kind = self.pass.unwrap_or_else(|| self.generator.kind());
            self.records += u64::from(kind == Kind::Insert && self.pass.is_none());
            let mut record = match kind {
                _ if self.pass.is_some() => number,
                Kind::Insert => self.records - 1,
                _ => self.generator.record(self.records),
            };
            let is_new = |key: &String| task.operations.iter().all(|other| other.1 != *key);
            let next = || {
                let key = self.generator.key(record);
                record = (record + 1) % self.records;
                key
            };
            task.operations.extend(
                std::iter::repeat_with(next)
                    .take(task.operations.len() + 1)
                    .find(is_new)
                    .map(|key| (kind, key)),
            );
            self.drawn += 1;
        }
        !task.operations.is_empty()
    }

    /// Turns the value that was found into the one to write, and tells whether to write it.
    fn apply(&mut self, kind: Kind, found: Option<&[u8]>, value: &mut Vec<u8>) -> bool {
        value.clear();
        value.extend_from_slice(found.filter(|_| kind != Kind::Update).unwrap_or_default());
        value.resize(self.job.workload.value_bytes() as usize, 0);
        match kind {
            Kind::Read => self.sum += count(value),
            Kind::ReadModifyWrite => increment(value),
            _ => {}
        }
        kind != Kind::Read
    }

    fn finish(&mut self, task: &Task) {
        task.operations
            .iter()
            .for_each(|operation| self.tally.operation(operation.0));
        let began = task.began.expect("it was drawn");
        self.tally.commits(1, began, Instant::now());
    }
}

fn transact(pipeline: &mut Pipeline, source: &mut Source<'_>) -> Result<(), Error> {
    let (mut tasks, mut value) = (
        vec![Task::default(); pipeline.core().config().max_txns.into()],
        Vec::new(),
    );
    let (mut waiting, mut running) = (Vec::<Task>::new(), 0);
    loop {
        let failure = pipeline.with_core(|core, now_ns| -> Result<_, Error> {
            loop {
                match core.poll_event() {
                    Some(Event::Opened(txn)) => {
                        for (kind, key) in &tasks[txn.index()].operations {
                            if source.apply(*kind, core.get(txn, key.as_bytes())?, &mut value) {
                                core.set(txn, key.as_bytes(), Some(&value))?;
                            }
                        }
                        core.commit(now_ns, txn)?;
                    }
                    Some(Event::Ended(txn, outcome)) => {
                        running -= 1;
                        match outcome {
                            Outcome::Committed => source.finish(&tasks[txn.index()]),
                            Outcome::Aborted(Cause::Conflict) => {
                                source.tally.aborted += 1;
                                waiting.push(std::mem::take(&mut tasks[txn.index()]));
                            }
                            Outcome::Aborted(cause) | Outcome::Unknown(cause) => {
                                return Ok(Some(cause));
                            }
                        }
                    }
                    _ if running == source.job.clients => return Ok(None),
                    _ => {
                        let mut task = waiting.pop().unwrap_or_default();
                        if task.operations.is_empty() && !source.draw(&mut task) {
                            return Ok(None);
                        }
                        let txn = match core.begin(now_ns, 0) {
                            Err(CallError::Full) => {
                                waiting.push(task);
                                return Ok(None);
                            }
                            txn => txn?,
                        };
                        for (kind, key) in &task.operations {
                            core.declare(
                                txn,
                                key.as_bytes(),
                                if *kind == Kind::Read {
                                    Use::Read
                                } else if *kind == Kind::Insert {
                                    Use::Write
                                } else {
                                    Use::Update
                                },
                            )?;
                        }
                        core.open(now_ns, txn)?;
                        (tasks[txn.index()], running) = (task, running + 1);
                    }
                }
            }
        })?;
        match failure {
            Some(cause) => return Err(Error::failed(pipeline.explain(cause))),
            None if running == 0 && waiting.is_empty() => break,
            None => pipeline.turn(Duration::MAX),
        }
    }
    // Tidying up is part of the work.
    pipeline.settle();
    source.tally.span.end = Instant::now();
    Ok(())
}

/// The token that was read, if there was an item, and the new value.
type Write = (Option<Token>, Vec<u8>);

/// A task with no transaction.
#[derive(Clone, Default)]
struct Plain {
    task: Task,
    /// For each operation: its item, and any write that is still to be sent.
    items: Vec<(Name, Option<Write>)>,
    awaited: usize,
}

/// Gets a task's keys together, and then swaps those that it writes together. A swap may lose a race.
fn plain(
    connections: &mut Connections,
    prefix: &Prefix,
    source: &mut Source<'_>,
) -> Result<(), Error> {
    let mut clients = vec![Plain::default(); source.job.clients.into()];
    loop {
        for (number, client) in clients
            .iter_mut()
            .enumerate()
            .filter(|client| client.1.awaited == 0)
        {
            let tag = |at: usize| Tag((number << 32 | at) as u64);
            for (at, (item, write)) in client.items.iter_mut().enumerate() {
                if let Some((token, value)) = write.take() {
                    connections.send(
                        tag(u32::MAX as usize - at),
                        Command::new(
                            item,
                            token.map_or(Action::Add(&value), |token| Action::Swap(token, &value)),
                        )?,
                    );
                    client.awaited += 1;
                }
            }
            if client.awaited == 0 {
                if !client.task.operations.is_empty() {
                    source.finish(&client.task);
                }
                source.draw(&mut client.task);
                client.items.clear();
                client.items.extend(
                    client
                        .task
                        .operations
                        .iter()
                        .map(|(_, key)| (prefix.name(&[key.as_bytes()]), None)),
                );
                for (at, (item, _)) in client.items.iter().enumerate() {
                    connections.send(tag(at), Command::new(item, Action::Get)?);
                }
                client.awaited = client.items.len();
            }
        }
        if clients.iter().all(|client| client.awaited == 0) {
            return Ok(());
        }
        let (mut is_full, mut is_lost) = (false, false);
        connections.turn(Duration::MAX, |Tag(tag), reply| {
            let (client, at) = (&mut clients[(tag >> 32) as usize], tag as u32 as usize);
            client.awaited -= 1;
            is_full |= reply == Reply::Full;
            is_lost |= reply == Reply::Lost;
            if let Some(&(kind, _)) = client.task.operations.get(at) {
                let ((token, found), mut value) = (
                    if let Reply::Found(token, found) = reply {
                        (Some(token), Some(found))
                    } else {
                        (None, None)
                    },
                    Vec::new(),
                );
                client.items[at].1 = source
                    .apply(kind, found, &mut value)
                    .then_some((token, value));
            }
        });
        if is_full {
            return Err(Error::failed(Cause::StoreFull));
        } else if is_lost {
            let error = connections.errors().pop();
            return Err(error.map_or(Error::failed("the store lost a command"), Error::from));
        }
    }
}

fn measure(
    pipeline: &mut Pipeline,
    connections: &mut Connections,
    job: &Job<'_>,
    mode: Mode,
    fabric: &'static str,
) -> Result<Run, Error> {
    let (prefix, workload) = (pipeline.core().config().prefix.clone(), job.workload);
    let mut stage = |pass| {
        let (mut source, commands) = (Source::new(job, pass), pipeline.core().counters().commands);
        if mode == Mode::Plain {
            plain(connections, &prefix, &mut source)
        } else {
            transact(pipeline, &mut source)
        }?;
        Ok::<_, Error>((source, pipeline.core().counters().commands - commands))
    };
    stage(Some(Kind::Insert))?;
    let (Source { mut tally, .. }, commands) = stage(None)?;
    if mode == Mode::Dstm {
        tally.counters.push(("commands", commands));
        if tally.has_counted(workload) {
            tally.check_sum(stage(Some(Kind::Read))?.0.sum)?;
        }
    }
    Ok(tally.into_run(fabric))
}

pub(super) fn run(stores: &Stores, job: &Job<'_>, mode: Mode) -> Result<Run, Error> {
    let mut config = job.config.clone();
    config.client.prefix =
        Prefix::new(format!("b{:010x}", txkit_host::random_seed()? >> 24).as_bytes())?;
    (
        config.client.max_txns,
        config.client.max_txn_keys,
        config.client.arena_bytes,
    ) = (3 * job.clients, job.txn_size, job.arena_bytes() as usize);
    let (mut pipeline, mut connections) = (
        Pipeline::connect(stores, &config)?,
        Connections::connect(stores, &config)?,
    );
    let run = measure(&mut pipeline, &mut connections, job, mode, stores.kind());
    let removed = connections.erase();
    run.and_then(|run| Ok(removed.map(|()| run)?))
}
