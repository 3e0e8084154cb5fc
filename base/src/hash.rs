//! XXH3-64, whose values are fixed by its specification and so may appear in formats.

use twox_hash::XxHash3_64;

/// The checksum of `bytes`. It detects accidents such as torn reads, not forgery.
#[inline]
pub fn checksum(bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot(bytes)
}

/// A hash of `bytes` that differs with `seed`, for tables whose keys come from users.
#[inline]
pub fn hash(seed: u64, bytes: &[u8]) -> u64 {
    XxHash3_64::oneshot_with_seed(seed, bytes)
}
