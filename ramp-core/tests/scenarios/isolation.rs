//! What reads see while writes race, repeat and are collected.

use ramp_core::Algorithm;

use crate::cluster::{COMMIT, Cluster, GET, Node, PREPARE, SECOND, each_algorithm, keys, keys_on};

#[test]
fn no_commit_leaves_before_every_partition_has_prepared() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        let neighbour = keys_on(0).nth(1).unwrap();
        cluster.begin_write(0, &[x, neighbour, y], "1");
        cluster.run_holding(|message| message.is(PREPARE, 1));
        assert_eq!(
            cluster
                .log
                .iter()
                .filter(|message| message.is(PREPARE, 0))
                .count(),
            1
        );
        assert!(!cluster.log.iter().any(|message| message.is(COMMIT, 0)));
        assert_eq!(cluster.read(1, &[x, neighbour, y]), "-,-,-");
        cluster.release_held();
        assert!(cluster.result(0).is_ok());
        assert_eq!(cluster.read(1, &[x, neighbour, y]), "1,1,1");
    });
}

#[test]
fn a_half_committed_put_or_delete_is_read_whole() {
    for reader in [1, 3] {
        each_algorithm(|cluster| {
            let [x, y, z] = keys();
            for (value, whole) in [
                ("1", "1,1,-"),
                ("2", "2,2,-"),
                ("", "-,-,-"),
                ("3", "3,3,-"),
            ] {
                cluster.begin_write(0, &[x, y], value);
                cluster.run_holding(|message| message.is(COMMIT, 1));
                assert_eq!(cluster.read(reader, &[x, y, z]), whole);
                cluster.release_held();
                assert!(cluster.result(0).is_ok());
            }
        });
    }
}

#[test]
fn only_small_needs_a_second_round_when_nothing_races() {
    for (algorithm, rounds) in [
        (Algorithm::Fast, 0),
        (Algorithm::Hybrid, 0),
        (Algorithm::Small, 1),
    ] {
        let mut cluster = Cluster::new(algorithm);
        keys().iter().for_each(|key| cluster.write(0, &[key], key));
        assert_eq!(cluster.read(1, &keys()), keys().join(","));
        assert_eq!(cluster.clients[1].counters().second_rounds, rounds);
    }
}

#[test]
fn a_slot_holds_the_highest_commit_in_every_order_of_two_writes() {
    for commit_order in [[0, 1], [1, 0]] {
        let mut cluster = Cluster::new(Algorithm::Fast);
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "0");
        cluster.read(3, &[x]);
        for (client, value) in [(0, "5"), (1, "7")] {
            cluster.begin_write(client, &[x, y], value);
            cluster.run_holding(|message| message.is(COMMIT, 0));
        }
        let gets = cluster.partitions[0].counters().gets;
        assert_eq!(cluster.read(3, &[x]), "0");
        let commits = std::mem::take(&mut cluster.held);
        cluster.deliver(commits[commit_order[0]].clone());
        assert_eq!(cluster.read(3, &[x]), ["5", "7"][commit_order[0]]);
        cluster.deliver(commits[commit_order[1]].clone());
        assert_eq!(cluster.read(3, &[x]), "7");
        assert_eq!(
            cluster.partitions[0].counters().gets,
            gets,
            "the reads were one-sided"
        );
    }
}

#[test]
fn twin_clients_do_not_collide() {
    each_algorithm(|cluster| {
        let [x, y, z] = keys();
        cluster.begin_write(0, &[x, y], "a");
        cluster.begin_write(1, &[y, z], "b");
        cluster.run();
        assert!(cluster.result(0).is_ok() && cluster.result(1).is_ok());
        assert!(["a,a,b", "a,b,b"].contains(&&*cluster.read(2, &[x, y, z])));
        assert_eq!(cluster.partitions[1].counters().committed, 2);
    });
}

#[test]
fn a_write_follows_an_acknowledged_one_whose_clock_was_ahead() {
    each_algorithm(|cluster| {
        let [x, y, z] = keys();
        cluster.clients[0].handle_timeout(1000 * SECOND);
        cluster.partitions[0].handle_timeout(1000 * SECOND);
        cluster.write(0, &[x, y], "ahead");
        cluster.write(1, &[y, z], "behind");
        assert_eq!(cluster.read(1, &[x, y, z]), "ahead,behind,behind");
    });
}

#[test]
fn a_second_round_that_loses_to_collection_starts_again() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.begin_write(0, &[x, y], "2");
        cluster.run_holding(|message| message.is(COMMIT, 1));
        cluster.begin_read(1, &[x, y]);
        let second_round =
            |message: &crate::cluster::Message| message.is(GET, 1) && message.bytes[26] == 2;
        cluster.run_holding(second_round);
        let commit = cluster.held.remove(0);
        cluster.deliver(commit);
        cluster.write(2, &[y], "3");
        cluster.wait_holding(5 * SECOND, second_round);
        cluster.release_held();
        assert_eq!(cluster.result(1).unwrap(), "2,3");
        assert_eq!(cluster.clients[1].counters().read_restarts, 1);
    });
}

#[test]
fn a_delete_that_left_no_trace_does_not_fracture_a_slow_read() {
    for &algorithm in Algorithm::ALL {
        let mut cluster =
            Cluster::with(|config| (config.algorithm, config.retention_ns) = (algorithm, SECOND));
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.begin_read(1, &[x, y]);
        cluster.run_holding(|message| message.is(GET, 1));
        cluster.write(0, &[x, y], "");
        cluster.wait_holding(5 * SECOND, |message| message.from == Node::Client(1));
        assert_eq!(cluster.partitions[1].counters().keys, 0);
        cluster.release_held();
        assert_eq!(cluster.result(1).unwrap(), "-,-");
    }
}

#[test]
fn a_collected_delete_is_not_taken_for_a_loss() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.write(0, &[y], "");
        cluster.wait(15 * SECOND);
        assert_eq!(cluster.partitions[1].counters().keys, 0);
        assert_eq!(cluster.read(1, &[x, y]), "1,-");
    });
}

#[test]
fn replayed_messages_change_nothing_however_late() {
    each_algorithm(|cluster| {
        let [x, y, z] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.write(0, &[z], "1");
        cluster.write(1, &[x, z], "2");
        let replay = cluster.log.clone();
        for _ in 0..3 {
            cluster.held = replay.clone();
            cluster.release_held();
            cluster.wait(10 * SECOND);
            assert_eq!(cluster.read(2, &[x, y, z]), "2,1,2");
            assert!(
                cluster
                    .partitions
                    .iter()
                    .all(|partition| partition.counters().versions == 1)
            );
        }
    });
}

#[test]
fn a_key_may_come_twice_or_be_empty_and_a_transaction_may_have_none() {
    each_algorithm(|cluster| {
        let pairs = [("k", Some("first")), ("", Some("")), ("k", Some("last"))];
        cluster.clients[0].write(0, pairs).unwrap();
        cluster.run();
        assert!(cluster.result(0).is_ok());
        assert_eq!(cluster.read(1, &["k", "", "k"]), "last,,last");
        assert_eq!(cluster.read(1, &[]), "");
    });
}
