//! Tells a directory from a copy of it.
//!
//! A node whose directory is put back from a copy has forgotten votes and entries, and nothing in
//! the copied bytes can show that. So the file `anchor` names its own inode and birth time, which
//! no copy keeps. It is made anew from time to time, so that a copy which is written over the
//! existing files does not match either.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::UNIX_EPOCH;

use rustix::fs::{AtFlags, Mode, OFlags, openat, renameat, unlinkat};
use txkit_base::{Reader, checksum};

use crate::directory::{Directory, DirectoryError, at};

const ANCHOR: &str = "anchor";
const DRAFT: &str = "anchor.new";
const MAGIC: [u8; 8] = *b"txkanch\x01";
/// The magic, a fingerprint and a checksum.
const ANCHOR_BYTES: u64 = 32;

/// What tells one file from every other, whatever their content.
#[derive(Clone, Copy)]
struct Fingerprint {
    inode: u64,
    /// Inode numbers are used again, but not at the same time. Not every file system has this.
    birth_ns: Option<u64>,
}

impl Fingerprint {
    fn of(file: &File) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let birth = metadata.created().ok();
        let since_epoch = birth.and_then(|birth| birth.duration_since(UNIX_EPOCH).ok());
        Ok(Self {
            inode: metadata.ino(),
            birth_ns: since_epoch.map(crate::nanoseconds).filter(|&ns| ns > 0),
        })
    }

    fn matches(self, other: Self) -> bool {
        let births = self.birth_ns.zip(other.birth_ns);
        self.inode == other.inode && births.is_none_or(|(own, other)| own == other)
    }

    fn encode(self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend(self.inode.to_le_bytes());
        bytes.extend(self.birth_ns.unwrap_or(0).to_le_bytes());
        bytes.extend(checksum(&bytes).to_le_bytes());
        bytes
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let mut input = Reader::new(bytes.strip_prefix(&MAGIC)?);
        let stored = Self {
            inode: input.u64().ok()?,
            birth_ns: Some(input.u64().ok()?).filter(|&ns| ns > 0),
        };
        (stored.encode() == bytes).then_some(stored)
    }
}

/// A directory's anchor. Once it has been renewed, it is renewed again when it is dropped.
pub(super) struct Anchor {
    directory: Arc<Directory>,
    is_renewed: AtomicBool,
}

impl Anchor {
    pub(super) fn new(directory: Arc<Directory>) -> Self {
        Self {
            directory,
            is_renewed: AtomicBool::new(false),
        }
    }

    /// By the locked directory's handle, since a copy may have been moved to its path by now.
    fn open(&self, name: &str, flags: OFlags) -> io::Result<File> {
        let mode = Mode::from_raw_mode(0o666);
        Ok(openat(&*self.directory, name, flags | OFlags::CLOEXEC, mode)?.into())
    }

    /// Whether there is an anchor that is not the file that it names. One that cannot be decoded
    /// counts too: to take the original for a copy costs time, but the reverse can cost data.
    pub(super) fn is_of_a_copy(&self) -> Result<bool, DirectoryError> {
        let judge = |file: File| {
            let own = Fingerprint::of(&file)?;
            let mut bytes = Vec::new();
            file.take(ANCHOR_BYTES + 1).read_to_end(&mut bytes)?;
            Ok(!Fingerprint::decode(&bytes).is_some_and(|named| named.matches(own)))
        };
        match self.open(ANCHOR, OFlags::RDONLY).and_then(judge) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
            verdict => verdict.map_err(at(&self.directory.file(ANCHOR))),
        }
    }

    pub(super) fn is_renewed(&self) -> bool {
        self.is_renewed.load(Ordering::Relaxed)
    }

    /// Durably replaces the anchor with a new file that names itself.
    pub(super) fn renew(&self) -> Result<(), DirectoryError> {
        self.replace().map_err(at(&self.directory.file(DRAFT)))?;
        self.directory.sync()?;
        self.is_renewed.store(true, Ordering::Relaxed);
        Ok(())
    }

    fn replace(&self) -> io::Result<()> {
        let directory = &*self.directory;
        // A draft that a crash left would bring its old inode. If it stays, the next call fails.
        let _ = unlinkat(directory, DRAFT, AtFlags::empty());
        let mut draft = self.open(DRAFT, OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL)?;
        draft.write_all(&Fingerprint::of(&draft)?.encode())?;
        draft.sync_all()?;
        Ok(renameat(directory, DRAFT, directory, ANCHOR)?)
    }
}

/// So that a copy that was taken while the node ran is noticed too.
impl Drop for Anchor {
    fn drop(&mut self) {
        if self.is_renewed()
            && let Err(error) = self.renew()
        {
            tracing::debug!(%error, "the directory keeps its last anchor");
        }
    }
}
