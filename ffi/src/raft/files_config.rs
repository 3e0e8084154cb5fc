//! The settings of a node's files.

use core::alloc::Layout;
use core::mem::offset_of;

use raft_batch::files::FilesConfig;
use raft_batch::{Membership, NodeId};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::{Setting, settings};
use crate::status::{Detail, Status, txk_detail};

/// The settings of a node's files. Only the fields up to `seed` are required.
#[repr(C)]
pub struct txk_raft_files_config {
    /// Set by `txk_raft_files_config_default`.
    pub struct_size: u32,
    /// How many places in the log it remembers, at 40 bytes each; at least 8. They do not limit the
    /// log. Once it has more records, a fetch reads up to 4 in this many of its bytes. Default 1,024.
    pub index_places: u32,
    /// This node. Another node's directory is refused.
    pub id: u64,
    /// Random bits for a new directory, which the node's clients cannot guess.
    pub seed: u64,
    /// What the data is for. A directory that was made for anything else is refused. Default
    /// `TXK_RAFT_PROTOCOL`.
    pub protocol: u64,
    /// A snapshot is due after this much log, or after twice the last snapshot's size if that is
    /// more. The log of one such interval is kept for slow followers. Default 64 MiB.
    pub snapshot_log_bytes: u64,
    /// The largest snapshot that it takes from a leader. Default 1 GiB.
    pub max_snapshot_bytes: u64,
    /// The largest piece in which it sends a snapshot. Keep it within the node's `max_batch_bytes`.
    /// Default 1 MiB.
    pub max_chunk_bytes: u64,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_raft_files_config {
    const MIN_SIZE: usize = offset_of!(Self, protocol);

    fn defaults() -> Self {
        Self::from(&FilesConfig::new(NodeId(0), Membership::default(), 0))
    }
}

settings! {
    txk_raft_files_config => FilesConfig {
        index_places, id, seed, protocol, snapshot_log_bytes, max_snapshot_bytes, max_chunk_bytes,
    }
}

impl Setting<u64> for [u8; 8] {
    fn to_c(&self) -> u64 {
        u64::from_le_bytes(*self)
    }

    fn from_c(value: u64, _: &str, _: Detail) -> Status<Self> {
        Ok(value.to_le_bytes())
    }
}

impl txk_raft_files_config {
    pub(super) fn check(
        &self,
        founders: Membership,
        detail: Detail,
    ) -> Status<(FilesConfig, Layout)> {
        let mut config = FilesConfig::new(NodeId(0), founders, 0);
        self.apply(&mut config, detail)?;
        let layout = config.layout().map_err(|error| detail.refuse(error))?;
        Ok((config, layout))
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_config_default(
    config: *mut txk_raft_files_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings, and names the one at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_files_config_check(
    config: *const txk_raft_files_config,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let config = pointers::config(config)?;
        config
            .check(Membership::default(), Detail::new(detail))
            .map(drop)
    })
}
