//! Opaque objects in the caller's memory, each behind a tag.
//!
//! The tag combines the type, the address and the state, so one comparison refuses a handle of
//! another type, a copy of one, and one that is destroyed or in use.

use core::alloc::Layout;
use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use txkit_base::{Carver, MemoryError};

use crate::panic::guard;
use crate::pointers::{Out, checked};
use crate::status::{
    Code, RANGE, Status, TXK_E_BUSY, TXK_E_DESTROYED, TXK_E_HANDLE, TXK_E_PANIC, TXK_OK,
};

const BUSY: u64 = 1;
const PANICKED: u64 = 2;
const DESTROYED: u64 = 3;

pub(crate) trait Handle: Sized {
    /// Eight letters that no other type has.
    const NAME: &'static [u8; 8];
}

#[repr(C, align(8))]
struct Cell<T> {
    tag: u64,
    value: T,
}

/// For an object that needs no memory besides itself.
pub(crate) const NO_EXTRA: Layout = Layout::new::<()>();

#[inline]
fn live_tag<T: Handle>(tag: NonNull<u64>) -> u64 {
    let name = const { txkit_base::mix(u64::from_le_bytes(*T::NAME)) };
    name ^ tag.addr().get() as u64
}

/// The whole layout, and where `extra` starts in it.
fn extend<T>(extra: Layout) -> Status<(Layout, usize)> {
    let whole = Layout::new::<Cell<T>>().extend(extra);
    let (layout, offset) = whole.map_err(|_| MemoryError::Overflow)?;
    Ok((layout.pad_to_align(), offset))
}

/// The body of every `_layout` call.
pub(crate) unsafe fn layout<T: Handle>(
    extra: Layout,
    size: *mut usize,
    align: *mut usize,
) -> Status {
    let (size, align, (layout, _)) = (Out::new(size)?, Out::new(align)?, extend::<T>(extra)?);
    size.set(layout.size())?;
    align.set(layout.align())
}

/// Checks memory against the layout of a `T` with `extra`, and gives its start and the part for `extra`.
pub(crate) unsafe fn carve<T: Handle>(
    memory: *mut c_void,
    len: usize,
    extra: Layout,
) -> Status<(NonNull<c_void>, &'static mut [MaybeUninit<u8>])> {
    let (start, (layout, offset)) = (
        checked(memory.cast::<MaybeUninit<u8>>())?,
        extend::<T>(extra)?,
    );
    isize::try_from(len).map_err(|_| RANGE)?;
    Carver::new(NonNull::slice_from_raw_parts(start, len).as_mut(), layout)?;
    Ok((
        start.cast(),
        NonNull::slice_from_raw_parts(start.add(offset), extra.size()).as_mut(),
    ))
}

/// Checked memory for a `T`, and the place for its handle.
pub(crate) struct Vacancy<T> {
    cell: NonNull<Cell<T>>,
    handle: Out<*mut T>,
}

impl<T: Handle> Vacancy<T> {
    /// Also gives the memory for `extra`, which lasts as long as the object.
    pub(crate) unsafe fn with_extra(
        memory: *mut c_void,
        len: usize,
        extra: Layout,
        handle: *mut *mut T,
    ) -> Status<(Self, &'static mut [MaybeUninit<u8>])> {
        let (start, extra) = carve::<T>(memory, len, extra)?;
        let vacancy = Self {
            cell: start.cast(),
            handle: Out::new(handle)?,
        };
        Ok((vacancy, extra))
    }

    pub(crate) unsafe fn new(memory: *mut c_void, len: usize, handle: *mut *mut T) -> Status<Self> {
        Ok(Self::with_extra(memory, len, NO_EXTRA, handle)?.0)
    }

    pub(crate) fn fill(self, value: T) -> Status {
        let tag = live_tag::<T>(self.cell.cast());
        // SAFETY: the memory was checked against the cell's layout.
        unsafe { self.cell.write(Cell { tag, value }) };
        self.handle.set(self.cell.as_ptr().cast())
    }
}

/// The handle's tag, its value when live, and how it differs from that now.
#[inline]
unsafe fn inspect<T: Handle>(handle: *mut T) -> Status<(NonNull<u64>, u64, u64)> {
    let tag = checked(handle.cast::<Cell<()>>())?.cast::<u64>();
    let live = live_tag::<T>(tag);
    Ok((tag, live, tag.read() ^ live))
}

#[cold]
fn refusal(state: u64) -> i32 {
    match state {
        BUSY => TXK_E_BUSY,
        PANICKED => TXK_E_PANIC,
        DESTROYED => TXK_E_DESTROYED,
        _ => TXK_E_HANDLE,
    }
}

/// The body of every call on a handle.
#[inline]
pub(crate) unsafe fn with<T: Handle>(handle: *mut T, body: impl FnOnce(&mut T) -> Status) -> i32 {
    match inspect(handle) {
        Ok((tag, live, 0)) => {
            tag.write(live ^ BUSY);
            let status = guard(|| body(&mut (*handle.cast::<Cell<T>>()).value));
            tag.write(if status == TXK_E_PANIC {
                live ^ PANICKED
            } else {
                live
            });
            status
        }
        Ok((_, _, state)) => refusal(state),
        Err(Code(code)) => code,
    }
}

/// As `with`, inside the body of another call.
#[inline]
pub(crate) unsafe fn nested<T: Handle>(
    handle: *mut T,
    body: impl FnOnce(&mut T) -> Status,
) -> Status {
    match with(handle, body) {
        TXK_OK => Ok(()),
        code => Err(Code(code)),
    }
}

/// An object that threads share. Only `destroy` writes its tag, so it must never be given to `with`.
#[inline]
pub(crate) unsafe fn shared<'a, T: Handle + Sync>(handle: *mut T) -> Status<&'a T> {
    match inspect(handle)? {
        (_, _, 0) => Ok(&(*handle.cast::<Cell<T>>()).value),
        (_, _, state) => Err(Code(refusal(state))),
    }
}

/// The body of every `_destroy` call.
pub(crate) unsafe fn destroy<T: Handle>(handle: *mut T) -> i32 {
    guard(|| match inspect(handle)? {
        (tag, live, 0 | PANICKED) => {
            tag.write(live ^ DESTROYED);
            (&raw mut (*handle.cast::<Cell<T>>()).value).drop_in_place();
            Ok(())
        }
        (_, _, state) => Err(Code(refusal(state))),
    })
}

#[cfg(all(test, feature = "std"))]
mod tests {
    use super::*;

    impl Handle for std::rc::Rc<()> {
        const NAME: &'static [u8; 8] = b"test-rc.";
    }

    #[test]
    fn a_panic_is_an_error_and_leaves_a_handle_that_can_only_be_destroyed() {
        let (mut memory, mut handle, shared) =
            ([0_u64; 2], core::ptr::null_mut(), std::rc::Rc::new(()));
        // SAFETY: the pointers are to these locals.
        unsafe {
            let vacancy = Vacancy::new(memory.as_mut_ptr().cast(), 16, &raw mut handle);
            vacancy.unwrap().fill(shared.clone()).unwrap();
            assert_eq!(with(handle, |_| panic!("planted")), TXK_E_PANIC);
            assert_eq!(with(handle, |_| Ok(())), TXK_E_PANIC);
            assert_eq!(
                [destroy(handle), destroy(handle)],
                [TXK_OK, TXK_E_DESTROYED]
            );
        }
        assert_eq!(std::rc::Rc::strong_count(&shared), 1);
    }
}
