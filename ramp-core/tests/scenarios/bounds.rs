//! Limits, full nodes and fixed memory.

use ramp_core::{
    Algorithm, Cause, Client, ClientConfig, MessageError, Outcome, Partition, PartitionConfig,
    PeerId, SubmitError, TooLarge,
};

use crate::cluster::{Cluster, GET, PREPARE, SECOND, keys, keys_on, memory};

fn tight() -> Cluster {
    Cluster::with(|config| {
        let limits = &mut config.limits;
        (
            limits.max_key_bytes,
            limits.max_value_bytes,
            limits.max_txn_keys,
        ) = (8, 1000, 4);
        limits.max_message_bytes = limits.min_message_bytes() as u32;
    })
}

#[test]
fn each_limit_is_named_and_the_largest_legal_write_fits() {
    let mut cluster = tight();
    let near: Vec<_> = keys_on(0).take(17).collect();
    let message_bytes = cluster.partitions[0].config().limits.max_message_bytes as usize;
    for (keys, value_bytes, limit) in [
        (&["123456789"][..], 1, TooLarge::Key(8)),
        (&near[..1], 1001, TooLarge::Value(1000)),
        (&near[..5], 1, TooLarge::Keys(4)),
        (&near[..2], 1000, TooLarge::Message(message_bytes as u32)),
    ] {
        let outcome = cluster.try_write(0, keys, &"v".repeat(value_bytes));
        assert_eq!(outcome, Err(Outcome::Aborted(Cause::TooLarge(limit))));
    }
    assert_eq!(
        cluster.clients[0].read(0, &near),
        Err(TooLarge::Keys(16).into())
    );
    cluster.write(0, &keys(), &"v".repeat(1000));
}

#[test]
fn a_read_larger_than_a_message_comes_in_parts() {
    let mut cluster = tight();
    let (near, value) = (keys_on(0).take(4).collect::<Vec<_>>(), "v".repeat(1000));
    near.iter().for_each(|key| cluster.write(0, &[key], &value));
    assert_eq!(cluster.read(3, &near), [&*value; 4].join(","));
    assert_eq!(cluster.partitions[0].counters().gets, 4);
}

#[test]
fn a_full_partition_changes_nothing_and_still_reads_and_deletes() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    let (value, elsewhere) = ("v".repeat(3000), keys()[1]);
    let mut stored = vec![];
    let refused = keys_on(0).find(|&key| {
        cluster.begin_write(0, &[key], &value);
        cluster.wait(SECOND / 10);
        cluster.result(0).inspect(|_| stored.push(key)).is_err()
    });
    let both = [refused.unwrap(), elsewhere];
    assert_eq!(
        cluster.try_write(0, &both, &value),
        Err(Outcome::Aborted(Cause::Full(0)))
    );
    assert_eq!(
        (cluster.read(1, &both), cluster.pending_writes()),
        ("-,-".into(), 0)
    );
    cluster.write(0, &stored[..2], "");
    cluster.write(0, &both, &value);
}

#[test]
fn a_stuck_delete_takes_the_headroom_only_if_nothing_else_is_free() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    let (near, value) = (keys_on(0).take(15).collect::<Vec<_>>(), "v".repeat(3000));
    near[..13]
        .iter()
        .for_each(|key| cluster.write(0, &[key], &value));
    cluster.begin_write(1, &[near[13], keys()[2]], "");
    cluster.run_holding(|message| message.is(PREPARE, 2));
    assert_eq!(cluster.partitions[0].counters().pending_writes, 1);
    cluster.write(0, &near[14..], &value);
}

#[test]
fn short_and_long_keys_are_kept_whole_and_given_back() {
    let mut cluster = Cluster::new(Algorithm::Fast);
    assert_eq!(cluster.clients[0].limits(), None);
    let keys = [0, 1, 30, 31, 1024].map(|len| "k".repeat(len));
    let keys = keys.each_ref().map(String::as_str);
    keys.iter()
        .for_each(|key| cluster.write(0, &[key], &key.len().to_string()));
    for _ in 0..300 {
        assert_eq!(cluster.read(3, &keys), "0,1,30,31,1024");
    }
    assert_eq!(
        cluster.clients[0]
            .algorithm()
            .zip(cluster.clients[0].limits()),
        Some((Algorithm::Fast, Default::default()))
    );
}

#[test]
fn everything_is_given_back_and_timers_stop() {
    let mut cluster = Cluster::new(Algorithm::Hybrid);
    (0..500).for_each(|round| cluster.write(round % 3, &keys(), &"v".repeat(1 + round * 7)));
    cluster.write(0, &keys(), "");
    cluster.wait(15 * SECOND);
    for partition in &cluster.partitions {
        let counters = partition.counters();
        assert_eq!(
            (counters.keys, counters.versions, counters.used_bytes),
            (0, 0, 0)
        );
        assert_eq!(partition.poll_timeout(), None);
    }
}

#[test]
fn full_queues_and_small_buffers_consume_nothing() {
    let mut cluster = Cluster::with(|config| config.max_replies = 1);
    let txns: Vec<_> = (0..16)
        .map(|_| cluster.begin_read(0, &keys()[..1]))
        .collect();
    assert_eq!(cluster.clients[0].read(0, ["k"]), Err(SubmitError::Full));
    assert_eq!(
        cluster.clients[0]
            .poll_transmit(0, &mut [0; 25])
            .unwrap_err()
            .needed,
        26
    );
    cluster.run_holding(|message| message.is(GET, 0));
    let (partition, get) = (&mut cluster.partitions[0], &cluster.held[0].bytes);
    assert_eq!(partition.handle_message(0, PeerId(0), get), Ok(()));
    assert_eq!(
        partition.handle_message(0, PeerId(0), get),
        Err(MessageError::Full)
    );
    assert_eq!(partition.poll_transmit(0, &mut []).unwrap_err().needed, 29);
    cluster.run();
    assert_eq!(cluster.result(0).unwrap(), "-");
    assert!(!cluster.clients[0].release(txns[0]) && cluster.clients[0].release(txns[1]));
}

#[test]
fn a_lossy_workload_allocates_nothing() {
    for &algorithm in Algorithm::ALL {
        let configs = [0, 1, 2].map(|index| {
            let mut config = PartitionConfig::new(index, 3, 1);
            (config.algorithm, config.arena_bytes) = (algorithm, 1 << 14);
            (config.max_keys, config.max_versions, config.max_writes) = (16, 64, 16);
            (memory(config.layout().unwrap()), config)
        });
        let mut config = ClientConfig::new(3, 1);
        config.arena_bytes = 1 << 16;
        let (client_memory, keys) = (memory(config.layout().unwrap()), keys());
        let usage = allocation_counter::measure(|| {
            let mut partitions =
                configs.map(|(memory, config)| Partition::new(&config, memory, 0).unwrap());
            let mut client = Client::new(&config, client_memory, 0).unwrap();
            let (mut rng, mut buffer) = (txkit_base::Rng::new(1), [0; 2048]);
            for now in (0..5000).map(|step| step * SECOND / 20) {
                let value = rng.chance(9, 10).then_some([7; 300]);
                let _ = client.write(now, keys.map(|key| (key, value)));
                let _ = client.read(now, keys);
                client.handle_timeout(now);
                while let Some(sent) = client.poll_transmit(now, &mut buffer).unwrap() {
                    let partition = &mut partitions[usize::from(sent.to)];
                    partition.handle_timeout(now);
                    partition
                        .handle_message(now, PeerId(0), &buffer[..sent.len])
                        .unwrap();
                    while let Some(reply) = partition.poll_transmit(now, &mut buffer).unwrap() {
                        let bytes = &buffer[..reply.len];
                        match reply.to {
                            ramp_core::Destination::Peer(_) if rng.chance(9, 10) => {
                                client.handle_message(now, sent.to, bytes).unwrap();
                            }
                            _ => {}
                        }
                    }
                }
                while let Some(event) = client.poll_event() {
                    client.release(event.txn);
                }
            }
            assert!(client.counters().writes > 1000 && client.counters().reads > 1000);
        });
        assert_eq!(usage.count_total, 0);
    }
}
