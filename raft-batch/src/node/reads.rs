//! Linearizable reads that add nothing to the log.
//!
//! A read is safe once a quorum has answered a round of heartbeats that began after it, and the
//! commit index of that moment has been applied. Reads share rounds, so they need no queue: a
//! batch is only the number of its last read.

use txkit_base::Rng;

use super::peer::{Peer, ReadRequest};
use super::{Event, Node, ProposeError};
use crate::ids::Index;

/// Names a read. Later reads of a node have higher numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct ReadId(pub u64);

/// A round of heartbeats.
#[derive(Clone, Copy, Debug)]
pub(super) struct Round {
    number: u64,
    began_ns: u64,
}

/// What a batch of reads waits for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Wait {
    /// On a leader: that a quorum answers this round.
    Round(u64),
    /// On a follower: that the leader is asked.
    Request,
    /// On a follower: that the leader answers.
    Answer,
}

#[derive(Clone, Copy, Debug)]
struct Batch {
    through: u64,
    wait: Wait,
}

/// Reads that are safe once `index` is applied.
#[derive(Clone, Copy, Debug)]
struct Confirmed {
    through: u64,
    index: Index,
}

#[derive(Debug)]
pub(super) struct Reads {
    issued: u64,
    /// The reads up to here have been confirmed, or have failed. At most `issued`.
    decided: u64,
    /// Of reads after `decided`.
    batch: Option<Batch>,
    confirmed: Option<Confirmed>,
    failed: Option<u64>,
}

impl Reads {
    /// The numbers start anywhere, so that an answer to a request before a restart fits none.
    pub(super) fn new(rng: &mut Rng) -> Self {
        let issued = rng.next_u64() >> 1;
        Self {
            issued,
            decided: issued,
            batch: None,
            confirmed: None,
            failed: None,
        }
    }

    pub(super) fn fail(&mut self) {
        if self.decided < self.issued || self.confirmed.is_some() {
            self.failed = Some(self.issued);
            self.decided = self.issued;
            self.batch = None;
            self.confirmed = None;
        }
    }

    fn confirm(&mut self, through: u64, index: Index) {
        debug_assert!(self.decided < through && through <= self.issued);
        let index = self
            .confirmed
            .map_or(index, |earlier| earlier.index.max(index));
        self.confirmed = Some(Confirmed { through, index });
        self.decided = through;
        self.batch = None;
    }

    #[inline]
    pub(super) fn poll(&mut self, applied: Index) -> Option<Event<'static>> {
        if let Some(through) = self.failed.take() {
            return Some(Event::ReadsFailed(ReadId(through)));
        }
        let ready = self
            .confirmed
            .take_if(|confirmed| confirmed.index <= applied)?;
        Some(Event::ReadsReady(ReadId(ready.through)))
    }

    /// Makes a batch of the reads that are in none, unless one is in progress. Returns whether it has.
    #[inline]
    fn start_batch(&mut self, wait: Wait) -> bool {
        let is_wanted = self.decided < self.issued && self.batch.is_none();
        if is_wanted {
            let through = self.issued;
            self.batch = Some(Batch { through, wait });
        }
        is_wanted
    }

    /// A follower waits for its last index to be applied before it asks for another, or a stream
    /// of reads could keep that index ahead of it for ever.
    #[inline]
    pub(super) fn due_request(&mut self) -> Option<u64> {
        if self.confirmed.is_none() {
            self.start_batch(Wait::Request);
        }
        let batch = self.batch.filter(|batch| batch.wait == Wait::Request)?;
        Some(batch.through)
    }

    pub(super) fn note_requested(&mut self) {
        if let Some(batch) = &mut self.batch {
            batch.wait = Wait::Answer;
        }
    }

    pub(super) fn ask_again(&mut self) {
        if let Some(batch) = &mut self.batch {
            batch.wait = Wait::Request;
        }
    }
}

impl Node<'_> {
    /// Begins a read, on the leader or on any node that follows one. It sees every entry that had
    /// committed by now, once [`Event::ReadsReady`] covers it.
    pub fn read(&mut self, now_ns: u64) -> Result<ReadId, ProposeError> {
        let now_ns = self.clock.observe(now_ns);
        if self.leader.is_none() {
            return Err(ProposeError::NotLeader(None));
        }
        self.reads.issued += 1;
        if self.has_lease(now_ns) {
            self.reads.confirm(self.reads.issued, self.commit);
            self.counters.lease_reads += 1;
        } else if let Some(batch) = &mut self.reads.batch
            && self.leading.is_round_open
            && batch.wait == Wait::Round(self.leading.round)
        {
            // No heartbeat of that round has left, so all answers to it come after this read began.
            batch.through = self.reads.issued;
        }
        Ok(ReadId(self.reads.issued))
    }

    fn has_lease(&self, now_ns: u64) -> bool {
        now_ns < self.leading.lease_until_ns && !self.leading.has_yielded && self.has_own_commit()
    }

    /// The lease that `peer`'s promise makes safe. A shorter promise than this node's `election_ns`
    /// gives a lease that is shorter in proportion, which keeps the margin for the clocks' drift.
    pub(super) fn lease_from(&self, peer: &Peer) -> u64 {
        let config = &self.config;
        let promise_ns = peer.tracker.promise_ns;
        if peer.id == config.id || promise_ns >= config.election_ns {
            return config.lease_ns;
        }
        let scaled = u128::from(config.lease_ns) * u128::from(promise_ns);
        (scaled / u128::from(config.election_ns)) as u64
    }

    pub(super) fn start_round(&mut self) {
        self.leading.round += 1;
        self.leading.is_round_open = true;
        self.leading.lease_round.get_or_insert(Round {
            number: self.leading.round,
            began_ns: self.clock.now_ns(),
        });
        for peer in &mut self.peers {
            if peer.id == self.config.id {
                peer.tracker.round = self.leading.round;
            } else {
                peer.is_signal_due = true;
            }
        }
        self.confirm_rounds();
    }

    #[inline]
    pub(super) fn start_round_for_reads(&mut self) {
        if self.reads.start_batch(Wait::Round(self.leading.round + 1)) {
            self.start_round();
        }
    }

    pub(super) fn confirm_rounds(&mut self) {
        let confirmed = self.seated_quorum(|peer| peer.tracker.round);
        self.leading.confirmed = confirmed;
        if let Some(round) = self
            .leading
            .lease_round
            .take_if(|round| round.number <= confirmed)
            && self.config.lease_ns > 0
        {
            // Each promise runs from when its heartbeat arrived, which is after the round began.
            let lease_ns = self.seated_quorum(|peer| {
                if peer.tracker.round >= round.number {
                    self.lease_from(peer)
                } else {
                    0
                }
            });
            self.leading.lease_until_ns = round.began_ns.saturating_add(lease_ns);
        }
        if let Some(batch) = self.reads.batch
            && let Wait::Round(round) = batch.wait
            && round <= confirmed
            && self.has_own_commit()
        {
            self.reads.confirm(batch.through, self.commit);
        }
    }

    pub(super) fn on_read(&mut self, place: usize, id: u64) {
        let read = &mut self.peers[place].tracker.read;
        if read.is_none_or(|read| read.id != id) {
            let round = self.leading.round + 1;
            *read = Some(ReadRequest { id, round });
            self.start_round();
        }
    }

    #[inline]
    pub(super) fn is_read_index_due(&self, peer: &Peer) -> bool {
        let read = peer.tracker.read;
        read.is_some_and(|read| read.round <= self.leading.confirmed) && self.has_own_commit()
    }

    pub(super) fn on_read_index(&mut self, id: u64, index: Index) {
        self.learn(Index(0), index);
        if self.reads.batch.is_some_and(|batch| batch.through == id) {
            self.reads.confirm(id, index);
        }
    }
}
