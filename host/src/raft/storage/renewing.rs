//! Has a thread renew the anchor as the log grows, so that no sync of the log waits for it.

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use raft_batch::files::LogEnd;

use super::anchor::{Tip, renew};
use crate::directory::{Directory, DirectoryError};

/// A write renews an anchor of this age at once.
const MAX_AGE: Duration = Duration::from_secs(1);
/// A burst of writes has ended after this long with none, and the anchor then names its last.
const QUIET: Duration = Duration::from_millis(200);
const UNPOISONED: &str = "nothing panics while it has the lock";

#[derive(Default)]
struct State {
    /// `None` until the first renewal. Until then the anchor that was found stays as it is.
    tip: Option<Tip>,
    /// When `tip` last moved, if no renewal has taken it since.
    moved_at: Option<Instant>,
    is_closing: bool,
}

struct Shared {
    directory: Arc<Directory>,
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect(UNPOISONED)
    }

    /// Waits until a renewal is due, and returns what it must name. `None` once it is closing.
    fn next_due(&self, stale_at: Instant) -> Option<Tip> {
        let mut state = self.state();
        while !state.is_closing {
            let Some(moved_at) = state.moved_at else {
                state = self.changed.wait(state).expect(UNPOISONED);
                continue;
            };
            let due_at = stale_at.min(moved_at + QUIET);
            let Some(wait) = due_at.checked_duration_since(Instant::now()) else {
                state.moved_at = None;
                return state.tip;
            };
            state = self.changed.wait_timeout(state, wait).expect(UNPOISONED).0;
        }
        None
    }

    fn keep_renewing(&self) {
        let mut stale_at = Instant::now();
        let mut is_failing = false;
        while let Some(tip) = self.next_due(stale_at) {
            let renewed = renew(&self.directory, tip);
            stale_at = Instant::now() + MAX_AGE;
            // The last anchor is still true, so a lack of descriptors need not stop the node.
            if let Err(error) = &renewed {
                if !is_failing {
                    tracing::warn!(%error, "cannot renew the anchor; until that works, a copy that is put back may go unnoticed");
                }
                self.state().moved_at = Some(Instant::now());
            }
            is_failing = renewed.is_err();
        }
    }
}

/// Keeps a directory's anchor close behind its log. It writes nothing while the log stands still.
pub(super) struct Renewer {
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

impl Renewer {
    pub(super) fn start(directory: Arc<Directory>) -> io::Result<Self> {
        let shared = Arc::new(Shared {
            directory,
            state: Mutex::default(),
            changed: Condvar::new(),
        });
        let for_thread = shared.clone();
        let thread = std::thread::Builder::new().spawn(move || for_thread.keep_renewing())?;
        Ok(Self {
            shared,
            thread: Some(thread),
        })
    }

    /// Notes that the log is durable up to `end`. Calls must not overlap.
    ///
    /// Only the first waits for the new anchor. That one makes a copy an original, and a crash
    /// must not undo it once the node has acted on it.
    pub(super) fn advance(&self, end: LogEnd) -> Result<(), DirectoryError> {
        let directory = &self.shared.directory;
        let previous = self.shared.state().tip;
        let tip = Tip::at(directory, end, previous)?;
        if previous.is_none() {
            renew(directory, tip)?;
            self.shared.state().tip = Some(tip);
            return Ok(());
        }
        let mut state = self.shared.state();
        state.tip = Some(tip);
        // Otherwise the thread has a deadline already, which this can only put off.
        if state.moved_at.replace(Instant::now()).is_none() {
            self.shared.changed.notify_one();
        }
        Ok(())
    }
}

/// Renews the anchor once more, so that any copy that was taken while the node ran is noticed.
impl Drop for Renewer {
    fn drop(&mut self) {
        self.shared.state().is_closing = true;
        self.shared.changed.notify_one();
        self.thread.take().map(JoinHandle::join);
        let tip = self.shared.state().tip;
        if let Some(tip) = tip
            && let Err(error) = renew(&self.shared.directory, tip)
        {
            tracing::debug!(%error, "the directory keeps its last anchor");
        }
    }
}
