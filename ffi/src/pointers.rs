//! Checks the caller's pointers, and makes references of them.

use core::ffi::c_void;
use core::mem::MaybeUninit;
use core::ptr::NonNull;

use txkit_base::{BufferTooSmall, Transmit};

use crate::status::{
    Code, NOT_READY, RANGE, Status, TXK_E_MISALIGNED, TXK_E_NULL, TXK_E_SHORT_BUFFER,
    TXK_E_STRUCT_SIZE,
};

/// No struct that can grow will be larger.
pub const TXK_MAX_STRUCT_SIZE: usize = 4096;

/// A byte string. `data` may be NULL if `len` is 0.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct txk_bytes {
    /// The first byte.
    pub data: *const c_void,
    /// How many there are.
    pub len: usize,
}

impl Default for txk_bytes {
    fn default() -> Self {
        Self::NONE
    }
}

impl txk_bytes {
    pub(crate) const NONE: Self = Self {
        data: core::ptr::null(),
        len: 0,
    };

    #[inline]
    pub(crate) fn new(bytes: &[u8]) -> Self {
        Self {
            data: bytes.as_ptr().cast(),
            len: bytes.len(),
        }
    }

    /// `data` is NULL only for `None`.
    #[inline]
    pub(crate) fn optional(bytes: Option<&[u8]>) -> Self {
        bytes.map_or(Self::NONE, Self::new)
    }

    #[inline]
    pub(crate) unsafe fn get<'a>(self) -> Status<&'a [u8]> {
        bytes(self.data, self.len)
    }
}

/// Out of line, so that a call with good arguments runs straight through.
#[cold]
#[inline(never)]
fn fault<T>(pointer: *const T) -> Code {
    match (pointer.is_null(), pointer.is_aligned()) {
        (true, _) => Code(TXK_E_NULL),
        (_, false) => Code(TXK_E_MISALIGNED),
        (_, true) => RANGE,
    }
}

#[inline]
pub(crate) fn checked<T>(pointer: *const T) -> Status<NonNull<T>> {
    let good = NonNull::new(pointer.cast_mut()).filter(|pointer| pointer.is_aligned());
    good.ok_or_else(|| fault(pointer))
}

#[inline]
fn checked_slice<T>(pointer: *const T, len: usize) -> Status<NonNull<[T]>> {
    let start = if len == 0 {
        NonNull::dangling().as_ptr()
    } else {
        pointer
    };
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(fault(start));
    }
    Ok(NonNull::slice_from_raw_parts(checked(start)?, len))
}

/// What `take` makes of a pointer that may be NULL.
pub(crate) fn optional<T, U>(
    pointer: *const T,
    take: impl FnOnce(*const T) -> Status<U>,
) -> Status<Option<U>> {
    (!pointer.is_null()).then(|| take(pointer)).transpose()
}

#[inline]
pub(crate) unsafe fn input<'a, T>(pointer: *const T) -> Status<&'a T> {
    Ok(checked(pointer)?.as_ref())
}

#[inline]
pub(crate) unsafe fn inputs<'a, T>(pointer: *const T, len: usize) -> Status<&'a [T]> {
    Ok(checked_slice(pointer, len)?.as_ref())
}

#[inline]
pub(crate) unsafe fn bytes<'a>(pointer: *const c_void, len: usize) -> Status<&'a [u8]> {
    inputs(pointer.cast(), len)
}

/// Checks every byte string of an array, and then gives them.
#[inline]
pub(crate) unsafe fn byte_strings<'a>(
    pointer: *const txk_bytes,
    len: usize,
) -> Status<impl Iterator<Item = &'a [u8]> + Clone> {
    let strings = inputs::<'a>(pointer, len)?
        .iter()
        .map(|string| string.get());
    strings.clone().try_for_each(|string| string.map(drop))?;
    Ok(strings.map(Result::unwrap_or_default))
}

/// The library reads only what it has written there, unless the call says otherwise.
#[inline]
pub(crate) unsafe fn buffer<'a>(pointer: *mut c_void, len: usize) -> Status<&'a mut [u8]> {
    Ok(checked_slice(pointer.cast::<u8>(), len)?.as_mut())
}

pub(crate) unsafe fn text<'a>(pointer: *const core::ffi::c_char) -> Status<&'a str> {
    core::ffi::CStr::from_ptr(checked(pointer)?.as_ptr())
        .to_str()
        .map_err(|_| RANGE)
}

/// A place for a result. Take all of them before changing anything.
pub(crate) struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    #[inline]
    pub(crate) unsafe fn new(pointer: *mut T) -> Status<Self> {
        checked(pointer).map(Self)
    }

    /// For a result that the caller may decline with NULL.
    #[inline]
    pub(crate) unsafe fn optional(pointer: *mut T) -> Status<Option<Self>> {
        optional(pointer, |pointer| Self::new(pointer.cast_mut()))
    }

    #[inline]
    pub(crate) fn set(&self, value: T) -> Status {
        // SAFETY: `new` checked the pointer, and was promised that it is valid.
        unsafe { self.0.write(value) };
        Ok(())
    }
}

impl Out<usize> {
    #[cold]
    pub(crate) fn refuse(&self, short: BufferTooSmall) -> Code {
        let _ = self.set(short.needed);
        Code(TXK_E_SHORT_BUFFER)
    }
}

/// A buffer to encode into, and the place for the length.
pub(crate) struct OutBuffer<'a>(&'a mut [u8], Out<usize>);

impl OutBuffer<'_> {
    #[inline]
    pub(crate) unsafe fn new(
        pointer: *mut c_void,
        capacity: usize,
        len: *mut usize,
    ) -> Status<Self> {
        Ok(Self(buffer(pointer, capacity)?, Out::new(len)?))
    }

    /// `encode` gives what it made and its length, or `None` if nothing is ready.
    #[inline]
    pub(crate) fn fill<T>(
        self,
        encode: impl FnOnce(&mut [u8]) -> Result<Option<(T, usize)>, BufferTooSmall>,
    ) -> Status<T> {
        let made = encode(self.0).map_err(|short| self.1.refuse(short))?;
        let (made, len) = made.ok_or(NOT_READY)?;
        self.1.set(len).map(|()| made)
    }

    /// The same for bytes that are always ready.
    #[inline]
    pub(crate) fn encode(
        self,
        encode: impl FnOnce(&mut [u8]) -> Result<usize, BufferTooSmall>,
    ) -> Status {
        self.fill(|buffer| Ok(Some(((), encode(buffer)?))))
    }

    /// The same for a message; gives where it goes.
    #[inline]
    pub(crate) fn transmit<To>(
        self,
        encode: impl FnOnce(&mut [u8]) -> Result<Option<Transmit<To>>, BufferTooSmall>,
    ) -> Status<To> {
        self.fill(|buffer| Ok(encode(buffer)?.map(|sent| (sent.to, sent.len))))
    }
}

/// An array for results, and the place for their number.
pub(crate) struct OutArray<'a, T>(&'a mut [MaybeUninit<T>], Out<usize>);

impl<T> OutArray<'_, T> {
    #[inline]
    pub(crate) unsafe fn new(pointer: *mut T, capacity: usize, count: *mut usize) -> Status<Self> {
        Ok(Self(
            checked_slice(pointer.cast(), capacity)?.as_mut(),
            Out::new(count)?,
        ))
    }

    /// Stores as many as fit.
    #[inline]
    pub(crate) fn set_some(self, values: impl Iterator<Item = T>) -> Status {
        let places = self.0.iter_mut().zip(values);
        self.1.set(places.fold(0, |count, (place, value)| {
            place.write(value);
            count + 1
        }))
    }

    #[inline]
    pub(crate) fn set_all(self, values: impl ExactSizeIterator<Item = T>) -> Status {
        self.set_counted(values.len(), values)
    }

    /// As `set_all`, for the `count` values of an iterator that does not know its length.
    #[inline]
    pub(crate) fn set_counted(self, count: usize, values: impl Iterator<Item = T>) -> Status {
        if count > self.0.len() {
            return Err(self.1.refuse(BufferTooSmall::new(count)));
        }
        self.set_some(values)
    }

    /// Stores one value, if it fits, for a source that is no iterator. `finish` follows.
    pub(crate) fn put(&mut self, at: usize, value: T) {
        if let Some(place) = self.0.get_mut(at) {
            place.write(value);
        }
    }

    /// Reports that `count` values were put, or that they did not fit.
    pub(crate) fn finish(self, count: usize) -> Status {
        if count > self.0.len() {
            return Err(self.1.refuse(BufferTooSmall::new(count)));
        }
        self.1.set(count)
    }
}

/// A struct that later versions may lengthen, and that has no padding at its end.
///
/// # Safety
///
/// It starts with a `u32` for its size, and any bytes are a valid value.
pub(crate) unsafe trait Config: Sized {
    /// Where the fields that have no default end.
    const MIN_SIZE: usize;

    fn defaults() -> Self;
}

fn check_size<T>(size: usize, min_size: usize) -> Status {
    let valid =
        (min_size..=TXK_MAX_STRUCT_SIZE).contains(&size) && size.is_multiple_of(align_of::<T>());
    valid.then_some(()).ok_or(Code(TXK_E_STRUCT_SIZE))
}

/// The caller's version of a config, with defaults for the fields that it lacks.
pub(crate) unsafe fn config<T: Config>(pointer: *const T) -> Status<T> {
    let start = checked(pointer)?.cast::<u8>();
    let size = start.cast::<u32>().read() as usize;
    check_size::<T>(size, T::MIN_SIZE)?;
    if (size_of::<T>()..size).any(|offset| start.add(offset).read() != 0) {
        return Err(Code(TXK_E_STRUCT_SIZE));
    }
    let mut config = T::defaults();
    start.copy_to(NonNull::from(&mut config).cast(), size.min(size_of::<T>()));
    Ok(config)
}

pub(crate) fn check_sized<T>(pointer: *mut T, size: usize) -> Status<NonNull<u8>> {
    check_size::<T>(size, align_of::<T>())?;
    Ok(checked(pointer)?.cast())
}

/// Fills the caller's version of a struct, with zeros in the fields that this library lacks.
pub(crate) unsafe fn put_sized<T>(pointer: *mut T, size: usize, value: T) -> Status {
    let start = check_sized(pointer, size)?;
    start.write_bytes(0, size);
    start.copy_from(NonNull::from(&value).cast(), size.min(size_of::<T>()));
    Ok(())
}

pub(crate) unsafe fn put_config<T: Config>(pointer: *mut T, size: usize, value: T) -> Status {
    check_size::<T>(size, T::MIN_SIZE)?;
    put_sized(pointer, size, value)?;
    Out::new(pointer.cast())?.set(size as u32)
}
