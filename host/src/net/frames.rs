//! A byte queue of messages, each after its length.

use super::LinkError;
use super::link::Encode;

const HEADER_BYTES: usize = 4;
const FIRST_BYTES: usize = 256;

/// Grows to the most that it has had to hold, and then allocates no more.
#[derive(Default)]
pub(super) struct Frames {
    buffer: Vec<u8>,
    /// `buffer[start..end]` is queued.
    start: usize,
    end: usize,
}

impl Frames {
    pub(super) fn bytes(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    pub(super) fn consume(&mut self, bytes: usize) {
        self.start += bytes;
        if self.start == self.end {
            (self.start, self.end) = (0, 0);
        }
    }

    /// The free space after the queue, made at least `bytes` long.
    pub(super) fn spare(&mut self, bytes: usize) -> &mut [u8] {
        if self.buffer.len() - self.end < bytes {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() - self.end < bytes {
            self.buffer
                .resize((self.end + bytes).next_power_of_two().max(FIRST_BYTES), 0);
        }
        &mut self.buffer[self.end..]
    }

    /// Queues the first `bytes` of the spare space.
    pub(super) fn commit(&mut self, bytes: usize) {
        self.end += bytes;
    }

    pub(super) fn push_raw(&mut self, bytes: &[u8]) {
        self.spare(bytes.len())[..bytes.len()].copy_from_slice(bytes);
        self.commit(bytes.len());
    }

    pub(super) fn pop_raw<const N: usize>(&mut self) -> Option<[u8; N]> {
        let bytes = *self.bytes().first_chunk()?;
        self.consume(N);
        Some(bytes)
    }

    /// Queues the message that `encode` writes in place. False if it has none.
    pub(super) fn push(&mut self, limit: usize, encode: Encode<'_>) -> Result<bool, LinkError> {
        let mut room = 0;
        loop {
            let (header, body) = self.spare(HEADER_BYTES + room).split_at_mut(HEADER_BYTES);
            let offered = body.len().min(limit);
            match encode(&mut body[..offered]) {
                Ok(None) => return Ok(false),
                Ok(Some(len)) if len <= offered => {
                    header.copy_from_slice(&(len as u32).to_le_bytes());
                    self.commit(HEADER_BYTES + len);
                    return Ok(true);
                }
                Err(short) if (offered + 1..=limit).contains(&short.needed) => room = short.needed,
                Ok(Some(bytes)) => {
                    return Err(LinkError::TooLarge {
                        bytes,
                        limit: offered,
                    });
                }
                Err(short) => {
                    return Err(LinkError::TooLarge {
                        bytes: short.needed,
                        limit,
                    });
                }
            }
        }
    }

    /// The first message, if all of it is here.
    pub(super) fn front(&self, limit: usize) -> Result<Option<&[u8]>, LinkError> {
        let Some((header, rest)) = self.bytes().split_first_chunk() else {
            return Ok(None);
        };
        match u32::from_le_bytes(*header) as usize {
            bytes if bytes > limit => Err(LinkError::TooLarge { bytes, limit }),
            bytes => Ok(rest.get(..bytes)),
        }
    }

    /// Takes the first message, if all of it is here.
    pub(super) fn pop(&mut self, limit: usize) -> Result<Option<&[u8]>, LinkError> {
        let Some(len) = self.front(limit)?.map(<[u8]>::len) else {
            return Ok(None);
        };
        let body = self.start + HEADER_BYTES;
        self.consume(HEADER_BYTES + len);
        Ok(Some(&self.buffer[body..body + len]))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::super::link::copying;
    use super::*;

    proptest! {
        #[test]
        fn messages_survive_any_split(messages in vec(vec(any::<u8>(), 0..600), 0..8), piece in 1..700usize) {
            let (mut output, mut input) = (Frames::default(), Frames::default());
            for message in &messages {
                prop_assert!(output.push(600, &mut copying(message)).unwrap());
            }
            let mut received = Vec::new();
            for bytes in output.bytes().chunks(piece) {
                input.push_raw(bytes);
                while let Some(message) = input.pop(600).unwrap() {
                    received.push(message.to_vec());
                }
            }
            prop_assert_eq!(received, messages);
        }
    }

    #[test]
    fn a_length_over_the_limit_is_refused_before_its_body_arrives() {
        let mut input = Frames::default();
        input.push_raw(&[11, 0, 0, 0]);
        assert!(matches!(
            input.pop(10),
            Err(LinkError::TooLarge {
                bytes: 11,
                limit: 10
            })
        ));
    }
}
