//! `txkit ramp sim`.

use ramp_core::Algorithm;

use crate::error::Error;
use crate::seeds::Seeds;

/// Simulate a cluster under faults, and check its history
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    seeds: Seeds,
    /// fast, small or hybrid [default: each in turn]
    #[arg(long)]
    algorithm: Option<Algorithm>,
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let algorithms = args
        .algorithm
        .as_ref()
        .map_or(Algorithm::ALL, std::slice::from_ref);
    algorithms.iter().try_for_each(|&algorithm| {
        let replay = format!("txkit ramp sim --algorithm {algorithm}");
        args.seeds.run(algorithm.name(), &replay, |seed| {
            txkit_sim::ramp::run(algorithm, seed)
        })
    })
}
