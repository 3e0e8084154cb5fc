//! Followers that need what is no longer in memory.

use txkit_base::{BufferTooSmall, Transmit, Writer};

use super::message::Dialect;
use super::peer::{Flow, Peer};
use super::{Node, Role};
use crate::ids::{Index, NodeId, Position};
use crate::stored::{Chunk, Record};

/// Something stored that a follower needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fetch {
    /// The follower.
    pub to: NodeId,
    /// What it needs.
    pub wanted: Wanted,
}

/// What a follower needs. If it is no longer stored, send the first chunk of the latest snapshot.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Wanted {
    /// The latest record that has this entry, for [`Node::transmit_record`].
    Entry(Index),
    /// The first chunk of the latest snapshot.
    Snapshot,
    /// That snapshot from this offset, for [`Node::transmit_chunk`].
    Chunk(Position, u64),
}

impl Node<'_> {
    /// The next thing to read from storage. Answer when convenient: the node goes on meanwhile, and
    /// asks again if no answer comes.
    pub fn poll_fetch(&mut self) -> Option<Fetch> {
        if self.role != Role::Leader {
            return None;
        }
        let mut peers = self.peers.iter().enumerate();
        let (place, wanted) =
            peers.find_map(|(place, peer)| Some((place, self.wanted_by(peer)?)))?;
        let peer = &mut self.peers[place];
        peer.tracker.paused_until_ns = Some(self.clock.after(self.config.election_ns));
        Some(Fetch {
            to: peer.id,
            wanted,
        })
    }

    fn wanted_by(&self, peer: &Peer) -> Option<Wanted> {
        if !self.wants_entries(peer) {
            return None;
        }
        let sent = peer.tracker.sent;
        match peer.tracker.flow {
            Flow::Snapshot { position, offset } => Some(Wanted::Chunk(position, offset)),
            // Records from before a restored snapshot may be of a branch that it replaced.
            _ if sent < self.writes.restored => Some(Wanted::Snapshot),
            _ if sent < self.window.base().index => Some(Wanted::Entry(sent + 1)),
            _ => None,
        }
    }

    fn led_place(&self, id: NodeId) -> Option<usize> {
        self.place_of(id)
            .filter(|_| self.role == Role::Leader && id != self.config.id)
    }

    /// Encodes an append for `to` from a stored record, whose entries up to `valid_through` no later
    /// record has replaced. `None` if it no longer needs them.
    pub fn transmit_record(
        &mut self,
        now_ns: u64,
        to: NodeId,
        record: &Record<'_>,
        valid_through: Index,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<NodeId>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let Some(place) = self.led_place(to) else {
            return Ok(None);
        };
        // What has left the window is committed, and so cannot have changed since it was read.
        let last = valid_through
            .min(record.entries().last)
            .min(self.window.base().index);
        let tracker = &self.peers[place].tracker;
        let entries = record.entries().after(tracker.sent);
        if entries.previous.index != tracker.sent
            || !(self.writes.restored..last).contains(&tracker.sent)
            || tracker.is_sending_snapshot()
        {
            return Ok(None);
        }
        let mut out = Writer::new(buffer);
        let header = self.header(to, Dialect::Plain);
        header.encode_append(self.commit, entries.previous, &mut out);
        let excess = entries.after(last).bytes.len();
        out.bytes(&entries.bytes[..entries.bytes.len() - excess]);
        let len = out.finish()?;
        self.note_append(place, last);
        self.counters.stored_appends += 1;
        Ok(Some(Transmit::new(to, len)))
    }

    /// Encodes a piece of a stored snapshot for `to`, of at most `max_batch_bytes`. `None` if it no
    /// longer needs that.
    pub fn transmit_chunk(
        &mut self,
        now_ns: u64,
        to: NodeId,
        chunk: Chunk<'_>,
        buffer: &mut [u8],
    ) -> Result<Option<Transmit<NodeId>>, BufferTooSmall> {
        self.clock.observe(now_ns);
        let Some(place) = self.led_place(to) else {
            return Ok(None);
        };
        let position = chunk.snapshot;
        if position.index <= self.peers[place].tracker.matched || position.index > self.commit {
            return Ok(None);
        }
        let mut out = Writer::new(buffer);
        self.header(to, Dialect::Plain)
            .encode_chunk(chunk, &mut out);
        let len = out.finish()?;
        let offset = chunk.offset;
        let tracker = &mut self.peers[place].tracker;
        tracker.enter(Flow::Snapshot { position, offset }, tracker.matched);
        tracker.paused_until_ns = Some(self.clock.after(self.config.election_ns));
        self.counters.chunks += 1;
        Ok(Some(Transmit::new(to, len)))
    }

    pub(super) fn on_chunk_ack(&mut self, place: usize, index: Index, offset: u64) {
        let tracker = &mut self.peers[place].tracker;
        if let Flow::Snapshot {
            position,
            offset: sent,
        } = tracker.flow
            && position.index == index
            && sent != offset
        {
            tracker.enter(Flow::Snapshot { position, offset }, tracker.matched);
        }
    }
}
