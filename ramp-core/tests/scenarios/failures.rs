//! Dead clients, lost messages and restarted partitions.

use ramp_core::{Algorithm, Cause, Outcome};

use crate::cluster::{
    ANSWER, COMMIT, Cluster, HELLO, Message, Node, PREPARE, SECOND, STATUS, each_algorithm, keys,
};

/// Client 0 writes "new" over "old", and dies with the messages that `hold` picks undelivered.
fn writer_dies(cluster: &mut Cluster, hold: impl Fn(&Message) -> bool) {
    cluster.write(1, &keys(), "old");
    cluster.begin_write(0, &keys(), "new");
    cluster.run_holding(hold);
    cluster.dead.push(0);
}

fn any_commit(message: &Message) -> bool {
    message.bytes[1] == COMMIT
}

#[test]
fn a_dead_writer_commits_if_all_have_prepared_or_one_has_committed() {
    for committed_on in [None, Some(Node::Partition(0))] {
        each_algorithm(|cluster| {
            writer_dies(cluster, |message| {
                any_commit(message) && Some(message.to) != committed_on
            });
            cluster.wait(2 * SECOND);
            assert_eq!(cluster.pending_writes(), 0);
            assert!(keys().iter().all(|key| cluster.read(2, &[key]) == "new"));
        });
    }
}

#[test]
fn a_dead_writer_aborts_if_one_has_not_prepared_and_that_one_refuses_for_good() {
    each_algorithm(|cluster| {
        writer_dies(cluster, |message| message.is(PREPARE, 2));
        cluster.wait(2 * SECOND);
        cluster.release_held();
        assert_eq!(cluster.pending_writes(), 0);
        assert_eq!(cluster.read(2, &keys()), "old,old,old");
    });
}

#[test]
fn a_refusal_outlives_its_session() {
    let mut cluster = Cluster::with(|config| config.max_sessions = 1);
    writer_dies(&mut cluster, |message| message.is(PREPARE, 2));
    cluster.wait(2 * SECOND);
    cluster.write(2, &keys(), "newer");
    cluster.release_held();
    assert_eq!(cluster.pending_writes(), 0);
    assert_eq!(cluster.partitions[2].counters().sessions_evicted, 2);
}

#[test]
fn a_commit_is_remembered_for_a_partition_that_is_away_for_long() {
    each_algorithm(|cluster| {
        writer_dies(cluster, |message| message.is(COMMIT, 2));
        cluster.wait_holding(60 * SECOND, |message| message.is(message.bytes[1], 2));
        cluster.wait(2 * SECOND);
        assert_eq!(cluster.read(2, &keys()[2..]), "new");
    });
}

#[test]
fn lost_messages_are_sent_again() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    cluster.begin_write(0, &keys(), "1");
    for kind in [HELLO, PREPARE, COMMIT] {
        cluster.wait_holding(SECOND / 5, |message| message.is(kind, 1));
        assert!(cluster.clients[0].poll_event().is_none());
    }
    cluster.wait(SECOND);
    assert!(cluster.result(0).is_ok());
}

#[test]
fn a_write_that_may_have_committed_is_unknown_not_aborted() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    cluster.begin_write(0, &keys(), "1");
    cluster.wait_holding(11 * SECOND, |message| message.bytes[1] == STATUS);
    assert_eq!(cluster.result(0), Err(Outcome::Unknown(Cause::TimedOut(0))));
    assert_eq!(cluster.read(1, &keys()), "1,1,1");
}

#[test]
fn an_absent_partition_stops_only_its_own_transactions() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    let [x, y, z] = keys();
    let absent = |message: &Message| message.to == Node::Partition(2);
    cluster.begin_write(0, &[x, z], "1");
    cluster.begin_write(0, &[x, y], "2");
    cluster.run_holding(absent);
    assert!(cluster.result(0).is_ok());
    cluster.wait_holding(11 * SECOND, absent);
    assert_eq!(cluster.result(0), Err(Outcome::Aborted(Cause::TimedOut(2))));
    assert_eq!(cluster.pending_writes(), 0);
}

#[test]
fn a_loss_that_a_sibling_proves_is_an_error_until_the_key_is_written_again() {
    for reader in [1, 3] {
        each_algorithm(|cluster| {
            let [x, y, z] = keys();
            cluster.write(0, &[x, y], "1");
            assert_eq!(cluster.read(reader, &[x, y]), "1,1");
            cluster.restart(1);
            assert_eq!(
                cluster.try_read(reader, &[x, y]),
                Err(Outcome::Aborted(Cause::DataLost(1)))
            );
            assert_eq!(cluster.read(reader, &[x, z]), "1,-");
            cluster.write(reader, &[y], "2");
            assert_eq!(cluster.read(2, &[x, y]), "1,2");
        });
    }
}

#[test]
fn survivors_of_a_restart_agree_although_the_commit_arrives_late() {
    each_algorithm(|cluster| {
        writer_dies(cluster, any_commit);
        cluster.restart(2);
        // Partition 0 decides, while partition 1 hears no answers and then gets the commit.
        cluster.wait_holding(2 * SECOND, |message| {
            message.bytes[1] == ANSWER && message.to == Node::Partition(1)
        });
        assert_eq!(cluster.pending_writes(), 1);
        cluster.release_held();
        cluster.wait(2 * SECOND);
        assert_eq!(cluster.pending_writes(), 0);
        assert_eq!(cluster.read(2, &keys()[..2]), "old,old");
    });
}

#[test]
fn partitions_that_disagree_are_reported() {
    let mut cluster =
        Cluster::with(|config| config.algorithm = Algorithm::ALL[usize::from(config.id)]);
    assert_eq!(
        cluster.try_write(0, &keys(), "1"),
        Err(Outcome::Aborted(Cause::Mismatch(1)))
    );
    let mut cluster = Cluster::with(|config| config.id = 2 - config.id);
    assert_eq!(
        cluster.try_read(0, &keys()),
        Err(Outcome::Aborted(Cause::Mismatch(0)))
    );
}

#[test]
fn a_stuck_write_does_not_fill_a_healthy_partition_with_records() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    let [x, y, z] = keys();
    cluster.begin_write(0, &[y, z], "stuck");
    cluster.run_holding(|message| message.is(PREPARE, 2));
    (0..100).for_each(|_| cluster.write(0, &[x], "1"));
    assert_eq!(cluster.partitions[0].counters().refused_full, 0);
}

#[test]
fn a_clock_at_the_end_of_time_keeps_writes_in_order() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    cluster.partitions[0].handle_timeout(u64::MAX);
    for (client, value) in [(0, "a"), (1, "b"), (0, "c")] {
        cluster.write(client, &keys()[..2], value);
        assert_eq!(cluster.read(2, &keys()[..1]), value);
    }
    assert_eq!(cluster.partitions[0].poll_timeout(), None);
}
