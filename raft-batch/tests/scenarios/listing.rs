//! Listing keys a page at a time.

use std::collections::BTreeSet;

use proptest::prelude::*;
use raft_batch::{Listing, Operation, SubmitError, TooLarge};

use crate::cluster::kind;
use crate::store::{Store, Ticket};

fn begin(store: &mut Store, client: usize, prefix: &str, after: Option<&str>, most: u16) -> Ticket {
    let (mut listing, now_ns) = (Listing::new(prefix.as_bytes()), store.now_ns);
    (listing.after, listing.max_keys) = (after.map(str::as_bytes), most.try_into().unwrap());
    let txn = store.clients[client].submit_listing(now_ns, listing);
    (client, txn.unwrap())
}

/// The keys, and then `.` if they are the last or else `...`.
pub(crate) fn page(
    store: &mut Store,
    client: usize,
    prefix: &str,
    after: Option<&str>,
    most: u16,
) -> String {
    let ticket = begin(store, client, prefix, after, most);
    store.finish(ticket)
}

#[test]
fn a_page_has_the_keys_with_the_prefix_that_follow_the_last_one() {
    let mut store = Store::new();
    let client = store.client(0);
    assert_eq!(page(&mut store, client, "", None, 9), ".");
    store.run(client, "put c 1; put bb 1; put a 1; put ba 1; put b 1");
    for (prefix, after, most, expected) in [
        ("", None, 9, "a b ba bb c ."),
        ("b", None, 3, "b ba bb ."),
        ("b", None, 2, "b ba ..."),
        ("b", Some("ba"), 2, "bb ."),
        ("b", Some("b0"), 1, "ba ..."),
        ("b", Some(""), 1, "b ..."),
        ("b", Some("bb"), 1, "."),
        ("a", Some("b"), 1, "."),
        ("bbb", None, 1, "."),
    ] {
        assert_eq!(page(&mut store, client, prefix, after, most), expected);
    }
}

#[test]
fn the_empty_key_is_listed_once() {
    let mut store = Store::new();
    let (client, now_ns) = (store.client(0), store.now_ns);
    let puts = [Operation::Put(b"", b""), Operation::Put(b"a", b"")];
    let txn = store.clients[client].submit(now_ns, puts).unwrap();
    store.finish((client, txn));
    assert_eq!(page(&mut store, client, "", None, 1), " ...");
    assert_eq!(page(&mut store, client, "", Some(""), 1), "a .");
}

#[test]
fn a_page_ends_at_the_limits_and_a_request_beyond_them_is_refused() {
    let mut store = Store::with(|config| {
        (config.limits.max_operations, config.limits.max_key_bytes) = (3, 100);
        config.limits.max_request_bytes = 20 + 2 * (2 + 100) + 1;
    });
    let (client, long) = (store.client(0), "k".repeat(99));
    for key in ["a", "b", "c", "d"] {
        store.run(client, &format!("put {key} 1; put {long}{key} 1"));
    }
    assert_eq!(page(&mut store, client, "", None, 9), "a b c ...");
    assert_eq!(
        page(&mut store, client, "k", None, 9),
        format!("{long}a {long}b ...")
    );
    assert_eq!(
        page(&mut store, client, &long.repeat(3), None, 9),
        "Aborted(TooLarge(Request(225)))"
    );
    assert_eq!(
        store.clients[client].submit_listing(0, Listing::new(&[0; 1 << 16])),
        Err(SubmitError::TooLarge(TooLarge::Key(65_535)))
    );
}

#[test]
fn a_page_shows_no_staged_write_and_no_stale_state() {
    let mut store = Store::new();
    let [writer, on_leader, on_follower] = [0, 0, 2].map(|node| store.client(node));
    store.hold(|message| message.kind() == kind::APPEND);
    let write = store.begin(writer, "put a 1");
    assert_eq!(page(&mut store, on_leader, "", None, 9), ".");
    store.heal();
    store.beat(0);
    store.finish(write);

    store.isolate(&[0]);
    store.elect(1);
    store.run(on_follower, "put b 1");
    let ticket = begin(&mut store, on_leader, "", None, 9);
    assert_eq!(store.answer(ticket), None);
    assert_eq!(store.finish(ticket), "a b .");
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(40))]

    /// The nodes have different seeds, and restarts lay their records out anew.
    #[test]
    fn pages_from_any_nodes_agree_with_a_sorted_set(
        prefix in "(x{63})?[ab]?",
        rounds in prop::collection::vec((prop::collection::vec(("(x{63})?[abc]{1,3}", any::<bool>()), 1..12), 0..3_u8, 1..4_u16), 1..20),
    ) {
        let mut store = Store::with(|config| {
            (config.limits.max_key_bytes, config.arena_bytes, config.max_keys) = (80, 1 << 14, 80);
            config.node.seed = config.node.id.0;
        });
        let (writer, mut keys, mut after) = (store.client(0), BTreeSet::new(), None::<String>);
        let readers = [0, 1, 2].map(|node| store.reader(node));
        for (writes, node, most) in rounds {
            let line = writes.into_iter().map(|(key, stays)| match stays {
                true => (format!("put {key} 1"), keys.insert(key)).0,
                false => (format!("del {key}"), keys.remove(&key)).0,
            });
            store.run(writer, &line.collect::<Vec<_>>().join(";"));
            if node == 2 {
                store.compact(2);
                store.restart(2);
            }
            store.beat(0);
            let mut left = keys.iter().filter(|&key| key.starts_with(&prefix) && Some(key) > after.as_ref());
            let expected: Vec<_> = left.by_ref().take(most.into()).cloned().collect();
            let (node, is_last) = (usize::from(node), left.next().is_none());
            let reads = store.cores[node].counters().reads;
            let seen = page(&mut store, readers[node], &prefix, after.as_deref(), most);
            let text: String = expected.iter().map(|key| format!("{key} ")).collect();
            prop_assert_eq!(seen, text + if is_last { "." } else { "..." });
            prop_assert_eq!(store.cores[node].counters().reads, reads + 1);
            after = expected.last().filter(|_| !is_last).cloned();
        }
    }
}
