//! What the two text protocols share.

use txkit_base::Writer;

use crate::command::{Decoded, Unexpected};

const MAX_LINE_BYTES: usize = 4096;

/// The line at the start of `bytes`, without its ending.
#[inline]
pub(crate) fn line(bytes: &[u8]) -> Decoded<'_, &[u8]> {
    match bytes
        .iter()
        .take(MAX_LINE_BYTES)
        .position(|&byte| byte == b'\n')
    {
        Some(end) => Ok(Some((
            bytes[..end].strip_suffix(b"\r").unwrap_or(&bytes[..end]),
            end + 1,
        ))),
        None if bytes.len() >= MAX_LINE_BYTES => Err(Unexpected::new(bytes)),
        None => Ok(None),
    }
}

#[inline]
pub(crate) fn number(digits: &[u8]) -> Option<u64> {
    let push = |number: u64, digit: &u8| {
        number
            .checked_mul(10)?
            .checked_add(char::from(*digit).to_digit(10)?.into())
    };
    digits
        .iter()
        .try_fold(0, push)
        .filter(|_| !digits.is_empty())
}

#[inline]
pub(crate) fn digits(mut number: u64, buffer: &mut [u8; 20]) -> &[u8] {
    let mut start = buffer.len();
    loop {
        start -= 1;
        buffer[start] = b'0' + (number % 10) as u8;
        number /= 10;
        if number == 0 {
            return &buffer[start..];
        }
    }
}

#[inline]
pub(crate) fn write_number(out: &mut Writer<'_>, number: u64) {
    out.bytes(digits(number, &mut [0; 20]));
}

pub(crate) fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|nibble| b"0123456789abcdef"[usize::from(nibble)])
}

pub(crate) fn unhex(digits: [u8; 2]) -> Option<u8> {
    let [high, low] = digits.map(|digit| char::from(digit).to_digit(16));
    Some((high? << 4 | low?) as u8)
}
