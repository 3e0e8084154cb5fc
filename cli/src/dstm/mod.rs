//! `txkit dstm`.

mod bench;
mod exec;
mod measure;
mod store;

use crate::error::Error;
use crate::seeds::Seeds;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Exec(exec::Args),
    Sweep(store::SweepArgs),
    Bench(bench::Args),
    /// Simulate clients that die and commands that are lost, late and repeated, and check the history
    Sim(Seeds),
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Exec(args) => exec::run(args),
            Self::Sweep(args) => store::sweep(args),
            Self::Bench(args) => bench::run(args),
            Self::Sim(seeds) => seeds.run("dstm", "txkit dstm sim", txkit_sim::dstm::run),
        }
    }
}
