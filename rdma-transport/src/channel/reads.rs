//! One-sided reads of the peer's table.

use txkit_base::SlotAddress;

use super::{Channel, ChannelError, LINE_BYTES};
use crate::fabric::{Fabric, Operation, Work};
use crate::slot::{self, RawSlot};

/// Before each read's key and bytes: token, incarnation, key length and slot length.
const TICKET_BYTES: usize = 32;

/// A ring of reads in the local region, in the order posted. None is split by the ring's end.
#[derive(Debug, Default)]
pub(super) struct Landing {
    front: usize,
    back: usize,
    /// Where the oldest reads end, while newer ones have gone back to the start.
    wrap: Option<usize>,
    /// Reads in the ring, and how many of them have completed.
    posted: usize,
    done: usize,
}

impl Landing {
    #[inline]
    pub(super) fn complete(&mut self, count: u32) {
        self.done = self.done.saturating_add(count as usize).min(self.posted);
    }

    #[inline]
    fn push(&mut self, span: usize, capacity: usize) -> Option<usize> {
        if self.back + span > self.wrap.map_or(capacity, |_| self.front) {
            if self.wrap.is_some() || span > self.front {
                return None;
            }
            self.wrap = Some(core::mem::take(&mut self.back));
        }
        self.posted += 1;
        self.back += span;
        Some(self.back - span)
    }

    #[inline]
    fn pop(&mut self, span: usize) {
        self.posted -= 1;
        self.done -= 1;
        self.front += span;
        if self.posted == 0 {
            // Starting over keeps the same few lines in the cache.
            *self = Self::default();
        } else if self.wrap == Some(self.front) {
            (self.front, self.wrap) = (0, None);
        }
    }
}

/// Where a read's bytes start after its ticket and key, and the room that all three take.
#[inline]
fn landing_span(key_len: usize, len: usize) -> (usize, usize) {
    let slot_at = (TICKET_BYTES + key_len).next_multiple_of(LINE_BYTES);
    (slot_at, slot_at + len.next_multiple_of(LINE_BYTES))
}

impl<F: Fabric> Channel<F> {
    /// Starts a one-sided read of the slot that should hold `key`. False if there is no room for
    /// it now.
    #[inline]
    pub fn read(
        &mut self,
        slot: SlotAddress,
        key: &[u8],
        token: u64,
    ) -> Result<bool, ChannelError> {
        let (len, capacity) = (slot.read_bytes() as usize, self.config.landing_bytes);
        let in_table =
            slot.offset().saturating_add(len as u64) <= self.capabilities.peer_table_bytes;
        let fits = (slot::HEADER_BYTES..=capacity).contains(&len) && key.len() <= capacity;
        if !in_table
            || !fits
            || self.config.max_reads == 0
            || landing_span(key.len(), len).1 > capacity
        {
            return Err(ChannelError::Unreadable);
        }
        if self.landing.posted == self.config.max_reads {
            self.counters.reads_refused += 1;
            return Ok(false);
        }
        let (slot_at, span) = landing_span(key.len(), len);
        let Some(start) = self.landing.push(span, capacity) else {
            self.counters.reads_refused += 1;
            return Ok(false);
        };
        let start = self.config.landing_offset() + start;
        let ticket = self.local.get_mut(start, TICKET_BYTES + key.len());
        let words = [token, slot.incarnation(), key.len() as u64, len as u64];
        ticket[..TICKET_BYTES].copy_from_slice(words.map(u64::to_le_bytes).as_flattened());
        ticket[TICKET_BYTES..].copy_from_slice(key);
        self.fabric.post(Work {
            operation: Operation::Read(slot.offset()),
            offset: start + slot_at,
            len,
            signalled: true,
        })?;
        self.counters.reads += 1;
        Ok(true)
    }

    /// Whether [`poll_read`](Self::poll_read) has something.
    #[inline]
    pub fn has_read(&mut self) -> Result<bool, ChannelError> {
        if self.landing.done == 0 && self.landing.posted > 0 {
            self.reap()?;
        }
        Ok(self.landing.done > 0)
    }

    /// The token and bytes of the oldest read, once it has completed.
    #[inline]
    pub fn poll_read(&mut self) -> Result<Option<(u64, RawSlot<'_>)>, ChannelError> {
        if !self.has_read()? {
            return Ok(None);
        }
        let start = self.config.landing_offset() + self.landing.front;
        let ticket = self.local.0.part(start, TICKET_BYTES);
        let [token, incarnation, key_len, len] = [0, 8, 16, 24].map(|at| ticket.load(at));
        let (slot_at, span) = landing_span(key_len as usize, len as usize);
        self.landing.pop(span);
        let slot = RawSlot {
            bytes: self.local.get(start + slot_at, len as usize),
            key: self.local.get(start + TICKET_BYTES, key_len as usize),
            boot: self.capabilities.peer_boot,
            incarnation,
        };
        Ok(Some((token, slot)))
    }
}
