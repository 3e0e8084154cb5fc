//! The manifest: which checkpoint and which logs hold the data. It is replaced in one step.

use txkit_base::{DecodeError, Reader, Writer, checksum};

use super::disk::{Disk, FileName, JournalError};
use crate::config::{Index, MAX_TABLES, MAX_WORKERS};
use crate::ids::TableId;
use crate::table::Table;
use crate::timeline::LAST;

const MAGIC: [u8; 7] = *b"txkcica";
const VERSION: u8 = 1;
pub(super) const MAX_GENERATIONS: usize = 16;
const MAX_BYTES: usize = 64 + MAX_TABLES + 18 * MAX_GENERATIONS;
/// The cut of logs that may still be written.
pub(super) const OPEN: u64 = u64::MAX;

/// One file for each log. Generations that follow each other with the same cut continue each other.
#[derive(Clone, Copy)]
pub(super) struct Generation {
    pub(super) number: u64,
    pub(super) logs: u16,
    /// Entries above this are dead.
    pub(super) cut: u64,
}

impl Generation {
    pub(super) fn files(self) -> impl Iterator<Item = FileName> {
        (0..self.logs).map(move |worker| FileName::Log(self.number, worker as u8))
    }
}

#[derive(Clone, Default)]
pub(super) struct Manifest {
    pub(super) salt: u64,
    /// No file has a block longer than this.
    pub(super) max_block_bytes: u32,
    /// The highest number that a generation has had.
    pub(super) last_number: u64,
    /// The checkpoint's number, or 0.
    pub(super) checkpoint: u64,
    /// The checkpoint has every commit up to this.
    pub(super) start: u64,
    /// Whether each table has keys.
    pub(super) tables: heapless::Vec<bool, MAX_TABLES>,
    pub(super) generations: heapless::Vec<Generation, MAX_GENERATIONS>,
}

impl Manifest {
    fn encode(&self, bytes: &mut [u8; MAX_BYTES]) -> usize {
        let mut out = Writer::new(bytes);
        out.bytes(&MAGIC);
        out.u8(VERSION);
        [self.salt, self.last_number, self.checkpoint, self.start]
            .into_iter()
            .for_each(|word| out.u64(word));
        out.u32(self.max_block_bytes);
        out.u16(self.tables.len() as u16);
        out.u16(self.generations.len() as u16);
        self.tables
            .iter()
            .for_each(|&has_keys| out.u8(has_keys.into()));
        for generation in &self.generations {
            out.u64(generation.number);
            out.u64(generation.cut);
            out.u16(generation.logs);
        }
        let len = out.position();
        let sum = checksum(&bytes[..len]);
        bytes[len..len + 8].copy_from_slice(&sum.to_le_bytes());
        len + 8
    }

    fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        let mut input = Reader::new(bytes);
        match (input.array()?, input.u8()?) {
            (MAGIC, VERSION) => {}
            (MAGIC, version) => return Err(DecodeError::Version(version)),
            _ => return Err(DecodeError::Invalid("start of a manifest")),
        }
        let mut manifest = Self {
            salt: input.u64()?,
            last_number: input.u64()?,
            checkpoint: input.u64()?,
            start: input.u64()?,
            max_block_bytes: input.u32()?,
            ..Self::default()
        };
        let (tables, generations, too_many) =
            (input.u16()?, input.u16()?, DecodeError::Invalid("count"));
        for _ in 0..tables {
            manifest
                .tables
                .push(input.u8()? != 0)
                .map_err(|_| too_many)?;
        }
        for _ in 0..generations {
            let generation = Generation {
                number: input.u64()?,
                cut: input.u64()?,
                logs: input.u16()?,
            };
            manifest
                .generations
                .push(generation)
                .map_err(|_| too_many)?;
        }
        if checksum(&bytes[..bytes.len() - input.rest().len()]) != input.u64()? {
            return Err(DecodeError::Invalid("checksum"));
        }
        let is_sane = |generation: &Generation| {
            (1..=MAX_WORKERS).contains(&generation.logs)
                && (manifest.checkpoint..=manifest.last_number).contains(&generation.number)
                && (generation.cut <= LAST || generation.cut == OPEN)
        };
        // New files are numbered from `last_number`, and must not replace any that it names.
        let is_sane = manifest.generations.iter().all(is_sane)
            && manifest
                .generations
                .is_sorted_by(|a, b| a.number < b.number && a.cut <= b.cut)
            && manifest.checkpoint <= manifest.last_number
            && manifest.start <= LAST
            && manifest.last_number < 1 << 54
            && manifest.max_block_bytes < 1 << 31;
        if is_sane {
            Ok(manifest)
        } else {
            Err(DecodeError::Invalid("field of a manifest"))
        }
    }

    /// The stored manifest, or none if the directory is new.
    pub(super) fn load<D: Disk>(disk: &mut D) -> Result<Option<Self>, JournalError<D::Error>> {
        let mut bytes = [0; MAX_BYTES];
        if let Some(len) = disk
            .read(FileName::Manifest, 0, &mut bytes)
            .map_err(JournalError::Disk)?
        {
            return Self::decode(&bytes[..len.min(MAX_BYTES)])
                .map(Some)
                .map_err(|cause| JournalError::Damaged(FileName::Manifest, 0, cause));
        }
        let mut is_used = false;
        disk.list(&mut |file| is_used |= file != FileName::Draft)
            .map_err(JournalError::Disk)?;
        if is_used {
            Err(JournalError::Missing(FileName::Manifest))
        } else {
            Ok(None)
        }
    }

    /// Durably replaces the stored manifest, once the files that it names are sure to be found.
    pub(super) fn save<D: Disk>(&self, disk: &mut D) -> Result<(), D::Error> {
        let mut bytes = [0; MAX_BYTES];
        let len = self.encode(&mut bytes);
        disk.create(FileName::Draft)?;
        disk.write(FileName::Draft, 0, &bytes[..len])?;
        disk.sync(FileName::Draft)?;
        disk.sync_names()?;
        disk.rename(FileName::Draft, FileName::Manifest)?;
        disk.sync_names()
    }

    /// Removes the files that it does not name.
    pub(super) fn sweep<D: Disk>(&self, disk: &mut D) -> Result<(), D::Error> {
        let is_needed = |file| match file {
            FileName::Manifest => true,
            FileName::Draft => false,
            FileName::Checkpoint(number) => number == self.checkpoint,
            FileName::Log(number, worker) => self.generations.iter().any(|generation| {
                generation.number == number && u16::from(worker) < generation.logs
            }),
            // It is no file of this version's.
            _ => true,
        };
        loop {
            let mut strays = heapless::Vec::<FileName, 64>::new();
            disk.list(&mut |file| {
                if !is_needed(file) {
                    let _ = strays.push(file);
                }
            })?;
            strays.iter().try_for_each(|&file| disk.remove(file))?;
            if strays.is_empty() {
                return Ok(());
            }
            disk.sync_names()?;
        }
    }

    /// Checks that `tables` can hold what is stored, and adds any that are new.
    pub(super) fn adopt<E>(&mut self, tables: &[Table]) -> Result<(), JournalError<E>> {
        for (at, &has_keys) in self.tables.iter().enumerate() {
            let cause = match tables.get(at).map(|table| table.index != Index::None) {
                None => "it is not configured",
                Some(false) if has_keys => "its records have keys, so it needs an index",
                Some(true) if !has_keys => "its records have no keys, so it can have no index",
                Some(_) => continue,
            };
            return Err(JournalError::Table(TableId(at as u16), cause));
        }
        self.tables = tables
            .iter()
            .map(|table| table.index != Index::None)
            .collect();
        Ok(())
    }

    /// The last commit that the checkpoint and the closed logs hold.
    pub(super) fn closed_cut(&self) -> u64 {
        self.generations
            .iter()
            .map(|generation| generation.cut)
            .filter(|&cut| cut != OPEN)
            .fold(self.start, u64::max)
    }

    /// Ends the open logs at `cut`, or drops them if that leaves nothing in them.
    pub(super) fn close(&mut self, cut: u64) {
        let is_empty = cut <= self.closed_cut();
        self.generations
            .retain(|generation| generation.cut != OPEN || !is_empty);
        self.generations
            .iter_mut()
            .filter(|generation| generation.cut == OPEN)
            .for_each(|generation| generation.cut = cut);
    }

    /// Makes the files of a new generation, and durably adds it. There is room for one.
    pub(super) fn add_generation<D: Disk>(
        &mut self,
        disk: &mut D,
        logs: u16,
    ) -> Result<(), D::Error> {
        self.last_number += 1;
        let generation = Generation {
            number: self.last_number,
            logs,
            cut: OPEN,
        };
        generation
            .files()
            .try_for_each(|file| disk.create(file).and_then(|()| disk.sync(file)))?;
        assert!(
            self.generations.push(generation).is_ok(),
            "a checkpoint has made room"
        );
        self.save(disk)
    }
}

#[cfg(all(test, not(txkit_loom)))]
mod tests {
    use super::*;

    fn is_accepted(checkpoint: u64, generations: [(u64, u64); 2]) -> bool {
        let generations = generations.map(|(number, cut)| Generation {
            number,
            logs: 1,
            cut,
        });
        let manifest = Manifest {
            last_number: 3,
            checkpoint,
            generations: generations.into_iter().collect(),
            ..Manifest::default()
        };
        let mut bytes = [0; MAX_BYTES];
        let len = manifest.encode(&mut bytes);
        Manifest::decode(&bytes[..len]).is_ok()
    }

    #[test]
    fn generations_out_of_order_are_refused() {
        assert!(is_accepted(2, [(2, 9), (3, OPEN)]));
        assert!(!is_accepted(2, [(2, 9), (4, OPEN)]));
        assert!(!is_accepted(2, [(3, 9), (3, OPEN)]));
        assert!(!is_accepted(3, [(2, 9), (3, OPEN)]));
        assert!(!is_accepted(2, [(2, OPEN), (3, 9)]));
    }
}
