//! What a node does with a directory that is damaged, in use or not its own.

use std::fs;
use std::path::PathBuf;

use rustix::process::Signal;

use super::group::Group;
use crate::harness::{Process, addresses, eventually};

#[track_caller]
fn assert_refused(arguments: &str, cause: &str) {
    let mut node = Process::txkit(arguments);
    assert_eq!(
        node.line(),
        "",
        "it started, and should have said {cause:?}"
    );
    let exit = node.finish("");
    assert!(
        exit.code == Some(1) && exit.stderr.contains(cause),
        "wanted {cause:?}: {exit:?}"
    );
}

/// One killed node with an identity, several log files and a snapshot.
fn used() -> Group {
    let mut group = Group::new("shm", 1);
    group.exec(&format!("add n 1; put a {}\n", "x".repeat(20_000)).repeat(100));
    group.exec("put a last-but-one\nput a last");
    group.kill(0);
    group
}

fn contents(group: &Group) -> Vec<(PathBuf, Vec<u8>)> {
    group
        .files(0)
        .into_iter()
        .map(|path| (path.clone(), fs::read(path).unwrap()))
        .collect()
}

fn find(bytes: &[u8], wanted: &[u8]) -> Option<usize> {
    bytes
        .windows(wanted.len())
        .rposition(|found| found == wanted)
}

#[test]
fn damage_to_any_file_is_reported_and_changes_nothing() {
    let mut group = used();
    let files = contents(&group);
    assert!(files.len() > 4 && files.last().unwrap().0.ends_with("snapshot"));
    for (path, bytes) in &files {
        let name = path.file_name().unwrap().to_str().unwrap();
        for place in [0, 9, 30]
            .into_iter()
            .chain(find(bytes, b"xxx"))
            .chain(find(bytes, b"last"))
        {
            let mut damaged = bytes.clone();
            damaged[place] ^= 0x10;
            fs::write(path, damaged).unwrap();
            let before = contents(&group);
            assert_refused(&group.serving(0), &format!("{name} is damaged"));
            assert!(contents(&group) == before);
        }
        fs::write(path, bytes).unwrap();
    }
    group.start(0, "");
    assert!(group.exec("get n; get a").contains(r#"["100","last"]"#));
}

#[test]
fn a_missing_or_shortened_file_is_reported() {
    let group = used();
    let files = contents(&group);
    for (path, bytes) in &files {
        let name = path.file_name().unwrap().to_str().unwrap();
        // The snapshot covers the oldest log file, and the log is still whole.
        if name == "snapshot" || path == &files[1].0 {
            continue;
        }
        fs::remove_file(path).unwrap();
        assert_refused(&group.serving(0), &format!("{name} is missing"));
        assert_eq!(group.files(0).len(), files.len() - 1);
        for len in [0, 20] {
            fs::write(path, &bytes[..len]).unwrap();
            assert_refused(&group.serving(0), &format!("{name} is damaged"));
        }
        fs::write(path, bytes).unwrap();
    }
    let (older, bytes) = &files[files.len() - 3];
    fs::write(older, &bytes[..15_000]).unwrap();
    assert_refused(&group.serving(0), "log-");
}

#[test]
fn a_snapshot_alone_is_not_a_new_directory() {
    let group = used();
    let mut files = group.files(0);
    let snapshot = files.pop().unwrap();
    files.iter().for_each(|path| fs::remove_file(path).unwrap());
    assert_refused(&group.serving(0), "identity is missing");
    assert_eq!(group.files(0), [snapshot]);
}

#[test]
fn a_node_is_not_served_at_an_address_that_its_cluster_does_not_know() {
    let mut group = Group::new("shm", 2);
    group.exec("put a 1");
    group.kill(0);
    let old = group.cluster.split(',').next().unwrap();
    assert_refused(
        &group
            .serving(0)
            .replace(&format!("{old},"), &format!("{},", addresses("shm", 1))),
        &format!("knows the node as {old}"),
    );
}

#[test]
fn the_only_node_may_move() {
    let mut group = Group::new("shm", 1);
    group.exec("put a 1");
    group.kill(0);
    group.cluster = addresses("tcp", 1);
    group.start(0, "");
    assert!(group.exec("get a").contains(r#"["1"]"#));
    assert_eq!(group.statuses()[0]["members"][0]["address"], group.cluster);
}

#[test]
fn a_leader_stops_when_the_snapshot_that_it_sends_is_damaged() {
    let mut group = used();
    group.cluster += &format!(",{}", addresses("shm", 1));
    group.start(0, "");
    let path = group.dir(0).join("snapshot");
    let mut bytes = fs::read(&path).unwrap();
    bytes[1000] ^= 1;
    fs::write(path, bytes).unwrap();
    let _joiner = Process::txkit(&format!("{} --join", group.serving(1))).ready();
    let _adding = Process::txkit(&format!(
        "raft add --id 1 --timeout 60 --cluster {}",
        group.cluster
    ));
    let mut leader = group.nodes[0].take().unwrap();
    eventually("the leader stops", || {
        leader.child.try_wait().unwrap().is_some()
    });
    let exit = leader.finish("");
    assert!(
        exit.code == Some(1) && exit.stderr.contains("snapshot is damaged"),
        "{exit:?}"
    );
}

/// A failed sync leaves such records in the page cache, where they pass for written.
#[test]
fn records_with_no_mark_after_them_are_written_again() {
    let mut group = Group::new("shm", 1);
    group.exec(&format!("put a {}", "x".repeat(900_000)));
    group.kill(0);
    let written_at_start = |group: &mut Group| {
        group.start(0, "");
        let io = group.nodes[0].take().unwrap().proc_file("io");
        let written = io.lines().find_map(|line| line.strip_prefix("wchar: "));
        written.unwrap().parse::<u64>().unwrap()
    };
    let (path, mut bytes) = contents(&group).pop().unwrap();
    bytes.truncate(find(&bytes, b"\xffsynced").unwrap());
    fs::write(path, bytes).unwrap();
    assert!(written_at_start(&mut group) > 900_000);
    group.start(0, "");
    group.exec("put a 1");
    group.kill(0);
    assert!(written_at_start(&mut group) < 900_000);
}

#[test]
fn a_write_that_was_torn_before_its_sync_is_dropped() {
    let mut group = used();
    let (path, mut bytes) = contents(&group)
        .into_iter()
        .rfind(|file| find(&file.1, b"last").is_some())
        .unwrap();
    let place = find(&bytes, b"last").unwrap();
    bytes[place..].fill(0);
    fs::write(path, bytes).unwrap();
    for is_first in [true, false] {
        group.start(0, "");
        assert!(
            group
                .exec("get n; get a")
                .contains(r#"["100","last-but-one"]"#)
        );
        let exit = group.nodes[0].take().unwrap().stop(Signal::TERM);
        assert_eq!(exit.stderr.contains("cut short"), is_first, "{exit:?}");
    }
}

#[test]
fn a_directory_serves_one_process_and_one_node() {
    let mut group = Group::stopped("shm", 2);
    group.start(0, "");
    let as_other = group.serving(0).replace("--id 0", "--id 1");
    assert_refused(&as_other, "in use by another process");
    group.kill(0);
    assert_refused(&as_other, "belongs to node 0");
}

#[test]
fn the_directory_of_another_cluster_joins_nothing() {
    let mut group = Group::new("tcp", 3);
    group.exec("put whose theirs");
    group.converge();
    (0..3).for_each(|id| group.kill(id));
    (0..2).for_each(|id| fs::remove_dir_all(group.dir(id)).unwrap());
    // The new nodes find each other first.
    (0..2).for_each(|id| group.start(id, ""));
    group.exec("put a ours");
    group.converge();
    group.start(2, "");
    assert!(group.exec("put b ours; get whose").contains("[null]"));
    let statuses = group.statuses();
    assert!(
        statuses[2]["cluster_id"].is_string()
            && statuses[2]["cluster_id"] != statuses[0]["cluster_id"],
        "{statuses:?}"
    );
    assert!(statuses[2]["leader"].is_null(), "{statuses:?}");
}

#[test]
fn a_cluster_of_copies_says_so_once_and_keeps_its_data() {
    let mut group = Group::new("shm", 3);
    group.exec("put a 1");
    for id in 0..3 {
        group.kill(id);
        let original = group.dir(id).with_extension("original");
        fs::rename(group.dir(id), &original).unwrap();
        fs::create_dir(group.dir(id)).unwrap();
        for file in fs::read_dir(original).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), group.dir(id).join(file.file_name())).unwrap();
        }
    }
    for is_first in [true, false] {
        (0..3).for_each(|id| group.start(id, ""));
        assert!(group.exec("get a").contains(r#"["1"]"#));
        group.converge();
        for node in &mut group.nodes {
            let exit = node.take().unwrap().stop(Signal::TERM);
            assert_eq!(exit.stderr.contains("is a copy"), is_first, "{exit:?}");
        }
    }
}
