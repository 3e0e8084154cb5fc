//! Ordered messages with credit flow control, and one-sided reads, on one connection.

use core::sync::atomic::Ordering::Acquire;

use txkit_base::{BufferTooSmall, SlotAddress};

use crate::fabric::{Capabilities, Completion, Fabric, FabricError, Operation, Work};
use crate::frame::{self, HEADER_BYTES, OVERHEAD_BYTES, Size};
use crate::region::{Private, Region};
use crate::slot::RawSlot;

const LINE_BYTES: usize = 64;
/// Before each slot in the landing area: token, incarnation, key length and slot length.
const TICKET_BYTES: usize = 32;

/// How frames travel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    /// One-sided writes into a ring that the receiver polls.
    #[default]
    Write,
    /// Sends into posted receive buffers.
    SendRecv,
}

/// The settings of a [`Channel`], the same at both ends.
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

    pub(crate) fn is_valid(&self) -> bool {
        self.slots.is_power_of_two()
            && (2..=1024).contains(&self.slots)
            && (1..=1 << 20).contains(&self.slot_bytes)
            && self.slot_bytes % LINE_BYTES == 0
            && self.max_reads <= 4096
            && self.landing_bytes <= 256 << 20
    }

    /// The send queue's depth: frames, reads, and one credit update, which so always has room.
    pub fn send_depth(&self) -> usize {
        self.slots.saturating_add(self.max_reads).saturating_add(1)
    }

    /// The size of [`Fabric::mailbox`]: the ring, and a line for the peer's credits.
    pub fn mailbox_bytes(&self) -> usize {
        self.ring_bytes().saturating_add(LINE_BYTES)
    }

    /// The size of [`Fabric::local`]: outgoing frames, credits, receive buffers and read results.
    pub fn local_bytes(&self) -> usize {
        self.landing_offset().saturating_add(self.landing_bytes)
    }

    fn ring_bytes(&self) -> usize {
        self.slots.saturating_mul(self.slot_bytes)
    }

    fn landing_offset(&self) -> usize {
        self.mailbox_bytes().saturating_add(self.ring_bytes())
    }

    #[inline]
    pub(crate) fn slot_offset(&self, number: u64) -> usize {
        (number as usize & (self.slots - 1)) * self.slot_bytes
    }
}

/// Why a channel call failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChannelError {
    /// The connection has failed.
    #[error(transparent)]
    Fabric(#[from] FabricError),
    /// A setting is out of range, or a region is smaller than the settings need.
    #[error("the channel's settings are out of range or do not fit its regions")]
    Config,
    /// The peer sent a frame that is longer than a slot. Close the connection.
    #[error("the peer sent a malformed frame")]
    Malformed,
    /// Call again with a longer buffer that starts with the same bytes.
    #[error(transparent)]
    BufferTooSmall(#[from] BufferTooSmall),
}

/// What [`Channel::send_with`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sent {
    /// It posted the message.
    Message,
    /// The encoder had none.
    Nothing,
    /// There is no credit, and the encoder was not called.
    Full,
    /// The message has this many bytes, and must go through [`Channel::send`].
    Oversize(usize),
}

/// One end of a connection. Call [`flush`](Self::flush) after a batch of other calls.
#[derive(Debug)]
pub struct Channel<F> {
    fabric: F,
    config: ChannelConfig,
    capabilities: Capabilities,
    local: Private,
    mailbox: Region,
    /// Frames sent, and how many of them the peer is known to have consumed.
    sent: u64,
    credited: u32,
    /// Staging slots in use. They start over when all have completed, and so stay in the cache.
    staged: usize,
    /// Writes and sends that await completion, a credit update included.
    unfinished: u32,
    /// Completions to come before the credit word may be staged again.
    credit_in_flight: u32,
    /// Frames consumed, and how many of them the peer has been told of.
    consumed: u64,
    announced: u64,
    /// Send/Recv frames that have arrived and are not consumed.
    arrived: usize,
    /// How much of a long message is in the caller's buffer.
    assembled: usize,
    /// The landing area is a queue that starts over when it is empty.
    landing_front: usize,
    landing_back: usize,
    reads_out: usize,
    reads_done: usize,
}

impl<F: Fabric> Channel<F> {
    /// A channel on a fresh connection.
    pub fn new(fabric: F, config: &ChannelConfig) -> Result<Self, ChannelError> {
        let (local, mailbox) = (fabric.local(), fabric.mailbox());
        let fits = local.size() >= config.local_bytes() && mailbox.size() >= config.mailbox_bytes();
        if !config.is_valid() || !fits {
            return Err(ChannelError::Config);
        }
        let mut channel = Self {
            capabilities: fabric.capabilities(),
            fabric,
            config: *config,
            local: Private(local),
            mailbox,
            sent: 0,
            credited: 0,
            staged: 0,
            unfinished: 0,
            credit_in_flight: 0,
            consumed: 0,
            announced: 0,
            arrived: 0,
            assembled: 0,
            landing_front: 0,
            landing_back: 0,
            reads_out: 0,
            reads_done: 0,
        };
        (0..config.slots as u64).try_for_each(|number| channel.post_receive(number))?;
        Ok(channel)
    }

    /// The connection.
    #[inline]
    pub fn fabric(&self) -> &F {
        &self.fabric
    }

    #[inline]
    fn reap(&mut self) -> Result<(), FabricError> {
        while let Some(completion) = self.fabric.poll_completion()? {
            match completion {
                Completion::Sent(count) => {
                    self.unfinished = self.unfinished.saturating_sub(count);
                    self.credit_in_flight = self.credit_in_flight.saturating_sub(count);
                }
                Completion::Read(count) => self.reads_done += count as usize,
                Completion::Received(_) => self.arrived += 1,
            }
        }
        if self.unfinished == 0 {
            self.staged = 0;
        }
        Ok(())
    }

    /// Whether a frame can be sent now. That takes a credit and room in the send queue.
    #[inline]
    pub fn can_send(&mut self) -> Result<bool, ChannelError> {
        if self.unfinished > 0 {
            self.reap()?;
        }
        let has_credit =
            |credited: u32| (self.sent as u32).wrapping_sub(credited) < self.config.slots as u32;
        if !has_credit(self.credited) {
            let word = u64::from_le(self.mailbox.word(self.config.ring_bytes()).load(Acquire));
            if word == frame::credit_word(self.config.nonce, word as u32) && has_credit(word as u32)
            {
                self.credited = word as u32;
            }
        }
        Ok(has_credit(self.credited) && self.staged < self.config.slots)
    }

    /// Sends the message that `encode` writes straight into registered memory.
    #[inline]
    pub fn send_with(
        &mut self,
        encode: impl FnOnce(&mut [u8]) -> Result<Option<usize>, BufferTooSmall>,
    ) -> Result<Sent, ChannelError> {
        if !self.can_send()? {
            return Ok(Sent::Full);
        }
        let room = self.staging().len();
        Ok(match encode(self.staging()) {
            Ok(Some(len)) if len <= room => self
                .post_frame(Size::new(len, false))
                .map(|()| Sent::Message)?,
            Ok(None) => Sent::Nothing,
            Ok(Some(needed)) | Err(BufferTooSmall { needed, .. }) => Sent::Oversize(needed),
        })
    }

    /// Sends as much of `rest` as there is credit for, and moves past it. True once the message
    /// is complete; until then, send nothing else.
    pub fn send(&mut self, rest: &mut &[u8]) -> Result<bool, ChannelError> {
        while self.can_send()? {
            let staging = self.staging();
            let (part, tail) = rest.split_at(rest.len().min(staging.len()));
            staging[..part.len()].copy_from_slice(part);
            self.post_frame(Size::new(part.len(), !tail.is_empty()))?;
            *rest = tail;
            if tail.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn staging(&mut self) -> &mut [u8] {
        let slot_bytes = self.config.slot_bytes;
        self.local.get_mut(
            self.staged * slot_bytes + HEADER_BYTES,
            slot_bytes - OVERHEAD_BYTES,
        )
    }

    #[inline]
    fn checksums(&self) -> bool {
        self.config.mode == Mode::Write && !self.capabilities.last_word_last
    }

    #[inline]
    fn post_frame(&mut self, size: Size) -> Result<(), FabricError> {
        let (offset, len) = (
            self.staged * self.config.slot_bytes,
            size.trailer_offset() + 8,
        );
        let (first, checksums) = (
            size.first_indicator(self.config.nonce, self.sent),
            self.checksums(),
        );
        let bytes = self.local.get_mut(offset, len);
        let body = checksums.then(|| &bytes[HEADER_BYTES..][..size.body_bytes()]);
        let second = frame::second_indicator(first, body);
        bytes[..8].copy_from_slice(&size.0.to_le_bytes());
        bytes[8..HEADER_BYTES].copy_from_slice(&first.to_le_bytes());
        bytes[len - 8..].copy_from_slice(&second.to_le_bytes());
        let operation = match self.config.mode {
            Mode::Write => Operation::Write(self.config.slot_offset(self.sent)),
            Mode::SendRecv => Operation::Send,
        };
        self.fabric.post(Work {
            operation,
            offset,
            len,
        })?;
        self.sent += 1;
        self.staged += 1;
        self.unfinished += 1;
        Ok(())
    }

    #[inline]
    fn post_receive(&mut self, number: u64) -> Result<(), FabricError> {
        if self.config.mode == Mode::Write {
            return Ok(());
        }
        let offset = self.config.mailbox_bytes() + self.config.slot_offset(number);
        self.fabric.post(Work {
            operation: Operation::Receive,
            offset,
            len: self.config.slot_bytes,
        })
    }

    /// The next frame's slot, size and first indicator, once that has arrived.
    #[inline]
    fn next_frame(&mut self) -> Result<Option<(Region, Size, u64)>, FabricError> {
        let (mut ring, mut offset) = (self.mailbox, self.config.slot_offset(self.consumed));
        if self.config.mode == Mode::SendRecv {
            self.reap()?;
            if self.arrived == 0 {
                return Ok(None);
            }
            (ring, offset) = (self.local.0, offset + self.config.mailbox_bytes());
        }
        let slot = ring.part(offset, self.config.slot_bytes);
        // Even a short frame reaches into a second line; fetch both at once.
        slot.prefetch(LINE_BYTES);
        let first = u64::from_le(slot.word(8).load(Acquire));
        let size = Size(u64::from_le(slot.word(0).load(Acquire)));
        Ok(
            (first == size.first_indicator(self.config.nonce, self.consumed))
                .then_some((slot, size, first)),
        )
    }

    /// Whether a frame has begun to arrive.
    #[inline]
    pub fn has_input(&mut self) -> Result<bool, ChannelError> {
        Ok(self.next_frame()?.is_some())
    }

    /// Copies the next message to `buffer` and returns its length, once it is whole. A long one
    /// gathers there over several calls, so pass the same buffer each time.
    #[inline]
    pub fn receive(&mut self, buffer: &mut [u8]) -> Result<Option<usize>, ChannelError> {
        while let Some((slot, size, first)) = self.next_frame()? {
            if size.body_bytes() > self.config.slot_bytes - OVERHEAD_BYTES {
                return Err(ChannelError::Malformed);
            }
            let end = self.assembled + size.body_bytes();
            let body = buffer
                .get_mut(self.assembled..end)
                .ok_or(BufferTooSmall::new(end))?;
            let second = u64::from_le(slot.word(size.trailer_offset()).load(Acquire));
            slot.copy_out(HEADER_BYTES, body);
            if second != frame::second_indicator(first, self.checksums().then_some(body)) {
                break;
            }
            self.arrived = self.arrived.saturating_sub(1);
            self.post_receive(self.consumed)?;
            self.consumed += 1;
            self.assembled = if size.more() { end } else { 0 };
            if !size.more() {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// Returns credits once half the ring is consumed, and starts all posted work.
    #[inline]
    pub fn flush(&mut self) -> Result<(), ChannelError> {
        if self.consumed - self.announced >= self.config.slots as u64 / 2 {
            self.reap()?;
            if self.credit_in_flight == 0 {
                let offset = self.config.ring_bytes();
                let word = frame::credit_word(self.config.nonce, self.consumed as u32);
                self.local
                    .get_mut(offset, 8)
                    .copy_from_slice(&word.to_le_bytes());
                self.fabric.post(Work {
                    operation: Operation::Write(offset),
                    offset,
                    len: 8,
                })?;
                self.unfinished += 1;
                (self.announced, self.credit_in_flight) = (self.consumed, self.unfinished);
            }
        }
        Ok(self.fabric.ring_doorbell()?)
    }

    /// Starts a one-sided read of the slot that should hold `key`. False if there is no room for
    /// it, or the address is outside the peer's table.
    #[inline]
    pub fn read(
        &mut self,
        slot: SlotAddress,
        key: &[u8],
        token: u64,
    ) -> Result<bool, ChannelError> {
        if self.reads_out == 0 {
            (self.landing_front, self.landing_back) = (0, 0);
        }
        let len = slot.read_bytes() as usize;
        let in_table =
            slot.offset().saturating_add(len as u64) <= self.capabilities.peer_table_bytes;
        let room = self.config.landing_bytes - self.landing_back;
        let fits = len <= room && key.len() <= room && landing_span(key.len(), len).1 <= room;
        if !in_table || !fits || self.reads_out == self.config.max_reads {
            return Ok(false);
        }
        let (start, (slot_at, span)) = (
            self.config.landing_offset() + self.landing_back,
            landing_span(key.len(), len),
        );
        let ticket = self.local.get_mut(start, TICKET_BYTES + key.len());
        let words = [token, slot.incarnation(), key.len() as u64, len as u64];
        ticket[..TICKET_BYTES].copy_from_slice(words.map(u64::to_ne_bytes).as_flattened());
        ticket[TICKET_BYTES..].copy_from_slice(key);
        self.fabric.post(Work {
            operation: Operation::Read(slot.offset()),
            offset: start + slot_at,
            len,
        })?;
        self.landing_back += span;
        self.reads_out += 1;
        Ok(true)
    }

    /// The token and bytes of the oldest read, once it has completed.
    #[inline]
    pub fn poll_read(&mut self) -> Result<Option<(u64, RawSlot<'_>)>, ChannelError> {
        if self.reads_done == 0 && self.reads_out > 0 {
            self.reap()?;
        }
        if self.reads_done.min(self.reads_out) == 0 {
            return Ok(None);
        }
        let start = self.config.landing_offset() + self.landing_front;
        let [token, incarnation, key_len, len] =
            [0, 8, 16, 24].map(|at| self.local.0.word(start + at).load(Acquire));
        let (slot_at, span) = landing_span(key_len as usize, len as usize);
        self.landing_front += span;
        self.reads_out -= 1;
        self.reads_done -= 1;
        let slot = RawSlot {
            bytes: self.local.get(start + slot_at, len as usize),
            key: self.local.get(start + TICKET_BYTES, key_len as usize),
            boot: self.capabilities.peer_boot,
            incarnation,
        };
        Ok(Some((token, slot)))
    }
}

/// Where a read's bytes start after its ticket and key, and the room that all three take.
#[inline]
fn landing_span(key_len: usize, len: usize) -> (usize, usize) {
    let slot_at = (TICKET_BYTES + key_len).next_multiple_of(LINE_BYTES);
    (slot_at, slot_at + len.next_multiple_of(LINE_BYTES))
}
