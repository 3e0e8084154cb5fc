//! Values of a fixed size in messages and records.

use txkit_base::{DecodeError, Reader, Writer};

/// A value that can be sent and stored.
pub trait Wire: Sized {
    /// The most that `encode` writes.
    const BYTES: usize;

    /// Appends it.
    fn encode(&self, out: &mut Writer<'_>);
    /// Reads what `encode` wrote.
    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError>;
}

macro_rules! integers {
    ($($int:ident)*) => {$(
        impl Wire for $int {
            const BYTES: usize = size_of::<$int>();

            #[inline]
            fn encode(&self, out: &mut Writer<'_>) {
                out.bytes(&self.to_le_bytes());
            }

            #[inline]
            fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
                input.array().map(Self::from_le_bytes)
            }
        }
    )*};
}
integers!(u8 u16 u32 u64 i8 i16 i32 i64);

impl Wire for bool {
    const BYTES: usize = 1;

    #[inline]
    fn encode(&self, out: &mut Writer<'_>) {
        out.u8((*self).into());
    }

    #[inline]
    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        input.u8().and_then(|byte| {
            if byte < 2 {
                Ok(byte == 1)
            } else {
                Err(DecodeError::Invalid("truth value"))
            }
        })
    }
}

impl<T: Wire> Wire for Option<T> {
    const BYTES: usize = 1 + T::BYTES;

    #[inline]
    fn encode(&self, out: &mut Writer<'_>) {
        self.is_some().encode(out);
        self.iter().for_each(|value| value.encode(out));
    }

    #[inline]
    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        bool::decode(input)?.then(|| T::decode(input)).transpose()
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    const BYTES: usize = A::BYTES + B::BYTES;

    #[inline]
    fn encode(&self, out: &mut Writer<'_>) {
        self.0.encode(out);
        self.1.encode(out);
    }

    #[inline]
    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        Ok((A::decode(input)?, B::decode(input)?))
    }
}

impl<T: Wire + Copy + Default, const N: usize> Wire for [T; N] {
    const BYTES: usize = N * T::BYTES;

    #[inline]
    fn encode(&self, out: &mut Writer<'_>) {
        self.iter().for_each(|value| value.encode(out));
    }

    #[inline]
    fn decode(input: &mut Reader<'_>) -> Result<Self, DecodeError> {
        let mut values = [T::default(); N];
        values
            .iter_mut()
            .try_for_each(|value| T::decode(input).map(|decoded| *value = decoded))
            .map(|()| values)
    }
}
