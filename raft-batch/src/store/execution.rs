//! Runs a request's transactions, giving their writes and results. Nothing is installed here.

use txkit_base::{Carver, MemoryError, Reader, Writer};

use super::ReplicaConfig;
use super::cells::Pieces;
use super::locks::{Lock, Locks};
use super::records::{Records, Usage, Write, decode_write};
use super::requests::TRANSACTIONS;
use crate::ids::{Index, Position};
use crate::node::{Node, ProposeError};
use crate::transaction::{
    Bulk, Limits, Operation, RESULT_BYTES, Reason, encode_key, encode_length, encode_value,
};
use crate::wire::{self, Request, Tag};

/// In an entry: its kind (1), session (8), sequence number (8), and the length of its writes (4).
pub(super) const WRITES_AT: usize = 21;
/// The longest 64-bit number, with its sign.
const NUMBER_BYTES: usize = 20;
const FOUND_BYTES: usize = 256;

/// The most that a request's writes can take. An add is shorter than the write that it makes.
pub(super) fn max_writes_bytes(limits: &Limits) -> usize {
    limits.max_request_bytes as usize + NUMBER_BYTES * usize::from(limits.max_operations)
}

#[derive(Debug)]
struct Buffer<'m> {
    bytes: &'m mut [u8],
    len: usize,
}

impl Buffer<'_> {
    /// The caller knows that it fits.
    #[inline]
    fn put(&mut self, write: impl FnOnce(&mut Writer<'_>)) {
        let mut out = Writer::new(&mut self.bytes[self.len..]);
        write(&mut out);
        self.len += out.finish().expect("it fits");
    }

    fn put_failure(&mut self, reason: Reason, operation: u16, found: Option<Pieces<'_>>) {
        self.put(|out| {
            out.u8(reason as u8);
            out.u16(operation);
            put_pieces(found, out);
        });
    }
}

#[inline]
fn put_pieces(value: Option<Pieces<'_>>, out: &mut Writer<'_>) {
    encode_length(value.map(|value| value.len), out);
    value
        .into_iter()
        .flatten()
        .for_each(|piece| out.bytes(piece));
}

/// The state to which a failure goes back.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    locks: usize,
    writes: usize,
    usage: Usage,
}

/// What transactions read.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    pub(super) records: &'a Records<'a>,
    /// The log with the staged writes, if those count.
    pub(super) log: Option<&'a Node<'a>>,
}

#[derive(Debug)]
pub(super) struct Execution<'m> {
    limits: Limits,
    pub(super) locks: Locks<'m>,
    /// What the store will hold once every staged write is applied.
    usage: Usage,
    writes: Buffer<'m>,
    results: Buffer<'m>,
    /// The entry that the writes are for.
    entry: Index,
}

impl<'m> Execution<'m> {
    pub(super) fn carve(
        carver: &mut Carver<'m>,
        config: &ReplicaConfig,
    ) -> Result<Self, MemoryError> {
        let limits = config.limits;
        Ok(Self {
            limits,
            locks: Locks::carve(carver, config.max_staged_writes)?,
            usage: Usage::default(),
            writes: Buffer {
                bytes: carver.bytes(max_writes_bytes(&limits))?,
                len: 0,
            },
            results: Buffer {
                bytes: carver.bytes(limits.max_request_bytes as usize - wire::HEADER_BYTES)?,
                len: 0,
            },
            entry: Index(0),
        })
    }

    /// Drops every staged write.
    pub(super) fn reset(&mut self, records: &Records<'_>) {
        self.locks.release(Index(u64::MAX));
        self.usage = records.usage();
    }

    /// The writes and results of the latest run.
    #[inline]
    pub(super) fn output(&self) -> [&[u8]; 2] {
        [&self.writes, &self.results].map(|buffer| &buffer.bytes[..buffer.len])
    }

    #[inline]
    fn mark(&self) -> Mark {
        Mark {
            locks: self.locks.len,
            writes: self.writes.len,
            usage: self.usage,
        }
    }

    fn roll_back(&mut self, mark: Mark) {
        self.locks.roll_back(mark.locks);
        (self.writes.len, self.usage) = (mark.writes, mark.usage);
    }

    /// Puts the latest run in the log, or else rolls it back to `start`.
    #[inline]
    pub(super) fn propose(
        &mut self,
        node: &mut Node<'_>,
        tag: Tag,
        start: Mark,
    ) -> Result<Position, ProposeError> {
        let [writes, results] = self.output();
        let proposed = node.propose_with(WRITES_AT + writes.len() + results.len(), |data| {
            let mut out = Writer::new(data);
            out.u8(TRANSACTIONS);
            out.u64(tag.session);
            out.u64(tag.sequence);
            out.u32(writes.len() as u32);
            out.bytes(writes);
            out.bytes(results);
        });
        proposed.inspect_err(|_| self.roll_back(start))
    }

    #[inline]
    fn begin(&mut self, view: View<'_>) -> Mark {
        (self.writes.len, self.results.len) = (0, 0);
        self.entry = view
            .log
            .map_or(Index(0), |node| node.status().last.index + 1);
        self.mark()
    }

    /// Stages all of `writes`, or none, as [`run`](Self::run) does those of a request.
    pub(super) fn run_writes<'b>(
        &mut self,
        view: View<'_>,
        mut writes: impl Iterator<Item = Write<'b>>,
    ) -> Result<Mark, Reason> {
        let start = self.begin(view);
        let staged = writes.try_for_each(|(key, value)| {
            let operation =
                value.map_or(Operation::Delete(key), |value| Operation::Put(key, value));
            self.step(view, operation, 0)
        });
        staged
            .map(|()| start)
            .inspect_err(|_| self.roll_back(start))
    }

    /// Runs `request`, for whose writes there are enough vacant locks. The writes stay staged, as
    /// those of the log's next entry, which the caller must [`propose`](Self::propose).
    pub(super) fn run(&mut self, view: View<'_>, request: Request<'_>) -> Mark {
        let (start, mut body) = (self.begin(view), request.body);
        for number in 0..request.transactions {
            let (mark, result_at) = (self.mark(), self.results.len);
            // Every transaction keeps room for a bare result.
            let end = self.results.bytes.len() - (request.transactions - 1 - number) * RESULT_BYTES;
            let Err((mut reason, place, key)) = self.run_one(view, &mut body, end) else {
                continue;
            };
            let is_joint = request.bulk == Bulk::AllOrNothing;
            self.results.len = if is_joint { 0 } else { result_at };
            (0..number * usize::from(is_joint))
                .for_each(|_| self.results.put_failure(Reason::OtherFailed, 0, None));
            let room = (end - self.results.len - RESULT_BYTES).min(FOUND_BYTES);
            let is_shown = matches!(
                reason,
                Reason::CheckFailed | Reason::NotANumber | Reason::Overflow
            );
            let mut found = look_up(view, &self.locks, (self.entry, &self.writes), key)
                .value
                .filter(|_| is_shown);
            // What a separate transaction is told must not depend on its company.
            let is_crowded = |found: &mut Pieces<'_>| {
                !is_joint && request.transactions > 1 && found.len.min(FOUND_BYTES) > room
            };
            if found.take_if(is_crowded).is_some() {
                reason = Reason::ReplyTooLarge;
            }
            self.results
                .put_failure(reason, place, found.map(|found| found.cut(room)));
            self.roll_back(if is_joint { start } else { mark });
            // One that found no room can be sent again, and must still come before the rest.
            if is_joint || reason == Reason::ReplyTooLarge {
                (number + 1..request.transactions)
                    .for_each(|_| self.results.put_failure(Reason::OtherFailed, 0, None));
                break;
            }
        }
        start
    }

    /// Takes one transaction off `body`. Its results must end by `end`.
    #[inline]
    fn run_one<'b>(
        &mut self,
        view: View<'_>,
        body: &mut Reader<'b>,
        end: usize,
    ) -> Result<(), (Reason, u16, &'b [u8])> {
        let (start, mut outcome) = (self.results.len, Ok(()));
        self.results.put(|out| out.bytes(&[0; RESULT_BYTES]));
        for place in 0..body.u16().expect("it was checked") {
            let operation = Operation::decode(body).expect("it was checked");
            outcome = outcome.and_then(|()| {
                self.step(view, operation, end)
                    .map_err(|reason| (reason, place, operation.key()))
            });
        }
        let len = (self.results.len - start - RESULT_BYTES) as u32;
        self.results.bytes[start + 3..start + RESULT_BYTES].copy_from_slice(&len.to_le_bytes());
        outcome
    }

    #[inline]
    fn step(&mut self, view: View<'_>, operation: Operation<'_>, end: usize) -> Result<(), Reason> {
        let (key, mut digits) = (operation.key(), [0; NUMBER_BYTES]);
        if key.len() > self.limits.max_key_bytes.into() {
            return Err(Reason::KeyTooLarge);
        }
        let Found {
            hash,
            lock,
            value: old,
        } = look_up(view, &self.locks, (self.entry, &self.writes), key);
        let mut give = |value: Option<Pieces<'_>>| {
            let fits = self.results.len + 4 + value.map_or(0, |value| value.len) <= end;
            fits.then(|| self.results.put(|out| put_pieces(value, out)))
                .ok_or(Reason::ReplyTooLarge)
        };
        let new = match operation {
            Operation::Get(_) => return give(old),
            Operation::Check(_, wanted) => {
                let holds = old
                    .zip(wanted)
                    .map_or(old.is_none() && wanted.is_none(), |(old, wanted)| {
                        old.equals(wanted)
                    });
                return holds.then_some(()).ok_or(Reason::CheckFailed);
            }
            Operation::CheckStart(_, start) => {
                let holds = old.is_some_and(|old| old.starts_with(start));
                return holds.then_some(()).ok_or(Reason::CheckFailed);
            }
            Operation::Put(_, value) => Some(value),
            Operation::Delete(_) => None,
            Operation::Add(_, amount) => {
                let number = old.map_or(Some(0), parse).ok_or(Reason::NotANumber)?;
                let sum = format(
                    number.checked_add(amount).ok_or(Reason::Overflow)?,
                    &mut digits,
                );
                give(Some(Pieces::flat(sum)))?;
                Some(sum)
            }
        };
        if new.is_some_and(|value| value.len() > self.limits.max_value_bytes as usize) {
            return Err(Reason::ValueTooLarge);
        }
        let usage = self
            .usage
            .replacing(key, old.map(|old| old.len), new.map(<[u8]>::len));
        self.usage = Some(usage)
            .filter(|&usage| view.records.can_hold(usage))
            .ok_or(Reason::Full)?;
        self.locks.take(hash, lock, self.entry, self.writes.len);
        self.writes.put(|out| {
            encode_key(key, out);
            encode_value(new, out);
        });
        Ok(())
    }
}

struct Found<'a> {
    hash: u64,
    lock: Option<u32>,
    value: Option<Pieces<'a>>,
}

/// The key's latest value. `pending` is the entry being made, and its writes so far.
#[inline]
fn look_up<'a>(
    view: View<'a>,
    locks: &Locks<'_>,
    pending: (Index, &'a Buffer<'_>),
    key: &[u8],
) -> Found<'a> {
    let hash = view.records.hash(key);
    let staged = view.log.and_then(|node| {
        locks.find(hash, |lock: &Lock| {
            let writes = match node.entry(lock.entry) {
                Some(entry) => &entry.data[WRITES_AT..],
                None => Some(&*pending.1.bytes)
                    .filter(|_| lock.entry == pending.0)
                    .expect("a lock's entry is held"),
            };
            let (locked, value) = decode_write(&mut Reader::new(&writes[lock.offset as usize..]))
                .expect("it was written here");
            (locked == key).then_some(value)
        })
    });
    match staged {
        Some((lock, value)) => Found {
            hash,
            lock: Some(lock),
            value: value.map(Pieces::flat),
        },
        None => Found {
            hash,
            lock: None,
            value: view.records.get(hash, key),
        },
    }
}

#[inline]
fn parse(value: Pieces<'_>) -> Option<i64> {
    let (mut digits, len) = ([0; NUMBER_BYTES], value.len);
    let mut out = Writer::new(digits.get_mut(..len)?);
    value.for_each(|piece| out.bytes(piece));
    core::str::from_utf8(&digits[..len]).ok()?.parse().ok()
}

#[inline]
fn format(number: i64, digits: &mut [u8; NUMBER_BYTES]) -> &[u8] {
    let (mut rest, mut start) = (number.unsigned_abs(), NUMBER_BYTES);
    loop {
        start -= 1;
        (digits[start], rest) = (b'0' + (rest % 10) as u8, rest / 10);
        if rest == 0 {
            break;
        }
    }
    digits[start - 1] = b'-';
    &digits[start - usize::from(number < 0)..]
}
