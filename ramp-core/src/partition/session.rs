//! What a partition remembers of each client, so that a few numbers can refuse any old prepare.

use txkit_base::{Carver, Handle, Link, List, MemoryError, Slab};

use crate::wire::{Progress, Standing};

#[derive(Debug, Default)]
struct Session {
    link: Link,
    progress: Progress,
    /// No prepare below this sequence number is accepted.
    floor: u64,
    /// A write below this number that is not on record may have committed. At most `floor`.
    doubt_below: u64,
}

impl AsMut<Link> for Session {
    fn as_mut(&mut self) -> &mut Link {
        &mut self.link
    }
}

/// The sessions, named by tokens. A token that is gone refuses everything.
#[derive(Debug)]
pub(super) struct Sessions<'m> {
    sessions: Slab<'m, Session>,
    by_use: List,
    pub(super) evicted: u64,
}

impl<'m> Sessions<'m> {
    pub(super) fn carve(carver: &mut Carver<'m>, capacity: u32) -> Result<Self, MemoryError> {
        Ok(Self {
            sessions: Slab::carve(carver, capacity)?,
            by_use: List::default(),
            evicted: 0,
        })
    }

    /// The token `resume` if its session is still here, or else a new one.
    pub(super) fn open(&mut self, resume: Option<u64>) -> u64 {
        if let Some(token) = resume.filter(|&token| self.touch(token).is_some()) {
            return token;
        }
        if self.sessions.vacancies() == 0 {
            let oldest = self
                .by_use
                .pop_front(&mut self.sessions)
                .expect("a full table has one");
            self.sessions.remove(oldest);
            self.evicted += 1;
        }
        let handle = self
            .sessions
            .insert(Session::default())
            .expect("room was made");
        self.by_use.push_back(&mut self.sessions, handle);
        handle.to_bits()
    }

    /// Notes the client's `progress`, and says whether an unrecorded prepare may be accepted.
    pub(super) fn admit(&mut self, token: u64, sequence: u64, progress: Progress) -> bool {
        self.touch(token).is_some_and(|session| {
            let known = &mut session.progress;
            known.known_from = known.known_from.max(progress.known_from);
            known.done_below = known.done_below.max(progress.done_below);
            sequence >= session.floor.max(known.done_below)
        })
    }

    /// Refuses an unrecorded write for good, and says what its client may conclude.
    pub(super) fn refuse(&mut self, token: u64, sequence: u64) -> Standing {
        let Some(session) = self.get_mut(token) else {
            return Standing::Forgotten;
        };
        session.floor = session.floor.max(sequence.saturating_add(1));
        if sequence < session.doubt_below {
            Standing::Forgotten
        } else {
            Standing::Refused
        }
    }

    /// Refuses for good a write that may have been visible, without the client knowing.
    pub(super) fn doubt(&mut self, token: u64, sequence: u64) {
        if let Some(session) = self.get_mut(token) {
            session.doubt_below = session.doubt_below.max(sequence.saturating_add(1));
            session.floor = session.floor.max(session.doubt_below);
        }
    }

    /// Whether the client has seen every participant finish the write.
    pub(super) fn is_confirmed(&self, token: u64, sequence: u64) -> bool {
        let session = Handle::from_bits(token).and_then(|handle| self.sessions.get(handle));
        session.is_some_and(|session| {
            (session.progress.known_from..session.progress.done_below).contains(&sequence)
        })
    }

    fn get_mut(&mut self, token: u64) -> Option<&mut Session> {
        self.sessions.get_mut(Handle::from_bits(token)?)
    }

    fn touch(&mut self, token: u64) -> Option<&mut Session> {
        let handle =
            Handle::from_bits(token).filter(|&handle| self.sessions.get(handle).is_some())?;
        self.by_use.remove(&mut self.sessions, handle);
        self.by_use.push_back(&mut self.sessions, handle);
        self.sessions.get_mut(handle)
    }
}
