//! The fabric between processes of one user on one Linux machine.

use core::ffi::{c_char, c_int, c_void};
use std::io::{self, ErrorKind};
use std::os::fd::{AsFd, AsRawFd};

use rdma_transport::shm::{Handshake, Listener};

use super::channel::{Kind, txk_rdma_channel};
use super::table::{self, txk_rdma_table};
use crate::handle::{self, Handle, NO_EXTRA, Vacancy, with};
use crate::panic::guard;
use crate::pointers::{self, Out};
use crate::status::{
    Code, Detail, NOT_READY, TXK_E_DISCONNECTED, TXK_E_PROTOCOL, TXK_E_STATE, TXK_E_SYSTEM,
    txk_detail,
};

/// Accepts shared-memory connections under a name.
pub struct txk_rdma_shm_listener(Listener);

impl Handle for txk_rdma_shm_listener {
    const NAME: &'static [u8; 8] = b"rdma-shm";
}

fn failure(detail: Detail, error: io::Error) -> Code {
    let code = match error.kind() {
        ErrorKind::WouldBlock => return NOT_READY,
        ErrorKind::InvalidData => TXK_E_PROTOCOL,
        ErrorKind::ConnectionRefused | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            TXK_E_DISCONNECTED
        }
        _ => TXK_E_SYSTEM,
    };
    detail.fail_in_system(code, error.raw_os_error(), error)
}

/// The memory that a listener needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_shm_listener_layout(size: *mut usize, align: *mut usize) -> i32 {
    guard(|| handle::layout::<txk_rdma_shm_listener>(NO_EXTRA, size, align))
}

/// Listens under `name`, the NAME of `shm://NAME`, and makes a table of `table_bytes` that peers
/// can read. `boot` is random. It maps memory and starts one parked thread, which takes no signals;
/// the table dies with this process, so `fork` first.
///
/// Ownership: `memory` is the listener's and `table_memory` the table's, until each is destroyed.
/// The name is free again once both are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_shm_listener_init(
    memory: *mut c_void,
    len: usize,
    table_memory: *mut c_void,
    table_len: usize,
    name: *const c_char,
    table_bytes: usize,
    boot: u64,
    listener: *mut *mut txk_rdma_shm_listener,
    table: *mut *mut txk_rdma_table,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let vacancies = (
            Vacancy::new(memory, len, listener)?,
            Vacancy::new(table_memory, table_len, table)?,
        );
        let bound = Listener::bind(pointers::text(name)?, table_bytes, boot);
        let (listener, table) = bound.map_err(|error| failure(Detail::new(detail), error))?;
        vacancies.0.fill(txk_rdma_shm_listener(listener))?;
        vacancies.1.fill(txk_rdma_table(table::Kind::Shared(table)))
    })
}

/// Stops listening. Open channels go on.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_shm_listener_destroy(
    listener: *mut txk_rdma_shm_listener,
) -> i32 {
    handle::destroy(listener)
}

/// A descriptor that is readable when a connection waits.
///
/// Ownership: it stays the listener's; only poll it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_shm_listener_fd(
    listener: *mut txk_rdma_shm_listener,
    fd: *mut c_int,
) -> i32 {
    with(listener, |this| {
        Out::new(fd)?.set(this.0.as_fd().as_raw_fd())
    })
}

/// Takes the next connection, whose peer must name the same `protocol`, or returns
/// `TXK_NOT_READY`. Go on with `txk_rdma_channel_open`.
///
/// Ownership: after `TXK_OK`, `memory` is the channel's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_shm_accept(
    listener: *mut txk_rdma_shm_listener,
    memory: *mut c_void,
    len: usize,
    protocol: u64,
    channel: *mut *mut txk_rdma_channel,
    detail: *mut txk_detail,
) -> i32 {
    with(listener, |this| {
        let vacancy = Vacancy::new(memory, len, channel)?;
        let handshake = this
            .0
            .accept(protocol)
            .map_err(|error| failure(Detail::new(detail), error))?;
        vacancy.fill(txk_rdma_channel(Kind::Opening(handshake)))
    })
}

/// Starts to connect to the listener called `name`. `nonce` is random. `TXK_E_DISCONNECTED` says
/// that nobody listens, and `TXK_NOT_READY` that the listener is behind. Go on with
/// `txk_rdma_channel_open`.
///
/// Ownership: after `TXK_OK`, `memory` is the channel's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_shm_connect(
    memory: *mut c_void,
    len: usize,
    name: *const c_char,
    protocol: u64,
    mode: u32,
    nonce: u64,
    channel: *mut *mut txk_rdma_channel,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        let (vacancy, detail) = (Vacancy::new(memory, len, channel)?, Detail::new(detail));
        let handshake = Handshake::connect(
            pointers::text(name)?,
            protocol,
            super::config::mode(mode, detail)?,
            nonce,
        );
        vacancy.fill(txk_rdma_channel(Kind::Opening(
            handshake.map_err(|error| failure(detail, error))?,
        )))
    })
}

/// Goes on with a shared-memory handshake, without blocking. After `TXK_NOT_READY`, call again when its
/// descriptor is readable. Until `TXK_OK`, calls that use the channel return `TXK_E_STATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_open(
    channel: *mut txk_rdma_channel,
    detail: *mut txk_detail,
) -> i32 {
    with(channel, |this| {
        if let Kind::Opening(handshake) = &mut this.0 {
            this.0 = Kind::Shm(
                handshake
                    .finish()
                    .map_err(|error| failure(Detail::new(detail), error))?,
            );
        }
        Ok(())
    })
}

/// The channel's signal: a descriptor that becomes readable. `TXK_E_STATE` on a fabric of your own,
/// and on verbs before it is connected or with no completion channel.
///
/// Ownership: it stays the channel's; only poll it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_fd(
    channel: *mut txk_rdma_channel,
    fd: *mut c_int,
) -> i32 {
    with(channel, |this| {
        let signal = match &this.0 {
            Kind::Foreign(_) => None,
            Kind::Opening(handshake) => handshake.fd(),
            Kind::Shm(channel) => Some(channel.fabric().as_fd()),
            #[cfg(feature = "verbs")]
            Kind::Endpoint(_) => None,
            #[cfg(feature = "verbs")]
            Kind::Verbs(channel) => channel.fabric().fd(),
        };
        Out::new(fd)?.set(signal.ok_or(Code(TXK_E_STATE))?.as_raw_fd())
    })
}
