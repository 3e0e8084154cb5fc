//! The order of the records' keys, as a treap over their places.
//!
//! A place's priority is drawn from the node's seed, so no choice of keys makes the tree deep.

use txkit_base::{Carver, MemoryError, mix};

/// No slab has this place.
const NONE: u32 = u32::MAX;

/// The sides of a place: towards the earlier keys, and the later ones.
const LEFT: usize = 0;
const RIGHT: usize = 1;

#[derive(Clone, Copy, Debug)]
struct Links {
    /// It has this place among its children, or is `NONE` for the root.
    parent: u32,
    /// By side.
    children: [u32; 2],
}

/// Where a place hangs in the tree.
#[derive(Clone, Copy)]
struct Edge {
    /// `NONE` for the root.
    parent: u32,
    side: usize,
}

const ROOT: Edge = Edge {
    parent: NONE,
    side: LEFT,
};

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

    fn edge_to(&self, place: u32) -> Edge {
        let parent = self.at(place).parent;
        if parent == NONE {
            debug_assert_eq!(place, self.root);
            return ROOT;
        }
        let children = self.at(parent).children;
        debug_assert!(children.contains(&place));
        let side = if children[RIGHT] == place {
            RIGHT
        } else {
            LEFT
        };
        Edge { parent, side }
    }

    fn attach(&mut self, Edge { parent, side }: Edge, child: u32) {
        match parent {
            NONE => self.root = child,
            _ => self.links[parent as usize].children[side] = child,
        }
        if child != NONE {
            self.links[child as usize].parent = parent;
        }
    }

    /// Rotates `place` above its parent.
    fn rotate_up(&mut self, place: u32) {
        let edge = self.edge_to(place);
        let inner = Edge {
            parent: place,
            side: 1 - edge.side,
        };
        self.attach(self.edge_to(edge.parent), place);
        // The keys between the two go from the one to the other.
        self.attach(edge, self.at(place).children[inner.side]);
        self.attach(inner, edge.parent);
    }

    /// `precedes` tells whether the key at a place comes before the new one.
    pub(super) fn insert(&mut self, place: u32, precedes: impl Fn(u32) -> bool) {
        let mut edge = ROOT;
        let mut next = self.root;
        while next != NONE {
            let side = if precedes(next) { RIGHT } else { LEFT };
            edge = Edge { parent: next, side };
            next = self.at(next).children[side];
        }
        self.links[place as usize] = UNLINKED;
        self.attach(edge, place);
        while place != self.root && self.priority(self.at(place).parent) < self.priority(place) {
            self.rotate_up(place);
        }
    }

    /// Rotates `place` down until it has at most one child, which then takes its edge.
    pub(super) fn remove(&mut self, place: u32) {
        loop {
            match self.at(place).children {
                [NONE, only] | [only, NONE] => return self.attach(self.edge_to(place), only),
                [left, right] if self.priority(left) > self.priority(right) => self.rotate_up(left),
                [_, right] => self.rotate_up(right),
            }
        }
    }

    /// The earliest place under `top` for which `precedes` is false.
    fn first(&self, mut top: u32, precedes: impl Fn(u32) -> bool) -> Option<u32> {
        let mut first = None;
        while top != NONE {
            if precedes(top) {
                top = self.at(top).children[RIGHT];
            } else {
                first = Some(top);
                top = self.at(top).children[LEFT];
            }
        }
        first
    }

    fn successor(&self, mut place: u32) -> Option<u32> {
        if let Some(below) = self.first(self.at(place).children[RIGHT], |_| false) {
            return Some(below);
        }
        loop {
            let Edge { parent, side } = self.edge_to(place);
            if parent == NONE {
                return None;
            }
            if side == LEFT {
                return Some(parent);
            }
            place = parent;
        }
    }

    /// The places in order, but for those at the start for which `precedes` holds.
    pub(super) fn skipping(&self, precedes: impl Fn(u32) -> bool) -> impl Iterator<Item = u32> {
        core::iter::successors(self.first(self.root, precedes), |&place| {
            self.successor(place)
        })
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
