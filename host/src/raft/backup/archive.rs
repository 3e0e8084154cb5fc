//! A backup's file. docs/raft-formats.md has the bytes.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use raft_batch::Snapshot;
use rustix::fs::{AtFlags, CWD, Mode, OFlags};
use txkit_base::{DecodeError, Reader, checksum};

use super::BackupError;
use crate::net::Protocol;

const MAGIC: [u8; 7] = *b"txkback";
const VERSION: u8 = 1;

/// The snapshot of one Raft cluster, which for RAMP is one partition.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Part {
    pub(crate) position: u16,
    pub(crate) snapshot: Vec<u8>,
}

/// Snapshots of one instant.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Archive {
    pub(crate) protocol: Protocol,
    /// How many partitions the whole has: 1 for Raft.
    pub(crate) partitions: u16,
    /// At least one, in order of position.
    pub(crate) parts: Vec<Part>,
}

impl std::fmt::Debug for Archive {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Archive")
            .field("protocol", &self.protocol)
            .field("parts", &self.parts.len())
            .finish_non_exhaustive()
    }
}

impl Archive {
    fn encode(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.push(VERSION);
        bytes.extend(self.protocol.to_bytes());
        bytes.extend(self.partitions.to_le_bytes());
        for part in &self.parts {
            bytes.extend(part.position.to_le_bytes());
            bytes.extend((part.snapshot.len() as u64).to_le_bytes());
            bytes.extend(&part.snapshot);
        }
        bytes.extend(checksum(&bytes).to_le_bytes());
        bytes
    }

    /// `bytes` start with the magic.
    fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let (body, sum) = bytes.split_last_chunk().ok_or(DecodeError::Truncated)?;
        let mut input = Reader::new(body);
        input.bytes(MAGIC.len())?;
        match input.u8()? {
            VERSION => {}
            other => return Err(DecodeError::Version(other)),
        }
        if checksum(body) != u64::from_le_bytes(*sum) {
            return Err(DecodeError::Invalid("checksum"));
        }
        let protocol = Protocol::from_bytes(input.array()?);
        let partitions = input.u16()?;
        let mut parts = Vec::<Part>::new();
        while parts.is_empty() || !input.rest().is_empty() {
            let position = input.u16()?;
            let len = usize::try_from(input.u64()?).unwrap_or(usize::MAX);
            let snapshot = input.bytes(len)?;
            Snapshot::decode(snapshot)?;
            if position >= partitions || parts.last().is_some_and(|last| last.position >= position)
            {
                return Err(DecodeError::Invalid("position"));
            }
            parts.push(Part {
                position,
                snapshot: snapshot.into(),
            });
        }
        Ok(Self {
            protocol,
            partitions,
            parts,
        })
    }

    /// Reads and checks a backup of `protocol`.
    pub(crate) fn read(path: &Path, protocol: Protocol) -> Result<Self, BackupError> {
        let at = |error| BackupError::File(path.into(), error);
        let mut file = File::open(path).map_err(at)?;
        let mut bytes = Vec::new();
        // Something else, of any size, is refused before it fills the memory.
        let mut start = (&file).take(MAGIC.len() as u64);
        start.read_to_end(&mut bytes).map_err(at)?;
        if bytes != MAGIC {
            return Err(BackupError::NotBackup(path.into()));
        }
        file.read_to_end(&mut bytes).map_err(at)?;
        let archive =
            Self::decode(&bytes).map_err(|cause| BackupError::Damaged(path.into(), cause))?;
        if archive.protocol != protocol {
            return Err(BackupError::OtherProtocol(path.into(), archive.protocol));
        }
        Ok(archive)
    }

    /// Replaces the file at `path`, durably and for its owner alone. An earlier file stays until
    /// the new one has been read back whole.
    pub(crate) fn write(&self, path: &Path) -> Result<(), BackupError> {
        let at = |error| BackupError::File(path.into(), error);
        // The rename would replace a link or a device, not write to it.
        if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
            return Err(at(io::Error::other("it is not a regular file")));
        }
        let folder = path
            .parent()
            .filter(|parent| !parent.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        let draft: PathBuf = folder.join(format!(".txkit-backup-{:016x}", crate::random_seed()?));
        let placed = self
            .write_draft(folder, &draft)
            .and_then(|()| fs::rename(&draft, path));
        if placed.is_err() {
            // Half a file would keep a full disk full.
            let _ = fs::remove_file(&draft);
        }
        placed
            // Linking has changed the file's own count of names too.
            .and_then(|()| File::open(path)?.sync_all())
            .and_then(|()| File::open(folder)?.sync_all())
            .map_err(at)
    }

    /// Where the system allows it, the file gets the name `draft` only once it is whole, so that a
    /// process that is killed meanwhile leaves nothing behind.
    fn write_draft(&self, folder: &Path, draft: &Path) -> io::Result<()> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        if let Ok(unnamed) = rustix::fs::open(folder, flags, Mode::RUSR | Mode::WUSR) {
            let mut file = File::from(unnamed);
            self.fill(&mut file)?;
            let link = format!("/proc/self/fd/{}", file.as_raw_fd());
            if rustix::fs::linkat(CWD, link, CWD, draft, AtFlags::SYMLINK_FOLLOW).is_ok() {
                return Ok(());
            }
        }
        let mut options = OpenOptions::new();
        let mut file = options
            .read(true)
            .write(true)
            .create_new(true)
            .mode(0o600)
            .open(draft)?;
        self.fill(&mut file)
    }

    /// Writes it to an empty file, durably, and reads it back.
    fn fill(&self, file: &mut File) -> io::Result<()> {
        file.write_all(&self.encode())?;
        file.sync_all()?;
        // So that the check reads the disk, and not the page cache. It is only advice.
        let _ = rustix::fs::fadvise(&*file, 0, None, rustix::fs::Advice::DontNeed);
        let mut bytes = Vec::new();
        file.rewind()?;
        file.read_to_end(&mut bytes)?;
        match Self::decode(&bytes) {
            Ok(stored) if stored == *self => Ok(()),
            _ => Err(io::Error::other("it does not read back as it was written")),
        }
    }
}
