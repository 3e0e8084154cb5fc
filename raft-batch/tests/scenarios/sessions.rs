//! Each request takes effect once.

use crate::cluster::{CLIENTS, kind};
use crate::store::Store;

#[test]
fn a_request_that_the_next_leader_commits_has_not_failed_and_runs_once() {
    let mut store = Store::new();
    let client = store.client(0);
    store.hold(|message| message.kind() == kind::ACK);
    let ticket = store.begin(client, "add a 1");
    store.isolate(&[0]);
    store.elect(1);
    store.heal();
    store.beat(1);
    assert_eq!(
        (store.finish(ticket), store.run(client, "get a")),
        ("1".into(), "1".into())
    );
}

#[test]
fn a_reply_is_repeated_from_a_snapshot() {
    let mut store = Store::new();
    let client = store.client(0);
    store.hold(|message| message.kind() == kind::RESULTS);
    let ticket = store.begin(client, "add a 1");
    store.heal();
    let other = store.client(0);
    store.run(other, "add a 10");
    store.beat(0);
    for node in 0..3 {
        store.compact(node);
        store.restart(node);
    }
    store.elect(2);
    assert_eq!(
        (store.finish(ticket), store.cores[2].counters().repeats),
        ("1".into(), 1)
    );
    assert!(store.clients[client].counters().retransmissions > 0);
    assert_eq!(store.clients[other].counters().retransmissions, 0);
    assert_eq!(store.run(client, "get a"), "11");
}

#[test]
fn late_copies_change_nothing_even_of_a_request_that_failed() {
    let mut store = Store::new();
    let client = store.client(0);
    assert_eq!(
        store.run(client, "check a 1; add b 1"),
        "CheckFailed at 0 found -"
    );
    store.run(client, "add a 1");
    let copies: Vec<_> = store
        .sent
        .iter()
        .filter(|message| message.kind() == kind::REQUEST)
        .cloned()
        .collect();
    copies.iter().for_each(|copy| store.deliver(copy));
    assert_eq!(
        (
            store.run(client, "get a; get b"),
            store.cores[0].counters().repeats
        ),
        ("1 -".into(), 3)
    );
}

#[test]
fn every_replica_evicts_the_same_session_and_its_client_is_told() {
    let mut store = Store::with(|config| config.max_sessions = 2);
    let (kept, evicted) = (store.client(0), store.client(0));
    store.hold(move |message| message.to == CLIENTS + evicted);
    let ticket = store.begin(evicted, "add a 1");
    store.heal();
    store.run(kept, "add a 1");
    store.client(0);
    store.isolate(&[0]);
    store.elect(1);
    store.heal();
    store.beat(1);
    assert!(
        store
            .cores
            .iter()
            .all(|core| core.counters().sessions_evicted == 1)
    );
    assert_eq!(store.finish(ticket), "Unknown(SessionExpired)");
    assert_eq!(
        (store.run(kept, "add a 1"), store.run(evicted, "add a 1")),
        ("3".into(), "4".into())
    );
}

#[test]
fn only_a_write_that_has_left_is_unknown() {
    let mut store = Store::new();
    let client = store.client(0);
    store.hold(|message| message.to >= CLIENTS);
    assert_eq!(store.run(client, "add a 1"), "Unknown(TimedOut)");
    assert_eq!(store.run(client, "get a"), "Aborted(TimedOut)");
    // It no longer trusts its session, and gets no other.
    assert_eq!(store.run(client, "add a 1"), "Aborted(TimedOut)");
    store.heal();
    assert_eq!(store.run(client, "get a"), "1");
}

#[test]
fn a_reopened_session_has_the_same_id_on_a_replica_that_had_evicted_it() {
    let mut store =
        Store::with(|config| config.max_sessions = if config.node.id.0 == 1 { 1 } else { 16 });
    let (client, _) = (store.client(0), store.client(0));
    (0..40).for_each(|_| store.beat(0));
    assert_eq!(store.run(client, "add a 1"), "1");
    let count = |kind| {
        store
            .sent
            .iter()
            .filter(|message| message.kind() == kind)
            .count()
    };
    assert_eq!((count(kind::OPEN), count(kind::WELCOME)), (3, 3));
    assert_eq!(store.cores[0].counters().sessions, 2);
    store.elect(1);
    assert_eq!(store.run(client, "add a 1"), "2");
}
