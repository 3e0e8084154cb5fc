//! What a partition remembers of each client, so that a few numbers can refuse any old prepare.

use txkit_base::{Carver, DecodeError, Handle, Link, List, MemoryError, Reader, Slab};

use super::RecoverError;
use super::items::{VERSION, tag};
use super::journal::Journal;
use crate::wire::{Progress, Standing};

#[derive(Debug, Default)]
struct Session {
    link: Link,
    /// Its place in the low half, and in the high one how many sessions have had that place.
    token: u64,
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

impl Session {
    fn numbers(&self) -> [u64; 4] {
        let Progress {
            known_from,
            done_below,
        } = self.progress;
        [known_from, done_below, self.floor, self.doubt_below]
    }

    /// The name has its place, high byte first, so that the items come back in the order of places.
    #[inline]
    fn save(&self, journal: &mut Journal<'_>) {
        journal.put(tag::SESSION, &(self.token as u32).to_be_bytes(), |out| {
            out.u8(VERSION);
            out.u32((self.token >> 32) as u32);
            self.numbers()
                .into_iter()
                .for_each(|number| out.u64(number));
        });
    }

    #[inline]
    fn change(&mut self, journal: &mut Journal<'_>, change: impl FnOnce(&mut Self)) {
        let before = self.numbers();
        change(self);
        if self.numbers() != before {
            self.save(journal);
        }
    }
}

/// The sessions, named by tokens. A token that is gone refuses everything.
#[derive(Debug)]
pub(super) struct Sessions<'m> {
    /// A place is never vacated, only taken over.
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
    pub(super) fn open(&mut self, resume: Option<u64>, journal: &mut Journal<'_>) -> u64 {
        if let Some(token) = resume.filter(|&token| self.touch(token).is_some()) {
            return token;
        }
        let handle = self.sessions.insert(Session::default()).unwrap_or_else(|| {
            self.evicted += 1;
            let oldest = self.by_use.pop_front(&mut self.sessions);
            oldest.expect("a full table has one")
        });
        let session = &mut self.sessions[handle];
        let generation = ((session.token >> 32) as u32).wrapping_add(1).max(1);
        let token = u64::from(generation) << 32 | u64::from(handle.index());
        *session = Session {
            token,
            ..Session::default()
        };
        session.save(journal);
        self.by_use.push_back(&mut self.sessions, handle);
        token
    }

    /// `name` is past the tag, and `value` past the version.
    pub(super) fn recover(
        &mut self,
        mut name: Reader<'_>,
        mut value: Reader<'_>,
    ) -> Result<(), RecoverError> {
        let place = u32::from_be_bytes(name.array()?);
        let session = Session {
            link: Link::default(),
            token: u64::from(value.u32()?) << 32 | u64::from(place),
            progress: Progress {
                known_from: value.u64()?,
                done_below: value.u64()?,
            },
            floor: value.u64()?,
            doubt_below: value.u64()?,
        };
        name.finish().and(value.finish())?;
        if place as usize != self.sessions.len() {
            return Err(DecodeError::Invalid("order of items").into());
        }
        let handle = self.sessions.insert(session);
        let handle = handle.ok_or(RecoverError::TooLarge)?;
        self.by_use.push_back(&mut self.sessions, handle);
        Ok(())
    }

    /// Notes the client's `progress`, and says whether an unrecorded prepare may be accepted.
    pub(super) fn admit(
        &mut self,
        token: u64,
        sequence: u64,
        progress: Progress,
        journal: &mut Journal<'_>,
    ) -> bool {
        self.touch(token).is_some_and(|session| {
            session.change(
                journal,
                |Session {
                     progress: known, ..
                 }| {
                    known.known_from = known.known_from.max(progress.known_from);
                    known.done_below = known.done_below.max(progress.done_below);
                },
            );
            sequence >= session.floor.max(session.progress.done_below)
        })
    }

    /// Refuses an unrecorded write for good, and says what its client may conclude.
    pub(super) fn refuse(
        &mut self,
        token: u64,
        sequence: u64,
        journal: &mut Journal<'_>,
    ) -> Standing {
        let Some(handle) = self.find(token) else {
            return Standing::Forgotten;
        };
        let session = &mut self.sessions[handle];
        session.change(journal, |session| {
            session.floor = session.floor.max(sequence.saturating_add(1));
        });
        if sequence < session.doubt_below {
            Standing::Forgotten
        } else {
            Standing::Refused
        }
    }

    /// Refuses for good a write that may have been visible, without the client knowing.
    pub(super) fn doubt(&mut self, token: u64, sequence: u64, journal: &mut Journal<'_>) {
        if let Some(handle) = self.find(token) {
            self.sessions[handle].change(journal, |session| {
                session.doubt_below = session.doubt_below.max(sequence.saturating_add(1));
                session.floor = session.floor.max(session.doubt_below);
            });
        }
    }

    /// Whether the client has seen every participant finish the write.
    pub(super) fn is_confirmed(&self, token: u64, sequence: u64) -> bool {
        self.find(token).is_some_and(|handle| {
            let progress = self.sessions[handle].progress;
            (progress.known_from..progress.done_below).contains(&sequence)
        })
    }

    #[inline]
    fn find(&self, token: u64) -> Option<Handle> {
        let (handle, session) = self.sessions.at(token as u32)?;
        (session.token == token).then_some(handle)
    }

    fn touch(&mut self, token: u64) -> Option<&mut Session> {
        let handle = self.find(token)?;
        self.by_use.remove(&mut self.sessions, handle);
        self.by_use.push_back(&mut self.sessions, handle);
        self.sessions.get_mut(handle)
    }
}
