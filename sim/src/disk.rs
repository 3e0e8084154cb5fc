//! A directory in memory that fails, and loses and tears what was not synced.

use std::collections::BTreeMap;
use std::ops::Range;

use txkit_base::{Disk, Rng};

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
type Renaming<Name> = (Option<Name>, Option<(Name, usize)>);

fn rename<Name: Ord>(names: &mut BTreeMap<Name, usize>, (from, to): Renaming<Name>) {
    from.map(|from| names.remove(&from));
    names.extend(to);
}

/// A [`Disk`] for tests, of any protocol's files.
#[derive(Clone)]
pub struct MemoryDisk<Name> {
    /// By a number that, like an inode's, stays with the file when it is renamed.
    files: BTreeMap<usize, File>,
    names: BTreeMap<Name, usize>,
    durable_names: BTreeMap<Name, usize>,
    renamings: Vec<Renaming<Name>>,
    changes: u64,
    fails_at: Option<u64>,
}

impl<Name> Default for MemoryDisk<Name> {
    fn default() -> Self {
        Self {
            files: BTreeMap::new(),
            names: BTreeMap::new(),
            durable_names: BTreeMap::new(),
            renamings: Vec::new(),
            changes: 0,
            fails_at: None,
        }
    }
}

impl<Name: Copy + Ord + std::fmt::Debug> std::fmt::Debug for MemoryDisk<Name> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("MemoryDisk")
            .field("sizes", &self.sizes())
            .finish_non_exhaustive()
    }
}

impl<Name: Copy + Ord> MemoryDisk<Name> {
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
        for file in self.files.values_mut() {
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
    pub fn sizes(&self) -> BTreeMap<Name, usize> {
        self.names
            .iter()
            .map(|(&name, &file)| (name, self.files[&file].cached.len()))
            .collect()
    }

    /// Changes a file durably, as damage would. Panics if there is none.
    pub fn damage(&mut self, name: Name, change: impl FnOnce(&mut Vec<u8>)) {
        let file = self.file(self.names[&name]);
        change(&mut file.cached);
        file.durable.clone_from(&file.cached);
        file.dirty.clear();
    }

    /// The files that a power cut cannot take away, each with the bytes that it is sure to keep.
    pub fn durable(&self) -> impl Iterator<Item = (Name, &[u8])> {
        let names = self.durable_names.iter();
        names.map(|(&name, file)| (name, &self.files[file].durable[..]))
    }

    fn file(&mut self, number: usize) -> &mut File {
        self.files.get_mut(&number).expect("a named file is kept")
    }

    fn change(&mut self) -> Result<(), Failed> {
        self.changes += 1;
        if self.fails_at.is_some_and(|at| self.changes > at) {
            Err(Failed)
        } else {
            Ok(())
        }
    }

    fn number(&self, name: Name) -> Result<usize, Failed> {
        self.names.get(&name).copied().ok_or(Failed)
    }

    fn change_names(&mut self, renaming: Renaming<Name>) -> Result<(), Failed> {
        self.change()?;
        rename(&mut self.names, renaming);
        self.renamings.push(renaming);
        Ok(())
    }
}

impl<Name: Copy + Ord> Disk<Name> for MemoryDisk<Name> {
    type Error = Failed;

    fn list(&mut self, visit: &mut dyn FnMut(Name)) -> Result<(), Failed> {
        self.names.keys().copied().for_each(visit);
        Ok(())
    }

    fn read(
        &mut self,
        file: Name,
        offset: u64,
        buffer: &mut [u8],
    ) -> Result<Option<usize>, Failed> {
        Ok(self.number(file).ok().map(|file| {
            let rest = self.files[&file]
                .cached
                .get(offset as usize..)
                .unwrap_or_default();
            let len = rest.len().min(buffer.len());
            buffer[..len].copy_from_slice(&rest[..len]);
            len
        }))
    }

    fn create(&mut self, file: Name) -> Result<(), Failed> {
        let number = self.files.last_key_value().map_or(0, |(last, _)| last + 1);
        self.files.insert(number, File::default());
        self.change_names((None, Some((file, number))))
    }

    /// One that fails has written half.
    fn write(&mut self, file: Name, offset: u64, bytes: &[u8]) -> Result<(), Failed> {
        let number = self.number(file)?;
        let outcome = self.change();
        let bytes = match outcome {
            Ok(()) => bytes,
            Err(Failed) => &bytes[..bytes.len() / 2],
        };
        let file = self.file(number);
        let range = offset as usize..offset as usize + bytes.len();
        file.cached.resize(file.cached.len().max(range.end), 0);
        file.cached[range.clone()].copy_from_slice(bytes);
        file.dirty.push(range);
        outcome
    }

    /// As on Linux, one that fails may leave the pages cached and marked clean.
    fn sync(&mut self, file: Name) -> Result<(), Failed> {
        let number = self.number(file)?;
        let outcome = self.change();
        let forgets = self.changes.is_multiple_of(2);
        let file = self.file(number);
        if outcome.is_ok() {
            for range in std::mem::take(&mut file.dirty) {
                file.write_back(range);
            }
        } else if forgets {
            file.dirty.clear();
        }
        outcome
    }

    fn rename(&mut self, from: Name, to: Name) -> Result<(), Failed> {
        self.change_names((Some(from), Some((to, self.number(from)?))))
    }

    fn remove(&mut self, file: Name) -> Result<(), Failed> {
        self.change_names((Some(file), None))
    }

    fn sync_names(&mut self) -> Result<(), Failed> {
        self.change()?;
        self.renamings.clear();
        self.durable_names.clone_from(&self.names);
        // No crash can bring back a file that has no name now.
        if self.files.len() > self.names.len() {
            let is_named = |number: &usize| self.names.values().any(|named| named == number);
            self.files.retain(|number, _| is_named(number));
        }
        Ok(())
    }
}
