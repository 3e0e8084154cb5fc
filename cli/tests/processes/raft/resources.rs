//! Disk, memory and descriptors stay bounded.

use std::process::Command;

use raft_batch::Bulk;
use raft_batch::Operation::{Add, Get, Put};
use txkit_host::raft::Client;

use super::group::Group;
use crate::harness::{Process, stranger};

#[test]
fn log_files_are_few_and_keep_no_padding_once_full() {
    let group = Group::new("shm", 1);
    let mut client = Client::connect(&group.cluster.parse().unwrap()).unwrap();
    for round in 0..600_u32 {
        client
            .transact(&[Put(&[(round % 100) as u8], &[1; 50_000])])
            .unwrap();
        assert!(group.files(0).len() < 24, "{:?}", group.files(0));
    }
    let mut files = group.files(0);
    files.retain(|path| {
        path.file_name()
            .unwrap()
            .to_str()
            .unwrap()
            .starts_with("log-")
    });
    files.pop();
    for bytes in files.iter().filter_map(|path| std::fs::read(path).ok()) {
        assert!(!bytes.ends_with(&[0; 16]));
    }
}

#[test]
fn connections_leave_descriptors_for_the_log() {
    let group = Group::stopped("tcp", 1);
    let serve = |limit: &str| {
        let script = format!(r#"ulimit {limit}; exec "$0" {}"#, group.serving(0));
        Process::start(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_txkit")]))
    };
    for limit in ["-n 200", "-S -n 40"] {
        let _node = serve(limit).ready();
        let mut client = Client::connect(&group.cluster.parse().unwrap()).unwrap();
        client.transact(&[Get(b"a")]).unwrap();
        let mut crowd = Vec::new();
        for _ in 0..30 {
            crowd.extend((0..10).map(|_| stranger(&group.cluster)));
            client.transact(&[Put(b"a", &[1; 300_000])]).unwrap();
        }
    }
}

#[test]
#[ignore = "ten million transactions take a while"]
fn ten_million_transactions_fit_in_fixed_disk_and_memory() {
    let group = Group::new("shm", 3);
    let mut client = Client::connect(&group.cluster.parse().unwrap()).unwrap();
    let keys: Vec<_> = (0..2000).map(|key| format!("key{key}")).collect();
    let bulk: Vec<_> = keys.iter().map(|key| [Add(key.as_bytes(), 1)]).collect();
    let memory_kib = || {
        group
            .nodes
            .iter()
            .flatten()
            .map(|node| node.status_field("VmRSS:"))
            .max()
            .unwrap()
    };
    let mut warm_kib = 0;
    for round in 0..5000 {
        client.transact_bulk(Bulk::Separate, &bulk).unwrap();
        if round == 1000 {
            warm_kib = memory_kib();
        }
        // The log in all comes to over 250 MiB.
        let disk_bytes: u64 = group
            .files(round % 3)
            .iter()
            .filter_map(|file| Some(file.metadata().ok()?.len()))
            .sum();
        assert!(disk_bytes < 12 << 20, "{disk_bytes} bytes in round {round}");
    }
    assert!(
        memory_kib() < warm_kib + 8192,
        "grew from {warm_kib} to {} KiB",
        memory_kib()
    );
    assert_eq!(
        client.transact(&[Get(b"key0"), Get(b"key1999")]).unwrap(),
        [Some(b"5000".to_vec()), Some(b"5000".to_vec())]
    );
}
