//! Linearizable reads that add nothing to the log.
//!
//! A read is safe once a quorum has answered a round of heartbeats that began after it, and the
//! commit index of that moment has been applied. Reads share rounds, so they need no queue: a
//! batch is only the number of its last read.

use txkit_base::Rng;

use super::{Event, Node, ProposeError, Role};
use crate::ids::Index;

/// Names a read. Later reads of a node have higher numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[expect(clippy::exhaustive_structs, reason = "it is only a number")]
pub struct ReadId(pub u64);

#[derive(Clone, Copy, Debug)]
struct Batch {
    through: u64,
    /// For a leader, the round that confirms it. For a follower, whether the leader has been asked.
    round: u64,
}

#[derive(Debug)]
pub(super) struct Reads {
    issued: u64,
    /// The reads up to here have been confirmed, or have failed.
    decided: u64,
    batch: Option<Batch>,
    /// Confirmed reads, and the index that they wait for.
    confirmed: Option<(u64, Index)>,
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
            (self.failed, self.decided) = (Some(self.issued), self.issued);
            (self.batch, self.confirmed) = (None, None);
        }
    }

    fn confirm(&mut self, through: u64, index: Index) {
        let index = self.confirmed.map_or(index, |earlier| earlier.1.max(index));
        (self.confirmed, self.decided, self.batch) = (Some((through, index)), through, None);
    }

    #[inline]
    pub(super) fn poll(&mut self, applied: Index) -> Option<Event<'static>> {
        if let Some(through) = self.failed.take() {
            return Some(Event::ReadsFailed(ReadId(through)));
        }
        let (through, _) = self.confirmed.take_if(|confirmed| confirmed.1 <= applied)?;
        Some(Event::ReadsReady(ReadId(through)))
    }

    /// A follower waits for its last index to be applied before it asks for another, or a stream
    /// of reads could keep that index ahead of it for ever.
    #[inline]
    pub(super) fn due_request(&mut self) -> Option<u64> {
        if self.batch.is_none() && self.decided < self.issued && self.confirmed.is_none() {
            self.batch = Some(Batch {
                through: self.issued,
                round: 0,
            });
        }
        self.batch
            .filter(|batch| batch.round == 0)
            .map(|batch| batch.through)
    }

    pub(super) fn note_requested(&mut self) {
        self.batch.iter_mut().for_each(|batch| batch.round = 1);
    }

    pub(super) fn ask_again(&mut self) {
        self.batch.iter_mut().for_each(|batch| batch.round = 0);
    }
}

impl Node<'_> {
    /// Begins a read, on the leader or on any node that follows one. It sees every entry that had
    /// committed by now, once [`Event::ReadsReady`] covers it.
    pub fn read(&mut self, now_ns: u64) -> Result<ReadId, ProposeError> {
        let now_ns = self.clock.observe(now_ns);
        self.leader.ok_or(ProposeError::NotLeader(None))?;
        self.reads.issued += 1;
        if now_ns < self.leading.lease_until_ns
            && !self.leading.has_yielded
            && self.has_own_commit()
        {
            self.reads.confirm(self.reads.issued, self.commit);
            self.counters.lease_reads += 1;
        } else if let Some(batch) = &mut self.reads.batch
            && self.role == Role::Leader
            && self.leading.is_round_open
            && batch.round == self.leading.round
        {
            batch.through = self.reads.issued;
        }
        Ok(ReadId(self.reads.issued))
    }

    pub(super) fn start_round(&mut self) {
        (self.leading.round, self.leading.is_round_open) = (self.leading.round + 1, true);
        self.leading
            .timed
            .get_or_insert((self.leading.round, self.clock.now_ns()));
        for peer in &mut self.peers {
            peer.signal_due = peer.id != self.config.id;
        }
        self.confirm_rounds();
    }

    #[inline]
    pub(super) fn start_round_for_reads(&mut self) {
        let (next, reads) = (self.leading.round + 1, &mut self.reads);
        let is_wanted = reads.batch.is_none() && reads.decided < reads.issued;
        if is_wanted {
            reads.batch = Some(Batch {
                through: reads.issued,
                round: next,
            });
            self.start_round();
        }
    }

    pub(super) fn confirm_rounds(&mut self) {
        let round_of = |place: usize| {
            if self.peers[place].id == self.config.id {
                self.leading.round
            } else {
                self.peers[place].round
            }
        };
        let confirmed = self.memberships.latest.quorum(round_of);
        self.leading.confirmed = confirmed;
        if let Some((_, began_ns)) = self.leading.timed.take_if(|timed| timed.0 <= confirmed) {
            self.leading.lease_until_ns =
                began_ns.saturating_add(self.config.lease_ns) * u64::from(self.config.lease_ns > 0);
        }
        // Until it has committed an entry of its own, it does not know how much is committed.
        if let Some(batch) = self
            .reads
            .batch
            .filter(|batch| batch.round <= confirmed && self.has_own_commit())
        {
            self.reads.confirm(batch.through, self.commit);
        }
    }

    pub(super) fn on_read(&mut self, place: usize, id: u64) {
        if self.peers[place].read.is_none_or(|read| read.0 != id) {
            self.peers[place].read = Some((id, self.leading.round + 1));
            self.start_round();
        }
    }

    pub(super) fn on_read_index(&mut self, id: u64, index: Index) {
        self.learn(Index(0), index);
        if self.reads.batch.is_some_and(|batch| batch.through == id) {
            self.reads.confirm(id, index);
        }
    }
}
