//! A database with real threads and files.

use std::panic::{AssertUnwindSafe, catch_unwind};

use cicada_core::{Cause, Index, TableConfig, TableId, Transaction};
use txkit_host::cicada::{Database, DatabaseConfig, TxnError};

const TABLE: TableId = TableId(0);
const ACCOUNTS: u8 = 10;

fn config(tables: &[TableConfig]) -> DatabaseConfig<'_> {
    let mut config = DatabaseConfig::new(tables, 4);
    (config.store.heap_bytes, config.store.max_key_bytes) = (1 << 20, 8);
    config
}

fn balance(txn: &mut Transaction<'_>, account: u8) -> Result<i64, Cause> {
    Ok(txn
        .get(TABLE, &[account])?
        .map_or(0, |value| i64::from_le_bytes(value.try_into().unwrap())))
}

fn add(txn: &mut Transaction<'_>, account: u8, amount: i64) -> Result<(), Cause> {
    let sum = balance(txn, account)? + amount;
    txn.put(TABLE, &[account], &sum.to_le_bytes()).map(drop)
}

#[test]
fn transfers_keep_their_total_through_checkpoints_and_a_restart() {
    let (dir, tables) = (
        tempfile::tempdir().unwrap(),
        [TableConfig::new(Index::Ordered, 100)],
    );
    let total = |txn: &mut Transaction<'_>| {
        (0..ACCOUNTS)
            .map(|account| balance(txn, account))
            .sum::<Result<i64, _>>()
    };
    let database = Database::open(dir.path(), &config(&tables)).unwrap();
    std::thread::scope(|scope| {
        let transfers = |thread: u8| {
            let mut session = database.session().unwrap();
            scope.spawn(move || {
                for n in 0..20_000_u32 {
                    let transfer = |txn: &mut Transaction<'_>| {
                        [(n as u8 % ACCOUNTS, -5), (thread, 5), (ACCOUNTS, 1)]
                            .into_iter()
                            .try_for_each(|(account, amount)| add(txn, account, amount))
                    };
                    if n % 500 == 0 {
                        session.transact(transfer)
                    } else {
                        session.submit(transfer).map(drop)
                    }
                    .unwrap();
                }
            })
        };
        let (threads, mut reader) = ([0, 1, 2].map(transfers), database.session().unwrap());
        while !threads.iter().all(|thread| thread.is_finished()) {
            assert_eq!(reader.snapshot(total).unwrap(), 0);
            database.checkpoint().unwrap();
        }
    });
    database.close().unwrap();
    let database = Database::open(dir.path(), &config(&tables)).unwrap();
    assert_eq!(
        database
            .session()
            .unwrap()
            .snapshot(|txn| Ok((total(txn)?, balance(txn, ACCOUNTS)?)))
            .unwrap(),
        (0, 60_000)
    );
}

#[test]
fn a_store_that_was_filled_opens_again_with_the_same_settings() {
    for index in [Index::Hash, Index::Ordered] {
        let (dir, tables) = (
            tempfile::tempdir().unwrap(),
            [TableConfig::new(index, 100_000)],
        );
        let mut keys = 0_u32;
        for _ in 0..3 {
            let database = Database::open(dir.path(), &config(&tables)).unwrap();
            let mut session = database.session().unwrap();
            let mut put = |key: u32| {
                session.submit(|txn| {
                    txn.put(
                        TABLE,
                        &key.wrapping_mul(0x9e37_79b9).to_be_bytes(),
                        &[0; 30][..key as usize % 31],
                    )
                })
            };
            while put(keys)
                .inspect_err(|error| {
                    assert!(
                        matches!(error, TxnError::Refused(Cause::HeapFull)),
                        "{error}"
                    )
                })
                .is_ok()
            {
                keys += 1;
            }
        }
        assert!(keys > 15_000, "{keys}");
    }
}

#[test]
fn a_closure_that_panics_or_blocks_others_ends_cleanly() {
    let tables = [TableConfig::new(Index::Hash, 100)];
    let mut config = config(&tables);
    config.timeout_ns = 20_000_000;
    let database = Database::in_memory(&config).unwrap();
    let (mut first, mut second) = (database.session().unwrap(), database.session().unwrap());
    let panics = || first.transact(|txn| add(txn, 1, 1).map(|()| panic!("in a transaction")));
    assert!(catch_unwind(AssertUnwindSafe(panics)).is_err());
    assert_eq!(first.transact(|txn| balance(txn, 1)).unwrap(), 0);

    let blocked = first.transact(|_| {
        second.follow(database.store().latest());
        Ok(second
            .transact(|txn| add(txn, 1, 1))
            .and_then(|()| second.snapshot(|txn| balance(txn, 1))))
    });
    assert!(matches!(
        blocked,
        Ok(Err(TxnError::TimedOut(Cause::Blocked)))
    ));
    assert_eq!(second.snapshot(|txn| balance(txn, 1)).unwrap(), 1);
}
