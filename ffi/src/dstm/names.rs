//! The names of items.

use core::ffi::{c_char, c_void};

use dstm_kv::{MAX_NAME_BYTES, Name, Prefix};

use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{Code, NOT_READY, RANGE, Status, TXK_E_TOO_LARGE};

/// The longest name of an item.
pub const TXK_DSTM_MAX_NAME_BYTES: usize = 250;
/// The longest prefix.
pub const TXK_DSTM_MAX_PREFIX_BYTES: usize = 64;
/// How many passes a sweep has.
pub const TXK_DSTM_SWEEP_PASSES: u32 = 3;

const _: () = assert!(TXK_DSTM_MAX_NAME_BYTES == MAX_NAME_BYTES);

/// The name of an item.
#[repr(C)]
pub struct txk_dstm_name {
    /// Up to `TXK_DSTM_MAX_NAME_BYTES`.
    pub len: usize,
    /// That many bytes, and a terminator.
    pub text: [c_char; 256],
}

/// `bytes` as a C string. They must be fewer than `N`.
pub(super) fn terminated<const N: usize>(bytes: &[u8]) -> [c_char; N] {
    core::array::from_fn(|at| bytes.get(at).map_or(0, |&byte| byte as c_char))
}

impl From<Name> for txk_dstm_name {
    fn from(name: Name) -> Self {
        Self {
            len: name.len(),
            text: terminated(&name),
        }
    }
}

pub(super) unsafe fn checked_prefix(prefix: *const c_char) -> Status<Prefix> {
    Prefix::new(pointers::text(prefix)?.as_bytes()).map_err(|_| RANGE)
}

/// The name of the item that holds `key`. Here and elsewhere, a `prefix` that
/// `txk_dstm_client_config` would not take is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_name_of_key(
    prefix: *const c_char,
    key: *const c_void,
    key_len: usize,
    name: *mut txk_dstm_name,
) -> i32 {
    guard(|| {
        let (prefix, key) = (checked_prefix(prefix)?, pointers::bytes(key, key_len)?);
        Out::new(name)?.set(prefix.locator(key).into())
    })
}

/// The prefix, a colon and `rest`, with no escapes; or `TXK_E_TOO_LARGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_name_join(
    prefix: *const c_char,
    rest: *const c_void,
    rest_len: usize,
    name: *mut txk_dstm_name,
) -> i32 {
    guard(|| {
        let (prefix, rest) = (checked_prefix(prefix)?, pointers::bytes(rest, rest_len)?);
        let name = Out::new(name)?;
        if prefix.name(&[]).len() + rest.len() > MAX_NAME_BYTES {
            return Err(Code(TXK_E_TOO_LARGE));
        }
        name.set(prefix.name(&[rest]).into())
    })
}

/// The pass of a sweep that an item belongs to, below `TXK_DSTM_SWEEP_PASSES`; or `TXK_NOT_READY`
/// for one that no sweep touches.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_name_sweep_pass(
    prefix: *const c_char,
    name: *const c_void,
    name_len: usize,
    pass: *mut u32,
) -> i32 {
    guard(|| {
        let (prefix, name) = (checked_prefix(prefix)?, pointers::bytes(name, name_len)?);
        Out::new(pass)?.set(prefix.sweep_pass(name).ok_or(NOT_READY)?.into())
    })
}
