//! Where a connection's peer keeps the keys that were read lately.

use txkit_base::{Carver, MemoryError, SlotAddress};

const WAYS: usize = 4;

/// A bounded map from a key's 64-bit fingerprint to its slot. Clear it with its connection.
///
/// An entry is only a hint: a wrong one costs a miss, because every read is validated.
#[derive(Debug)]
pub struct AddressCache<'m> {
    sets: &'m mut [[Option<(u64, SlotAddress)>; WAYS]],
}

impl<'m> AddressCache<'m> {
    /// An empty cache for about `capacity` addresses.
    pub fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        let sets = (capacity as usize).div_ceil(WAYS).next_power_of_two();
        Ok(Self {
            sets: carver.slice(sets, |_| [None; WAYS])?,
        })
    }

    #[inline]
    fn set(&self, fingerprint: u64) -> usize {
        fingerprint as usize & (self.sets.len() - 1)
    }

    /// The key's last known slot.
    #[inline]
    pub fn get(&self, fingerprint: u64) -> Option<SlotAddress> {
        let mut entries = self.sets[self.set(fingerprint)]
            .iter()
            .map_while(|entry| *entry);
        entries
            .find(|entry| entry.0 == fingerprint)
            .map(|entry| entry.1)
    }

    /// Remembers the key's slot, in place of its set's oldest entry if need be.
    pub fn insert(&mut self, fingerprint: u64, slot: SlotAddress) {
        let set = &mut self.sets[self.set(fingerprint)];
        let place = set
            .iter()
            .position(|entry| entry.is_none_or(|entry| entry.0 == fingerprint));
        set[..=place.unwrap_or(WAYS - 1)].rotate_right(1);
        set[0] = Some((fingerprint, slot));
    }

    /// Forgets everything.
    pub fn clear(&mut self) {
        self.sets.fill([None; WAYS]);
    }
}
