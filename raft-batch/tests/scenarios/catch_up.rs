//! Followers that are behind the window.

use raft_batch::{NodeId, Record, RecoverError, Role, Snapshot};

use crate::cluster::{Cluster, Core, ELECTION_NS, HEARTBEAT_NS, Tape, kind};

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

#[test]
fn an_old_divergent_tail_is_repaired_in_a_few_round_trips() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[0]);
    cluster.propose(0, &"x".repeat(60));
    cluster.elect(1);
    (0..100).for_each(|_| cluster.propose(1, "abcdefghij"));
    let leader = &mut cluster.cores[1].raft;
    leader
        .transfer_leadership(cluster.now_ns, NodeId(2))
        .unwrap();
    cluster.beat(2);
    cluster.heal();
    cluster.beat(2);
    assert_eq!(cluster.texts()[0], "abcdefghij".repeat(100));
    let refusals = cluster.cores[2].raft.counters().refusals;
    assert!((1..=3).contains(&refusals), "{refusals} refusals");
}

#[test]
fn a_log_of_many_windows_is_handed_back_through_the_usual_loop() {
    let mut cluster = Cluster::<Tape>::new(1);
    (0..100).for_each(|_| cluster.propose(0, "abcdefghij"));
    let mut tape = Tape::start(&cluster.configs[0], cluster.now_ns);
    let records = &cluster.disks[0].records;
    let is_full = |bytes: &Vec<u8>| {
        tape.raft.recover(&Record::decode(bytes).unwrap()) == Err(RecoverError::Full)
    };
    let first_left = records.iter().position(is_full).unwrap();

    let now_ns = cluster.now_ns + 2 * ELECTION_NS;
    tape.timeout(now_ns);
    let mut last = None;
    for bytes in &records[first_left..] {
        assert_eq!(tape.raft.status().role, Role::Follower);
        assert_eq!(tape.transmit(now_ns, &mut [0; 256]), None);
        assert_eq!(tape.persist(&mut records[0].clone()), None);
        last = tape.persist(&mut bytes.clone());
        assert_eq!(last, Some(Record::decode(bytes).unwrap().summary()));
    }
    tape.persisted(now_ns, last.unwrap().sequence);
    cluster.now_ns = now_ns;
    cluster.cores[0] = tape;
    cluster.settle();
    assert_eq!(cluster.texts(), ["abcdefghij".repeat(100)]);
}

#[test]
fn a_follower_with_no_room_is_sent_one_append_a_heartbeat() {
    let mut cluster = Cluster::<Tape>::with(3, |config| config.node.max_in_flight = 32);
    cluster.isolate(&[2]);
    (0..20).for_each(|_| cluster.propose(0, &"x".repeat(50)));
    cluster.disks[2].is_stalled = true;
    // Its answers wait for the next turn, so that a flood cannot keep a turn from ending.
    cluster.hold(|message| message.from == 2);
    let mut turn = || {
        let before = cluster.cores[0].raft.counters().appends;
        cluster.tick(0, HEARTBEAT_NS / 10);
        for answer in std::mem::take(&mut cluster.held) {
            cluster.deliver(&answer);
            cluster.settle();
        }
        cluster.cores[0].raft.counters().appends - before
    };
    let appends: Vec<_> = (0..100).map(|_| turn()).collect();
    assert!(appends[50..].iter().sum::<u64>() <= 5, "{appends:?}");
    cluster.disks[2].is_stalled = false;
    cluster.heal();
    cluster.beat(0);
    assert_eq!(cluster.texts()[2].len(), 1000);
}
