//! Makes the directory of one node of a new cluster.

use std::path::Path;

use raft_batch::backup::encode_restored_with;
use raft_batch::files::FileName;
use raft_batch::{NodeId, Snapshot};

use super::{BackupError, encode_growing};
use crate::SetupError;
use crate::net::{Cluster, Protocol};
use crate::raft::Storage;
use crate::raft::server::{founders, own_address};

/// The storage tells its own data from what an unfinished restore has left. Any other file is
/// somebody's data too, but for what a new file system has.
fn refuse_other_files(directory: &Path) -> Result<(), BackupError> {
    if directory.join(FileName::Identity.to_string()).exists() {
        return Ok(());
    }
    // If it cannot be listed, it is new, or the storage will say what is wrong.
    let entries = std::fs::read_dir(directory).into_iter().flatten().flatten();
    let mut names = entries.map(|entry| entry.file_name().to_string_lossy().into_owned());
    match names.find(|name| name != "lost+found" && name.parse::<FileName>().is_err()) {
        Some(name) => Err(BackupError::NotEmpty(directory.join(name))),
        None => Ok(()),
    }
}

/// Makes `directory` that of the node at `position` of the new `cluster`, which begins at
/// `snapshot` with `state`.
pub(crate) fn make_directory(
    protocol: Protocol,
    snapshot: &Snapshot<'_>,
    state: &[u8],
    cluster: &Cluster,
    position: u16,
    directory: &Path,
) -> Result<(), BackupError> {
    own_address(cluster, position, false)?;
    let founders = founders(cluster).map_err(SetupError::from)?;
    refuse_other_files(directory)?;
    let mut first = Vec::new();
    let len = encode_growing(&mut first, |buffer| {
        encode_restored_with(snapshot, state, &founders, buffer)
    });
    let id = NodeId(position.into());
    Ok(Storage::create_restored(
        directory,
        id,
        &founders,
        protocol,
        &first[..len],
    )?)
}
