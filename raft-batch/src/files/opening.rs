//! Opens a directory, or makes a new one.

use core::mem::MaybeUninit;
use core::ops::RangeInclusive;

use txkit_base::{Carver, ConfigError, Disk};

use super::error::DiskResult;
use super::identity::Identity;
use super::index::RecordIndex;
use super::log::Location;
use super::{FileName, Files, FilesConfig, FilesError, Phase, draft, seal};
use crate::stored::Snapshot;

/// Which files a directory has.
#[derive(Default)]
struct Survey {
    /// From the oldest log file to the newest.
    logs: Option<RangeInclusive<u64>>,
    has_identity: bool,
    has_snapshot: bool,
    has_snapshot_part: bool,
    is_restoring: bool,
}

impl Survey {
    fn take<D: Disk<FileName>>(disk: &mut D) -> DiskResult<Self, D> {
        let mut survey = Self::default();
        let listed = disk.list(&mut |name| match name {
            FileName::Log(number) => {
                let known = survey.logs.take().unwrap_or(number..=number);
                survey.logs = Some(number.min(*known.start())..=number.max(*known.end()));
            }
            FileName::Identity => survey.has_identity = true,
            FileName::Snapshot => survey.has_snapshot = true,
            FileName::SnapshotPart => survey.has_snapshot_part = true,
            FileName::Restoring => survey.is_restoring = true,
            FileName::IdentityDraft | FileName::SnapshotDraft => {}
        });
        listed.map_err(FilesError::Disk)?;
        Ok(survey)
    }

    /// Whether a node has written to the log. A new directory has only an empty first file.
    fn has_used_log<D: Disk<FileName>>(&self, disk: &mut D) -> DiskResult<bool, D> {
        match self.logs.as_ref().map(RangeInclusive::end) {
            None => Ok(false),
            Some(0) => Ok(seal::read(disk, FileName::Log(0), 0, &mut [0])? > 0),
            Some(_) => Ok(true),
        }
    }

    /// The stored identity. `None` only if there is no sign that the directory ever had one.
    fn identity<D: Disk<FileName>>(
        &self,
        disk: &mut D,
        protocol: [u8; 8],
    ) -> DiskResult<Option<Identity>, D> {
        if self.is_restoring {
            return Err(FilesError::UnfinishedRestore);
        }
        let stored = Identity::load(disk, protocol)?;
        if stored.is_none() && (self.has_snapshot || self.has_used_log(disk)?) {
            return Err(FilesError::Missing(FileName::Identity));
        }
        Ok(stored)
    }

    /// The log's files, which have no hole between them and take in the newest that was ever synced.
    fn whole_log<D: Disk<FileName>>(
        &self,
        disk: &mut D,
        identity: &Identity,
    ) -> DiskResult<RangeInclusive<u64>, D> {
        let newest = identity.logs.saturating_sub(1);
        let listed = self.logs.clone().unwrap_or(newest..=newest);
        let numbers = newest.min(*listed.start())..=newest.max(*listed.end());
        for number in numbers.clone() {
            seal::read(disk, FileName::Log(number), 0, &mut [0])?;
        }
        Ok(numbers)
    }
}

fn found<D: Disk<FileName>>(disk: &mut D, config: &FilesConfig) -> Result<Identity, D::Error> {
    // The first file comes before the identity, so a used directory always has a log.
    disk.create(FileName::Log(0))?;
    disk.sync_names()?;
    let identity = Identity::new(config);
    identity.store(disk)?;
    Ok(identity)
}

fn found_restored<D: Disk<FileName>>(
    disk: &mut D,
    config: &FilesConfig,
    snapshot: &[u8],
) -> Result<(), D::Error> {
    // While this file is there no node starts, and another restore may write over the rest.
    disk.create(FileName::Restoring)?;
    disk.sync_names()?;
    draft::replace(disk, FileName::SnapshotDraft, FileName::Snapshot, snapshot)?;
    found(disk, config)?;
    disk.remove(FileName::Restoring)?;
    disk.sync_names()
}

fn carve<'m>(
    config: &FilesConfig,
    memory: &'m mut [MaybeUninit<u8>],
) -> Result<RecordIndex<'m>, ConfigError> {
    let mut carver = Carver::new(memory, config.layout()?)?;
    Ok(RecordIndex::carve(&mut carver, config.index_places)?)
}

impl<'m> Files<'m> {
    /// Opens the directory of node `config.id`, and makes it that node's if it is new. Go on with
    /// [`replay`](Self::replay). The caller sees to it that nobody else uses the directory.
    pub fn open<D: Disk<FileName>>(
        config: &FilesConfig,
        memory: &'m mut [MaybeUninit<u8>],
        disk: &mut D,
    ) -> Result<Self, FilesError<D::Error>> {
        let index = carve(config, memory)?;
        let survey = Survey::take(disk)?;
        let identity = match survey.identity(disk, config.protocol)? {
            Some(stored) if stored.id != config.id => return Err(FilesError::OtherNode(stored.id)),
            Some(stored) => stored,
            None => found(disk, config).map_err(FilesError::Disk)?,
        };
        Self::new(config, index, disk, &survey, identity)
    }

    /// Opens the directory of any stopped node, to [`replay`](Self::replay) it with no byte changed.
    pub fn open_read_only<D: Disk<FileName>>(
        config: &FilesConfig,
        memory: &'m mut [MaybeUninit<u8>],
        disk: &mut D,
    ) -> Result<Self, FilesError<D::Error>> {
        let index = carve(config, memory)?;
        let survey = Survey::take(disk)?;
        let identity = survey.identity(disk, config.protocol)?;
        let identity = identity.ok_or(FilesError::NoData)?;
        let mut files = Self::new(config, index, disk, &survey, identity)?;
        files.is_read_only = true;
        Ok(files)
    }

    /// Makes a new directory that starts from `snapshot`, with no record. One that holds data is
    /// refused. If this is cut short, the directory opens for no node until it has been repeated.
    pub fn create_restored<D: Disk<FileName>>(
        config: &FilesConfig,
        disk: &mut D,
        snapshot: &[u8],
    ) -> Result<(), FilesError<D::Error>> {
        Snapshot::decode(snapshot)
            .map_err(|cause| FilesError::Damaged(FileName::Snapshot, 0, cause))?;
        let survey = Survey::take(disk)?;
        let has_files = survey.has_identity || survey.has_snapshot;
        if (has_files && !survey.is_restoring) || survey.has_used_log(disk)? {
            return Err(FilesError::HoldsData);
        }
        found_restored(disk, config, snapshot).map_err(FilesError::Disk)
    }

    fn new<D: Disk<FileName>>(
        config: &FilesConfig,
        index: RecordIndex<'m>,
        disk: &mut D,
        survey: &Survey,
        identity: Identity,
    ) -> DiskResult<Self, D> {
        let logs = survey.whole_log(disk, &identity)?;
        Ok(Self {
            config: config.clone(),
            identity,
            is_read_only: false,
            phase: Phase::Opened,
            first_refused: None,
            index,
            first_file: *logs.start(),
            end: Location::start_of(*logs.end()),
            last_sequence: 0,
            padded_bytes: 0,
            logged_bytes: 0,
            snapshot: None,
            received_bytes: survey.has_snapshot_part.then_some(0),
            is_appending: false,
            is_saving: false,
        })
    }
}
