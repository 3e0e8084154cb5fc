//! The flags that name a cluster and say how to reach it, and the way that a server starts and stops.

use std::path::{Path, PathBuf};

use raft_batch::{MembershipError, NodeFailure, RecoverError};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use txkit_host::SetupError;
use txkit_host::net::{Access, Cluster, Key, LinkError, NetworkConfig, StopHandle};
use txkit_host::raft::{ServerError, StorageError};
use txkit_host::ramp::{PartitionError, Topology};

use crate::error::Error;

#[derive(clap::Args)]
pub(crate) struct ClusterArgs {
    /// The nodes' addresses, in order: tcp://HOST:PORT, shm://NAME or verbs://HOST:PORT, separated by commas
    #[arg(long, value_name = "ADDRS")]
    pub(crate) cluster: Cluster,
    #[command(flatten)]
    pub(crate) link: LinkArgs,
}

#[derive(clap::Args)]
pub(crate) struct TopologyArgs {
    /// The partitions' addresses, in order: tcp://HOST:PORT, shm://NAME or verbs://HOST:PORT, separated by commas, with + between the replicas of one partition
    #[arg(long, value_name = "ADDRS")]
    pub(crate) cluster: Topology,
    #[command(flatten)]
    pub(crate) link: LinkArgs,
}

#[derive(clap::Args)]
pub(crate) struct LinkArgs {
    /// A secret that both ends of a TCP or verbs connection must prove they hold. Traffic is not encrypted
    #[arg(long, value_name = "FILE")]
    key_file: Option<PathBuf>,
    /// Allow addresses other than loopback with no key: anyone who reaches them has full access
    #[arg(long, conflicts_with = "key_file")]
    insecure: bool,
    /// The RDMA port for verbs [default: the first active one]
    #[arg(
        long,
        value_name = "NAME[:PORT[:GID]]",
        default_value = "",
        hide_default_value = true
    )]
    device: String,
    /// How long to poll for input before sleeping, in microseconds [default: 100 for ramp; 0 for raft, and with --dir]
    #[arg(long, value_name = "US", value_parser = clap::value_parser!(u64).range(..=1_000_000))]
    spin_us: Option<u64>,
}

impl TopologyArgs {
    /// The replica of the partition at `position` that is meant: the one `given`, or the only one.
    pub(crate) fn replica(&self, position: u16, given: Option<u16>) -> Result<u16, Error> {
        let replicas = self.cluster.replicas(position).map_err(setup_error)?;
        match (given, replicas.addresses().len()) {
            (Some(replica), _) => Ok(replica),
            (None, 1) => Ok(0),
            (None, count) => Err(Error::usage(format!(
                "partition {position} has {count} replicas; say which this is with --replica"
            ))),
        }
    }
}

impl LinkArgs {
    /// The default settings, with these flags.
    pub(crate) fn network(&self) -> Result<NetworkConfig, Error> {
        let mut config = NetworkConfig::default();
        self.apply(&mut config)?;
        Ok(config)
    }

    pub(crate) fn apply(&self, config: &mut NetworkConfig) -> Result<(), Error> {
        config.spin_ns = self.spin_us.map_or(config.spin_ns, |us| us * 1000);
        config.device.clone_from(&self.device);
        config.access = if self.insecure {
            Access::Insecure
        } else {
            access(self.key_file.as_deref())?
        };
        Ok(())
    }
}

pub(crate) fn access(key_file: Option<&Path>) -> Result<Access, Error> {
    key_file.map_or(Ok(Access::Loopback), |path| {
        Key::from_file(path)
            .map(Access::Key)
            .map_err(|error| Error::usage(format!("{}: {error}", path.display())))
    })
}

/// Names the flags, if a node has stopped for want of room.
pub(crate) fn server_error(error: ServerError) -> Error {
    match error {
        ServerError::Node(NodeFailure::Unfit)
        | ServerError::Storage(StorageError::Refused(_, _, RecoverError::TooLarge))
        | ServerError::Partition(PartitionError::Recover(ramp_core::RecoverError::TooLarge)) => {
            Error::failed(format!("{error}. Raise --memory-mib or --max-keys"))
        }
        _ => Error::failed(error),
    }
}

/// Tells what other flags would mend from what the machine refused.
pub(crate) fn setup_error(error: SetupError) -> Error {
    match error {
        SetupError::Storage(error) => server_error(error.into()),
        SetupError::Stopped(error) => server_error(error),
        SetupError::Listen(ref listen)
            if matches!(listen.cause, LinkError::Exposed | LinkError::NoVerbs) =>
        {
            Error::usage(error)
        }
        SetupError::Replicated(_) => Error::usage(format!("{error}; give --dir and --replica")),
        SetupError::Membership(MembershipError::TooMany) => Error::usage(format!(
            "{error}, so this list can found none; a new node of a running cluster starts with `serve --join`"
        )),
        SetupError::Listen(_)
        | SetupError::Moved { .. }
        | SetupError::Memory(_)
        | SetupError::Io(_) => Error::failed(error),
        _ => Error::usage(error),
    }
}

/// Catches SIGTERM and SIGINT from now on. The result passes them to a server, once there is one:
/// the first lets it hand its work over, and the second stops it at once.
pub(crate) fn catch_signals() -> Result<impl FnOnce(StopHandle) -> Result<(), Error>, Error> {
    let mut signals = Signals::new([SIGTERM, SIGINT])?;
    Ok(|stop: StopHandle| {
        let pass = move || {
            let mut signals = signals.forever();
            if signals.next().is_some() {
                stop.stop_gracefully();
            }
            signals.for_each(|_| stop.stop());
        };
        Ok(std::thread::Builder::new().spawn(pass).map(drop)?)
    })
}
