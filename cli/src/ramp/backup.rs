//! `txkit ramp backup` and `txkit ramp restore`.

use std::io::{self, Write};

use txkit_host::ramp::Backup;

use crate::backup::{BackupArgs, RestoreArgs, backup_error, describe, load_error};
use crate::cluster::TopologyArgs;
use crate::error::Error;

/// Write the state of all durable partitions at one instant to a file
#[derive(clap::Args)]
pub(crate) struct Take {
    #[command(flatten)]
    cluster: TopologyArgs,
    /// Only the partition at this position. If there are others, it is restored as with --behind
    #[arg(long, value_name = "I")]
    id: Option<u16>,
    #[command(flatten)]
    backup: BackupArgs,
}

/// Make the directory of one replica of a partition. Run it for each replica with the same source and list
#[derive(clap::Args)]
pub(crate) struct Restore {
    #[command(flatten)]
    restore: RestoreArgs,
    #[command(flatten)]
    cluster: TopologyArgs,
    /// The partition's position in the cluster, from 0
    #[arg(long, value_name = "I")]
    id: u16,
    /// Which of the partition's replicas this is, from 0; needed if it has several
    #[arg(long, value_name = "R")]
    replica: Option<u16>,
    /// The source may lack writes that other partitions have. Reads that would show a part of one then fail [default for a directory]
    #[arg(long)]
    behind: bool,
    /// The source has every write that other partitions have [default for a backup of all partitions]
    #[arg(long, conflicts_with = "behind")]
    complete: bool,
}

impl Take {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let topology = &self.cluster.cluster;
        let config = self.cluster.link.network()?;
        let taken = match self.id {
            Some(position) => {
                Backup::take_partition(topology, position, &config, self.backup.timeout)
            }
            None => Backup::take(topology, &config, self.backup.timeout),
        };
        let backup = taken.map_err(backup_error)?;
        backup.save(&self.backup.file)?;
        for (position, contents) in backup.contents() {
            let mut line = describe(contents);
            line["partition"] = position.into();
            writeln!(io::stdout(), "{line}")?;
        }
        Ok(())
    }
}

impl Restore {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let topology = &self.cluster.cluster;
        let replica = self.cluster.replica(self.id, self.replica)?;
        let mut backup = Backup::load(&self.restore.from).map_err(load_error)?;
        if self.behind || self.complete {
            backup.set_behind(self.behind);
        }
        let restored = backup.restore(topology, self.id, replica, &self.restore.dir);
        let mut line = describe(restored.map_err(backup_error)?);
        if topology.partitions().len() > 1 && !backup.is_behind() && !self.complete {
            tracing::warn!(
                "this is right only if the other partitions have no write that the source lacks, as when all come from this backup; otherwise restore with --behind"
            );
        }
        line["id"] = replica.into();
        line["partition"] = self.id.into();
        line["behind"] = backup.is_behind().into();
        Ok(writeln!(io::stdout(), "{line}")?)
    }
}
