//! Runs a request's transactions, giving their writes and results. Nothing is installed here.

use txkit_base::{Carver, MemoryError, Reader, Writer};

use super::cells::Pieces;
use super::locks::{Lock, Locks};
use super::records::{Records, Usage, Write};
use super::requests::TRANSACTIONS;
use super::{ReplicaConfig, decimal};
use crate::ids::{Index, Position};
use crate::node::{Node, ProposeError};
use crate::transaction::{Bulk, COMMITTED, Limits, Operation, RESULT_BYTES, Reason, encode_length};
use crate::wire::{self, Request, Tag};

/// In an entry: its kind (1), session (8), sequence number (8), and the length of its writes (4).
pub(super) const WRITES_AT: usize = 21;
/// The most that a failure shows of the value that it found.
const FOUND_BYTES: usize = 256;

/// The most that a request's writes can take. An add is shorter than the write that it makes.
pub(super) fn max_writes_bytes(limits: &Limits) -> usize {
    limits.max_request_bytes as usize + decimal::MAX_BYTES * usize::from(limits.max_operations)
}

#[derive(Debug)]
struct Buffer<'m> {
    bytes: &'m mut [u8],
    len: usize,
}

impl Buffer<'_> {
    #[inline]
    fn filled(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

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

    /// The results of `count` transactions that fail because another has.
    fn put_other_failures(&mut self, count: usize) {
        for _ in 0..count {
            self.put_failure(Reason::OtherFailed, 0, None);
        }
    }

    /// What a get or an add gives, if that ends by `end`.
    #[inline]
    fn put_value(&mut self, value: Option<Pieces<'_>>, end: usize) -> Result<(), Reason> {
        if self.len + 4 + value.map_or(0, |value| value.len) > end {
            return Err(Reason::ReplyTooLarge);
        }
        self.put(|out| put_pieces(value, out));
        Ok(())
    }
}

#[inline]
fn put_pieces(value: Option<Pieces<'_>>, out: &mut Writer<'_>) {
    encode_length(value.map(|value| value.len), out);
    if let Some(value) = value {
        value.write_to(out);
    }
}

/// The operation at which a transaction failed.
struct Failure<'b> {
    reason: Reason,
    place: u16,
    key: &'b [u8],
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
    /// The log with the staged writes, for a request that will follow them in it. A read has none: it
    /// is answered at once, and they may never commit.
    pub(super) log: Option<&'a Node<'a>>,
}

#[derive(Debug)]
pub(super) struct Execution<'m> {
    limits: Limits,
    pub(super) locks: Locks<'m>,
    /// What the store will hold once every staged write is applied. It always fits, so an entry
    /// that commits cannot fail on a replica with as much room. With no lock held, it is the records' own.
    usage: Usage,
    /// Those of the latest run. Each has a lock, and a rollback takes both back together.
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
        self.locks.release_all();
        self.usage = records.usage();
    }

    /// Those of the latest run.
    #[inline]
    pub(super) fn results(&self) -> &[u8] {
        self.results.filled()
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
        self.writes.len = mark.writes;
        self.usage = mark.usage;
    }

    /// Puts the latest run in the log, or else rolls it back to `start`.
    #[inline]
    pub(super) fn propose(
        &mut self,
        node: &mut Node<'_>,
        tag: Tag,
        start: Mark,
    ) -> Result<Position, ProposeError> {
        let writes = self.writes.filled();
        let results = self.results.filled();
        let proposed = node.propose_with(WRITES_AT + writes.len() + results.len(), |data| {
            let mut out = Writer::new(data);
            out.u8(TRANSACTIONS);
            out.u64(tag.session);
            out.u64(tag.sequence);
            out.u32(writes.len() as u32);
            out.bytes(writes);
            out.bytes(results);
        });
        match proposed {
            // The locks name the entry that will have their values.
            Ok(position) => debug_assert_eq!(position.index, self.entry),
            Err(_) => self.roll_back(start),
        }
        proposed
    }

    #[inline]
    fn begin(&mut self, view: View<'_>) -> Mark {
        debug_assert!(
            view.log.is_none() || self.locks.len > 0 || self.usage == view.records.usage()
        );
        self.writes.len = 0;
        self.results.len = 0;
        self.entry = view
            .log
            .map_or(Index(0), |node| node.status().last.index + 1);
        self.mark()
    }

    /// Stages all of `writes`, or none, as [`run`](Self::run) does those of a request.
    pub(super) fn run_writes<'b>(
        &mut self,
        view: View<'_>,
        writes: impl Iterator<Item = Write<'b>>,
    ) -> Result<Mark, Reason> {
        let start = self.begin(view);
        for Write { key, value } in writes {
            let operation = match value {
                Some(value) => Operation::Put(key, value),
                None => Operation::Delete(key),
            };
            // Neither gives a value, so the results need no room.
            if let Err(reason) = self.step(view, operation, 0) {
                self.roll_back(start);
                return Err(reason);
            }
        }
        Ok(start)
    }

    /// Runs `request`, for whose writes there are enough vacant locks. The writes stay staged, as
    /// those of the log's next entry, which the caller must [`propose`](Self::propose).
    pub(super) fn run(&mut self, view: View<'_>, request: Request<'_>) -> Mark {
        debug_assert!(request.writes <= self.locks.vacancies());
        let start = self.begin(view);
        let mut body = request.body;
        for earlier in 0..request.transactions {
            let later = request.transactions - 1 - earlier;
            let mark = self.mark();
            let result_at = self.results.len;
            // Every later transaction keeps room for a bare result.
            let end = self.results.bytes.len() - later * RESULT_BYTES;
            let Err(failure) = self.run_one(view, &mut body, end) else {
                continue;
            };
            // A failure is reported before its rollback, as it may have found one of the writes that go.
            if request.bulk == Bulk::AllOrNothing {
                self.results.len = 0;
                self.results.put_other_failures(earlier);
                self.report(view, failure, end, false);
                self.results.put_other_failures(later);
                self.roll_back(start);
                break;
            }
            self.results.len = result_at;
            let reason = self.report(view, failure, end, request.transactions > 1);
            self.roll_back(mark);
            // One that found no room can be sent again, and must still come before the rest.
            if reason == Reason::ReplyTooLarge {
                self.results.put_other_failures(later);
                break;
            }
        }
        start
    }

    /// Writes the result of a failure, which must end by `end`, and returns the reason that it gives.
    ///
    /// What a separate transaction is told must not depend on its company. So with `can_retry_alone`,
    /// a found value that would be cut short makes the reason `ReplyTooLarge`.
    fn report(
        &mut self,
        view: View<'_>,
        failure: Failure<'_>,
        end: usize,
        can_retry_alone: bool,
    ) -> Reason {
        let Failure { reason, place, key } = failure;
        let found = match reason {
            Reason::CheckFailed | Reason::NotANumber | Reason::Overflow => {
                look_up(view, &self.locks, self.entry, &self.writes, key).value
            }
            _ => None,
        };
        let shown = found.map(|found| found.cut(FOUND_BYTES));
        let room = end - self.results.len - RESULT_BYTES;
        if can_retry_alone && shown.is_some_and(|shown| shown.len > room) {
            self.results.put_failure(Reason::ReplyTooLarge, place, None);
            return Reason::ReplyTooLarge;
        }
        self.results
            .put_failure(reason, place, shown.map(|shown| shown.cut(room)));
        reason
    }

    /// Takes one transaction off `body`. Its results must end by `end`.
    #[inline]
    fn run_one<'b>(
        &mut self,
        view: View<'_>,
        body: &mut Reader<'b>,
        end: usize,
    ) -> Result<(), Failure<'b>> {
        // The length of the values is filled in once it is known.
        self.results
            .put(|out| out.bytes(&[COMMITTED, 0, 0, 0, 0, 0, 0]));
        let values_at = self.results.len;
        let mut outcome = Ok(());
        for place in 0..body.u16().expect("it was checked") {
            // Those after a failure are still decoded, to reach the next transaction.
            let operation = Operation::decode(body).expect("it was checked");
            if outcome.is_ok()
                && let Err(reason) = self.step(view, operation, end)
            {
                let key = operation.key();
                outcome = Err(Failure { reason, place, key });
            }
        }
        debug_assert!(self.results.len <= end);
        let len = (self.results.len - values_at) as u32;
        self.results.bytes[values_at - 4..values_at].copy_from_slice(&len.to_le_bytes());
        outcome
    }

    /// Runs one operation. A value that it gives must end by `end`.
    #[inline]
    fn step(&mut self, view: View<'_>, operation: Operation<'_>, end: usize) -> Result<(), Reason> {
        let key = operation.key();
        if key.len() > self.limits.max_key_bytes.into() {
            return Err(Reason::KeyTooLarge);
        }
        let found = look_up(view, &self.locks, self.entry, &self.writes, key);
        let old = found.value;
        let mut digits = [0; decimal::MAX_BYTES];
        let new = match operation {
            Operation::Get(_) => return self.results.put_value(old, end),
            Operation::Check(_, None) => return check(old.is_none()),
            Operation::Check(_, Some(wanted)) => {
                return check(old.is_some_and(|old| old.equals(wanted)));
            }
            Operation::CheckStart(_, start) => {
                return check(old.is_some_and(|old| old.starts_with(start)));
            }
            Operation::Put(_, value) => Some(value),
            Operation::Delete(_) => None,
            Operation::Add(_, amount) => {
                let number = old
                    .map_or(Some(0), decimal::parse)
                    .ok_or(Reason::NotANumber)?;
                let sum = number.checked_add(amount).ok_or(Reason::Overflow)?;
                let sum = decimal::format(sum, &mut digits);
                self.results.put_value(Some(Pieces::flat(sum)), end)?;
                Some(sum)
            }
        };
        if new.is_some_and(|value| value.len() > self.limits.max_value_bytes as usize) {
            return Err(Reason::ValueTooLarge);
        }
        // "Full" is decided here, once. Replicas that decided it as they applied could disagree.
        let usage = self
            .usage
            .replacing(key, old.map(|old| old.len), new.map(<[u8]>::len));
        if !view.records.can_hold(usage) {
            return Err(Reason::Full);
        }
        debug_assert!(view.log.is_some(), "a read stages nothing");
        self.usage = usage;
        self.locks
            .take(found.hash, found.lock, self.entry, self.writes.len);
        self.writes.put(|out| Write { key, value: new }.encode(out));
        Ok(())
    }
}

#[inline]
fn check(holds: bool) -> Result<(), Reason> {
    holds.then_some(()).ok_or(Reason::CheckFailed)
}

/// What [`look_up`] knows of a key.
struct Found<'a> {
    hash: u64,
    /// The place of its latest lock.
    lock: Option<u32>,
    value: Option<Pieces<'a>>,
}

/// The key's latest value. `next_entry` is not in the log yet, and `next_writes` are its writes so far.
#[inline]
fn look_up<'a>(
    view: View<'a>,
    locks: &Locks<'_>,
    next_entry: Index,
    next_writes: &'a Buffer<'_>,
    key: &[u8],
) -> Found<'a> {
    let hash = view.records.hash(key);
    let staged = view.log.and_then(|node| {
        locks.find(hash, |lock: &Lock| {
            // The log keeps an entry until it is applied, which releases its locks.
            let writes = match node.entry(lock.entry) {
                Some(entry) => &entry.data[WRITES_AT..],
                None => {
                    assert!(lock.entry == next_entry, "a lock's entry is held");
                    next_writes.filled()
                }
            };
            let mut input = Reader::new(&writes[lock.offset as usize..]);
            let write = Write::decode(&mut input).expect("it was written here");
            (write.key == key).then_some(write.value)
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
