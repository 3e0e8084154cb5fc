//! The first pass of a recovery: checks every log, and finds the cut of those that were open.

use txkit_base::{DecodeError, Reader};

use super::block::{HEADER_BYTES, Header, Place};
use super::disk::{Disk, FileName, JournalError};
use super::entry;
use super::manifest::{Generation, Manifest, OPEN};
use crate::timeline::LAST;

/// What one worker's files hold, over generations that continue each other.
struct Reach {
    watermark: u64,
    /// The highest cut that any of its blocks knew of.
    known_cut: u64,
    /// Where its blocks end, and why there is none there.
    end: (Place, DecodeError),
}

#[derive(Default)]
pub(super) struct Survey {
    /// Of the open logs.
    pub(super) cut: u64,
    /// The highest timestamp in any file.
    pub(super) latest: u64,
    pub(super) log_bytes: u64,
}

impl Survey {
    pub(super) fn take<D: Disk>(
        manifest: &Manifest,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<Self, JournalError<D::Error>> {
        let mut survey = Self {
            cut: manifest.start,
            latest: manifest.start,
            log_bytes: 0,
        };
        for run in manifest.generations.chunk_by(|a, b| a.cut == b.cut) {
            let (base, mut known_cut, mut shortest) = (survey.cut, 0, None::<Reach>);
            for worker in 0..run[0].logs {
                let reach = survey.follow(manifest.salt, run, worker as u8, disk, buffer)?;
                known_cut = known_cut.max(reach.known_cut);
                shortest = shortest
                    .filter(|shortest| shortest.watermark <= reach.watermark)
                    .or(Some(reach));
            }
            let Reach {
                watermark,
                end: (place, cause),
                ..
            } = shortest.expect("a generation has a log");
            let (reached, is_open) = (watermark.max(base), run[0].cut == OPEN);
            if reached < if is_open { known_cut } else { run[0].cut } {
                return Err(place.damaged(cause));
            }
            survey.cut = if is_open { reached } else { run[0].cut };
            survey.latest = survey.latest.max(survey.cut);
        }
        Ok(survey)
    }

    fn follow<D: Disk>(
        &mut self,
        salt: u64,
        run: &[Generation],
        worker: u8,
        disk: &mut D,
        buffer: &mut [u8],
    ) -> Result<Reach, JournalError<D::Error>> {
        let mut starts = run.iter().map(|generation| Place {
            salt,
            file: FileName::Log(generation.number, worker),
            offset: 0,
        });
        let mut place = starts.next().expect("a run has a generation");
        let (mut watermark, mut known_cut, mut last) = (0, 0, None);
        let cause = loop {
            let header = match place.read(disk, buffer)? {
                Ok(header) => header,
                Err(cause) => break cause,
            };
            self.note(header, &buffer[HEADER_BYTES..][..header.len])
                .map_err(|cause| place.damaged(cause))?;
            (watermark, known_cut, last) = (
                header.watermark.max(watermark),
                header.cut.max(known_cut),
                Some(place),
            );
            place = header
                .is_last
                .then(|| starts.next())
                .flatten()
                .unwrap_or(place.after(header));
        };
        for later in [Place {
            offset: place.offset + 8,
            ..place
        }]
        .into_iter()
        .chain(starts)
        {
            if later.has_header(disk, buffer)? {
                return Err(place.damaged(cause));
            }
        }
        // The last block may be only in the system's cache. If its sync failed, the system may even
        // take it for written, so syncing it is not enough.
        if let Some(last) = last.filter(|_| run[0].cut == OPEN) {
            let header = last
                .read(disk, buffer)?
                .map_err(|cause| last.damaged(cause))?;
            disk.write(last.file, last.offset, &buffer[..HEADER_BYTES + header.len])
                .and_then(|()| disk.sync(last.file))
                .map_err(JournalError::Disk)?;
        }
        Ok(Reach {
            watermark,
            known_cut,
            end: (place, cause),
        })
    }

    fn note(&mut self, header: Header, entries: &[u8]) -> Result<(), DecodeError> {
        let mut input = Reader::new(entries);
        self.latest = self.latest.max(header.watermark);
        self.log_bytes += (HEADER_BYTES + header.len) as u64;
        while !input.rest().is_empty() {
            self.latest = self.latest.max(entry::decode(&mut input)?.0);
        }
        if self.latest <= LAST {
            Ok(())
        } else {
            Err(DecodeError::Invalid("timestamp"))
        }
    }
}
