//! Adding and dropping entries, and the memberships that they carry.

use super::Node;
use super::leader::Peer;
use super::window::Room;
use crate::entry::{Entry, EntryKind, HEADER_BYTES};
use crate::ids::Index;
use crate::membership::Membership;

/// A membership takes effect as soon as it is in the log. A leader adds one only after the one
/// before is committed, so a truncation can remove no more than the latest.
#[derive(Debug)]
pub(super) struct Memberships {
    pub(super) latest: Membership,
    /// Where `latest` is in the log, or 0 if it is known to be committed.
    pub(super) latest_index: Index,
    pub(super) previous: Membership,
    /// As of the last entry applied, for snapshots.
    pub(super) applied: Membership,
}

impl Memberships {
    pub(super) fn new(committed: &Membership) -> Self {
        Self {
            latest: committed.clone(),
            latest_index: Index(0),
            previous: committed.clone(),
            applied: committed.clone(),
        }
    }
}

impl Node<'_> {
    /// The last entry that need not stay in memory.
    #[inline]
    pub(super) fn released(&self) -> Index {
        self.applied.min(self.disk.durable)
    }

    #[inline]
    pub(super) fn has_room(&self, data_bytes: usize, room: Room) -> bool {
        self.window
            .has_room(self.released(), 1, HEADER_BYTES + data_bytes, room)
    }

    /// Adds the next entry, for which there is room.
    #[inline]
    pub(super) fn append(&mut self, entry: Entry<'_>) {
        self.window
            .push(entry.position.term, entry.kind, entry.data.len())
            .copy_from_slice(entry.data);
        if entry.kind == EntryKind::Membership {
            self.adopt_membership(entry);
        }
    }

    #[cold]
    fn adopt_membership(&mut self, entry: Entry<'_>) {
        let (cluster, membership) = entry.membership().expect("it was checked");
        let memberships = &mut self.memberships;
        memberships.previous = core::mem::replace(&mut memberships.latest, membership);
        (memberships.latest_index, self.cluster) = (entry.position.index, cluster);
        self.align_peers();
    }

    /// Drops the entries after `last`, none of which is committed.
    pub(super) fn truncate(&mut self, last: Index) {
        if last >= self.window.last().index {
            return;
        }
        self.window.truncate(last);
        self.disk.truncate(last);
        self.following.verified = self.following.verified.min(last);
        self.counters.truncations += 1;
        let memberships = &mut self.memberships;
        if last < memberships.latest_index {
            let committed = if last == self.applied {
                &memberships.applied
            } else {
                &memberships.previous
            };
            (memberships.latest, memberships.latest_index) = (committed.clone(), Index(0));
            self.align_peers();
        }
        if last.0 == 0 {
            self.cluster = 0;
        }
    }

    /// Makes `peers` follow the latest membership.
    pub(super) fn align_peers(&mut self) {
        let (members, last) = (self.memberships.latest.members(), self.window.last().index);
        self.peers
            .retain(|peer| members.iter().any(|member| member.id() == peer.id));
        for (place, member) in members.iter().enumerate() {
            if self
                .peers
                .get(place)
                .is_none_or(|peer| peer.id != member.id())
            {
                self.peers
                    .insert(place, Peer::new(member.id(), last))
                    .expect("both have the same bound");
            }
        }
        // Those who promised the lease may no longer be a quorum.
        self.leading.lease_until_ns = 0;
    }
}
