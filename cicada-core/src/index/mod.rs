//! Indexes. Their nodes are records, with versions and validation like any other.
//!
//! A lookup that finds its key depends on the record alone, as whatever takes the key away writes
//! that. A miss or a scan depends on the bucket or the leaves, which any insert there writes.

pub(crate) mod hash;
pub(crate) mod node;
pub(crate) mod tree;

use crate::config::Index;
use crate::error::TxnError;
use crate::table::Table;
use crate::transaction::Transaction;

/// A record's id and payload.
pub(crate) type Hit<'s> = Option<(u32, &'s [u8])>;

/// Adds a key that the table does not have.
pub(crate) fn insert<'s>(
    txn: &mut Transaction<'s>,
    table: &'s Table,
    key: &[u8],
    id: u32,
) -> Result<(), TxnError> {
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
) -> Result<(), TxnError> {
    match table.index {
        Index::None => Ok(()),
        Index::Hash => hash::remove(txn, table, key, id),
        Index::Ordered => tree::Tree::new(txn, table).remove(key),
    }
}
