//! A client that runs random transactions and sweeps, and notes what it sees.

use std::collections::{BTreeMap, VecDeque};

use dstm_kv::{CallError, Cause, Client, Event, Outcome, SweepRule, Txn, Use};
use txkit_base::Rng;

use crate::Coverage;
use crate::serializable::{History, Key, Request, Step, Value};

/// Some need escapes, and the last a hash.
pub(super) fn key(number: Key) -> Vec<u8> {
    [b' ', number].repeat([1, 0, 2, 200, 3][usize::from(number)])
}

struct Attempt {
    /// Its places in the history: as a reader, which holds whatever becomes of it, and as a whole.
    reader: usize,
    whole: usize,
    reads: BTreeMap<Key, Value>,
    writes: BTreeMap<Key, Value>,
    declared: Vec<Key>,
    is_committing: bool,
}

pub(super) struct Actor<'m> {
    pub(super) client: Client<'m>,
    rng: Rng,
    keys: Key,
    attempts: BTreeMap<usize, Attempt>,
    pub(super) txns_left: u64,
    /// For the calm: each transaction only reads, and reads all the keys.
    pub(super) audits: bool,
    pub(super) last_audit: Option<BTreeMap<Key, Value>>,
    pub(super) to_sweep: VecDeque<(Vec<u8>, SweepRule)>,
}

fn request(steps: impl Iterator<Item = Step>) -> Request {
    Request {
        transactions: vec![steps.collect()],
        is_all_or_nothing: false,
    }
}

impl<'m> Actor<'m> {
    pub(super) fn new(client: Client<'m>, seed: u64, keys: Key, txns: u64) -> Self {
        Self {
            client,
            rng: Rng::new(seed),
            keys,
            attempts: BTreeMap::new(),
            txns_left: txns,
            audits: false,
            last_audit: None,
            to_sweep: VecDeque::new(),
        }
    }

    /// Begins what it can, and acts on its events.
    pub(super) fn act(
        &mut self,
        now_ns: u64,
        history: &mut History,
        coverage: &mut Coverage,
    ) -> Result<(), String> {
        loop {
            let acted = match self.client.poll_event() {
                Some(Event::Opened(txn)) => self.go_on(now_ns, txn, history),
                Some(Event::Ended(txn, outcome)) => {
                    self.end(txn, outcome, history, coverage).map(Ok)?
                }
                _ if self.txns_left > 0 => self.begin(now_ns, history),
                _ => match self.to_sweep.front() {
                    Some((name, rule)) => self
                        .client
                        .sweep(now_ns, name, *rule)
                        .map(|_| _ = self.to_sweep.pop_front()),
                    None => return Ok(()),
                },
            };
            match acted {
                Err(CallError::Full) => return Ok(()),
                acted => acted.map_err(|error| format!("a call was refused: {error}"))?,
            }
        }
    }

    fn begin(&mut self, now_ns: u64, history: &mut History) -> Result<(), CallError> {
        let txn = self.client.begin(now_ns, self.rng.below(3) as u32)?;
        let [reader, whole] = [(); 2].map(|()| history.begin(Request::default()));
        let (reads, writes, declared) = Default::default();
        self.attempts.insert(
            txn.index(),
            Attempt {
                reader,
                whole,
                reads,
                writes,
                declared,
                is_committing: false,
            },
        );
        self.txns_left -= 1;
        self.go_on(now_ns, txn, history)
    }

    fn go_on(&mut self, now_ns: u64, txn: Txn, history: &mut History) -> Result<(), CallError> {
        let (client, rng, attempt) = (
            &mut self.client,
            &mut self.rng,
            self.attempts.get_mut(&txn.index()).expect("it has begun"),
        );
        for number in attempt
            .declared
            .drain(..)
            .filter(|number| !attempt.writes.contains_key(number))
        {
            attempt
                .reads
                .insert(number, client.get(txn, &key(number))?.map(<[u8]>::to_vec));
        }
        history.revise(
            attempt.reader,
            request(attempt.reads.keys().map(|&number| Step::Get(number))),
        );
        history.answer(
            attempt.reader,
            vec![Ok(attempt.reads.values().cloned().collect())],
        );
        for _ in 0..if self.audits { 0 } else { rng.below(3) } {
            let (number, value) = (
                rng.below(self.keys.into()) as Key,
                rng.next_u64().to_le_bytes().repeat(rng.below(5) as usize),
            );
            let value = rng.chance(3, 4).then_some(value);
            client.set(txn, &key(number), value.as_deref())?;
            attempt.writes.insert(number, value);
        }
        if attempt.reads.is_empty() && self.audits
            || !self.audits && rng.chance(3, if attempt.reads.is_empty() { 4 } else { 9 })
        {
            attempt.declared = (0..self.keys)
                .filter(|_| self.audits || rng.chance(2, 5))
                .collect();
            let usages = if self.audits || rng.chance(1, 2) {
                1
            } else {
                3
            };
            attempt.declared.iter().try_for_each(|&number| {
                client.declare(
                    txn,
                    &key(number),
                    [Use::Read, Use::Write, Use::Update][rng.below(usages) as usize],
                )
            })?;
            return client.open(now_ns, txn);
        }
        if !self.audits && rng.chance(1, 15) {
            return client.abort(now_ns, txn);
        }
        let checks = attempt
            .reads
            .iter()
            .map(|(&number, value)| Step::Check(number, value.clone()));
        history.revise(
            attempt.whole,
            request(
                checks.chain(
                    attempt
                        .writes
                        .iter()
                        .map(|(&number, value)| Step::Set(number, value.clone())),
                ),
            ),
        );
        attempt.is_committing = true;
        client.commit(now_ns, txn)
    }

    fn end(
        &mut self,
        txn: Txn,
        outcome: Outcome,
        history: &mut History,
        coverage: &mut Coverage,
    ) -> Result<(), String> {
        if let Outcome::Aborted(cause @ (Cause::Damaged(_) | Cause::ArenaFull)) = outcome {
            return Err(format!("a false alarm: {cause}"));
        }
        let Some(attempt) = self.attempts.remove(&txn.index()) else {
            return Ok(());
        };
        let event = match outcome {
            Outcome::Committed => "commits",
            Outcome::Aborted(Cause::Conflict) => "conflicts",
            Outcome::Aborted(Cause::TimedOut) => "time-outs",
            Outcome::Aborted(_) => "other aborts",
            Outcome::Unknown(Cause::StatusGone) => "outcomes lost to a sweep",
            Outcome::Unknown(_) => "outcomes lost to a time-out",
        };
        coverage.count(event, 1);
        match outcome {
            Outcome::Committed => history.answer(attempt.whole, vec![Ok(Vec::new())]),
            Outcome::Aborted(_) => history.abort(attempt.whole),
            Outcome::Unknown(_) => {}
        }
        self.last_audit = (outcome == Outcome::Committed).then_some(attempt.reads);
        Ok(())
    }

    /// It stops for good, wherever it is.
    pub(super) fn die(self, history: &mut History, coverage: &mut Coverage) {
        self.attempts
            .values()
            .filter(|attempt| !attempt.is_committing)
            .for_each(|attempt| history.abort(attempt.whole));
        let counters = self.client.counters();
        for (event, times) in [
            ("waits for an owner", counters.waits),
            ("owners aborted", counters.overruled),
            ("keys freed for others", counters.helped),
            ("locks that came after a sweep", counters.orphans),
            ("items swept", counters.swept),
        ] {
            coverage.count(event, times);
        }
    }
}
