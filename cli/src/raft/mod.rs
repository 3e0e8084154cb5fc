//! `txkit raft`.

mod backup;
mod bench;
mod exec;
mod serve;

use txkit_host::net::{Cluster, Protocol};
use txkit_host::raft::PROTOCOL;

use crate::admin::{self, AddArgs, RemoveArgs, Target, TransferArgs};
use crate::cluster::{ClusterArgs, LinkArgs};
use crate::error::Error;
use crate::seeds::Seeds;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Serve(serve::Args),
    Exec(exec::Args),
    /// Print each node's role, log and members
    Status(ClusterArgs),
    /// Add a node that was started with --join, as a voter once it has caught up
    Add(AddArgs<Node>),
    /// Remove a node
    Remove(RemoveArgs<Node>),
    /// Hand the lead to a node
    Transfer(TransferArgs<Node>),
    Backup(backup::Take),
    Restore(backup::Restore),
    Bench(bench::Args),
    /// Simulate a cluster under faults, and check its history
    Sim {
        #[command(flatten)]
        seeds: Seeds,
        /// Run bare nodes under a state machine, in place of replicas with clients
        #[arg(long)]
        bare: bool,
    },
}

#[derive(clap::Args)]
pub(crate) struct Node {
    #[command(flatten)]
    cluster: ClusterArgs,
    /// The node's id: the position that it was started with
    #[arg(long, value_name = "I")]
    id: u16,
}

impl Target for Node {
    const PROTOCOL: Protocol = PROTOCOL;

    fn resolve(&self) -> Result<(&LinkArgs, &Cluster, u16), Error> {
        Ok((&self.cluster.link, &self.cluster.cluster, self.id))
    }
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Serve(args) => serve::run(args),
            Self::Exec(args) => exec::run(args),
            Self::Status(args) => admin::status(
                PROTOCOL,
                &args.link,
                std::slice::from_ref(&args.cluster),
                false,
            ),
            Self::Add(args) => args.run(),
            Self::Remove(args) => args.run(),
            Self::Transfer(args) => args.run(),
            Self::Backup(args) => args.run(),
            Self::Restore(args) => args.run(),
            Self::Bench(args) => bench::run(args),
            Self::Sim { seeds, bare: true } => seeds.run(
                "raft, bare",
                "txkit raft sim --bare",
                txkit_sim::raft::run_bare,
            ),
            Self::Sim { seeds, .. } => seeds.run("raft", "txkit raft sim", txkit_sim::raft::run),
        }
    }
}
