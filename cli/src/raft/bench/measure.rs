//! The closed loop that loads a cluster, measures it and checks the result.

use std::time::{Duration, Instant};

use raft_batch::{Bulk, ClientCounters, Limits, Operation, Outcome};
use txkit_host::net::Cluster;
use txkit_host::raft::{Client, ClientConfig, Pipeline};

use super::{Args, Job, Mode};
use crate::benchmark::{Run, Tally, share, together};
use crate::error::Error;
use crate::ycsb::{Generator, Kind};

const DEFAULT_TIME: Duration = Duration::from_secs(2);
/// With fewer for each client, a run is mostly its own start and end.
const FEW_REQUESTS: u64 = 10;
/// More than a key and its framing take, in a request or in the store.
const KEY_BYTES: u64 = 96;
/// A run ends early once it has inserted this much.
const MAX_INSERTED_BYTES: u64 = 128 << 20;
const MAX_STORE_BYTES: u64 = 2 << 30;

type Counter = fn(ClientCounters) -> u64;
const COUNTERS: [(&str, Counter); 2] = [
    ("redirections", |counters| counters.redirections),
    ("retransmissions", |counters| counters.retransmissions),
];

fn record_bytes(job: &Job<'_>) -> u64 {
    KEY_BYTES
        + if job.counts {
            32
        } else {
            job.workload.value_bytes().max(32)
        }
}

pub(super) fn store_bytes(job: &Job<'_>) -> u64 {
    let inserts = !job.counts && job.workload.insert > 0.0;
    job.workload
        .records
        .saturating_mul(record_bytes(job))
        .saturating_add(u64::from(inserts) * (MAX_INSERTED_BYTES + (4 << 20)))
}

/// How long a run lasts, unless it is for a count of operations.
fn time(args: &Args, job: &Job<'_>) -> Option<Duration> {
    args.seconds
        .map(Duration::from_nanos)
        .or((!job.workload.is_counted).then_some(DEFAULT_TIME))
}

pub(super) fn check(args: &Args, job: &Job<'_>, has_bulk: bool) -> Result<(), Error> {
    let (limits, operations) = (
        Limits::default(),
        u64::from(args.txn_size) * if has_bulk { args.bulk.into() } else { 1 },
    );
    let problem = if job.workload.scan > 0.0 {
        "it has scans (as workload e does), which a hashed store cannot run"
    } else if job.workload.value_bytes() > limits.max_value_bytes.into() {
        "a value is over the limit of 1 MiB"
    } else if 2 * operations > limits.max_operations.into()
        || operations * record_bytes(job) > limits.max_request_bytes.into()
    {
        "a request would be over the limits of 2 MiB and 16,384 operations; lower --bulk or --txn-size"
    } else if store_bytes(job) > MAX_STORE_BYTES {
        "its records need more than 2 GiB on each server"
    } else if job.workload.operations == 0 && args.seconds.is_none() {
        "operationcount is 0, so --seconds is needed"
    } else {
        let requests = job.workload.operations.div_ceil(operations);
        if time(args, job).is_none() && requests < FEW_REQUESTS * u64::from(job.clients) {
            tracing::warn!(
                "operationcount makes only {requests} requests for {} clients, too few to measure; raise it, or give --seconds",
                job.clients
            );
        }
        return Ok(());
    };
    Err(Error::usage(format!(
        "cannot run {}: {problem}",
        job.workload.name
    )))
}

/// One thread's clients, and what they have done.
struct Loop<'a> {
    pipeline: Pipeline,
    job: &'a Job<'a>,
    generator: Generator,
    keys: Vec<String>,
    /// This thread's number, and how many there are.
    thread: (u64, u64),
    value: Vec<u8>,
    /// When each client's request began.
    began: Vec<Instant>,
    drawn: Vec<(Kind, usize)>,
}

impl Loop<'_> {
    fn count(&self, field: Counter) -> u64 {
        (0..self.began.len())
            .map(|client| field(self.pipeline.inspect(client, |core| core.counters())))
            .sum()
    }

    fn begin(&mut self, client: usize, operations: u64, txn_size: usize) -> Result<(), Error> {
        self.drawn.clear();
        for _ in 0..operations {
            let (job, records) = (self.job, self.keys.len() as u64);
            let kind = if job.counts {
                Kind::ReadModifyWrite
            } else {
                self.generator.kind()
            };
            if kind == Kind::Insert {
                // Each thread inserts keys of its own.
                self.keys.push(self.generator.key(
                    job.workload.records
                        + (records - job.workload.records) * self.thread.1
                        + self.thread.0,
                ));
            }
            self.drawn.push((
                kind,
                if kind == Kind::Insert {
                    records
                } else {
                    self.generator.record(records)
                } as usize,
            ));
        }
        let (keys, value) = (&self.keys, &self.value[..]);
        let transactions = self.drawn.chunks(txn_size);
        if self.job.counts {
            let add = |&(_, record): &(Kind, usize)| Operation::Add(keys[record].as_bytes(), 1);
            self.pipeline.submit(
                client,
                Bulk::Separate,
                transactions.map(|drawn| drawn.iter().map(add)),
            )?;
        } else {
            let operations = |&(kind, record): &(Kind, usize)| {
                let get = matches!(kind, Kind::Read | Kind::ReadModifyWrite)
                    .then(|| Operation::Get(keys[record].as_bytes()));
                get.into_iter().chain(
                    (kind != Kind::Read).then(|| Operation::Put(keys[record].as_bytes(), value)),
                )
            };
            self.pipeline.submit(
                client,
                Bulk::Separate,
                transactions.map(|drawn| drawn.iter().flat_map(operations)),
            )?;
        }
        Ok(())
    }

    /// Runs requests of `each` operations until `left` are used up or `time` has passed.
    fn run(
        &mut self,
        mut left: u64,
        time: Duration,
        each: u64,
        txn_size: usize,
    ) -> Result<Tally, Error> {
        let most_keys =
            self.job.workload.records + MAX_INSERTED_BYTES / record_bytes(self.job) / self.thread.1;
        let before = COUNTERS.map(|(_, field)| self.count(field));
        let (mut free, mut tally): (Vec<_>, _) = ((0..self.began.len()).collect(), Tally::start());
        let (start, mut busy) = (tally.span.start, 0);
        loop {
            let now = Instant::now();
            while let Some(client) = free
                .pop()
                .filter(|_| left > 0 && now - start < time && self.keys.len() as u64 <= most_keys)
            {
                self.begin(client, left.min(each), txn_size)?;
                self.drawn.iter().for_each(|drawn| tally.operation(drawn.0));
                (self.began[client], left, busy) = (now, left.saturating_sub(each), busy + 1);
            }
            if busy == 0 {
                for ((name, field), before) in COUNTERS.into_iter().zip(before) {
                    tally.counters.push((name, self.count(field) - before));
                }
                return Ok(tally);
            }
            self.pipeline.turn(None)?;
            let now = Instant::now();
            while let Some((client, ended)) = self.pipeline.poll_event() {
                if let Outcome::Aborted(cause) | Outcome::Unknown(cause) = ended.outcome {
                    return Err(Error::failed(self.pipeline.explain(client, cause)));
                }
                let count = |core: &raft_batch::Client<'_>| {
                    core.results(ended.txn).try_fold(0, |count, result| {
                        result.map(|_| count + 1).map_err(|failed| failed.reason)
                    })
                };
                tally.commits(
                    self.pipeline.inspect(client, count)?,
                    self.began[client],
                    now,
                );
                self.pipeline.release(client, ended.txn);
                free.push(client);
                busy -= 1;
            }
        }
    }
}

/// Runs `operation` for every key, and adds up the numbers that it gives.
fn for_each_key<'k>(
    client: &mut Client,
    keys: &'k [String],
    job: &Job<'_>,
    operation: impl Fn(&'k [u8]) -> Operation<'k>,
) -> Result<u64, Error> {
    let mut total = 0;
    for keys in keys.chunks(((1 << 20) / record_bytes(job)).max(1) as usize) {
        let values = client.transact(
            &keys
                .iter()
                .map(|key| operation(key.as_bytes()))
                .collect::<Vec<_>>(),
        )?;
        total += values
            .iter()
            .flatten()
            .filter_map(|value| String::from_utf8_lossy(value).parse::<u64>().ok())
            .sum::<u64>();
    }
    Ok(total)
}

pub(super) fn run(cluster: &Cluster, args: &Args, job: &Job<'_>, mode: Mode) -> Result<Run, Error> {
    let mut config = ClientConfig::default();
    args.link.configure(&mut config.network)?;
    let mut loader = Client::with_config(cluster, &config)?;
    let names = Generator::new(job.workload, 0);
    let keys: Vec<_> = (0..job.workload.records)
        .map(|record| names.key(record))
        .collect();
    let value = if job.counts {
        b"0".to_vec()
    } else {
        vec![b'v'; job.workload.value_bytes() as usize]
    };
    for_each_key(&mut loader, &keys, job, |key| Operation::Put(key, &value))?;

    let each = u64::from(args.txn_size)
        * if mode == Mode::Bulk {
            args.bulk.into()
        } else {
            1
        };
    (config.client.max_txns, config.client.arena_bytes) =
        (1, (2 * each * record_bytes(job)) as usize + 256);
    // A queue of clients is not a dead leader.
    config.client.retransmit_ns = 2_000_000_000;
    let threads = u64::from(args.threads.min(job.clients));
    let new_loop = |thread| {
        let clients = share(job.clients.into(), thread, threads) as usize;
        let mut pipeline = Pipeline::connect(cluster, clients, &config)?;
        open_sessions(&mut pipeline, clients)?;
        Ok(Loop {
            pipeline,
            job,
            generator: Generator::new(job.workload, 1 + thread),
            keys: keys.clone(),
            thread: (thread, threads),
            value: value.clone(),
            began: vec![Instant::now(); clients],
            drawn: Vec::new(),
        })
    };
    let mut loops = (0..threads)
        .map(new_loop)
        .collect::<Result<Vec<_>, Error>>()?;
    let time = time(args, job);
    let measure = |work: &mut Loop<'_>| {
        let operations = time.map_or(
            share(job.workload.operations, work.thread.0, threads),
            |_| u64::MAX,
        );
        work.run(
            operations,
            time.unwrap_or(Duration::MAX),
            each,
            args.txn_size.into(),
        )
    };
    // A transaction that does not commit fails the whole benchmark, so none is counted as aborted.
    let tally = Tally::total(together(&mut loops, measure))?;
    if job.counts {
        tally.check_sum(for_each_key(&mut loader, &keys, job, Operation::Get)?)?;
    }
    Ok(tally.into_run(cluster.addresses()[0].scheme()))
}

/// Has every client find the leader and open its session, with a request of no transactions.
fn open_sessions(pipeline: &mut Pipeline, clients: usize) -> Result<(), Error> {
    (0..clients)
        .try_for_each(|client| pipeline.submit(client, Bulk::Separate, [[]; 0]).map(drop))?;
    for _ in 0..clients {
        let (client, ended) = loop {
            match pipeline.poll_event() {
                Some(event) => break event,
                None => pipeline.turn(None)?,
            };
        };
        pipeline.release(client, ended.txn);
    }
    Ok(())
}
