//! Indexes. Their nodes are records, with versions and validation like any other.
//!
//! A lookup that finds its key depends on the record alone, as whatever takes the key away writes
//! that. A miss or a scan depends on the bucket or the leaves, which any insert there writes.

pub(crate) mod hash;
pub(crate) mod hints;
pub(crate) mod node;
pub(crate) mod tree;

use crate::config::Index;
use crate::error::Cause;
use crate::memory::equal;
use crate::table::Table;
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
    if table.index == Index::Ordered && txn.hints.is_empty() {
        return tree::Tree::new(txn, table).find(key, is_read);
    }
    let hash = hash::of(txn, key);
    if let Some(id) = txn.hints.get(table, hash)
        && let Some(payload) = open(txn, table, id, is_read)?
        && has_key(payload, key)
    {
        return Ok(Some((id, payload)));
    }
    if table.index == Index::Ordered {
        tree::Tree::new(txn, table).find(key, is_read)
    } else {
        hash::find(txn, table, (key, hash), is_read)
    }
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

/// Adds a key that the table does not have.
pub(crate) fn insert<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    key: &[u8],
    id: u32,
) -> Result<(), Cause> {
    match table.index {
        Index::None => Ok(()),
        Index::Hash => hash::insert(txn, table, key, id),
        Index::Ordered => tree::Tree::new(txn, table).insert(key, id),
    }
}

/// Takes out a key that the table has.
pub(crate) fn remove<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    key: &[u8],
    id: u32,
) -> Result<(), Cause> {
    match table.index {
        Index::None => Ok(()),
        Index::Hash => hash::remove(txn, table, key, id),
        Index::Ordered => tree::Tree::new(txn, table).remove(key),
    }
}
