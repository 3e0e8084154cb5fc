//! Why a call was refused.

use txkit_base::TooLarge;

/// Why a transaction ended without committing. Nothing has changed.
///
/// An operation that fails ends its transaction: later operations, and the commit, give the same error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// It cannot be put in order with another transaction. Retry.
    #[error("the transaction conflicts with another")]
    Conflict,
    /// It would have to wait for another worker's transaction. Let that thread run, and retry.
    #[error("another worker's transaction has not ended")]
    Blocked,
    /// There was no room, but old versions were waiting to be collected. Retry.
    #[error("the store has no room until old versions are collected")]
    Collecting,
    /// The worker's log buffer is full. Retry once its [`Log`](crate::Log) has been polled.
    #[error("the log buffer is full")]
    LogFull,
    /// The heap has no room for a version.
    #[error("the heap is full; delete records, or raise heap_bytes")]
    HeapFull,
    /// The table has no free record id.
    #[error("the table is full; delete records, or raise max_records")]
    TableFull,
    /// It is over a limit.
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    /// The store has no such table.
    #[error("there is no such table")]
    NoSuchTable,
    /// The table's index does not offer the operation.
    #[error("the table's index does not offer this operation")]
    WrongIndex,
    /// A snapshot cannot write.
    #[error("a snapshot cannot write")]
    ReadOnly,
    /// Only a snapshot can visit a whole table.
    #[error("only a snapshot can visit a whole table")]
    NeedsSnapshot,
    /// No transaction is open for this call.
    #[error("no transaction is open")]
    NoTransaction,
    /// The worker's last transaction is still open, and stays so.
    #[error("a transaction is already open")]
    InTransaction,
    /// The timestamp to follow is later than any that this store has given.
    #[error("the timestamp is not from this store")]
    UnknownTimestamp,
    /// The store was closed, or a write to its disk failed.
    #[error("the store has stopped")]
    Stopped,
    /// Every timestamp has been used, which takes 146 years of running. Snapshots still work.
    #[error("the store has used up its timestamps")]
    ClockExhausted,
}

impl Cause {
    /// Whether the same transaction may commit when it is run again.
    pub fn is_transient(self) -> bool {
        matches!(
            self,
            Self::Conflict | Self::Blocked | Self::Collecting | Self::LogFull
        )
    }
}

/// Why a store gives no worker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum JoinError {
    /// All of the store's workers exist.
    #[error("all {0} workers are in use; raise max_workers")]
    Full(u16),
    /// The store has a log, and [`Journal::open`](crate::Journal::open) has not succeeded.
    #[error("the store's journal has not been opened")]
    NotRecovered,
    /// The memory does not satisfy the layout.
    #[error(transparent)]
    Memory(#[from] txkit_base::MemoryError),
}
