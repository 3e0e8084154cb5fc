//! Learners and joint consensus.

use raft_batch::admin::{Command, Report, Verdict};
use raft_batch::{MembershipError, NodeId, ProposeError, Role, Standing};

use crate::cluster::{CLIENTS, Cluster, Message, Tape, kind, voters};
use crate::store::Store;

#[test]
fn a_leader_that_is_cut_off_cannot_shrink_its_way_to_a_quorum() {
    let mut cluster = Cluster::<Tape>::new(5);
    cluster.isolate(&[0, 1]);
    cluster.cores[0]
        .raft
        .change_membership(&voters(0..3))
        .unwrap();
    cluster.propose(0, "x");
    assert_eq!(
        cluster.cores[0].raft.change_membership(&voters(0..2)),
        Err(ProposeError::Changing)
    );
    assert_eq!(cluster.texts()[0], "");
    cluster.elect(2);
    cluster.propose(2, "a");
    cluster.heal();
    cluster.beat(2);
    assert_eq!(
        (cluster.texts(), cluster.cores[0].raft.membership()),
        (vec!["a"; 5], &voters(0..5))
    );
}

#[test]
fn a_joint_membership_needs_both_majorities_and_ends_by_itself() {
    for away in [&[1, 2], &[3, 4]] {
        let mut cluster = Cluster::<Tape>::new(3);
        (0..2).for_each(|_| cluster.join());
        cluster.isolate(away);
        cluster.cores[0]
            .raft
            .change_membership(&voters([0, 3, 4]))
            .unwrap();
        cluster.propose(0, "a");
        cluster.beat(0);
        assert_eq!(cluster.texts()[0], "");
        cluster.heal();
        cluster.beat(0);
        assert_eq!(
            (cluster.texts()[4], cluster.cores[4].raft.membership()),
            ("a", &voters([0, 3, 4]))
        );
    }
}

#[test]
fn a_learner_gets_the_log_and_no_say() {
    let mut cluster = Cluster::<Tape>::new(2);
    cluster.join();
    cluster.propose(0, "a");
    assert_eq!(
        cluster.pursue(0, Command::AddLearner(NodeId(2), &[2])),
        Verdict::Done
    );
    cluster.isolate(&[1]);
    cluster.propose(0, "b");
    cluster.beat(0);
    cluster.time_out(2);
    assert_eq!(
        (cluster.texts(), cluster.status(2).role),
        (vec!["a"; 3], Role::Follower)
    );
}

#[test]
fn a_new_node_votes_only_once_it_has_caught_up() {
    let mut cluster = Cluster::<Tape>::new(1);
    cluster.join();
    cluster.isolate(&[1]);
    let add = Command::AddVoter(NodeId(1), &[1]);
    assert_eq!(cluster.pursue(0, add), Verdict::Pending);
    cluster.propose(0, "a");
    assert_eq!(cluster.texts(), ["a", ""]);
    cluster.heal();
    assert_eq!(
        (cluster.pursue(0, add), cluster.cores[1].raft.membership()),
        (Verdict::Done, &voters(0..2))
    );
}

#[test]
fn a_leader_that_removes_itself_hands_over() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.cores[0]
        .raft
        .change_membership(&voters(1..3))
        .unwrap();
    cluster.beat(0);
    assert!((1..3).any(|node| cluster.status(node).role == Role::Leader));
    (0..3).for_each(|_| cluster.time_out(0));
    assert_eq!(cluster.status(0).role, Role::Follower);
}

#[test]
fn impossible_changes_are_refused() {
    let mut cluster = Cluster::<Tape>::new(1);
    for (command, verdict) in [
        (
            Command::Remove(NodeId(0)),
            Verdict::Impossible(MembershipError::NoVoter),
        ),
        (Command::AddVoter(NodeId(1), &[0]), Verdict::AddressInUse),
        (
            Command::AddVoter(NodeId(1), &[1; 129]),
            Verdict::Impossible(MembershipError::AddressTooLong),
        ),
        (Command::Transfer(NodeId(1)), Verdict::NotVoter),
    ] {
        assert_eq!(cluster.pursue(0, command), verdict);
    }
    assert_eq!(cluster.status(0).last.index.0, 1);
}

#[test]
fn a_learner_that_caught_up_and_then_died_gets_no_vote() {
    let mut cluster = Cluster::<Tape>::new(1);
    cluster.join();
    cluster.pursue(0, Command::AddLearner(NodeId(1), &[1]));
    assert_eq!(cluster.status(1).durable, cluster.status(0).commit);
    cluster.isolate(&[1]);
    cluster.beat(0);
    let add = Command::AddVoter(NodeId(1), &[1]);
    assert_eq!(cluster.pursue(0, add), Verdict::Pending);
    cluster.propose(0, "a");
    assert_eq!(cluster.texts()[0], "a");
    cluster.heal();
    assert_eq!(cluster.pursue(0, add), Verdict::Done);
}

#[test]
fn a_deposed_leader_gives_no_final_verdict() {
    let ask = |store: &mut Store, command| store.command(0, command);
    let verdicts = |store: &mut Store| -> Vec<_> {
        store.settle();
        let reports = store.for_clients.drain(..);
        reports
            .map(|report| Report::decode(&report.bytes).unwrap().verdict)
            .collect()
    };
    let mut store = Store::new();
    let commands = [
        Command::Transfer(NodeId(0)),
        Command::Remove(NodeId(7)),
        Command::Transfer(NodeId(7)),
    ];
    commands
        .into_iter()
        .for_each(|command| ask(&mut store, command));
    assert_eq!(
        verdicts(&mut store),
        [Verdict::Done, Verdict::Done, Verdict::NotVoter]
    );

    store.isolate(&[0]);
    store.elect(1);
    commands
        .into_iter()
        .for_each(|command| ask(&mut store, command));
    assert_eq!(verdicts(&mut store), []);
    ask(&mut store, Command::Status);
    assert_eq!(verdicts(&mut store), [Verdict::Done]);
    store.heal();
    store.beat(1);
    assert_eq!(verdicts(&mut store), [Verdict::NotLeader; 3]);
}

/// Node 2 has been silent for longer than an election takes.
fn with_a_dead_node() -> Cluster<Tape> {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[2]);
    (0..4).for_each(|_| cluster.beat(0));
    cluster
}

#[test]
fn what_would_stop_the_cluster_is_refused_at_once() {
    let mut cluster = with_a_dead_node();
    let leader = &mut cluster.cores[0].raft;
    for (command, verdict) in [
        (Command::Remove(NodeId(0)), Verdict::NoMajority),
        (Command::Remove(NodeId(1)), Verdict::NoMajority),
        (Command::AddLearner(NodeId(1), &[1]), Verdict::NoMajority),
        (Command::Transfer(NodeId(2)), Verdict::Unreachable),
    ] {
        assert_eq!(command.pursue(leader, cluster.now_ns), verdict);
    }
    cluster.propose(0, "a");
    assert_eq!(
        (cluster.texts()[0], cluster.status(0).last.index.0),
        ("a", 2)
    );
    assert_eq!(
        cluster.cores[0].raft.successor(cluster.now_ns),
        Some(NodeId(1))
    );
    assert_eq!(cluster.pursue(0, Command::Remove(NodeId(2))), Verdict::Done);
}

#[test]
fn a_node_that_has_just_fallen_silent_is_waited_for() {
    let mut cluster = Cluster::<Tape>::new(3);
    cluster.isolate(&[2]);
    cluster.beat(0);
    for command in [Command::Remove(NodeId(1)), Command::Transfer(NodeId(2))] {
        let verdict = command.pursue(&mut cluster.cores[0].raft, cluster.now_ns);
        assert_eq!(verdict, Verdict::Pending);
    }
    cluster.propose(0, "a");
    assert_eq!(
        (cluster.texts()[0], cluster.status(0).last.index.0),
        ("a", 2)
    );
}

#[test]
fn force_overrides_the_refusals() {
    let mut cluster = with_a_dead_node();
    let leader = &mut cluster.cores[0].raft;
    Command::ForceTransfer(NodeId(2)).pursue(leader, cluster.now_ns);
    assert_eq!(leader.propose(b"a"), Err(ProposeError::Changing));

    let mut cluster = with_a_dead_node();
    Command::ForceRemove(NodeId(1)).pursue(&mut cluster.cores[0].raft, cluster.now_ns);
    cluster.heal();
    cluster.beat(0);
    assert_eq!(cluster.cores[2].raft.membership(), &voters([0, 2]));
}

#[test]
fn an_administrator_of_version_one_gets_a_refusal_that_it_can_read() {
    let mut store = Store::new();
    store.isolate(&[2]);
    (0..4).for_each(|_| store.beat(0));
    store.command(0, Command::Remove(NodeId(1)));
    store.command_in_version_one(0, Command::Remove(NodeId(1)));
    store.settle();
    let reports: Vec<_> = store
        .for_clients
        .iter()
        .map(|Message { bytes, .. }| (bytes[0], Report::decode(bytes).unwrap().verdict))
        .collect();
    let no_voter = Verdict::Impossible(MembershipError::NoVoter);
    assert_eq!(reports, [(2, Verdict::NoMajority), (1, no_voter)]);
}

#[test]
fn a_report_names_the_voters_that_do_not_count() {
    let mut store = Store::new();
    store.empty(2, false);
    store.hold(|message| message.to == 2 && message.kind() == kind::APPEND);
    store.beat(0);
    for (node, standing) in [(0, Standing::Voter), (2, Standing::Joining)] {
        store.command(node, Command::Status);
        store.settle();
        let answer = store.for_clients.pop().unwrap();
        let report = Report::decode(&answer.bytes).unwrap();
        assert_eq!((answer.to, report.status.standing), (CLIENTS, standing));
        assert!(report.unseated().eq([NodeId(2)]));
    }
}

#[test]
fn a_change_to_voters_that_nobody_has_met_outlives_its_leader() {
    let mut cluster = Cluster::<Tape>::new(3);
    (0..2).for_each(|_| cluster.join());
    cluster.isolate(&[3, 4]);
    let target = voters([1, 3, 4]);
    cluster.cores[0].raft.change_membership(&target).unwrap();
    cluster.settle();
    cluster.isolate(&[0]);
    cluster.elect(1);
    cluster.propose(1, "a");
    cluster.beat(1);
    assert_eq!(
        (cluster.texts()[4], cluster.cores[4].raft.membership()),
        ("a", &target)
    );
    assert_eq!(cluster.status(4).standing, Standing::Voter);
}

#[test]
fn a_change_whose_majority_needs_a_vacant_seat_ends_once_that_node_is_up() {
    let mut cluster = Cluster::<Tape>::unled(3, |_| ());
    cluster.isolate(&[2]);
    cluster.elect(0);
    cluster.cores[0]
        .raft
        .change_membership(&voters([0, 2]))
        .unwrap();
    cluster.settle();
    cluster.restart(0);
    cluster.heal();
    cluster.elect(0);
    cluster.propose(0, "a");
    cluster.beat(0);
    assert_eq!(
        (cluster.texts()[2], cluster.cores[2].raft.membership()),
        ("a", &voters([0, 2]))
    );
    assert_eq!(cluster.status(2).standing, Standing::Voter);
}
