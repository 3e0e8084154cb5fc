//! The bytes on the wire: pinned, and harmless when damaged.

use std::collections::BTreeMap;

use proptest::prelude::*;
use ramp_core::{Algorithm, PeerId, fingerprint};

use crate::cluster::{COMMIT, Cluster, GOT, Message, Node, PREPARE, SECOND, STATUS, keys};

/// Leaves writes and reads in every phase, and returns every message sent.
fn busy(algorithm: Algorithm) -> (Cluster, Vec<Message>) {
    let mut cluster = Cluster::new(algorithm);
    let [x, y, _] = keys();
    cluster.begin_write(0, &[x, y], "v");
    cluster.run_holding(|message| message.is(COMMIT, 1));
    cluster.read(3, &[x, y]);
    cluster.dead.push(0);
    cluster.begin_write(1, &[x, y], "");
    cluster.wait_holding(11 * SECOND, |message| message.is(PREPARE, 1));
    cluster.begin_write(2, &[x, y], "w");
    cluster.begin_read(3, &keys());
    cluster.run_holding(|message| matches!(message.bytes[1], GOT | STATUS));
    let messages = [&cluster.log[..], &cluster.held[..]].concat();
    (cluster, messages)
}

#[test]
fn version_1_is_pinned() {
    assert_eq!(fingerprint(b""), 0x2d06_8005_38d3_94c2);
    let mut samples = BTreeMap::new();
    for &algorithm in Algorithm::ALL {
        for message in busy(algorithm).1 {
            let hex: String = message
                .bytes
                .iter()
                .map(|byte| format!("{byte:02x}"))
                .collect();
            samples
                .entry((message.bytes[1], message.bytes.len()))
                .or_insert(hex + "\n");
        }
    }
    let actual: String = samples.into_values().collect();
    assert!(
        actual == include_str!("wire_v1.hex"),
        "the wire format is now:\n{actual}"
    );
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(24))]

    #[test]
    fn damaged_messages_reach_no_panic(algorithm in 0..3_usize, seed: u64) {
        let (mut cluster, messages) = busy(Algorithm::ALL[algorithm]);
        let (mut rng, mut buffer, mut refused) = (txkit_base::Rng::new(seed), vec![0; 1 << 16], 0);
        for _ in 0..5000 {
            let Message { from, to, mut bytes } = messages[rng.below(messages.len() as u64) as usize].clone();
            let at = rng.below(bytes.len() as u64) as usize;
            match rng.below(4) {
                0 => bytes.truncate(at),
                1 => bytes[at..].iter_mut().take(8).for_each(|byte| *byte = 0xff),
                2 => bytes[at] = rng.below(4) as u8,
                _ => bytes[at] ^= 1 << rng.below(8),
            }
            cluster.now += rng.below(SECOND / 500);
            let now = cluster.now;
            let result = match (from, to) {
                (Node::Partition(from), Node::Client(to)) => {
                    let client = &mut cluster.clients[to];
                    client.handle_fetched(now, rng.next_u64() >> rng.below(64), Some(&bytes));
                    client.handle_timeout(now);
                    let result = client.handle_message(now, from as u16, &bytes).map(|found| found.for_each(drop));
                    while client.poll_transmit(now, &mut buffer).unwrap().is_some() {}
                    result
                }
                (_, Node::Partition(to) | Node::Client(to)) => {
                    let partition = &mut cluster.partitions[to];
                    let before = partition.counters();
                    let result = partition.handle_message(now, PeerId(0), &bytes);
                    prop_assert!(result.is_ok() || partition.counters() == before);
                    partition.handle_timeout(now);
                    while partition.poll_transmit(now, &mut buffer).unwrap().is_some() {}
                    result
                }
            };
            refused += usize::from(result.is_err());
        }
        prop_assert!((1000..4500).contains(&refused), "{refused} were refused");
    }
}
