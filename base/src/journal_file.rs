//! The names that a [`Disk`](crate::Disk) takes by default.

use core::fmt;
use core::str::FromStr;

use crate::DecodeError;

/// A file of a Cicada journal, which is `cicada_core::FileName`. It is shown and parsed as a name
/// for a directory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum JournalFile {
    /// Says which of the other files count.
    Manifest,
    /// The next manifest, while it is written.
    Draft,
    /// A copy of all records, by the generation of logs that follows it.
    Checkpoint(u64),
    /// A generation, and the number of a worker.
    Log(u64, u8),
}

impl fmt::Display for JournalFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Manifest => f.write_str("manifest"),
            Self::Draft => f.write_str("manifest.new"),
            Self::Checkpoint(generation) => write!(f, "checkpoint-{generation}"),
            Self::Log(generation, worker) => write!(f, "log-{generation}-{worker}"),
        }
    }
}

impl FromStr for JournalFile {
    type Err = DecodeError;

    fn from_str(name: &str) -> Result<Self, DecodeError> {
        fn number<T: FromStr>(text: &str) -> Option<T> {
            let is_plain = text.bytes().all(|byte| byte.is_ascii_digit())
                && (text == "0" || !text.starts_with('0'));
            text.parse().ok().filter(|_| is_plain)
        }
        let parsed = match name.split_once('-').unwrap_or((name, "")) {
            _ if name == "manifest" => Some(Self::Manifest),
            _ if name == "manifest.new" => Some(Self::Draft),
            ("checkpoint", generation) => number(generation).map(Self::Checkpoint),
            ("log", rest) => rest.split_once('-').and_then(|(generation, worker)| {
                Some(Self::Log(number(generation)?, number(worker)?))
            }),
            _ => None,
        };
        parsed.ok_or(DecodeError::Invalid("file name"))
    }
}
