//! `txkit dstm bench`: transactions against the same operations with none.

use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::time::Duration;

use clap::{ValueEnum, value_parser};
use txkit_host::dstm::Stores;
use txkit_host::net::Cluster;

use super::exec::ManagerName;
use super::measure::{self, Job};
use crate::benchmark::{self, Comparison, Nodes, Points, Process};
use crate::error::Error;
use crate::ycsb::WorkloadArgs;

const DEFAULTS: &str = "recordcount=100000 fieldcount=1 fieldlength=100";
const COUNTERS: &str = "readproportion=0 updateproportion=0 readmodifywriteproportion=1";
const DEFAULT_TIME_NS: u64 = 1_000_000_000;
/// Runs a server until standard input closes.
const UNTIL_INPUT_CLOSES: &str = r#""$@" >/dev/null & read -r _; kill $!; wait"#;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Mode {
    /// Gets, and then a compare-and-swap for each write, with no transaction
    Plain,
    /// A transaction on declared keys
    Dstm,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Backend {
    Memcached,
    Redis,
    /// One Raft group of --servers nodes, with real syncs under /var/tmp
    Raft,
    /// A store in this process
    Memory,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sweep {
    /// 1 to 5 servers
    Servers,
    /// 1 to 256 clients
    Clients,
}

/// Compare transactions with plain gets and compare-and-swaps
///
/// With no --workload or -P, every operation adds to one of 100,000 counters, and the sum is checked.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    workload: WorkloadArgs,
    /// What to compare, separated by commas [default: both]
    #[arg(long, value_delimiter = ',')]
    mode: Vec<Mode>,
    /// The servers to start [default: memcached if it is installed, else memory]
    #[arg(long)]
    backend: Option<Backend>,
    /// Use these running servers, under a prefix of the benchmark's own
    #[arg(long, value_name = "URLS", conflicts_with_all = ["servers", "backend"])]
    store: Option<Stores>,
    #[command(flatten)]
    secrets: super::store::Secrets,
    /// What to do about a key that another transaction owns
    #[arg(long, default_value = "backoff")]
    manager: ManagerName,
    /// Operations in a transaction
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u16).range(1..=1024))]
    txn_size: u16,
    /// Servers, each a process with one thread
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=16))]
    servers: u16,
    /// Transactions in flight. They share one thread, and one connection to each server
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = value_parser!(u16).range(1..=1024))]
    clients: u16,
    /// Measure for this long [default: 1, unless operationcount is given]
    #[arg(long, value_name = "S", value_parser = crate::input::seconds)]
    seconds: Option<u64>,
    /// Repeat the comparison over a range of one setting
    #[arg(long)]
    sweep: Option<Sweep>,
    #[command(flatten)]
    comparison: Comparison,
}

fn is_installed(program: &str) -> bool {
    Command::new(program).arg("--version").output().is_ok()
}

/// The address, and the process if it is one.
fn start(backend: Backend, number: u16) -> Result<(String, Option<Process>), Error> {
    let port = TcpListener::bind("127.0.0.1:0")?.local_addr()?.port();
    let (scheme, command) = match backend {
        Backend::Memory => return Ok((format!("memory://bench-{number}"), None)),
        Backend::Raft => unreachable!("its nodes start together"),
        Backend::Memcached => (
            "memcached",
            format!("memcached -M -m 8192 -t 1 -U 0 -u nobody -l 127.0.0.1 -p {port}"),
        ),
        Backend::Redis => (
            "redis",
            format!("redis-server --save  --bind 127.0.0.1 --port {port}"),
        ),
    };
    let program = command.split(' ').next().unwrap_or_default();
    if !is_installed(program) {
        return Err(Error::failed(format!(
            "{program} is not installed; install it, or use --backend memory"
        )));
    }
    let process = Process::from_command(
        Command::new("sh")
            .args(["-c", UNTIL_INPUT_CLOSES, "sh"])
            .args(command.split(' ')),
    )?;
    for _ in 0..1000 {
        if TcpStream::connect(("127.0.0.1", port)).is_ok() {
            return Ok((format!("{scheme}://127.0.0.1:{port}"), Some(process)));
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Err(Error::failed(format!("{program} did not start")))
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let workload = args.workload.load_or(&format!(
        "{DEFAULTS} {}",
        if args.workload.names_a_mix() {
            ""
        } else {
            COUNTERS
        }
    ))?;
    let mut config = args.secrets.config(args.store.as_ref())?;
    config.client.manager = args.manager.into();
    let time_ns = args
        .seconds
        .or((!workload.is_counted || workload.operations == 0).then_some(DEFAULT_TIME_NS));
    let job = |servers, clients| Job {
        workload: &workload,
        config: &config,
        txn_size: args.txn_size,
        servers,
        clients,
        time: time_ns.map(Duration::from_nanos),
    };
    let jobs = match args.sweep {
        None => Points::one(job(args.servers, args.clients)),
        Some(Sweep::Servers) if args.store.is_some() => {
            return Err(Error::usage(
                "a sweep of servers needs servers of its own, not --store",
            ));
        }
        Some(Sweep::Servers) => Points::sweep("servers", 1..=5, |count| job(count, args.clients)),
        Some(Sweep::Clients) => Points::sweep("clients", [1, 4, 16, 64, 256], |count| {
            job(args.servers, count)
        }),
    };
    jobs.iter().try_for_each(Job::check)?;
    let backend = args.backend.unwrap_or_else(|| {
        if is_installed("memcached") {
            Backend::Memcached
        } else {
            Backend::Memory
        }
    });
    let run_once = |job: &Job<'_>, mode| {
        if let Some(stores) = &args.store {
            return measure::run(stores, job, mode);
        }
        if backend == Backend::Raft {
            let bytes = job
                .workload
                .records
                .saturating_mul(job.workload.value_bytes() + 256);
            let memory_mib = 64 + bytes.div_ceil(1 << 19);
            let nodes = Nodes::start("tcp", [job.servers, 1], "/var/tmp".as_ref(), |id, _| {
                benchmark::words(&format!("raft serve --id {id} --memory-mib {memory_mib}"))
            })?;
            let group: Cluster = nodes.addresses.parse()?;
            return nodes.finish(measure::run(&group.into(), job, mode));
        }
        let started = (0..job.servers).map(|number| start(backend, number));
        let (urls, _processes): (Vec<_>, Vec<_>) = started.collect::<Result<_, _>>()?;
        measure::run(&urls.join(",").parse()?, job, mode)
    };
    args.comparison
        .run(&jobs, &benchmark::chosen(&args.mode), Mode::Plain, run_once)
}
