//! The owner's side of one-sided reads.

use core::sync::atomic::Ordering::SeqCst;
use core::sync::atomic::fence;

use txkit_base::{Mirror, SlotAddress, Writer, checksum};

use crate::counters::TableCounters;
use crate::region::{Private, Region};
use crate::slot::{CHECKED_FROM, HEADER_BYTES, INVALID};

const LINE_BYTES: u64 = 64;

/// A cache of images in a region that peers can read and must not be able to write.
///
/// Slots are laid end to end in a circular log, and the oldest make way for new ones. A slot's
/// incarnation is its position in the unwrapped log, so none repeats. An image that still suits
/// its slot is rewritten in place, and keeps its address.
#[derive(Debug)]
pub struct Table<Owner = ()> {
    region: Private,
    capacity: u64,
    boot: u64,
    /// The positions of the oldest slot and of the next one.
    oldest: u64,
    next: u64,
    counters: TableCounters,
    owner: Owner,
}

/// The table of a listener, on any fabric of this crate.
#[cfg(feature = "std")]
pub type SharedTable = Table<Backing>;

/// Keeps a [`SharedTable`]'s memory alive and readable by peers.
#[cfg(feature = "std")]
#[derive(Debug)]
pub struct Backing {
    pub(crate) _memory: std::boxed::Box<dyn Holder>,
}

#[cfg(feature = "std")]
pub(crate) trait Holder: Send + core::fmt::Debug {}

impl<Owner> Table<Owner> {
    /// An empty table. `boot` is random, new for each table, and told to peers as they connect.
    ///
    /// # Safety
    ///
    /// The region is initialised, and valid for as long as the table holds `owner`, wherever
    /// that is moved. Nothing else writes it.
    #[allow(unsafe_code)]
    pub unsafe fn new(region: Region, boot: u64, owner: Owner) -> Self {
        let capacity = region.size() as u64 / LINE_BYTES * LINE_BYTES;
        Self {
            region: Private(region),
            capacity,
            boot,
            oldest: 0,
            next: 0,
            counters: TableCounters::default(),
            owner,
        }
    }

    /// The boot epoch.
    pub fn boot(&self) -> u64 {
        self.boot
    }

    /// What it has done.
    pub fn counters(&self) -> TableCounters {
        self.counters
    }

    /// What keeps the memory alive.
    pub fn owner(&self) -> &Owner {
        &self.owner
    }

    fn offset(&self, position: u64) -> usize {
        (position % self.capacity) as usize
    }

    fn state(&self, position: u64) -> u64 {
        self.region.0.load(self.offset(position))
    }

    fn set_state(&self, position: u64, state: u64) {
        self.region.0.store(self.offset(position), state);
        fence(SeqCst);
    }

    /// Spoils the checksum too, because a later slot's last bytes may overwrite just the state.
    fn invalidate(&self, position: u64) {
        self.region.0.store(self.offset(position) + 8, 0);
        self.set_state(position, self.state(position) | INVALID);
    }

    /// Takes the log's next `size` bytes, which do not wrap, as an invalid slot.
    fn claim(&mut self, size: u64) -> u64 {
        while self.next + size > self.oldest + self.capacity {
            let state = self.state(self.oldest);
            self.counters.evicted += u64::from(state & INVALID == 0);
            self.invalidate(self.oldest);
            self.oldest += state & !INVALID;
        }
        self.set_state(self.next, size | INVALID);
        self.next += size;
        self.next - size
    }

    fn allocate(&mut self, size: u64) -> Option<SlotAddress> {
        let len = u32::try_from(size).ok().filter(|_| size <= self.capacity)?;
        let to_end = self.capacity - self.next % self.capacity;
        if to_end < size {
            self.claim(to_end);
        }
        let position = self.claim(size);
        Some(SlotAddress::new(position % self.capacity, len, position))
    }
}

impl<Owner> Mirror for Table<Owner> {
    fn publish(
        &mut self,
        previous: Option<SlotAddress>,
        key: &[u8],
        parts: &[&[u8]],
    ) -> Option<SlotAddress> {
        let image_len: usize = parts.iter().map(|part| part.len()).sum();
        let len = HEADER_BYTES + key.len() + image_len;
        let size = (len as u64).next_multiple_of(LINE_BYTES);
        let previous = previous.filter(|&slot| self.is_live(slot));
        if let Some(slot) = previous {
            self.invalidate(slot.incarnation());
        }
        // Some slack lets an image grow a little and keep its address.
        let suits = |slot: &SlotAddress| (size..=2 * size).contains(&slot.read_bytes().into());
        let kept = previous.filter(suits);
        let Some(slot) = kept.or_else(|| self.allocate(size + LINE_BYTES)) else {
            self.counters.too_large += 1;
            return None;
        };
        self.counters.published += 1;
        self.counters.rewritten += u64::from(kept.is_some());
        let bytes = self.region.get_mut(slot.offset() as usize + 8, len - 8);
        let (sum, checked) = bytes.split_at_mut(CHECKED_FROM - 8);
        let mut out = Writer::new(checked);
        out.u64(self.boot);
        out.u64(slot.incarnation());
        out.u32(key.len() as u32);
        out.u32(image_len as u32);
        out.bytes(key);
        parts.iter().for_each(|part| out.bytes(part));
        sum.copy_from_slice(&checksum(checked).to_le_bytes());
        self.set_state(slot.incarnation(), slot.read_bytes().into());
        Some(slot)
    }

    fn is_live(&self, slot: SlotAddress) -> bool {
        let position = slot.incarnation();
        (self.oldest..self.next).contains(&position)
            && position.is_multiple_of(LINE_BYTES)
            && slot.offset() == position % self.capacity
            && (LINE_BYTES..=self.capacity - slot.offset()).contains(&slot.read_bytes().into())
            && self.state(position) == u64::from(slot.read_bytes())
            && self.region.0.load(self.offset(position) + CHECKED_FROM) == self.boot
    }

    fn retire(&mut self, slot: SlotAddress) {
        if self.is_live(slot) {
            self.invalidate(slot.incarnation());
        }
    }
}
