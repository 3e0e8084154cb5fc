//! The cores' [`Disk`], on a real directory.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::ops::Deref;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use txkit_base::Disk;

use crate::DirectoryError;
use crate::directory::{Directory, at};

/// A padded file grows by this many zeros at a time, so that most small syncs change no metadata.
static ZEROS: [u8; 256 << 10] = [0; 256 << 10];

/// A protocol's names for its files.
pub(crate) trait Name: Copy + Eq + Display + FromStr {
    /// Whether the disk should lengthen the file ahead of its writes.
    fn is_padded(self) -> bool;
}

impl Name for cicada_core::FileName {
    fn is_padded(self) -> bool {
        matches!(self, Self::Log(..))
    }
}

impl Name for raft_batch::files::FileName {
    /// Raft pads its log itself, since it knows where each file will end.
    fn is_padded(self) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    Read,
    ReadAndWrite,
}

struct Open<N> {
    name: N,
    access: Access,
    file: File,
    /// As far as this thread knows. Only the thread that writes a file may rely on it.
    size: u64,
}

/// One thread's view of a directory. It keeps the file that it used last open.
pub(crate) struct DirectoryDisk<D, N> {
    directory: D,
    open: Option<Open<N>>,
}

impl<D: Deref<Target = Directory>, N: Name> DirectoryDisk<D, N> {
    pub(crate) fn new(directory: D) -> Self {
        Self {
            directory,
            open: None,
        }
    }

    /// Call it once another thread has removed or replaced files. A removed file then gives its
    /// space back, and a name leads to its new file.
    pub(crate) fn close(&mut self) {
        self.open = None;
    }

    fn path(&self, name: N) -> PathBuf {
        self.directory.file(&name.to_string())
    }

    fn open(&mut self, name: N, access: Access) -> io::Result<&mut Open<N>> {
        let kept = self.open.take();
        if let Some(open) = kept.filter(|open| open.name == name && open.access >= access) {
            return Ok(self.open.insert(open));
        }
        let file = File::options()
            .read(true)
            .write(access == Access::ReadAndWrite)
            .open(self.path(name))?;
        Ok(self.open.insert(Open {
            name,
            access,
            size: file.metadata()?.len(),
            file,
        }))
    }

    fn with<T>(
        &mut self,
        name: N,
        access: Access,
        act: impl FnOnce(&mut Open<N>) -> io::Result<T>,
    ) -> Result<T, DirectoryError> {
        self.open(name, access)
            .and_then(act)
            .map_err(|error| DirectoryError::Io(self.path(name), error))
    }

    fn change_name(
        &mut self,
        name: N,
        act: impl FnOnce(&Path) -> io::Result<()>,
    ) -> Result<(), DirectoryError> {
        self.close();
        let path = self.path(name);
        act(&path).map_err(at(&path))
    }
}

/// Fills `buffer`, or reads to the end of the file.
fn read_fully(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < buffer.len() {
        match file.read_at(&mut buffer[len..], offset + len as u64) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(len)
}

impl<D: Deref<Target = Directory>, N: Name> Disk<N> for DirectoryDisk<D, N> {
    type Error = DirectoryError;

    fn list(&mut self, visit: &mut dyn FnMut(N)) -> Result<(), DirectoryError> {
        self.directory
            .names()?
            .iter()
            .filter_map(|name| name.parse().ok())
            .for_each(visit);
        Ok(())
    }

    fn read(
        &mut self,
        file: N,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, DirectoryError> {
        let read = self.with(file, Access::Read, |open| {
            read_fully(&open.file, offset, buffer)
        });
        match read {
            Err(DirectoryError::Io(_, error)) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some),
        }
    }

    fn create(&mut self, file: N) -> Result<(), DirectoryError> {
        self.change_name(file, |path| File::create(path).map(drop))
    }

    fn write(&mut self, file: N, offset: u64, bytes: &[u8]) -> Result<(), DirectoryError> {
        self.with(file, Access::ReadAndWrite, |open| {
            let end = offset + bytes.len() as u64;
            open.file.write_all_at(bytes, offset)?;
            // Large blocks would only pay for writing everything twice.
            if end > open.size && file.is_padded() && bytes.len() < ZEROS.len() / 16 {
                open.file.write_all_at(&ZEROS, end)?;
                open.size = end + ZEROS.len() as u64;
            }
            open.size = open.size.max(end);
            Ok(())
        })
    }

    fn sync(&mut self, file: N) -> Result<(), DirectoryError> {
        self.with(file, Access::ReadAndWrite, |open| open.file.sync_data())
    }

    fn rename(&mut self, from: N, to: N) -> Result<(), DirectoryError> {
        let to = self.path(to);
        self.change_name(from, |from| fs::rename(from, to))
    }

    fn remove(&mut self, file: N) -> Result<(), DirectoryError> {
        self.change_name(file, |path| fs::remove_file(path))
    }

    fn sync_names(&mut self) -> Result<(), DirectoryError> {
        self.directory.sync()
    }
}
