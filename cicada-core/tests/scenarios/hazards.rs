//! Where the paper misleads, and where other implementations went wrong.

use std::ops::Bound::{Excluded, Included};
use std::ops::ControlFlow;

use crate::rig::*;

#[test]
fn a_read_must_still_be_the_visible_version_not_just_committed() {
    with_store(|_, [mut early, mut late, mut c]| {
        c.begin().put(1, 10).commit().unwrap();
        early.begin();
        assert_eq!(late.begin().get(1), Some(10));
        early.put(1, 11).commit().unwrap();
        assert_eq!(late.commit(), Err(Conflict));
    });
}

#[test]
fn a_write_checks_the_read_timestamp_of_the_visible_version_not_the_latest() {
    with_store(|_, [mut writer, mut reader, mut c]| {
        c.begin().put(1, 10).commit().unwrap();
        writer.begin().put(1, 11);
        assert_eq!(reader.both()[0], Some(10));
        c.begin().put(1, 12).commit().unwrap();
        assert_eq!(writer.commit(), Err(Conflict));
    });
}

#[test]
fn a_blind_write_goes_in_mid_chain_and_a_read_modify_write_does_not() {
    for reads_first in [false, true] {
        with_store(|_, [mut early, mut between, mut late]| {
            late.begin().put(1, 10).commit().unwrap();
            early.begin();
            between.begin();
            late.begin().put(1, 30).commit().unwrap();
            if reads_first {
                early.get(1);
            }
            assert_eq!(early.put(1, 20).commit().is_ok(), !reads_first);
            let counters = early.worker.counters();
            assert_eq!(
                (counters.mid_chain_writes, counters.early_aborts),
                ((!reads_first).into(), reads_first.into())
            );
            assert_eq!(
                (between.get(1), late.both()[0]),
                (Some(if reads_first { 10 } else { 20 }), Some(30))
            );
        });
    }
}

#[test]
fn a_version_moves_inline_after_a_snapshot_and_never_inside_one() {
    with_store(|store, [mut reader, mut writer, _]| {
        let id = writer.begin().txn().insert(PLAIN, &[1]).unwrap();
        writer.commit().unwrap();
        writer.begin().txn().write(PLAIN, id, &[2]).unwrap();
        writer.commit().unwrap();
        writer.worker.collect();
        assert!(store.heap_used_bytes() > 0);

        assert_eq!(reader.snapshot().txn().read(PLAIN, id), Ok(Some(&[2][..])));
        reader.commit().unwrap();
        assert_eq!(reader.worker.counters().promotions, 0);
        reader.worker.begin_snapshot(1_000_000, None).unwrap();
        assert_eq!(
            (
                reader.worker.counters().promotions,
                reader.txn().read(PLAIN, id)
            ),
            (1, Ok(Some(&[2][..])))
        );
        reader.commit().unwrap();
        reader.worker.collect();
        assert_eq!(store.heap_used_bytes(), 0);
    });
}

#[test]
fn timestamps_rise_strictly_through_boosts_and_leaps_of_the_clock() {
    with_store(|_, [mut a, mut b, _]| {
        b.begin().put(1, 0).commit().unwrap();
        let mut last = Timestamp(0);
        for now_ns in [5, 5, 6, 0, u64::MAX, 1, u64::MAX, u64::MAX, 0] {
            for loses in [true, false, false] {
                let ts = a.worker.begin(now_ns, None).unwrap().timestamp();
                assert!(ts > last && ts.0 < 1 << 36);
                last = ts;
                if loses {
                    b.both();
                    assert_eq!(a.put(1, 1).commit(), Err(Conflict));
                }
                a.worker.abort();
            }
        }
    });
}

#[test]
fn a_worker_whose_clock_is_behind_catches_up_within_a_round() {
    with_store(|_, [mut fast, mut slow, _]| {
        slow.begin().commit().unwrap();
        for now_ns in [0, 900_000_000] {
            fast.worker.begin(now_ns, None).unwrap();
            fast.put(1, 1).commit().unwrap();
        }
        assert!(slow.worker.begin(100_000, None).unwrap().timestamp() > fast.txn().timestamp());
    });
}

#[test]
fn a_snapshot_can_miss_the_last_commit_unless_it_is_begun_after_it() {
    with_store(|_, [mut a, mut earlier, _]| {
        earlier.begin();
        let ts = a.begin().put(1, 10).worker.commit().unwrap();
        a.worker.begin_snapshot(0, None).unwrap();
        assert_eq!((a.get(1), a.commit()), (None, Ok(())));
        assert_eq!(a.worker.begin_snapshot(0, Some(ts)).unwrap_err(), Blocked);
        earlier.commit().unwrap();
        a.worker.begin_snapshot(0, Some(ts)).unwrap();
        assert_eq!(a.get(1), Some(10));
    });
}

#[test]
fn an_idle_or_departed_worker_stalls_nothing_and_strands_no_garbage() {
    with_store(|store, [mut idle, mut departed, mut busy]| {
        let id = busy.begin().txn().insert(PLAIN, &[0; 5000]).unwrap();
        busy.commit().unwrap();
        for client in [&mut idle, &mut departed] {
            for _ in 0..10 {
                client.begin().txn().write(PLAIN, id, &[1; 5000]).unwrap();
                client.commit().unwrap();
            }
        }
        departed.begin().put(1, 1).worker.prepare().unwrap();
        drop(departed);
        assert!(store.heap_used_bytes() > 50_000);
        for round in 1..10 {
            busy.worker.begin_snapshot(round * 100_000, None).unwrap();
            assert_eq!(
                (busy.txn().read(PLAIN, id), round),
                (Ok(Some(&[1; 5000][..])), round)
            );
            busy.commit().unwrap();
        }
        assert!(store.heap_used_bytes() < 6000);
    });
}

#[test]
fn an_open_snapshot_keeps_its_versions_and_its_end_frees_them() {
    with_store(|_, [mut reader, mut writer, _]| {
        writer.begin().put(1, 10).put(2, 20).commit().unwrap();
        reader.snapshot();
        writer.begin().delete(2).commit().unwrap();
        let mut write = || {
            writer
                .begin()
                .txn()
                .put(ORDERED, &[1], &[11; 1000])
                .map(drop)
                .and_then(|()| writer.commit())
        };
        assert_eq!(
            std::iter::repeat_with(&mut write).find(Result::is_err),
            Some(Err(Collecting))
        );
        assert_eq!(
            (write(), reader.get(1), reader.get(2)),
            (Err(Collecting), Some(10), Some(20))
        );
        reader.commit().unwrap();
        assert_eq!(write().or_else(|_| write()), Ok(()));
    });
}

#[test]
fn aborted_versions_are_collected_with_no_later_commit() {
    with_store(|store, [mut a, ..]| {
        for _ in 0..3000 {
            a.begin()
                .txn()
                .insert(PLAIN, &[0; 1000])
                .map(|_| _ = a.worker.prepare().unwrap())
                .unwrap_or_else(|error| assert_eq!(error, Collecting));
            a.worker.abort();
        }
        a.worker.collect();
        assert_eq!(store.heap_used_bytes(), 0);
    });
}

#[test]
fn of_two_that_miss_a_key_and_insert_the_others_one_aborts() {
    for table in [HASH, ORDERED] {
        with_store(|_, [mut a, mut b, mut c]| {
            (a.table, b.table) = (table, table);
            (0..50).for_each(|key| c.begin().put(2 * key, 0).commit().unwrap());
            assert_eq!((a.begin().get(1), b.begin().get(91)), (None, None));
            assert_eq!(
                (a.put(91, 0).commit(), b.put(1, 0).commit()),
                (Ok(()), Err(Conflict))
            );
        });
    }
}

#[test]
fn of_two_that_scan_ranges_and_insert_in_the_others_one_aborts() {
    for (key_of_a, key_of_b, are_both_fine) in [(91, 1, false), (41, 61, true)] {
        with_store(|_, [mut a, mut b, mut c]| {
            (0..50).for_each(|key| c.begin().put(2 * key, 0).commit().unwrap());
            a.begin()
                .txn()
                .scan(ORDERED, (Included(&[0]), Excluded(&[10])), |_| {
                    ControlFlow::Continue(())
                })
                .unwrap();
            b.begin()
                .txn()
                .scan_back(ORDERED, (Included(&[85]), Included(&[95])), |_| {
                    ControlFlow::Continue(())
                })
                .unwrap();
            b.put(key_of_b, 0).commit().unwrap();
            assert_eq!(a.put(key_of_a, 0).commit().is_ok(), are_both_fine);
        });
    }
}

#[test]
fn a_read_of_a_free_id_keeps_an_earlier_insert_out() {
    with_store(|_, [mut early, mut late, _]| {
        assert_eq!(early.begin().txn().insert(PLAIN, b"x"), Ok(RecordId(0)));
        assert_eq!(late.begin().txn().read(PLAIN, RecordId(0)), Ok(None));
        assert_eq!((late.commit(), early.commit()), (Ok(()), Err(Conflict)));
    });
}

#[test]
fn a_wait_for_a_pending_version_returns_to_the_caller() {
    with_store(|_, [mut stuck, mut reader, mut snapshot]| {
        stuck.begin().put(1, 10).commit().unwrap();
        snapshot.snapshot();
        stuck.begin().put(1, 11).worker.prepare().unwrap();
        assert_eq!(
            (reader.begin().try_get(1), snapshot.get(1)),
            (Err(Blocked), Some(10))
        );
        stuck.commit().unwrap();
        assert_eq!(reader.both()[0], Some(11));
    });
}

#[test]
fn a_write_that_is_discarded_has_still_seen_that_its_record_exists() {
    with_store(|_, [mut early, mut late, _]| {
        early.begin().put(1, 1).commit().unwrap();
        early.begin();
        late.begin().put(1, 2).txn().discard_writes();
        assert_eq!(
            (late.commit(), early.delete(1).commit()),
            (Ok(()), Err(Conflict))
        );
    });
}

#[test]
fn a_snapshot_after_a_pause_is_fresh() {
    with_store(|_, [mut a, mut b, _]| {
        for value in 0..3 {
            a.worker.begin(u64::from(value) << 30, None).unwrap();
            a.put(1, value).commit().unwrap();
            b.worker
                .begin_snapshot(u64::from(value) << 30, None)
                .unwrap();
            assert_eq!((b.get(1), b.commit()), (Some(value), Ok(())));
        }
    });
}

#[test]
fn a_clock_that_stands_still_starves_nobody() {
    with_store(|_, [mut busy, mut slow, _]| {
        let update = |client: &mut Client<'_>| {
            client.worker.begin(0, None).unwrap();
            client.get(1);
            client.put(1, 1).commit()
        };
        update(&mut slow).unwrap();
        let mut attempt = |_| {
            (0..100).for_each(|_| _ = update(&mut busy));
            update(&mut slow).is_ok()
        };
        assert!((0..5).any(&mut attempt));
    });
}

#[test]
fn a_shortcut_to_an_id_that_another_key_has_taken_is_no_hit_and_no_dependency() {
    for table in [HASH, ORDERED] {
        with_store(|_, [mut writer, mut reader, _]| {
            (writer.table, reader.table) = (table, table);
            let lost = writer.begin().txn().put(table, &[1], &[10]).unwrap();
            writer.worker.abort();
            assert_eq!(writer.begin().txn().put(table, &[2], &[20]), Ok(lost));
            writer.commit().unwrap();

            writer.begin();
            assert_eq!(reader.begin().get(1), None);
            reader.commit().unwrap();
            // This would abort if the later reader had depended on the record.
            writer.put(2, 21).commit().unwrap();
        });
    }
}

#[test]
fn a_key_that_moves_to_another_id_is_found_at_every_timestamp() {
    for table in [HASH, ORDERED] {
        with_store(|_, [mut writer, mut reader, _]| {
            (writer.table, reader.table) = (table, table);
            writer.begin().put(1, 10).commit().unwrap();
            reader.snapshot();
            assert_eq!(writer.begin().delete(1).get(1), None);
            assert_eq!(writer.put(1, 11).get(1), Some(11));
            writer.commit().unwrap();
            // Each points the shortcut at its own record.
            for _ in 0..2 {
                assert_eq!(reader.get(1), Some(10));
                assert_eq!(writer.both(), [Some(11), None]);
            }
        });
    }
}
