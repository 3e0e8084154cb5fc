//! A replica's life, and what it says of itself.

use core::ffi::c_void;

use super::config::txk_segment_replica_config;
use super::counters::txk_segment_replica_counters;
use super::object::txk_segment_object;
use super::tiers::{Core, Kind, in_tier, min_buffer_bytes};
use crate::handle::{self, Handle, Vacancy, with};
use crate::metrics;
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{Detail, RANGE};

/// One copy of many objects of one kind. After any call that changes it, drain `poll_event`,
/// `poll_persist` and `poll_transmit`, and then set a timer from `poll_timeout`. After local commits
/// the draining can wait for the timer.
pub struct txk_segment_replica {
    pub(super) core: Core,
    pub(super) state_bytes: usize,
    pub(super) txn_bytes: usize,
}

impl Handle for txk_segment_replica {
    const NAME: &'static [u8; 8] = b"segm-rep";
}

/// The memory that a replica with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_layout(
    config: *const txk_segment_replica_config,
    object: *const txk_segment_object,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        let (_, _, layout) = pointers::config(config)?.check(object, Detail::NONE)?;
        handle::layout::<txk_segment_replica>(layout, size, align)
    })
}

/// Makes a replica with every object in the start state. After a restart, `recover` its records
/// before anything else.
///
/// Ownership: `memory` is the replica's until it is destroyed. `object` is copied, and its context
/// must last as long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_segment_replica_config,
    object: *const txk_segment_object,
    now_ns: u64,
    replica: *mut *mut txk_segment_replica,
) -> i32 {
    guard(|| {
        let (config, callbacks, layout) = pointers::config(config)?.check(object, Detail::NONE)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, replica)?;
        vacancy.fill(txk_segment_replica {
            core: Kind::of(callbacks).replica(&config, memory, now_ns)?,
            state_bytes: callbacks.state_bytes,
            txn_bytes: callbacks.txn_bytes,
        })
    })
}

/// Ends a replica. To its group that is a crash.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_destroy(replica: *mut txk_segment_replica) -> i32 {
    handle::destroy(replica)
}

/// Copies an object as this replica knows it, which is always valid. `size` is `state_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_get_state(
    replica: *mut txk_segment_replica,
    object: u32,
    state: *mut c_void,
    size: usize,
) -> i32 {
    with(replica, |this| {
        if size != this.state_bytes {
            return Err(RANGE);
        }
        let known = in_tier!(&this.core, core => core.state(object).map(|block| &block.0[..size]));
        pointers::buffer(state, size)?.copy_from_slice(known.ok_or(RANGE)?);
        Ok(())
    })
}

/// How many coordinations of an object it knows of.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_get_epoch(
    replica: *mut txk_segment_replica,
    object: u32,
    epoch: *mut u64,
) -> i32 {
    with(replica, |this| {
        Out::new(epoch)?.set(in_tier!(&this.core, core => core.epoch(object)).ok_or(RANGE)?)
    })
}

/// The settings that it runs with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_get_config(
    replica: *mut txk_segment_replica,
    config: *mut txk_segment_replica_config,
    size: usize,
) -> i32 {
    with(replica, |this| {
        let found = in_tier!(&this.core, core => core.config());
        pointers::put_config(config, size, found.into())
    })
}

/// What it has done and holds. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_get_counters(
    replica: *mut txk_segment_replica,
    counters: *mut txk_segment_replica_counters,
    size: usize,
) -> i32 {
    with(replica, |this| {
        metrics::put(
            counters,
            size,
            in_tier!(&this.core, core => core.counters()),
        )
    })
}

/// The least capacity that `poll_transmit` and `poll_persist` take. It holds a message or a record
/// about one object, and a larger buffer holds more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_segment_replica_min_buffer_bytes(
    replica: *mut txk_segment_replica,
    bytes: *mut usize,
) -> i32 {
    with(replica, |this| {
        Out::new(bytes)?.set(in_tier!(&this.core, core => min_buffer_bytes(core)))
    })
}
