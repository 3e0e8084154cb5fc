//! Operations and their results.

use raft_batch::{Bulk, Operation, Reason, Results};

use crate::numbering::Numbering;
use crate::outcome::{TXK_ABORTED, TXK_COMMITTED};
use crate::pointers::{self, txk_bytes};
use crate::status::{RANGE, Status, txk_detail};

/// Gives the key's value.
pub const TXK_RAFT_GET: u32 = 1;
/// Sets the key to `value`.
pub const TXK_RAFT_PUT: u32 = 2;
/// Removes the key.
pub const TXK_RAFT_DELETE: u32 = 3;
/// Adds `amount` to the key's value, a 64-bit decimal number, and gives the sum. A missing key
/// counts as 0.
pub const TXK_RAFT_ADD: u32 = 4;
/// Fails the transaction unless the key has `value`.
pub const TXK_RAFT_CHECK: u32 = 5;
/// Fails the transaction unless the key is missing.
pub const TXK_RAFT_CHECK_MISSING: u32 = 6;
/// Fails the transaction unless the key has a value that starts with `value`.
pub const TXK_RAFT_CHECK_START: u32 = 7;

/// One step of a transaction, which sees the steps before it. The fields that its kind does not
/// name are not read.
#[repr(C)]
pub struct txk_raft_operation {
    /// From `TXK_RAFT_GET` to `TXK_RAFT_CHECK_START`.
    pub kind: u32,
    /// The key.
    pub key: txk_bytes,
    /// What to put, or check for.
    pub value: txk_bytes,
    /// What to add.
    pub amount: i64,
}

impl txk_raft_operation {
    #[inline]
    unsafe fn get<'a>(&self) -> Status<Operation<'a>> {
        let key = self.key.get()?;
        Ok(match self.kind {
            TXK_RAFT_GET => Operation::Get(key),
            TXK_RAFT_PUT => Operation::Put(key, self.value.get()?),
            TXK_RAFT_DELETE => Operation::Delete(key),
            TXK_RAFT_ADD => Operation::Add(key, self.amount),
            TXK_RAFT_CHECK => Operation::Check(key, Some(self.value.get()?)),
            TXK_RAFT_CHECK_MISSING => Operation::Check(key, None),
            TXK_RAFT_CHECK_START => Operation::CheckStart(key, self.value.get()?),
            _ => return Err(RANGE),
        })
    }
}

/// One transaction of a request.
#[repr(C)]
pub struct txk_raft_transaction {
    /// Its steps.
    pub operations: *const txk_raft_operation,
    /// How many there are.
    pub count: usize,
}

impl txk_raft_transaction {
    #[inline]
    pub(super) unsafe fn check(&self) -> Status {
        let operations = pointers::inputs(self.operations, self.count)?;
        operations.iter().try_for_each(|one| one.get().map(drop))
    }

    /// For use after `check`, since it leaves out what that would refuse.
    #[inline]
    pub(super) unsafe fn checked_operations(&self) -> impl Iterator<Item = Operation<'_>> {
        let operations = pointers::inputs(self.operations, self.count).unwrap_or_default();
        operations.iter().filter_map(|one| one.get().ok())
    }
}

/// Each transaction commits or fails by itself, and sees those before it that committed.
pub const TXK_RAFT_BULK_SEPARATE: u32 = 1;
/// If one transaction fails, none commits.
pub const TXK_RAFT_BULK_ALL_OR_NOTHING: u32 = 2;

pub(super) const BULKS: Numbering<Bulk> = Numbering(&[
    (TXK_RAFT_BULK_SEPARATE, Bulk::Separate),
    (TXK_RAFT_BULK_ALL_OR_NOTHING, Bulk::AllOrNothing),
]);

/// A check found something else.
pub const TXK_RAFT_REASON_CHECK_FAILED: u32 = 1;
/// An add found a value that is not a 64-bit decimal number.
pub const TXK_RAFT_REASON_NOT_A_NUMBER: u32 = 2;
/// The sum of an add does not fit in 64 bits.
pub const TXK_RAFT_REASON_OVERFLOW: u32 = 3;
/// The store has no room for the write.
pub const TXK_RAFT_REASON_FULL: u32 = 4;
/// A key is over `max_key_bytes`.
pub const TXK_RAFT_REASON_KEY_TOO_LARGE: u32 = 5;
/// A value is over `max_value_bytes`.
pub const TXK_RAFT_REASON_VALUE_TOO_LARGE: u32 = 6;
/// The values that the request gives are over `max_request_bytes`.
pub const TXK_RAFT_REASON_REPLY_TOO_LARGE: u32 = 7;
/// Another transaction of an all-or-nothing request failed.
pub const TXK_RAFT_REASON_OTHER_FAILED: u32 = 8;

const REASONS: Numbering<Reason> = Numbering(&[
    (TXK_RAFT_REASON_CHECK_FAILED, Reason::CheckFailed),
    (TXK_RAFT_REASON_NOT_A_NUMBER, Reason::NotANumber),
    (TXK_RAFT_REASON_OVERFLOW, Reason::Overflow),
    (TXK_RAFT_REASON_FULL, Reason::Full),
    (TXK_RAFT_REASON_KEY_TOO_LARGE, Reason::KeyTooLarge),
    (TXK_RAFT_REASON_VALUE_TOO_LARGE, Reason::ValueTooLarge),
    (TXK_RAFT_REASON_REPLY_TOO_LARGE, Reason::ReplyTooLarge),
    (TXK_RAFT_REASON_OTHER_FAILED, Reason::OtherFailed),
]);

/// How one transaction of an answered request ended.
#[derive(Default)]
#[repr(C)]
pub struct txk_raft_result {
    /// `TXK_COMMITTED` or `TXK_ABORTED`.
    pub outcome: u32,
    /// If it aborted, one of `TXK_RAFT_REASON_`; else 0. Later versions may add more.
    pub reason: u32,
    /// If it aborted, the place of the operation at fault, from 0.
    pub operation: usize,
    /// What a failed check or add found, cut to 256 bytes or to the room left in the reply. `data`
    /// is NULL for a missing key, and in any other case.
    pub found: txk_bytes,
    /// Where its values start among those of `txk_raft_client_values`.
    pub first_value: usize,
    /// How many it has: one for each get and add if it committed, and else none.
    pub value_count: usize,
}

impl txk_raft_result {
    #[inline]
    pub(super) fn list(results: Results<'_>) -> impl Iterator<Item = Self> {
        let mut first_value = 0;
        results.map(move |result| {
            let mut this = Self {
                first_value,
                ..Self::default()
            };
            match result {
                Ok(values) => (this.outcome, this.value_count) = (TXK_COMMITTED, values.count()),
                Err(rejection) => {
                    (this.outcome, this.reason) = (TXK_ABORTED, REASONS.number(rejection.reason));
                    this.operation = rejection.operation;
                    this.found = txk_bytes::optional(rejection.found);
                }
            }
            first_value += this.value_count;
            this
        })
    }
}

/// Puts one of `TXK_RAFT_REASON_` into words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_reason_describe(reason: u32, words: *mut txk_detail) -> i32 {
    REASONS.describe(reason, words)
}
