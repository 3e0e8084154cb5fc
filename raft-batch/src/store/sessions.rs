//! Each client's latest request and its results, so that a retry takes effect once.
//!
//! Sessions change only as entries are applied, so every replica evicts the same ones.

use txkit_base::{Carver, Handle, HashIndex, Link, List, MemoryError, PeerId, Slab, Writer};

use super::ReplicaConfig;
use super::cells::{Blob, Cells, Pieces, cells_for};
use crate::ids::Term;
use crate::wire::Tag;

/// A request that this node has put in the log, and where its results should go.
#[derive(Clone, Copy, Debug)]
pub(super) struct Staged {
    /// In any later term, this says nothing: another leader may have dropped the entry.
    pub(super) term: Term,
    pub(super) tag: Tag,
    pub(super) peer: PeerId,
}

#[derive(Debug)]
pub(super) struct Session {
    link: Link,
    id: u64,
    /// That of its latest applied request, whose results follow. Requests start above 0.
    pub(super) sequence: u64,
    results: Blob,
    /// This node's own, and in no snapshot.
    pub(super) staged: Option<Staged>,
}

impl AsMut<Link> for Session {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}

#[derive(Debug)]
pub(super) struct Sessions<'m> {
    cells: Cells<'m>,
    pub(super) sessions: Slab<'m, Session>,
    /// Ids are well mixed, so each is its own hash.
    index: HashIndex<'m>,
    /// Every session, from the least recently used. Only applying an entry moves one.
    by_use: List,
    pub(super) evicted: u64,
}

impl<'m> Sessions<'m> {
    pub(super) fn carve(
        carver: &mut Carver<'m>,
        config: &ReplicaConfig,
    ) -> Result<Self, MemoryError> {
        Ok(Self {
            cells: Cells::carve(carver, config.session_bytes)?,
            sessions: Slab::carve(carver, config.max_sessions)?,
            index: HashIndex::carve(carver, config.max_sessions)?,
            by_use: List::default(),
            evicted: 0,
        })
    }

    #[inline]
    pub(super) fn find(&self, id: u64) -> Option<Handle> {
        self.index.find(id, |place| {
            let (handle, session) = self.sessions.at(place)?;
            (session.id == id).then_some(handle)
        })
    }

    /// The results of that request, if it is its session's latest.
    #[inline]
    pub(super) fn results(&self, tag: Tag) -> Option<Pieces<'_>> {
        let session = &self.sessions[self.find(tag.session)?];
        (session.sequence == tag.sequence)
            .then(|| self.cells.pieces(session.results, 0..usize::MAX))
    }

    /// Makes the session the last to be evicted, and makes it first if there is none.
    pub(super) fn open(&mut self, id: u64) -> Handle {
        let handle = self.find(id).unwrap_or_else(|| self.insert(id));
        self.by_use.remove(&mut self.sessions, handle);
        self.by_use.push_back(&mut self.sessions, handle);
        handle
    }

    fn insert(&mut self, id: u64) -> Handle {
        if self.sessions.vacancies() == 0 {
            self.evict();
        }
        let session = Session {
            link: Link::default(),
            id,
            sequence: 0,
            results: Blob::default(),
            staged: None,
        };
        let handle = self.sessions.insert(session).expect("room was made");
        self.index.insert(id, handle.index());
        handle
    }

    /// Keeps a session's latest results. If they could never fit, the session goes instead.
    #[inline]
    pub(super) fn record(&mut self, handle: Handle, sequence: u64, results: &[u8]) {
        // Off the list, it cannot be evicted to make room for itself.
        self.by_use.remove(&mut self.sessions, handle);
        if cells_for(results.len()) > self.cells.capacity() {
            // A retry then finds no session, and so still cannot run again.
            return self.remove(handle);
        }
        self.cells.free(self.sessions[handle].results);
        let stored = loop {
            match self.cells.store([results, &[]]) {
                Some(stored) => break stored,
                None => self.evict(),
            }
        };
        let session = &mut self.sessions[handle];
        session.sequence = sequence;
        session.results = stored;
        self.by_use.push_back(&mut self.sessions, handle);
    }

    pub(super) fn close(&mut self, handle: Handle) {
        self.by_use.remove(&mut self.sessions, handle);
        self.remove(handle);
    }

    fn evict(&mut self) {
        let oldest = self
            .by_use
            .pop_front(&mut self.sessions)
            .expect("something holds the room");
        self.remove(oldest);
        self.evicted += 1;
    }

    fn remove(&mut self, handle: Handle) {
        let session = self.sessions.remove(handle).expect("it was listed");
        let was_indexed = self.index.remove(session.id, handle.index());
        debug_assert!(was_indexed);
        self.cells.free(session.results);
    }

    pub(super) fn clear(&mut self) {
        while let Some(handle) = self.by_use.pop_front(&mut self.sessions) {
            self.remove(handle);
        }
        debug_assert!(self.sessions.is_empty() && self.cells.used == 0);
    }

    /// Each session's id, sequence number and results, the next to be evicted first.
    pub(super) fn encode(&self, out: &mut Writer<'_>) {
        let mut next = self.by_use.front();
        while let Some(handle) = next {
            let session = &self.sessions[handle];
            let results = self.cells.pieces(session.results, 0..usize::MAX);
            out.u64(session.id);
            out.u64(session.sequence);
            out.u32(results.len as u32);
            results.write_to(out);
            next = session.link.next();
        }
    }
}
