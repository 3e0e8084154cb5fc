//! What a client asks of a store, and what the store answers.

use core::ffi::c_void;

use dstm_kv::{Action, Command, Decoded, Reply, Token};

use super::errors::whole;
use crate::panic::guard;
use crate::pointers::{self, Out, txk_bytes};
use crate::status::{Detail, RANGE, Status, flag, txk_detail};

/// Reads the item. Gives `TXK_DSTM_REPLY_FOUND` or `TXK_DSTM_REPLY_MISSING`.
pub const TXK_DSTM_GET: u32 = 1;
/// Stores the bytes if there is no item. Gives `TXK_DSTM_REPLY_DONE` or `TXK_DSTM_REPLY_CHANGED`.
pub const TXK_DSTM_ADD: u32 = 2;
/// Stores the bytes if the item has the token. Answers as an add does, or `TXK_DSTM_REPLY_MISSING`.
pub const TXK_DSTM_SWAP: u32 = 3;
/// Deletes the item if it has the token. Answers as a swap does.
pub const TXK_DSTM_DELETE_IF: u32 = 4;
/// Deletes the item. Gives `TXK_DSTM_REPLY_DONE` or `TXK_DSTM_REPLY_MISSING`.
pub const TXK_DSTM_DELETE: u32 = 5;

/// The reply has the item's token and bytes.
pub const TXK_DSTM_REPLY_FOUND: u32 = 1;
/// There is no such item.
pub const TXK_DSTM_REPLY_MISSING: u32 = 2;
/// The command took effect.
pub const TXK_DSTM_REPLY_DONE: u32 = 3;
/// The item exists, or has another token.
pub const TXK_DSTM_REPLY_CHANGED: u32 = 4;
/// The store has no memory for the command. It has not taken effect, and never will.
pub const TXK_DSTM_REPLY_FULL: u32 = 5;
/// There is no answer. The command may have taken effect, or may yet.
pub const TXK_DSTM_REPLY_LOST: u32 = 6;

/// Tells one state of an item from every other. A server that restarts may repeat its numbers, so a
/// token is tied to the connection that read it.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct txk_dstm_token {
    /// The server's number.
    pub value: u64,
    /// Your number for the connection, new each time that you connect. Answer
    /// `TXK_DSTM_REPLY_CHANGED` to a command whose token is from another, without sending it.
    pub connection: u64,
}

impl From<Token> for txk_dstm_token {
    #[inline]
    fn from(Token { value, connection }: Token) -> Self {
        Self { value, connection }
    }
}

impl From<txk_dstm_token> for Token {
    #[inline]
    fn from(txk_dstm_token { value, connection }: txk_dstm_token) -> Self {
        Self { value, connection }
    }
}

/// One atomic step on one item.
#[repr(C)]
pub struct txk_dstm_command {
    /// From `TXK_DSTM_GET` to `TXK_DSTM_DELETE`.
    pub action: u32,
    /// 1 to `TXK_DSTM_MAX_NAME_BYTES` printable ASCII characters, with no space; else `TXK_E_RANGE`.
    pub item: txk_bytes,
    /// For `TXK_DSTM_ADD` and `TXK_DSTM_SWAP`.
    pub bytes: txk_bytes,
    /// For `TXK_DSTM_SWAP` and `TXK_DSTM_DELETE_IF`.
    pub token: txk_dstm_token,
}

impl From<Command<'_>> for txk_dstm_command {
    #[inline]
    fn from(command: Command<'_>) -> Self {
        let (action, token, bytes) = match command.action() {
            Action::Get => (TXK_DSTM_GET, None, None),
            Action::Add(bytes) => (TXK_DSTM_ADD, None, Some(bytes)),
            Action::Swap(token, bytes) => (TXK_DSTM_SWAP, Some(token), Some(bytes)),
            Action::Delete(Some(token)) => (TXK_DSTM_DELETE_IF, Some(token), None),
            Action::Delete(None) => (TXK_DSTM_DELETE, None, None),
        };
        Self {
            action,
            item: txk_bytes::new(command.item()),
            bytes: txk_bytes::optional(bytes),
            token: token.map(Into::into).unwrap_or_default(),
        }
    }
}

#[inline]
pub(super) unsafe fn checked_command<'b>(command: *const txk_dstm_command) -> Status<Command<'b>> {
    let command = pointers::input(command)?;
    let item = command.item.get()?;
    let action = match command.action {
        TXK_DSTM_GET => Action::Get,
        TXK_DSTM_ADD => Action::Add(command.bytes.get()?),
        TXK_DSTM_SWAP => Action::Swap(command.token.into(), command.bytes.get()?),
        TXK_DSTM_DELETE_IF => Action::Delete(Some(command.token.into())),
        TXK_DSTM_DELETE => Action::Delete(None),
        _ => return Err(RANGE),
    };
    Command::new(item, action).or(Err(RANGE))
}

/// How a command went.
#[repr(C)]
pub struct txk_dstm_reply {
    /// One of `TXK_DSTM_REPLY_`.
    pub kind: u32,
    /// For `TXK_DSTM_REPLY_FOUND`.
    pub bytes: txk_bytes,
    /// For `TXK_DSTM_REPLY_FOUND`.
    pub token: txk_dstm_token,
}

impl From<Reply<'_>> for txk_dstm_reply {
    #[inline]
    fn from(reply: Reply<'_>) -> Self {
        let bare = |kind| Self {
            kind,
            bytes: txk_bytes::NONE,
            token: txk_dstm_token::default(),
        };
        match reply {
            Reply::Found(token, bytes) => Self {
                kind: TXK_DSTM_REPLY_FOUND,
                bytes: txk_bytes::new(bytes),
                token: token.into(),
            },
            Reply::Missing => bare(TXK_DSTM_REPLY_MISSING),
            Reply::Done => bare(TXK_DSTM_REPLY_DONE),
            Reply::Changed => bare(TXK_DSTM_REPLY_CHANGED),
            Reply::Full => bare(TXK_DSTM_REPLY_FULL),
            Reply::Lost => bare(TXK_DSTM_REPLY_LOST),
        }
    }
}

#[inline]
pub(super) unsafe fn checked_reply<'b>(reply: *const txk_dstm_reply) -> Status<Reply<'b>> {
    let reply = pointers::input(reply)?;
    Ok(match reply.kind {
        TXK_DSTM_REPLY_FOUND => Reply::Found(reply.token.into(), reply.bytes.get()?),
        TXK_DSTM_REPLY_MISSING => Reply::Missing,
        TXK_DSTM_REPLY_DONE => Reply::Done,
        TXK_DSTM_REPLY_CHANGED => Reply::Changed,
        TXK_DSTM_REPLY_FULL => Reply::Full,
        TXK_DSTM_REPLY_LOST => Reply::Lost,
        _ => return Err(RANGE),
    })
}

/// The body of a call that decodes a server's reply to a command.
pub(super) unsafe fn decode_reply(
    bytes: *const c_void,
    len: usize,
    is_get: u32,
    reply: *mut txk_dstm_reply,
    used: *mut usize,
    detail: *mut txk_detail,
    decode: impl FnOnce(&[u8], bool) -> Decoded<'_, Reply<'_>>,
) -> i32 {
    guard(|| {
        let (reply, used) = (Out::new(reply)?, Out::new(used)?);
        let decoded = decode(pointers::bytes(bytes, len)?, flag(is_get)?);
        let (found, len) = whole(decoded, Detail::new(detail))?;
        reply.set(found.into())?;
        used.set(len)
    })
}
