//! Random transactions on three tables, one of each kind, that note all they see.

use std::ops::{Bound, ControlFlow, RangeBounds};

use cicada_core::{Cause, Entry, RecordId, TableId, Timestamp, Transaction, Worker};
use txkit_base::{Rng, mix};

use crate::dependency::{Committed, State, Value};

pub(super) const PLAIN: TableId = TableId(0);
pub(super) const ORDERED: TableId = TableId(2);
pub(super) const TABLES: [TableId; 3] = [PLAIN, TableId(1), ORDERED];
pub(super) const MAX_KEY_BYTES: u16 = 16;
pub(super) const MAX_VALUE_BYTES: u32 = 200;

/// Why a step did not go through.
pub(super) enum Stop {
    Refused(Cause),
    Violation(String),
}

impl From<Cause> for Stop {
    fn from(error: Cause) -> Self {
        Self::Refused(error)
    }
}

/// Keys are in the order of their numbers, with prefixes of several lengths in common.
pub(super) fn key(number: u64) -> Vec<u8> {
    match number {
        0 => Vec::new(),
        _ => [
            &[(number / 16) as u8][..],
            &b"long prefix"[..(number / 16 * 5 % 11) as usize],
            &[(number % 16) as u8],
        ]
        .concat(),
    }
}

fn number(table: TableId, entry: Entry<'_>) -> u64 {
    match *entry.key {
        _ if table == PLAIN => entry.id.0,
        [high, .., low] => u64::from(high) * 16 + u64::from(low),
        _ => 0,
    }
}

fn name(table: TableId, number: u64) -> u64 {
    u64::from(table.0) * 1000 + number
}

/// Most fit in a head.
pub(super) fn encode(value: Value) -> Vec<u8> {
    let len = 8 + mix(value)
        % if value.is_multiple_of(3) {
            u64::from(MAX_VALUE_BYTES) - 7
        } else {
            8
        };
    value
        .to_le_bytes()
        .into_iter()
        .cycle()
        .take(len as usize)
        .collect()
}

/// Bytes that are not all of one value give one that nobody wrote.
fn decode(bytes: &[u8]) -> Value {
    bytes
        .first_chunk()
        .map(|value| Value::from_le_bytes(*value))
        .filter(|&value| encode(value) == bytes)
        .unwrap_or(Value::MAX)
}

/// All that a snapshot sees. Checks that the indexes agree with the records.
pub(super) fn dump(txn: &mut Transaction<'_>, keys: u64) -> Result<State, Stop> {
    let mut state = State::new();
    for table in TABLES {
        txn.for_each(table, RecordId(0), |entry| {
            state.insert(name(table, number(table, entry)), decode(entry.value));
            ControlFlow::Continue(())
        })?;
        for number in (0..keys).filter(|_| table != PLAIN) {
            if txn.get(table, &key(number))?.map(decode) != state.get(&name(table, number)).copied()
            {
                return Err(Stop::Violation(format!(
                    "the index and the records differ on key {}",
                    name(table, number)
                )));
            }
        }
    }
    Ok(state)
}

/// One worker's transactions, a step at a time.
pub(super) struct Client {
    rng: Rng,
    keys: u64,
    last_value: Value,
    open: Option<Committed>,
    is_snapshot: bool,
    operations_left: u64,
    is_prepared: bool,
    /// It has missed its own write, which only a transaction that cannot commit may do.
    is_confused: bool,
    pub(super) history: Vec<Committed>,
}

impl Client {
    /// `first_value` is far from that of any other.
    pub(super) fn new(seed: u64, keys: u64, first_value: Value) -> Self {
        Self {
            rng: Rng::new(seed),
            keys,
            last_value: first_value,
            open: None,
            is_snapshot: false,
            operations_left: 0,
            is_prepared: false,
            is_confused: false,
            history: Vec::new(),
        }
    }

    pub(super) fn is_idle(&self) -> bool {
        self.open.is_none()
    }

    /// Its worker has gone, and its transaction with it.
    pub(super) fn forget(&mut self) {
        self.open = None;
    }

    /// `known` is the timestamp of some commit.
    pub(super) fn step(
        &mut self,
        worker: &mut Worker<'_>,
        now_ns: u64,
        known: Timestamp,
    ) -> Result<(), Stop> {
        let Some(mut open) = self.open.take() else {
            let after = self.rng.chance(1, 4).then_some(known);
            (self.is_snapshot, self.operations_left) =
                (self.rng.chance(1, 5), self.rng.between(1, 6));
            (self.is_prepared, self.is_confused) = (false, false);
            let txn = if self.is_snapshot {
                worker.begin_snapshot(now_ns, after)
            } else {
                worker.begin(now_ns, after)
            }?;
            if after.is_some_and(|after| txn.timestamp() < after) {
                return Err(Stop::Violation(
                    "a transaction began before the one it was to follow".into(),
                ));
            }
            self.open = Some(Committed::default());
            return Ok(());
        };
        if self.operations_left > 0 {
            self.operations_left -= 1;
            match self.operate(worker.transaction(), &mut open) {
                Err(error) if self.is_snapshot => {
                    return Err(Stop::Violation(format!("a snapshot failed: {error}")));
                }
                outcome => outcome?,
            }
        } else if self.rng.chance(1, 30) {
            worker.abort();
            return Ok(());
        } else if !self.is_prepared && self.rng.chance(1, 2) {
            self.is_prepared = worker.prepare().map(|_| true)?;
        } else {
            open.order = worker.commit()?.0;
            self.history.push(open);
            return if self.is_confused {
                Err(Stop::Violation("a transaction missed its own write".into()))
            } else {
                Ok(())
            };
        }
        self.open = Some(open);
        Ok(())
    }

    fn saw(&mut self, open: &mut Committed, name: u64, value: Option<Value>) {
        match open.writes.get(&name) {
            Some(&written) => self.is_confused |= written != value,
            None => open.reads.push((name, value)),
        }
    }

    fn operate(&mut self, txn: &mut Transaction<'_>, open: &mut Committed) -> Result<(), Cause> {
        let (table, number) = (
            TABLES[self.rng.below(3) as usize],
            self.rng.below(self.keys),
        );
        let (name, key, id) = (name(table, number), key(number), RecordId(number));
        self.last_value += 1;
        let (value, bytes) = (Some(self.last_value), encode(self.last_value));
        if self.rng.chance(1, 4) {
            txn.prefetch_keys(table, (0..self.keys).map(self::key));
        }
        let choice = self.rng.below(if self.is_snapshot { 8 } else { 25 });
        match (choice, table) {
            (0..3, ORDERED) => return self.scan(txn, open),
            (0..8, PLAIN) => self.saw(open, name, txn.read(table, id)?.map(decode)),
            (0..8, _) => self.saw(open, name, txn.get(table, &key)?.map(decode)),
            (8..12, PLAIN) => {
                let name = txn.insert(table, &bytes)?.0;
                self.saw(open, name, None);
                open.writes.insert(name, value);
            }
            (8..16, PLAIN) if txn.write(table, id, &bytes)? => _ = open.writes.insert(name, value),
            (8..16, PLAIN) => self.saw(open, name, None),
            (8..16, _) => {
                txn.put(table, &key, &bytes)?;
                open.writes.insert(name, value);
            }
            (16..24, _) => {
                let found = if table == PLAIN {
                    txn.read(table, id)?.map(|value| (id, decode(value)))
                } else {
                    txn.find(table, &key)?
                        .map(|entry| (entry.id, decode(entry.value)))
                };
                self.saw(open, name, found.map(|found| found.1));
                let Some((id, _)) = found else { return Ok(()) };
                let (existed, value) = match choice {
                    16..20 => (txn.write(table, id, &bytes)?, value),
                    20..22 if table != PLAIN => (txn.delete(table, &key)?, None),
                    _ => (txn.remove(table, id)?, None),
                };
                self.is_confused |= !existed;
                open.writes.insert(name, value);
            }
            _ => {
                txn.discard_writes();
                open.writes.clear();
            }
        }
        Ok(())
    }

    fn scan(&mut self, txn: &mut Transaction<'_>, open: &mut Committed) -> Result<(), Cause> {
        let mut bound = || {
            [Bound::Included, Bound::Excluded, |_| Bound::Unbounded][self.rng.below(3) as usize](
                self.rng.below(self.keys),
            )
        };
        let range = (bound(), bound());
        let (keys, is_back, limit) = (
            (range.0.map(key), range.1.map(key)),
            self.rng.chance(1, 3),
            self.rng.between(1, 12),
        );
        let (keys, mut found) = (
            (
                keys.0.as_ref().map(Vec::as_slice),
                keys.1.as_ref().map(Vec::as_slice),
            ),
            Vec::new(),
        );
        let visit = |entry: Entry<'_>| {
            found.push((number(ORDERED, entry), decode(entry.value)));
            if found.len() as u64 == limit {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        if is_back {
            txn.scan_back(ORDERED, keys, visit)
        } else {
            txn.scan(ORDERED, keys, visit)
        }?;
        let mut covered: Vec<_> = (0..self.keys)
            .filter(|number| range.contains(number))
            .collect();
        if is_back {
            covered.reverse();
        }
        let (is_cut_short, mut found) = (found.len() as u64 == limit, found.into_iter().peekable());
        for number in covered {
            if is_cut_short && found.peek().is_none() {
                break;
            }
            self.saw(
                open,
                name(ORDERED, number),
                found
                    .next_if(|found| found.0 == number)
                    .map(|found| found.1),
            );
        }
        self.is_confused |= found.next().is_some();
        Ok(())
    }
}
