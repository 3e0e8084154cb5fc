//! `txkit raft exec`: one transaction a line in, one JSON line out.

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, sync_channel};
use std::time::Duration;

use raft_batch::{Bulk, Cause, Limits, Reason};
use txkit_host::raft::{Client, ClientConfig, Rejection, TxnError};

use crate::answers::{Answer, Answers, Miss};
use crate::cluster::{ClusterArgs, setup_error};
use crate::error::Error;
use crate::input::text::Lines;
use crate::input::transaction::{self, MAX_LINE_BYTES, Operation};

/// A bulk that is not full leaves once the input has paused for this long.
const LINGER: Duration = Duration::from_millis(20);
/// Or once its lines have this many bytes.
const BULK_BYTES: usize = 1 << 20;

/// Run transactions, one a line, from a file or standard input
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    cluster: ClusterArgs,
    /// Send up to N lines in one request. Each still commits or fails by itself
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..))]
    bulk: u16,
    /// How long each request is retried
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
    /// The transactions [default: standard input]
    file: Option<PathBuf>,
}

struct Line {
    number: u64,
    bytes: usize,
    operations: Result<Vec<Operation>, String>,
}

/// Reads on another thread, so that a pause in the input can be noticed.
fn read(file: Option<PathBuf>) -> Receiver<Result<Line, Error>> {
    let (sender, receiver) = sync_channel(16);
    std::thread::spawn(move || {
        let read_all = || {
            let mut lines = Lines::open(file.as_deref(), MAX_LINE_BYTES)?;
            while let Some(text) = lines.next()? {
                let bytes = text.as_ref().map_or(0, String::len);
                let line = Line {
                    number: lines.number,
                    bytes,
                    operations: text.and_then(|text| transaction::parse(&text)),
                };
                if !line.operations.as_ref().is_ok_and(Vec::is_empty)
                    && sender.send(Ok(line)).is_err()
                {
                    break;
                }
            }
            Ok(())
        };
        read_all().or_else(|error| sender.send(Err(error)))
    });
    receiver
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let mut config = ClientConfig::default();
    args.cluster.link.apply(&mut config.network)?;
    (config.client.max_txns, config.client.timeout_ns) = (1, args.timeout);
    let mut client = Client::with_config(&args.cluster.cluster, &config).map_err(setup_error)?;
    let (input, mut answers) = (read(args.file.clone()), Answers::default());
    while let Ok(first) = input.recv() {
        let (mut lines, mut bytes, mut next) = (Vec::new(), 0, Some(first));
        while let Some(Ok(line)) = next.take_if(|next| next.is_ok()) {
            bytes += line.bytes;
            lines.push(line);
            if lines.len() < args.bulk.into() && bytes < BULK_BYTES {
                next = input.recv_timeout(LINGER).ok();
            }
        }
        answer(&mut client, &lines, &mut answers)?;
        next.transpose()?;
    }
    tracing::info!("client: {}", client.counters());
    answers.finish(
        &args
            .file
            .as_ref()
            .map_or("standard input".into(), |path| path.display().to_string()),
    )
}

fn borrow(operation: &Operation) -> raft_batch::Operation<'_> {
    match operation {
        Operation::Get(key) => raft_batch::Operation::Get(key.as_bytes()),
        Operation::Put(key, value) => raft_batch::Operation::Put(key.as_bytes(), value.as_bytes()),
        Operation::Del(key) => raft_batch::Operation::Delete(key.as_bytes()),
        Operation::Add(key, amount) => raft_batch::Operation::Add(key.as_bytes(), *amount),
        Operation::Check(key, value) => {
            raft_batch::Operation::Check(key.as_bytes(), Some(value.as_bytes()))
        }
    }
}

/// Runs `lines` in order, in as few requests as they fit in, and prints each answer once it is known.
fn answer(client: &mut Client, mut lines: &[Line], answers: &mut Answers) -> Result<(), Error> {
    let mut most = lines.len();
    while !lines.is_empty() {
        let transactions: Vec<_> = lines
            .iter()
            .filter_map(|line| line.operations.as_deref().ok())
            .take(most)
            .collect();
        let mut results = execute(client, &transactions).into_iter();
        most = match results.len() {
            0 => transactions.len().div_ceil(2),
            answered => 2 * answered,
        };
        while let Some((line, rest)) = lines.split_first() {
            let answer = match &line.operations {
                Ok(_) => results.next(),
                Err(cause) => Some(Err(Miss::Error(cause.clone()))),
            };
            let Some(answer) = answer else { break };
            answers.print(line.number, answer)?;
            lines = rest;
        }
    }
    Ok(())
}

/// Answers the first transactions: those that fit in one request and its reply, which may be none of
/// several. The rest have not run.
fn execute(client: &mut Client, transactions: &[&[Operation]]) -> Vec<Answer> {
    if transactions.is_empty() {
        return Vec::new();
    }
    let borrowed: Vec<Vec<_>> = transactions
        .iter()
        .map(|operations| operations.iter().map(borrow).collect())
        .collect();
    let error = match client.transact_bulk(Bulk::Separate, &borrowed) {
        Ok(answers) if answers.len() == transactions.len() => {
            let limits = client.limits().unwrap_or_default();
            let is_crowded_out = |answer: &txkit_host::raft::Answer| {
                transactions.len() > 1
                    && answer
                        .as_ref()
                        .is_err_and(|rejection| rejection.reason == Reason::ReplyTooLarge)
            };
            return answers
                .into_iter()
                .take_while(|answer| !is_crowded_out(answer))
                .zip(transactions)
                .map(|(answer, operations)| {
                    answer.map_err(|rejection| explain(&rejection, operations, limits))
                })
                .collect();
        }
        Ok(_) => {
            return vec![
                Err(Miss::Unknown("the reply does not fit the request".into()));
                transactions.len()
            ];
        }
        Err(error) => error,
    };
    let is_too_large = match &error {
        TxnError::Aborted(failure) => matches!(failure.cause, Cause::TooLarge(_)),
        other => matches!(other, TxnError::Refused(_)),
    };
    if is_too_large && transactions.len() > 1 {
        return Vec::new();
    }
    let miss = |operations: &Vec<raft_batch::Operation<'_>>| match &error {
        TxnError::Unknown(failure) if !operations.iter().any(|operation| operation.writes()) => {
            Miss::Error(failure.to_string())
        }
        _ => Miss::new(error.may_have_committed(), error.to_string()),
    };
    borrowed.iter().map(miss).map(Err).collect()
}

fn explain(
    Rejection {
        reason,
        operation,
        found,
        ..
    }: &Rejection,
    operations: &[Operation],
    limits: Limits,
) -> Miss {
    let key = operations
        .get(*operation)
        .map(|operation| String::from_utf8_lossy(borrow(operation).key()))
        .unwrap_or_default();
    let found = serde_json::json!(found.as_deref().map(String::from_utf8_lossy));
    let too_large = |bytes: u32| Miss::Error(format!("{reason}: the limit is {bytes} bytes"));
    match reason {
        Reason::CheckFailed => Miss::Failed(format!("check {key}: found {found}")),
        Reason::NotANumber | Reason::Overflow => {
            Miss::Failed(format!("add {key}: found {found}; {reason}"))
        }
        Reason::Full => Miss::Error(format!(
            "{reason}; delete keys, or raise --memory-mib or --max-keys on every node"
        )),
        Reason::KeyTooLarge => too_large(limits.max_key_bytes.into()),
        Reason::ValueTooLarge => too_large(limits.max_value_bytes),
        Reason::ReplyTooLarge => too_large(limits.max_request_bytes),
        _ => Miss::Error(reason.to_string()),
    }
}
