//! The settings of a node's files.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, require};

use super::index::{MIN_PLACES, RecordIndex};
use crate::ids::NodeId;
use crate::membership::Membership;

/// The settings of [`Files`](super::Files).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FilesConfig {
    /// This node. Another node's directory is refused.
    pub id: NodeId,
    /// The founders of a new directory. One that has been used keeps its own.
    pub founders: Membership,
    /// Random bits for a new directory, which the node's clients cannot guess.
    pub seed: u64,
    /// What the data is for. A directory that was made for anything else is refused. The default is
    /// that of the replicated store.
    pub protocol: [u8; 8],
    /// A snapshot is due after this much log, or after twice the last snapshot's size if that is
    /// more. The log of one such interval is kept for slow followers. Default 64 MiB.
    pub snapshot_log_bytes: u64,
    /// The largest snapshot that it takes from a leader. Default 1 GiB.
    pub max_snapshot_bytes: usize,
    /// The largest piece in which it sends a snapshot. Default 1 MiB.
    pub max_chunk_bytes: usize,
    /// How many places in the log it remembers, at 40 bytes each; at least 8. They do not limit the
    /// log. Once it has more records, a fetch reads up to 4 in this many of its bytes. Default 1,024.
    pub index_places: u32,
}

impl FilesConfig {
    /// The defaults.
    pub fn new(id: NodeId, founders: Membership, seed: u64) -> Self {
        Self {
            id,
            founders,
            seed,
            protocol: *b"raft\0\0\x01\0",
            snapshot_log_bytes: 64 << 20,
            max_snapshot_bytes: 1 << 30,
            max_chunk_bytes: 1 << 20,
            index_places: 1024,
        }
    }

    /// The memory that files with these settings need.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        require(self.max_chunk_bytes > 0, "max_chunk_bytes must not be 0")?;
        require(
            self.index_places >= MIN_PLACES,
            "index_places must be at least 8",
        )?;
        Ok(Carver::measure(|carver| {
            RecordIndex::carve(carver, self.index_places)
        })?)
    }
}
