//! Little-endian reading and writing that cannot run out of bounds.

/// Why bytes are not a valid message.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The bytes end inside a field.
    #[error("the message ends inside a field")]
    Truncated,
    /// Bytes follow the last field.
    #[error("bytes follow the end of the message")]
    Trailing,
    /// The format version is not one that this build reads.
    #[error("format version {0} is not supported")]
    Version(u8),
    /// The named field holds a value that the format does not allow.
    #[error("invalid {0}")]
    Invalid(&'static str),
}

/// The output did not fit. Nothing was consumed: call again with a larger buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the buffer is too small: {needed} bytes are needed")]
#[non_exhaustive]
pub struct BufferTooSmall {
    /// The size that would do.
    pub needed: usize,
}

impl BufferTooSmall {
    /// The error for an output of `needed` bytes.
    pub const fn new(needed: usize) -> Self {
        Self { needed }
    }
}

/// Takes fields off the front of a byte string.
#[derive(Clone, Copy, Debug)]
pub struct Reader<'b> {
    rest: &'b [u8],
}

impl<'b> Reader<'b> {
    /// A reader at the start of `bytes`.
    #[inline]
    pub const fn new(bytes: &'b [u8]) -> Self {
        Self { rest: bytes }
    }

    /// What has not been read yet.
    #[inline]
    pub const fn rest(&self) -> &'b [u8] {
        self.rest
    }

    /// The next `len` bytes.
    #[inline]
    pub fn bytes(&mut self, len: usize) -> Result<&'b [u8], DecodeError> {
        let (head, rest) = self
            .rest
            .split_at_checked(len)
            .ok_or(DecodeError::Truncated)?;
        self.rest = rest;
        Ok(head)
    }

    /// The next `N` bytes.
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let (head, rest) = self
            .rest
            .split_first_chunk()
            .ok_or(DecodeError::Truncated)?;
        self.rest = rest;
        Ok(*head)
    }

    /// Succeeds if everything has been read.
    #[inline]
    pub fn finish(self) -> Result<(), DecodeError> {
        if self.rest.is_empty() {
            Ok(())
        } else {
            Err(DecodeError::Trailing)
        }
    }
}

/// Appends fields to a buffer. Past the buffer's end it only counts, so one pass either encodes a
/// message or finds its size.
#[derive(Debug)]
pub struct Writer<'b> {
    buffer: &'b mut [u8],
    position: usize,
}

impl<'b> Writer<'b> {
    /// A writer at the start of `buffer`.
    #[inline]
    pub fn new(buffer: &'b mut [u8]) -> Self {
        Self {
            buffer,
            position: 0,
        }
    }

    /// How many bytes have been appended, whether or not they fitted.
    #[inline]
    pub const fn position(&self) -> usize {
        self.position
    }

    /// Appends `bytes` as they are.
    #[inline]
    pub fn bytes(&mut self, bytes: &[u8]) {
        let end = self.position.saturating_add(bytes.len());
        if let Some(target) = self.buffer.get_mut(self.position..end) {
            target.copy_from_slice(bytes);
        }
        self.position = end;
    }

    /// The length written, or the length needed.
    #[inline]
    pub fn finish(self) -> Result<usize, BufferTooSmall> {
        if self.position <= self.buffer.len() {
            Ok(self.position)
        } else {
            Err(BufferTooSmall::new(self.position))
        }
    }
}

macro_rules! integers {
    ($($int:ident)*) => {
        impl Reader<'_> {$(
            #[doc = concat!("The next `", stringify!($int), "`.")]
            #[inline]
            pub fn $int(&mut self) -> Result<$int, DecodeError> {
                // A `Result` of a byte array is put together on the stack in pieces, and the load
                // that follows stalls. So this does not go through `array`.
                let Some((head, rest)) = self.rest.split_first_chunk() else {
                    return Err(DecodeError::Truncated);
                };
                self.rest = rest;
                Ok($int::from_le_bytes(*head))
            }
        )*}
        impl Writer<'_> {$(
            #[doc = concat!("Appends a `", stringify!($int), "`.")]
            #[inline]
            pub fn $int(&mut self, value: $int) {
                self.bytes(&value.to_le_bytes());
            }
        )*}
    };
}
integers!(u8 u16 u32 u64 u128);
