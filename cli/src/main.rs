//! The `txkit` command.

mod demo;
mod error;
mod input;
mod ramp;
mod report;
mod ycsb;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

/// Serve, run, benchmark and simulate the txkit protocols
#[derive(Parser)]
#[command(name = "txkit", version)]
enum Command {
    /// Run and check every protocol, in under a minute
    Demo,
    /// Read Atomic multi-partition transactions
    #[command(subcommand)]
    Ramp(Box<ramp::Command>),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Demo => demo::run(),
        Command::Ramp(command) => command.run(),
    };
    result.map_or_else(
        |error| {
            let _ = writeln!(std::io::stderr(), "txkit: {}", error.message);
            ExitCode::from(error.code)
        },
        |()| ExitCode::SUCCESS,
    )
}
