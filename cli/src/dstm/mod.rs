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
    Sim {
        #[command(flatten)]
        seeds: Seeds,
        /// Use a Raft group as the store, with crashes and partitions
        #[arg(long)]
        raft: bool,
    },
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Exec(args) => exec::run(args),
            Self::Sweep(args) => store::sweep(args),
            Self::Bench(args) => bench::run(args),
            Self::Sim { seeds, raft: true } => seeds.run(
                "dstm on raft",
                "txkit dstm sim --raft",
                txkit_sim::dstm::run_on_raft,
            ),
            Self::Sim { seeds, .. } => seeds.run("dstm", "txkit dstm sim", txkit_sim::dstm::run),
        }
    }
}
