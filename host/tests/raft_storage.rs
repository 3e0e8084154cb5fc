//! What `Storage` does with long logs, copied directories, and stopped nodes.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use raft_batch::{EntryKind, Event, Membership, Node, NodeConfig, NodeId, Role};
use txkit_host::net::Protocol;
use txkit_host::raft::{PROTOCOL, Storage, StorageConfig, StorageError};
use txkit_host::{DirectoryError, Memory, random_seed};

const ID: NodeId = NodeId(4);
/// In recovery a node has room for 256 more.
const WINDOW_ENTRIES: u32 = 50;
const LATER_NS: u64 = 10_000_000_000;

fn config() -> NodeConfig {
    let mut founders = Membership::default();
    founders.insert(ID, b"here", true).unwrap();
    let mut config = NodeConfig::new(ID, founders, random_seed().unwrap());
    config.window_entries = WINDOW_ENTRIES;
    config
}

fn open_with(path: &Path, settings: &StorageConfig) -> (Storage, Receiver<()>) {
    let (wake, woken) = channel();
    let wake = move || _ = wake.send(());
    let storage = Storage::open(path, ID, &config().founders, settings, wake);
    (storage.unwrap(), woken)
}

fn open(path: &Path) -> Storage {
    open_with(path, &StorageConfig::default()).0
}

/// Runs a bare node, in a loop that turns only when it is woken, until it has applied `commands`.
/// Returns every command that it has applied. Its state is those commands.
fn run(storage: &mut Storage, woken: &Receiver<()>, commands: std::ops::Range<u32>) -> Vec<u32> {
    let config = config();
    let mut memory = Memory::new(config.layout().unwrap()).unwrap();
    let mut node = Node::new(&config, memory.as_uninit(), 0).unwrap();
    let mut state = Vec::new();
    let restore = |node: &mut Node<'_>, snapshot: &raft_batch::Snapshot<'_>| {
        state = snapshot.state().to_vec();
        node.restore(snapshot)
    };
    storage.replay(&mut node, restore, Node::recover).unwrap();
    if storage.is_copy() {
        node.reincarnate();
    }
    node.handle_timeout(LATER_NS);
    let mut commands = commands.peekable();
    loop {
        while let Some(event) = node.poll_event() {
            match event {
                Event::Apply(entry) if entry.kind == EntryKind::Command => state.extend(entry.data),
                _ => {}
            }
        }
        while commands
            .next_if(|next| node.propose(&next.to_le_bytes()).is_ok())
            .is_some()
        {}
        let status = node.status();
        if status.role == Role::Leader && status.applied == status.last.index {
            assert_eq!(commands.next(), None);
            let (words, _) = state.as_chunks();
            return words.iter().copied().map(u32::from_le_bytes).collect();
        }
        storage.write(|buffer| node.poll_persist(buffer)).unwrap();
        storage.compact(status.applied, |buffer| {
            node.encode_snapshot(buffer, |out| out.bytes(&state))
        });
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
        if let Some(sequence) = storage.poll_synced().unwrap() {
            node.handle_persisted(LATER_NS, sequence);
        }
    }
}

fn live(path: &Path, commands: std::ops::Range<u32>) -> Vec<u32> {
    let (mut storage, woken) = open_with(path, &StorageConfig::default());
    run(&mut storage, &woken, commands)
}

fn contents(path: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let paths = fs::read_dir(path)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

/// Copies the files, into new ones or over those that exist.
fn copy(from: &Path, to: &Path) {
    let status = Command::new("cp")
        .arg("-a")
        .arg(from.join("."))
        .arg(to)
        .status();
    assert!(status.unwrap().success());
}

fn skip_replay(storage: &mut Storage) {
    storage
        .replay(&mut (), |(), _| Ok(true), |(), _| Ok(()))
        .unwrap();
}

#[test]
fn a_bare_node_applies_every_entry_of_a_long_log_once_and_in_order() {
    // In one file; and in many, with a snapshot that is due as soon as the node may save one.
    for snapshot_log_bytes in [64 << 20, 8000] {
        let directory = tempfile::tempdir().unwrap();
        let mut settings = StorageConfig::default();
        settings.snapshot_log_bytes = snapshot_log_bytes;
        let mut done = 0;
        for more in [20 * WINDOW_ENTRIES, 1, 100 * WINDOW_ENTRIES, 0, 3] {
            let (mut storage, woken) = open_with(directory.path(), &settings);
            let applied = run(&mut storage, &woken, done..done + more);
            done += more;
            assert!(applied.into_iter().eq(0..done), "after {done}");
        }
    }
}

#[test]
fn damage_beyond_what_the_node_has_room_for_is_found_at_once() {
    let directory = tempfile::tempdir().unwrap();
    let last = 10 * WINDOW_ENTRIES;
    live(directory.path(), 0..last + 1);
    let log = directory.path().join("log-0000000000000000");
    let mut bytes = fs::read(&log).unwrap();
    let entry = [4_u32.to_le_bytes(), last.to_le_bytes()].concat();
    let place = bytes.windows(8).position(|found| found == entry).unwrap();
    bytes[place + 4] ^= 1;
    fs::write(&log, bytes).unwrap();

    let before = contents(directory.path());
    let mut memory = Memory::new(config().layout().unwrap()).unwrap();
    let mut node = Node::new(&config(), memory.as_uninit(), 0).unwrap();
    let replayed = open(directory.path()).replay(&mut node, Node::restore, Node::recover);
    assert!(
        matches!(replayed, Err(StorageError::Damaged(..))),
        "{replayed:?}"
    );
    assert!(contents(directory.path()) == before);
}

#[test]
fn a_used_directory_takes_no_write_before_its_replay() {
    let directory = tempfile::tempdir().unwrap();
    live(directory.path(), 0..3);
    let written = open(directory.path()).write(|_| panic!("it must not ask for a record"));
    assert!(
        matches!(written, Err(StorageError::Refused(..))),
        "{written:?}"
    );
    assert_eq!(live(directory.path(), 0..0), [0, 1, 2]);
}

#[test]
fn a_copy_is_noticed_until_it_has_stored_a_record() {
    let root = tempfile::tempdir().unwrap();
    let [original, other] = ["original", "other"].map(|name| root.path().join(name));
    live(&original, 0..3);
    copy(&original, &other);
    assert!(!open(&original).is_copy());
    for _ in 0..2 {
        let mut storage = open(&other);
        skip_replay(&mut storage);
        assert!(storage.is_copy());
    }
    assert_eq!(live(&other, 3..4), [0, 1, 2, 3]);
    assert!(!open(&other).is_copy());
}

#[test]
fn a_copy_that_is_put_back_is_noticed() {
    for is_taken_while_running in [false, true] {
        for is_written_over in [false, true] {
            let root = tempfile::tempdir().unwrap();
            let [path, backup] = ["node", "backup"].map(|name| root.path().join(name));
            let (mut storage, woken) = open_with(&path, &StorageConfig::default());
            run(&mut storage, &woken, 0..3);
            if is_taken_while_running {
                copy(&path, &backup);
                drop(storage);
            } else {
                drop(storage);
                copy(&path, &backup);
                live(&path, 3..5);
            }
            if !is_written_over {
                fs::remove_dir_all(&path).unwrap();
            }
            copy(&backup, &path);
            assert!(
                open(&path).is_copy(),
                "{is_taken_while_running} {is_written_over}"
            );
        }
    }
}

#[test]
fn each_new_log_file_renews_the_anchor() {
    let directory = tempfile::tempdir().unwrap();
    let anchor = || fs::read(directory.path().join("anchor")).unwrap();
    let mut settings = StorageConfig::default();
    settings.snapshot_log_bytes = 0;
    let (mut storage, woken) = open_with(directory.path(), &settings);
    skip_replay(&mut storage);
    let mut memory = Memory::new(config().layout().unwrap()).unwrap();
    let mut node = Node::new(&config(), memory.as_uninit(), 0).unwrap();
    node.handle_timeout(LATER_NS);
    for starts_file in [false, true] {
        let before = anchor();
        storage.write(|buffer| node.poll_persist(buffer)).unwrap();
        woken.recv().unwrap();
        node.handle_persisted(LATER_NS, storage.poll_synced().unwrap().unwrap());
        assert_eq!(anchor() != before, starts_file);
    }
}

#[test]
fn a_renamed_directory_and_one_with_no_anchor_are_trusted() {
    let root = tempfile::tempdir().unwrap();
    let [first, renamed, other] = ["first", "renamed", "other"].map(|name| root.path().join(name));
    live(&first, 0..3);
    fs::rename(&first, &renamed).unwrap();
    assert!(!open(&renamed).is_copy());
    copy(&renamed, &other);
    fs::remove_file(other.join("anchor")).unwrap();
    assert!(!open(&other).is_copy());
}

#[test]
fn a_damaged_anchor_counts_as_a_copy_unless_copies_are_trusted() {
    let directory = tempfile::tempdir().unwrap();
    live(directory.path(), 0..3);
    let anchor = directory.path().join("anchor");
    let whole = fs::read(&anchor).unwrap();
    assert!(whole.len() == 32 && whole.starts_with(b"txkanch\x01"));
    for place in [0, 7, 8, 16, 31] {
        let mut bytes = whole.clone();
        bytes[place] ^= 2;
        fs::write(&anchor, bytes).unwrap();
        assert!(open(directory.path()).is_copy(), "byte {place}");
    }
    let mut settings = StorageConfig::default();
    settings.trusts_copy = true;
    let (mut storage, _) = open_with(directory.path(), &settings);
    assert!(!storage.is_copy());
    skip_replay(&mut storage);
    drop(storage);
    assert!(!open(directory.path()).is_copy());
}

#[test]
fn a_stopped_node_is_read_with_no_byte_changed() {
    let root = tempfile::tempdir().unwrap();
    let path = root.path().join("node");
    let refusal = |protocol| Storage::read_stopped(&path, protocol).unwrap_err();
    assert!(matches!(
        refusal(PROTOCOL),
        StorageError::Directory(DirectoryError::Io(..))
    ));
    fs::create_dir(&path).unwrap();
    assert!(matches!(refusal(PROTOCOL), StorageError::NoData(_)));
    live(&path, 0..3);
    let running = open(&path);
    assert!(matches!(
        refusal(PROTOCOL),
        StorageError::Directory(DirectoryError::Locked(_))
    ));
    drop(running);
    let other = refusal(Protocol::new("other", 1));
    assert!(matches!(other, StorageError::OtherProtocol(_, PROTOCOL)));

    let log = path.join("log-0000000000000000");
    let torn = [fs::read(&log).unwrap(), b"torn".to_vec()].concat();
    fs::write(log, torn).unwrap();
    let before = contents(&path);
    let mut stopped = Storage::read_stopped(&path, PROTOCOL).unwrap();
    assert_eq!((stopped.id(), stopped.founders()), (ID, &config().founders));
    let mut commands = 0;
    let replayed = stopped.replay(
        &mut commands,
        |_, _| Ok(true),
        |commands, record| {
            *commands += record
                .entries()
                .filter(|entry| entry.kind == EntryKind::Command)
                .count();
            Ok(())
        },
    );
    replayed.unwrap();
    drop(stopped);
    assert_eq!(commands, 3);
    assert!(contents(&path) == before);
}
