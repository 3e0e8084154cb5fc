//! The core's disk, on a directory.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use cicada_core::{Disk, FileName};

use crate::DirectoryError;
use crate::directory::{Directory, at};

/// A log grows by this many zeros at a time, so that most small syncs change no metadata.
static ZEROS: [u8; 256 << 10] = [0; 256 << 10];

struct Open {
    name: FileName,
    file: File,
    size: u64,
}

/// One thread's view. It keeps the file that it used last open.
pub(super) struct Files<'d> {
    directory: &'d Directory,
    open: Option<Open>,
}

impl<'d> Files<'d> {
    pub(super) fn new(directory: &'d Directory) -> Self {
        Self {
            directory,
            open: None,
        }
    }

    /// So that a file which is removed gives its space back.
    pub(super) fn close(&mut self) {
        self.open = None;
    }

    fn path(&self, name: FileName) -> PathBuf {
        self.directory.file(&name.to_string())
    }

    fn with<T>(
        &mut self,
        name: FileName,
        act: impl FnOnce(&mut Open) -> io::Result<T>,
    ) -> Result<T, DirectoryError> {
        let open = self
            .open
            .take()
            .filter(|open| open.name == name)
            .map(Ok)
            .unwrap_or_else(|| {
                let file = File::options()
                    .read(true)
                    .write(true)
                    .open(self.path(name))?;
                Ok(Open {
                    name,
                    size: file.metadata()?.len(),
                    file,
                })
            });
        open.and_then(|open| act(self.open.insert(open)))
            .map_err(|error| DirectoryError::Io(self.path(name), error))
    }

    fn change_name(
        &mut self,
        name: FileName,
        act: impl FnOnce(&PathBuf) -> io::Result<()>,
    ) -> Result<(), DirectoryError> {
        self.close();
        let path = self.path(name);
        act(&path).map_err(at(&path))
    }
}

impl Disk for Files<'_> {
    type Error = DirectoryError;

    fn list(&mut self, visit: &mut dyn FnMut(FileName)) -> Result<(), DirectoryError> {
        self.directory
            .names()?
            .iter()
            .filter_map(|name| name.parse().ok())
            .for_each(visit);
        Ok(())
    }

    fn read(
        &mut self,
        file: FileName,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, DirectoryError> {
        let read = self.with(file, |open| {
            let len = open.size.saturating_sub(offset).min(buffer.len() as u64) as usize;
            open.file
                .read_exact_at(&mut buffer[..len], offset)
                .map(|()| len)
        });
        match read {
            Err(DirectoryError::Io(_, error)) if error.kind() == ErrorKind::NotFound => Ok(None),
            read => read.map(Some),
        }
    }

    fn create(&mut self, file: FileName) -> Result<(), DirectoryError> {
        self.change_name(file, |path| File::create(path).map(drop))
    }

    fn write(&mut self, file: FileName, offset: u64, bytes: &[u8]) -> Result<(), DirectoryError> {
        self.with(file, |open| {
            let end = offset + bytes.len() as u64;
            open.file.write_all_at(bytes, offset)?;
            // Large blocks would only pay for writing everything twice.
            if end > open.size
                && matches!(file, FileName::Log(..))
                && bytes.len() < ZEROS.len() / 16
            {
                open.file.write_all_at(&ZEROS, end)?;
                open.size = end + ZEROS.len() as u64;
            }
            open.size = open.size.max(end);
            Ok(())
        })
    }

    fn sync(&mut self, file: FileName) -> Result<(), DirectoryError> {
        self.with(file, |open| open.file.sync_data())
    }

    fn rename(&mut self, from: FileName, to: FileName) -> Result<(), DirectoryError> {
        let to = self.path(to);
        self.change_name(from, |from| fs::rename(from, to))
    }

    fn remove(&mut self, file: FileName) -> Result<(), DirectoryError> {
        self.change_name(file, |path| fs::remove_file(path))
    }

    fn sync_names(&mut self) -> Result<(), DirectoryError> {
        self.directory.sync()
    }
}
