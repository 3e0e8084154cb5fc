//! `txkit ramp bench`: the paper's modes on the same YCSB workload.

mod clients;
mod measure;
mod s2pl;
mod servers;

use std::path::PathBuf;

use clap::value_parser;
use indicatif::ProgressBar;
use ramp_core::Algorithm;
use txkit_host::net::{Cluster, NetworkConfig};

pub(crate) use servers::ServerArgs;

use crate::benchmark;
use crate::error::Error;
use crate::report::{self, Run};
use crate::ycsb::{Workload, WorkloadArgs};

/// The most that one transaction may move.
const MAX_TXN_BYTES: u64 = 16 << 20;
/// More than a record takes besides its value and its write's key list.
const RECORD_OVERHEAD_BYTES: u64 = 256;
/// A timed run has room for the inserts of this many operations a second, up to this many bytes.
const MAX_OPERATIONS_PER_S: f64 = 6e6;
const MAX_INSERTED_BYTES: u64 = 1 << 30;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Mode {
    /// Strict two-phase locking over TCP
    S2pl,
    /// RAMP over TCP
    Socket,
    /// RAMP by Send/Recv
    Send,
    /// RAMP by one-sided writes (GET+ and PUT+)
    Write,
    /// RAMP by one-sided reads and writes (GET* and PUT+)
    Read,
}

impl Mode {
    fn name(self) -> &'static str {
        ["s2pl", "socket", "send", "write", "read"][self as usize]
    }

    fn is_tcp(self) -> bool {
        matches!(self, Self::S2pl | Self::Socket)
    }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sweep {
    /// 1 to 32 operations a transaction
    TxnSize,
    /// 0 to 100% reads, and the rest updates
    ReadShare,
}

/// Compare locking, sockets and one-sided operations on a YCSB workload
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    workload: WorkloadArgs,
    /// What to compare, separated by commas [default: all that can run]
    #[arg(long, value_delimiter = ',')]
    mode: Vec<Mode>,
    /// The fabric of the send, write and read modes
    #[arg(long, default_value = "shm", value_parser = ["shm", "verbs"])]
    fabric: String,
    /// The RDMA port for verbs [default: the first active one]
    #[arg(
        long,
        value_name = "NAME[:PORT[:GID]]",
        default_value = "",
        hide_default_value = true
    )]
    device: String,
    /// Use these running servers, and overwrite their keys that start with "user"
    #[arg(long, value_name = "ADDRS", conflicts_with_all = ["servers", "algorithm", "fabric"])]
    cluster: Option<Cluster>,
    /// The secret that the servers of --cluster share
    #[arg(long, value_name = "FILE", requires = "cluster")]
    key_file: Option<PathBuf>,
    /// fast, small or hybrid
    #[arg(long, default_value_t)]
    algorithm: Algorithm,
    /// Operations in a transaction, all reads or all writes
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..=256))]
    txn_size: u16,
    /// Partitions
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u16).range(1..=128))]
    servers: u16,
    /// Clients, each with its own connections and one transaction in flight
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..=256))]
    clients: u16,
    /// Threads that share the clients. With one, it and the servers are pinned to a core each
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Measure for this long, in place of operationcount
    #[arg(long, value_name = "S", value_parser = crate::input::seconds)]
    seconds: Option<u64>,
    /// Run the modes in turn this many times, and report each one's median
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u8).range(1..))]
    rounds: u8,
    /// How long servers and clients poll before they sleep, in microseconds
    #[arg(long, value_name = "US", default_value_t = 1000, value_parser = value_parser!(u64).range(..=1_000_000))]
    spin_us: u64,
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
    txn_size: usize,
    point: Option<(&'static str, f64)>,
}

impl Job {
    /// The most records that a run of `seconds` adds. It ends early if it gets there.
    fn timed_inserts(&self, nanoseconds: u64) -> u64 {
        let mix = &self.workload;
        let operations = nanoseconds as f64 / 1e9 * MAX_OPERATIONS_PER_S;
        let fitting = MAX_INSERTED_BYTES / (mix.value_bytes() + RECORD_OVERHEAD_BYTES);
        fitting.min((operations * mix.insert / mix.total()).ceil() as u64)
    }
}

impl Args {
    fn network(&self) -> Result<NetworkConfig, Error> {
        let mut config = NetworkConfig::default();
        (config.spin_ns, config.device) = (self.spin_us * 1000, self.device.clone());
        config.access = crate::cluster::access(self.key_file.as_deref())?;
        Ok(config)
    }

    fn fabric_of(&self, mode: Mode) -> &'static str {
        match &self.cluster {
            Some(cluster) => cluster.addresses()[0].scheme(),
            None if mode.is_tcp() => "tcp",
            None if self.fabric == "verbs" => "verbs",
            None => "shm",
        }
    }

    fn jobs(&self) -> Result<Vec<Job>, Error> {
        let job = Job {
            workload: self.workload.load()?,
            txn_size: self.txn_size.into(),
            point: None,
        };
        let jobs = match self.sweep {
            None => vec![job],
            Some(Sweep::TxnSize) => [1, 2, 4, 8, 16, 32]
                .map(|txn_size| Job {
                    txn_size,
                    point: Some(("txn_size", txn_size as f64)),
                    ..job.clone()
                })
                .into(),
            Some(Sweep::ReadShare) => [0.0, 0.25, 0.5, 0.75, 1.0]
                .map(|share| {
                    let mut job = Job {
                        point: Some(("read_share", share)),
                        ..job.clone()
                    };
                    let mix = &mut job.workload;
                    (mix.read, mix.update, mix.insert, mix.read_modify_write) =
                        (share, 1.0 - share, 0.0, 0.0);
                    job
                })
                .into(),
        };
        for Job {
            workload, txn_size, ..
        } in &jobs
        {
            let problem = if workload.scan > 0.0 {
                "it has scans (as workload e does), which RAMP's hash partitions cannot run"
            } else if workload.records < *txn_size as u64 {
                "recordcount is below the transaction size"
            } else if workload.value_bytes() * *txn_size as u64 > MAX_TXN_BYTES {
                "a transaction's values are over the limit of 16 MiB"
            } else if workload.operations == 0 && self.seconds.is_none() {
                "operationcount is 0, so --seconds is needed"
            } else {
                continue;
            };
            return Err(Error::usage(format!(
                "cannot run {}: {problem}",
                workload.name
            )));
        }
        Ok(jobs)
    }

    fn modes(&self) -> Result<Vec<Mode>, Error> {
        if self.fabric_of(Mode::Read) == "verbs" {
            crate::devices::check_for_benchmark(&self.device)?;
        }
        let can_run = |mode: &Mode| {
            let mut addresses = self.cluster.iter().flat_map(Cluster::addresses);
            addresses.all(|address| {
                *mode != Mode::S2pl
                    && mode.is_tcp() != address.is_one_sided()
                    && address.scheme() == self.fabric_of(*mode)
            })
        };
        if let Some(mode) = self.mode.iter().find(|mode| !can_run(mode)) {
            return Err(Error::usage(format!(
                "the {} mode cannot run on the addresses of --cluster",
                mode.name()
            )));
        }
        let all = <Mode as clap::ValueEnum>::value_variants().iter().copied();
        let modes: Vec<_> = all
            .filter(can_run)
            .filter(|mode| self.mode.is_empty() || self.mode.contains(mode))
            .collect();
        if modes.is_empty() {
            Err(Error::usage("--cluster must not mix fabrics"))
        } else {
            Ok(modes)
        }
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (jobs, modes) = (args.jobs()?, args.modes()?);
    if args.threads > args.clients {
        return Err(Error::usage("--threads must not exceed --clients"));
    }
    let partitions = args
        .cluster
        .as_ref()
        .map_or(args.servers.into(), |cluster| cluster.addresses().len());
    benchmark::reserve_descriptors(u64::from(args.clients) * partitions as u64)?;
    let bar = ProgressBar::new((jobs.len() * modes.len() * usize::from(args.rounds)) as u64);
    let (mut runs, server_core) = (
        Vec::new(),
        (args.cluster.is_none() && args.threads == 1)
            .then(servers::split_cores)
            .flatten(),
    );
    for job in &jobs {
        let run = |mode| run_once(args, job, mode, server_core).inspect(|_| bar.inc(1));
        runs.extend(benchmark::medians(&modes, args.rounds, run)?);
    }
    bar.finish_and_clear();
    report::publish(&runs, Mode::Socket.name(), args.json, args.plot.as_deref())
}

fn run_once(args: &Args, job: &Job, mode: Mode, server_core: Option<usize>) -> Result<Run, Error> {
    let (cluster, _process) = match &args.cluster {
        Some(cluster) => (cluster.clone(), None),
        None => servers::start(args, job, mode, server_core)
            .map(|(cluster, process)| (cluster, Some(process)))?,
    };
    if mode == Mode::S2pl {
        let network = args.network()?;
        measure::run(
            |count| s2pl::Clients::connect(&cluster, count, &network),
            args,
            job,
            mode,
        )
    } else {
        measure::run(
            |count| clients::connect(&cluster, count, args, job, mode),
            args,
            job,
            mode,
        )
    }
}
