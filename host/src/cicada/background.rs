//! The threads of a database with a directory: one for each log, and one for the journal.

use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

use cicada_core::{FileName, Journal, JournalError, Log, Progress};

use super::shared::{LOOK_AGAIN, Shared};
use super::{SetupError, StorageError};
use crate::Memory;
use crate::directory::Directory;
use crate::disk::DirectoryDisk;

/// How often the size of the logs is looked at.
const CHECK_SIZE: Duration = Duration::from_millis(50);

type Files<'d> = DirectoryDisk<&'d Directory, FileName>;

/// A request for a checkpoint, which is answered when that is done.
pub(super) type Request = Sender<Result<(), StorageError>>;

fn flush(shared: &Shared, directory: &Directory, log: Log<'_>, mut buffer: Vec<u8>) {
    let (mut files, mut calls) = (Files::new(directory), 0);
    while shared.wait_for_work(log, &mut calls) {
        match log.flush(&mut files, &mut buffer) {
            Ok(true) => {
                shared.report_progress();
                if log.is_between_files() {
                    files.close();
                }
            }
            Ok(false) => std::thread::sleep(LOOK_AGAIN),
            Err(cause) => drop(shared.fail(directory, cause)),
        }
    }
}

struct Keeper<'s> {
    shared: &'s Shared,
    directory: &'s Directory,
    journal: Journal<'s>,
    files: Files<'s>,
    buffer: Vec<u8>,
}

impl<'s> Keeper<'s> {
    fn open(shared: &'s Shared, directory: &'s Directory) -> Result<Self, SetupError> {
        let (store, mut files, mut buffer) = (shared.store(), Files::new(directory), Vec::new());
        let mut memory = Memory::new(store.worker_layout())?;
        loop {
            match Journal::open(store, &mut files, &mut buffer, memory.as_uninit()) {
                Ok(journal) => {
                    return Ok(Self {
                        shared,
                        directory,
                        journal,
                        files,
                        buffer,
                    });
                }
                Err(JournalError::Buffer(small)) => buffer = vec![0; small.needed],
                Err(cause) => return Err(StorageError::new(directory.path(), cause).into()),
            }
        }
    }

    fn checkpoint(&mut self) -> Result<(), StorageError> {
        loop {
            match self
                .journal
                .checkpoint(&mut self.files, &mut self.buffer)
                .map_err(|cause| self.shared.fail(self.directory, cause))?
            {
                Progress::Working => {}
                Progress::Waiting => {
                    self.shared.hurry();
                    std::thread::sleep(LOOK_AGAIN);
                }
                Progress::Done => return Ok(()),
            }
        }
    }

    fn serve(&mut self, requests: &Receiver<Request>) {
        loop {
            let request = requests.recv_timeout(CHECK_SIZE);
            if self.journal.log_bytes()
                > self
                    .shared
                    .config
                    .checkpoint_log_bytes
                    .max(2 * self.journal.checkpoint_bytes())
                || request.is_ok()
            {
                let outcome = self.checkpoint();
                request
                    .iter()
                    .for_each(|request| drop(request.send(outcome.clone())));
            }
            if matches!(request, Err(RecvTimeoutError::Disconnected)) {
                return;
            }
        }
    }
}

/// Recovers the store and says so, keeps its files until `requests` ends, and then closes them.
pub(super) fn run(
    shared: &Shared,
    directory: &Directory,
    opened: &Sender<Result<(), SetupError>>,
    requests: &Receiver<Request>,
) -> Result<(), StorageError> {
    let mut keeper = match Keeper::open(shared, directory) {
        Ok(keeper) => keeper,
        Err(error) => {
            let _ = opened.send(Err(error));
            return Ok(());
        }
    };
    std::thread::scope(|scope| {
        let started = shared.store().logs().try_for_each(|log| {
            let buffer = vec![
                0;
                shared
                    .store()
                    .log_config()
                    .unwrap_or_default()
                    .max_block_bytes()
            ];
            std::thread::Builder::new()
                .name("txkit-log".into())
                .spawn_scoped(scope, move || flush(shared, directory, log, buffer))
                .map(drop)
        });
        let has_started = started.is_ok();
        let _ = opened.send(started.map_err(SetupError::from));
        if has_started {
            keeper.serve(requests);
        }
        shared.begin_closing();
    });
    keeper
        .journal
        .close(&mut keeper.files)
        .map_err(|cause| shared.fail(directory, cause))
}
