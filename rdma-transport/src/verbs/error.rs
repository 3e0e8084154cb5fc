//! Why a device or connection cannot be set up, and what to do about it.

use core::ffi::c_int;
use core::ptr::NonNull;
use std::io;
use std::string::String;

use crate::ChannelError;

/// Why a device or connection cannot be set up.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VerbsError {
    /// The machine has no usable device.
    #[error(
        "there is no InfiniBand or RoCE device; load its driver and ib_uverbs and install \
         ibverbs-providers, or make a software one with `rdma link add rxe0 type rxe netdev NAME`"
    )]
    NoDevice,
    /// The text is not a selector.
    #[error("{0:?} is not DEVICE[:PORT[:GID]][,pkey=N][,sl=N][,tclass=N]")]
    Selector(String),
    /// No port fits the selector, which is given.
    #[error("there is no RDMA port or GID {0}; `txkit devices` lists them")]
    NoSuchPort(String),
    /// The named port is not active.
    #[error(
        "RDMA port {0} is down; check the cable, and bring its interface up (RoCE) or start a \
         subnet manager (InfiniBand)"
    )]
    PortDown(String),
    /// The named RoCE port has no address.
    #[error("RDMA port {0} has no GID; give its network interface an IP address")]
    NoGid(String),
    /// The device needs more locked memory than the process may have.
    #[error(
        "cannot lock memory for RDMA within the limit of {limit_kib} KiB; raise it with \
         `ulimit -l unlimited`, memlock in limits.conf or LimitMEMLOCK= in the systemd unit"
    )]
    #[non_exhaustive]
    Memlock {
        /// The present limit.
        limit_kib: u64,
    },
    /// A call into the library failed.
    #[error("{call}: {cause}")]
    #[non_exhaustive]
    Call {
        /// Its name.
        call: &'static str,
        /// What it reported.
        cause: io::Error,
    },
    /// The peer's offer is malformed, or does not suit this end.
    #[error("the peer's offer is unusable: {0}")]
    Offer(&'static str),
    /// An adopted object breaks the stated rule.
    #[error("cannot adopt: {0}")]
    Unfit(&'static str),
    /// The channel refuses its settings or regions, or the connection failed at once.
    #[error(transparent)]
    Channel(#[from] ChannelError),
}

/// How many bytes this process may lock, if there is a limit. Queues count as well as regions.
pub fn memlock_limit() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::Memlock).current
}

pub(super) fn failed(call: &'static str, cause: impl Into<io::Error>) -> VerbsError {
    VerbsError::Call {
        call,
        cause: cause.into(),
    }
}

/// The result of a call that returns an error number.
pub(super) fn check(call: &'static str, code: c_int) -> Result<(), VerbsError> {
    match code {
        0 => Ok(()),
        // Some providers return -1, and set errno.
        -1 => Err(failed(call, io::Error::last_os_error())),
        _ => Err(failed(
            call,
            io::Error::from_raw_os_error(code.saturating_abs()),
        )),
    }
}

/// The result of a call that returns an object, or sets errno.
pub(super) fn made<T>(call: &'static str, object: *mut T) -> Result<NonNull<T>, VerbsError> {
    NonNull::new(object).ok_or_else(|| failed(call, io::Error::last_os_error()))
}

/// The same, for an object that locks memory.
pub(super) fn locked<T>(call: &'static str, object: *mut T) -> Result<NonNull<T>, VerbsError> {
    made(call, object).map_err(|error| match (&error, memlock_limit()) {
        (VerbsError::Call { cause, .. }, Some(limit))
            if matches!(cause.raw_os_error(), Some(libc::ENOMEM | libc::EPERM)) =>
        {
            VerbsError::Memlock {
                limit_kib: limit >> 10,
            }
        }
        _ => error,
    })
}
