//! The 64-bit decimal numbers that an add reads and writes.

use txkit_base::Writer;

use super::cells::Pieces;

/// The longest one, with its sign.
pub(super) const MAX_BYTES: usize = 20;

#[inline]
pub(super) fn parse(value: Pieces<'_>) -> Option<i64> {
    let mut buffer = [0; MAX_BYTES];
    let digits = buffer.get_mut(..value.len)?;
    value.write_to(&mut Writer::new(digits));
    core::str::from_utf8(digits).ok()?.parse().ok()
}

/// Writes `number` at the end of `buffer`, and gives that part.
#[inline]
pub(super) fn format(number: i64, buffer: &mut [u8; MAX_BYTES]) -> &[u8] {
    let mut rest = number.unsigned_abs();
    let mut start = MAX_BYTES;
    loop {
        start -= 1;
        buffer[start] = b'0' + (rest % 10) as u8;
        rest /= 10;
        if rest == 0 {
            break;
        }
    }
    if number < 0 {
        start -= 1;
        buffer[start] = b'-';
    }
    &buffer[start..]
}
