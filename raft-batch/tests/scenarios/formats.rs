//! The bytes of version 1, and what damaged ones do.

use std::collections::BTreeMap;
use std::fmt::Write;

use proptest::prelude::*;
use raft_batch::admin::{Command, Report};
use raft_batch::{NodeId, Record, Snapshot};

use crate::cluster::{CLIENTS, Message, kind};
use crate::listing::page;
use crate::store::Store;

fn command(store: &mut Store, to: usize, command: Command<'_>) {
    let mut bytes = [0; 64];
    let len = command.encode(&mut bytes).unwrap();
    store.send(Message {
        from: CLIENTS,
        to,
        bytes: bytes[..len].into(),
    });
    store.settle();
    store.for_clients.clear();
}

/// A run with every kind of message.
fn tour() -> Store {
    let mut store = Store::with(|config| (config.max_sessions, config.node.max_in_flight) = (1, 1));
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
    command(&mut store, 0, Command::Transfer(NodeId(1)));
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

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

#[test]
fn version_one_has_these_bytes() {
    let (store, mut longest, mut text) = (tour(), BTreeMap::<u8, &[u8]>::new(), String::new());
    for message in store
        .sent
        .iter()
        .filter(|message| message.bytes.len() < 200)
    {
        let known = longest.entry(message.kind()).or_default();
        *known = if message.bytes.len() > known.len() {
            &message.bytes
        } else {
            known
        };
    }
    assert!(
        longest.keys().copied().eq((1..=11).chain(32..=41)),
        "{:?}",
        longest.keys()
    );
    let disk = &store.disks[0];
    for (kind, bytes) in longest {
        writeln!(text, "message {kind} {}", hex(bytes)).unwrap();
    }
    writeln!(
        text,
        "record {}\nsnapshot {}",
        hex(&disk.records[0]),
        hex(disk.snapshot.as_ref().unwrap())
    )
    .unwrap();
    assert!(
        text == include_str!("version_1.txt"),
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
