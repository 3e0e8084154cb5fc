//! One store from its start to its crash: workers, logs and the journal take turns at random.

use cicada_core::{
    Cause, Disk, Journal, JournalError, Log, Persist, Progress, RecordId, Store, Timestamp,
    TooLarge, Worker,
};
use txkit_base::{Rng, split_memory};

use super::MemoryDisk;
use super::plan::Plan;
use super::workload::{self, Client, PLAIN, Stop, TABLES};
use crate::Coverage;
use crate::dependency::{Committed, State};

/// Memory for workers, which come and go.
pub(super) type Pool<'s> = &'s mut [std::mem::MaybeUninit<u8>];

struct Thread<'s> {
    worker: Option<Worker<'s>>,
    client: Client,
    now_ns: u64,
}

/// A log, and its block on the way to the disk with how many of the write and the sync are done.
struct Flusher<'s> {
    log: Log<'s>,
    buffer: Vec<u8>,
    block: Option<(Persist, u8)>,
}

pub(super) struct Life<'s, 'w> {
    store: &'s Store<'s>,
    pool: Pool<'s>,
    plan: &'w Plan,
    rng: &'w mut Rng,
    pub(super) disk: &'w mut MemoryDisk,
    coverage: &'w mut Coverage,
    threads: Vec<Thread<'s>>,
    flushers: Vec<Flusher<'s>>,
    journal: Option<Journal<'s>>,
    buffer: Vec<u8>,
    is_checkpointing: bool,
    last_commit: Timestamp,
    pub(super) acknowledged: Timestamp,
}

impl<'s, 'w> Life<'s, 'w> {
    /// Recovers the store. Gives none if the disk fails meanwhile.
    pub(super) fn start(
        store: &'s Store<'s>,
        mut pool: Pool<'s>,
        workers: u16,
        (plan, rng, disk, coverage): (&'w Plan, &'w mut Rng, &'w mut MemoryDisk, &'w mut Coverage),
    ) -> Result<Option<Self>, String> {
        let (mut buffer, memory) = (
            vec![0; 4096],
            split_memory(&mut pool, store.worker_layout()).expect("the pool is large"),
        );
        let journal = match plan
            .has_log
            .then(|| Journal::open(store, disk, &mut buffer, memory))
            .transpose()
        {
            Err(JournalError::Disk(_)) => return Ok(None),
            opened => opened.map_err(|error| format!("the recovery failed: {error}"))?,
        };
        let thread = |_| Thread {
            worker: None,
            client: Client::new(rng.next_u64(), plan.keys, rng.next_u64() >> 1),
            now_ns: rng.below(1 << 40),
        };
        let threads = (0..workers).map(thread).collect();
        let least = store
            .log_config()
            .map_or(0, |log| log.max_txn_bytes + 40)
            .into();
        let flushers = store
            .logs()
            .map(|log| Flusher {
                log,
                buffer: vec![0; rng.between(least, 4096) as usize],
                block: None,
            })
            .collect();
        let (last_commit, acknowledged) = Default::default();
        Ok(Some(Self {
            store,
            pool,
            plan,
            rng,
            disk,
            coverage,
            threads,
            flushers,
            journal,
            buffer,
            is_checkpointing: false,
            last_commit,
            acknowledged,
        }))
    }

    fn join(&mut self, at: usize) -> &mut Worker<'s> {
        self.threads[at].worker.get_or_insert_with(|| {
            let memory = split_memory(&mut self.pool, self.store.worker_layout())
                .expect("the pool is large");
            Worker::new(self.store, memory).expect("there is a place for each thread")
        })
    }

    fn leave(&mut self, at: usize) {
        self.threads[at].client.forget();
        let Some(counters) = self.threads[at]
            .worker
            .take()
            .map(|worker| worker.counters())
        else {
            return;
        };
        for (event, times) in [
            ("commits", counters.committed),
            ("conflicts", counters.conflicts),
            ("early aborts", counters.early_aborts),
            ("writes in mid-chain", counters.mid_chain_writes),
            ("promotions", counters.promotions),
            ("versions collected", counters.collected),
        ] {
            self.coverage.count(event, times);
        }
    }

    /// What the store holds, while no transaction is open.
    pub(super) fn state(&mut self) -> Result<State, String> {
        let (keys, after) = (self.plan.keys, self.last_commit);
        let state = self
            .join(0)
            .begin_snapshot(0, Some(after))
            .map_err(Stop::from)
            .and_then(|txn| workload::dump(txn, keys));
        self.join(0).abort();
        state.map_err(|stop| match stop {
            Stop::Refused(error) => format!("a snapshot of an idle store failed: {error}"),
            Stop::Violation(violation) => violation,
        })
    }

    fn work(&mut self, at: usize) -> Result<(), String> {
        self.join(at);
        let Thread {
            worker: Some(worker),
            client,
            now_ns,
        } = &mut self.threads[at]
        else {
            return Ok(());
        };
        // Clocks run at different rates, and now and then leap either way.
        *now_ns = if self.rng.chance(1, 300) {
            self.rng.below(1 << 40)
        } else {
            *now_ns + self.rng.below(300 << at)
        };
        let event = match client.step(worker, *now_ns, self.last_commit) {
            Err(Stop::Violation(violation)) => return Err(violation),
            Err(Stop::Refused(Cause::Blocked)) => "waits given up",
            Err(Stop::Refused(Cause::Collecting)) => "waits for collection",
            Err(Stop::Refused(Cause::LogFull)) => "full log buffers",
            Err(Stop::Refused(Cause::HeapFull)) => "full heaps",
            Err(Stop::Refused(Cause::TableFull)) => "full tables",
            Err(Stop::Refused(Cause::TooLarge(TooLarge::Accesses(_) | TooLarge::Writes(_)))) => {
                "transactions too large"
            }
            Err(Stop::Refused(error)) if error != Cause::Conflict => {
                return Err(format!("an unexpected error: {error}"));
            }
            _ => "steps",
        };
        self.coverage.count(event, 1);
        self.last_commit = self
            .last_commit
            .max(Timestamp(client.history.last().map_or(0, |txn| txn.order)));
        Ok(())
    }

    fn flush(&mut self, at: usize) {
        let Flusher { log, buffer, block } = &mut self.flushers[at];
        let outcome = match *block {
            None => {
                return *block = log
                    .poll_persist(buffer)
                    .expect("the buffer is large enough")
                    .map(|persist| (persist, 0));
            }
            Some((persist, 0)) => {
                self.disk
                    .write(persist.file, persist.offset, &buffer[..persist.len])
            }
            Some((persist, 1)) => self.disk.sync(persist.file),
            Some(_) => {
                *block = None;
                return log.handle_persisted();
            }
        };
        block.iter_mut().for_each(|block| block.1 += 1);
        if outcome.is_err() {
            self.store.stop();
        }
    }

    fn checkpoint(&mut self) {
        let progress = self
            .journal
            .as_mut()
            .map(|journal| journal.checkpoint(self.disk, &mut self.buffer));
        self.is_checkpointing = matches!(progress, Some(Ok(Progress::Working | Progress::Waiting)));
        self.coverage.count(
            "checkpoints",
            matches!(progress, Some(Ok(Progress::Done))).into(),
        );
    }

    /// Takes up to `steps`, or until the disk fails.
    pub(super) fn play(&mut self, steps: u64) -> Result<(), String> {
        let (flush_share, mut at) = (self.rng.between(3, 45), 0);
        for _ in (0..steps).take_while(|_| !self.store.is_stopped()) {
            // Runs of steps by one thread let long transactions through.
            if self.rng.chance(1, 3) {
                at = self.rng.below(self.threads.len() as u64) as usize;
            }
            match self.rng.below(100) {
                0 if self.rng.chance(1, 3) => self.leave(at),
                1 => self.checkpoint(),
                2..8 if self.is_checkpointing => self.checkpoint(),
                draw if draw >= 100 - flush_share && self.plan.has_log => {
                    let log = self.rng.below(self.flushers.len() as u64);
                    self.flush(log as usize);
                }
                _ => self.work(at)?,
            }
            self.acknowledged = self
                .store
                .durable()
                .min(self.last_commit)
                .max(self.acknowledged);
        }
        Ok(())
    }

    /// With no more faults, every transaction ends, and all of them and a checkpoint become durable.
    pub(super) fn calm(&mut self) -> Result<(), String> {
        for at in 0..self.threads.len() {
            while !self.threads[at].client.is_idle() {
                self.work(at)?;
            }
        }
        for _ in 0..200 {
            (0..self.flushers.len()).for_each(|log| self.flush(log));
            if self.is_checkpointing {
                self.checkpoint();
            }
        }
        if !self.store.is_durable(self.last_commit) || self.is_checkpointing {
            return Err("a commit or a checkpoint did not become durable in the calm".into());
        }
        self.acknowledged = self.last_commit;
        Ok(())
    }

    /// Deletes everything, which must work however full the store is, and must give all the room back.
    pub(super) fn drain(&mut self) -> Result<(), String> {
        (0..self.threads.len()).for_each(|at| self.leave(at));
        let (plain, buckets) = (
            self.plan.tables[0].max_records,
            self.plan.tables[1].max_records,
        );
        for (table, number) in TABLES
            .into_iter()
            .flat_map(|table| (0..self.plan.keys).map(move |number| (table, number)))
        {
            let mut attempt = || {
                (0..4 * self.flushers.len()).for_each(|turn| self.flush(turn / 4));
                let after = Some(self.last_commit);
                let txn = self.join(0).begin(0, after)?;
                if table == PLAIN {
                    txn.remove(table, RecordId(number))
                } else {
                    txn.delete(table, &workload::key(number))
                }?;
                self.join(0).commit().map(|ts| self.last_commit = ts)
            };
            (0..4)
                .try_fold(Cause::Blocked, |_, _| attempt().err())
                .map_or(Ok(()), |error| {
                    Err(format!("a delete failed in the calm: {error}"))
                })?;
        }
        let worker = self.join(0);
        worker.collect();
        let txn = worker.begin(0, None).map_err(|error| error.to_string())?;
        let ids_are_back = (0..plain.min(20)).all(|_| txn.insert(PLAIN, b"").is_ok());
        worker.abort();
        worker.collect();
        // An empty bucket or root takes at most 64 bytes.
        match self.store.heap_used_bytes() {
            used if used > 64 * (buckets as usize + 1) || !ids_are_back => Err(format!(
                "an empty store has lost ids, or holds {used} bytes"
            )),
            _ => Ok(()),
        }
    }

    /// Closes the journal, if the disk lets it.
    pub(super) fn close(&mut self) {
        let closed = self
            .journal
            .take()
            .is_some_and(|journal| journal.close(self.disk).is_ok());
        self.coverage.count("clean closes", closed.into());
    }

    pub(super) fn history(&mut self) -> Vec<Committed> {
        self.threads
            .iter_mut()
            .flat_map(|thread| std::mem::take(&mut thread.client.history))
            .collect()
    }
}

impl Drop for Life<'_, '_> {
    fn drop(&mut self) {
        (0..self.threads.len()).for_each(|at| self.leave(at));
    }
}
