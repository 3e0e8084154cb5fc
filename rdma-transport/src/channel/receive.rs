//! Frames on their way in.

use txkit_base::BufferTooSmall;

use super::{Channel, ChannelError, LINE_BYTES, Mode};
use crate::Region;
use crate::fabric::{Fabric, FabricError, Operation, Work};
use crate::frame::{HEADER_BYTES, OVERHEAD_BYTES, Size};

#[derive(Debug, Default)]
pub(super) struct Incoming {
    pub(super) consumed: u64,
    /// With Send/Recv, how many frames have arrived.
    arrived: u64,
    /// How much of a long message is in the caller's buffer.
    assembled: usize,
}

/// A frame that is whole, unless its checksum says otherwise.
struct Frame {
    slot: Region,
    size: Size,
    indicators: [u64; 2],
}

impl<F: Fabric> Channel<F> {
    #[inline]
    pub(super) fn post_receive(&mut self, offset: usize) -> Result<(), FabricError> {
        self.fabric.post(Work {
            operation: Operation::Receive,
            offset,
            len: self.config.slot_bytes,
            signalled: true,
        })
    }

    /// The word that holds the buffer's offset of Send/Recv frame `number`.
    #[inline]
    fn arrival(&self, number: u64) -> usize {
        self.config.arrivals_offset() + (number as usize & (self.config.slots - 1)) * 8
    }

    #[inline]
    pub(super) fn note_arrival(&mut self, offset: usize) -> Result<(), ChannelError> {
        let (config, incoming) = (&self.config, &self.incoming);
        let is_buffer = (config.mailbox_bytes()..=config.arrivals_offset() - config.slot_bytes)
            .contains(&offset);
        if !is_buffer || !offset.is_multiple_of(LINE_BYTES) {
            return Err(FabricError::Device.into());
        }
        if incoming.arrived - incoming.consumed == config.slots as u64 {
            return Err(ChannelError::Malformed);
        }
        self.local
            .0
            .store(self.arrival(incoming.arrived), offset as u64);
        self.incoming.arrived += 1;
        Ok(())
    }

    #[inline]
    fn next_buffer(&self) -> usize {
        self.local.0.load(self.arrival(self.incoming.consumed)) as usize
    }

    #[inline(always)]
    fn next_frame(&mut self) -> Result<Option<Frame>, ChannelError> {
        if self.config.mode == Mode::Write {
            let offset = self.config.slot_offset(self.incoming.consumed);
            return self.frame_in(self.mailbox.part(offset, self.config.slot_bytes));
        }
        if self.incoming.arrived == self.incoming.consumed {
            self.reap()?;
        }
        if self.incoming.arrived == self.incoming.consumed {
            return Ok(None);
        }
        let offset = self.next_buffer();
        // A completed receive gets no more bytes, and needs no checksum.
        let frame = self.frame_in(self.local.0.part(offset, self.config.slot_bytes))?;
        let frame = frame.filter(|frame| !frame.size.is_checksummed());
        frame.map(Some).ok_or(ChannelError::Malformed)
    }

    #[inline(always)]
    fn frame_in(&self, slot: Region) -> Result<Option<Frame>, ChannelError> {
        // Even a short frame reaches into a second line; fetch both at once.
        slot.prefetch(LINE_BYTES);
        let (first, size) = (slot.load(8), Size(slot.load(0)));
        if first != size.first_indicator(self.config.nonce, self.incoming.consumed) {
            return Ok(None);
        }
        if size.body_bytes() > slot.size() - OVERHEAD_BYTES {
            return Err(ChannelError::Malformed);
        }
        let second = slot.load(size.frame_bytes() - 8);
        let whole = size.is_checksummed() || second == size.second_indicator(first, &[]);
        Ok(whole.then_some(Frame {
            slot,
            size,
            indicators: [first, second],
        }))
    }

    /// Whether [`receive`](Self::receive) may have something.
    #[inline]
    pub fn has_input(&mut self) -> Result<bool, ChannelError> {
        let frame = self.next_frame()?;
        // A caller that asks many channels before it receives overlaps their cache misses.
        Ok(frame
            .inspect(|frame| frame.slot.prefetch_first(frame.size.frame_bytes()))
            .is_some())
    }

    /// Copies the next message to `buffer` and returns its length, once it is whole. A long one
    /// gathers there over several calls, so pass the same buffer each time.
    #[inline]
    pub fn receive(&mut self, buffer: &mut [u8]) -> Result<Option<usize>, ChannelError> {
        while let Some(frame) = self.next_frame()? {
            let (size, [first, second]) = (frame.size, frame.indicators);
            let end = self.incoming.assembled.saturating_add(size.body_bytes());
            let body = buffer
                .get_mut(self.incoming.assembled..end)
                .ok_or(BufferTooSmall::new(end))?;
            frame.slot.copy_out(HEADER_BYTES, body);
            if second != size.second_indicator(first, body) {
                break;
            }
            if self.config.mode == Mode::SendRecv {
                self.post_receive(self.next_buffer())?;
            }
            self.incoming.consumed += 1;
            self.incoming.assembled = if size.more() { end } else { 0 };
            if !size.more() {
                self.counters.received += 1;
                self.counters.received_bytes += end as u64;
                return Ok(Some(end));
            }
        }
        Ok(None)
    }
}
