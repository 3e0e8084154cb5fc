//! A RAMP partition whose items are in a Raft replica's store. It does no I/O.

use std::collections::VecDeque;

use raft_batch::{Index, ReadId, Replica, ReplicaConfig, Term, WriteError};
use ramp_core::{
    BufferTooSmall, Changes, ConfigError, Destination, MessageError, Partition, PartitionConfig,
    PeerId, Persist, RecoverError, Transmit,
};
use self_cell::{MutBorrow, self_cell};
use txkit_base::{mix, require};

use crate::{Memory, SetupError};

/// A new leader loads this much between turns, so that its heartbeats go on.
const LOAD_BYTES: usize = 1 << 20;
/// What an item counts towards that, besides its length.
const ITEM_BYTES: usize = 512;
/// The most that the store rounds an item up by.
const CELL_BYTES: u64 = 64;

self_cell!(
    struct OwnedCore {
        owner: MutBorrow<Memory>,
        #[not_covariant]
        dependent: Partition,
    }
);

/// Why a replica cannot serve its partition. What is stored has not changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PartitionError {
    /// The replica's data does not suit the partition's settings.
    #[error(transparent)]
    Recover(#[from] RecoverError),
    /// The replica was not [sized](ReplicatedPartition::size_replica) for the partition.
    #[error("the replica refuses the partition's changes: {0}")]
    Write(WriteError),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// The partition is empty.
    Following,
    Loading(Term),
    Serving(Term),
}

/// What shows that a batch is stored, and that the replica still led when it was made.
#[derive(Clone, Copy, Debug)]
enum Proof {
    Applied(Index),
    Read(ReadId),
}

/// A durable [`Partition`] that serves while its [`Replica`] leads.
///
/// The partition's batches become the replica's entries. A replica that gains the lead recovers the
/// partition from its data, and one that loses it drops the partition with the replies that it held.
///
/// Drive the replica as usual. After its `poll_transmit` is drained, call
/// [`advance`](Self::advance), and repeat both while that returns true. Then drain
/// [`poll_transmit`](Self::poll_transmit).
pub struct ReplicatedPartition {
    config: PartitionConfig,
    /// `None` only while it is made anew.
    core: Option<OwnedCore>,
    stage: Stage,
    /// The name of the last item loaded.
    loaded: Option<Vec<u8>>,
    /// What the replica had applied when its data was last found to suit the settings.
    checked: Option<Index>,
    /// Holds the item being loaded, or the `pending` batch.
    buffer: Vec<u8>,
    /// A batch that the replica has had no room for.
    pending: Option<Persist>,
    in_flight: VecDeque<(u64, Proof)>,
}

impl std::fmt::Debug for ReplicatedPartition {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("ReplicatedPartition");
        fields.field("stage", &self.stage).finish_non_exhaustive()
    }
}

fn start(config: &PartitionConfig, memory: Memory, now_ns: u64) -> Result<OwnedCore, ConfigError> {
    OwnedCore::try_new(MutBorrow::new(memory), |memory| {
        Partition::new(config, memory.borrow_mut().as_uninit(), now_ns)
    })
}

impl ReplicatedPartition {
    /// Sets the limits and capacities of `replica` so that it holds whatever `partition` stores, and
    /// serves no clients of its own.
    pub fn size_replica(
        partition: &PartitionConfig,
        replica: &mut ReplicaConfig,
    ) -> Result<(), ConfigError> {
        let needs = partition.storage_needs();
        let request_bytes = needs.batch_bytes.max(32 + 8 * needs.batch_changes);
        require(
            request_bytes <= 64 << 20 && needs.batch_changes <= u16::MAX.into(),
            "a replicated partition's largest batch must fit in 64 MiB and 65,535 changes; lower max_txn_keys, max_message_bytes or batch_bytes",
        )?;
        let too_many =
            ConfigError::Invalid("the partition's capacities are too large to replicate");
        let arena_bytes = needs.bytes.saturating_add(CELL_BYTES * needs.items);
        replica.arena_bytes = arena_bytes.try_into().or(Err(too_many))?;
        replica.max_keys = needs.items.try_into().or(Err(too_many))?;
        let limits = &mut replica.limits;
        limits.max_key_bytes = needs.name_bytes.try_into().unwrap_or(u16::MAX);
        limits.max_value_bytes = needs.value_bytes as u32;
        limits.max_operations = needs.batch_changes as u16;
        limits.max_request_bytes = request_bytes as u32;
        replica.max_staged_writes = replica.max_staged_writes.max(needs.batch_changes as u32);
        (replica.max_sessions, replica.session_bytes) = (1, request_bytes as usize);
        replica.refuses_clients = true;
        replica.node.window_bytes = replica.node.window_bytes.max(3 * request_bytes as usize);
        Ok(())
    }

    /// A partition with these settings, which it makes durable. They should be the same on every
    /// replica, but for a `seed` that is new on each start.
    pub fn new(config: &PartitionConfig, now_ns: u64) -> Result<Self, SetupError> {
        let mut config = config.clone();
        config.durable = true;
        let core = start(&config, Memory::new(config.layout()?)?, now_ns)?;
        Ok(Self {
            core: Some(core),
            stage: Stage::Following,
            loaded: None,
            checked: None,
            buffer: vec![0; config.storage_needs().batch_bytes as usize],
            pending: None,
            in_flight: VecDeque::with_capacity(config.max_replies as usize),
            config,
        })
    }

    /// Whether it takes messages.
    pub fn is_serving(&self) -> bool {
        matches!(self.stage, Stage::Serving(_))
    }

    /// Lends out the partition, for its counters. It is a new one in each term that the replica leads.
    pub fn inspect<T>(&self, look: impl FnOnce(&Partition<'_>) -> T) -> T {
        let core = self.core.as_ref().expect("it has been made");
        core.with_dependent(|_, core| look(core))
    }

    fn with_core<T>(&mut self, act: impl FnOnce(&mut Partition<'_>, &mut [u8]) -> T) -> T {
        let core = self.core.as_mut().expect("it has been made");
        core.with_dependent_mut(|_, core| act(core, &mut self.buffer))
    }

    /// See [`Partition::handle_message`]. It is `Full` unless it [is serving](Self::is_serving).
    pub fn handle_message(
        &mut self,
        now_ns: u64,
        from: PeerId,
        bytes: &[u8],
    ) -> Result<(), MessageError> {
        if !self.is_serving() {
            return Err(MessageError::Full);
        }
        self.with_core(|core, _| core.handle_message(now_ns, from, bytes))
    }

    /// Follows the replica's role, takes note of what it has committed, does what is overdue, and
    /// hands it the next batch. Returns whether the replica has been given anything.
    pub fn advance(
        &mut self,
        now_ns: u64,
        replica: &mut Replica<'_>,
    ) -> Result<bool, PartitionError> {
        let term = replica.leading_term();
        if let Stage::Loading(own) | Stage::Serving(own) = self.stage
            && term != Some(own)
        {
            self.reset(now_ns);
        }
        let Some(term) = term else {
            self.check(replica)?;
            return Ok(false);
        };
        if !self.is_serving() {
            self.stage = Stage::Loading(term);
            if !self.load(now_ns, replica)? {
                return Ok(false);
            }
            self.stage = Stage::Serving(term);
        }
        let applied = replica.node().status().applied;
        while let Some(&(sequence, proof)) = self.in_flight.front()
            && match proof {
                Proof::Applied(index) => index <= applied,
                Proof::Read(read) => replica.is_read_ready(read),
            }
        {
            self.in_flight.pop_front();
            self.with_core(|core, _| core.handle_persisted(now_ns, sequence));
        }
        self.with_core(|core, _| core.handle_timeout(now_ns));
        self.propose(now_ns, replica)
    }

    /// Empties the partition now, so that a later lead does not begin with that work.
    fn reset(&mut self, now_ns: u64) {
        let core = self.core.take().expect("it has been made");
        // Each partition hands out client identities of its own.
        self.config.seed = mix(self.config.seed.wrapping_add(1));
        let core = start(&self.config, core.into_owner().into_inner(), now_ns);
        self.core = Some(core.expect("these settings have been used"));
        (self.stage, self.loaded, self.pending) = (Stage::Following, None, None);
        self.in_flight.clear();
    }

    /// A follower with the wrong settings should say so before it is needed. Any entry may be one
    /// with which a leader raises the limits.
    fn check(&mut self, replica: &Replica<'_>) -> Result<(), RecoverError> {
        let applied = Some(replica.node().status().applied);
        if self.checked != applied {
            let first = replica.next_pair(None, &mut self.buffer);
            if let Some([name, value]) = first.or(Err(RecoverError::TooLarge))? {
                self.config.check_stored(name, value)?;
            }
            self.checked = applied;
        }
        Ok(())
    }

    /// Recovers some more items, and returns whether there are none left.
    fn load(&mut self, now_ns: u64, replica: &Replica<'_>) -> Result<bool, RecoverError> {
        let mut bytes = LOAD_BYTES;
        let core = self.core.as_mut().expect("it has been made");
        while bytes > 0 {
            let pair = replica.next_pair(self.loaded.as_deref(), &mut self.buffer);
            let Some([name, value]) = pair.or(Err(RecoverError::TooLarge))? else {
                return Ok(true);
            };
            core.with_dependent_mut(|_, core| core.recover(now_ns, name, value))?;
            name.clone_into(self.loaded.get_or_insert_default());
            bytes = bytes.saturating_sub(ITEM_BYTES + name.len() + value.len());
        }
        Ok(false)
    }

    fn propose(&mut self, now_ns: u64, replica: &mut Replica<'_>) -> Result<bool, PartitionError> {
        if self.pending.is_none() {
            let polled = self.with_core(|core, buffer| core.poll_persist(buffer));
            self.pending = polled.expect("the buffer holds any batch");
        }
        let Some(Persist { sequence, len, .. }) = self.pending else {
            return Ok(false);
        };
        let proof = if len == 0 {
            replica
                .read(now_ns)
                .map(Proof::Read)
                .map_err(WriteError::from)
        } else {
            let changes = Changes::new(&self.buffer[..len]).expect("it is a batch");
            replica
                .write(changes)
                .map(|position| Proof::Applied(position.index))
        };
        match proof {
            Ok(proof) => self.in_flight.push_back((sequence, proof)),
            Err(WriteError::Propose(_)) => return Ok(false),
            Err(error) => return Err(PartitionError::Write(error)),
        }
        self.pending = None;
        Ok(true)
    }

    /// See [`Partition::next_destination`].
    pub fn next_destination(&mut self) -> Option<Destination> {
        self.with_core(|core, _| core.next_destination())
    }

    /// See [`Partition::poll_transmit`]. A message for a partition goes to the leader of its replicas.
    pub fn poll_transmit(
        &mut self,
        now_ns: u64,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<Destination>>, BufferTooSmall> {
        self.with_core(|core, _| core.poll_transmit(now_ns, buffer))
    }

    /// When [`advance`](Self::advance) is next due, if nothing happens to the replica before.
    pub fn poll_timeout(&self) -> Option<u64> {
        match self.stage {
            Stage::Following => None,
            Stage::Loading(_) => Some(0),
            Stage::Serving(_) => self.inspect(|core| core.poll_timeout()),
        }
    }
}
