//! Runs closures as transactions, with retries, and sweeps.

use std::time::Duration;

use dstm_kv::{CallError, Cause, ClientCounters, Event, Outcome, SweepRule, Txn, Use};
use txkit_base::Rng;

use super::{ClientConfig, Pipeline, SetupError, Stores, SweepError, TxnError};
use crate::{nanoseconds, random_seed};

/// One transaction at a time, for one thread. Dropping it waits until the last is tidied up.
#[derive(Debug)]
pub struct Client {
    pipeline: Pipeline,
    repairs: bool,
    priority: u32,
    rng: Rng,
}

/// An attempt at a transaction. All that it reads belongs together.
#[derive(Debug)]
pub struct Transaction<'c> {
    pipeline: &'c mut Pipeline,
    txn: Txn,
    keys: u32,
    keeps_writes: bool,
    owns_keys: bool,
    has_set: bool,
    has_committed: bool,
    /// Why it cannot commit any more.
    failure: Option<TxnError>,
}

impl Transaction<'_> {
    /// Waits for the end of an open or a commit.
    fn wait(&mut self) -> Result<(), TxnError> {
        loop {
            match self.pipeline.with_core(|core, _| core.poll_event()) {
                Some(Event::Ended(_, Outcome::Aborted(cause))) => {
                    return Err(TxnError::Aborted(self.pipeline.explain(cause)));
                }
                Some(Event::Ended(_, Outcome::Unknown(cause))) => {
                    return Err(TxnError::Unknown(self.pipeline.explain(cause)));
                }
                Some(_) => return Ok(()),
                None => self.pipeline.turn(Duration::MAX),
            }
        }
    }

    /// After one failure nothing more is tried, so a closure that ignores it commits nothing.
    fn attempt<T>(
        &mut self,
        act: impl FnOnce(&mut Self) -> Result<T, TxnError>,
    ) -> Result<T, TxnError> {
        self.failure
            .clone()
            .map_or_else(|| act(self), Err)
            .inspect_err(|failure| self.failure = Some(failure.clone()))
    }

    /// Reads many keys together. If the first call names all the keys, an uncontended transaction takes
    /// at most four round trips.
    pub fn open<K: AsRef<[u8]>>(
        &mut self,
        keys: impl IntoIterator<Item = (K, Use)>,
    ) -> Result<(), TxnError> {
        self.attempt(|this| {
            this.pipeline.with_core(|core, now_ns| {
                keys.into_iter().try_for_each(|(key, usage)| {
                    (this.keys, this.owns_keys) =
                        (this.keys + 1, this.owns_keys || usage != Use::Read);
                    core.declare(this.txn, key.as_ref(), usage)
                })?;
                core.open(now_ns, this.txn)
            })?;
            this.wait()
        })
    }

    /// The value of a key, which is opened if it has not been.
    pub fn get(&mut self, key: &[u8]) -> Result<Option<Vec<u8>>, TxnError> {
        self.attempt(|this| {
            match this
                .pipeline
                .with_core(|core, _| Ok(core.get(this.txn, key)?.map(<[u8]>::to_vec)))
            {
                Err(CallError::NotOpened) => {
                    this.open([(key, Use::Read)]).and_then(|()| this.get(key))
                }
                value => Ok(value?),
            }
        })
    }

    /// Sets a key.
    pub fn put(&mut self, key: &[u8], value: &[u8]) -> Result<(), TxnError> {
        self.has_set = true;
        self.attempt(|this| {
            Ok(this
                .pipeline
                .with_core(|core, _| core.set(this.txn, key, Some(value)))?)
        })
    }

    /// Deletes a key.
    pub fn delete(&mut self, key: &[u8]) -> Result<(), TxnError> {
        self.has_set = true;
        self.attempt(|this| {
            Ok(this
                .pipeline
                .with_core(|core, _| core.set(this.txn, key, None))?)
        })
    }

    /// Has the transaction write nothing, whatever it has set or will.
    pub fn discard_writes(&mut self) {
        self.keeps_writes = false;
    }

    fn commit(&mut self) -> Result<(), TxnError> {
        self.attempt(|this| match this.keeps_writes {
            true => this
                .pipeline
                .with_core(|core, now_ns| core.commit(now_ns, this.txn))
                .map_err(Into::into)
                .and_then(|()| this.wait()),
            false => Ok(()),
        })
        .inspect(|()| self.has_committed = self.keeps_writes && self.has_set)
    }
}

/// Sends off the release of its keys, and leaves the replies for later.
impl Drop for Transaction<'_> {
    fn drop(&mut self) {
        self.pipeline
            .with_core(|core, now_ns| core.abort(now_ns, self.txn).map(|()| core.poll_event()))
            .ok();
        self.pipeline.flush();
        // Without a commit, the release of a key first needs a round trip for its token.
        if self.owns_keys && !self.has_committed && self.pipeline.connections().errors().is_empty()
        {
            self.pipeline.turn(Duration::from_nanos(
                self.pipeline.core().config().max_backoff_ns,
            ));
            self.pipeline.flush();
        }
    }
}

impl Client {
    /// Connects with the default settings.
    pub fn connect(stores: &Stores) -> Result<Self, SetupError> {
        Self::with_config(stores, &ClientConfig::default())
    }

    /// Connects to every server.
    pub fn with_config(stores: &Stores, config: &ClientConfig) -> Result<Self, SetupError> {
        Ok(Self {
            pipeline: Pipeline::connect(stores, config)?,
            repairs: config.repairs,
            priority: 0,
            rng: Rng::new(random_seed()?),
        })
    }

    /// For the contention manager. Default 0.
    pub fn set_priority(&mut self, priority: u32) {
        self.priority = priority;
    }

    /// What it has done.
    pub fn counters(&self) -> ClientCounters {
        self.pipeline.core().counters()
    }

    /// Runs `body` as a transaction, again after each conflict.
    pub fn transact<T>(
        &mut self,
        mut body: impl FnMut(&mut Transaction<'_>) -> Result<T, TxnError>,
    ) -> Result<T, TxnError> {
        let config = self.pipeline.core().config().clone();
        let deadline_ns = self
            .pipeline
            .with_core(|_, now_ns| now_ns.saturating_add(config.timeout_ns));
        let (mut priority, mut bound_ns) = (self.priority, config.min_backoff_ns);
        loop {
            let Ok(txn) = self
                .pipeline
                .with_core(|core, now_ns| core.begin(now_ns, priority))
            else {
                self.pipeline.turn(Duration::MAX);
                continue;
            };
            let mut txn = Transaction {
                pipeline: &mut self.pipeline,
                txn,
                keys: 0,
                keeps_writes: true,
                owns_keys: false,
                has_set: false,
                has_committed: false,
                failure: None,
            };
            let (result, keys) = (
                body(&mut txn).and_then(|value| txn.commit().map(|()| value)),
                txn.keys,
            );
            drop(txn);
            let now_ns = self.pipeline.with_core(|_, now_ns| now_ns);
            if now_ns >= deadline_ns
                || !matches!(&result, Err(TxnError::Aborted(failure)) if failure.cause == Cause::Conflict)
            {
                return result;
            }
            if config.manager == dstm_kv::Manager::Work {
                priority = priority.saturating_add(keys);
            }
            let until_ns = now_ns.saturating_add(self.rng.below(bound_ns));
            while let Some(left_ns) = self
                .pipeline
                .with_core(|_, now_ns| until_ns.checked_sub(now_ns))
            {
                self.pipeline.turn(Duration::from_nanos(left_ns));
            }
            bound_ns = bound_ns.saturating_mul(2).min(config.max_backoff_ns);
        }
    }

    /// Removes what transactions that are older than `age` have left behind, and the empty items of
    /// missing keys. Gives the number of items that it looked at. It is safe beside other clients, but
    /// `age` should be well above their time-outs, or their outcomes may become unknown to them.
    pub fn sweep(&mut self, age: Duration) -> Result<u64, SweepError> {
        let (prefix, mut passes) = (
            self.pipeline.core().config().prefix.clone(),
            <[Vec<Box<[u8]>>; 3]>::default(),
        );
        let mut rule = SweepRule::new(
            self.pipeline
                .with_core(|_, now_ns| now_ns.saturating_sub(nanoseconds(age))),
        );
        rule.repairs = self.repairs;
        self.pipeline.settle();
        self.pipeline.connections().list(|name| {
            prefix
                .sweep_pass(name)
                .into_iter()
                .for_each(|pass| passes[usize::from(pass)].push(name.into()))
        })?;
        let swept = passes
            .iter()
            .try_for_each(|names| self.sweep_items(names, rule));
        self.pipeline.settle();
        swept.map(|()| passes.iter().map(|names| names.len() as u64).sum())
    }

    fn sweep_items(&mut self, names: &[Box<[u8]>], rule: SweepRule) -> Result<(), SweepError> {
        let (mut names, mut running) = (
            names.iter().peekable(),
            vec![&[][..]; self.pipeline.core().config().max_txns.into()],
        );
        loop {
            let failed = self.pipeline.with_core(|core, now_ns| {
                loop {
                    match core.poll_event() {
                        Some(Event::Ended(txn, Outcome::Aborted(cause))) => {
                            return Some((running[txn.index()], cause));
                        }
                        Some(_) => {}
                        None => {
                            let txn = core.sweep(now_ns, names.peek()?, rule).ok()?;
                            txn.zip(names.next())
                                .into_iter()
                                .for_each(|(txn, name)| running[txn.index()] = name);
                        }
                    }
                }
            });
            match failed {
                Some((name, cause)) => {
                    return Err(SweepError::Item(
                        name.escape_ascii().to_string(),
                        self.pipeline.explain(cause),
                    ));
                }
                None if self.pipeline.core().is_idle() => return Ok(()),
                None => self.pipeline.turn(Duration::MAX),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // What cannot reach its server is left to other clients and the sweep.
        while self.pipeline.core().poll_timeout().is_some()
            && self.pipeline.connections().errors().is_empty()
        {
            self.pipeline.turn(Duration::MAX);
        }
    }
}
