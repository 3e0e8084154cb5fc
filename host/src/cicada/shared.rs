//! What sessions and the background threads share, and how they wake each other.

use std::sync::atomic::{AtomicUsize, Ordering, fence};
use std::sync::{Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Duration;

use cicada_core::{JournalError, Log, Store, Timestamp};
use self_cell::{MutBorrow, self_cell};

use super::{DatabaseConfig, SetupError, StorageError, TxnError};
use crate::directory::Directory;
use crate::{DirectoryError, Memory, SystemClock, random_seed};

/// How often a thread looks whether another's open transaction has ended, which wakes nobody.
pub(super) const LOOK_AGAIN: Duration = Duration::from_micros(100);

self_cell!(
    struct OwnedStore {
        owner: MutBorrow<Memory>,
        #[covariant]
        dependent: Store,
    }
);

#[derive(Default)]
struct Demand {
    /// The latest commit that a thread has waited for.
    wanted: Timestamp,
    /// How often the logs have been told to write at once.
    calls: u64,
    is_closing: bool,
}

pub(super) struct Shared {
    store: OwnedStore,
    pub(super) config: DatabaseConfig<'static>,
    pub(super) clock: SystemClock,
    pub(super) directory: Option<Directory>,
    pub(super) failure: OnceLock<StorageError>,
    demand: Mutex<Demand>,
    /// How many logs sleep with nothing to do.
    sleepers: AtomicUsize,
    work: Condvar,
    progress: Condvar,
}

impl Shared {
    pub(super) fn new(
        config: &DatabaseConfig<'_>,
        directory: Option<Directory>,
    ) -> Result<Self, SetupError> {
        let mut store = config.store.clone();
        (store.seed, store.log) = (
            random_seed()?,
            directory.as_ref().map(|_| store.log.unwrap_or_default()),
        );
        let memory = MutBorrow::new(Memory::with_huge_pages(store.layout()?)?);
        let (failure, demand, sleepers, work, progress) = Default::default();
        Ok(Self {
            store: OwnedStore::try_new(memory, |memory| {
                Store::new(&store, memory.borrow_mut().as_uninit())
            })?,
            config: config.without_tables(),
            clock: SystemClock::new(),
            directory,
            failure,
            demand,
            sleepers,
            work,
            progress,
        })
    }

    #[inline]
    pub(super) fn store(&self) -> &Store<'_> {
        self.store.borrow_dependent()
    }

    fn demand(&self) -> MutexGuard<'_, Demand> {
        self.demand.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Called after a commit.
    #[inline]
    pub(super) fn announce(&self) {
        fence(Ordering::SeqCst);
        if self.sleepers.load(Ordering::Relaxed) > 0
            && self.store().logs().any(|log| log.has_work())
        {
            let _demand = self.demand();
            self.sleepers.store(0, Ordering::Relaxed);
            self.work.notify_all();
        }
    }

    /// Has the logs write without delay.
    pub(super) fn hurry(&self) {
        self.demand().calls += 1;
        self.work.notify_all();
    }

    pub(super) fn begin_closing(&self) {
        self.demand().is_closing = true;
        self.work.notify_all();
    }

    /// Waits until `log` should write. Gives false once it is to end. `calls` is the log's own.
    pub(super) fn wait_for_work(&self, log: Log<'_>, calls: &mut u64) -> bool {
        let mut demand = self.demand();
        while !log.has_work() {
            if demand.is_closing || self.store().is_stopped() {
                return false;
            }
            self.sleepers.fetch_add(1, Ordering::Relaxed);
            fence(Ordering::SeqCst);
            if !log.has_work() {
                demand = self
                    .work
                    .wait(demand)
                    .unwrap_or_else(PoisonError::into_inner);
            }
        }
        let enough = self
            .store()
            .log_config()
            .map_or(0, |config| config.buffer_bytes as usize / 8);
        let can_wait = |demand: &mut Demand| {
            demand.calls == *calls
                && !demand.is_closing
                && demand.wanted <= self.store().durable()
                && log.waiting_bytes() < enough
        };
        let waited = self.work.wait_timeout_while(
            demand,
            Duration::from_nanos(self.config.group_ns),
            can_wait,
        );
        *calls = waited.unwrap_or_else(PoisonError::into_inner).0.calls;
        true
    }

    /// A log has written a block.
    pub(super) fn report_progress(&self) {
        drop(self.demand());
        self.progress.notify_all();
    }

    /// Why a store has stopped, unless its user stopped it. The thread that knows may be about to say.
    pub(super) fn cause_of_stop(&self) -> Option<&StorageError> {
        self.directory.as_ref()?;
        (0..1000).find_map(|_| {
            self.failure.get().or_else(|| {
                std::thread::sleep(LOOK_AGAIN);
                None
            })
        })
    }

    /// Stops the store. Gives the first failure.
    pub(super) fn fail(
        &self,
        directory: &Directory,
        cause: JournalError<DirectoryError>,
    ) -> StorageError {
        let failure = match cause {
            JournalError::Stopped if self.cause_of_stop().is_none() => {
                return StorageError::new(directory.path(), cause);
            }
            cause => self
                .failure
                .get_or_init(|| StorageError::new(directory.path(), cause)),
        };
        self.store().stop();
        self.report_progress();
        self.hurry();
        failure.clone()
    }

    pub(super) fn wait_durable(&self, ts: Timestamp) -> Result<(), TxnError> {
        if self.store().durable() >= ts {
            return Ok(());
        }
        let (deadline_ns, mut demand) = (
            self.clock.now_ns().saturating_add(self.config.timeout_ns),
            self.demand(),
        );
        if demand.wanted < ts {
            demand.wanted = ts;
            self.work.notify_all();
        }
        while !self.store().is_durable(ts) {
            if let Some(failure) = self.failure.get() {
                return Err(TxnError::Unknown(failure.clone()));
            }
            let left = Duration::from_nanos(
                deadline_ns
                    .checked_sub(self.clock.now_ns())
                    .ok_or(TxnError::Late)?,
            );
            let pause = if self.store().logs().any(|log| log.has_work()) {
                left
            } else {
                LOOK_AGAIN
            };
            demand = self
                .progress
                .wait_timeout(demand, pause)
                .unwrap_or_else(PoisonError::into_inner)
                .0;
        }
        Ok(())
    }
}
