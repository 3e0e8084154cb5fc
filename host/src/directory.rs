//! A locked directory.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use rustix::fs::{FlockOperation, flock};

/// Why a directory, or a file in it, is out of reach.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DirectoryError {
    /// The operating system reported a failure, such as a full disk.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    /// Another process has the directory.
    #[error("{} is in use by another process", .0.display())]
    Locked(PathBuf),
}

/// Adds the path to an error.
pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> DirectoryError + '_ {
    |error| DirectoryError::Io(path.into(), error)
}

/// An open directory, locked for as long as this exists.
#[derive(Debug)]
pub(crate) struct Directory {
    path: PathBuf,
    handle: File,
}

impl Directory {
    /// Makes the directory if need be.
    pub(crate) fn lock(path: &Path) -> Result<Self, DirectoryError> {
        let missing = path
            .ancestors()
            .take_while(|ancestor| !ancestor.as_os_str().is_empty() && !ancestor.exists())
            .count();
        fs::DirBuilder::new()
            .recursive(true)
            .mode(0o700)
            .create(path)
            .map_err(at(path))?;
        for made in path.ancestors().take(missing) {
            File::open(made.join(".."))
                .and_then(|parent| parent.sync_all())
                .map_err(at(made))?;
        }
        Self::lock_existing(path)
    }

    pub(crate) fn lock_existing(path: &Path) -> Result<Self, DirectoryError> {
        let handle = File::open(path).map_err(at(path))?;
        match flock(&handle, FlockOperation::NonBlockingLockExclusive).map_err(io::Error::from) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                Err(DirectoryError::Locked(path.into()))
            }
            locked => locked.map_err(at(path)).map(|()| Self {
                path: path.into(),
                handle,
            }),
        }
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub(crate) fn names(&self) -> Result<Vec<String>, DirectoryError> {
        let entries = fs::read_dir(&self.path).map_err(at(&self.path))?;
        let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
        names.collect::<io::Result<_>>().map_err(at(&self.path))
    }

    pub(crate) fn sync(&self) -> Result<(), DirectoryError> {
        self.handle.sync_all().map_err(at(&self.path))
    }
}

impl AsFd for Directory {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.handle.as_fd()
    }
}

/// Closing is not enough: a child that another thread is just starting shares the handle.
impl Drop for Directory {
    fn drop(&mut self) {
        let _ = flock(&self.handle, FlockOperation::Unlock);
    }
}
