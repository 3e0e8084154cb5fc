//! Cicada's manifest, logs and checkpoints. Each part of an input is a file's name, a line feed and
//! its bytes. What opens must take a write and a checkpoint, and then open with the same records.

#[allow(dead_code, unfulfilled_lint_expectations)]
#[path = "../../../sim/src/disk.rs"]
mod disk;

use std::ops::{Bound, ControlFlow};

use cicada_core::{
    Cause, Disk, FileName, Index, Journal, JournalError, LogConfig, Progress, RecordId, Store,
    StoreConfig, TableConfig, TableId, Timestamp, Worker, split_memory,
};
use disk::Failed;
use txkit_base::{checksum, hash, mix};

use crate::files::{golden, join, repair, repair_end, split, word};
use crate::with_pool;

type MemoryDisk = disk::MemoryDisk<FileName>;

const TABLES: [TableConfig; 3] = [
    TableConfig::new(Index::Ordered, 64),
    TableConfig::new(Index::Hash, 64),
    TableConfig::new(Index::None, 64),
];

type Records = Vec<(u16, RecordId, Vec<u8>, Vec<u8>)>;

fn repair_blocks(bytes: &mut [u8], seed: u64) {
    let mut at = 0;
    while let Some(block) = bytes.get_mut(at..).filter(|block| block.len() >= 40) {
        let end = 40 + (word(block, 0).unwrap() >> 32) as usize;
        if let Some(entries) = block.get(40..end) {
            repair(block, 24, checksum(entries));
        }
        repair(block, 32, hash(seed ^ at as u64, &block[..32]));
        at += end;
    }
}

fn disk(input: &[u8]) -> MemoryDisk {
    let (mut disk, mut salt) = (MemoryDisk::default(), 0);
    for mut part in split(input) {
        let at = part.iter().position(|&byte| byte == b'\n').unwrap_or(0);
        let name = String::from_utf8_lossy(&part[..at]).into_owned();
        let Ok(file) = name.parse::<FileName>() else {
            continue;
        };
        assert_eq!(file.to_string(), name);
        let bytes = &mut part[at + 1..];
        match file {
            FileName::Log(number, worker) => {
                repair_blocks(bytes, mix(salt ^ (number << 9 | u64::from(worker))))
            }
            FileName::Checkpoint(number) => repair_blocks(bytes, mix(salt ^ (number << 9 | 256))),
            _ => {
                repair_end(bytes);
                salt = word(bytes, 8).unwrap_or(0);
            }
        }
        disk.create(file)
            .and_then(|()| disk.write(file, 0, bytes))
            .unwrap();
    }
    disk
}

fn records(worker: &mut Worker<'_>, after: Option<Timestamp>) -> Result<Records, Cause> {
    let (txn, mut records, mut keys) =
        (worker.begin_snapshot(0, after)?, Records::new(), Vec::new());
    for table in 0..TABLES.len() as u16 {
        txn.for_each(TableId(table), RecordId(0), |entry| {
            records.push((table, entry.id, entry.key.into(), entry.value.into()));
            ControlFlow::Continue(())
        })?;
    }
    txn.scan(TableId(0), (Bound::Unbounded, Bound::Unbounded), |entry| {
        keys.push(entry.key.to_vec());
        ControlFlow::Continue(())
    })?;
    assert!(keys.is_sorted_by(|a, b| a < b));
    assert_eq!(
        keys.len(),
        records.iter().filter(|record| record.0 == 0).count()
    );
    for (table, _, key, value) in records.iter().filter(|record| record.0 < 2) {
        assert_eq!(txn.get(TableId(*table), key)?, Some(&value[..]));
    }
    worker.abort();
    Ok(records)
}

fn write(worker: &mut Worker<'_>) -> Result<Timestamp, Cause> {
    let txn = worker.begin(0, None)?;
    txn.put(TableId(0), b"ordered", &[1; 100])?;
    txn.put(TableId(1), b"hashed", b"2")?;
    txn.insert(TableId(2), b"3")?;
    worker.commit()
}

/// Opens the store and writes to it. Gives its records before and after, and does not close it.
fn live(disk: &mut MemoryDisk, checkpoints: bool) -> Result<[Records; 2], JournalError<Failed>> {
    let (mut config, mut log) = (StoreConfig::new(&TABLES, 1, 7), LogConfig::default());
    (log.buffer_bytes, log.max_txn_bytes) = (4096, 1024);
    (
        config.heap_bytes,
        config.max_key_bytes,
        config.max_value_bytes,
    ) = (1 << 18, 16, 500);
    (config.max_accesses, config.node_entries, config.log) = (64, 4, Some(log));
    with_pool(|mut pool| {
        let (pool, mut buffer) = (&mut pool, [0; 8192]);
        let store = Store::new(
            &config,
            split_memory(pool, config.layout().unwrap()).unwrap(),
        )
        .unwrap();
        let mut memory = || split_memory(pool, store.worker_layout()).unwrap();
        let mut journal = Journal::open(&store, disk, &mut buffer, memory())?;
        let mut worker = Worker::new(&store, memory()).unwrap();
        let before = records(&mut worker, None).unwrap();
        let written = write(&mut worker).inspect_err(|_| worker.abort()).ok();
        let after = records(&mut worker, written).unwrap();
        for _ in 0..100 {
            store
                .logs()
                .for_each(|log| _ = log.flush(disk, &mut buffer).unwrap());
            if !checkpoints || journal.checkpoint(disk, &mut buffer).unwrap() == Progress::Done {
                assert!(written.is_none_or(|written| store.is_durable(written)));
                return Ok([before, after]);
            }
        }
        panic!("the checkpoint has no end");
    })
}

pub fn run(input: &[u8]) {
    let mut disk = disk(input);
    if let Ok([_, left]) = live(&mut disk, input.len() % 2 == 1) {
        match live(&mut disk, false) {
            // The files may claim to be 146 years old.
            Err(JournalError::Table(_, cause)) if cause.starts_with("no timestamp") => {}
            again => assert_eq!(again.expect("it opened before")[0], left),
        }
    }
}

pub fn seeds() -> Vec<Vec<u8>> {
    let part = |name: &str, bytes: &[u8]| [name.as_bytes(), b"\n", bytes].concat();
    let lines = golden(include_str!("../../../sim/tests/cicada/version_1.txt"));
    let mut seeds = vec![join(lines.map(|(name, bytes)| part(name, &bytes)))];
    let mut disk = disk(&seeds[0]);
    for checkpoints in [false, false, true, false] {
        live(&mut disk, checkpoints).unwrap();
        let mut parts = Vec::new();
        for file in disk.sizes().into_keys() {
            disk.damage(file, |bytes| parts.push(part(&file.to_string(), bytes)));
        }
        seeds.push(join(parts));
    }
    seeds
}
