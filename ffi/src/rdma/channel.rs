//! One end of a connection, on any fabric.

use core::ffi::c_void;

use rdma_transport::{Channel, ChannelError, Interest, Miss};

use super::config::txk_rdma_channel_config;
use super::counters::txk_rdma_channel_counters;
use super::fabric::{ForeignFabric, txk_rdma_fabric};
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, with};
use crate::metrics;
use crate::mirror::txk_slot;
use crate::panic::guard;
use crate::pointers::{self, Out, txk_bytes};
use crate::status::{Detail, NOT_READY, RANGE, ready};

/// Whole, ordered messages and one-sided reads on one connection. Call `flush` after a batch of
/// other calls. `TXK_E_DISCONNECTED`, `TXK_E_ACCESS`, `TXK_E_DEVICE` and `TXK_E_MALFORMED` end the
/// connection: receive what had already arrived, and destroy the channel.
pub struct txk_rdma_channel(pub(super) Kind);

#[allow(clippy::large_enum_variant, reason = "it lives in the caller's memory")]
pub(super) enum Kind {
    Foreign(Channel<ForeignFabric>),
    #[cfg(feature = "shm")]
    Opening(rdma_transport::shm::Handshake),
    #[cfg(feature = "shm")]
    Shm(Channel<rdma_transport::shm::ShmFabric>),
    /// `None` once connecting has failed.
    #[cfg(feature = "verbs")]
    Endpoint(Option<rdma_transport::verbs::Endpoint>),
    #[cfg(feature = "verbs")]
    Verbs(Channel<rdma_transport::verbs::VerbsFabric>),
}

impl Handle for txk_rdma_channel {
    const NAME: &'static [u8; 8] = b"rdma-cha";
}

/// Runs `$body` with `$channel` as the open channel behind that handle.
macro_rules! on_open {
    ($channel:ident => $body:expr) => {
        with($channel, |this| match &mut this.0 {
            Kind::Foreign($channel) => $body,
            #[cfg(feature = "shm")]
            Kind::Shm($channel) => $body,
            #[cfg(feature = "verbs")]
            Kind::Verbs($channel) => $body,
            #[cfg(feature = "shm")]
            _ => Err(crate::status::Code(crate::status::TXK_E_STATE)),
        })
    };
}

/// Wake for a message to receive.
pub const TXK_RDMA_WANT_INPUT: u32 = 1;
/// Wake for room to send.
pub const TXK_RDMA_WANT_ROOM: u32 = 2;

/// The read brought a whole, valid image of its key.
pub const TXK_RDMA_HIT: u32 = 0;
/// The slot is being rewritten, or is retired.
pub const TXK_RDMA_MISS_INVALID: u32 = 1;
/// The slot changed while it was read.
pub const TXK_RDMA_MISS_TORN: u32 = 2;
/// The slot now holds something else.
pub const TXK_RDMA_MISS_REUSED: u32 = 3;

/// A one-sided read that has finished.
#[repr(C)]
pub struct txk_rdma_read {
    /// The token that it was started with.
    pub token: u64,
    /// The validated image; empty after a miss.
    pub image: txk_bytes,
    /// The slot's bytes, unchecked.
    pub raw: txk_bytes,
    /// `TXK_RDMA_HIT`, or one of `TXK_RDMA_MISS_`.
    pub result: u32,
}

/// The memory that a channel needs, on any fabric, besides its regions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_rdma_channel>(NO_EXTRA, size, align))
}

/// Makes a channel on a fresh connection of your own.
///
/// Ownership: `memory` is the channel's until it is destroyed. `fabric` is copied; its context and
/// regions must last as long, and only posted work and the peer may touch the regions. If this
/// fails, `release` is not called.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_rdma_channel_config,
    fabric: *const txk_rdma_fabric,
    channel: *mut *mut txk_rdma_channel,
) -> i32 {
    guard(|| {
        let (vacancy, config) = (
            Vacancy::new(memory, len, channel)?,
            pointers::config(config)?.check(Detail::NONE)?,
        );
        let channel = Channel::new(ForeignFabric::new(fabric)?, &config)?;
        channel.fabric().adopted.set(true);
        vacancy.fill(txk_rdma_channel(Kind::Foreign(channel)))
    })
}

/// Ends a channel and its connection.
///
/// Ownership: its memory is yours again, and its descriptor is closed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_destroy(channel: *mut txk_rdma_channel) -> i32 {
    handle::destroy(channel)
}

/// The settings that it runs with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_get_config(
    channel: *mut txk_rdma_channel,
    config: *mut txk_rdma_channel_config,
    size: usize,
) -> i32 {
    on_open!(channel => pointers::put_config(config, size, channel.config().into()))
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_get_counters(
    channel: *mut txk_rdma_channel,
    counters: *mut txk_rdma_channel_counters,
    size: usize,
) -> i32 {
    on_open!(channel => metrics::put(counters, size, channel.counters()))
}

/// `TXK_OK` if a frame can be sent now, else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_can_send(channel: *mut txk_rdma_channel) -> i32 {
    on_open!(channel => ready(channel.can_send()?))
}

/// Sends as much of `rest` as there is credit for, and moves `rest` past that. After
/// `TXK_NOT_READY`, call again with what is left before you send anything else.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_send(
    channel: *mut txk_rdma_channel,
    rest: *mut txk_bytes,
) -> i32 {
    on_open!(channel => {
        let (out, mut rest) = (Out::new(rest)?, pointers::input(rest)?.get()?);
        let complete = channel.send(&mut rest)?;
        out.set(txk_bytes::new(rest))?;
        ready(complete)
    })
}

/// Gives the next frame's body, so that you can encode a message straight into registered memory;
/// or returns `TXK_NOT_READY`. A longer message goes through `txk_rdma_channel_send`.
///
/// Ownership: the buffer is yours until the next `reserve`, `commit` or `send`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_reserve(
    channel: *mut txk_rdma_channel,
    buffer: *mut *mut c_void,
    capacity: *mut usize,
) -> i32 {
    on_open!(channel => {
        let (buffer, capacity) = (Out::new(buffer)?, Out::new(capacity)?);
        let body = channel.reserve()?.ok_or(NOT_READY)?;
        capacity.set(body.len())?;
        buffer.set(body.as_mut_ptr().cast())
    })
}

/// Sends the first `len` reserved bytes as a message. `TXK_E_STATE` if fewer are reserved.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_commit(
    channel: *mut txk_rdma_channel,
    len: usize,
) -> i32 {
    on_open!(channel => Ok(channel.commit(len)?))
}

/// Returns credits to the peer, and starts all posted work.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_flush(channel: *mut txk_rdma_channel) -> i32 {
    on_open!(channel => Ok(channel.flush()?))
}

/// `TXK_OK` if `txk_rdma_channel_receive` may have something, else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_has_input(channel: *mut txk_rdma_channel) -> i32 {
    on_open!(channel => ready(channel.has_input()?))
}

/// Copies the next message to `buffer`, or returns `TXK_NOT_READY`.
///
/// Ownership: a long message gathers in the buffer over several calls, so keep one for each
/// channel. After `TXK_E_SHORT_BUFFER`, pass a longer one that starts with the same bytes. The
/// length covers only the next frame, so it may ask again: set a limit of your own.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_receive(
    channel: *mut txk_rdma_channel,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    on_open!(channel => {
        let len = Out::new(len)?;
        match channel.receive(pointers::buffer(buffer, capacity)?) {
            Err(ChannelError::BufferTooSmall(short)) => Err(len.refuse(short)),
            received => len.set(received?.ok_or(NOT_READY)?),
        }
    })
}

/// Starts a one-sided read of the slot that should hold `key`. `TXK_NOT_READY` if there is no room
/// for it now. `TXK_E_TOO_LARGE` if it is outside the peer's table or longer than `landing_bytes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_read(
    channel: *mut txk_rdma_channel,
    slot: *const txk_slot,
    key: *const c_void,
    key_len: usize,
    token: u64,
) -> i32 {
    on_open!(channel => {
        let slot = (*pointers::input(slot)?).into();
        ready(channel.read(slot, pointers::bytes(key, key_len)?, token)?)
    })
}

/// `TXK_OK` if `txk_rdma_channel_poll_read` has something, else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_has_read(channel: *mut txk_rdma_channel) -> i32 {
    on_open!(channel => ready(channel.has_read()?))
}

/// The oldest one-sided read once it has finished, or `TXK_NOT_READY`.
///
/// Ownership: the bytes are the channel's, and stay until the next call on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_poll_read(
    channel: *mut txk_rdma_channel,
    read: *mut txk_rdma_read,
) -> i32 {
    on_open!(channel => {
        let (out, (token, slot)) = (Out::new(read)?, channel.poll_read()?.ok_or(NOT_READY)?);
        let (result, image) = match slot.validate() {
            Ok(image) => (TXK_RDMA_HIT, txk_bytes::new(image)),
            Err(Miss::Invalid) => (TXK_RDMA_MISS_INVALID, txk_bytes::NONE),
            Err(Miss::Torn) => (TXK_RDMA_MISS_TORN, txk_bytes::NONE),
            Err(_) => (TXK_RDMA_MISS_REUSED, txk_bytes::NONE),
        };
        out.set(txk_rdma_read { token, image, raw: txk_bytes::new(slot.bytes()), result })
    })
}

/// Flushes, and asks the fabric for a signal. `wanted` is any of `TXK_RDMA_WANT_`; a finished
/// read always counts. After `TXK_OK` you may sleep until the signal, and then call
/// `txk_rdma_channel_handle_signal`. After `TXK_NOT_READY`, go on polling.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_arm(channel: *mut txk_rdma_channel, wanted: u32) -> i32 {
    let interest = Interest::new(
        wanted & TXK_RDMA_WANT_INPUT != 0,
        wanted & TXK_RDMA_WANT_ROOM != 0,
    );
    let known = wanted & !(TXK_RDMA_WANT_INPUT | TXK_RDMA_WANT_ROOM) == 0;
    on_open!(channel => ready(channel.arm(known.then_some(interest).ok_or(RANGE)?)?))
}

/// Spares the peer from signalling, while you poll.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_disarm(channel: *mut txk_rdma_channel) -> i32 {
    on_open!(channel => {
        channel.disarm();
        Ok(())
    })
}

/// Clears the fabric's signal, and reports a dead peer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_handle_signal(channel: *mut txk_rdma_channel) -> i32 {
    on_open!(channel => Ok(channel.handle_signal()?))
}
