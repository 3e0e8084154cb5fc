//! The client side.

use core::ffi::c_void;

use ramp_core::{Client, Txn};

use super::client_config::{txk_ramp_client_config, txk_ramp_limits};
use super::counters::txk_ramp_client_counters;
use super::outcome::txk_ramp_ended;
use super::position;
use crate::change::{self, txk_change};
use crate::handle::{self, Handle, Vacancy, with};
use crate::metrics;
use crate::mirror::txk_slot;
use crate::panic::guard;
use crate::pointers::{self, Out, OutArray, txk_bytes};
use crate::status::{Code, Detail, NOT_READY, Status, TXK_E_NO_TXN, ready};

/// Runs transactions against a cluster. After a command or a `handle_` call, drain `poll_fetch`
/// (if reads are one-sided), `poll_transmit` and `poll_event` in that order, and then set a timer
/// from `poll_timeout`. Messages may be lost, repeated or reordered.
pub struct txk_ramp_client(Client<'static>);

impl Handle for txk_ramp_client {
    const NAME: &'static [u8; 8] = b"ramp-cli";
}

impl txk_ramp_client {
    #[inline]
    fn position(&self, partition: u32) -> Status<u16> {
        position(partition, self.0.config().partitions)
    }

    #[inline]
    fn txn(&self, bits: u64) -> Status<Txn> {
        Txn::from_bits(bits)
            .filter(|&txn| self.0.contains(txn))
            .ok_or(Code(TXK_E_NO_TXN))
    }
}

/// Names a committed write. Compare the words in order: for each key the highest write wins.
#[repr(C)]
pub struct txk_ramp_timestamp {
    /// All 0 for a key with no version.
    pub words: [u64; 3],
}

/// A slot that a partition has announced, for that connection's address cache.
#[repr(C)]
pub struct txk_ramp_address {
    /// The fingerprint of the slot's key.
    pub fingerprint: u64,
    /// The slot.
    pub slot: txk_slot,
}

/// A one-sided read that the client would like made.
#[repr(C)]
pub struct txk_ramp_fetch {
    /// For `txk_ramp_client_handle_fetched`.
    pub token: u64,
    /// For the address cache.
    pub fingerprint: u64,
    /// The key, against which the slot must be validated.
    pub key: txk_bytes,
    /// The partition that holds the key.
    pub partition: u32,
}

/// The memory that a client with these settings needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_layout(
    config: *const txk_ramp_client_config,
    size: *mut usize,
    align: *mut usize,
) -> i32 {
    guard(|| {
        handle::layout::<txk_ramp_client>(
            pointers::config(config)?.check(Detail::NONE)?.1,
            size,
            align,
        )
    })
}

/// Makes a client. It contacts a partition when a transaction first needs it.
///
/// Ownership: `memory` is the client's until it is destroyed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_init(
    memory: *mut c_void,
    len: usize,
    config: *const txk_ramp_client_config,
    now_ns: u64,
    client: *mut *mut txk_ramp_client,
) -> i32 {
    guard(|| {
        let (config, layout) = pointers::config(config)?.check(Detail::NONE)?;
        let (vacancy, memory) = Vacancy::with_extra(memory, len, layout, client)?;
        let core = Client::new(&config, memory, now_ns);
        vacancy.fill(txk_ramp_client(core?))
    })
}

/// Ends a client. A write in flight may still commit, as a whole.
///
/// Ownership: its memory is yours again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_destroy(client: *mut txk_ramp_client) -> i32 {
    handle::destroy(client)
}

/// The settings that it was made with. `size` is `sizeof *config`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_get_config(
    client: *mut txk_ramp_client,
    config: *mut txk_ramp_client_config,
    size: usize,
) -> i32 {
    with(client, |this| {
        pointers::put_config(config, size, this.0.config().into())
    })
}

/// What it has done. `size` is `sizeof *counters`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_get_counters(
    client: *mut txk_ramp_client,
    counters: *mut txk_ramp_client_counters,
    size: usize,
) -> i32 {
    with(client, |this| {
        metrics::put(counters, size, this.0.counters())
    })
}

/// The cluster's algorithm and limits; `TXK_NOT_READY` until a partition has told them. `size` is
/// `sizeof *limits`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_get_limits(
    client: *mut txk_ramp_client,
    limits: *mut txk_ramp_limits,
    size: usize,
) -> i32 {
    with(client, |this| {
        pointers::check_sized(limits, size)?;
        let told = this.0.algorithm().zip(this.0.limits());
        pointers::put_sized(limits, size, told.ok_or(NOT_READY)?.into())
    })
}

/// Begins a transaction that reads `keys`. `TXK_E_FULL` asks you to release another first, and
/// `TXK_E_TOO_LARGE` says that it is over the client's `max_txn_keys` or `arena_bytes`.
///
/// Ownership: the keys are copied. Release the transaction when done with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_read(
    client: *mut txk_ramp_client,
    now_ns: u64,
    keys: *const txk_bytes,
    count: usize,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        let (keys, txn) = (pointers::byte_strings(keys, count)?, Out::new(txn)?);
        txn.set(this.0.read(now_ns, keys)?.to_bits())
    })
}

/// Begins a transaction that makes `changes`. If a key comes twice, the last one counts. It fails
/// as `txk_ramp_client_read` does.
///
/// Ownership: the keys and values are copied. Release the transaction when done with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_write(
    client: *mut txk_ramp_client,
    now_ns: u64,
    changes: *const txk_change,
    count: usize,
    txn: *mut u64,
) -> i32 {
    with(client, |this| {
        let (pairs, txn) = (change::pairs(changes, count)?, Out::new(txn)?);
        txn.set(this.0.write(now_ns, pairs)?.to_bits())
    })
}

/// A number below `max_txns` that no other unreleased transaction has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_txn_index(
    client: *mut txk_ramp_client,
    txn: u64,
    index: *mut u32,
) -> i32 {
    with(client, |this| {
        Out::new(index)?.set(this.txn(txn)?.index() as u32)
    })
}

/// The values of a committed read, in the order of its keys; any other transaction has none.
/// `data` is NULL only for a key that is deleted or was never written.
///
/// Ownership: the bytes are the client's, and stay until the transaction is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_values(
    client: *mut txk_ramp_client,
    txn: u64,
    values: *mut txk_bytes,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(client, |this| {
        let out = OutArray::new(values, capacity, count)?;
        out.set_all(this.0.values(this.txn(txn)?).map(txk_bytes::optional))
    })
}

/// The timestamp of each version in `txk_ramp_client_values`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_timestamps(
    client: *mut txk_ramp_client,
    txn: u64,
    timestamps: *mut txk_ramp_timestamp,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(client, |this| {
        let out = OutArray::new(timestamps, capacity, count)?;
        out.set_all(
            this.0
                .timestamps(this.txn(txn)?)
                .map(|timestamp| txk_ramp_timestamp {
                    words: timestamp.unwrap_or_default().to_words(),
                }),
        )
    })
}

/// Frees a transaction. One that has not ended is abandoned with no event: a write may then still
/// commit, as a whole.
///
/// Ownership: its values are gone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_release(client: *mut txk_ramp_client, txn: u64) -> i32 {
    with(client, |this| {
        this.0.release(this.txn(txn)?);
        Ok(())
    })
}

/// Takes a message from `partition`. It stores up to `capacity` of the slots that the message
/// announces, and their number in `count`; `max_txn_keys` is always enough. A client that makes no
/// one-sided reads may pass NULL, 0 and NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_handle_message(
    client: *mut txk_ramp_client,
    now_ns: u64,
    partition: u32,
    message: *const c_void,
    len: usize,
    addresses: *mut txk_ramp_address,
    capacity: usize,
    count: *mut usize,
) -> i32 {
    with(client, |this| {
        let wanted = capacity > 0 || !count.is_null();
        let out = wanted
            .then(|| OutArray::new(addresses, capacity, count))
            .transpose()?;
        let announced = this.0.handle_message(
            now_ns,
            this.position(partition)?,
            pointers::bytes(message, len)?,
        )?;
        let announced = announced.map(|(fingerprint, slot)| txk_ramp_address {
            fingerprint,
            slot: slot.into(),
        });
        out.map_or(Ok(()), |out| out.set_some(announced))
    })
}

/// Ends the one-sided read `token` with the slot's validated image. An empty image stands for a
/// miss of any kind, after which the key is asked for by message.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_handle_fetched(
    client: *mut txk_ramp_client,
    now_ns: u64,
    token: u64,
    image: *const c_void,
    len: usize,
) -> i32 {
    with(client, |this| {
        let image = pointers::bytes(image, len)?;
        this.0
            .handle_fetched(now_ns, token, (len > 0).then_some(image));
        Ok(())
    })
}

/// Notes that the connection to `partition` broke. Clear its address cache too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_handle_disconnect(
    client: *mut txk_ramp_client,
    now_ns: u64,
    partition: u32,
) -> i32 {
    with(client, |this| {
        this.0.handle_disconnect(now_ns, this.position(partition)?);
        Ok(())
    })
}

/// Retransmits, and ends transactions whose time has run out. Harmless if called early.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_handle_timeout(
    client: *mut txk_ramp_client,
    now_ns: u64,
) -> i32 {
    with(client, |this| {
        this.0.handle_timeout(now_ns);
        Ok(())
    })
}

/// The next one-sided read to make, or `TXK_NOT_READY`. Answer each with `handle_fetched`.
///
/// Ownership: the key is the client's, and stays until the next call on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_poll_fetch(
    client: *mut txk_ramp_client,
    fetch: *mut txk_ramp_fetch,
) -> i32 {
    with(client, |this| {
        let (out, fetch) = (Out::new(fetch)?, this.0.poll_fetch().ok_or(NOT_READY)?);
        out.set(txk_ramp_fetch {
            token: fetch.token,
            fingerprint: fetch.fingerprint,
            key: txk_bytes::new(fetch.key),
            partition: fetch.partition.into(),
        })
    })
}

/// The partition that the next message goes to, or `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_next_destination(
    client: *mut txk_ramp_client,
    partition: *mut u32,
) -> i32 {
    with(client, |this| {
        Out::new(partition)?.set(this.0.next_destination().ok_or(NOT_READY)?.into())
    })
}

/// `TXK_OK` if a message for `partition` is due, else `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_has_transmit(
    client: *mut txk_ramp_client,
    partition: u32,
) -> i32 {
    with(client, |this| {
        ready(this.0.has_transmit(this.position(partition)?))
    })
}

/// Encodes the next message for any partition into `buffer`, or returns `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_poll_transmit(
    client: *mut txk_ramp_client,
    now_ns: u64,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
    partition: *mut u32,
) -> i32 {
    with(client, |this| {
        let (len, partition) = (Out::new(len)?, Out::new(partition)?);
        let sent = this
            .0
            .poll_transmit(now_ns, pointers::buffer(buffer, capacity)?);
        let sent = sent.map_err(|short| len.refuse(short))?.ok_or(NOT_READY)?;
        partition.set(sent.to.into())?;
        len.set(sent.len)
    })
}

/// Encodes the next message for `partition`, or returns `TXK_NOT_READY`. You may leave a slow or
/// absent partition unpolled; the others do not wait for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_poll_transmit_to(
    client: *mut txk_ramp_client,
    now_ns: u64,
    partition: u32,
    buffer: *mut c_void,
    capacity: usize,
    len: *mut usize,
) -> i32 {
    with(client, |this| {
        let (len, partition) = (Out::new(len)?, this.position(partition)?);
        let sent = this
            .0
            .poll_transmit_to(now_ns, partition, pointers::buffer(buffer, capacity)?);
        len.set(sent.map_err(|short| len.refuse(short))?.ok_or(NOT_READY)?)
    })
}

/// The next transaction that has ended, or `TXK_NOT_READY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_poll_event(
    client: *mut txk_ramp_client,
    event: *mut txk_ramp_ended,
) -> i32 {
    with(client, |this| {
        Out::new(event)?.set(this.0.poll_event().ok_or(NOT_READY)?.into())
    })
}

/// When `handle_timeout` is next due; or `TXK_NOT_READY` with nothing in flight.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn txk_ramp_client_poll_timeout(
    client: *mut txk_ramp_client,
    due_ns: *mut u64,
) -> i32 {
    with(client, |this| {
        Out::new(due_ns)?.set(this.0.poll_timeout().ok_or(NOT_READY)?)
    })
}
