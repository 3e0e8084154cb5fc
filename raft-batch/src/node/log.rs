//! Adding and dropping entries, and the configurations that they carry.

use super::Node;
use super::peer::{Peer, Tracker};
use super::window::Room;
use crate::configuration::{Configuration, Seat};
use crate::entry::{Entry, EntryKind, HEADER_BYTES};
use crate::ids::{ClusterId, Index, Position};
use crate::membership::Membership;

#[derive(Debug)]
pub(super) struct Configurations {
    /// A configuration takes effect as soon as it is in the log.
    pub(super) latest: Configuration,
    /// Where `latest` is in the log, or 0 if it is known to be committed.
    pub(super) latest_index: Index,
    /// Whether this node could stand for election in the configuration before `latest`.
    pub(super) could_stand_before: bool,
    /// As of the last entry applied, for snapshots and truncations.
    pub(super) applied: Configuration,
    /// Where the entry is that drew the id in `latest`: 0 if a snapshot covers it, and past any
    /// log if there is none.
    founded_at: Index,
}

const NEVER: Index = Index(u64::MAX);

impl Configurations {
    pub(super) fn founding(founders: &Membership) -> Self {
        Self::committed(Configuration::new(
            ClusterId::NONE,
            founders.clone(),
            Seat::Unbound,
        ))
    }

    pub(super) fn committed(configuration: Configuration) -> Self {
        let is_founded = configuration.cluster.is_founded();
        Self {
            latest: configuration.clone(),
            latest_index: Index(0),
            could_stand_before: false,
            applied: configuration,
            founded_at: if is_founded { Index(0) } else { NEVER },
        }
    }

    #[cold]
    pub(super) fn apply(&mut self, entry: Entry<'_>) {
        self.applied = decode(entry);
    }
}

fn decode(entry: Entry<'_>) -> Configuration {
    Configuration::decode_entry(entry.data).expect("it was checked")
}

impl Node<'_> {
    /// Whether the entry that drew the cluster's id is known to be committed.
    #[inline]
    pub(super) fn is_cluster_certain(&self) -> bool {
        self.configurations.founded_at <= self.commit
    }

    #[inline]
    pub(super) fn commit_position(&self) -> Position {
        let position = self.window.position(self.commit);
        position.expect("the commit index is in the window")
    }

    /// The last entry that need not stay in memory.
    #[inline]
    pub(super) fn released(&self) -> Index {
        self.applied.min(self.writes.durable)
    }

    #[inline]
    pub(super) fn has_room(&self, data_bytes: usize, room: Room) -> bool {
        self.window
            .has_room(self.released(), 1, HEADER_BYTES + data_bytes, room)
    }

    /// Adds the next entry, for which there is room.
    #[inline]
    pub(super) fn append(&mut self, entry: Entry<'_>) {
        debug_assert!(entry.position.index == self.window.last().index + 1);
        self.window
            .push(entry.position.term, entry.kind, entry.data.len())
            .copy_from_slice(entry.data);
        if entry.kind == EntryKind::Membership {
            self.adopt_configuration(entry.position.index);
            self.align_peers();
        }
    }

    /// Makes the configuration in the entry at `index` the latest.
    #[cold]
    fn adopt_configuration(&mut self, index: Index) {
        let could_stand_before = self.may_stand_in(&self.configurations.latest);
        let configurations = &mut self.configurations;
        configurations.latest = decode(self.window.entry(index).expect("it is held"));
        configurations.latest_index = index;
        configurations.could_stand_before = could_stand_before;
        configurations.founded_at = configurations.founded_at.min(index);
    }

    /// Drops the entries after `last`.
    pub(super) fn truncate(&mut self, last: Index) {
        debug_assert!(last >= self.commit, "a committed entry is never dropped");
        if last >= self.window.last().index {
            return;
        }
        self.window.truncate(last);
        self.writes.truncate(last);
        self.following.verified = self.following.verified.min(last);
        self.counters.truncations += 1;
        if last < self.configurations.latest_index {
            self.revert_configuration();
        }
    }

    /// Finds the latest configuration among the entries that a truncation has left.
    #[cold]
    fn revert_configuration(&mut self) {
        self.configurations = Configurations::committed(self.configurations.applied.clone());
        for index in (self.applied.0 + 1..=self.window.last().index.0).map(Index) {
            if self.entry(index).expect("it is held").kind == EntryKind::Membership {
                self.adopt_configuration(index);
            }
        }
        self.align_peers();
    }

    pub(super) fn new_tracker(&self) -> Tracker {
        Tracker::new(
            self.window.last().index,
            self.leading.round,
            self.clock.now_ns(),
        )
    }

    /// Makes `peers`, and all else that depends on it, follow the latest configuration.
    pub(super) fn align_peers(&mut self) {
        let membership = self.configurations.latest.membership();
        self.peers.retain(|peer| membership.get(peer.id).is_some());
        for (place, member) in membership.members().iter().enumerate() {
            if self.peers.get(place).map(|peer| peer.id) != Some(member.id()) {
                let peer = Peer::new(member.id(), self.new_tracker());
                self.peers
                    .insert(place, peer)
                    .expect("both have the same bound");
            }
        }
        // Those who promised the lease may no longer be a quorum.
        self.leading.lease_until_ns = 0;
        self.review_standing();
    }
}
