//! Keeps the bytes that an object has lent out from coming back as its input, which it may overwrite.

use core::mem::MaybeUninit;
use core::ops::Range;

use crate::status::{Code, Status, TXK_E_OVERLAP};

/// The addresses of an object's memory.
pub(super) struct Extent(Range<usize>);

impl Extent {
    pub(super) fn of(memory: &[MaybeUninit<u8>]) -> Self {
        let Range { start, end } = memory.as_ptr_range();
        Self(start.addr()..end.addr())
    }

    /// `bytes`, if they lie elsewhere.
    #[inline]
    pub(super) fn outside<'b>(&self, bytes: &'b [u8]) -> Status<&'b [u8]> {
        let Range { start, end } = bytes.as_ptr_range();
        let is_apart = bytes.is_empty() || end.addr() <= self.0.start || start.addr() >= self.0.end;
        is_apart.then_some(bytes).ok_or(Code(TXK_E_OVERLAP))
    }
}
