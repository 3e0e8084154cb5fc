//! The `txkit` command.

mod admin;
mod answers;
mod backup;
mod benchmark;
mod cicada;
mod cluster;
mod demo;
mod descriptors;
mod devices;
mod dstm;
mod error;
mod evaluate;
mod input;
mod metrics;
mod node;
mod raft;
mod ramp;
mod seeds;
mod segment;
mod serving;
mod ycsb;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use tracing_subscriber::filter::{LevelFilter, Targets};
use tracing_subscriber::prelude::*;

/// Serve, run, benchmark and simulate the txkit protocols
#[derive(Parser)]
#[command(name = "txkit", version)]
struct Cli {
    /// Log connections, their failures and a client's counters to standard error
    #[arg(long, short, global = true)]
    verbose: bool,
    /// Log only warnings, and not a node's elections, members and snapshots
    #[arg(long, global = true, conflicts_with = "verbose")]
    quiet: bool,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Run and check every protocol, in under a minute
    Demo,
    /// List the RDMA ports and the memlock limit, and say what to fix
    Devices,
    /// Read Atomic multi-partition transactions
    #[command(subcommand)]
    Ramp(Box<ramp::Command>),
    /// Strictly serializable transactions on a replicated, durable store
    #[command(subcommand)]
    Raft(Box<raft::Command>),
    /// Serializable transactions on many cores, with a parallel log
    #[command(subcommand)]
    Cicada(Box<cicada::Command>),
    /// Obstruction-free transactions on memcached and Redis
    #[command(subcommand)]
    Dstm(Box<dstm::Command>),
    /// Replicas that keep an invariant, and coordinate only between segments
    #[command(subcommand)]
    Segment(Box<segment::Command>),
}

impl Command {
    fn run(&self) -> Result<(), error::Error> {
        match self {
            Self::Demo => demo::run(),
            Self::Devices => devices::run(),
            Self::Ramp(command) => command.run(),
            Self::Raft(command) => command.run(),
            Self::Cicada(command) => command.run(),
            Self::Dstm(command) => command.run(),
            Self::Segment(command) => command.run(),
        }
    }
}

impl Cli {
    fn log_filter(&self) -> Targets {
        let warnings = Targets::new().with_default(LevelFilter::WARN);
        if self.verbose {
            Targets::new().with_default(LevelFilter::DEBUG)
        } else if self.quiet {
            warnings
        } else {
            warnings.with_target("txkit_host::raft", LevelFilter::INFO)
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let log = tracing_subscriber::fmt::layer()
        .with_writer(std::io::stderr)
        .log_internal_errors(false);
    tracing_subscriber::registry()
        .with(log)
        .with(cli.log_filter())
        .init();
    cli.command.run().map_or_else(
        |error| {
            let _ = writeln!(std::io::stderr(), "txkit: {}", error.message);
            ExitCode::from(error.code)
        },
        |()| ExitCode::SUCCESS,
    )
}
