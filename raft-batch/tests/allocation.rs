//! Replicas and their client allocate nothing, through elections, requests and snapshots.

use raft_batch::{
    Client, ClientConfig, Destination, Membership, NodeId, Operation, Outcome, PeerId, Replica,
    ReplicaConfig, Snapshot,
};
use txkit_base::split_memory;

#[test]
fn a_whole_workload_allocates_nothing() {
    let (mut heap, mut buffer) = (Vec::<u8>::with_capacity(64 << 20), vec![0; 1 << 16]);
    let (pool, mut answered, mut leaderships) = (&mut heap.spare_capacity_mut(), 0, 0);
    let counts = allocation_counter::measure(|| {
        let mut founders = Membership::default();
        (0..3).for_each(|id| founders.insert(NodeId(id), &[id as u8], true).unwrap());
        let mut replicas = [0, 1, 2, 3].map(|id| {
            let mut config = ReplicaConfig::new(NodeId(id % 3), founders.clone(), id);
            (
                config.limits.max_request_bytes,
                config.limits.max_operations,
            ) = (1000, 8);
            (
                config.arena_bytes,
                config.max_keys,
                config.session_bytes,
                config.node.window_bytes,
            ) = (1 << 16, 512, 1 << 16, 1 << 20);
            Replica::new(
                &config,
                split_memory(pool, config.layout().unwrap()).unwrap(),
                0,
            )
            .unwrap()
        });
        let mut config = ClientConfig::new(1);
        config.arena_bytes = 1 << 16;
        let mut client = Client::new(
            &config,
            [[0], [1], [2]],
            split_memory(pool, config.layout().unwrap()).unwrap(),
            0,
        )
        .unwrap();
        for turn in 0..3000_u64 {
            let now_ns = turn * 10_000_000;
            let key = [turn as u8];
            // Once all have met, each node in turn is cut off.
            let away = (turn / 500 + 3) as usize % 4;
            let operations = [
                Operation::Get(&key),
                Operation::Add(&key, 1),
                Operation::Delete(b"other"),
            ];
            let _ = client.submit(now_ns, operations[..1 + turn as usize % 3].iter().copied());
            client.handle_timeout(now_ns);
            while let Some(sent) = client.poll_transmit(now_ns, &mut buffer).unwrap() {
                replicas[sent.to]
                    .handle_message(now_ns, PeerId(0), &buffer[..sent.len])
                    .unwrap();
            }
            for at in 0..3 {
                replicas[at].handle_timeout(now_ns);
                while let Some(sent) = replicas[at].poll_transmit(now_ns, &mut buffer).unwrap() {
                    match sent.to {
                        Destination::Peer(_) => client
                            .handle_message(now_ns, at, &buffer[..sent.len])
                            .unwrap(),
                        Destination::Node(NodeId(to)) if at == away || to as usize == away => {}
                        Destination::Node(NodeId(to)) => drop(
                            replicas[to as usize]
                                .handle_message(now_ns, PeerId(1), &buffer[..sent.len])
                                .unwrap(),
                        ),
                    }
                }
                while let Some(record) = replicas[at].poll_persist(&mut buffer).unwrap() {
                    replicas[at].handle_persisted(now_ns, record.sequence);
                }
            }
            while let Some(ended) = client.poll_event() {
                answered += u64::from(ended.outcome == Outcome::Answered);
                client.release(ended.txn);
            }
        }
        let (_, len) = replicas[0].encode_snapshot(&mut buffer).unwrap().unwrap();
        assert!(
            replicas[3]
                .restore(&Snapshot::decode(&buffer[..len]).unwrap())
                .unwrap()
        );
        leaderships = replicas
            .iter()
            .map(|replica| replica.node().counters().leaderships)
            .sum();
    });
    assert!(
        answered > 1000 && leaderships > 2,
        "{answered} answers, {leaderships} leaderships"
    );
    assert_eq!(counts.count_total, 0);
}
