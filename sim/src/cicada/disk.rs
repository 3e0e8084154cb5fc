//! A directory in memory that fails, and loses and tears what was not synced.

use std::collections::BTreeMap;
use std::ops::Range;

use cicada_core::{Disk, FileName};
use txkit_base::Rng;

/// Far smaller than a real one, so that short writes tear too.
const PAGE_BYTES: usize = 24;

/// The disk has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the simulated disk has failed")]
#[expect(clippy::exhaustive_structs, reason = "it holds nothing")]
pub struct Failed;

#[derive(Clone, Default)]
struct File {
    cached: Vec<u8>,
    durable: Vec<u8>,
    dirty: Vec<Range<usize>>,
}

impl File {
    fn write_back(&mut self, range: Range<usize>) {
        self.durable.resize(self.durable.len().max(range.end), 0);
        self.durable[range.clone()].copy_from_slice(&self.cached[range]);
    }
}

/// A name that is taken away, and one that is given to a file, in one step.
type Renaming = (Option<FileName>, Option<(FileName, usize)>);

fn rename(names: &mut BTreeMap<FileName, usize>, (from, to): Renaming) {
    from.map(|from| names.remove(&from));
    names.extend(to);
}

/// A [`Disk`] for tests.
#[derive(Clone, Default)]
pub struct MemoryDisk {
    files: Vec<File>,
    names: BTreeMap<FileName, usize>,
    durable_names: BTreeMap<FileName, usize>,
    renamings: Vec<Renaming>,
    changes: u64,
    fails_at: Option<u64>,
}

impl std::fmt::Debug for MemoryDisk {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("MemoryDisk")
            .field("sizes", &self.sizes())
            .finish_non_exhaustive()
    }
}

impl MemoryDisk {
    /// How many calls have changed or synced anything.
    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// Lets this many more such calls succeed, and fails all after them; or with `None`, none.
    pub fn fail_after(&mut self, changes: Option<u64>) {
        self.fails_at = changes.map(|changes| self.changes + changes);
    }

    /// Keeps a random part of what was not synced, in no order.
    pub fn cut_power(&mut self, rng: &mut Rng) {
        let kept = rng.below(5);
        for file in &mut self.files {
            for range in std::mem::take(&mut file.dirty) {
                let pages = range
                    .clone()
                    .step_by(PAGE_BYTES)
                    .filter(|_| rng.chance(kept, 4));
                pages.for_each(|start| file.write_back(start..range.end.min(start + PAGE_BYTES)));
            }
            file.cached.clone_from(&file.durable);
        }
        self.renamings
            .drain(..)
            .filter(|_| rng.chance(1, 2))
            .for_each(|renaming| rename(&mut self.durable_names, renaming));
        self.names.clone_from(&self.durable_names);
    }

    /// The files, with their lengths.
    pub fn sizes(&self) -> BTreeMap<FileName, usize> {
        self.names
            .iter()
            .map(|(&name, &file)| (name, self.files[file].cached.len()))
            .collect()
    }

    /// Changes a file durably, as damage would. Panics if there is none.
    pub fn damage(&mut self, name: FileName, change: impl FnOnce(&mut Vec<u8>)) {
        let file = &mut self.files[self.names[&name]];
        change(&mut file.cached);
        (file.durable, file.dirty) = (file.cached.clone(), Vec::new());
    }

    fn change(&mut self) -> Result<(), Failed> {
        self.changes += 1;
        if self.fails_at.is_some_and(|at| self.changes > at) {
            Err(Failed)
        } else {
            Ok(())
        }
    }

    fn number(&self, name: FileName) -> Result<usize, Failed> {
        self.names.get(&name).copied().ok_or(Failed)
    }

    fn change_names(&mut self, renaming: Renaming) -> Result<(), Failed> {
        self.change()?;
        rename(&mut self.names, renaming);
        self.renamings.push(renaming);
        Ok(())
    }
}

impl Disk for MemoryDisk {
    type Error = Failed;

    fn list(&mut self, visit: &mut dyn FnMut(FileName)) -> Result<(), Failed> {
        self.names.keys().copied().for_each(visit);
        Ok(())
    }

    fn read(
        &mut self,
        file: FileName,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, Failed> {
        Ok(self.number(file).ok().map(|file| {
            let rest = self.files[file]
                .cached
                .get(offset as usize..)
                .unwrap_or_default();
            let len = rest.len().min(buffer.len());
            buffer[..len].copy_from_slice(&rest[..len]);
            len
        }))
    }

    fn create(&mut self, file: FileName) -> Result<(), Failed> {
        self.files.push(File::default());
        self.change_names((None, Some((file, self.files.len() - 1))))
    }

    /// One that fails has written half.
    fn write(&mut self, file: FileName, offset: u64, bytes: &[u8]) -> Result<(), Failed> {
        let (file, outcome) = (self.number(file)?, self.change());
        let (file, bytes) = (
            &mut self.files[file],
            if outcome.is_ok() {
                bytes
            } else {
                &bytes[..bytes.len() / 2]
            },
        );
        let range = offset as usize..offset as usize + bytes.len();
        file.cached.resize(file.cached.len().max(range.end), 0);
        file.cached[range.clone()].copy_from_slice(bytes);
        file.dirty.push(range);
        outcome
    }

    /// As on Linux, one that fails may leave the pages cached and marked clean.
    fn sync(&mut self, file: FileName) -> Result<(), Failed> {
        let (file, outcome) = (self.number(file)?, self.change());
        let file = &mut self.files[file];
        if outcome.is_ok() || self.changes.is_multiple_of(2) {
            std::mem::take(&mut file.dirty)
                .into_iter()
                .filter(|_| outcome.is_ok())
                .for_each(|range| file.write_back(range));
        }
        outcome
    }

    fn rename(&mut self, from: FileName, to: FileName) -> Result<(), Failed> {
        self.change_names((Some(from), Some((to, self.number(from)?))))
    }

    fn remove(&mut self, file: FileName) -> Result<(), Failed> {
        self.change_names((Some(file), None))
    }

    fn sync_names(&mut self) -> Result<(), Failed> {
        self.change()?;
        self.renamings.clear();
        self.durable_names.clone_from(&self.names);
        Ok(())
    }
}
