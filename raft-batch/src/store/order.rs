//! The order of the records' keys, as a treap over their places.
//!
//! A place's priority is drawn from the node's seed, so no choice of keys makes the tree deep.

use txkit_base::{Carver, MemoryError, mix};

/// No slab has this place.
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
struct Links {
    parent: u32,
    /// Towards the earlier keys, and the later ones.
    children: [u32; 2],
}

const UNLINKED: Links = Links {
    parent: NONE,
    children: [NONE; 2],
};

#[derive(Debug)]
pub(super) struct Order<'m> {
    links: &'m mut [Links],
    root: u32,
    seed: u64,
}

impl<'m> Order<'m> {
    pub(super) fn carve(
        carver: &mut Carver<'m>,
        places: u32,
        seed: u64,
    ) -> Result<Self, MemoryError> {
        Ok(Self {
            links: carver.slice(places as usize, |_| UNLINKED)?,
            root: NONE,
            seed: mix(seed),
        })
    }

    fn at(&self, place: u32) -> Links {
        self.links[place as usize]
    }

    /// No child's is above its parent's.
    fn priority(&self, place: u32) -> u64 {
        mix(self.seed ^ u64::from(place))
    }

    /// The parent of `place`, and which child of it that is.
    fn seat(&self, place: u32) -> (u32, usize) {
        let parent = self.at(place).parent;
        let is_later = parent != NONE && self.at(parent).children[1] == place;
        (parent, is_later.into())
    }

    fn attach(&mut self, (parent, side): (u32, usize), child: u32) {
        match parent {
            NONE => self.root = child,
            _ => self.links[parent as usize].children[side] = child,
        }
        if child != NONE {
            self.links[child as usize].parent = parent;
        }
    }

    /// Rotates `place` above its parent.
    fn lift(&mut self, place: u32) {
        let (parent, side) = self.seat(place);
        self.attach(self.seat(parent), place);
        self.attach((parent, side), self.at(place).children[1 - side]);
        self.attach((place, 1 - side), parent);
    }

    /// `precedes` tells whether the key at a place comes before the new one.
    pub(super) fn insert(&mut self, place: u32, precedes: impl Fn(u32) -> bool) {
        let (mut seat, mut next) = ((NONE, 0), self.root);
        while next != NONE {
            seat = (next, precedes(next).into());
            next = self.at(next).children[seat.1];
        }
        self.links[place as usize] = UNLINKED;
        self.attach(seat, place);
        while place != self.root && self.priority(self.at(place).parent) < self.priority(place) {
            self.lift(place);
        }
    }

    pub(super) fn remove(&mut self, place: u32) {
        loop {
            match self.at(place).children {
                [NONE, only] | [only, NONE] => return self.attach(self.seat(place), only),
                [one, other] if self.priority(one) > self.priority(other) => self.lift(one),
                [_, other] => self.lift(other),
            }
        }
    }

    /// The earliest place under `top` for which `precedes` is false.
    fn first(&self, mut top: u32, precedes: impl Fn(u32) -> bool) -> Option<u32> {
        let mut first = None;
        while top != NONE {
            let is_passed = precedes(top);
            if !is_passed {
                first = Some(top);
            }
            top = self.at(top).children[usize::from(is_passed)];
        }
        first
    }

    fn next(&self, mut place: u32) -> Option<u32> {
        self.first(self.at(place).children[1], |_| false)
            .or_else(|| {
                loop {
                    match self.seat(place) {
                        (NONE, _) => return None,
                        (parent, 0) => return Some(parent),
                        (parent, _) => place = parent,
                    }
                }
            })
    }

    /// The places in order, but for those at the start for which `precedes` holds.
    pub(super) fn skipping(&self, precedes: impl Fn(u32) -> bool) -> impl Iterator<Item = u32> {
        core::iter::successors(self.first(self.root, precedes), |&place| self.next(place))
    }
}

#[cfg(test)]
mod tests {
    use core::mem::MaybeUninit;

    use super::*;

    #[test]
    fn keys_that_come_and_go_in_order_leave_it_shallow() {
        let mut buffer = [MaybeUninit::uninit(); 60_000];
        let layout = Carver::measure(|carver| Order::carve(carver, 4096, 0)).unwrap();
        let memory = txkit_base::split_memory(&mut &mut buffer[..], layout).unwrap();
        let mut order = Order::carve(&mut Carver::new(memory, layout).unwrap(), 4096, 0).unwrap();
        (0..4096).for_each(|place| order.insert(place, |other| other < place));
        (0..4096).step_by(2).for_each(|place| order.remove(place));
        assert!(order.skipping(|place| place < 8).eq((9..4096).step_by(2)));
        for place in (1..4096).step_by(2) {
            let parent = |&place: &u32| Some(order.at(place).parent).filter(|&up| up != NONE);
            assert!(core::iter::successors(Some(place), parent).count() < 40);
            assert!(parent(&place).is_none_or(|up| order.priority(up) > order.priority(place)));
        }
    }
}
