//! The read phase: finding visible versions and drafting new ones, for records and index nodes alike.

use txkit_base::TooLarge;

use super::accesses::{Access, Intent};
use super::{Phase, Transaction};
use crate::chain::{Chain, Found};
use crate::error::Cause;
use crate::memory::WORD_BYTES;
use crate::table::{Head, Heads};
use crate::version::{Status, Version, place};
use crate::wal::entry;

/// A record to write.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub(crate) head: Head,
    /// Its table and id. Index nodes have none, as recovery builds them anew.
    pub(crate) name: Option<(u8, u32)>,
}

impl From<Head> for Target {
    #[inline(always)]
    fn from(head: Head) -> Self {
        Self { head, name: None }
    }
}

impl<'s> Transaction<'s> {
    #[inline(always)]
    fn search(&self, chain: Chain<'s>) -> Result<Found<'s>, Cause> {
        chain.visible(self.ts, self.store.config.max_spins)
    }

    /// The payload that a search found. Notes a settled version that would be better off inline.
    #[inline(always)]
    fn payload(&mut self, head: Head, found: Found<'s>) -> Option<&'s [u8]> {
        let version = found.version.filter(|_| found.is_live)?;
        let payload = version.payload(self.memory);
        if version.at != head.at + 1
            && payload.len() <= head.inline_bytes
            && version.wts() <= self.pin
        {
            let _ = self.promotions.push(head.at);
        }
        Some(payload)
    }

    /// The record as this transaction has already seen or written it.
    #[inline]
    fn recall(&mut self, entry: usize) -> Option<&'s [u8]> {
        let (memory, access) = (self.memory, self.accesses.entry(entry));
        match access.intent {
            Intent::Read => access
                .is_live
                .then(|| Version::new(memory, access.seen).payload(memory)),
            Intent::Write => Some(Version::new(memory, access.draft).payload(memory)),
            Intent::Delete => None,
        }
    }

    #[inline(always)]
    fn track(
        &mut self,
        bucket: usize,
        head: Head,
        found: Found<'s>,
        is_read: bool,
    ) -> Result<usize, Cause> {
        let access = Access {
            head: head.at,
            seen: place(found.version),
            resume: found.resume,
            is_read,
            is_live: found.is_live,
            ..Access::default()
        };
        self.accesses
            .add(bucket, access)
            .ok_or(Cause::TooLarge(TooLarge::Accesses(
                self.store.config.max_accesses,
            )))
    }

    /// The record's payload, on which the transaction does not depend.
    #[inline(always)]
    pub(crate) fn peek(&mut self, head: Head) -> Result<Option<&'s [u8]>, Cause> {
        if self.accesses.has_writes()
            && let Ok(entry) = self.accesses.find(head.at)
        {
            return Ok(self.recall(entry));
        }
        let found = self.search(Chain::new(self.memory, head.at))?;
        Ok(self.payload(head, found))
    }

    /// The record's payload, which validation will check is still the visible one.
    #[inline(always)]
    pub(crate) fn fetch(&mut self, head: Head) -> Result<Option<&'s [u8]>, Cause> {
        if self.phase == Phase::Snapshot {
            return self.peek(head);
        }
        match self.accesses.find(head.at) {
            Ok(entry) => {
                let access = self.accesses.entry(entry);
                access.is_read |= access.intent == Intent::Read;
                Ok(self.recall(entry))
            }
            Err(bucket) => {
                let found = self.search(Chain::new(self.memory, head.at))?;
                self.track(bucket, head, found, true)?;
                Ok(self.payload(head, found))
            }
        }
    }

    /// Makes the transaction depend on what `peek` gave.
    pub(crate) fn confirm(&mut self, head: Head, peeked: Option<&[u8]>) -> Result<(), Cause> {
        let address = |payload: Option<&[u8]>| payload.map(<[u8]>::as_ptr);
        if address(self.fetch(head)?) == address(peeked) {
            Ok(())
        } else {
            Err(Cause::Conflict)
        }
    }

    /// Gives `entry` a new draft of `len` bytes, unless it is plain already that it cannot commit.
    #[inline(always)]
    fn draft(
        &mut self,
        entry: usize,
        target: Target,
        intent: Intent,
        len: usize,
    ) -> Result<&'s mut [u8], Cause> {
        let (memory, access) = (self.memory, self.accesses.entry(entry));
        let chain = Chain::new(memory, target.head.at);
        let seen = if access.seen == chain.inline().at {
            Some(chain.inline())
        } else {
            Version::at(memory, access.seen)
        };
        let newest = seen
            .filter(|&seen| chain.is_newest(seen))
            .or_else(|| chain.newest())
            .map_or(0, Version::wts);
        if chain.guard(seen).rts() > self.ts || (access.is_read && newest > self.ts) {
            self.counters.early_aborts += 1;
            return Err(Cause::Conflict);
        }
        let is_inline = access.seen != chain.inline().at
            && len <= target.head.inline_bytes
            && chain.inline().claim();
        let draft = if is_inline {
            chain.inline()
        } else {
            self.cache
                .allocate(len, self.may_use_reserve)
                .ok_or(Cause::HeapFull)?
        };
        let logged = |intent, len| {
            target.name.map_or(0, |_| {
                entry::write_bytes((intent == Intent::Write).then_some(len))
            })
        };
        self.log_bytes += logged(intent, len);
        let (old, old_intent) = (Version::at(memory, access.draft), access.intent);
        (access.draft, access.intent, access.name, access.rival) =
            (draft.at, intent, target.name, newest);
        match old {
            None => self.accesses.add_write(entry),
            Some(old) => {
                self.log_bytes -= logged(old_intent, old.len());
                self.spent.push(old, Status::Aborted, 0);
            }
        }
        Ok(draft.draft(memory, self.ts, len))
    }

    /// Room for the record's new payload, if the record exists. Unless the transaction has read the
    /// record, the write is blind.
    #[inline(always)]
    pub(crate) fn overwrite(
        &mut self,
        target: Target,
        len: usize,
    ) -> Result<Option<&'s mut [u8]>, Cause> {
        let entry = match self.accesses.find(target.head.at) {
            Ok(entry) if self.recall(entry).is_none() => return Ok(None),
            Ok(entry) => entry,
            Err(bucket) => {
                let found = self.search(Chain::new(self.memory, target.head.at))?;
                let entry = self.track(bucket, target.head, found, !found.is_live)?;
                if !found.is_live {
                    return Ok(None);
                }
                entry
            }
        };
        self.draft(entry, target, Intent::Write, len).map(Some)
    }

    /// The entry of a record, which the transaction now depends on.
    fn depend(&mut self, head: Head) -> Result<usize, Cause> {
        self.fetch(head)?;
        let entry = self.accesses.find(head.at).map_err(|_| Cause::ReadOnly)?;
        self.accesses.entry(entry).is_read = true;
        Ok(entry)
    }

    /// Room for the new payload of a record that is read too, and may be missing.
    pub(crate) fn rewrite(&mut self, head: Head, len: usize) -> Result<&'s mut [u8], Cause> {
        let entry = self.depend(head)?;
        self.draft(entry, head.into(), Intent::Write, len)
    }

    /// The id of a new record, and room for its payload.
    pub(crate) fn create(
        &mut self,
        heads: &Heads,
        table: Option<u8>,
        len: usize,
    ) -> Result<(u32, &'s mut [u8]), Cause> {
        let id = heads.take_id(self.memory)?;
        let target = Target {
            head: heads.head(id),
            name: table.map(|table| (table, id)),
        };
        let created = self.depend(target.head).and_then(|entry| {
            let payload = self.draft(entry, target, Intent::Write, len)?;
            self.accesses.entry(entry).is_new = true;
            Ok((id, payload))
        });
        created.inspect_err(|_| heads.release(Chain::new(self.memory, target.head.at)))
    }

    /// Deletes a record that the transaction has found to exist.
    pub(crate) fn erase(&mut self, target: Target) -> Result<(), Cause> {
        let entry = self.depend(target.head)?;
        self.recall(entry).ok_or(Cause::Conflict)?;
        self.draft(entry, target, Intent::Delete, WORD_BYTES)?
            .copy_from_slice(&(target.head.at as u64).to_ne_bytes());
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn free_spent(&mut self) {
        while let Some(draft) = self.spent.pop(self.memory) {
            self.cache.free(draft);
        }
    }
}
