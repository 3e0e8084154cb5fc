//! `txkit ramp bench`: the paper's modes on the same YCSB workload.

mod clients;
mod measure;
mod s2pl;
mod servers;

use std::path::PathBuf;

use clap::value_parser;
use ramp_core::Algorithm;
use txkit_host::net::{Cluster, NetworkConfig};
use txkit_host::ramp::Topology;

pub(crate) use servers::ServerArgs;

use crate::benchmark::{self, Comparison, Link, Points, Run};
use crate::error::Error;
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
    #[arg(long, default_value = "shm", conflicts_with = "cluster", value_parser = ["shm", "verbs"])]
    fabric: String,
    #[command(flatten)]
    link: Link<Topology>,
    /// fast, small or hybrid
    #[arg(long, default_value_t, conflicts_with = "cluster")]
    algorithm: Algorithm,
    /// Operations in a transaction, all reads or all writes
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..=256))]
    txn_size: u16,
    /// Partitions
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u16).range(1..=128), conflicts_with = "cluster")]
    servers: u16,
    /// Make each partition durable on this many replicas, each a process with real syncs
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=16), conflicts_with = "cluster")]
    replicas: Option<u16>,
    /// Where their logs go for the run. It should be on a real disk
    #[arg(
        long,
        value_name = "DIR",
        default_value = "/var/tmp",
        requires = "replicas"
    )]
    dir: PathBuf,
    /// Clients, each with its own connections and one transaction in flight
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = value_parser!(u16).range(1..=256))]
    clients: u16,
    /// Threads that share the clients. With one, it and the servers are pinned to a core each
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Measure for this long, in place of operationcount
    #[arg(long, value_name = "S", value_parser = crate::input::seconds)]
    seconds: Option<u64>,
    /// How long servers and clients poll before they sleep, in microseconds [default: 1,000; 0 with --replicas]
    #[arg(long, value_name = "US", value_parser = value_parser!(u64).range(..=1_000_000))]
    spin_us: Option<u64>,
    /// Repeat the comparison over a range of one setting
    #[arg(long)]
    sweep: Option<Sweep>,
    #[command(flatten)]
    comparison: Comparison,
}

/// The work that every mode does at one point of a sweep.
struct Job {
    workload: Workload,
    txn_size: usize,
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
    fn spin_us(&self) -> u64 {
        self.spin_us
            .unwrap_or(1000 * u64::from(self.replicas.is_none()))
    }

    fn network(&self) -> Result<NetworkConfig, Error> {
        let mut config = NetworkConfig::default();
        config.spin_ns = self.spin_us() * 1000;
        self.link.configure(&mut config)?;
        Ok(config)
    }

    fn fabric_of(&self, mode: Mode) -> &'static str {
        match &self.link.cluster {
            Some(topology) => topology.partitions()[0].addresses()[0].scheme(),
            None if mode.is_tcp() => "tcp",
            None if self.fabric == "verbs" => "verbs",
            None => "shm",
        }
    }

    fn jobs(&self) -> Result<Points<Job>, Error> {
        let workload = self.workload.load()?;
        let job = |workload, txn_size: u16| Job {
            workload,
            txn_size: txn_size.into(),
        };
        let jobs = match self.sweep {
            None => Points::one(job(workload, self.txn_size)),
            Some(Sweep::TxnSize) => Points::sweep("txn_size", [1, 2, 4, 8, 16, 32], |size| {
                job(workload.clone(), size)
            }),
            Some(Sweep::ReadShare) => {
                Points::sweep("read_share", [0.0, 0.25, 0.5, 0.75, 1.0], |share| {
                    job(workload.with_read_share(share), self.txn_size)
                })
            }
        };
        for Job { workload, txn_size } in jobs.iter() {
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
            crate::devices::check_for_benchmark(&self.link.device)?;
        }
        let is_in_memory = |mode: &Mode| matches!(mode, Mode::S2pl | Mode::Read);
        if self.replicas.is_some() && self.mode.iter().any(is_in_memory) {
            return Err(Error::usage(
                "the s2pl and read modes have no durable form, for --replicas",
            ));
        }
        let can_run = |mode: &Mode| {
            let partitions = self.link.cluster.iter().flat_map(Topology::partitions);
            let is_possible = self.replicas.is_none() || !is_in_memory(mode);
            is_possible
                && partitions.flat_map(Cluster::addresses).all(|address| {
                    *mode != Mode::S2pl
                        && mode.is_tcp() != address.is_one_sided()
                        && address.scheme() == self.fabric_of(*mode)
                })
        };
        if let Some(mode) = self.mode.iter().find(|mode| !can_run(mode)) {
            return Err(Error::usage(format!(
                "the {} mode cannot run on the addresses of --cluster",
                benchmark::name(*mode)
            )));
        }
        let mut modes = benchmark::chosen(&self.mode);
        modes.retain(can_run);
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
        .link
        .cluster
        .as_ref()
        .map_or(args.servers.into(), |topology| topology.partitions().len());
    benchmark::reserve_descriptors(u64::from(args.clients) * partitions as u64)?;
    let server_core = (args.link.cluster.is_none() && args.replicas.is_none() && args.threads == 1)
        .then(servers::split_cores)
        .flatten();
    args.comparison
        .run(&jobs, &modes, Mode::Socket, |job, mode| {
            run_once(args, job, mode, server_core)
        })
}

fn run_once(args: &Args, job: &Job, mode: Mode, server_core: Option<usize>) -> Result<Run, Error> {
    let on = |topology: &Topology| {
        let connect = |count| clients::connect(topology, count, args, job, mode);
        measure::run(connect, args, job, mode)
    };
    if let Some(topology) = &args.link.cluster {
        return on(topology);
    } else if let Some(replicas) = args.replicas {
        let nodes = servers::start_durable(args, job, mode, replicas)?;
        let result = on(&nodes.addresses.parse()?);
        return nodes.finish(result);
    }
    let (cluster, _process) = servers::start(args, job, mode, server_core)?;
    if mode == Mode::S2pl {
        let network = args.network()?;
        let connect = |count| s2pl::Clients::connect(&cluster, count, &network);
        measure::run(connect, args, job, mode)
    } else {
        on(&cluster.into())
    }
}
