//! The memcached text protocol, for version 1.6.9 and later. Replies come in the order of the commands.

use txkit_base::{BufferTooSmall, Writer};

use crate::command::{Action, Command, Decoded, Reply, Token, Unexpected, Unfit};
use crate::names::Name;
use crate::text::{line, number, unhex, write_number};

/// Send this first, and give the answer to [`decode_settings`].
pub const SETTINGS: &[u8] = b"stats settings\r\n";
/// Asks for the names of all items, for [`decode_name`]. Send nothing else until they have come.
pub const LIST: &[u8] = b"lru_crawler metadump hash\r\n";
/// What memcached adds to an item's bytes, at most.
const ITEM_OVERHEAD_BYTES: u64 = 512;

/// Writes a command, and gives its length. `set` is never used: one that fails deletes the item.
#[inline]
pub fn encode(
    Command { item, action }: Command<'_>,
    buffer: &mut [u8],
) -> Result<usize, BufferTooSmall> {
    let mut out = Writer::new(buffer);
    let (verb, token, bytes): (&[u8], _, _) = match action {
        Action::Get => (b"gets ", None, None),
        Action::Add(bytes) => (b"add ", None, Some(bytes)),
        Action::Swap(token, bytes) => (b"cas ", Some(token), Some(bytes)),
        Action::Delete(token) => (b"md ", token, None),
    };
    out.bytes(verb);
    out.bytes(item);
    if let Some(bytes) = bytes {
        out.bytes(b" 0 0 ");
        write_number(&mut out, bytes.len() as u64);
    }
    if let Some(token) = token {
        out.bytes(if bytes.is_some() { b" " } else { b" C" });
        write_number(&mut out, token.value);
    }
    if let Some(bytes) = bytes {
        out.bytes(b"\r\n");
        out.bytes(bytes);
    }
    out.bytes(b"\r\n");
    out.finish()
}

/// The reply at the start of `bytes`, which came on `connection`. `is_get` is about its command.
#[inline]
pub fn decode(bytes: &[u8], is_get: bool, connection: u64) -> Decoded<'_, Reply<'_>> {
    let Some((first, len)) = line(bytes)? else {
        return Ok(None);
    };
    let reply = match (first, is_get) {
        (b"END", true) | (b"NOT_FOUND" | b"NF", false) => Reply::Missing,
        (b"STORED" | b"HD" | b"OK", false) => Reply::Done,
        (b"NOT_STORED" | b"EXISTS" | b"EX", false) => Reply::Changed,
        (
            b"SERVER_ERROR out of memory storing object"
            | b"SERVER_ERROR Out of memory during read",
            false,
        ) => Reply::Full,
        (_, true) if first.starts_with(b"VALUE ") => {
            let mut fields = first.rsplitn(3, |&byte| byte == b' ').map(number);
            let (value, size) = fields
                .next()
                .flatten()
                .zip(fields.next().flatten().filter(|&size| size <= 1 << 30))
                .ok_or(Unexpected::new(first))?;
            let Some(rest) = bytes.get(len..len + size as usize + 7) else {
                return Ok(None);
            };
            let item = rest
                .strip_suffix(b"\r\nEND\r\n")
                .ok_or(Unexpected::new(first))?;
            return Ok(Some((
                Reply::Found(Token { value, connection }, item),
                len + rest.len(),
            )));
        }
        _ => return Err(Unexpected::new(first)),
    };
    Ok(Some((reply, len)))
}

/// Whether the server can hold transactions whose items take up to `max_item_bytes`.
pub fn decode_settings(bytes: &[u8], max_item_bytes: u32) -> Decoded<'_, Result<(), Unfit>> {
    let (mut end, mut keeps, mut swaps, mut item_bytes) = (0, false, false, 0);
    loop {
        let Some((text, len)) = line(&bytes[end..])? else {
            return Ok(None);
        };
        end += len;
        match text {
            b"END" => break,
            b"STAT evictions off" => keeps = true,
            b"STAT cas_enabled yes" => swaps = true,
            _ if !text.starts_with(b"STAT ") => return Err(Unexpected::new(text)),
            _ => {
                item_bytes = text
                    .strip_prefix(b"STAT item_size_max ")
                    .and_then(number)
                    .unwrap_or(item_bytes)
            }
        }
    }
    let verdict = match (keeps, swaps) {
        (false, _) => Err(Unfit(
            "it evicts items, which would undo commits; start memcached with -M",
        )),
        (_, false) => Err(Unfit(
            "it has compare-and-swap turned off; start memcached without -C",
        )),
        _ if item_bytes < u64::from(max_item_bytes) + ITEM_OVERHEAD_BYTES => Err(Unfit(
            "its largest item is too small; raise memcached's -I, or lower max_item_bytes",
        )),
        _ => Ok(()),
    };
    Ok(Some((verdict, end)))
}

/// A line of the answer to [`LIST`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[allow(clippy::large_enum_variant)]
#[expect(clippy::exhaustive_enums, reason = "a caller must handle every case")]
pub enum Listed {
    /// An item.
    Name(Name),
    /// The server is listing for someone else. Ask again shortly.
    Busy,
    /// There are no more.
    End,
}

/// The next line of the answer to [`LIST`].
pub fn decode_name(bytes: &[u8]) -> Decoded<'_, Listed> {
    let Some((text, len)) = line(bytes)? else {
        return Ok(None);
    };
    let unescape = |mut rest: &[u8]| {
        let mut name = heapless::Vec::new();
        loop {
            let (byte, tail) = match *rest {
                [] | [b' ', ..] => return Some(Name(name)),
                [b'%', high, low, ref tail @ ..] => (unhex([high, low])?, tail),
                [byte, ref tail @ ..] => (byte, tail),
            };
            name.push(byte).ok()?;
            rest = tail;
        }
    };
    let listed = match text {
        b"END" => Listed::End,
        _ if text.starts_with(b"BUSY") || text.starts_with(b"ERROR locked") => Listed::Busy,
        // Names that are too long for ours belong to someone else.
        _ => Listed::Name(
            unescape(text.strip_prefix(b"key=").ok_or(Unexpected::new(text))?).unwrap_or_default(),
        ),
    };
    Ok(Some((listed, len)))
}
