//! A disk that the caller implements.

use core::ffi::{c_char, c_void};
use core::fmt;
use core::mem::offset_of;
use core::str::FromStr;

use txkit_base::Disk;

use crate::pointers::{self, Config};
use crate::status::{Code, Status, TXK_E_NULL, txk_detail};

/// Room for the name of any file of a journal or a Raft node, with its terminator.
pub const TXK_CICADA_NAME_BYTES: usize = 40;

/// Takes one name, with a terminator, during a disk's `list`. It ignores names that are not the library's.
pub type txk_cicada_found = Option<unsafe extern "C" fn(listing: *mut c_void, file: *const c_char)>;

/// A directory that only one Cicada store or Raft node uses, also named `txk_disk`. Set every field.
/// A store's files are `manifest`, `manifest.new`, `checkpoint-GENERATION` and
/// `log-GENERATION-WORKER`. A node's are in docs/raft-formats.md.
///
/// A callback runs on the thread that called the library, and keeps no pointer. It returns 0 when it
/// is done. Any other number, such as an `errno` value, gives `TXK_E_SYSTEM`, and is the detail's
/// `os_error`. Threads that flush logs or drive the journal may each have a disk of their own on the
/// directory; one that they share is called by all at once.
///
/// A crash may lose or tear any write since the file's last `sync`, and any change of names since the
/// last `sync_names`. It must not damage bytes that were synced.
#[repr(C)]
pub struct txk_cicada_disk {
    /// `sizeof(txk_cicada_disk)`.
    pub struct_size: u32,
    /// Passed to each callback.
    pub context: *mut c_void,
    /// Calls `found(listing, name)` for each file.
    pub list: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            found: txk_disk_found,
            listing: *mut c_void,
        ) -> i32,
    >,
    /// Fills `buffer` from `offset`, or as far as the file goes, and sets `*len` to the length read.
    /// If there is no such file, it sets `*is_missing` to 1 instead, and still returns 0.
    pub read: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            file: *const c_char,
            offset: u64,
            buffer: *mut c_void,
            capacity: usize,
            len: *mut usize,
            is_missing: *mut u32,
        ) -> i32,
    >,
    /// Makes an empty file, in place of any with that name.
    pub create: Option<unsafe extern "C" fn(context: *mut c_void, file: *const c_char) -> i32>,
    /// Writes all the bytes to a file that exists. It may lengthen the file further with zeros.
    pub write: Option<
        unsafe extern "C" fn(
            context: *mut c_void,
            file: *const c_char,
            offset: u64,
            bytes: *const c_void,
            len: usize,
        ) -> i32,
    >,
    /// Makes the file's contents durable.
    pub sync: Option<unsafe extern "C" fn(context: *mut c_void, file: *const c_char) -> i32>,
    /// Gives a file another's name, in one step.
    pub rename: Option<
        unsafe extern "C" fn(context: *mut c_void, from: *const c_char, to: *const c_char) -> i32,
    >,
    /// Removes a file.
    pub remove: Option<unsafe extern "C" fn(context: *mut c_void, file: *const c_char) -> i32>,
    /// Makes every `create`, `rename` and `remove` durable.
    pub sync_names: Option<unsafe extern "C" fn(context: *mut c_void) -> i32>,
}

/// The disk of any protocol.
pub type txk_disk = txk_cicada_disk;

/// The type of `found` in its `list`.
pub type txk_disk_found = txk_cicada_found;

// SAFETY: it starts with its size, and has only integers and pointers that may be NULL.
unsafe impl Config for txk_cicada_disk {
    const MIN_SIZE: usize = offset_of!(Self, sync_names) + size_of::<usize>();

    fn defaults() -> Self {
        Self {
            struct_size: 0,
            context: core::ptr::null_mut(),
            list: None,
            read: None,
            create: None,
            write: None,
            sync: None,
            rename: None,
            remove: None,
            sync_names: None,
        }
    }
}

/// A file's name, with a terminator.
pub(crate) fn spell(file: impl fmt::Display) -> [c_char; TXK_CICADA_NAME_BYTES] {
    let text = txk_detail::of(file).text;
    core::array::from_fn(|at| text[at])
}

#[derive(Clone, Copy)]
pub(crate) enum DiskError<Name> {
    /// A callback, its file, and what it returned.
    Failed(&'static str, Option<Name>, i32),
    /// `read` gave a length beyond its buffer.
    Overrun(Name),
}

impl<Name> DiskError<Name> {
    pub(crate) fn number(self) -> Option<i32> {
        match self {
            Self::Failed(_, _, number) => Some(number),
            Self::Overrun(_) => None,
        }
    }
}

impl<Name: fmt::Display> fmt::Display for DiskError<Name> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Failed(call, Some(file), number) => {
                write!(f, "the disk's {call} of {file} failed with error {number}")
            }
            Self::Failed(call, None, number) => {
                write!(f, "the disk's {call} failed with error {number}")
            }
            Self::Overrun(file) => write!(
                f,
                "the disk's read of {file} gave a length beyond the buffer"
            ),
        }
    }
}

/// A disk that has all its callbacks, which the caller has vouched for.
pub(crate) struct ForeignDisk(txk_cicada_disk);

impl ForeignDisk {
    pub(crate) unsafe fn new(disk: *const txk_cicada_disk) -> Status<Self> {
        let disk = pointers::config(disk)?;
        let is_whole = disk.list.is_some()
            && disk.read.is_some()
            && disk.create.is_some()
            && disk.write.is_some()
            && disk.sync.is_some()
            && disk.rename.is_some()
            && disk.remove.is_some()
            && disk.sync_names.is_some();
        is_whole.then_some(Self(disk)).ok_or(Code(TXK_E_NULL))
    }
}

/// Calls the callback of this name, with the context and the arguments.
macro_rules! call {
    ($disk:ident.$name:ident($($argument:expr),*), $file:expr) => {{
        let callback = $disk.0.$name.expect("`new` checked every callback");
        // SAFETY: the caller vouched for the callback, and the pointers are to live values.
        match unsafe { callback($disk.0.context, $($argument),*) } {
            0 => Ok(()),
            number => Err(DiskError::Failed(stringify!($name), $file, number)),
        }
    }};
}

/// Keeps a panic of the core's visitor from crossing the caller's frames.
struct Listing<'v, Name> {
    visit: &'v mut dyn FnMut(Name),
    has_panicked: bool,
}

unsafe extern "C" fn found<Name: FromStr>(listing: *mut c_void, file: *const c_char) {
    let Ok(mut listing) = pointers::checked(listing.cast::<Listing<'_, Name>>()) else {
        return;
    };
    if let Some(file) = pointers::text(file).ok().and_then(|name| name.parse().ok()) {
        let listing = listing.as_mut();
        let status = crate::panic::guard(|| {
            (listing.visit)(file);
            Ok(())
        });
        listing.has_panicked |= status != crate::status::TXK_OK;
    }
}

impl<Name: Copy + fmt::Display + FromStr> Disk<Name> for ForeignDisk {
    type Error = DiskError<Name>;

    fn list(&mut self, visit: &mut dyn FnMut(Name)) -> Result<(), Self::Error> {
        let mut listing = Listing {
            visit,
            has_panicked: false,
        };
        let listed = call!(
            self.list(Some(found::<Name>), (&raw mut listing).cast()),
            None
        );
        assert!(!listing.has_panicked, "the visitor of a listing panicked");
        listed
    }

    fn read(
        &mut self,
        file: Name,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, Self::Error> {
        let (name, mut len, mut is_missing) = (spell(file), 0, 0);
        let (capacity, start) = (buffer.len(), buffer.as_mut_ptr().cast());
        call!(
            self.read(
                name.as_ptr(),
                offset,
                start,
                capacity,
                &mut len,
                &mut is_missing
            ),
            Some(file)
        )?;
        match is_missing {
            0 if len > capacity => Err(DiskError::Overrun(file)),
            0 => Ok(Some(len)),
            _ => Ok(None),
        }
    }

    fn create(&mut self, file: Name) -> Result<(), Self::Error> {
        let name = spell(file);
        call!(self.create(name.as_ptr()), Some(file))
    }

    fn write(&mut self, file: Name, offset: u64, bytes: &[u8]) -> Result<(), Self::Error> {
        let name = spell(file);
        call!(
            self.write(name.as_ptr(), offset, bytes.as_ptr().cast(), bytes.len()),
            Some(file)
        )
    }

    fn sync(&mut self, file: Name) -> Result<(), Self::Error> {
        let name = spell(file);
        call!(self.sync(name.as_ptr()), Some(file))
    }

    fn rename(&mut self, from: Name, to: Name) -> Result<(), Self::Error> {
        let (old, new) = (spell(from), spell(to));
        call!(self.rename(old.as_ptr(), new.as_ptr()), Some(from))
    }

    fn remove(&mut self, file: Name) -> Result<(), Self::Error> {
        let name = spell(file);
        call!(self.remove(name.as_ptr()), Some(file))
    }

    fn sync_names(&mut self) -> Result<(), Self::Error> {
        call!(self.sync_names(), None)
    }
}

#[cfg(all(test, feature = "cicada", feature = "raft"))]
mod tests {
    use super::*;

    #[test]
    fn the_longest_names_keep_their_terminators() {
        for name in [
            spell(cicada_core::FileName::Checkpoint(u64::MAX)),
            spell(cicada_core::FileName::Log(u64::MAX, u8::MAX)),
            spell(raft_batch::files::FileName::Log(u64::MAX)),
        ] {
            assert_eq!(name.last(), Some(&0));
        }
    }
}
