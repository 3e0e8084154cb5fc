//! `txkit segment`.

mod bench;
mod check;
mod file;
mod measure;
mod synth;

use crate::error::Error;
use crate::seeds::Seeds;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Check an object, and any segments of its file, for closure, conflicts and confluence
    Check(file::ObjectArgs),
    Synth(synth::Args),
    Bench(bench::Args),
    /// Simulate replicas under lost messages and crashes, and check their states
    Sim(Seeds),
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Check(args) => check::run(args),
            Self::Synth(args) => synth::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Sim(seeds) => seeds.run("segment", "txkit segment sim", txkit_sim::segment::run),
        }
    }
}
