//! `txkit ramp`.

mod bench;
mod exec;
mod serve;
mod sim;

use crate::error::Error;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Serve(serve::Args),
    Exec(exec::Args),
    Bench(bench::Args),
    Sim(sim::Args),
    #[command(hide = true)]
    BenchServer(bench::ServerArgs),
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Serve(args) => serve::run(args),
            Self::Exec(args) => exec::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Sim(args) => sim::run(args),
            Self::BenchServer(args) => args.serve(),
        }
    }
}
