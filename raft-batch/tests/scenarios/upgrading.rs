//! Clusters that have, or had, nodes of version 1.

use raft_batch::admin::{Command, Verdict};
use raft_batch::{NodeFailure, NodeId, Standing};

use crate::cluster::{Cluster, Message, Tape, kind};

fn upgrade(cluster: &mut Cluster<Tape>, node: usize) {
    cluster.released.retain(|&other| other != node);
    cluster.restart(node);
}

#[test]
fn a_cluster_gains_seats_once_every_node_is_upgraded() {
    let mut cluster = Cluster::<Tape>::released(3, |_| ());
    for (node, leader) in [(0, 1), (1, 0), (2, 0)] {
        upgrade(&mut cluster, node);
        cluster.restart(leader);
        cluster.elect(leader);
        cluster.propose(leader, "a");
        (0..4).for_each(|_| cluster.beat(leader));
    }
    cluster.isolate(&[2]);
    cluster.propose(0, "b");
    cluster.empty(1, false);
    cluster.isolate(&[0]);
    assert_eq!(cluster.try_to_elect(&[1, 2]), []);
    cluster.heal();
    cluster.restart(0);
    cluster.elect(0);
    (0..2).for_each(|_| cluster.beat(0));
    assert_eq!(cluster.texts(), ["aaab"; 3]);
    assert_eq!(cluster.cores[0].raft.counters().admissions, 1);
}

#[test]
fn founders_of_both_versions_make_a_cluster_that_either_can_lead() {
    for first in 0..3 {
        let mut cluster = Cluster::<Tape>::unled(3, |_| ());
        cluster.released = vec![1];
        for leader in [first, (first + 1) % 3, (first + 2) % 3] {
            cluster.elect(leader);
            cluster.propose(leader, "a");
            (0..4).for_each(|_| cluster.beat(leader));
            cluster.restart(leader);
        }
        cluster.elect(first);
        cluster.beat(first);
        assert_eq!(cluster.texts(), ["aaa"; 3]);
    }
}

#[test]
fn a_new_node_joins_a_cluster_of_version_one_and_can_lead_it() {
    let mut cluster = Cluster::<Tape>::released(2, |_| ());
    cluster.propose(0, "a");
    cluster.join();
    let add = Command::AddVoter(NodeId(2), &[2]);
    assert_eq!(cluster.pursue(0, add), Verdict::Done);
    cluster.restart(2);
    assert_eq!(cluster.status(2).standing, Standing::Voter);
    cluster.isolate(&[0]);
    cluster.elect(2);
    assert_eq!(cluster.texts()[2], "a");
}

#[test]
fn an_emptied_node_stops_under_a_leader_of_version_one() {
    let mut cluster = Cluster::<Tape>::released(3, |_| ());
    cluster.propose(0, "a");
    cluster.empty(1, false);
    cluster.beat(0);
    assert_eq!(
        cluster.cores[1].raft.failure(),
        Some(NodeFailure::LostEntries)
    );
}

#[test]
fn a_node_that_was_removed_before_the_upgrade_gets_no_vote_from_an_emptied_one() {
    let mut cluster = Cluster::<Tape>::released(3, |_| ());
    cluster.isolate(&[2]);
    assert_eq!(cluster.pursue(0, Command::Remove(NodeId(2))), Verdict::Done);
    (0..3).for_each(|node| upgrade(&mut cluster, node));
    cluster.elect(0);
    cluster.beat(0);
    cluster.empty(1, true);
    cluster.isolate(&[0]);
    assert_eq!(cluster.try_to_elect(&[2]), []);
    cluster.heal();
    (0..2).for_each(|_| cluster.time_out(2));
    assert_eq!(cluster.status(2).standing, Standing::Removed);
}

#[test]
fn a_new_node_is_not_promoted_before_it_could_vote() {
    let mut cluster = Cluster::<Tape>::released(2, |config| config.node.max_batch_bytes = 1);
    cluster.propose(0, "abc");
    cluster.join();
    cluster.hold(|message: &Message| {
        message.to == 2 && message.kind() == kind::APPEND && message.bytes[43] == 2
    });
    let add = Command::AddVoter(NodeId(2), &[2]);
    assert_eq!(cluster.pursue(0, add), Verdict::Pending);
    assert_eq!(cluster.status(2).last.index.0, 2);
    cluster.heal();
    assert_eq!(cluster.pursue(0, add), Verdict::Done);
}
