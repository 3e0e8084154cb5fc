//! The memcached text protocol.

use core::ffi::c_void;

use dstm_kv::Name;
use dstm_kv::memcached::{self, Listed};
use txkit_base::Writer;

use super::command::{checked_command, decode_reply, txk_dstm_command, txk_dstm_reply};
use super::errors::{fit, whole};
use super::names::txk_dstm_name;
use crate::panic::guard;
use crate::pointers::{self, Out, OutBuffer};
use crate::status::{Detail, Status, txk_detail};

/// The line names an item.
pub const TXK_DSTM_LISTED_NAME: u32 = 1;
/// The server is listing for someone else. Ask again shortly.
pub const TXK_DSTM_LISTED_BUSY: u32 = 2;
/// There are no more.
pub const TXK_DSTM_LISTED_END: u32 = 3;

/// A line of memcached's list of items.
#[repr(C)]
pub struct txk_dstm_listed {
    /// One of `TXK_DSTM_LISTED_`.
    pub kind: u32,
    /// For `TXK_DSTM_LISTED_NAME`. It may be under any prefix, and is empty if too long for txkit's.
    pub name: txk_dstm_name,
}

fn copy(request: &[u8], out: OutBuffer<'_>) -> Status {
    out.encode(|buffer| {
        let mut writer = Writer::new(buffer);
        writer.bytes(request);
        writer.finish()
    })
}

/// Encodes what is sent first on a connection to memcached.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_memcached_encode_settings(
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| copy(memcached::SETTINGS, OutBuffer::new(buffer, capacity, len)?))
}

/// Decodes the answer to that: `TXK_OK` if the server can hold transactions with items of
/// `max_item_bytes`, or else `TXK_E_UNFIT`, and `detail` names the setting to change.
///
/// Every decoder looks at the start of `bytes`, and sets `used` to how many it took. `TXK_NOT_READY`
/// asks for the same bytes with more after them. After `TXK_E_MALFORMED`, close the connection, and
/// report its commands as lost.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_memcached_decode_settings(
    bytes: *const c_void,
    len: usize,
    max_item_bytes: u32,
    used: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (bytes, used) = (pointers::bytes(bytes, len)?, Out::new(used)?);
        let decoded = memcached::decode_settings(bytes, max_item_bytes);
        used.set(fit(decoded, Detail::new(detail))?.1)
    })
}

/// Encodes a command. Replies come in the order of the commands.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_memcached_encode(
    command: *const txk_dstm_command,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| {
        let command = checked_command(command)?;
        OutBuffer::new(buffer, capacity, len)?.encode(|buffer| memcached::encode(command, buffer))
    })
}

/// Decodes a reply that came on `connection`. `is_get` is 1 if its command was `TXK_DSTM_GET`, and
/// else 0. `txk_dstm_memcached_decode_settings` has the rules of decoding.
///
/// Ownership: the reply points into `bytes`, which stay yours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_memcached_decode(
    bytes: *const c_void,
    len: usize,
    is_get: u32,
    connection: u64,
    reply: *mut txk_dstm_reply,
    used: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    decode_reply(bytes, len, is_get, reply, used, detail, |bytes, is_get| {
        memcached::decode(bytes, is_get, connection)
    })
}

/// Encodes a request for the names of all items. Send nothing else until they have come.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_memcached_encode_list(
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    guard(|| copy(memcached::LIST, OutBuffer::new(buffer, capacity, len)?))
}

/// Decodes the next line of the answer to that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_memcached_decode_name(
    bytes: *const c_void,
    len: usize,
    listed: *mut txk_dstm_listed,
    used: *mut usize,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (listed, used) = (Out::new(listed)?, Out::new(used)?);
        let decoded = memcached::decode_name(pointers::bytes(bytes, len)?);
        let (line, len) = whole(decoded, Detail::new(detail))?;
        let (kind, name) = match line {
            Listed::Name(name) => (TXK_DSTM_LISTED_NAME, name),
            Listed::Busy => (TXK_DSTM_LISTED_BUSY, Name::default()),
            Listed::End => (TXK_DSTM_LISTED_END, Name::default()),
        };
        listed.set(txk_dstm_listed {
            kind,
            name: name.into(),
        })?;
        used.set(len)
    })
}
