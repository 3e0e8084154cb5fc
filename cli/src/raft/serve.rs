//! `txkit raft serve`: runs one node until a signal arrives.

use std::io::Write;
use std::path::PathBuf;

use clap::value_parser;
use txkit_host::net::StopHandle;
use txkit_host::raft::{Server, ServerConfig, SetupError};

use crate::cluster::{ClusterArgs, catch_signals, listen_error};
use crate::descriptors::MIN_CONNECTIONS;
use crate::error::Error;
use crate::metrics::Readings;
use crate::serving::{ServeArgs, Served};

/// Tells what other flags would mend from what the machine refused.
pub(super) fn setup_error(error: SetupError) -> Error {
    match error {
        SetupError::Listen(error) => listen_error(error),
        SetupError::Storage(_)
        | SetupError::Moved { .. }
        | SetupError::Memory(_)
        | SetupError::Io(_) => Error::failed(error),
        _ => Error::usage(error),
    }
}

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
    /// With a new directory, wait for `txkit raft add` and do not found a cluster
    #[arg(long)]
    join: bool,
    /// Space for keys and values; the same on every node
    #[arg(long, value_name = "MIB", default_value_t = 64, value_parser = value_parser!(u16).range(1..=32768))]
    memory_mib: u16,
    /// The most keys; the same on every node [default: 8,192 for each MiB]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=1_000_000_000))]
    max_keys: Option<u32>,
    /// Take a snapshot after this much log
    #[arg(long, value_name = "MIB", default_value_t = 64, value_parser = value_parser!(u16).range(1..))]
    snapshot_mib: u16,
    /// How long a node waits for its leader, in milliseconds; heartbeats take a tenth
    #[arg(long, value_name = "MS", default_value_t = 500, value_parser = value_parser!(u32).range(10..))]
    election_ms: u32,
    /// Read with no round trip for 0.8 of that time after a heartbeat. It trusts the clocks; set it on every node
    #[arg(long)]
    lease_reads: bool,
    /// Agree on one write at a time: the paper's baseline. Reads are not held back
    #[arg(long)]
    serial: bool,
    #[command(flatten)]
    serve: ServeArgs,
    /// For the benchmark: end when standard input closes, and delete the directory
    #[arg(long, hide = true)]
    temporary: bool,
}

impl Args {
    fn config(&self) -> Result<ServerConfig, Error> {
        let mut config = ServerConfig::default();
        self.cluster.apply(&mut config.network)?;
        if self.serve.max_connections < MIN_CONNECTIONS {
            return Err(Error::usage(format!(
                "--max-connections must be at least {MIN_CONNECTIONS}, as the other nodes connect too"
            )));
        }
        self.serve.apply(&mut config.network)?;
        (config.joins, config.storage.snapshot_log_bytes) =
            (self.join, u64::from(self.snapshot_mib) << 20);
        let replica = &mut config.replica;
        replica.arena_bytes = usize::from(self.memory_mib) << 20;
        replica.max_keys = self.max_keys.unwrap_or(8192 * u32::from(self.memory_mib));
        if self.serial {
            replica.max_staged_entries = 1;
        }
        let node = &mut replica.node;
        node.election_ns = u64::from(self.election_ms) * 1_000_000;
        (node.heartbeat_ns, node.lease_ns) = (
            node.election_ns / 10,
            u64::from(self.lease_reads) * node.election_ns / 10 * 8,
        );
        Ok(config)
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (cluster, pass_signals) = (&args.cluster.cluster, catch_signals()?);
    let mut server =
        Server::bind(cluster, args.id, &args.dir, &args.config()?).map_err(setup_error)?;
    pass_signals(server.stop_handle())?;
    if args.temporary {
        let stop = server.stop_handle();
        crate::benchmark::when_input_closes(move || stop.stop());
    }
    let result = args
        .serve
        .run(&mut server, &cluster.addresses()[usize::from(args.id)]);
    let readings = server.readings();
    drop(server);
    if args.temporary {
        std::fs::remove_dir_all(&args.dir)?;
    } else {
        let _ = write!(std::io::stderr(), "{readings}");
    }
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
        self.inspect(|core| {
            let (mut readings, id) = (Readings::new("raft"), core.config().node.id);
            readings.add("node", id, core.node().counters());
            readings.add("replica", id, core.counters());
            readings.add("network", id, self.network_counters());
            readings
        })
    }
}
