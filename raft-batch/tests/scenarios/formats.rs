//! The bytes of each version, and what damaged ones do.

use std::collections::BTreeMap;
use std::fmt::Write;

use proptest::prelude::*;
use raft_batch::admin::{Command, Report};
use raft_batch::{NodeId, Record, ReplicaConfig, Snapshot};

use crate::cluster::{CLIENTS, Cluster, Message, kind};
use crate::listing::page;
use crate::store::Store;

fn tune(config: &mut ReplicaConfig) {
    config.max_sessions = 1;
    config.node.max_in_flight = 1;
}

/// A run with every kind of message that version 1 has.
fn tour_of(mut store: Store) -> Store {
    let client = store.client(1);
    store.isolate(&[2]);
    (0..600).for_each(|_| drop(store.run(client, "add n 1")));
    store.run(
        client,
        "put a b; check c -; del c; get a | starts a b; check a c",
    );
    store.compact(0);
    store.heal();
    store.beat(0);
    store.hold(|message| message.to == 0 && message.from != 1 && message.from < CLIENTS);
    if store.released.is_empty() {
        store.command(0, Command::Transfer(NodeId(1)));
    } else {
        store.command_in_version_one(0, Command::Transfer(NodeId(1)));
    }
    store.settle();
    store.for_clients.clear();
    store.heal();
    store.run(client, "get a");
    page(&mut store, client, "", Some("A"), 1);
    let stale = store
        .sent
        .iter()
        .find(|message| message.kind() == kind::HEARTBEAT)
        .unwrap()
        .clone();
    store.deliver(&stale);
    store.client(1);
    store.run(client, "add n 1");
    store
}

/// A run with every kind of message.
fn tour() -> Store {
    let mut store = tour_of(Store::with(tune));
    let copy = store.disks[2].clone();
    store.run(0, "add n 1");
    store.beat(1);
    store.put_back(2, copy);
    store.beat(1);
    store.join();
    store.command(1, Command::AddLearner(NodeId(3), &[3]));
    store.beat(1);
    store.command(1, Command::Remove(NodeId(3)));
    store.beat(1);
    store.time_out(3);
    store.beat(1);
    store.for_clients.clear();
    store
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn unhex(text: &str) -> Vec<u8> {
    let byte = |at| u8::from_str_radix(&text[at..at + 2], 16).unwrap();
    (0..text.len()).step_by(2).map(byte).collect()
}

/// The longest short message of each kind, the first record and the snapshot.
fn samples(store: &Store, kinds: impl Iterator<Item = u8>) -> String {
    let mut longest = BTreeMap::<u8, &[u8]>::new();
    for message in store
        .sent
        .iter()
        .filter(|message| message.bytes.len() < 200)
    {
        let known = longest.entry(message.kind()).or_default();
        if message.bytes.len() > known.len() {
            *known = &message.bytes;
        }
    }
    assert!(longest.keys().copied().eq(kinds), "{:?}", longest.keys());
    let mut text = String::new();
    for (kind, bytes) in longest {
        writeln!(text, "message {kind} {}", hex(bytes)).unwrap();
    }
    let disk = &store.disks[0];
    writeln!(text, "record {}", hex(&disk.records[0])).unwrap();
    writeln!(text, "snapshot {}", hex(disk.snapshot.as_ref().unwrap())).unwrap();
    text
}

/// Takes the record out of `samples`.
fn split_record(samples: &str) -> (Vec<&str>, Vec<u8>) {
    let (record, rest): (Vec<_>, _) = samples.lines().partition(|line| line.starts_with("record"));
    (rest, unhex(&record[0]["record ".len()..]))
}

#[test]
fn with_peers_of_version_one_it_has_these_bytes() {
    let store = tour_of(Store::on(Cluster::released(3, tune)));
    let found = samples(&store, (1..=11).chain(32..=41));
    let (found, new_record) = split_record(&found);
    let (golden, old_record) = split_record(include_str!("version_1.txt"));
    assert_eq!(found, golden);

    // Records stay with their node, and are always written in version 2.
    let [old, new] = [&old_record, &new_record].map(|bytes| Record::decode(bytes).unwrap());
    assert!(old.entries().eq(new.entries()) && old.entries().count() == 1);
    assert_eq!(old.ballot(), new.ballot());
    assert_eq!(old.summary().sequence, 0x25e);
}

#[test]
fn version_two_has_these_bytes() {
    let text = samples(&tour(), (1..=14).chain(32..=41));
    assert!(
        text == include_str!("version_2.txt"),
        "the bytes are now:\n{text}"
    );
}

#[test]
fn any_damage_to_what_is_stored_is_noticed() {
    let disk = tour().disks[0].clone();
    let is_whole = |bytes: &[u8]| Record::decode(bytes).is_ok() || Snapshot::decode(bytes).is_ok();
    for mut bytes in [disk.records[0].clone(), disk.snapshot.unwrap()] {
        assert!(is_whole(&bytes) && !(0..bytes.len()).any(|len| is_whole(&bytes[..len])));
        for bit in 0..8 * bytes.len() {
            bytes[bit / 8] ^= 1 << (bit % 8);
            assert!(!is_whole(&bytes), "bit {bit}");
            bytes[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

proptest! {
    /// A damaged message may mislead a node, but never reaches a panic.
    #[test]
    fn damaged_messages_are_survived(edits in prop::collection::vec(any::<(prop::sample::Index, prop::sample::Index, u8, u8)>(), 1..60)) {
        let mut store = tour();
        let mut by_kind = BTreeMap::<u8, Vec<Message>>::new();
        std::mem::take(&mut store.sent).into_iter().for_each(|message| by_kind.entry(message.kind()).or_default().push(message));
        let by_kind: Vec<_> = by_kind.into_values().collect();
        for (which, place, byte, how) in edits {
            let alike = which.get(&by_kind);
            let mut message = alike[alike.len() - 1 - usize::from(how / 64).min(alike.len() - 1)].clone();
            let place = place.index(message.bytes.len());
            match how % 8 {
                0 => message.bytes.truncate(place),
                1 => message.bytes[place..].iter_mut().take(8).for_each(|old| *old = byte),
                2..5 => message.bytes[place] = message.bytes[place].wrapping_add(byte % 5).wrapping_sub(2),
                _ => message.bytes[place] = byte,
            }
            let (now_ns, _) = (store.now_ns, Report::decode(&message.bytes));
            let _ = store.clients[0].handle_message(now_ns, 0, &message.bytes);
            if message.to < CLIENTS {
                store.deliver(&message);
                store.beat(usize::from(how) % 3);
            }
        }
    }
}
