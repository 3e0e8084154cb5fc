//! What a transaction costs.

use crate::rig::{Use::*, *};

/// The round trips of the second of two such transactions in a row, with `count` keys of each use.
fn rounds(uses: &[Use], count: usize, exist: bool) -> u32 {
    let (_, mut a, _) = start();
    let names: Vec<_> = (0..count * uses.len())
        .map(|number| number.to_string())
        .collect();
    let keys: Vec<_> = names
        .iter()
        .map(String::as_str)
        .zip(uses.iter().copied().cycle())
        .collect();
    let value = if exist { "1" } else { "-" };
    a.write(&keys.iter().map(|key| (key.0, value)).collect::<Vec<_>>());
    let writes: Vec<_> = keys
        .iter()
        .filter(|key| key.1 != Read)
        .map(|key| (key.0, value))
        .collect();
    let run = |_| {
        let (txn, before) = (a.begin(), a.rounds);
        a.open(txn, &keys).unwrap();
        assert_eq!(a.commit(txn, &writes), COMMITTED);
        a.rounds - before
    };
    (0..2).map(run).max().unwrap()
}

#[test]
fn declared_keys_take_at_most_four_round_trips_however_many_there_are() {
    assert_eq!(
        (rounds(&[Read], 1, true), rounds(&[Read], 1, false)),
        (1, 1)
    );
    for count in [2, 50] {
        assert_eq!(
            [&[Read][..], &[Write], &[Update], &[Read, Write]]
                .map(|uses| rounds(uses, count, true)),
            [2, 3, 3, 4]
        );
        assert_eq!(
            [&[Read][..], &[Write], &[Update], &[Read, Write]]
                .map(|uses| rounds(uses, count, false)),
            [3, 3, 4, 4]
        );
    }
}

#[test]
fn a_client_allocates_nothing() {
    let (config, mut buffer) = (config(1), [0; 4096]);
    let mut client = Client::new(&config, memory(config.layout().unwrap()), 0).unwrap();
    let mut store = MemoryStore::new(
        300,
        1 << 20,
        memory(MemoryStore::layout(300, 1 << 20).unwrap()),
    )
    .unwrap();
    let counted = allocation_counter::measure(|| {
        for now_ns in 0..50_000 {
            if let Ok(txn) = client.begin(now_ns, 0) {
                client
                    .declare(txn, &[now_ns as u8 % 7], Read)
                    .and(client.set(txn, &[now_ns as u8 % 5], Some(&[1; 1500])))
                    .and(client.open(now_ns, txn))
                    .unwrap();
            }
            if let Some((tag, command)) = client.poll_command(&mut buffer).unwrap() {
                client.handle_reply(now_ns, tag, store.execute(command));
            }
            if let Some(Event::Opened(txn)) = client.poll_event() {
                client.commit(now_ns, txn).unwrap();
            }
            client.handle_timeout(now_ns * 10_000);
        }
    });
    assert_eq!(counted.count_total, 0);
    assert!(
        client.counters().committed > 500 && client.counters().aborted > 10,
        "{:?}",
        client.counters()
    );
}
