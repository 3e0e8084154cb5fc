//! `txkit ramp sim`.

use std::io::{self, Write};

use indicatif::ProgressBar;
use ramp_core::Algorithm;
use txkit_sim::ramp::Coverage;

use crate::error::Error;

/// Simulate a cluster under faults, and check its history
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("which").args(["seed", "seeds"]).required(true))]
pub(crate) struct Args {
    /// Run this one seed
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Run the seeds from 0 up to N
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    seeds: Option<u64>,
    /// fast, small or hybrid [default: each in turn]
    #[arg(long)]
    algorithm: Option<Algorithm>,
    /// Print how often each rare event was reached
    #[arg(long)]
    coverage: bool,
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (first, count) = (args.seed.unwrap_or(0), args.seeds.unwrap_or(1));
    for &algorithm in args
        .algorithm
        .as_ref()
        .map_or(Algorithm::ALL, std::slice::from_ref)
    {
        let (bar, mut coverage) = (ProgressBar::new(count), Coverage::default());
        for seed in first..=first + (count - 1) {
            let outcome = std::panic::catch_unwind(|| {
                txkit_sim::ramp::run(algorithm, seed).map_err(|error| error.to_string())
            });
            coverage.merge(&outcome.unwrap_or_else(|_| Err("a panic".into())).map_err(
                |cause| {
                    Error::failed(format!(
                        "{cause}\nreplay: txkit ramp sim --algorithm {algorithm} --seed {seed}"
                    ))
                },
            )?);
            bar.inc(1);
        }
        bar.finish_and_clear();
        writeln!(io::stdout(), "{algorithm}: {count} seeds, no violation")?;
        for (event, times) in coverage.iter().filter(|_| args.coverage) {
            writeln!(io::stdout(), "{times:12} {event}")?;
        }
    }
    Ok(())
}
