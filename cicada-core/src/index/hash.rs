//! The hash index. A bucket is a list of pairs: 32 bits of a key's hash, and the id of its record.

use super::{Hit, has_key, open};
use crate::error::Cause;
use crate::table::{Head, Table};
use crate::transaction::Transaction;

const PAIR_BYTES: usize = 8;

/// Three pairs fit in a head, so even in a full table four keys in five are found there.
pub(crate) fn buckets(max_records: u32) -> u32 {
    max_records - max_records / 3
}

#[inline(always)]
pub(super) fn of(txn: &Transaction<'_>, key: &[u8]) -> u64 {
    txkit_base::hash(txn.store.config.seed, key)
}

/// The bucket and the tag.
#[inline(always)]
pub(super) fn place(table: &Table, hash: u64) -> (Head, u32) {
    (
        table
            .nodes
            .head((((hash >> 32) * u64::from(table.nodes.capacity)) >> 32) as u32),
        hash as u32,
    )
}

/// The ids in a bucket that have this tag.
#[inline(always)]
pub(super) fn candidates(bucket: &[u8], tag: u32) -> impl Iterator<Item = u32> {
    let pairs = bucket
        .as_chunks()
        .0
        .iter()
        .map(|pair| u64::from_ne_bytes(*pair));
    pairs
        .filter(move |pair| (pair >> 32) as u32 == tag)
        .map(|pair| pair as u32)
}

fn pair(tag: u32, id: u32) -> [u8; PAIR_BYTES] {
    (u64::from(tag) << 32 | u64::from(id)).to_ne_bytes()
}

#[inline(always)]
pub(super) fn find<'s>(
    txn: &mut Transaction<'s>,
    table: &Table,
    (key, hash): (&[u8], u64),
    is_read: bool,
) -> Result<Hit<'s>, Cause> {
    let (head, tag) = place(table, hash);
    let bucket = txn.peek(head)?;
    for id in candidates(bucket.unwrap_or_default(), tag) {
        let payload = open(txn, table, id, is_read)?.ok_or(Cause::Conflict)?;
        if has_key(payload, key) {
            return Ok(Some((id, payload)));
        }
    }
    txn.confirm(head, bucket).map(|()| None)
}

pub(super) fn insert(
    txn: &mut Transaction<'_>,
    table: &Table,
    (key, hash): (&[u8], u64),
    id: u32,
) -> Result<(), Cause> {
    let (head, tag) = place(table, hash);
    let old = txn.fetch(head)?.unwrap_or_default();
    for other in candidates(old, tag) {
        if open(txn, table, other, false)?.is_some_and(|payload| has_key(payload, key)) {
            return Err(Cause::Conflict);
        }
    }
    let (kept, added) = txn
        .rewrite(head, old.len() + PAIR_BYTES)?
        .split_at_mut(old.len());
    kept.copy_from_slice(old);
    added.copy_from_slice(&pair(tag, id));
    Ok(())
}

pub(super) fn remove(
    txn: &mut Transaction<'_>,
    table: &Table,
    hash: u64,
    id: u32,
) -> Result<(), Cause> {
    let (head, tag) = place(table, hash);
    let old = txn.fetch(head)?.unwrap_or_default();
    let at = old
        .as_chunks()
        .0
        .iter()
        .position(|found| *found == pair(tag, id))
        .ok_or(Cause::Conflict)?
        * PAIR_BYTES;
    let (before, after) = txn.rewrite(head, old.len() - PAIR_BYTES)?.split_at_mut(at);
    before.copy_from_slice(&old[..at]);
    after.copy_from_slice(&old[at + PAIR_BYTES..]);
    Ok(())
}
