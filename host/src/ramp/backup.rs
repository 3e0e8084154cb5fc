//! Backups of durable partitions, and new partitions made from them.

use std::ops::Range;
use std::path::Path;

use raft_batch::Snapshot;
use raft_batch::backup::for_each_pair;
use ramp_core::{PartitionConfig, RecoverError};
use txkit_base::{DecodeError, checksum};

use super::{PROTOCOL, SetupError, Topology};
use crate::net::NetworkConfig;
use crate::raft::backup::{Archive, Part, fetch, make_directory, salvage};
use crate::raft::{BackupError, Contents};

/// The state of all the durable partitions of a cluster at one instant, or of one of them.
#[derive(Debug)]
pub struct Backup {
    archive: Archive,
    /// One for each of the archive's parts.
    contents: Vec<Contents>,
    is_behind: bool,
}

/// A partition's first item, which says whose the others are.
struct Identity<'b> {
    name: &'b [u8],
    /// Where its value is in the snapshot's state.
    value: Range<usize>,
}

/// `None` if the partition has stored nothing yet.
fn identity<'b>(snapshot: &Snapshot<'b>) -> Result<Option<Identity<'b>>, DecodeError> {
    let mut first = None::<Identity<'b>>;
    for_each_pair(snapshot, |name, value| {
        if first.as_ref().is_none_or(|first| name < first.name) {
            let start = value.as_ptr().addr() - snapshot.state().as_ptr().addr();
            first = Some(Identity {
                name,
                value: start..start + value.len(),
            });
        }
    })?;
    Ok(first)
}

/// Which partition of how many has stored the snapshot's items, if there are any.
fn owner(bytes: &[u8]) -> Result<Option<(u16, u16)>, DecodeError> {
    let snapshot = Snapshot::decode(bytes)?;
    let Some(identity) = identity(&snapshot)? else {
        return Ok(None);
    };
    // No partition is one of none, so the check names the stored position.
    let nobody = PartitionConfig::new(0, 0, 0);
    match nobody.check_stored(identity.name, &snapshot.state()[identity.value]) {
        Err(RecoverError::OtherPartition { id, partitions, .. }) => Ok(Some((id, partitions))),
        Err(RecoverError::Malformed(error)) => Err(error),
        _ => Err(DecodeError::Invalid("identity of a partition")),
    }
}

impl Backup {
    fn new(archive: Archive, is_behind: bool) -> Result<Self, BackupError> {
        let contents = archive
            .parts
            .iter()
            .map(|part| Contents::of(&part.snapshot));
        Ok(Self {
            contents: contents.collect::<Result<_, _>>()?,
            archive,
            is_behind,
        })
    }

    /// A backup of only some partitions is of another instant than whatever the rest hold.
    fn of_running(archive: Archive) -> Result<Self, BackupError> {
        let is_partial = archive.parts.len() < usize::from(archive.partitions);
        Self::new(archive, is_partial)
    }

    /// Takes a backup of all partitions, which must be durable. It has every write that was
    /// acknowledged before the call, and no part of a write without the rest. Transactions wait
    /// while the leaders encode their snapshots. `timeout_ns` is as for
    /// [`raft::Backup::take`](crate::raft::Backup::take).
    pub fn take(
        topology: &Topology,
        config: &NetworkConfig,
        timeout_ns: u64,
    ) -> Result<Self, BackupError> {
        Self::take_some(topology, 0..topology.partitions().len(), config, timeout_ns)
    }

    /// Takes a backup of the partition at `position`. If there are others, it
    /// [is behind](Self::is_behind) them.
    pub fn take_partition(
        topology: &Topology,
        position: u16,
        config: &NetworkConfig,
        timeout_ns: u64,
    ) -> Result<Self, BackupError> {
        topology.replicas(position)?;
        let position = usize::from(position);
        Self::take_some(topology, position..position + 1, config, timeout_ns)
    }

    fn take_some(
        topology: &Topology,
        positions: Range<usize>,
        config: &NetworkConfig,
        timeout_ns: u64,
    ) -> Result<Self, BackupError> {
        let groups = &topology.partitions()[positions.clone()];
        let locate = |place, error| {
            BackupError::Partition((positions.start + place) as u16, Box::new(error))
        };
        let snapshots = fetch(PROTOCOL, groups, config, timeout_ns, locate)?;
        let mut parts = Vec::new();
        for (position, snapshot) in positions.zip(snapshots) {
            let position = position as u16;
            if let Some((id, partitions)) = owner(&snapshot)?
                && (id, partitions) != (position, topology.count())
            {
                return Err(BackupError::OtherPartition { id, partitions });
            }
            parts.push(Part { position, snapshot });
        }
        Self::of_running(Archive {
            protocol: PROTOCOL,
            partitions: topology.count(),
            parts,
        })
    }

    /// As [`raft::Backup::load`](crate::raft::Backup::load). A directory has one partition, and
    /// [is behind](Self::is_behind) any others: its replica may have missed the last writes.
    pub fn load(path: &Path) -> Result<Self, BackupError> {
        if !path.is_dir() {
            return Self::of_running(Archive::read(path, PROTOCOL)?);
        }
        let snapshot = salvage(path, PROTOCOL)?;
        let (position, partitions) =
            owner(&snapshot)?.ok_or_else(|| BackupError::Unused(path.into()))?;
        let archive = Archive {
            protocol: PROTOCOL,
            partitions,
            parts: vec![Part { position, snapshot }],
        };
        Self::new(archive, true)
    }

    /// As [`raft::Backup::save`](crate::raft::Backup::save).
    pub fn save(&self, path: &Path) -> Result<(), BackupError> {
        self.archive.write(path)
    }

    /// The position of each partition in it, and what it has of that.
    pub fn contents(&self) -> impl Iterator<Item = (u16, Contents)> {
        let positions = self.archive.parts.iter().map(|part| part.position);
        positions.zip(self.contents.iter().copied())
    }

    /// Whether it may lack writes that other partitions have. A partition that is restored from it
    /// then gets a new boot epoch, so that a read which would show only a part of a lost write
    /// ends in `DataLost`. By default that is so of a directory, and of a backup of one partition
    /// among several.
    pub fn is_behind(&self) -> bool {
        self.is_behind && self.archive.partitions > 1
    }

    /// Says whether it [is behind](Self::is_behind). It is if the other partitions go on from their
    /// own data, and is not if all come from one stopped cluster's most up-to-date directories.
    /// Replicas that were restored with different answers refuse each other.
    pub fn set_behind(&mut self, is_behind: bool) {
        self.is_behind = is_behind;
    }

    /// Makes `directory` that of replica number `replica` of the partition at `position`, whose
    /// replicas in `topology` are a new Raft cluster. See
    /// [`raft::Backup::restore`](crate::raft::Backup::restore).
    pub fn restore(
        &self,
        topology: &Topology,
        position: u16,
        replica: u16,
        directory: &Path,
    ) -> Result<Contents, BackupError> {
        let replicas = topology.replicas(position)?;
        let last = replicas.addresses().len() - 1;
        if usize::from(replica) > last {
            return Err(SetupError::NoSuchReplica { replica, last }.into());
        }
        let Archive {
            partitions, parts, ..
        } = &self.archive;
        let place = parts.iter().position(|part| part.position == position);
        let Some(place) = place.filter(|_| *partitions == topology.count()) else {
            return Err(BackupError::OtherPartition {
                id: parts[place.unwrap_or(0)].position,
                partitions: *partitions,
            });
        };
        let snapshot = Snapshot::decode(&parts[place].snapshot)?;
        let mut state = snapshot.state().to_vec();
        if self.is_behind()
            && let Some(identity) = identity(&snapshot)?
        {
            // Every replica must come to the same epoch, and each restores by itself.
            let seed = checksum(&state) ^ checksum(replicas.to_string().as_bytes());
            ramp_core::renew_boot(&mut state[identity.value], seed)?;
        }
        make_directory(PROTOCOL, &snapshot, &state, replicas, replica, directory)?;
        Ok(self.contents[place])
    }
}
