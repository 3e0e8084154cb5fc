//! `ramp-core`: Read Atomic transactions.

pub mod counters;

pub mod client;
pub mod client_config;
pub mod outcome;
pub mod partition;
pub mod partition_config;
pub mod storage;

use core::ffi::{c_char, c_void};

use ramp_core::{Algorithm, MAX_PARTITIONS};

use crate::panic::guard;
use crate::pointers::{Out, bytes, text};
use crate::status::{RANGE, Status, ready};

/// RAMP-Fast: eight bytes of metadata for each key of a write; a read mostly takes one round.
pub const TXK_RAMP_FAST: u32 = 0;
/// RAMP-Small: no metadata about keys; a read takes two rounds.
pub const TXK_RAMP_SMALL: u32 = 1;
/// RAMP-Hybrid: a Bloom filter of the keys.
pub const TXK_RAMP_HYBRID: u32 = 2;
/// The most partitions in a cluster.
pub const TXK_RAMP_MAX_PARTITIONS: u32 = 128;
/// How the handshakes of `txkit ramp serve` name RAMP.
pub const TXK_RAMP_PROTOCOL: u64 = 0x0001_0000_706d_6172;

const _: () = assert!(TXK_RAMP_MAX_PARTITIONS == MAX_PARTITIONS as u32);

/// `partition`, if it is one of `partitions`.
#[inline]
fn position(partition: u32, partitions: u16) -> Status<u16> {
    (partition < partitions.into())
        .then_some(partition as u16)
        .ok_or(RANGE)
}

/// "fast", "small" or "hybrid".
///
/// Ownership: the string is static.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_algorithm_name(algorithm: u32, name: *mut *const c_char) -> i32 {
    let names = [c"fast", c"small", c"hybrid"];
    guard(|| Out::new(name)?.set(names.get(algorithm as usize).ok_or(RANGE)?.as_ptr()))
}

/// The algorithm called `name`, in any letter case, or `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_algorithm_parse(name: *const c_char, algorithm: *mut u32) -> i32 {
    guard(|| Out::new(algorithm)?.set(text(name)?.parse::<Algorithm>().map_err(|_| RANGE)? as u32))
}

/// The hash that places a key, and stands for it in an address cache.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_fingerprint(
    key: *const c_void,
    key_len: usize,
    fingerprint: *mut u64,
) -> i32 {
    guard(|| Out::new(fingerprint)?.set(ramp_core::fingerprint(bytes(key, key_len)?)))
}

/// Which of `partitions` holds a key.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_of(
    key: *const c_void,
    key_len: usize,
    partitions: u32,
    partition: *mut u32,
) -> i32 {
    guard(|| {
        let last = position(partitions.wrapping_sub(1), MAX_PARTITIONS)?;
        Out::new(partition)?.set(ramp_core::partition_of(bytes(key, key_len)?, last + 1).into())
    })
}

/// `TXK_OK` if the bytes claim to be a RAMP message; else `TXK_NOT_READY`. No message of Raft does, so
/// the two can share a connection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_is_message(message: *const c_void, len: usize) -> i32 {
    guard(|| ready(ramp_core::is_message(bytes(message, len)?)))
}
