//! Serializable transactions on many cores, with a parallel write-ahead log: the storage engine of
//! an in-memory database. It allocates nothing, starts no thread, and leaves all I/O to its caller.
//!
//! Threads share one [`Store`], and each has a [`Worker`]. Records are found by id, by key through a
//! hash index, or by range through an ordered one.
//!
//! # Guarantees
//!
//! Committed transactions are serializable in the order of their timestamps, with no phantoms. That
//! order need not be the order in real time across workers, unless a transaction is begun `after`
//! another. A transaction that will not commit may read values that do not belong together; a
//! snapshot never does. With a log, a crash leaves a prefix of that order which has every commit
//! that [`Store::is_durable`] has vouched for.
//!
//! # Running transactions
//!
//! ```
//! use cicada_core::{Index, Store, StoreConfig, TableConfig, TableId, Cause, Worker, split_memory};
//!
//! // 1. Describe the tables, and give the store its memory.
//! const COUNTERS: TableId = TableId(0);
//! let tables = [TableConfig::new(Index::Hash, 1000)];
//! let config = StoreConfig::new(&tables, 2, 0x5eed);
//! let mut heap = Vec::<u8>::with_capacity(80 << 20);
//! let pool = &mut heap.spare_capacity_mut();
//! let store = Store::new(&config, split_memory(pool, config.layout()?)?)?;
//!
//! // 2. Give each thread a worker.
//! let mut workers = Vec::new();
//! for _ in 0..2 {
//!     workers.push(Worker::new(&store, split_memory(pool, store.worker_layout())?)?);
//! }
//!
//! // 3. Run transactions, and retry those whose errors are transient.
//! let start = std::time::Instant::now();
//! let count = |worker: &mut Worker<'_>| -> Result<u8, Cause> {
//!     let txn = worker.begin(start.elapsed().as_nanos() as u64, None)?;
//!     let count = txn.get(COUNTERS, b"visits")?.map_or(0, |value| value[0]) + 1;
//!     txn.put(COUNTERS, b"visits", &[count])?;
//!     worker.commit().map(|_| count)
//! };
//! let counts: Vec<u8> = std::thread::scope(|scope| {
//!     let run = |worker: &mut Worker<'_>| loop {
//!         match count(worker) {
//!             Err(error) if error.is_transient() => std::thread::yield_now(),
//!             outcome => break outcome.unwrap(),
//!         }
//!     };
//!     let threads: Vec<_> = workers.iter_mut().map(|worker| scope.spawn(move || run(worker))).collect();
//!     threads.into_iter().map(|thread| thread.join().unwrap()).collect()
//! });
//! assert_eq!(counts[0] + counts[1], 1 + 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Keeping the data
//!
//! 1. Set [`StoreConfig::log`], implement [`Disk`], and call [`Journal::open`] before making workers.
//! 2. Drive every one of [`Store::logs`] with [`Log::flush`], best on a thread each; or with
//!    [`Log::poll_persist`] and asynchronous I/O.
//! 3. Acknowledge a commit once [`Store::is_durable`] holds for its timestamp.
//! 4. Call [`Journal::checkpoint`] when the logs have grown, and [`Journal::close`] at the end.
//!
//! `txkit-host` does all this for a directory.

#![no_std]

#[cfg(not(target_has_atomic = "64"))]
compile_error!(
    "cicada-core needs 64-bit atomics, which this target does not have; the other txkit protocols need none"
);

mod backoff;
mod chain;
mod clock;
mod config;
mod counters;
mod error;
mod garbage;
mod heap;
mod ids;
mod index;
mod memory;
mod store;
mod sync;
mod table;
mod timeline;
mod transaction;
mod version;
mod wal;
mod worker;

pub use config::{Index, LogConfig, MAX_TABLES, MAX_WORKERS, StoreConfig, TableConfig};
pub use counters::StoreCounters;
pub use error::{Cause, JoinError};
pub use ids::{RecordId, TableId, Timestamp};
pub use store::Store;
pub use transaction::{Entry, Transaction};
pub use txkit_base::{
    BufferTooSmall, ConfigError, Counters, DecodeError, MemoryError, Metric, MetricKind, TooLarge,
    split_memory,
};
pub use wal::{Disk, FileName, Journal, JournalError, Log, Persist, Progress};
pub use worker::{Worker, WorkerCounters};
