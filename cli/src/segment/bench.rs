//! `txkit segment bench`: segments against always coordinating, and against serializable transactions.

use std::path::PathBuf;

use clap::{ValueEnum, value_parser};
use indicatif::ProgressBar;

use super::measure::{self, Job};
use crate::error::Error;
use crate::{benchmark, report};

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
    #[arg(long, short = 'P', short_alias = 'p', hide = true)]
    workload: Option<String>,
}

pub(super) fn run(args: &Args) -> Result<(), Error> {
    if let Some(workload) = &args.workload {
        return Err(Error::usage(format!(
            "workload {workload}: YCSB has no invariant, so only the paper's workload runs here"
        )));
    }
    let threads = args.threads.unwrap_or_else(|| {
        std::thread::available_parallelism().map_or(1, |cores| cores.get().min(64) as u8)
    });
    let job = Job {
        objects: args.objects,
        threads,
        time_ns: args.seconds,
        forced: 0.0,
        point: None,
    };
    let jobs: Vec<_> = match args.sweep {
        None => vec![job],
        Some(Sweep::Threads) => (0..6)
            .map(|power| 1 << power)
            .filter(|&count| count < threads)
            .chain([threads])
            .map(|threads| Job {
                threads,
                point: Some(("threads", threads.into())),
                ..job
            })
            .collect(),
        Some(Sweep::Coordination) => [0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0]
            .map(|forced| Job {
                forced,
                point: Some(("coordination_share", forced)),
                ..job
            })
            .into(),
    };
    let modes: Vec<_> = Mode::value_variants()
        .iter()
        .copied()
        .filter(|mode| args.mode.contains(mode))
        .collect();
    let (bar, mut runs) = (
        ProgressBar::new((jobs.len() * modes.len() * usize::from(args.rounds)) as u64),
        Vec::new(),
    );
    for job in &jobs {
        runs.extend(benchmark::medians(&modes, args.rounds, |mode| {
            measure::run(job, mode).inspect(|_| bar.inc(1))
        })?);
    }
    bar.finish_and_clear();
    report::publish(&runs, "coordinated", args.json, args.plot.as_deref())
}
