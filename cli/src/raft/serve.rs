//! `txkit raft serve`: runs one node until a signal arrives.

use std::path::PathBuf;

use clap::value_parser;
use txkit_host::net::StopHandle;
use txkit_host::raft::{Server, ServerConfig};

use crate::cluster::{ClusterArgs, catch_signals, server_error, setup_error};
use crate::error::Error;
use crate::metrics::Readings;
use crate::node::{self, NodeArgs};
use crate::serving::{ServeArgs, Served};

/// Serve one node, until SIGTERM or SIGINT
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    cluster: ClusterArgs,
    /// This node's position in the cluster, from 0
    #[arg(long, value_name = "I")]
    id: u16,
    /// Where its log and snapshot are kept
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// Space for keys and values; the same on every node
    #[arg(long, value_name = "MIB", default_value_t = 64, value_parser = value_parser!(u16).range(1..=32768))]
    memory_mib: u16,
    /// The most keys; the same on every node [default: 8,192 for each MiB]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000_000))]
    max_keys: Option<u32>,
    #[command(flatten)]
    node: NodeArgs,
    /// Agree on one write at a time: the paper's baseline. Reads are not held back
    #[arg(long)]
    serial: bool,
    #[command(flatten)]
    serve: ServeArgs,
}

impl Args {
    fn config(&self) -> Result<ServerConfig, Error> {
        let mut config = ServerConfig::default();
        self.cluster.link.apply(&mut config.network)?;
        self.node.apply(&self.serve, &mut config)?;
        let replica = &mut config.replica;
        replica.arena_bytes = usize::from(self.memory_mib) << 20;
        replica.max_keys = self.max_keys.unwrap_or(8192 * u32::from(self.memory_mib));
        if self.serial {
            replica.max_staged_entries = 1;
        }
        Ok(config)
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (cluster, pass_signals) = (&args.cluster.cluster, catch_signals()?);
    let server = Server::bind(cluster, args.id, &args.dir, &args.config()?).map_err(setup_error)?;
    pass_signals(server.stop_handle())?;
    let address = server.address().clone();
    args.node.run(&args.serve, server, address, &args.dir)
}

impl Served for Server {
    fn stop_handle(&self) -> StopHandle {
        self.stop_handle()
    }

    fn turn(&mut self, deadline_ns: Option<u64>) -> Result<u64, Error> {
        self.turn(deadline_ns).map_err(server_error)
    }

    fn readings(&self) -> Readings {
        self.inspect(|core| {
            let (mut readings, id) = (Readings::new("raft"), core.config().node.id.to_string());
            node::read(&mut readings, &id, core);
            readings.add("network", id, self.network_counters());
            readings
        })
    }
}
