//! Registered memory, and the windows that open it to one queue pair.

use core::ptr::NonNull;

use rustix::mm::{self, Advice, MapFlags, ProtFlags};

use super::error::{VerbsError, failed, locked, made};
use super::{Device, sys};
use crate::{ChannelError, Region};

pub(super) type Access = sys::ibv_access_flags;

#[derive(Debug)]
struct Pages(Region);

impl Pages {
    fn new(bytes: usize) -> Result<Self, VerbsError> {
        let access = ProtFlags::READ | ProtFlags::WRITE;
        // SAFETY: the kernel picks the address, so nothing is replaced.
        let start =
            unsafe { mm::mmap_anonymous(core::ptr::null_mut(), bytes, access, MapFlags::PRIVATE) };
        let start = made("mmap", start.map_err(|error| failed("mmap", error))?)?;
        let pages = Self(Region::new(start.cast(), bytes));
        // SAFETY: advice changes no contents.
        unsafe {
            // After a fork, a write could otherwise move this process off the pages that the device has.
            mm::madvise(start.as_ptr(), bytes, Advice::LinuxDontFork)
                .map_err(|error| failed("madvise", error))?;
            // Fewer pages spare the device's translation cache. The system may have no huge ones.
            let _ = mm::madvise(start.as_ptr(), bytes, Advice::LinuxHugepage);
        }
        Ok(pages)
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: this is the range that `new` mapped, and it is no longer registered.
        let _ = unsafe { mm::munmap(self.0.start().as_ptr().cast(), self.0.size()) };
    }
}

/// Zeroed memory that the device may use.
#[derive(Debug)]
pub(super) struct Registration {
    pub(super) mr: NonNull<sys::ibv_mr>,
    region: Region,
    /// `None` if the memory is adopted.
    pages: Option<Pages>,
    _device: Device,
}

// SAFETY: libibverbs objects may be used from any thread.
unsafe impl Send for Registration {}

impl Registration {
    pub(super) fn new(device: &Device, bytes: usize, access: Access) -> Result<Self, VerbsError> {
        let pages = Pages::new(bytes.max(1))?;
        let (start, len) = (pages.0.start().as_ptr().cast(), pages.0.size());
        // SAFETY: the domain is live, and the pages stay mapped until they are deregistered.
        let mr = locked("ibv_reg_mr", unsafe {
            sys::ibv_reg_mr(device.pd(), start, len, access.0 as i32)
        })?;
        Ok(Self {
            mr,
            region: pages.0.part(0, bytes),
            pages: Some(pages),
            _device: device.clone(),
        })
    }

    /// `bytes` of `mr` from `offset`, or all that follow.
    ///
    /// # Safety
    ///
    /// `mr` outlives the result, which may write that part of it.
    pub(super) unsafe fn adopt(
        device: &Device,
        mr: NonNull<sys::ibv_mr>,
        offset: usize,
        bytes: Option<usize>,
    ) -> Result<Self, VerbsError> {
        // SAFETY: it is live.
        let sys::ibv_mr {
            pd, addr, length, ..
        } = *unsafe { mr.as_ref() };
        let start = NonNull::new(addr).filter(|_| pd == device.pd() && offset <= length);
        let start = start.ok_or(VerbsError::Unfit(
            "a region must be in the device's protection domain, and hold its offset",
        ))?;
        let rest = Region::new(start.cast(), length).part(offset, length - offset);
        let bytes = bytes.unwrap_or(rest.size());
        rest.check(bytes).map_err(ChannelError::from)?;
        // SAFETY: the range is inside the region.
        unsafe { rest.start().write_bytes(0, bytes) };
        Ok(Self {
            mr,
            region: rest.part(0, bytes),
            pages: None,
            _device: device.clone(),
        })
    }

    #[inline]
    pub(super) fn region(&self) -> Region {
        self.region
    }

    #[inline]
    pub(super) fn address(&self) -> u64 {
        self.region.start().as_ptr().expose_provenance() as u64
    }

    #[inline]
    pub(super) fn local_key(&self) -> u32 {
        // SAFETY: it is live.
        unsafe { self.mr.as_ref().lkey }
    }

    pub(super) fn remote_key(&self) -> u32 {
        // SAFETY: it is live.
        unsafe { self.mr.as_ref().rkey }
    }
}

impl Drop for Registration {
    fn drop(&mut self) {
        // SAFETY: it is ours, and its queue pair and window have gone.
        if self.pages.is_some() && unsafe { sys::ibv_dereg_mr(self.mr.as_ptr()) } != 0 {
            // The device may still use the pages.
            core::mem::forget(self.pages.take());
        }
    }
}

/// A type 2 memory window. Once bound, its key works only through the queue pair that bound it.
#[derive(Debug)]
pub(super) struct Window(pub(super) NonNull<sys::ibv_mw>);

impl Window {
    /// # Safety
    ///
    /// The domain outlives the window.
    pub(super) unsafe fn new(pd: *mut sys::ibv_pd) -> Result<Self, VerbsError> {
        // SAFETY: the domain is live.
        let window = unsafe {
            let allocate = (*(*pd).context).ops.alloc_mw;
            let allocate =
                allocate.ok_or(VerbsError::Unfit("the provider has no memory windows"))?;
            allocate(pd, sys::IBV_MW_TYPE_2)
        };
        made("ibv_alloc_mw", window).map(Self)
    }

    /// The key that it will be bound with, which must differ from its first in the low byte.
    pub(super) fn key(&self) -> u32 {
        // SAFETY: it is live.
        unsafe { self.0.as_ref().rkey ^ 1 }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: it is live, and ours.
        unsafe {
            (*self.0.as_ref().context)
                .ops
                .dealloc_mw
                .map(|free| free(self.0.as_ptr()))
        };
    }
}
