//! The records that a replica asks its caller to store.

use txkit_base::{BufferTooSmall, DecodeError, Reader, Writer, checksum};

use crate::object::Object;
use crate::replica::Replica;
use crate::report::{RECORD, Report, decode_header, encode_header};

/// The whole length (8), and the checksum of what follows (8).
pub(crate) const SEAL_BYTES: usize = 16;

/// A record that `poll_persist` has put at the start of the caller's buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Persist {
    /// For `handle_persisted`. It rises by one, from 1 at each start.
    pub sequence: u64,
    /// Its length.
    pub len: usize,
}

impl<O: Object> Replica<'_, O> {
    /// The next record, with as many of the objects that have changed as fit in `buffer`. Append it to a
    /// log. Once this has given `None`, the records so far hold every commit.
    pub fn poll_persist(&mut self, buffer: &mut [u8]) -> Result<Option<Persist>, BufferTooSmall> {
        let (room, mut out) = (Self::room(buffer)?, Writer::new(buffer));
        if self.parts.unsaved.is_empty() || self.is_stopped {
            return Ok(None);
        }
        self.sequence += 1;
        out.bytes(&[0; SEAL_BYTES]);
        encode_header(RECORD, &self.config, &mut out);
        while out.position() <= room
            && let Some(object) = self.parts.unsaved.pop()
        {
            self.report(object).encode(&mut out);
            self.parts.hot[object as usize].is_noted = false;
            let saved = &mut self.parts.saved[object as usize];
            saved.settle(self.persisted);
            saved
                .pending
                .get_or_insert((self.sequence, self.parts.hot[object as usize].state));
            saved.last = self.sequence;
            let cold = &mut self.parts.cold[object as usize];
            if cold.is_frozen && cold.saved_in == 0 {
                cold.saved_in = self.sequence;
            }
        }
        let len = out.finish()?;
        let seal = [len as u64, checksum(&buffer[SEAL_BYTES..len])].map(u64::to_le_bytes);
        buffer[..SEAL_BYTES].copy_from_slice(seal.as_flattened());
        Ok(Some(Persist {
            sequence: self.sequence,
            len,
        }))
    }

    /// All records up to `sequence` are durable.
    pub fn handle_persisted(&mut self, now_ns: u64, sequence: u64) {
        self.clock.observe(now_ns);
        let (own, mut from) = (1 << self.config.id, 0);
        self.persisted = self.persisted.max(sequence.min(self.sequence));
        while !self.is_stopped
            && let Some(object) = self.parts.frozen.first_from(from)
        {
            let cold = &self.parts.cold[object as usize];
            if cold.heard & own == 0 && (1..=sequence).contains(&cold.saved_in) {
                self.on_durable_freeze(object);
            }
            from = object + 1;
        }
    }

    /// Has the next records hold every object. Once they are durable, all earlier ones can go.
    pub fn persist_all(&mut self) {
        (0..self.config.objects).for_each(|object| self.note_unsaved(object));
    }

    /// Takes the record at the start of `bytes`, and gives its length. Give all that are stored, in
    /// order, to a new replica. One that is torn or damaged is an error, and changes nothing.
    pub fn recover(&mut self, bytes: &[u8]) -> Result<usize, DecodeError> {
        let mut seal = Reader::new(bytes);
        let (len, sum) = (
            usize::try_from(seal.u64()?).unwrap_or(usize::MAX),
            seal.u64()?,
        );
        let mut input = Reader::new(seal.bytes(len.saturating_sub(SEAL_BYTES))?);
        if checksum(input.rest()) != sum {
            return Err(DecodeError::Invalid("checksum"));
        }
        decode_header(RECORD, &self.config, &mut input)?;
        Report::check_all(&self.kind, self.config.objects, input, |_| Ok(()))?;
        while !input.rest().is_empty() {
            let Report {
                object,
                epoch,
                agreed,
                committed,
                state,
                frozen,
            } = Report::<O>::decode(&mut input)?;
            self.proposals(object).fill(None);
            self.begin_epoch(object, epoch, agreed, committed);
            self.parts.hot[object as usize].state = state;
            // What was read may not be durable yet, so all of it is stored again before it is told.
            frozen.into_iter().for_each(|txn| self.freeze(object, txn));
        }
        Ok(len)
    }
}
