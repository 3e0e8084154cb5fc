//! The Redis protocol.

use core::ffi::{c_char, c_void};

use dstm_kv::redis::{self, Session};

use super::command::{checked_command, decode_reply, txk_dstm_command, txk_dstm_reply};
use super::errors::{fit, whole};
use super::names::checked_prefix;
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Out, OutArray, OutBuffer, txk_bytes};
use crate::status::{Detail, txk_detail};

/// Encodes the commands for one connection to Redis, once that has been greeted.
pub struct txk_dstm_redis_session(Session);

impl Handle for txk_dstm_redis_session {
    const NAME: &'static [u8; 8] = b"dstm-red";
}

/// Encodes what is sent first on a connection to Redis. `password` is NULL if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_encode_greeting(
    password: *const txk_bytes,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let password = pointers::optional(password, |given| pointers::input(given)?.get())?;
        OutBuffer::new(buffer, capacity, len)?
            .encode(|buffer| redis::encode_greeting(password, buffer))
    })
}

/// The memory that a session needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_session_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_dstm_redis_session>(NO_EXTRA, size, align))
}

/// Decodes the answers to the greeting, and on `TXK_OK` has made a session for clients with this
/// `prefix`. It fails as `txk_dstm_memcached_decode_settings` does, which has the rules of decoding.
///
/// Ownership: `memory` is the session's until it is destroyed. It keeps no other pointer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_session_init(
    memory: *mut c_void,
    memory_len: usize,
    prefix: *const c_char,
    bytes: *const c_void,
    len: usize,
    used: *mut usize,
    session: *mut *mut txk_dstm_redis_session,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (vacancy, used) = (Vacancy::new(memory, memory_len, session)?, Out::new(used)?);
        let decoded =
            Session::decode_greeting(pointers::bytes(bytes, len)?, &checked_prefix(prefix)?);
        let (session, len) = fit(decoded, Detail::new(detail))?;
        used.set(len)?;
        vacancy.fill(txk_dstm_redis_session(session))
    })
}

/// Ends a session.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_session_destroy(
    session: *mut txk_dstm_redis_session,
) -> i32 {
    handle::destroy(session)
}

/// Encodes a command. Replies come in the order of the commands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_session_encode(
    session: *mut txk_dstm_redis_session,
    command: *const txk_dstm_command,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    with(session, |this| {
        let command = checked_command(command)?;
        OutBuffer::new(buffer, capacity, len)?.encode(|buffer| this.0.encode(command, buffer))
    })
}

/// As `txk_dstm_memcached_decode`, for Redis.
///
/// Ownership: the reply points into `bytes`, which stay yours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_decode(
    bytes: *const c_void,
    len: usize,
    is_get: u32,
    connection: u64,
    reply: *mut txk_dstm_reply,
    used: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    decode_reply(bytes, len, is_get, reply, used, detail, |bytes, is_get| {
        redis::decode(bytes, is_get, connection)
    })
}

/// Encodes a request for more of the names under `prefix`. The first cursor is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_encode_list(
    prefix: *const c_char,
    cursor: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let prefix = checked_prefix(prefix)?;
        OutBuffer::new(buffer, capacity, len)?
            .encode(|buffer| redis::encode_list(&prefix, cursor, buffer))
    })
}

/// Decodes the answer to that: some names, and the next cursor, which is 0 after the last.
///
/// Ownership: the names point into `bytes`, which stay yours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_redis_decode_list(
    bytes: *const c_void,
    len: usize,
    names: *mut txk_bytes,
    capacity: usize,
    count: *mut usize,
    cursor: *mut u64,
    used: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (bytes, mut names) = (
            pointers::bytes(bytes, len)?,
            OutArray::new(names, capacity, count)?,
        );
        let (cursor, used, mut count) = (Out::new(cursor)?, Out::new(used)?, 0);
        let decoded = redis::decode_list(bytes, |name| {
            names.put(count, txk_bytes::new(name));
            count += 1;
        });
        let (next, len) = whole(decoded, Detail::new(detail))?;
        names.finish(count)?;
        cursor.set(next)?;
        used.set(len)
    })
}
