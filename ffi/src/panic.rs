//! Keeps panics out of C.

use crate::status::{Code, Status, TXK_OK};

/// Runs the body of an entry point.
#[inline]
pub(crate) fn guard(body: impl FnOnce() -> Status) -> i32 {
    #[cfg(feature = "std")]
    let status = std::panic::catch_unwind(core::panic::AssertUnwindSafe(body))
        .unwrap_or(Err(Code(crate::status::TXK_E_PANIC)));
    #[cfg(not(feature = "std"))]
    let status = body();
    status.map_or_else(|Code(code)| code, |()| TXK_OK)
}

#[cfg(all(not(feature = "std"), panic = "abort"))]
unsafe extern "C" {
    /// Yours to define, for a library built without `std`. It is told where the library found a
    /// fault of its own, and must not return.
    ///
    /// Ownership: `file` is static, and has no terminator.
    pub fn txk_panic_hook(file: *const core::ffi::c_char, file_len: usize, line: u32);
}

#[cfg(all(not(feature = "std"), panic = "abort"))]
#[panic_handler]
fn call_hook(info: &core::panic::PanicInfo<'_>) -> ! {
    let (file, line) = info.location().map_or(("", 0), |at| (at.file(), at.line()));
    // SAFETY: the pointer and length are those of a string.
    unsafe { txk_panic_hook(file.as_ptr().cast(), file.len(), line) };
    loop {
        core::hint::spin_loop();
    }
}
