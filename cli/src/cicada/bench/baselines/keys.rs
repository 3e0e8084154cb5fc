//! The baselines' indexes. A key is added as soon as a transaction inserts it.

use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::{PoisonError, RwLock};

use super::super::measure::{MAX_KEY_BYTES, Operation};
use super::super::{Access, Job};
use crate::ycsb::Kind;

const SHARDS: usize = 1024;

/// Padded with zeros, so that it lies in the map's own memory and compares as three words.
type Key = [u64; MAX_KEY_BYTES / 8];

#[derive(Default)]
pub(super) struct Xxh3(u64);

impl Hasher for Xxh3 {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = txkit_base::checksum(bytes);
    }

    /// The length, which is always the same.
    fn write_usize(&mut self, _: usize) {}

    fn finish(&self) -> u64 {
        self.0
    }
}

pub(super) enum Keys {
    Ids,
    Hash(Vec<RwLock<HashMap<Key, u32, BuildHasherDefault<Xxh3>>>>),
    Ordered(RwLock<BTreeMap<Key, u32>>),
}

fn key(operation: &Operation) -> Key {
    let mut bytes = [[0; 8]; MAX_KEY_BYTES / 8];
    bytes.as_flattened_mut()[..operation.key().len()].copy_from_slice(operation.key());
    bytes.map(u64::from_be_bytes)
}

impl Keys {
    pub(super) fn new(job: &Job) -> Self {
        match job.access {
            Access::Id => Self::Ids,
            Access::Hash => Self::Hash((0..SHARDS).map(|_| RwLock::default()).collect()),
            Access::Ordered => Self::Ordered(RwLock::default()),
        }
    }

    #[inline(always)]
    pub(super) fn find(&self, operation: &Operation) -> Option<u32> {
        if matches!(self, Self::Ids) {
            Some(operation.record)
        } else {
            self.find_key(operation)
        }
    }

    fn find_key(&self, operation: &Operation) -> Option<u32> {
        let (key, is_insert) = (key(operation), operation.kind == Kind::Insert);
        let shard = txkit_base::mix(key[0] ^ key[1]) as usize % SHARDS;
        match self {
            Self::Ids => None,
            Self::Hash(shards) if is_insert => Some(
                *shards[shard]
                    .write()
                    .unwrap_or_else(PoisonError::into_inner)
                    .entry(key)
                    .or_insert(operation.record),
            ),
            Self::Ordered(map) if is_insert => Some(
                *map.write()
                    .unwrap_or_else(PoisonError::into_inner)
                    .entry(key)
                    .or_insert(operation.record),
            ),
            Self::Hash(shards) => shards[shard]
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .get(&key)
                .copied(),
            Self::Ordered(map) => map
                .read()
                .unwrap_or_else(PoisonError::into_inner)
                .get(&key)
                .copied(),
        }
    }

    pub(super) fn scan(&self, operation: &Operation, records: &mut Vec<u32>) {
        records.clear();
        if let Self::Ordered(map) = self {
            let map = map.read().unwrap_or_else(PoisonError::into_inner);
            records.extend(
                map.range(key(operation)..)
                    .take(operation.scan_length as usize)
                    .map(|(_, &record)| record),
            );
        }
    }
}
