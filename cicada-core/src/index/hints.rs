//! Looks up several keys at once, a step of each at a time, so that their cache misses overlap.
//!
//! What it finds is only a hint. The transaction depends on none of it, and an operation checks
//! that the record has its key.

use super::hash;
use super::node::Node;
use super::tree::ROOT;
use crate::chain::Chain;
use crate::config::Index;
use crate::table::{Head, Table};
use crate::transaction::Transaction;

const SLOTS: usize = 256;
/// About as many misses as a processor can have in flight.
const GROUP: usize = 32;

/// Record ids by the hashes of their keys. A later one may push out an earlier.
pub(crate) struct Hints {
    slots: [(u32, u32); SLOTS],
    /// A bit for each slot that this transaction has filled.
    filled: [u64; SLOTS / 64],
    is_empty: bool,
}

impl Default for Hints {
    fn default() -> Self {
        Self {
            slots: [(0, 0); SLOTS],
            filled: [0; SLOTS / 64],
            is_empty: true,
        }
    }
}

#[inline(always)]
fn place(table: &Table, hash: u64) -> (usize, u32) {
    (
        hash as usize % SLOTS,
        (hash >> 32) as u32 ^ table.records.head(0).at as u32,
    )
}

impl Hints {
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        (self.filled, self.is_empty) = (Default::default(), true);
    }

    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.is_empty
    }

    #[inline(always)]
    pub(super) fn get(&self, table: &Table, hash: u64) -> Option<u32> {
        let (slot, tag) = place(table, hash);
        let (found, id) = self.slots[slot];
        (self.filled[slot / 64] >> (slot % 64) & 1 != 0
            && found == tag
            && id < table.records.capacity)
            .then_some(id)
    }
}

#[inline(always)]
fn note(txn: &mut Transaction<'_>, table: &Table, hash: u64, id: u32) {
    let (slot, tag) = place(table, hash);
    txn.store.heap.memory.prefetch(table.records.head(id).at);
    (txn.hints.slots[slot], txn.hints.is_empty) = ((tag, id), false);
    txn.hints.filled[slot / 64] |= 1 << (slot % 64);
}

/// A node's payload, unless that would mean a wait.
#[inline(always)]
fn glance<'s>(txn: &Transaction<'s>, head: Head) -> Option<&'s [u8]> {
    let memory = txn.store.heap.memory;
    let found = Chain::new(memory, head.at)
        .visible(txn.ts, 0)
        .ok()
        .filter(|found| found.is_live)?;
    Some(found.version?.payload(memory))
}

/// Starts loading the first `lines` of a node's newest version.
#[inline(always)]
fn prefetch_newest(txn: &Transaction<'_>, head: Head, lines: usize) {
    let memory = txn.store.heap.memory;
    let at = crate::version::place(Chain::new(memory, head.at).newest());
    (0..lines).for_each(|line| memory.prefetch(at + line * crate::memory::LINE_WORDS));
}

pub(crate) fn gather<K: AsRef<[u8]>>(
    txn: &mut Transaction<'_>,
    table: &Table,
    mut keys: impl Iterator<Item = K>,
) {
    loop {
        let group: heapless::Vec<K, GROUP> = keys.by_ref().take(GROUP).collect();
        let group: heapless::Vec<&[u8], GROUP> = group.iter().map(K::as_ref).collect();
        match table.index {
            Index::None => return,
            Index::Hash => in_buckets(txn, table, &group),
            Index::Ordered => in_tree(txn, table, &group),
        }
        if !group.is_full() {
            return;
        }
    }
}

fn in_buckets(txn: &mut Transaction<'_>, table: &Table, keys: &[&[u8]]) {
    let mut hashes = [0; GROUP];
    for (hash, key) in hashes.iter_mut().zip(keys) {
        *hash = hash::of(txn, key);
        txn.store
            .heap
            .memory
            .prefetch(hash::place(table, *hash).0.at);
    }
    let hashes = &hashes[..keys.len()];
    hashes
        .iter()
        .for_each(|&hash| prefetch_newest(txn, hash::place(table, hash).0, 2));
    for &hash in hashes {
        let (head, tag) = hash::place(table, hash);
        if let Some(id) = glance(txn, head).and_then(|bucket| hash::candidates(bucket, tag).next())
        {
            note(txn, table, hash, id);
        }
    }
}

fn in_tree(txn: &mut Transaction<'_>, table: &Table, keys: &[&[u8]]) {
    let mut ids = [Some(ROOT); GROUP];
    let ids = &mut ids[..keys.len()];
    let Some(top) = glance(txn, table.nodes.head(ROOT)).map(|root| Node::new(Some(root)).level())
    else {
        return;
    };
    for level in (0..=top).rev() {
        // Higher levels are in the cache.
        if level == 0 {
            ids.iter()
                .flatten()
                .for_each(|&id| prefetch_newest(txn, table.nodes.head(id), 8));
        }
        for (next, key) in ids.iter_mut().zip(keys) {
            let node = next
                .take()
                .and_then(|id| glance(txn, table.nodes.head(id)))
                .map(|node| Node::new(Some(node)));
            let Some(node) = node.filter(|node| node.level() == level) else {
                continue;
            };
            if level > 0 {
                let child = node.id(node.search(key).unwrap_or_else(|at| at.saturating_sub(1)));
                txn.store.heap.memory.prefetch(table.nodes.head(child).at);
                *next = Some(child);
            } else if let Some(at) = node.guess(key) {
                note(txn, table, hash::of(txn, key), node.id(at));
            }
        }
    }
}
