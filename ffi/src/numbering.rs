//! The numbers that C has for the values of a Rust enum.

use core::fmt::Display;

use crate::panic::guard;
use crate::pointers::Out;
use crate::status::{RANGE, Status, txk_detail};

/// Each value with its constant. No constant is 0, which stands for a value that is not listed.
pub(crate) struct Numbering<T: 'static>(pub(crate) &'static [(u32, T)]);

impl<T: Copy + PartialEq> Numbering<T> {
    #[inline]
    pub(crate) fn number(&self, value: T) -> u32 {
        let found = self.0.iter().find(|pair| pair.1 == value);
        found.map_or(0, |pair| pair.0)
    }

    #[inline]
    pub(crate) fn value(&self, number: u32) -> Status<T> {
        let found = self.0.iter().find(|pair| pair.0 == number);
        found.map(|pair| pair.1).ok_or(RANGE)
    }

    /// The body of a `_describe` call.
    pub(crate) unsafe fn describe(&self, number: u32, words: *mut txk_detail) -> i32
    where
        T: Display,
    {
        guard(|| Out::new(words)?.set(txk_detail::of(self.value(number)?)))
    }
}
