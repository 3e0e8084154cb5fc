//! Makes a snapshot of all that a stopped node has stored.

use std::path::Path;

use raft_batch::{Membership, RecoverError, Replica, ReplicaConfig};

use super::{BackupError, encode_growing};
use crate::net::Protocol;
use crate::raft::{StoppedStorage, Storage, StorageError};
use crate::{Memory, SetupError, random_seed};

/// Times the default of 64 MiB, this is the largest store.
const MAX_SCALE: u32 = 512;

/// The default capacities times `scale`, as far as each can go.
fn capacities(stopped: &StoppedStorage, scale: u32) -> Result<ReplicaConfig, SetupError> {
    // The stored memberships take the founders' place, and this node holds no election.
    let mut config = ReplicaConfig::new(stopped.id(), Membership::default(), random_seed()?);
    config.arena_bytes *= scale as usize;
    config.max_keys *= scale;
    config.limits.max_request_bytes = (config.limits.max_request_bytes * scale).min(64 << 20);
    config.session_bytes = config
        .session_bytes
        .max(config.limits.max_request_bytes as usize);
    config.node.window_bytes = (config.node.window_bytes * scale as usize).min(2 << 30);
    config.node.window_entries *= scale;
    Ok(config)
}

/// The snapshot, or `None` if the data needs more than these capacities.
fn replay(path: &Path, protocol: Protocol, scale: u32) -> Result<Option<Vec<u8>>, BackupError> {
    let mut stopped = Storage::read_stopped(path, protocol)?;
    let config = capacities(&stopped, scale)?;
    let layout = config.layout().map_err(SetupError::from)?;
    let mut memory = Memory::new(layout).map_err(SetupError::from)?;
    let mut replica = Replica::new(&config, memory.as_uninit(), 0).map_err(SetupError::from)?;
    match stopped.replay(&mut replica, Replica::restore, Replica::recover) {
        Err(StorageError::Refused(_, _, RecoverError::TooLarge)) => return Ok(None),
        replayed => replayed?,
    }
    // An entry that this node did not know to be committed may have been acknowledged all the same.
    replica.commit_stored();
    let mut snapshot = Vec::new();
    match encode_growing(&mut snapshot, |buffer| replica.encode_snapshot(buffer)) {
        None => Ok(None),
        Some((position, _)) if position.index.0 == 0 => {
            Err(StorageError::NoData(path.into()).into())
        }
        Some((_, len)) => {
            snapshot.truncate(len);
            Ok(Some(snapshot))
        }
    }
}

/// A snapshot with every entry in the directory at `path`, committed or not. A directory does not
/// record the capacities that it was served with, so they are doubled until the data fits.
pub(crate) fn salvage(path: &Path, protocol: Protocol) -> Result<Vec<u8>, BackupError> {
    for scale in (0..=MAX_SCALE.ilog2()).map(|doublings| 1 << doublings) {
        if let Some(snapshot) = replay(path, protocol, scale)? {
            return Ok(snapshot);
        }
    }
    Err(StorageError::Refused(path.into(), 0, RecoverError::TooLarge).into())
}
