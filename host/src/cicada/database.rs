//! A store with its memory, and with its directory and threads if it has those.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;

use cicada_core::{JournalError, Store, StoreConfig, StoreCounters, TableConfig, Timestamp};

use super::background::{self, Request};
use super::shared::Shared;
use super::{Session, SetupError, StorageError, TxnError};
use crate::directory::Directory;

/// The settings of a [`Database`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DatabaseConfig<'t> {
    /// The database fills in `seed`, and with a directory, a `log` that is not set.
    pub store: StoreConfig<'t>,
    /// How long a transaction is retried, and how long it waits to be durable. Default 10 s.
    pub timeout_ns: u64,
    /// How long a log gathers commits while no thread waits for them. Default 2 ms.
    pub group_ns: u64,
    /// A checkpoint begins when the logs are larger than this, and than twice the last checkpoint.
    /// Default 256 MiB.
    pub checkpoint_log_bytes: u64,
}

impl<'t> DatabaseConfig<'t> {
    /// The defaults, for up to `max_sessions` at a time. With a directory, each has a log and a thread.
    pub const fn new(tables: &'t [TableConfig], max_sessions: u16) -> Self {
        Self {
            store: StoreConfig::new(tables, max_sessions, 0),
            timeout_ns: 10_000_000_000,
            group_ns: 2_000_000,
            checkpoint_log_bytes: 256 << 20,
        }
    }

    pub(super) fn without_tables(&self) -> DatabaseConfig<'static> {
        let Self {
            timeout_ns,
            group_ns,
            checkpoint_log_bytes,
            ..
        } = *self;
        DatabaseConfig {
            store: self.store.with_tables(&[]),
            timeout_ns,
            group_ns,
            checkpoint_log_bytes,
        }
    }
}

/// Tables that threads share. Dropping it closes it.
pub struct Database {
    shared: Arc<Shared>,
    background: Option<Background>,
}

struct Background {
    requests: Sender<Request>,
    thread: JoinHandle<Result<(), StorageError>>,
}

impl Database {
    /// An empty database that keeps nothing.
    pub fn in_memory(config: &DatabaseConfig<'_>) -> Result<Self, SetupError> {
        Ok(Self {
            shared: Shared::new(config, None)?.into(),
            background: None,
        })
    }

    /// Locks `directory`, which is made if need be, and recovers what it holds.
    pub fn open(
        directory: impl AsRef<Path>,
        config: &DatabaseConfig<'_>,
    ) -> Result<Self, SetupError> {
        let path = directory.as_ref();
        config.store.layout()?;
        let directory = Directory::lock(path)
            .map_err(|cause| StorageError::new(path, JournalError::Disk(cause)))?;
        let shared = Arc::new(Shared::new(config, Some(directory))?);
        let ((opened, has_opened), (requests, requested), theirs) =
            (channel(), channel(), shared.clone());
        let run = move || {
            theirs
                .directory
                .iter()
                .try_for_each(|directory| background::run(&theirs, directory, &opened, &requested))
        };
        let thread = std::thread::Builder::new()
            .name("txkit-journal".into())
            .spawn(run)?;
        let database = Self {
            shared,
            background: Some(Background { requests, thread }),
        };
        has_opened
            .recv()
            .expect("the recovery does not panic")
            .map(|()| database)
    }

    /// A handle for one thread.
    pub fn session(&self) -> Result<Session<'_>, SetupError> {
        Session::new(&self.shared)
    }

    /// The core's store, to ask what is durable or how full it is.
    pub fn store(&self) -> &Store<'_> {
        self.shared.store()
    }

    /// Waits until the commit at `ts`, and all before it, would survive a crash.
    pub fn wait_durable(&self, ts: Timestamp) -> Result<(), TxnError> {
        self.shared.wait_durable(ts)
    }

    /// What all its sessions have done, and what it holds.
    pub fn counters(&self) -> StoreCounters {
        self.store().counters()
    }

    /// Takes a checkpoint now, while sessions go on. It waits for the transactions that are open.
    pub fn checkpoint(&self) -> Result<(), StorageError> {
        let (Some(background), (request, answer)) = (&self.background, channel()) else {
            return Ok(());
        };
        let _ = background.requests.send(request);
        answer.recv().expect("the journal's thread does not panic")
    }

    /// Makes every commit durable, and frees the directory.
    pub fn close(mut self) -> Result<(), StorageError> {
        self.stop()
    }

    fn stop(&mut self) -> Result<(), StorageError> {
        let Some(Background { requests, thread }) = self.background.take() else {
            return Ok(());
        };
        drop(requests);
        thread.join().expect("the journal's thread does not panic")
    }
}

impl Drop for Database {
    fn drop(&mut self) {
        if let Err(error) = self.stop() {
            tracing::debug!("closing: {error}");
        }
    }
}

impl fmt::Debug for Database {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Database")
            .field("directory", &self.shared.directory)
            .finish_non_exhaustive()
    }
}
