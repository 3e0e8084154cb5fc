//! The items that a durable partition stores, version 1. `docs/ramp-wire.md` has the bytes.
//!
//! They hold what a reply may have promised: each key's latest version, the writes on record, the
//! sessions' floors, and the numbers that must never go back.

use txkit_base::{Arena, BufferTooSmall, DecodeError, Handle, Mirror, Reader, Writer};

use super::journal::{CHANGE_BYTES, Persist};
use super::writes::State;
use super::{Partition, PartitionConfig};
use crate::ids::{PartitionSet, WriteId};
use crate::limits::{Algorithm, Limits};
use crate::manifest::{self, Content, Manifest};
use crate::wire::{Change, Roster};

/// The first byte of each value.
pub(super) const VERSION: u8 = 1;

/// The first byte of each name.
pub(super) mod tag {
    pub(in crate::partition) const IDENTITY: u8 = b'i';
    pub(in crate::partition) const KEY: u8 = b'k';
    pub(in crate::partition) const SESSION: u8 = b's';
    pub(in crate::partition) const WRITE: u8 = b'w';
}

/// The states of a write.
pub(super) const PREPARED: u8 = 0;
pub(super) const VOUCHED: u8 = 1;
pub(super) const COMMITTED: u8 = 2;

const WRITE_NAME_BYTES: usize = 17;
/// More than the fixed fields of any item's name and value.
const FIXED_BYTES: u64 = 64;
/// More than the items that a step changes besides keys, the identity included.
const OTHER_CHANGES: u64 = 8;

/// The most that a durable partition asks of its store. A name or value may be as long as its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StorageNeeds {
    /// Items held at once, even within a batch.
    pub items: u64,
    /// Their names and values together.
    pub bytes: u64,
    /// One name.
    pub name_bytes: u64,
    /// One value.
    pub value_bytes: u64,
    /// One batch, and so the buffer for [`Partition::poll_persist`].
    pub batch_bytes: u64,
    /// The changes in one batch.
    pub batch_changes: u64,
}

impl PartitionConfig {
    /// What the partition needs of its store if it is [`durable`](Self::durable).
    pub fn storage_needs(&self) -> StorageNeeds {
        let keys = u64::from(self.limits.max_txn_keys);
        let message_bytes = u64::from(self.limits.max_message_bytes);
        let manifest_bytes = manifest::max_bytes(self.limits.max_txn_keys) as u64;
        let name_bytes = (1 + u64::from(self.limits.max_key_bytes)).max(WRITE_NAME_BYTES as u64);
        let items = [self.max_keys, self.max_writes, self.max_sessions].map(u64::from);
        let items = items.iter().sum::<u64>() + keys + 1;
        // The largest step is a commit, which gives each key a copy of the manifest. The last key
        // to be collected before it may have gone past the line.
        let step_bytes = message_bytes
            + keys * manifest_bytes
            + (keys + OTHER_CHANGES) * (FIXED_BYTES + CHANGE_BYTES as u64)
            + name_bytes;
        StorageNeeds {
            items,
            bytes: (self.arena_bytes as u64).saturating_add(items * FIXED_BYTES),
            name_bytes,
            value_bytes: message_bytes + FIXED_BYTES,
            batch_bytes: (self.batch_bytes as u64).saturating_add(step_bytes),
            batch_changes: self.full_batch_changes() as u64 + keys + OTHER_CHANGES,
        }
    }

    pub(super) fn full_batch_changes(&self) -> usize {
        self.batch_bytes / 128 + 1
    }

    /// Room for any one reply, and for those of a batch.
    pub(super) fn outbox_bytes(&self) -> usize {
        Arena::footprint(self.limits.max_message_bytes as usize).saturating_add(self.batch_bytes)
    }
}

/// Whose the items are, and the partition's own numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Identity {
    pub(super) id: u16,
    pub(super) partitions: u16,
    pub(super) algorithm: Algorithm,
    pub(super) limits: Limits,
    pub(super) boot: u64,
    pub(super) time: u64,
    pub(super) tick: u64,
    pub(super) erased_tick: u64,
}

impl Identity {
    pub(super) fn encode(&self, out: &mut Writer<'_>) {
        out.u8(VERSION);
        out.u16(self.id);
        out.u16(self.partitions);
        out.u8(self.algorithm as u8);
        self.limits.encode(out);
        for number in [self.boot, self.time, self.tick, self.erased_tick] {
            out.u64(number);
        }
    }

    /// `input` is past the version.
    pub(super) fn decode(mut input: Reader<'_>) -> Result<Self, DecodeError> {
        let identity = Self {
            id: input.u16()?,
            partitions: input.u16()?,
            algorithm: Algorithm::decode(&mut input)?,
            limits: Limits::decode(&mut input)?,
            boot: input.u64()?,
            time: input.u64()?,
            tick: input.u64()?,
            erased_tick: input.u64()?,
        };
        // Ticks go on counting from here, and a read must be able to get past the last erasure.
        if identity.tick >= 1 << 63 || identity.erased_tick > identity.tick {
            return Err(DecodeError::Invalid("tick"));
        }
        input.finish().map(|()| identity)
    }
}

/// What follows the tag in the name of a write's item.
pub(super) fn write_name(write: WriteId) -> [u8; WRITE_NAME_BYTES - 1] {
    let mut name = [0; WRITE_NAME_BYTES - 1];
    write.encode(&mut Writer::new(&mut name));
    name
}

impl<M: Mirror> Partition<'_, M> {
    /// Encodes the next batch of a [durable](PartitionConfig::durable) partition into `buffer`.
    ///
    /// Store its [`Changes`](super::Changes) all or none, and after those of earlier batches, and
    /// then call [`handle_persisted`](Self::handle_persisted). Several batches may be in flight.
    /// If one cannot be stored, drop the partition, and [`recover`](Self::recover) a new one.
    ///
    /// An empty batch stands for reads. Where another partition could have taken the store over,
    /// first make sure that none had by the time of this call.
    pub fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
        let identity = Identity {
            id: self.config.id,
            partitions: self.config.partitions,
            algorithm: self.config.algorithm,
            limits: self.config.limits,
            boot: self.boot,
            time: self.time,
            tick: self.store.tick,
            erased_tick: self.store.erased_tick,
        };
        let mut value = [0; FIXED_BYTES as usize];
        let first = (self.stored != Some(identity)).then(|| {
            let mut out = Writer::new(&mut value);
            identity.encode(&mut out);
            let len = out.position();
            Change {
                key: &[tag::IDENTITY],
                value: Some(&value[..len]),
            }
        });
        let batch = self.store.journal.poll(first, buffer)?;
        if let Some(batch) = batch {
            self.stored = Some(identity);
            self.counters.batches += u64::from(batch.len > 0);
        }
        Ok(batch)
    }

    /// Notes that every batch up to `sequence` is stored, which lets their replies go.
    pub fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
        self.clock.observe(now_ns);
        let journal = &mut self.store.journal;
        journal.persisted = sequence.clamp(journal.persisted, journal.polled);
    }

    /// Notes a record as it is now, with the changes that it has only prepared.
    #[inline]
    pub(super) fn save_record(&mut self, handle: Handle) {
        if !self.config.durable {
            return;
        }
        let (record, store) = (&self.records[handle], &mut self.store);
        let (state, time, lost, mut next) = match record.state {
            State::Prepared(pending) => (
                if pending.vouched { VOUCHED } else { PREPARED },
                pending.proposal,
                pending.lost,
                pending.versions.front(),
            ),
            State::Committed { time } => (COMMITTED, time, PartitionSet::default(), None),
        };
        let roster = Roster::decode(&mut Reader::new(&store.arena[record.roster]));
        let roster = roster.expect("it was checked");
        let name = write_name(record.write);
        store.journal.put(tag::WRITE, &name, |out| {
            out.u8(VERSION);
            out.u8(state);
            out.u64(time);
            out.u128(lost.bits());
            out.bytes(roster.encoded);
            while let Some(version) = next.map(|handle| &store.versions[handle]) {
                let mut body = Reader::new(&store.arena[version.body]);
                Manifest::decode(&mut body).expect("it was checked");
                let key = &store.arena[store.keys[version.key].name];
                let value = Content::decode(body.rest()).ok().and_then(Content::value);
                Change { key, value }.encode(out);
                next = version.next();
            }
        });
    }
}
