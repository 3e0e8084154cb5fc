//! Indexes. Their nodes are records, with versions and validation like any other.
//!
//! A lookup that finds its key depends on the record alone, as whatever takes the key away writes
//! that. A miss or a scan depends on the bucket or the leaves, which any insert there writes.

pub(crate) mod hash;
pub(crate) mod node;
pub(crate) mod prefetch;
pub(crate) mod shortcuts;
pub(crate) mod tree;

use crate::chain::Chain;
use crate::config::Index;
use crate::error::Cause;
use crate::memory::equal;
use crate::table::{Head, Table};
use crate::transaction::{Transaction, split_key};

/// A record's id and payload.
pub(crate) type Hit<'s> = Option<(u32, &'s [u8])>;

/// The record with this key, in a table with an index. A miss is always a dependency; a hit only if `is_read`.
#[inline(always)]
pub(crate) fn find<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    key: &[u8],
    is_read: bool,
) -> Result<Hit<'s>, Cause> {
    let hash = hash::of(txn, key);
    // The glance keeps the transaction from waiting for, or depending on, another key's record.
    if let Some(id) = table.shortcuts.get(txn.store.heap.memory, hash)
        && let Some(seen) = glance(txn, table.records.head(id)).filter(|seen| has_key(seen, key))
        && let Some(payload) = open(txn, table, id, is_read)?
        && (core::ptr::eq(payload, seen) || has_key(payload, key))
    {
        return Ok(Some((id, payload)));
    }
    search(txn, table, (key, hash), is_read)
}

#[inline(never)]
fn search<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    (key, hash): (&[u8], u64),
    is_read: bool,
) -> Result<Hit<'s>, Cause> {
    let hit = if table.index == Index::Ordered {
        tree::Tree::new(txn, table).find(key, is_read)?
    } else {
        hash::find(txn, table, (key, hash), is_read)?
    };
    Ok(hit.inspect(|&(id, _)| note(txn, table, hash, id)))
}

fn note(txn: &Transaction<'_>, table: &Table, hash: u64, id: u32) {
    table.shortcuts.put(txn.store.heap.memory, hash, id, txn.ts);
}

/// A record's committed payload, unless that would mean a wait. Nothing depends on it.
#[inline(always)]
fn glance<'s>(txn: &Transaction<'s>, head: Head) -> Option<&'s [u8]> {
    let memory = txn.store.heap.memory;
    let found = Chain::new(memory, head.at)
        .visible(txn.ts, 0)
        .ok()
        .filter(|found| found.is_live)?;
    Some(found.version?.payload(memory))
}

#[inline(always)]
fn open<'s>(
    txn: &mut Transaction<'s>,
    table: &Table,
    id: u32,
    is_read: bool,
) -> Result<Option<&'s [u8]>, Cause> {
    if is_read {
        txn.fetch(table.records.head(id))
    } else {
        txn.peek(table.records.head(id))
    }
}

#[inline(always)]
fn has_key(payload: &[u8], key: &[u8]) -> bool {
    split_key(payload).is_some_and(|(found, _)| equal(found, key))
}

/// Adds a key. One that the table has already is a conflict.
pub(crate) fn insert<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    key: &[u8],
    id: u32,
) -> Result<(), Cause> {
    let hash = hash::of(txn, key);
    match table.index {
        Index::None => return Ok(()),
        Index::Hash => hash::insert(txn, table, (key, hash), id)?,
        Index::Ordered => tree::Tree::new(txn, table).insert(key, id)?,
    }
    note(txn, table, hash, id);
    Ok(())
}

/// Takes out a key that the table has.
pub(crate) fn remove<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    key: &[u8],
    id: u32,
) -> Result<(), Cause> {
    let hash = hash::of(txn, key);
    match table.index {
        Index::None => return Ok(()),
        Index::Hash => hash::remove(txn, table, hash, id)?,
        Index::Ordered => tree::Tree::new(txn, table).remove(key)?,
    }
    table.shortcuts.remove(txn.store.heap.memory, hash, id);
    Ok(())
}

#[cfg(all(test, not(txkit_loom)))]
mod tests {
    extern crate std;

    use crate::{Cause, Index, Store, StoreConfig, TableConfig, TableId, Worker, split_memory};

    /// Recovery relies on this to refuse files that hold a key twice.
    #[test]
    fn no_index_takes_a_key_twice() {
        for index in [Index::Hash, Index::Ordered] {
            let tables = [TableConfig::new(index, 4)];
            let mut config = StoreConfig::new(&tables, 1, 1);
            (config.heap_bytes, config.max_value_bytes) = (1 << 20, 8);
            let mut heap = std::vec::Vec::<u8>::with_capacity(16 << 20);
            let pool = &mut heap.spare_capacity_mut();
            let memory = split_memory(pool, config.layout().unwrap()).unwrap();
            let store = Store::new(&config, memory).unwrap();
            let memory = split_memory(pool, store.worker_layout()).unwrap();
            let mut worker = Worker::new(&store, memory).unwrap();
            let txn = worker.begin(0, None).unwrap();
            txn.put(TableId(0), b"key", b"").unwrap();
            let again = super::insert(txn, &store.tables[0], b"key", 1);
            assert_eq!(again, Err(Cause::Conflict));
        }
    }
}
