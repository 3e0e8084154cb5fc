//! The server side.

use core::ffi::c_void;

use ramp_core::{Destination, Partition, PeerId};

use super::counters::txk_ramp_partition_counters;
use super::partition_config::txk_ramp_partition_config;
use crate::handle::{self, Handle, Vacancy, with};
use crate::metrics;
use crate::mirror::{ForeignMirror, txk_mirror};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{Detail, NOT_READY};

/// One partition of the keys. After each `handle_` call, drain `poll_transmit`, and then set a
/// timer from `poll_timeout`. Messages may be lost, repeated or reordered.
pub struct txk_ramp_partition(pub(super) Partition<'static, Option<ForeignMirror>>);

impl Handle for txk_ramp_partition {
    const NAME: &'static [u8; 8] = b"ramp-par";
}

/// Back to the sender of a request; `id` is the `from` that came with it.
pub const TXK_RAMP_TO_PEER: u32 = 0;
/// To the partition at position `id`. Hand its reply to `txk_ramp_partition_handle_message`.
pub const TXK_RAMP_TO_PARTITION: u32 = 1;

/// Where a partition's message goes.
#[repr(C)]
pub struct txk_ramp_destination {
    /// Which peer or partition.
    pub id: u64,
    /// `TXK_RAMP_TO_PEER` or `TXK_RAMP_TO_PARTITION`.
    pub kind: u32,
}

impl From<Destination> for txk_ramp_destination {
    #[inline]
    fn from(destination: Destination) -> Self {
        let (kind, id) = match destination {
            Destination::Peer(PeerId(id)) => (TXK_RAMP_TO_PEER, id),
            Destination::Partition(position) => (TXK_RAMP_TO_PARTITION, position.into()),
        };
        Self { id, kind }
    }
}

/// The memory that a partition with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_layout(
    config: *const txk_ramp_partition_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        handle::layout::<txk_ramp_partition>(
            pointers::config(config)?.check(Detail::NONE)?.1,
            size,
            align,
        )
    })
}

/// Makes an empty partition. `mirror` serves one-sided reads and must be empty; it may be NULL.
///
/// Ownership: `memory` is the partition's until it is destroyed. `mirror` is copied, and its
/// context must last as long.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_ramp_partition_config,
    mirror: *const txk_mirror,
    now_ns: u64,
    partition: *mut *mut txk_ramp_partition,
) -> i32 {
    guard(|| {
        let (config, layout) = pointers::config(config)?.check(Detail::NONE)?;
        let mirror = ForeignMirror::optional(mirror)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, partition)?;
        let core = Partition::with_mirror(&config, memory, mirror, now_ns);
        vacancy.fill(txk_ramp_partition(core?))
    })
}

/// Ends a partition, and its data with it. Destroy its table too, or peers go on reading that.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_destroy(partition: *mut txk_ramp_partition) -> i32 {
    handle::destroy(partition)
}

/// The settings that it was made with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_get_config(
    partition: *mut txk_ramp_partition,
    config: *mut txk_ramp_partition_config,
    size: usize,
) -> i32 {
    with(partition, |this| {
        pointers::put_config(config, size, this.0.config().into())
    })
}

/// What it has done and holds. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_get_counters(
    partition: *mut txk_ramp_partition,
    counters: *mut txk_ramp_partition_counters,
    size: usize,
) -> i32 {
    with(partition, |this| {
        metrics::put(counters, size, this.0.counters())
    })
}

/// Takes a message from a client or another partition. `from` is your name for the sender.
/// After `TXK_E_FULL`, drain `poll_transmit` and offer the message again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_handle_message(
    partition: *mut txk_ramp_partition,
    now_ns: u64,
    from: u64,
    message: *const c_void,
    len: usize,
) -> i32 {
    with(partition, |this| {
        Ok(this
            .0
            .handle_message(now_ns, PeerId(from), pointers::bytes(message, len)?)?)
    })
}

/// Finishes overdue writes and collects old versions. Harmless if called early.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_handle_timeout(
    partition: *mut txk_ramp_partition,
    now_ns: u64,
) -> i32 {
    with(partition, |this| {
        this.0.handle_timeout(now_ns);
        Ok(())
    })
}

/// Where the next message goes, so that you can pick that connection's buffer; or `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_next_destination(
    partition: *mut txk_ramp_partition,
    to: *mut txk_ramp_destination,
) -> i32 {
    with(partition, |this| {
        Out::new(to)?.set(this.0.next_destination().ok_or(NOT_READY)?.into())
    })
}

/// Encodes the next message into `buffer`, or returns `TXK_NOT_READY`. A capacity of
/// `max_message_bytes` is always enough.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_poll_transmit(
    partition: *mut txk_ramp_partition,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    to: *mut txk_ramp_destination,
) -> i32 {
    with(partition, |this| {
        let (len, to) = (Out::new(len)?, Out::new(to)?);
        let sent = this
            .0
            .poll_transmit(now_ns, pointers::buffer(buffer, capacity)?);
        let sent = sent.map_err(|short| len.refuse(short))?.ok_or(NOT_READY)?;
        to.set(sent.to.into())?;
        len.set(sent.len)
    })
}

/// When `handle_timeout` is next due; or `TXK_NOT_READY` if no timer is needed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_partition_poll_timeout(
    partition: *mut txk_ramp_partition,
    due_ns: *mut u64,
) -> i32 {
    with(partition, |this| {
        Out::new(due_ns)?.set(this.0.poll_timeout().ok_or(NOT_READY)?)
    })
}
