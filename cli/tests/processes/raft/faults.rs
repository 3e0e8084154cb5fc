//! Kills and full disks, under load.

use std::process::Command;

use rustix::process::Signal;

use super::group::Group;
use super::load::Load;
use crate::harness::{Process, eventually};

fn kill_under_load(scheme: &str, rounds: usize, transactions: u64) {
    let mut group = Group::new(scheme, 3);
    let load = Load::start(&group.cluster, 4);
    for _ in 0..rounds {
        load.advance(transactions);
        let leader = group.leader();
        group.kill(leader);
        load.advance(transactions);
        group.start(leader, "");
        load.advance(transactions);
        (0..3).for_each(|id| group.kill(id));
        (0..3).for_each(|id| group.start(id, ""));
    }
    load.advance(transactions);
    load.finish();
    group.converge();
}

#[test]
fn killing_the_leader_or_every_node_loses_and_repeats_nothing() {
    for scheme in ["tcp", "shm"] {
        kill_under_load(scheme, 3, 400);
    }
}

#[test]
#[ignore = "needs an RDMA device: `make test-verbs`"]
fn killed_nodes_lose_nothing_on_verbs() {
    kill_under_load("verbs", 1, 20);
}

#[test]
fn a_node_that_was_away_for_long_gets_a_snapshot() {
    let mut group = Group::new("tcp", 3);
    let (load, away) = (Load::start(&group.cluster, 4), (group.leader() + 1) % 3);
    group.kill(away);
    // More than the window of 16 MiB.
    load.advance(12_000);
    group.start(away, "");
    load.finish();
    group.converge();
    group.kill(away);
    group.start(away, "");
    group.converge();
    assert!(
        group
            .nodes
            .drain(..)
            .flatten()
            .map(|node| node.stop(Signal::TERM).counter("chunks"))
            .sum::<u64>()
            > 0
    );
}

/// Serves from a small file system of its own, and leaves a copy of that where its directory was.
const ON_A_SMALL_DISK: &str = r#"dir=$1 size=$2; shift 2; mkdir -p "$dir"; mount -t tmpfs -o "size=$size" small "$dir" || exit 9
    "$@"; code=$?; cp -a "$dir" "$dir.copy"; exit $code"#;

#[test]
#[ignore = "mounts small file systems in a namespace: `make test`"]
fn a_full_disk_stops_its_node_and_loses_nothing() {
    let mut group = Group::stopped("tcp", 3);
    let start = |(id, size): (usize, &str)| {
        let mut command = Command::new("unshare");
        command
            .args([
                "--map-root-user",
                "--mount",
                "--pid",
                "--kill-child",
                "sh",
                "-c",
                ON_A_SMALL_DISK,
                "sh",
            ])
            .arg(group.dir(id));
        Process::start(
            command
                .args([size, env!("CARGO_BIN_EXE_txkit")])
                .args(group.serving(id).split(' ')),
        )
        .ready()
    };
    let small = [(0, "700k"), (1, "1500k")].map(start);
    group.start(2, "");
    let load = Load::start(&group.cluster, 4);
    for (id, mut node) in small.into_iter().enumerate() {
        eventually("the disk fills", || {
            node.child.try_wait().unwrap().is_some()
        });
        let exit = node.finish("");
        assert!(
            exit.code == Some(1) && exit.stderr.contains("No space left"),
            "{exit:?}"
        );
        std::fs::rename(group.dir(id).with_extension("copy"), group.dir(id)).unwrap();
    }
    // The two that filled up must have all that was acknowledged.
    group.kill(2);
    (0..2).for_each(|id| group.start(id, ""));
    load.advance(500);
    load.finish();
}
