//! Judges a history against Read Atomic isolation and the real-time order of acknowledgements.
//!
//! Every observation demands that some write come before another. The history is sound if one
//! order of the writes meets all the demands, that is, if they form no cycle.

/// A key, as a small number.
pub type Key = usize;
/// A write, numbered from 0 in the order begun.
pub type WriteNumber = usize;

/// Why a history is not allowed. Reads are numbered from 0 in the order ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Anomaly {
    /// The read, and the key.
    #[error("dirty read: read {0} got a value of key {1} that no committed write had put there")]
    Dirty(usize, Key),
    /// The read, the key, and the write.
    #[error("fractured read: read {0} saw write {2}, but an older version of its key {1}")]
    Fractured(usize, Key, WriteNumber),
    /// The read, the key, and the write.
    #[error(
        "stale read: read {0} began after write {2} was acknowledged, but missed it on key {1}"
    )]
    Stale(usize, Key, WriteNumber),
    /// The earlier write, and the later.
    #[error(
        "lost write: write {1} began after write {0} was acknowledged, but is ordered before it"
    )]
    Reordered(WriteNumber, WriteNumber),
}

#[derive(Debug)]
struct Write {
    /// Each key, and whether it is deleted.
    changes: Vec<(Key, bool)>,
    began: u64,
    acknowledged: Option<u64>,
    aborted: bool,
}

impl Write {
    fn deletes(&self, key: Key) -> Option<bool> {
        self.changes
            .iter()
            .rfind(|change| change.0 == key)
            .map(|change| change.1)
    }
}

#[derive(Debug)]
struct Read {
    seen: Vec<(Key, Option<WriteNumber>)>,
    began: u64,
    ended: u64,
}

/// The transitive closure of "comes before".
struct Order(Vec<Vec<bool>>);

impl Order {
    fn precedes(&self, earlier: WriteNumber, later: WriteNumber) -> bool {
        self.0[earlier][later]
    }

    /// Adds a demand, or returns false if it would close a cycle.
    fn demand(&mut self, earlier: WriteNumber, later: WriteNumber) -> bool {
        if earlier != later && !self.precedes(earlier, later) {
            if self.precedes(later, earlier) {
                return false;
            }
            let mut followers = self.0[later].clone();
            followers[later] = true;
            for (write, row) in self.0.iter_mut().enumerate() {
                if write == earlier || row[earlier] {
                    row.iter_mut()
                        .zip(&followers)
                        .for_each(|(cell, follows)| *cell |= follows);
                }
            }
        }
        true
    }
}

/// What clients saw. Call its methods in the order that things happen.
#[derive(Debug, Default)]
pub struct History {
    instant: u64,
    writes: Vec<Write>,
    reads: Vec<Read>,
    wipes: Vec<(Key, u64)>,
}

impl History {
    /// The present, to be passed to [`read`](Self::read) when a read that begins now has ended.
    pub fn now(&mut self) -> u64 {
        self.instant += 1;
        self.instant
    }

    /// A write begins. Each change is a key and whether it is deleted; the last for a key counts.
    pub fn begin_write(&mut self, changes: Vec<(Key, bool)>) -> WriteNumber {
        let began = self.now();
        self.writes.push(Write {
            changes,
            began,
            acknowledged: None,
            aborted: false,
        });
        self.writes.len() - 1
    }

    /// A write is acknowledged. One that is neither acknowledged nor aborted may go either way.
    pub fn acknowledge(&mut self, write: WriteNumber) {
        self.writes[write].acknowledged = Some(self.now());
    }

    /// A write is reported as aborted.
    pub fn abort(&mut self, write: WriteNumber) {
        self.writes[write].aborted = true;
    }

    /// A read ends, with the write whose value it got for each key, or `None` for no value.
    pub fn read(&mut self, began: u64, seen: Vec<(Key, Option<WriteNumber>)>) {
        let ended = self.now();
        self.reads.push(Read { seen, began, ended });
    }

    /// The store loses `key`. That excuses missing an older write there, but never a fracture.
    pub fn wipe(&mut self, key: Key) {
        let now = self.now();
        self.wipes.push((key, now));
    }

    /// Nothing is in progress any more, so every write that was seen counts as acknowledged.
    pub fn settle(&mut self) {
        let now = self.now();
        for number in self
            .reads
            .iter()
            .flat_map(|read| &read.seen)
            .filter_map(|seen| seen.1)
        {
            let Some(write) = self.writes.get(number) else {
                continue;
            };
            if !write
                .changes
                .iter()
                .any(|change| self.wiped(change.0, write.began, now))
            {
                self.writes[number].acknowledged.get_or_insert(now);
            }
        }
    }

    /// Checks the history. `claimed` lists any writes, each once, in the order that the store
    /// gives them; the more it lists, the fewer orders can excuse an anomaly.
    pub fn check(&self, claimed: &[WriteNumber]) -> Result<(), Anomaly> {
        self.check_sources()?;
        let mut order = Order(vec![vec![false; self.writes.len()]; self.writes.len()]);
        for pair in claimed.windows(2).rev() {
            order.demand(pair[0], pair[1]);
        }
        for (later, write) in self
            .writes
            .iter()
            .enumerate()
            .filter(|(_, write)| !write.aborted)
        {
            let ended = write.acknowledged.unwrap_or(u64::MAX);
            for &(key, _) in &write.changes {
                let mut earlier = self.acknowledged_before(key, write.began, ended);
                if let Some(earlier) = earlier.find(|&earlier| !order.demand(earlier, later)) {
                    return Err(Anomaly::Reordered(earlier, later));
                }
            }
        }
        let results = || {
            let reads = self.reads.iter().enumerate();
            reads.flat_map(|(number, read)| read.seen.iter().map(move |&seen| (number, seen)))
        };
        for (number, (key, source)) in results() {
            let Some(source) = source else { continue };
            let mut owed = self.owed(number, key);
            if let Some((_, anomaly)) = owed.find(|&(write, _)| !order.demand(write, source)) {
                return Err(anomaly);
            }
        }
        let mut absences = results().filter(|(_, seen)| seen.1.is_none());
        absences.try_for_each(|(number, (key, _))| self.check_absence(number, key, &order))
    }

    fn check_sources(&self) -> Result<(), Anomaly> {
        for (number, read) in self.reads.iter().enumerate() {
            for &(key, source) in &read.seen {
                let sound = |write: &Write| {
                    !write.aborted && write.began < read.ended && write.deletes(key) == Some(false)
                };
                if source.is_some_and(|source| !self.writes.get(source).is_some_and(sound)) {
                    return Err(Anomaly::Dirty(number, key));
                }
            }
        }
        Ok(())
    }

    /// A missing value needs a delete that can follow all that the read owes on that key, and
    /// that the read does not fracture.
    fn check_absence(&self, number: usize, key: Key, order: &Order) -> Result<(), Anomaly> {
        let read = &self.reads[number];
        let owed: Vec<_> = self.owed(number, key).collect();
        let Some(&(_, anomaly)) = owed.last() else {
            return Ok(());
        };
        let explains = |(delete, write): (WriteNumber, &Write)| {
            let fractures = |&(other, source): &(Key, Option<WriteNumber>)| {
                write.deletes(other).is_some()
                    && !self.wiped(other, write.began, read.ended)
                    && match source {
                        Some(source) => order.precedes(source, delete),
                        None => !self.deletes_after(other, delete, read, order),
                    }
            };
            write.deletes(key) == Some(true)
                && !write.aborted
                && write.began < read.ended
                && !owed.iter().any(|&(owed, _)| order.precedes(delete, owed))
                && !read.seen.iter().any(fractures)
        };
        if self.writes.iter().enumerate().any(explains) {
            Ok(())
        } else {
            Err(anomaly)
        }
    }

    /// Whether `write`, or a write that can follow it, may have deleted `key` before `read` ended.
    fn deletes_after(&self, key: Key, write: WriteNumber, read: &Read, order: &Order) -> bool {
        self.writes.iter().enumerate().any(|(number, delete)| {
            let possible = !delete.aborted && delete.began < read.ended;
            possible && delete.deletes(key) == Some(true) && !order.precedes(number, write)
        })
    }

    /// The writes that a read must reflect on `key`, each with the anomaly of missing it.
    fn owed(&self, number: usize, key: Key) -> impl Iterator<Item = (WriteNumber, Anomaly)> {
        let read = &self.reads[number];
        let acknowledged = self.acknowledged_before(key, read.began, read.ended);
        let seen = read.seen.iter().filter_map(|seen| seen.1);
        let siblings = seen.filter(move |&write| self.writes[write].deletes(key).is_some());
        let stale = acknowledged.map(move |write| (write, Anomaly::Stale(number, key, write)));
        stale.chain(siblings.map(move |write| (write, Anomaly::Fractured(number, key, write))))
    }

    /// The writes to `key` acknowledged before `began` and still stored at `ended`.
    fn acknowledged_before(
        &self,
        key: Key,
        began: u64,
        ended: u64,
    ) -> impl Iterator<Item = WriteNumber> {
        (0..self.writes.len()).filter(move |&number| {
            let write = &self.writes[number];
            write
                .acknowledged
                .is_some_and(|acknowledged| acknowledged < began)
                && write.deletes(key).is_some()
                && !self.wiped(key, write.began, ended)
        })
    }

    fn wiped(&self, key: Key, from: u64, to: u64) -> bool {
        self.wipes
            .iter()
            .any(|&(wiped, at)| wiped == key && (from..to).contains(&at))
    }
}
