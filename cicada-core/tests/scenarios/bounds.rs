//! Limits, misuse, and memory that runs out and comes back.

use std::ops::ControlFlow;

use crate::rig::*;

#[test]
fn a_refused_operation_names_its_limit_and_ends_the_transaction() {
    type Attempt = fn(&mut Transaction<'_>) -> Result<(), Cause>;
    let attempts: [(Attempt, Cause); 8] = [
        (
            |txn| txn.put(HASH, &[0; 33], b"").map(drop),
            TooLarge(cicada_core::TooLarge::Key(32)),
        ),
        (
            |txn| txn.put(HASH, b"", &[0; 10_001]).map(drop),
            TooLarge(cicada_core::TooLarge::Value(10_000)),
        ),
        (
            |txn| txn.read(TableId(3), RecordId(0)).map(drop),
            NoSuchTable,
        ),
        (|txn| txn.get(PLAIN, b"").map(drop), WrongIndex),
        (|txn| txn.insert(HASH, b"").map(drop), WrongIndex),
        (
            |txn| txn.scan(HASH, ALL, |_| ControlFlow::Continue(())),
            WrongIndex,
        ),
        (
            |txn| txn.for_each(PLAIN, RecordId(0), |_| ControlFlow::Continue(())),
            NeedsSnapshot,
        ),
        (
            |txn| {
                (0..3000).try_for_each(|id| {
                    txn.read(TableId(id % 3), RecordId(u64::from(id) / 3))
                        .map(drop)
                })
            },
            TooLarge(cicada_core::TooLarge::Accesses(2000)),
        ),
    ];
    with_store(|_, [mut a, ..]| {
        for (attempt, error) in attempts {
            assert_eq!(attempt(a.begin().put(1, 1).txn()), Err(error));
            assert_eq!(
                (a.try_get(1), a.commit(), a.both()[0]),
                (Err(error), Err(error), None)
            );
        }
        assert_eq!(a.snapshot().put(1, 1).commit(), Err(ReadOnly));
    });
}

#[test]
fn calls_out_of_turn_are_refused() {
    with_store(|store, [mut a, b, _c]| {
        assert_eq!(
            (a.try_get(1), a.commit()),
            (Err(NoTransaction), Err(NoTransaction))
        );
        assert_eq!(
            a.worker.begin(0, Some(Timestamp(u64::MAX))).unwrap_err(),
            UnknownTimestamp
        );
        assert_eq!(
            a.begin().put(1, 1).worker.begin(0, None).unwrap_err(),
            InTransaction
        );
        assert_eq!((a.commit(), a.commit()), (Ok(()), Err(NoTransaction)));

        let memory = || {
            txkit_base::split_memory(
                &mut Box::leak(Box::new_uninit_slice(1 << 20)),
                store.worker_layout(),
            )
            .unwrap()
        };
        assert_eq!(
            Worker::new(store, memory()).unwrap_err(),
            JoinError::Full(3)
        );
        drop(b);
        assert_eq!(Worker::new(store, memory()).unwrap().number(), 1);
    });
}

#[test]
fn a_full_heap_is_an_error_that_deletes_mend_for_values_of_any_size() {
    with_store(|store, [mut a, ..]| {
        for (table, size) in [(ORDERED, 300), (HASH, 9000), (ORDERED, 1000)] {
            let mut run = |key: u16, is_put: bool| loop {
                let txn = a.begin().txn();
                _ = if is_put {
                    txn.put(table, &key.to_be_bytes(), &vec![0; size]).map(drop)
                } else {
                    txn.delete(table, &key.to_be_bytes()).map(drop)
                };
                match a.commit() {
                    Err(Collecting) => {}
                    outcome => break outcome,
                }
            };
            let stored = (0..).find(|&key| run(key, true) == Err(HeapFull)).unwrap();
            assert!(usize::from(stored) * size > 120 << 10, "{stored} of {size}");
            (0..stored).for_each(|key| run(key, false).unwrap());
        }
        a.worker.collect();
        assert!(store.heap_used_bytes() < 2000);
    });
}

#[test]
fn an_id_is_used_again_only_after_its_tombstone_is_collected() {
    with_store(|_, [mut a, mut reader, _]| {
        a.begin();
        (0..100).for_each(|id| assert_eq!(a.txn().insert(PLAIN, &[id]), Ok(RecordId(id.into()))));
        a.commit().unwrap();
        assert_eq!(a.begin().txn().insert(PLAIN, b"new"), Err(TableFull));
        reader.snapshot();
        assert_eq!(a.begin().txn().remove(PLAIN, RecordId(7)), Ok(true));
        a.commit().unwrap();
        for _ in 0..3 {
            assert_eq!(a.begin().txn().insert(PLAIN, b"new"), Err(Collecting));
        }
        assert_eq!(reader.txn().read(PLAIN, RecordId(7)), Ok(Some(&[7][..])));
        reader.commit().unwrap();
        a.worker.collect();
        assert_eq!(a.begin().txn().insert(PLAIN, b"new"), Ok(RecordId(7)));
    });
}

#[test]
fn bad_settings_and_memory_are_refused() {
    let refusal = |change: fn(&mut StoreConfig<'_>)| {
        let mut config = config();
        change(&mut config);
        config.layout().unwrap_err().to_string()
    };
    assert!(refusal(|config| config.tables = &[]).contains("tables"));
    assert!(refusal(|config| config.max_workers = 257).contains("max_workers"));
    assert!(refusal(|config| config.node_entries = 3).contains("node_entries"));
    assert!(refusal(|config| config.heap_bytes = usize::MAX).contains("more memory"));
    assert!(
        refusal(
            |config| (config.log, config.max_value_bytes) = (Some(LogConfig::default()), 5 << 20)
        )
        .contains("max_txn_bytes")
    );
    assert!(matches!(
        Store::new(&config(), &mut []),
        Err(ConfigError::Memory(_))
    ));
}

#[test]
fn transactions_allocate_nothing() {
    with_store(|_, [mut a, mut b, _]| {
        let counted = allocation_counter::measure(|| {
            for round in 0..20_000_u32 {
                let key = (round * 7) as u8;
                (a.table, b.table) = (TableId(1 + round as u16 % 2), ORDERED);
                a.begin().put(key, 1).delete(key.wrapping_add(100));
                _ = b
                    .begin()
                    .put(key, 2)
                    .txn()
                    .scan(ORDERED, ALL, |_| ControlFlow::Break(()));
                _ = (b.commit(), a.commit());
            }
        });
        assert_eq!(counted.count_total, 0);
        assert!(a.worker.counters().conflicts > 100 && b.worker.counters().committed > 10_000);
    });
}

#[test]
#[ignore = "takes many seconds; make test runs it"]
fn a_hundred_million_updates_run_in_a_fixed_arena() {
    with_store(|store, mut clients| {
        let txn = clients[0].begin().txn();
        (0..100).for_each(|_| _ = txn.insert(PLAIN, &[0; 8]).unwrap());
        clients[0].commit().unwrap();
        let start = std::time::Instant::now();
        let update = |client: &mut Client<'_>, first: u64| {
            let txn = client
                .worker
                .begin(start.elapsed().as_nanos() as u64, None)?;
            for id in (first..first + 25).map(RecordId) {
                let count =
                    u64::from_le_bytes(txn.read(PLAIN, id)?.unwrap()[..8].try_into().unwrap()) + 1;
                txn.write(
                    PLAIN,
                    id,
                    [count.to_le_bytes(); 6][..1 + count as usize % 6].as_flattened(),
                )?;
            }
            client.commit()
        };
        std::thread::scope(|scope| {
            for (client, half) in clients.iter_mut().zip([0, 50]) {
                scope.spawn(move || {
                    for round in 0..2_000_000 {
                        while update(client, half + round % 2 * 25)
                            .inspect_err(|error| assert!(error.is_transient()))
                            .is_err()
                        {
                            std::thread::yield_now();
                        }
                    }
                });
            }
        });
        let txn = clients[2].begin().txn();
        (0..100).for_each(|id| {
            assert_eq!(
                txn.read(PLAIN, RecordId(id)).unwrap().unwrap()[..8],
                1_000_000_u64.to_le_bytes()
            )
        });
        clients[2].commit().unwrap();
        clients
            .iter_mut()
            .for_each(|client| client.worker.collect());
        assert!(store.heap_used_bytes() <= 100 * 128);
    });
}

#[test]
fn a_store_that_evicts_whenever_it_is_full_never_fails_to_delete() {
    let mut config = config();
    (config.heap_bytes, config.max_key_bytes, config.node_entries) = (60 << 10, 2, 8);
    with_config(&config, |_, [mut a, ..]| {
        let mut run = |key: u16, value: Option<&[u8]>| loop {
            let (txn, key) = (a.begin().txn(), key.wrapping_mul(40_503).to_be_bytes());
            _ = if let Some(value) = value {
                txn.put(ORDERED, &key, value).map(drop)
            } else {
                txn.delete(ORDERED, &key).map(drop)
            };
            match a.commit() {
                Err(Collecting) => {}
                outcome => break outcome,
            }
        };
        let mut oldest = 0;
        for key in 0..30_000 {
            while run(key, Some(&[0; 100][..usize::from(key % 71) + 30])) == Err(HeapFull) {
                run(oldest, None).unwrap();
                oldest += 1;
            }
        }
        assert!((29_000..29_800).contains(&oldest), "{oldest}");
    });
}

#[test]
fn a_full_table_is_final_even_while_other_garbage_waits() {
    with_store(|_, [mut a, mut reader, _]| {
        a.begin().put(1, 1);
        (0..100).for_each(|_| _ = a.txn().insert(PLAIN, b"").unwrap());
        a.commit().unwrap();
        reader.snapshot();
        a.begin().put(1, 2).commit().unwrap();
        assert_eq!(a.begin().txn().insert(PLAIN, b""), Err(TableFull));
    });
}

#[test]
fn a_prepared_transaction_survives_a_stray_operation() {
    with_store(|_, [mut a, ..]| {
        a.begin().put(1, 1).worker.prepare().unwrap();
        assert_eq!(
            (a.try_get(1), a.commit(), a.both()[0]),
            (Err(NoTransaction), Ok(()), Some(1))
        );
    });
}
