//! `txkit cicada bench`: Cicada against OCC and MV2PL, with no log, one log or a log for each worker.

mod baselines;
mod measure;
mod ours;
mod simple_log;

use std::path::PathBuf;

use clap::{ValueEnum, value_parser};
use indicatif::ProgressBar;

use crate::benchmark;
use crate::error::Error;
use crate::report::{self, Run};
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
    /// Run the modes in turn this many times, and report each one's median
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8).range(1..))]
    rounds: u8,
    /// Repeat the comparison over a range of one setting
    #[arg(long)]
    sweep: Option<Sweep>,
    /// Draw the results
    #[arg(long, value_name = "FILE.svg", value_parser = report::plot_path)]
    plot: Option<PathBuf>,
    /// Print JSON in place of the table
    #[arg(long)]
    json: bool,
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
    time_ns: Option<u64>,
    point: Option<(&'static str, f64)>,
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
        let cores =
            std::thread::available_parallelism().map_or(1, |cores| cores.get().min(256) as u16);
        Ok(Job {
            access,
            wal: self.wal,
            threads: self.threads.unwrap_or(cores),
            txn_size: self.txn_size,
            capacity: (workload.records
                + if workload.insert > 0.0 {
                    INSERTED_BYTES / record_bytes
                } else {
                    0
                }) as u32,
            time_ns: self
                .seconds
                .or((!workload.is_counted || workload.operations == 0).then_some(DEFAULT_TIME_NS)),
            point: None,
            workload,
        })
    }

    fn jobs(&self) -> Result<Vec<Job>, Error> {
        let job = self.job()?;
        let with_threads = |threads: u16| Job {
            threads,
            point: Some(("threads", threads.into())),
            ..job.clone()
        };
        let with_reads = |read: f64| {
            let mut job = Job {
                point: Some(("read_share", read)),
                ..job.clone()
            };
            let Workload {
                insert,
                scan,
                read_modify_write,
                ..
            } = &mut job.workload;
            (*insert, *scan, *read_modify_write) = (0.0, 0.0, 0.0);
            (job.workload.read, job.workload.update) = (read, 1.0 - read);
            job
        };
        Ok(match self.sweep {
            None => vec![job],
            Some(Sweep::Threads) => (0..8)
                .map(|power| 1 << power)
                .filter(|&threads| threads < job.threads)
                .chain([job.threads])
                .map(with_threads)
                .collect(),
            Some(Sweep::Reads) => [0.0, 0.2, 0.5, 0.8, 1.0].map(with_reads).into(),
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
            Mode::Occ => baselines::run::<baselines::Occ>("occ", job, directory),
            Mode::Mv2pl => baselines::run::<baselines::Mv2pl>("mv2pl", job, directory),
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let is_wanted = |mode: &Mode| args.mode.is_empty() || args.mode.contains(mode);
    let (jobs, modes): (_, Vec<_>) = (
        args.jobs()?,
        Mode::value_variants()
            .iter()
            .copied()
            .filter(is_wanted)
            .collect(),
    );
    let (bar, mut runs) = (
        ProgressBar::new((jobs.len() * modes.len() * usize::from(args.rounds)) as u64),
        Vec::new(),
    );
    for job in &jobs {
        runs.extend(benchmark::medians(&modes, args.rounds, |mode| {
            args.run_once(job, mode).inspect(|_| bar.inc(1))
        })?);
    }
    bar.finish_and_clear();
    report::publish(&runs, "occ", args.json, args.plot.as_deref())
}
