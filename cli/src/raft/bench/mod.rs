//! `txkit raft bench`: serial, grouped and bulk transfer on the same workload.

mod measure;

use std::path::PathBuf;

use clap::{ValueEnum, value_parser};
use txkit_host::net::Cluster;

use crate::benchmark::{self, Comparison, Link, Nodes, Points, Run};
use crate::error::Error;
use crate::ycsb::{Workload, WorkloadArgs};

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Mode {
    /// One write is agreed on at a time
    Serial,
    /// The requests of all clients share appends and syncs
    Grouped,
    /// The same, with --bulk transactions in each request
    Bulk,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sweep {
    /// 1 to 64 clients
    Clients,
    /// 3 to 11 servers
    Servers,
}

/// Compare serial, grouped and bulk transfer, with real processes and syncs
///
/// With no --workload or -P, every operation adds to a counter, as in the paper. With no --seconds
/// or operationcount, each mode runs for 2 seconds.
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    workload: WorkloadArgs,
    /// What to compare, separated by commas [default: all that can run]
    #[arg(long, value_delimiter = ',')]
    mode: Vec<Mode>,
    /// What carries the messages
    #[arg(long, default_value = "shm", conflicts_with = "cluster", value_parser = ["tcp", "shm", "verbs"])]
    fabric: String,
    #[command(flatten)]
    link: Link<Cluster>,
    /// Where the servers' logs go for the run. It should be on a real disk
    #[arg(
        long,
        value_name = "DIR",
        default_value = "/var/tmp",
        conflicts_with = "cluster"
    )]
    dir: PathBuf,
    /// Operations in a transaction
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = value_parser!(u16).range(1..=256))]
    txn_size: u16,
    /// Transactions in a request of the bulk mode
    #[arg(long, value_name = "N", default_value_t = 100, value_parser = value_parser!(u16).range(1..))]
    bulk: u16,
    /// Nodes, each a process
    #[arg(long, value_name = "N", default_value_t = 3, value_parser = value_parser!(u16).range(1..=16), conflicts_with = "cluster")]
    servers: u16,
    /// Clients, each with its own connections and one request in flight
    #[arg(long, value_name = "N", default_value_t = 64, value_parser = value_parser!(u16).range(1..=512))]
    clients: u16,
    /// Threads that share the clients
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    threads: u16,
    /// Measure for this long, in place of operationcount
    #[arg(long, value_name = "S", value_parser = crate::input::seconds)]
    seconds: Option<u64>,
    /// Repeat the comparison over a range of one setting
    #[arg(long)]
    sweep: Option<Sweep>,
    #[command(flatten)]
    comparison: Comparison,
}

/// The work that every mode does at one point of a sweep.
struct Job<'a> {
    workload: &'a Workload,
    /// Every operation is an add.
    counts: bool,
    clients: u16,
    servers: u16,
}

impl Args {
    fn modes(&self) -> Result<Vec<Mode>, Error> {
        if self.link.cluster.is_some()
            && (self.mode.contains(&Mode::Serial) || matches!(self.sweep, Some(Sweep::Servers)))
        {
            return Err(Error::usage(
                "the serial mode and a sweep of servers need servers of their own, not --cluster",
            ));
        }
        let mut modes = benchmark::chosen(&self.mode);
        modes.retain(|&mode| self.link.cluster.is_none() || mode != Mode::Serial);
        Ok(modes)
    }

    fn jobs<'a>(&self, workload: &'a Workload) -> Points<Job<'a>> {
        let job = |clients, servers| Job {
            workload,
            counts: !self.workload.names_a_mix(),
            clients,
            servers,
        };
        match self.sweep {
            None => Points::one(job(self.clients, self.servers)),
            Some(Sweep::Clients) => Points::sweep("clients", benchmark::doubling(64), |count| {
                job(count, self.servers)
            }),
            Some(Sweep::Servers) => Points::sweep("servers", [3, 5, 7, 9, 11], |count| {
                job(self.clients, count)
            }),
        }
    }

    fn run_once(&self, job: &Job<'_>, mode: Mode) -> Result<Run, Error> {
        if let Some(cluster) = &self.link.cluster {
            return measure::run(cluster, self, job, mode);
        }
        let memory_mib = measure::store_bytes(job).div_ceil(1 << 20);
        let nodes = Nodes::start(&self.fabric, [job.servers, 1], &self.dir, |id, _| {
            let mut words =
                benchmark::words(&format!("raft serve --id {id} --memory-mib {memory_mib}"));
            words.push(format!("--device={}", self.link.device));
            words.extend((mode == Mode::Serial).then(|| "--serial".into()));
            words
        })?;
        let result = measure::run(&nodes.addresses.parse()?, self, job, mode);
        nodes.finish(result)
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (workload, modes) = (args.workload.load()?, args.modes()?);
    let jobs = args.jobs(&workload);
    let first = jobs.iter().next().expect("there is a job");
    measure::check(args, first, modes.contains(&Mode::Bulk))?;
    if args.fabric == "verbs" {
        crate::devices::check_for_benchmark(&args.link.device)?;
    }
    benchmark::reserve_descriptors(3 * u64::from(args.clients.max(64)))?;
    args.comparison
        .run(&jobs, &modes, Mode::Serial, |job, mode| {
            args.run_once(job, mode)
        })
}
