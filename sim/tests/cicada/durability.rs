//! What survives a crash, and what is refused.

use cicada_core::FileName::{Checkpoint, Log, Manifest};
use cicada_core::{Cause, Disk, Index, JournalError, Progress, TableConfig};

use crate::rig::*;

fn contents(workers: u16, disk: &mut MemoryDisk) -> Vec<String> {
    live(workers, disk, |rig| rig.contents())
}

/// Three acknowledged commits in each of two logs.
fn used() -> MemoryDisk {
    let mut disk = MemoryDisk::default();
    live(2, &mut disk, |rig| {
        (0..6).for_each(|n| _ = rig.put_durably(n % 2, &format!("k{n}"), "v"))
    });
    disk
}

#[test]
fn a_commit_waits_for_every_log_and_never_outlives_what_it_read() {
    let mut disk = MemoryDisk::default();
    live(2, &mut disk, |rig| {
        rig.put(0, "a", "1");
        let second = rig.put(1, "a", "2");
        assert_eq!(rig.flush(1), Ok(true));
        assert!(!rig.store.is_durable(second));
    });
    assert_eq!(contents(2, &mut disk), [""; 0]);
}

#[test]
fn an_idle_or_departed_worker_does_not_stall_durability() {
    live(3, &mut MemoryDisk::default(), |rig| {
        rig.put_durably(2, "a", "1");
        let departed = rig.put(2, "b", "1");
        rig.workers.truncate(2);
        (0..3).for_each(|log| assert_eq!(rig.flush(log), Ok(true)));
        assert!(rig.store.is_durable(departed));
    });
}

#[test]
fn reads_in_an_idle_store_are_durable_with_no_write() {
    live(2, &mut MemoryDisk::default(), |rig| {
        rig.put_durably(0, "a", "1");
        rig.workers[1]
            .begin(0, None)
            .unwrap()
            .get(TABLE, b"a")
            .unwrap();
        let read = rig.workers[1].commit().unwrap();
        assert!(rig.store.is_durable(read));
        assert_eq!((rig.flush(0), rig.flush(1)), (Ok(false), Ok(false)));
    });
}

#[test]
fn commits_after_a_torn_tail_survive_a_second_crash() {
    for torn_bytes in 1..60 {
        let mut disk = MemoryDisk::default();
        live(1, &mut disk, |rig| {
            rig.put_durably(0, "a", "1");
            rig.put_durably(0, "torn", "1");
        });
        disk.damage(Log(1, 0), |bytes| bytes.truncate(bytes.len() - torn_bytes));
        live(1, &mut disk, |rig| rig.put_durably(0, "b", "2"));
        assert_eq!(contents(1, &mut disk), ["a=1", "b=2"]);
    }
}

#[test]
fn intact_entries_beyond_the_cut_stay_dead() {
    let mut disk = MemoryDisk::default();
    live(2, &mut disk, |rig| {
        rig.put_durably(0, "a", "1");
        rig.put(0, "dead", "1");
        rig.flush(0).unwrap();
    });
    for _ in 0..3 {
        live(2, &mut disk, |rig| rig.put_durably(0, "b", "2"));
        assert_eq!(contents(2, &mut disk), ["a=1", "b=2"]);
    }
}

#[test]
fn after_a_failed_sync_nothing_more_commits_even_if_a_retry_succeeds() {
    live(1, &mut MemoryDisk::default(), |rig| {
        let ts = rig.put(0, "a", "1");
        rig.disk.fail_after(Some(1));
        assert_eq!(rig.flush(0), Err(JournalError::Disk(Failed)));
        rig.disk.fail_after(None);
        rig.disk.sync(Log(1, 0)).unwrap();
        rig.store.logs().for_each(|log| log.handle_persisted());
        assert_eq!((rig.flush(0), rig.store.is_durable(ts)), (Ok(false), false));
        assert_eq!(rig.try_put(0, "b", "2"), Err(Cause::Stopped));
        assert_eq!(rig.checkpoint_step(), Err(JournalError::Stopped));
    });
}

#[test]
fn a_missing_file_is_named() {
    let mut disk = used();
    live(2, &mut disk, |rig| rig.checkpoint());
    assert_eq!(
        disk.sizes().into_keys().collect::<Vec<_>>(),
        [Manifest, Checkpoint(3), Log(3, 0), Log(3, 1)]
    );
    for file in disk.sizes().into_keys() {
        let mut disk = disk.clone();
        disk.remove(file).unwrap();
        assert_eq!(refusal(&disk), JournalError::Missing(file));
    }
}

#[test]
fn any_changed_byte_or_lost_end_of_a_closed_store_is_named() {
    let mut disk = used();
    live(2, &mut disk, |rig| {
        rig.checkpoint();
        rig.put_durably(0, "a", "1");
        rig.put_durably(1, "b", "1");
        rig.close();
    });
    for (file, size) in disk.sizes() {
        for at in 0..size {
            for is_cut in [false, true] {
                let mut disk = disk.clone();
                disk.damage(file, |bytes| {
                    if is_cut {
                        bytes.truncate(at)
                    } else {
                        bytes[at] ^= 4
                    }
                });
                assert!(
                    matches!(refusal(&disk), JournalError::Damaged(named, offset, _) if named == file && offset <= at as u64),
                    "{file} {at}"
                );
            }
        }
    }
}

#[test]
fn after_a_crash_damage_before_the_last_block_is_named() {
    let disk = used();
    for at in 0..disk.sizes()[&Log(1, 0)] - 40 {
        let mut disk = disk.clone();
        disk.damage(Log(1, 0), |bytes| bytes[at] ^= 1);
        assert!(
            matches!(refusal(&disk), JournalError::Damaged(Log(1, 0), ..)),
            "{at}"
        );
    }
    let mut emptied = disk.clone();
    emptied.damage(Log(1, 1), Vec::clear);
    assert!(matches!(
        refusal(&emptied),
        JournalError::Damaged(Log(1, 1), 0, _)
    ));
}

#[test]
fn a_block_whose_later_page_arrived_first_is_rejected_whole() {
    for hole in [0..64, 64..128] {
        let mut disk = MemoryDisk::default();
        live(1, &mut disk, |rig| {
            _ = ["a", "b", "c"].map(|key| rig.put(0, key, &"v".repeat(100)));
            rig.flush_all();
        });
        disk.damage(Log(1, 0), |bytes| bytes[hole].fill(0));
        assert_eq!(contents(1, &mut disk), [""; 0]);
    }
}

#[test]
fn logs_are_dropped_only_after_the_checkpoint_and_its_name_are_durable() {
    let (disk, mut has_finished) = (used(), false);
    for changes in 0..40 {
        let mut disk = disk.clone();
        live(2, &mut disk, |rig| {
            rig.disk.fail_after(Some(changes));
            while rig
                .checkpoint_step()
                .is_ok_and(|progress| progress != Progress::Done)
            {
                _ = (rig.flush(0), rig.flush(1));
            }
            has_finished |= !rig.disk.sizes().contains_key(&Log(1, 0));
        });
        assert_eq!(contents(2, &mut disk).len(), 6);
    }
    assert!(has_finished);
}

#[test]
fn writers_go_on_during_a_checkpoint_of_many_blocks() {
    let mut disk = MemoryDisk::default();
    let expected = live(2, &mut disk, |rig| {
        (0..2000).for_each(|n| _ = rig.put_durably(0, &n.to_string(), "old"));
        let mut steps = 0;
        while rig.checkpoint_step().unwrap() != Progress::Done {
            steps += 1;
            rig.workers[0]
                .begin(0, None)
                .unwrap()
                .delete(TABLE, (steps * 131 % 2000).to_string().as_bytes())
                .unwrap();
            rig.workers[0].commit().unwrap();
            rig.workers[0].collect();
            rig.put_durably(1, &format!("new {steps}"), "new");
            rig.put_durably(1, &(steps * 577 % 2000).to_string(), "new");
        }
        assert!(steps > 10 && rig.journal.as_ref().unwrap().log_bytes() < 10_000);
        rig.contents()
    });
    assert_eq!(contents(1, &mut disk), expected);
}

#[test]
fn a_restart_with_the_clock_set_back_and_fewer_workers_reads_every_log() {
    let mut disk = MemoryDisk::default();
    let old = live(4, &mut disk, |rig| {
        let mut put = |worker: usize| {
            rig.now_ns += 1 << 29;
            rig.put_durably(worker % 4, &format!("k{}", worker % 4), "old")
        };
        (0..8).map(&mut put).max().unwrap()
    });
    live(1, &mut disk, |rig| {
        assert!(rig.put_durably(0, "k3", "new") > old)
    });
    assert_eq!(
        contents(1, &mut disk),
        ["k0=old", "k1=old", "k2=old", "k3=new"]
    );
}

#[test]
fn many_restarts_leave_few_files() {
    let mut disk = MemoryDisk::default();
    for n in 0..50 {
        live(1, &mut disk, |rig| rig.put_durably(0, &n.to_string(), "v"));
        assert!(disk.sizes().len() <= 17);
    }
    assert_eq!(contents(1, &mut disk).len(), 50);
}

#[test]
fn settings_that_cannot_hold_the_data_are_refused_and_change_nothing() {
    let mut disk = used();
    live(2, &mut disk, |rig| {
        rig.put_durably(0, "a long key", &"v".repeat(400))
    });
    let refusal = |tables: &[TableConfig], change: fn(&mut cicada_core::StoreConfig<'_>)| {
        let (mut config, mut tried) = (config(2).with_tables(tables), disk.clone());
        change(&mut config);
        let refusal = live_with(&config, &mut tried, |_| ())
            .unwrap_err()
            .to_string();
        assert_eq!(tried.sizes(), disk.sizes());
        refusal
    };
    assert!(refusal(&[TableConfig::new(Index::Ordered, 3)], |_| ()).contains("raise max_records"));
    assert!(refusal(&[TableConfig::new(Index::None, 100)], |_| ()).contains("needs an index"));
    assert!(refusal(&TABLES, |config| config.max_key_bytes = 4).contains("raise max_key_bytes"));
    assert!(
        refusal(&TABLES, |config| config.max_value_bytes = 4).contains("raise max_value_bytes")
    );

    let wider = [
        TableConfig::new(Index::Hash, 10),
        TableConfig::new(Index::None, 10),
    ];
    let found = live_with(&config(2).with_tables(&wider), &mut disk, |rig| {
        rig.workers[0]
            .begin(0, None)
            .unwrap()
            .get(TABLE, b"k5")
            .unwrap()
            .map(<[u8]>::to_vec)
    });
    assert_eq!(found, Ok(Some(b"v".to_vec())));
    assert!(crate::rig::refusal(&disk).to_string().contains("table 1"));
}

/// The files of format 1, as lines of a name and its bytes.
#[test]
fn version_1_is_written_and_read_as_it_always_was() {
    let golden = include_str!("version_1.txt");
    let mut stored = MemoryDisk::default();
    for (name, hex) in golden.lines().map(|line| line.split_once(' ').unwrap()) {
        let bytes: Vec<_> = (0..hex.len())
            .step_by(2)
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect();
        stored
            .create(name.parse().unwrap())
            .and_then(|()| stored.write(name.parse().unwrap(), 0, &bytes))
            .unwrap();
    }

    let (mut disk, mut written) = (MemoryDisk::default(), String::new());
    live(2, &mut disk, |rig| {
        rig.put_durably(0, "gone", "1");
        rig.put_durably(1, "kept", "2");
        rig.checkpoint();
        rig.workers[0]
            .begin(0, None)
            .unwrap()
            .delete(TABLE, b"gone")
            .unwrap();
        rig.workers[0].commit().unwrap();
        rig.put_durably(1, "new", "3");
        rig.close();
    });
    for file in disk.sizes().into_keys() {
        disk.damage(file, |bytes| {
            written += &format!(
                "{file} {}\n",
                bytes
                    .iter()
                    .map(|byte| format!("{byte:02x}"))
                    .collect::<String>()
            )
        });
    }
    assert!(written == golden, "{written}");
    assert_eq!(contents(2, &mut stored), ["kept=2", "new=3"]);
}

#[test]
fn what_was_once_durable_stays_so() {
    live(1, &mut MemoryDisk::default(), |rig| {
        rig.workers[0].begin(0, None).unwrap();
        let read = rig.workers[0].commit().unwrap();
        assert!(rig.store.is_durable(read));
        rig.put(0, "a", "1");
        assert!(rig.store.durable() >= read);
    });
}

#[test]
fn an_unfinished_checkpoint_is_removed_before_anything_needs_room() {
    let mut disk = used();
    disk.create(Checkpoint(9)).unwrap();
    let is_gone_in_time = |changes| {
        let mut disk = disk.clone();
        disk.fail_after(Some(changes));
        _ = live_with(&config(2), &mut disk, |_| ());
        !(disk.sizes().contains_key(&Checkpoint(9)) && disk.sizes().contains_key(&Log(2, 0)))
    };
    assert!((0..30).all(is_gone_in_time));
}
