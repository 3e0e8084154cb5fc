//! P-WAL: a log for each worker, checkpoints and recovery. docs/cicada-formats.md has the bytes.
//!
//! With separate logs, a transaction could survive a crash that loses one it read from. So every
//! block carries a watermark: its log holds all that worker's commits up to there. The *cut* is the
//! smallest watermark of all logs, and only commits up to the cut are acknowledged or recovered.

pub(crate) mod block;
mod buffer;
mod checkpoint;
mod disk;
pub(crate) mod entry;
mod journal;
mod log;
mod manifest;
mod recovery;
mod survey;

pub use disk::{Disk, FileName, JournalError};
pub use journal::{Journal, Progress};
pub(crate) use log::LogState;
pub use log::{Log, Persist};
