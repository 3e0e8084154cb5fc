//! Cicada through `txkit-host`, with its default settings.

use std::hint::black_box;
use std::path::Path;
use std::time::Duration;

use cicada_core::{Index, RecordId, TableConfig, TableId, Timestamp};
use txkit_host::cicada::{Database, DatabaseConfig, Session};

use crate::work::{Operation, Work};

const TABLE: TableId = TableId(0);

pub(crate) struct Cicada {
    pub(crate) database: Database,
    index: Index,
    /// Of the heads of the records and of the index.
    head_bytes: usize,
}

impl Cicada {
    pub(crate) fn open(index: Index, records: u32, threads: u16, directory: Option<&Path>) -> Self {
        let tables = [TableConfig::new(index, records)];
        let mut config = DatabaseConfig::new(&tables, threads);
        config.store.heap_bytes += 80 * records as usize;
        let database = directory
            .map_or_else(
                || Database::in_memory(&config),
                |directory| Database::open(directory, &config),
            )
            .unwrap();
        (config.store.max_key_bytes, config.store.log) = (8, None);
        Self {
            database,
            index,
            head_bytes: config.store.layout().unwrap().size() - config.store.heap_bytes,
        }
    }

    pub(crate) fn load(self, records: u32) -> Self {
        let mut session = self.database.session().unwrap();
        for record in 0..u64::from(records) {
            let loaded = session.submit(|txn| match self.index {
                Index::None => txn.insert(TABLE, &[0; 8]),
                _ => txn.put(TABLE, &record.to_be_bytes(), &[0; 8]),
            });
            assert_eq!(loaded.unwrap().0, RecordId(record));
        }
        drop(session);
        self
    }

    pub(crate) fn used_bytes(&self) -> usize {
        self.head_bytes + self.database.store().heap_used_bytes()
    }

    fn run(
        &self,
        session: &mut Session<'_>,
        operations: &[Operation],
        prefetches: bool,
    ) -> Timestamp {
        let committed = session.submit(|txn| {
            let (mut sum, records) = (
                0,
                operations
                    .iter()
                    .map(|operation| u64::from(operation.record)),
            );
            match self.index {
                _ if !prefetches => {}
                Index::None => records.for_each(|record| txn.prefetch(TABLE, RecordId(record))),
                _ => txn.prefetch_keys(TABLE, records.map(u64::to_be_bytes)),
            }
            for operation in operations {
                let record = u64::from(operation.record);
                let (id, key, value) =
                    (RecordId(record), record.to_be_bytes(), record.to_ne_bytes());
                let word =
                    |value: Option<&[u8]>| u64::from_ne_bytes(value.unwrap().try_into().unwrap());
                match (operation.is_read, self.index) {
                    (true, Index::None) => sum += word(txn.read(TABLE, id)?),
                    (true, _) => sum += word(txn.get(TABLE, &key)?),
                    (false, Index::None) => assert!(txn.write(TABLE, id, &value)?),
                    (false, _) => assert_eq!(txn.put(TABLE, &key, &value)?, id),
                }
            }
            Ok(sum)
        });
        black_box(committed.unwrap()).1
    }

    /// Transactions a second, up to the moment when the last is durable.
    pub(crate) fn time(
        &self,
        work: &Work,
        seed: u64,
        (threads, prefetches): (u64, bool),
        time: Duration,
    ) -> f64 {
        let one = |thread| {
            let mut state = (self.database.session().unwrap(), Timestamp(0));
            let run = |(session, last): &mut (Session<'_>, Timestamp), operations: &[Operation]| {
                *last = self.run(session, operations, prefetches)
            };
            work.time(seed << 8 | thread, time, &mut state, run, |state| {
                self.database.wait_durable(state.1).unwrap()
            })
        };
        std::thread::scope(|scope| {
            let others: Vec<_> = (1..threads)
                .map(|thread| scope.spawn(move || one(thread)))
                .collect();
            one(0)
                + others
                    .into_iter()
                    .map(|other| other.join().unwrap())
                    .sum::<f64>()
        })
    }
}
