//! Begins transactions on clients, and turns their results into a history.

use std::collections::BTreeMap;

use ramp_core::{Client, Ended, Outcome, Timestamp, Txn};

use crate::read_atomic::{Anomaly, History, Key, WriteNumber};

/// A transaction that has begun.
pub(super) enum Begun {
    Read { began: u64, keys: Vec<Key> },
    Write(WriteNumber),
}

/// What a value that no write made is put down to.
const NO_WRITE: WriteNumber = usize::MAX;

pub(super) fn key_name(key: Key) -> String {
    format!("key{key}")
}

/// A value that names its write and key in every four bytes, so that any mixture shows.
fn value(write: WriteNumber, key: Key, words: u8) -> Vec<u8> {
    let [low, high] = (write as u16).to_le_bytes();
    [low, high, key as u8, words].repeat(words.into())
}

fn source(key: Key, bytes: &[u8]) -> WriteNumber {
    let &[low, high, _, words, ..] = bytes else {
        return NO_WRITE;
    };
    let write = u16::from_le_bytes([low, high]).into();
    if bytes == value(write, key, words) {
        write
    } else {
        NO_WRITE
    }
}

#[derive(Default)]
pub(super) struct Workload {
    pub(super) history: History,
    /// The store's own order of the writes that were seen.
    claimed: BTreeMap<Timestamp, WriteNumber>,
}

impl Workload {
    pub(super) fn read(
        &mut self,
        client: &mut Client<'_>,
        now_ns: u64,
        keys: Vec<Key>,
    ) -> Option<(Txn, Begun)> {
        let txn = client
            .read(now_ns, keys.iter().map(|&key| key_name(key)))
            .ok()?;
        Some((
            txn,
            Begun::Read {
                began: self.history.now(),
                keys,
            },
        ))
    }

    /// Each change is a key and its value's length in words; 0 deletes.
    pub(super) fn write(
        &mut self,
        client: &mut Client<'_>,
        now_ns: u64,
        changes: &[(Key, u8)],
    ) -> Option<(Txn, Begun)> {
        let write = self.history.begin_write(
            changes
                .iter()
                .map(|&(key, words)| (key, words == 0))
                .collect(),
        );
        let pairs = changes
            .iter()
            .map(|&(key, words)| (key_name(key), (words > 0).then(|| value(write, key, words))));
        let txn = client
            .write(now_ns, pairs)
            .inspect_err(|_| self.history.abort(write))
            .ok()?;
        Some((txn, Begun::Write(write)))
    }

    pub(super) fn end(&mut self, client: &Client<'_>, event: Ended, begun: Begun) {
        match (begun, event.outcome) {
            (Begun::Write(write), Outcome::Committed) => self.history.acknowledge(write),
            (Begun::Write(write), Outcome::Aborted(_)) => self.history.abort(write),
            (Begun::Read { began, keys }, Outcome::Committed) => {
                let results = keys.into_iter().zip(client.values(event.txn));
                let seen: Vec<_> = results
                    .map(|(key, bytes)| (key, bytes.map(|bytes| source(key, bytes))))
                    .collect();
                for (&(_, write), timestamp) in seen.iter().zip(client.timestamps(event.txn)) {
                    self.claimed.extend(timestamp.zip(write));
                }
                self.history.read(began, seen);
            }
            _ => {}
        }
    }

    pub(super) fn check(&self) -> Result<(), Anomaly> {
        self.history
            .check(&self.claimed.values().copied().collect::<Vec<_>>())
    }
}
