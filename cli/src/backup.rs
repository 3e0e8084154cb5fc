//! What the verbs `backup` and `restore` of both protocols share: flags, output and errors.

use std::path::PathBuf;

use serde_json::{Value, json};
use txkit_host::raft::{BackupError, Contents};

use crate::cluster::setup_error;
use crate::error::Error;

#[derive(clap::Args)]
pub(crate) struct BackupArgs {
    /// Where the backup goes. An earlier file stays until the new one is whole
    #[arg(value_name = "FILE")]
    pub(crate) file: PathBuf,
    /// How long to look for a leader, and to wait for each of its replies
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    pub(crate) timeout: u64,
}

#[derive(clap::Args)]
pub(crate) struct RestoreArgs {
    /// A backup, or the directory of a stopped node, which is left as it is
    #[arg(long, value_name = "FILE|DIR")]
    pub(crate) from: PathBuf,
    /// The directory to make. It must hold no data
    #[arg(long, value_name = "DIR")]
    pub(crate) dir: PathBuf,
}

pub(crate) fn describe(contents: Contents) -> Value {
    json!({
        "term": contents.last.term.0,
        "index": contents.last.index.0,
        "keys": contents.keys,
        "bytes": contents.bytes,
    })
}

/// Tells what other flags would mend from what has failed.
pub(crate) fn backup_error(error: BackupError) -> Error {
    match error {
        BackupError::Setup(error) => setup_error(error),
        BackupError::OtherPartition { .. } => Error::usage(error),
        _ => Error::failed(error),
    }
}

/// The same for the source of a restore, which is an input: whatever is wrong with it is wrong usage.
pub(crate) fn load_error(error: BackupError) -> Error {
    match error {
        BackupError::Setup(_) | BackupError::Io(_) => backup_error(error),
        _ => Error::usage(error),
    }
}
