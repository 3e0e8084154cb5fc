//! Files that appear whole or not at all: each is written as a draft, and then renamed.

use txkit_base::Disk;

use super::FileName;

/// Writes a piece of a draft, which has been created.
pub(super) fn write<D: Disk<FileName>>(
    disk: &mut D,
    draft: FileName,
    offset: u64,
    bytes: &[u8],
) -> Result<(), D::Error> {
    disk.write(draft, offset, bytes)
        .inspect_err(|_| discard(disk, draft))
}

/// Durably puts a finished draft in the place of `file`.
pub(super) fn publish<D: Disk<FileName>>(
    disk: &mut D,
    draft: FileName,
    file: FileName,
) -> Result<(), D::Error> {
    // The content comes first, since a crash may keep the new name and lose unsynced bytes.
    disk.sync(draft).inspect_err(|_| discard(disk, draft))?;
    disk.rename(draft, file)
        .inspect_err(|_| discard(disk, draft))?;
    disk.sync_names()
}

/// Durably replaces `file` with `bytes`.
pub(super) fn replace<D: Disk<FileName>>(
    disk: &mut D,
    draft: FileName,
    file: FileName,
    bytes: &[u8],
) -> Result<(), D::Error> {
    disk.create(draft)?;
    write(disk, draft, 0, bytes)?;
    publish(disk, draft, file)
}

/// Half a file would keep a full disk full. The failure that led here is the one to report.
fn discard<D: Disk<FileName>>(disk: &mut D, draft: FileName) {
    let _ = disk.remove(draft);
}
