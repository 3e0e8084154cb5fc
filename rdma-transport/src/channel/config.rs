//! A channel's settings, and the layout of its two regions.

use super::{ChannelError, LINE_BYTES};

/// How frames travel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// One-sided writes into a ring that the receiver polls.
    #[default]
    Write,
    /// Sends into posted receive buffers.
    SendRecv,
}

/// The settings of a [`Channel`](super::Channel). All but those for reads are the same at both ends.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ChannelConfig {
    /// How frames travel.
    pub mode: Mode,
    /// Random bits, new for each connection.
    pub nonce: u64,
    /// Frames in flight each way: a power of two, from 2 to 1,024. Default 16.
    pub slots: usize,
    /// The longest frame: a multiple of 64, up to 1 MiB. Default 8,256.
    pub slot_bytes: usize,
    /// One-sided reads in flight, up to 4,096. Default 256.
    pub max_reads: usize,
    /// Room for their results, up to 256 MiB. A longer slot is not read. Default 2 MiB.
    pub landing_bytes: usize,
}

impl ChannelConfig {
    /// The defaults.
    pub fn new(mode: Mode, nonce: u64) -> Self {
        Self {
            mode,
            nonce,
            slots: 16,
            slot_bytes: 8256,
            max_reads: 256,
            landing_bytes: 2 << 20,
        }
    }

    /// Names a setting that is out of range, if there is one.
    pub fn check(&self) -> Result<(), ChannelError> {
        let rule = if !self.slots.is_power_of_two() || !(2..=1024).contains(&self.slots) {
            "slots must be a power of two from 2 to 1,024"
        } else if !(1..=1 << 20).contains(&self.slot_bytes)
            || !self.slot_bytes.is_multiple_of(LINE_BYTES)
        {
            "slot_bytes must be a multiple of 64, up to 1 MiB"
        } else if self.max_reads > 4096 {
            "max_reads must be at most 4,096"
        } else if self.landing_bytes > 256 << 20 {
            "landing_bytes must be at most 256 MiB"
        } else {
            return Ok(());
        };
        Err(ChannelError::Config(rule))
    }

    /// The send queue's depth: frames, reads, and one credit update, which so always has room.
    pub fn send_depth(&self) -> usize {
        self.slots.saturating_add(self.max_reads).saturating_add(1)
    }

    /// The receive queue's depth. Some are spare, so that a fabric may use up a receive to signal a
    /// credit, and post it again.
    #[inline]
    pub fn receive_depth(&self) -> usize {
        self.slots.saturating_add(8)
    }

    /// The size of [`Fabric::mailbox`](crate::Fabric::mailbox): the ring, and a line for the peer's credits.
    #[inline]
    pub fn mailbox_bytes(&self) -> usize {
        self.ring_bytes().saturating_add(LINE_BYTES)
    }

    /// The size of [`Fabric::local`](crate::Fabric::local): outgoing frames, credits, receive
    /// buffers and read results.
    pub fn local_bytes(&self) -> usize {
        self.landing_offset().saturating_add(self.landing_bytes)
    }

    #[inline]
    pub(crate) fn ring_bytes(&self) -> usize {
        self.slots.saturating_mul(self.slot_bytes)
    }

    #[inline]
    pub(super) fn receive_bytes(&self) -> usize {
        usize::from(self.mode == Mode::SendRecv)
            * self.receive_depth().saturating_mul(self.slot_bytes)
    }

    /// Where the offsets of the frames that have arrived are queued, a word each.
    #[inline]
    pub(super) fn arrivals_offset(&self) -> usize {
        self.mailbox_bytes().saturating_add(self.receive_bytes())
    }

    #[inline]
    pub(super) fn landing_offset(&self) -> usize {
        self.arrivals_offset()
            .saturating_add(self.slots.max(8).saturating_mul(8))
    }

    #[inline]
    pub(crate) fn slot_offset(&self, number: u64) -> usize {
        (number as usize & (self.slots - 1)) * self.slot_bytes
    }
}
