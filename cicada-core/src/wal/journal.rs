//! The order in which a store's files are opened, replaced and closed.

use core::fmt;
use core::mem::MaybeUninit;

use txkit_base::{BufferTooSmall, mix};

use super::checkpoint::Checkpoint;
use super::disk::{Disk, JournalError};
use super::log::LogState;
use super::manifest::{MAX_GENERATIONS, Manifest};
use super::recovery;
use super::survey::Survey;
use crate::ids::Timestamp;
use crate::store::{State, Store};
use crate::sync::Relaxed;
use crate::worker::Worker;

/// What a call of [`Journal::checkpoint`] has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Progress {
    /// Call it again.
    Working,
    /// Call it again once the logs have been polled, and open transactions have had time to end.
    Waiting,
    /// The checkpoint is durable, and the logs before it are gone.
    Done,
}

enum Stage {
    Idle,
    /// The logs are moving to the newest generation.
    Rotating,
    /// The older generations have no commit above this, which is not yet stable.
    Settling(u64),
    Copying(Checkpoint),
    /// The copy is complete, and the logs are not yet durable up to its end.
    Copied(Checkpoint),
}

/// Recovers a store, and bounds its logs with checkpoints. Any thread may drive it.
pub struct Journal<'s> {
    store: &'s Store<'s>,
    manifest: Manifest,
    stage: Stage,
    checkpoint_bytes: u64,
    /// What to add to the logs' written bytes to get those that a recovery would replay.
    log_bytes_offset: u64,
    /// Their written bytes when the running checkpoint began.
    written_at_start: u64,
}

impl<'s> Journal<'s> {
    /// Fills a new store from `disk`, which may be empty, and lets it run.
    ///
    /// The store then has every acknowledged commit, and no commit without those that it depends on.
    /// `buffer` needs [`LogConfig::max_block_bytes`](crate::LogConfig::max_block_bytes), or more if
    /// that was once larger. `memory` is that of a worker, and is free again afterwards. After any
    /// error but `Buffer`, the store is of no use, and the data on the disk is as it was.
    pub fn open<D: Disk>(
        store: &'s Store<'s>,
        disk: &mut D,
        buffer: &mut [u8],
        memory: &mut [MaybeUninit<u8>],
    ) -> Result<Self, JournalError<D::Error>> {
        if !store.change_state(State::Unopened, State::Recovering) {
            return Err(JournalError::NotOpenable);
        }
        let opened = Self::recover(store, disk, buffer, memory);
        let state = match opened {
            Ok(_) => State::Running,
            Err(JournalError::Buffer(_) | JournalError::Worker(_)) => State::Unopened,
            Err(_) => State::Broken,
        };
        store.change_state(State::Recovering, state);
        opened
    }

    fn recover<D: Disk>(
        store: &'s Store<'s>,
        disk: &mut D,
        buffer: &mut [u8],
        memory: &mut [MaybeUninit<u8>],
    ) -> Result<Self, JournalError<D::Error>> {
        let mut worker = Worker::join(store, memory)?;
        let stored = Manifest::load(disk)?;
        let mut manifest = stored.clone().unwrap_or(Manifest {
            salt: mix(store.config.seed),
            ..Manifest::default()
        });
        manifest.max_block_bytes = manifest
            .max_block_bytes
            .max(store.config.log.unwrap_or_default().max_block_bytes() as u32);
        if buffer.len() < manifest.max_block_bytes as usize {
            return Err(BufferTooSmall::new(manifest.max_block_bytes as usize).into());
        }
        manifest.adopt(store.tables)?;
        let survey = Survey::take(&manifest, disk, buffer)?;
        manifest.close(survey.cut);
        let checkpoint_bytes = recovery::load_records(store, &manifest, disk, buffer)?;
        store.timeline.advance(survey.latest);
        recovery::build_indexes(&mut worker.txn)?;

        if let Some(stored) = &stored {
            // What an unfinished checkpoint left may be what keeps the disk full.
            disk.sync_names()
                .and_then(|()| stored.sweep(disk))
                .map_err(JournalError::Disk)?;
        }
        let mut journal = Self {
            store,
            manifest,
            stage: Stage::Idle,
            checkpoint_bytes,
            log_bytes_offset: survey.log_bytes,
            written_at_start: 0,
        };
        journal
            .start_logs(stored.is_none(), disk, buffer)
            .map_err(JournalError::Disk)?;
        Ok(journal)
    }

    /// Old files are never appended to, so neither a torn tail nor a dead entry can come back.
    fn start_logs<D: Disk>(
        &mut self,
        is_new: bool,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<(), D::Error> {
        let store = self.store;
        if is_new {
            // From here on, logs with no manifest mean that it was lost.
            self.manifest.save(disk)?;
        }
        if self.manifest.generations.len() + 2 > MAX_GENERATIONS {
            let mut checkpoint = Checkpoint::create(
                disk,
                self.manifest.salt,
                self.manifest.last_number + 1,
                self.manifest.closed_cut(),
            )?;
            while !checkpoint.step(store, disk, buffer)? {}
            self.adopt(&checkpoint, self.manifest.last_number + 1);
        }
        self.manifest
            .add_generation(disk, store.config.max_workers)?;
        self.manifest.sweep(disk)?;
        store.salt.store(self.manifest.salt, Relaxed);
        store.set_generation(self.manifest.last_number);
        store
            .logs
            .iter()
            .for_each(|log| log.start(self.manifest.last_number, self.manifest.closed_cut()));
        Ok(())
    }

    /// Puts a checkpoint in the place of the generations before `number`.
    fn adopt(&mut self, checkpoint: &Checkpoint, number: u64) {
        (self.manifest.checkpoint, self.manifest.start) = (number, checkpoint.start);
        self.manifest
            .generations
            .retain(|generation| generation.number >= number);
        (self.checkpoint_bytes, self.log_bytes_offset) = (
            checkpoint.place.offset,
            self.written_at_start.wrapping_neg(),
        );
    }

    fn written_bytes(&self) -> u64 {
        self.store.logs.iter().map(LogState::written_bytes).sum()
    }

    /// About how much log a recovery would replay. A checkpoint is due when that is large, and well
    /// above [`checkpoint_bytes`](Self::checkpoint_bytes).
    pub fn log_bytes(&self) -> u64 {
        self.written_bytes().wrapping_add(self.log_bytes_offset)
    }

    /// The size of the last checkpoint.
    pub fn checkpoint_bytes(&self) -> u64 {
        self.checkpoint_bytes
    }

    /// Does the next piece of a checkpoint, and begins one if none is running. `buffer` needs
    /// [`LogConfig::max_block_bytes`](crate::LogConfig::max_block_bytes). A failure of the disk stops
    /// the store.
    pub fn checkpoint<D: Disk>(
        &mut self,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<Progress, JournalError<D::Error>> {
        let needed = self.store.config.log.unwrap_or_default().max_block_bytes();
        if buffer.len() < needed {
            return Err(BufferTooSmall::new(needed).into());
        }
        if self.store.is_stopped() {
            return Err(JournalError::Stopped);
        }
        self.step(disk, buffer)
            .inspect_err(|_| self.store.stop())
            .map_err(JournalError::Disk)
    }

    fn step<D: Disk>(&mut self, disk: &mut D, buffer: &mut [u8]) -> Result<Progress, D::Error> {
        let (store, number) = (self.store, self.manifest.last_number);
        self.stage = match core::mem::replace(&mut self.stage, Stage::Idle) {
            Stage::Idle => {
                self.manifest
                    .add_generation(disk, store.config.max_workers)?;
                self.written_at_start = self.written_bytes();
                store.set_generation(self.manifest.last_number);
                Stage::Rotating
            }
            Stage::Rotating if store.logs.iter().all(|log| log.generation() == number) => {
                Stage::Settling(store.newest_logged())
            }
            Stage::Settling(newest) if store.timeline.advance(0) >= newest => Stage::Copying(
                Checkpoint::create(disk, self.manifest.salt, number, store.timeline.stable())?,
            ),
            Stage::Copying(mut checkpoint) => {
                if checkpoint.step(store, disk, buffer)? {
                    Stage::Copied(checkpoint)
                } else {
                    Stage::Copying(checkpoint)
                }
            }
            Stage::Copied(checkpoint) if store.is_durable(Timestamp(checkpoint.end)) => {
                self.adopt(&checkpoint, number);
                self.manifest.save(disk)?;
                return self.manifest.sweep(disk).map(|()| Progress::Done);
            }
            waiting => {
                self.stage = waiting;
                return Ok(Progress::Waiting);
            }
        };
        Ok(Progress::Working)
    }

    /// Stops the store, and records how far its logs are durable, so that damage to their last blocks
    /// cannot pass for a torn write. Commits that are not durable by then are lost, as in a crash.
    pub fn close<D: Disk>(mut self, disk: &mut D) -> Result<(), JournalError<D::Error>> {
        if !self.store.change_state(State::Running, State::Stopped) {
            return Err(JournalError::Stopped);
        }
        let cut = self.store.logs.iter().map(LogState::last_durable).min();
        self.manifest.close(cut.unwrap_or(0));
        self.manifest
            .save(disk)
            .and_then(|()| self.manifest.sweep(disk))
            .map_err(JournalError::Disk)
    }
}

impl fmt::Debug for Journal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Journal")
            .field("generation", &self.manifest.last_number)
            .finish_non_exhaustive()
    }
}
