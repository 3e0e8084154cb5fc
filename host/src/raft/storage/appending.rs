//! Has a thread append the node's records, so that those of one sync's time share the next.

use std::io;
use std::sync::Arc;

use raft_batch::Persist;
use raft_batch::files::{Append, Appended};
use txkit_base::BufferTooSmall;

use super::renewing::Renewer;
use super::worker::{Wake, Worker};
use super::{Disk, Storage, StorageError, grow};
use crate::directory::Directory;

/// The longest group, unless one record is longer.
pub(super) const GROUP_BYTES: usize = 4 << 20;

/// Records on their way to the disk.
pub(super) struct Group {
    append: Append,
    buffer: Vec<u8>,
}

pub(super) struct SyncedGroup {
    appended: Appended,
    buffer: Vec<u8>,
}

pub(super) fn start_writer(
    wake: Wake,
    directory: Arc<Directory>,
    renewer: Arc<Renewer>,
) -> io::Result<Worker<Group, SyncedGroup>> {
    let mut disk = Disk::new(directory);
    Worker::start(wake, move |Group { append, mut buffer }| {
        let appended = append.run(&mut disk, &mut buffer)?;
        // A copy's first new record has the node's new incarnation, which makes it an original.
        renewer.advance(appended.log_end())?;
        Ok(SyncedGroup { appended, buffer })
    })
}

impl Storage {
    /// Unless a sync is in progress, takes records from `poll_persist` and starts to write them.
    ///
    /// While a node has yet to take the rest of a long log, this hands it those records instead.
    pub fn write(
        &mut self,
        mut poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) -> Result<(), StorageError> {
        self.require_replay()?;
        if self.files().has_backlog() {
            return self.replay_backlog(poll_persist);
        }
        if self.backlog_end.is_some() {
            return Ok(());
        }
        let append = self.files.with_dependent_mut(|_, files| {
            loop {
                match files.begin_append(&mut self.group, &mut poll_persist) {
                    Ok(append) => return append,
                    Err(short) => grow(&mut self.group, short.needed),
                }
            }
        });
        if let Some(append) = append {
            let buffer = std::mem::take(&mut self.group);
            self.writer.give(Group { append, buffer });
        }
        Ok(())
    }

    fn replay_backlog(
        &mut self,
        poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) -> Result<(), StorageError> {
        self.make_room_to_read();
        let replayed = self.files.with_dependent_mut(|_, files| {
            files.replay_backlog(&mut self.disk, &mut self.fetched, poll_persist)
        });
        self.backlog_end = replayed.map_err(|error| StorageError::new(&self.directory, error))?;
        // Nothing else would: a node that is paused in recovery has no timer and takes no message.
        (self.wake)();
        Ok(())
    }

    /// The sequence number for `handle_persisted`, once a group is durable, or a node has taken the
    /// last record of a long log.
    pub fn poll_synced(&mut self) -> Result<Option<u64>, StorageError> {
        self.finish_saving(false)?;
        let Some(SyncedGroup { appended, buffer }) = self.writer.take(false)? else {
            return Ok(self.backlog_end.take());
        };
        self.group = buffer;
        let sequence = self
            .files
            .with_dependent_mut(|_, files| files.finish_append(appended));
        Ok(Some(sequence))
    }
}
