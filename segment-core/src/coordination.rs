//! Global coordination, with no leader.
//!
//! A replica *freezes* an object, durably, and then reports its state with at most one transaction.
//! Whoever hears of a freeze freezes too. Once a replica has all the reports, it merges them and runs
//! the transactions in the order of their replicas. All come to the same state, which begins the next
//! epoch. No replica can be two epochs behind, as each epoch needs its freeze.

use crate::object::Object;
use crate::replica::{Cold, ExecuteError, Replica, Saved};
use crate::report::Report;

impl<O: Object> Replica<'_, O> {
    /// Runs a transaction on the merge of all replicas' states, whatever the segment allows. An
    /// [`Ended`](crate::Ended) follows once all of them have answered.
    #[cold]
    pub fn coordinate(&mut self, object: u32, txn: &O::Txn) -> Result<(), ExecuteError> {
        match self
            .parts
            .cold
            .get(object as usize)
            .ok_or(ExecuteError::NoSuchObject)?
        {
            _ if self.is_stopped => return Err(ExecuteError::Stopped),
            cold if cold.is_frozen || cold.decision.is_some() => return Err(ExecuteError::Frozen),
            _ => {}
        }
        self.counters.proposals += 1;
        self.freeze(object, Some(*txn));
        Ok(())
    }

    pub(crate) fn proposals(&mut self, object: u32) -> &mut [Option<O::Txn>] {
        let replicas = usize::from(self.config.replicas);
        &mut self.parts.proposals[object as usize * replicas..][..replicas]
    }

    pub(crate) fn freeze(&mut self, object: u32, txn: Option<O::Txn>) {
        let (id, cold) = (
            usize::from(self.config.id),
            &mut self.parts.cold[object as usize],
        );
        (cold.is_frozen, cold.saved_in) = (true, 0);
        self.parts.hot[object as usize].open_segment = None;
        self.parts.frozen.set(object, true);
        self.proposals(object)[id] = txn;
        self.note_unsaved(object);
        if !self.config.persists {
            self.on_durable_freeze(object);
        }
    }

    /// From here on it cannot come back with another state or transaction for this epoch.
    pub(crate) fn on_durable_freeze(&mut self, object: u32) {
        self.send_to_all(object);
        self.hear(object, self.config.id);
    }

    fn hear(&mut self, object: u32, from: u8) {
        let cold = &mut self.parts.cold[object as usize];
        cold.heard |= 1 << from;
        if cold.heard.count_ones() < self.config.replicas.into() {
            return;
        }
        let (epoch, mut agreed, mut committed) =
            (cold.epoch + 1, self.parts.hot[object as usize].state, 0);
        for replica in 0..usize::from(self.config.replicas) {
            let next =
                self.proposals(object)[replica].and_then(|txn| self.kind.apply(&agreed, &txn).ok());
            if let Some(next) = next.filter(|next| self.kind.is_valid(next) == Ok(true)) {
                (agreed, committed) = (next, committed | 1 << replica);
            }
        }
        self.counters.agreed += 1;
        self.begin_epoch(object, epoch, agreed, committed);
    }

    pub(crate) fn begin_epoch(
        &mut self,
        object: u32,
        epoch: u64,
        agreed: O::State,
        committed: u64,
    ) {
        let id = self.config.id;
        let decision = self.proposals(object)[usize::from(id)].map(|_| {
            (
                self.parts.cold[object as usize].epoch,
                committed >> id & 1 != 0,
            )
        });
        self.parts
            .saved
            .get_mut(object as usize)
            .into_iter()
            .for_each(|saved| *saved = Saved::new(agreed));
        let (hot, cold) = (
            &mut self.parts.hot[object as usize],
            &mut self.parts.cold[object as usize],
        );
        (hot.state, hot.agreed, hot.open_segment) = (agreed, agreed, self.kind.segment(&agreed));
        *cold = Cold {
            epoch,
            committed,
            decision: decision.or(cold.decision),
            ..Cold::default()
        };
        self.parts.decided.set(object, cold.decision.is_some());
        self.parts.frozen.set(object, false);
        self.proposals(object).fill(None);
        self.note_unsaved(object);
    }

    /// Whether it comes from another history, as after a replica has lost its storage. The merge could be invalid.
    pub(crate) fn is_foreign(&self, report: &Report<O>) -> bool {
        let at = report.object as usize;
        report.epoch == self.parts.cold[at].epoch && report.agreed != self.parts.hot[at].agreed
    }

    pub(crate) fn on_report(&mut self, from: u8, report: &Report<O>) {
        let (object, at) = (report.object, report.object as usize);
        // Such a state may be from another segment, and its merge invalid.
        if report.epoch < self.parts.cold[at].epoch {
            self.counters.stale += 1;
            return self.parts.due[usize::from(from)].set(object, true);
        }
        if report.epoch > self.parts.cold[at].epoch {
            self.counters.adopted += 1;
            self.begin_epoch(object, report.epoch, report.agreed, report.committed);
        }
        // A state that is not frozen may yet move down, and then not all replicas would have it.
        if self.parts.cold[at].is_frozen && report.frozen.is_none() {
            return;
        }
        let before = self.parts.hot[at].state;
        self.kind
            .merge(&mut self.parts.hot[at].state, &report.state);
        self.counters.merges += 1;
        if self.parts.hot[at].state != before {
            self.note_unsaved(object);
        }
        if let Some(txn) = report.frozen {
            self.proposals(object)[usize::from(from)] = txn;
            if !self.parts.cold[at].is_frozen {
                self.freeze(object, None);
            }
            self.hear(object, from);
        }
    }

    pub(crate) fn report(&self, object: u32) -> Report<O> {
        let (hot, cold) = (
            &self.parts.hot[object as usize],
            &self.parts.cold[object as usize],
        );
        let own = self.parts.proposals
            [object as usize * usize::from(self.config.replicas) + usize::from(self.config.id)];
        Report {
            object,
            epoch: cold.epoch,
            agreed: hot.agreed,
            committed: cold.committed,
            state: hot.state,
            frozen: cold.is_frozen.then_some(own),
        }
    }
}
