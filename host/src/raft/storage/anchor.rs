//! Tells a directory from a copy of it, and a whole log from one that has lost its end.
//!
//! A node whose directory is put back from a copy has forgotten votes and entries, and nothing in
//! the copied bytes can show that. So the file `anchor` names three things:
//!
//! - Its own inode and birth time, which no copy keeps. The anchor is made anew as the log grows,
//!   so a copy that is written over the existing files does not match either.
//! - Those of the newest log file, which a tool may replace while it skips an unchanged anchor.
//! - The last durable record, which shows a log that was cut or overwritten under its anchor.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::time::UNIX_EPOCH;

use raft_batch::files::{FileName, LogEnd};
use rustix::fs::{AtFlags, Mode, OFlags, openat, renameat, unlinkat};
use txkit_base::{Reader, checksum};

use crate::directory::{Directory, DirectoryError, at};

pub(super) const ANCHOR: &str = "anchor";
const DRAFT: &str = "anchor.new";
const MAGIC: [u8; 8] = *b"txkanch\x01";
/// The magic, a fingerprint, a [`Tip`] and a checksum.
const ANCHOR_BYTES: u64 = 64;

/// By the locked directory's handle, since a copy may have been moved to its path by now.
fn open(directory: &Directory, name: &str, flags: OFlags) -> io::Result<File> {
    let mode = Mode::from_raw_mode(0o666);
    Ok(openat(directory, name, flags | OFlags::CLOEXEC, mode)?.into())
}

/// What tells one file from every other, whatever their content, owner and mode.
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

    fn of_log(directory: &Directory, number: u64) -> Result<Self, DirectoryError> {
        let name = FileName::Log(number).to_string();
        open(directory, &name, OFlags::RDONLY)
            .and_then(|file| Self::of(&file))
            .map_err(at(&directory.file(&name)))
    }

    fn matches(self, other: Self) -> bool {
        let births = self.birth_ns.zip(other.birth_ns);
        self.inode == other.inode && births.is_none_or(|(own, other)| own == other)
    }

    fn encode(self, bytes: &mut Vec<u8>) {
        bytes.extend(self.inode.to_le_bytes());
        bytes.extend(self.birth_ns.unwrap_or(0).to_le_bytes());
    }

    fn decode(input: &mut Reader<'_>) -> Option<Self> {
        Some(Self {
            inode: input.u64().ok()?,
            birth_ns: Some(input.u64().ok()?).filter(|&ns| ns > 0),
        })
    }
}

/// Where the log ends. All of it is durable before an anchor names it, so no crash can make the
/// anchor untrue.
#[derive(Clone, Copy)]
pub(super) struct Tip {
    file: u64,
    fingerprint: Fingerprint,
    sequence: u64,
}

impl Tip {
    /// Looks at the log file only if it is not that of `previous`.
    pub(super) fn at(
        directory: &Directory,
        end: LogEnd,
        previous: Option<Self>,
    ) -> Result<Self, DirectoryError> {
        let fingerprint = match previous {
            Some(previous) if previous.file == end.file => previous.fingerprint,
            _ => Fingerprint::of_log(directory, end.file)?,
        };
        Ok(Self {
            file: end.file,
            fingerprint,
            sequence: end.sequence,
        })
    }
}

/// What the file `anchor` says.
#[derive(Clone, Copy)]
struct Anchor {
    own: Fingerprint,
    tip: Tip,
}

impl Anchor {
    fn encode(self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        self.own.encode(&mut bytes);
        bytes.extend(self.tip.file.to_le_bytes());
        self.tip.fingerprint.encode(&mut bytes);
        bytes.extend(self.tip.sequence.to_le_bytes());
        bytes.extend(checksum(&bytes).to_le_bytes());
        bytes
    }

    fn decode(bytes: &[u8]) -> Option<Self> {
        let mut input = Reader::new(bytes.strip_prefix(&MAGIC)?);
        let stored = Self {
            own: Fingerprint::decode(&mut input)?,
            tip: Tip {
                file: input.u64().ok()?,
                fingerprint: Fingerprint::decode(&mut input)?,
                sequence: input.u64().ok()?,
            },
        };
        (stored.encode() == bytes).then_some(stored)
    }
}

/// What a directory's anchor shows.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// Whether a file is not the one that the anchor names. A damaged anchor counts too: to take
    /// the original for a copy costs time, but the reverse can cost data.
    pub(super) is_copy: bool,
    /// The log once reached this record. It is 0 with no anchor, and unknown with a damaged one.
    pub(super) durable_sequence: Option<u64>,
}

pub(super) fn examine(directory: &Directory) -> Result<Evidence, DirectoryError> {
    let read = |file: File| {
        let found = Fingerprint::of(&file)?;
        let mut bytes = Vec::new();
        file.take(ANCHOR_BYTES + 1).read_to_end(&mut bytes)?;
        Ok((found, Anchor::decode(&bytes)))
    };
    let (found, anchor) = match open(directory, ANCHOR, OFlags::RDONLY).and_then(read) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            return Ok(Evidence {
                is_copy: false,
                durable_sequence: Some(0),
            });
        }
        read => read.map_err(at(&directory.file(ANCHOR)))?,
    };
    let Some(Anchor { own, tip }) = anchor else {
        return Ok(Evidence {
            is_copy: true,
            durable_sequence: None,
        });
    };
    let is_log_replaced = match Fingerprint::of_log(directory, tip.file) {
        // A snapshot may have freed the file since. If it was lost, the log ends too early.
        Err(DirectoryError::Io(_, error)) if error.kind() == ErrorKind::NotFound => false,
        log => !tip.fingerprint.matches(log?),
    };
    Ok(Evidence {
        is_copy: is_log_replaced || !own.matches(found),
        durable_sequence: Some(tip.sequence),
    })
}

/// Durably replaces the anchor with a new file. A crash leaves the old one or the new one.
pub(super) fn renew(directory: &Directory, tip: Tip) -> Result<(), DirectoryError> {
    replace(directory, tip).map_err(at(&directory.file(DRAFT)))?;
    directory.sync()
}

fn replace(directory: &Directory, tip: Tip) -> io::Result<()> {
    // A draft that a crash left would bring its old inode. If it stays, the next call fails.
    let _ = unlinkat(directory, DRAFT, AtFlags::empty());
    let flags = OFlags::WRONLY | OFlags::CREATE | OFlags::EXCL;
    let mut draft = open(directory, DRAFT, flags)?;
    let own = Fingerprint::of(&draft)?;
    draft.write_all(&Anchor { own, tip }.encode())?;
    draft.sync_all()?;
    Ok(renameat(directory, DRAFT, directory, ANCHOR)?)
}
