//! The files of a Raft node's directory, in version 1.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::sync::mpsc;

use raft_batch::{Index, Membership, NodeConfig, NodeId, Record, Snapshot, Writer};
use txkit_base::checksum;
use txkit_host::raft::{Storage, StorageConfig, StorageError};

/// Lines of a name and its bytes.
const GOLDEN: &str = include_str!("raft_directory_1.txt");

const MARK_BYTES: usize = 16;

fn golden() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    GOLDEN.lines().map(|line| {
        let (name, hex) = line.split_once(' ').unwrap();
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        (name, (0..hex.len()).step_by(2).map(byte).collect())
    })
}

fn config() -> NodeConfig {
    let mut founders = Membership::default();
    founders.insert(NodeId(3), b"shm://a", true).unwrap();
    NodeConfig::new(NodeId(3), founders, 7)
}

fn open(path: &Path) -> Result<(Storage, mpsc::Receiver<()>), StorageError> {
    let (mut settings, (wake, woken)) = (StorageConfig::default(), mpsc::channel());
    settings.snapshot_log_bytes = 600;
    let wake = move || _ = wake.send(());
    Ok((
        Storage::open(path, NodeId(3), &config().founders, &settings, wake)?,
        woken,
    ))
}

/// That of a new directory.
fn identity(start: &[u8; 8], salt: &[u8]) -> Vec<u8> {
    let founders = b"\x01\x03\0\0\0\0\0\0\0\x01\x07shm://a";
    let body = [
        start,
        b"raft\0\0\x01\0",
        &3_u64.to_le_bytes(),
        salt,
        &[0; 8],
        founders,
    ]
    .concat();
    [&body[..], &checksum(&body).to_le_bytes()].concat()
}

#[test]
fn version_1_is_written_as_it_always_was() {
    let directory = tempfile::tempdir().unwrap();
    let (path, file) = (directory.path(), directory.path().join("identity"));
    drop(open(path).unwrap());
    let new = fs::read(&file).unwrap();
    assert_eq!(new, identity(b"txkraft\x01", &new[24..32]));
    fs::write(&file, identity(b"txkraft\x01", b"any salt")).unwrap();

    let (mut storage, woken) = open(path).unwrap();
    // The records and the snapshot have versions of their own, so the stored ones are given again.
    let stored: BTreeMap<_, _> = golden().collect();
    for name in ["log-0000000000000000", "log-0000000000000001"] {
        let mut rest = &stored[name][..];
        while let Ok(record) = Record::decode(rest) {
            let mut next = Some(record.summary());
            let written = storage.write(|buffer| {
                Ok(next.take().inspect(|record| {
                    buffer[..record.len].copy_from_slice(&rest[..record.len]);
                }))
            });
            written.unwrap();
            woken.recv().unwrap();
            let sequence = storage.poll_synced().unwrap();
            assert_eq!(sequence, Some(record.summary().sequence));
            rest = &rest[record.summary().len + MARK_BYTES..];
        }
    }
    let snapshot = &stored["snapshot"];
    let position = Snapshot::decode(snapshot).unwrap().position();
    storage.compact(position.index, |buffer| {
        let mut out = Writer::new(buffer);
        out.bytes(snapshot);
        Ok(Some((position, out.finish()?)))
    });
    woken.recv().unwrap();
    drop(storage);

    let line = |entry: std::io::Result<fs::DirEntry>| {
        let (entry, hex) = (entry.unwrap(), |byte| format!("{byte:02x}"));
        let bytes: String = fs::read(entry.path()).unwrap().iter().map(hex).collect();
        format!("{} {bytes}\n", entry.file_name().display())
    };
    let mut lines: Vec<_> = fs::read_dir(path).unwrap().map(line).collect();
    // It names its own inode, so no two are alike.
    lines.retain(|line| !line.starts_with("anchor "));
    lines.sort();
    assert!(
        lines.concat() == GOLDEN,
        "the files are now:\n{}",
        lines.concat()
    );
}

#[test]
fn version_1_is_read_as_it_always_was() {
    let directory = tempfile::tempdir().unwrap();
    for (name, bytes) in golden() {
        fs::write(directory.path().join(name), bytes).unwrap();
    }
    let (mut storage, _) = open(directory.path()).unwrap();
    let mut found = Vec::new();
    let restore = |found: &mut Vec<_>, snapshot: &Snapshot<'_>| {
        found.push((snapshot.position().index, snapshot.state().to_vec()));
        Ok(true)
    };
    let replayed = storage.replay(&mut found, restore, |found, record| {
        found.extend(
            record
                .entries()
                .last()
                .map(|entry| (record.summary().last, entry.data.to_vec())),
        );
        Ok(())
    });
    replayed.unwrap();
    assert_eq!(storage.founders(), &config().founders);
    let expected = [(3, &b"state"[..]), (2, b"first"), (3, &[b'x'; 400])];
    assert_eq!(
        found,
        expected.map(|(index, data)| (Index(index), data.to_vec()))
    );
}

#[test]
fn an_identity_of_another_version_or_kind_is_refused_as_such() {
    for (start, cause) in [
        (b"txkraft\x02", "version 2 is not supported"),
        (b"txkcica\x01", "invalid start"),
    ] {
        let directory = tempfile::tempdir().unwrap();
        fs::write(
            directory.path().join("identity"),
            identity(start, b"any salt"),
        )
        .unwrap();
        let error = open(directory.path()).err().unwrap().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
