//! A channel's settings, and the sizes that follow from them.

use core::mem::offset_of;

use rdma_transport::{ChannelConfig, Mode};

use crate::panic::guard;
use crate::pointers::{self, Config};
use crate::settings::{Setting, settings};
use crate::status::{Detail, Status, TXK_E_CONFIG, TXK_E_RANGE, txk_detail};

/// Frames travel as one-sided writes into a ring that the receiver polls.
pub const TXK_RDMA_MODE_WRITE: u32 = 0;
/// Frames travel as sends into posted receive buffers.
pub const TXK_RDMA_MODE_SEND_RECV: u32 = 1;

/// The settings of a channel, the same at both ends but for the last two. Only the fields up to
/// `nonce` are required.
#[repr(C)]
pub struct txk_rdma_channel_config {
    /// Set by `txk_rdma_channel_config_default`.
    pub struct_size: u32,
    /// `TXK_RDMA_MODE_WRITE`, the default, or `TXK_RDMA_MODE_SEND_RECV`.
    pub mode: u32,
    /// Random bits, new for each connection.
    pub nonce: u64,
    /// Frames in flight each way: a power of two, from 2 to 1,024. Default 16.
    pub slots: u32,
    /// The longest frame: a multiple of 64, up to 1 MiB. Default 8,256.
    pub slot_bytes: u32,
    /// One-sided reads in flight, up to 4,096. Default 256.
    pub max_reads: u32,
    /// Room for their results, up to 256 MiB. Default 2 MiB.
    pub landing_bytes: u32,
}

// SAFETY: it starts with its size, and has only integers.
unsafe impl Config for txk_rdma_channel_config {
    const MIN_SIZE: usize = offset_of!(Self, slots);

    fn defaults() -> Self {
        Self::from(&ChannelConfig::new(Mode::Write, 0))
    }
}

settings! {
    txk_rdma_channel_config => ChannelConfig {
        mode, nonce, slots, slot_bytes, max_reads, landing_bytes,
    }
}

impl Setting<u32> for Mode {
    fn to_c(&self) -> u32 {
        *self as u32
    }

    fn from_c(value: u32, _: &str, detail: Detail) -> Status<Self> {
        mode(value, detail)
    }
}

pub(super) fn mode(number: u32, detail: Detail) -> Status<Mode> {
    match number {
        TXK_RDMA_MODE_WRITE => Ok(Mode::Write),
        TXK_RDMA_MODE_SEND_RECV => Ok(Mode::SendRecv),
        _ => Err(detail.fail(TXK_E_RANGE, "mode is out of range")),
    }
}

impl txk_rdma_channel_config {
    pub(super) fn check(&self, detail: Detail) -> Status<ChannelConfig> {
        let mut config = ChannelConfig::new(Mode::Write, 0);
        self.apply(&mut config, detail)?;
        config
            .check()
            .map_err(|error| detail.fail(TXK_E_CONFIG, error))?;
        Ok(config)
    }
}

/// What a fabric must provide for a channel. It can grow.
#[repr(C)]
pub struct txk_rdma_sizes {
    /// The size of the local region.
    pub local_bytes: u64,
    /// The size of the mailbox.
    pub mailbox_bytes: u64,
    /// The depth of the send queue.
    pub send_depth: u64,
    /// The depth of the receive queue.
    pub receive_depth: u64,
}

impl From<&ChannelConfig> for txk_rdma_sizes {
    fn from(config: &ChannelConfig) -> Self {
        Self {
            local_bytes: config.local_bytes() as u64,
            mailbox_bytes: config.mailbox_bytes() as u64,
            send_depth: config.send_depth() as u64,
            receive_depth: config.receive_depth() as u64,
        }
    }
}

/// Sets the defaults. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_config_default(
    config: *mut txk_rdma_channel_config,
    size: usize,
) -> i32 {
    guard(|| pointers::put_config(config, size, Config::defaults()))
}

/// Checks the settings, and names the one at fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_config_check(
    config: *const txk_rdma_channel_config,
    detail: *mut txk_detail,
) -> i32 {
    guard(|| {
        pointers::config(config)?
            .check(Detail::new(detail))
            .map(drop)
    })
}

/// The regions and queue that these settings need. `size` is `sizeof *sizes`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_rdma_channel_config_sizes(
    config: *const txk_rdma_channel_config,
    sizes: *mut txk_rdma_sizes,
    size: usize,
) -> i32 {
    guard(|| {
        let config = pointers::config(config)?.check(Detail::NONE)?;
        pointers::put_sized(sizes, size, (&config).into())
    })
}
