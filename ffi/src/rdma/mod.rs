//! `rdma-transport`: messages and validated one-sided reads.

pub mod cache;
pub mod channel;
pub mod config;
pub mod counters;
pub mod fabric;
#[cfg(feature = "shm")]
pub mod shm;
pub mod table;
#[cfg(feature = "verbs")]
pub mod verbs;

use core::ffi::c_void;

use rdma_transport::{ChannelError, FabricError, Region};

use crate::pointers::checked;
use crate::status::{
    Code, RANGE, Status, TXK_E_ACCESS, TXK_E_CONFIG, TXK_E_DEVICE, TXK_E_DISCONNECTED,
    TXK_E_MALFORMED, TXK_E_SHORT_BUFFER, TXK_E_STATE, TXK_E_TOO_LARGE,
};

/// Registered memory is aligned to eight bytes on every processor.
#[repr(align(8))]
struct Aligned;

fn region(start: *mut c_void, bytes: usize) -> Status<Region> {
    isize::try_from(bytes).map_err(|_| RANGE)?;
    Ok(Region::new(checked(start.cast::<Aligned>())?.cast(), bytes))
}

impl From<ChannelError> for Code {
    fn from(error: ChannelError) -> Self {
        Self(match error {
            ChannelError::Fabric(FabricError::Disconnected | FabricError::Unreachable) => {
                TXK_E_DISCONNECTED
            }
            ChannelError::Fabric(FabricError::Access) => TXK_E_ACCESS,
            ChannelError::Config(_) => TXK_E_CONFIG,
            ChannelError::Memory(error) => return error.into(),
            ChannelError::Malformed => TXK_E_MALFORMED,
            ChannelError::BufferTooSmall(_) => TXK_E_SHORT_BUFFER,
            ChannelError::Unreadable => TXK_E_TOO_LARGE,
            ChannelError::NotReserved => TXK_E_STATE,
            _ => TXK_E_DEVICE,
        })
    }
}
