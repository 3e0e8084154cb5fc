//! A client's commands, replies, events and timers.

use core::ffi::c_void;

use dstm_kv::{Reply, Tag};

use super::client::txk_dstm_client;
use super::command::{checked_reply, txk_dstm_command, txk_dstm_reply};
use super::event::{txk_dstm_event, words_of};
use crate::handle::with;
use crate::pointers::{self, Out};
use crate::status::{NOT_READY, txk_detail};

/// The next command, or `TXK_NOT_READY`. Send it to the server that holds its item, and report the
/// reply with `tag`. `needed` is written only for `TXK_E_SHORT_BUFFER`.
///
/// Commands may run in any order, late, or more than once. It is faster if those for one item run
/// in order.
///
/// Ownership: the command points into `buffer`, which stays yours.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_poll_command(
    client: *mut txk_dstm_client,
    buffer: *mut c_void,
    capacity: usize,
    needed: *mut usize,
    tag: *mut u64,
    command: *mut txk_dstm_command,
) -> i32 {
    with(client, |this| {
        let (buffer, needed) = (pointers::buffer(buffer, capacity)?, Out::new(needed)?);
        let (tag, command) = (Out::new(tag)?, Out::new(command)?);
        let polled = this
            .core
            .poll_command(buffer)
            .map_err(|short| needed.refuse(short))?;
        let (Tag(number), next) = polled.ok_or(NOT_READY)?;
        tag.set(number)?;
        command.set(next.into())
    })
}

/// Takes the reply to a command; `TXK_DSTM_REPLY_LOST` if there will be none. One that is late or
/// repeated is ignored.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_handle_reply(
    client: *mut txk_dstm_client,
    now_ns: u64,
    tag: u64,
    reply: *const txk_dstm_reply,
) -> i32 {
    with(client, |this| {
        let reply = checked_reply(reply)?;
        if let Reply::Found(_, bytes) = reply {
            this.extent.outside(bytes)?;
        }
        this.core.handle_reply(now_ns, Tag(tag), reply);
        Ok(())
    })
}

/// The next event, or `TXK_NOT_READY`. `words`, which may be NULL, gets it in words.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_poll_event(
    client: *mut txk_dstm_client,
    event: *mut txk_dstm_event,
    words: *mut txk_detail,
) -> i32 {
    with(client, |this| {
        let (event, words) = (Out::new(event)?, Out::optional(words)?);
        loop {
            let next = this.core.poll_event().ok_or(NOT_READY)?;
            if let Some(numbered) = txk_dstm_event::of(next) {
                event.set(numbered)?;
                return words.map_or(Ok(()), |words| words.set(words_of(next)));
            }
        }
    })
}

/// Ends waits, makes up for lost commands, and gives up what has run out of time. Harmless if
/// called early.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_handle_timeout(
    client: *mut txk_dstm_client,
    now_ns: u64,
) -> i32 {
    with(client, |this| {
        this.core.handle_timeout(now_ns);
        Ok(())
    })
}

/// When `handle_timeout` is next due, or `TXK_NOT_READY` with nothing in flight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_poll_timeout(
    client: *mut txk_dstm_client,
    due_ns: *mut u64,
) -> i32 {
    with(client, |this| {
        Out::new(due_ns)?.set(this.core.poll_timeout().ok_or(NOT_READY)?)
    })
}
