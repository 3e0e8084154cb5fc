//! Disk and memory stay bounded.

use raft_batch::Bulk;
use raft_batch::Operation::{Add, Get};
use txkit_host::raft::Client;

use super::group::Group;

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
        assert!(disk_bytes < 24 << 20, "{disk_bytes} bytes in round {round}");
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
