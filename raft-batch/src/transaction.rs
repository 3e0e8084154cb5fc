//! Operations and their results, with their wire forms.

use txkit_base::{DecodeError, Reader, Writer};

/// The length that stands for no value.
const ABSENT: u32 = u32::MAX;
/// A result's status (1), the place of the operation at fault (2), and its body's length (4).
pub(crate) const RESULT_BYTES: usize = 7;
/// The status of a transaction that committed. Any other is a [`Reason`].
pub(crate) const COMMITTED: u8 = 0;

/// The kinds of operation. A delete is a put of no value.
const GET: u8 = 0;
const PUT: u8 = 1;
const ADD: u8 = 2;
const CHECK: u8 = 3;
const CHECK_START: u8 = 4;

/// One step of a transaction. Each sees the steps before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Operation<'b> {
    /// Gives the key's value.
    Get(&'b [u8]),
    /// Sets the key to the value.
    Put(&'b [u8], &'b [u8]),
    /// Removes the key.
    Delete(&'b [u8]),
    /// Adds to the key's value, a 64-bit decimal number, and gives the sum. A missing key counts as 0.
    Add(&'b [u8], i64),
    /// Fails the transaction unless the key has that value, or for `None` is missing.
    Check(&'b [u8], Option<&'b [u8]>),
    /// Fails the transaction unless the key has a value that starts with those bytes, such as a version.
    CheckStart(&'b [u8], &'b [u8]),
}

/// How the transactions of one request relate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bulk {
    /// Each commits or fails by itself, and sees those before it that committed. They share one
    /// reply: after one that fails with [`Reason::ReplyTooLarge`] none runs, so that they can be sent
    /// again in the same order.
    Separate,
    /// If one fails, none commits.
    AllOrNothing,
}

/// The largest things that a cluster accepts. They are the same on every node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The longest key. Default 1,024.
    pub max_key_bytes: u16,
    /// The longest value. Default 1 MiB.
    pub max_value_bytes: u32,
    /// The most operations in one request. An empty transaction counts as one. Default 16,384.
    pub max_operations: u16,
    /// The longest request, and the longest reply. Up to 64 MiB. Default 2 MiB.
    pub max_request_bytes: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            max_key_bytes: 1024,
            max_value_bytes: 1 << 20,
            max_operations: 1 << 14,
            max_request_bytes: 2 << 20,
        }
    }
}

impl Limits {
    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        out.u16(self.max_key_bytes);
        out.u32(self.max_value_bytes);
        out.u16(self.max_operations);
        out.u32(self.max_request_bytes);
    }

    pub(crate) fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok(Self {
            max_key_bytes: input.u16()?,
            max_value_bytes: input.u32()?,
            max_operations: input.u16()?,
            max_request_bytes: input.u32()?,
        })
    }
}

#[inline]
pub(crate) fn encode_length(len: Option<usize>, out: &mut Writer<'_>) {
    out.u32(len.map_or(ABSENT, |len| len as u32));
}

#[inline]
pub(crate) fn encode_value(value: Option<&[u8]>, out: &mut Writer<'_>) {
    encode_length(value.map(<[u8]>::len), out);
    out.bytes(value.unwrap_or_default());
}

#[inline]
pub(crate) fn decode_value<'b>(input: &mut Reader<'b>) -> Result<Option<&'b [u8]>, DecodeError> {
    match input.u32()? {
        ABSENT => Ok(None),
        len => input.bytes(len as usize).map(Some),
    }
}

#[inline]
pub(crate) fn encode_key(key: &[u8], out: &mut Writer<'_>) {
    out.u16(key.len() as u16);
    out.bytes(key);
}

#[inline]
pub(crate) fn decode_key<'b>(input: &mut Reader<'b>) -> Result<&'b [u8], DecodeError> {
    let len = input.u16()?;
    input.bytes(len.into())
}

impl<'b> Operation<'b> {
    /// The key that it works on.
    #[inline]
    pub fn key(&self) -> &'b [u8] {
        let (Self::Get(key)
        | Self::Put(key, _)
        | Self::Delete(key)
        | Self::Add(key, _)
        | Self::Check(key, _)
        | Self::CheckStart(key, _)) = *self;
        key
    }

    /// Whether it can change the store.
    #[inline]
    pub fn writes(&self) -> bool {
        !matches!(self, Self::Get(_) | Self::Check(..) | Self::CheckStart(..))
    }

    #[inline]
    pub(crate) fn encode(&self, out: &mut Writer<'_>) {
        encode_key(self.key(), out);
        let mut with_value = |kind, value| {
            out.u8(kind);
            encode_value(value, out);
        };
        match *self {
            Self::Put(_, value) => with_value(PUT, Some(value)),
            Self::Delete(_) => with_value(PUT, None),
            Self::Check(_, value) => with_value(CHECK, value),
            Self::CheckStart(_, start) => with_value(CHECK_START, Some(start)),
            Self::Get(_) => out.u8(GET),
            Self::Add(_, amount) => {
                out.u8(ADD);
                out.u64(amount as u64);
            }
        }
    }

    #[inline(always)]
    pub(crate) fn decode(input: &mut Reader<'b>) -> Result<Self, DecodeError> {
        let key = decode_key(input)?;
        Ok(match input.u8()? {
            GET => Self::Get(key),
            PUT => decode_value(input)?.map_or(Self::Delete(key), |value| Self::Put(key, value)),
            ADD => Self::Add(key, input.u64()? as i64),
            CHECK => Self::Check(key, decode_value(input)?),
            CHECK_START => Self::CheckStart(
                key,
                decode_value(input)?.ok_or(DecodeError::Invalid("value length"))?,
            ),
            _ => return Err(DecodeError::Invalid("operation")),
        })
    }
}

/// Why a transaction changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// A check found something else.
    #[error("a check failed")]
    CheckFailed = 1,
    /// An add found a value that is not a 64-bit decimal number.
    #[error("the value is not a 64-bit decimal number")]
    NotANumber,
    /// The sum of an add does not fit in 64 bits.
    #[error("the sum does not fit in 64 bits")]
    Overflow,
    /// The store has no room for the write.
    #[error("the store is full")]
    Full,
    /// A key is over [`Limits::max_key_bytes`].
    #[error("a key is too large")]
    KeyTooLarge,
    /// A value is over [`Limits::max_value_bytes`].
    #[error("a value is too large")]
    ValueTooLarge,
    /// The values that the request gives are over [`Limits::max_request_bytes`].
    #[error("the values are too large for one reply")]
    ReplyTooLarge,
    /// Another transaction of an all-or-nothing request failed, or an earlier one of any request
    /// found no room in the reply.
    #[error("another transaction of the request failed")]
    OtherFailed,
}

impl Reason {
    fn from_status(status: u8) -> Option<Self> {
        const ALL: [Reason; 8] = [
            Reason::CheckFailed,
            Reason::NotANumber,
            Reason::Overflow,
            Reason::Full,
            Reason::KeyTooLarge,
            Reason::ValueTooLarge,
            Reason::ReplyTooLarge,
            Reason::OtherFailed,
        ];
        ALL.into_iter().find(|&reason| reason as u8 == status)
    }
}

/// A transaction that ran, and changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("operation {operation}: {reason}")]
#[non_exhaustive]
pub struct Rejection<'b> {
    /// Why.
    pub reason: Reason,
    /// The place of the operation at fault, from 0.
    pub operation: usize,
    /// What a failed check or add found, unless the key was missing. It is cut to 256 bytes, or to
    /// the room left in the reply.
    pub found: Option<&'b [u8]>,
}

/// What a committed transaction's gets and adds gave, in order. `None` is a missing key.
#[derive(Clone, Copy, Debug)]
pub struct Values<'b>(Reader<'b>);

impl<'b> Iterator for Values<'b> {
    type Item = Option<&'b [u8]>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        decode_value(&mut self.0).ok()
    }
}

/// How each transaction of a request ended, in order.
#[derive(Clone, Copy, Debug)]
pub struct Results<'b>(pub(crate) Reader<'b>);

impl<'b> Results<'b> {
    #[inline]
    pub(crate) fn decode_next(&mut self) -> Result<Result<Values<'b>, Rejection<'b>>, DecodeError> {
        let status = self.0.u8()?;
        let operation = self.0.u16()?.into();
        let body = decode_value(&mut self.0)?;
        if status == COMMITTED {
            return Ok(Ok(Values(Reader::new(body.unwrap_or_default()))));
        }
        Ok(Err(Rejection {
            reason: Reason::from_status(status).ok_or(DecodeError::Invalid("result"))?,
            operation,
            found: body,
        }))
    }
}

impl<'b> Iterator for Results<'b> {
    type Item = Result<Values<'b>, Rejection<'b>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.decode_next().ok()
    }
}
