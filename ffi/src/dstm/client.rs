//! A client's life, and what it says of itself.

use core::ffi::c_void;

use dstm_kv::Client;

use super::config::txk_dstm_client_config;
use super::counters::txk_dstm_client_counters;
use super::extent::Extent;
use crate::handle::{self, Handle, Vacancy, with};
use crate::metrics;
use crate::panic::guard;
use crate::pointers;
use crate::status::{Detail, Status, ready};

/// Runs transactions on stores that you serve. After any call that changes it, drain `poll_event`
/// and `poll_command`, and then set a timer from `poll_timeout`.
///
/// Its times count from an epoch that all clients share, such as Unix's. Only a sweep's idea of
/// which transactions are old depends on the clocks agreeing.
pub struct txk_dstm_client {
    pub(super) core: Client<'static>,
    pub(super) extent: Extent,
}

impl Handle for txk_dstm_client {
    const NAME: &'static [u8; 8] = b"dstm-cli";
}

impl txk_dstm_client {
    /// Bytes of the caller's, which must not be ones that the client has lent.
    #[inline]
    pub(super) unsafe fn input<'b>(&self, data: *const c_void, len: usize) -> Status<&'b [u8]> {
        self.extent.outside(pointers::bytes(data, len)?)
    }
}

/// The memory that a client with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_layout(
    config: *const txk_dstm_client_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        let (_, layout) = pointers::config(config)?.check(Detail::NONE)?;
        handle::layout::<txk_dstm_client>(layout, size, align)
    })
}

/// Makes a client.
///
/// Ownership: `memory` is the client's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_dstm_client_config,
    now_ns: u64,
    client: *mut *mut txk_dstm_client,
) -> i32 {
    guard(|| {
        let (config, layout) = pointers::config(config)?.check(Detail::NONE)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, client)?;
        let extent = Extent::of(memory);
        let core = Client::new(&config, memory, now_ns)?;
        vacancy.fill(txk_dstm_client { core, extent })
    })
}

/// Ends a client. If it is not idle, other clients and sweeps finish or undo its work.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_destroy(client: *mut txk_dstm_client) -> i32 {
    handle::destroy(client)
}

/// The settings that it was made with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_get_config(
    client: *mut txk_dstm_client,
    config: *mut txk_dstm_client_config,
    size: usize,
) -> i32 {
    with(client, |this| {
        pointers::put_config(config, size, this.core.config().into())
    })
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_get_counters(
    client: *mut txk_dstm_client,
    counters: *mut txk_dstm_client_counters,
    size: usize,
) -> i32 {
    with(client, |this| {
        metrics::put(counters, size, this.core.counters())
    })
}

/// `TXK_OK` if nothing is under way, not even tidying up; else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_is_idle(client: *mut txk_dstm_client) -> i32 {
    with(client, |this| ready(this.core.is_idle()))
}
