//! How a transaction ends, in every protocol.

use core::fmt::Display;

use crate::status::txk_detail;

/// A read has its values; a write is visible to every read that starts from now on.
pub const TXK_COMMITTED: u32 = 0;
/// Nothing changed, and nothing will.
pub const TXK_ABORTED: u32 = 1;
/// The write has taken effect or may yet, as a whole or not at all.
pub const TXK_UNKNOWN: u32 = 2;

#[inline]
pub(crate) fn words_of_unknown(cause: &dyn Display) -> txk_detail {
    txk_detail::of(format_args!("{cause}; it may have committed"))
}
