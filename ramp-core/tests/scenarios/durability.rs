//! Durable partitions: what they hold back, what they store, and what they recover.

use std::collections::BTreeMap;

use ramp_core::{
    Algorithm, Cause, DecodeError, MessageError, Outcome, PartitionConfig, PeerId, RecoverError,
};

use crate::cluster::{COMMIT, Cluster, GET, Message, Node, PREPARE, SECOND, keys, keys_on, start};

fn durable(adjust: impl Fn(&mut PartitionConfig)) -> Cluster {
    Cluster::with(|config| {
        config.durable = true;
        (config.limits.max_value_bytes, config.limits.max_txn_keys) = (1000, 16);
        (config.limits.max_key_bytes, config.limits.max_message_bytes) = (32, 4096);
        config.batch_bytes = 4096;
        adjust(config);
    })
}

fn each_algorithm(scenario: impl Fn(&mut Cluster)) {
    for &algorithm in Algorithm::ALL {
        println!("{algorithm}");
        scenario(&mut durable(|config| config.algorithm = algorithm));
    }
}

fn restart_all(cluster: &mut Cluster) {
    (0..3).for_each(|partition| cluster.restart(partition));
}

#[test]
fn writes_and_deletes_outlive_a_restart() {
    each_algorithm(|cluster| {
        let [x, y, z] = keys();
        cluster.write(0, &[x, y, z], "1");
        cluster.write(1, &[x, y], "2");
        cluster.write(0, &[y], "");
        restart_all(cluster);
        for client in 0..4 {
            assert_eq!(cluster.read(client, &[x, y, z]), "2,-,1");
        }
        cluster.write(2, &[x, y], "3");
        assert_eq!(cluster.read(3, &[x, y, z]), "3,3,1");
        assert_eq!(cluster.clients[3].counters().one_sided_hits, 0);
    });
}

#[test]
fn nothing_is_acknowledged_or_shown_before_it_is_stored() {
    each_algorithm(|cluster| {
        let [x, ..] = keys();
        cluster.write(0, &[x], "1");
        cluster.read(1, &[x]);
        cluster.disks[0].is_stalled = true;
        cluster.begin_write(0, &[x], "2");
        cluster.begin_read(1, &[x]);
        cluster.run();
        assert!(
            cluster
                .clients
                .iter_mut()
                .all(|client| client.poll_event().is_none())
        );
        assert_eq!(cluster.partitions[0].counters().waiting_replies, 2);

        cluster.dead.push(0);
        cluster.restart(0);
        cluster.disks[0].is_stalled = false;
        cluster.wait(SECOND);
        assert_eq!(cluster.result(1).unwrap(), "1");
    });
}

#[test]
fn a_deposed_leader_does_not_blame_a_client_for_its_successors_commit_time() {
    let (mut cluster, [x, y, _]) = (durable(|_| ()), keys());
    cluster.read(0, &[x, y]);
    let mut deposed = start(cluster.partitions[0].config(), cluster.now);
    for (name, value) in &cluster.disks[0].items {
        deposed.recover(cluster.now, name, value).unwrap();
    }
    cluster.write(0, &[x, y], "1");
    let later = cluster.now + SECOND;
    for kind in [PREPARE, COMMIT] {
        let message = cluster.log.iter().find(|message| message.is(kind, 0));
        assert_eq!(
            deposed.handle_message(later, PeerId(0), &message.unwrap().bytes),
            Ok(())
        );
    }
    let counters = deposed.counters();
    assert_eq!((counters.prepared, counters.committed), (1, 0));
    assert_eq!(deposed.next_destination(), None);
}

#[test]
fn a_held_read_does_not_show_what_came_after_its_batch() {
    let (mut cluster, [x, ..]) = (durable(|_| ()), keys());
    cluster.write(0, &[x], "1");
    cluster.read(1, &[x]);
    cluster.disks[0].is_stalled = true;
    cluster.begin_read(1, &[x]);
    cluster.run();
    let batch = cluster.partitions[0]
        .poll_persist(&mut [])
        .unwrap()
        .unwrap();
    cluster.begin_write(0, &[x], "2");
    cluster.run();
    cluster.partitions[0].handle_persisted(0, batch.sequence);
    cluster.run();
    assert_eq!(cluster.result(1).unwrap(), "1");
    assert!(cluster.clients[0].poll_event().is_none());
}

#[test]
fn a_write_that_is_half_committed_at_a_restart_is_read_whole_and_finished() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.begin_write(0, &[x, y], "2");
        cluster.run_holding(|message| message.is(COMMIT, 1));
        cluster.dead.push(0);
        restart_all(cluster);
        assert_eq!(cluster.pending_writes(), 1);
        assert_eq!(cluster.read(1, &[x, y]), "2,2");
        cluster.wait(2 * SECOND);
        assert_eq!(
            (cluster.pending_writes(), &*cluster.read(1, &[y])),
            (0, "2")
        );
    });
}

#[test]
fn a_refusal_holds_after_a_restart() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.begin_write(0, &[x, y], "2");
        cluster.run_holding(|message| message.is(PREPARE, 1));
        cluster.dead.push(0);
        cluster.wait(2 * SECOND);
        restart_all(cluster);
        cluster.release_held();
        assert_eq!(
            (cluster.pending_writes(), &*cluster.read(1, &[x, y])),
            (0, "1,1")
        );
    });
}

#[test]
fn a_replay_after_a_restart_changes_nothing() {
    let (mut cluster, [x, ..]) = (durable(|_| ()), keys());
    cluster.write(0, &[x], "1");
    let replayed: Vec<Message> = cluster
        .log
        .iter()
        .filter(|message| message.is(PREPARE, 0))
        .cloned()
        .collect();
    cluster.write(0, &[x], "2");
    cluster.wait(10 * SECOND);
    cluster.restart(0);
    replayed
        .into_iter()
        .for_each(|message| cluster.deliver(message));
    assert_eq!(cluster.read(1, &[x]), "2");
}

#[test]
fn a_read_that_needs_a_version_from_before_a_restart_starts_again() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.read(1, &[x, y]);
        cluster.begin_read(1, &[x, y]);
        cluster.run_holding(|message| message.is(GET, 0));
        cluster.write(0, &[x, y], "2");
        cluster.write(0, &[y], "3");
        cluster.restart(1);
        cluster.release_held();
        assert_eq!(cluster.result(1).unwrap(), "2,3");
        assert_eq!(cluster.clients[1].counters().read_restarts, 1);
    });
}

#[test]
fn a_later_write_wins_although_the_clock_has_gone_back() {
    let (mut cluster, [x, y, _]) = (durable(|_| ()), keys());
    cluster.wait(SECOND);
    cluster.write(0, &[x, y], "1");
    cluster.now = 0;
    restart_all(&mut cluster);
    cluster.write(1, &[x, y], "2");
    assert_eq!(cluster.read(2, &[x, y]), "2,2");
}

#[test]
fn deleted_keys_and_finished_writes_leave_the_store() {
    each_algorithm(|cluster| {
        cluster.write(0, &keys(), "1");
        cluster.write(0, &keys(), "");
        restart_all(cluster);
        cluster.wait(20 * SECOND);
        for disk in &cluster.disks {
            assert!(disk.items.keys().map(|name| name[0]).eq(*b"is"));
        }
        restart_all(cluster);
        assert_eq!(cluster.read(0, &keys()), "-,-,-");
    });
}

#[test]
fn a_full_batch_holds_back_writes_and_timers_until_it_is_polled() {
    let (mut cluster, [x, ..]) = (durable(|config| config.batch_bytes = 1), keys());
    cluster.write(0, &[x], "1");
    cluster.disks[0].is_stalled = true;
    cluster.begin_write(0, &[x], "2");
    cluster.run();
    let prepare = cluster.log.last().unwrap().clone();
    assert_eq!(prepare.to, Node::Partition(0));
    let partition = &mut cluster.partitions[0];
    assert_eq!(
        partition.handle_message(0, PeerId(0), &prepare.bytes),
        Err(MessageError::Full)
    );
    assert_eq!(partition.poll_timeout(), None);
    cluster.disks[0].is_stalled = false;
    cluster.run();
    assert!(cluster.result(0).is_ok() && cluster.partitions[0].poll_timeout().is_some());
}

#[test]
fn a_partition_that_is_full_recovers_into_the_same_room() {
    let mut cluster = durable(|config| config.arena_bytes = 8192);
    let mut written = Vec::new();
    for (key, len) in keys_on(0).zip((1..300).step_by(37).cycle()) {
        let value = "v".repeat(len);
        cluster.begin_write(0, &[key], &value);
        cluster.wait(SECOND / 2);
        if cluster.partitions[0].counters().refused_full > 0 {
            break;
        }
        cluster.result(0).unwrap();
        written.push((key, value));
    }
    cluster.restart(0);
    assert!(written.len() > 10);
    for (key, value) in written {
        assert_eq!(cluster.read(1, &[key]), value);
    }
}

/// Partition 1 has a value, a tombstone, and writes that are committed, prepared and vouched for.
fn busy() -> Cluster {
    let mut cluster = durable(|_| ());
    let ([x, y, z], other) = (keys(), keys_on(1).nth(1).unwrap());
    cluster.write(0, &[x, y], "v");
    cluster.write(1, &[other], "");
    cluster.begin_write(1, &[x, y, z], "w");
    cluster.run_holding(|message| message.is(PREPARE, 2));
    cluster.dead.push(1);
    cluster.wait_holding(3 * SECOND / 2, |message| message.to == Node::Partition(2));
    cluster.begin_write(2, &[x, y], "");
    cluster.run_holding(|message| message.bytes[1] == COMMIT);
    cluster
}

fn recover(
    config: &PartitionConfig,
    items: &BTreeMap<Vec<u8>, Vec<u8>>,
) -> Result<(), RecoverError> {
    let mut partition = start(config, 0);
    items
        .iter()
        .try_for_each(|(name, value)| partition.recover(0, name, value))
}

#[test]
fn version_1_is_pinned_and_opens() {
    let hex = |bytes: &[u8]| -> String { bytes.iter().map(|byte| format!("{byte:02x}")).collect() };
    let mut cluster = busy();
    let items = cluster.disks[1].items.iter();
    let actual: String = items
        .map(|(name, value)| format!("{} {}\n", hex(name), hex(value)))
        .collect();
    let pinned = include_str!("stored_v1.hex");
    assert!(actual == pinned, "the stored format is now:\n{actual}");

    let bytes = |hex: &str| -> Vec<u8> {
        let pairs = (0..hex.len()).step_by(2);
        pairs
            .map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap())
            .collect()
    };
    let pairs = pinned.lines().map(|line| line.split_once(' ').unwrap());
    cluster.disks[1].items = pairs
        .map(|(name, value)| (bytes(name), bytes(value)))
        .collect();
    cluster.restart(1);
    assert_eq!(cluster.partitions[1].counters().pending_writes, 2);
    assert_eq!(
        cluster.read(0, &[keys()[1], keys_on(1).nth(1).unwrap()]),
        "v,-"
    );
}

#[test]
fn items_are_refused_by_a_partition_that_they_do_not_suit() {
    let mut cluster = busy();
    let (config, items) = (
        cluster.partitions[1].config().clone(),
        cluster.disks[1].items.clone(),
    );
    let fault = |adjust: fn(&mut PartitionConfig)| {
        let mut config = config.clone();
        adjust(&mut config);
        recover(&config, &items)
            .map_err(|error| error.to_string())
            .err()
            .unwrap_or_default()
    };
    assert!(fault(|config| config.id = 2).contains("partition 1 of 3"));
    assert!(fault(|config| config.partitions = 4).contains("partition 1 of 3"));
    assert!(fault(|config| config.algorithm = Algorithm::Small).contains("algorithm fast"));
    assert!(fault(|config| config.limits.max_value_bytes = 999).contains("1000 for a value"));
    assert!(fault(|config| config.max_sessions = 1).contains("does not fit"));
    assert!(fault(|config| config.max_writes = 1).contains("does not fit"));
    assert!(fault(|config| config.durable = false).contains("only a durable"));
    assert_eq!(fault(|config| config.limits.max_value_bytes = 1001), "");

    let mut headless = items.clone();
    let (name, mut value) = headless.pop_first().unwrap();
    assert_eq!(
        recover(&config, &headless),
        Err(DecodeError::Invalid("first item").into())
    );
    assert_eq!(
        cluster.partitions[1].recover(0, &name, &value),
        Err(RecoverError::TooLate)
    );
    value[0] = 2;
    headless.insert(name, value);
    assert_eq!(
        recover(&config, &headless),
        Err(DecodeError::Version(2).into())
    );
}

#[test]
fn damaged_items_reach_no_panic() {
    let cluster = busy();
    let (mut config, items) = (
        cluster.partitions[1].config().clone(),
        &cluster.disks[1].items,
    );
    (config.arena_bytes, config.max_keys, config.max_versions) = (4096, 8, 16);
    let (mut opened, mut refused, mut buffer) = (0, 0, vec![0; 1 << 16]);
    for (name, value) in items {
        let cuts = (0..value.len()).map(|len| value[..len].to_vec());
        let flips =
            (0..value.len()).map(|at| [&value[..at], &[!value[at]], &value[at + 1..]].concat());
        for damaged in cuts.chain(flips) {
            let mut partition = start(&config, 0);
            let recovered = items.iter().try_for_each(|item| {
                partition.recover(0, item.0, if item.0 == name { &damaged } else { item.1 })
            });
            *(if recovered.is_ok() {
                &mut opened
            } else {
                &mut refused
            }) += 1;
            for now in (1..4)
                .map(|step| step * 5 * SECOND)
                .filter(|_| recovered.is_ok())
            {
                partition.handle_timeout(now);
                partition.poll_persist(&mut buffer).unwrap();
                while partition.poll_transmit(now, &mut buffer).unwrap().is_some() {}
            }
        }
    }
    assert!(
        opened > 100 && refused > opened,
        "{opened} opened, {refused} refused"
    );
}

/// Starts partition 0 again from `items`, with a new boot epoch.
fn restore_behind(cluster: &mut Cluster, mut items: BTreeMap<Vec<u8>, Vec<u8>>) {
    ramp_core::renew_boot(items.values_mut().next().unwrap(), 7).unwrap();
    cluster.disks[0].items = items;
    cluster.restart(0);
}

#[test]
fn a_write_that_an_older_backup_lacks_is_an_error_and_not_a_fractured_read() {
    each_algorithm(|cluster| {
        let [x, y, z] = keys();
        cluster.write(0, &[x, y, z], "1");
        let backup = cluster.disks[0].items.clone();
        cluster.write(0, &[x, y], "2");
        restore_behind(cluster, backup);
        assert_eq!(cluster.read(1, &[x, z]), "1,1");
        assert_eq!(
            cluster.try_read(1, &[x, y]),
            Err(Outcome::Aborted(Cause::DataLost(0)))
        );
        cluster.write(2, &[x, y], "3");
        assert_eq!(cluster.read(1, &[x, y]), "3,3");
    });
}

#[test]
fn a_write_that_a_backup_has_committed_is_finished_by_the_others() {
    each_algorithm(|cluster| {
        let [x, y, _] = keys();
        cluster.write(0, &[x, y], "1");
        cluster.begin_write(0, &[x, y], "2");
        cluster.run_holding(|message| message.is(COMMIT, 1));
        cluster.dead.push(0);
        let backup = cluster.disks[0].items.clone();
        restore_behind(cluster, backup);
        cluster.wait(3 * SECOND);
        assert_eq!(cluster.pending_writes(), 0);
        assert_eq!(cluster.read(1, &[x, y]), "2,2");
    });
}
