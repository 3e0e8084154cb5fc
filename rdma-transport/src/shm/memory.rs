//! Sealed shared memory, and a word in it that shows whether its owner lives.

#![allow(unsafe_code)]

use core::ptr::NonNull;
use core::sync::atomic::{AtomicU32, Ordering};
use std::boxed::Box;
use std::io;
use std::os::fd::OwnedFd;
use std::sync::{Arc, Mutex, PoisonError, Weak, mpsc};
use std::thread::JoinHandle;
use std::vec::Vec;

use rustix::fs::{self, MemfdFlags, SealFlags};
use rustix::mm::{self, MapFlags, ProtFlags};

use crate::Region;

/// The kernel sets this bit in a robust futex when the thread that holds it ends.
const OWNER_DIED: u32 = 0x4000_0000;

#[derive(Debug)]
pub(super) struct Mapping {
    start: NonNull<u8>,
    len: usize,
}

// SAFETY: a mapping belongs to the process, and `&Mapping` gives only raw or atomic access.
unsafe impl Send for Mapping {}
// SAFETY: as above.
unsafe impl Sync for Mapping {}

impl Mapping {
    /// New zeroed, owner-only memory, which nobody can resize and, unless `peers_write`, nobody
    /// else can write.
    pub(super) fn create(len: usize, peers_write: bool) -> io::Result<(Self, OwnedFd)> {
        let file = fs::memfd_create(c"txkit", MemfdFlags::CLOEXEC | MemfdFlags::ALLOW_SEALING)?;
        fs::fchmod(&file, fs::Mode::RUSR | fs::Mode::WUSR)?;
        fs::ftruncate(&file, len as u64)?;
        fs::fcntl_add_seals(&file, SealFlags::SHRINK | SealFlags::GROW)?;
        let mapping = Self::open(&file, true)?;
        let read_only = if peers_write {
            SealFlags::empty()
        } else {
            SealFlags::FUTURE_WRITE
        };
        fs::fcntl_add_seals(&file, read_only | SealFlags::SEAL)?;
        Ok((mapping, file))
    }

    pub(super) fn open(file: &OwnedFd, writable: bool) -> io::Result<Self> {
        if !fs::fcntl_get_seals(file)?.contains(SealFlags::SHRINK) {
            return Err(io::Error::other("the peer's memory could shrink under us"));
        }
        let len = usize::try_from(fs::fstat(file)?.st_size).map_err(io::Error::other)?;
        let access = if writable {
            ProtFlags::READ | ProtFlags::WRITE
        } else {
            ProtFlags::READ
        };
        // SAFETY: the kernel picks the address, so nothing is replaced.
        let start = unsafe {
            mm::mmap(
                core::ptr::null_mut(),
                len,
                access,
                MapFlags::SHARED,
                file,
                0,
            )
        }?;
        Ok(Self {
            start: NonNull::new(start.cast()).ok_or(io::ErrorKind::OutOfMemory)?,
            len,
        })
    }

    /// A read-only mapping, which all of a process's connections share to spare the TLB.
    pub(super) fn view(file: &OwnedFd) -> io::Result<Arc<Self>> {
        static VIEWS: Mutex<Vec<(fs::Stat, Weak<Mapping>)>> = Mutex::new(Vec::new());
        let (stat, mut views) = (
            fs::fstat(file)?,
            VIEWS.lock().unwrap_or_else(PoisonError::into_inner),
        );
        views.retain(|view| view.1.strong_count() > 0);
        let mut same = views
            .iter()
            .filter(|view| (view.0.st_dev, view.0.st_ino) == (stat.st_dev, stat.st_ino));
        if let Some(view) = same.find_map(|view| view.1.upgrade()) {
            return Ok(view);
        }
        let view = Arc::new(Self::open(file, false)?);
        views.push((stat, Arc::downgrade(&view)));
        Ok(view)
    }

    /// Whoever keeps the region keeps the mapping too.
    #[inline]
    pub(super) fn region(&self) -> Region {
        Region::new(self.start.cast(), self.len)
    }

    #[inline]
    fn pulse(&self) -> &AtomicU32 {
        // SAFETY: a mapping starts with a whole, aligned page.
        unsafe { self.start.cast().as_ref() }
    }

    /// Whether the [`Keeper`] of this memory still runs.
    #[inline]
    pub(super) fn is_kept(&self) -> bool {
        self.pulse().load(Ordering::Relaxed) & OWNER_DIED == 0
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        // SAFETY: this is the range that `open` mapped, and its regions are no longer used.
        let _ = unsafe { mm::munmap(self.start.as_ptr().cast(), self.len) };
    }
}

/// A parked thread that holds a mapping's first word as a robust futex. However the process
/// dies, the kernel marks the word before it closes any socket, so before a successor can listen.
#[derive(Debug)]
pub(super) struct Keeper {
    stop: Option<mpsc::Sender<()>>,
    thread: Option<JoinHandle<()>>,
    process: u32,
    /// The kernel's list head (first entry, offset of the futex, pending entry) and one entry.
    _list: Box<[usize; 4]>,
}

impl Keeper {
    /// `mapping` must outlive the keeper.
    pub(super) fn start(mapping: &Mapping) -> io::Result<Self> {
        let mut list = Box::new([0; 4]);
        let (head, pulse) = (
            list.as_ptr().expose_provenance(),
            mapping.pulse().as_ptr().expose_provenance(),
        );
        let entry = head + 3 * size_of::<usize>();
        *list = [entry, pulse.wrapping_sub(entry), 0, head];
        let ((stop, stopped), (report, started)) = (mpsc::channel(), mpsc::channel());
        let thread = spawn_deaf(move || {
            // SAFETY: the list and the word outlive this thread, which takes no other robust lock.
            let result =
                unsafe { libc::syscall(libc::SYS_set_robust_list, head, 3 * size_of::<usize>()) };
            let id = rustix::thread::gettid().as_raw_nonzero().get() as u32;
            let _ = report.send(if result == 0 {
                Ok(id)
            } else {
                Err(io::Error::last_os_error())
            });
            let _: Result<(), _> = stopped.recv();
        })?;
        let keeper = Self {
            stop: Some(stop),
            thread: Some(thread),
            process: std::process::id(),
            _list: list,
        };
        mapping
            .pulse()
            .store(started.recv().map_err(io::Error::other)??, Ordering::SeqCst);
        Ok(keeper)
    }
}

impl Drop for Keeper {
    fn drop(&mut self) {
        let (stop, thread) = (self.stop.take(), self.thread.take());
        if self.process != std::process::id() {
            // A forked child has no such thread.
            return core::mem::forget((stop, thread));
        }
        drop(stop);
        thread.map(JoinHandle::join);
    }
}

/// Starts a thread that takes none of the process's signals.
fn spawn_deaf(body: impl FnOnce() + Send + 'static) -> io::Result<JoinHandle<()>> {
    let [mut all, mut before] = [core::mem::MaybeUninit::uninit(); 2];
    // SAFETY: each set is filled in before it is read.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), before.as_mut_ptr());
        let thread = std::thread::Builder::new().spawn(body);
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), core::ptr::null_mut());
        thread
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peer_can_neither_write_nor_resize_a_table() {
        let (_mapping, file) = Mapping::create(4096, false).unwrap();
        assert!(Mapping::open(&file, true).is_err());
        assert!(rustix::io::write(&file, b"x").is_err() && fs::ftruncate(&file, 0).is_err());
        let view = Mapping::open(&file, false).unwrap();
        // SAFETY: the range is this test's own mapping.
        let upgraded =
            unsafe { mm::mprotect(view.start.as_ptr().cast(), 4096, mm::MprotectFlags::WRITE) };
        assert!(upgraded.is_err());
    }

    #[test]
    fn memory_that_could_shrink_is_refused() {
        let file = fs::memfd_create(c"loose", MemfdFlags::ALLOW_SEALING).unwrap();
        fs::ftruncate(&file, 4096).unwrap();
        assert!(Mapping::open(&file, false).is_err());
    }
}
