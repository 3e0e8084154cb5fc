//! Raft's files on the faulty disk, in the cases that whole runs reach seldom or never.

use std::mem::MaybeUninit;

use raft_batch::files::{Arrival, Disk, Fetched, FileName, Files, FilesConfig, FilesError};
use raft_batch::{
    Chunk, Index, Membership, NodeId, Position, Record, RecoverError, Snapshot, Wanted, Writer,
};
use txkit_base::{Rng, checksum, split_memory};
use txkit_sim::{Failed, MemoryDisk};

type Faulty = MemoryDisk<FileName>;
type Outcome<T> = Result<T, FilesError<Failed>>;

/// Version 1 of a record or a snapshot.
fn sealed(kind: u8, words: &[u64], rest: &[u8]) -> Vec<u8> {
    let mut body = vec![1, kind];
    body.extend(words.iter().flat_map(|word| word.to_le_bytes()));
    body.extend(rest);
    let seal = [16 + body.len() as u64, checksum(&body)].map(u64::to_le_bytes);
    [seal.as_flattened(), &body].concat()
}

/// One of term 1 with no vote, that has `count` entries of 8 bytes.
fn record(sequence: u64, previous: u64, count: u64) -> Vec<u8> {
    let mut bytes = [0; 4096];
    let mut out = Writer::new(&mut bytes);
    out.bytes(&[0; 9 + 8]);
    out.u64(previous);
    out.u64(1);
    for _ in 0..count {
        out.u64(1);
        out.u8(0);
        out.u32(8);
        out.u64(sequence);
    }
    let len = out.finish().unwrap();
    sealed(b'L', &[sequence, 1], &bytes[..len])
}

fn snapshot(index: u64) -> Vec<u8> {
    let mut rest = [7; 300];
    config().founders.encode(&mut Writer::new(&mut rest));
    sealed(b'S', &[index, 1, 99], &rest)
}

fn position(snapshot: &[u8]) -> Position {
    Snapshot::decode(snapshot).unwrap().position()
}

fn config() -> FilesConfig {
    let mut founders = Membership::default();
    founders.insert(NodeId(1), b"a", true).unwrap();
    let mut config = FilesConfig::new(NodeId(1), founders, 5);
    config.snapshot_log_bytes = 4000;
    config.max_snapshot_bytes = 1000;
    config.index_places = 8;
    config
}

fn memory() -> &'static mut [MaybeUninit<u8>] {
    let mut pool = Box::leak(Box::new_uninit_slice(1000));
    split_memory(&mut pool, config().layout().unwrap()).unwrap()
}

/// The snapshot's index, and the records' sequence numbers.
#[derive(Debug, Default, PartialEq)]
struct Found(Option<u64>, Vec<u64>);

/// With a buffer that holds a record or a snapshot of these tests, but not a file.
fn start(disk: &mut Faulty) -> Outcome<(Files<'static>, Found)> {
    let mut files = Files::open(&config(), memory(), disk)?;
    let mut found = Found::default();
    let restore = |found: &mut Found, snapshot: &Snapshot<'_>| {
        found.0 = Some(snapshot.position().index.0);
        Ok(true)
    };
    files.replay(disk, &mut [0; 400], &mut found, restore, |found, record| {
        found.1.push(record.summary().sequence);
        Ok(())
    })?;
    Ok((files, found))
}

fn append(
    files: &mut Files<'_>,
    disk: &mut impl Disk<FileName, Error = Failed>,
    group: &[&[u8]],
) -> Outcome<()> {
    let mut records = group.iter();
    let appended = files.append(disk, &mut [0; 2000], |buffer| {
        Ok(records.next().map(|bytes| {
            buffer[..bytes.len()].copy_from_slice(bytes);
            Record::decode(bytes).unwrap().summary()
        }))
    });
    appended.map(drop)
}

#[test]
fn eight_places_find_every_entry_of_a_long_log_that_is_often_cut_back() {
    for seed in 0..20 {
        let mut rng = Rng::new(seed);
        let mut disk = Faulty::default();
        let (mut files, _) = start(&mut disk).unwrap();
        // For each entry, the record that has it.
        let mut holders = Vec::new();
        let mut snapshots = vec![0];
        for sequence in 1..=400 {
            let covered = snapshots[snapshots.len() - 1];
            let back = if rng.chance(1, 5) { rng.below(12) } else { 0 };
            let previous = (holders.len() as u64).saturating_sub(back).max(covered);
            let count = rng.below(6);
            holders.truncate(previous as usize);
            holders.extend((0..count).map(|_| sequence));
            append(&mut files, &mut disk, &[&record(sequence, previous, count)]).unwrap();
            if seed % 2 == 0 && sequence % 60 == 0 && previous > covered {
                let bytes = snapshot(previous);
                files.save(&mut disk, position(&bytes), &bytes).unwrap();
                snapshots.push(previous);
            }
            if rng.chance(1, 50) {
                disk.cut_power(&mut rng);
                (files, _) = start(&mut disk).unwrap();
            }
        }
        let kept_after = snapshots[snapshots.len().saturating_sub(2)];
        let mut from_snapshot = 0;
        for (entry, &holder) in (1..).zip(&holders) {
            match files.fetch(&mut disk, &mut [0; 400], Wanted::Entry(Index(entry))) {
                Ok(Some(Fetched::Record(record, valid_through))) => {
                    let last =
                        holders.iter().rposition(|&other| other == holder).unwrap() as u64 + 1;
                    assert_eq!(record.summary().sequence, holder, "seed {seed}");
                    assert_eq!(valid_through.min(record.summary().last), Index(last));
                }
                Ok(Some(Fetched::Chunk(_))) if entry <= kept_after => from_snapshot += 1,
                other => panic!("seed {seed}, entry {entry}: {other:?}"),
            }
        }
        assert_eq!(
            from_snapshot > 0,
            seed % 2 == 0,
            "old files go, and only then"
        );
    }
}

#[test]
fn a_restore_that_is_cut_short_serves_no_node_and_can_be_repeated() {
    let bytes = snapshot(9);
    let mut unfinished = 0;
    for seed in 0..400 {
        let mut rng = Rng::new(seed);
        let mut disk = Faulty::default();
        disk.fail_after(Some(seed % 20));
        let is_done = Files::create_restored(&config(), &mut disk, &bytes).is_ok();
        disk.fail_after(None);
        if rng.chance(2, 3) {
            disk.cut_power(&mut rng);
        }
        let is_empty = disk.sizes().is_empty();
        match start(&mut disk.clone()) {
            Ok((_, Found(Some(9), _))) => {
                let again = Files::create_restored(&config(), &mut disk, &bytes);
                assert_eq!(again, Err(FilesError::HoldsData));
            }
            refused => {
                let is_marked = matches!(refused, Err(FilesError::UnfinishedRestore));
                assert!(
                    !is_done && (is_marked || is_empty),
                    "seed {seed}: {refused:?}"
                );
                unfinished += u32::from(is_marked);
                Files::create_restored(&config(), &mut disk, &bytes).unwrap();
                disk.cut_power(&mut rng);
            }
        }
        assert_eq!(start(&mut disk).unwrap().1, Found(Some(9), vec![]));
    }
    assert!(unfinished > 100);
}

#[test]
fn a_restore_refuses_any_data_and_a_bad_snapshot() {
    let mut used = Faulty::default();
    let (mut files, _) = start(&mut used).unwrap();
    append(&mut files, &mut used, &[&record(1, 0, 1)]).unwrap();
    let mut log_alone = used.clone();
    log_alone.remove(FileName::Identity).unwrap();
    let mut marked = used.clone();
    marked.create(FileName::Restoring).unwrap();
    let mut snapshot_alone = Faulty::default();
    snapshot_alone.create(FileName::Snapshot).unwrap();
    for mut disk in [used, log_alone, marked, snapshot_alone] {
        disk.fail_after(Some(0));
        let refused = Files::create_restored(&config(), &mut disk, &snapshot(9));
        assert_eq!(refused, Err(FilesError::HoldsData));
    }
    let mut empty = Faulty::default();
    let refused = Files::create_restored(&config(), &mut empty, &snapshot(9)[..50]);
    assert!(matches!(refused, Err(FilesError::Damaged(..))) && empty.changes() == 0);
}

#[test]
fn a_torn_length_asks_for_no_larger_buffer() {
    let mut disk = Faulty::default();
    let (mut files, _) = start(&mut disk).unwrap();
    let first = record(1, 0, 1);
    append(&mut files, &mut disk, &[&first]).unwrap();
    disk.damage(FileName::Log(0), |bytes| {
        bytes[first.len() + 2..].fill(0);
        bytes.resize(40_000, 0);
    });
    assert_eq!(start(&mut disk).unwrap().1, Found(None, vec![1]));
}

#[test]
fn a_whole_record_after_a_torn_one_never_comes_back() {
    let mut disk = Faulty::default();
    start(&mut disk).unwrap();
    let [first, second] = [record(1, 0, 1), record(2, 1, 1)];
    disk.damage(FileName::Log(0), |bytes| {
        *bytes = [vec![0; first.len()], second].concat()
    });
    // The first wipe stays in the cache, which takes it for written after one of these failures.
    for changes in [1, 2] {
        let mut disk = disk.clone();
        (0..changes).for_each(|_| disk.sync_names().unwrap());
        disk.fail_after(Some(1));
        assert!(start(&mut disk).is_err());
        disk.fail_after(None);
        start(&mut disk).unwrap();
        let (_, log) = disk
            .durable()
            .find(|file| file.0 == FileName::Log(0))
            .unwrap();
        assert!(log.iter().all(|&byte| byte == 0));
    }
}

#[test]
fn nothing_is_written_after_a_failure() {
    let mut disk = Faulty::default();
    let (mut files, _) = start(&mut disk).unwrap();
    disk.fail_after(Some(0));
    let group = [&record(1, 0, 1)[..]];
    assert_eq!(
        append(&mut files, &mut disk, &group),
        Err(FilesError::Disk(Failed))
    );
    disk.fail_after(None);
    assert_eq!(
        append(&mut files, &mut disk, &group),
        Err(FilesError::NotReady)
    );
}

#[test]
fn no_chunk_mixes_two_snapshots() {
    let mut disk = Faulty::default();
    let (mut files, _) = start(&mut disk).unwrap();
    let [old, new] = [snapshot(5), snapshot(9)];
    files.save(&mut disk, position(&old), &old).unwrap();
    let fetch = |files: &Files<'_>, disk: &mut Faulty| match files
        .fetch(disk, &mut [0; 400], Wanted::Chunk(position(&old), 0))
        .unwrap()?
    {
        Fetched::Chunk(chunk) => Some((chunk.snapshot, chunk.data.to_vec())),
        Fetched::Record(..) => panic!("there is none"),
    };
    let save = files.begin_save(position(&new)).unwrap();
    let save = save.write(&mut disk, 0, &new).unwrap();
    assert_eq!(
        fetch(&files, &mut disk),
        Some((position(&old), old.clone()))
    );
    let saved = save.commit(&mut disk).unwrap();
    assert_eq!(fetch(&files, &mut disk), None);
    files.finish_save(saved);
    files.save(&mut disk, position(&old), &old).unwrap();
    assert_eq!(fetch(&files, &mut disk), Some((position(&new), new)));
}

#[test]
fn only_a_whole_snapshot_from_a_leader_replaces_the_stored_one() {
    let mut disk = Faulty::default();
    let (mut files, _) = start(&mut disk).unwrap();
    let bytes = snapshot(9);
    let mut receive = |disk: &mut Faulty, offset, data: &[u8], is_last| {
        let chunk = Chunk {
            snapshot: position(&bytes),
            offset,
            data,
            is_last,
        };
        files
            .receive(disk, &mut [0; 400], chunk)
            .map(|arrival| match arrival {
                Arrival::Partial => "partial",
                Arrival::Damaged => "damaged",
                Arrival::Whole(_) => "whole",
            })
    };
    let too_large = FilesError::Refused(FileName::Snapshot, 0, RecoverError::TooLarge);
    assert_eq!(receive(&mut disk, 0, &[0; 1001], false), Err(too_large));
    assert_eq!(receive(&mut disk, 0, &snapshot(8), true), Ok("damaged"));
    assert_eq!(receive(&mut disk, 0, &bytes[..100], false), Ok("partial"));
    assert_eq!(receive(&mut disk, 200, &bytes[200..], true), Ok("damaged"));
    let mut restarted = disk.clone();
    assert_eq!(start(&mut restarted).unwrap().1, Found(None, vec![]));
    assert!(!restarted.sizes().contains_key(&FileName::SnapshotPart));
    assert_eq!(receive(&mut disk, 100, &bytes[100..], true), Ok("whole"));
    assert_eq!(start(&mut disk).unwrap().1, Found(Some(9), vec![]));
}
