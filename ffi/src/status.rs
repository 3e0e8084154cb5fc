//! What every call returns. A number is never given another meaning.

use core::ffi::c_char;
use core::fmt::{self, Write};

use txkit_base::{ConfigError, DecodeError, MemoryError, MessageError, SubmitError};

/// Success.
pub const TXK_OK: i32 = 0;
/// Nothing is ready yet; or, from a question, no.
pub const TXK_NOT_READY: i32 = 1;
/// A required pointer is NULL.
pub const TXK_E_NULL: i32 = -1;
/// A pointer is not aligned for its type or layout.
pub const TXK_E_MISALIGNED: i32 = -2;
/// The memory is smaller than its layout.
pub const TXK_E_SHORT_MEMORY: i32 = -3;
/// The handle is of another type, or its memory was moved.
pub const TXK_E_HANDLE: i32 = -4;
/// The handle has been destroyed.
pub const TXK_E_DESTROYED: i32 = -5;
/// A callback used the handle that called it.
pub const TXK_E_BUSY: i32 = -6;
/// The library found a fault of its own; destroy the handle.
pub const TXK_E_PANIC: i32 = -7;
/// An enum, flag, index or length is out of range.
pub const TXK_E_RANGE: i32 = -8;
/// No version of the struct has this size, or it sets fields that this library lacks.
pub const TXK_E_STRUCT_SIZE: i32 = -9;
/// A setting is invalid; the config's check function says which.
pub const TXK_E_CONFIG: i32 = -10;
/// The buffer is too small; the length output says what is needed.
pub const TXK_E_SHORT_BUFFER: i32 = -11;
/// There is no room now; drain or release something and try again.
pub const TXK_E_FULL: i32 = -12;
/// It is over a limit, and will never fit.
pub const TXK_E_TOO_LARGE: i32 = -13;
/// The bytes are not a valid message.
pub const TXK_E_MALFORMED: i32 = -14;
/// There is no such transaction.
pub const TXK_E_NO_TXN: i32 = -15;
/// The call does not suit the handle's present state.
pub const TXK_E_STATE: i32 = -16;
/// The peer is gone.
pub const TXK_E_DISCONNECTED: i32 = -17;
/// An access is outside its region, or its key is wrong.
pub const TXK_E_ACCESS: i32 = -18;
/// The device reported a failure.
pub const TXK_E_DEVICE: i32 = -19;
/// The operating system refused; the detail says why.
pub const TXK_E_SYSTEM: i32 = -20;
/// The peer speaks another protocol or version.
pub const TXK_E_PROTOCOL: i32 = -21;
/// This node is not the leader, or knows none.
pub const TXK_E_NOT_LEADER: i32 = -22;
/// The members or the leader are changing; try again afterwards.
pub const TXK_E_CHANGING: i32 = -23;
/// Only a voter can lead, and a cluster needs one.
pub const TXK_E_NOT_VOTER: i32 = -24;
/// It comes from another cluster.
pub const TXK_E_OTHER_CLUSTER: i32 = -25;
/// The message is meant for another node.
pub const TXK_E_OTHER_NODE: i32 = -26;
/// It does not follow from what came before it; a record or the snapshot is missing.
pub const TXK_E_GAP: i32 = -27;
/// The store still has a worker or a journal, or a log is being flushed.
pub const TXK_E_IN_USE: i32 = -28;
/// A key or value points into the store's or client's own memory; copy it first.
pub const TXK_E_OVERLAP: i32 = -29;
/// The transaction conflicts with another; run it again.
pub const TXK_E_CONFLICT: i32 = -30;
/// Another worker's transaction has not ended; let that run, and try again.
pub const TXK_E_BLOCKED: i32 = -31;
/// There is no room until old versions are collected; try again.
pub const TXK_E_COLLECTING: i32 = -32;
/// The worker's log buffer is full; try again once its log is flushed.
pub const TXK_E_LOG_FULL: i32 = -33;
/// The heap is full; delete records, or raise heap_bytes.
pub const TXK_E_HEAP_FULL: i32 = -34;
/// The table is full; delete records, or raise max_records.
pub const TXK_E_TABLE_FULL: i32 = -35;
/// There is no such table.
pub const TXK_E_NO_TABLE: i32 = -36;
/// The table's index does not offer this operation.
pub const TXK_E_WRONG_INDEX: i32 = -37;
/// A snapshot cannot write.
pub const TXK_E_READ_ONLY: i32 = -38;
/// Only a snapshot can visit a whole table.
pub const TXK_E_NEEDS_SNAPSHOT: i32 = -39;
/// The store or replica was stopped or closed, or a write to its disk failed.
pub const TXK_E_STOPPED: i32 = -40;
/// The store has used up its timestamps.
pub const TXK_E_CLOCK_EXHAUSTED: i32 = -41;
/// A stored file is missing or damaged; the detail says which.
pub const TXK_E_DAMAGED: i32 = -42;
/// The transaction has neither opened nor set the key.
pub const TXK_E_NOT_OPENED: i32 = -43;
/// The client's arena is full; end other transactions, or raise arena_bytes.
pub const TXK_E_ARENA_FULL: i32 = -44;
/// The server cannot hold transactions; the detail says why.
pub const TXK_E_UNFIT: i32 = -45;
/// The object is being coordinated, or its last decision has not been polled; try again.
pub const TXK_E_FROZEN: i32 = -46;
/// The replica's store is full; delete keys, or raise arena_bytes or max_keys.
pub const TXK_E_STORE_FULL: i32 = -47;

/// What a status means.
///
/// Ownership: the string is static.
#[unsafe(no_mangle)]
pub extern "C" fn txk_strerror(status: i32) -> *const c_char {
    let text = match status {
        TXK_OK => c"success",
        TXK_NOT_READY => c"nothing is ready yet",
        TXK_E_NULL => c"a required pointer is NULL",
        TXK_E_MISALIGNED => c"a pointer is not aligned for its type or layout",
        TXK_E_SHORT_MEMORY => c"the memory is smaller than its layout",
        TXK_E_HANDLE => c"the handle is of another type, or its memory was moved",
        TXK_E_DESTROYED => c"the handle has been destroyed",
        TXK_E_BUSY => c"a callback used the handle that called it",
        TXK_E_PANIC => c"the library found a fault of its own; destroy the handle",
        TXK_E_RANGE => c"an enum, flag, index or length is out of range",
        TXK_E_STRUCT_SIZE => {
            c"no version of the struct has this size, or it sets fields that this library lacks"
        }
        TXK_E_CONFIG => c"a setting is invalid; the config's check function says which",
        TXK_E_SHORT_BUFFER => c"the buffer is too small; the length output says what is needed",
        TXK_E_FULL => c"there is no room now; drain or release something and try again",
        TXK_E_TOO_LARGE => c"it is over a limit, and will never fit",
        TXK_E_MALFORMED => c"the bytes are not a valid message",
        TXK_E_NO_TXN => c"there is no such transaction",
        TXK_E_STATE => c"the call does not suit the handle's present state",
        TXK_E_DISCONNECTED => c"the peer is gone",
        TXK_E_ACCESS => c"an access is outside its region, or its key is wrong",
        TXK_E_DEVICE => c"the device reported a failure",
        TXK_E_SYSTEM => c"the operating system refused; the detail says why",
        TXK_E_PROTOCOL => c"the peer speaks another protocol or version",
        #[cfg(feature = "raft")]
        TXK_E_NOT_LEADER => c"this node is not the leader, or knows none",
        #[cfg(feature = "raft")]
        TXK_E_CHANGING => c"the members or the leader are changing; try again afterwards",
        #[cfg(feature = "raft")]
        TXK_E_NOT_VOTER => c"only a voter can lead, and a cluster needs one",
        #[cfg(feature = "raft")]
        TXK_E_OTHER_CLUSTER => c"it comes from another cluster",
        #[cfg(feature = "raft")]
        TXK_E_OTHER_NODE => c"the message is meant for another node",
        #[cfg(feature = "raft")]
        TXK_E_GAP => {
            c"it does not follow from what came before it; a record or the snapshot is missing"
        }
        #[cfg(feature = "cicada")]
        TXK_E_IN_USE => c"the store still has a worker or a journal, or a log is being flushed",
        #[cfg(any(feature = "cicada", feature = "dstm"))]
        TXK_E_OVERLAP => {
            c"a key or value points into the store's or client's own memory; copy it first"
        }
        #[cfg(feature = "cicada")]
        TXK_E_CONFLICT => c"the transaction conflicts with another; run it again",
        #[cfg(feature = "cicada")]
        TXK_E_BLOCKED => c"another worker's transaction has not ended; let that run, and try again",
        #[cfg(feature = "cicada")]
        TXK_E_COLLECTING => c"there is no room until old versions are collected; try again",
        #[cfg(feature = "cicada")]
        TXK_E_LOG_FULL => c"the worker's log buffer is full; try again once its log is flushed",
        #[cfg(feature = "cicada")]
        TXK_E_HEAP_FULL => c"the heap is full; delete records, or raise heap_bytes",
        #[cfg(feature = "cicada")]
        TXK_E_TABLE_FULL => c"the table is full; delete records, or raise max_records",
        #[cfg(feature = "cicada")]
        TXK_E_NO_TABLE => c"there is no such table",
        #[cfg(feature = "cicada")]
        TXK_E_WRONG_INDEX => c"the table's index does not offer this operation",
        #[cfg(feature = "cicada")]
        TXK_E_READ_ONLY => c"a snapshot cannot write",
        #[cfg(feature = "cicada")]
        TXK_E_NEEDS_SNAPSHOT => c"only a snapshot can visit a whole table",
        #[cfg(any(feature = "cicada", feature = "segment"))]
        TXK_E_STOPPED => {
            c"the store or replica was stopped or closed, or a write to its disk failed"
        }
        #[cfg(feature = "cicada")]
        TXK_E_CLOCK_EXHAUSTED => c"the store has used up its timestamps",
        #[cfg(any(feature = "cicada", feature = "raft"))]
        TXK_E_DAMAGED => c"a stored file is missing or damaged; the detail says which",
        #[cfg(feature = "dstm")]
        TXK_E_NOT_OPENED => c"the transaction has neither opened nor set the key",
        #[cfg(feature = "dstm")]
        TXK_E_ARENA_FULL => {
            c"the client's arena is full; end other transactions, or raise arena_bytes"
        }
        #[cfg(feature = "dstm")]
        TXK_E_UNFIT => c"the server cannot hold transactions; the detail says why",
        #[cfg(feature = "segment")]
        TXK_E_FROZEN => {
            c"the object is being coordinated, or its last decision has not been polled; try again"
        }
        #[cfg(feature = "raft")]
        TXK_E_STORE_FULL => {
            c"the replica's store is full; delete keys, or raise arena_bytes or max_keys"
        }
        _ => c"unknown status",
    };
    text.as_ptr()
}

/// Words for a failure whose status cannot name the cause. It may be NULL where a call has other
/// work to do.
#[repr(C)]
pub struct txk_detail {
    /// UTF-8, with a terminator.
    pub text: [c_char; 256],
    /// The `errno` value, if the operating system gave one; else 0.
    pub os_error: i32,
}

/// Any status but success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Code(pub(crate) i32);

pub(crate) type Status<T = ()> = Result<T, Code>;

pub(crate) const NOT_READY: Code = Code(TXK_NOT_READY);
pub(crate) const RANGE: Code = Code(TXK_E_RANGE);

/// The answer to a question.
#[inline]
pub(crate) fn ready(yes: bool) -> Status {
    if yes { Ok(()) } else { Err(NOT_READY) }
}

#[inline]
pub(crate) fn flag(value: impl Into<u64>) -> Status<bool> {
    let value = value.into();
    (value <= 1).then_some(value == 1).ok_or(RANGE)
}

impl From<MemoryError> for Code {
    fn from(error: MemoryError) -> Self {
        Self(match error {
            MemoryError::TooSmall { .. } => TXK_E_SHORT_MEMORY,
            MemoryError::Misaligned { .. } => TXK_E_MISALIGNED,
            _ => TXK_E_CONFIG,
        })
    }
}

impl From<ConfigError> for Code {
    fn from(_: ConfigError) -> Self {
        Self(TXK_E_CONFIG)
    }
}

impl From<DecodeError> for Code {
    fn from(_: DecodeError) -> Self {
        Self(TXK_E_MALFORMED)
    }
}

impl From<MessageError> for Code {
    fn from(error: MessageError) -> Self {
        Self(match error {
            MessageError::Full => TXK_E_FULL,
            MessageError::OtherCluster(_) => TXK_E_OTHER_CLUSTER,
            MessageError::OtherNode(_) => TXK_E_OTHER_NODE,
            _ => TXK_E_MALFORMED,
        })
    }
}

impl From<SubmitError> for Code {
    fn from(error: SubmitError) -> Self {
        Self(match error {
            SubmitError::Full => TXK_E_FULL,
            _ => TXK_E_TOO_LARGE,
        })
    }
}

/// Where a cause goes, if the caller wants it.
#[derive(Clone, Copy)]
pub(crate) struct Detail(*mut txk_detail);

impl Detail {
    pub(crate) const NONE: Self = Self(core::ptr::null_mut());

    pub(crate) unsafe fn new(detail: *mut txk_detail) -> Self {
        Self(detail)
    }

    /// Tells the caller `cause`, cut to fit, and returns `code`.
    #[cold]
    pub(crate) fn fail(self, code: i32, cause: impl fmt::Display) -> Code {
        self.fail_in_system(code, None, cause)
    }

    #[cold]
    pub(crate) fn fail_in_system(
        self,
        code: i32,
        os_error: Option<i32>,
        cause: impl fmt::Display,
    ) -> Code {
        let os_error = os_error.unwrap_or(0);
        if !self.0.is_null() {
            // SAFETY: `new` was promised a valid pointer.
            unsafe {
                self.0.write_unaligned(txk_detail {
                    os_error,
                    ..txk_detail::of(cause)
                })
            };
        }
        Code(code)
    }

    /// Names the rule that a config breaks.
    pub(crate) fn refuse(self, error: ConfigError) -> Code {
        self.fail(TXK_E_CONFIG, error)
    }

    /// Narrows the setting called `name`.
    pub(crate) fn fit<T: TryFrom<U>, U>(self, value: U, name: &str) -> Status<T> {
        T::try_from(value).map_err(|_| self.fail(TXK_E_CONFIG, format_args!("{name} is too large")))
    }
}

impl txk_detail {
    pub(crate) fn of(words: impl fmt::Display) -> Self {
        struct Cursor<'a>(&'a mut [c_char]);

        impl Write for Cursor<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                text.chars().try_for_each(|letter| {
                    let rest = core::mem::take(&mut self.0);
                    let (place, rest) = rest
                        .split_at_mut_checked(letter.len_utf8())
                        .ok_or(fmt::Error)?;
                    let mut bytes = [0; 4];
                    letter.encode_utf8(&mut bytes);
                    place
                        .iter_mut()
                        .zip(bytes)
                        .for_each(|(to, byte)| *to = byte as c_char);
                    self.0 = rest;
                    Ok(())
                })
            }
        }

        let mut text = [0; 256];
        // An error only means that the text was cut.
        let _ = write!(Cursor(&mut text[..255]), "{words}");
        Self { text, os_error: 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_detail_is_cut_between_letters() {
        let text = txk_detail::of(format_args!("{:é<200}", "")).text;
        assert_eq!(text.iter().position(|&byte| byte == 0), Some(254));
    }
}
