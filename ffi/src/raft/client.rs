//! The client side.

use core::ffi::c_void;
use core::num::NonZeroU16;

use raft_batch::{Bulk, Client, Listing, MAX_ADDRESS_BYTES, MAX_MEMBERS, Txn};

use super::client_config::{txk_raft_client_config, txk_raft_limits};
use super::counters::txk_raft_client_counters;
use super::outcome::txk_raft_ended;
use super::transaction::{BULKS, txk_raft_operation, txk_raft_result, txk_raft_transaction};
use crate::handle::{self, Handle, Vacancy, with};
use crate::metrics;
use crate::panic::guard;
use crate::pointers::{self, Out, OutArray, OutBuffer, txk_bytes};
use crate::status::{Code, Detail, NOT_READY, RANGE, Status, TXK_E_NO_TXN};

/// The most nodes in a client's list.
pub const TXK_RAFT_MAX_CLIENT_NODES: usize = 32;

/// Runs transactions on a cluster of replicas, each request at most once. After a command or a
/// `handle_` call, drain `poll_transmit` and `poll_event`, and then set a timer from `poll_timeout`.
/// Messages may be lost, repeated or reordered. Requests in flight together run in any order.
///
/// It names a node by the place of its address in a list, which starts as given and grows as the
/// nodes name leaders that are not on it.
pub struct txk_raft_client(Client<'static>);

impl Handle for txk_raft_client {
    const NAME: &'static [u8; 8] = b"raft-cli";
}

impl txk_raft_client {
    #[inline]
    fn place(&self, node: u32) -> Status<usize> {
        let place = node as usize;
        self.0.address(place).map(|_| place).ok_or(RANGE)
    }

    #[inline]
    fn txn(&self, bits: u64) -> Status<Txn> {
        let txn = Txn::from_bits(bits).filter(|&txn| self.0.contains(txn));
        txn.ok_or(Code(TXK_E_NO_TXN))
    }

    #[inline]
    unsafe fn submit(
        &mut self,
        now_ns: u64,
        bulk: Bulk,
        transactions: &[txk_raft_transaction],
        txn: *mut u64,
    ) -> Status {
        let txn = Out::new(txn)?;
        transactions.iter().try_for_each(|one| one.check())?;
        let transactions = transactions.iter().map(|one| one.checked_operations());
        txn.set(self.0.submit_bulk(now_ns, bulk, transactions)?.to_bits())
    }
}

/// The memory that a client with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_layout(
    config: *const txk_raft_client_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        let (_, layout) = pointers::config(config)?.check(Detail::NONE)?;
        handle::layout::<txk_raft_client>(layout, size, align)
    })
}

/// Makes a client of the nodes at `addresses`, which should be spelled as in their membership. They
/// are 1 to `TXK_RAFT_MAX_MEMBERS`, of up to `TXK_RAFT_MAX_ADDRESS_BYTES`; else `TXK_E_RANGE`.
///
/// Ownership: `memory` is the client's until it is destroyed. The addresses are copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_raft_client_config,
    addresses: *const txk_bytes,
    count: usize,
    now_ns: u64,
    client: *mut *mut txk_raft_client,
) -> i32 {
    guard(|| {
        let (config, layout) = pointers::config(config)?.check(Detail::NONE)?;
        let addresses = pointers::byte_strings(addresses, count)?;
        let is_too_long = |address: &[u8]| address.len() > MAX_ADDRESS_BYTES;
        if !(1..=MAX_MEMBERS).contains(&count) || addresses.clone().any(is_too_long) {
            return Err(RANGE);
        }
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, client)?;
        let core = Client::new(&config, addresses, memory, now_ns)?;
        vacancy.fill(txk_raft_client(core))
    })
}

/// Ends a client. A request in flight may still run.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_destroy(client: *mut txk_raft_client) -> i32 {
    handle::destroy(client)
}

/// The settings that it was made with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_get_config(
    client: *mut txk_raft_client,
    config: *mut txk_raft_client_config,
    size: usize,
) -> i32 {
    with(client, |this| {
        pointers::put_config(config, size, this.0.config().into())
    })
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_get_counters(
    client: *mut txk_raft_client,
    counters: *mut txk_raft_client_counters,
    size: usize,
) -> i32 {
    with(client, |this| {
        metrics::put(counters, size, this.0.counters())
    })
}

/// The cluster's limits; `TXK_NOT_READY` until it has told them. `size` is `sizeof *limits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_get_limits(
    client: *mut txk_raft_client,
    limits: *mut txk_raft_limits,
    size: usize,
) -> i32 {
    with(client, |this| {
        pointers::check_sized(limits, size)?;
        pointers::put_sized(limits, size, this.0.limits().ok_or(NOT_READY)?.into())
    })
}

/// The address at place `node` of its list. In a list of `TXK_RAFT_MAX_CLIENT_NODES`, the last place
/// is reused.
///
/// Ownership: the bytes are the client's, and stay until the next call on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_get_address(
    client: *mut txk_raft_client,
    node: u32,
    address: *mut txk_bytes,
) -> i32 {
    with(client, |this| {
        Out::new(address)?.set(txk_bytes::new(this.0.address(node as usize).ok_or(RANGE)?))
    })
}

/// Begins a request of one transaction. `TXK_E_FULL` asks you to release another first.
/// `TXK_E_TOO_LARGE` says that it has over 65,535 operations or bytes in a key, or is over the
/// client's `arena_bytes`.
///
/// Ownership: the operations are copied. Release the request when done with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_submit(
    client: *mut txk_raft_client,
    now_ns: u64,
    operations: *const txk_raft_operation,
    count: usize,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        let transaction = txk_raft_transaction { operations, count };
        this.submit(now_ns, Bulk::Separate, &[transaction], txn)
    })
}

/// Begins a request of many transactions, which run in order and share one log entry. `bulk` is one
/// of `TXK_RAFT_BULK_`. It fails as `txk_raft_client_submit` does.
///
/// Ownership: the transactions are copied. Release the request when done with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_submit_bulk(
    client: *mut txk_raft_client,
    now_ns: u64,
    bulk: u32,
    transactions: *const txk_raft_transaction,
    count: usize,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        let transactions = pointers::inputs(transactions, count)?;
        this.submit(now_ns, BULKS.value(bulk)?, transactions, txn)
    })
}

/// Begins a request for a page of the keys that start with `prefix`, in the order of their bytes.
/// `after` is NULL for the first page, and then the last key of the page before. The page has at most
/// `max_keys`, which is from 1 to 65,535, and stays within the cluster's limits. It fails as
/// `txk_raft_client_submit` does.
///
/// Each page is read at one instant. A key that exists from the first to the last is on exactly one.
///
/// Ownership: the bytes are copied. Release the request when done with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_submit_listing(
    client: *mut txk_raft_client,
    now_ns: u64,
    prefix: *const c_void,
    prefix_len: usize,
    after: *const txk_bytes,
    max_keys: u32,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        let (mut listing, txn) = (
            Listing::new(pointers::bytes(prefix, prefix_len)?),
            Out::new(txn)?,
        );
        listing.after = pointers::optional(after, |after| pointers::input(after)?.get())?;
        listing.max_keys = u16::try_from(max_keys)
            .ok()
            .and_then(NonZeroU16::new)
            .ok_or(RANGE)?;
        txn.set(this.0.submit_listing(now_ns, listing)?.to_bits())
    })
}

/// A number below `max_txns` that no other unreleased request has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_txn_index(
    client: *mut txk_raft_client,
    txn: u64,
    index: *mut u32,
) -> i32 {
    with(client, |this| {
        Out::new(index)?.set(this.txn(txn)?.index() as u32)
    })
}

/// How each transaction of an answered request ended, in order; any other request has none.
///
/// Ownership: the bytes are the client's, and stay until the request is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_results(
    client: *mut txk_raft_client,
    txn: u64,
    results: *mut txk_raft_result,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(client, |this| {
        let out = OutArray::new(results, capacity, count)?;
        let results = this.0.results(this.txn(txn)?);
        out.set_counted(results.count(), txk_raft_result::list(results))
    })
}

/// What the gets and adds of a request's committed transactions gave, in order. `data` is NULL only
/// for a missing key.
///
/// Ownership: the bytes are the client's, and stay until the request is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_values(
    client: *mut txk_raft_client,
    txn: u64,
    values: *mut txk_bytes,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(client, |this| {
        let out = OutArray::new(values, capacity, count)?;
        let values = this.0.results(this.txn(txn)?).flatten().flatten();
        out.set_counted(values.clone().count(), values.map(txk_bytes::optional))
    })
}

/// The keys of an answered listing, in order; `TXK_NOT_READY` for any other request. `is_last` is 1
/// if no later key had the prefix. Otherwise it is 0, and there is at least one key.
///
/// Ownership: the bytes are the client's, and stay until the request is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_page(
    client: *mut txk_raft_client,
    txn: u64,
    is_last: *mut u32,
    keys: *mut txk_bytes,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(client, |this| {
        let (out, is_last) = (OutArray::new(keys, capacity, count)?, Out::new(is_last)?);
        let page = this.0.page(this.txn(txn)?).ok_or(NOT_READY)?;
        out.set_counted(page.keys().count(), page.keys().map(txk_bytes::new))?;
        is_last.set(page.is_last().into())
    })
}

/// Frees a request. One that has not ended is abandoned with no event, and may still run.
///
/// Ownership: its results, values and keys are gone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_release(client: *mut txk_raft_client, txn: u64) -> i32 {
    with(client, |this| {
        this.0.release(this.txn(txn)?);
        Ok(())
    })
}

/// Takes a message from the node at place `node`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_handle_message(
    client: *mut txk_raft_client,
    now_ns: u64,
    node: u32,
    message: *const c_void,
    len: usize,
) -> i32 {
    with(client, |this| {
        let (node, message) = (this.place(node)?, pointers::bytes(message, len)?);
        Ok(this.0.handle_message(now_ns, node, message)?)
    })
}

/// Turns to the node at `address`, as if a node had named it as the leader. It is for a caller that
/// knows of more addresses than the list takes, or which of them are alive. An empty address stands
/// for the next in the list, and one over `TXK_RAFT_MAX_ADDRESS_BYTES` is `TXK_E_RANGE`.
///
/// Ownership: the address is copied. It may be one that `txk_raft_client_get_address` has just given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_redirect(
    client: *mut txk_raft_client,
    now_ns: u64,
    address: *const c_void,
    len: usize,
) -> i32 {
    guard(|| {
        // The address may be inside the client, so it is copied before that is borrowed.
        let mut room = [0; MAX_ADDRESS_BYTES];
        let copy = room.get_mut(..len).ok_or(RANGE)?;
        copy.copy_from_slice(pointers::bytes(address, len)?);
        handle::nested(client, |this| {
            this.0.redirect(now_ns, copy);
            Ok(())
        })
    })
}

/// Notes that the connection to the node at place `node` broke, or could not be made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_handle_disconnect(
    client: *mut txk_raft_client,
    now_ns: u64,
    node: u32,
) -> i32 {
    with(client, |this| {
        this.0.handle_disconnect(now_ns, this.place(node)?);
        Ok(())
    })
}

/// Tries another node, and ends requests whose time has run out. Harmless if called early.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_handle_timeout(
    client: *mut txk_raft_client,
    now_ns: u64,
) -> i32 {
    with(client, |this| {
        this.0.handle_timeout(now_ns);
        Ok(())
    })
}

/// The place of the node that the next message goes to, or `TXK_NOT_READY`. Leave it unpolled while
/// there is no connection: a request that never left is known to have changed nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_next_destination(
    client: *mut txk_raft_client,
    node: *mut u32,
) -> i32 {
    with(client, |this| {
        Out::new(node)?.set(this.0.next_destination().ok_or(NOT_READY)? as u32)
    })
}

/// Encodes the next message into `buffer`, or returns `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_poll_transmit(
    client: *mut txk_raft_client,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    node: *mut u32,
) -> i32 {
    with(client, |this| {
        let (out, node) = (OutBuffer::new(buffer, capacity, len)?, Out::new(node)?);
        node.set(out.transmit(|buffer| this.0.poll_transmit(now_ns, buffer))? as u32)
    })
}

/// The next request that has ended, or `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_poll_event(
    client: *mut txk_raft_client,
    ended: *mut txk_raft_ended,
) -> i32 {
    with(client, |this| {
        Out::new(ended)?.set(this.0.poll_event().ok_or(NOT_READY)?.into())
    })
}

/// When `handle_timeout` is next due, after which there may be messages; or `TXK_NOT_READY` with
/// nothing in flight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_raft_client_poll_timeout(
    client: *mut txk_raft_client,
    due_ns: *mut u64,
) -> i32 {
    with(client, |this| {
        Out::new(due_ns)?.set(this.0.poll_timeout().ok_or(NOT_READY)?)
    })
}
