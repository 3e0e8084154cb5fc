//! Keys and their version chains, and the slots that mirror each key's latest version.

use txkit_base::{
    Arena, Block, Carver, Handle, HashIndex, Link, List, MemoryError, Mirror, Slab, SlotAddress,
    Writer, hash,
};

use super::PartitionConfig;
use super::items::{VERSION, tag};
use super::journal::Journal;
use crate::ids::{Timestamp, WriteId};
use crate::manifest::{self, Content};
use crate::wire::Change;

#[derive(Debug)]
pub(super) struct Key {
    pub(super) name: Block,
    /// The committed versions, highest timestamp first.
    pub(super) latest: Option<Handle>,
    /// The prepared versions, in no order.
    pub(super) pending: Option<Handle>,
    /// The highest timestamp among collected versions.
    pub(super) collected: Timestamp,
    /// A read that began before this tick may need a version that has left no trace here.
    pub(super) erased_tick: u64,
    /// If live, it holds `latest`.
    pub(super) slot: Option<SlotAddress>,
}

#[derive(Debug)]
pub(super) struct Version {
    /// In its write's list while prepared; in the garbage queue once overwritten, or once
    /// committed as a tombstone.
    link: Link,
    pub(super) key: Handle,
    newer: Option<Handle>,
    pub(super) older: Option<Handle>,
    /// The time is 0 until the commit.
    pub(super) timestamp: Timestamp,
    /// The manifest and the content, as readers get them.
    pub(super) body: Block,
    pub(super) tombstone: Option<Tombstone>,
    pub(super) collect_at_ns: u64,
}

/// How far a delete is from leaving no trace.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tombstone {
    /// While its write is on record, some participant may not have committed the delete.
    Unsettled,
    /// Every participant had committed the delete by this tick.
    Settled(u64),
}

impl Version {
    /// The next in its list.
    pub(super) fn next(&self) -> Option<Handle> {
        self.link.next()
    }
}

impl AsMut<Link> for Version {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}

#[derive(Debug)]
pub(super) struct Store<'m, M> {
    pub(super) arena: Arena<'m>,
    pub(super) keys: Slab<'m, Key>,
    pub(super) versions: Slab<'m, Version>,
    index: HashIndex<'m>,
    seed: u64,
    pub(super) mirror: M,
    pub(super) journal: Journal<'m>,
    /// Ordered by `collect_at_ns`.
    pub(super) garbage: List,
    /// Counts the events after which a version may leave no trace.
    pub(super) tick: u64,
    /// [`Key::erased_tick`] for keys that are not held.
    pub(super) erased_tick: u64,
    /// Space held back from puts, so that a full partition can still take a delete.
    pub(super) headroom: Option<Block>,
    pub(super) headroom_bytes: usize,
}

impl<'m, M: Mirror> Store<'m, M> {
    pub(super) fn carve(
        carver: &mut Carver<'m>,
        config: &PartitionConfig,
        mirror: M,
    ) -> Result<Self, MemoryError> {
        let spare = config.limits.max_txn_keys;
        let with_spare = |count: u32| count.checked_add(spare.into()).ok_or(MemoryError::Overflow);
        let tombstone_bytes = Arena::footprint(manifest::max_bytes(spare) + 1);
        let delete_bytes = tombstone_bytes.saturating_mul(usize::from(spare) + 2);
        Ok(Self {
            keys: Slab::carve(carver, with_spare(config.max_keys)?)?,
            versions: Slab::carve(carver, with_spare(config.max_versions)?)?,
            index: HashIndex::carve(carver, with_spare(config.max_keys)?)?,
            arena: Arena::carve(carver, config.arena_bytes)?,
            seed: config.seed,
            mirror,
            journal: Journal::carve(carver, config)?,
            garbage: List::default(),
            tick: 0,
            erased_tick: 0,
            headroom: None,
            headroom_bytes: delete_bytes.min(config.arena_bytes / 4),
        })
    }

    #[inline]
    pub(super) fn find(&self, name: &[u8]) -> Option<(Handle, &Key)> {
        self.index.find(hash(self.seed, name), |position| {
            self.keys
                .at(position)
                .filter(|(_, key)| self.arena[key.name] == *name)
        })
    }

    /// The chain that starts at `first`.
    pub(super) fn chain(&self, first: Option<Handle>) -> impl Iterator<Item = &Version> {
        let version = |handle: Option<Handle>| handle.map(|handle| &self.versions[handle]);
        core::iter::successors(version(first), move |newer| version(newer.older))
    }

    /// Adds a prepared version and leaves `spare` keys and versions free, or changes nothing.
    pub(super) fn prepare(
        &mut self,
        change: Change<'_>,
        manifest: &[u8],
        write: WriteId,
        spare: usize,
    ) -> Option<Handle> {
        if self.versions.vacancies() <= spare {
            return None;
        }
        let body = self.arena.alloc(body_bytes(manifest, change))?;
        let found = self.find(change.key).map(|(handle, _)| handle);
        let Some(key) = found.or_else(|| self.create_key(change.key, spare)) else {
            self.arena.free(body);
            return None;
        };
        let mut out = Writer::new(&mut self.arena[body]);
        out.bytes(manifest);
        change
            .value
            .map_or(Content::Deleted, Content::Value)
            .encode(&mut out);
        let version = Version {
            link: Link::default(),
            key,
            newer: None,
            older: None,
            timestamp: Timestamp { time: 0, write },
            body,
            tombstone: change.value.is_none().then_some(Tombstone::Unsettled),
            collect_at_ns: 0,
        };
        let version = self.versions.insert(version).expect("there was a vacancy");
        self.splice(version, None, self.keys[key].pending);
        Some(version)
    }

    fn create_key(&mut self, name: &[u8], spare: usize) -> Option<Handle> {
        if self.keys.vacancies() <= spare {
            return None;
        }
        let key = Key {
            name: self.arena.store(name)?,
            latest: None,
            pending: None,
            collected: Timestamp::default(),
            erased_tick: self.erased_tick,
            slot: None,
        };
        let key = self.keys.insert(key).expect("there was a vacancy");
        self.index.insert(hash(self.seed, name), key.index());
        Some(key)
    }

    /// Moves a prepared version to its place among the committed ones, and says whether that is first.
    pub(super) fn commit(&mut self, version: Handle, time: u64, collect_at_ns: u64) -> bool {
        self.unlink(version);
        self.versions[version].timestamp.time = time;
        let Version {
            key,
            timestamp,
            tombstone,
            ..
        } = self.versions[version];
        let (mut newer, mut older) = (None, self.keys[key].latest);
        while let Some(next) = older.filter(|&next| self.versions[next].timestamp > timestamp) {
            (newer, older) = (Some(next), self.versions[next].older);
        }
        self.splice(version, newer, older);
        if newer.is_some() || tombstone.is_some() {
            self.discard_at(version, collect_at_ns);
        }
        if newer.is_none() {
            if let Some(overwritten) = older {
                self.discard_at(overwritten, collect_at_ns);
            }
            if let Some(slot) = self.live_slot(key) {
                self.publish(key, Some(slot));
            }
        }
        newer.is_none()
    }

    /// Notes `version` as its key's latest.
    #[inline]
    pub(super) fn save(&mut self, version: Handle) {
        if self.journal.is_kept() {
            let version = &self.versions[version];
            let name = &self.arena[self.keys[version.key].name];
            self.journal.put(tag::KEY, name, |out| {
                out.u8(VERSION);
                version.timestamp.encode(out);
                out.bytes(&self.arena[version.body]);
            });
        }
    }

    /// Puts a committed version at the back of the garbage queue.
    pub(super) fn discard_at(&mut self, version: Handle, collect_at_ns: u64) {
        self.garbage.remove(&mut self.versions, version);
        self.versions[version].collect_at_ns = collect_at_ns;
        self.garbage.push_back(&mut self.versions, version);
    }

    /// Frees a version that is in no list, and its key if that was the last.
    pub(super) fn remove(&mut self, version: Handle) {
        self.unlink(version);
        let Version { key, body, .. } = self.versions.remove(version).expect("it was unlinked");
        self.arena.free(body);
        if let Key {
            latest: None,
            pending: None,
            name,
            slot,
            ..
        } = self.keys[key]
        {
            if let Some(slot) = slot {
                self.mirror.retire(slot);
            }
            self.index
                .remove(hash(self.seed, &self.arena[name]), key.index());
            self.arena.free(name);
            self.keys.remove(key);
        }
    }

    /// The slot that holds the key's latest version, published now if need be.
    pub(super) fn expose(&mut self, key: Handle) -> Option<SlotAddress> {
        self.live_slot(key).or_else(|| self.publish(key, None))
    }

    fn live_slot(&self, key: Handle) -> Option<SlotAddress> {
        self.keys[key]
            .slot
            .filter(|&slot| self.mirror.is_live(slot))
    }

    fn publish(&mut self, handle: Handle, previous: Option<SlotAddress>) -> Option<SlotAddress> {
        let key = &mut self.keys[handle];
        let version = &self.versions[key.latest?];
        let mut timestamp = [0; Timestamp::ENCODED_BYTES];
        version.timestamp.encode(&mut Writer::new(&mut timestamp));
        let image = [&timestamp, &self.arena[version.body]];
        key.slot = self.mirror.publish(previous, &self.arena[key.name], &image);
        key.slot
    }

    fn splice(&mut self, version: Handle, newer: Option<Handle>, older: Option<Handle>) {
        self.join(version, newer, Some(version));
        self.join(version, Some(version), older);
    }

    fn unlink(&mut self, version: Handle) {
        let Version { newer, older, .. } = self.versions[version];
        self.join(version, newer, older);
    }

    /// Makes two versions neighbours in the chain that `member` belongs to.
    fn join(&mut self, member: Handle, newer: Option<Handle>, older: Option<Handle>) {
        let Version { key, timestamp, .. } = self.versions[member];
        match newer {
            Some(newer) => self.versions[newer].older = older,
            None if timestamp.time == 0 => self.keys[key].pending = older,
            None => self.keys[key].latest = older,
        }
        if let Some(older) = older {
            self.versions[older].newer = newer;
        }
    }
}

/// The length of the [`Version::body`] that `change` makes.
pub(super) fn body_bytes(manifest: &[u8], change: Change<'_>) -> usize {
    manifest.len() + 1 + change.value.map_or(0, <[u8]>::len)
}
