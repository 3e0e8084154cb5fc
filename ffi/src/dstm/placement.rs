//! Which server holds an item.

use core::ffi::c_void;

use dstm_kv::{ServerId, place};

use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::RANGE;

/// The id of the server that all clients call `name`: the XXH3-64 of that. `txkit dstm` uses the URL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_server_id(
    name: *const c_void,
    name_len: usize,
    id: *mut u64,
) -> i32 {
    guard(|| Out::new(id)?.set(ServerId::new(pointers::bytes(name, name_len)?).to_bits()))
}

/// The position in `ids` of the server that holds `item`. The order of the list does not change
/// which server that is. An empty list is `TXK_E_RANGE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_place(
    item: *const c_void,
    item_len: usize,
    ids: *const u64,
    count: usize,
    position: *mut usize,
) -> i32 {
    guard(|| {
        let item = pointers::bytes(item, item_len)?;
        // A `ServerId` is a transparent `u64`.
        let servers = pointers::inputs(ids.cast::<ServerId>(), count)?;
        if servers.is_empty() {
            return Err(RANGE);
        }
        Out::new(position)?.set(place(item, servers))
    })
}
