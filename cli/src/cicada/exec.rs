//! `txkit cicada exec`: one transaction a line in, one JSON line out.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::ScopedJoinHandle;
use std::time::Duration;

use cicada_core::{Cause, Index, TableConfig, TableId, Timestamp, Transaction};
use clap::value_parser;
use txkit_host::cicada::{Database, DatabaseConfig, Session, TxnError};

use crate::answers::{Answer, Answers, Miss};
use crate::error::Error;
use crate::evaluate::{Keys, evaluate};
use crate::input::text::Lines;
use crate::input::transaction::{self, MAX_LINE_BYTES, Operation};

const TABLE: TableId = TableId(0);
/// Later lines run while this many, or this many bytes of values, wait to be durable.
const WINDOW_LINES: usize = 1024;
const WINDOW_BYTES: usize = 16 << 20;

/// Run transactions, one a line, from a file or standard input
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where the data is kept [default: nowhere]
    #[arg(long, value_name = "DIR")]
    dir: Option<PathBuf>,
    /// Space for keys and values. It can change from run to run
    #[arg(long, value_name = "MIB", default_value_t = 128, value_parser = value_parser!(u32).range(1..=1 << 22))]
    memory_mib: u32,
    /// The most keys; each takes 107 bytes besides. It can rise from run to run
    #[arg(long, value_name = "N", default_value_t = 1 << 20, value_parser = value_parser!(u32).range(1..))]
    max_keys: u32,
    /// Take a checkpoint after this much log
    #[arg(long, value_name = "MIB", default_value_t = 64, value_parser = value_parser!(u16).range(1..))]
    checkpoint_mib: u16,
    /// How long each line is retried, and waits to be durable
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
    /// The transactions [default: standard input]
    file: Option<PathBuf>,
}

impl Keys for Transaction<'_> {
    type Error = Cause;

    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>, Cause> {
        Ok(Transaction::get(self, TABLE, key)?.map(<[u8]>::to_vec))
    }

    fn set(&mut self, key: &[u8], value: Option<&[u8]>) -> Result<(), Cause> {
        match value {
            Some(value) => self.put(TABLE, key, value).map(drop),
            None => self.delete(TABLE, key).map(drop),
        }
    }
}

/// The core's errors name its settings.
fn in_flags(error: impl ToString) -> String {
    error
        .to_string()
        .replace("raise heap_bytes", "raise --memory-mib")
        .replace("raise max_records", "raise --max-keys")
}

fn miss(error: &TxnError) -> Miss {
    Miss::new(error.may_have_committed(), in_flags(error))
}

/// A line's number, its answer, and what must be durable before that is given.
type Ran = (u64, Answer, Timestamp);

fn size(answer: &Answer) -> usize {
    answer.iter().flatten().flatten().map(Vec::len).sum()
}

fn run_lines<T>(
    lines: &mut Lines,
    mut session: Session<'_>,
    ran: SyncSender<Ran>,
    (printer, waiting_bytes): (&ScopedJoinHandle<'_, T>, &AtomicUsize),
) -> Result<(), Error> {
    while let Some(text) = lines.next()? {
        let outcome = match text.and_then(|text| transaction::parse(&text)) {
            Ok(operations) if operations.is_empty() => continue,
            Ok(operations) => {
                let body = |txn: &mut Transaction<'_>| {
                    Ok(evaluate(txn, &operations)?.inspect_err(|_| txn.discard_writes()))
                };
                let only_reads = operations
                    .iter()
                    .all(|operation| matches!(operation, Operation::Get(_) | Operation::Check(..)));
                if only_reads {
                    session.submit_snapshot(body)
                } else {
                    session.submit(body)
                }
                .map_err(|error| miss(&error))
            }
            Err(cause) => Err(Miss::Error(cause)),
        };
        let (answer, ts) = outcome.unwrap_or_else(|miss| (Err(miss), Timestamp(0)));
        waiting_bytes.fetch_add(size(&answer), Relaxed);
        if ran.send((lines.number, answer, ts)).is_err() {
            break;
        }
        while waiting_bytes.load(Relaxed) > WINDOW_BYTES && !printer.is_finished() {
            std::thread::sleep(Duration::from_millis(1));
        }
    }
    tracing::info!("worker: {}", session.counters());
    Ok(())
}

fn print(
    database: &Database,
    ran: Receiver<Ran>,
    waiting_bytes: &AtomicUsize,
) -> Result<Answers, Error> {
    let mut answers = Answers::default();
    for (line, answer, ts) in ran {
        waiting_bytes.fetch_sub(size(&answer), Relaxed);
        let printed = answers.print(
            line,
            database
                .wait_durable(ts)
                .map_err(|error| miss(&error))
                .and(answer),
        );
        printed.map_err(|error| {
            Error::failed(format!(
                "{}, and up to {WINDOW_LINES} later lines may have run",
                error.message
            ))
        })?;
    }
    Ok(answers)
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let mut lines = Lines::open(args.file.as_deref(), MAX_LINE_BYTES)?;
    let tables = [TableConfig::new(Index::Hash, args.max_keys)];
    let mut config = DatabaseConfig::new(&tables, 1);
    (config.store.heap_bytes, config.store.max_accesses) =
        ((args.memory_mib as usize) << 20, 1 << 16);
    (config.timeout_ns, config.checkpoint_log_bytes) =
        (args.timeout, u64::from(args.checkpoint_mib) << 20);
    let database = args.dir.as_ref().map_or_else(
        || Database::in_memory(&config),
        |dir| Database::open(dir, &config),
    );
    let database = database.map_err(|error| Error::failed(in_flags(error)))?;
    let (session, (sender, receiver)) = (database.session()?, sync_channel(WINDOW_LINES - 1));
    let waiting_bytes = AtomicUsize::new(0);
    let (read, answers) = std::thread::scope(|scope| {
        let printer = scope.spawn(|| print(&database, receiver, &waiting_bytes));
        let read = run_lines(&mut lines, session, sender, (&printer, &waiting_bytes));
        (read, printer.join().expect("the printer does not panic"))
    });
    let closed = database.close();
    read.and(answers)
        .and_then(|answers| Ok(closed.map(|()| answers)?))?
        .finish(&lines.name)
}
