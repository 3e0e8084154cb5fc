//! The names of a node's files.

use core::fmt;
use core::str::FromStr;

use txkit_base::DecodeError;

/// A file of a node's directory. It is shown and parsed as a name for a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum FileName {
    /// Says whose directory it is, and how far the log goes.
    Identity,
    /// The next identity, while it is written.
    IdentityDraft,
    /// A part of the log, by its number.
    Log(u64),
    /// The latest snapshot.
    Snapshot,
    /// The node's next snapshot, while it is written.
    SnapshotDraft,
    /// A leader's snapshot, while it arrives.
    SnapshotPart,
    /// An empty file, which is there while a restore makes the directory.
    Restoring,
}

impl fmt::Display for FileName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Identity => f.write_str("identity"),
            Self::IdentityDraft => f.write_str("identity.new"),
            Self::Log(number) => write!(f, "log-{number:016x}"),
            Self::Snapshot => f.write_str("snapshot"),
            Self::SnapshotDraft => f.write_str("snapshot.new"),
            Self::SnapshotPart => f.write_str("snapshot.part"),
            Self::Restoring => f.write_str("restoring"),
        }
    }
}

impl FromStr for FileName {
    type Err = DecodeError;

    fn from_str(name: &str) -> Result<Self, DecodeError> {
        let is_digit = |byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f');
        match name {
            "identity" => Ok(Self::Identity),
            "identity.new" => Ok(Self::IdentityDraft),
            "snapshot" => Ok(Self::Snapshot),
            "snapshot.new" => Ok(Self::SnapshotDraft),
            "snapshot.part" => Ok(Self::SnapshotPart),
            "restoring" => Ok(Self::Restoring),
            _ => name
                .strip_prefix("log-")
                .filter(|digits| digits.len() == 16 && digits.bytes().all(is_digit))
                .and_then(|digits| u64::from_str_radix(digits, 16).ok())
                .map(Self::Log)
                .ok_or(DecodeError::Invalid("file name")),
        }
    }
}
