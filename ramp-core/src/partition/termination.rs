//! Cooperative termination: the participants finish a write whose client has gone quiet.
//!
//! If one has committed, or all have prepared, the write commits. If one has not prepared, it
//! refuses for good and the write aborts. If one has restarted, the survivors shut out everyone
//! else, and abort unless one of them had committed by then.

use txkit_base::{Handle, Mirror, Reader, Writer};

use super::Partition;
use super::writes::State;
use crate::ids::PartitionSet;
use crate::wire::{Answer, Member, Query, Roster, Standing};

impl<M: Mirror> Partition<'_, M> {
    /// Schedules a sweep, if none is due and anything waits for one.
    pub(super) fn arm_sweep(&mut self) {
        if self.sweep_at_ns.is_none() && !self.records.is_empty() {
            self.sweep_at_ns = Some(self.clock.after(self.config.termination_ns.div_ceil(4)));
        }
    }

    /// Asks about every overdue write, and drops the outcomes that nobody can need any more.
    pub(super) fn sweep(&mut self) {
        self.forget_confirmed(usize::MAX);
        let mut next = self.record_list.front();
        while let Some(handle) = next {
            let record = &self.records[handle];
            next = record.next();
            let age_ns = self.clock.now_ns() - record.since_ns;
            if age_ns < self.config.termination_ns {
                continue;
            }
            if record.heard != record.others {
                self.ask_unheard(handle);
            } else if !self.store.journal.has_room() {
                continue;
            } else if let State::Prepared(_) = record.state {
                self.decide(handle);
            } else if age_ns >= self.config.retention_ns {
                self.sessions.doubt(
                    record.session,
                    record.write.sequence,
                    &mut self.store.journal,
                );
                self.forget(handle);
            }
        }
    }

    /// Makes a query due to each participant whose answer is missing.
    fn ask_unheard(&mut self, handle: Handle) {
        let record = &mut self.records[handle];
        let unheard = PartitionSet::from_bits(record.others.bits() & !record.heard.bits());
        // A full queue holds stale entries; the next sweep tries again.
        if !record.ask.is_empty() || self.asking.push_back(handle).is_ok() {
            record.ask = unheard;
        }
    }

    /// The next query that is due, and the partition that it goes to.
    pub(super) fn next_query(&mut self) -> Option<(Handle, u16)> {
        loop {
            let handle = *self.asking.front()?;
            match self
                .records
                .get(handle)
                .and_then(|record| record.ask.first())
            {
                Some(partition) => return Some((handle, partition)),
                None => self.asking.pop_front(),
            };
        }
    }

    /// What a write's roster says of one of its participants.
    fn member(&self, handle: Handle, partition: u16) -> Member {
        let roster = &self.store.arena[self.records[handle].roster];
        let roster = Roster::decode(&mut Reader::new(roster));
        let mut members = roster.expect("it was checked").members();
        members
            .find(|member| member.partition == partition)
            .expect("it is listed")
    }

    pub(super) fn encode_query(&self, handle: Handle, partition: u16, out: &mut Writer<'_>) {
        let record = &self.records[handle];
        let member = self.member(handle, partition);
        let lost = self.lost(handle);
        Query {
            write: record.write,
            boot: member.boot,
            session: member.session,
            lost,
        }
        .encode(out);
    }

    pub(super) fn on_query(&mut self, query: Query) -> Answer {
        // A write that was restored from an earlier boot may be visible here. Calling it lost would
        // let the others abort it.
        let record = self.record_of(query.write).filter(|&handle| {
            query.boot == self.boot || query.boot == self.member(handle, self.config.id).boot
        });
        let (standing, lost) = match record {
            None if query.boot != self.boot => (Standing::Restarted, PartitionSet::default()),
            None => {
                self.refuse(query.session, query.write);
                (Standing::Refused, PartitionSet::default())
            }
            Some(handle) => {
                let mut has_changed = self.note_lost(handle, query.lost);
                if let State::Prepared(pending) = &mut self.records[handle].state {
                    has_changed |= !core::mem::replace(&mut pending.vouched, true);
                }
                if has_changed {
                    self.save_record(handle);
                }
                (self.records[handle].standing(), self.lost(handle))
            }
        };
        Answer {
            write: query.write,
            from: self.config.id,
            standing,
            lost,
        }
    }

    pub(super) fn on_answer(&mut self, answer: Answer) {
        let Some(handle) = self.record_of(answer.write) else {
            return;
        };
        let record = &mut self.records[handle];
        if !record.others.contains(answer.from) {
            return;
        }
        let State::Prepared(pending) = &mut record.state else {
            if !matches!(answer.standing, Standing::Prepared(_)) {
                record.heard.insert(answer.from);
            }
            return;
        };
        let has_changed = match answer.standing {
            _ if pending.lost.contains(answer.from) => false,
            Standing::Committed(time) => return self.terminate(handle, Some(time)),
            Standing::Prepared(proposal) => {
                pending.highest = pending.highest.max(proposal);
                let has_changed = self.note_lost(handle, answer.lost);
                if answer.lost == self.lost(handle) {
                    self.records[handle].heard.insert(answer.from);
                }
                has_changed
            }
            Standing::Restarted => {
                self.note_lost(handle, PartitionSet::from_bits(1 << answer.from))
            }
            _ => return self.terminate(handle, None),
        };
        if !self.decide(handle) && has_changed {
            self.save_record(handle);
        }
    }

    /// Ends a prepared write once every other participant has answered or is lost, and says whether it did.
    fn decide(&mut self, handle: Handle) -> bool {
        let record = &self.records[handle];
        if let (State::Prepared(pending), true) = (record.state, record.heard == record.others) {
            self.terminate(handle, pending.lost.is_empty().then_some(pending.highest));
            return true;
        }
        false
    }

    fn terminate(&mut self, handle: Handle, commit_time: Option<u64>) {
        if let Some(time) = commit_time {
            self.commit(handle, time);
            self.counters.terminated_commits += 1;
        } else {
            self.abort(handle);
            self.counters.terminated_aborts += 1;
        }
    }

    fn lost(&self, handle: Handle) -> PartitionSet {
        match self.records[handle].state {
            State::Prepared(pending) => pending.lost,
            State::Committed { .. } => PartitionSet::default(),
        }
    }

    /// Answers given before a loss was known promise nothing about it, so they are asked for again.
    /// Returns whether any of `lost` is news.
    fn note_lost(&mut self, handle: Handle, lost: PartitionSet) -> bool {
        let record = &mut self.records[handle];
        let State::Prepared(pending) = &mut record.state else {
            return false;
        };
        let lost =
            PartitionSet::from_bits(pending.lost.bits() | lost.bits() & record.others.bits());
        let is_news = lost != pending.lost;
        if is_news {
            pending.lost = lost;
            record.heard = lost;
            self.ask_unheard(handle);
        }
        is_news
    }
}
