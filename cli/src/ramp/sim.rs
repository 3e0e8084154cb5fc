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
    /// Put the partitions on Raft groups, with crashes and changes of leader
    #[arg(long)]
    replicated: bool,
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let algorithms = args
        .algorithm
        .as_ref()
        .map_or(Algorithm::ALL, std::slice::from_ref);
    let (flag, run): (_, fn(_, _) -> _) = if args.replicated {
        (" --replicated", txkit_sim::ramp::run_replicated)
    } else {
        ("", txkit_sim::ramp::run)
    };
    algorithms.iter().try_for_each(|&algorithm| {
        let replay = format!("txkit ramp sim{flag} --algorithm {algorithm}");
        args.seeds
            .run(algorithm.name(), &replay, |seed| run(algorithm, seed))
    })
}
