//! What every `sim` shares: the choice of seeds, and the report.

use std::io::{self, Write};
use std::ops::Range;
use std::panic::{RefUnwindSafe, catch_unwind};

use indicatif::ProgressBar;
use txkit_sim::Coverage;

use crate::error::Error;

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("which").args(["seed", "seeds"]).required(true))]
pub(crate) struct Seeds {
    /// Run this one seed
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    /// Run the seeds from FROM, or from 0, up to but not including N
    #[arg(long, value_name = "[FROM..]N", value_parser = parse_seeds)]
    seeds: Option<Range<u64>>,
    /// Print how often each rare event was reached
    #[arg(long)]
    coverage: bool,
}

fn parse_seeds(text: &str) -> Result<Range<u64>, String> {
    let (from, to) = text.split_once("..").unwrap_or(("0", text));
    let number = |word: &str| {
        word.parse::<u64>()
            .map_err(|error| format!("{word:?}: {error}"))
    };
    let seeds = number(from)?..number(to)?;
    if seeds.is_empty() {
        return Err("that is no seed at all".into());
    }
    Ok(seeds)
}

impl Seeds {
    /// `replay` is the command that runs these seeds, without its `--seed`.
    pub(crate) fn run<E: ToString>(
        &self,
        name: &str,
        replay: &str,
        run: impl Fn(u64) -> Result<Coverage, E> + RefUnwindSafe,
    ) -> Result<(), Error> {
        let (first, count) = match &self.seeds {
            Some(seeds) => (seeds.start, seeds.end - seeds.start),
            None => (self.seed.unwrap_or(0), 1),
        };
        let bar = ProgressBar::new(count);
        let mut coverage = Coverage::default();
        for seed in first..=first + (count - 1) {
            let outcome = catch_unwind(|| run(seed).map_err(|error| error.to_string()))
                .unwrap_or_else(|_| Err("a panic".into()));
            coverage.merge(&outcome.map_err(|cause| {
                Error::failed(format!("{cause}\nreplay: {replay} --seed {seed}"))
            })?);
            bar.inc(1);
        }
        bar.finish_and_clear();
        writeln!(io::stdout(), "{name}: {count} seeds, no violation")?;
        for (event, times) in coverage.iter().filter(|_| self.coverage) {
            writeln!(io::stdout(), "{times:12} {event}")?;
        }
        Ok(())
    }
}
