//! Where a connection's peer keeps the keys that were read lately.

use core::alloc::Layout;
use core::mem::MaybeUninit;

use txkit_base::{Carver, ConfigError, MemoryError, SlotAddress};

const WAYS: usize = 4;

/// No slot has a length of 0.
const VACANT: Entry = (0, SlotAddress::new(0, 0, 0));

type Entry = (u64, SlotAddress);

/// The newest entry comes first. Aligned, so that most look-ups touch one cache line.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
struct Set([Entry; WAYS]);

/// A bounded map from a key's 64-bit fingerprint to its slot. Clear it with its connection.
///
/// An entry is only a hint: a wrong one costs a miss, because every read is validated.
#[derive(Debug)]
pub struct AddressCache<'m> {
    sets: &'m mut [Set],
}

impl<'m> AddressCache<'m> {
    /// The memory that a cache of about `capacity` addresses needs.
    pub fn layout(capacity: u32) -> Result<Layout, ConfigError> {
        Ok(Carver::measure(|carver| Self::carve(carver, capacity))?)
    }

    /// An empty cache in `memory`, which must satisfy the layout.
    pub fn new(capacity: u32, memory: &'m mut [MaybeUninit<u8>]) -> Result<Self, ConfigError> {
        Ok(Self::carve(
            &mut Carver::new(memory, Self::layout(capacity)?)?,
            capacity,
        )?)
    }

    fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        let sets = (capacity as usize).div_ceil(WAYS).next_power_of_two();
        Ok(Self {
            sets: carver.slice(sets, |_| Set([VACANT; WAYS]))?,
        })
    }

    #[inline]
    fn set(&self, fingerprint: u64) -> usize {
        fingerprint as usize & (self.sets.len() - 1)
    }

    /// The key's last known slot.
    #[inline]
    pub fn get(&self, fingerprint: u64) -> Option<SlotAddress> {
        let mut entries = self.sets[self.set(fingerprint)].0.iter();
        let (_, slot) = entries.find(|entry| entry.0 == fingerprint)?;
        (slot.read_bytes() > 0).then_some(*slot)
    }

    /// Remembers the key's slot, in place of its set's oldest entry if need be.
    pub fn insert(&mut self, fingerprint: u64, slot: SlotAddress) {
        let Set(set) = &mut self.sets[self.set(fingerprint)];
        let place = set.iter().position(|entry| entry.0 == fingerprint);
        set[..=place.unwrap_or(WAYS - 1)].rotate_right(1);
        set[0] = (fingerprint, slot);
    }

    /// Forgets everything.
    pub fn clear(&mut self) {
        self.sets.fill(Set([VACANT; WAYS]));
    }
}
