//! Appends, storage and the commit index.

use raft_batch::{Index, NodeFailure, ProposeError, Role, Term};

use crate::cluster::{Cluster, Message, Tape, kind};

/// An append's header, commit index and previous position.
const APPEND_BYTES: usize = 59;
const ENTRY_HEADER_BYTES: usize = 13;

#[test]
fn copies_of_an_earlier_terms_entry_commit_nothing() {
    let mut cluster = Cluster::<Tape>::with(5, |config| config.node.max_batch_bytes = 1);
    cluster.isolate(&[0, 1]);
    cluster.propose(0, "a");
    // Node 4 wins the next term, and keeps its entry to itself.
    cluster.hold(|message| message.leaves(&[0, 1]) || message.kind() == kind::APPEND);
    cluster.elect(4);
    // Node 0 leads again. Its old entry reaches a majority, and its new one stays with it.
    let is_blank = |message: &Message| {
        message.kind() == kind::APPEND && message.bytes.len() == APPEND_BYTES + ENTRY_HEADER_BYTES
    };
    cluster.hold(move |message| message.leaves(&[0, 1, 2]) || is_blank(message));
    cluster.elect(0);
    for held in
        cluster.take_held(|message| is_blank(message) && message.from == 0 && message.to < 3)
    {
        cluster.deliver(&Message {
            bytes: held.bytes[..APPEND_BYTES].into(),
            ..held
        });
    }
    cluster.beat(0);
    assert!(
        (0..3)
            .all(|node| cluster.cores[0].raft.matched(raft_batch::NodeId(node)) >= Some(Index(2)))
    );
    assert_eq!(cluster.status(0).commit, Index(1));

    // And rightly so: node 4 can still win, and replace it.
    cluster.isolate(&[0]);
    cluster.elect(4);
    cluster.propose(4, "b");
    cluster.heal();
    cluster.beat(4);
    assert_eq!(cluster.texts(), ["b"; 5]);
}

#[test]
fn an_empty_append_commits_no_stale_entry_after_it() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.propose(0, "abcdefgh");
    cluster.isolate(&[0]);
    cluster.propose(0, "x");
    cluster.elect(1);
    cluster.propose(1, "i");
    assert_eq!(
        (cluster.status(0).last.index, cluster.status(1).commit),
        (Index(10), Index(11))
    );

    let mut empty = cluster
        .take_held(|message| message.from == 1 && message.kind() == kind::APPEND)
        .remove(0);
    empty.bytes.truncate(APPEND_BYTES);
    empty.bytes[35..43].copy_from_slice(&11_u64.to_le_bytes());
    assert_eq!(empty.bytes[43..51], 9_u64.to_le_bytes());
    cluster.deliver(&empty);
    cluster.settle();
    assert_eq!(
        (cluster.status(0).commit, cluster.texts()[0]),
        (Index(9), "abcdefgh")
    );
}

#[test]
fn a_batch_stops_at_the_large_entry() {
    let mut cluster = Cluster::<Tape>::with(3, |config| config.node.max_batch_bytes = 100);
    cluster.sent.clear();
    let leader = &mut cluster.cores[0].raft;
    for len in [1, 2, 500, 3] {
        leader.propose(&vec![b'x'; len]).unwrap();
    }
    assert_eq!(
        leader.propose(&[0; 2001]),
        Err(ProposeError::TooLarge(2000))
    );
    cluster.settle();
    let appends = cluster
        .sent
        .iter()
        .filter(|message| message.kind() == kind::APPEND && message.to == 1);
    let sizes: Vec<_> = appends
        .map(|message| message.bytes.len() - APPEND_BYTES - ENTRY_HEADER_BYTES)
        .collect();
    assert_eq!(
        (sizes, cluster.texts()[0].len()),
        (vec![1 + ENTRY_HEADER_BYTES + 2, 500, 3], 506)
    );
}

#[test]
fn a_single_node_counts_itself_only_once_durable() {
    let mut cluster = Cluster::<Tape>::new(1);
    cluster.disks[0].is_stalled = true;
    cluster.propose(0, "a");
    assert_eq!(cluster.texts(), [""]);
    cluster.sync_one(0);
    cluster.propose(0, "b");
    assert_eq!(cluster.texts(), ["a"]);
    cluster.restart(0);
    cluster.elect(0);
    assert_eq!(cluster.texts(), ["a"]);
}

#[test]
fn the_leaders_write_runs_beside_its_followers() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.disks[0].is_stalled = true;
    cluster.propose(0, "a");
    assert_eq!(
        (cluster.texts()[0], cluster.status(0).durable),
        ("a", Index(1))
    );
}

#[test]
fn the_completion_of_an_overwritten_write_acknowledges_nothing() {
    let mut cluster = Cluster::<Tape>::new(5);
    cluster.isolate(&[0, 1]);
    cluster.disks[1].is_stalled = true;
    cluster.propose(0, "xyz");
    cluster.isolate(&[0]);
    cluster.elect(2);
    cluster.propose(2, "ab");
    assert_eq!(
        (cluster.status(1).last.term, cluster.status(1).last.index),
        (Term(2), Index(2))
    );

    // The old entries, and then the new term.
    cluster.sync_one(1);
    cluster.settle();
    assert_eq!(cluster.status(1).durable, Index(1));
    assert!(cluster.cores[2].raft.matched(raft_batch::NodeId(1)) <= Some(Index(1)));
    cluster.disks[1].is_stalled = false;
    cluster.beat(2);
    cluster.restart(1);
    cluster.beat(2);
    assert_eq!(cluster.texts()[1], "ab");
}

#[test]
fn a_crash_between_the_snapshot_and_the_compaction_applies_each_entry_once() {
    for is_compacted in [false, true] {
        let mut cluster = Cluster::<Tape>::new(3);
        cluster.propose(0, "ab");
        cluster.propose(0, "cd");
        cluster.take_snapshot(1);
        cluster.propose(0, "ef");
        if is_compacted {
            cluster.compact(1);
        }
        cluster.restart(1);
        cluster.beat(0);
        assert_eq!(cluster.texts(), ["abcdef"; 3]);
    }
}

#[test]
fn a_full_log_has_room_for_the_next_leaders() {
    let mut cluster = Cluster::<Tape>::with(3, |config| config.node.window_entries = 4);
    cluster.hold(|message| message.kind() == kind::ACK);
    cluster.propose(0, "abcd");
    assert_eq!(cluster.cores[0].raft.propose(b"e"), Err(ProposeError::Full));
    for leader in [1, 2, 0].repeat(5) {
        cluster.elect(leader);
    }
    cluster.heal();
    cluster.beat(0);
    cluster.propose(0, "e");
    cluster.beat(0);
    assert_eq!(cluster.texts(), ["abcde"; 3]);
}

#[test]
fn a_silent_follower_is_sent_no_more_than_its_window() {
    let mut cluster = Cluster::<Tape>::with(3, |config| config.node.max_in_flight = 3);
    cluster.isolate(&[2]);
    (0..10).for_each(|_| cluster.propose(0, "a"));
    assert_eq!(
        cluster
            .take_held(|message| message.kind() == kind::APPEND)
            .len(),
        3
    );
    cluster.heal();
    cluster.beat(0);
    assert_eq!(cluster.texts()[2].len(), 10);
}

#[test]
fn a_failed_write_silences_the_node() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.cores[0].raft.stop(NodeFailure::Storage);
    cluster.sent.clear();
    cluster.time_out(0);
    cluster.elect(1);
    assert!(cluster.sent.iter().all(|message| message.from != 0));
    assert_eq!(
        (cluster.status(0).role, cluster.cores[0].raft.poll_timeout()),
        (Role::Follower, None)
    );
}
