//! Followers that are behind the window.

use raft_batch::Snapshot;

use crate::cluster::{Cluster, Core, Tape, kind};

/// Node 2 has missed far more than the window holds.
fn with_a_straggler() -> Cluster<Tape> {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[2]);
    (0..100).for_each(|_| cluster.propose(0, "abcdefghij"));
    cluster
}

#[test]
fn stored_records_bring_a_follower_back() {
    let mut cluster = with_a_straggler();
    cluster.heal();
    cluster.beat(0);
    let counters = cluster.cores[0].raft.counters();
    assert!(
        counters.stored_appends > 10 && counters.chunks == 0,
        "{counters:?}"
    );
    assert_eq!(cluster.texts()[2], "abcdefghij".repeat(100));
}

#[test]
fn a_snapshot_comes_in_chunks_and_survives_lost_ones_and_a_restart() {
    let mut cluster = with_a_straggler();
    cluster.compact(0);
    cluster.propose(0, "k");
    cluster.hold(|message| message.kind() == kind::CHUNK && message.bytes[52] == 1);
    cluster.beat(0);
    assert_eq!(
        (
            cluster.held.last().map(|message| message.kind()),
            cluster.texts()[2]
        ),
        (Some(kind::CHUNK), "")
    );
    cluster.restart(2);
    cluster.heal();
    (0..5).for_each(|_| cluster.beat(0));
    cluster.restart(2);
    cluster.beat(0);
    assert_eq!(cluster.texts()[2], "abcdefghij".repeat(100) + "k");
}

#[test]
fn an_old_snapshot_rewinds_nothing() {
    let mut cluster = with_a_straggler();
    cluster.compact(0);
    cluster.heal();
    cluster.beat(0);
    cluster.propose(0, "k");
    cluster.beat(0);
    let (before, chunks) = (cluster.status(2), std::mem::take(&mut cluster.sent));
    assert!(
        chunks
            .iter()
            .filter(|message| message.kind() == kind::CHUNK)
            .map(|chunk| cluster.deliver(chunk))
            .count()
            > 10
    );
    assert!(
        !cluster.cores[2]
            .restore(&Snapshot::decode(cluster.disks[0].snapshot.as_ref().unwrap()).unwrap())
    );
    cluster.settle();
    assert_eq!(
        (cluster.status(2), cluster.texts()[2].len()),
        (before, 1001)
    );
}
