//! `txkit raft`.

mod admin;
mod bench;
mod exec;
mod serve;

use crate::error::Error;
use crate::seeds::Seeds;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Serve(serve::Args),
    Exec(exec::Args),
    Status(admin::StatusArgs),
    /// Add a node that was started with --join, as a voter once it has caught up
    Add(admin::AddArgs),
    /// Remove a node
    Remove(admin::NodeArgs),
    /// Hand the lead to a node
    Transfer(admin::NodeArgs),
    Bench(bench::Args),
    /// Simulate a cluster under faults, and check its history
    Sim(Seeds),
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Serve(args) => serve::run(args),
            Self::Exec(args) => exec::run(args),
            Self::Status(args) => admin::status(args),
            Self::Add(args) => admin::add(args),
            Self::Remove(args) => args.pursue(raft_batch::admin::Command::Remove),
            Self::Transfer(args) => args.pursue(raft_batch::admin::Command::Transfer),
            Self::Bench(args) => bench::run(args),
            Self::Sim(seeds) => seeds.run("raft", "txkit raft sim", txkit_sim::raft::run),
        }
    }
}
