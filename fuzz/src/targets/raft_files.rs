//! A Raft node's directory: its identity, log files and snapshot, with the store's entries and state.
//!
//! Each part of an input is a letter and some bytes: the identity, the snapshot, a record, a mark,
//! plain bytes for the log, or the start of another log file.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use raft_batch::{Index, NodeId, Replica, Snapshot, Wanted};
use txkit_base::mix;
use txkit_host::raft::{Storage, StorageConfig, StorageError};

use super::raft::{GOLDEN, config, start};
use crate::files::{golden, join, repair_end, reseal, scratch, split, word};
use crate::{Pool, with_pool};

type Files = BTreeMap<String, Vec<u8>>;

fn files(input: &[u8]) -> Files {
    let (mut files, mut salt, mut number) = (Files::new(), 0, 0);
    for mut part in split(input).into_iter().take(32) {
        let Some((&mut letter, bytes)) = part.split_first_mut() else {
            continue;
        };
        let name = match letter {
            b'i' => "identity".into(),
            b's' => "snapshot".into(),
            b'n' => {
                number = word(bytes, 0).unwrap_or(number);
                continue;
            }
            _ => format!("log-{number:016x}"),
        };
        let file = files.entry(name).or_default();
        match letter {
            b'i' => {
                repair_end(bytes);
                salt = word(bytes, 16).unwrap_or(0);
            }
            b's' | b'r' => reseal(bytes),
            b'm' => {
                let mark = mix(salt ^ mix(number) ^ file.len() as u64);
                file.extend([*b"\xffsynced\xff", mark.to_le_bytes()].as_flattened());
            }
            _ => {}
        }
        file.extend(&*bytes);
    }
    files
}

fn read(path: &Path) -> Files {
    let entries = fs::read_dir(path).unwrap().map(Result::unwrap);
    entries
        .map(|entry| {
            (
                entry.file_name().into_string().unwrap(),
                fs::read(entry.path()).unwrap(),
            )
        })
        .collect()
}

fn open<'m>(path: &Path, pool: &mut Pool<'m>) -> Result<(Storage, Replica<'m>), StorageError> {
    let (mut config, mut settings) = (config(0, 1), StorageConfig::default());
    settings.snapshot_log_bytes = 1024;
    let mut storage = Storage::open(path, NodeId(0), &config.node.founders, &settings, || ())?;
    config.node.founders = storage.founders().clone();
    // The server reports founders that the replica refuses.
    config
        .layout()
        .map_err(|_| StorageError::Missing(path.into()))?;
    let mut core = start(&config, pool, 0);
    storage.replay(&mut core, Replica::restore, Replica::recover)?;
    Ok((storage, core))
}

pub fn run(input: &[u8]) {
    let (path, files) = (scratch("node"), files(input));
    let _ = fs::remove_dir_all(&path);
    fs::create_dir(&path).unwrap();
    files
        .iter()
        .for_each(|(name, bytes)| fs::write(path.join(name), bytes).unwrap());
    with_pool(|mut pool| {
        let Ok((mut storage, core)) = open(&path, &mut pool) else {
            return assert!(read(&path) == files, "a refused directory has changed");
        };
        let (status, mut buffer) = (core.node().status(), vec![0; 1 << 14]);
        for wanted in [
            Wanted::Entry(Index(1)),
            Wanted::Entry(status.last.index),
            Wanted::Snapshot,
        ] {
            storage.fetch(wanted).unwrap();
        }
        if let Some((_, len)) = core.encode_snapshot(&mut buffer).unwrap() {
            let snapshot = Snapshot::decode(&buffer[..len]).unwrap();
            start(core.config(), &mut pool, 0)
                .restore(&snapshot)
                .unwrap();
        }
        drop(storage);

        let (mut storage, mut core) = open(&path, &mut pool).expect("it opened before");
        assert_eq!(core.node().status(), status);
        core.handle_timeout(10_000_000_000);
        storage.write(|buffer| core.poll_persist(buffer)).unwrap();
    });
}

pub fn seeds() -> Vec<Vec<u8>> {
    let stored = |kind| golden(GOLDEN).find(|line| line.0 == kind).unwrap().1;
    let (record, snapshot) = (
        [b"r", &stored("record")[..]].concat(),
        [b"s", &stored("snapshot")[..]].concat(),
    );
    // A directory whose only node has elected itself.
    let path = scratch("seed");
    let mut first = b"r".to_vec();
    with_pool(|mut pool| {
        let (_storage, mut core) = open(&path, &mut pool).unwrap();
        core.handle_timeout(10_000_000_000);
        let mut buffer = [0; 4096];
        let len = core.poll_persist(&mut buffer).unwrap().unwrap().len;
        first.extend(&buffer[..len]);
    });
    let identity = [b"i", &read(&path)["identity"][..]].concat();
    let (mark, next) = (&b"m"[..], &b"n\x01\0\0\0\0\0\0\0"[..]);
    // The snapshot is of one entry earlier, so that the record's is applied, once it is committed.
    let (mut earlier, mut committed) = (snapshot.clone(), record.clone());
    (earlier[1 + 18], committed[1 + 43]) = (earlier[1 + 18] - 1, committed[1 + 43] + 1);
    vec![
        join([&identity[..], &first, mark, b"x\0\0\0\0"]),
        join([&identity[..], &first, mark, next, &first, mark, &first]),
        join([&identity[..], &snapshot, &record, mark]),
        join([&identity[..], &earlier, &committed, mark, next, &record]),
    ]
}
