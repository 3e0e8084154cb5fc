//! `backup` and `restore` of one group.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use raft_batch::admin::Command;
use raft_batch::backup::{self, Refusal, Reply, Request};
use rustix::process::Signal;
use txkit_host::net::{Dialler, EventKind, LinkError, Network, NetworkConfig};
use txkit_host::raft::{Backup, PROTOCOL};

use super::group::{Group, PROTOCOLS, answer, assert_failed, each_protocol, files};
use crate::harness::{COMMITTED, Process, eventually, scratch};

fn take(group: &Group) -> PathBuf {
    let file = group.path("backup");
    answer(group.run(&format!("backup --timeout 30 {}", file.display()), ""));
    file
}

/// A running group of three at new addresses, made from `source`.
fn restored(protocol: &'static str, source: &Path) -> Group {
    let mut group = Group::stopped(protocol, 3);
    for id in 0..3 {
        assert_eq!(answer(group.restore(source, id))["id"], id);
    }
    group.start(0, "");
    group.await_log(0, "this node was restored");
    (1..3).for_each(|id| group.start(id, ""));
    group
}

#[test]
fn a_backup_under_load_has_each_acknowledged_write_whole() {
    each_protocol(|old| {
        // Several chunks.
        let ballast = "x".repeat(600_000);
        (0..3).for_each(|number| old.put(&format!("ballast{number}"), &ballast));
        let acknowledged = AtomicU64::new(0);
        let (file, before) = std::thread::scope(|scope| {
            let taking = scope.spawn(|| {
                eventually("writes commit", || acknowledged.load(SeqCst) > 20);
                let before = acknowledged.load(SeqCst);
                (take(&old), before)
            });
            let mut writer = Process::txkit(&format!(
                "{} exec --timeout 30 --cluster {}",
                old.protocol,
                old.list()
            ));
            for number in (1..).take_while(|_| !taking.is_finished()) {
                assert_eq!(
                    writer.ask(&format!("put a {number}; put b {number}")),
                    COMMITTED
                );
                acknowledged.store(number, SeqCst);
            }
            taking.join().unwrap()
        });
        assert_eq!(
            fs::metadata(&file).unwrap().permissions().mode() & 0o777,
            0o600
        );

        let new = restored(old.protocol, &file);
        let number: u64 = new.get("a").as_str().unwrap().parse().unwrap();
        assert!((before..=acknowledged.load(SeqCst)).contains(&number));
        assert_eq!(new.get("b"), number.to_string());
        assert!(new.get("ballast2") == ballast);
        new.put("a", "later");
    });
}

#[test]
fn one_survivor_of_three_makes_a_cluster_that_its_old_peers_cannot_join() {
    each_protocol(|mut old| {
        old.put("k", "old");
        old.settle();
        old.kill(2);
        old.put("k", "new");
        // Neither node has stored that the last write is committed.
        old.nodes.clear();
        let before = files(&old.dir(1));
        let mut new = Group::stopped(old.protocol, 3);
        new.addresses.clone_from(&old.addresses);
        let stale = answer(new.restore(&old.dir(2), 2));
        let latest = answer(new.restore(&old.dir(1), 0));
        assert!(latest["index"].as_u64() > stale["index"].as_u64());
        answer(new.restore(&old.dir(1), 1));
        assert!(files(&old.dir(1)) == before);

        (0..2).for_each(|id| new.start(id, ""));
        new.settle();
        old.start(2, "");
        new.await_log(0, "belongs to another cluster");
        assert_eq!(old.status(2)["leader"], serde_json::json!(null));
        old.kill(2);
        assert_eq!(new.get("k"), "new");

        new.wipe(2);
        new.start(2, "--join");
        new.settle();
        new.kill(0);
        assert_eq!(new.get("k"), "new");
    });
}

#[test]
fn a_directory_with_more_than_the_default_capacities_needs_no_flags() {
    let mut old = Group::stopped("raft", 1);
    let roomy = |group: &Group| {
        group
            .serving(0)
            .replace("8 --snapshot-mib 1", "80 --snapshot-mib 200")
    };
    old.start_with(0, &roomy(&old));
    let value = "x".repeat(1_000_000);
    let lines: String = (0..70).map(|key| format!("put {key} {value}\n")).collect();
    answer(old.run("exec --timeout 30", &lines));
    old.kill(0);
    let mut new = Group::stopped("raft", 1);
    assert_eq!(answer(new.restore(&old.dir(0), 0))["keys"], 70);
    let cramped = Process::txkit(&new.serving(0)).finish("");
    assert_failed(&cramped, 1, "Raise --memory-mib or --max-keys");
    new.start_with(0, &roomy(&new));
    assert!(new.get("69") == value);
}

#[test]
fn a_wrong_source_or_target_is_refused_and_nothing_is_made() {
    for (protocol, other) in [("raft", "ramp"), ("ramp", "raft")] {
        let mut old = Group::stopped(protocol, 1);
        old.start(0, "");
        old.put("k", "needle");
        old.put("later", "v");
        let file = take(&old);
        let new = Group::stopped(protocol, 1);
        assert_failed(&new.restore(&old.dir(0), 0), 2, "in use by another process");
        assert_failed(&old.run("backup /nowhere/backup", ""), 1, "/nowhere/backup");
        old.kill(0);

        let foreign = Group::stopped(other, 1);
        assert_failed(
            &foreign.restore(&file, 0),
            2,
            &format!("is a backup of {protocol}"),
        );
        assert_failed(
            &foreign.restore(&old.dir(0), 0),
            2,
            &format!("holds data for {protocol}"),
        );
        assert_failed(&new.restore(&old.path("missing"), 0), 2, "No such file");
        assert_failed(
            &new.restore(&old.path("0.log"), 0),
            2,
            "is not a txkit backup",
        );
        assert_failed(&new.restore(&file, 1), 2, "there is no");
        assert_failed(&old.restore(&file, 0), 1, "already holds a node's data");

        let whole = fs::read(&file).unwrap();
        assert_failed(
            &old.run(&format!("backup --timeout 0.3 {}", file.display()), ""),
            1,
            "no leader",
        );
        assert!(fs::read(&file).unwrap() == whole);
        for place in [7, 8, 17, whole.len() / 2, whole.len() - 1] {
            let mut damaged = whole.clone();
            damaged[place] ^= 2;
            for bytes in [&damaged[..], &whole[..place]] {
                fs::write(&file, bytes).unwrap();
                assert_failed(&new.restore(&file, 0), 2, "is damaged");
            }
        }
        for (path, mut bytes) in files(&old.dir(0)) {
            if let Some(place) = bytes.windows(6).position(|found| found == b"needle") {
                bytes[place] ^= 2;
                fs::write(path, bytes).unwrap();
            }
        }
        assert_failed(&new.restore(&old.dir(0), 0), 2, "is damaged");
        assert!(!new.dir(0).exists() && !foreign.dir(0).exists());

        fs::write(&file, whole).unwrap();
        fs::create_dir(new.dir(0)).unwrap();
        fs::write(new.dir(0).join("notes"), "mine").unwrap();
        assert_failed(&new.restore(&file, 0), 1, "notes is in the way");
    }
}

#[test]
fn a_backup_that_is_killed_as_it_writes_leaves_no_file() {
    let mut group = Group::stopped("raft", 1);
    group.start(0, "");
    group.put("k", &"x".repeat(10_000));
    let folder = scratch();
    // The limit on a file's size sends a signal in the middle of the write.
    let script = r#"ulimit -c 0; ulimit -f 1; exec "$0" raft backup --cluster "$1" "$2""#;
    let mut command = std::process::Command::new("sh");
    command.args(["-c", script, env!("CARGO_BIN_EXE_txkit"), &group.list()]);
    let exit = Process::start(command.arg(folder.path().join("backup"))).finish("");
    assert_eq!(exit.code, None, "{exit:?}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

/// One connection, driven by hand.
struct Wire {
    network: Network,
    dialler: Dialler,
}

impl Wire {
    fn to(address: &str) -> Self {
        Self {
            network: Network::new(PROTOCOL, &NetworkConfig::default()).unwrap(),
            dialler: Dialler::new(address.parse().unwrap(), 0),
        }
    }

    fn ask(&mut self, message: &[u8]) -> Vec<u8> {
        let connection = self.dialler.connection(&mut self.network);
        let mut is_sent = false;
        loop {
            is_sent = is_sent || self.network.send(connection, message);
            self.network.wait(None).unwrap();
            while let Some(event) = self.network.poll_event() {
                assert!(!matches!(event.kind, EventKind::Closed(_)), "{event:?}");
                if let Some(reply) = self.network.receive(connection) {
                    return reply.into();
                }
            }
        }
    }

    fn refusal(&mut self, request: Request) -> Option<Refusal> {
        let mut buffer = [0; 16];
        let len = request.encode(&mut buffer).unwrap();
        match Reply::decode(&self.ask(&buffer[..len])).unwrap() {
            Reply::Refused(refusal) => Some(refusal),
            _ => None,
        }
    }
}

#[test]
fn a_server_takes_two_backups_at_once_and_frees_one_with_its_connection() {
    let mut group = Group::stopped("raft", 1);
    group.start(0, "");
    group.put("k", "v");
    let [mut first, mut second, mut third] = [(); 3].map(|()| Wire::to(&group.addresses[0]));
    assert_eq!(first.refusal(Request::Chunk(0)), Some(Refusal::Expired));
    assert_eq!(first.refusal(Request::Begin(false)), None);
    assert_eq!(second.refusal(Request::Begin(false)), None);
    assert_eq!(third.refusal(Request::Begin(false)), Some(Refusal::Busy));
    drop(first);
    take(&group);
}

#[test]
fn a_leader_that_knows_no_backups_is_named() {
    let mut group = Group::stopped("raft", 1);
    group.start(0, "");
    group.settle();
    let mut status = [0; 32];
    let len = Command::Status.encode(&mut status).unwrap();
    let report = Wire::to(&group.addresses[0]).ask(&status[..len]);
    group.kill(0);

    // It reports as a leader, and takes a backup's request for a malformed message.
    let mut network = Network::new(PROTOCOL, &NetworkConfig::default()).unwrap();
    network
        .listen(&group.addresses[0].parse().unwrap(), 0)
        .unwrap();
    let stop = network.stop_handle();
    let server = std::thread::spawn(move || {
        while !network.is_stopped() {
            network.wait(None).unwrap();
            while let Some(event) = network.poll_event() {
                match network.receive(event.connection).map(backup::is_request) {
                    Some(true) => network.close(event.connection, LinkError::Closed),
                    Some(false) => assert!(network.send(event.connection, &report)),
                    None => {}
                }
            }
        }
    });
    let exit = group.run(&format!("backup {}", group.path("backup").display()), "");
    stop.stop();
    server.join().unwrap();
    assert_failed(&exit, 1, "upgrade it");
    assert!(!group.path("backup").exists());
}

#[test]
fn a_backup_of_a_new_cluster_restores() {
    for protocol in PROTOCOLS {
        let mut old = Group::stopped(protocol, 1);
        old.start(0, "");
        let new = restored(protocol, &take(&old));
        new.put("k", "v");
    }
}

#[test]
fn a_leader_that_cannot_confirm_its_lead_gives_no_backup() {
    let mut group = Group::stopped("raft", 2);
    group.election_ms = 1000;
    group.start_all("");
    group.put("k", "v");
    let leader = group.settle();
    group.signal(1 - leader, Signal::STOP);
    let mut wire = Wire::to(&group.addresses[leader]);
    assert_eq!(
        wire.refusal(Request::Begin(false)),
        Some(Refusal::NotLeader)
    );
}

#[test]
fn a_file_of_version_1_restores_and_is_written_the_same() {
    let digits: String = include_str!("backup_1.hex").split_whitespace().collect();
    let byte = |place| u8::from_str_radix(&digits[place..place + 2], 16).unwrap();
    let bytes: Vec<_> = (0..digits.len()).step_by(2).map(byte).collect();
    let folder = scratch();
    let file = folder.path().join("backup");
    fs::write(&file, &bytes).unwrap();
    Backup::load(&file).unwrap().save(&file).unwrap();
    assert_eq!(fs::read(&file).unwrap(), bytes);
    assert_eq!(restored("raft", &file).get("a"), "1");
}
