//! The baselines' logs, with group commit: one for all workers, or one for each.
//!
//! Nothing recovers from them. So they are spared checkpoints, and separate ones do not wait for
//! each other as a real engine's must.

use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Duration;

use super::{Job, Wal};
use crate::error::Error;

/// These are as in `txkit-host`.
const GROUP: Duration = Duration::from_millis(2);
const BUFFER_BYTES: usize = 8 << 20;
const FILE_BYTES: u64 = 256 << 20;

#[derive(Default)]
#[repr(align(128))]
pub(super) struct SimpleLog {
    /// What is waiting, and the ticket of the last of it.
    buffer: Mutex<(Vec<u8>, u64)>,
    durable: AtomicU64,
    failure: OnceLock<String>,
}

/// Adds one write to a transaction's entry.
#[inline]
pub(super) fn encode(entry: &mut Vec<u8>, record: u32, key: &[u8], value: &[u8]) {
    entry.extend_from_slice(&(u64::from(record) << 32 | value.len() as u64).to_le_bytes());
    entry.extend_from_slice(key);
    entry.extend_from_slice(value);
}

impl SimpleLog {
    /// Gives a ticket. An empty entry waits for what is there already.
    pub(super) fn append(&self, entry: &[u8]) -> u64 {
        loop {
            let mut buffer = self.buffer.lock().unwrap_or_else(PoisonError::into_inner);
            if buffer.0.len() < BUFFER_BYTES || self.failure.get().is_some() {
                buffer.0.extend_from_slice(entry);
                buffer.1 += u64::from(!entry.is_empty());
                return buffer.1;
            }
            drop(buffer);
            std::thread::sleep(GROUP / 20);
        }
    }

    #[inline]
    pub(super) fn is_durable(&self, ticket: u64) -> bool {
        self.durable.load(Ordering::Acquire) >= ticket
    }

    pub(super) fn wait(&self, ticket: u64) -> Result<(), Error> {
        while !self.is_durable(ticket) {
            self.failure
                .get()
                .map_or(Ok(()), |failure| Err(Error::failed(failure)))?;
            std::thread::sleep(GROUP / 20);
        }
        Ok(())
    }

    fn flush(&self, path: &Path, is_over: &AtomicBool) -> std::io::Result<()> {
        let (file, mut block, mut offset) = (File::create(path)?, Vec::new(), 0);
        while !is_over.load(Ordering::Relaxed) {
            if block.len() < BUFFER_BYTES / 8 {
                std::thread::sleep(GROUP);
            }
            block.clear();
            let mut buffer = self.buffer.lock().unwrap_or_else(PoisonError::into_inner);
            std::mem::swap(&mut buffer.0, &mut block);
            let ticket = buffer.1;
            drop(buffer);
            if !block.is_empty() {
                block.extend(txkit_base::checksum(&block).to_le_bytes());
                file.write_all_at(&block, offset)
                    .and_then(|()| file.sync_data())?;
                offset = (offset + block.len() as u64) % FILE_BYTES;
                self.durable.store(ticket, Ordering::Release);
            }
        }
        Ok(())
    }
}

/// Runs `act` with each worker's log, while threads write those to `directory`.
pub(super) fn with_logs<T>(
    job: &Job,
    directory: Option<&Path>,
    act: impl FnOnce(Vec<Option<&SimpleLog>>) -> T,
) -> T {
    let Some(directory) = directory else {
        return act(vec![None; job.threads.into()]);
    };
    let logs: Vec<_> = (0..if job.wal == Wal::Single {
        1
    } else {
        job.threads
    })
        .map(|_| SimpleLog::default())
        .collect();
    let is_over = &AtomicBool::new(false);
    std::thread::scope(|scope| {
        for (number, log) in logs.iter().enumerate() {
            let path = directory.join(format!("log-{number}"));
            scope.spawn(move || {
                log.flush(&path, is_over)
                    .map_err(|error| log.failure.set(format!("{}: {error}", path.display())))
            });
        }
        let result = act(logs
            .iter()
            .map(Some)
            .cycle()
            .take(job.threads.into())
            .collect());
        is_over.store(true, Ordering::Relaxed);
        result
    })
}
