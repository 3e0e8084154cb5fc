//! The validation and write phases.

use txkit_base::TooLarge;

use super::accesses::{Access, Intent};
use super::{Phase, Transaction};
use crate::chain::{Chain, Found};
use crate::error::Cause;
use crate::garbage::Batch;
use crate::memory::Memory;
use crate::store::State;
use crate::sync::{SeqCst, fence};
use crate::table::Table;
use crate::version::{Status, Version, place};
use crate::wal::entry;

/// After this many commits in a row, sorting and the pre-check are not worth their time.
pub(super) const CALM_STREAK: u64 = 5;

/// Checks that what was read is still visible, and that no later transaction has read what is to
/// be replaced. The search starts at `start`, or where the last one left off.
#[inline(always)]
fn check<'m>(
    memory: Memory<'m>,
    access: &mut Access,
    start: usize,
    ts: u64,
    max_spins: u32,
) -> Result<(), Cause> {
    let chain = Chain::new(memory, access.head);
    // It was found committed, so it still is.
    if access.draft == 0 && access.seen == chain.inline().at && chain.is_newest(chain.inline()) {
        return Ok(());
    }
    let start =
        Version::at(memory, start).map_or_else(|| chain.newest(), |above| above.older(memory));
    let Found {
        version, is_live, ..
    } = chain.search(start, ts, max_spins)?;
    let is_expected = if access.is_read {
        place(version) == access.seen
    } else {
        is_live
    };
    if !is_expected || (access.draft != 0 && chain.guard(version).rts() > ts) {
        return Err(Cause::Conflict);
    }
    access.seen = place(version);
    Ok(())
}

impl Transaction<'_> {
    /// After this succeeds, nothing can stop a commit.
    #[inline]
    pub(crate) fn validate(&mut self) -> Result<(), Cause> {
        let (memory, ts, max_spins) = (self.memory, self.ts, self.store.config.max_spins);
        if self.log_bytes > 0 {
            self.admit()?;
        }
        let (entries, writes) = self.accesses.parts();
        if self.streak < CALM_STREAK {
            // The likeliest conflicts come first, before anything is installed that others could wait for.
            writes.sort_unstable_by_key(|&entry| core::cmp::Reverse(entries[entry as usize].rival));
            let checked = entries
                .iter_mut()
                .try_for_each(|access| check(memory, access, access.resume, ts, max_spins));
            checked.inspect_err(|_| self.counters.early_aborts += 1)?;
        }
        for &entry in &*writes {
            let access = &mut entries[entry as usize];
            let draft = Version::new(memory, access.draft);
            let chain = Chain::new(memory, access.head);
            let is_on_top = chain.install_above(draft, access.seen);
            access.rival = if is_on_top {
                0
            } else {
                chain.install(draft, ts, access.is_read)?.unwrap_or(0)
            };
            self.installed += 1;
        }
        // Nothing goes directly below a pending version, so what that will supersede is guarded for now.
        for access in entries
            .iter()
            .filter(|access| access.is_read && (access.draft == 0 || access.seen == 0))
        {
            Chain::new(memory, access.head)
                .guard(Version::at(memory, access.seen))
                .raise_rts(ts);
        }
        // A writer installs and then loads the read timestamp; a reader raises that and then loads the
        // chain. Without the fence, each could miss the other.
        fence(SeqCst);
        for access in entries {
            let start = if access.draft == 0 {
                access.resume
            } else {
                access.draft
            };
            check(memory, access, start, ts, max_spins)?;
        }
        self.phase = Phase::Prepared;
        Ok(())
    }

    /// Checks that the store takes writes, and that the log has room for these.
    #[inline]
    fn admit(&mut self) -> Result<(), Cause> {
        if self.store.is(State::Stopped) {
            return Err(Cause::Stopped);
        }
        let (Some(config), Some(log)) = (
            self.store.config.log,
            self.store.logs.get(usize::from(self.worker)),
        ) else {
            return Ok(());
        };
        match entry::entry_bytes(self.log_bytes) {
            bytes if bytes > config.max_txn_bytes as usize => {
                Err(Cause::TooLarge(TooLarge::Writes(config.max_txn_bytes)))
            }
            bytes if !log.buffer.has_room(bytes) => Err(Cause::LogFull),
            _ => Ok(()),
        }
    }

    /// Logs the writes, commits them, and retires what they supersede.
    #[inline]
    pub(crate) fn publish(&mut self) {
        let (memory, ts, mut retired) = (self.memory, self.ts, Batch::default());
        let (entries, writes) = self.accesses.parts();
        self.round_work += writes.len();
        let written = || writes.iter().map(|&entry| &entries[entry as usize]);
        if let Some(log) = self
            .store
            .logs
            .get(usize::from(self.worker))
            .filter(|_| self.log_bytes > 0)
        {
            log.append(memory, ts, self.log_bytes, |out| {
                for (access, (table, id)) in
                    written().filter_map(|access| Some((access, access.name?)))
                {
                    let payload = (access.intent == Intent::Write)
                        .then(|| Version::new(memory, access.draft).payload(memory));
                    entry::Write { table, id, payload }.encode(out);
                }
            });
        }
        for access in written() {
            let draft = Version::new(memory, access.draft);
            if access.rival != 0 {
                self.counters.mid_chain_writes += 1;
                retired.push(draft, Status::Committed, access.rival);
                continue;
            }
            if let Some(superseded) = Version::at(memory, access.seen) {
                if access.is_read {
                    superseded.seal_rts(ts);
                }
                retired.push(superseded, Status::Committed, ts);
            }
            match access.intent {
                Intent::Delete => {
                    Table::heads_at(self.store.tables, access.head).expect_release();
                    retired.push(draft, Status::Deleted, ts);
                }
                _ => draft.set_status(Status::Committed),
            }
        }
        self.retire(retired);
        self.close(Cause::NoTransaction);
    }
}
