//! `txkit ramp`.

mod backup;
mod bench;
mod exec;
mod serve;
mod sim;

use txkit_host::net::{Cluster, Protocol};
use txkit_host::ramp::PROTOCOL;

use crate::admin::{self, AddArgs, RemoveArgs, Target, TransferArgs};
use crate::cluster::{LinkArgs, TopologyArgs, setup_error};
use crate::error::Error;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Serve(serve::Args),
    Exec(exec::Args),
    /// Print the role, log and members of each replica that serves with --dir
    Status(TopologyArgs),
    /// Add a replica that was started with --join, as a voter once it has caught up
    Add(AddArgs<Replica>),
    /// Remove a replica
    Remove(RemoveArgs<Replica>),
    /// Hand the lead of a partition to a replica
    Transfer(TransferArgs<Replica>),
    Backup(backup::Take),
    Restore(backup::Restore),
    Bench(bench::Args),
    Sim(sim::Args),
    #[command(hide = true)]
    BenchServer(bench::ServerArgs),
}

#[derive(clap::Args)]
pub(crate) struct Replica {
    #[command(flatten)]
    cluster: TopologyArgs,
    /// The partition's position in the cluster, from 0
    #[arg(long, value_name = "I")]
    id: u16,
    /// The replica's position among that partition's, which it was started with
    #[arg(long, value_name = "R")]
    replica: u16,
}

impl Target for Replica {
    const PROTOCOL: Protocol = PROTOCOL;

    fn resolve(&self) -> Result<(&LinkArgs, &Cluster, u16), Error> {
        let replicas = self
            .cluster
            .cluster
            .replicas(self.id)
            .map_err(setup_error)?;
        Ok((&self.cluster.link, replicas, self.replica))
    }
}

impl Command {
    pub(crate) fn run(&self) -> Result<(), Error> {
        match self {
            Self::Serve(args) => serve::run(args),
            Self::Exec(args) => exec::run(args),
            Self::Status(args) => {
                admin::status(PROTOCOL, &args.link, args.cluster.partitions(), true)
            }
            Self::Add(args) => args.run(),
            Self::Remove(args) => args.run(),
            Self::Transfer(args) => args.run(),
            Self::Backup(args) => args.run(),
            Self::Restore(args) => args.run(),
            Self::Bench(args) => bench::run(args),
            Self::Sim(args) => sim::run(args),
            Self::BenchServer(args) => args.serve(),
        }
    }
}
