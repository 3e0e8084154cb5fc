//! Votes, pre-votes, the quorum check and handing over.

use raft_batch::{MessageError, NodeId, ProposeError, Role, Term};

use crate::cluster::{Cluster, ELECTION_NS, Message, Tape, kind};

/// A real campaign, as opposed to a pre-vote.
fn is_election(message: &Message) -> bool {
    message.kind() == kind::CAMPAIGN && message.bytes.last() != Some(&0)
}

#[test]
fn one_survivor_has_the_longer_log_and_the_other_the_higher_term() {
    let mut cluster = Cluster::<Tape>::new(3);
    // Node 2 gets past its pre-vote, and its real campaign is lost.
    cluster.hold(|message| message.leaves(&[0]) || is_election(message));
    cluster.time_out(2);
    cluster.isolate(&[2]);
    cluster.propose(0, "a");
    assert!(
        cluster.status(2).term > cluster.status(1).term
            && cluster.status(1).last > cluster.status(2).last
    );

    cluster.isolate(&[0]);
    cluster.time_out(2);
    assert_eq!(cluster.status(2).role, Role::PreCandidate);
    cluster.elect(1);
    assert_eq!(cluster.texts(), ["a"; 3]);
}

#[test]
fn a_late_pre_vote_is_no_vote() {
    let mut cluster = Cluster::<Tape>::unled(3, |_| ());
    cluster.hold(|message| message.from == 2 || is_election(message));
    cluster.time_out(0);
    assert_eq!(cluster.status(0).role, Role::Candidate);
    for grant in cluster.take_held(|message| message.kind() == kind::BALLOT) {
        cluster.deliver(&grant);
    }
    assert_eq!(cluster.status(0).role, Role::Candidate);
}

#[test]
fn a_vote_is_stored_before_it_is_given_or_counted() {
    let mut cluster = Cluster::<Tape>::unled(3, |_| ());
    cluster.settle();
    cluster.isolate(&[2]);
    cluster.disks[0].is_stalled = true;
    cluster.time_out(0);
    assert!(!cluster.sent.iter().any(is_election));

    (cluster.disks[0].is_stalled, cluster.disks[1].is_stalled) = (false, true);
    cluster.settle();
    assert_eq!(
        (cluster.status(0).role, cluster.status(1).vote),
        (Role::Candidate, Some(NodeId(0)))
    );
    cluster.sync_one(1);
    cluster.settle();
    assert_eq!(cluster.status(0).role, Role::Leader);
    cluster.restart(1);
    assert_eq!(
        (cluster.status(1).term, cluster.status(1).vote),
        (Term(1), Some(NodeId(0)))
    );
}

#[test]
fn a_node_that_was_away_disturbs_nobody() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[2]);
    (0..5).for_each(|_| cluster.time_out(2));
    cluster.beat(0);
    cluster.heal();
    cluster.cores[2]
        .raft
        .handle_timeout(cluster.now_ns + 2 * ELECTION_NS);
    cluster.beat(0);
    assert!((0..3).all(
        |node| (cluster.status(node).term, cluster.status(node).leader)
            == (Term(1), Some(NodeId(0)))
    ));
}

#[test]
fn a_leader_with_no_quorum_steps_down() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[0]);
    (0..2).for_each(|_| cluster.tick(0, ELECTION_NS));
    assert_eq!(
        cluster.cores[0].raft.propose(b"a"),
        Err(ProposeError::NotLeader(None))
    );
}

#[test]
fn the_lead_passes_once_the_transferee_has_caught_up() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[2]);
    cluster.propose(0, "abc");
    let leader = &mut cluster.cores[0].raft;
    assert_eq!(
        leader.transfer_leadership(cluster.now_ns, NodeId(7)),
        Err(ProposeError::NotVoter(NodeId(7)))
    );
    leader
        .transfer_leadership(cluster.now_ns, NodeId(2))
        .unwrap();
    assert_eq!(leader.propose(b"d"), Err(ProposeError::Changing));
    cluster.heal();
    cluster.beat(0);
    assert_eq!(
        (cluster.status(2).role, cluster.texts()),
        (Role::Leader, vec!["abc"; 3])
    );
}

#[test]
fn a_handover_to_a_dead_node_is_given_up() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[2]);
    cluster.cores[0]
        .raft
        .transfer_leadership(cluster.now_ns, NodeId(2))
        .unwrap();
    (0..4).for_each(|_| cluster.beat(0));
    cluster.propose(0, "a");
    assert_eq!(cluster.texts()[0], "a");
}

#[test]
fn a_node_of_another_cluster_is_refused() {
    let (mut ours, mut theirs) = (
        Cluster::<Tape>::new(3),
        Cluster::<Tape>::with(3, |config| config.node.seed = 8),
    );
    theirs.propose(0, "x");
    theirs
        .sent
        .iter()
        .filter(|message| message.kind() == kind::APPEND && message.to == 1)
        .skip(1)
        .for_each(|message| ours.deliver(message));
    assert_eq!(ours.errors.last(), Some(&MessageError::OtherCluster(0)));
    assert_eq!(ours.status(1).last.index.0, 1);
}

#[test]
fn a_leader_whose_disk_hangs_makes_way_once_its_log_is_full() {
    for (nodes, role) in [(3, Role::Follower), (1, Role::Leader)] {
        let mut cluster = Cluster::<Tape>::new(nodes);
        cluster.disks[0].is_stalled = true;
        cluster.propose(0, "a");
        (0..10).for_each(|_| cluster.beat(0));
        assert_eq!(cluster.status(0).role, Role::Leader);
        while cluster.cores[0].raft.propose(b"b").is_ok() {
            cluster.settle();
        }
        // A disk that is only slow costs it nothing.
        for _ in 0..10 {
            cluster.sync_one(0);
            while cluster.cores[0].raft.propose(b"c").is_ok() {}
            cluster.beat(0);
        }
        assert_eq!(cluster.status(0).role, Role::Leader);
        (0..7).for_each(|_| cluster.beat(0));
        assert_eq!(cluster.status(0).role, role);
        if nodes > 1 {
            (0..5).for_each(|_| cluster.time_out(0));
            assert_eq!(cluster.cores[0].raft.counters().leaderships, 1);
            cluster.elect(1);
            cluster.propose(1, "z");
            assert!(cluster.texts()[1].ends_with('z'));
        }
    }
}
