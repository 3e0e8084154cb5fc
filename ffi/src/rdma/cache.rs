//! Where a peer keeps the keys that were read lately.

use core::ffi::c_void;

use rdma_transport::AddressCache;

use crate::handle::{self, Handle, Vacancy, with};
use crate::mirror::txk_slot;
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::NOT_READY;

/// A bounded map from a key's fingerprint to its slot. An entry is only a hint: a wrong one costs
/// a miss.
pub struct txk_rdma_cache(AddressCache<'static>);

impl Handle for txk_rdma_cache {
    const NAME: &'static [u8; 8] = b"rdma-cac";
}

/// The memory that a cache of about `capacity` addresses needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_cache_layout(
    capacity: u32,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| handle::layout::<txk_rdma_cache>(AddressCache::layout(capacity)?, size, align))
}

/// Makes an empty cache.
///
/// Ownership: `memory` is the cache's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_cache_init(
    memory: *mut c_void,
    len: usize,
    capacity: u32,
    cache: *mut *mut txk_rdma_cache,
) -> i32 {
    guard(|| {
        let layout = AddressCache::layout(capacity)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, cache)?;
        vacancy.fill(txk_rdma_cache(AddressCache::new(capacity, memory)?))
    })
}

/// Ends a cache.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_cache_destroy(cache: *mut txk_rdma_cache) -> i32 {
    handle::destroy(cache)
}

/// The key's last known slot, or `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_cache_get(
    cache: *mut txk_rdma_cache,
    fingerprint: u64,
    slot: *mut txk_slot,
) -> i32 {
    with(cache, |this| {
        Out::new(slot)?.set(this.0.get(fingerprint).ok_or(NOT_READY)?.into())
    })
}

/// Remembers the key's slot, in place of an older entry if need be.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_cache_insert(
    cache: *mut txk_rdma_cache,
    fingerprint: u64,
    slot: *const txk_slot,
) -> i32 {
    with(cache, |this| {
        this.0.insert(fingerprint, (*pointers::input(slot)?).into());
        Ok(())
    })
}

/// Forgets everything. Do so when the connection ends.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_cache_clear(cache: *mut txk_rdma_cache) -> i32 {
    with(cache, |this| {
        this.0.clear();
        Ok(())
    })
}
