//! A node's storage: the shipped file code, on a disk that fails, tears and forgets.

use std::mem::MaybeUninit;

use raft_batch::files::{
    Append, Arrival, Fetched, FileName, Files, FilesConfig, FilesError, Save, Saved,
};
use raft_batch::{
    BufferTooSmall, Chunk, Membership, NodeConfig, Persist, Position, Record, RecoverError,
    Snapshot, Wanted,
};
use txkit_base::split_memory;

use super::{Durable, Layer};
use crate::{Failed, MemoryDisk, Scene, pick};

/// More changes than a start, an append or a save usually makes, so a fault can fall on any.
const MAX_CHANGES: u64 = 12;

/// All that outlives a node's process. It is a plain value, so it can be copied and put back.
pub(crate) type Disk = MemoryDisk<FileName>;

/// Why a node cannot go on.
#[derive(Debug)]
pub(crate) enum Fault {
    /// Its disk has failed, as the story wanted. Crash it.
    Disk,
    /// A promise is broken.
    Violation(String),
}

impl From<Failed> for Fault {
    fn from(_: Failed) -> Self {
        Self::Disk
    }
}

impl From<FilesError<Failed>> for Fault {
    fn from(error: FilesError<Failed>) -> Self {
        match error {
            FilesError::Disk(Failed) => Self::Disk,
            error => Self::Violation(format!("cannot use its files: {error}")),
        }
    }
}

/// A snapshot on its way to the disk, a piece at a time.
struct Saving {
    due_ns: u64,
    save: Save,
    position: Position,
    /// The start of the snapshot, which has yet to be written.
    unwritten: Vec<u8>,
}

impl Saving {
    /// Writes the second half of what is left.
    fn write_piece(mut self, disk: &mut Disk) -> Result<Self, Failed> {
        let offset = self.unwritten.len() / 2;
        let piece = self.unwritten.split_off(offset);
        self.save = self.save.write(disk, offset as u64, &piece)?;
        Ok(self)
    }

    fn complete(self, disk: &mut Disk) -> Result<Saved, Fault> {
        Ok(self.save.write(disk, 0, &self.unwritten)?.commit(disk)?)
    }
}

/// What a running process has of its storage.
struct Process<'m> {
    files: Files<'m>,
    /// The group in progress, with the time at which it will be durable.
    append: Option<(u64, Append)>,
    group: Vec<u8>,
    saving: Option<Saving>,
    /// For reading. It starts small, and grows to what the files ask for.
    buffer: Vec<u8>,
}

/// A node's disk, what is durable on it, and its open files while the node runs.
pub(crate) struct Storage<'m> {
    disk: Disk,
    durable: Durable,
    process: Option<Process<'m>>,
    /// A job takes up to this long.
    sync_ns: u64,
}

/// Repeats `call` with a larger buffer for as long as it asks for one.
fn with_room<T>(
    buffer: &mut Vec<u8>,
    mut call: impl FnMut(&mut [u8]) -> Result<T, FilesError<Failed>>,
) -> Result<T, Fault> {
    loop {
        match call(buffer) {
            Err(FilesError::Buffer(short)) => buffer.resize(short.needed, 0),
            result => return Ok(result?),
        }
    }
}

impl<'m> Storage<'m> {
    /// That of a node that is down, with what is on `disk`.
    pub(crate) fn new(disk: Disk, sync_ns: u64) -> Self {
        Self {
            durable: Durable::of(&disk),
            disk,
            process: None,
            sync_ns,
        }
    }

    /// Gives a node that is down another disk, and returns the one that it had.
    pub(super) fn swap_disk(&mut self, disk: Disk) -> Disk {
        self.mend();
        std::mem::replace(self, Self::new(disk, self.sync_ns)).disk
    }

    /// The disk as a power cut would leave it now.
    pub(super) fn copy_disk(&self, scene: &mut Scene) -> Disk {
        let mut copy = self.disk.clone();
        copy.fail_after(None);
        copy.cut_power(&mut scene.rng);
        copy
    }

    /// A new disk for `node` that begins with `snapshot`.
    pub(super) fn restored_disk(node: &NodeConfig, snapshot: &[u8]) -> Disk {
        let mut disk = Disk::default();
        let config = FilesConfig::new(node.id, node.founders.clone(), 0);
        Files::create_restored(&config, &mut disk, snapshot).expect("the disk is new");
        disk
    }

    pub(crate) fn durable(&self) -> &Durable {
        &self.durable
    }

    /// Makes one of the disk's next few changes fail, and all after it until a crash.
    pub(crate) fn fail_soon(&mut self, scene: &mut Scene) {
        self.disk.fail_after(Some(scene.rng.below(MAX_CHANGES)));
    }

    /// Takes back a failure that has yet to come.
    pub(crate) fn mend(&mut self) {
        self.disk.fail_after(None);
    }

    /// Opens the files, with tiny settings that each start draws anew. Returns the stored founders.
    pub(crate) fn open(
        &mut self,
        scene: &mut Scene,
        node: &NodeConfig,
        pool: &mut &'m mut [MaybeUninit<u8>],
    ) -> Result<Membership, Fault> {
        let rng = &mut scene.rng;
        let mut config = FilesConfig::new(node.id, node.founders.clone(), rng.next_u64());
        config.snapshot_log_bytes = pick(rng, &[0, 1500, 6000, 20_000]);
        config.max_chunk_bytes = 150;
        config.index_places = pick(rng, &[8, 11, 64]);
        let layout = config.layout().expect("the settings are valid");
        let memory = split_memory(pool, layout).expect("the pool is large enough");
        let files = Files::open(&config, memory, &mut self.disk)?;
        let process = self.process.insert(Process {
            files,
            append: None,
            group: vec![0; pick(rng, &[100, 4000])],
            saving: None,
            buffer: vec![0; pick(rng, &[0, 500, 4000])],
        });
        Ok(process.files.founders().clone())
    }

    /// Gives `node` what is stored, which must be exactly what is durable afterwards.
    pub(crate) fn replay<N>(
        &mut self,
        scene: &mut Scene,
        node: &mut N,
        restore: impl Fn(&mut N, &Snapshot<'_>) -> Result<bool, RecoverError>,
        recover: impl Fn(&mut N, &Record<'_>) -> Result<(), RecoverError>,
    ) -> Result<(), Fault> {
        let Process { files, buffer, .. } = self.process.as_mut().expect("it is open");
        let mut recovered = 0;
        let torn = with_room(buffer, |buffer| {
            files.replay(&mut self.disk, buffer, node, &restore, |node, record| {
                recovered = record.summary().sequence;
                recover(node, record)
            })
        })?;
        scene.coverage.count("torn records", torn.is_some().into());
        let before = std::mem::replace(&mut self.durable, Durable::of(&self.disk));
        if recovered < before.sequence() && !files.has_backlog() {
            return Err(Fault::Violation("has lost a durable record".into()));
        }
        let snapshot = files.snapshot().map(|(position, _)| position);
        self.check_snapshot(snapshot.unwrap_or_default())?;
        self.check_record(recovered)
    }

    /// Whether the node is paused in recovery, with records left to take.
    pub(super) fn has_backlog(&self) -> bool {
        let process = self.process.as_ref();
        process.is_some_and(|process| process.files.has_backlog())
    }

    /// Gives a paused node as many of those records as it has room for.
    pub(super) fn replay_backlog(
        &mut self,
        scene: &mut Scene,
        node: &mut impl Layer<'m>,
        now_ns: u64,
    ) -> Result<(), Fault> {
        let Process { files, buffer, .. } = self.process.as_mut().expect("it is open");
        let last = with_room(buffer, |buffer| {
            files.replay_backlog(&mut self.disk, buffer, |record| node.poll_persist(record))
        })?;
        if let Some(sequence) = last {
            if sequence != self.durable.sequence() {
                return Err(Fault::Violation("has lost a durable record".into()));
            }
            node.handle_persisted(now_ns, sequence);
            scene.coverage.count("paused recoveries", 1);
        }
        Ok(())
    }

    fn check_record(&self, sequence: u64) -> Result<(), Fault> {
        if self.durable.sequence() < sequence {
            return Err(Fault::Violation(format!(
                "was told of record {sequence}, which is not durable"
            )));
        }
        Ok(())
    }

    fn check_snapshot(&self, position: Position) -> Result<(), Fault> {
        if self.durable.snapshot_position().index < position.index {
            return Err(Fault::Violation(format!(
                "was told of snapshot {}, which is not durable",
                position.index
            )));
        }
        Ok(())
    }

    /// Ends the process somewhere in the jobs that it has begun. Either the power is cut, or the
    /// process alone is killed and the cache keeps what was not synced.
    pub(crate) fn crash(&mut self, scene: &mut Scene) {
        if let Some(mut process) = self.process.take() {
            // Nobody learns how the jobs end.
            if let Some((_, append)) = process.append {
                self.fail_soon(scene);
                let is_cut = append.run(&mut self.disk, &mut process.group).is_err();
                scene.coverage.count("crashes in an append", is_cut.into());
            }
            if let Some(saving) = process.saving {
                self.fail_soon(scene);
                let is_cut = saving.complete(&mut self.disk).is_err();
                scene.coverage.count("crashes in a save", is_cut.into());
            }
        }
        self.mend();
        if scene.rng.chance(2, 3) {
            self.disk.cut_power(&mut scene.rng);
            scene.coverage.count("power cuts", 1);
        } else {
            scene.coverage.count("killed processes", 1);
        }
        self.durable = Durable::of(&self.disk);
    }

    /// Begins to append the records of `poll_persist`, unless a group is in progress.
    pub(crate) fn begin_append(
        &mut self,
        scene: &mut Scene,
        mut poll_persist: impl FnMut(&mut [u8]) -> Result<Option<Persist>, BufferTooSmall>,
    ) {
        let process = self.process.as_mut().expect("it is open");
        loop {
            match process
                .files
                .begin_append(&mut process.group, &mut poll_persist)
            {
                Ok(None) => return,
                Ok(Some(append)) => {
                    let due_ns = scene.now_ns + scene.rng.between(1, self.sync_ns);
                    process.append = Some((due_ns, append));
                    return;
                }
                Err(short) => process.group.resize(short.needed, 0),
            }
        }
    }

    /// Begins to save a snapshot, unless one is in progress or it is no newer than the last.
    pub(crate) fn begin_save(&mut self, scene: &mut Scene, position: Position, snapshot: &[u8]) {
        let process = self.process.as_mut().expect("it is open");
        if position.index.0 > 0
            && let Some(save) = process.files.begin_save(position)
        {
            process.saving = Some(Saving {
                due_ns: scene.now_ns + scene.rng.between(1, self.sync_ns),
                save,
                position,
                unwritten: snapshot.to_vec(),
            });
        }
    }

    /// When the next job is due.
    pub(crate) fn next_event_ns(&self) -> Option<u64> {
        let process = self.process.as_ref()?;
        let append_ns = process.append.as_ref().map(|(due_ns, _)| *due_ns);
        let save_ns = process.saving.as_ref().map(|saving| saving.due_ns);
        append_ns.into_iter().chain(save_ns).min()
    }

    /// Runs the jobs that are due. Returns the sequence number for `handle_persisted`.
    pub(crate) fn step(&mut self, scene: &mut Scene) -> Result<Option<u64>, Fault> {
        let process = self.process.as_mut().expect("it is open");
        let now_ns = scene.now_ns;
        if let Some(mut saving) = process.saving.take_if(|saving| saving.due_ns <= now_ns) {
            if scene.rng.chance(1, 2) {
                saving.due_ns += scene.rng.between(1, self.sync_ns);
                process.saving = Some(saving.write_piece(&mut self.disk)?);
            } else {
                self.finish_saving(scene, saving)?;
            }
        }
        let process = self.process.as_mut().expect("it is open");
        let Some((_, append)) = process.append.take_if(|(due_ns, _)| *due_ns <= now_ns) else {
            return Ok(None);
        };
        if append.starts_file() {
            scene.coverage.count("log files begun", 1);
        }
        let appended = append.run(&mut self.disk, &mut process.group)?;
        let sequence = process.files.finish_append(appended);
        self.durable.follow_log(&self.disk);
        self.check_record(sequence).map(|()| Some(sequence))
    }

    fn finish_saving(&mut self, scene: &mut Scene, saving: Saving) -> Result<(), Fault> {
        let process = self.process.as_mut().expect("it is open");
        let position = saving.position;
        let files_before = log_files(&self.disk);
        process.files.finish_save(saving.complete(&mut self.disk)?);
        let removed = files_before.saturating_sub(log_files(&self.disk));
        scene.coverage.count("log files removed", removed);
        self.durable.follow_snapshot(&self.disk);
        self.check_snapshot(position)
    }

    /// Takes a piece of a leader's snapshot, and after the last gives the whole to `restore`.
    pub(crate) fn receive(
        &mut self,
        scene: &mut Scene,
        chunk: Chunk<'_>,
        mut restore: impl FnMut(&Snapshot<'_>) -> Result<bool, RecoverError>,
    ) -> Result<(), Fault> {
        let process = self.process.as_mut().expect("it is open");
        if let Some(saving) = process.saving.take_if(|_| chunk.is_last) {
            self.finish_saving(scene, saving)?;
        }
        let Process { files, buffer, .. } = self.process.as_mut().expect("it is open");
        let restored = with_room(buffer, |buffer| {
            Ok(match files.receive(&mut self.disk, buffer, chunk)? {
                Arrival::Partial => None,
                Arrival::Damaged => Some(Err("it arrived damaged".into())),
                Arrival::Whole(snapshot) => {
                    Some(restore(&snapshot).map_err(|error| error.to_string()))
                }
            })
        })?;
        let Some(restored) = restored else {
            return Ok(());
        };
        restored.map_err(|cause| Fault::Violation(format!("cannot restore: {cause}")))?;
        scene.coverage.count("snapshots installed", 1);
        self.durable.follow_snapshot(&self.disk);
        self.check_snapshot(chunk.snapshot)
    }

    /// Reads what a follower wants. A record must be the one that the durable log has for the entry.
    pub(crate) fn fetch(&mut self, wanted: Wanted) -> Result<Fetched<'_>, Fault> {
        let Process { files, buffer, .. } = self.process.as_mut().expect("it is open");
        buffer.resize(buffer.len().max(files.longest_record_bytes()), 0);
        let fetched = files.fetch(&mut self.disk, buffer, wanted)?;
        if let (Wanted::Entry(index), Some(Fetched::Record(record, valid_through))) =
            (wanted, &fetched)
        {
            // A group in progress may replace entries that the durable log still has.
            let is_right = self.durable.find(index).is_some_and(|(expected, through)| {
                expected.summary() == record.summary() && (index..=through).contains(valid_through)
            });
            if !is_right {
                let broken = format!("fetched the wrong record for entry {index}");
                return Err(Fault::Violation(broken));
            }
        }
        fetched.ok_or_else(|| Fault::Violation(format!("wants {wanted:?}, which it never stored")))
    }
}

fn log_files(disk: &Disk) -> u64 {
    let logs = disk
        .durable()
        .filter(|(name, _)| matches!(name, FileName::Log(_)));
    logs.count() as u64
}
