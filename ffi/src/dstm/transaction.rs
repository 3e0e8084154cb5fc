//! The steps of a transaction, and sweeps.

use core::ffi::c_void;

use dstm_kv::{SweepRule, Txn, Use};

use super::client::txk_dstm_client;
use crate::handle::with;
use crate::numbering::Numbering;
use crate::panic::guard;
use crate::pointers::{Out, txk_bytes};
use crate::status::{Code, NOT_READY, Status, TXK_E_NO_TXN, flag};

/// Read the key. Readers own nothing, and abort no other reader. It can still be set later.
pub const TXK_DSTM_USE_READ: u32 = 1;
/// Read it and probably write it, so own it from the start.
pub const TXK_DSTM_USE_WRITE: u32 = 2;
/// As a write, of a key that is expected to exist. It saves a command if so, and costs a round trip
/// if not.
pub const TXK_DSTM_USE_UPDATE: u32 = 3;

const USES: Numbering<Use> = Numbering(&[
    (TXK_DSTM_USE_READ, Use::Read),
    (TXK_DSTM_USE_WRITE, Use::Write),
    (TXK_DSTM_USE_UPDATE, Use::Update),
]);

#[inline]
fn checked_txn(bits: u64) -> Status<Txn> {
    Txn::from_bits(bits).ok_or(Code(TXK_E_NO_TXN))
}

/// Begins a transaction, which is never 0. `priority` is for the contention manager. `TXK_E_FULL`
/// asks you to drive the others on first.
///
/// The calls that take it give `TXK_E_STATE` while it waits for an open or a commit, and once it has
/// ended; and `TXK_E_NO_TXN` for a number that no client gives. A call that fails leaves it as it was.
///
/// Ownership: commit or abort it. Its place is freed once its end is polled and tidied up.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_begin(
    client: *mut txk_dstm_client,
    now_ns: u64,
    priority: u32,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        Out::new(txn)?.set(this.core.begin(now_ns, priority)?.to_bits())
    })
}

/// A number below its client's `max_txns` that no other transaction under way there has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_txn_index(txn: u64, index: *mut u32) -> i32 {
    guard(|| Out::new(index)?.set(checked_txn(txn)?.index() as u32))
}

/// Names a key for the next open. `usage` is one of `TXK_DSTM_USE_`. One key more than `max_txn_keys` is
/// `TXK_E_TOO_LARGE`, and one with no room `TXK_E_ARENA_FULL`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_declare(
    client: *mut txk_dstm_client,
    txn: u64,
    key: *const c_void,
    key_len: usize,
    usage: u32,
) -> i32 {
    with(client, |this| {
        let (key, usage) = (this.input(key, key_len)?, USES.value(usage)?);
        Ok(this.core.declare(checked_txn(txn)?, key, usage)?)
    })
}

/// Reads all the keys that have been declared, together. `TXK_DSTM_OPENED` or `TXK_DSTM_ENDED`
/// follows. More keys can be declared and opened after that.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_open(
    client: *mut txk_dstm_client,
    now_ns: u64,
    txn: u64,
) -> i32 {
    with(client, |this| {
        Ok(this.core.open(now_ns, checked_txn(txn)?)?)
    })
}

/// The value of a key, or `TXK_NOT_READY` if it has none. A key that the transaction has not opened,
/// set or deleted is `TXK_E_NOT_OPENED`.
///
/// Ownership: the bytes are the client's, and stay until its next call other than a get. Passing
/// them to the client is `TXK_E_OVERLAP`: copy them first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_get(
    client: *mut txk_dstm_client,
    txn: u64,
    key: *const c_void,
    key_len: usize,
    value: *mut txk_bytes,
) -> i32 {
    with(client, |this| {
        let (key, value) = (this.input(key, key_len)?, Out::new(value)?);
        let found = this.core.get(checked_txn(txn)?, key)?;
        value.set(txk_bytes::new(found.ok_or(NOT_READY)?))
    })
}

/// Sets a key, which need not be open. Nothing is sent until the commit. It fails as a declaration
/// does, and with `TXK_E_TOO_LARGE` for a value over `max_value_bytes`.
///
/// Ownership: the key and the value are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_set(
    client: *mut txk_dstm_client,
    txn: u64,
    key: *const c_void,
    key_len: usize,
    value: *const c_void,
    value_len: usize,
) -> i32 {
    with(client, |this| {
        let (key, value) = (this.input(key, key_len)?, this.input(value, value_len)?);
        Ok(this.core.set(checked_txn(txn)?, key, Some(value))?)
    })
}

/// Deletes a key, in the way that `txk_dstm_client_set` sets one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_delete(
    client: *mut txk_dstm_client,
    txn: u64,
    key: *const c_void,
    key_len: usize,
) -> i32 {
    with(client, |this| {
        let key = this.input(key, key_len)?;
        Ok(this.core.set(checked_txn(txn)?, key, None)?)
    })
}

/// Commits. `TXK_DSTM_ENDED` follows, with the outcome.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_commit(
    client: *mut txk_dstm_client,
    now_ns: u64,
    txn: u64,
) -> i32 {
    with(client, |this| {
        Ok(this.core.commit(now_ns, checked_txn(txn)?)?)
    })
}

/// Gives a transaction up. `TXK_DSTM_ENDED` follows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_abort(
    client: *mut txk_dstm_client,
    now_ns: u64,
    txn: u64,
) -> i32 {
    with(client, |this| {
        Ok(this.core.abort(now_ns, checked_txn(txn)?)?)
    })
}

/// Removes the item called `name`, or frees it if it is a key's, if a client has left it behind.
/// Give the names in the order of `txk_dstm_name_sweep_pass`. `TXK_DSTM_ENDED` follows for `txn`.
/// A name that no sweep touches is `TXK_NOT_READY`, and `TXK_E_FULL` is as for a begin.
///
/// Transactions that began after `began_before_ns` are left alone. With `repairs` 1, a key whose
/// owner's status or value is lost gets its old value back, although that may undo part of a commit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_dstm_client_sweep(
    client: *mut txk_dstm_client,
    now_ns: u64,
    name: *const c_void,
    name_len: usize,
    began_before_ns: u64,
    repairs: u32,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        let (name, txn) = (this.input(name, name_len)?, Out::new(txn)?);
        let mut rule = SweepRule::new(began_before_ns);
        rule.repairs = flag(repairs)?;
        txn.set(
            this.core
                .sweep(now_ns, name, rule)?
                .ok_or(NOT_READY)?
                .to_bits(),
        )
    })
}
