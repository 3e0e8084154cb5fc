//! `txkit dstm exec`: one transaction a line in, one JSON line out.

use std::path::PathBuf;

use dstm_kv::{Manager, Use};
use txkit_host::dstm::{Client, Transaction, TxnError};

use super::store::StoreArgs;
use crate::answers::{Answers, Miss};
use crate::error::Error;
use crate::evaluate::{Keys, evaluate};
use crate::input::text::Lines;
use crate::input::transaction::{self, MAX_LINE_BYTES, Operation};

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum ManagerName {
    /// Wait for a key's owner, and then abort it
    Backoff,
    /// Abort an owner of lower --priority at once
    Priority,
    /// Abort an owner that has used fewer keys at once
    Work,
}

impl From<ManagerName> for Manager {
    fn from(name: ManagerName) -> Self {
        match name {
            ManagerName::Backoff => Self::Backoff,
            ManagerName::Priority => Self::Priority,
            ManagerName::Work => Self::Work,
        }
    }
}

/// Run transactions, one a line, from a file or standard input
#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    store: StoreArgs,
    /// What to do about a key that another transaction owns
    #[arg(long, default_value = "backoff")]
    manager: ManagerName,
    /// For the other two managers
    #[arg(long, value_name = "N", default_value_t = 0)]
    priority: u32,
    /// The transactions [default: standard input]
    file: Option<PathBuf>,
}

impl Keys for Transaction<'_> {
    type Error = TxnError;

    fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>, TxnError> {
        Transaction::get(self, key)
    }

    fn set(&mut self, key: &[u8], value: Option<&[u8]>) -> Result<(), TxnError> {
        match value {
            Some(value) => self.put(key, value),
            None => self.delete(key),
        }
    }
}

fn declaration(operation: &Operation) -> (&str, Use) {
    match operation {
        Operation::Get(key) | Operation::Check(key, _) => (key, Use::Read),
        Operation::Put(key, _) | Operation::Del(key) | Operation::Add(key, _) => (key, Use::Write),
    }
}

pub(crate) fn run(args: &Args) -> Result<(), Error> {
    let (mut lines, mut config) = (
        Lines::open(args.file.as_deref(), MAX_LINE_BYTES)?,
        args.store.config()?,
    );
    (
        config.client.manager,
        config.client.max_txns,
        config.client.arena_bytes,
    ) = (args.manager.into(), 4, 64 << 20);
    let (mut client, mut answers) = (
        Client::with_config(&args.store.store, &config)?,
        Answers::default(),
    );
    client.set_priority(args.priority);
    while let Some(text) = lines.next()? {
        let answer = match text.and_then(|text| transaction::parse(&text)) {
            Ok(operations) if operations.is_empty() => continue,
            Ok(operations) => client
                .transact(|txn| {
                    txn.open(operations.iter().map(declaration))?;
                    Ok(evaluate(txn, &operations)?.inspect_err(|_| txn.discard_writes()))
                })
                .unwrap_or_else(|error| {
                    Err(Miss::new(
                        error.may_have_committed(),
                        error
                            .to_string()
                            .replace("; raise arena_bytes", " of 64 MiB"),
                    ))
                }),
            Err(cause) => Err(Miss::Error(cause)),
        };
        answers.print(lines.number, answer)?;
    }
    tracing::info!("client: {}", client.counters());
    answers.finish(&lines.name)
}
