//! The status for each of the crate's errors, and which of them pass.

use cicada_core::{Cause, FileName, JoinError, JournalError};

use crate::disk::DiskError;
use crate::status::{
    Code, Detail, TXK_E_BLOCKED, TXK_E_CLOCK_EXHAUSTED, TXK_E_COLLECTING, TXK_E_CONFIG,
    TXK_E_CONFLICT, TXK_E_DAMAGED, TXK_E_FULL, TXK_E_HEAP_FULL, TXK_E_LOG_FULL,
    TXK_E_NEEDS_SNAPSHOT, TXK_E_NO_TABLE, TXK_E_NO_TXN, TXK_E_RANGE, TXK_E_READ_ONLY,
    TXK_E_SHORT_BUFFER, TXK_E_STATE, TXK_E_STOPPED, TXK_E_SYSTEM, TXK_E_TABLE_FULL,
    TXK_E_TOO_LARGE, TXK_E_WRONG_INDEX,
};

/// 1 if a transaction that ended with `status` may commit when it is run again, and else 0. Those
/// are `TXK_E_CONFLICT`, `TXK_E_BLOCKED`, `TXK_E_COLLECTING` and `TXK_E_LOG_FULL`.
#[unsafe(no_mangle)]
pub extern "C" fn txk_cicada_is_transient(status: i32) -> u32 {
    matches!(
        status,
        TXK_E_CONFLICT | TXK_E_BLOCKED | TXK_E_COLLECTING | TXK_E_LOG_FULL
    )
    .into()
}

impl From<Cause> for Code {
    fn from(error: Cause) -> Self {
        Self(match error {
            Cause::Conflict => TXK_E_CONFLICT,
            Cause::Blocked => TXK_E_BLOCKED,
            Cause::Collecting => TXK_E_COLLECTING,
            Cause::LogFull => TXK_E_LOG_FULL,
            Cause::HeapFull => TXK_E_HEAP_FULL,
            Cause::TableFull => TXK_E_TABLE_FULL,
            Cause::TooLarge(_) => TXK_E_TOO_LARGE,
            Cause::NoSuchTable => TXK_E_NO_TABLE,
            Cause::WrongIndex => TXK_E_WRONG_INDEX,
            Cause::ReadOnly => TXK_E_READ_ONLY,
            Cause::NeedsSnapshot => TXK_E_NEEDS_SNAPSHOT,
            Cause::NoTransaction => TXK_E_NO_TXN,
            Cause::UnknownTimestamp => TXK_E_RANGE,
            Cause::Stopped => TXK_E_STOPPED,
            Cause::ClockExhausted => TXK_E_CLOCK_EXHAUSTED,
            _ if error.is_transient() => TXK_E_BLOCKED,
            _ => TXK_E_STATE,
        })
    }
}

impl From<JoinError> for Code {
    fn from(error: JoinError) -> Self {
        match error {
            JoinError::Full(_) => Self(TXK_E_FULL),
            JoinError::Memory(error) => error.into(),
            _ => Self(TXK_E_STATE),
        }
    }
}

/// Puts the cause in `detail`, and gives its status.
#[cold]
pub(super) fn explain(detail: Detail, error: JournalError<DiskError<FileName>>) -> Code {
    let code = match error {
        JournalError::Disk(cause) => {
            return detail.fail_in_system(TXK_E_SYSTEM, cause.number(), cause);
        }
        JournalError::Missing(_) | JournalError::Damaged(..) => TXK_E_DAMAGED,
        JournalError::Table(..) => TXK_E_CONFIG,
        JournalError::HeapFull => TXK_E_HEAP_FULL,
        JournalError::Buffer(_) => TXK_E_SHORT_BUFFER,
        JournalError::Worker(cause) => Code::from(cause).0,
        JournalError::Stopped => TXK_E_STOPPED,
        _ => TXK_E_STATE,
    };
    detail.fail(code, error)
}
