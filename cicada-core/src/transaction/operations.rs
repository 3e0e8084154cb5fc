//! What a caller does in a transaction.

use core::ops::{Bound, ControlFlow};

use txkit_base::TooLarge;

use super::{Phase, Target, Transaction};
use crate::config::Index;
use crate::error::Cause;
use crate::ids::{RecordId, TableId};
use crate::index;
use crate::index::tree::{Direction, Tree};
use crate::memory::copy;
use crate::table::Table;

/// A record that a lookup or a scan has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry<'t> {
    /// Its id.
    pub id: RecordId,
    /// Its key; empty in a table with no index.
    pub key: &'t [u8],
    /// Its value.
    pub value: &'t [u8],
}

/// The payload of a record with a key is the key's length in two bytes, the key, and the value.
#[inline(always)]
pub(crate) fn split_key(payload: &[u8]) -> Option<(&[u8], &[u8])> {
    let (len, rest) = payload.split_first_chunk()?;
    rest.split_at_checked(u16::from_le_bytes(*len).into())
}

#[inline(always)]
fn join_key(payload: &mut [u8], key: &[u8], value: &[u8]) {
    let (len, rest) = payload.split_at_mut(2);
    len.copy_from_slice(&(key.len() as u16).to_le_bytes());
    copy(&mut rest[..key.len()], key);
    copy(&mut rest[key.len()..], value);
}

impl<'t> Entry<'t> {
    #[inline(always)]
    fn new(table: &Table, id: u32, payload: &'t [u8]) -> Self {
        let (key, value) = if table.index == Index::None {
            (&[][..], payload)
        } else {
            split_key(payload).unwrap_or_default()
        };
        Self {
            id: RecordId(id.into()),
            key,
            value,
        }
    }
}

#[inline(always)]
fn within(table: &Table, id: RecordId) -> Option<u32> {
    (id.0 < table.records.capacity.into()).then_some(id.0 as u32)
}

#[inline(always)]
fn target(name: TableId, table: &Table, id: u32) -> Target {
    Target {
        head: table.records.head(id),
        name: Some((name.0 as u8, id)),
    }
}

impl<'s> Transaction<'s> {
    #[inline(always)]
    fn reading<T>(
        &mut self,
        table: TableId,
        act: impl FnOnce(&mut Self, &'s Table) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        let result = match (self.phase, self.store.tables.get(usize::from(table.0))) {
            (Phase::Open | Phase::Snapshot, Some(table)) => act(self, table),
            (Phase::Open | Phase::Snapshot, None) => Err(Cause::NoSuchTable),
            (Phase::Closed(cause), _) => return Err(cause),
            (Phase::Prepared, _) => return Err(Cause::NoTransaction),
        };
        result.map_err(|cause| self.fail(cause))
    }

    #[inline(always)]
    fn writing<T>(
        &mut self,
        table: TableId,
        value: &[u8],
        act: impl FnOnce(&mut Self, &'s Table) -> Result<T, Cause>,
    ) -> Result<T, Cause> {
        self.reading(
            table,
            #[inline(always)]
            |txn, table| {
                let limit = txn.store.config.max_value_bytes;
                match txn.phase {
                    Phase::Snapshot => Err(Cause::ReadOnly),
                    _ if value.len() > limit as usize => {
                        Err(Cause::TooLarge(TooLarge::Value(limit)))
                    }
                    _ => act(txn, table).inspect(|_| txn.free_spent()),
                }
            },
        )
    }

    /// Starts loading a record into the processor's cache, so that the misses of several overlap.
    #[inline]
    pub fn prefetch(&self, table: TableId, id: RecordId) {
        if let Some(table) = self.store.tables.get(usize::from(table.0))
            && let Some(id) = within(table, id)
        {
            self.memory.prefetch(table.records.head(id).at);
        }
    }

    /// The same for keys that the transaction is about to use. It looks them up
    /// together, so that their cache misses overlap.
    pub fn prefetch_keys<K: AsRef<[u8]>>(&self, table: TableId, keys: impl IntoIterator<Item = K>) {
        if let (Phase::Open | Phase::Snapshot, Some(table)) =
            (self.phase, self.store.tables.get(usize::from(table.0)))
            && table.index != Index::None
        {
            index::prefetch::gather(self, table, keys.into_iter());
        }
    }

    /// The value of the record with this id.
    #[inline]
    pub fn read(&mut self, table: TableId, id: RecordId) -> Result<Option<&[u8]>, Cause> {
        self.reading(
            table,
            #[inline(always)]
            |txn, table| {
                let Some(id) = within(table, id) else {
                    return Ok(None);
                };
                Ok(txn
                    .fetch(table.records.head(id))?
                    .map(|payload| Entry::new(table, id, payload).value))
            },
        )
    }

    /// Sets the value of the record with this id, and tells whether there is one.
    #[inline]
    pub fn write(&mut self, name: TableId, id: RecordId, value: &[u8]) -> Result<bool, Cause> {
        self.writing(
            name,
            value,
            #[inline(always)]
            |txn, table| {
                let Some(target) = within(table, id).map(|id| target(name, table, id)) else {
                    return Ok(false);
                };
                if table.index == Index::None {
                    return Ok(txn
                        .overwrite(target, value.len())?
                        .map(|payload| copy(payload, value))
                        .is_some());
                }
                match txn.peek(target.head)?.and_then(split_key) {
                    Some((key, _)) => txn.set_value(target, key, value).map(|()| true),
                    None => txn.confirm(target.head, None).map(|()| false),
                }
            },
        )
    }

    #[inline(always)]
    fn set_value(&mut self, target: Target, key: &[u8], value: &[u8]) -> Result<(), Cause> {
        join_key(
            self.overwrite(target, 2 + key.len() + value.len())?
                .ok_or(Cause::Conflict)?,
            key,
            value,
        );
        Ok(())
    }

    /// Adds a record to a table that has no index, and gives its id.
    pub fn insert(&mut self, name: TableId, value: &[u8]) -> Result<RecordId, Cause> {
        self.writing(name, value, |txn, table| {
            if table.index != Index::None {
                return Err(Cause::WrongIndex);
            }
            let (id, payload) = txn.create(&table.records, Some(name.0 as u8), value.len())?;
            payload.copy_from_slice(value);
            Ok(RecordId(id.into()))
        })
    }

    /// Deletes the record with this id, and tells whether there was one.
    pub fn remove(&mut self, name: TableId, id: RecordId) -> Result<bool, Cause> {
        self.writing(name, &[], |txn, table| {
            let Some(id) = within(table, id) else {
                return Ok(false);
            };
            match txn.fetch(table.records.head(id))? {
                Some(payload) => txn
                    .remove_entry(name, table, Entry::new(table, id, payload))
                    .map(|()| true),
                None => Ok(false),
            }
        })
    }

    fn remove_entry(
        &mut self,
        name: TableId,
        table: &'s Table,
        Entry { id, key, .. }: Entry<'s>,
    ) -> Result<(), Cause> {
        self.may_use_reserve = true;
        let removed = index::remove(self, table, key, id.0 as u32)
            .and_then(|()| self.erase(target(name, table, id.0 as u32)));
        self.may_use_reserve = false;
        removed
    }

    /// The record with this key. A miss is always a dependency; a hit only if `is_read`.
    #[inline(always)]
    fn locate(
        &mut self,
        table: &'s Table,
        key: &[u8],
        is_read: bool,
    ) -> Result<Option<Entry<'s>>, Cause> {
        let limit = self.store.config.max_key_bytes;
        let found = match table.index {
            Index::None => return Err(Cause::WrongIndex),
            _ if key.len() > limit.into() => {
                return Err(Cause::TooLarge(TooLarge::Key(limit.into())));
            }
            _ => index::find(self, table, key, is_read)?,
        };
        Ok(found.map(|(id, payload)| Entry::new(table, id, payload)))
    }

    /// The record with this key.
    #[inline]
    pub fn find(&mut self, table: TableId, key: &[u8]) -> Result<Option<Entry<'_>>, Cause> {
        self.reading(table, |txn, table| txn.locate(table, key, true))
    }

    /// The value of the record with this key.
    #[inline]
    pub fn get(&mut self, table: TableId, key: &[u8]) -> Result<Option<&[u8]>, Cause> {
        Ok(self.find(table, key)?.map(|entry| entry.value))
    }

    /// Sets the value of a key, which may be new, and gives the id of its record.
    #[inline]
    pub fn put(&mut self, name: TableId, key: &[u8], value: &[u8]) -> Result<RecordId, Cause> {
        self.writing(name, value, |txn, table| {
            if let Some(Entry { id, .. }) = txn.locate(table, key, false)? {
                return txn
                    .set_value(target(name, table, id.0 as u32), key, value)
                    .map(|()| id);
            }
            let (id, payload) = txn.create(
                &table.records,
                Some(name.0 as u8),
                2 + key.len() + value.len(),
            )?;
            join_key(payload, key, value);
            index::insert(txn, table, key, id).map(|()| RecordId(id.into()))
        })
    }

    /// Deletes a key, and tells whether it was there.
    pub fn delete(&mut self, name: TableId, key: &[u8]) -> Result<bool, Cause> {
        self.writing(name, &[], |txn, table| {
            match txn.locate(table, key, true)? {
                Some(entry) => txn.remove_entry(name, table, entry).map(|()| true),
                None => Ok(false),
            }
        })
    }

    /// Visits the keys of an ordered table within `range`, lowest first, until `visit` breaks. If
    /// the transaction commits, the part that it covered has gained and lost no key.
    pub fn scan(
        &mut self,
        table: TableId,
        range: (Bound<&[u8]>, Bound<&[u8]>),
        visit: impl FnMut(Entry<'_>) -> ControlFlow<()>,
    ) -> Result<(), Cause> {
        self.scan_towards(Direction::Up, table, range, visit)
    }

    /// The same, highest first.
    pub fn scan_back(
        &mut self,
        table: TableId,
        range: (Bound<&[u8]>, Bound<&[u8]>),
        visit: impl FnMut(Entry<'_>) -> ControlFlow<()>,
    ) -> Result<(), Cause> {
        self.scan_towards(Direction::Down, table, range, visit)
    }

    fn scan_towards(
        &mut self,
        direction: Direction,
        table: TableId,
        range: (Bound<&[u8]>, Bound<&[u8]>),
        mut visit: impl FnMut(Entry<'_>) -> ControlFlow<()>,
    ) -> Result<(), Cause> {
        self.reading(table, |txn, table| match table.index {
            Index::Ordered => Tree::new(txn, table).scan(direction, range, |id, payload| {
                visit(Entry::new(table, id, payload))
            }),
            _ => Err(Cause::WrongIndex),
        })
    }

    /// Visits the records of any table by id, starting at `from`, until `visit` breaks. Only a
    /// snapshot can.
    pub fn for_each(
        &mut self,
        table: TableId,
        from: RecordId,
        mut visit: impl FnMut(Entry<'_>) -> ControlFlow<()>,
    ) -> Result<(), Cause> {
        self.reading(table, |txn, table| {
            if txn.phase != Phase::Snapshot {
                return Err(Cause::NeedsSnapshot);
            }
            for id in within(table, from).unwrap_or(u32::MAX)..table.records.id_bound() {
                if txn
                    .peek(table.records.head(id))?
                    .is_some_and(|payload| visit(Entry::new(table, id, payload)).is_break())
                {
                    break;
                }
            }
            Ok(())
        })
    }
}
