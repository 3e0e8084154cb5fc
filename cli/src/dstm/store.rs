//! The flags that name a store, and `txkit dstm sweep`.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use dstm_kv::{ConfigError, Prefix};
use txkit_host::dstm::{Client, ClientConfig, Stores};

use crate::error::Error;

const MAX_PASSWORD_BYTES: u64 = 4096;

#[derive(clap::Args)]
pub(super) struct StoreArgs {
    /// The servers, separated by commas: memcached://HOST:PORT, redis://HOST:PORT or memory://NAME; or raft://HOST:PORT for the nodes of one group
    #[arg(long, value_name = "URLS")]
    pub(super) store: Stores,
    /// What the names of all items start with
    #[arg(long, default_value = "txkit", value_parser = prefix)]
    prefix: Prefix,
    #[command(flatten)]
    secrets: Secrets,
    /// How long conflicts and lost connections are retried
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::input::seconds)]
    timeout: u64,
}

#[derive(clap::Args)]
pub(super) struct Secrets {
    /// The password of the Redis servers of --store. Traffic is not encrypted
    #[arg(long, value_name = "FILE", requires = "store")]
    password_file: Option<PathBuf>,
    /// The secret of the Raft group of --store, as for `txkit raft serve`. Traffic is not encrypted
    #[arg(long, value_name = "FILE", requires = "store")]
    key_file: Option<PathBuf>,
}

impl Secrets {
    /// The default settings, with the secret of `stores`.
    pub(super) fn config(&self, stores: Option<&Stores>) -> Result<ClientConfig, Error> {
        let is_raft = stores.is_some_and(|stores| stores.kind() == "raft");
        if is_raft && self.password_file.is_some() {
            return Err(Error::usage(
                "--password-file is for Redis; a Raft group takes --key-file",
            ));
        } else if !is_raft && self.key_file.is_some() {
            return Err(Error::usage(
                "--key-file is for raft://; Redis takes --password-file",
            ));
        }
        let mut config = ClientConfig::default();
        config.password = password(self.password_file.as_deref())?;
        config.raft.network.access = crate::cluster::access(self.key_file.as_deref())?;
        Ok(config)
    }
}

fn prefix(text: &str) -> Result<Prefix, ConfigError> {
    Prefix::new(text.as_bytes())
}

/// The file's first line.
fn password(path: Option<&Path>) -> Result<Option<Vec<u8>>, Error> {
    let read = |path: &Path| {
        let mut bytes = Vec::new();
        let read = std::fs::File::open(path)
            .and_then(|file| file.take(MAX_PASSWORD_BYTES + 1).read_to_end(&mut bytes));
        let len = read.map_err(|error| Error::usage(format!("{}: {error}", path.display())))?;
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let line = text
            .split(|byte| b"\r\n".contains(byte))
            .next()
            .filter(|line| !line.is_empty() && len as u64 <= MAX_PASSWORD_BYTES);
        line.map(<[u8]>::to_vec).ok_or(Error::usage(format!(
            "{}: a password has from 1 to {MAX_PASSWORD_BYTES} bytes, on the first line",
            path.display()
        )))
    };
    path.map(read).transpose()
}

impl StoreArgs {
    pub(super) fn config(&self) -> Result<ClientConfig, Error> {
        let mut config = self.secrets.config(Some(&self.store))?;
        (config.client.prefix, config.client.timeout_ns) = (self.prefix.clone(), self.timeout);
        Ok(config)
    }
}

/// Remove what dead clients have left behind
#[derive(clap::Args)]
pub(crate) struct SweepArgs {
    #[command(flatten)]
    store: StoreArgs,
    /// Leave younger transactions alone. With 0, live ones abort or their outcomes become unknown
    #[arg(long, value_name = "SECONDS", default_value_t = 60)]
    older_than: u32,
    /// After a server has lost data: accept it again, and give keys whose commits are lost their old values
    #[arg(long)]
    repair: bool,
}

pub(super) fn sweep(args: &SweepArgs) -> Result<(), Error> {
    let mut config = args.store.config()?;
    (
        config.repairs,
        config.client.max_txns,
        config.client.max_txn_keys,
    ) = (args.repair, 64, 1);
    config.client.arena_bytes = 160 << 20;
    let mut client = Client::with_config(&args.store.store, &config)?;
    let (items, counters) = (
        client.sweep(Duration::from_secs(args.older_than.into()))?,
        client.counters(),
    );
    let report = serde_json::json!({ "items": items, "removed": counters.swept, "freed": counters.helped, "aborted": counters.overruled });
    Ok(writeln!(std::io::stdout(), "{report}")?)
}
