//! Saves snapshots, and removes the log files that are no longer needed.

use core::ops::Range;

use txkit_base::Disk;

use super::error::DiskResult;
use super::seal::Seal;
use super::{FileName, Files, FilesError, Phase, draft};
use crate::ids::{Index, Position};

/// What is known of a snapshot's file.
#[derive(Clone, Copy, Debug)]
pub(super) struct SnapshotFile {
    pub(super) position: Position,
    pub(super) seal: Seal,
}

/// The job of making a snapshot durable, and of removing old log files.
#[derive(Debug)]
#[must_use = "no other snapshot is saved until it is committed and finished"]
pub struct Save {
    position: Position,
    draft: FileName,
    has_draft: bool,
    obsolete_files: Range<u64>,
}

/// Proof that a [`Save`] is committed, for [`Files::finish_save`].
#[derive(Debug)]
#[must_use = "no other snapshot is saved until it is finished"]
pub struct Saved(SnapshotFile);

impl Save {
    /// Writes a piece of the snapshot. The pieces may have any size, and come in any order. A
    /// failure ends the job, so that a snapshot with a hole cannot be committed.
    pub fn write<D: Disk<FileName>>(
        mut self,
        disk: &mut D,
        offset: u64,
        bytes: &[u8],
    ) -> Result<Self, D::Error> {
        if !self.has_draft {
            disk.create(self.draft)?;
            self.has_draft = true;
        }
        draft::write(disk, self.draft, offset, bytes)?;
        Ok(self)
    }

    /// Durably puts what was written, which must be whole, in the last snapshot's place.
    pub fn commit<D: Disk<FileName>>(self, disk: &mut D) -> Result<Saved, FilesError<D::Error>> {
        // A draft that this job did not make is what some crash left.
        let seal = Seal::load(disk, self.draft)?.filter(|_| self.has_draft);
        let seal = seal.ok_or(FilesError::Missing(self.draft))?;
        draft::publish(disk, self.draft, FileName::Snapshot).map_err(FilesError::Disk)?;
        // Oldest first and one at a time, so that a crash leaves no hole in the log.
        for number in self.obsolete_files {
            disk.remove(FileName::Log(number))
                .map_err(FilesError::Disk)?;
            disk.sync_names().map_err(FilesError::Disk)?;
        }
        Ok(Saved(SnapshotFile {
            position: self.position,
            seal,
        }))
    }
}

impl Files<'_> {
    /// The durable snapshot's position and length.
    pub fn snapshot(&self) -> Option<(Position, u64)> {
        self.snapshot.map(|file| (file.position, file.seal.len))
    }

    pub(super) fn snapshot_index(&self) -> Index {
        self.snapshot.map_or(Index(0), |file| file.position.index)
    }

    /// The log between one snapshot and the next.
    pub(super) fn interval_bytes(&self) -> u64 {
        let snapshot_bytes = self.snapshot.map_or(0, |file| file.seal.len);
        let least_bytes = snapshot_bytes.saturating_mul(2);
        self.config.snapshot_log_bytes.max(least_bytes)
    }

    pub(super) fn can_save(&self) -> bool {
        self.phase == Phase::Ready && !self.is_saving
    }

    /// Whether it is time to save a snapshot of a node that has applied this entry.
    pub fn is_snapshot_due(&self, applied: Index) -> bool {
        self.can_save()
            && self.logged_bytes >= self.interval_bytes()
            && applied > self.snapshot_index()
    }

    /// Makes a snapshot of `encode_snapshot` durable, unless it is no newer than the stored one.
    pub fn save<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        position: Position,
        snapshot: &[u8],
    ) -> Result<(), FilesError<D::Error>> {
        if !self.can_save() {
            return Err(FilesError::NotReady);
        }
        let Some(save) = self.begin_save(position) else {
            return Ok(());
        };
        let save = save.write(disk, 0, snapshot).map_err(FilesError::Disk)?;
        self.finish_save(save.commit(disk)?);
        Ok(())
    }

    /// The job of saving the snapshot at `position`. `None` if that is no newer than the stored
    /// one, the last job is unfinished, or replay is.
    pub fn begin_save(&mut self, position: Position) -> Option<Save> {
        // An older snapshot might need log files that are gone.
        let is_stale = self.snapshot.is_some() && position.index <= self.snapshot_index();
        if is_stale || !self.can_save() {
            return None;
        }
        // Only what the snapshot before this one covers goes, so slow followers still find entries.
        let needed = self.index.first_needed_file(self.snapshot_index());
        // The last file may have no durable record yet, and the term and vote need one.
        let needed = needed.min(self.end.file.saturating_sub(1));
        let obsolete_files = self.first_file..needed.max(self.first_file);
        self.first_file = obsolete_files.end;
        self.index.drop_before(self.first_file);
        self.logged_bytes = 0;
        self.is_saving = true;
        Some(Save {
            position,
            draft: FileName::SnapshotDraft,
            has_draft: false,
            obsolete_files,
        })
    }

    /// Notes that the snapshot is durable. A disk that keeps files open, and did not run the job
    /// itself, must now open them anew.
    pub fn finish_save(&mut self, saved: Saved) {
        debug_assert!(self.is_saving);
        self.is_saving = false;
        self.snapshot = Some(saved.0);
    }

    /// Makes the whole snapshot in `draft` the durable one, unless it is no newer than that.
    pub(super) fn adopt<D: Disk<FileName>>(
        &mut self,
        disk: &mut D,
        draft: FileName,
        position: Position,
    ) -> DiskResult<(), D> {
        debug_assert!(self.can_save());
        let Some(save) = self.begin_save(position) else {
            return disk.remove(draft).map_err(FilesError::Disk);
        };
        let save = Save {
            draft,
            has_draft: true,
            ..save
        };
        self.finish_save(save.commit(disk)?);
        Ok(())
    }
}
