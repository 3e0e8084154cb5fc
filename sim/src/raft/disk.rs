//! A node's storage, which loses or tears what it has not synced.

use std::collections::VecDeque;

use raft_batch::{Index, NodeId, Position, Record, Snapshot, Term};
use txkit_base::Rng;

/// Records in order, and a snapshot.
#[derive(Debug, Default)]
pub(crate) struct Disk {
    /// The durable records.
    pub(crate) records: Vec<Vec<u8>>,
    /// Those in progress, each with the time at which it will be durable.
    pub(crate) pending: VecDeque<(u64, Vec<u8>)>,
    /// The durable snapshot.
    pub(crate) snapshot: Option<Vec<u8>>,
}

fn decode(bytes: &[u8]) -> Record<'_> {
    Record::decode(bytes).expect("a whole record decodes")
}

impl Disk {
    /// Makes the records that are due by `now_ns` durable, and gives the last one's sequence number.
    pub(crate) fn sync(&mut self, now_ns: u64) -> Option<u64> {
        let due = self
            .pending
            .iter()
            .take_while(|write| write.0 <= now_ns)
            .count();
        self.records
            .extend(self.pending.drain(..due).map(|write| write.1));
        self.records
            .last()
            .filter(|_| due > 0)
            .map(|bytes| decode(bytes).summary().sequence)
    }

    /// Of the records in progress, some survive and the next is torn. Recovery keeps what decodes.
    /// Returns whether one was torn.
    pub(crate) fn crash(&mut self, rng: &mut Rng) -> bool {
        let whole = rng.between(0, self.pending.len() as u64) as usize;
        self.records
            .extend(self.pending.drain(..whole).map(|write| write.1));
        let torn = self.pending.drain(..).next().map(|(_, mut bytes)| {
            let [start, len] = [(); 2].map(|()| rng.below(bytes.len() as u64) as usize);
            bytes[start..]
                .iter_mut()
                .take(len + 1)
                .for_each(|byte| *byte = rng.below(2) as u8);
            bytes
        });
        torn.is_some_and(|bytes| Record::decode(&bytes).is_err())
    }

    /// The position of the snapshot, or that before the first entry.
    pub(crate) fn snapshot_position(&self) -> Position {
        self.snapshot
            .as_ref()
            .map_or_else(Position::default, |bytes| {
                Snapshot::decode(bytes).expect("it is whole").position()
            })
    }

    /// Drops up to `most` of the oldest records, as far as the snapshot allows.
    pub(crate) fn compact(&mut self, most: usize) {
        let (covered, spare) = (
            self.snapshot_position().index,
            self.records.len().saturating_sub(1),
        );
        let count = self
            .records
            .iter()
            .take(most.min(spare))
            .take_while(|bytes| decode(bytes).summary().last <= covered)
            .count();
        self.records.drain(..count);
    }

    /// The latest durable record that has the entry, and up to where it is valid.
    pub(crate) fn find(&self, index: Index) -> Option<(Record<'_>, Index)> {
        let mut valid_through = Index(u64::MAX);
        for record in self.records.iter().rev().map(|bytes| decode(bytes)) {
            let summary = record.summary();
            if summary.previous < index {
                return (index <= summary.last).then_some((record, valid_through));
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
        in_record || self.snapshot_position().index >= position.index
    }

    /// The durable term and vote.
    pub(super) fn ballot(&self) -> (Term, Option<NodeId>) {
        self.records
            .last()
            .map_or((Term(0), None), |bytes| decode(bytes).ballot())
    }

    /// The last durable entry.
    pub(super) fn last(&self) -> Position {
        let entries = self.records.last().map(|bytes| decode(bytes).entries());
        let last = entries.map(|entries| {
            entries
                .last()
                .map_or(entries.previous(), |entry| entry.position)
        });
        last.unwrap_or_default().max(self.snapshot_position())
    }
}
