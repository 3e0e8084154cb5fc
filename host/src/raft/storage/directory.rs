//! A node's directory: its lock, its identity, and files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::DirBuilderExt;
use std::path::{Path, PathBuf};

use raft_batch::{Membership, NodeId, RecoverError};
use rustix::fs::{FlockOperation, flock};
use txkit_base::{DecodeError, Reader, Writer, checksum};

const IDENTITY: &str = "identity";
const MAGIC: [u8; 8] = *b"txkraft\x01";

/// Why a directory cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StorageError {
    /// The operating system reported a failure, such as a full disk.
    #[error("{}: {}", .0.display(), .1)]
    Io(PathBuf, io::Error),
    /// Another process has the directory.
    #[error("{} is in use by another process", .0.display())]
    Locked(PathBuf),
    /// The directory is that of the given node.
    #[error("{} belongs to node {}", .0.display(), .1)]
    OtherNode(PathBuf, NodeId),
    /// What was stored cannot be read back, from this offset of this file.
    #[error(
        "{} is damaged at byte {}: {}; restore the file, or remove this node from the cluster and add it again with an empty directory",
        .0.display(), .1, .2
    )]
    Damaged(PathBuf, u64, DecodeError),
    /// A file that the others need is not there.
    #[error("{} is missing, although the directory has been used", .0.display())]
    Missing(PathBuf),
    /// The node refuses what is at this offset of this file.
    #[error("{}, byte {}: {}", .0.display(), .1, .2)]
    Refused(PathBuf, u64, RecoverError),
}

/// Adds the path to an error.
pub(super) fn at(path: &Path) -> impl FnOnce(io::Error) -> StorageError + '_ {
    |error| StorageError::Io(path.into(), error)
}

/// What a directory is told once, when it is new.
#[derive(Debug)]
pub(super) struct Identity {
    pub(super) id: NodeId,
    /// Random bits, which keep a user's value from passing for a mark in the log.
    pub(super) salt: u64,
    pub(super) founders: Membership,
}

impl Identity {
    fn encode(&self) -> Vec<u8> {
        let mut bytes = [0; 24 + Membership::MAX_BYTES];
        let mut out = Writer::new(&mut bytes);
        out.bytes(&MAGIC);
        out.u64(self.id.0);
        out.u64(self.salt);
        self.founders.encode(&mut out);
        let len = out.position();
        [&bytes[..len], &checksum(&bytes[..len]).to_le_bytes()].concat()
    }

    fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let (body, sum) = bytes.split_last_chunk().ok_or(DecodeError::Truncated)?;
        let mut input = Reader::new(body);
        match input.array()? {
            _ if checksum(body) != u64::from_le_bytes(*sum) => {
                return Err(DecodeError::Invalid("checksum"));
            }
            MAGIC => {}
            [.., version] => return Err(DecodeError::Version(version)),
        }
        Ok(Self {
            id: NodeId(input.u64()?),
            salt: input.u64()?,
            founders: Membership::decode(&mut input)?,
        })
    }
}

/// An open directory, locked for as long as this exists.
#[derive(Debug)]
pub(super) struct Directory {
    path: PathBuf,
    handle: File,
}

impl Directory {
    pub(super) fn lock(path: &Path) -> Result<Self, StorageError> {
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
        let handle = File::open(path).map_err(at(path))?;
        match flock(&handle, FlockOperation::NonBlockingLockExclusive).map_err(io::Error::from) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                Err(StorageError::Locked(path.into()))
            }
            locked => locked.map_err(at(path)).map(|()| Self {
                path: path.into(),
                handle,
            }),
        }
    }

    pub(super) fn file(&self, name: &str) -> PathBuf {
        self.path.join(name)
    }

    pub(super) fn names(&self) -> Result<Vec<String>, StorageError> {
        let entries = fs::read_dir(&self.path).map_err(at(&self.path))?;
        let names = entries.map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()));
        names.collect::<io::Result<_>>().map_err(at(&self.path))
    }

    pub(super) fn sync(&self) -> Result<(), StorageError> {
        self.handle.sync_all().map_err(at(&self.path))
    }

    pub(super) fn read(&self, name: &str) -> Result<Option<Vec<u8>>, StorageError> {
        match fs::read(self.file(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some).map_err(at(&self.file(name))),
        }
    }

    /// Durably replaces a file.
    pub(super) fn replace(&self, name: &str, bytes: &[u8]) -> Result<(), StorageError> {
        let draft = self.file(&format!("{name}.new"));
        let written = File::create(&draft)
            .and_then(|mut file| file.write_all(bytes).and_then(|()| file.sync_all()));
        let renamed = written.and_then(|()| fs::rename(&draft, self.file(name)));
        // Half a file would keep a full disk full.
        renamed
            .inspect_err(|_| drop(fs::remove_file(&draft)))
            .map_err(at(&draft))?;
        self.sync()
    }

    /// The stored identity, which must be that of `id`.
    pub(super) fn identity(&self, id: NodeId) -> Result<Option<Identity>, StorageError> {
        let stored = self
            .read(IDENTITY)?
            .map(|bytes| Identity::decode(&bytes))
            .transpose();
        match stored.map_err(|cause| StorageError::Damaged(self.file(IDENTITY), 0, cause))? {
            Some(stored) if stored.id != id => {
                Err(StorageError::OtherNode(self.path.clone(), stored.id))
            }
            stored => Ok(stored),
        }
    }

    pub(super) fn set_identity(&self, identity: &Identity) -> Result<(), StorageError> {
        self.replace(IDENTITY, &identity.encode())
    }

    pub(super) fn lacks_identity(&self) -> StorageError {
        StorageError::Missing(self.file(IDENTITY))
    }
}
