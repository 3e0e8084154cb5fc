//! What items hold. docs/dstm.md has the bytes.

use txkit_base::{DecodeError, Reader, Writer};

use crate::names::TxnId;

const VERSION: u8 = 1;
/// The most that an item takes besides its value or its writes.
pub(crate) const OVERHEAD_BYTES: usize = 20;
/// What a write takes in a status besides its name and value.
pub(crate) const WRITE_BYTES: usize = 6;

#[inline]
fn open(bytes: &[u8], kind: u8) -> Result<Reader<'_>, DecodeError> {
    match *bytes {
        [found, VERSION, ref rest @ ..] if found == kind => Ok(Reader::new(rest)),
        [found, version, ..] if found == kind => Err(DecodeError::Version(version)),
        _ => Err(DecodeError::Invalid("kind of item")),
    }
}

/// A key's item. While it has an owner, `value` is the old one, and the owner's status may have a newer.
#[derive(Clone, Copy)]
pub(crate) struct Locator<'b> {
    pub(crate) owner: Option<TxnId>,
    pub(crate) value: Option<&'b [u8]>,
}

impl<'b> Locator<'b> {
    #[inline]
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        out.bytes(&[
            b'L',
            VERSION,
            u8::from(self.value.is_some()) | u8::from(self.owner.is_some()) << 1,
        ]);
        self.owner.into_iter().for_each(|owner| out.u128(owner.0));
        out.bytes(self.value.unwrap_or_default());
    }

    #[inline]
    pub(crate) fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let mut input = open(bytes, b'L')?;
        let flags = input.u8().and_then(|flags| {
            if flags < 4 {
                Ok(flags)
            } else {
                Err(DecodeError::Invalid("flags"))
            }
        })?;
        let owner = (flags & 2 != 0)
            .then(|| input.u128().map(TxnId))
            .transpose()?;
        let value = if flags & 1 != 0 {
            Some(input.rest())
        } else {
            input.finish().map(|()| None)?
        };
        Ok(Self { owner, value })
    }
}

/// What a committed transaction has made of a key.
#[derive(Clone, Copy)]
pub(crate) enum New<'b> {
    Deleted,
    Inline(&'b [u8]),
    /// In the value item with this number.
    Apart(u32),
}

/// A committed status's writes, each with the name of its locator. They have been checked.
#[derive(Clone, Copy)]
pub(crate) struct Writes<'b>(pub(crate) Reader<'b>);

impl<'b> Writes<'b> {
    #[inline]
    pub(crate) fn encode_one(name: &[u8], new: New<'_>, out: &mut Writer<'_>) {
        let (kind, number, bytes) = match new {
            New::Deleted => (0, 0, &[][..]),
            New::Inline(value) => (1, value.len() as u32, value),
            New::Apart(number) => (2, number, &[][..]),
        };
        out.bytes(&[name.len() as u8, kind]);
        out.u32(number);
        out.bytes(name);
        out.bytes(bytes);
    }

    fn decode_one(&mut self) -> Result<(&'b [u8], New<'b>), DecodeError> {
        let ([len, kind], number) = (self.0.array()?, self.0.u32()?);
        let name = self.0.bytes(len.into())?;
        match kind {
            0 => Ok((name, New::Deleted)),
            1 => Ok((name, New::Inline(self.0.bytes(number as usize)?))),
            2 => Ok((name, New::Apart(number))),
            _ => Err(DecodeError::Invalid("kind of write")),
        }
    }
}

impl<'b> Iterator for Writes<'b> {
    type Item = (&'b [u8], New<'b>);

    fn next(&mut self) -> Option<Self::Item> {
        self.decode_one().ok()
    }
}

/// A transaction's item. It changes once, from `Active`.
#[derive(Clone, Copy)]
pub(crate) enum Status<'b> {
    /// With its rank for the contention manager.
    Active(u64),
    /// With the token that it had while active. A late `add` can bring a swept status back, and this
    /// tells its owner which life was aborted.
    Aborted(u64),
    Committed(Writes<'b>),
}

impl<'b> Status<'b> {
    /// The writes of a committed one can also be appended afterwards.
    #[inline]
    pub(crate) fn encode(self, out: &mut Writer<'_>) {
        out.bytes(&[b'S', VERSION]);
        match self {
            Self::Active(word) | Self::Aborted(word) => {
                out.u8(matches!(self, Self::Aborted(_)).into());
                out.u64(word);
            }
            Self::Committed(writes) => {
                out.u8(2);
                out.bytes(writes.0.rest());
            }
        }
    }

    #[inline]
    pub(crate) fn decode(bytes: &'b [u8]) -> Result<Self, DecodeError> {
        let mut input = open(bytes, b'S')?;
        let status = match input.u8()? {
            0 => Self::Active(input.u64()?),
            1 => Self::Aborted(input.u64()?),
            2 => {
                let mut rest = Writes(input);
                while !rest.0.rest().is_empty() {
                    rest.decode_one()?;
                }
                return Ok(Self::Committed(Writes(input)));
            }
            _ => return Err(DecodeError::Invalid("state")),
        };
        input.finish().map(|()| status)
    }
}

pub(crate) fn encode_value(value: &[u8], out: &mut Writer<'_>) {
    out.bytes(&[b'V', VERSION]);
    out.bytes(value);
}

pub(crate) fn decode_value(bytes: &[u8]) -> Result<&[u8], DecodeError> {
    open(bytes, b'V').map(|input| input.rest())
}

/// The horizon: sweeps have removed statuses only of transactions that began up to this time.
pub(crate) fn encode_horizon(began_ns: u64, out: &mut Writer<'_>) {
    out.bytes(&[b'H', VERSION]);
    out.u64(began_ns);
}

pub(crate) fn decode_horizon(bytes: &[u8]) -> Result<u64, DecodeError> {
    open(bytes, b'H')?.u64()
}
