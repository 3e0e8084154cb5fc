//! What every `serve` does: its common flags, its `ready` line, its loop and its counters.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use txkit_host::net::{Address, NetworkConfig, StopHandle};

use crate::descriptors::fit_connections;
use crate::error::Error;
use crate::metrics::{MetricsFile, Readings};

const METRICS_NS: u64 = 1_000_000_000;

/// A server of any protocol.
pub(crate) trait Served {
    fn stop_handle(&self) -> StopHandle;

    /// Does one round, which ends by `deadline_ns`, and returns the time.
    fn turn(&mut self, deadline_ns: Option<u64>) -> Result<u64, Error>;

    fn readings(&self) -> Readings;
}

#[derive(clap::Args)]
pub(crate) struct ServeArgs {
    /// Bind this address in place of the one that peers dial, as behind NAT or in a container; one for each --id
    #[arg(long, value_name = "ADDR", value_delimiter = ',')]
    pub(crate) listen: Vec<Address>,
    /// The most connections that it accepts. The limit on open files is raised to suit
    #[arg(long, value_name = "N", default_value_t = NetworkConfig::default().max_connections as u32, value_parser = clap::value_parser!(u32).range(1..))]
    pub(crate) max_connections: u32,
    /// Write the counters to this file every second, in Prometheus's text format
    #[arg(long, value_name = "FILE")]
    metrics_file: Option<PathBuf>,
}

impl ServeArgs {
    pub(crate) fn apply(&self, config: &mut NetworkConfig) -> Result<(), Error> {
        config.max_connections = fit_connections(self.max_connections)?;
        Ok(())
    }

    /// Prints that `server` is ready at `addresses`, and runs it until it is stopped or fails.
    pub(crate) fn run(
        &self,
        server: &mut impl Served,
        addresses: impl Display,
    ) -> Result<(), Error> {
        let start = |path| MetricsFile::start(path, &server.readings());
        let file = self.metrics_file.clone().map(start).transpose()?;
        // A server is of use even when nobody reads what it prints.
        let _ = writeln!(io::stdout(), "ready {addresses}");
        let result = turn_until_stopped(server, file.as_ref());
        if let Some(file) = file {
            file.finish(server.readings());
        }
        result
    }
}

fn turn_until_stopped(server: &mut impl Served, file: Option<&MetricsFile>) -> Result<(), Error> {
    let (stop, mut due_ns) = (server.stop_handle(), file.map(|_| 0));
    while !stop.is_stopped() {
        let now_ns = server.turn(due_ns)?;
        if let Some(file) = file
            && due_ns <= Some(now_ns)
        {
            file.update(server.readings());
            due_ns = Some(now_ns + METRICS_NS);
        }
    }
    Ok(())
}
