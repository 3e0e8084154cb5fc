//! Opens a directory, and gives a node what is stored there.

use std::io;
use std::path::Path;
use std::sync::Arc;

use raft_batch::files::{Files, FilesConfig, FilesError, TornWrite};
use raft_batch::{Membership, NodeId, Record, RecoverError, Snapshot};
use self_cell::MutBorrow;

use super::anchor;
use super::appending::{GROUP_BYTES, start_writer};
use super::fetching::READ_BYTES;
use super::renewing::Renewer;
use super::snapshots::start_saver;
use super::worker::Wake;
use super::{Disk, OwnedFiles, Storage, StorageConfig, StorageError, grow};
use crate::directory::{Directory, at};
use crate::net::Protocol;
use crate::{DirectoryError, Memory, random_seed};

pub(super) fn allocate(
    path: &Path,
    config: &FilesConfig,
) -> Result<MutBorrow<Memory>, DirectoryError> {
    let layout = config.layout().expect("what it checks is fixed here");
    let memory = Memory::new(layout).map_err(io::Error::other);
    memory.map(MutBorrow::new).map_err(at(path))
}

/// [`Files::replay`], with a buffer that grows as needed.
pub(super) fn replay<N>(
    files: &mut OwnedFiles,
    disk: &mut Disk,
    node: &mut N,
    restore: impl FnOnce(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
    mut recover: impl FnMut(&mut N, &Record<'_>) -> Result<(), RecoverError>,
) -> Result<Option<TornWrite>, FilesError<DirectoryError>> {
    let mut buffer = vec![0; READ_BYTES];
    let mut restore = Some(restore);
    loop {
        let restore = |node: &mut N, snapshot: &Snapshot<'_>| {
            restore.take().expect("a repeated call goes on after it")(node, snapshot)
        };
        let replayed = files.with_dependent_mut(|_, files| {
            files.replay(disk, &mut buffer, node, restore, &mut recover)
        });
        match replayed {
            Err(FilesError::Buffer(short)) => grow(&mut buffer, short.needed),
            replayed => return replayed,
        }
    }
}

impl Storage {
    /// Locks the directory of node `id`, and makes it with `founders` if it is new. `wake` is called,
    /// from any thread, when [`poll_synced`](Self::poll_synced) or [`write`](Self::write) has
    /// something to do. Go on with [`replay`](Self::replay).
    pub fn open(
        path: &Path,
        id: NodeId,
        founders: &Membership,
        config: &StorageConfig,
        wake: impl Fn() + Send + Sync + 'static,
    ) -> Result<Self, StorageError> {
        let directory = Arc::new(Directory::lock(path)?);
        let mut disk = Disk::new(directory.clone());
        let settings = config.for_files(id, founders, random_seed().map_err(at(path))?);
        let files = OwnedFiles::try_new(allocate(path, &settings)?, |memory| {
            Files::open(&settings, memory.borrow_mut().as_uninit(), &mut disk)
        });
        let files = files.map_err(|error| StorageError::new(&directory, error))?;
        let evidence = anchor::examine(&directory)?;
        let renewer = Arc::new(Renewer::start(directory.clone()).map_err(at(path))?);
        let wake: Wake = Arc::new(wake);
        Ok(Self {
            files,
            disk,
            writer: start_writer(wake.clone(), directory.clone(), renewer.clone())
                .map_err(at(path))?,
            saver: start_saver(wake.clone(), directory.clone()).map_err(at(path))?,
            directory,
            is_copy: !config.trusts_copy && evidence.is_copy,
            renewer,
            anchored_sequence: evidence.durable_sequence.unwrap_or(0),
            wake,
            is_replayed: false,
            backlog_end: None,
            group: vec![0; GROUP_BYTES],
            fetched: vec![0; READ_BYTES],
            last_sent: None,
        })
    }

    /// Makes the directory of node `id` of a new cluster, which starts from `snapshot`. One that
    /// holds a node's data is refused. If this is cut short, the directory serves no node until it
    /// has been repeated.
    pub fn create_restored(
        path: &Path,
        id: NodeId,
        founders: &Membership,
        protocol: Protocol,
        snapshot: &[u8],
    ) -> Result<(), StorageError> {
        let directory = Arc::new(Directory::lock(path)?);
        let mut config = FilesConfig::new(id, founders.clone(), random_seed().map_err(at(path))?);
        config.protocol = protocol.to_bytes();
        Files::create_restored(&config, &mut Disk::new(directory.clone()), snapshot)
            .map_err(|error| StorageError::new(&directory, error))
    }

    /// Gives `node` the snapshot and then each record. A torn write at the end is dropped; any other
    /// damage is an error, and changes no file.
    ///
    /// A bare [`Node`](raft_batch::Node) may have no room for all records before it has applied
    /// some. It is then paused in recovery, and takes the rest in its ordinary loop, through
    /// [`write`](Self::write) and [`poll_synced`](Self::poll_synced).
    pub fn replay<N>(
        &mut self,
        node: &mut N,
        restore: impl FnOnce(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
        recover: impl FnMut(&mut N, &Record<'_>) -> Result<(), RecoverError>,
    ) -> Result<(), StorageError> {
        self.is_replayed = false;
        self.backlog_end = None;
        let torn = replay(&mut self.files, &mut self.disk, node, restore, recover)
            .map_err(|error| StorageError::new(&self.directory, error))?;
        let end = self.files().log_end();
        // No crash loses a durable record, so this is no copy that could be trusted.
        if end.sequence < self.anchored_sequence {
            self.is_copy = true;
            tracing::warn!(
                last = end.sequence,
                durable = self.anchored_sequence,
                "the log ends before a record that was durable"
            );
        }
        // A copy must stay one until the node's new incarnation is durable, whatever crash comes.
        if !self.is_copy {
            self.renewer.advance(end)?;
        }
        self.is_replayed = true;
        if let Some(torn) = torn {
            let file = self.directory.file(&torn.file.to_string());
            tracing::warn!(file = %file.display(), offset = torn.offset, bytes = torn.bytes, "dropping a write that was cut short");
        }
        if self.files().has_backlog() {
            (self.wake)();
        }
        Ok(())
    }

    /// Only a directory with no data may be written to without a replay.
    pub(super) fn require_replay(&mut self) -> Result<(), StorageError> {
        if self.is_replayed {
            return Ok(());
        }
        self.replay(
            &mut (),
            |(), _| Err(RecoverError::Gap),
            |(), _| Err(RecoverError::Gap),
        )
    }
}
