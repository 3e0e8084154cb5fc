//! `txkit ramp serve`: runs partitions until a signal arrives.

use std::io::Write;
use std::path::{Path, PathBuf};

use ramp_core::{Algorithm, Limits, PartitionConfig};
use txkit_host::net::StopHandle;
use txkit_host::ramp::{DurableConfig, DurableServer, Server, ServerConfig};

use crate::cluster::{TopologyArgs, catch_signals, server_error, setup_error};
use crate::error::Error;
use crate::metrics::Readings;
use crate::node::{self, NodeArgs};
use crate::serving::{ServeArgs, Served};

/// Serve partitions until SIGTERM or SIGINT: in memory, or with --dir on disk and replicated
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    cluster: TopologyArgs,
    /// The positions in the cluster to serve, from 0, separated by commas
    #[arg(long, value_name = "I", required = true, value_delimiter = ',')]
    id: Vec<u16>,
    /// Keep the partition's log and snapshot here, and acknowledge only what is stored
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    /// Which of the partition's replicas this is, from 0; needed if it has several
    #[arg(long, value_name = "R", requires = "dir")]
    replica: Option<u16>,
    /// fast, small or hybrid; the same on every partition
    #[arg(long, default_value_t)]
    algorithm: Algorithm,
    /// Each partition's space for keys and values. On shm and verbs, as much again serves one-sided reads; with --dir, it holds the stored copy
    #[arg(long, value_name = "MIB", default_value_t = 64, value_parser = clap::value_parser!(u16).range(1..=32768))]
    memory_mib: u16,
    /// The most keys in each partition [default: 2,048 for each MiB]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000_000))]
    max_keys: Option<u32>,
    /// The longest key; the same on every partition, as are the next three limits
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_key_bytes, value_parser = clap::value_parser!(u16).range(1..))]
    max_key_bytes: u16,
    /// The longest value
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_value_bytes, value_parser = clap::value_parser!(u32).range(..=1_000_000_000))]
    max_value_bytes: u32,
    /// The most keys in one transaction
    #[arg(long, value_name = "N", default_value_t = Limits::default().max_txn_keys, value_parser = clap::value_parser!(u16).range(1..))]
    max_txn_keys: u16,
    /// The most that one write can send to one partition [default: 2 MiB, or what the other limits need]
    #[arg(long, value_name = "N")]
    max_message_bytes: Option<u32>,
    /// How long a write waits for its client before the partitions finish it, in milliseconds
    #[arg(long, value_name = "MS", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..))]
    termination_ms: u32,
    #[command(flatten)]
    serve: ServeArgs,
    #[command(flatten)]
    node: NodeArgs,
}

impl Args {
    fn apply(&self, partition: &mut PartitionConfig) -> Result<(), Error> {
        partition.algorithm = self.algorithm;
        partition.arena_bytes = usize::from(self.memory_mib) << 20;
        partition.max_keys = self.max_keys.unwrap_or(2048 * u32::from(self.memory_mib));
        partition.max_versions =
            partition.max_keys + (partition.max_keys / 2).max(4 * u32::from(self.max_txn_keys));
        partition.termination_ns = u64::from(self.termination_ms) * 1_000_000;

        let limits = &mut partition.limits;
        limits.max_key_bytes = self.max_key_bytes;
        limits.max_value_bytes = self.max_value_bytes;
        limits.max_txn_keys = self.max_txn_keys;
        let needed = u32::try_from(limits.min_message_bytes()).unwrap_or(u32::MAX);
        limits.max_message_bytes = self
            .max_message_bytes
            .unwrap_or(limits.max_message_bytes.max(needed));
        if !(needed..=1 << 30).contains(&limits.max_message_bytes) {
            return Err(Error::usage(format!(
                "--max-message-bytes may be at most 1 GiB, and the other limits need it to be at least {needed}"
            )));
        }
        Ok(())
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    match &args.dir {
        Some(directory) => run_durable(args, directory),
        None => run_in_memory(args),
    }
}

fn run_in_memory(args: &Args) -> Result<(), Error> {
    let (pass_signals, mut config) = (catch_signals()?, ServerConfig::default());
    args.apply(&mut config.partition)?;
    args.cluster.link.apply(&mut config.network)?;
    args.serve.apply(&mut config.network)?;
    config.listen.clone_from(&args.serve.listen);
    config.table_bytes = config.partition.arena_bytes;
    let mut server = Server::bind(&args.cluster.cluster, &args.id, &config).map_err(setup_error)?;
    pass_signals(server.stop_handle())?;
    let addresses = server.topology().clone();
    let result = args.serve.run(&mut server, addresses);
    let _ = write!(std::io::stderr(), "{}", server.readings());
    result
}

impl Served for Server {
    fn stop_handle(&self) -> StopHandle {
        self.stop_handle()
    }

    fn turn(&mut self, deadline_ns: Option<u64>) -> Result<u64, Error> {
        Ok(self.turn(deadline_ns)?)
    }

    fn readings(&self) -> Readings {
        let (mut readings, mut ids) = (Readings::new("ramp"), Vec::new());
        for (id, counters) in self.counters() {
            readings.add("partition", id, counters);
            ids.push(id.to_string());
        }
        readings.add("network", ids.join(","), self.network_counters());
        readings
    }
}

fn run_durable(args: &Args, directory: &Path) -> Result<(), Error> {
    let (topology, &[position]) = (&args.cluster.cluster, &args.id[..]) else {
        return Err(Error::usage(
            "a directory holds one partition, so --dir takes one --id",
        ));
    };
    let replica = args.cluster.replica(position, args.replica)?;
    let (pass_signals, mut config) = (catch_signals()?, DurableConfig::default());
    args.apply(&mut config.partition)?;
    args.cluster.link.apply(&mut config.node.network)?;
    args.node.apply(&args.serve, &mut config.node)?;
    let server = DurableServer::bind(topology, position, replica, directory, &config)
        .map_err(setup_error)?;
    pass_signals(server.stop_handle())?;
    let addresses = server.topology().clone();
    let replica = Replica { server, position };
    args.node.run(&args.serve, replica, addresses, directory)
}

struct Replica {
    server: DurableServer,
    position: u16,
}

impl Served for Replica {
    fn stop_handle(&self) -> StopHandle {
        self.server.stop_handle()
    }

    fn turn(&mut self, deadline_ns: Option<u64>) -> Result<u64, Error> {
        self.server.turn(deadline_ns).map_err(server_error)
    }

    fn readings(&self) -> Readings {
        let (mut readings, id) = (Readings::new("ramp"), self.position.to_string());
        readings.add("partition", &id, self.server.counters());
        self.server
            .inspect(|core| node::read(&mut readings, &id, core));
        readings.add("network", id, self.server.network_counters());
        readings
    }
}
