//! Prepare, commit and abort, and the record that a partition keeps of each write.
//!
//! A commit stays on record until every participant has it. So when another participant asks
//! about a write that is not on record, "refused" is always a safe answer.

use txkit_base::{Arena, Block, DecodeError, Handle, Link, List, Mirror, mix};

use super::Partition;
use super::items::{tag, write_name};
use super::store::body_bytes;
use crate::ids::{PartitionSet, WriteId};
use crate::wire::{Abort, Commit, Contents, Member, PrepareHead, Roster, Standing};

/// How many records each prepare checks for confirmation. More than one, so they cannot pile up.
const SWEEP_PER_PREPARE: usize = 3;

/// The most that a clock or a client can raise the time to, which leaves 2⁶³ distinct times.
const MAX_CLOCK: u64 = 1 << 63;

#[derive(Debug)]
pub(super) struct Record {
    link: Link,
    pub(super) write: WriteId,
    pub(super) session: u64,
    /// Starts with an encoded `Roster`.
    pub(super) roster: Block,
    /// The other participants.
    pub(super) others: PartitionSet,
    pub(super) state: State,
    /// When it entered `state`.
    pub(super) since_ns: u64,
    /// Others whose answer in this `state` is in.
    pub(super) heard: PartitionSet,
    /// Others to which a query is due.
    pub(super) ask: PartitionSet,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum State {
    Prepared(Pending),
    Committed { time: u64 },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Pending {
    pub(super) versions: List,
    pub(super) proposal: u64,
    /// The highest proposal heard, this partition's included.
    pub(super) highest: u64,
    /// Another participant has been told "prepared", and may commit on that.
    pub(super) vouched: bool,
    /// Participants that have restarted. Once there is one, the survivors decide alone: neither
    /// the client nor a late message from a lost participant can commit the write here.
    pub(super) lost: PartitionSet,
}

impl Pending {
    pub(super) fn new(proposal: u64) -> Self {
        Self {
            versions: List::default(),
            proposal,
            highest: proposal,
            vouched: false,
            lost: PartitionSet::default(),
        }
    }
}

impl AsMut<Link> for Record {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}

impl Record {
    pub(super) fn standing(&self) -> Standing {
        match self.state {
            State::Prepared(pending) => Standing::Prepared(pending.proposal),
            State::Committed { time } => Standing::Committed(time),
        }
    }

    pub(super) fn next(&self) -> Option<Handle> {
        self.link.next()
    }
}

impl<M: Mirror> Partition<'_, M> {
    fn hash_of(&self, write: WriteId) -> u64 {
        mix(mix(write.client ^ self.config.seed) ^ write.sequence)
    }

    pub(super) fn record_of(&self, write: WriteId) -> Option<Handle> {
        self.record_index.find(self.hash_of(write), |position| {
            let (handle, record) = self.records.at(position)?;
            (record.write == write).then_some(handle)
        })
    }

    /// Refuses for good a write that is not on record.
    pub(super) fn refuse(&mut self, session: u64, write: WriteId) -> Standing {
        self.sessions
            .refuse(session, write.sequence, &mut self.store.journal)
    }

    pub(super) fn on_prepare(
        &mut self,
        head: PrepareHead,
        contents: &Contents<'_>,
    ) -> Result<Standing, DecodeError> {
        let (me, others) = self.split_roster(&contents.roster)?;
        let write = head.write;
        if me.boot != self.boot {
            return Ok(Standing::Restarted);
        }
        if let Some(record) = self.record_of(write) {
            return Ok(self.records[record].standing());
        }
        if !self.sessions.admit(
            me.session,
            write.sequence,
            head.progress,
            &mut self.store.journal,
        ) {
            return Ok(self.refuse(me.session, write));
        }
        self.forget_confirmed(SWEEP_PER_PREPARE);
        // Above every commit here, so a write is ordered after all those acknowledged before it.
        let floor = (head.seen.saturating_add(1))
            .max(self.clock.now_ns())
            .min(MAX_CLOCK);
        let Some(proposal) = self.time.checked_add(1).map(|next| next.max(floor)) else {
            self.refuse(me.session, write);
            return Ok(Standing::Full);
        };
        let install = |this: &mut Self| this.install(write, contents, me.session, others, proposal);
        let Some(record) =
            install(self).or_else(|| self.open_headroom(contents).and_then(|()| install(self)))
        else {
            let hopeless = (self.records.is_empty() && self.store.journal.has_room())
                || self.never_fits(contents);
            self.refuse(me.session, write);
            self.counters.refused_full += 1;
            return Ok(if hopeless {
                Standing::Full
            } else {
                Standing::Busy
            });
        };
        self.time = proposal;
        self.counters.prepared += 1;
        if others.is_empty() {
            self.commit(record, proposal);
        } else {
            self.save_record(record);
        }
        Ok(self.records[record].standing())
    }

    pub(super) fn split_roster(
        &self,
        roster: &Roster<'_>,
    ) -> Result<(Member, PartitionSet), DecodeError> {
        let (mut me, mut others) = (None, PartitionSet::default());
        for member in roster.members() {
            if member.partition >= self.config.partitions {
                return Err(DecodeError::Invalid("participant"));
            } else if member.partition == self.config.id {
                me = Some(member);
            } else {
                others.insert(member.partition);
            }
        }
        Ok((me.ok_or(DecodeError::Invalid("participant list"))?, others))
    }

    fn never_fits(&self, contents: &Contents<'_>) -> bool {
        let manifest = contents.roster.manifest.encoded;
        let bytes = contents
            .changes()
            .map(|change| Arena::footprint(body_bytes(manifest, change)));
        bytes.fold(0, usize::saturating_add) > self.config.arena_bytes
    }

    /// Stores all of a prepare, or none of it.
    fn install(
        &mut self,
        write: WriteId,
        contents: &Contents<'_>,
        session: u64,
        others: PartitionSet,
        proposal: u64,
    ) -> Option<Handle> {
        if self.never_fits(contents) {
            return None;
        }
        if self.records.vacancies() == 0 && !self.forget_confirmed(usize::MAX) {
            return None;
        }
        let spare = if contents.only_deletes() {
            0
        } else {
            self.close_headroom()?
        };
        let roster = self.with_room(|this| this.store_roster(contents))?;
        let record = self.add_record(write, session, roster, others, proposal);
        let mut pending = Pending::new(proposal);
        let manifest = contents.roster.manifest.encoded;
        let complete = contents.changes().all(|change| {
            let version = self.with_room(|this| this.store.prepare(change, manifest, write, spare));
            version
                .map(|version| {
                    pending
                        .versions
                        .push_back(&mut self.store.versions, version)
                })
                .is_some()
        });
        self.records[record].state = State::Prepared(pending);
        if !complete {
            self.drop_record(record);
            return None;
        }
        self.arm_sweep();
        Some(record)
    }

    /// The item of a prepared write names its keys again. A durable partition sets their length
    /// aside here, so that its arena bounds what it stores.
    pub(super) fn store_roster(&mut self, contents: &Contents<'_>) -> Option<Block> {
        let (roster, mut names_bytes) = (contents.roster.encoded, 0);
        if self.config.durable {
            names_bytes = contents.changes().map(|change| change.key.len()).sum();
        }
        let block = self.store.arena.alloc(roster.len() + names_bytes)?;
        self.store.arena[block][..roster.len()].copy_from_slice(roster);
        Some(block)
    }

    /// Puts a write on record, as prepared with no versions. There is a vacancy.
    pub(super) fn add_record(
        &mut self,
        write: WriteId,
        session: u64,
        roster: Block,
        others: PartitionSet,
        proposal: u64,
    ) -> Handle {
        let record = Record {
            link: Link::default(),
            write,
            session,
            roster,
            others,
            state: State::Prepared(Pending::new(proposal)),
            since_ns: self.clock.now_ns(),
            heard: PartitionSet::default(),
            ask: PartitionSet::default(),
        };
        let record = self.records.insert(record).expect("there was a vacancy");
        self.record_index
            .insert(self.hash_of(write), record.index());
        self.record_list.push_back(&mut self.records, record);
        record
    }

    /// Gives the headroom to a write that only deletes. Puts then wait until it is free again, so
    /// this is the last resort.
    fn open_headroom(&mut self, contents: &Contents<'_>) -> Option<()> {
        let headroom = self.store.headroom.take_if(|_| contents.only_deletes())?;
        self.store.arena.free(headroom);
        Some(())
    }

    /// Holds the headroom back, and returns how many keys and versions a put must leave free.
    fn close_headroom(&mut self) -> Option<usize> {
        if self.store.headroom.is_none() {
            let headroom = self.with_room(|this| this.store.arena.alloc(this.store.headroom_bytes));
            self.store.headroom = Some(headroom?);
        }
        Some(self.config.limits.max_txn_keys.into())
    }

    pub(super) fn on_commit(&mut self, commit: Commit) -> Result<Standing, DecodeError> {
        if commit.boot != self.boot {
            return Ok(Standing::Restarted);
        }
        let Some(record) = self.record_of(commit.write) else {
            return Ok(Standing::Forgotten);
        };
        if let State::Prepared(pending) = self.records[record].state {
            // A proposal that is not stored may be a deposed leader's, which no client has seen.
            let is_early = commit.time < pending.proposal;
            if is_early && self.store.journal.is_stored() {
                return Err(DecodeError::Invalid("commit time"));
            } else if !is_early && pending.lost.is_empty() {
                self.commit(record, commit.time);
            }
        }
        Ok(self.records[record].standing())
    }

    pub(super) fn on_abort(&mut self, abort: Abort) -> Standing {
        if abort.boot != self.boot {
            return Standing::Restarted;
        }
        if let Some(record) = self.record_of(abort.write) {
            match self.records[record].state {
                State::Prepared(pending) if abort.certain || !pending.vouched => self.abort(record),
                _ => return self.records[record].standing(),
            }
        }
        self.refuse(abort.session, abort.write)
    }

    pub(super) fn commit(&mut self, handle: Handle, time: u64) {
        let record = &mut self.records[handle];
        let State::Prepared(mut pending) = record.state else {
            return;
        };
        record.state = State::Committed { time };
        record.since_ns = self.clock.now_ns();
        record.heard = PartitionSet::default();
        record.ask = PartitionSet::default();
        self.save_record(handle);
        let collect_at_ns = self.clock.after(self.config.retention_ns);
        while let Some(version) = pending.versions.pop_front(&mut self.store.versions) {
            if self.store.commit(version, time, collect_at_ns) {
                self.store.save(version);
            }
        }
        self.time = self.time.max(time);
        self.counters.committed += 1;
    }

    pub(super) fn abort(&mut self, handle: Handle) {
        let Record {
            state: State::Prepared(mut pending),
            session,
            write,
            ..
        } = self.records[handle]
        else {
            return;
        };
        self.refuse(session, write);
        if !pending.lost.is_empty() {
            // A lost participant may have shown the write to a reader, which must start again.
            self.sessions
                .doubt(session, write.sequence, &mut self.store.journal);
            let store = &mut self.store;
            store.tick += 1;
            store.erased_tick = store.tick;
            while let Some(version) = pending.versions.pop_front(&mut store.versions) {
                store.keys[store.versions[version].key].erased_tick = store.tick;
                store.remove(version);
            }
            self.records[handle].state = State::Prepared(pending);
        }
        self.forget(handle);
        self.counters.aborted += 1;
    }

    /// Drops a record, and its item.
    pub(super) fn forget(&mut self, handle: Handle) {
        let name = write_name(self.records[handle].write);
        self.store.journal.delete(tag::WRITE, &name);
        self.drop_record(handle);
    }

    /// Drops a record, with any versions that it has only prepared.
    fn drop_record(&mut self, handle: Handle) {
        self.record_list.remove(&mut self.records, handle);
        let record = self.records.remove(handle).expect("it was listed");
        self.record_index
            .remove(self.hash_of(record.write), handle.index());
        self.store.arena.free(record.roster);
        if let State::Prepared(mut pending) = record.state {
            while let Some(version) = pending.versions.pop_front(&mut self.store.versions) {
                self.store.remove(version);
            }
        }
    }

    /// Looks at up to `limit` records, and drops the commits that their clients have confirmed.
    /// Returns whether there were any.
    pub(super) fn forget_confirmed(&mut self, limit: usize) -> bool {
        let before = self.records.len();
        for _ in 0..limit.min(before) {
            if !self.store.journal.has_room() {
                break;
            }
            let Some(handle) = self.record_list.pop_front(&mut self.records) else {
                break;
            };
            let Record {
                state,
                session,
                write,
                ..
            } = self.records[handle];
            let committed = matches!(state, State::Committed { .. });
            if committed && self.sessions.is_confirmed(session, write.sequence) {
                self.forget(handle);
            } else {
                self.record_list.push_back(&mut self.records, handle);
            }
        }
        self.records.len() < before
    }
}
