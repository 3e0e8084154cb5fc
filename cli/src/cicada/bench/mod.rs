//! `txkit cicada bench`: Cicada against OCC and MV2PL, with no log, one log or a log for each worker.

mod baselines;
mod measure;
mod ours;
mod simple_log;

use std::path::PathBuf;
use std::time::Duration;

use clap::{ValueEnum, value_parser};

use crate::benchmark::{self, Comparison, Points, Run};
use crate::error::Error;
use crate::ycsb::{Workload, WorkloadArgs};

const PAPER: &str =
    "recordcount=1000000 fieldcount=1 fieldlength=8 readproportion=0.5 updateproportion=0.5";
const DEFAULT_TIME_NS: u64 = 1_000_000_000;
/// A run that inserts ends early when the new records take this much.
const INSERTED_BYTES: u64 = 256 << 20;
const MAX_DATA_BYTES: u64 = 8 << 30;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    /// Multi-version, optimistic, with loosely synchronised clocks
    Cicada,
    /// One version, optimistic, in the manner of Silo
    Occ,
    /// Two-phase locking that never waits, with snapshots for transactions that only read
    Mv2pl,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Wal {
    /// No log
    Off,
    /// One buffer and file for all workers
    Single,
    /// A buffer and file for each worker
    Parallel,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Access {
    /// By record id, as in the paper
    Id,
    /// By key, through a hash index
    Hash,
    /// By key, through an ordered index
    Ordered,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sweep {
    /// 1 to --threads, doubling
    Threads,
    /// 0% to 100% reads, the rest updates
    Reads,
}

/// Compare Cicada with OCC and MV2PL on threads of this process
///
/// With no --workload or -P: a million records of 8 bytes, half reads and half updates, as in the paper.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    workload: WorkloadArgs,
    /// What to compare, separated by commas [default: all]
    #[arg(long, value_delimiter = ',')]
    mode: Vec<Mode>,
    /// How commits are logged. A transaction's latency ends when it is durable
    #[arg(long, default_value = "off")]
    wal: Wal,
    /// How records are found [default: ordered if there are scans, else id]
    #[arg(long)]
    access: Option<Access>,
    /// Where the logs go for the run. It should be on a real disk
    #[arg(long, value_name = "DIR", default_value = "/var/tmp")]
    dir: PathBuf,
    /// Operations in a transaction
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = value_parser!(u16).range(1..=1024))]
    txn_size: u16,
    /// Workers [default: one for each core]
    #[arg(long, alias = "clients", value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Measure for this long [default: 1, unless operationcount is given]
    #[arg(long, value_name = "S", value_parser = crate::input::seconds)]
    seconds: Option<u64>,
    /// Repeat the comparison over a range of one setting
    #[arg(long)]
    sweep: Option<Sweep>,
    #[command(flatten)]
    comparison: Comparison,
}

/// The work that every mode does at one point of a sweep.
#[derive(Clone)]
struct Job {
    workload: Workload,
    access: Access,
    wal: Wal,
    threads: u16,
    txn_size: u16,
    /// With room for inserts.
    capacity: u32,
    /// Without one, the workload's count of operations ends the run.
    time: Option<Duration>,
}

impl Args {
    fn job(&self) -> Result<Job, Error> {
        let workload = self.workload.load_or(PAPER)?;
        let (name, has_scans, record_bytes) = (
            &workload.name,
            workload.scan > 0.0,
            workload.value_bytes() + 128,
        );
        let access = self.access.unwrap_or(if has_scans {
            Access::Ordered
        } else {
            Access::Id
        });
        if has_scans && access != Access::Ordered {
            return Err(Error::usage(format!(
                "{name} has scans, which need --access ordered"
            )));
        }
        if workload.value_bytes() > 1 << 20
            || record_bytes * u64::from(self.txn_size) > 64 << 20
            || record_bytes * workload.records > MAX_DATA_BYTES
        {
            return Err(Error::usage(format!(
                "{name}: a record may take 1 MiB, a transaction 64 MiB and all records 8 GiB"
            )));
        }
        Ok(Job {
            access,
            wal: self.wal,
            threads: self.threads.unwrap_or(benchmark::cores(256)),
            txn_size: self.txn_size,
            capacity: (workload.records
                + if workload.insert > 0.0 {
                    INSERTED_BYTES / record_bytes
                } else {
                    0
                }) as u32,
            time: self
                .seconds
                .or((!workload.is_counted || workload.operations == 0).then_some(DEFAULT_TIME_NS))
                .map(Duration::from_nanos),
            workload,
        })
    }

    fn jobs(&self) -> Result<Points<Job>, Error> {
        let job = self.job()?;
        let with_threads = |threads| Job {
            threads,
            ..job.clone()
        };
        let with_reads = |share| Job {
            workload: job.workload.with_read_share(share),
            ..job.clone()
        };
        Ok(match self.sweep {
            None => Points::one(job),
            Some(Sweep::Threads) => {
                Points::sweep("threads", benchmark::doubling(job.threads), with_threads)
            }
            Some(Sweep::Reads) => {
                Points::sweep("read_share", [0.0, 0.2, 0.5, 0.8, 1.0], with_reads)
            }
        })
    }

    fn run_once(&self, job: &Job, mode: Mode) -> Result<Run, Error> {
        let made = (job.wal != Wal::Off)
            .then(|| {
                tempfile::Builder::new()
                    .prefix("txkit-bench-")
                    .tempdir_in(&self.dir)
            })
            .transpose();
        let directory =
            made.map_err(|error| Error::failed(format!("{}: {error}", self.dir.display())))?;
        let directory = directory.as_ref().map(tempfile::TempDir::path);
        match mode {
            Mode::Cicada => ours::run(job, directory),
            Mode::Occ => baselines::run::<baselines::Occ>(job, directory),
            Mode::Mv2pl => baselines::run::<baselines::Mv2pl>(job, directory),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (jobs, modes) = (args.jobs()?, benchmark::chosen(&args.mode));
    args.comparison.run(&jobs, &modes, Mode::Occ, |job, mode| {
        args.run_once(job, mode)
    })
}
