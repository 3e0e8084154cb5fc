//! Followers that need what is no longer in memory.

use txkit_base::{BufferTooSmall, Transmit, Writer};

use super::leader::Flow;
use super::{Node, Role};
use crate::entry::Entries;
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
        let peers = self
            .peers
            .iter()
            .enumerate()
            .filter(|(_, peer)| self.role == Role::Leader && self.wants_entries(peer));
        let (place, wanted) = peers
            .filter_map(|(place, peer)| match peer.flow {
                Flow::Snapshot(snapshot, offset) => Some((place, Wanted::Chunk(snapshot, offset))),
                _ if peer.sent < self.disk.restored => Some((place, Wanted::Snapshot)),
                _ => (peer.sent < self.window.base().index)
                    .then_some((place, Wanted::Entry(peer.sent + 1))),
            })
            .next()?;
        self.peers[place].paused_until_ns = Some(self.clock.after(self.config.election_ns));
        Some(Fetch {
            to: self.peers[place].id,
            wanted,
        })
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
        let (peer, last) = (
            &self.peers[place],
            valid_through
                .min(record.entries().last)
                .min(self.window.base().index),
        );
        let entries = record.entries().after(peer.sent);
        if entries.previous.index != peer.sent
            || !(self.disk.restored..last).contains(&peer.sent)
            || matches!(peer.flow, Flow::Snapshot(..))
        {
            return Ok(None);
        }
        let (
            Entries {
                previous, bytes, ..
            },
            mut out,
        ) = (entries, Writer::new(buffer));
        self.header(to)
            .encode_append(self.commit, previous, &mut out);
        out.bytes(&bytes[..bytes.len() - entries.after(last).bytes.len()]);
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
        let is_needed = |&place: &usize| {
            self.peers[place].matched < chunk.snapshot.index && chunk.snapshot.index <= self.commit
        };
        let Some(place) = self.led_place(to).filter(is_needed) else {
            return Ok(None);
        };
        let mut out = Writer::new(buffer);
        self.header(to).encode_chunk(chunk, &mut out);
        let (len, peer) = (out.finish()?, &mut self.peers[place]);
        peer.enter(Flow::Snapshot(chunk.snapshot, chunk.offset), peer.matched);
        peer.paused_until_ns = Some(self.clock.after(self.config.election_ns));
        self.counters.chunks += 1;
        Ok(Some(Transmit::new(to, len)))
    }

    pub(super) fn on_chunk_ack(&mut self, place: usize, index: Index, offset: u64) {
        let peer = &mut self.peers[place];
        match peer.flow {
            Flow::Snapshot(snapshot, sent) if snapshot.index == index && sent != offset => {
                peer.enter(Flow::Snapshot(snapshot, offset), peer.matched)
            }
            _ => {}
        }
    }
}
