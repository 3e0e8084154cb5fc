//! A node's settings and counters.

use core::alloc::Layout;

use txkit_base::{Carver, ConfigError, require};

use super::message::ENVELOPE_BYTES;
use super::window::Window;
use crate::configuration::Configuration;
use crate::entry::HEADER_BYTES;
use crate::ids::NodeId;
use crate::membership::Membership;

pub(super) const MAX_IN_FLIGHT: usize = 32;

/// The settings of one [`Node`](crate::Node). The sizes and times should be the same on all.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NodeConfig {
    /// This node.
    pub id: NodeId,
    /// The members that the cluster began with, the same on each of them and on every start. Empty
    /// for a node that is added later.
    pub founders: Membership,
    /// Random bits, different on each node and start. Storage that starts empty draws its
    /// incarnation from them, and would pass for the lost one if they were the same.
    pub seed: u64,
    /// The longest proposal, up to 256 MiB. Default 1 MiB.
    pub max_entry_bytes: usize,
    /// A message or record takes no further entry past this size. Default 1 MiB.
    pub max_batch_bytes: usize,
    /// Room for the entries that are not yet applied and stored, at 13 bytes more than each has.
    /// What is left keeps older ones for slow followers. Up to 2 GiB. Default 16 MiB.
    pub window_bytes: usize,
    /// The most entries in that room. Default 60,000.
    pub window_entries: u32,
    /// The most unacknowledged appends to one follower, from 1 to 32. Default 16.
    pub max_in_flight: usize,
    /// How often a leader speaks when it has nothing to say. Default 50 ms.
    pub heartbeat_ns: u64,
    /// A follower campaigns after between one and two times this long without a leader, and a
    /// leader steps down after this long without a quorum. Default 500 ms.
    pub election_ns: u64,
    /// If not 0, a leader that heard from a quorum within this time reads with no round trip. That
    /// is safe only if this long on any clock, pauses included, is less than `election_ns` on
    /// every other. A leader shortens its lease in proportion where followers have a shorter
    /// `election_ns`, and takes none from those that have 0 here. Default 0.
    pub lease_ns: u64,
}

impl NodeConfig {
    /// The defaults.
    pub fn new(id: NodeId, founders: Membership, seed: u64) -> Self {
        Self {
            id,
            founders,
            seed,
            max_entry_bytes: 1 << 20,
            max_batch_bytes: 1 << 20,
            window_bytes: 16 << 20,
            window_entries: 60_000,
            max_in_flight: 16,
            heartbeat_ns: 50_000_000,
            election_ns: 500_000_000,
            lease_ns: 0,
        }
    }

    /// The longest data of any entry, the node's own included.
    #[inline]
    pub(super) fn max_data_bytes(&self) -> usize {
        self.max_entry_bytes.max(Configuration::MAX_BYTES)
    }

    /// A buffer of this size holds any message or record, and any chunk of `max_batch_bytes`.
    pub fn max_message_bytes(&self) -> usize {
        let longest = self.max_data_bytes().saturating_add(HEADER_BYTES);
        longest
            .max(self.max_batch_bytes)
            .saturating_add(ENVELOPE_BYTES)
    }

    /// The memory that a node with these settings needs.
    pub fn layout(&self) -> Result<Layout, ConfigError> {
        require(
            self.max_entry_bytes.max(self.max_batch_bytes) <= 256 << 20,
            "max_entry_bytes and max_batch_bytes must be at most 256 MiB",
        )?;
        require(
            (self.max_entry_bytes + HEADER_BYTES..=2 << 30).contains(&self.window_bytes),
            "window_bytes must hold the longest entry, and be at most 2 GiB",
        )?;
        require(
            (1..=1 << 30).contains(&self.window_entries),
            "window_entries must be 1 to 2^30",
        )?;
        require(
            (1..=MAX_IN_FLIGHT).contains(&self.max_in_flight),
            "max_in_flight must be 1 to 32",
        )?;
        require(
            (1..=self.election_ns / 2).contains(&self.heartbeat_ns),
            "heartbeat_ns must be from 1 to half of election_ns",
        )?;
        require(
            self.lease_ns < self.election_ns,
            "lease_ns must be below election_ns",
        )?;
        let founders = self.founders.members();
        let is_founded =
            self.founders.get(self.id).is_some() && founders.iter().any(|member| member.is_voter());
        require(
            founders.is_empty() || (is_founded && !self.founders.is_joint()),
            "founders must be empty, or have this node and a voter",
        )?;
        Ok(Carver::measure(|carver| Window::carve(carver, self))?)
    }
}

txkit_base::counters! {
    /// What a node has done since it started.
    pub struct NodeCounters {
        /// Elections that it stood in, pre-votes not counted.
        elections: Total,
        /// Elections that it won.
        leaderships: Total,
        /// Times that it stepped down for want of a quorum.
        quorum_losses: Total,
        /// Appends sent.
        appends: Total,
        /// Of those, the ones made from stored records.
        stored_appends: Total,
        /// Times that a follower's refusal made it go back.
        refusals: Total,
        /// Times that it dropped entries that conflicted with its leader's.
        truncations: Total,
        /// Records handed out to be stored.
        records: Total,
        /// Snapshot chunks sent.
        chunks: Total,
        /// Snapshots restored.
        restores: Total,
        /// Reads that a lease let through.
        lease_reads: Total,
        /// Times that it took a new incarnation, because its storage may have gone back in time.
        reincarnations: Total,
        /// Vacant seats that it gave to nodes, as leader, once they had caught up.
        admissions: Total,
    }
}
