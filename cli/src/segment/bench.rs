//! `txkit segment bench`: segments against always coordinating, and against serializable transactions.

use clap::{ValueEnum, value_parser};

use super::measure::{self, Job};
use crate::benchmark::{self, Comparison, Points};
use crate::error::Error;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Mode {
    /// A replica on each thread, which coordinates only between segments
    Segmented,
    /// The same replicas, coordinating every transaction
    Coordinated,
    /// One copy in cicada-core
    Serializable,
    /// Only the update and the test of the invariant, on each thread's own array
    Bare,
}

#[derive(Clone, Copy, ValueEnum)]
enum Sweep {
    /// 1 to --threads, doubling
    Threads,
    /// The share of transactions that segmented coordinates regardless
    Coordination,
}

/// Run the paper's workload: raise x or lower y, at random, with x * y <= 0
#[derive(clap::Args)]
pub(crate) struct Args {
    /// What to compare, separated by commas
    #[arg(
        long,
        value_delimiter = ',',
        default_value = "segmented,coordinated,serializable"
    )]
    mode: Vec<Mode>,
    /// Each transaction picks one of these uniformly. The paper has 1 and 1,000
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = value_parser!(u32).range(1..=1_000_000))]
    objects: u32,
    /// Replicas, or workers [default: one for each core]
    #[arg(long, aliases = ["servers", "clients"], value_name = "N", value_parser = value_parser!(u8).range(1..=64))]
    threads: Option<u8>,
    /// Measure for this long
    #[arg(long, value_name = "S", default_value = "1", value_parser = crate::input::seconds)]
    seconds: u64,
    /// Repeat the comparison over a range of one setting
    #[arg(long)]
    sweep: Option<Sweep>,
    #[command(flatten)]
    comparison: Comparison,
    #[arg(long, short = 'P', short_alias = 'p', hide = true)]
    workload: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<(), Error> {
    if let Some(workload) = &args.workload {
        return Err(Error::usage(format!(
            "workload {workload}: YCSB has no invariant, so only the paper's workload runs here"
        )));
    }
    let job = Job {
        objects: args.objects,
        threads: args.threads.unwrap_or(benchmark::cores(64) as u8),
        time_ns: args.seconds,
        forced: 0.0,
    };
    let jobs = match args.sweep {
        None => Points::one(job),
        Some(Sweep::Threads) => {
            let counts = benchmark::doubling(job.threads.into()).map(|count| count as u8);
            Points::sweep("threads", counts, |threads| Job { threads, ..job })
        }
        Some(Sweep::Coordination) => {
            let shares = [0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0];
            Points::sweep("coordination_share", shares, |forced| Job { forced, ..job })
        }
    };
    args.comparison.run(
        &jobs,
        &benchmark::chosen(&args.mode),
        Mode::Coordinated,
        measure::run,
    )
}
