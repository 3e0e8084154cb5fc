//! A queue threaded through the values of a slab, with removal from the middle.

use crate::{Handle, Slab};

/// A value's place in a [`List`]. The value exposes it through `AsMut<Link>`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    previous: Option<Handle>,
    next: Option<Handle>,
}

impl Link {
    /// The value behind this one.
    #[inline]
    pub const fn next(self) -> Option<Handle> {
        self.next
    }
}

/// The two ends of a doubly linked queue. A value is in at most one list at a time.
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    front: Option<Handle>,
    back: Option<Handle>,
}

impl List {
    /// The value that has waited longest.
    #[inline]
    pub const fn front(&self) -> Option<Handle> {
        self.front
    }

    /// Appends `handle`, which must be in no list.
    #[inline]
    pub fn push_back<T: AsMut<Link>>(&mut self, slab: &mut Slab<'_, T>, handle: Handle) {
        *slab[handle].as_mut() = Link {
            previous: self.back,
            next: None,
        };
        match self.back.replace(handle) {
            Some(back) => slab[back].as_mut().next = Some(handle),
            None => self.front = Some(handle),
        }
    }

    /// Takes `handle` out. It must be in this list or in none; returns whether it was here.
    #[inline]
    pub fn remove<T: AsMut<Link>>(&mut self, slab: &mut Slab<'_, T>, handle: Handle) -> bool {
        let link = core::mem::take(slab[handle].as_mut());
        match link.previous {
            Some(previous) => slab[previous].as_mut().next = link.next,
            None if self.front == Some(handle) => self.front = link.next,
            None => return false,
        }
        match link.next {
            Some(next) => slab[next].as_mut().previous = link.previous,
            None => self.back = link.previous,
        }
        true
    }

    /// Takes out the value that has waited longest.
    #[inline]
    pub fn pop_front<T: AsMut<Link>>(&mut self, slab: &mut Slab<'_, T>) -> Option<Handle> {
        let front = self.front?;
        self.remove(slab, front);
        Some(front)
    }
}
