//! What a node is sure to find after a power cut. The invariants judge by this.
//!
//! It reads the disk's durable bytes by itself, and takes nothing on the word of the file code.

use raft_batch::files::FileName;
use raft_batch::{Index, NodeId, Persist, Position, Record, Snapshot, Term};

use super::Disk;

/// No record starts like this.
const MARK_START: &[u8] = b"\xffsynced\xff";
const MARK_BYTES: usize = 16;

#[derive(Clone, Debug)]
struct StoredRecord {
    file: u64,
    summary: Persist,
    bytes: Vec<u8>,
}

impl StoredRecord {
    fn decode(&self) -> Record<'_> {
        Record::decode(&self.bytes).expect("it decoded before")
    }
}

/// The durable records in order, and the durable snapshot's position.
#[derive(Clone, Debug, Default)]
pub(crate) struct Durable {
    records: Vec<StoredRecord>,
    snapshot: Position,
    /// The file in which the next record may turn up, and its offset there.
    file: u64,
    offset: usize,
}

impl Durable {
    /// Reads all that is durable on `disk`.
    pub(crate) fn of(disk: &Disk) -> Self {
        let mut durable = Self::default();
        durable.follow_log(disk);
        durable.follow_snapshot(disk);
        durable
    }

    /// Reads the records that have become durable since the last look.
    pub(crate) fn follow_log(&mut self, disk: &Disk) {
        for (name, bytes) in disk.durable() {
            match name {
                FileName::Log(file) if file == self.file => {}
                FileName::Log(file) if file > self.file => {
                    self.file = file;
                    self.offset = 0;
                }
                _ => continue,
            }
            while let Some(rest) = bytes.get(self.offset..) {
                if rest.starts_with(MARK_START) {
                    self.offset += MARK_BYTES;
                    continue;
                }
                let Ok(record) = Record::decode(rest) else {
                    break;
                };
                let summary = record.summary();
                self.records.push(StoredRecord {
                    file: self.file,
                    summary,
                    bytes: rest[..summary.len].to_vec(),
                });
                self.offset += summary.len;
            }
        }
    }

    /// Reads the snapshot again, and forgets the records whose files have gone.
    pub(crate) fn follow_snapshot(&mut self, disk: &Disk) {
        let mut first_file = u64::MAX;
        self.snapshot = Position::default();
        for (name, bytes) in disk.durable() {
            match name {
                FileName::Log(file) => first_file = first_file.min(file),
                FileName::Snapshot => {
                    let snapshot = Snapshot::decode(bytes);
                    self.snapshot = snapshot.map_or(self.snapshot, |whole| whole.position());
                }
                _ => {}
            }
        }
        self.records.retain(|record| record.file >= first_file);
    }

    /// The position of the snapshot, or that before the first entry.
    pub(crate) fn snapshot_position(&self) -> Position {
        self.snapshot
    }

    pub(crate) fn last_record(&self) -> Option<Record<'_>> {
        self.records.last().map(StoredRecord::decode)
    }

    /// The sequence number of the last record, or 0.
    pub(crate) fn sequence(&self) -> u64 {
        self.records.last().map_or(0, |last| last.summary.sequence)
    }

    /// The latest record that has the entry, and up to where it is valid.
    pub(crate) fn find(&self, index: Index) -> Option<(Record<'_>, Index)> {
        let mut valid_through = Index(u64::MAX);
        for record in self.records.iter().rev() {
            let summary = record.summary;
            if summary.previous < index {
                return (index <= summary.last).then(|| (record.decode(), valid_through));
            }
            valid_through = valid_through.min(summary.previous);
        }
        None
    }

    /// Whether the entry is durable here.
    pub(super) fn has(&self, position: Position) -> bool {
        let in_record = self
            .find(position.index)
            .is_some_and(|(record, _)| record.entries().any(|entry| entry.position == position));
        in_record || self.snapshot.index >= position.index
    }

    /// The durable term and vote.
    pub(super) fn ballot(&self) -> (Term, Option<NodeId>) {
        self.last_record()
            .map_or((Term(0), None), |record| record.ballot())
    }

    /// The last durable entry.
    pub(super) fn last(&self) -> Position {
        let entries = self.last_record().map(|record| record.entries());
        let last = entries.map(|entries| {
            entries
                .last()
                .map_or(entries.previous(), |entry| entry.position)
        });
        last.unwrap_or_default().max(self.snapshot)
    }
}
