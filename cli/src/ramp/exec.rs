//! `txkit ramp exec`: one transaction a line in, one JSON line out.

use std::path::PathBuf;

use ramp_core::Cause;
use txkit_host::net;
use txkit_host::ramp::{Client, ClientConfig, TxnError};

use crate::answers::{Answer, Answers, Miss};
use crate::cluster::{TopologyArgs, setup_error};
use crate::error::Error;
use crate::input::text::Lines;
use crate::input::transaction::{self, MAX_LINE_BYTES, Operation};

/// For 32 MiB of values, with their keys.
const ARENA_BYTES: usize = 33 << 20;

/// Run transactions, one a line, from a file or standard input
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    cluster: TopologyArgs,
    /// Read from the servers' memory, without their help
    #[arg(long)]
    one_sided: bool,
    /// On shm and verbs, carry messages by Send/Recv and not by one-sided writes
    #[arg(long)]
    send_recv: bool,
    /// How long each transaction is retried
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
    /// The transactions [default: standard input]
    file: Option<PathBuf>,
}

fn rejected(cause: impl ToString) -> Miss {
    Miss::Error(cause.to_string())
}

fn not_committed(error: TxnError) -> Miss {
    let remedy = match &error {
        TxnError::Aborted(failure) => match failure.cause {
            Cause::Full(_) => "; delete keys, or raise its --memory-mib or --max-keys",
            Cause::ArenaFull => "; the limit is 32 MiB",
            _ => "",
        },
        _ => "",
    };
    Miss::new(error.may_have_committed(), format!("{error}{remedy}"))
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let mut lines = Lines::open(args.file.as_deref(), MAX_LINE_BYTES)?;
    let mut config = ClientConfig::default();
    args.cluster.link.apply(&mut config.network)?;
    config.network.mode = if args.send_recv {
        net::Mode::SendRecv
    } else {
        net::Mode::Write
    };
    let core = &mut config.client;
    (core.one_sided, core.timeout_ns) = (args.one_sided, args.timeout);
    (core.max_txns, core.max_txn_keys, core.arena_bytes) = (1, u16::MAX, ARENA_BYTES);
    let mut client = Client::with_config(&args.cluster.cluster, &config).map_err(setup_error)?;
    let mut answers = Answers::default();
    while let Some(line) = lines.next()? {
        let operations = line
            .map_err(rejected)
            .and_then(|line| transaction::parse(&line).map_err(rejected));
        if operations.as_ref().is_ok_and(Vec::is_empty) {
            continue;
        }
        let result = operations.and_then(|operations| execute(&mut client, &operations));
        answers.print(lines.number, result)?;
    }
    tracing::info!("client: {}", client.counters());
    answers.finish(&lines.name)
}

fn execute(client: &mut Client, operations: &[Operation]) -> Answer {
    let (mut keys, mut changes) = (Vec::new(), Vec::new());
    for operation in operations {
        match operation {
            Operation::Get(key) => keys.push(key),
            Operation::Put(key, value) => changes.push((key, Some(value))),
            Operation::Del(key) => changes.push((key, None)),
            Operation::Add(..) | Operation::Check(..) => {
                return Err(rejected(
                    "RAMP takes lines that only read or only write, so it has no add or check",
                ));
            }
        }
    }
    if keys.is_empty() {
        return client
            .write(changes)
            .map(|()| Vec::new())
            .map_err(not_committed);
    }
    if !changes.is_empty() {
        return Err(rejected(
            "RAMP takes lines that only read or only write, and this one does both",
        ));
    }
    client.get(&keys).map_err(not_committed)
}
