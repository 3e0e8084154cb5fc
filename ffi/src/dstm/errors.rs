//! The status of each of the core's failures.

use dstm_kv::{CallError, Decoded, Unfit};

use crate::status::{
    Code, Detail, NOT_READY, Status, TXK_E_ARENA_FULL, TXK_E_FULL, TXK_E_MALFORMED,
    TXK_E_NOT_OPENED, TXK_E_STATE, TXK_E_TOO_LARGE, TXK_E_UNFIT,
};

impl From<CallError> for Code {
    fn from(error: CallError) -> Self {
        Self(match error {
            CallError::Full => TXK_E_FULL,
            CallError::ArenaFull => TXK_E_ARENA_FULL,
            CallError::TooLarge(_) => TXK_E_TOO_LARGE,
            CallError::NotOpened => TXK_E_NOT_OPENED,
            _ => TXK_E_STATE,
        })
    }
}

/// What a decoder found, and how many bytes that took.
#[inline]
pub(super) fn whole<T>(decoded: Decoded<'_, T>, detail: Detail) -> Status<(T, usize)> {
    let found = decoded.map_err(|error| detail.fail(TXK_E_MALFORMED, error))?;
    found.ok_or(NOT_READY)
}

/// The same, for a server's account of its settings.
pub(super) fn fit<T>(decoded: Decoded<'_, Result<T, Unfit>>, detail: Detail) -> Status<(T, usize)> {
    let (verdict, len) = whole(decoded, detail)?;
    Ok((verdict.map_err(|why| detail.fail(TXK_E_UNFIT, why))?, len))
}
