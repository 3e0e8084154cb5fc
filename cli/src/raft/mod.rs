//! `txkit raft`.

mod bench;
mod exec;
mod serve;

use txkit_host::net::{Cluster, Protocol};
use txkit_host::raft::PROTOCOL;

use crate::admin::{self, AddArgs, ChangeArgs, Target};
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
    Remove(ChangeArgs<Node>),
    /// Hand the lead to a node
    Transfer(ChangeArgs<Node>),
    Bench(bench::Args),
    /// Simulate a cluster under faults, and check its history
    Sim(Seeds),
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
            Self::Status(args) => {
                let nodes = args
                    .cluster
                    .addresses()
                    .iter()
                    .map(|address| (None, address));
                admin::status(PROTOCOL, &args.link, nodes)
            }
            Self::Add(args) => args.run(),
            Self::Remove(args) => args.pursue(raft_batch::admin::Command::Remove),
            Self::Transfer(args) => args.pursue(raft_batch::admin::Command::Transfer),
            Self::Bench(args) => bench::run(args),
            Self::Sim(seeds) => seeds.run("raft", "txkit raft sim", txkit_sim::raft::run),
        }
    }
}
