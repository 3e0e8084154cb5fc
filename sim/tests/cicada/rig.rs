//! A store with a log, driven by hand.

use cicada_core::*;
use txkit_base::{Rng, split_memory};
pub(crate) use txkit_sim::cicada::{Failed, MemoryDisk};

pub(crate) const TABLE: TableId = TableId(0);
pub(crate) const TABLES: [TableConfig; 1] = [TableConfig::new(Index::Ordered, 20_000)];

pub(crate) fn config(workers: u16) -> StoreConfig<'static> {
    let (mut config, mut log) = (StoreConfig::new(&TABLES, workers, 7), LogConfig::default());
    (log.buffer_bytes, log.max_txn_bytes) = (4096, 1024);
    (
        config.heap_bytes,
        config.max_key_bytes,
        config.max_value_bytes,
        config.max_accesses,
        config.log,
    ) = (1 << 20, 16, 500, 64, Some(log));
    config
}

pub(crate) struct Rig<'s> {
    pub(crate) store: &'s Store<'s>,
    pub(crate) journal: Option<Journal<'s>>,
    pub(crate) workers: Vec<Worker<'s>>,
    pub(crate) disk: &'s mut MemoryDisk,
    pub(crate) buffer: Vec<u8>,
    pub(crate) now_ns: u64,
    last: Timestamp,
}

/// Opens the store, runs `story`, and cuts the power.
pub(crate) fn live_with<T>(
    config: &StoreConfig<'_>,
    disk: &mut MemoryDisk,
    story: impl FnOnce(&mut Rig<'_>) -> T,
) -> Result<T, JournalError<Failed>> {
    let (mut heap, mut buffer) = (Vec::<u8>::with_capacity(16 << 20), vec![0; 8192]);
    let pool = &mut heap.spare_capacity_mut();
    let store = Store::new(
        config,
        split_memory(pool, config.layout().unwrap()).unwrap(),
    )
    .unwrap();
    let mut memory = || split_memory(pool, store.worker_layout()).unwrap();
    let journal = Some(Journal::open(&store, disk, &mut buffer, memory())?);
    let workers = (0..config.max_workers)
        .map(|_| Worker::new(&store, memory()).unwrap())
        .collect();
    let told = story(&mut Rig {
        store: &store,
        journal,
        workers,
        disk,
        buffer,
        now_ns: 0,
        last: Timestamp(0),
    });
    disk.fail_after(None);
    disk.cut_power(&mut Rng::new(1));
    Ok(told)
}

pub(crate) fn live<T>(
    workers: u16,
    disk: &mut MemoryDisk,
    story: impl FnOnce(&mut Rig<'_>) -> T,
) -> T {
    live_with(&config(workers), disk, story).unwrap()
}

pub(crate) fn refusal(disk: &MemoryDisk) -> JournalError<Failed> {
    live_with(&config(2), &mut disk.clone(), |_| ()).unwrap_err()
}

impl Rig<'_> {
    pub(crate) fn try_put(
        &mut self,
        worker: usize,
        key: &str,
        value: &str,
    ) -> Result<Timestamp, Cause> {
        self.now_ns += 10_000;
        self.workers[worker]
            .begin(self.now_ns, Some(self.last))?
            .put(TABLE, key.as_bytes(), value.as_bytes())?;
        self.workers[worker].commit().inspect(|&ts| self.last = ts)
    }

    pub(crate) fn put(&mut self, worker: usize, key: &str, value: &str) -> Timestamp {
        self.try_put(worker, key, value).unwrap()
    }

    /// As `key=value`, in order.
    pub(crate) fn contents(&mut self) -> Vec<String> {
        let (mut found, all) = (Vec::new(), std::ops::Bound::Unbounded);
        let txn = self.workers[0]
            .begin_snapshot(self.now_ns, Some(self.last))
            .unwrap();
        txn.scan(TABLE, (all, all), |entry| {
            found.push(format!(
                "{}={}",
                entry.key.escape_ascii(),
                entry.value.escape_ascii()
            ));
            std::ops::ControlFlow::Continue(())
        })
        .unwrap();
        self.workers[0].abort();
        found
    }

    pub(crate) fn flush(&mut self, log: usize) -> Result<bool, JournalError<Failed>> {
        self.store
            .logs()
            .nth(log)
            .unwrap()
            .flush(self.disk, &mut self.buffer)
    }

    pub(crate) fn flush_all(&mut self) {
        (0..self.workers.len()).for_each(|log| _ = self.flush(log).unwrap());
    }

    /// A commit that is acknowledged.
    pub(crate) fn put_durably(&mut self, worker: usize, key: &str, value: &str) -> Timestamp {
        let ts = self.put(worker, key, value);
        self.flush_all();
        assert!(self.store.is_durable(ts));
        ts
    }

    pub(crate) fn checkpoint_step(&mut self) -> Result<Progress, JournalError<Failed>> {
        self.journal
            .as_mut()
            .unwrap()
            .checkpoint(self.disk, &mut self.buffer)
    }

    pub(crate) fn checkpoint(&mut self) {
        while self.checkpoint_step().unwrap() != Progress::Done {
            self.flush_all();
        }
    }

    pub(crate) fn close(&mut self) {
        self.journal.take().unwrap().close(self.disk).unwrap();
    }
}
