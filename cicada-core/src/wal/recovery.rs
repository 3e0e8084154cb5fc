//! Fills a store from its checkpoint and logs.
//!
//! The last write of each record wins, so the logs need no merging. One pass finds the winners'
//! timestamps and another loads them, which takes no more memory than the data that is left.

use txkit_base::{DecodeError, Reader, TooLarge};

use super::block::{HEADER_BYTES, Place};
use super::disk::{Disk, FileName, JournalError};
use super::entry::{self, Write};
use super::manifest::Manifest;
use crate::chain::Chain;
use crate::config::Index;
use crate::error::Cause;
use crate::heap::Cache;
use crate::ids::TableId;
use crate::index;
use crate::store::Store;
use crate::table::Head;
use crate::transaction::{Transaction, split_key};
use crate::version::Status;

/// Gives each write of a file within `(from, to]` to `visit`. Tells where the blocks end, and why
/// if the last of them does not end the file.
fn replay<D: Disk>(
    store: &Store<'_>,
    mut place: Place,
    (from, to): (u64, u64),
    (disk, buffer): (&mut D, &mut [u8]),
    mut visit: impl FnMut(u64, Head, Write<'_>) -> Result<(), JournalError<D::Error>>,
) -> Result<(Place, Option<DecodeError>), JournalError<D::Error>> {
    loop {
        let header = match place.read(disk, buffer)? {
            Ok(header) => header,
            Err(cause) => return Ok((place, Some(cause))),
        };
        let mut entries = Reader::new(&buffer[HEADER_BYTES..][..header.len]);
        while !entries.rest().is_empty() {
            let (ts, mut writes) =
                entry::decode(&mut entries).map_err(|cause| place.damaged(cause))?;
            let mut ahead = writes;
            while from < ts && ts <= to && !writes.rest().is_empty() {
                if ahead.rest().len() >= writes.rest().len() {
                    let heads = core::iter::from_fn(|| {
                        head::<()>(store, Write::decode(&mut ahead).ok()?).ok()
                    });
                    heads
                        .take(32)
                        .for_each(|head| store.heap.memory.prefetch(head.at));
                }
                let write = Write::decode(&mut writes).map_err(|cause| place.damaged(cause))?;
                visit(ts, head(store, write)?, write)?;
            }
        }
        place = place.after(header);
        if header.is_last {
            return Ok((place, None));
        }
    }
}

#[inline]
fn head<E>(store: &Store<'_>, Write { table, id, .. }: Write<'_>) -> Result<Head, JournalError<E>> {
    match store.tables.get(usize::from(table)) {
        Some(table) if id < table.records.capacity => Ok(table.records.head(id)),
        Some(_) => Err(JournalError::Table(
            TableId(table.into()),
            "a record's id is too high; raise max_records",
        )),
        None => Err(JournalError::Table(
            TableId(table.into()),
            "it is not configured",
        )),
    }
}

fn load<'s, E>(
    store: &'s Store<'s>,
    cache: &mut Cache<'s>,
    head: Head,
    write: Write<'_>,
) -> Result<(), JournalError<E>> {
    let (memory, refuse) = (store.heap.memory, |cause| {
        Err(JournalError::Table(TableId(write.table.into()), cause))
    });
    let (Some(payload), chain) = (write.payload, Chain::new(memory, head.at)) else {
        return Ok(());
    };
    let has_key = store.tables[usize::from(write.table)].index != Index::None;
    match if has_key {
        split_key(payload)
    } else {
        Some((&[][..], payload))
    } {
        None => return refuse("a record has no key"),
        Some((key, _)) if key.len() > store.config.max_key_bytes.into() => {
            return refuse("a key is too long; raise max_key_bytes");
        }
        Some((_, value)) if value.len() > store.config.max_value_bytes as usize => {
            return refuse("a value is too long; raise max_value_bytes");
        }
        Some(_) if chain.newest().is_some() => return refuse("a record is stored twice"),
        Some(_) => {}
    }
    let is_inline = payload.len() <= head.inline_bytes && chain.inline().claim();
    let version = if is_inline {
        chain.inline()
    } else {
        cache
            .allocate(payload.len(), true)
            .ok_or(JournalError::HeapFull)?
    };
    version
        .draft(memory, 0, payload.len())
        .copy_from_slice(payload);
    version.set_status(Status::Committed);
    chain.set_newest(version.at);
    Ok(())
}

/// Loads the records of a manifest whose logs are all closed. Gives the checkpoint's size.
pub(super) fn load_records<D: Disk>(
    store: &Store<'_>,
    manifest: &Manifest,
    disk: &mut D,
    buffer: &mut [u8],
) -> Result<u64, JournalError<D::Error>> {
    // Until the store runs, a head's read timestamp is free to hold that of the winner.
    let winner = |head: Head| Chain::new(store.heap.memory, head.at).inline();
    let (mut cache, start) = (Cache::new(store.heap, 1), |file| Place {
        salt: manifest.salt,
        file,
        offset: 0,
    });
    for is_loading in [false, true] {
        for generation in &manifest.generations {
            for file in generation.files() {
                replay(
                    store,
                    start(file),
                    (manifest.start, generation.cut),
                    (disk, buffer),
                    |ts, head, write| {
                        if !is_loading {
                            winner(head).raise_rts(ts);
                        } else if winner(head).rts() == ts {
                            load(store, &mut cache, head, write)?;
                        }
                        Ok(())
                    },
                )?;
            }
        }
    }
    if manifest.checkpoint == 0 {
        return Ok(0);
    }
    let visit = |_, head, write: Write<'_>| {
        if winner(head).rts() == 0 {
            load(store, &mut cache, head, write)
        } else {
            Ok(())
        }
    };
    match replay(
        store,
        start(FileName::Checkpoint(manifest.checkpoint)),
        (0, u64::MAX),
        (disk, buffer),
        visit,
    )? {
        (end, None) => Ok(end.offset),
        (end, Some(cause)) => Err(end.damaged(cause)),
    }
}

/// Finds the free ids and builds the indexes, by transactions that are not logged.
pub(super) fn build_indexes<E>(txn: &mut Transaction<'_>) -> Result<(), JournalError<E>> {
    let (store, memory) = (txn.store, txn.store.heap.memory);
    txn.may_use_reserve = true;
    for (number, table) in store.tables.iter().enumerate() {
        table.records.restore_ids(memory);
        for id in (0..table.records.id_bound()).filter(|_| table.index != Index::None) {
            let mut add = || {
                txn.open(0)?;
                let staged = txn.peek(table.records.head(id)).and_then(|payload| {
                    payload
                        .and_then(split_key)
                        .map_or(Ok(()), |(key, _)| index::insert(txn, table, key, id))?;
                    txn.free_spent();
                    txn.validate()
                });
                staged
                    .map(|()| txn.publish())
                    .map_err(|cause| txn.fail(cause))
            };
            match add().or_else(|cause| {
                if cause == Cause::Collecting {
                    add()
                } else {
                    Err(cause)
                }
            }) {
                Ok(()) => {}
                Err(Cause::Conflict) => {
                    return Err(JournalError::Table(
                        TableId(number as u16),
                        "a key is stored twice",
                    ));
                }
                Err(Cause::TooLarge(TooLarge::Accesses(_))) => {
                    return Err(JournalError::Table(
                        TableId(number as u16),
                        "its index is too deep; raise max_accesses",
                    ));
                }
                Err(Cause::ClockExhausted) => {
                    return Err(JournalError::Table(
                        TableId(number as u16),
                        "no timestamp is left to index it",
                    ));
                }
                Err(_) => return Err(JournalError::HeapFull),
            }
            if id % 64 == 0 {
                store.timeline.advance(0);
                txn.collect(txn.slot, true);
                txn.promote();
            }
        }
    }
    txn.collect_all();
    Ok(())
}
