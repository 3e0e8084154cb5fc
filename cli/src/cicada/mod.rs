//! `txkit cicada`.

mod bench;
mod exec;

use crate::error::Error;
use crate::seeds::Seeds;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Exec(exec::Args),
    Bench(bench::Args),
    /// Simulate workers, logs and crashes, and check the history and each recovery
    Sim(Seeds),
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Exec(args) => exec::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Sim(seeds) => seeds.run("cicada", "txkit cicada sim", txkit_sim::cicada::run),
        }
    }
}
