//! The caller's part in keeping a protocol's files.

use crate::JournalFile;

/// A directory that only one store or node uses. Each call returns when it is done.
///
/// A crash may lose or tear any write since the file's last `sync`, and any change of names since
/// the last `sync_names`. It must not damage bytes that were synced.
///
/// `Name` is a protocol's own type for its files, which it shows and parses as text. So one
/// implementation can serve every protocol. A plain `Disk` is Cicada's.
pub trait Disk<Name = JournalFile> {
    /// Why a call failed.
    type Error;

    /// Gives the name of each file to `visit`.
    fn list(&mut self, visit: &mut dyn FnMut(Name)) -> Result<(), Self::Error>;
    /// Fills `buffer` from `offset`, or as far as the file goes, and gives the length read; `None` if
    /// there is no such file.
    fn read(
        &mut self,
        file: Name,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, Self::Error>;
    /// Makes an empty file, in place of any with that name.
    fn create(&mut self, file: Name) -> Result<(), Self::Error>;
    /// Writes all of `bytes` to a file that exists. It may lengthen the file further with zeros.
    fn write(&mut self, file: Name, offset: u64, bytes: &[u8]) -> Result<(), Self::Error>;
    /// Makes the file's contents durable.
    fn sync(&mut self, file: Name) -> Result<(), Self::Error>;
    /// Gives a file another's name, in one step.
    fn rename(&mut self, from: Name, to: Name) -> Result<(), Self::Error>;
    /// Removes a file.
    fn remove(&mut self, file: Name) -> Result<(), Self::Error>;
    /// Makes every `create`, `rename` and `remove` durable.
    fn sync_names(&mut self) -> Result<(), Self::Error>;
}
