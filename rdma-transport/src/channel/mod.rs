//! Ordered messages with credit flow control, and one-sided reads, on one connection.

mod config;
mod reads;
mod receive;
mod send;

use txkit_base::{BufferTooSmall, MemoryError};

pub use config::{ChannelConfig, Mode};
pub use send::Sent;

use crate::counters::ChannelCounters;
use crate::fabric::{Capabilities, Completion, Fabric, FabricError};
use crate::region::{Private, Region};

const LINE_BYTES: usize = 64;

/// Why a channel call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChannelError {
    /// The connection has failed.
    #[error(transparent)]
    Fabric(#[from] FabricError),
    /// A setting breaks the stated rule.
    #[error("invalid configuration: {0}")]
    Config(&'static str),
    /// A region is misaligned, or smaller than the settings need.
    #[error(transparent)]
    Memory(#[from] MemoryError),
    /// A slot is not in the peer's table, or is longer than the room for reads. The channel goes on.
    #[error("that slot can never be read")]
    Unreadable,
    /// More was committed than is reserved.
    #[error("that many bytes are not reserved")]
    NotReserved,
    /// The peer sent something that is not a frame. Close the connection.
    #[error("the peer sent a malformed frame")]
    Malformed,
    /// Call again with a longer buffer that starts with the same bytes. A long message may ask more
    /// than once.
    #[error(transparent)]
    BufferTooSmall(#[from] BufferTooSmall),
}

/// What a sleeping caller wants to be woken for. A finished one-sided read always wakes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interest {
    /// A message to receive.
    pub input: bool,
    /// Room to send.
    pub room: bool,
}

impl Interest {
    /// Only a message to receive.
    pub const INPUT: Self = Self::new(true, false);

    /// A message if `input`, and room if `room`.
    pub const fn new(input: bool, room: bool) -> Self {
        Self { input, room }
    }
}

/// One end of a connection. Call [`flush`](Self::flush) after a batch of other calls.
#[derive(Debug)]
pub struct Channel<F> {
    fabric: F,
    config: ChannelConfig,
    capabilities: Capabilities,
    local: Private,
    mailbox: Region,
    outgoing: send::Outgoing,
    incoming: receive::Incoming,
    landing: reads::Landing,
    counters: ChannelCounters,
}

impl<F: Fabric> Channel<F> {
    /// A channel on a fresh connection.
    pub fn new(fabric: F, config: &ChannelConfig) -> Result<Self, ChannelError> {
        let (local, mailbox) = (fabric.local(), fabric.mailbox());
        config.check()?;
        local.check(config.local_bytes())?;
        mailbox.check(config.mailbox_bytes())?;
        let [first, second] = [local, mailbox].map(|region| region.start().addr().get());
        if first < second + config.mailbox_bytes() && second < first + config.local_bytes() {
            return Err(ChannelError::Config("the two regions must not overlap"));
        }
        let mut channel = Self {
            capabilities: fabric.capabilities(),
            fabric,
            config: *config,
            local: Private(local),
            mailbox,
            outgoing: Default::default(),
            incoming: Default::default(),
            landing: Default::default(),
            counters: ChannelCounters::default(),
        };
        let mut buffers =
            (config.mailbox_bytes()..config.arrivals_offset()).step_by(config.slot_bytes);
        buffers.try_for_each(|offset| channel.post_receive(offset))?;
        Ok(channel)
    }

    /// The connection.
    #[inline]
    pub fn fabric(&self) -> &F {
        &self.fabric
    }

    /// The settings that it was built with.
    pub fn config(&self) -> &ChannelConfig {
        &self.config
    }

    /// What it has done.
    pub fn counters(&self) -> ChannelCounters {
        ChannelCounters {
            frames_sent: self.outgoing.sent,
            frames_received: self.incoming.consumed,
            ..self.counters
        }
    }

    #[inline]
    fn reap(&mut self) -> Result<(), ChannelError> {
        while let Some(completion) = self.fabric.poll_completion()? {
            match completion {
                Completion::Sent(count) => self.outgoing.complete(count),
                Completion::Read(count) => self.landing.complete(count),
                Completion::Received(offset) => self.note_arrival(offset)?,
            }
        }
        Ok(())
    }

    /// Returns credits once half the ring is consumed, and starts all posted work.
    #[inline]
    pub fn flush(&mut self) -> Result<(), ChannelError> {
        if self.owes_credit() {
            self.reap()?;
            self.post_credit()?;
        }
        Ok(self.fabric.ring_doorbell()?)
    }

    /// Flushes, and asks the fabric for a signal. If true, the caller may sleep until that signal,
    /// and then calls [`handle_signal`](Self::handle_signal). If false, it goes on polling.
    pub fn arm(&mut self, interest: Interest) -> Result<bool, ChannelError> {
        self.flush()?;
        let frames = interest.input.then_some(self.incoming.consumed);
        let armed = self.fabric.arm(frames)?;
        self.reap()?;
        // The completion that an owed credit waited for may just have been taken.
        self.flush()?;
        let has_work = (interest.input && self.has_input()?)
            || (interest.room && self.can_send()?)
            || self.has_read()?;
        Ok(armed && !has_work)
    }

    /// Spares the peer from signalling, while the caller polls.
    #[inline]
    pub fn disarm(&mut self) {
        self.fabric.disarm();
    }

    /// Clears the fabric's signal, and reports a dead peer.
    pub fn handle_signal(&mut self) -> Result<(), ChannelError> {
        Ok(self.fabric.handle_signal()?)
    }
}

#[cfg(all(test, feature = "shm"))]
mod tests;
