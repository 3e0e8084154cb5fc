//! Rebuilds a durable partition from its items.

use txkit_base::{DecodeError, Mirror, Reader, Writer, mix};

use super::Partition;
use super::PartitionConfig;
use super::items::{COMMITTED, Identity, PREPARED, VERSION, VOUCHED, tag};
use super::writes::{Pending, State};
use crate::ids::{PartitionSet, WriteId};
use crate::limits::{Algorithm, Limits};
use crate::manifest::{Content, Image};
use crate::wire::{self, Change, Contents, Roster};

/// Why a partition cannot go on from its items. It is then of no more use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RecoverError {
    /// The item is not one that a partition stores, or is out of order.
    #[error("the stored items are not those of a RAMP partition: {0}")]
    Malformed(#[from] DecodeError),
    /// The keys were placed for another position, or another size of cluster.
    #[error("the stored data is that of partition {id} of {partitions}")]
    #[non_exhaustive]
    OtherPartition {
        /// Their partition's position.
        id: u16,
        /// How many partitions its cluster has.
        partitions: u16,
    },
    /// The versions have the metadata of the given algorithm.
    #[error("the stored data was written with the algorithm {0}")]
    OtherAlgorithm(Algorithm),
    /// One of the limits is below those given, with which the data was written.
    #[error(
        "limits may only rise, and the stored data has these: {} bytes for a key, {} for a value, {} for a message, and {} keys in a transaction",
        .0.max_key_bytes, .0.max_value_bytes, .0.max_message_bytes, .0.max_txn_keys
    )]
    LowerLimits(Limits),
    /// The partition has less room than the one that stored the items.
    #[error("the stored data does not fit; raise the partition's memory or capacities")]
    TooLarge,
    /// The partition is not durable, or has begun to serve.
    #[error("only a durable partition can recover, and only before it has handled anything")]
    TooLate,
}

impl PartitionConfig {
    /// Checks that the first stored item suits these settings, as [`Partition::recover`] would. So a
    /// standby can find out before it is needed.
    pub fn check_stored(&self, name: &[u8], value: &[u8]) -> Result<(), RecoverError> {
        self.identity(name, value).map(drop)
    }

    fn identity(&self, name: &[u8], value: &[u8]) -> Result<Identity, RecoverError> {
        if name != [tag::IDENTITY] {
            return Err(DecodeError::Invalid("first item").into());
        }
        let stored = Identity::decode(open(value)?)?;
        let Identity { id, partitions, .. } = stored;
        if (id, partitions) != (self.id, self.partitions) {
            Err(RecoverError::OtherPartition { id, partitions })
        } else if stored.algorithm != self.algorithm {
            Err(RecoverError::OtherAlgorithm(stored.algorithm))
        } else if !self.limits.covers(&stored.limits) {
            Err(RecoverError::LowerLimits(stored.limits))
        } else {
            Ok(stored)
        }
    }
}

/// Gives stored items a new boot epoch, made from the old one and `seed`. `first_value` is the value
/// of the first item, and keeps its length.
///
/// Do this to items that may lack writes which other partitions have, such as an older backup.
/// Those writes name the old epoch. So a read that finds one elsewhere and misses it here ends in
/// `DataLost`, as after the restart of a partition that is not durable, and is not fractured.
pub fn renew_boot(first_value: &mut [u8], seed: u64) -> Result<(), DecodeError> {
    let mut identity = Identity::decode(open(first_value)?)?;
    // An odd step is never 0.
    identity.boot = identity.boot.wrapping_add(mix(seed) | 1);
    identity.encode(&mut Writer::new(first_value));
    Ok(())
}

/// What follows the version of an item's value.
fn open(value: &[u8]) -> Result<Reader<'_>, DecodeError> {
    let mut input = Reader::new(value);
    match input.u8()? {
        VERSION => Ok(input),
        other => Err(DecodeError::Version(other)),
    }
}

impl<M: Mirror> Partition<'_, M> {
    /// Takes back one stored item. Give a new [durable](PartitionConfig::durable) partition
    /// all of them, in the order of their names' bytes, before any `handle_*` call.
    ///
    /// To its clients and the other partitions it is then the one that stored them.
    pub fn recover(&mut self, now_ns: u64, name: &[u8], value: &[u8]) -> Result<(), RecoverError> {
        if self.has_begun || !self.config.durable {
            return Err(RecoverError::TooLate);
        }
        if self.stored.is_none() {
            let stored = self.config.identity(name, value)?;
            (self.boot, self.time) = (stored.boot, stored.time);
            (self.store.tick, self.store.erased_tick) = (stored.tick, stored.erased_tick);
            self.stored = Some(stored);
            return Ok(());
        }
        self.clock.observe(now_ns);
        let (mut name, value) = (Reader::new(name), open(value)?);
        match name.u8()? {
            tag::KEY => self.recover_key(name.rest(), Image::decode(value.rest())?),
            tag::SESSION => self.sessions.recover(name, value),
            tag::WRITE => {
                let write = WriteId::decode(&mut name)?;
                name.finish()?;
                self.recover_record(write, value)
            }
            _ => Err(DecodeError::Invalid("item name").into()),
        }
    }

    fn recover_key(&mut self, key: &[u8], image: Image<'_>) -> Result<(), RecoverError> {
        let change = Change {
            key,
            value: image.content.value(),
        };
        change.check(&self.config.limits)?;
        wire::check_manifest(&image.manifest, &self.config.limits)?;
        let timestamp = image.timestamp;
        if !(1..=self.time).contains(&timestamp.time) || image.content == Content::Withheld {
            return Err(DecodeError::Invalid("version").into());
        } else if self.store.find(key).is_some() {
            return Err(DecodeError::Invalid("order of items").into());
        }
        let store = &mut self.store;
        let version = store.prepare(change, image.manifest.encoded, timestamp.write, 0);
        let version = version.ok_or(RecoverError::TooLarge)?;
        let collect_at_ns = self.clock.after(self.config.retention_ns);
        store.commit(version, timestamp.time, collect_at_ns);
        // Older versions are not stored, so a read that wants one must start again.
        store.keys[store.versions[version].key].collected = timestamp;
        Ok(())
    }

    fn recover_record(
        &mut self,
        write: WriteId,
        mut input: Reader<'_>,
    ) -> Result<(), RecoverError> {
        let (state, time, lost) = (input.u8()?, input.u64()?, input.u128()?);
        let limits = &self.config.limits;
        if input.rest().len() > limits.max_message_bytes as usize {
            return Err(DecodeError::Invalid("item length").into());
        }
        let contents = match state {
            PREPARED | VOUCHED => Contents::decode(input, limits)?,
            COMMITTED => {
                let roster = Roster::decode(&mut input)?;
                wire::check_manifest(&roster.manifest, limits)?;
                input.finish()?;
                Contents::without_changes(roster)
            }
            _ => return Err(DecodeError::Invalid("state of a write").into()),
        };
        let (me, others) = self.split_roster(&contents.roster)?;
        if !(1..=self.time).contains(&time) || lost & !others.bits() != 0 {
            return Err(DecodeError::Invalid("write").into());
        } else if self.record_of(write).is_some() {
            return Err(DecodeError::Invalid("order of items").into());
        }
        let has_room = self.records.vacancies() > 0;
        let roster = has_room.then(|| self.store_roster(&contents)).flatten();
        let roster = roster.ok_or(RecoverError::TooLarge)?;
        let record = self.add_record(write, me.session, roster, others, time);
        self.arm_sweep();
        if state == COMMITTED {
            self.records[record].state = State::Committed { time };
            return Ok(());
        }
        let mut pending = Pending::new(time);
        (pending.vouched, pending.lost) = (state == VOUCHED, PartitionSet::from_bits(lost));
        let fits = contents.changes().all(|change| {
            let store = &mut self.store;
            let version = store.prepare(change, contents.roster.manifest.encoded, write, 0);
            let added =
                version.map(|version| pending.versions.push_back(&mut store.versions, version));
            added.is_some()
        });
        let record = &mut self.records[record];
        (record.state, record.heard) = (State::Prepared(pending), pending.lost);
        self.counters.prepared += 1;
        fits.then_some(()).ok_or(RecoverError::TooLarge)
    }
}
