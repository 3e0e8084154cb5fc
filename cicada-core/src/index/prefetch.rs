//! Looks up several keys at once, a step of each at a time, so that their cache misses overlap.

use super::node::Node;
use super::tree::ROOT;
use super::{glance, hash, note};
use crate::chain::Chain;
use crate::config::Index;
use crate::table::{Head, Table};
use crate::transaction::Transaction;

/// About as many misses as a processor can have in flight.
const GROUP: usize = 32;

/// A key and its hash.
type Wanted<'k> = (&'k [u8], u64);

/// Starts loading the record that a walk has come to, and leaves a shortcut to it.
#[inline(always)]
fn arrive(txn: &Transaction<'_>, table: &Table, hash: u64, id: u32) {
    if id < table.records.capacity {
        txn.store.heap.memory.prefetch(table.records.head(id).at);
        note(txn, table, hash, id);
    }
}

/// Starts loading the first `lines` of a node's newest version.
#[inline(always)]
fn prefetch_newest(txn: &Transaction<'_>, head: Head, lines: usize) {
    let memory = txn.store.heap.memory;
    let at = crate::version::place(Chain::new(memory, head.at).newest());
    (0..lines).for_each(|line| memory.prefetch(at + line * crate::memory::LINE_WORDS));
}

pub(crate) fn gather<K: AsRef<[u8]>>(
    txn: &Transaction<'_>,
    table: &Table,
    mut keys: impl Iterator<Item = K>,
) {
    let memory = txn.store.heap.memory;
    loop {
        let group: heapless::Vec<K, GROUP> = keys.by_ref().take(GROUP).collect();
        let mut left: heapless::Vec<Wanted<'_>, GROUP> = group
            .iter()
            .map(|key| (key.as_ref(), hash::of(txn, key.as_ref())))
            .inspect(|&(_, hash)| table.shortcuts.prefetch(memory, hash))
            .collect();
        left.retain(|&(_, hash)| {
            let id = table.shortcuts.get(memory, hash);
            id.inspect(|&id| memory.prefetch(table.records.head(id).at))
                .is_none()
        });
        match table.index {
            _ if left.is_empty() => {}
            Index::Hash => in_buckets(txn, table, &left),
            _ => in_tree(txn, table, &left),
        }
        if !group.is_full() {
            return;
        }
    }
}

fn in_buckets(txn: &Transaction<'_>, table: &Table, keys: &[Wanted<'_>]) {
    let (memory, hashes) = (txn.store.heap.memory, keys.iter().map(|key| key.1));
    hashes
        .clone()
        .for_each(|hash| memory.prefetch(hash::place(table, hash).0.at));
    hashes
        .clone()
        .for_each(|hash| prefetch_newest(txn, hash::place(table, hash).0, 2));
    for hash in hashes {
        let (head, tag) = hash::place(table, hash);
        if let Some(id) = glance(txn, head).and_then(|bucket| hash::candidates(bucket, tag).next())
        {
            arrive(txn, table, hash, id);
        }
    }
}

fn in_tree(txn: &Transaction<'_>, table: &Table, keys: &[Wanted<'_>]) {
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
        for (next, &(key, hash)) in ids.iter_mut().zip(keys) {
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
                arrive(txn, table, hash, node.id(at));
            }
        }
    }
}
