//! `backup` and `restore` of a RAMP cluster with several partitions.

use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;

use raft_batch::backup::Request;
use txkit_host::net::{Dialler, Network, NetworkConfig};
use txkit_host::ramp::PROTOCOL;

use super::group::{answer, assert_failed};
use crate::harness::{COMMITTED, Exit, Process, addresses, assert_error, eventually, scratch};
use crate::ramp::modes::{KEYS, Mode, put_all, read_all};

/// Two partitions.
struct Cluster {
    /// By partition. Before `root`, so that they end before their directories go.
    running: [Vec<Process>; 2],
    list: String,
    replicas: usize,
    root: tempfile::TempDir,
}

impl Cluster {
    fn stopped(replicas: usize) -> Self {
        let groups = [(); 2].map(|()| addresses("tcp", replicas).replace(',', "+"));
        Self {
            running: Default::default(),
            list: groups.join(","),
            replicas,
            root: scratch(),
        }
    }

    fn dir(&self, id: usize, replica: usize) -> PathBuf {
        self.root.path().join(format!("{id}-{replica}"))
    }

    fn start(&mut self, id: usize, flags: &str) {
        for replica in 0..self.replicas {
            let dir = self.dir(id, replica);
            let flags = format!(
                "--replica {replica} --dir {} --election-ms 200 --quiet {flags}",
                dir.display()
            );
            self.running[id].push(Process::serve(&self.list, &id.to_string(), &flags));
        }
    }

    fn run(&self, verb: &str) -> Exit {
        Process::spawn(&format!("{verb} --cluster {}", self.list)).finish("")
    }

    fn back_up(&self, name: &str, flags: &str) -> PathBuf {
        let file = self.root.path().join(name);
        answer(self.run(&format!("backup --timeout 30 {flags} {}", file.display())));
        file
    }

    fn restore_one(&self, from: &Path, id: usize, replica: usize, flags: &str) -> Exit {
        let dir = self.dir(id, replica);
        self.run(&format!(
            "restore --from {} --id {id} --replica {replica} --dir {} {flags}",
            from.display(),
            dir.display()
        ))
    }

    fn restore(&self, from: &Path, id: usize, flags: &str) {
        for replica in 0..self.replicas {
            answer(self.restore_one(from, id, replica, flags));
        }
    }

    /// Stops a partition, and moves its directories away. Returns one of them.
    fn lose(&mut self, id: usize) -> PathBuf {
        self.running[id].clear();
        let survivor = self.root.path().join("survivor");
        std::fs::rename(self.dir(id, 0), &survivor).unwrap();
        (1..self.replicas)
            .for_each(|replica| std::fs::remove_dir_all(self.dir(id, replica)).unwrap());
        survivor
    }

    fn ask(&self, line: &str) -> String {
        Mode::Tcp.exec(&self.list, "--timeout 30").ask(line)
    }

    fn read_all(&self) -> String {
        read_all(&mut Mode::Tcp.client(&self.list)).unwrap()
    }
}

fn get_all() -> String {
    KEYS.map(|key| format!("get {key}")).join("; ")
}

#[test]
fn backups_under_load_have_all_partitions_at_one_instant() {
    let mut old = Cluster::stopped(1);
    (0..2).for_each(|id| old.start(id, ""));
    let acknowledged = AtomicU64::new(0);
    let backups = std::thread::scope(|scope| {
        let taking = scope.spawn(|| {
            let take = |number: u64| {
                let goal = acknowledged.load(SeqCst) + 10;
                eventually("writes commit", || acknowledged.load(SeqCst) >= goal);
                (goal, old.back_up(&number.to_string(), ""))
            };
            (0..5).map(take).collect::<Vec<_>>()
        });
        let mut writer = Mode::Tcp.exec(&old.list, "--timeout 30");
        // One partition takes longer to encode than the other.
        assert_eq!(
            writer.ask(&format!("put ballast {}", "x".repeat(1_000_000))),
            COMMITTED
        );
        for number in (1..).take_while(|_| !taking.is_finished()) {
            assert_eq!(writer.ask(&put_all(number)), COMMITTED);
            acknowledged.store(number, SeqCst);
        }
        taking.join().unwrap()
    });
    for (before, file) in backups {
        let mut new = Cluster::stopped(1);
        for id in 0..2 {
            new.restore(&file, id, "");
            new.start(id, "");
        }
        assert!(new.read_all().parse::<u64>().unwrap() >= before);
    }
}

#[test]
fn a_held_partition_answers_nothing_until_the_hold_lapses() {
    let mut cluster = Cluster::stopped(1);
    (0..2).for_each(|id| cluster.start(id, ""));
    assert_eq!(cluster.ask(&put_all(1)), COMMITTED);
    let mut network = Network::new(PROTOCOL, &NetworkConfig::default()).unwrap();
    let address = cluster.list.split(',').next().unwrap().parse().unwrap();
    let connection = Dialler::new(address, 0).connection(&mut network);
    let mut is_sent = false;
    while network.receive(connection).is_none() {
        is_sent = is_sent
            || network.send_with(connection, |buffer| {
                Request::Begin(true).encode(buffer).map(Some)
            });
        network.wait(None).unwrap();
        while network.poll_event().is_some() {}
    }
    assert_error(
        &Mode::Tcp
            .exec(&cluster.list, "--timeout 0.5")
            .ask(&get_all()),
        "partition 0",
    );
    assert_eq!(cluster.ask(&put_all(2)), COMMITTED);
}

#[test]
fn all_partitions_move_to_new_addresses_from_their_directories() {
    let mut old = Cluster::stopped(1);
    (0..2).for_each(|id| old.start(id, "--algorithm small"));
    assert_eq!(old.ask(&put_all(1)), COMMITTED);
    // With a new boot epoch, RAMP-Small would take this write for partly lost.
    assert_eq!(
        old.ask("put i 2; put j 2; put k 2; put l 2; put m 2; put n 2"),
        COMMITTED
    );
    old.running = Default::default();

    let mut new = Cluster::stopped(3);
    assert_failed(
        &new.restore_one(&old.dir(0, 0), 1, 0, ""),
        2,
        "that of partition 0 of 2",
    );
    for id in 0..2 {
        new.restore(&old.dir(id, 0), id, "--complete");
        new.start(id, "--algorithm small");
    }
    let values = new.ask(&format!(
        "{}; get i; get j; get k; get l; get m; get n",
        get_all()
    ));
    assert_eq!(
        (
            values.matches(r#""1""#).count(),
            values.matches(r#""2""#).count()
        ),
        (8, 6),
        "{values}"
    );
    assert_eq!(new.ask(&put_all(3)), COMMITTED);
}

#[test]
fn one_partition_comes_back_from_a_survivor_while_the_other_runs() {
    let mut cluster = Cluster::stopped(2);
    (0..2).for_each(|id| cluster.start(id, ""));
    assert_eq!(cluster.ask(&put_all(1)), COMMITTED);
    let survivor = cluster.lose(0);
    cluster.restore(&survivor, 0, "");
    cluster.start(0, "");
    assert_eq!(cluster.read_all(), "1");
    assert_eq!(cluster.ask(&put_all(2)), COMMITTED);
    assert_eq!(cluster.read_all(), "2");
}

#[test]
fn a_partition_that_is_behind_the_other_gives_an_error_and_no_fractured_read() {
    for (backup_flags, restore_flags) in [("--id 0", ""), ("", "--behind")] {
        let mut cluster = Cluster::stopped(1);
        (0..2).for_each(|id| cluster.start(id, ""));
        assert_eq!(cluster.ask(&put_all(1)), COMMITTED);
        let file = cluster.back_up("backup", backup_flags);
        assert_eq!(cluster.ask(&put_all(2)), COMMITTED);
        cluster.lose(0);
        cluster.restore(&file, 0, restore_flags);
        cluster.start(0, "");
        assert_error(&cluster.ask(&get_all()), "lost");
        assert_eq!(cluster.ask(&put_all(3)), COMMITTED);
        assert_eq!(cluster.read_all(), "3");
    }
}

#[test]
fn a_directory_is_taken_to_be_behind_unless_it_is_called_complete() {
    let mut old = Cluster::stopped(1);
    (0..2).for_each(|id| old.start(id, ""));
    assert_eq!(old.ask(&put_all(1)), COMMITTED);
    old.running = Default::default();

    let new = Cluster::stopped(2);
    for (replica, flags, is_behind) in [(0, "", true), (1, "--complete", false)] {
        let line = answer(new.restore_one(&old.dir(0, 0), 0, replica, flags));
        assert_eq!(line["behind"], is_behind);
    }
}

#[test]
fn a_backup_names_the_partition_that_is_down() {
    let mut cluster = Cluster::stopped(1);
    cluster.start(0, "");
    cluster.back_up("first", "--id 0");
    let file = cluster.root.path().join("backup");
    for flags in ["", "--id 1"] {
        let exit = cluster.run(&format!("backup --timeout 2 {flags} {}", file.display()));
        assert_failed(&exit, 1, "partition 1: no leader");
    }
}
