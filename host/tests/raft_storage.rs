//! What `Storage` does with long logs, copied directories, and stopped nodes.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::mpsc::{Receiver, channel};
use std::thread::sleep;
use std::time::{Duration, Instant};

use raft_batch::{
    EntryKind, Event, Membership, Node, NodeConfig, NodeId, Record, RecoverError, Role,
};
use txkit_host::net::Protocol;
use txkit_host::raft::{PROTOCOL, Storage, StorageConfig, StorageError};
use txkit_host::{DirectoryError, Memory, random_seed};

const ID: NodeId = NodeId(4);
/// In recovery a node has room for 256 more.
const WINDOW_ENTRIES: u32 = 50;
const LOG: &str = "log-0000000000000000";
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

fn is_copy(path: &Path, settings: &StorageConfig) -> bool {
    let (mut storage, _) = open_with(path, settings);
    skip_replay(&mut storage);
    storage.is_copy()
}

/// Reads a stopped node's directory, as a restore does.
fn read(path: &Path) -> Result<(), StorageError> {
    Storage::read_stopped(path, PROTOCOL)?.replay(&mut (), |(), _| Ok(true), |(), _| Ok(()))
}

/// Keeps the very files, and so the anchor that a kill would leave and a clean stop replaces.
fn link(from: &Path, to: &Path) {
    fs::create_dir(to).unwrap();
    for name in ["identity", LOG, "anchor"] {
        fs::hard_link(from.join(name), to.join(name)).unwrap();
    }
}

fn cut_log(path: &Path) {
    let log = fs::File::options().write(true).open(path.join(LOG));
    log.unwrap().set_len(1000).unwrap();
}

/// Runs a new node. Each call of what `act` is given stores a group, and returns its last record.
fn with_writer(path: &Path, settings: &StorageConfig, act: impl FnOnce(&mut dyn FnMut() -> u64)) {
    let (mut storage, woken) = open_with(path, settings);
    skip_replay(&mut storage);
    let mut memory = Memory::new(config().layout().unwrap()).unwrap();
    let mut node = Node::new(&config(), memory.as_uninit(), 0).unwrap();
    node.handle_timeout(LATER_NS);
    act(&mut || {
        while node.poll_event().is_some() {}
        if node.status().role == Role::Leader {
            node.propose(b"more").unwrap();
        }
        storage.write(|buffer| node.poll_persist(buffer)).unwrap();
        woken.recv_timeout(Duration::from_secs(120)).unwrap();
        let sequence = storage.poll_synced().unwrap().unwrap();
        node.handle_persisted(LATER_NS, sequence);
        sequence
    });
}

fn anchored_sequence(path: &Path) -> u64 {
    let bytes = fs::read(path.join("anchor")).unwrap();
    u64::from_le_bytes(bytes[48..56].try_into().unwrap())
}

#[track_caller]
fn eventually(mut is_done: impl FnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(120);
    while !is_done() {
        assert!(Instant::now() < deadline);
        sleep(Duration::from_millis(10));
    }
}

#[track_caller]
fn await_anchor(path: &Path, sequence: u64) {
    eventually(|| anchored_sequence(path) == sequence);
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
    let log = directory.path().join(LOG);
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
            if is_taken_while_running {
                with_writer(&path, &StorageConfig::default(), |write| {
                    await_anchor(&path, write());
                    copy(&path, &backup);
                });
            } else {
                live(&path, 0..3);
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
fn the_anchor_follows_the_log_and_rests_with_it() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path();
    with_writer(path, &StorageConfig::default(), |write| {
        // Writes that never pause get one renewal after another.
        for _ in 0..3 {
            let before = anchored_sequence(path);
            eventually(|| {
                write();
                anchored_sequence(path) > before
            });
        }
        // So does the last of a burst, with no write after it.
        write();
        await_anchor(path, write());
        let idle = contents(path);
        sleep(Duration::from_millis(1500));
        assert!(contents(path) == idle);
    });
}

#[test]
fn a_copy_that_is_put_back_after_a_kill_is_noticed_whichever_files_are_skipped() {
    for names in [&[LOG][..], &[LOG, "anchor"]] {
        for is_written_over in [false, true] {
            let root = tempfile::tempdir().unwrap();
            let [path, backup, killed] = ["a", "b", "c"].map(|name| root.path().join(name));
            with_writer(&path, &StorageConfig::default(), |write| {
                await_anchor(&path, write());
                copy(&path, &backup);
                await_anchor(&path, write());
                link(&path, &killed);
            });
            for name in names {
                if !is_written_over {
                    fs::remove_file(killed.join(name)).unwrap();
                }
                fs::copy(backup.join(name), killed.join(name)).unwrap();
            }
            let is_copy = is_copy(&killed, &StorageConfig::default());
            assert!(is_copy, "{names:?} {is_written_over}");
        }
    }
}

#[test]
fn a_replaced_log_file_is_noticed_under_an_anchor_of_any_age() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path();
    let mut settings = StorageConfig::default();
    settings.snapshot_log_bytes = 0;
    with_writer(path, &settings, |write| (0..3).for_each(|_| _ = write()));
    let newest = path.join("log-0000000000000002");
    fs::copy(&newest, path.join("draft")).unwrap();
    fs::rename(path.join("draft"), &newest).unwrap();
    assert!(is_copy(path, &settings));
}

#[test]
fn a_crash_with_an_old_anchor_and_a_draft_is_no_copy() {
    // The log file that the anchor names is still there, or a snapshot has freed it.
    for snapshot_log_bytes in [64 << 20, 0] {
        let root = tempfile::tempdir().unwrap();
        let [path, early] = ["node", "early"].map(|name| root.path().join(name));
        let mut settings = StorageConfig::default();
        settings.snapshot_log_bytes = snapshot_log_bytes;
        live(&path, 0..3);
        link(&path, &early);
        for round in 1..10 {
            let (mut storage, woken) = open_with(&path, &settings);
            run(&mut storage, &woken, 200 * round..200 * round + 200);
        }
        assert_eq!(path.join(LOG).exists(), snapshot_log_bytes > 0);
        fs::rename(early.join("anchor"), path.join("anchor")).unwrap();
        fs::write(path.join("anchor.new"), "txk").unwrap();
        assert!(!is_copy(&path, &settings));
    }
}

#[test]
fn a_change_of_owner_or_mode_and_a_backlog_make_no_copy() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path();
    live(path, 0..20 * WINDOW_ENTRIES);
    for file in contents(path).keys() {
        let owner = fs::metadata(file).unwrap().uid();
        chown(file, Some(owner), None).unwrap();
        fs::set_permissions(file, fs::Permissions::from_mode(0o600)).unwrap();
    }
    let mut storage = open(path);
    let no_room = |_: &mut (), _: &Record<'_>| Err(RecoverError::Full);
    storage.replay(&mut (), |(), _| Ok(true), no_room).unwrap();
    assert!(!storage.is_copy());
}

#[test]
fn a_cut_log_is_a_copy_even_if_copies_are_trusted() {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path();
    live(path, 0..200);
    cut_log(path);
    let mut settings = StorageConfig::default();
    settings.trusts_copy = true;
    for _ in 0..2 {
        assert!(is_copy(path, &settings));
    }
    live(path, 0..1);
    assert!(!is_copy(path, &StorageConfig::default()));
}

#[test]
fn a_cut_log_is_not_read_until_its_anchor_is_deleted() {
    let root = tempfile::tempdir().unwrap();
    let [path, source] = ["node", "source"].map(|name| root.path().join(name));
    live(&path, 0..200);
    copy(&path, &source);
    read(&source).unwrap();
    cut_log(&source);
    let anchor = source.join("anchor");
    let error = read(&source).unwrap_err();
    assert!(
        matches!(error, StorageError::SourceCut { last, durable, .. }
            if last < durable && durable == anchored_sequence(&path)),
        "{error}"
    );
    let way_out = format!("delete {}", anchor.display());
    assert!(error.to_string().contains(&way_out), "{error}");
    fs::write(&anchor, "txk").unwrap();
    let error = read(&source).unwrap_err();
    assert!(matches!(error, StorageError::SourceUnchecked(_)), "{error}");
    fs::remove_file(anchor).unwrap();
    read(&source).unwrap();
}

#[test]
fn only_a_node_that_is_served_is_told_to_empty_its_directory() {
    for name in ["identity", LOG] {
        for cause in ["is damaged", "is missing"] {
            let directory = tempfile::tempdir().unwrap();
            let path = directory.path();
            live(path, 0..3);
            let mut bytes = fs::read(path.join(name)).unwrap();
            bytes[30] ^= 1;
            fs::remove_file(path.join(name)).unwrap();
            if cause == "is damaged" {
                fs::write(path.join(name), bytes).unwrap();
            }
            let cause = format!("{name} {cause}");

            let error = read(path).unwrap_err().to_string();
            assert!(error.contains(&cause), "{error}");
            assert!(!error.contains("empty"), "{error}");

            let settings = StorageConfig::default();
            let served = Storage::open(path, ID, &config().founders, &settings, || ())
                .and_then(|mut storage| storage.replay(&mut (), |(), _| Ok(true), |(), _| Ok(())));
            let error = served.unwrap_err().to_string();
            for part in [&cause, "have a majority", "--join", "otherwise keep"] {
                assert!(error.contains(part), "{error}");
            }
        }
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
    assert!(whole.len() == 64 && whole.starts_with(b"txkanch\x01"));
    for place in [0, 7, 8, 16, 24, 32, 40, 48, 63] {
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

    let log = path.join(LOG);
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
