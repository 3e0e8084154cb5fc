//! Frames and credits on their way out.

use txkit_base::BufferTooSmall;

use super::{Channel, ChannelError, Mode};
use crate::fabric::{Fabric, FabricError, Operation, Work};
use crate::frame::{self, HEADER_BYTES, OVERHEAD_BYTES, Size};

/// What [`Channel::send_with`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Sent {
    /// It posted the message.
    Message,
    /// The encoder had none.
    Nothing,
    /// There is no credit, or a long message is unfinished. The encoder was not called.
    Full,
    /// The message has this many bytes, and must go through [`Channel::send`].
    Oversize(usize),
}

#[derive(Debug, Default)]
pub(super) struct Outgoing {
    /// Frames sent, and how many of them the peer is known to have consumed.
    pub(super) sent: u64,
    credited: u32,
    /// The last frame said that its message goes on.
    mid_message: bool,
    /// The next frame has been found to have no room, and counted.
    is_stalled: bool,
    /// The caller may have a message in the next staging slot.
    reserved: bool,
    /// Picks the next staging slot. It starts over when all are free, so they stay in the cache.
    staged: u64,
    /// Frames and credits that await completion.
    unfinished: u32,
    /// Completions to come before the credit word may be staged again.
    credit_in_flight: u32,
    /// How many consumed frames the peer has been told of.
    announced: u64,
}

impl Outgoing {
    #[inline]
    pub(super) fn complete(&mut self, count: u32) {
        self.unfinished = self.unfinished.saturating_sub(count);
        self.credit_in_flight = self.credit_in_flight.saturating_sub(count);
    }
}

impl<F: Fabric> Channel<F> {
    /// Whether a frame can be sent now. That takes a credit and room in the send queue.
    #[inline]
    pub fn can_send(&mut self) -> Result<bool, ChannelError> {
        if self.outgoing.unfinished > 0 {
            self.reap()?;
        }
        let (sent, slots) = (self.outgoing.sent as u32, self.config.slots as u32);
        let has_credit = |credited: u32| sent.wrapping_sub(credited) < slots;
        if !has_credit(self.outgoing.credited) {
            let word = self.mailbox.load(self.config.ring_bytes());
            if word == frame::credit_word(self.config.nonce, word as u32) && has_credit(word as u32)
            {
                self.outgoing.credited = word as u32;
            }
        }
        let has_room = has_credit(self.outgoing.credited) && self.outgoing.unfinished < slots;
        if !has_room && !core::mem::replace(&mut self.outgoing.is_stalled, true) {
            self.counters.stalls += 1;
        }
        Ok(has_room)
    }

    /// The body of the next frame, in registered memory, for [`commit`](Self::commit) to send. `None`
    /// if there is no credit, or a long message is unfinished.
    #[inline]
    pub fn reserve(&mut self) -> Result<Option<&mut [u8]>, ChannelError> {
        self.outgoing.reserved = self.can_send()? && !self.outgoing.mid_message;
        Ok(self.outgoing.reserved.then(|| self.staging()))
    }

    /// Sends the first `len` bytes of what was last reserved, as a message.
    #[inline]
    pub fn commit(&mut self, len: usize) -> Result<(), ChannelError> {
        if !self.outgoing.reserved || len > self.config.slot_bytes - OVERHEAD_BYTES {
            return Err(ChannelError::NotReserved);
        }
        Ok(self.post_frame(len, false)?)
    }

    /// Sends the message that `encode` writes straight into registered memory.
    #[inline]
    pub fn send_with(
        &mut self,
        encode: impl FnOnce(&mut [u8]) -> Result<Option<usize>, BufferTooSmall>,
    ) -> Result<Sent, ChannelError> {
        let Some(body) = self.reserve()? else {
            return Ok(Sent::Full);
        };
        let room = body.len();
        Ok(match encode(body) {
            Ok(Some(len)) if len <= room => self.commit(len).map(|()| Sent::Message)?,
            Ok(None) => Sent::Nothing,
            Ok(Some(needed)) | Err(BufferTooSmall { needed, .. }) => Sent::Oversize(needed),
        })
    }

    /// Sends as much of `rest` as there is credit for, and moves past it. True once the message
    /// is complete; until then, call again with what is left.
    pub fn send(&mut self, rest: &mut &[u8]) -> Result<bool, ChannelError> {
        while self.can_send()? {
            let staging = self.staging();
            let (part, tail) = rest.split_at(rest.len().min(staging.len()));
            staging[..part.len()].copy_from_slice(part);
            self.post_frame(part.len(), !tail.is_empty())?;
            *rest = tail;
            if tail.is_empty() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn staging(&mut self) -> &mut [u8] {
        if self.outgoing.unfinished == 0 {
            self.outgoing.staged = 0;
        }
        self.local.get_mut(
            self.config.slot_offset(self.outgoing.staged) + HEADER_BYTES,
            self.config.slot_bytes - OVERHEAD_BYTES,
        )
    }

    #[inline]
    fn post_frame(&mut self, body_bytes: usize, more: bool) -> Result<(), FabricError> {
        let (config, outgoing) = (&self.config, &mut self.outgoing);
        let checksummed = config.mode == Mode::Write && !self.fabric.capabilities().last_word_last;
        let size = Size::new(body_bytes, more, checksummed);
        let (offset, len) = (config.slot_offset(outgoing.staged), size.frame_bytes());
        let first = size.first_indicator(config.nonce, outgoing.sent);
        let bytes = self.local.get_mut(offset, len);
        let second = size.second_indicator(first, &bytes[HEADER_BYTES..][..body_bytes]);
        // The padding would otherwise carry whatever was here before. It overlaps only the trailer.
        bytes[HEADER_BYTES + body_bytes..][..8].fill(0);
        bytes[..8].copy_from_slice(&size.0.to_le_bytes());
        bytes[8..HEADER_BYTES].copy_from_slice(&first.to_le_bytes());
        bytes[len - 8..].copy_from_slice(&second.to_le_bytes());
        let operation = match config.mode {
            Mode::Write => Operation::Write(config.slot_offset(outgoing.sent)),
            Mode::SendRecv => Operation::Send,
        };
        self.fabric.post(Work {
            operation,
            offset,
            len,
            // So a full send queue always has a completion coming.
            signalled: (outgoing.sent as usize + 1) & (config.slots / 2 - 1) == 0,
        })?;
        outgoing.sent += 1;
        outgoing.staged += 1;
        outgoing.unfinished += 1;
        (outgoing.mid_message, outgoing.reserved, outgoing.is_stalled) = (more, false, false);
        self.counters.sent += u64::from(!more);
        self.counters.sent_bytes += body_bytes as u64;
        Ok(())
    }

    #[inline]
    pub(super) fn owes_credit(&self) -> bool {
        self.incoming.consumed - self.outgoing.announced >= self.config.slots as u64 / 2
    }

    /// Does nothing while the last credit is in flight. Its completion signals a sleeper.
    pub(super) fn post_credit(&mut self) -> Result<(), FabricError> {
        let (outgoing, consumed) = (&mut self.outgoing, self.incoming.consumed);
        if outgoing.credit_in_flight == 0 {
            let offset = self.config.ring_bytes();
            let word = frame::credit_word(self.config.nonce, consumed as u32);
            self.local.0.store(offset, word);
            self.fabric.post(Work {
                operation: Operation::Credit(offset),
                offset,
                len: 8,
                signalled: true,
            })?;
            outgoing.unfinished += 1;
            (outgoing.announced, outgoing.credit_in_flight) = (consumed, outgoing.unfinished);
        }
        Ok(())
    }
}

#[cfg(all(test, feature = "shm"))]
mod tests {
    use crate::Mode;
    use crate::channel::tests::pair;

    #[test]
    fn credits_flow_where_their_count_wraps() {
        let [mut sender, mut receiver] = pair("wrap", Mode::Write);
        let start = (1 << 32) - 40;
        (sender.outgoing.sent, sender.outgoing.credited) = (start, start as u32);
        (receiver.incoming.consumed, receiver.outgoing.announced) = (start, start);
        for _ in 0..10 {
            let sends = core::iter::repeat_with(|| sender.send(&mut &[7][..]).unwrap());
            assert_eq!(sends.take_while(|sent| *sent).count(), 16);
            let received = core::iter::from_fn(|| receiver.receive(&mut [0]).unwrap());
            assert_eq!(received.count(), 16);
            receiver.flush().unwrap();
        }
    }
}
