//! Disks that are emptied or put back, ids that are used again, and nodes that were removed.

use raft_batch::admin::{Command, Verdict};
use raft_batch::{NodeFailure, NodeId, Role, Standing};

use crate::cluster::{Cluster, Disk, Message, Tape, kind};
use crate::store::Store;

fn standings(cluster: &Cluster<Tape>) -> Vec<Standing> {
    let nodes = 0..cluster.cores.len();
    nodes.map(|node| cluster.status(node).standing).collect()
}

/// All have "a". Nodes 0 and 1 have committed "b" too. Also gives node 1's disk from before that.
fn with_node_2_behind() -> (Cluster<Tape>, Disk) {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.propose(0, "a");
    cluster.beat(0);
    let copy = cluster.disks[1].clone();
    cluster.isolate(&[2]);
    cluster.propose(0, "b");
    assert_eq!(cluster.texts()[0], "ab");
    (cluster, copy)
}

/// Node 0 comes back, and the cluster heals with no command.
fn assert_heals(mut cluster: Cluster<Tape>) {
    cluster.heal();
    cluster.restart(0);
    cluster.elect(0);
    (0..2).for_each(|_| cluster.beat(0));
    assert_eq!(cluster.texts(), ["ab"; 3]);
    assert_eq!(standings(&cluster), [Standing::Voter; 3]);
    cluster.isolate(&[0]);
    cluster.elect(1);
}

#[test]
fn an_emptied_node_neither_votes_nor_wins_until_it_is_admitted() {
    for joins in [false, true] {
        let (mut cluster, _) = with_node_2_behind();
        cluster.empty(1, joins);
        cluster.isolate(&[0]);
        cluster.sent.clear();
        assert_eq!(cluster.try_to_elect(&[2, 1]), []);
        let from_node_1 = cluster.sent.iter().filter(|message| message.from == 1);
        for message in from_node_1 {
            assert_eq!(
                (message.kind(), message.bytes.last()),
                (kind::BALLOT, Some(&0))
            );
        }
        assert_eq!(cluster.status(1).standing, Standing::Joining);
        assert_heals(cluster);
    }
}

#[test]
fn an_emptied_node_adds_to_no_quorum_until_it_is_admitted() {
    let (mut cluster, _) = with_node_2_behind();
    cluster.empty(1, false);
    cluster.beat(0);
    cluster.propose(0, "c");
    cluster.read(0);
    cluster.beat(0);
    assert_eq!(cluster.texts()[..2], ["ab"; 2]);
    assert_eq!(cluster.cores[0].reads, []);
    assert!(!cluster.cores[0].raft.has_seat(NodeId(1)));
    (0..5).for_each(|_| cluster.beat(0));
    assert_eq!(cluster.status(0).role, Role::Follower);
}

#[test]
fn an_emptied_node_makes_no_second_leader() {
    let mut cluster = Cluster::<Tape>::new(3);
    // Node 2 has passed its pre-vote, and then hears nothing of node 0's election in that term.
    cluster.restart(0);
    cluster.hold(|message| message.from == 2 && message.bytes.last() == Some(&1));
    cluster.time_out(2);
    let campaigns = cluster.take_held(|message| message.to == 1);
    cluster.hold(|message| message.leaves(&[2]) || message.kind() == kind::APPEND);
    cluster.elect(0);
    assert_eq!(cluster.status(0).term, cluster.status(2).term);
    cluster.empty(1, false);
    cluster.isolate(&[0]);
    campaigns
        .iter()
        .for_each(|message| cluster.deliver(message));
    cluster.settle();
    assert_eq!(cluster.status(2).role, Role::Candidate);
}

#[test]
fn two_emptied_founders_begin_no_cluster_beside_a_survivor() {
    let (mut cluster, _) = with_node_2_behind();
    cluster.restart(0);
    cluster.empty(1, false);
    cluster.empty(2, false);
    cluster.heal();
    assert_eq!(cluster.try_to_elect(&[1, 2, 0]), []);
    assert_eq!(cluster.texts()[0], "a");
}

#[test]
fn old_memberships_give_no_vote_to_a_node_that_replays_them() {
    let mut cluster = Cluster::<Tape>::with(3, |config| config.node.max_batch_bytes = 1);
    cluster.isolate(&[2]);
    cluster.propose(0, "a");
    cluster.join();
    for command in [
        Command::Remove(NodeId(2)),
        Command::AddVoter(NodeId(3), &[3]),
        Command::Remove(NodeId(1)),
    ] {
        assert_eq!(cluster.pursue(0, command), Verdict::Done);
    }
    // Node 1 is replaced, and gets only the first entry, by which it and node 2 are a majority.
    cluster.empty(1, true);
    let is_later_entry = |message: &Message| {
        message.to == 1 && message.kind() == kind::APPEND && message.bytes[43] == 1
    };
    cluster.hold(move |message| message.leaves(&[2]) || is_later_entry(message));
    cluster.pursue(0, Command::AddLearner(NodeId(1), &[1]));
    assert_eq!(cluster.status(1).last, cluster.status(2).last);
    cluster.isolate(&[1, 2]);
    assert_eq!(cluster.try_to_elect(&[1, 2]), []);

    cluster.heal();
    cluster.beat(0);
    assert_eq!(
        cluster.pursue(0, Command::AddVoter(NodeId(1), &[1])),
        Verdict::Done
    );
    assert_eq!(
        (cluster.texts()[1], cluster.status(1).standing),
        ("a", Standing::Voter)
    );
}

#[test]
fn late_messages_from_an_earlier_incarnation_are_ignored() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.hold(|message| message.from == 1 || message.leaves(&[2]));
    cluster.propose(0, "a");
    cluster.beat(0);
    let late = cluster.take_held(|message| message.from == 1);
    cluster.empty(1, true);
    cluster.hold(|message| message.kind() == kind::APPEND || message.leaves(&[2]));
    cluster.beat(0);
    late.iter().for_each(|message| cluster.deliver(message));
    cluster.settle();
    assert_eq!(cluster.texts()[0], "");

    // Nor do they unseat its successor.
    cluster.heal();
    (0..2).for_each(|_| cluster.beat(0));
    let before = cluster.status(0);
    late.iter().for_each(|message| cluster.deliver(message));
    assert!(cluster.cores[0].raft.has_seat(NodeId(1)));
    cluster.beat(0);
    assert_eq!(cluster.status(0), before);
    assert_eq!(cluster.cores[0].raft.counters().admissions, 1);
}

#[test]
fn a_removed_node_is_told_so_and_disturbs_nobody() {
    for was_learner in [false, true] {
        let mut cluster = Cluster::<Tape>::new(3);
        if was_learner {
            cluster.pursue(0, Command::AddLearner(NodeId(2), &[2]));
            assert_eq!(cluster.status(2).standing, Standing::Learner);
        }
        cluster.isolate(&[2]);
        assert_eq!(cluster.pursue(0, Command::Remove(NodeId(2))), Verdict::Done);
        let before = cluster.status(0);
        cluster.restart(2);
        cluster.heal();
        cluster.time_out(2);
        assert_eq!(cluster.status(2).standing, Standing::Removed);
        cluster.sent.clear();
        (0..3).for_each(|_| cluster.time_out(2));
        assert_eq!((cluster.sent.len(), cluster.status(0)), (0, before));

        assert_eq!(
            cluster.pursue(0, Command::AddVoter(NodeId(2), &[2])),
            Verdict::Done
        );
        assert_eq!(cluster.status(2).standing, Standing::Voter);
    }
}

#[test]
fn a_replaced_node_that_is_switched_on_again_is_told_so() {
    let mut cluster = Cluster::<Tape>::new(3);
    let old_machine = cluster.disks[2].clone();
    cluster.empty(2, true);
    (0..2).for_each(|_| cluster.beat(0));
    let before = cluster.status(0);
    cluster.put_back(2, old_machine);
    cluster.time_out(2);
    assert_eq!(
        (cluster.status(2).standing, cluster.status(0)),
        (Standing::Removed, before)
    );
}

#[test]
fn a_peer_notices_a_directory_that_has_gone_back() {
    let (mut cluster, copy) = with_node_2_behind();
    cluster.put_back(1, copy);
    cluster.beat(0);
    assert_eq!(cluster.cores[1].raft.counters().reincarnations, 1);
    cluster.restart(1);
    cluster.isolate(&[0]);
    assert_eq!(cluster.try_to_elect(&[1, 2]), []);
    assert_heals(cluster);
}

#[test]
fn a_follower_notices_that_its_old_leader_has_gone_back() {
    let mut cluster = Cluster::<Tape>::new(3);
    let copy = cluster.disks[0].clone();
    cluster.propose(0, "a");
    cluster.beat(0);
    cluster.isolate(&[2]);
    cluster.propose(0, "b");
    cluster.put_back(0, copy);
    cluster.isolate(&[1]);
    assert_eq!(cluster.try_to_elect(&[2, 0]), []);
    assert_eq!(cluster.cores[0].raft.counters().reincarnations, 1);
}

#[test]
fn a_restart_is_not_taken_for_a_rollback() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.hold(|message| message.from == 1);
    cluster.beat(0);
    let late = cluster.take_held(|_| true);
    cluster.heal();
    cluster.restart(1);
    cluster.propose(0, "a");
    cluster.beat(0);
    late.iter().for_each(|message| cluster.deliver(message));
    cluster.beat(0);
    assert_eq!(cluster.cores[1].raft.counters().reincarnations, 0);
}

#[test]
fn a_copy_that_no_peer_can_notice_makes_no_majority() {
    let (mut cluster, copy) = with_node_2_behind();
    cluster.put_back(1, copy);
    cluster.cores[1].raft.reincarnate();
    cluster.isolate(&[0]);
    assert_eq!(cluster.try_to_elect(&[1, 2]), []);
    assert_heals(cluster);
}

#[test]
fn copies_of_all_nodes_elect_the_one_that_has_most() {
    let (mut cluster, copy) = with_node_2_behind();
    cluster.disks[1] = copy;
    cluster.heal();
    for node in [0, 1, 2, 1] {
        cluster.restart(node);
        cluster.cores[node].raft.reincarnate();
        cluster.settle();
    }
    assert_eq!(cluster.try_to_elect(&[1, 2]), []);
    assert_heals(cluster);

    let mut alone = Cluster::<Tape>::new(1);
    alone.propose(0, "a");
    alone.restart(0);
    alone.cores[0].raft.reincarnate();
    alone.elect(0);
    alone.propose(0, "b");
    assert_eq!(alone.texts(), ["ab"]);
}

#[test]
fn a_node_stops_if_its_leader_contradicts_what_it_has_committed() {
    for later in ["", "xyz"] {
        let (mut cluster, copy) = with_node_2_behind();
        cluster.put_back(1, copy);
        cluster.isolate(&[0]);
        cluster.elect(2);
        cluster.propose(2, later);
        cluster.heal();
        cluster.beat(2);
        assert_eq!(cluster.cores[0].raft.failure(), Some(NodeFailure::Diverged));
        assert_eq!(cluster.texts()[0], "ab");
    }
}

#[test]
fn a_founder_that_starts_late_joins_by_itself() {
    let mut cluster = Cluster::<Tape>::unled(3, |_| ());
    cluster.isolate(&[2]);
    cluster.elect(0);
    cluster.propose(0, "ab");
    assert_eq!(cluster.status(2).standing, Standing::Founding);
    assert!(!cluster.cores[1].raft.has_seat(NodeId(2)));
    assert_heals(cluster);
}

/// Gives each of `nodes` a copy of its own directory.
fn move_directories(cluster: &mut Cluster<Tape>, nodes: &[usize]) {
    for &node in nodes {
        cluster.restart(node);
        cluster.cores[node].raft.reincarnate();
    }
}

#[test]
fn a_moved_cluster_resumes_although_a_voter_had_not_heard_of_its_seat() {
    let mut cluster = Cluster::<Tape>::unled(3, |_| ());
    cluster.hold(|message| message.to == 2 && message.kind() == kind::APPEND);
    cluster.elect(0);
    cluster.propose(0, "ab");
    move_directories(&mut cluster, &[0, 1, 2]);
    assert_heals(cluster);
}

#[test]
fn copies_commit_nothing_that_an_original_could_undo() {
    let mut cluster = Cluster::<Tape>::new(3);
    move_directories(&mut cluster, &[0, 1]);
    cluster.hold(|message| message.to == 2 && message.kind() == kind::APPEND);
    cluster.elect(0);
    cluster.propose(0, "a");
    cluster.beat(0);
    assert_eq!(cluster.texts()[0], "");
    cluster.heal();
    cluster.beat(0);
    assert_eq!(cluster.texts()[0], "a");
}

#[test]
fn a_moved_majority_resumes_once_the_rest_has_stayed_silent() {
    let (mut cluster, _) = with_node_2_behind();
    move_directories(&mut cluster, &[0, 1]);
    assert_eq!(cluster.try_to_elect(&[0]), []);
    cluster.elect(0);
    cluster.propose(0, "c");
    cluster.heal();
    cluster.beat(0);
    assert_eq!(cluster.texts(), ["abc"; 3]);
    assert_eq!(standings(&cluster), [Standing::Voter; 3]);
}

#[test]
fn a_majority_of_old_copies_yields_to_a_voter_that_objects() {
    let mut cluster = Cluster::<Tape>::new(3);
    let copies = cluster.disks.clone();
    cluster.propose(0, "ab");
    cluster.disks[1..].clone_from_slice(&copies[1..]);
    cluster.restart(0);
    move_directories(&mut cluster, &[1, 2]);
    for _ in 0..4 {
        assert_eq!(cluster.try_to_elect(&[1, 2]), []);
    }
    assert_heals(cluster);
}

#[test]
fn the_first_writes_wait_a_while_for_a_slow_founder() {
    for (is_slow, beats) in [(true, 1), (false, 6)] {
        let mut store = Store::on(Cluster::unled(3, |_| ()));
        store.isolate(&[2]);
        store.elect(0);
        store.beat(0);
        assert_eq!(store.cores[0].leading_term(), None);
        if is_slow {
            store.heal();
        }
        (0..beats).for_each(|_| store.beat(0));
        assert!(store.cores[0].leading_term().is_some());
        assert_eq!(store.cores[1].node().has_seat(NodeId(2)), is_slow);
    }
}
