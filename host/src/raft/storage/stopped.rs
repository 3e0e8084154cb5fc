//! Reads the directory of a node that is not running.

use std::path::Path;
use std::sync::Arc;

use raft_batch::files::{Files, FilesConfig};
use raft_batch::{Membership, NodeId, Record, RecoverError, Snapshot};

use super::anchor::{self, ANCHOR};
use super::opening::{allocate, replay};
use super::{Disk, OwnedFiles, Storage, StorageError};
use crate::directory::Directory;
use crate::net::Protocol;

/// A stopped node's directory, which is locked while this exists. No byte in it is changed.
pub struct StoppedStorage {
    files: OwnedFiles,
    directory: Arc<Directory>,
}

impl std::fmt::Debug for StoppedStorage {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("StoppedStorage")
            .field("directory", &self.directory.path())
            .finish_non_exhaustive()
    }
}

impl Storage {
    /// Opens the directory of any stopped node of `protocol`, for reading. One that is in use is
    /// refused, and [`StorageError::OtherProtocol`] names the protocol of one that has another.
    pub fn read_stopped(path: &Path, protocol: Protocol) -> Result<StoppedStorage, StorageError> {
        let directory = Arc::new(Directory::lock_existing(path)?);
        let mut config = FilesConfig::new(NodeId::default(), Membership::default(), 0);
        config.protocol = protocol.to_bytes();
        let files = OwnedFiles::try_new(allocate(path, &config)?, |memory| {
            let disk = &mut Disk::new(directory.clone());
            Files::open_read_only(&config, memory.borrow_mut().as_uninit(), disk)
        });
        Ok(StoppedStorage {
            files: files.map_err(|error| StorageError::of_source(&directory, error))?,
            directory,
        })
    }
}

impl StoppedStorage {
    /// The node whose directory it is.
    pub fn id(&self) -> NodeId {
        self.files.borrow_dependent().id()
    }

    /// The founders that the directory was made with.
    pub fn founders(&self) -> &Membership {
        self.files.borrow_dependent().founders()
    }

    /// Gives `node` the snapshot and then each record. A torn write at the end is ignored, and any
    /// other damage is an error. So is [`RecoverError::Full`]: `recover` must make room itself.
    ///
    /// A log that ends before a record that was durable is [`StorageError::SourceCut`]. `node` has
    /// then been given what there is.
    pub fn replay<N>(
        &mut self,
        node: &mut N,
        restore: impl FnOnce(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
        recover: impl FnMut(&mut N, &Record<'_>) -> Result<(), RecoverError>,
    ) -> Result<(), StorageError> {
        let disk = &mut Disk::new(self.directory.clone());
        replay(&mut self.files, disk, node, restore, recover)
            .map_err(|error| StorageError::of_source(&self.directory, error))?;
        self.check_end()
    }

    /// By itself, a log that has lost its end reads like one whose node crashed there.
    fn check_end(&self) -> Result<(), StorageError> {
        let Some(durable) = anchor::examine(&self.directory)?.durable_sequence else {
            return Err(StorageError::SourceUnchecked(self.directory.file(ANCHOR)));
        };
        let last = self.files.borrow_dependent().log_end().sequence;
        if last < durable {
            return Err(StorageError::SourceCut {
                directory: self.directory.path().into(),
                last,
                durable,
            });
        }
        Ok(())
    }
}
