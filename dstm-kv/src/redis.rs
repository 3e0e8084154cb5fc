//! The Redis protocol, for version 6 and later. Replies come in the order of the commands.
//!
//! Redis has no tokens, so a script stores one in the first eight bytes of each item, from a counter
//! on that server. Keys and values reach the script only as arguments.

use txkit_base::{BufferTooSmall, Writer};

use crate::command::{Action, Command, Decoded, Reply, Token, Unexpected, Unfit};
use crate::names::Prefix;
use crate::text::{digits, line, number, write_number};

/// KEYS are the item and the counter. ARGV are the expected token, empty for no item, and any new bytes.
const SCRIPT: &[u8] = b"local token = redis.call('GETRANGE', KEYS[1], 0, 7) \
if token ~= ARGV[1] then return token == '' and 0 or 2 end \
if ARGV[2] then redis.call('SET', KEYS[1], struct.pack('<I8', redis.call('INCR', KEYS[2])) .. ARGV[2]) \
else redis.call('DEL', KEYS[1]) end \
return 1";

#[inline]
fn request(out: &mut Writer<'_>, arguments: &[&[u8]]) {
    out.u8(b'*');
    write_number(out, arguments.len() as u64);
    for argument in arguments {
        out.bytes(b"\r\n$");
        write_number(out, argument.len() as u64);
        out.bytes(b"\r\n");
        out.bytes(argument);
    }
    out.bytes(b"\r\n");
}

/// The count after `kind` on the first line.
fn count(bytes: &[u8], kind: u8) -> Decoded<'_, usize> {
    let Some((first, len)) = line(bytes)? else {
        return Ok(None);
    };
    let count = first
        .strip_prefix(&[kind])
        .and_then(number)
        .filter(|&count| count <= 1 << 30);
    Ok(Some((count.ok_or(Unexpected::new(first))? as usize, len)))
}

fn string(bytes: &[u8]) -> Decoded<'_, &[u8]> {
    let Some((size, start)) = count(bytes, b'$')? else {
        return Ok(None);
    };
    let Some(rest) = bytes.get(start..start + size + 2) else {
        return Ok(None);
    };
    Ok(Some((
        rest.strip_suffix(b"\r\n").ok_or(Unexpected::new(bytes))?,
        start + rest.len(),
    )))
}

/// Writes what is sent first on a connection. Give the answers to [`Session::decode_greeting`].
pub fn encode_greeting(
    password: Option<&[u8]>,
    buffer: &mut [u8],
) -> Result<usize, BufferTooSmall> {
    let mut out = Writer::new(buffer);
    password
        .into_iter()
        .for_each(|password| request(&mut out, &[b"AUTH", password]));
    request(&mut out, &[b"INFO"]);
    request(&mut out, &[b"SCRIPT", b"LOAD", SCRIPT]);
    out.finish()
}

/// Asks for more of the names that start with `prefix`. The first cursor is 0.
pub fn encode_list(
    prefix: &Prefix,
    cursor: u64,
    buffer: &mut [u8],
) -> Result<usize, BufferTooSmall> {
    let mut out = Writer::new(buffer);
    request(
        &mut out,
        &[
            b"SCAN",
            digits(cursor, &mut [0; 20]),
            b"MATCH",
            &prefix.name(&[b"*"]),
            b"COUNT",
            b"1000",
        ],
    );
    out.finish()
}

/// Gives the names to `visit`, once they have all come, and then the next cursor; 0 after the last.
pub fn decode_list<'b>(bytes: &'b [u8], mut visit: impl FnMut(&'b [u8])) -> Decoded<'b, u64> {
    fn walk<'b>(bytes: &'b [u8], visit: &mut dyn FnMut(&'b [u8])) -> Decoded<'b, u64> {
        let Some((_, mut end)) = count(bytes, b'*')? else {
            return Ok(None);
        };
        let Some((cursor, len)) = string(&bytes[end..])? else {
            return Ok(None);
        };
        let Some((names, more)) = count(&bytes[end + len..], b'*')? else {
            return Ok(None);
        };
        end += len + more;
        for _ in 0..names {
            let Some((name, len)) = string(&bytes[end..])? else {
                return Ok(None);
            };
            visit(name);
            end += len;
        }
        Ok(Some((number(cursor).ok_or(Unexpected::new(cursor))?, end)))
    }
    walk(bytes, &mut |_| ())?.map_or(Ok(None), |_| walk(bytes, &mut visit))
}

/// A connection that has been greeted.
#[derive(Clone, Debug)]
pub struct Session {
    /// The server's name for the script.
    script: [u8; 40],
    counter: crate::Name,
}

impl Session {
    /// The session, if the server can hold transactions.
    pub fn decode_greeting<'b>(
        bytes: &'b [u8],
        prefix: &Prefix,
    ) -> Decoded<'b, Result<Self, Unfit>> {
        let start = if bytes.starts_with(b"+OK\r\n") { 5 } else { 0 };
        if bytes.starts_with(b"-NOAUTH") || bytes.starts_with(b"-WRONGPASS") {
            return Ok(Some((Err(Unfit("it needs its password")), bytes.len())));
        }
        let Some((info, len)) = string(&bytes[start..])? else {
            return Ok(None);
        };
        let Some((script, more)) = string(&bytes[start + len..])? else {
            return Ok(None);
        };
        let has = |setting: &[u8]| {
            info.split(|&byte| byte == b'\n')
                .any(|line| line.starts_with(setting))
        };
        // The volatile policies evict only keys that expire.
        let session = if !has(b"maxmemory_policy:noeviction") && !has(b"maxmemory_policy:volatile-")
        {
            Err(Unfit(
                "it evicts keys, which would undo commits; set maxmemory-policy to noeviction",
            ))
        } else if has(b"cluster_enabled:1") {
            Err(Unfit(
                "it is in cluster mode; set cluster-enabled to no, and list the servers",
            ))
        } else if has(b"role:slave") {
            Err(Unfit("it is a replica; name its primary"))
        } else {
            Ok(Self {
                script: script.try_into().map_err(|_| Unexpected::new(script))?,
                counter: prefix.name(&[b"tokens"]),
            })
        };
        Ok(Some((session, start + len + more)))
    }

    /// Writes a command, and gives its length.
    #[inline]
    pub fn encode(
        &self,
        Command { item, action }: Command<'_>,
        buffer: &mut [u8],
    ) -> Result<usize, BufferTooSmall> {
        let mut out = Writer::new(buffer);
        let mut run = |expected: &[u8], bytes: Option<&[u8]>| {
            let arguments = [
                b"EVALSHA",
                &self.script[..],
                b"2",
                item,
                &self.counter,
                expected,
                bytes.unwrap_or_default(),
            ];
            request(&mut out, &arguments[..6 + usize::from(bytes.is_some())]);
        };
        match action {
            Action::Add(bytes) => run(&[], Some(bytes)),
            Action::Swap(token, bytes) => run(&token.value.to_le_bytes(), Some(bytes)),
            Action::Delete(Some(token)) => run(&token.value.to_le_bytes(), None),
            Action::Delete(None) => request(&mut out, &[b"DEL", item]),
            Action::Get => request(&mut out, &[b"GET", item]),
        }
        out.finish()
    }
}

/// The reply at the start of `bytes`, which came on `connection`. `is_get` is about its command.
#[inline]
pub fn decode(bytes: &[u8], is_get: bool, connection: u64) -> Decoded<'_, Reply<'_>> {
    let Some((first, len)) = line(bytes)? else {
        return Ok(None);
    };
    let reply = match (first, is_get) {
        (b"$-1", true) | (b":0", false) => Reply::Missing,
        (b":1", false) => Reply::Done,
        (b":2", false) => Reply::Changed,
        ([b'-', error @ ..], false)
            if error
                .windows(23)
                .any(|words| words == b"OOM command not allowed") =>
        {
            Reply::Full
        }
        ([b'$', ..], true) => {
            let Some((stored, len)) = string(bytes)? else {
                return Ok(None);
            };
            // What is too short for a token is not ours, which the client will report.
            let (token, item) = stored.split_first_chunk().unwrap_or((&[0; 8], &[]));
            return Ok(Some((
                Reply::Found(
                    Token {
                        value: u64::from_le_bytes(*token),
                        connection,
                    },
                    item,
                ),
                len,
            )));
        }
        _ => return Err(Unexpected::new(first)),
    };
    Ok(Some((reply, len)))
}
