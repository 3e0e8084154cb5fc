//! A store and three workers whose values are numbers.

use std::ops::{Bound, ControlFlow};

pub(crate) use cicada_core::Cause::*;
pub(crate) use cicada_core::*;
use txkit_base::split_memory;

pub(crate) const PLAIN: TableId = TableId(0);
pub(crate) const HASH: TableId = TableId(1);
pub(crate) const ORDERED: TableId = TableId(2);
pub(crate) const ALL: (Bound<&[u8]>, Bound<&[u8]>) = (Bound::Unbounded, Bound::Unbounded);
const TABLES: [TableConfig; 3] = [
    TableConfig::new(Index::None, 100),
    TableConfig::new(Index::Hash, 1000),
    TableConfig::new(Index::Ordered, 1000),
];

pub(crate) fn config() -> StoreConfig<'static> {
    let mut config = StoreConfig::new(&TABLES, 3, 1);
    (
        config.heap_bytes,
        config.max_key_bytes,
        config.max_value_bytes,
    ) = (256 << 10, 32, 10_000);
    (config.max_accesses, config.node_entries, config.max_spins) = (2000, 4, 3);
    config
}

pub(crate) fn with_config<T>(
    config: &StoreConfig<'_>,
    story: impl for<'s> FnOnce(&'s Store<'s>, [Client<'s>; 3]) -> T,
) -> T {
    let mut heap = Vec::<u8>::with_capacity(8 << 20);
    let pool = &mut heap.spare_capacity_mut();
    let store = Store::new(
        config,
        split_memory(pool, config.layout().unwrap()).unwrap(),
    )
    .unwrap();
    let client = |()| Client {
        store: &store,
        worker: Worker::new(&store, split_memory(pool, store.worker_layout()).unwrap()).unwrap(),
        table: ORDERED,
    };
    story(&store, [(); 3].map(client))
}

pub(crate) fn with_store<T>(story: impl for<'s> FnOnce(&'s Store<'s>, [Client<'s>; 3]) -> T) -> T {
    with_config(&config(), story)
}

/// Its clock stands still, and each transaction is begun after all earlier ones.
pub(crate) struct Client<'s> {
    store: &'s Store<'s>,
    pub(crate) worker: Worker<'s>,
    pub(crate) table: TableId,
}

impl<'s> Client<'s> {
    pub(crate) fn begin(&mut self) -> &mut Self {
        self.worker.begin(0, Some(self.store.latest())).unwrap();
        self
    }

    pub(crate) fn snapshot(&mut self) -> &mut Self {
        self.worker
            .begin_snapshot(0, Some(self.store.latest()))
            .unwrap();
        self
    }

    pub(crate) fn txn(&mut self) -> &mut Transaction<'s> {
        self.worker.transaction()
    }

    pub(crate) fn try_get(&mut self, key: u8) -> Result<Option<u8>, Cause> {
        Ok(self
            .worker
            .transaction()
            .get(self.table, &[key])?
            .map(|value| value[0]))
    }

    #[track_caller]
    pub(crate) fn get(&mut self, key: u8) -> Option<u8> {
        self.try_get(key).unwrap()
    }

    /// An early abort shows at the commit.
    pub(crate) fn put(&mut self, key: u8, value: u8) -> &mut Self {
        _ = self.worker.transaction().put(self.table, &[key], &[value]);
        self
    }

    pub(crate) fn delete(&mut self, key: u8) -> &mut Self {
        _ = self.worker.transaction().delete(self.table, &[key]);
        self
    }

    /// The keys of the ordered table whose values pass `test`.
    pub(crate) fn select(&mut self, test: impl Fn(u8) -> bool) -> Vec<u8> {
        let mut keys = Vec::new();
        let visit = |entry: Entry<'_>| {
            keys.extend(test(entry.value[0]).then_some(entry.key[0]));
            ControlFlow::Continue(())
        };
        self.txn().scan(ORDERED, ALL, visit).unwrap();
        keys
    }

    pub(crate) fn commit(&mut self) -> Result<(), Cause> {
        self.worker.commit().map(drop)
    }

    /// The values of keys 1 and 2, in a transaction of its own.
    pub(crate) fn both(&mut self) -> [Option<u8>; 2] {
        let values = [self.begin().get(1), self.get(2)];
        self.commit().unwrap();
        values
    }
}
