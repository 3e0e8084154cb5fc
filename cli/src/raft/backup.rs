//! `txkit raft backup` and `txkit raft restore`.

use std::io::{self, Write};

use txkit_host::raft::Backup;

use super::Node;
use crate::backup::{BackupArgs, RestoreArgs, backup_error, describe, load_error};
use crate::cluster::ClusterArgs;
use crate::error::Error;

/// Write one consistent state of a running cluster to a file
#[derive(clap::Args)]
pub(crate) struct Take {
    #[command(flatten)]
    cluster: ClusterArgs,
    #[command(flatten)]
    backup: BackupArgs,
}

/// Make the directory of one node of a new cluster. Run it for each node with the same source and list
#[derive(clap::Args)]
pub(crate) struct Restore {
    #[command(flatten)]
    restore: RestoreArgs,
    #[command(flatten)]
    node: Node,
}

impl Take {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let config = self.cluster.link.network()?;
        let backup = Backup::take(&self.cluster.cluster, &config, self.backup.timeout)
            .map_err(backup_error)?;
        backup.save(&self.backup.file)?;
        Ok(writeln!(io::stdout(), "{}", describe(backup.contents()))?)
    }
}

impl Restore {
    pub(crate) fn run(&self) -> Result<(), Error> {
        let backup = Backup::load(&self.restore.from).map_err(load_error)?;
        let cluster = &self.node.cluster.cluster;
        let restored = backup.restore(cluster, self.node.id, &self.restore.dir);
        let mut line = describe(restored.map_err(backup_error)?);
        line["id"] = self.node.id.into();
        Ok(writeln!(io::stdout(), "{line}")?)
    }
}
