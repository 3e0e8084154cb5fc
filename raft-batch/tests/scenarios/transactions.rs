//! Staged writes, locks and bulks.

use raft_batch::{Bulk, NodeFailure, Role, Snapshot};

use crate::cluster::kind;
use crate::store::Store;

#[test]
fn operations_see_those_before_them_and_a_failure_undoes_all() {
    let mut store = Store::new();
    let client = store.client(1);
    let (long_key, long_value) = (
        format!("put a 9; get {}", "k".repeat(17)),
        format!("put b {}", "v".repeat(1001)),
    );
    for (text, answer) in [
        (
            "put a 1; add a 2; add a -5; get a; del a; get a; add a 7",
            "3 -2 -2 - 7",
        ),
        ("put b x; check a 8", "CheckFailed at 1 found 7"),
        ("put b x; add b 1", "NotANumber at 1 found x"),
        ("add a 9223372036854775801", "Overflow at 0 found 7"),
        (&long_key, "KeyTooLarge at 1 found -"),
        (&long_value, "ValueTooLarge at 0 found -"),
        (
            &["get a"; 33].join(";"),
            "Aborted(TooLarge(Operations(32)))",
        ),
        (
            &[&*long_value; 2].join(";"),
            "Aborted(TooLarge(Request(2000)))",
        ),
        ("check b -; get a; get b", "7 -"),
    ] {
        assert_eq!(store.run(client, text), answer);
    }
}

#[test]
fn staged_writes_reach_no_read_and_no_snapshot_and_go_with_the_lead() {
    let mut store = Store::new();
    let (writer, reader) = (store.client(0), store.client(0));
    store.run(writer, "put a 1");
    store.hold(|message| message.kind() == kind::APPEND);
    let lost = store.begin(writer, "put a staged; put b staged");
    assert_eq!(
        (
            store.run(reader, "get a; get b"),
            store.cores[0].counters().staged_writes
        ),
        ("1 -".into(), 2)
    );
    store.clients[writer].release(lost.1);
    store.take_snapshot(0);
    assert!(
        !store.disks[0]
            .snapshot
            .as_ref()
            .unwrap()
            .windows(6)
            .any(|bytes| bytes == b"staged")
    );

    // The keys that node 0 has locked are written by its successor.
    store.isolate(&[0]);
    store.elect(1);
    let other = store.client(1);
    store.run(other, "add a 1");
    store.heal();
    store.beat(1);
    assert_eq!(
        (
            store.status(0).role,
            store.cores[0].counters().staged_writes
        ),
        (Role::Follower, 0)
    );
    assert_eq!(
        (
            store.run(reader, "get a; get b"),
            store.cores[0].counters().reads
        ),
        ("2 -".into(), 2)
    );
}

#[test]
fn a_new_leader_admits_nothing_before_what_it_inherited() {
    let mut store = Store::new();
    let (first, second) = (store.client(0), store.client(0));
    store.hold(|message| message.kind() == kind::ACK);
    store.begin(first, "add a 1");
    store.hold(|message| message.kind() == kind::ACK || message.to == 0);
    store.elect(1);
    let ticket = store.begin(second, "add a 1");
    store.now_ns += crate::store::RETRANSMIT_NS;
    let now_ns = store.now_ns;
    store.clients[second].handle_timeout(now_ns);
    assert_eq!(
        (
            store.answer(ticket),
            store.cores[1].counters().waits,
            store.cores[1].counters().writes
        ),
        (None, 1, 0)
    );
    store.isolate(&[0]);
    store.beat(1);
    assert_eq!(store.answer(ticket).unwrap(), "2");
}

#[test]
fn a_deposed_leader_answers_no_read_and_no_failed_check() {
    let mut store = Store::new();
    let (reader, checker) = (store.client(0), store.client(0));
    store.run(reader, "put a 1");
    store.isolate(&[0]);
    store.elect(1);
    let writer = store.client(1);
    store.run(writer, "put a 2");
    let tickets = [
        store.begin(reader, "get a"),
        store.begin(checker, "check a 2; add b 1"),
    ];
    assert_eq!(tickets.map(|ticket| store.answer(ticket)), [None, None]);
    assert_eq!(tickets.map(|ticket| store.finish(ticket)), ["2", "1"]);
}

#[test]
fn opposite_orders_of_keys_do_not_deadlock_and_waiters_keep_their_turn() {
    for max_staged_entries in [1, 100] {
        let mut store = Store::with(|config| config.max_staged_entries = max_staged_entries);
        let clients = [0; 4].map(|node| store.client(node));
        store.hold(|message| message.kind() == kind::ACK);
        let tickets = clients.map(|client| {
            store.begin(
                client,
                ["add a 1; add b 1; add a 1", "add b 1; add a 2"][client % 2],
            )
        });
        store.heal();
        store.beat(0);
        assert_eq!(
            tickets.map(|ticket| store.answer(ticket).unwrap()),
            ["1 1 2", "2 4", "5 3 6", "4 8"]
        );
    }
}

#[test]
fn writers_of_a_hot_key_share_one_round_trip() {
    let mut store = Store::new();
    let clients = [0; 8].map(|node| store.client(node));
    store.hold(|message| message.kind() == kind::ACK);
    let tickets = clients.map(|client| store.begin(client, "add hot 1"));
    assert_eq!(
        tickets.map(|ticket| store.answer(ticket)),
        [const { None }; 8]
    );
    let last = store.held.pop().unwrap();
    store.deliver(&last);
    assert_eq!(
        tickets.map(|ticket| store.answer(ticket).unwrap()),
        ["1", "2", "3", "4", "5", "6", "7", "8"]
    );
}

#[test]
fn room_is_reserved_before_the_append() {
    let mut store = Store::with(|config| config.arena_bytes = 128);
    let clients = [0; 4].map(|node| store.client(node));
    store.hold(|message| message.kind() == kind::ACK);
    let tickets = clients.map(|client| {
        store.begin(
            client,
            ["put a 1", "put b 1", "put c 1", "del a; put d 1"][client],
        )
    });
    store.heal();
    store.beat(0);
    assert_eq!(
        tickets.map(|ticket| store.answer(ticket).unwrap()),
        ["", "", "Full at 0 found -", ""]
    );
    assert!(
        store
            .cores
            .iter()
            .all(|core| (core.node().failure(), core.counters().used_bytes) == (None, 128))
    );
}

#[test]
fn a_replica_with_less_room_stops_and_does_not_diverge() {
    let mut store =
        Store::with(|config| config.max_keys = if config.node.id.0 == 2 { 1 } else { 2 });
    let client = store.client(0);
    store.run(client, "put a 1; put b 1");
    store.beat(0);
    assert_eq!(store.cores[2].node().failure(), Some(NodeFailure::Unfit));
    // It holds half of an entry that it counts as applied.
    assert_eq!(store.cores[2].encode_snapshot(&mut [0; 4096]), Ok(None));
    store.run(client, "del b");
    store.take_snapshot(0);
    let bytes = store.disks[0].snapshot.clone().unwrap();
    assert_eq!(
        store.cores[2].restore(&Snapshot::decode(&bytes).unwrap()),
        Ok(false)
    );
}

#[test]
fn nothing_overtakes_a_transaction_that_found_no_room_in_the_reply() {
    let mut store = Store::new();
    let (client, value) = (store.client(0), "v".repeat(900));
    store.run(client, &format!("put a {value}"));
    for third in ["get a", "check a 1"] {
        assert_eq!(
            store.run(client, &format!("get a | get a | {third} | del a")),
            format!("{value} | {value} | ReplyTooLarge at 0 found - | OtherFailed at 0 found -")
        );
    }
}

#[test]
fn a_bulk_is_one_entry_with_a_result_for_each_member() {
    let mut store = Store::new();
    let (client, text) = (
        store.client(0),
        "add a 1 | put b 1; check a 0 | add a 1; get b",
    );
    let before = store.status(0).last.index;
    let ticket = store.begin_bulk(client, Bulk::AllOrNothing, text);
    assert_eq!(
        store.finish(ticket),
        "OtherFailed at 0 found - | CheckFailed at 1 found 1 | OtherFailed at 0 found -"
    );
    assert_eq!(
        store.run(client, text),
        "1 | CheckFailed at 1 found 1 | 2 -"
    );
    assert_eq!(store.status(0).last.index, before + 2);
}

#[test]
fn a_check_of_a_values_start_needs_the_key_and_all_those_bytes() {
    let mut store = Store::new();
    let (client, long) = (store.client(0), "v".repeat(100));
    store.run(client, &format!("put a v1:x; put long {long}1"));
    for (line, answer) in [
        ("starts a v1; put a v2:y | starts a v2:y; get a", " | v2:y"),
        ("starts a v1; del a", "CheckFailed at 0 found v2:y"),
        ("starts a v2:yz", "CheckFailed at 0 found v2:y"),
        ("starts b v", "CheckFailed at 0 found -"),
        (&format!("starts long {long}"), ""),
        (
            &format!("starts long {long}2"),
            &format!("CheckFailed at 0 found {long}1"),
        ),
    ] {
        assert_eq!(store.run(client, line), answer);
    }
}
