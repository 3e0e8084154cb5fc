//! A thread that does one job at a time, so that the event loop never waits for a sync.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread::JoinHandle;

use super::StorageError;

pub(super) type Wake = Arc<dyn Fn() + Send + Sync>;

pub(super) struct Worker<Job, Done> {
    jobs: Option<SyncSender<Job>>,
    results: Receiver<Result<Done, StorageError>>,
    thread: Option<JoinHandle<()>>,
    is_busy: bool,
}

impl<Job: Send + 'static, Done: Send + 'static> Worker<Job, Done> {
    pub(super) fn start(
        wake: Wake,
        mut work: impl FnMut(Job) -> Result<Done, StorageError> + Send + 'static,
    ) -> io::Result<Self> {
        let (jobs, waiting) = sync_channel(1);
        let (done, results) = sync_channel(1);
        let thread = std::thread::Builder::new().spawn(move || {
            for job in waiting {
                // The receiver outlives this thread.
                let _ = done.send(work(job));
                wake();
            }
        })?;
        Ok(Self {
            jobs: Some(jobs),
            results,
            thread: Some(thread),
            is_busy: false,
        })
    }

    pub(super) fn give(&mut self, job: Job) {
        self.is_busy = self
            .jobs
            .as_ref()
            .is_some_and(|jobs| jobs.send(job).is_ok());
    }

    /// The job's result, once it is done. After a failure the worker stays busy for good.
    pub(super) fn take(&mut self, wait: bool) -> Result<Option<Done>, StorageError> {
        let result = if wait && self.is_busy {
            self.results.recv().ok()
        } else {
            self.results.try_recv().ok()
        };
        let done = result.transpose().inspect_err(|_| self.jobs = None)?;
        self.is_busy &= done.is_none();
        Ok(done)
    }
}

/// Waits for the job, so that no write outlasts the directory's lock.
impl<Job, Done> Drop for Worker<Job, Done> {
    fn drop(&mut self) {
        self.jobs = None;
        self.thread.take().map(JoinHandle::join);
    }
}
